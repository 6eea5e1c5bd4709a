"""The arguments that the public functions share, and the study that they give."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import wraps
from typing import Any, TypedDict, TypeVar, cast, get_args

from ..calibration.biologies import BIOLOGIES, PAPER
from ..errors import InputError, unknown_name
from ..inputs.changes import checked_changes, has_begun, replaced_changes, yielding_to
from ..inputs.parameters.scenario import (
    Overrides,
    PathArgument,
    apply_overrides,
    as_mapping,
    empty_scenario,
    later_wins,
)
from ..inputs.parameters.table import Parameters
from ..inputs.reading.dataset import read_districts
from ..inputs.records import Dataset
from ..model.values import Values
from ..notes import Kind, as_note
from . import JOBS, WASTAGE
from .given_wastage import WastageArgument, estimate_warnings, loaded_wastage, with_wastage
from .parallel import checked_jobs
from .processes import Functions, require_usable, wrapped
from .study import Study

DataArgument = PathArgument | Dataset | None
Function = TypeVar("Function", bound=Callable[..., Any])


class ParameterOptions(TypedDict, total=False):
    """The shared arguments come in nested sets, of which a question takes one."""

    parameters: Overrides | None
    scenario: PathArgument | None
    processes: Functions | None


class DataOptions(ParameterOptions, total=False):
    data: DataArgument
    changes: Sequence[Overrides]


class ModelOptions(DataOptions, total=False):
    interest: float | None
    wastage: WastageArgument | None
    biology: str | None


class WorkerOptions(ModelOptions, total=False):
    jobs: int
    progress: bool


class ClusterOptions(WorkerOptions, total=False):
    scheduler: str | None


def build_study(
    *,
    interest: float | None = None,
    wastage: WastageArgument | None = WASTAGE,
    biology: str | None = PAPER,
    data: DataArgument = None,
    parameters: Overrides | None = None,
    scenario: PathArgument | None = None,
    processes: Functions | None = None,
    changes: Sequence[Overrides] = (),
    jobs: int = JOBS,
    scheduler: str | None = None,
    progress: bool = False,
    shortcuts: Overrides | None = None,
    over_years: bool = False,
) -> Study:
    """Read the data and the parameters, listing the faults of both together.

    The wastage, the data's own settings, the scenario, `parameters` and the `shortcuts` not None
    apply in that order. Only a question that runs `over_years` takes future changes.

    Arguments:
        processes: Your own functions, by the name of the process that each replaces.
        changes: Up to 5,000 dictionaries, each with a `from_year` and the values from then on.
            A year within the records is history. A change may name its `district`.
        progress: Whether to show on a terminal what is being computed.
    """
    faults: list[str] = []
    dataset = Dataset(())
    if biology not in (None, *BIOLOGIES):
        faults.append(unknown_name("biology", str(biology), BIOLOGIES))
    try:
        dataset = read_districts(data)
    except InputError as error:
        faults.extend(error.faults)
    try:
        wastage = loaded_wastage(WASTAGE if wastage is None else wastage)
        shortcuts = {"economy.interest": interest, **(shortcuts or {})}
        given = {name: value for name, value in shortcuts.items() if value is not None}
        replaced, own = wrapped(as_mapping("processes", processes))
        start = with_wastage(wastage, own)
        final, dated = apply_overrides(_with_settings(start, dataset), scenario, parameters, given)
        require_usable(Values(final, replaced))
        warnings = estimate_warnings(wastage, Values(final, replaced))
        known = dataset if dataset.districts else None
        users_changes = [
            *checked_changes(dated, final, known),
            *checked_changes(changes, final, known),
        ]
        all_changes, unused = list[Overrides](users_changes), list[str]()
        if known:
            users, _ = apply_overrides(start, scenario, parameters, given)
            all_changes, unused = _with_datas_changes(
                users_changes, dataset, start, users, over_years
            )
    except InputError as error:
        faults.extend(error.faults)
    if faults:
        raise InputError(*faults)
    warnings += [*empty_scenario(scenario), *replaced_changes(all_changes), *unused]
    notes = [as_note(warning, Kind.WARNING, "settings") for warning in warnings]
    return Study(
        replace(dataset, warnings=(*dataset.warnings, *notes)),
        final,
        replaced,
        later_wins(all_changes),
        checked_jobs(jobs),
        scheduler,
        progress,
        biology or PAPER,
        biology_named=biology is not None,
        over_years=over_years,
    )


def _is_change(setting: Overrides) -> bool:
    return "from_year" in setting or "district" in setting


def _with_settings(parameters: Parameters, dataset: Dataset) -> Parameters:
    """`parameters` with those of the data's settings that hold in all districts and years."""
    for setting in dataset.settings:
        if not _is_change(setting):
            parameters = parameters.with_values(setting)
    return parameters


def _with_datas_changes(
    users_changes: Sequence[Overrides],
    dataset: Dataset,
    start: Parameters,
    users: Parameters,
    over_years: bool,
) -> tuple[list[Overrides], list[str]]:
    """The data's changes and then the user's, and warnings on the data's settings that are unused.

    `users` are the parameters at the `start` with the user's own values alone.
    """

    def is_future(change: Overrides) -> bool:
        return not any(has_begun(change, district) for district in dataset.districts)

    if not over_years and (future := next(filter(is_future, users_changes), None)):
        raise InputError(
            f"The change with from_year = {future['from_year']} lies in the future. Only commands "
            "that run over the years take such [[change]] tables: plan, simulate, capacity, "
            "compare, brief and related."
        )
    given = [
        name
        for name in start
        if name in users and users.is_users(name) and not start.is_users(name)
    ]
    settings = _with_settings(start, dataset)
    replaced = [n for n in given if settings.is_users(n) and settings[n] != users[n]]
    changes = checked_changes(list(filter(_is_change, dataset.settings)), users, dataset)
    kept, also_replaced = yielding_to(given, changes, dataset)
    warnings = []
    if names := ", ".join(dict.fromkeys([*replaced, *also_replaced])):
        warnings.append(f"You also set {names} elsewhere, so the data's setting is not used.")
    if not over_years and any(map(is_future, kept)):
        kept = tuple(change for change in kept if not is_future(change))
        warnings.append(
            "The future changes among the data's settings are used only by plan, simulate, "
            "capacity, compare and brief."
        )
    return [*kept, *users_changes], warnings


def question(**defaults: Any) -> Callable[[Function], Function]:
    """Spell out a public function's `**shared` in its signature, and refuse any other keyword.

    The defaults are those of `build_study`, unless `defaults` gives others.
    """

    def decorate(function: Function) -> Function:
        written = inspect.signature(function)
        *own, rest = written.parameters.values()
        shared = [
            argument.replace(default=defaults.get(name, argument.default))
            for name, argument in inspect.signature(build_study).parameters.items()
            if name in get_args(rest.annotation)[0].__annotations__
        ]
        signature = written.replace(parameters=[*own, *shared])

        @wraps(function)
        def checked(*positional: Any, **named: Any) -> Any:
            if unknown := named.keys() - signature.parameters.keys():
                raise TypeError(
                    f"{function.__name__}() got an unexpected keyword argument {min(unknown)!r}"
                )
            return function(*positional, **defaults | named)

        checked.__signature__ = signature  # type: ignore[attr-defined]
        return cast(Function, checked)

    return decorate

"""The arguments that the public functions share, and the study that they give."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial, wraps
from typing import Any, TypedDict, TypeVar, cast, get_args

from ..calibration.biologies import BIOLOGIES, FORAGING
from ..errors import InputError, unknown_name
from ..inputs.parameters.scenario import (
    Overrides,
    PathArgument,
    Scenarios,
    as_mapping,
    scenario_paths,
)
from ..inputs.parameters.table import Parameters, dotted
from ..inputs.reading.dataset import read_districts
from ..inputs.records import REFERENCE, Dataset
from ..inputs.settings import Settings
from ..notes import Kind, Note
from . import JOBS, WASTAGE
from .given_wastage import WastageArgument, estimate_warnings, loaded_wastage, with_wastage
from .parallel import Scheduler, checked_jobs
from .processes import Functions, require_usable, wrapped
from .study import Study

DataArgument = PathArgument | Dataset | None
Function = TypeVar("Function", bound=Callable[..., Any])
_OVER_YEARS = "plan, simulate, capacity, compare and brief"


class ParameterOptions(TypedDict, total=False):
    """The shared arguments come in nested sets, of which a question takes one."""

    parameters: Overrides | None
    scenario: Scenarios | None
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
    scheduler: Scheduler | None


def build_study(
    *,
    interest: float | None = None,
    wastage: WastageArgument | None = WASTAGE,
    biology: str | None = FORAGING,
    data: DataArgument = None,
    parameters: Overrides | None = None,
    scenario: Scenarios | None = None,
    processes: Functions | None = None,
    changes: Sequence[Overrides] = (),
    jobs: int = JOBS,
    scheduler: Scheduler | None = None,
    progress: bool = False,
    shortcuts: Overrides | None = None,
    over_years: bool = False,
    on_symbols: bool = True,
) -> Study:
    """Read the data and the parameters, listing the faults of both together.

    The wastage, the data's own settings, each scenario, `parameters` with `changes`, and the
    `shortcuts` not None apply in that order. Only a run `over_years` takes future changes.
    A user's functions are tried `on_symbols` too, unless no solver will see them.

    Arguments:
        processes: Your own functions, by the name of the process that each replaces.
        changes: Up to 5,000 dictionaries, each with a `from_year` and the values from then on.
            A year within the records is history. A change may name its `district`.
        progress: Whether to show on a terminal what is being computed.
    """
    faults: list[str] = []
    if biology not in (None, *BIOLOGIES):
        faults.append(unknown_name("biology", str(biology), BIOLOGIES))
    try:
        dataset = read_districts(data)
    except InputError as error:
        # Without the districts, only the plain values can still be checked.
        dataset, changes, processes = Dataset((REFERENCE,)), (), None
        faults.extend(error.faults)
    try:
        columns = {name for each in dataset.districts for name in each.numbers} if processes else ()
        replaced, own = wrapped(as_mapping("processes", processes), columns)
        wastage = loaded_wastage(WASTAGE if wastage is None else wastage)
        settings = Settings(with_wastage(wastage, own))
        workers = checked_jobs(jobs), scheduler, progress
        study = Study(dataset, settings, replaced, biology or FORAGING, over_years, *workers)
        study = _with_datas_settings(study)
    except InputError as error:
        raise InputError(*faults, *error.faults) from None

    shortcuts = {"economy.interest": interest, **(shortcuts or {})}
    given = {name: value for name, value in shortcuts.items() if value is not None}
    sources: list[Callable[[Study], Study]] = [
        *(partial(Study.with_scenario, path=path) for path in scenario_paths(scenario)),
        partial(_with_parameters, parameters=parameters, changes=changes),
        partial(Study.with_values, values=given, source="its own option"),
    ]
    for with_source in sources:
        try:
            study = with_source(study)
        except InputError as error:
            faults.extend(error.faults)
    if faults:
        raise InputError(*faults)
    if not over_years:
        _refuse_the_future(study)
    p = study.common_values
    require_usable(p, on_symbols)
    return study.with_warnings(estimate_warnings(wastage, p, study.settings.sources))


def _with_datas_settings(study: Study) -> Study:
    """A workbook's settings serve every command, so its future is left out where there is none."""
    if not study.dataset.settings:
        return study
    values, changes = dict[str, Any](), []
    for setting in study.dataset.settings:
        if "from_year" in setting or "district" in setting:
            changes.append(setting)
        else:
            values |= dotted(setting)
    study = study.with_values(values, changes, "the data's settings")
    if study.over_years or not (future := study.future_changes):
        return study
    begun = tuple(change for change in study.changes if change not in future)
    text = f"The future changes among the data's settings are used only by {_OVER_YEARS}."
    study = replace(study, settings=replace(study.settings, changes=begun))
    return study.with_warnings([Note(Kind.WARNING, "future changes", text)])


def _with_parameters(study: Study, parameters: Overrides | None, changes: Any) -> Study:
    # A whole table, as from a saved run, brings its own statuses.
    if isinstance(parameters, Parameters):
        study = replace(study, settings=replace(study.settings, parameters=parameters))
        parameters = None
    return study.with_values(as_mapping("parameters", parameters), changes, "the one that you set")


def _refuse_the_future(study: Study) -> None:
    for change in study.future_changes:
        raise InputError(
            f"The change with from_year = {change['from_year']} lies in the future. Only commands "
            f"that run over the years take it: {_OVER_YEARS}. Here from_year = 0 makes it hold "
            "from today."
        )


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

"""The notes on a study's inputs: its data, its settings and its biology."""

from collections.abc import Collection, Sequence

from ..calibration.biologies import FED, FOOD, PAPER
from ..inputs.changes import COLUMN_PREFIXES
from ..inputs.district_values import PRICES
from ..inputs.parameters.reindeer import unused_by
from ..inputs.parameters.scenario import new_values
from ..inputs.reading.missing import notes_on
from ..inputs.records import District
from ..model.economy import SUBSIDY_CAP
from ..model.site import KEEP_TO_PERMITTED
from ..notes import Kind, Note, about, as_note
from .biology_notes import absorbed_settings, biology_notes, past_change_notes
from .given_wastage import refit_warnings
from .no_effect import idle_settings
from .processes import model_warnings
from .study import Study


def input_notes(
    study: Study,
    districts: Sequence[District],
    unused: Collection[str] = (),
    varied: Sequence[str] = (),
    *,
    herd: bool = True,
) -> list[str]:
    """The data's warnings, what stands in for missing data, and the settings that do nothing.

    `unused` are the parameters that the question does not use, as a rule from `unused_by`.
    A question that runs the `herd` is also told where the biology fails the records.
    """
    p = study.parameters
    notes: list[str] = [as_note(text, Kind.WARNING, "data") for text in study.dataset.warnings]
    notes += notes_on(districts, p)
    if (p[KEEP_TO_PERMITTED] or p[SUBSIDY_CAP]) and p["district.permitted_herd"] is None:
        as_read = map(study.as_read, districts)
        notes += about(
            [district.name for district in as_read if district.permitted_herd is None],
            Kind.WARNING,
            "district.permitted_herd",
            "the data give no permitted herd, so the last count stands in for it",
        )
    for name, column in PRICES.items():
        priced = [district.name for district in districts if getattr(district, column) is not None]
        if p.is_users(name):
            finding = f"{name} was set, so the column {column} is not used"
            notes += about(priced, Kind.WARNING, name, finding)
        else:
            finding = f"the column {column} is used in place of {name}"
            notes += about(priced, Kind.NOTE, name, finding)
    notes += refit_warnings(p, varied)
    notes += model_warnings(study.common_values, varied)
    notes += absorbed_settings(study, districts)
    notes += past_change_notes(study, districts)
    notes += study.dataset.notes
    if study.processes:
        text = f"Your own functions replace {', '.join(study.processes)}."
        notes.append(Note(Kind.NOTE, "processes", text))
    if herd:
        notes += biology_notes(study, districts, varied)
    return [*notes, *no_effect_notes(study, districts, unused, varied)]


def no_effect_notes(
    study: Study,
    districts: Sequence[District],
    unused: Collection[str] = (),
    varied: Sequence[str] = (),
) -> list[str]:
    """A note on each setting that can have no effect."""
    dated = [name for change in study.changes for name in new_values(change)]
    # A past change of a district's own column is part of its records, which every question uses.
    history = {
        name
        for district in (districts if dated else ())
        for change in study.timeline(district).past
        for name in new_values(change)
        if name.startswith(COLUMN_PREFIXES)
    }
    later = [name for name in dated if name not in history]
    given = [name for name, entry in study.parameters.entries.items() if entry.status == "user"]
    names = list(dict.fromkeys([*given, *varied, *later]))
    return list(idle_settings(names, districts, study.common_values, unused))


def unused_in_steady_states(study: Study) -> set[str]:
    """An optimum chooses its own feed, so the unrecorded feed reaches it only through a fit."""
    return unused_by("optimize") | ({FOOD[FED]} if study.biology == PAPER else set())


def first_district_notes(study: Study, named: object) -> list[str]:
    """A warning if no district was `named`, and the first of several is taken."""
    first, *others = study.dataset.districts
    if named is not None or not others:
        return []
    return [
        Note(
            Kind.WARNING,
            "district",
            f"This is for district {first.name}, the first of {1 + len(others):,}. "
            "Choose another with --district.",
        )
    ]

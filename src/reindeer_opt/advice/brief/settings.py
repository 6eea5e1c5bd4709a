"""The user's settings in the page's words, and where the page tells each.

A what-if is a setting by which the pasture or the permitted herd departs from the records.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ...calibration.biologies import GRAZING, GROWTH, START_LICHEN
from ...calibration.district import CalibratedDistrict
from ...inputs.parameters.reindeer import default_parameters
from ...inputs.parameters.scenario import new_values
from ...inputs.records import District
from ...inputs.settings import COLUMN_PREFIXES
from ...runs.input_notes import UNUSED_BY
from .language import N_, Language

_ALWAYS_TOLD = (
    *("economy.meat_price", "economy.feed_price", "economy.subsidy", "economy.animal_cost"),
    *("economy.slaughter_cost", "economy.pasture_cost"),
    *("advice.max_herd_change", "plan.max_herd_change"),
    *("practice.calf_carcass_kg", "practice.female_carcass_kg", "practice.male_carcass_kg"),
    *("economy.subsidy_stops_at_permitted_herd", "limits.keep_to_permitted_herd"),
    "practice.feed_replaces_lichen",
)
"""The page gives these values whether they were set or not."""
_NOT_OF_THE_PASTURE = (
    "advice.",
    "carcass.",
    "economy.",
    "limits.",
    "plan.",
    "practice.",
    "winter.",
)
_WORDS = {
    "pasture_rotation": (N_("pasture rotation"), ""),
    "lichen_pasture_ha": (N_("the area of lichen pasture"), "ha"),
    "feeding_kg_per_reindeer": (N_("the winter feed for one animal"), "kg"),
    "arboreal_pasture_ha": (N_("the area of arboreal lichen"), "ha"),
    "arboreal_lichen_kg_ha": (N_("the amount of arboreal lichen"), "kg/ha"),
    "relative_growth": (N_("the growth rate of lichen"), ""),
    "heavy_metal_growth_loss_pct": (N_("the growth lost to heavy metals"), "%"),
    "infrastructure_pct": (N_("the area disturbed by other land use"), "%"),
    "permitted_herd": (N_("the permitted herd"), ""),
    "economy.meat_price": (N_("the price of meat"), "€/kg"),
    "economy.feed_price": (N_("the price of feed"), "€/kg"),
    "economy.subsidy": (N_("the subsidy for one animal"), "€"),
    "economy.animal_cost": (N_("the yearly cost of keeping one animal"), "€"),
    "economy.slaughter_cost": (N_("the cost of slaughtering one animal"), "€"),
    "economy.pasture_cost": (N_("the yearly cost of the lichen pasture"), "€/ha"),
    "economy.subsidy_stops_at_permitted_herd": (
        N_("the limit of the subsidy to the permitted herd"),
        "",
    ),
    "energy.average_winter": (N_("the food found by digging, against a usual winter,"), "share"),
    "predators.mortality": (N_("the further loss of adults to predators"), "share"),
    "predators.calf_mortality": (N_("the further loss of calves to predators"), "share"),
    "predators.female_compensation": (N_("the compensation for a female"), "€"),
    "predators.male_compensation": (N_("the compensation for a male"), "€"),
    "predators.calf_compensation": (N_("the compensation for a calf"), "€"),
    "herd.default_mortality": (N_("the yearly loss of adults"), "share"),
    "herd.default_calves_per_adult": (N_("the number of calves for each adult"), ""),
    "practice.calf_share_of_slaughter": (N_("the calves' share of the slaughter"), "share"),
    "practice.male_share_of_adult_slaughter": (
        N_("the males' share of the slaughtered adults"),
        "share",
    ),
    "practice.male_share_of_adults": (N_("the males' share of the adults kept"), "share"),
    "practice.calf_carcass_kg": (N_("a calf's carcass weight"), "kg"),
    "practice.female_carcass_kg": (N_("a female's carcass weight"), "kg"),
    "practice.male_carcass_kg": (N_("a male's carcass weight"), "kg"),
    "advice.max_herd_change": (N_("the greatest yearly change of the herd"), "share"),
    "plan.lichen_target_kg_ha": (N_("the lichen that rebuilding aims at"), "kg/ha"),
    "plan.lichen_target_year": (N_("the number of years for rebuilding"), ""),
    "limits.max_herd": (N_("the greatest herd, with the uncounted animals,"), ""),
    "start.reindeer": (N_("today's herd, with the uncounted animals,"), ""),
    "start.lichen_kg_ha": (N_("today's lichen"), "kg/ha"),
    "lichen.grazing_factor": (N_("the factor on the lichen grazed"), ""),
    "lichen.growth_factor": (N_("the factor on the growth of lichen"), ""),
    "advice.rebuilding_cut": (N_("the least cut of the third option"), "share"),
    "advice.rebuilding_gain": (N_("the gain in lichen that rebuilding aims at"), "share"),
    "advice.rebuilding_years": (N_("the number of autumns for the third option's cut"), ""),
    "advice.growth_chance": (N_("the chance of holding the lichen that growth needs"), "share"),
    "advice.greatest_cut": (N_("the greatest cut"), "share"),
}
"""The words and the unit of a column of the districts table, or of a parameter."""


class Setting(NamedTuple):
    """One value that the user has set."""

    name: str
    value: object
    year: int | None = None
    """For a dated change, the years from today. They are negative in the past."""

    @property
    def column(self) -> str | None:
        """The column of the districts table that it changes, if any."""
        return self.name.partition(".")[2] if self.name.startswith(COLUMN_PREFIXES) else None

    @property
    def is_of_pasture(self) -> bool:
        """Whether it can change how the lichen fares under a given herd."""
        if self.column == "permitted_herd" or self.name.endswith("_compensation"):
            return False
        return not self.name.startswith(_NOT_OF_THE_PASTURE)

    def clause(self, language: Language) -> str:
        """The setting in words, such as "the price of feed is 0.60 €/kg"."""
        _, value = language.gettext, self.value
        what = in_words(self.column or self.name, language)
        if isinstance(value, bool):
            if value:
                return _("%(what)s is in use", what=what)
            return _("%(what)s is not in use", what=what)
        if not isinstance(value, int | float):
            return _("%(what)s is changed", what=what)
        if self.name.startswith("district_scale."):
            size = language.percent(abs(value - 1))
            if value < 1:
                return _("%(what)s is %(size)s less than at first", what=what, size=size)
            if value > 1:
                return _("%(what)s is %(size)s more than at first", what=what, size=size)
            return _("%(what)s is as it was at first", what=what)
        unit = _WORDS.get(self.column or self.name, ("", ""))[1]
        return _("%(what)s is %(size)s", what=what, size=language.amount(value, unit))


def in_words(name: str, language: Language) -> str:
    """A column or a parameter as the page names it. A technical one keeps its own name."""
    return language.gettext(_WORDS[name][0]) if name in _WORDS else name


@dataclass
class Settings:
    """The user's settings, by where the page tells them."""

    past: list[Setting] = field(default_factory=list)
    """The changes of the pasture within the records."""
    what_ifs: list[Setting] = field(default_factory=list)
    to_come: list[Setting] = field(default_factory=list)
    """The other dated changes, such as those of prices."""
    others: list[Setting] = field(default_factory=list)

    @property
    def changes_pasture(self) -> bool:
        """Whether any what-if is about more than the permitted herd."""
        return any(setting.is_of_pasture for setting in self.what_ifs)


def settings_of(calibrated: CalibratedDistrict) -> Settings:
    """Sort the settings that the brief uses."""
    settings = Settings(others=[Setting(name, None) for name in calibrated.p.processes])
    for change in calibrated.timeline.past:
        years = change["from_year"] - (calibrated.year or 0)
        past = (Setting(name, value, years) for name, value in new_values(change).items())
        settings.past += [setting for setting in past if setting.is_of_pasture]
    told_elsewhere = {
        *_ALWAYS_TOLD,
        *calibrated.practice.assumed,
        *(setting.name for setting in settings.past if not setting.column),
    }

    for setting in _today_and_later(calibrated):
        if setting.name.startswith((*UNUSED_BY["brief"], "economy.interest")):
            continue
        if setting.year is None and setting.name in told_elsewhere:
            continue
        if _is_what_if(setting, calibrated.timeline.as_read):
            settings.what_ifs.append(setting)
        elif setting.year is None:
            settings.others.append(setting)
        else:
            settings.to_come.append(setting)
    return settings


def _today_and_later(calibrated: CalibratedDistrict) -> Iterator[Setting]:
    """What the user has set, less any value that a district's column has already."""
    earlier_values: dict[str, object] = {}
    before = calibrated.recorded.district
    for from_year, district, parameters, _ in calibrated.timeline.periods:
        values = {name: value for name, value in parameters.items() if parameters.is_users(name)}
        for name, value in values.items():
            if name in earlier_values and earlier_values[name] == value:
                continue
            setting = Setting(name, value, from_year or None)
            fills_gap = not from_year and setting.column in calibrated.timeline.as_read.defaulted
            if fills_gap or not setting.column or _differs(setting.column, before, district):
                yield setting
        earlier_values, before = values, district


def _differs(column: str, before: District, after: District) -> bool:
    name = "feeding_today_kg" if column == "feeding_kg_per_reindeer" else column
    return bool(getattr(before, name) != getattr(after, name))


def _is_what_if(setting: Setting, district: District) -> bool:
    """A value that fills a gap in the records, or that held in their time too, is no what-if."""
    name, column = setting.name, setting.column
    if not (setting.is_of_pasture or column):
        return False
    if setting.year is not None or name.startswith("district_scale."):
        return True
    if column:
        return getattr(district, column) is not None and column not in district.defaulted
    if name == "start.reindeer":
        return bool(district.counts)
    if name in (START_LICHEN, GRAZING, GROWTH):
        return bool(district.surveys)
    entry = default_parameters().entries.get(name)
    return entry is not None and entry.future_only and setting.value != entry.value

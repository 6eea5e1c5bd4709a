"""The user's settings as the page tells them: which had an effect, and which are what-ifs.

A what-if is a setting by which the pasture or the permitted herd departs from the records.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ...calibration.biologies import GRAZING, GROWTH, START_LICHEN
from ...calibration.district import FittedDistrict
from ...calibration.history import Array
from ...inputs.changes import COLUMN_PREFIXES
from ...inputs.parameters.reindeer import default_parameters, unused_by
from ...inputs.parameters.scenario import new_values
from ...inputs.parameters.table import Parameters
from ...inputs.records import District
from ...runs.study import Study
from .advice import LONG_RUN_YEARS, advise, measure_table
from .language import N_, Language

MOST_OTHERS = 8
"""The page lists no more of the other settings than this."""
_ALWAYS_TOLD = (
    *("economy.meat_price", "economy.feed_price", "economy.subsidy", "economy.animal_cost"),
    *("economy.slaughter_cost", "economy.pasture_cost", "plan.max_herd_change"),
    *("practice.calf_carcass_kg", "practice.female_carcass_kg", "practice.male_carcass_kg"),
    *("economy.subsidy_stops_at_permitted_herd", "limits.keep_to_permitted_herd"),
    "practice.feed_replaces_lichen",
)
_LICHEN_TARGET = ("plan.lichen_target_kg_ha", "plan.lichen_target_year")
_LICHEN_THRESHOLDS = ("advice.nearly_gone_kg_ha", "winter.lichen_threshold_kg_ha")
_SOME_LICHEN_KG_HA = 300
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
    "plan.max_herd_change": (N_("the greatest yearly change of the herd"), "share"),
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
    "advice.greatest_cut": (N_("the greatest cut"), "share"),
}
"""The words and the unit of a column of the districts table, or of a parameter."""


class Setting(NamedTuple):
    """One value that the user has set."""

    name: str
    value: object
    year: int | None = None
    """For a dated change, the years from the last count. They are negative in the past."""

    @property
    def column(self) -> str | None:
        """The column of the districts table that it changes, if any."""
        return self.name.partition(".")[2] if self.name.startswith(COLUMN_PREFIXES) else None

    @property
    def limits_herd(self) -> bool:
        """Whether it is, or turns on, a ceiling on the herd."""
        return self.column == "permitted_herd" or self.name.startswith("limits.")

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
    always_told: list[Setting] = field(default_factory=list)
    """Those whose values the page gives whether they were set or not."""
    others: list[Setting] = field(default_factory=list)
    without_effect: list[str] = field(default_factory=list)
    """The names that were found here to change nothing. The page leaves them out."""

    @property
    def with_effect(self) -> list[Setting]:
        """All that the page tells."""
        return [*self.past, *self.what_ifs, *self.to_come, *self.always_told, *self.others]

    @property
    def changes_pasture(self) -> bool:
        """Whether any what-if is about more than the permitted herd."""
        return any(not setting.limits_herd for setting in self.what_ifs)

    def without_what_ifs(self, study: Study, district: District) -> FittedDistrict:
        """The district as its records show it."""
        if not self.what_ifs:
            return study.fit(district)
        recorded = study.as_recorded(district)
        undated = [setting.name for setting in self.what_ifs if setting.year is None]
        return replace(recorded, parameters=_unset(recorded.parameters, undated)).fit(district)


def settings_of(study: Study, district: District, idle: Collection[str]) -> Settings:
    """Sort the settings of `study`. Those named in `idle` are known to have had no effect."""
    settings, as_read, not_of_pasture = Settings(), study.as_read(district), unused_by("capacity")

    def is_of_pasture(setting: Setting) -> bool:
        return setting.name not in not_of_pasture and not setting.limits_herd

    for change in study.timeline(district).past:
        for name, value in new_values(change).items():
            setting = Setting(name, value, change["from_year"] - (district.start_year or 0))
            if is_of_pasture(setting) and name not in idle:
                settings.past.append(setting)
    in_force_since_past = {setting.name for setting in settings.past if not setting.column}
    always_told = (*_ALWAYS_TOLD, *study.fit(district).practice.assumed)

    others = [Setting(name, None) for name in study.processes if name not in idle]
    for setting, keeps_column in _today_and_later(study, district):
        if setting.name in idle or (setting.year is None and setting.name in in_force_since_past):
            continue
        if keeps_column:
            settings.without_effect.append(setting.name)
        elif (is_of_pasture(setting) or setting.column) and _departs_from_records(setting, as_read):
            settings.what_ifs.append(setting)
        elif setting.year is not None:
            if setting.year < LONG_RUN_YEARS:
                settings.to_come.append(setting)
        elif setting.name in always_told:
            settings.always_told.append(setting)
        else:
            others.append(setting)

    # No rule can foresee every idle setting, since the scaling to the records cancels many. So
    # each one that the page would list is tried: the figures are computed again without it.
    figures = _figures(study, district) if others else np.empty(0)
    for setting in others:
        without = _without(study, setting.name) if len(settings.others) < MOST_OTHERS else None
        if without and _are_same(figures, _figures(without, district)):
            settings.without_effect.append(setting.name)
        else:
            settings.others.append(setting)
    return settings


def _without(study: Study, name: str) -> Study | None:
    """`study` as if `name` had not been set. None for the argument of a user's function."""
    if name in study.processes:
        return replace(study, processes={n: f for n, f in study.processes.items() if n != name})
    if name not in default_parameters():
        return None
    names = _LICHEN_TARGET if name in _LICHEN_TARGET else (name,)
    changes = [{n: value for n, value in c.items() if n not in names} for c in study.changes]
    parameters = _unset(study.parameters, names)
    return replace(study, parameters=parameters, changes=tuple(filter(new_values, changes)))


def _unset(parameters: Parameters, names: Collection[str]) -> Parameters:
    defaults = default_parameters().entries
    entries = {**parameters.entries, **{name: defaults[name] for name in names}}
    return Parameters(entries.values(), filter(parameters.is_users, entries.keys() - names))


def _figures(study: Study, district: District) -> Array:
    """The numbers from which a page is made."""
    fit = study.with_advisory_limits(district).fit(district)
    pasture = fit.pasture if fit.pasture.has_lichen else fit.pasture.starting_at(_SOME_LICHEN_KG_HA)
    is_under = [pasture.lichen_kg_ha[0] < fit.p[name] for name in _LICHEN_THRESHOLDS]
    figures = [pasture.holding_herd()[:3], is_under]
    if advice := advise(fit):
        measures = measure_table(study, None, district.name)
        tables = *advice.years.values(), advice.option_table(), measures
        figures += [table.select_dtypes("number").to_numpy().ravel() for table in tables]
    return np.concatenate(figures, dtype=float)


def _are_same(first: Array, second: Array) -> bool:
    return first.shape == second.shape and np.allclose(first, second, atol=1e-3, equal_nan=True)


def _today_and_later(study: Study, district: District) -> Iterator[tuple[Setting, bool]]:
    """Each setting, and whether it only gives a column the value that it already has."""
    timeline, fit = study.timeline(district), study.fit(district)

    def keeps_column(setting: Setting, before: District, after: District) -> bool:
        column = setting.column
        if column is None or column in before.defaulted:
            return False
        if column == "feeding_kg_per_reindeer":
            column = "feeding_today_kg"
        return bool(getattr(before, column) == getattr(after, column))

    for name, value in timeline.today.items():
        if timeline.today.is_users(name):
            setting = Setting(name, value)
            yield setting, keeps_column(setting, timeline.district, fit.district)
    earlier, before = timeline.today, fit.district
    for (year, parameters), stage in zip(timeline.future, fit.p.stages, strict=True):
        for name, value in parameters.items():
            if value != earlier[name] or parameters.is_users(name) != earlier.is_users(name):
                setting = Setting(name, value, year)
                yield setting, keeps_column(setting, before, stage.district)
        earlier, before = parameters, stage.district


def _departs_from_records(setting: Setting, district: District) -> bool:
    """A value that fills a gap in the records, or that held in their time too, is no what-if."""
    name = setting.name
    if setting.year is not None:
        return True
    if name.startswith("district."):
        is_recorded = getattr(district, setting.column or "") is not None
        return is_recorded and setting.column not in district.defaulted
    if name == "start.reindeer":
        return bool(district.counts)
    if name in (START_LICHEN, GRAZING, GROWTH):
        return bool(district.surveys)
    entry = default_parameters().entries.get(name)
    return entry is not None and entry.future_only and setting.value != entry.value

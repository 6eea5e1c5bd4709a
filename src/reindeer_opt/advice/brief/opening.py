"""The four answers that open the page, as sentences in the page's language."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from ...calibration.district import CalibratedDistrict
from .. import outlook as verdicts
from ..advising import LEAST_CHANGE, LONG_RUN_YEARS, YEARS, lichen_runs_out, permitted_herd
from ..outlook import PastureOutlook
from . import ADVISED, CARRY_ON
from .language import N_, Language
from .options import Options
from .settings import Setting, Settings

_USES_MORE = N_("As far as our records tell, today's herd uses more lichen than grows.")
_USES_LESS = N_("As far as our records tell, today's herd uses less lichen than grows.")
_VERDICTS = {
    verdicts.SURELY_FALLS: (N_("No."), _USES_MORE),
    verdicts.PROBABLY_FALLS: (N_("Probably not."), _USES_MORE),
    verdicts.UNCERTAIN: (
        N_("It is too close to tell."),
        N_("Today's herd may use a little more lichen than grows, or a little less."),
    ),
    verdicts.PROBABLY_HOLDS: (N_("Probably yes."), _USES_LESS),
    verdicts.SURELY_HOLDS: (N_("Yes."), _USES_LESS),
    verdicts.CANNOT_TELL: (
        N_("The records cannot tell."),
        N_("One survey does not show which way the lichen is going, so have it surveyed again."),
    ),
}
"""The answer to whether the lichen is holding, and its reason."""
_LICHEN_LEVELS_KG_HA = (100, 200, 400, 800)
_NOTABLE_FALL = 0.1
_LARGE_SHARE_OF_COSTS, _DEARER_FEED = 1 / 3, 0.25
_MOST_LISTED = 3
"""More changes than this in one answer would crowd the page."""


class Answer(NamedTuple):
    """One question of the board's, and the sentences that answer it."""

    question: str
    sentences: list[str]
    """The first is the answer itself, and the others explain it."""
    what_if: str = ""

    @property
    def text(self) -> str:
        """The answer as one paragraph."""
        return " ".join([*self.sentences, self.what_if]).strip()


@dataclass(frozen=True)
class Opening:
    """What the answers are made from."""

    language: Language
    calibrated: CalibratedDistrict
    outlook: PastureOutlook
    settings: Settings
    options: Options | None
    money: pd.DataFrame
    """By option, and rounded as in the page's table, so that the answers agree with that."""
    slaughter: pd.DataFrame
    """The advised years, rounded likewise."""

    def answers(self) -> list[Answer]:
        """The answers. There is none on the income without a herd."""
        _ = self.language.gettext
        answers = [
            Answer(_("Is the lichen holding?"), [*self._lichen()], " ".join(self._what_if())),
            Answer(_("What herd would hold it?"), [*self._holding_herd()]),
            Answer(_("What should we do this autumn?"), [*self._this_autumn()]),
        ]
        if self.options:
            answers.append(Answer(_("How does our income change?"), [*self._income(self.options)]))
        return answers

    @cached_property
    def recorded(self) -> PastureOutlook:
        """The pasture without the what-ifs."""
        if not self.settings.changes_pasture:
            return self.outlook
        return PastureOutlook(self.calibrated.as_recorded())

    @cached_property
    def holding_by_lichen(self) -> dict[int, float]:
        """For a district with no survey: the counted holding herd at some levels of lichen."""
        pastures = (replace(self.outlook.best, lichen_kg_ha=x) for x in _LICHEN_LEVELS_KG_HA)
        herds = (self.calibrated.counted(pasture.holding_herd()[0]) for pasture in pastures)
        return dict(zip(_LICHEN_LEVELS_KG_HA, herds, strict=True))

    def when(self, years: int) -> str:
        """The autumn some `years` from the start, by its calendar year if that is known."""
        _, year = self.language.gettext, self.calibrated.district.calendar_year(years)
        return _("year %(number)s", number=years) if year is None else str(year)

    def _lichen(self) -> Iterator[str]:
        _, number, recorded = self.language.gettext, self.language.number, self.recorded
        herd = self.calibrated.as_recorded().reindeer or self.calibrated.reindeer
        surveys = self.calibrated.district.surveys
        if not (surveys and recorded.has_lichen):
            yield _("The records cannot tell.")
            yield _("They have no survey that found lichen.")
        elif not herd:
            yield _("The records cannot tell.")
            yield _("They have no herd count.")
        elif len(surveys) > 1 and not recorded.shows_direction:
            yield _("The records cannot tell.")
            yield _("They lack the herd counts between the surveys.")
        else:
            yield from map(_, _VERDICTS[recorded.verdict(herd)])
        for survey in surveys[-2:]:
            found = number(survey.lichen_kg_ha)
            yield _("The survey of %(year)s found %(found)s kg/ha.", year=survey.year, found=found)
        if recorded.has_lichen:
            today = recorded.lichen_today()
            if recorded.shows_direction and abs(surveys[-1].lichen_kg_ha / today.value - 1) > 0.05:
                yield _(
                    "Allowing for the surveys' errors and the herds since, today's lichen is about "
                    "%(today)s kg/ha (%(range)s).",
                    today=number(today.value, 2),
                    range=self.language.span([today.low, today.high], 2),
                )
            # Without a direction, today's lichen is a forecast that nothing has tested.
            is_untested = surveys and not recorded.shows_direction
            kg_ha = surveys[-1].lichen_kg_ha if is_untested else today.value
            if kg_ha < self.calibrated.p["advice.nearly_gone_kg_ha"]:
                yield _("The lichen is nearly gone, and the herd lives on other food.")
            elif kg_ha < self.calibrated.p["winter.lichen_threshold_kg_ha"]:
                yield _("The lichen is already thin.")
        if self.settings.past:
            changes = self._listed(self.settings.past)
            yield _("The answer allows for what has changed: %(changes)s.", changes=changes)

    def _what_if(self) -> Iterator[str]:
        _, herd = self.language.gettext, self.calibrated.reindeer
        if not self.settings.what_ifs:
            return
        yield _(
            "What if? The rest of this page departs from our records, and supposes this: "
            "%(changes)s.",
            changes=self._listed(self.settings.what_ifs),
        )
        if self.settings.changes_pasture and herd and self.outlook.has_lichen:
            verdict, _reason = _VERDICTS[_after_last_change(self.calibrated).verdict(herd)]
            yield _("Would the lichen then hold? %(verdict)s", verdict=_(verdict))

    def _holding_herd(self) -> Iterator[str]:
        _, span, outlook = self.language.gettext, self.language.span, self.outlook
        if self.calibrated.lichen_kg_ha == 0:
            yield _("There is no lichen left to hold.")
            return
        if not outlook.has_lichen:
            yield _("Roughly %(herd)s reindeer.", herd=span(self.holding_by_lichen.values(), 2))
            yield _(
                "That is for %(levels)s kg/ha of lichen. The true figure may be half or twice "
                "that.",
                levels=span(self.holding_by_lichen),
            )
            return
        holding = outlook.holding_herd()
        if not holding.value:
            yield _("None.")
            yield _("The lichen would fall even without reindeer.")
            return
        herd = self._about(holding.value)
        interval = span(map(self.calibrated.counted, (holding.low, holding.high)), 2)
        if outlook.shows_direction:
            yield _("About %(herd)s reindeer.", herd=herd)
            yield _(
                "That winter herd would keep the lichen at today's level. The true figure is "
                "almost surely within %(range)s.",
                range=interval,
            )
        else:
            yield _("Somewhere within %(range)s reindeer.", range=interval)
            yield _("The best guess is %(herd)s, and it is too unsure to act on.", herd=herd)
        if self.settings.changes_pasture:
            yield from self._other_holding_herds()
        if outlook.shows_direction and self.options and not self.options.advice.can_hold_lichen:
            cut = self.language.percent(round(1 - holding.value / self.options.advice.today, 2))
            yield _("That is a cut of %(cut)s, so no bearable cut would hold the lichen.", cut=cut)
        is_open = self._verdict in (verdicts.UNCERTAIN, verdicts.CANNOT_TELL)
        if is_open and (survey := outlook.next_survey()):
            yield _(
                "A new survey in %(year)s or later would narrow this range by about %(share)s.",
                year=survey.year,
                share=self.language.percent(round(survey.narrowing, 2)),
            )

    @cached_property
    def _verdict(self) -> str | None:
        herd = self.calibrated.reindeer
        return self.outlook.verdict(herd) if herd and self.outlook.has_lichen else None

    def _other_holding_herds(self) -> Iterator[str]:
        """Those without the what-ifs, and those between dated changes."""
        _ = self.language.gettext
        (_today, first), *later = sorted(self.outlook.holding_herds_by_stage().items())
        if self.recorded.has_lichen:
            recorded = self._about(self.recorded.holding_herd().value)
            if recorded != self._about(first.value):
                yield _("As the records stand, about %(herd)s would hold it.", herd=recorded)
        if later:
            year, herd = self.when(later[0][0]), self._about(first.value)
            yield _("Before %(year)s, about %(herd)s would hold it.", year=year, herd=herd)
        # Of many changes, the first two and the last must do.
        for years, holding in later[:2] + later[2:][-1:]:
            year, herd = self.when(years), self._about(holding.value)
            yield _("From %(year)s, about %(herd)s would.", year=year, herd=herd)

    def _this_autumn(self) -> Iterator[str]:
        _, number, options = self.language.gettext, self.language.number, self.options
        if options is None:
            yield _("This page cannot say yet.")
            yield _("It needs a count of the winter herd.")
            return
        first = self.slaughter.loc[0]
        yield _(
            "Keep a winter herd of %(left)s, and slaughter about %(calves)s calves, %(females)s "
            "females and %(males)s males.",
            left=number(first["herd_left"]),
            calves=number(first["calves_slaughtered"]),
            females=number(first["females_slaughtered"]),
            males=number(first["males_slaughtered"]),
        )
        if self.calibrated.year is not None:
            yield _("That is for the autumn of %(year)s, after an average year.", year=self.when(1))
        if options.advice.today > permitted_herd(self.calibrated, 1) + 1:
            yield _(
                "Today's herd is above the permitted one, so it must come down to that at once."
            )
        yield from self._later_herds(options)
        yield from self._reason(options)

    def _later_herds(self, options: Options) -> Iterator[str]:
        _, number = self.language.gettext, self.language.number
        herds = options.years[ADVISED]["winter_herd"]
        least, most = int(herds.idxmin()), int(herds.idxmax())
        if least > 1:
            herd, year = number(herds[least]), self.when(least)
            yield _("The herd comes down to %(herd)s by %(year)s.", herd=herd, year=year)
        if least and herds[YEARS] > herds[least]:
            yield _("It can later grow to %(herd)s.", herd=number(herds[YEARS]))
        elif most:
            yield _(
                "The herd can grow to %(herd)s by %(year)s, and the lichen probably still holds.",
                herd=number(herds[most]),
                year=self.when(most),
            )
        advised = options.herds[ADVISED]
        if advised[-1] < (1 - LEAST_CHANGE) * advised[YEARS]:
            yield _("The cut must then go on, to about %(aim)s.", aim=self._about(advised[-1]))

    def _reason(self, options: Options) -> Iterator[str]:
        """Why the advice goes as far as it does, and no further."""
        _, number, advice = self.language.gettext, self.language.number, options.advice
        herd, aim = options.herds[ADVISED][YEARS], advice.aims[YEARS]
        if self.calibrated.lichen_kg_ha is None:
            yield _(
                "Have the lichen surveyed: until then, nobody can say whether this herd is too "
                "large."
            )
        elif options.years[ADVISED]["reindeer"][YEARS] < (1 - LEAST_CHANGE) * herd:
            yield _("The calves are too few to keep a larger herd.")
        elif self.calibrated.lichen_kg_ha == 0:
            return
        elif advice.needless_cut:
            yield _(
                "A smaller herd would buy little: coming down to %(herd)s would leave %(gain)s "
                "kg/ha more lichen in ten years, and then cost %(cost)s € a year.",
                herd=number(self.calibrated.counted(advice.needless_cut.herd), 3),
                gain=number(advice.needless_cut.gain_kg_ha),
                cost=number(advice.needless_cut.cost_eur, 2),
            )
        elif aim < min(advice.today, advice.limits[YEARS]):
            yield from self._effect_of_cut(options)
        elif not advice.shows_direction:
            yield _("Until a new survey, nothing supports a larger herd or calls for a cut.")
        elif advice.most == advice.today:
            yield _(
                "The lichen would bear a larger herd, but at these prices and costs it would not "
                "pay."
            )
        elif aim > (1 + LEAST_CHANGE) * max(herd, advice.today):
            if herd >= advice.limits[YEARS] - 1:
                yield _(
                    "No larger herd is permitted, although the lichen would probably "
                    "bear about %(herd)s.",
                    herd=self._about(aim),
                )
            else:
                yield _("It could go on to about %(herd)s.", herd=self._about(aim))
        elif herd == advice.today:
            yield _("The herd stays as it is, because a larger one might not spare the lichen.")

    def _effect_of_cut(self, options: Options) -> Iterator[str]:
        _, lichen_kg_ha = self.language.gettext, options.years[ADVISED]["lichen_kg_ha"]
        if not options.advice.shows_direction:
            yield _("Unsure as the records are, a larger herd would very likely be too many.")
        elif lichen_kg_ha[YEARS] < (1 - _NOTABLE_FALL) * lichen_kg_ha[0]:
            left = self.language.number(lichen_kg_ha[YEARS], 2)
            yield _("The lichen still falls, to about %(left)s kg/ha in ten years.", left=left)
        if self._verdict == verdicts.UNCERTAIN:
            yield _("The cut is a precaution, which a new survey may show to be needless.")

    def _income(self, options: Options) -> Iterator[str]:
        _, number, money = self.language.gettext, self.language.number, self.money
        # Carrying on may begin with a cut to a new limit, whose sales are no usual income.
        today = pd.DataFrame(options.projection.table([options.advice.today])).loc[0]
        runs_out = [*self._running_out(options)]
        is_known = money["later_net_revenue_eur"][[CARRY_ON, ADVISED]].notna().all()
        if not is_known:
            yield from runs_out
        elif options.changes_herd:
            yield from self._against_carrying_on()
        else:
            yield _(
                "The advice is to carry on, with a net income of about %(income)s € a year.",
                income=number(money["net_revenue_eur"][ADVISED]),
            )
        if today["net_revenue_eur"] < 0:
            yield _(
                "At the prices and costs given below, today's herd loses about %(loss)s € in an "
                "average year.",
                loss=number(-today["net_revenue_eur"], 3),
            )
        elif options.changes_herd or not is_known:
            income = number(today["net_revenue_eur"], 3)
            yield _("Today's herd earns about %(income)s € in an average year.", income=income)
        # One survey shows no direction, so nothing is forecast of the lichen or the long run.
        if is_known and options.advice.shows_direction:
            yield from self._cost_of_lost_lichen(options.years[CARRY_ON])
            yield from runs_out or self._long_run(options)
        costs_eur = today[["feed_cost_eur", "pasture_cost_eur", "other_costs_eur"]].sum()
        if today["feed_cost_eur"] > _LARGE_SHARE_OF_COSTS * costs_eur:
            yield _(
                "Feed is %(share)s of our costs. If it were %(rise)s dearer, today's herd would "
                "earn %(loss)s € a year less.",
                share=self.language.percent(round(today["feed_cost_eur"] / costs_eur, 2)),
                rise=self.language.percent(_DEARER_FEED),
                loss=number(_DEARER_FEED * today["feed_cost_eur"], 2),
            )
        if self.settings.to_come:
            changes = self._listed(self.settings.to_come)
            yield _("The figures allow for what is to come: %(changes)s.", changes=changes)

    def _against_carrying_on(self) -> Iterator[str]:
        _, herds = self.language.gettext, self.money["winter_herd"]
        yield _(
            "Against carrying on, the advice earns on average %(soon)s in each of the next ten "
            "years, and %(later)s in %(year)s.",
            soon=self._gain("net_revenue_eur"),
            later=self._gain("later_net_revenue_eur"),
            year=self.when(YEARS + 1),
        )
        if herds[ADVISED] < herds[CARRY_ON]:
            yield _(
                "The first figure includes the animals sold as the herd shrinks, which can be "
                "sold only once."
            )
        elif herds[ADVISED] > herds[CARRY_ON]:
            yield _("A growing herd first earns less, because fewer animals are slaughtered.")

    def _running_out(self, options: Options) -> Iterator[str]:
        _ = self.language.gettext
        carried_on = lichen_runs_out(options.projection, options.herds[CARRY_ON])
        if carried_on is None:
            return
        yield _(
            "Carrying on, the lichen runs out in about %(year)s, and nobody can say what the herd "
            "would earn after that.",
            year=self.when(carried_on),
        )
        advised = lichen_runs_out(options.projection, options.herds[ADVISED])
        if advised is None:
            yield _("Under the advice it lasts at least %(years)s years.", years=LONG_RUN_YEARS)
        elif advised > carried_on:
            yield _("The advice puts that off until about %(year)s.", year=self.when(advised))

    def _cost_of_lost_lichen(self, years: pd.DataFrame) -> Iterator[str]:
        _, number, last = self.language.gettext, self.language.number, years.loc[YEARS]
        if last["lichen_kg_ha"] > (1 - _NOTABLE_FALL) * years["lichen_kg_ha"][0]:
            return
        left = number(last["lichen_kg_ha"], 2)
        yield _("Carrying on leaves about %(left)s kg/ha of lichen in ten years.", left=left)
        if last["replacement_feed_kg"] >= 1:
            yield _(
                "We assume that feed replaces what is lost, which by then takes %(feed)s kg more "
                "for each animal, or %(cost)s € a year.",
                feed=number(last["replacement_feed_kg"]),
                cost=number(last["replacement_feed_eur"], 2),
            )

    def _long_run(self, options: Options) -> Iterator[str]:
        _ = self.language.gettext
        if not options.changes_herd:
            return
        if (year := options.carry_on_earns_less_from()) is not None:
            # A year's income comes with the slaughter that closes it.
            autumn = self.when(year + 1)
            yield _("From %(year)s on, carrying on would earn less than the advice.", year=autumn)
        elif options.advice.aims[YEARS] < options.advice.today:
            yield _(
                "The cut is for the pasture's sake: even in %(years)s years it earns no more "
                "than carrying on.",
                years=LONG_RUN_YEARS,
            )

    def _gain(self, column: str) -> str:
        """What the advice earns against carrying on, in words."""
        _, income_eur = self.language.gettext, self.money[column]
        gain_eur = income_eur[ADVISED] - income_eur[CARRY_ON]
        if gain_eur > 0:
            return _("%(amount)s € more", amount=self.language.number(gain_eur))
        if gain_eur < 0:
            return _("%(amount)s € less", amount=self.language.number(-gain_eur))
        return _("about the same")

    def _about(self, corrected_herd: float) -> str:
        return self.language.number(self.calibrated.counted(corrected_herd), 2)

    def _listed(self, settings: Sequence[Setting]) -> str:
        _, clauses = self.language.gettext, []
        for setting in settings[:_MOST_LISTED]:
            clause = setting.clause(self.language)
            if setting.year is not None:
                clause = _("from %(year)s, %(change)s", year=self.when(setting.year), change=clause)
            clauses.append(clause)
        if len(settings) > _MOST_LISTED:
            clauses.append(_("and %(number)s more", number=len(settings) - _MOST_LISTED))
        return "; ".join(clauses)


def _after_last_change(calibrated: CalibratedDistrict) -> PastureOutlook:
    """The pasture as if the conditions after the last dated change held from today."""
    if calibrated.p.stages:
        timeline = replace(calibrated.timeline, periods=calibrated.timeline.periods[-1:])
        calibrated = replace(calibrated, timeline=timeline, p=calibrated.p.stages[-1].p)
    return PastureOutlook(calibrated)

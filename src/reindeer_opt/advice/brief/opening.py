"""The four answers that open the page, as sentences in the page's language."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from ...calibration.district import FittedDistrict
from .. import outlook
from . import ADVISED, CARRY_ON, YEARS
from .advice import LONG_RUN_YEARS, Advice
from .language import N_, Language
from .settings import Setting, Settings

_VERDICTS = {
    outlook.SURELY_FALLS: N_("No."),
    outlook.PROBABLY_FALLS: N_("Probably not."),
    outlook.UNCERTAIN: N_("It is too close to tell."),
    outlook.PROBABLY_HOLDS: N_("Probably yes."),
    outlook.SURELY_HOLDS: N_("Yes."),
}
_LICHEN_LEVELS_KG_HA = (100, 200, 400, 800)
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
    fit: FittedDistrict
    records: FittedDistrict
    """The same district without the what-ifs."""
    settings: Settings
    advice: Advice | None
    options: pd.DataFrame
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
        if self.advice:
            answers.append(Answer(_("How does our income change?"), [*self._income(self.advice)]))
        return answers

    @cached_property
    def holding_by_lichen(self) -> dict[int, float]:
        """For a district with no survey: the counted holding herd at some levels of lichen."""
        pasture = self.fit.pasture
        return {
            level: self.fit.counted(pasture.starting_at(level).best.holding_herd()[0])
            for level in _LICHEN_LEVELS_KG_HA
        }

    def when(self, years: int) -> str:
        """The autumn some `years` after the last count."""
        return self.language.autumn(self.fit.district.start_year, years)

    def _lichen(self) -> Iterator[str]:
        _, number, fit = self.language.gettext, self.language.number, self.records
        verdict = _verdict(fit)
        if verdict is None:
            yield _("The records do not tell.")
            if fit.pasture.has_lichen:
                yield _("They have no herd count.")
            else:
                yield _("They have no survey that found lichen.")
        else:
            yield _(_VERDICTS[verdict])
            if verdict in (outlook.SURELY_FALLS, outlook.PROBABLY_FALLS):
                yield _("As far as our records tell, today's herd uses more lichen than grows.")
            elif verdict == outlook.UNCERTAIN:
                yield _("Today's herd may use a little more lichen than grows, or a little less.")
            else:
                yield _("As far as our records tell, today's herd uses less lichen than grows.")
        surveys = fit.district.surveys
        for survey in surveys[-2:]:
            found = number(survey.lichen_kg_ha)
            yield _("The survey of %(year)s found %(found)s kg/ha.", year=survey.year, found=found)
        if fit.pasture.has_lichen:
            today = fit.pasture.lichen_today()
            differs = surveys and abs(surveys[-1].lichen_kg_ha / today.value - 1) > 0.05
            if differs and today.low < today.high:
                yield _(
                    "Allowing for the surveys' errors and the herds since, today's lichen is about "
                    "%(today)s kg/ha (%(range)s).",
                    today=number(today.value, 2),
                    range=self.language.span([today.low, today.high], 2),
                )
            if today.value < fit.p["advice.nearly_gone_kg_ha"]:
                yield _("The lichen is nearly gone, and the herd lives on other food.")
            elif today.value < fit.p["winter.lichen_threshold_kg_ha"]:
                yield _("The lichen is already thin.")
        if self.settings.past:
            changes = self._listed(self.settings.past)
            yield _("The answer allows for what has changed: %(changes)s.", changes=changes)

    def _what_if(self) -> Iterator[str]:
        _, fit = self.language.gettext, self.fit
        if not self.settings.what_ifs:
            return
        yield _(
            "What if? The rest of this page departs from our records, and supposes this: "
            "%(changes)s.",
            changes=self._listed(self.settings.what_ifs),
        )
        if self.settings.changes_pasture and fit.reindeer and fit.pasture.has_lichen:
            last_change = max(fit.pasture.drawn.change_years, default=0)
            holds = fit.pasture.drawn.holding_herd_in(last_change) >= fit.reindeer
            verdict = _(_VERDICTS[outlook.verdict(float(holds.mean()))])
            yield _("Would the lichen then hold? %(verdict)s", verdict=verdict)

    def _holding_herd(self) -> Iterator[str]:
        _, span, pasture = self.language.gettext, self.language.span, self.fit.pasture
        if self.fit.lichen_kg_ha == 0:
            yield _("There is no lichen left to hold.")
            return
        if not pasture.has_lichen:
            yield _("Roughly %(herd)s reindeer.", herd=span(self.holding_by_lichen.values(), 2))
            yield _(
                "That is for %(levels)s kg/ha of lichen. The true figure may be half or twice "
                "that.",
                levels=span(self.holding_by_lichen),
            )
            return
        holding = pasture.holding_herd()
        if not holding.value:
            yield _("None.")
            yield _("The lichen would fall even without reindeer.")
            return
        herd = self._about(holding.value)
        if self.settings.changes_pasture:
            yield _("About %(herd)s reindeer, in this what-if.", herd=herd)
        else:
            yield _("About %(herd)s reindeer.", herd=herd)
        yield _(
            "That winter herd would keep the lichen at today's level. The true figure is almost "
            "surely within %(range)s.",
            range=span(map(self.fit.counted, (holding.low, holding.high)), 2),
        )
        yield from self._other_holding_herds()
        if self.advice and not self.advice.paths.can_hold_lichen:
            cut = self.language.percent(round(1 - holding.value / self.advice.paths.today, 2))
            yield _("That is a cut of %(cut)s, so no bearable cut would hold the lichen.", cut=cut)
        if _verdict(self.fit) == outlook.UNCERTAIN and (survey := pasture.next_survey()):
            year, narrowing = survey
            yield _(
                "A new survey in %(year)s or later would show which way the lichen is going, and "
                "narrow this range by about %(share)s.",
                year=year,
                share=self.language.percent(round(narrowing, 2)),
            )

    def _other_holding_herds(self) -> Iterator[str]:
        """Those without the what-ifs, and those between dated changes."""
        _ = self.language.gettext
        if not self.settings.changes_pasture:
            return
        (_today, first), *later = sorted(self.fit.pasture.holding_herds_by_stage().items())
        if self.records.pasture.has_lichen:
            recorded = self._about(self.records.pasture.holding_herd().value)
            if not later or recorded != self._about(first.value):
                yield _("As the records stand, about %(herd)s would hold it.", herd=recorded)
        if later:
            year, herd = self.when(later[0][0]), self._about(first.value)
            yield _("Before %(year)s, about %(herd)s would hold it.", year=year, herd=herd)
        # Of many changes, the first two and the last must do.
        for years, holding in later[:2] + later[2:][-1:]:
            year, herd = self.when(years), self._about(holding.value)
            yield _("From %(year)s, about %(herd)s would.", year=year, herd=herd)

    def _this_autumn(self) -> Iterator[str]:
        _, number, advice = self.language.gettext, self.language.number, self.advice
        if advice is None:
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
        if self.fit.district.start_year is not None:
            yield _("That is for the autumn of %(year)s, after an average year.", year=self.when(1))
        if advice.paths.today > advice.paths.permitted(1) + 1:
            yield _(
                "Today's herd is above the permitted one, so it must come down to that at once."
            )
        if self.fit.lichen_kg_ha is None:
            yield _(
                "Have the lichen surveyed: until then, nobody can say whether this herd is too "
                "large."
            )
        elif advice.changes_herd:
            yield from self._change_of_herd(advice)
        elif self.fit.pasture.has_lichen and not advice.needless_cut:
            yield self._why_herd_stays(advice)
        if advice.needless_cut:
            herd, gain_kg_ha, cost_eur = advice.needless_cut
            yield _(
                "We advise no cut for the lichen's sake, since it would buy little: coming down to "
                "%(herd)s would leave %(gain)s kg/ha more in ten years, and then cost %(cost)s € a "
                "year.",
                herd=number(herd, 2),
                gain=number(gain_kg_ha),
                cost=number(cost_eur, 2),
            )

    def _why_herd_stays(self, advice: Advice) -> str:
        _, paths = self.language.gettext, advice.paths
        if paths.today >= paths.limit(YEARS) - 1:
            return _("The herd stays at its limit.")
        if not advice.growth_pays:
            return _(
                "The lichen would bear a larger herd, but at these prices and costs it would not "
                "pay."
            )
        return _("The herd stays as it is, because a larger one might not spare the lichen.")

    def _change_of_herd(self, advice: Advice) -> Iterator[str]:
        _, number, paths = self.language.gettext, self.language.number, advice.paths
        herds = advice.years[ADVISED]["winter_herd"]
        if herds.min() >= herds[0]:
            yield _(
                "The herd can grow to %(herd)s by %(year)s, and the lichen very likely still "
                "holds.",
                herd=number(herds.max()),
                year=self.when(int(herds.idxmax())),
            )
            return
        least, year = number(herds.min()), self.when(int(herds.idxmin()))
        yield _("The herd comes down to %(herd)s by %(year)s.", herd=least, year=year)
        if advice.needless_cut:
            return
        aims, last_herd = paths.aims(paths.least_bearable), advice.herds[ADVISED][-1]
        last_aim = aims[max(aims)]
        if herds[YEARS] > herds.min() + 1:
            yield _("It can later grow to %(herd)s.", herd=number(herds[YEARS]))
        elif paths.can_hold_lichen and last_herd > 1.01 * last_aim:
            yield _("The cut must then go on, to about %(aim)s.", aim=self._about(last_aim))
        left_kg_ha = self.options["lichen_kg_ha"][ADVISED]
        falls = left_kg_ha < 0.9 * self.fit.pasture.lichen_kg_ha[0]
        if falls and paths.can_hold_lichen:
            yield _(
                "So gentle a cut lets the lichen fall further, to about %(left)s kg/ha in ten "
                "years.",
                left=number(left_kg_ha, 2),
            )
        elif falls:
            yield _(
                "This only slows the fall of the lichen, to about %(left)s kg/ha in ten years.",
                left=number(left_kg_ha, 2),
            )
        if _verdict(self.fit) == outlook.UNCERTAIN and last_herd < paths.limit(YEARS) - 1:
            yield _("The cut is a precaution, which a new survey may show to be needless.")

    def _income(self, advice: Advice) -> Iterator[str]:
        _, number = self.language.gettext, self.language.number
        if advice.changes_herd:
            yield _(
                "Against carrying on, the advice earns on average %(soon)s in each of the next ten "
                "years, and %(later)s in %(year)s.",
                soon=self._gain("net_revenue_eur"),
                later=self._gain("later_net_revenue_eur"),
                year=self.when(YEARS + 1),
            )
            herds = self.options["winter_herd"]
            if herds[ADVISED] < herds[CARRY_ON]:
                yield _(
                    "The first figure includes the animals sold as the herd shrinks, which can be "
                    "sold only once."
                )
            elif herds[ADVISED] > herds[CARRY_ON]:
                yield _("A growing herd first earns less, because fewer animals are slaughtered.")
        else:
            yield _(
                "The advice is to carry on, with a net income of about %(income)s € a year.",
                income=number(self.options["net_revenue_eur"][ADVISED]),
            )
        today_eur = advice.years[CARRY_ON]["net_revenue_eur"][0]
        if today_eur < 0:
            yield _(
                "At the prices and costs given below, today's herd loses about %(loss)s € in an "
                "average year.",
                loss=number(-today_eur, 3),
            )
        elif advice.changes_herd:
            income = number(today_eur, 3)
            yield _("Today's herd earns about %(income)s € in an average year.", income=income)
        if self.fit.pasture.has_lichen:
            yield from self._cost_of_lost_lichen(advice)
        if advice.changes_herd:
            yield self._long_run(advice)
        if self.settings.to_come:
            changes = self._listed(self.settings.to_come)
            yield _("The figures allow for what is to come: %(changes)s.", changes=changes)

    def _cost_of_lost_lichen(self, advice: Advice) -> Iterator[str]:
        _, number, years = self.language.gettext, self.language.number, advice.years[CARRY_ON]
        last = years.loc[YEARS]
        if last["lichen_kg_ha"] > 0.9 * years["lichen_kg_ha"][0]:
            return
        left = number(last["lichen_kg_ha"], 2)
        yield _("Carrying on leaves about %(left)s kg/ha of lichen in ten years.", left=left)
        if advice.projection.feed_replaces_lichen:
            yield _(
                "We assume that feed replaces what is lost, which by then takes %(feed)s kg more "
                "for each animal, or %(cost)s € a year.",
                feed=number(last["replacement_feed_kg"]),
                cost=number(last["replacement_feed_eur"], 2),
            )
        else:
            yield _("Its income counts on the herd finding other food, without more feed.")

    def _long_run(self, advice: Advice) -> str:
        _, year = self.language.gettext, advice.carry_on_earns_less_from_year
        if year is None:
            return _(
                "In the long run, carrying on would not earn less than the advice, as far as "
                "%(years)s years ahead.",
                years=LONG_RUN_YEARS,
            )
        # A year's income comes with the slaughter that closes it.
        autumn = self.when(year + 1)
        return _("From %(year)s on, carrying on would earn less than the advice.", year=autumn)

    def _gain(self, column: str) -> str:
        """What the advice earns against carrying on, in words."""
        _, income_eur = self.language.gettext, self.options[column]
        gain_eur = income_eur[ADVISED] - income_eur[CARRY_ON]
        if gain_eur > 0:
            return _("%(amount)s € more", amount=self.language.number(gain_eur))
        if gain_eur < 0:
            return _("%(amount)s € less", amount=self.language.number(-gain_eur))
        return _("about the same")

    def _about(self, corrected_herd: float) -> str:
        return self.language.number(self.fit.counted(corrected_herd), 2)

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


def _verdict(fit: FittedDistrict) -> str | None:
    """What today's herd does to the lichen, as in `capacity`. None if either is unknown."""
    if not (fit.reindeer and fit.pasture.has_lichen):
        return None
    return outlook.verdict(fit.pasture.chance_lichen_holds(fit.reindeer))

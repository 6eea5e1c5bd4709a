"""Lay out the page: round its tables so that their sums add up, draw its charts, and fill it in."""

from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from ...calibration.biologies import FED, FORAGING, PAPER
from ...calibration.district import FittedDistrict
from ...calibration.practice import last_slaughter
from ...runs.display.layout import Panel, by_year
from ...runs.display.page import environment, filled
from ...runs.display.style import BLUE, GREEN, VERMILION
from . import ADVISED, CARRY_ON, REBUILD, YEARS
from .advice import SLAUGHTER, Advice
from .language import Language
from .opening import Answer, Opening
from .settings import MOST_OTHERS, Setting, Settings, in_words

_TEMPLATES = Path(__file__).with_name("templates")
_LINES: dict[str, dict[str, Any]] = {
    CARRY_ON: {"color": VERMILION, "linestyle": "--", "linewidth": 1.5},
    ADVISED: {"color": BLUE, "linewidth": 2, "zorder": 3},
    REBUILD: {"color": GREEN, "linestyle": ":", "linewidth": 2},
}
_FORMATS = ("number", "span", "decimal", "price", "percent", "chance")
_NET_INCOMES = ["net_revenue_eur", "later_net_revenue_eur"]
_MOST_CHARACTERS_IN_USUAL_TYPE = 1500
"""A page whose answers and settings are longer prints in smaller type, to stay on two sheets."""


class Facts(NamedTuple):
    """All that a brief tells."""

    fit: FittedDistrict
    records: FittedDistrict
    """The same district without the what-ifs."""
    settings: Settings
    by_biology: dict[str, Advice]
    """There is no advice without a herd."""
    tables: dict[str, pd.DataFrame]
    scenario: str | None
    """The name of the scenario, if one was given and had an effect."""
    has_doubtful_records: bool


def render(facts: Facts, code: str) -> tuple[str, list[Answer]]:
    """The page in the language `code`, and its opening answers."""
    language, fit = Language(code), facts.fit
    advice = facts.by_biology.get(fit.biology)
    options = measures = slaughter = pd.DataFrame()
    if advice:
        options, measures = _rounded_money(facts.tables["options"], facts.tables["measures"])
        slaughter = _rounded_slaughter(advice)
    opening = Opening(language, fit, facts.records, facts.settings, advice, options, slaughter)
    answers = opening.answers()

    templates = environment([_TEMPLATES])
    templates.add_extension("jinja2.ext.i18n")
    templates.policies["ext.i18n.trimmed"] = True
    templates.install_gettext_translations(language.translations, newstyle=True)  # type: ignore[attr-defined]
    templates.filters |= {name: getattr(language, name) for name in _FORMATS}
    templates.filters |= {
        "clause": partial(Setting.clause, language=language),
        "in_words": partial(in_words, language=language),
    }
    page = filled(
        templates.get_template("brief.html"),
        _TEMPLATES / "brief.css",
        _TEMPLATES / "slider.js",
        language=code,
        this_year=date.today().year,
        when=opening.when,
        facts=facts,
        most_others=MOST_OTHERS,
        district=facts.records.district,
        p=fit.p,
        has_lichen=fit.pasture.has_lichen,
        learns_from_surveys=fit.biology != PAPER,
        answers=answers,
        is_crowded=_length(answers, facts.settings) > _MOST_CHARACTERS_IN_USUAL_TYPE,
        holding_by_lichen=opening.holding_by_lichen if fit.lichen_kg_ha is None else None,
        advice=advice,
        options=options.to_dict("index"),
        measures=measures.to_dict("records"),
        slaughter=slaughter.to_dict("records"),
        **(_of_advice(facts, advice, language) if advice else {}),
    )
    return page, answers


def _length(answers: list[Answer], settings: Settings) -> int:
    text, characters_in_a_setting = " ".join(answer.text for answer in answers), 30
    return len(text) + characters_in_a_setting * len(settings.others)


def _of_advice(facts: Facts, advice: Advice, language: Language) -> dict[str, object]:
    """What the templates need only where there is a herd."""
    district = facts.records.district
    both = [facts.by_biology[name] for name in (FED, FORAGING) if name in facts.by_biology]
    feed_kg = [version.years[CARRY_ON]["feed_kg_per_reindeer"][0] for version in both]
    return {
        "first": advice.years[ADVISED].iloc[0],
        "last_slaughter": last_slaughter(district) if district.counts else None,
        "usual_values": [Setting(name, facts.fit.p[name]) for name in facts.fit.practice.assumed],
        "unrecorded_feed_kg": np.ptp(feed_kg) if feed_kg else 0,
        "chart": partial(_chart, advice, language),
    }


def _rounded_money(
    options: pd.DataFrame, measures: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Both tables with all their money in one step, and each source of income in a column."""
    options = options.set_index("option")
    sources = pd.DataFrame(
        {
            "meat": options["meat_eur"],
            "subsidy": options["subsidy_eur"] - options["compensation_eur"],
            "compensation": options["compensation_eur"],
            "usual_feed": options["replacement_feed_eur"] - options["feed_cost_eur"],
            "replacement_feed": -options["replacement_feed_eur"],
            "other_costs": -options["other_costs_eur"],
        }
    )
    step = _step(sources.abs().max(axis=None), digits=2.7)
    sources = _rounded(sources, step)
    options = options.assign(**_rounded(options[_NET_INCOMES], step))
    # The other costs take up the rounding, so that carrying on earns the same in both tables.
    sources["other_costs"] += options["net_revenue_eur"] - sources.sum(axis=1)
    return options.join(sources), measures.assign(**_rounded(measures[_NET_INCOMES], step))


def _rounded_slaughter(advice: Advice) -> pd.DataFrame:
    years = advice.years[ADVISED][:YEARS]
    slaughter = _rounded(years[SLAUGHTER], _step(years["slaughtered"][0], digits=2.5))
    return slaughter.assign(total=slaughter.sum(axis=1), herd_left=years["herd_left"])


def _step(size: float, digits: float) -> float:
    """A power of ten to round to, which leaves figures of this `size` about so many `digits`."""
    return float(10 ** max(round(np.log10(max(size, 1)) - digits), 0))


def _rounded(figures: pd.DataFrame, step: float) -> pd.DataFrame:
    return (figures / step).round() * step


def _chart(advice: Advice, language: Language, column: str, title: str, unit: float = 1) -> Panel:
    district = advice.projection.district

    def draw(axes: Axes) -> None:
        # A year's revenue comes with the slaughter that closes it.
        first_year = (district.start_year or 0) + (column == "net_revenue_eur")
        for option, years in advice.years.items():
            axes.plot(first_year + years["year"], years[column] / unit, **_LINES[option])
        if column == "lichen_kg_ha" and district.surveys:
            past = advice.paths.fit.pasture.past_lichen()
            axes.plot(list(past), [lichen.value for lichen in past.values()], c="grey", lw=1)
            surveys = [(survey.year, survey.lichen_kg_ha) for survey in district.surveys]
            axes.plot(*np.transpose(surveys), "o", c="black", ms=4, gid="surveys")
        by_year(axes, title, "")
        axes.locator_params(axis="x", nbins=4)
        axes.yaxis.set_major_formatter(FuncFormatter(lambda tick, _: language.number(tick)))

    return Panel(title, draw)

"""Lay out the page: round its tables so that their sums add up, draw its charts, and fill it in."""

import base64
import hashlib
import re
from datetime import date
from functools import partial
from math import inf, nan
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from jinja2 import Template
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from ... import __version__
from ...calibration.counts import before_slaughter
from ...calibration.district import CalibratedDistrict
from ...inputs.reading.checks import warnings_about
from ...inputs.records import District
from ...notes import Kind
from ...runs.display.layout import by_year
from ...runs.display.page import environment, figure_address
from ...runs.display.style import BLUE, GREEN, VERMILION, styled
from ..advising import YEARS, pace_of, permitted_herd
from ..outlook import PastureOutlook
from . import ADVISED, CARRY_ON, GROW, REBUILD, SLAUGHTER
from .language import Language
from .opening import Answer, Opening
from .options import Options
from .settings import Setting, in_words, settings_of

_TEMPLATES = Path(__file__).with_name("templates")
_LINES: dict[str, dict[str, Any]] = {
    CARRY_ON: {"color": VERMILION, "linestyle": "--", "linewidth": 1.5},
    ADVISED: {"color": BLUE, "linewidth": 2, "zorder": 3},
    REBUILD: {"color": GREEN, "linestyle": ":", "linewidth": 2},
    GROW: {"color": GREEN, "linestyle": ":", "linewidth": 2},
}
_MARGINS = {"left": 0.21, "right": 0.94, "bottom": 0.16, "top": 0.9}
"""Fixed margins are quicker than fitted ones."""
_INDENT = r"\n[ \n]+"
_FORMATS = ("number", "span", "decimal", "price", "percent", "chance")
_NET_INCOMES = ["net_revenue_eur", "later_net_revenue_eur"]
_MOST_CHARACTERS_IN_USUAL_TYPE = 1500
"""A page whose answers and settings are longer prints in smaller type, to stay on two sheets."""
_CHARACTERS_IN_A_SETTING = 30


def render(
    calibrated: CalibratedDistrict,
    options: Options | None,
    tables: dict[str, pd.DataFrame],
    code: str,
) -> tuple[str, list[Answer]]:
    """The page in the language `code`, and its opening answers. No herd gives no `options`."""
    language, settings = Language(code), settings_of(calibrated)
    outlook = options.outlook if options else PastureOutlook(calibrated)
    money = measures = slaughter = pd.DataFrame()
    if options:
        money, measures = _rounded_money(tables["options"], tables["measures"])
        slaughter = _rounded_slaughter(options.years[ADVISED][:YEARS])
    opening = Opening(language, calibrated, outlook, settings, options, money, slaughter)
    answers = opening.answers()
    text = " ".join(answer.text for answer in answers)
    characters = len(text) + _CHARACTERS_IN_A_SETTING * len(settings.others)
    # Only a suspect value concerns the board. How the files were read does not.
    suspects = warnings_about([calibrated.timeline.as_read])

    script = (_TEMPLATES / "slider.js").read_text(encoding="utf-8")
    script = re.sub(_INDENT, "\n", script)

    page = _template(language).render(
        version=__version__,
        script=script,
        # The page's policy lets only the script with this hash run.
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        language=code,
        this_year=date.today().year,
        is_crowded=characters > _MOST_CHARACTERS_IN_USUAL_TYPE,
        when=opening.when,
        answers=answers,
        holding_by_lichen=opening.holding_by_lichen if calibrated.lichen_kg_ha is None else None,
        calibrated=calibrated,
        district=calibrated.recorded.district,
        p=calibrated.p,
        has_lichen=outlook.has_lichen,
        shows_direction=outlook.has_lichen and outlook.shows_direction,
        has_doubtful_records=any(note.kind is Kind.WARNING for note in suspects),
        own_settings=settings.others,
        options=options,
        money=money.to_dict("index"),
        measures=measures.to_dict("records"),
        slaughter=slaughter.to_dict("records"),
        **(_of_the_herd(options, tables, language) if options else {}),
    )
    return re.sub(_INDENT, "\n", page), answers


def _template(language: Language) -> Template:
    templates = environment(_TEMPLATES)
    templates.add_extension("jinja2.ext.i18n")
    templates.policies["ext.i18n.trimmed"] = True
    templates.install_gettext_translations(language.translations, newstyle=True)  # type: ignore[attr-defined]
    templates.filters |= {name: getattr(language, name) for name in _FORMATS}
    templates.filters |= {
        "clause": partial(Setting.clause, language=language),
        "in_words": partial(in_words, language=language),
    }
    templates.tests["known"] = pd.notna
    return templates.get_template("brief.html")


def _of_the_herd(
    options: Options, tables: dict[str, pd.DataFrame], language: Language
) -> dict[str, object]:
    """What the templates need only where there is a herd."""
    calibrated, first = options.calibrated, options.years[ADVISED].iloc[0]
    pace, permitted = pace_of(calibrated), permitted_herd(calibrated, YEARS)

    def at_round_up(group: str) -> float:
        """All the slaughtered are counted, but a count misses some of those that are kept."""
        slaughtered = first[f"{group}_slaughtered"]
        return float(slaughtered + calibrated.counted(first[f"{group}_counted"] - slaughtered))

    return {
        "first": first,
        "calves_found": at_round_up("calves"),
        "females_found": at_round_up("females"),
        "last_slaughter": _last_slaughter(calibrated.timeline.as_read),
        "usual_values": [Setting(name, calibrated.p[name]) for name in calibrated.practice.assumed],
        "pace": pace if pace < inf else None,
        "permitted": calibrated.counted(permitted) if permitted < inf else nan,
        "constant_herds": tables["constant_herds"].to_dict("records"),
        "chart": partial(_chart, options, language),
    }


def _last_slaughter(district: District) -> float | None:
    """The whole slaughter before the last winter herd, as recorded or as the counts imply it."""
    if not district.counts:
        return None
    last = district.counts[-1]
    before = before_slaughter(district).get(last.year)
    return None if before is None else max(before - last.reindeer_after_slaughter, 0)


def _rounded_money(
    options: pd.DataFrame, measures: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Both tables with all their money in one step, and each source of income in a column."""
    options = options.set_index("option")
    sources = pd.DataFrame(
        {
            "meat": options["meat_eur"],
            "subsidy": options["subsidy_eur"],
            "compensation": options["compensation_eur"],
            "usual_feed": options["replacement_feed_eur"] - options["feed_cost_eur"],
            "replacement_feed": -options["replacement_feed_eur"],
            "other_costs": -options["other_costs_eur"] - options["pasture_cost_eur"],
        }
    )
    step = _step(sources.abs().fillna(0).max(axis=None), digits=2.7)
    sources = _rounded(sources, step)
    options = options.assign(**_rounded(options[_NET_INCOMES], step))
    # The other costs take up the rounding, so that carrying on earns the same in both tables.
    sources["other_costs"] += options["net_revenue_eur"] - sources.sum(axis=1)
    return options.join(sources), measures.assign(**_rounded(measures[_NET_INCOMES], step))


def _rounded_slaughter(years: pd.DataFrame) -> pd.DataFrame:
    slaughter = _rounded(years[list(SLAUGHTER)], _step(years["slaughtered"][0], digits=2.5))
    return slaughter.assign(total=slaughter.sum(axis=1), herd_left=years["herd_left"])


def _step(size: float, digits: float) -> float:
    """A power of ten to round to, which leaves figures of this `size` about so many `digits`."""
    return float(10 ** max(round(np.log10(max(size, 1)) - digits), 0))


def _rounded(figures: pd.DataFrame, step: float) -> pd.DataFrame:
    return (figures / step).round() * step


def _chart(options: Options, language: Language, column: str, title: str, unit: float = 1) -> str:
    """One of the options' figures by year, as the address of an image."""
    district = options.calibrated.district
    with styled():
        figure = Figure(figsize=(2.7, 2.0))
        axes = figure.subplots(gridspec_kw=_MARGINS)
        # A year's revenue comes with the slaughter that closes it.
        first_year = (district.start_year or 0) + (column == "net_revenue_eur")
        for option, years in options.years.items():
            axes.plot(first_year + years.index, years[column] / unit, **_LINES[option])
        if column == "lichen_kg_ha":
            past = options.outlook.past_lichen()
            axes.plot(list(past), [lichen.value for lichen in past.values()], c="grey", lw=1)
            surveys = [(survey.year, survey.lichen_kg_ha) for survey in district.surveys]
            axes.plot(*np.transpose(surveys), "o", c="black", ms=4, gid="surveys")
        by_year(axes, title, "")
        axes.locator_params(axis="x", nbins=4)
        axes.yaxis.set_major_formatter(FuncFormatter(lambda tick, _: language.number(tick)))
    return figure_address(figure)

"""Fill the brief's templates."""

import html
import re
from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from ...display.layout import Panel, by_year
from ...display.page import environment, filled
from ...display.style import BLUE, GREEN, VERMILION
from ...districts.records import District
from ...estimation.biologies import FED, FORAGING, PAPER
from ...estimation.district_fit import fitted_values
from ...estimation.estimates import Estimate
from ...estimation.herd.checks import check_district
from ...estimation.pasture.outlook import PastureOutlook, verdict
from ...estimation.practice import last_slaughter
from ...results.year_tables import counted
from ...study.changes import dated_parameters
from ...study.study import Study
from . import ADVISED, CARRY_ON, REBUILD, YEARS
from .advice import MONEY, SLAUGHTER, Advice, holding_by_lichen
from .language import Language

_TEMPLATES = Path(__file__).with_name("templates")
_LINES = {CARRY_ON: (VERMILION, "--", 1.5), REBUILD: (GREEN, ":", 2), ADVISED: (BLUE, "-", 2)}
_FORMATS = ("number", "span", "decimal", "price", "percent", "chance")


class Facts(NamedTuple):
    """All that a brief tells."""

    district: District
    study: Study
    given: Study
    """The study as the user set it, without the brief's own limits."""
    versions: dict[str, Advice]
    """By biology. There are none without a herd."""
    options: pd.DataFrame | None


def render(facts: Facts, code: str) -> tuple[str, list[str]]:
    """The page in the language `code`, and its opening answers as plain text."""
    language, district, study = Language(code), facts.district, facts.study
    templates = environment([_TEMPLATES])
    templates.add_extension("jinja2.ext.i18n")
    templates.policies["ext.i18n.trimmed"] = True
    templates.install_gettext_translations(language.translations, newstyle=True)  # type: ignore[attr-defined]
    templates.filters |= {name: getattr(language, name) for name in _FORMATS}
    pasture, advice = study.pasture(district), facts.versions.get(study.biology)
    fitted = fitted_values(study.fitted(district), study.parameters)
    page = filled(
        templates.get_template("brief.html"),
        _TEMPLATES / "brief.css",
        _TEMPLATES / "slider.js",
        language=code,
        district=district,
        p=pasture.p,
        lichen=_lichen(pasture, advice) if pasture.has_lichen else None,
        holding_by_lichen=None if pasture.has_lichen else holding_by_lichen(pasture),
        advice=advice and _advice(facts, advice),
        checks=check_district(study.history(district), study.biology, fitted),
        explains_surveys=pasture.fit.explains_surveys,
        learns=study.biology != PAPER,
        settings=list(_settings(facts.given, district)),
        has_warnings=bool(facts.given.dataset.warnings),
        this_year=date.today().year,
        chart=advice and partial(_chart, advice, language),
    )
    answers = re.findall(r'(?s)<p class="answer">(.*?)</p>', page)
    return page, [
        html.unescape(re.sub(r"[ \n]+", " ", re.sub("<.*?>", "", each))).strip() for each in answers
    ]


def _lichen(pasture: PastureOutlook, advice: Advice | None) -> dict[str, Any]:
    """What `capacity` says, in counted animals."""

    def as_counted(herd: Estimate) -> Estimate:
        return Estimate(*(counted(each, pasture.district, pasture.p) for each in herd[:3]))

    stages = {year: as_counted(herd) for year, herd in pasture.holding_herds_by_stage().items()}
    found: dict[str, Any] = {"today": pasture.lichen_today(), "stages": stages, "verdict": None}
    found |= {"holding": as_counted(pasture.holding_herd()), "next_survey": pasture.next_survey()}
    if advice:
        today = advice.options.today
        found["verdict"] = verdict(pasture.chance_lichen_holds(today))
        for name, year in (("verdict_before", 0), ("verdict_after", max(stages))):
            found[name] = verdict((pasture.drawn.holding_herd_in(year) >= today).mean())
    return found


def _advice(facts: Facts, advice: Advice) -> dict[str, Any]:
    """The figures of the options as the page shows them, rounded so that their sums add up."""
    assert facts.options is not None
    district, p, years = facts.district, advice.projection.p, advice.of(ADVISED)
    first = years.iloc[0]
    step = _step(first["slaughtered"], 2.5)
    slaughter = (years[SLAUGHTER][:YEARS] / step).round() * step
    slaughter = slaughter.assign(total=slaughter.sum(axis=1), left=years["herd_left"])
    options = facts.options.set_index("option")
    step = _step(options[MONEY].abs().max(axis=None), 2.7)
    money = (options[[*MONEY[:-1], "later_net_revenue_eur"]] / step).round() * step
    options = options.assign(**money, net_revenue_eur=money[MONEY[:-1]] @ [1, 1, -1, -1])
    herds = years["winter_herd"]
    # The herd that the advice first heads for.
    turn = herds.idxmin() if herds.min() < herds[0] else herds.idxmax()
    fed, foraging = (facts.versions.get(name) for name in (FED, FORAGING))
    feed_kg = [each.years["feed_kg_per_reindeer"][0] for each in (fed, foraging) if each]
    return {
        "first": first,
        "slaughter": slaughter.to_dict("records"),
        "last_slaughter": last_slaughter(district) if district.counts else None,
        "options": options.to_dict("index"),
        "changes_herd": bool(np.ptp(herds) > 1),
        "growth_pays": advice.options.growth_pays,
        "turn": (int(turn), herds[turn]),
        "aim": counted(advice.options.advised_aim, district, p),
        "permitted": counted(advice.options.permitted(1), district, p),
        "limit": counted(advice.options.limit(YEARS), district, p),
        "practice": advice.projection.practice,
        "carcass_kg": advice.projection.carcass_kg,
        "unrecorded_feed_kg": np.ptp(feed_kg) if feed_kg else 0,
        "leads_with_fed": advice is fed,
        "constant_herds": advice.constant_herds.to_dict("records"),
    }


def _step(size: float, digits: float) -> float:
    """A power of ten to round to, which leaves figures of this `size` about so many `digits`."""
    return float(10 ** max(round(np.log10(max(size, 1)) - digits), 0))


def _settings(study: Study, district: District) -> Iterator[tuple[int | None, str, Any]]:
    """Each value that the user has set, after the year from which it holds, if it has one."""
    entries = study.parameters.entries
    yield from ((None, name, each.value) for name, each in entries.items() if each.status == "user")
    yield from ((None, name, None) for name in study.processes)
    before = study.parameters
    for year, parameters in dated_parameters(study.changes, before, district):
        yield from ((year, name, x) for name, x in parameters.items() if x != before[name])
        before = parameters


def _chart(advice: Advice, language: Language, column: str, title: str, unit: float = 1) -> Panel:
    def draw(axes: Axes) -> None:
        # A year's revenue comes with the slaughter that closes it.
        first_year = (advice.projection.district.start_year or 0) + (column == "net_revenue_eur")
        for option, (colour, dashes, width) in _LINES.items():
            years = advice.of(option)
            axes.plot(first_year + years["year"], years[column] / unit, dashes, c=colour, lw=width)
        by_year(axes, title, "")
        axes.locator_params(axis="x", nbins=4)
        axes.yaxis.set_major_formatter(FuncFormatter(lambda tick, _: language.number(tick)))

    return Panel(title, draw)

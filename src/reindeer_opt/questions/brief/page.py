"""Fill the brief's templates."""

import html
import re
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from ...display.layout import Panel, by_year
from ...display.page import environment, filled
from ...display.style import BLUE, VERMILION
from ...districts.records import District
from ...estimation.pasture.surveys import contradiction
from ...study.study import Study
from .advice import YEARS, Outlook, chance_of_overgrazing
from .language import Language

_TEMPLATES = Path(__file__).with_name("templates")


class Facts(NamedTuple):
    """All that a brief tells. What the records cannot support is None or empty."""

    district: District
    study: Study
    asked: Study
    """The study as the user set it, without the brief's own settings."""
    outlooks: dict[str, Outlook]
    """By biology, the leading one first."""
    failed: bool
    holding: pd.Series | None
    holding_by_lichen: pd.DataFrame | None
    fit: pd.Series | None


def render(facts: Facts, code: str) -> tuple[str, list[str]]:
    """The page in the language `code`, and its opening answers as plain text."""
    agreed = _agree(list(facts.outlooks.values()))
    if agreed:
        facts = facts._replace(outlooks=dict(list(facts.outlooks.items())[:1]))
    language, district, asked = Language(code), facts.district, facts.asked
    templates = environment([_TEMPLATES])
    templates.add_extension("jinja2.ext.i18n")
    templates.policies["ext.i18n.trimmed"] = True
    templates.install_gettext_translations(language.translations, newstyle=True)  # type: ignore[attr-defined]
    templates.filters |= {
        name: getattr(language, name) for name in ("number", "span", "decimal", "percent", "chance")
    }
    templates.filters["translated"] = lambda name, words: words.get(name, name)
    p = facts.study.values(district)
    changed = [name for name, entry in asked.parameters.entries.items() if entry.status == "user"]
    changed += [name for change in asked.changes for name in change if name != "from_year"]
    page = filled(
        templates.get_template("brief.html"),
        _TEMPLATES / "brief.css",
        _TEMPLATES / "slider.js",
        **facts._asdict(),
        language=code,
        agreed=agreed,
        p=p,
        plans=[
            _digest(name, each, facts.holding, p["economy.feed_price"])
            for name, each in facts.outlooks.items()
        ],
        herd=district.winter_herd(p["herd.least_uncounted_share"]),
        miss=contradiction(facts.study.history(district)),
        keeps_to_holding=not asked.parameters.is_users("limits.max_herd")
        and facts.holding is not None,
        changed=list(dict.fromkeys([*changed, *asked.processes])),
        this_year=date.today().year,
        chart=partial(_chart, facts, language),
    )
    answers = re.findall(r'(?s)<p class="answer">(.*?)</p>', page)
    return page, [
        html.unescape(re.sub(r"[ \n]+", " ", re.sub("<.*?>", "", each))).strip() for each in answers
    ]


def _agree(outlooks: list[Outlook]) -> bool:
    """Whether there are two, and they are so alike that the second would only repeat the first."""
    if len(outlooks) < 2:
        return False
    columns = ["reindeer", "lichen_kg_ha", "net_revenue_eur", "carry_on_net_revenue_eur"]
    one, other = (each.plan.rows[columns] for each in outlooks)
    return bool(((one - other).abs() <= 0.02 * one.abs().max()).all(axis=None))


def _digest(
    biology: str, outlook: Outlook, holding: pd.Series | None, feed_price: float
) -> dict[str, Any]:
    """The figures of one biology's plan that the page quotes."""
    rows, summary = outlook.plan.rows, outlook.plan.summary
    held, decade = outlook.plan.tables["carrying_on"], rows[:YEARS]
    first, second, last = (rows.iloc[year] for year in (0, 1, YEARS))
    change = last["reindeer"] / first["reindeer"] - 1
    gain_eur = (decade["net_revenue_eur"] - held["net_revenue_eur"][:YEARS]).sum()
    less_feed_kg = held["feed_kg_per_reindeer"][:YEARS] - decade["feed_kg_per_reindeer"]
    saved_eur = feed_price * (less_feed_kg * decade["reindeer"]).sum()
    overgrazing = {
        name: float("nan") if holding is None else chance_of_overgrazing(year["reindeer"], holding)
        for name, year in (("plan", last), ("carrying_on", first))
    }
    return {
        **summary,
        "biology": biology,
        "first": first,
        "second": second,
        "last": last,
        "spares_calves": bool((decade["calves_slaughtered"] < 0.2 * decade["slaughtered"]).any()),
        "saves_on_feed": 0 < gain_eur < 2 * saved_eur,
        "direction": "down" if change < -0.03 else "up" if change > 0.03 else "level",
        "revenue_eur": decade["net_revenue_eur"].mean(),
        "feed_kg": decade["feed_kg_per_reindeer"].mean(),
        "held_herd": held["counted_reindeer"][YEARS],
        "held_revenue_eur": held["net_revenue_eur"][:YEARS].mean(),
        "held_feed_kg": held["feed_kg_per_reindeer"][:YEARS].mean(),
        "held_lichen_kg_ha": held["lichen_kg_ha"][YEARS],
        "risks": outlook.risks.assign(overgrazing=pd.Series(overgrazing)).to_dict("index"),
        "herds": outlook.herds.to_dict("records"),
    }


def _chart(facts: Facts, language: Language, column: str, title: str, unit: float = 1) -> Panel:
    def draw(axes: Axes) -> None:
        # A year's revenue comes with the slaughter that closes it.
        is_revenue = column == "net_revenue_eur"
        first_year = (facts.district.start_year or 0) + is_revenue
        for outlook, dashes in zip(facts.outlooks.values(), ("-", "--"), strict=False):
            held = outlook.plan.tables["carrying_on"]
            for rows, colour, width in ((held, VERMILION, 1), (outlook.plan.rows, BLUE, 2)):
                shown = rows[:YEARS] if is_revenue else rows
                axes.plot(
                    first_year + shown["year"], shown[column] / unit, dashes, color=colour, lw=width
                )
        by_year(axes, title, "")
        axes.locator_params(axis="x", nbins=4)
        axes.yaxis.set_major_formatter(FuncFormatter(lambda tick, _: language.number(tick)))

    return Panel(title, draw)

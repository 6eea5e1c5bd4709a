"""Fill the report's templates."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment

from ...calibration.biologies import BIOLOGIES, PAPER
from ...inputs.parameters.reindeer import WASTAGE_LINES
from ...notes import Kind, Note, as_note
from ...steady.tables import RECONSTRUCTION_NOTE
from ...steady.varying import wastage_form
from ..display.layout import Panel
from ..display.page import environment, filled, image_address
from ..display.plots import pyramid
from ..study import Study
from . import charts
from .contents import SECTIONS, Contents, Run, differences, district_list, value_text

_TEMPLATES = Path(__file__).with_name("templates")


def render(contents: Contents, study: Study) -> str:
    """The whole page. The `study` has the parameters of the leading run."""
    rows, p = contents.overview(), study.parameters
    pages = list(_district_pages(contents))
    _draw(pages, study)
    herds = rows[["reindeer", "observed_reindeer", "refitted_reindeer_high"]]
    return filled(
        _environment().get_template("report.html"),
        _TEMPLATES / "report.css",
        _TEMPLATES / "tables.js",
        contents=contents,
        sections=_sections(contents, bool(pages)),
        biology=contents.lead.biology,
        overview=rows,
        largest_herd=herds.fillna(0).to_numpy().max(initial=1),
        pages=pages,
        anchors={page["row"]["district"]: page["anchor"] for page in pages},
        years=_years_observed(contents.lead),
        p=p,
        statuses=Counter(entry.status for entry in p.entries.values() if entry.plausible),
        wastage=_wastage_name(contents.lead),
    )


def _draw(pages: list[dict[str, Any]], study: Study) -> None:
    """Add the image of each panel to its page, as `NAME_image`. The workers draw them."""
    places = [(page, name) for page in pages for name in page if isinstance(page[name], Panel)]
    panels = [page[name] for page, name in places]
    images = study.run(partial(image_address, fitted=False), panels, "Drawing")
    for (page, name), image in zip(places, images, strict=True):
        page[f"{name}_image"] = image


def _sections(contents: Contents, has_pages: bool) -> list[tuple[str, str, str]]:
    """The anchor, the title and the template of each section."""
    sections = [] if contents.findings is None else [("findings", "Findings", "findings.html")]
    for name, section in SECTIONS.items():
        if contents.of(name):
            sections.append((section.anchor, section.title, f"{name}/section.html"))
        if name == "optimize" and has_pages:
            sections.append(("districts", "Districts", "districts.html"))
    return [*sections, ("assumptions", "Assumptions", "assumptions.html")]


def _environment() -> Environment:
    made = environment([_TEMPLATES, _TEMPLATES.parents[1]])
    made.filters |= {
        "number": _number,
        "percent": _percent,
        "chance": _chance,
        "value": value_text,
        "differences": differences,
        "districts": district_list,
        "wastage_name": _wastage_name,
        "biology_name": _biology_name,
        "new_notes": partial(_new_notes, {RECONSTRUCTION_NOTE}),
        "panels": lambda run: run.result.view.figures().report_panels(run.result),
    }
    return made


def _number(value: float | None, decimals: int = 0, signed: bool = False) -> str:
    if value is None or pd.isna(value):
        return "–"
    sign = "+" if signed and value > 0.5 else ""
    return f"{value:{sign}z,.{decimals}f}".replace("-", "−")


def _percent(share: float) -> str:
    return "–" if pd.isna(share) else f"{_number(100 * share)}%"


def _chance(share: float) -> str:
    """Rounding must not turn a small chance into none, or a large one into a certainty."""
    return "under 1%" if 0 < share < 0.01 else "over 99%" if 0.99 < share < 1 else _percent(share)


def _new_notes(said: set[str], notes: Sequence[str]) -> list[Note]:
    """`notes`, the gravest first, less those that the page has `said` already."""
    fresh = [as_note(note) for note in dict.fromkeys(notes) if note not in said]
    said.update(fresh)
    return sorted(fresh, key=lambda note: list(Kind).index(note.kind))


def _biology_name(biology: str) -> str:
    return "the reconstruction" if biology == PAPER else f"the {biology} biology"


def _wastage_name(run: Run) -> str:
    """Where a run's wastage comes from, in a few words."""
    record = run.result.run
    statuses = {record["parameter_status"][name] for name in WASTAGE_LINES}
    if run.refits_wastage:
        origin = "refitted"
    elif "user" in statuses:
        origin = "user-set"
    else:
        origin = "estimated" if "calibrated" in statuses else "published"
    form = wastage_form(record["parameters"])
    return f"{origin} wastage" if form == "linear" else f"{origin} {form} wastage"


def _years_observed(lead: Run) -> dict[str, str]:
    """The years that "today" stands for, for the `counts` and the `surveys`."""
    spans = {}
    for table in ("counts", "surveys"):
        records = [district[table] for district in lead.result.run["inputs"]]
        if years := {rows[-1]["year"] for rows in records if rows}:
            spans[table] = "–".join(map(str, sorted({min(years), max(years)})))
    return spans


def _district_pages(contents: Contents) -> Iterator[dict[str, Any]]:
    if not contents.curves:
        return
    lead, estimate = contents.lead.result, contents.companion("estimate")
    beside = contents.overview().filter(regex="^district|^refitted|^counted")
    rows = lead.rows.drop(columns="counted_reindeer", errors="ignore").merge(beside, on="district")
    rows = rows.set_index("district", drop=False)
    inputs = {district["name"]: district for district in lead.run["inputs"]}
    capacity = contents.companion("capacity")
    holding = {
        row["district"]: row
        for row in (capacity.result.rows.to_dict("records") if capacity else ())
        if pd.notna(row["holding_herd"])
    }
    for number, (name, curves) in enumerate(contents.curves.items(), start=1):
        row, surveys = rows.loc[name].to_dict(), inputs[name]["surveys"]
        # A name never becomes part of the markup, not even as an anchor.
        page = {"anchor": f"district-{number}", "row": row, "data": inputs[name], "curves": curves}
        page["capacity"] = holding.get(name)
        if row["status"] == "optimal":
            classes = _of_district(lead.tables["classes"], name).query("rank == 1")
            held_out = _of_district(estimate.result.tables["paths"], name) if estimate else None
            has_herd, has_past = row["reindeer"] > 0, not curves.hindcast.empty
            page |= {
                "other_biologies": _other_optima(contents, name),
                "others": _of_district(lead.tables["regimes"], name).query("rank > 1"),
                "pyramid": has_herd and pyramid(classes, "Animals in autumn"),
                "slaughter": list(slaughter_plan(classes)),
                "curve": has_herd and charts.revenue_curve(curves.revenue, row),
                "hindcast": has_past and charts.hindcast(curves, held_out, surveys),
            }
        yield page


def slaughter_plan(classes: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """One steady state's classes, with neighbouring ages that are treated alike as one row."""
    present = classes[classes["before_slaughter"] > 1e-4 * classes["before_slaughter"].max()]
    present = present.assign(share=present["slaughtered"] / present["before_slaughter"])
    alike = groupby(present.itertuples(), lambda row: (row.sex, row.age == 0, round(row.share, 2)))
    for (sex, calves, _), members in alike:
        group = pd.DataFrame(members)
        youngest, oldest = group["age"].min(), group["age"].max()
        ages = f"{youngest}–{oldest}" if oldest > youngest else youngest
        yield {
            "animals": f"{sex} calves" if calves else f"{sex}s aged {ages}",
            **group[["before_slaughter", "slaughtered", "reindeer"]].sum(),
        }


def _other_optima(contents: Contents, name: str) -> dict[str, float]:
    """A district's optimal herd under each biology but the lead's."""
    if contents.findings is None:
        return {}
    row = _of_district(contents.findings, name).iloc[0]
    herds = {
        other: row[f"reindeer_{other}"] for other in BIOLOGIES if other != contents.lead.biology
    }
    return {biology: herd for biology, herd in herds.items() if pd.notna(herd)}


def _of_district(table: pd.DataFrame, name: str) -> pd.DataFrame:
    return table[table["district"] == name]

"""The optimal herds under all three biologies, which a report leads with."""

from math import isclose

from ...districts.records import District
from ...estimation.biologies import BIOLOGIES, PAPER
from ...estimation.district_fit import fitted_values
from ...results.biology_tables import side_by_side
from ...study.biology_notes import biology_notes
from ...study.study import Study
from ...wording import Caution
from ..optimize.answer import compute_optimize
from .contents import Contents, Run


def add_findings(contents: Contents, study: Study) -> None:
    """Optimize each district that has a page under the other biologies too."""
    lead = contents.lead.result.rows
    solved = lead[lead["district"].isin(contents.curves) & (lead["status"] == "optimal")]
    if solved.empty:
        return
    districts = study.select(list(solved["district"]))
    if not all(_has_same_fit(contents.lead, study, each) for each in districts):
        contents.left_out.append(
            f"The biologies are not compared, since this release fits the districts differently "
            f"from {contents.lead.label}. Run optimize again to compare them."
        )
        return
    counted = [each.counted_reindeer for each in districts]
    optima = {study.biology: solved.assign(counted_reindeer=counted).reset_index(drop=True)}
    for name in (name for name in BIOLOGIES if name != study.biology):
        other = study.under(name)
        theirs = compute_optimize(other, list(solved["district"]))
        optima[name] = theirs.rows
        contents.own_failures += other.labelled(theirs.failures)
    contents.findings = side_by_side(optima)
    notes = biology_notes(study.under(PAPER), districts)
    contents.paper_cautions = [note for note in notes if isinstance(note, Caution)]


def _has_same_fit(lead: Run, study: Study, district: District) -> bool:
    then = lead.result.run.get("fitted", {}).get(district.name, {})
    now = fitted_values(study.fitted(district), study.parameters)
    return bool(now.keys() == then.keys()) and all(
        isclose(now[name], then[name], rel_tol=1e-3, abs_tol=1e-6) for name in now
    )

"""What holds under all three biologies, which is what a report leads with."""

import pandas as pd

from ...estimation.biologies import BIOLOGIES
from ...estimation.herd.checks import herd_checks
from ...estimation.pasture.surveys import contradiction
from ...results.biology_tables import side_by_side
from ...study.study import Study
from ..optimize.answer import compute_optimize
from .contents import Contents


def add_findings(contents: Contents, study: Study) -> None:
    """Optimize each district that has a page under the other biologies too."""
    lead = contents.lead.result.rows
    solved = lead[lead["district"].isin(contents.extras) & (lead["status"] == "optimal")]
    if solved.empty:
        return
    districts = study.select(list(solved["district"]))
    counted = [each.counted_reindeer for each in districts]
    optima = {study.biology: solved.assign(counted_reindeer=counted).reset_index(drop=True)}
    for name in (name for name in BIOLOGIES if name != study.biology):
        other = study.under(name)
        theirs = compute_optimize(other, list(solved["district"]))
        optima[name] = theirs.rows
        contents.own_failures += other.labelled(theirs.failures)
    histories = [study.history(each) for each in districts]
    misses = [miss.kg_ha if (miss := contradiction(each)) else None for each in histories]
    contents.findings = side_by_side(optima).assign(
        paper_fails=[any(check.fits is False for check in herd_checks(each)) for each in histories],
        missed_survey_kg_ha=pd.Series(misses, dtype=float),
    )

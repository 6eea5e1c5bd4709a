"""The runs that a report computes when it is given none."""

from collections.abc import Sequence

from ...districts.records import District
from ...estimation.intervals import intervals_of
from ...optimization.steady.sampling import uncertain_parameters
from ...study.study import Study
from ..capacity.answer import compute_capacity
from ..estimate.answer import compute_estimate
from ..optimize.answer import compute_optimize
from ..sensitivity.answer import checked_samples, compute_sensitivity
from ..uncertainty.answer import compute_uncertainty
from ..validate.answer import compute_validate
from .contents import MOST_PAGES, Contents, Run, wastage_form

_MOST_FOLDS = 200
# With fewer, a bootstrap draw is often one district alone, which cannot be cross-validated.
_LEAST_RESAMPLED = 6


def default_study(
    study: Study, chosen: Sequence[District], *, draws: int, samples: int, seed: int
) -> Contents:
    """Optimize the `chosen` districts, and add all that the data can support."""
    names = [district.name for district in chosen]
    checked_samples(samples, len(names[:MOST_PAGES]), len(uncertain_parameters(study.parameters)))
    best = compute_optimize(study, names)
    contents = Contents([Run("optimize", best)])
    fitted = add_estimate(contents, study, "estimate")
    if 0 < fitted < _LEAST_RESAMPLED:
        contents.left_out.append(
            f"There are no intervals. They need at least {_LEAST_RESAMPLED} districts with surveys "
            f"and counts, and these data have {fitted}."
        )
    if any(each.surveys for each in chosen):
        contents.runs.append(Run("capacity", compute_capacity(study, names)))
    if any(each.surveys and each.full_counts for each in chosen):
        contents.runs.append(Run("validate", compute_validate(study, names[:MOST_PAGES])))
    paged = best.rows.head(MOST_PAGES)
    if solved := list(paged["district"][paged["status"] == "optimal"]):
        contents.runs.append(Run("sensitivity", compute_sensitivity(study, solved, samples, seed)))
        if fitted >= _LEAST_RESAMPLED:
            form = wastage_form(study.parameters)
            intervals = compute_uncertainty(study, solved, draws, seed, form)
            contents.runs.append(Run("uncertainty", intervals))
    if len(chosen) > MOST_PAGES:
        contents.left_out.append(
            f"Intervals and the sensitivity study cover only the first {MOST_PAGES} districts."
        )
    return contents


def add_estimate(contents: Contents, study: Study, label: str) -> int:
    """Cross-validate the wastage, or say why not. Return the number of districts fitted."""
    usable = len({each.district.name for each in intervals_of(study.dataset.districts)[0]})
    if usable < 2:
        contents.left_out.append(
            "There are no validation plots and no intervals. They need at least two districts with "
            "two lichen surveys and counts for a third of the years between, and these data have "
            f"{'one' if usable else 'none'}."
        )
    elif usable > _MOST_FOLDS:
        contents.left_out.append(
            f"There are no validation plots and no intervals, since fitting {usable:,} districts "
            "takes long. Saved runs of estimate and uncertainty would add them."
        )
    else:
        fitted = compute_estimate(study, wastage=wastage_form(study.parameters))
        contents.runs.append(Run(label, fitted))
        return usable
    return 0

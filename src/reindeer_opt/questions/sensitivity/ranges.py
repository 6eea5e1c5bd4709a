"""The ranges to try in one district, which follow what a biology has fitted there."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...districts.records import District
from ...estimation.biologies import CALF_LOSS, FITTED_BIOLOGIES, FOOD, FORAGING, GRAZING, GROWTH
from ...estimation.district_fit import fitted_values
from ...estimation.estimates import FITTED
from ...optimization.steady.sampling import Uncertain, uncertain_parameters
from ...study.study import Study

_IN_THE_OPTIMUM = (CALF_LOSS, FOOD[FORAGING], GRAZING, GROWTH)


def ranges_in(
    district: District, study: Study, vary: Mapping[str, Sequence[float]], fitted_range: bool
) -> list[Uncertain]:
    """The plausible ranges about the district's values. Every district gets the same parameters.

    With `fitted_range`, they widen to take in the intervals of both fitted biologies.
    """
    p = study.parameters
    if fitted := fitted_values(study.fitted(district), p):
        p = p.with_values(fitted, FITTED)
    if not fitted_range:
        return uncertain_parameters(p, vary)
    ends = {name: [p[name]] for name in _IN_THE_OPTIMUM}
    for each in uncertain_parameters(p):
        ends.get(each.entry.name, []).extend((each.low, each.high))
    for biology in FITTED_BIOLOGIES:
        for name, estimate in study.under(biology).fitted(district).items():
            ends.get(name, []).extend((estimate.low, estimate.high))
    widened = {
        name: np.clip([min(values), max(values)], *p.entries[name].range or (None, None)).tolist()
        for name, values in ends.items()
    }
    return uncertain_parameters(p, {**widened, **vary})


def envelope(ranges: Sequence[Sequence[Uncertain]]) -> list[Uncertain]:
    """Each parameter's range over all districts."""
    return [
        Uncertain(same[0].entry, min(each.low for each in same), max(each.high for each in same))
        for same in zip(*ranges, strict=True)
    ]

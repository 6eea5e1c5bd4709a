"""The linear leave-one-out fit, against SciPy with finite differences on a NumPy hindcast.

Both read the data, start every fold from the same point and give the 20 held-out predictions.
"""

import numpy as np
from scipy.optimize import least_squares

from reindeer_opt import estimate, read_districts
from reindeer_opt.inputs.parameters.reindeer import WASTAGE_NAMES, default_parameters
from reindeer_opt.model.algebra import ARRAYS
from reindeer_opt.model.hindcast import counted_grazers, counted_herd
from reindeer_opt.model.lichen import lichen_year
from reindeer_opt.model.site import Site, site_of
from reindeer_opt.model.values import Values


def baseline() -> np.ndarray:
    """Hindcast all districts at once in arrays, with the herds' demand worked out beforehand."""
    districts, values = read_districts().districts, Values(default_parameters())
    site = Site(*np.transpose([site_of(district, values) for district in districts]))
    opening, observed = np.transpose(
        [[survey.lichen_kg_ha for survey in district.surveys] for district in districts]
    )
    herds = [
        [counted_herd(district, count, values) for count in district.full_counts]
        for district in districts
    ]
    # The built-in digging does not depend on the lichen, so any lichen will do here.
    by_year = np.transpose(herds, (1, 2, 0))
    years = [counted_grazers(herd, site, values, ARRAYS, opening) for herd in by_year]
    names = [f"wastage.{name}" for name in WASTAGE_NAMES]

    def errors(wastage: np.ndarray, chosen: np.ndarray) -> np.ndarray:
        values.update(zip(names, wastage.tolist(), strict=True))
        lichen_kg_ha = opening
        for grazers in years:
            lichen_kg_ha = lichen_year(lichen_kg_ha, grazers, site, values, ARRAYS).lichen_kg_ha
        return np.asarray((lichen_kg_ha - observed)[chosen])

    predictions = observed.astype(float)
    for held_out in np.eye(len(districts), dtype=bool):
        fold = least_squares(errors, np.ones(4), bounds=(0, np.inf), args=(~held_out,))
        predictions[held_out] += errors(fold.x, held_out)
    return np.asarray(predictions)


def ours() -> np.ndarray:
    """The public function, with all its tables and checks."""
    return np.asarray(estimate(wastage="linear").rows["predicted_lichen_kg_ha"])

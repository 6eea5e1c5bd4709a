"""Find the unknowns that the data cannot determine."""

from collections import Counter
from collections.abc import Collection

import numpy as np

from ...wording import Caution
from .compiled_hindcast import CompiledHindcast
from .fitting import Fit

_LEAST_OWN_EFFECT = 0.1
"""Of an unknown's effect, the share that the others must be unable to mimic."""

_TOO_FEW = "there are no more survey intervals to fit than unknowns"
_ALL_ROTATE = "every district rotates its pastures, so none is grazed in summer"
_NO_EFFECT = "the predictions do not respond"
_MIMICKED = "other unknowns have nearly the same effect"
_AT_TOP = "the fit ran to the top of the allowed range"
_IMPRECISE = "the standard error exceeds the estimate"


def undetermined(hindcast: CompiledHindcast, fit: Fit) -> dict[str, str]:
    """The unknowns that `fit` cannot determine, each with the reason."""
    if fit.failure:
        return {}
    unknowns, used = hindcast.form.unknowns, np.flatnonzero(fit.weights)
    spare_intervals = len(used) - len(unknowns)
    if spare_intervals <= 0:
        return {unknown.name: _TOO_FEW for unknown in unknowns}
    effects = np.linalg.norm(fit.jacobian[used], axis=0)
    directions = fit.jacobian[used] / np.where(effects > 0, effects, 1)
    strengths, axes = np.linalg.eigh(directions.T @ directions)
    own_shares = (axes**2 @ (1 / strengths.clip(min=1e-14))) ** -0.5
    noise = np.sqrt(fit.squared_error / spare_intervals)
    all_rotate = all(hindcast.intervals[each].district.pasture_rotation for each in used)

    reasons = {}
    for unknown, estimate, effect, own_share in zip(
        unknowns, fit.estimates, effects, own_shares, strict=True
    ):
        if all_rotate and unknown.name.startswith("summer"):
            reasons[unknown.name] = _ALL_ROTATE
        elif effect * unknown.scale < 1e-6:
            reasons[unknown.name] = _NO_EFFECT
        elif own_share < _LEAST_OWN_EFFECT:
            reasons[unknown.name] = _MIMICKED
        elif estimate == unknown.high:
            reasons[unknown.name] = _AT_TOP
        elif noise / (effect * own_share) > max(abs(estimate), unknown.scale):
            reasons[unknown.name] = _IMPRECISE
    return reasons


def undetermined_notes(by_fold: Collection[dict[str, str]]) -> list[str]:
    """One sentence for each reason that some of the folds give."""
    notes: list[str] = []
    for reason, folds in Counter(
        each for fold in by_fold for each in dict.fromkeys(fold.values())
    ).items():
        names = dict.fromkeys(name for fold in by_fold for name in fold if fold[name] == reason)
        where = f"in {folds} of {len(by_fold)} folds"
        notes.append(Caution(f"The data cannot determine {', '.join(names)} {where}: {reason}."))
    return notes

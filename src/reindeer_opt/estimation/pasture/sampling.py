"""Draws from a posterior, by randomized maximum likelihood.

Each draw is a least squares fit to observations and prior means that were shifted at random by
their own errors. That is exact for a linear model. All draws have the same weight, so they do not
dwindle to a few when the observations are many, precise or far from the prior.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from ..history import Array

DRAWS = 501
_SEED = 0
_DIFFERENCE = 1e-5
_LEAST_GAIN = 1e-4
_LONGEST_STEP = 3.0
_MOST_STEPS = 300
_FIRST_GUESSES = np.linspace(-20, 10, 31)

Misses = Callable[[Array], Array]
"""From the unknowns to the model's misses, in errors. Both have a row for each draw."""


@cache
def standard_normals(columns: int) -> Array:
    """A row of zeros, and then random rows in opposite pairs. They are the same in every run."""
    half = np.random.default_rng(_SEED).standard_normal((columns, DRAWS // 2)).T
    if columns < len(half):
        # Exact variances and no correlations make a few hundred draws do the work of thousands.
        half = half @ np.linalg.inv(np.linalg.cholesky(half.T @ half / len(half))).T
    return np.vstack([np.zeros(columns), half, -half])


def posterior_draws(misses: Misses, priors: Array, noise: Array) -> Array | None:
    """The unknowns of each draw: near its row of `priors`, with misses near its row of `noise`.

    The search starts from the best of a wide range of values for the first unknown. The answer is
    None if it does not converge.
    """
    guesses = np.outer(_FIRST_GUESSES, np.eye(priors.shape[1])[0])
    best = guesses[np.argsort(_FIRST_GUESSES**2 + np.square(misses(guesses)).sum(axis=1))[0]]
    draws, steps = np.tile(best, (len(priors), 1)), np.zeros_like(priors)
    costs, gains = np.full(len(priors), np.inf), np.zeros(len(priors))
    moving = np.arange(len(priors))
    for _ in range(_MOST_STEPS):
        trials = draws[moving] + steps[moving]
        cost, step, gain = _gauss_newton(misses, trials, priors[moving], noise[moving])
        # A step that falls well short of its expected gain has overshot, and is halved.
        taken = cost < costs[moving] - gains[moving] / 2
        steps[moving] = np.where(taken[:, None], step, steps[moving] / 2)
        gains[moving] = np.where(taken, gain, gains[moving] / 2)
        draws[moving[taken]], costs[moving[taken]] = trials[taken], cost[taken]
        if not (moving := moving[gains[moving] > _LEAST_GAIN]).size:
            break
    converged = not moving.size and np.isfinite(costs + gains).all()
    return np.asarray(draws + steps) if converged else None


def _gauss_newton(misses: Misses, at: Array, priors: Array, noise: Array) -> tuple[Array, ...]:
    """Each draw's sum of squares, its step towards the least, and the gain expected from that."""
    count, size = at.shape
    shifted = at + _DIFFERENCE * np.eye(size + 1, size, -1)[:, None]
    found = misses(shifted.reshape(-1, size)).reshape(size + 1, count, -1)
    slopes = ((found[1:] - found[0]) / _DIFFERENCE).transpose(1, 0, 2)
    residuals, offsets = found[0] - noise, at - priors
    gradient = slopes @ residuals[..., None] + offsets[..., None]
    step = -np.linalg.solve(slopes @ slopes.transpose(0, 2, 1) + np.eye(size), gradient)[..., 0]
    step /= np.maximum(np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
    cost = np.square(residuals).sum(axis=1) + np.square(offsets).sum(axis=1)
    return cost, step, -(gradient[..., 0] * step).sum(axis=1)

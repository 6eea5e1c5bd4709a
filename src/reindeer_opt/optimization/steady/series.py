"""Solve one district at a series of parameter values, each search starting from another."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...districts.records import District
from ...model.values import ParameterValues, Values
from .search import SearchResult, find_best, find_steady_states


class Step(NamedTuple):
    """One point of a series: the changed parameters, and the district as they leave it."""

    district: District
    changes: ParameterValues


def continuation(p: Values, steps: Sequence[Step]) -> Iterator[SearchResult]:
    """The search at each of `steps`, started from the step before."""
    found = None
    for district, changes in steps:
        yield (found := find_steady_states(district, p | changes, found))


def perturbations(district: District, p: Values, steps: Sequence[Step]) -> Iterator[SearchResult]:
    """The best steady state at each of `steps`, started from that of `district` at `p`."""
    centre = find_steady_states(district, p)
    for step in steps:
        yield find_best(step.district, p | step.changes, centre)

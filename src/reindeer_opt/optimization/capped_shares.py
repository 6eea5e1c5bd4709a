"""Make sure that a share written as two upper bounds meets one of them.

The mated share and the easy food share are each min(1, something). The program only has them at
most 1 and at most that something, which is the same as long as more is better. Under some limits
it is not, and the program would then waste a mating or a meal that no herder can prevent.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ..solver.derivatives import Vector
from ..solver.ipopt import SolveFailure
from ..solver.program import Instance, Point, Program
from .year_block import CAPPED_SHARES

_SLACK = 1e-6
_MOST_SOLVES = 8


class CappedShares:
    """The capped shares of some year blocks."""

    def __init__(self, program: Program, blocks: Sequence[Any]) -> None:
        self._program = program
        self._shares = program.index(b.quantity[name] for b in blocks for name in CAPPED_SHARES)
        self._rows = program.index(b.definition[name] for b in blocks for name in CAPPED_SHARES)

    def solve_tight(
        self, instance: Instance, start: Vector, solve: Callable[[Instance, Vector], Point]
    ) -> tuple[Instance, Point]:
        """Solve, and solve again with any share that fell short tied to its uncapped value."""
        for _ in range(_MOST_SOLVES):
            point = solve(instance, start)
            below_value = (
                self._program.rows.values(point.x, instance.parameters)[self._rows] < -_SLACK
            )
            short = below_value & (point.x[self._shares] < 1 - _SLACK)
            if not short.any():
                return instance, point
            row_lower = instance.row_lower.copy()
            row_lower[self._rows[short]] = 0
            instance, start = replace(instance, row_lower=row_lower), point.x
        raise SolveFailure("the solver's answer wastes matings or food, which a herd cannot do")

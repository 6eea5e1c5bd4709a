"""Solve the plans that stand beside the one asked for, in other processes while it is solved.

A pool would keep this process idle, and its start would cost a fifth of a plan's time.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from tempfile import TemporaryFile

from ...solver.ipopt import SolveFailure
from .path import Plan
from .planner import Planner
from .problem import PlanProblem

Attempt = Plan | SolveFailure

_WORKER = (
    "from reindeer_opt.lean_process import make_lean; make_lean(); "
    f"from {__name__} import work; work()"
)


@contextmanager
def solved_beside(
    tasks: Sequence[tuple[Planner, PlanProblem]], jobs: int
) -> Iterator[Callable[[], list[Attempt]]]:
    """Begin the `tasks`, and give a function that finishes them. Leaving the block drops them.

    This process is the last of the `jobs`, since it has a plan of its own to solve first. It also
    takes over the tasks of a worker that is lost.
    """
    *theirs, own = (range(first, len(tasks), jobs) for first in range(jobs))
    with ExitStack() as stack:
        workers = [
            (share, stack.enter_context(_worker([tasks[number][1] for number in share])))
            for share in theirs
            if share
        ]

        def finish() -> list[Attempt]:
            done = {number: _attempt(*tasks[number]) for number in own}
            for share, answers in workers:
                done.update(zip(share, answers(), strict=False))
            return [done.get(number) or _attempt(*task) for number, task in enumerate(tasks)]

        yield finish


@contextmanager
def _worker(problems: list[PlanProblem]) -> Iterator[Callable[[], list[Attempt]]]:
    # Unlike the standard pickler, this one can send a user's own functions.
    from joblib.externals.loky.backend.reduction import dump

    for problem in problems:
        # The steady states go with the problem, since a new process would be slow to find them.
        with suppress(SolveFailure):
            _ = problem.ends
    with TemporaryFile() as sent, TemporaryFile() as received:
        try:
            dump(problems, sent)
            sent.seek(0)
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", _WORKER],
                stdin=sent,
                stdout=received,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            )
        except (OSError, TypeError, pickle.PicklingError):
            process = None

        def answers() -> list[Attempt]:
            if process is None or process.wait():
                return []
            received.seek(0)
            return list(pickle.load(received))

        try:
            yield answers
        finally:
            if process:
                process.kill()
                process.wait()


def work() -> None:
    """A worker's whole life: problems come on standard input, and attempts leave on its output."""
    with redirect_stdout(sys.stderr):
        attempts = [_attempt(Planner(), problem) for problem in pickle.load(sys.stdin.buffer)]
    pickle.dump(attempts, sys.stdout.buffer)


def _attempt(planner: Planner, problem: PlanProblem) -> Attempt:
    try:
        return planner.best(problem)
    except SolveFailure as failure:
        return failure

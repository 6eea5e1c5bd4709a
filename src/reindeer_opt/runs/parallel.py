"""Run independent tasks here, in local processes or on a Dask cluster."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from functools import partial
from itertools import chain
from typing import TypeVar

from rich.console import Console
from rich.status import Status
from rich.text import Text

from ..errors import MOST_JOBS, require_whole
from .cluster import WorkersLost, on_cluster

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_WATCH_SECONDS = 0.5
_shown: list[Status] = []
"""A terminal has one line for progress, which an inner wait borrows from an outer one."""


def checked_jobs(jobs: int) -> int:
    """The number of local processes that a user allows. No more than one a core are started."""
    return require_whole("jobs", jobs, 1, MOST_JOBS)


@contextmanager
def waiting(label: str, enabled: bool = True) -> Iterator[Callable[[str], None]]:
    """Show `label` beside a spinner, if on a terminal. Yields a function that changes the label."""
    console = Console(stderr=True)
    if not (enabled and console.is_terminal):
        yield lambda label: None
    elif _shown:
        outer = _shown[0].status
        _shown[0].update(Text(label))
        try:
            yield lambda label: _shown[0].update(Text(label)) if _shown else None
        finally:
            for status in _shown:
                status.update(outer)
    else:
        with console.status(Text(label)) as status:
            _shown.append(status)
            try:
                yield lambda label: status.update(Text(label))
            finally:
                _shown.clear()


def completed_tasks(
    work: Callable[[Task], Answer],
    tasks: Iterable[Task],
    total: int,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: str | None = None,
) -> Iterator[tuple[int, Answer]]:
    """Yield each task's position and answer as it finishes, counting them as `progress`.

    The `total` number of tasks are taken from `tasks` a few at a time, so a generator saves memory.
    An answer must depend on its task alone, so draw random numbers before handing tasks out.
    """
    jobs = checked_jobs(jobs)
    if scheduler is not None:
        answers = on_cluster((partial(work, task) for task in tasks), scheduler)
    elif jobs > 1 and total > 1:
        answers = _in_processes(work, tasks, min(jobs, total, max(os.cpu_count() or 1, 2)))
    else:
        answers = enumerate(map(work, tasks))
    return _counted(answers, total, progress) if progress else answers


def _counted(answers: Iterator[Answer], total: int, label: str) -> Iterator[Answer]:
    with waiting(label) as show:
        for done, answer in enumerate(answers, start=1):
            show(f"{label}: {done:,} of {total:,}")
            yield answer


def run_tasks(
    work: Callable[[Task], Answer],
    tasks: Sequence[Task],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: str | None = None,
) -> list[Answer]:
    """Every task's answer, in the order of the tasks."""
    answers = dict(
        completed_tasks(work, tasks, len(tasks), jobs=jobs, scheduler=scheduler, progress=progress)
    )
    return [answers[position] for position in range(len(tasks))]


def _numbered(work: Callable[[Task], Answer], position: int, task: Task) -> tuple[int, Answer]:
    return position, work(task)


def _in_processes(
    work: Callable[[Task], Answer], tasks: Iterable[Task], jobs: int
) -> Iterator[tuple[int, Answer]]:
    from cloudpickle import dumps
    from joblib import Parallel, delayed, parallel_config

    # A user's function that cannot be sent says so here. In joblib's thread its message is lost.
    remaining = iter(tasks)
    first = next(remaining)
    dumps((work, first))
    numbered = enumerate(chain([first], remaining))
    calls = (delayed(_numbered)(work, position, task) for position, task in numbered)
    with parallel_config(
        "loky", inner_max_num_threads=1, initializer=_end_with, initargs=(os.getpid(),)
    ):
        pool = Parallel(jobs, return_as="generator_unordered")
    try:
        with pool:
            with _children_ignore_ctrl_c():
                answers = pool(calls)
            yield from answers
    except BrokenExecutor:
        raise WorkersLost("A worker process was killed, perhaps for lack of memory.") from None


def _end_with(parent: int) -> None:
    """End this worker once its parent has gone, which may have had no chance to stop it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_WATCH_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _children_ignore_ctrl_c() -> Iterator[None]:
    """Workers inherit the signal mask, so this process stops them and none prints a traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    # The first worker would start this helper, and starting it lifts the mask.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)

"""Run independent tasks here, in local processes or on a Dask cluster, and show their progress."""

import multiprocessing
import os
import pickle
import signal
import sys
import sysconfig
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from rich.console import Console
from rich.status import Status
from rich.text import Text

from .. import __version__
from ..errors import MOST_JOBS, InputError, require_whole

Task = TypeVar("Task")
Answer = TypeVar("Answer")
Scheduler = Any
"""The address of a Dask scheduler, a `distributed.Client`, or None."""

_CLUSTER_PATIENCE_SECONDS = 600
"""The longest wait for a next answer. Without it, joblib waits for a lost task for ever."""
_GO_ON = "Run it again: a sweep with --out, or with a checkpoint, goes on from its finished points."
_spinners: list[Status] = []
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
        return
    with ExitStack() as afterwards:
        if not _spinners:
            _spinners.append(afterwards.enter_context(console.status("")))
            afterwards.callback(_spinners.clear)
        spinner = _spinners[0]
        afterwards.callback(spinner.update, spinner.status)
        spinner.update(Text(label))
        yield lambda label: spinner.update(Text(label))


def batches(items: Sequence[Task], size: int) -> list[Sequence[Task]]:
    """`items` in runs of this `size`, of which the last may be shorter."""
    return [items[first : first + size] for first in range(0, len(items), size)]


def run_tasks(
    work: Callable[[Task], Answer],
    tasks: Sequence[Task],
    *,
    jobs: int = 1,
    scheduler: Scheduler = None,
    progress: str | None = None,
) -> list[Answer]:
    """Every task's answer, in the order of the tasks."""
    answers = dict(
        completed_tasks(work, tasks, len(tasks), jobs=jobs, scheduler=scheduler, progress=progress)
    )
    return [answers[position] for position in range(len(tasks))]


def completed_tasks(
    work: Callable[[Task], Answer],
    tasks: Iterable[Task],
    total: int,
    *,
    jobs: int = 1,
    scheduler: Scheduler = None,
    progress: str | None = None,
) -> Iterator[tuple[int, Answer]]:
    """Yield each task's position and answer as it finishes, counting them as `progress`.

    The `total` number of tasks are taken from `tasks` a few at a time, so a generator saves memory.
    An answer must depend on its task alone, so draw random numbers before handing tasks out.
    """
    processes = min(checked_jobs(jobs), total, max(os.cpu_count() or 1, 2))
    if scheduler is not None:
        answers = _on_cluster(_calls(work, tasks), scheduler)
    elif processes > 1:
        answers = _in_processes(_calls(work, tasks), processes)
    else:
        answers = enumerate(map(work, tasks))
    with waiting(progress or "", enabled=bool(progress)) as show:
        for done, answer in enumerate(answers, start=1):
            show(f"{progress}: {done:,} of {total:,}")
            yield answer


def _calls(work: Callable[[Task], Answer], tasks: Iterable[Task]) -> Iterator[Any]:
    """The tasks as joblib takes them."""
    from joblib import delayed

    release, modules = __version__, _users_modules()

    # A local function travels as code, so it also runs where the package is missing or older.
    def run(position: int, call: bytes) -> tuple[int, object]:
        from reindeer_opt import __version__ as installed

        if installed != release:
            raise ImportError(f"it has reindeer-opt {installed}")
        return position, pickle.loads(call)()

    for position, task in enumerate(tasks):
        yield delayed(run)(position, _pickled(partial(work, task), modules))


def _pickled(call: Callable[[], object], users_modules: Sequence[ModuleType]) -> bytes:
    """`call` with the user's code inside it, as a worker may have imported an earlier version."""
    import cloudpickle

    registered = cloudpickle.list_registry_pickle_by_value()
    with ExitStack() as afterwards:
        for module in users_modules:
            if module.__name__ not in registered:
                cloudpickle.register_pickle_by_value(module)
                afterwards.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return bytes(cloudpickle.dumps(call))
        except (pickle.PicklingError, TypeError) as error:
            raise InputError(
                f"A function of yours cannot be sent to the workers ({error}). Run with jobs=1, "
                "or keep open files, locks and connections out of it and the modules that it uses."
            ) from error


def _users_modules() -> list[ModuleType]:
    """The imported modules that are neither installed nor part of this package."""
    installed = [folder for folder in sys.path if any(Path(folder).glob("*.dist-info"))]
    not_users = (
        *filter(None, installed),
        sysconfig.get_path("stdlib"),
        str(Path(__file__).parents[1]),
    )
    found = []
    for name, module in list(sys.modules.items()):
        if type(module) is ModuleType and module.__name__ == name:
            file = vars(module).get("__file__") or ""
            if file.endswith(".py") and not file.startswith(not_users):
                found.append(module)
    return found


def _in_processes(calls: Iterable[Any], processes: int) -> Iterator[tuple[int, Any]]:
    from joblib import Parallel, parallel_config

    with parallel_config(
        "loky", inner_max_num_threads=1, initializer=_end_with, initargs=(os.getpid(),)
    ):
        pool = Parallel(processes, return_as="generator_unordered")
    try:
        with pool:
            with _children_ignore_ctrl_c():
                answers = pool(calls)
            yield from answers
    except BrokenExecutor:
        raise InputError(f"A worker was killed, perhaps for lack of memory. {_GO_ON}") from None


def _end_with(parent: int) -> None:
    """End this worker once its parent has gone, which may have had no chance to stop it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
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


def _on_cluster(calls: Iterable[Any], scheduler: Scheduler) -> Iterator[tuple[int, Any]]:
    from joblib import Parallel, parallel_config

    with _client(scheduler) as client:
        with parallel_config("dask", client=client, wait_for_workers_timeout=60):
            pool = Parallel(-1, return_as="generator_unordered", timeout=_CLUSTER_PATIENCE_SECONDS)
        try:
            yield from pool(calls)
        except ImportError as error:
            raise InputError(
                f"A Dask worker cannot run the tasks: {error}. "
                f"Install reindeer-opt {__version__} on every worker."
            ) from None
        except (OSError, CancelledError, multiprocessing.TimeoutError) as error:
            raise InputError(
                f"The Dask scheduler or its workers do not answer. {_GO_ON}"
            ) from error


@contextmanager
def _client(scheduler: Scheduler) -> Iterator[Any]:
    """A connection to the cluster. A user's own client stays open afterwards."""
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("A scheduler needs Dask: install the package's [dask] extra.") from error
    if isinstance(scheduler, Client):
        yield scheduler
        return
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, TypeError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler!r}: {error}") from error
    with client:
        yield client

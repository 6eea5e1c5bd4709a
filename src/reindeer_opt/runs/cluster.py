"""Run tasks on a Dask cluster, and stop with a short message when it cannot finish them."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from .. import __version__
from ..errors import InputError

_CONNECT_SECONDS = 10
_WAIT_FOR_WORKER_SECONDS = 60
_POLL_SECONDS = 1.0
_MOST_SUBMITTED = 1000
"""Tasks on the cluster at once. Enough to keep it busy, and few enough to hold in memory."""


class WorkersLost(InputError):
    """The workers cannot finish a run. The message says why, and how to go on."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.faults = (
            f"{cause} Run the same command again: a sweep with --out, or with a checkpoint, "
            "goes on from its finished points.",
        )


def on_cluster(calls: Iterable[Callable[[], Any]], address: str) -> Iterator[tuple[int, Any]]:
    """Yield each call's position and answer as it finishes."""
    try:
        from cloudpickle import dumps
        from distributed import Client
    except ImportError as error:
        raise InputError(
            "A scheduler needs Dask Distributed: install the package with its [dask] extra."
        ) from error
    with _without_dask_logs():
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {address!r}: {error}") from error
        with client:
            run, waiting = _checked_run(__version__), enumerate(calls)
            futures, finished = dict[int, Any](), SimpleQueue[int]()
            while True:
                for position, call in islice(waiting, _MOST_SUBMITTED - len(futures)):
                    # As bytes, it needs no package on the scheduler, and Dask seeks no keys in it.
                    futures[position] = client.submit(run, dumps(call), pure=False)
                    futures[position].add_done_callback(lambda _, done=position: finished.put(done))
                if not futures:
                    return
                position = _next_finished(finished, client, address)
                yield position, _answer(futures.pop(position), address)


def _checked_run(release: str) -> Callable[[bytes], tuple[str | None, Any]]:
    # A local function travels as code, so it runs also where the package is missing or older.
    def run(call: bytes) -> tuple[str | None, Any]:
        import pickle

        try:
            from reindeer_opt import __version__ as own

            if own != release:
                return f"has reindeer-opt {own}, which may give other numbers", None
            return None, pickle.loads(call)()
        except ImportError as error:
            return f"cannot import what the run needs ({error})", None

    return run


def _next_finished(finished: SimpleQueue[int], client: Any, address: str) -> int:
    last_seen = time.monotonic()
    while True:
        try:
            return finished.get(timeout=_POLL_SECONDS)
        except Empty:
            if _has_workers(client, address):
                last_seen = time.monotonic()
        if time.monotonic() - last_seen > _WAIT_FOR_WORKER_SECONDS:
            raise WorkersLost(
                f"The Dask scheduler at {address!r} has no workers, after a wait of "
                f"{_WAIT_FOR_WORKER_SECONDS} seconds."
            )


def _has_workers(client: Any, address: str) -> bool:
    try:
        if client.status == "running":
            return bool(
                client.sync(client.scheduler.ncores, callback_timeout=_WAIT_FOR_WORKER_SECONDS)
            )
    except (OSError, AttributeError):
        # Dask drops `client.scheduler` as it loses the connection.
        pass
    raise _scheduler_lost(address)


def _answer(future: Any, address: str) -> Any:
    from distributed import CancelledError, KilledWorker

    try:
        fault, answer = future.result(timeout=_WAIT_FOR_WORKER_SECONDS)
    except KilledWorker:
        raise WorkersLost(
            "A task killed each Dask worker that tried it, perhaps for memory."
        ) from None
    except TimeoutError:
        raise WorkersLost("A Dask worker was lost before it had handed over its answer.") from None
    except (CancelledError, OSError):
        raise _scheduler_lost(address) from None
    if fault:
        raise WorkersLost(
            f"A Dask worker {fault}. Install reindeer-opt {__version__} on every worker."
        )
    return answer


def _scheduler_lost(address: str) -> WorkersLost:
    return WorkersLost(f"The connection to the Dask scheduler at {address!r} was lost.")


@contextmanager
def _without_dask_logs() -> Iterator[None]:
    """Dask logs a lost connection as pages of tracebacks, which would bury the message."""
    loggers = [logging.getLogger(name) for name in ("distributed.client", "distributed.batched")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)

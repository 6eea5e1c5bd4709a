import os
import signal
import subprocess
import sys
import time

import pytest

from reindeer_opt import InputError
from reindeer_opt.runs import cluster
from reindeer_opt.runs.parallel import completed_tasks, run_tasks


def test_a_killed_local_worker_gives_a_short_message():
    with pytest.raises(InputError, match=r"worker process was killed.*Run the same command again"):
        run_tasks(os._exit, [1, 1], jobs=2)


@pytest.mark.skipif(not hasattr(signal, "pthread_sigmask"), reason="needs signal masks")
def test_ctrl_c_is_left_to_the_main_process():
    assert run_tasks(signal.raise_signal, [signal.SIGINT] * 2, jobs=2) == [None, None]
    assert signal.SIGINT not in signal.pthread_sigmask(signal.SIG_BLOCK, [])


@pytest.mark.skipif(not hasattr(signal, "pthread_sigmask"), reason="needs signal masks")
def test_ctrl_c_stops_the_first_workers_of_a_process_without_a_word():
    script = """if True:
        import os, signal, sys, time
        from reindeer_opt.runs.lean_process import make_lean
        from reindeer_opt.runs.parallel import completed_tasks

        def work(seconds):
            import pyomo.core
            time.sleep(seconds)
            return signal.SIGINT in signal.pthread_sigmask(signal.SIG_BLOCK, [])

        make_lean()
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            for _, is_deaf in completed_tasks(work, [0, 60, 60], 3, jobs=2):
                print(is_deaf)
                os.killpg(0, signal.SIGINT)
        except KeyboardInterrupt:
            sys.exit(130)
    """
    line = [sys.executable, "-c", script]
    done = subprocess.run(line, capture_output=True, text=True, start_new_session=True)
    assert (done.returncode, done.stdout, done.stderr) == (130, "True\n", "")


SLEEPING_WORKERS = """if True:
    import os, signal, sys, time
    from reindeer_opt.cli.interrupts import handle_ctrl_c
    from reindeer_opt.runs.lean_process import make_lean
    from reindeer_opt.runs.parallel import completed_tasks

    signal.signal(signal.SIGINT, getattr(signal, sys.argv[1]))
    if sys.argv[2] == "command":
        handle_ctrl_c()
        make_lean()
    try:
        for _ in completed_tasks(time.sleep, [0, 600, 600], 3, jobs=2):
            print("busy", flush=True)
    except KeyboardInterrupt:
        sys.exit(130)
"""


@pytest.mark.skipif(os.name != "posix", reason="sends a signal to a process")
@pytest.mark.parametrize(
    ("ctrl_c", "caller", "send", "code"),
    [
        ("default_int_handler", "command", "kill", 130),
        ("default_int_handler", "command", "killpg", 130),
        ("SIG_IGN", "command", "kill", 130),
        ("default_int_handler", "script", "kill", -signal.SIGTERM),
    ],
)
def test_sigterm_leaves_no_workers(ctrl_c, caller, send, code):
    line = [sys.executable, "-c", SLEEPING_WORKERS, ctrl_c, caller]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(line, start_new_session=True, **pipes) as process:
        assert process.stdout.readline() == "busy\n"
        getattr(os, send)(process.pid, signal.SIGTERM)
        try:
            # The workers share these pipes, which therefore close only once all have ended.
            _, messages = process.communicate(timeout=120)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            raise
    assert process.returncode == code
    assert caller == "script" or messages == ""


def test_tasks_are_made_only_as_they_are_needed():
    made = []
    tasks = (made.append(number) or number for number in range(10**6))
    answers = completed_tasks(abs, tasks, 10**6)
    assert (next(answers), made) == ((0, 0), [0])


@pytest.fixture
def scheduler(monkeypatch):
    """A real scheduler on loopback, for which a run waits only briefly."""
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_POLL_SECONDS", 0.05)
    monkeypatch.setattr(cluster, "_WAIT_FOR_WORKER_SECONDS", 2)
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=0, processes=False, **options) as local:
        yield local


@pytest.fixture
def add_worker(scheduler, tmp_path):
    """Start a worker process, perhaps with other code in place of the package."""
    started = []

    def add(package=None):
        if package:
            (tmp_path / "reindeer_opt.py").write_text(package)
        line = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address]
        line += ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
        line += ["--dashboard-address", "127.0.0.1:0", "--local-directory", str(tmp_path)]
        started.append(subprocess.Popen(line, cwd=tmp_path, stderr=subprocess.DEVNULL))
        scheduler.wait_for_workers(1, timeout=120)
        return started[-1]

    yield add
    for worker in started:
        worker.kill()
        worker.wait()


@pytest.mark.parametrize(
    ("package", "message"),
    [
        ("__version__ = '0.0.9'", "has reindeer-opt 0.0.9"),
        ("import something_missing", "cannot import .*something_missing"),
    ],
)
def test_a_worker_without_this_release_is_refused(scheduler, add_worker, package, message):
    add_worker(package)
    with pytest.raises(InputError, match=f"{message}.*Install reindeer-opt"):
        run_tasks(abs, [-1, -2], scheduler=scheduler.scheduler_address)


def test_a_cluster_gets_its_tasks_a_few_at_a_time(scheduler, add_worker, monkeypatch):
    monkeypatch.setattr(cluster, "_MOST_SUBMITTED", 2)
    add_worker()
    assert run_tasks(abs, range(0, -7, -1), scheduler=scheduler.scheduler_address) == [*range(7)]


@pytest.mark.parametrize("lost", ["worker", "scheduler"])
def test_a_run_does_not_wait_for_ever(scheduler, add_worker, lost):
    worker = add_worker()
    answers = completed_tasks(time.sleep, [0, *[1] * 9], 10, scheduler=scheduler.scheduler_address)
    next(answers)
    worker.kill() if lost == "worker" else scheduler.close()
    with pytest.raises(InputError, match=f"{lost}.*goes on from its finished points"):
        list(answers)

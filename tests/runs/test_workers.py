import importlib
import os
import signal
import subprocess
import sys
import threading
import time

import pytest

from reindeer_opt import InputError, optimize
from reindeer_opt.runs.parallel import completed_tasks, run_tasks


def test_a_killed_local_worker_gives_a_short_message():
    with pytest.raises(InputError, match=r"killed"):
        run_tasks(os._exit, [1, 1], jobs=2)


@pytest.mark.skipif(not hasattr(signal, "pthread_sigmask"), reason="needs signal masks")
def test_ctrl_c_is_left_to_the_main_process():
    assert run_tasks(signal.raise_signal, [signal.SIGINT] * 2, jobs=2) == [None, None]
    assert signal.SIGINT not in signal.pthread_sigmask(signal.SIG_BLOCK, [])


@pytest.mark.skipif(not hasattr(signal, "pthread_sigmask"), reason="needs signal masks")
def test_ctrl_c_stops_the_first_workers_of_a_process_without_a_word():
    script = """if True:
        import os, signal, sys, time
        from reindeer_opt.cli.process import make_lean
        from reindeer_opt.runs.parallel import completed_tasks

        def work(seconds):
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
    from reindeer_opt.cli.process import handle_ctrl_c, make_lean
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


def test_an_absurd_number_of_workers_is_refused():
    with pytest.raises(InputError, match="1,024"):
        run_tasks(abs, [1], jobs=10**9)


def test_answers_keep_the_order_of_the_tasks_and_a_lambda_reaches_the_workers():
    answers = run_tasks(lambda wait: (time.sleep(wait), wait, os.getpid()), [0.2, 0, 0.1], jobs=2)
    assert [wait for _, wait, _ in answers] == [0.2, 0, 0.1]
    assert os.getpid() not in [process for _, _, process in answers]


@pytest.fixture
def module(tmp_path, monkeypatch):
    """Write a module of the user's own, and import or reload it."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    names = set()

    def write(name, source):
        names.add(name)
        (tmp_path / f"{name}.py").write_text(source)
        importlib.invalidate_caches()
        return importlib.reload(importlib.import_module(name))

    yield write
    for name in names:
        del sys.modules[name]


def test_workers_run_a_function_and_the_modules_that_it_uses_as_they_are_now(module):
    source = "import rates\ndef price(kg):\n    return rates.PRICE * kg + {}"
    module("rates", "PRICE = 10")
    assert run_tasks(module("prices", source.format(0)).price, [1, 2], jobs=2) == [10, 20]
    price = module("prices", source.format(1)).price
    assert run_tasks(price, [1, 2], jobs=2) == [11, 21]
    module("rates", "PRICE = 20")
    assert run_tasks(price, [1, 2], jobs=2) == [21, 41]


def test_a_users_process_gives_the_same_optimum_on_workers():
    def optimum(jobs):
        processes = {"meat_price": lambda usual, meat_kg_ha: usual * (1 - 0.05 * meat_kg_ha)}
        return optimize(["11", "18"], processes=processes, biology="paper", jobs=jobs).rows

    assert optimum(2).equals(optimum(1))


def test_a_function_that_cannot_be_sent_is_refused():
    lock = threading.Lock()
    with pytest.raises(InputError, match=r"cannot be sent.*jobs=1"):
        run_tasks(lambda _: lock.locked(), [1, 2], jobs=2)


@pytest.fixture
def cluster():
    """A real scheduler on loopback, with no workers yet."""
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with distributed.LocalCluster(
        n_workers=0, threads_per_worker=2, processes=False, **options
    ) as local:
        yield local


def test_a_cluster_is_given_by_its_address_or_by_a_client_that_stays_open(cluster):
    def work(number):
        from distributed import get_worker

        return -number, get_worker().name

    cluster.scale(1)
    with cluster.get_client() as client:
        for scheduler in (cluster.scheduler_address, client):
            answers = run_tasks(work, range(7), scheduler=scheduler)
            assert answers == [(-number, 0) for number in range(7)]
        assert client.submit(abs, -1).result() == 1


def test_a_worker_with_another_release_is_refused(cluster, tmp_path):
    (tmp_path / "reindeer_opt.py").write_text("__version__ = '0.0.9'")
    line = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
    line += ["--host", "127.0.0.1", "--nthreads", "2", "--no-nanny", "--no-dashboard"]
    line += ["--dashboard-address", "127.0.0.1:0", "--local-directory", str(tmp_path)]
    with subprocess.Popen(line, cwd=tmp_path, stderr=subprocess.DEVNULL) as worker:
        try:
            with pytest.raises(InputError, match=r"0\.0\.9"):
                run_tasks(abs, [-1, -2], scheduler=cluster.scheduler_address)
        finally:
            worker.kill()


def test_a_run_does_not_wait_for_a_lost_scheduler(cluster):
    cluster.scale(1)
    answers = completed_tasks(time.sleep, [0, *[0.3] * 20], 21, scheduler=cluster.scheduler_address)
    next(answers)
    cluster.close()
    with pytest.raises(InputError, match="do not answer"):
        list(answers)

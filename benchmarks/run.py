"""Time each job beside its baseline: `python benchmarks/run.py [JOB ...]`.

A job is a module here with `baseline()` and `ours()`, and perhaps an untimed `prepare()` and its
own `agree(baseline, ours)`. The job `module:word` passes the word to all four. Each side runs in a
fresh process, after its imports, with one thread for linear algebra. The sides take turns, and
times are medians.
"""

import importlib
import json
import os
import resource
import subprocess
import sys
import time
from statistics import median
from typing import Any, NamedTuple


class Job(NamedTuple):
    """A job's description, the ratio that it aims at, and how many times it is run."""

    title: str
    target: float | None
    repeats: int = 1
    at_most: bool = False


JOBS = {
    **{f"districts:{n}": Job(f"Solving 20 districts, against {n} starts", 3, 3) for n in (2, 4)},
    **{
        f"whole_process:{n}": Job(f"`optimize`, whole process, against {n} starts", 2, 3)
        for n in (2, 4)
    },
    "whole_process:imports": Job("`optimize`, whole process, against its imports alone", None, 3),
    "sweep": Job("A 1,000-point sweep", 10),
    "leave_one_out": Job("Linear leave-one-out fit", 5, repeats=3),
    "plan": Job("A 150-year plan", 3),
    "simulation": Job("10,000 runs of 100 years", 50),
    "konik": Job("Konik horses, compiled", 5),
    **{
        f"many_districts:{name}": Job(f"`{name}`: 200 districts against 20", 11, 3, at_most=True)
        for name in ("optimize", "validate", "capacity")
    },
    **{
        f"long_records:{size}": Job(
            f"`capacity`: ten times {size} years and surveys", 15, 3, at_most=True
        )
        for size in ("13x2", "20x5")
    },
    "workers": Job("One worker against two", 1.7),
}
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")


def call(job: str, name: str, *arguments: Any) -> Any:
    """What a function of a job's module returns, or None if it has no such function."""
    module, *word = job.split(":")
    function = getattr(importlib.import_module(module), name, None)
    return function and function(*arguments, *word)


def measure(job: str, side: str) -> None:
    """Run one side in this process, and print its time, peak memory and answer."""
    call(job, "prepare")
    start = time.perf_counter()
    answer = call(job, side)
    seconds = time.perf_counter() - start
    peak = max(
        resource.getrusage(who).ru_maxrss
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    print(json.dumps([seconds, megabytes, answer], default=lambda array: array.tolist()))


def in_fresh_process(*arguments: str, given: Any = None) -> Any:
    """What this script prints when run anew. A child's peak memory counts its parent's imports."""
    command, text = [sys.executable, __file__, *arguments], json.dumps(given).encode()
    return json.loads(subprocess.check_output(command, input=text, env=os.environ | ONE_THREAD))


def agree(job: str, baseline: Any, ours: Any) -> bool:
    """Whether the answers agree: by the job's own rule, or else within 0.2%."""
    import numpy as np

    if (verdict := call(job, "agree", baseline, ours)) is not None:
        return bool(verdict)
    return np.shape(baseline) == np.shape(ours) and bool(np.allclose(baseline, ours, rtol=2e-3))


def print_row(name: str) -> bool:
    """Time one job, and return whether its answers agree."""
    job, baseline, ours = JOBS[name], [], []
    for _ in range(job.repeats):
        baseline.append(in_fresh_process("--measure", name, "baseline"))
        ours.append(in_fresh_process("--measure", name, "ours"))
    slow, fast = (median(run[0] for run in side) for side in (baseline, ours))
    slow_mb, fast_mb = (max(run[1] for run in side) for side in (baseline, ours))
    agreed = in_fresh_process("--agree", name, given=[baseline[0][2], ours[0][2]])
    target, memory = "none", f"{slow_mb:.0f}, {fast_mb:.0f}"
    if job.target:
        met = slow / fast <= job.target if job.at_most else slow / fast >= job.target
        target = f"{'≤' if job.at_most else '≥'} {job.target:g}{'' if met else ', missed'}"
    print(
        f"| {job.title} | {slow:.3g} | {fast:.3g} | {slow / fast:.3g} | {target} | {memory} "
        f"| {'yes' if agreed else 'NO'} |",
        flush=True,
    )
    return bool(agreed)


def main(names: list[str]) -> int:
    """Print a row for each job, or each of a module's. The exit code is 1 if any answers differ."""
    if unknown := set(names) - {*JOBS, *(job.split(":")[0] for job in JOBS)}:
        sys.exit(f"Unknown job {', '.join(unknown)}. Choose from {', '.join(JOBS)}.")
    print("| Job | Baseline, s | Ours, s | Ratio | Target | Peak MB, baseline and ours | Agree |")
    print("| --- | ---: | ---: | ---: | --- | --- | --- |")
    chosen = [job for job in JOBS if not names or {job, job.split(":")[0]} & set(names)]
    return 0 if all([print_row(job) for job in chosen]) else 1  # noqa: C419


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(*sys.argv[2:])
    elif sys.argv[1:2] == ["--agree"]:
        print(json.dumps(agree(sys.argv[2], *json.load(sys.stdin))))
    else:
        sys.exit(main(sys.argv[1:]))

"""Time commands against release 0.3.0: `python benchmarks/release.py [JOB ...] [options]`.

Each command is a whole process with its default options. The two sides take turns, times are
medians, and each row is printed as it finishes. Memory is the peak of the largest single process.
The exit code is 1 if a plan has lost more than 0.5% of its present value, a steady state earns
less, or a problem that had a solution has none.
"""

import argparse
import compileall
import json
import math
import os
import subprocess
import sys
import time
import zipfile
from io import BytesIO
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

RELEASE = "5aa9569"
ROOT = Path(__file__).resolve().parents[1]
FELL = ROOT / "benchmarks" / "fell_district.xlsx"
THIN = ROOT / "benchmarks" / "thin_districts"
"""Made-up districts on 59 kg/ha with heavy feeding. Only Feedmoor has several steady states."""
JSON = ("--format", "json")
STEADY = ("plan", "--steady-income", *JSON, "--data")
IMPOSSIBLE_PLANS = (
    "plan --district 11 --lichen-target 2000 --target-year 40 --min-revenue 150000",
)
JOBS = {
    "impossible": [(f"`{words}`", 6, (*words.split(), *JSON)) for words in IMPOSSIBLE_PLANS],
    "least-herd": [("`optimize --min-herd 10000`", 5, ("optimize", "--min-herd", 10000, *JSON))],
    "steady": [
        ("`plan --steady-income`, Feedmoor", 1.5, (*STEADY, THIN, "--district", "Feedmoor")),
        ("`plan --steady-income`, Thinwood", 1.5, (*STEADY, THIN, "--district", "Thinwood")),
        ("`plan --steady-income`, fell district", 1, (*STEADY, FELL)),
    ],
    "uncertainty": [("`uncertainty`", 1.5, ("uncertainty", *JSON))],
    "brief": [("`brief --district 11`", 1, ("brief", "--district", "11", "--out", "page.html"))],
    "report": [("`report`", 1, ("report", "--out", "page.html"))],
    "optimize": [("`optimize`", 1, ("optimize", *JSON))],
    "estimate": [("`estimate`", 1, ("estimate", *JSON))],
}
"""The title, the ratio aimed at and the command of each row. The job `plan` has one a district."""
PLAN_TARGET, MOST_MB, MOST_LOSS_PCT = 1, 300, 0.5


class Run(NamedTuple):
    """What a command took, and the JSON that it printed, if any."""

    seconds: float
    processor_seconds: float
    megabytes: float
    document: Any = None


def run(tree: Path, arguments: tuple[Any, ...]) -> Run:
    """Run a command from the source in `tree`, in an empty folder."""
    line = [sys.executable, "-m", "reindeer_opt", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(tree / "src")}
    with TemporaryDirectory() as folder:
        printed, messages = Path(folder, "stdout"), Path(folder, "stderr")
        with printed.open("w") as out, messages.open("w") as err:
            start = time.perf_counter()
            process = subprocess.Popen(line, cwd=folder, env=environment, stdout=out, stderr=err)
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            seconds = time.perf_counter() - start
        # An impossible problem has the exit code 1, and its JSON says so.
        if process.returncode and not (process.returncode == 1 and printed.stat().st_size):
            sys.exit(f"{' '.join(line)} failed in {tree}:\n{messages.read_text('utf-8')}")
        document = json.loads(printed.read_text("utf-8")) if "json" in arguments else None
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Run(seconds, usage.ru_utime + usage.ru_stime, megabytes, document)


def in_turns(release: Path, arguments: tuple[Any, ...], repeats: int) -> list[Run]:
    """The release's run and ours, each with its median times and its peak memory."""
    turns = [[run(tree, arguments) for tree in (release, ROOT)] for _ in range(repeats)]
    return [_median_run(side) for side in zip(*turns, strict=True)]


def _median_run(runs: tuple[Run, ...]) -> Run:
    seconds, processor_seconds, megabytes, documents = zip(*runs, strict=True)
    return Run(median(seconds), median(processor_seconds), max(megabytes), documents[0])


def compared(old: Any, new: Any) -> tuple[str, bool]:
    """How our answer differs from the release's, and whether that is allowed."""
    command = old and old["run"]["command"]
    if command == "plan":
        before, now = (document["summary"]["present_value_eur"] for document in (old, new))
        if before is None or now is None:
            return new["summary"]["status"], before is None
        change_pct = 100 * (now - before) / abs(before)
        return f"value {change_pct:+.3f}%", change_pct >= -MOST_LOSS_PCT
    if command == "optimize":
        revenues = [
            [-math.inf if row["status"] != "optimal" else row["net_revenue_eur"] for row in rows]
            for rows in (old["rows"], new["rows"])
        ]
        changed = [
            now > before
            for before, now in zip(*revenues, strict=True)
            if not math.isclose(before, now, rel_tol=1e-3)
        ]
        return f"{sum(changed)} earn more, {changed.count(False)} less", all(changed)
    return "", True


def print_row(title: str, target: float | None, old: Run, new: Run) -> bool:
    """Print one row, and return whether the answers agree."""
    ratio, (answer, agreed) = old.seconds / new.seconds, compared(old.document, new.document)
    cells = [
        title,
        *(f"{figure:.3g}" for figure in (old.seconds, new.seconds, ratio)),
        "" if target is None else f"≥ {target:g}{', missed' * (ratio < target)}",
        f"{old.processor_seconds:.3g}, {new.processor_seconds:.3g}",
        f"{old.megabytes:.0f}, {new.megabytes:.0f}" + ", too much" * (new.megabytes > MOST_MB),
        answer + ", WRONG" * (not agreed),
    ]
    print(f"| {' | '.join(cells)} |", flush=True)
    return agreed


def print_plans(release: Path, districts: list[str], repeats: int) -> bool:
    """Print a row for each district's default plan, and one for their sum."""
    pairs, agreed = [], True
    for name in districts:
        pairs.append(in_turns(release, ("plan", "--district", name, *JSON), repeats))
        agreed &= print_row(f"`plan --district {name}`", None, *pairs[-1])
    totals = (
        Run(sum(seconds), sum(processor), max(megabytes))
        for side in zip(*pairs, strict=True)
        for seconds, processor, megabytes, _ in [zip(*side, strict=True)]
    )
    print_row(f"`plan`, summed over {len(districts)} districts", PLAN_TARGET, *totals)
    return agreed


def main() -> int:
    """Print the table."""
    names, parser = ["plan", *JOBS], argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", help=f"any of {', '.join(names)}; by default all")
    parser.add_argument("--districts", nargs="+", default=list(map(str, range(1, 21))))
    parser.add_argument("--repeats", type=int, default=1)
    options = parser.parse_args()
    if set(options.jobs) - set(names) or options.repeats < 1:
        parser.error(f"choose jobs from {', '.join(names)}, and at least one repeat")
    with TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE], cwd=ROOT)
        zipfile.ZipFile(BytesIO(archive)).extractall(release := Path(folder))
        for tree in ROOT, release:
            # An installer would compile both.
            compileall.compile_dir(tree / "src", quiet=1)
        print("| Job | 0.3.0, s | Now, s | Ratio | Target | Processor s | Peak MB | Answer |")
        print("| --- | ---: | ---: | ---: | --- | --- | --- | --- |", flush=True)
        agreed = True
        for name in options.jobs or names:
            if name == "plan":
                agreed &= print_plans(release, options.districts, options.repeats)
            for title, target, arguments in JOBS.get(name, []):
                agreed &= print_row(title, target, *in_turns(release, arguments, options.repeats))
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main())

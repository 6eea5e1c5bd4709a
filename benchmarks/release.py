"""Time commands against release 0.2.0: `python benchmarks/release.py [JOB ...] [options]`.

Each command is a whole process with its default options. The two sides take turns, times are
medians, and each row is printed as it finishes. Memory is the peak of the largest single process.
The exit code is 1 if a plan has lost more than 0.5% of its present value, or a steady state moved.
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

RELEASE = "5e0ea4c"
ROOT = Path(__file__).resolve().parents[1]
FELL = ROOT / "benchmarks" / "fell_district.xlsx"
THIN = ROOT / "benchmarks" / "thin_districts"
"""Made-up districts on 59 kg/ha with heavy feeding. Only Feedmoor has rival steady states."""
JSON = ("--format", "json")
STEADY = ("plan", "--steady-income", *JSON, "--data")
JOBS = {
    "steady": [
        ("`plan --steady-income`, fell district", 4, (*STEADY, FELL)),
        ("`plan --steady-income`, Feedmoor", 4, (*STEADY, THIN, "--district", "Feedmoor")),
        ("`plan --steady-income`, Thinwood", 4, (*STEADY, THIN, "--district", "Thinwood")),
    ],
    "brief": [("`brief --district 11`", 4, ("brief", "--district", "11", "--out", "page.html"))],
    "report": [("`report`", 1.5, ("report", "--out", "page.html"))],
    "optimize": [("`optimize`", 1, ("optimize", *JSON))],
    "estimate": [("`estimate`", 1, ("estimate", *JSON))],
}
"""The title, the ratio aimed at and the command of each row. The job `plan` has one a district."""
PLAN_TARGET, MOST_SLOWEST_OVER_MEDIAN, MOST_MB, MOST_LOSS_PCT = 3, 3, 300, 0.5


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
            _, process.returncode, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        if process.returncode:
            sys.exit(f"{' '.join(line)} failed in {tree}:\n{messages.read_text('utf-8')}")
        document = json.loads(printed.read_text("utf-8")) if "json" in arguments else None
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Run(seconds, usage.ru_utime + usage.ru_stime, megabytes, document)


def in_turns(release: Path, arguments: tuple[Any, ...], repeats: int) -> list[Run]:
    """The release's run and ours, each with its median times and its peak memory."""
    turns = [[run(tree, arguments) for tree in (release, ROOT)] for _ in range(repeats)]
    return [
        Run(median(seconds), median(processor), max(megabytes), documents[0])
        for side in zip(*turns, strict=True)
        for seconds, processor, megabytes, documents in [zip(*side, strict=True)]
    ]


def compared(old: Any, new: Any) -> tuple[str, bool]:
    """How our answer differs from the release's, and whether that is allowed."""
    command = old and old["run"]["command"]
    if command == "plan":
        before, now = (each["summary"]["present_value_eur"] for each in (old, new))
        change_pct = 100 * (now - before) / abs(before)
        return f"value {change_pct:+.3f}%", change_pct >= -MOST_LOSS_PCT
    if command == "optimize":
        pairs = zip(old["rows"], new["rows"], strict=True)
        same = all(math.isclose(a["reindeer"], b["reindeer"], rel_tol=2e-3) for a, b in pairs)
        return "same herds" if same else "other herds", same
    return "", True


def print_row(title: str, target: float | None, old: Run, new: Run) -> bool:
    """Print one row, and return whether the answers agree."""
    ratio, (answer, agreed) = old.seconds / new.seconds, compared(old.document, new.document)
    cells = [
        title,
        *(f"{each:.3g}" for each in (old.seconds, new.seconds, ratio)),
        "" if target is None else f"≥ {target:g}{', missed' * (ratio < target)}",
        f"{old.processor_seconds:.3g}, {new.processor_seconds:.3g}",
        f"{old.megabytes:.0f}, {new.megabytes:.0f}" + ", too much" * (new.megabytes > MOST_MB),
        answer + ", WRONG" * (not agreed),
    ]
    print(f"| {' | '.join(cells)} |", flush=True)
    return agreed


def print_plans(release: Path, districts: list[str], repeats: int) -> bool:
    """Print a row for each district's default plan, one for their sum, and the slowest's ratio."""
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
    sides = ([each.seconds for each in side] for side in zip(*pairs, strict=True))
    old, new = (max(seconds) / median(seconds) for seconds in sides)
    target = f"≤ {MOST_SLOWEST_OVER_MEDIAN}{', missed' * (new > MOST_SLOWEST_OVER_MEDIAN)}"
    print(f"| The slowest over the median | {old:.3g} | {new:.3g} | | {target} | | | |", flush=True)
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
        print("| Job | 0.2.0, s | Now, s | Ratio | Target | Processor s | Peak MB | Answer |")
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

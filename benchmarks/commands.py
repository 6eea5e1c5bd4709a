"""Time every command as a whole process: `python benchmarks/commands.py [WORD ...]`.

With `--against COMMIT`, that commit's source takes turns with this one. Times are medians, and
memory is the peak of the largest single process. Words choose the rows whose command has them.
"""

import argparse
import compileall
import os
import subprocess
import sys
import time
import zipfile
from io import BytesIO
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
EACH_DISTRICT = "plan --district {}"
COMMANDS = (
    "check",
    "template districts.xlsx",
    "parameters",
    "estimate",
    "optimize --biology paper",
    "optimize",
    "sweep --district 11 --vary economy.meat_price=5:15:100",
    "sensitivity",
    "uncertainty",
    EACH_DISTRICT,
    "plan --district 1 --biology fed",
    "plan --district 11 --steady-income",
    "capacity",
    "simulate --district 11",
    "compare today finland",
    "brief --district 11",
    "validate",
    "reproduce",
    "report",
    *(f"related {model}" for model in ("seals", "konik", "roe-deer", "deer-aspen")),
)


class Run(NamedTuple):
    """What a command took."""

    seconds: float
    megabytes: float


def run(tree: Path, command: str) -> Run:
    """Run a command from the source in `tree`, in an empty folder."""
    line = [sys.executable, "-m", "reindeer_opt", *command.split()]
    environment = os.environ | {"PYTHONPATH": str(tree / "src")}
    with TemporaryDirectory() as folder, Path(folder, "printed").open("w+") as printed:
        start = time.perf_counter()
        process = subprocess.Popen(
            line, cwd=folder, env=environment, stdout=printed, stderr=printed
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        seconds = time.perf_counter() - start
        if process.returncode and tree == ROOT:
            printed.seek(0)
            sys.exit(f"{command} failed:\n{printed.read()}")
    return Run(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


def print_row(command: str, trees: list[Path], repeats: int) -> None:
    """One command in each of `trees`. The row for each district is the median of the 20."""
    lines = [command] * repeats
    if command == EACH_DISTRICT:
        lines, command = [command.format(name) for name in range(1, 21)], command.format("N")
    sides = list(zip(*([run(tree, line) for tree in trees] for line in lines), strict=True))
    ours, *theirs = (median(each.seconds for each in side) for side in sides)
    cells = [f"`{command}`", f"{ours:.2f}", f"{max(each.seconds for each in sides[0]):.2f}"]
    cells.append(f"{max(each.megabytes for each in sides[0]):.0f}")
    for seconds in theirs:
        cells += [f"{seconds:.2f}", f"{seconds / ours:.2f}"]
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--against", metavar="COMMIT")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        trees, headings = [ROOT], ["Command", "Seconds", "Slowest", "Peak MB"]
        if options.against:
            line = ["git", "archive", "--format=zip", options.against]
            zipfile.ZipFile(BytesIO(subprocess.check_output(line, cwd=ROOT))).extractall(folder)
            trees.append(Path(folder))
            headings += [f"{options.against}, s", "Times faster"]
        for tree in trees:
            # An installer would compile the source.
            compileall.compile_dir(tree / "src", quiet=1)
        print(f"| {' | '.join(headings)} |\n|{' --- |' * len(headings)}", flush=True)
        for command in COMMANDS:
            if not options.words or set(options.words) & set(command.split()):
                print_row(command, trees, options.repeats)


if __name__ == "__main__":
    main()

"""How often the package's search is beaten: `python benchmarks/search_quality.py`.

Each seeded problem is also given to the heavy search, which takes nearly a second. `--keep FILE`
stores its answers, so that a later run only repeats the package's search.
"""

import json
from argparse import ArgumentParser
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any

from heavy_search import HeavySearch
from random_problems import problem, problem_with_any_biology

from reindeer_opt.optimization.steady.search import SearchResult, find_steady_states

TOLERANCE = 1e-3


def verdicts(found: SearchResult, heavy: dict[str, Any]) -> dict[str, bool]:
    """What is true of one problem's two answers."""
    searched = [state["net_revenue_eur"] for state in heavy["states"]]
    if not found.states:
        return {"failed": bool(searched) or not found.infeasible, "infeasible": found.infeasible}
    ours = found.states[0].net_revenue_eur
    margin = TOLERANCE * abs(ours)
    return {
        "failed": bool(found.failed_starts),
        "beaten by the heavy search": any(eur > ours + margin for eur in searched),
        "beaten under a constraint": any(
            eur > ours + margin for eur in heavy["constrained"].values()
        ),
        "better than the heavy search": any(searched) and max(searched) < ours - margin,
        "no herd in the heavy search": not searched,
    }


def main() -> int:
    """Print the counts. The exit code is 1 if any problem failed or was beaten."""
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--any-biology", action="store_true", help="draw every assumed parameter")
    parser.add_argument("--keep", type=Path, help="a file for one kind of problem")
    options = parser.parse_args()
    lines = options.keep.read_text().splitlines() if options.keep and options.keep.exists() else []
    kept = {answer["seed"]: answer for answer in map(json.loads, lines)}
    heavy_search, counts, faults = cache(HeavySearch), Counter[str](), 0
    for seed in range(options.first, options.first + options.count):
        district, p = (problem_with_any_biology if options.any_biology else problem)(seed)
        if (heavy := kept.get(seed)) is None:
            heavy = {"seed": seed, **heavy_search().search(district, p, seed)}
            if options.keep:
                with options.keep.open("a") as file:
                    print(json.dumps(heavy), file=file)
        for name, holds in verdicts(find_steady_states(district, p), heavy).items():
            counts[name] += holds
            if holds and name.startswith(("failed", "beaten")):
                faults += 1
                print(f"Seed {seed}: {name}.", flush=True)
    print(
        f"Of {options.count:,} problems:", *(f"{n} {name}" for name, n in counts.items()), sep="\n"
    )
    return int(faults > 0)


if __name__ == "__main__":
    raise SystemExit(main())

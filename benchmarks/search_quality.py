"""How often the package's search is beaten: `python benchmarks/search_quality.py`.

Each seeded problem is also given to the heavy search, which takes nearly a second. `--keep FILE`
stores its answers, so that a later run only repeats the package's search.

`--limits` adds random limits to each problem. The search is then also compared with itself under
tighter limits, which must never raise the optimum. `--no-heavy` makes only that comparison.
"""

import json
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from heavy_search import HeavySearch
from random_problems import KINDS, with_limits

from reindeer_opt import District
from reindeer_opt.model.structure import structure
from reindeer_opt.model.values import Values
from reindeer_opt.steady.search import SearchResult, find_steady_states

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


def tightenings(p: Values, found: SearchResult, seed: int) -> Iterator[tuple[str, float]]:
    """Some limits, each with a value that allows less than `p` does."""
    random = np.random.default_rng([seed, 3])
    floor, least, most = p["lichen.floor_kg_ha"], p["limits.min_herd"], p["limits.max_herd"]
    if p["limits.fixed_lichen_kg_ha"] is None:
        yield "lichen.floor_kg_ha", floor * random.uniform(1.1, 3)
        yield "limits.fixed_lichen_kg_ha", floor * 12 ** random.random()
    if p["limits.fixed_feed_kg"] is None:
        yield "limits.fixed_feed_kg", max(random.uniform(-100, 200), 0)
    if found.states and (herd := found.states[0].reindeer):
        yield "limits.min_herd", min(herd * random.uniform(1, 1.2), most or np.inf)
        yield "limits.max_herd", max(herd * random.uniform(0.8, 1), least or 0)


def beaten_by_a_tighter_limit(
    district: District, p: Values, found: SearchResult, seed: int
) -> Iterator[str]:
    """The tighter limits under which the search finds what it should have found without them.

    With interest, the optimum is not the steady state of highest revenue, and a limit that binds
    may well raise that revenue. Then only a state at which the new limit is slack counts.
    """
    best_eur = found.states[0].net_revenue_eur if found.states else -np.inf
    for name, value in tightenings(p, found, seed):
        if found.states and p["economy.interest"] and "fixed" in name:
            continue
        for state in find_steady_states(district, p | {name: value}).states:
            limited = state.lichen_kg_ha if name == "lichen.floor_kg_ha" else state.reindeer
            is_slack = abs(limited / value - 1) > TOLERANCE if value else False
            counts = is_slack or not (found.states and p["economy.interest"])
            if counts and state.net_revenue_eur - TOLERANCE * abs(state.net_revenue_eur) > best_eur:
                yield f"{name} = {value:.6g}"
                break


def main() -> int:
    """Print the counts. The exit code is 1 if any problem failed or was beaten."""
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--kind", choices=KINDS, default="usual", help="see random_problems.py")
    parser.add_argument("--limits", action="store_true", help="add random limits")
    parser.add_argument("--no-heavy", action="store_true", help="leave out the heavy search")
    parser.add_argument("--keep", type=Path, help="a file for one kind of problem")
    options = parser.parse_args()
    lines = options.keep.read_text().splitlines() if options.keep and options.keep.exists() else []
    kept = {answer["seed"]: answer for answer in map(json.loads, lines)}
    heavy_searches, counts, faults = {}, Counter[str](), 0
    for seed in range(options.first, options.first + options.count):
        district, p = KINDS[options.kind](seed)
        if options.limits:
            p = with_limits(district, p, seed)
        heavy = kept.get(seed, {"states": [], "constrained": {}})
        if not (options.no_heavy or seed in kept):
            if structure(p) not in heavy_searches:
                heavy_searches[structure(p)] = HeavySearch(p)
            heavy = {"seed": seed, **heavy_searches[structure(p)].search(district, p, seed)}
            if options.keep:
                with options.keep.open("a") as file:
                    print(json.dumps(heavy), file=file)
        found = find_steady_states(district, p)
        outcome = verdicts(found, heavy)
        if options.no_heavy:
            outcome = {name: outcome.get(name, False) for name in ("failed", "infeasible")}
        if options.limits:
            tighter = list(beaten_by_a_tighter_limit(district, p, found, seed))
            outcome["beaten under a tighter limit"] = bool(tighter)
            for limit in tighter:
                print(f"Seed {seed} gains from {limit}.")
        for name, holds in outcome.items():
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

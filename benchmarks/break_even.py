"""The search where a herd begins to pay: `python benchmarks/break_even.py`.

In each seeded problem, bisection finds the meat price at which the optimal herd stops being zero.
The search must give a steady state at every price tried, and on a fine grid around the last.
"""

from argparse import ArgumentParser
from collections.abc import Iterator
from typing import NamedTuple

from random_problems import problem

from reindeer_opt.steady.search import SearchResult, find_steady_states

BRACKET_EUR_KG = 0.0, 32.0
BISECTIONS = 25
"""They find the price to a millionth of a euro."""
OFFSETS_EUR_KG = (1e-5, 1e-4, 1e-3, 3e-3, 6e-3, 1e-2, 3e-2)


class Outcome(NamedTuple):
    """One problem's break-even price, if it has one, and what went wrong around it."""

    price_eur_kg: float | None
    solves: int
    faults: list[str]


def break_even(seed: int) -> Outcome:
    """Bisect one problem, and solve on the grid both afresh and from the price before."""
    district, p = problem(seed)
    # On fixed lichen there must be a herd, whether it pays or not.
    p |= {"limits.fixed_lichen_kg_ha": None}
    tried: list[tuple[float, SearchResult]] = []

    def solved(price: float, nearby: SearchResult | None = None) -> SearchResult:
        tried.append(
            (price, find_steady_states(district, p | {"economy.meat_price": price}, nearby))
        )
        return tried[-1][1]

    low, high = BRACKET_EUR_KG
    if _has_herd(solved(low)) or not _has_herd(solved(high)):
        return Outcome(None, len(tried), list(_faults(tried)))
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        low, high = (low, middle) if _has_herd(solved(middle)) else (middle, high)
    before = None
    for price in sorted(high + side * offset for side in (-1, 1) for offset in OFFSETS_EUR_KG):
        solved(price)
        before = solved(price, before)
    return Outcome(high, len(tried), list(_faults(tried, high)))


def _has_herd(found: SearchResult) -> bool:
    return any(state.reindeer for state in found.states)


def _faults(tried: list[tuple[float, SearchResult]], edge: float | None = None) -> Iterator[str]:
    for price, found in tried:
        if found.failure or found.failed_starts:
            yield f"at {price!r} €/kg, {found.failure or found.failed_starts[0]}"
        elif edge and abs(price - edge) > 5e-4 and _has_herd(found) != (price > edge):
            yield f"at {price!r} €/kg, the herd contradicts a break-even price of {edge!r}"


def main() -> int:
    """Print each fault and the counts. The exit code is 1 if there was any fault."""
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=200)
    options = parser.parse_args()
    outcomes = []
    for seed in range(options.first, options.first + options.count):
        outcomes.append(outcome := break_even(seed))
        for fault in outcome.faults:
            print(f"Seed {seed}: {fault}.", flush=True)
    priced = sum(each.price_eur_kg is not None for each in outcomes)
    solves, faults = (
        sum(each.solves for each in outcomes),
        sum(len(each.faults) for each in outcomes),
    )
    print(f"{priced} of {len(outcomes)} problems have a break-even price.")
    print(f"{faults} of {solves:,} searches failed or contradicted it.")
    return int(faults > 0)


if __name__ == "__main__":
    raise SystemExit(main())

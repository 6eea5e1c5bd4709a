"""Time plans without each of the planner's shortcuts: `python benchmarks/plan_shortcuts.py`.

A shortcut that these plans do not miss should be deleted. Times are processor seconds, summed over
the plans, each of which is solved in every way before the next.
"""

import time
from contextlib import nullcontext
from pathlib import Path
from unittest.mock import patch

from reindeer_opt.runs.lean_process import make_lean

THIN = Path(__file__).with_name("thin_districts")
PLANS = [
    {"district": 11},
    {"district": 18},
    {"district": 11, "parameters": {"economy.feed_price": 0.38}},
    {"district": 10, "steady_income": True},
    {"district": 12, "steady_income": True},
    {"district": "Feedmoor", "data": THIN, "steady_income": True},
]


def main() -> None:
    """Print the table."""
    make_lean()
    from reindeer_opt import plan
    from reindeer_opt.plans import model, planner, program

    transition = planner.Planner._transition
    ways = {
        "None": nullcontext(),
        "Leaving out the oldest classes": patch.object(
            program, "_likely_classes", lambda states: program._ALL_CLASSES
        ),
        "Screening the starts": patch.object(planner.Planner, "_is_far_behind", lambda *_: False),
        "Scaling by the discount factor": patch.object(model, "_scale", lambda *_: None),
        "Starting from the main plan": patch.object(
            planner.Planner, "_transition", lambda *given: transition(*given[:-1], None)
        ),
    }
    seconds = dict.fromkeys(ways, 0.0)
    values_eur: dict[str, list[float]] = {name: [] for name in ways}
    # The first plan also pays for the imports and for translating the steady state.
    plan(years=1, price_limits=False)
    for arguments in PLANS:
        for name, without in ways.items():
            start = time.process_time()
            with without:
                values_eur[name].append(plan(**arguments).summary["present_value_eur"])
            seconds[name] += time.process_time() - start
    print("| Shortcut left out | Seconds | Times as long | Greatest gain in present value |")
    print("| --- | ---: | ---: | ---: |")
    for name in ways:
        pairs = zip(values_eur[name], values_eur["None"], strict=True)
        gain = max((value - usual) / abs(usual) for value, usual in pairs)
        print(
            f"| {name} | {seconds[name]:.0f} | {seconds[name] / seconds['None']:.2f} | {gain:.2%} |"
        )


if __name__ == "__main__":
    main()

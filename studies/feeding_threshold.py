"""Figure 5: the feed price below which the reference district feeds intensively.

Natural pasture and intensive feeding are both steady states over a range of prices. The rule here
is that of `optimize`: the one with the higher yearly net revenue counts.
"""

from collections.abc import Callable, Iterator
from functools import partial

import pandas as pd

from reindeer_opt import optimize, read_districts

CONSTANT_WINTER_WASTAGE = {"constant, winter 0.3": 0.3, "constant, winter 0.5": 0.5, "linear": None}
INTERESTS = (0.0, 0.01, 0.02, 0.03, 0.04, 0.05)
STEP_EUR_KG = 0.004
"""A price is a whole number of these steps, so a threshold is found to within half of one."""
FIRST_GUESS_EUR_KG = 0.2
DATA = read_districts()
"""Read once, since reading takes as long as a solve."""
RULE = "Of two coexisting regimes, the one with the higher yearly revenue counts."


def feeds(interest: float, winter_wastage: float | None, steps: int) -> bool:
    """Whether intensive feeding leads when feed costs so many `steps`."""
    price = steps * STEP_EUR_KG
    parameters = {"economy.feed_price": price}
    if winter_wastage is not None:
        parameters |= {f"wastage.winter_at_{lichen}": winter_wastage for lichen in (0, 1000)}
    wastage = "linear" if winter_wastage is None else "constant"
    result = optimize(
        "reference",
        interest=interest,
        biology="paper",
        wastage=wastage,
        parameters=parameters,
        data=DATA,
    )
    if not result.ok:
        raise RuntimeError(f"{price:g} €/kg at {interest:.0%}: {result.failures[0]}")
    return bool(result.rows["regime"][0] == "intensive feeding")


def last_true(holds: Callable[[int], bool], guess: int) -> int:
    """The last number for which `holds`: ever longer strides from `guess`, and then halving."""
    is_below = holds(guess)
    near, stride = guess, 1 if is_below else -1
    while holds(far := max(near + stride, 0)) == is_below:
        if far == 0:
            raise RuntimeError("intensive feeding does not lead even with free feed")
        near, stride = far, 2 * stride
    low, high = sorted((near, far))
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


def threshold_rows() -> Iterator[dict[str, object]]:
    """Each threshold, sought from where the ones before it suggest."""
    earlier_curve: list[int] = []
    for name, winter in CONSTANT_WINTER_WASTAGE.items():
        curve: list[int] = []
        for place, interest in enumerate(INTERESTS):
            if earlier_curve and winter is not None:
                guess = earlier_curve[place]
            elif place >= 2:
                guess = 2 * curve[-1] - curve[-2]
            else:
                guess = curve[-1] if curve else round(FIRST_GUESS_EUR_KG / STEP_EUR_KG)
            curve.append(last_true(partial(feeds, interest, winter), guess))
            price = (curve[-1] + 0.5) * STEP_EUR_KG
            yield {"wastage": name, "interest": interest, "feed_price_eur_kg": price}
        earlier_curve = curve


def study() -> dict[str, pd.DataFrame]:
    """Find the threshold for each wastage and interest."""
    thresholds = pd.DataFrame(threshold_rows())
    curves = thresholds.pivot_table("feed_price_eur_kg", "interest", "wastage")
    less, more, linear = (curves[name] for name in CONSTANT_WINTER_WASTAGE)
    rises = (curves.iloc[-1] > curves.iloc[0]).all()
    spans = f"{linear.min():.2f}–{linear.max():.2f} against {more.min():.2f}–{more.max():.2f} €/kg."
    claims = [
        ("feed price at winter wastage 0.3 over that at 0.5", 1, (less / more).mean(), ""),
        ("linear wastage feeds at dearer feed (1 = yes)", 1, int((linear > more).all()), spans),
        ("higher interest favours feeding (1 = yes)", 1, int(rises), RULE),
    ]
    table = pd.DataFrame(claims, columns=["claim", "published", "ours", "note"])
    table.insert(3, "calibrated", False)
    return {"claims": table.assign(claim="Figure 5: " + table["claim"]), "figure_5": thresholds}


if __name__ == "__main__":
    print(study()["claims"].round(3).to_string(index=False))

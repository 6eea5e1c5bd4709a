"""How often `sensitivity` misses a sample's best steady state: `python benchmarks/following.py`.

It follows the states of the unvaried district. Here each sample also gets the whole search.
"""

from argparse import ArgumentParser

from reindeer_opt.calibration.biologies import BIOLOGIES
from reindeer_opt.calibration.district import calibrate
from reindeer_opt.runs.arguments import build_study
from reindeer_opt.steady.search import continuation, perturbations
from reindeer_opt.steady.sensitivity.design import designs_for

TOLERANCE = 1e-3


def shortfalls(biology: str, feed_price: float, samples: int, seed: int) -> list[float]:
    """For each sample in each shipped district, the share of revenue that following misses."""
    study = build_study(biology=biology, parameters={"economy.feed_price": feed_price})
    centres, found = study.calibrated(None), []
    for centre, design in zip(centres, designs_for(centres, samples, seed, {}), strict=True):
        read = centre.timeline.as_read
        timelines = [study.timeline(read, values) for values in design.changes[-samples:]]
        problems = [(each.district, each.p) for each in calibrate(timelines, biology)]
        followed = perturbations((centre.district, centre.p), problems)
        for quick, whole in zip(followed, continuation(problems), strict=True):
            best = whole.states[0].objective
            found.append((best - quick.states[0].objective) / abs(best))
    return found


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=16)
    parser.add_argument("--seed", type=int, default=2000)
    options = parser.parse_args()
    for feed_price in 0.5, 0.2:
        for biology in BIOLOGIES:
            shares = shortfalls(biology, feed_price, options.samples, options.seed)
            missed = sum(share > TOLERANCE for share in shares)
            print(
                f"{biology}, feed at {feed_price} €/kg: {missed} of {len(shares)} missed, "
                f"by at most {max(shares):.1%}."
            )

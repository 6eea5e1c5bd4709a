from math import inf

import pytest

from reindeer_opt.advice.advising import steps_towards


@pytest.mark.parametrize(
    ("aims", "pace", "permitted", "herds"),
    [
        ([80] * 5, 0.1, inf, [100, 90, 81, 80, 80]),
        ([125] * 5, 0.1, inf, [100, 110, 121, 125, 125]),
        ([50] * 3, inf, inf, [100, 50, 50]),
        ([50] * 3, 0, inf, [100, 100, 100]),
        # The cut begins in time for a later aim, and no growth comes before it.
        ([120, 120, 120, 120, 81], 0.1, inf, [100, 100, 100, 90, 81]),
        ([60] * 4, 0.1, 70, [100, 70, 63, 60]),
    ],
)
def test_the_herd_steps_towards_its_aims(aims, pace, permitted, herds):
    assert list(steps_towards(100, aims, pace, permitted)) == pytest.approx(herds)

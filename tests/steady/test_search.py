import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from reindeer_opt import Dataset, optimize, read_districts, sweep
from reindeer_opt.inputs.parameters.reindeer import PUBLISHED_CONSTANT_WASTAGE, default_parameters
from reindeer_opt.model.values import Values
from reindeer_opt.steady.sampling import joint_samples, uncertain_parameters
from reindeer_opt.steady.search import find_best, find_steady_states, largest_herd

FIXED_LICHEN, SUBSIDY = "limits.fixed_lichen_kg_ha", "economy.subsidy"
MIN_HERD = "limits.min_herd"


def district(name):
    return read_districts().select(name)[0]


# The optima that a local solver reaches when the slaughter of calves is forbidden.
@pytest.mark.parametrize(
    ("name", "parameter", "values", "expected"),
    [(12, FIXED_LICHEN, [700, 400], [8131, 92655]), (1, SUBSIDY, [0, 28.5], [3838, 286068])],
)
def test_yearlings_are_taken_where_they_pay_best(name, parameter, values, expected):
    alone = optimize(name, interest=0, parameters={parameter: values[-1]})
    swept = sweep(name, interest=0, vary={parameter: values})
    for row in alone.rows.iloc[-1], swept.rows.iloc[-1]:
        assert list(row[["reindeer", "net_revenue_eur"]]) == pytest.approx(expected, rel=2e-4)


def test_a_second_peak_far_above_the_first_is_found():
    values = {"lichen.intake_scale_kg_ha": 850, "lichen.growth_offset": 0.685}
    values |= {"energy.cratering_scale_kg_ha": 370, "energy.bare_pasture_intake": 0.59}
    values |= {"district.pasture_rotation": False}
    given = {"interest": 0, "wastage": "constant", "parameters": values}
    held = sweep("reference", vary={FIXED_LICHEN: [700, 1000, 2400]}, **given).rows
    low, dip, high = held["net_revenue_eur"]
    assert dip < low < 0.99 * high
    assert optimize("reference", **given).rows["net_revenue_eur"][0] >= high


@pytest.mark.parametrize("interest", [0, 0.02])
def test_a_lower_floor_loses_no_steady_state_under_a_least_herd(interest):
    low, high = (
        optimize(11, interest=interest, parameters={MIN_HERD: 10000, "lichen.floor_kg_ha": floor})
        .rows.iloc[0][["reindeer", "lichen_kg_ha", "net_revenue_eur"]]
        .tolist()
        for floor in (50, 70)
    )
    assert low == pytest.approx(high)
    assert low == pytest.approx([10000, 108, -74793], rel=0.01)


@pytest.mark.parametrize(
    ("name", "limits"),
    [(2, {}), (9, {"limits.fixed_feed_kg": 0}), (18, {FIXED_LICHEN: 600})],
)
def test_a_least_herd_is_infeasible_only_above_the_largest_herd(name, limits):
    p = Values(default_parameters()) | limits
    most = largest_herd(district(name), p)
    below, above = (
        find_steady_states(district(name), p | {MIN_HERD: share * most}) for share in (0.995, 1.005)
    )
    assert below.states[0].reindeer == pytest.approx(0.995 * most)
    assert above.infeasible and f"the largest herd that can last is {most:,.0f}" in above.failure
    # A subsidy that dwarfs every cost makes the ordinary search maximize the herd too.
    subsidised = find_steady_states(district(name), p | {SUBSIDY: 5000, "economy.interest": 0})
    assert 0.99 * most < subsidised.states[0].reindeer < 1.0001 * most


def test_a_least_herd_that_needs_thick_lichen_is_not_called_infeasible():
    # Where thin lichen is eaten as readily as thick, it carries fewer animals.
    p = Values(default_parameters()) | PUBLISHED_CONSTANT_WASTAGE
    p |= {"lichen.intake_scale_kg_ha": 250, "economy.interest": 0}
    p |= {MIN_HERD: 0.999 * largest_herd(district(11), p)}
    (patient,) = find_steady_states(district(11), p).regimes
    assert patient.reindeer == pytest.approx(p[MIN_HERD]) and patient.lichen_kg_ha > 1000
    impatient = find_steady_states(district(11), p | {"economy.interest": 0.02})
    assert impatient.status == "failed" and "Raise lichen.floor_kg_ha" in impatient.failure
    floored = p | {"economy.interest": 0.02, "lichen.floor_kg_ha": patient.lichen_kg_ha}
    assert find_steady_states(district(11), floored).states[0].at_floor


def test_a_greatest_herd_is_infeasible_only_if_it_cannot_keep_the_lichen_down():
    p = Values(default_parameters()) | {FIXED_LICHEN: 500}
    few, enough = (
        find_steady_states(district(1), p | {"limits.max_herd": n}) for n in (3150, 3250)
    )
    assert few.infeasible and "to keep the lichen so low" in few.failure
    assert enough.states[0].reindeer == pytest.approx(3250)


def test_each_slaughter_is_a_state_but_only_each_pasture_a_regime():
    p = Values(default_parameters()) | {"economy.interest": 0, SUBSIDY: 28.5}
    found = find_steady_states(district(1), p)
    assert {(), ("female", "male")} <= {state.calves_taken for state in found.states}
    assert [state.at_floor for state in found.regimes] == [False, True]


@pytest.mark.parametrize(
    ("site", "numbers"),
    [
        ((1.1, 60, 0), (5.2, 0.735, 0, 0.0546, 0.084, 0.144, 0.93)),
        ((0.5, 20, 17), (5.2, 0.621, 30.1, 0.0412, 0.148, 0.402, 0.83)),
    ],
)
def test_the_rounds_settle_where_no_herd_pays(site, numbers):
    columns = "relative_growth", "heavy_metal_growth_loss_pct", "infrastructure_pct"
    names = (
        *("economy.meat_price", "economy.feed_price", SUBSIDY, "economy.interest"),
        *("herd.default_mortality", "herd.calf_summer_mortality", "energy.bare_pasture_intake"),
    )
    found = find_steady_states(
        replace(
            district("reference"), pasture_rotation=False, **dict(zip(columns, site, strict=True))
        ),
        Values(default_parameters()) | dict(zip(names, numbers, strict=True)),
    )
    assert (found.states[0].regime, found.failed_starts) == ("no herd", ())


def test_there_is_a_steady_state_at_every_price_where_a_herd_begins_to_pay():
    site = {"lichen_pasture_ha": 38600, "relative_growth": 0.93, "infrastructure_pct": 16}
    harjula = replace(district("reference"), name="Harjula", pasture_rotation=False, **site)
    values = {"economy.feed_price": 0.735, "energy.bare_pasture_intake": 0.93}
    values |= {"herd.default_mortality": 0.084, "herd.calf_summer_mortality": 0.144}
    prices = {"economy.meat_price": [5.33, *np.linspace(5.3385, 5.341, 11), 5.35]}
    result = sweep(data=Dataset((harjula,)), vary=prices, interest=0.0546, parameters=values)
    herds = result.rows["reindeer"]
    assert result.ok and herds.is_monotonic_increasing
    assert (herds.iloc[0], herds.iloc[-1]) == (0, pytest.approx(2738, abs=1))


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("search_quality.py --first 300000 --count 20", "0 beaten by the heavy search"),
        (
            "search_quality.py --first 300100 --count 8 --any-biology",
            "0 beaten by the heavy search",
        ),
        (
            "search_quality.py --first 34 --count 5 --limits --no-heavy",
            "0 beaten under a tighter limit",
        ),
        ("break_even.py --first 300200 --count 2", "0 of 110 searches failed"),
        # In these the objective is so level that Newton's steps cycle, or Ipopt's rounds drift.
        ("break_even.py --first 1014 --count 1", "0 of 55 searches failed"),
        ("break_even.py --first 2157 --count 1", "0 of 55 searches failed"),
        ("break_even.py --first 1035 --count 1", "0 of 55 searches failed"),
    ],
)
def test_a_seeded_sample_of_the_benchmarks_finds_no_fault(line, expected):
    done = subprocess.run(
        [sys.executable, *line.split()],
        cwd=Path(__file__).parents[2] / "benchmarks",
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert expected in done.stdout


def test_following_the_best_state_gives_what_a_full_search_does():
    uncertain, p = uncertain_parameters(default_parameters()), Values(default_parameters())
    centre = find_steady_states(district(16), p)
    leaders = set()
    for sample in joint_samples(uncertain, 24, 1):
        drawn = p | {u.entry.name: u.value_at(x) for u, x in zip(uncertain, sample, strict=True)}
        followed = find_best(district(16), drawn, centre).states[0]
        searched = find_steady_states(district(16), drawn).states[0]
        assert followed.net_revenue_eur == pytest.approx(searched.net_revenue_eur, rel=1e-3)
        leaders.add((searched.at_floor, searched.calves_taken))
    assert len(leaders) > 3

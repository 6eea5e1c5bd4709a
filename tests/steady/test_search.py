import importlib
import sys
from functools import partial
from pathlib import Path

import pytest

import reindeer_opt
from reindeer_opt import read_districts
from reindeer_opt.inputs.parameters.reindeer import PUBLISHED_CONSTANT_WASTAGE, default_parameters
from reindeer_opt.model.values import Values
from reindeer_opt.steady.search import find_best, find_steady_states, largest_herd
from reindeer_opt.steady.sensitivity.design import Design, uncertain_parameters

FIXED_LICHEN, SUBSIDY = "limits.fixed_lichen_kg_ha", "economy.subsidy"
MIN_HERD = "limits.min_herd"
optimize = partial(reindeer_opt.optimize, biology="paper")
sweep = partial(reindeer_opt.sweep, biology="paper")


def district(name):
    return read_districts().select(name)[0]


# The optima of the heavy search in the benchmarks.
@pytest.mark.parametrize(
    ("name", "parameter", "values", "expected"),
    [(12, FIXED_LICHEN, [700, 400], [8105, 134541]), (1, SUBSIDY, [0, 28.5], [3903, 292800])],
)
def test_yearlings_are_taken_where_they_pay_best(name, parameter, values, expected):
    alone = optimize(name, interest=0, parameters={parameter: values[-1]})
    swept = sweep(name, interest=0, vary={parameter: values})
    for row in alone.rows.iloc[-1], swept.rows.iloc[-1]:
        assert list(row[["reindeer", "net_revenue_eur"]]) == pytest.approx(expected, rel=2e-4)


def test_a_second_peak_far_above_the_first_is_found():
    values = {"lichen.intake_scale_kg_ha": 850, "lichen.growth_offset": 0.685}
    values |= {"district.pasture_rotation": False}

    def intake(easy_food_share, lichen_kg_ha, exp):
        cratered = 1 - 0.41 * exp(-((lichen_kg_ha / 370) ** 2))
        return easy_food_share + exp(-0.25 * easy_food_share) * cratered

    given = {"interest": 0, "wastage": "constant", "parameters": values}
    given["processes"] = {"winter_intake": intake}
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
    assert low == pytest.approx([10000, 114, -151699], rel=0.01)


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
    assert found.regimes == found.states[:1]


def test_a_regime_that_is_born_between_two_points_is_seen_at_once():
    prices, given = [0.114, 0.116, 0.118], {"wastage": "constant", "interest": 0.01}
    regimes = sweep("reference", vary={"economy.feed_price": prices}, **given).tables["regimes"]
    natural = regimes[regimes["regime"] == "natural pasture"]
    # An unfed herd takes no notice of the price of feed.
    unfed = optimize("reference", **given).rows["net_revenue_eur"][0]
    assert list(natural["net_revenue_eur"]) == pytest.approx([unfed] * 3)


def test_an_optimum_is_found_where_the_anchored_program_curves_the_wrong_way():
    values = {"energy.bare_pasture_intake": 0.39922, "herd.calf_summer_mortality": 0}
    values |= {"lichen.grazing_factor": 0.9138, "lichen.growth_factor": 1.12703}
    values |= {"herd.standard_weight_kg": 66.489, "herd.fertility_factor": 1.00233}
    prices = {"economy.feed_price": [0.269, 0.2703, 0.272]}
    result = sweep(20, vary=prices, parameters=values | {"lichen.floor_kg_ha": 242})
    assert result.ok and result.rows["message"].isna().all()
    assert result.rows["lichen_kg_ha"].is_monotonic_increasing


@pytest.fixture
def benchmark(monkeypatch, capsys):
    """Run a benchmark's command line in this process, and give what it printed."""
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")

    def run(line):
        monkeypatch.setattr(sys, "argv", line.split())
        assert importlib.import_module(sys.argv[0]).main() == 0, capsys.readouterr().out
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize(("kind", "seed"), [("calibrated", 0), ("processes", 0), ("species", 169)])
def test_the_heavy_search_finds_nothing_better(benchmark, kind, seed):
    printed = benchmark(f"search_quality --kind {kind} --first {seed} --count 1")
    assert "0 beaten by the heavy" in printed and "0 no herd" in printed


def test_a_tighter_limit_gains_nothing(benchmark):
    assert "0 beaten under" in benchmark("search_quality --first 34 --count 2 --limits --no-heavy")


def test_there_is_a_steady_state_at_every_price_where_a_herd_begins_to_pay(benchmark):
    assert "0 of 55 searches failed" in benchmark("break_even --first 1014 --count 1")


@pytest.mark.parametrize(
    ("name", "values"),
    [
        (16, {"economy.feed_price": 0.2}),
        (11, {"energy.bare_pasture_intake": 0.7, "lichen.floor_kg_ha": 200}),
    ],
)
def test_following_the_best_state_gives_what_a_full_search_does(name, values):
    p = default_parameters().with_values(values)
    samples = Design(uncertain_parameters(p, {}), 16, 1).changes[-16:]
    centre, floor_leads = find_steady_states(district(name), Values(p)), set()
    for sample in samples:
        followed = find_best(district(name), Values(p) | sample, centre).states[0]
        searched = find_steady_states(district(name), Values(p) | sample).states[0]
        assert followed.net_revenue_eur == pytest.approx(searched.net_revenue_eur, rel=1e-3)
        floor_leads.add(searched.at_floor)
    assert floor_leads == {True, False}


MOOSE = {
    "herd.female_weight_kg": [160, 280, 340, 380, 400, 400, 390, 380],
    "herd.male_weight_kg": [170, 310, 390, 450, 490, 510],
    "herd.calves_per_mated_female": [0, 0.3, 1.1, 1.5, 1.7, 1.7, 1.5, 1.1],
    "herd.females_per_male": [0, 1, 2, 4, 6, 6],
    "herd.standard_weight_kg": 330,
    "herd.female_calf_weight_ratio": 0.42,
    "herd.male_calf_weight_ratio": 0.45,
    "limits.fixed_feed_kg": 0,
}


def test_a_sparse_moose_with_twins_has_the_optimum_of_a_dense_one_in_proportion():
    growths = [0.3, 0.1, 0.01]
    rows = sweep(
        "reference", vary={"lichen.growth_factor": growths}, parameters=MOOSE, interest=0
    ).rows
    moose_ha = rows["reindeer"] / 1000
    assert moose_ha[2] < 0.005 < moose_ha[1] * 1.5
    # Only the order of grazing and growth within a year keeps this from being exact.
    assert list(moose_ha / growths) == pytest.approx([moose_ha[2] / 0.01] * 3, rel=0.03)
    assert list(rows["lichen_kg_ha"]) == pytest.approx([rows["lichen_kg_ha"][2]] * 3, rel=0.05)
    classes = optimize("reference", parameters=MOOSE).tables["classes"]
    assert classes.groupby("sex")["age"].max().to_dict() == {"female": 7, "male": 5}

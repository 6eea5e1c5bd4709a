import csv
import io
import json
from dataclasses import replace
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reindeer_opt
from reindeer_opt import Dataset, read_districts
from reindeer_opt.errors import SolveFailure
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.model.values import Values
from reindeer_opt.solver.ipopt import Settings, solve
from reindeer_opt.solver.program import Program
from reindeer_opt.steady import year_block
from reindeer_opt.steady.search import best_steady_state
from reindeer_opt.steady.state import checked_steady_state

MAIN = ["lichen_kg_ha", "reindeer", "net_revenue_eur"]
LOW_WINTER_WASTAGE = {"wastage.winter_at_0": 0.3, "wastage.winter_at_1000": 0.3}

optimize = partial(reindeer_opt.optimize, biology="paper")


def best(district="reference", **options):
    return optimize(district, **options).rows.iloc[0]


def subjects(result):
    return {note.subject for note in result.notes}


@pytest.fixture(scope="module")
def everywhere():
    return optimize()


# The figures of a separate implementation of the same equations.
@pytest.mark.parametrize(
    ("district", "wastage", "interest", "parameters", "expected"),
    [
        ("reference", "constant", 0, None, [1280, 245.1, 23618]),
        ("reference", "linear", 0, None, [750, 244.7, 21954]),
        ("reference", "constant", 0, LOW_WINTER_WASTAGE, [1279, 272.9, 26421]),
        ("reference", "constant", 0.02, None, [868, 247.1, 23126]),
        ("11", "linear", 0.02, None, [627, 5534, 327098]),
        ("18", "linear", 0.02, None, [555, 11653, 886823]),
    ],
)
def test_known_steady_states(district, wastage, interest, parameters, expected):
    row = best(district, wastage=wastage, interest=interest, parameters=parameters)
    assert list(row[MAIN]) == pytest.approx(expected, rel=0.005)


def test_the_slaughter_is_calves_and_one_age_of_each_sex():
    classes = optimize("reference", interest=0).tables["classes"]
    calves, adults = classes.query("age == 0"), classes.query("age > 0 and slaughtered > 1e-6")
    assert calves["slaughtered"].sum() / calves["before_slaughter"].sum() == pytest.approx(
        0.79, abs=0.02
    )
    assert list(zip(adults["sex"], adults["age"], strict=True)) == [("female", 9), ("male", 6)]


def test_all_districts(everywhere):
    rows = everywhere.rows.set_index("district")
    assert everywhere.ok
    assert list(rows.index[~rows["overstocked"]]) == ["18"]
    assert [rows["lichen_kg_ha"].min(), rows["lichen_kg_ha"].max()] == pytest.approx(
        [277, 676], rel=0.005
    )
    assert rows.loc["11", "observed_reindeer"] == pytest.approx(9179 / 0.9)


def test_the_conclusion_counts_the_overstocked(everywhere):
    assert "In 19 of 20 districts today's herd" in repr(everywhere)
    assert "uncounted animals, is not above" in " ".join(repr(optimize(18)).split())


def test_the_tables_add_up(everywhere):
    rows = everywhere.rows.set_index("district")
    totals = (
        everywhere.tables["classes"].query("rank == 1").groupby("district").sum(numeric_only=True)
    )
    for column in ("reindeer", "slaughtered"):
        assert totals[column].to_dict() == pytest.approx(rows[column].to_dict())
    costs = rows.filter(like="_cost_eur").sum(axis=1)
    assert list(10 * rows["meat_kg"] - costs) == pytest.approx(list(rows["net_revenue_eur"]))


def test_coexisting_regimes_are_kept_in_order_of_revenue():
    result = optimize(5, parameters={"economy.feed_price": 0.34})
    fifth = result.tables["regimes"]
    assert list(fifth["regime"]) == ["natural pasture", "intensive feeding"]
    assert list(fifth["floor_binds"]) == [False, True]
    assert fifth["net_revenue_eur"].is_monotonic_decreasing
    assert "regimes" in subjects(result)


def test_cheap_feed_leads_to_the_floor_and_says_so():
    result = optimize("reference", parameters={"economy.feed_price": 0.2, "lichen.floor_kg_ha": 80})
    assert list(result.rows.loc[0, ["regime", "lichen_kg_ha"]]) == [
        "intensive feeding",
        pytest.approx(80),
    ]
    assert "lichen.floor_kg_ha" in subjects(result)


@pytest.mark.parametrize(
    ("wastage", "dearest"), [("constant", [0.10, 0.15, 0.20]), ("linear", [0.20, 0.20, 0.25])]
)
def test_the_dearest_feed_at_which_feeding_on_bare_pasture_leads(wastage, dearest):
    vary = {"economy.interest": [0, 0.02, 0.05], "economy.feed_price": [0.1, 0.15, 0.2, 0.25, 0.3]}
    rows = reindeer_opt.sweep("reference", vary=vary, wastage=wastage, biology="paper").rows
    fed = rows[rows["regime"] == "intensive feeding"]
    assert list(fed.groupby("economy.interest")["economy.feed_price"].max()) == dearest


def test_revenue_has_one_peak_against_the_lichen():
    vary = {"limits.fixed_lichen_kg_ha": [100, 200, 400, 600, 750, 1000, 2000, 4000, 6000]}
    rows = reindeer_opt.sweep("reference", vary=vary, interest=0, biology="paper").rows
    assert list(rows["net_revenue_eur"].diff()[1:] > 0) == [True] * 4 + [False] * 4


def test_free_feed_is_given_only_up_to_the_need():
    assert 250 < best(parameters={"economy.feed_price": 0})["feed_kg_per_reindeer"] < 450


def test_a_regime_with_a_narrow_basin_is_found():
    regimes = optimize("14", parameters={"economy.feed_price": 0.28}).tables["regimes"]
    assert list(regimes["regime"]) == ["natural pasture", "intensive feeding"]


def test_at_no_interest_no_other_lichen_level_earns_more():
    free = best(interest=0)
    for factor in (0.2, 0.97, 1.03, 3):
        held = best(
            interest=0, parameters={"limits.fixed_lichen_kg_ha": factor * free["lichen_kg_ha"]}
        )
        assert held["lichen_kg_ha"] == pytest.approx(factor * free["lichen_kg_ha"])
        assert held["net_revenue_eur"] < free["net_revenue_eur"]


@settings(max_examples=6)
@given(st.integers(0, 19), st.floats(0, 0.1), st.floats(0.1, 0.9), st.floats(5, 15))
def test_twice_the_area_gives_twice_the_herd(index, interest, feed_price, meat_price):
    one = read_districts().districts[index]
    areas = {name: 2 * getattr(one, name) for name in ("lichen_pasture_ha", "arboreal_pasture_ha")}
    data = Dataset((one, replace(one, name="double", **areas)))
    prices = {"economy.feed_price": feed_price, "economy.meat_price": meat_price}
    result = optimize(data=data, interest=interest, parameters=prices)
    assert result.ok
    assert list(result.rows.loc[1, MAIN]) == pytest.approx(
        list(result.rows.loc[0, MAIN] * [1, 2, 2])
    )


@pytest.mark.parametrize(
    "parameters",
    [{"economy.meat_price": 1}, {"herd.default_mortality": 0.6}, {"limits.max_herd": 0.001}],
    ids=str,
)
def test_a_district_that_cannot_pay_keeps_no_herd(parameters):
    result = optimize("reference", parameters=parameters)
    assert list(result.rows.loc[0, MAIN]) == pytest.approx([6396, 0, -1140], rel=1e-3)
    assert result.rows["regime"][0] == "no herd"
    assert "no herd" in subjects(result)


@pytest.mark.parametrize(
    ("flags", "column", "value"),
    [
        ("--max-herd 100", "reindeer", 100),
        ("--min-herd 300", "reindeer", 300),
        ("--fix-lichen 2000", "lichen_kg_ha", 2000),
        ("--fix-feed 40", "feed_kg_per_reindeer", 40),
        ("--fix-feed 0 --set economy.feed_price=0.1", "feed_kg_per_reindeer", 0),
        ("--set wastage.winter_at_0=2 --set wastage.winter_at_1000=0", "lichen_kg_ha", 1000),
    ],
)
def test_limits_bind(cli, flags, column, value):
    done = cli(f"optimize --district reference --format csv {flags}")
    (row,) = csv.DictReader(io.StringIO(done.stdout))
    assert (done.exit_code, float(row[column])) == (0, pytest.approx(value, abs=1e-4))


@pytest.mark.parametrize(
    ("flags", "status", "reason"),
    [
        ("--set solver.max_iter=2", "failed", "iteration limit"),
        ("--min-herd 1000000", "infeasible", "meets limits.min_herd = 1,000,000:"),
        ("--min-herd 1000000000", "infeasible", "meets limits.min_herd = 1,000,000,000:"),
        ("--min-herd 1000000 --fix-feed 5", "infeasible", "meets limits.min_herd = 1,000,000:"),
        ("--min-herd 9 --max-herd 8", "infeasible", "limits.min_herd = 9 is above limits.max_herd"),
        ("--fix-lichen 9000", "infeasible", "above the carrying capacity"),
        ("--fix-lichen 500 --max-herd 0", "infeasible", "fixed_lichen_kg_ha = 500 needs a herd"),
        ("--min-herd 5 --set herd.default_mortality=0.6", "infeasible", "= 5 needs a herd"),
        ("--fix-lichen 20", "infeasible", "below lichen.floor_kg_ha"),
        ("--fix-lichen 500 --max-herd 50", "infeasible", "together with limits.fixed_lichen_kg_ha"),
    ],
)
def test_a_failed_solve_gives_no_numbers_and_says_why(cli, flags, status, reason):
    done = cli(f"optimize --district reference --format json {flags}")
    (row,) = json.loads(done.stdout)["rows"]
    assert (done.exit_code, row["status"], [row[name] for name in MAIN]) == (1, status, [None] * 3)
    assert reason in done.stderr


def test_one_failure_leaves_the_other_districts(cli):
    done = cli("optimize --district 6 --district 18 --min-herd 9000 --format json --biology paper")
    document = json.loads(done.stdout)
    assert list(document) == ["summary", "rows", "run"]
    assert [row["reindeer"] for row in document["rows"]] == [None, pytest.approx(11653, rel=0.005)]
    assert done.exit_code == 1


def test_the_check_refuses_a_state_that_does_not_return():
    (district,), p = read_districts().select(11), Values(default_parameters())
    steady = best_steady_state(district, p)
    for state in (
        steady.state._replace(lichen_kg_ha=700),
        steady.state._replace(mated_share=float("nan")),
    ):
        with pytest.raises(SolveFailure, match="simulated year"):
            checked_steady_state(district, p, state, steady.feed_kg, steady.slaughter)


@pytest.mark.parametrize("interest", [0, 0.05])
def test_shadow_prices_match_finite_differences(interest):
    model = reindeer_opt.steady_state_model(11, interest=interest, biology="paper")
    result = reindeer_opt.solve_steady_state(model)
    model.anchor.store_values(dict(enumerate(x() for x in year_block.state_variables(model))))
    program, area_ha = Program(model), 82343
    instance, exact = (
        program.instance(),
        Settings(tolerance=1e-11, options={"bound_relax_factor": 0.0}),
    )

    def revenue_eur(row, gift):
        bound = instance.row_lower.copy(), instance.row_upper.copy()
        for side in bound:
            side[program.index([model.balance[row]])] = (
                -gift / year_block.state_units(30)[row] / area_ha
            )
        shifted = replace(instance, row_lower=bound[0], row_upper=bound[1])
        x = solve(program, shifted, program.start(), exact).x
        return -area_ha * program.cost.values(x, instance.parameters)[0]

    base = revenue_eur(0, 0)
    prices = result.tables["classes"].query("rank == 1")["shadow_price_eur_per_animal"]
    unedited = optimize(11, interest=interest).tables["classes"].query("rank == 1")
    assert list(unedited["shadow_price_eur_per_animal"]) == pytest.approx(list(prices))
    # One more animal of each class, also of those that the optimum leaves empty.
    gains = [(revenue_eur(row, 0.01) - base) / 0.01 for row in range(30)]
    assert list(prices) == pytest.approx(gains, rel=2e-3)
    lichen_gain = (revenue_eur(30, 100) - base) / 100
    assert result.rows["lichen_shadow_price_eur_per_kg"][0] == pytest.approx(lichen_gain, rel=2e-3)
    assert lichen_gain > 0
    assert prices.iloc[16] == pytest.approx(10 * 0.5 * 64 - 13.35)


def test_both_ipopts_agree():
    pytest.importorskip("cyipopt")
    one, other = (
        optimize([3, 11], parameters={"solver.backend": each}) for each in ("cyipopt", "casadi")
    )
    assert [each.run["solver"]["backend"] for each in (one, other)] == ["cyipopt", "casadi"]
    assert one.tables["regimes"][MAIN].to_numpy() == pytest.approx(
        other.tables["regimes"][MAIN].to_numpy()
    )

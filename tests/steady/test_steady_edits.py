import math
from functools import partial

import pyomo.environ as pyo
import pytest

import reindeer_opt
from reindeer_opt import InputError, solve_steady_state

MAIN = ["lichen_kg_ha", "reindeer", "net_revenue_eur"]
LICHEN_PRICE = "lichen_shadow_price_eur_per_kg"
CHEAP_MEAT = {"economy.meat_price": 2}
optimize = partial(reindeer_opt.optimize, biology="paper")
steady_state_model = partial(reindeer_opt.steady_state_model, biology="paper")


def solved(rule, district=11, **options):
    model = steady_state_model(district, **options)
    model.mine = pyo.Constraint(rule=rule)
    return model, solve_steady_state(model)


@pytest.fixture(scope="module")
def usual():
    return optimize(11).rows.iloc[0]


@pytest.mark.parametrize(
    ("rule", "column", "value"),
    [
        (lambda m: m.reindeer <= 4000, "reindeer", 4000),
        (lambda m: m.reindeer <= 40, "reindeer", 40),
        (lambda m: m.lichen_kg_ha >= 1300, "lichen_kg_ha", 1300),
        (lambda m: m.lichen_kg_ha == 610, "lichen_kg_ha", 610),
        (lambda m: m.feed_kg_per_reindeer * m.reindeer >= 0, "reindeer", 5533.5),
        (lambda m: m.meat_kg <= 40000, "meat_kg", 40000),
        (lambda m: m.net_revenue_eur >= 328000, "net_revenue_eur", 328000),
    ],
)
def test_users_can_add_a_constraint(rule, column, value):
    model, result = solved(rule)
    assert result.rows[column][0] == pytest.approx(value, rel=1e-4)
    assert pyo.value(model.net_revenue_eur) == pytest.approx(result.rows["net_revenue_eur"][0])
    assert any(note.subject == "interest" for note in result.notes) == ("revenue" in column)


def test_a_least_herd_as_a_constraint_gives_what_the_limit_does():
    _, result = solved(lambda m: m.reindeer >= 10000)
    limited = optimize(11, parameters={"limits.min_herd": 10000})
    assert result.rows[MAIN].to_numpy() == pytest.approx(limited.rows[MAIN].to_numpy())


@pytest.mark.parametrize(
    ("rule", "parameters", "least_gain"),
    [
        (lambda m, more: m.reindeer <= 5000 + more, {}, 1),
        # A ban meets the model's own bound of zero, or empties classes.
        (lambda m, more: m.feed_kg_per_reindeer <= more, {}, 0),
        (lambda m, more: m.feed_kg_per_reindeer <= more, {"economy.feed_price": 0.1}, 1),
        (lambda m, more: m.feed_kg_per_reindeer == more, {}, -2000),
        (lambda m, more: m.slaughtered["male", 0] + m.slaughtered["female", 0] <= more, {}, 1),
        (lambda m, more: m.animals["female", 8] <= more, {}, 1),
        (lambda m, more: m.animals["female", 14] <= more, {}, 0),
        (lambda m, more: m.reindeer <= 4000 + more, {"limits.max_herd": 4000}, 0),
    ],
)
def test_a_shadow_price_is_the_gain_from_loosening(rule, parameters, least_gain):
    tight, loose = (
        solved(partial(rule, more=more), interest=0, parameters=parameters)[1] for more in (0, 0.1)
    )
    (row,) = tight.tables["constraints"].to_dict("records")
    gain = (loose.rows["net_revenue_eur"][0] - tight.rows["net_revenue_eur"][0]) / 0.1
    assert row["binds"] and row["unit"].startswith("€ a year per")
    assert row["shadow_price"] == pytest.approx(gain, rel=1e-3, abs=1e-3)
    assert row["shadow_price"] >= least_gain


def test_an_animal_that_may_not_be_slaughtered_is_worth_only_its_keeping():
    _, result = solved(lambda m: m.slaughtered["female", 14] <= 0)
    prices = result.tables["classes"].query("sex == 'female'")["shadow_price_eur_per_animal"]
    carcass_eur = 10 * 0.5 * 68 - 13.35
    assert 0 < prices[14] < 0.9 * carcass_eur < prices[13]


def test_an_empty_district_that_is_paid_for_its_lichen_claims_no_false_price():
    model = steady_state_model(11)
    model.net_revenue_eur.expr += 200 * model.lichen_kg_ha
    result = solve_steady_state(model)
    empty, kept = result.tables["regimes"].to_dict("records")
    assert empty["net_revenue_eur"] == pytest.approx(200 * 6395.9 - 1.14 * 82343, rel=1e-4)
    assert math.isnan(empty[LICHEN_PRICE]) and kept[LICHEN_PRICE] > 0
    (warning,) = (note for note in result.notes if note.subject == "no herd")
    assert "with a herd exists" in warning


def test_an_unedited_calibrated_model_gives_what_optimize_does():
    own, usual = solve_steady_state(reindeer_opt.steady_state_model(11)), reindeer_opt.optimize(11)
    columns = [*MAIN, LICHEN_PRICE, "observed_lichen_kg_ha"]
    assert own.rows[columns].to_numpy() == pytest.approx(usual.rows[columns].to_numpy())


def test_a_constraint_can_force_a_herd_that_does_not_pay():
    _, result = solved(lambda m: sum(m.slaughtered.values()) >= 10, parameters=CHEAP_MEAT)
    assert result.rows["slaughtered"][0] == pytest.approx(10)


def test_no_herd_is_an_answer_where_the_edits_allow_it():
    model = steady_state_model(11, parameters=CHEAP_MEAT)
    model.spare = pyo.Var()
    model.mine = pyo.Constraint(expr=model.spare == 100 - model.reindeer)
    assert solve_steady_state(model).rows["regime"][0] == "no herd"
    assert model.spare() == pytest.approx(100)


def test_a_ban_on_the_herd_gives_no_herd():
    _, result = solved(lambda m: m.reindeer <= 0, 14)
    assert result.rows["regime"][0] == "no herd"


def test_a_constraint_on_a_fixed_variable_is_read_at_its_value():
    model = steady_state_model(14)
    model.lichen.fix(0.5)
    free = solve_steady_state(model).rows["reindeer"][0]
    model.mine = pyo.Constraint(expr=model.reindeer * model.lichen_kg_ha >= 500 * 1.01 * free)
    assert solve_steady_state(model).rows["reindeer"][0] == pytest.approx(1.01 * free)


def test_an_impossible_constraint_is_named_and_leaves_no_numbers_in_the_model():
    model = steady_state_model("reference", interest=0)
    assert solve_steady_state(model).ok
    model.mine = pyo.Constraint(expr=model.net_revenue_eur >= 1e6)
    assert "meets mine" in solve_steady_state(model).failures[0]
    assert model.lichen.value is None


def test_a_constraint_far_out_of_reach_is_infeasible_even_where_ipopt_stalls():
    _, result = solved(lambda m: m.net_revenue_eur >= 1e8)
    assert result.rows["status"][0] == "infeasible"
    assert "meets mine" in result.failures[0]


def test_the_same_objective_in_other_units_changes_nothing(usual):
    model = steady_state_model(11)
    model.objective.set_value(model.net_revenue_eur)
    row = solve_steady_state(model).rows.iloc[0]
    columns = [*MAIN, LICHEN_PRICE]
    assert list(row[columns]) == pytest.approx(list(usual[columns]), rel=1e-5)


def test_another_objective_is_obeyed_and_has_no_prices_in_euros():
    options = {"interest": 0, "parameters": {"limits.fixed_feed_kg": 0}}
    model = steady_state_model(11, **options)
    model.objective.set_value(model.reindeer)
    row = solve_steady_state(model).rows.iloc[0]
    options["parameters"] |= {"economy.meat_price": 0, "economy.slaughter_cost": 0}
    options["parameters"] |= {"economy.subsidy": 100}
    assert row["reindeer"] == pytest.approx(optimize(11, **options).rows["reindeer"][0], rel=1e-4)
    assert row.isna()[LICHEN_PRICE]


def test_the_most_meat_takes_no_feed_that_the_herd_cannot_use():
    model = steady_state_model(14)
    model.objective.set_value(written := model.meat_kg)
    row = solve_steady_state(model).rows.iloc[0]
    free = {f"economy.{name}": 0 for name in ("slaughter_cost", "animal_cost", "feed_price")}
    alone = optimize(14, parameters=free).rows.iloc[0]
    columns = ["meat_kg", "feed_kg_per_reindeer"]
    assert list(row[columns]) == pytest.approx(list(alone[columns]), rel=1e-3)
    assert model.objective.expr is written


def test_a_changed_net_revenue_is_obeyed():
    model = steady_state_model(11)
    model.net_revenue_eur.expr += 20 * model.reindeer
    edited, subsidised = solve_steady_state(model), optimize(11, parameters={"economy.subsidy": 20})
    columns = [*MAIN, LICHEN_PRICE]
    assert edited.rows[columns].to_numpy() == pytest.approx(subsidised.rows[columns].to_numpy())


def test_a_bound_on_a_variable_is_obeyed():
    model = steady_state_model(11)
    model.lichen.setlb(0.9)
    assert solve_steady_state(model).rows["lichen_kg_ha"][0] == pytest.approx(900)


@pytest.mark.parametrize(
    ("edit", "name"),
    [
        (lambda m: m.balance[3].deactivate(), "balance"),
        (lambda m: m.interest.set_value(0), "interest"),
        (lambda m: m.feed.fix(), "feed is fixed"),
        (lambda m: m.objective.set_value(steady_state_model(18).meat_kg), "not a variable of this"),
    ],
)
def test_an_edit_that_cannot_be_obeyed_is_refused(edit, name):
    model = steady_state_model(11)
    edit(model)
    with pytest.raises(InputError, match=name):
        solve_steady_state(model)

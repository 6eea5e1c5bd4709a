import pyomo.environ as pyo
import pytest

from reindeer_opt import InputError, optimize, solve_steady_state, steady_state_model

MAIN = ["lichen_kg_ha", "reindeer", "net_revenue_eur"]
LICHEN_PRICE = "lichen_shadow_price_eur_per_kg"
CHEAP_MEAT = {"economy.meat_price": 2}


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
        (lambda m: m.feed_kg_per_reindeer * m.reindeer >= 0, "reindeer", 5464),
        (lambda m: m.meat_kg <= 40000, "meat_kg", 40000),
        (lambda m: m.net_revenue_eur >= 320000, "net_revenue_eur", 320000),
    ],
)
def test_users_can_add_a_constraint(rule, column, value):
    model, result = solved(rule)
    assert result.rows[column][0] == pytest.approx(value, rel=1e-4)
    assert pyo.value(model.net_revenue_eur) == pytest.approx(result.rows["net_revenue_eur"][0])
    assert any("until your constraints stop it" in note for note in result.notes) == (
        column == "net_revenue_eur"
    )


def test_a_least_herd_as_a_constraint_gives_what_the_limit_does():
    _, result = solved(lambda m: m.reindeer >= 10000)
    limited = optimize(11, parameters={"limits.min_herd": 10000})
    assert result.rows[MAIN].to_numpy() == pytest.approx(limited.rows[MAIN].to_numpy())


def test_a_shadow_price_is_the_gain_from_one_more_unit():
    def at_most(reindeer):
        return solved(lambda m: m.reindeer <= reindeer, interest=0)[1]

    less, same, more = map(at_most, (4999, 5000, 5001))
    (row,) = same.tables["constraints"].to_dict("records")
    gain = (more.rows["net_revenue_eur"][0] - less.rows["net_revenue_eur"][0]) / 2
    assert (row["constraint"], row["binds"], row["unit"]) == ("mine", True, "€ a year per animal")
    assert (row["value"], row["shadow_price"]) == pytest.approx((5000, gain), rel=1e-4)


def test_a_constraint_can_force_a_herd_that_does_not_pay():
    _, result = solved(lambda m: sum(m.slaughtered.values()) >= 10, parameters=CHEAP_MEAT)
    assert result.rows["slaughtered"][0] == pytest.approx(10)


def test_no_herd_is_an_answer_where_the_edits_allow_it():
    model = steady_state_model(11, parameters=CHEAP_MEAT)
    model.spare = pyo.Var()
    model.mine = pyo.Constraint(expr=model.spare == 100 - model.reindeer)
    assert solve_steady_state(model).rows["regime"][0] == "no herd"
    assert model.spare() == pytest.approx(100)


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
    ],
)
def test_an_edit_that_cannot_be_obeyed_is_refused(edit, name):
    model = steady_state_model(11)
    edit(model)
    with pytest.raises(InputError, match=name):
        solve_steady_state(model)

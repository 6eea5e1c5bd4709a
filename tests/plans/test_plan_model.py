"""A user's edit of a plan's model is obeyed or refused."""

import pyomo.core as pyo
import pytest

from reindeer_opt import InputError, plan, plan_model, solve_plan

OPTIONS = {"years": 10, "interest": 0.1}
STEADY = OPTIONS | {"steady_income": True}


@pytest.fixture(scope="module")
def usual(small):
    return small(plan, **STEADY)


def earning_more(small, extra, **options):
    model = small(plan_model, **options)
    for year in model.years:
        model.net_revenue_eur[year] = model.net_revenue_eur[year].expr + extra(model, year)
    return solve_plan(model)


def test_an_unedited_model_gives_what_plan_gives_and_holds_its_solution(small, usual):
    model = small(plan_model, **STEADY)
    ours = solve_plan(model)
    assert list(ours.rows["reindeer"]) == pytest.approx(list(usual.rows["reindeer"]), rel=1e-3)
    for field in "present_value_eur", "objective":
        assert ours.summary[field] == pytest.approx(usual.summary[field], rel=1e-3)
    assert pyo.value(model.meat_kg[7]) == pytest.approx(ours.rows["meat_kg"][7])
    assert pyo.value(model.lichen_kg_ha[7]) == pytest.approx(ours.rows["lichen_kg_ha"][7])


@pytest.mark.parametrize("steady_income", [False, True])
def test_a_shadow_price_is_the_gain_from_one_more_animal(small, steady_income):
    model = small(plan_model, max_herd_change=0.02, steady_income=steady_income, **OPTIONS)
    model.most = pyo.Param(mutable=True, initialize=8500)
    model.cap = pyo.Constraint(expr=model.reindeer[2] <= model.most)
    tight = solve_plan(model)
    model.most = 8510
    gain = solve_plan(model).summary["objective"] - tight.summary["objective"]
    (price,) = tight.tables["constraints"].to_dict("records")
    assert tight.rows["reindeer"][2] == pytest.approx(8500)
    assert price["shadow_price"] == pytest.approx(gain / 10, rel=0.02)
    assert price["unit"].startswith("€")


def test_a_ban_on_what_is_not_wanted_has_no_price(small):
    model = small(plan_model, **OPTIONS)
    model.no_feed = pyo.Constraint(expr=model.feed_kg_per_reindeer[1] <= 0)
    model.nothing = pyo.Constraint(rule=lambda _: pyo.Constraint.Feasible)
    prices = solve_plan(model).tables["constraints"]
    assert prices[["constraint", "shadow_price"]].to_numpy().tolist() == [["no_feed", 0]]


def test_a_yearly_grant_adds_its_perpetuity(small):
    granted = earning_more(small, lambda model, year: 300_000, **OPTIONS).summary[
        "present_value_eur"
    ]
    usual_eur = small(plan, **OPTIONS).summary["present_value_eur"]
    assert granted - usual_eur == pytest.approx(300_000 / 0.1, rel=0.005)


def test_a_cost_written_as_an_edit_gives_what_the_parameter_gives(small):
    edited = earning_more(small, lambda model, year: -10 * model.reindeer[year], **OPTIONS)
    given = small(plan, given={"economy.animal_cost": 49.54}, **OPTIONS)
    value_eur = given.summary["present_value_eur"]
    assert edited.summary["present_value_eur"] == pytest.approx(value_eur, rel=0.005)
    first_eur = given.rows["net_revenue_eur"][0]
    assert edited.rows["net_revenue_eur"][0] == pytest.approx(first_eur, rel=0.01)


def test_an_own_objective_and_a_fixed_variable_are_obeyed(small):
    model = small(plan_model, **OPTIONS)
    model.objective.deactivate()
    meat_kg = sum(model.meat_kg[year] / 1.1**year for year in model.years)
    model.meat = pyo.Objective(expr=meat_kg, sense=pyo.maximize)
    model.ration = pyo.Var()
    model.ration.fix(30)
    model.fed = pyo.Constraint(model.years, rule=lambda m, t: m.feed_kg_per_reindeer[t] == m.ration)
    result = solve_plan(model)
    assert result.summary["objective"] == pytest.approx(pyo.value(meat_kg))
    assert list(result.rows["feed_kg_per_reindeer"]) == pytest.approx([30] * 10)


def test_the_oldest_classes_are_kept_where_an_edit_rewards_them():
    model = plan_model(18, **OPTIONS)
    model.net_revenue_eur[8] = model.net_revenue_eur[8].expr + 3000 * model.animals[8, "female", 14]
    classes = solve_plan(model).tables["classes"].query("year == 8 and age == 14")
    assert classes["reindeer"].sum() > 100


@pytest.mark.parametrize(
    "rule",
    [
        lambda m: m.net_revenue_eur[3] >= 1e8,
        lambda m: m.present_value_eur >= 1e10,
        lambda m: m.reindeer[1] >= 2 * m.reindeer[0],
    ],
)
def test_an_impossible_constraint_is_named(small, rule):
    model = small(plan_model, **OPTIONS)
    model.impossible = pyo.Constraint(rule=rule)
    result = solve_plan(model)
    assert (result.summary["status"], len(result.rows)) == ("infeasible", 0)
    assert "impossible" in result.failures[0]


def test_edits_that_cannot_be_obeyed_are_refused_by_name(small):
    model, other = small(plan_model, **OPTIONS), pyo.ConcreteModel()
    other.stranger = pyo.Var()
    model.shared = pyo.Constraint(expr=model.reindeer[2] <= other.stranger)
    with pytest.raises(InputError, match="stranger"):
        solve_plan(model)
    model.del_component("shared")
    model.year[3].feed.fix()
    with pytest.raises(InputError, match="feed"):
        solve_plan(model)
    model.year[3].feed.unfix()
    model.year[3].herd_change.deactivate()
    with pytest.raises(InputError, match="herd_change"):
        solve_plan(model)


def test_the_most_meat_takes_no_feed_that_the_herd_cannot_use():
    model = plan_model(14, years=10, biology="paper")
    model.objective.set_value(sum(model.meat_kg.values()))
    # A whole winter's need is some 300 kg.
    assert solve_plan(model).rows["feed_kg_per_reindeer"].max() < 500

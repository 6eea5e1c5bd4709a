import pyomo.core as pyo
import pytest

from reindeer_opt import InputError, plan, plan_model, solve_plan

# A high interest keeps the model short.
OPTIONS = {"years": 10, "interest": 0.1, "steady_income": True}


def test_an_unedited_model_gives_what_plan_gives_and_holds_its_solution():
    model = plan_model(18, **OPTIONS)
    ours, theirs = solve_plan(model), plan(18, price_limits=False, **OPTIONS)
    assert list(ours.rows["reindeer"]) == pytest.approx(list(theirs.rows["reindeer"]), rel=1e-3)
    value = theirs.summary["present_value_eur"]
    assert ours.summary["present_value_eur"] == pytest.approx(value, rel=1e-3)
    assert pyo.value(model.meat_kg[7]) == pytest.approx(ours.rows["meat_kg"][7])
    assert pyo.value(model.lichen_kg_ha[7]) == pytest.approx(ours.rows["lichen_kg_ha"][7])


def test_a_shadow_price_is_the_gain_from_one_more_animal():
    model = plan_model(18, years=10, interest=0.1, max_herd_change=0.02)
    model.most = pyo.Param(mutable=True, initialize=8500)
    model.cap = pyo.Constraint(expr=model.reindeer[2] <= model.most)
    tight = solve_plan(model)
    model.most = 8510
    gain = solve_plan(model).summary["present_value_eur"] - tight.summary["present_value_eur"]
    (price,) = tight.tables["constraints"].to_dict("records")
    assert tight.rows["reindeer"][2] == pytest.approx(8500)
    assert price["shadow_price"] == pytest.approx(gain / 10, rel=0.02)
    assert price["unit"] == "€ of present value per animal"


def test_a_changed_revenue_is_obeyed_and_reported():
    model = plan_model(18, **OPTIONS)
    for year in model.years:
        model.net_revenue_eur[year] = model.net_revenue_eur[year].expr - 30 * model.reindeer[year]
    taxed = solve_plan(model).rows
    assert taxed["net_revenue_eur"][4] == pytest.approx(pyo.value(model.net_revenue_eur[4]))
    # An edited model has no settling penalty, so the plan beside it must have none either.
    untaxed = plan(18, price_limits=False, parameters={"plan.settling": 0}, **OPTIONS).rows
    assert taxed["reindeer"][9] < 0.9 * untaxed["reindeer"][9]
    assert taxed["reindeer"][:5].mean() < untaxed["reindeer"][:5].mean()


def earning_more(years, extra, **options):
    model = plan_model(18, years=years, **options)
    for year in model.years:
        model.net_revenue_eur[year] = model.net_revenue_eur[year].expr + extra(model, year)
    return solve_plan(model)


def test_a_yearly_grant_adds_its_perpetuity():
    granted = earning_more(10, lambda model, year: 300_000).summary["present_value_eur"]
    usual = plan(18, years=10, price_limits=False).summary["present_value_eur"]
    assert granted - usual == pytest.approx(300_000 / 0.02, rel=0.005)


def test_a_subsidy_written_as_an_edit_is_worth_what_the_parameter_gives():
    edited = earning_more(30, lambda model, year: 20 * model.reindeer[year])
    given = plan(18, price_limits=False, parameters={"economy.subsidy": 20})
    value_eur = given.summary["present_value_eur"]
    assert edited.summary["present_value_eur"] == pytest.approx(value_eur, rel=0.005)


def test_the_oldest_classes_are_kept_where_they_pay_or_are_required():
    paid = earning_more(10, lambda m, year: 100 * m.animals[year, "female", 10], interest=0.1)
    assert paid.tables["classes"].query("age == 10")["reindeer"].max() > 100
    model = plan_model(18, **OPTIONS)
    model.old = pyo.Constraint(expr=model.animals[8, "female", 13] >= 50)
    classes = solve_plan(model).tables["classes"].query("year == 8 and age == 13")
    assert classes["reindeer"].sum() == pytest.approx(50)


@pytest.mark.parametrize(
    "rule", [lambda m: m.net_revenue_eur[3] >= 1e8, lambda m: m.present_value_eur >= 1e10]
)
def test_an_impossible_constraint_is_infeasible_even_if_ipopt_never_says_so(rule):
    model = plan_model(11, years=10, interest=0.1, parameters={"solver.max_iter": 120})
    model.impossible = pyo.Constraint(rule=rule)
    assert solve_plan(model).summary["status"] == "infeasible"


def test_edits_that_cannot_hold_are_named():
    model = plan_model(18, **OPTIONS)
    model.doubling = pyo.Constraint(expr=model.reindeer[1] >= 2 * model.reindeer[0])
    result = solve_plan(model)
    assert result.rows.empty
    assert "meets doubling" in result.failures[0]
    model.year[3].herd_change.deactivate()
    with pytest.raises(InputError, match="herd_change cannot be changed"):
        solve_plan(model)

import math

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction
from pyomo.mpec import Complementarity, complements

from reindeer_opt import InputError
from reindeer_opt.solver.ipopt import Settings, solve
from reindeer_opt.steady.user_edits import Edits, Original

NOTHING = pyo.Constraint.Feasible


def farm():
    """Revenue is 2,000·n − n² euros for n animals, so one more is worth 2,000 − 2n."""
    m = pyo.ConcreteModel()
    m.herd, m.revenue = pyo.Var(bounds=(0, 2), initialize=0.5), pyo.Var()
    m.accounts = pyo.Constraint(expr=m.revenue == 2 * m.herd - m.herd**2)
    m.animals = pyo.Expression(expr=1000 * m.herd)
    m.euros = pyo.Expression(expr=1e6 * m.revenue)
    m.objective = pyo.Objective(expr=m.euros / 1e6, sense=pyo.maximize)
    m._original = Original(m, {"animals": "animal", "euros": "€"}, ["euros"])
    return m.clone()


def edits_of(m):
    return Edits(m, m._original, m.euros)


def prices(m):
    edits = edits_of(m)
    point = solve(edits.program, edits.program.instance(), edits.program.start(), Settings())
    assert not edits.broken(point.x)
    return [(row["shadow_price"], row["unit"]) for row in edits.prices(point.x, point)]


@pytest.mark.parametrize(
    ("rule", "price", "unit"),
    [
        (lambda m: m.animals <= 400, 1200, "€ per animal"),
        (lambda m: m.animals >= 1100, 200, "€ per animal"),
        (lambda m: m.animals == 1100, -200, "€ per animal"),
        (lambda m: m.animals <= 1500, 0, "€ per animal"),
        (lambda m: 30 * m.animals <= 12000, 40, "€ per unit of the constraint"),
        # These meet a bound of the herd, so the solver's multiplier is any of a range.
        (lambda m: m.animals <= 0, 2000, "€ per animal"),
        (lambda m: m.animals == 0, 2000, "€ per animal"),
        (lambda m: m.animals >= 2000, 2000, "€ per animal"),
        (lambda m: m.animals == 2000, math.nan, "€ per animal"),
    ],
)
def test_a_constraint_has_a_price_with_a_unit(rule, price, unit):
    m = farm()
    m.mine = pyo.Constraint(rule=rule)
    assert prices(m) == [(pytest.approx(price, rel=1e-5, nan_ok=True), unit)]


def test_loosening_one_of_two_like_constraints_gains_nothing():
    m = farm()
    m.one, m.two = pyo.Constraint(expr=m.animals <= 400), pyo.Constraint(expr=m.herd**2 <= 0.16)
    assert [price for price, _ in prices(m)] == [0, 0]


def test_a_constraint_that_asks_nothing_has_no_price():
    m = farm()
    m.mine = pyo.Constraint([0, 1], rule=lambda m, i: m.animals <= 400 if i else NOTHING)
    assert prices(m) == [(pytest.approx(1200, rel=1e-5), "€ per animal")]


def fixed(value):
    quota = pyo.Var(bounds=(0, 400))
    quota.construct()
    quota.fix(value, skip_validation=True)
    return quota


@pytest.mark.parametrize(
    ("quota", "fault"),
    [
        (lambda: fixed(None), "quota is fixed, but has no"),
        (lambda: fixed(math.nan), "quota is fixed, but has no"),
        (lambda: fixed(500), "quota is fixed at 500, outside"),
        (lambda: pyo.Var(bounds=(0, math.nan)), "bound of quota"),
        (lambda: pyo.Param(mutable=True, within=pyo.Reals), "bound of mine"),
    ],
)
def test_a_missing_or_contradictory_number_is_refused_by_name(quota, fault):
    m = farm()
    m.quota = quota()
    m.mine = pyo.Constraint(expr=m.animals <= m.quota)
    with pytest.raises(InputError, match=fault):
        edits_of(m)


@pytest.mark.parametrize(
    "edit",
    [
        lambda m, other: m.add_component("cap", pyo.Constraint(expr=m.herd + other.herd <= 1)),
        lambda m, other: m.euros.set_value(m.euros.expr + other.animals),
        lambda m, other: m.objective.set_value(other.euros),
        lambda m, other: (m.add_component("second", other), other.objective.deactivate()),
        lambda m, other: other.add_component("first", m),
    ],
)
def test_a_part_of_another_model_is_refused(edit):
    m = farm()
    edit(m, farm())
    with pytest.raises(InputError, match=r"not a variable of this model|block of another model"):
        edits_of(m)


@pytest.mark.parametrize(
    ("goal", "sense", "price", "unit"),
    [
        (lambda m: m.euros, pyo.maximize, 1200, "€"),
        (lambda m: 5 - m.euros / 7, pyo.minimize, 1200, "€"),
        (lambda m: 3 * m.animals, pyo.maximize, 3, "units of goal"),
        (lambda m: pyo.log(1e5 + m.euros), pyo.maximize, 1200 / 740_000, "units of goal"),
    ],
)
def test_prices_follow_a_replaced_objective(goal, sense, price, unit):
    m = farm()
    m.objective.deactivate()
    m.goal, m.mine = pyo.Objective(rule=goal, sense=sense), pyo.Constraint(expr=m.animals <= 400)
    assert prices(m) == [(pytest.approx(price, rel=1e-5), f"{unit} per animal")]


def test_a_broken_constraint_is_named():
    m = farm()
    m.most, m.least = pyo.Constraint(expr=m.animals <= 499.9), pyo.Constraint(expr=m.animals >= 500)
    edits = edits_of(m)
    assert edits.broken(edits.program.start()) == ["most"]


@pytest.mark.parametrize(
    "component",
    [
        lambda m: Disjunction(expr=[[m.animals <= 10], [m.animals >= 1500]]),
        lambda m: pyo.SOSConstraint(var=m.pair, sos=1),
        lambda m: pyo.LogicalConstraint(expr=pyo.lnot(m.flag)),
        lambda m: Complementarity(expr=complements(m.herd >= 0, m.revenue >= 0)),
    ],
)
def test_what_ipopt_cannot_obey_is_refused_by_name(component):
    m = farm()
    m.pair, m.flag = pyo.Var([0, 1]), pyo.BooleanVar()
    m.mine = component(m)
    with pytest.raises(InputError, match=f"mine is a {m.mine.ctype.__name__}"):
        edits_of(m)
    for name in {"mine", "mine_disjuncts"} & set(m.component_map()):
        m.component(name).deactivate()
    assert edits_of(m).rows == []


@pytest.mark.parametrize(
    ("edit", "name"),
    [
        (lambda m: m.accounts.deactivate(), "accounts"),
        (lambda m: m.accounts.set_value(m.revenue == m.herd), "accounts"),
        (lambda m: m.del_component("accounts"), "accounts"),
        (lambda m: m.animals.set_value(900 * m.herd), "animals"),
    ],
)
def test_an_edit_of_the_equations_is_refused_by_name(edit, name):
    m = farm()
    edit(m)
    with pytest.raises(InputError, match=f"{name} cannot be changed"):
        edits_of(m)


def test_a_balance_carried_over_a_thousand_years_has_its_price_and_its_unit():
    m = farm()
    balance = m.animals
    for _ in range(1000):
        balance = 500 - balance
    m.own = pyo.Constraint(expr=balance <= 400)
    assert prices(m) == [(pytest.approx(1200, rel=1e-5), "€ per animal")]

import numpy as np
import pyomo.environ as pyo
import pytest

from reindeer_opt import InputError, optimize
from reindeer_opt.errors import SolveFailure
from reindeer_opt.solver import ipopt
from reindeer_opt.solver.conditions import Anchors, Conditions
from reindeer_opt.solver.ipopt import Settings, solve
from reindeer_opt.solver.newton import (
    Accuracy,
    adjacent_points,
    approximate,
    refine,
    solve_fixed_point,
)
from reindeer_opt.solver.program import Point, Program


@pytest.fixture(params=["cyipopt", "casadi"])
def backend(request):
    if request.param == "cyipopt":
        pytest.importorskip("cyipopt")
    return request.param


def hock_schittkowski_71():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(4), bounds=(1, 5), initialize=dict(enumerate([1, 5, 5, 1])))
    m.objective = pyo.Objective(expr=m.x[0] * m.x[3] * (m.x[0] + m.x[1] + m.x[2]) + m.x[2])
    m.product = pyo.Constraint(expr=pyo.prod(m.x.values()) >= 25)
    m.sphere = pyo.Constraint(expr=sum(x**2 for x in m.x.values()) == 40)
    return m


def solved(m, settings):
    program = Program(m)
    point = solve(program, program.instance(), program.start(), settings)
    program.load(point.x)
    return point


def test_a_textbook_problem(backend):
    m = hock_schittkowski_71()
    solved(m, Settings(backend=backend))
    assert m.objective() == pytest.approx(17.0140173, abs=1e-6)
    assert [x() for x in m.x.values()] == pytest.approx([1, 4.743, 3.82115, 1.379408], abs=1e-5)


def test_a_multiplier_is_the_gain_from_adding_to_the_row(backend):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=1)
    m.objective = pyo.Objective(expr=pyo.log(m.x), sense=pyo.maximize)
    m.budget = pyo.Constraint(expr=(0, 4 - m.x, None))
    assert solved(m, Settings(backend=backend)).multipliers == pytest.approx([0.25], abs=1e-6)


def test_failures_raise_with_their_reason(backend):
    m = hock_schittkowski_71()
    with pytest.raises(SolveFailure, match="iteration limit") as caught:
        solved(m, Settings(max_iter=2, backend=backend))
    assert not caught.value.infeasible
    m.impossible = pyo.Constraint(expr=m.x[0] * m.x[1] >= 30)
    with pytest.raises(SolveFailure, match="no feasible point") as caught:
        solved(m, Settings(backend=backend))
    assert caught.value.infeasible


def test_without_cyipopt_casadi_is_used_and_recorded(monkeypatch):
    monkeypatch.setattr(ipopt, "_cyipopt", lambda: None)
    result = optimize("reference", wastage="constant")
    assert result.run["solver"]["backend"] == "casadi"
    assert result.rows["reindeer"][0] == pytest.approx(247.2, rel=0.005)
    with pytest.raises(InputError, match="not installed"):
        optimize("reference", parameters={"solver.backend": "cyipopt"})


def anchored(interest, gain, stock):
    """A logistic stock whose harvest earns `gain`."""
    m = pyo.ConcreteModel()
    m.stock, m.harvest = pyo.Var(bounds=(0, 1), initialize=stock), pyo.Var(initialize=0.1)
    m.other = pyo.Var(initialize=0.0)
    m.anchor = pyo.Param(initialize=0.0, mutable=True)
    m.interest = pyo.Param(initialize=interest, mutable=True)
    growth = 0.5 * m.stock * (1 - m.stock)
    m.balance = pyo.Constraint(expr=(0, growth - m.harvest - m.interest * (m.stock - m.anchor), 0))
    m.objective = pyo.Objective(expr=gain(m), sense=pyo.maximize)
    program = Program(m)
    places = [program.index([part]) for part in (m.anchor, m.stock, m.balance)]
    conditions = Conditions(program, Anchors(*places, *program.index([m.interest, m.stock])))
    return m, program, conditions


@pytest.mark.parametrize(("interest", "stock"), [(0, 0.5), (0.1, 0.4), (0.6, 0)])
def test_the_fixed_point_is_the_discounted_golden_rule(backend, interest, stock):
    m, program, conditions = anchored(interest, lambda m: 3 * m.harvest, 0.9)
    settings = Settings(backend=backend)
    point = solve_fixed_point(conditions, program.instance(), program.start(), settings, 50)
    program.load(point.x)
    assert m.stock() == pytest.approx(stock, abs=1e-9)
    assert point.multipliers == pytest.approx([3])


def test_newton_does_not_accept_a_minimum_of_the_gain():
    _, program, conditions = anchored(0.1, lambda m: -m.harvest, 0.41)
    near = Point(program.start(), -np.ones(1))
    stationary = approximate(conditions, program.instance(), near, Accuracy(1e-10))
    assert stationary.x[conditions.anchors.variables] == pytest.approx([0.4])
    assert refine(conditions, program.instance(), near) is None


@pytest.mark.parametrize("interest", [0, 0.1])
@pytest.mark.parametrize(
    ("sign", "curvature", "is_optimum"),
    [(1, -1, True), (-1, -1, False), (1, 1, False), (-1, 1, False), (-1, 1e-3, False)],
)
def test_newton_accepts_no_saddle_along_the_stock_or_across_it(
    interest, sign, curvature, is_optimum
):
    def gain(m):
        return sign * m.harvest + curvature * m.other**2

    _, program, conditions = anchored(interest, gain, 0.45)
    near = Point(program.start(), sign * np.ones(1))
    assert approximate(conditions, program.instance(), near, Accuracy(1e-10))
    assert (refine(conditions, program.instance(), near) is not None) == is_optimum


@pytest.mark.parametrize(("k", "attracts"), [(1.5, True), (2.5, False)])
def test_newton_does_not_accept_a_tipping_point(k, attracts):
    # A stock of 0.5 is a maximum while the anchor is held, and moves k/2 times as far as it does.
    def gain(m):
        offset = m.stock - 0.5
        return m.harvest + m.stock + k * offset * (m.harvest - 0.125) + (k - 0.5) * offset**2

    m, program, conditions = anchored(1.0, gain, 0.5)
    near = Point(program.start([(m.harvest, 0.125)]), np.ones(1))
    assert (refine(conditions, program.instance(), near) is not None) == attracts


def at_the_corner(gain):
    """Two shares that add up to one, at the local optimum where the first is zero."""
    m = pyo.ConcreteModel()
    m.first, m.second = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
    m.none = pyo.Param(initialize=0.0, mutable=True)
    m.whole = pyo.Constraint(expr=m.first + m.second + m.none == 1)
    m.objective = pyo.Objective(expr=gain(m.first), sense=pyo.maximize)
    program = Program(m)
    conditions = Conditions(program, Anchors(*[program.index([])] * 3, *program.index([m.none])))
    start = Point(program.start([(m.second, 1)]), np.zeros(1))
    return m, conditions, refine(conditions, program.instance(), start)


@pytest.mark.parametrize(("curvature", "ends"), [(3, [[1, 0]]), (0.1, []), (-3, [])])
def test_only_an_edge_that_turns_upward_is_followed(curvature, ends):
    _, conditions, corner = at_the_corner(lambda share: curvature * share**2 - share)
    found = adjacent_points(conditions, conditions.program.instance(), corner, np.arange(2))
    assert [end.x.round(6).tolist() for end in found] == ends


def test_newton_releases_a_bound_when_the_rows_cannot_be_met():
    m, conditions, corner = at_the_corner(lambda share: -share)
    m.second.setub(0.4)
    assert refine(conditions, conditions.program.instance(), corner).x == pytest.approx([0.6, 0.4])

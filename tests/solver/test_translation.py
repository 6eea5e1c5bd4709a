import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.core.expr.calculus.derivatives import differentiate
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression

from reindeer_opt import InputError
from reindeer_opt.solver.program import Program
from reindeer_opt.solver.translation import Recorder

FUNCTIONS = "exp log log10 sqrt sin cos tan asin acos atan sinh cosh tanh asinh atanh"
ACCEPTED = {
    "variable": lambda m: m.x,
    "sum": lambda m: m.x * m.y + m.y**2 + 3,
    "linear": lambda m: 2 * m.x + m.p * m.y - 1,
    "monomial": lambda m: 2 * m.x,
    "product": lambda m: m.x * m.y,
    "division": lambda m: m.x / m.y,
    "power": lambda m: m.x**m.y + m.x**3 + 2**m.y + m.y**m.p,
    "negation": lambda m: -(m.x * m.y),
    "parameters only": lambda m: m.x * (-(m.p * m.p) + pyo.exp(m.p) / (m.p + 1) ** m.p),
    "constant parameter": lambda m: m.constant * m.x**m.constant,
    "named": lambda m: m.named * m.named,
    "acosh": lambda m: pyo.acosh(1 + m.x * m.y),
    **{name: lambda m, name=name: getattr(pyo, name)(m.x * m.y) for name in FUNCTIONS.split()},
}
REFUSED = {
    "abs": lambda m: abs(m.x),
    "ceil": lambda m: pyo.ceil(m.x),
    "floor": lambda m: pyo.floor(m.x),
    "Expr_if": lambda m: pyo.Expr_if(m.x >= 0, m.x, m.y),
    "max": lambda m: MaxExpression([m.x, m.y]),
    "min": lambda m: MinExpression([m.x, m.y]),
    "ExternalFunctionExpression": lambda m: m.external(m.x),
}


def model_with(rule):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(initialize=0.6), pyo.Var(initialize=1.3)
    m.p, m.constant = pyo.Param(initialize=1.7, mutable=True), pyo.Param(initialize=2.5)
    m.named = pyo.Expression(expr=m.x * pyo.exp(m.y))
    m.external = pyo.ExternalFunction(lambda x: x)
    m.both = pyo.Constraint(expr=m.x + m.y <= 9)
    m.objective = pyo.Objective(expr=rule(m))
    return m


@pytest.mark.parametrize("name", ACCEPTED)
def test_values_and_derivatives_match_pyomos_own_evaluation(name):
    m = model_with(ACCEPTED[name])
    program = Program(m)
    m.p = 2.1
    x, p, step = program.start(), program.instance().parameters, 1e-4

    def f(point):
        program.load(point)
        return pyo.value(m.objective)

    steps = step * np.eye(2)
    gradient = [(f(x + a) - f(x - a)) / (2 * step) for a in steps]
    curvature = [
        [
            (f(x + a + b) - f(x + a - b) - f(x - a + b) + f(x - a - b)) / (2 * step) ** 2
            for a in steps
        ]
        for b in steps
    ]
    hessian = np.zeros((2, 2))
    np.add.at(hessian, tuple(program.hessian_places), program.hessian(x, p, np.zeros(1), 1.0))
    assert program.cost.values(x, p)[0] == pytest.approx(f(x), rel=1e-13)
    assert program.gradient(x, p) == pytest.approx(gradient, rel=1e-5, abs=1e-8)
    assert hessian == pytest.approx(np.tril(curvature), rel=1e-4, abs=1e-5)


@pytest.mark.parametrize("name", REFUSED)
def test_other_nodes_are_refused_by_name(name):
    with pytest.raises(InputError, match=rf"uses .*{name}.*no smooth derivatives"):
        Program(model_with(REFUSED[name]))


def test_integers_and_a_missing_objective_are_refused():
    m = model_with(lambda m: m.x)
    m.y.domain = pyo.Integers
    with pytest.raises(InputError, match="y is not continuous"):
        Program(m)
    m.objective.deactivate()
    with pytest.raises(InputError, match="one active objective"):
        Program(m)


def test_shared_terms_stay_shared():
    m = model_with(lambda m: m.x)
    term = m.x
    for _ in range(40):
        term = pyo.sin(term) * term
    assert len(Recorder([term]).tape.steps) == 81


@pytest.mark.parametrize("years", [230, 1000, 5000])
def test_a_sum_built_up_year_by_year_is_translated_at_any_depth(years):
    m = pyo.ConcreteModel()
    m.paid_in = pyo.Var(range(years), initialize=1.0)
    m.fund = pyo.Expression(
        range(years), rule=lambda m, t: m.paid_in[t] + (0.999 * m.fund[t - 1] if t else 0)
    )
    m.solvent = pyo.Constraint(expr=m.fund[years - 1] >= 0)
    m.objective = pyo.Objective(expr=m.paid_in[0])
    program = Program(m)
    x, p = program.start(), program.instance().parameters
    assert program.rows.values(x, p)[0] == pytest.approx((1 - 0.999**years) / 0.001)
    slopes = program.dense_jacobian(x, p)[0, program.index(m.paid_in.values())]
    assert slopes == pytest.approx(0.999 ** np.arange(years)[::-1])


def test_like_blocks_keep_their_own_variables_and_parameters():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(4), initialize=lambda m, i: 1.0 + i)
    m.p = pyo.Param(range(3), initialize=lambda m, i: 2.0 + i, mutable=True)
    m.part = pyo.Block(range(3))
    for i, block in m.part.items():
        block.row = pyo.Constraint(expr=m.x[3 - i] ** m.p[i] / m.x[2 - i] <= 1)
    m.objective = pyo.Objective(expr=m.x[0])
    program = Program(m)
    jacobian = program.dense_jacobian(program.start(), program.instance().parameters)
    expected = [differentiate(b.row.body, wrt_list=list(m.x.values())) for b in m.part.values()]
    assert jacobian[:, program.index(m.x.values())] == pytest.approx(np.array(expected))

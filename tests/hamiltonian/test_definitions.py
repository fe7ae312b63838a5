"""The Jacobi identity and the certificate, on operators whose nature is known."""

from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from integrab_core import InputError, System
from integrab_core.algebra import Algebra
from integrab_core.calculus import Operator, Problem, Tail
from integrab_core.plugin import Formula, read_expression
from integrab_core.testing import assert_result_conforms
from integrab_hamiltonian import hamiltonian_structures
from integrab_hamiltonian._certificate import Poisson, is_structure, judge
from integrab_hamiltonian._flow import CaseFlow
from integrab_hamiltonian._schouten import Schouten


def flow_of(text):
    problem = Problem(System(text), Algebra())
    return CaseFlow(problem, problem.space)


def value(flow, text):
    return flow.field(read_expression(text, flow.system))


def skew(flow, terms, tails=()):
    """B - B†, for a diagonal B given by (row, power)."""
    local = {(i, i, (k,)): value(flow, c) for (i, k), c in terms.items()}
    pairs = [Tail([value(flow, g)], [value(flow, h)]) for g, h in tails]
    half = Operator(flow.field, (len(flow.unknowns),) * 2, local, pairs)
    return half - half.adjoint()


def is_poisson(flow, operator):
    return Schouten(flow.field, [operator]).vanishes(0, 0)


def test_two_hamiltonian_operators_need_not_be_compatible():
    flow = flow_of("@mkdv")
    schouten = Schouten(flow.field, [skew(flow, {(0, 3): "1"}), skew(flow, {(0, 1): "u**2"})])
    assert [schouten.vanishes(*pair) for pair in ((0, 0), (1, 1), (0, 1))] == [True, True, False]


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(-2, 2), st.integers(-2, 2), st.integers(-2, 2))
@example(1, 2, -2)
def test_the_tail_must_match_the_third_derivative(a, b, c):
    """Beside D³, only the combination of Gardner's equation is Hamiltonian."""
    flow = flow_of("@mkdv")
    operator = skew(flow, {(0, 3): "1", (0, 1): f"{a}*u {b:+}*u**2"}, [("u_x", f"{c}*u_x")])
    assert is_poisson(flow, operator) == (b == -c)


@pytest.mark.parametrize(("factor", "expected"), [("u(n + 2)", True), ("2*u(n + 2)", False)])
def test_the_cubic_bracket_of_volterra(factor, expected):
    flow = flow_of("@volterra")
    terms = {(0, 1): "u(n)**2*u(n + 1) + u(n)*u(n + 1)**2", (0, 2): f"u(n)*u(n + 1)*{factor}"}
    assert is_poisson(flow, skew(flow, terms)) == expected


def test_a_pair_says_nothing_of_a_part_on_which_it_is_proportional():
    flow = flow_of("u_t = u_xxx + 6*u*u_x; v_t = v_xxx + 20*v^3*v_x")
    rest = " + v**5 - v_x**2/2"
    first = Poisson(skew(flow, {(0, 1): "1/2", (1, 1): "1/2"}), value(flow, "u**3 - u_x**2/2" + rest))
    second = Poisson(skew(flow, {(0, 3): "1/2", (0, 1): "2*u", (1, 1): "1/2"}), value(flow, "u**2/2" + rest))
    assert is_structure(flow, first, False) and is_structure(flow, second, False)
    assert Schouten(flow.field, [first.operator, second.operator]).vanishes(0, 1)
    assert "degenerate" in judge(flow, first, second)


@pytest.mark.parametrize("equation", ["@mkdv", "@volterra", "@akns", "u_t = u_xxx + a*u*u_x"])
def test_the_backends_agree(equation):
    results = [hamiltonian_structures(equation, backend=name) for name in ("flint", "symengine", "sympy")]
    assert_result_conforms(results[0])
    assert results[0].json_fields() == results[1].json_fields() == results[2].json_fields()


def test_verify_rejects_what_was_tampered_with():
    result = hamiltonian_structures("@mkdv")
    (first, second), (pair,) = result.structures, result.compatible
    for wrong in (
        replace(second, nonlocal_terms=()),
        replace(second, local=second.local[:-1]),
        replace(second, hamiltonian_formula=first.hamiltonian_formula),
        first,
    ):
        assert not replace(result, structures=(first, wrong)).verify()
    assert not replace(result, compatible=(replace(pair, symmetry=(Formula.of(1),)),)).verify()
    linear = hamiltonian_structures("u_t = u_xxx")
    assert linear.verify() and not replace(linear, compatible=linear.discounted).verify()


@pytest.mark.parametrize(
    ("equation", "cause"),
    [("@lorenz", "ODE"), ("@lyness", "map"), ("@kp", "one space variable"), ("@camassa-holm", "u_t = F")],
)
def test_refusals_name_the_cause(equation, cause):
    with pytest.raises(InputError, match=cause):
        hamiltonian_structures(equation)

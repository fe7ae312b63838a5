"""Operators with rational and elementary coefficients, and equations that are not polynomial."""

from dataclasses import replace

import pytest
import sympy as sp

from definitions import BACKENDS, Definitions, is_zero, without_backend
from integrab_core import InputError, System
from integrab_core.testing import assert_result_conforms
from integrab_recursion import recursion_operators

DYM = "u_t = u**3*u_xxx"
OTHER_TODA = "u_t(n) = u(n)*(v(n) - v(n-1)); v_t(n) = u(n+1) - u(n)"
EXPONENTIAL_TODA = "q_tt(n) = exp(q(n-1) - q(n)) - exp(q(n) - q(n+1))"
KRICHEVER_NOVIKOV = "u_t = u_xxx - 3*u_xx**2/(2*u_x) + (u**3 + 1)/u_x"


def text(result):
    return " ".join(str(result).split())


def test_dyms_operator_is_the_published_one():
    """R = u³ D³ u D⁻¹ u⁻², here on φ = u² p_x."""
    result, d = recursion_operators(DYM), Definitions(DYM + "; p_t = p_x")
    (operator,) = result.operators
    u, p, ((left, right),) = d.read("u"), d.read("p"), operator.nonlocal_terms
    phi = u**2 * d.step(p)
    local = sum(d.read(str(t.coefficient)) * d.step(phi, t.power) for t in operator.local)
    assert d.read(str(right[0])) == u**-2
    assert is_zero(local + d.read(str(left[0])) * p - u**3 * d.step(u * p, 3))
    assert operator.rank == 2 * result.weights["u"] + 2 and operator.hereditary
    assert_result_conforms(result)


@pytest.mark.parametrize(
    ("equations", "rank"),
    [
        (OTHER_TODA, 1),
        ("u_t(n) = v(n-2) - v(n-1); v_t(n) = v(n)*(u(n+1) - u(n+2))", 1),
        (EXPONENTIAL_TODA, 1),
        ("q_tt(n) = q_t(n)*(exp(q(n+1) - q(n)) - exp(q(n) - q(n-1)))", 1),
        ("u_t(n) = exp(u(n+1)) - exp(u(n-1))", 1),
        ("u_t(n) = 1/(u(n+1) - u(n-1))", 1),
        ("u_t = u_xxx - 3*u_xx**2/(2*u_x)", 2),
        ("u_t = (u_x/u**2)_x", 1),
        ("u_t = u_xxx - u_x**3/8 + exp(u)*u_x", 2),
        ("u_t = u_xx + u_x**2 + exp(u + v); v_t = -v_xx - v_x**2 - exp(u + v)", 1),
    ],
)
def test_operators_make_higher_symmetries(equations, rank):
    result = recursion_operators(equations)
    operator, d = result.operators[0], Definitions(result.system)
    assert (operator.rank, operator.hereditary) == (rank, True)
    image = operator.apply(d.rates)
    assert d.has_symmetry(image)
    assert len(d.jets(sp.Tuple(*image))) > len(d.jets(sp.Tuple(*d.rates)))
    assert_result_conforms(result)


def test_krichever_novikov_has_order_four_and_two_hierarchies():
    result = recursion_operators(KRICHEVER_NOVIKOV)
    (operator,) = result.operators
    orders = [[max(s.order for s in g.symbols()) for (g,) in chain] for chain in operator.hierarchies]
    assert (operator.rank, operator.hereditary, orders) == (4, True, [[1, 5], [3, 7]])
    assert result.to_dict()["searched"][0]["wider"]["orders"] == [1, 2, 3, 4]
    assert not replace(result, operators=(replace(operator, local=operator.local[:-1]),)).verify()


def test_a_change_of_the_unknown_or_of_time_keeps_the_operator():
    (dym,) = recursion_operators(DYM, 4).operators
    assert recursion_operators("a*u_t = u**3*u_xxx", 4).operators[0].local == dym.local
    (exponential,) = recursion_operators("u_t = exp(3*u)*(u_xxx + 3*u_x*u_xx + u_x**3)").operators
    assert (exponential.rank, str(exponential.local[0].coefficient)) == (2, "exp(2*u)")
    (kdv,) = recursion_operators("u_t = a(t)*(u_xxx + 6*u*u_x)").operators
    assert [str(term.coefficient) for term in kdv.local] == ["1", "4*u"]


def test_no_parameter_is_left_in_a_denominator():
    (operator,) = recursion_operators("u_t = a*u_xxx - 3*a*u_xx**2/(2*u_x) + 1/u_x", nonzero="a").operators
    formulas = [t.coefficient for t in operator.local] + [
        f for t in operator.nonlocal_terms for v in t for f in v
    ]
    assert "a" in {s.name for f in formulas for s in f.numerator.symbols()}
    assert "a" not in {s.name for f in formulas for s in f.denominator.symbols()}


def test_schamel_has_none_and_the_result_says_why():
    result = recursion_operators("u_t + sqrt(u)*u_x + u_xxx = 0")
    assert not result.operators and "ends before order 2, because no local coefficient" in text(result)
    assert_result_conforms(result)


def test_a_general_function_is_not_taken_for_every_function():
    result = recursion_operators(System("u_t = u_xxx + f(u)*u_x", functions="f(u)"))
    assert not result.operators and "Special cases of the parameters and given functions" in text(result)


def test_the_rank_is_the_order():
    equation = "u_t = u_xxx - 3*u_xx**2/(2*u_x)"
    assert not recursion_operators(equation, 1).operators
    assert [r.local[0].power for r in recursion_operators(equation, "3/2..3").operators] == [2]
    with pytest.raises(InputError, match="positive multiple of 1"):
        recursion_operators(equation, "1/2")


@pytest.mark.parametrize(
    ("equations", "rank"), [(DYM, 4), (EXPONENTIAL_TODA, 1), ("u_t(n) = 1/(u(n+1) - u(n-1))", 1)]
)
def test_all_backends_print_the_same(equations, rank):
    results = [recursion_operators(equations, rank, backend=name) for name in BACKENDS]
    assert results[0].operators and len(set(map(without_backend, results))) == 1


@pytest.mark.parametrize(
    ("equations", "cause"),
    [
        ("q_xt = sin(q)", "gives q_xt, not q_t"),
        ("m_t - m_xxt = m*m_x", "gives m_xxt, not m_t"),
        ("u_t = u_xx + u_yy", "one space variable, not x, y"),
        ("u(n+1) = u(n)**2", "a map"),
    ],
)
def test_a_refusal_is_in_the_equations_own_names(equations, cause):
    with pytest.raises(InputError, match=cause):
        System(equations).run("recursion")

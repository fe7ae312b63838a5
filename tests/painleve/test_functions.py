"""Equations with functions of the variables and of the unknowns."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from integrab_core import InputError, System, VerificationError, load
from integrab_core.algebra import Lattice
from integrab_painleve import painleve_test
from integrab_painleve._setting import substitution
from integrab_painleve._setting.substitution import basis_among, coordinates


def passing(result):
    return sorted(sorted(map(str, case.equations)) for case in result.passes_when)


@pytest.mark.parametrize("backend", ["flint", "symengine", "sympy"])
def test_sine_gordon_is_rewritten_and_passes(backend):
    result = painleve_test("u_xt = sin(u)", backend=backend)
    assert result.verdict == "pass"
    assert result.to_dict()["substitution"] == {"v": "exp(I*u)"}
    assert result.system.equations == System("2*v*v_xt - 2*v_x*v_t = v^3 - v").equations
    assert "v = exp(I*u)" in result.system.notes[-1]
    assert load(result.to_json()) == result
    assert result.verify()


@pytest.mark.parametrize(
    ("equations", "meanings", "verdict"),
    [
        ("u_xt = exp(u) - exp(-2*u)", ["exp(u)"], "pass"),
        ("u_xt = sin(u)*cos(u)", ["exp(2*I*u)"], "pass"),
        ("u_xt = 4*sin(u/3)^3 - 3*sin(u/3)", ["exp(I*u)"], "pass"),
        ("exp(u/3)*u_xt = exp(4*u/3)", ["exp(u)"], "pass"),
        ("u_xt = sinh(u + x)", ["exp(u)"], "pass"),
        ("u_xt = exp(2*u) + exp(3*u)", ["exp(u)"], "weak"),
        ("u_xt = exp(2*u - w); w_xt = exp(2*w - u)", ["exp(2*u - w)", "exp(-u + 2*w)"], "pass"),
        ("u_xt = exp(2*u - w); w_xt = exp(2*w - 5*u)", ["exp(2*u - w)", "exp(-5*u + 2*w)"], "fail"),
        ("u_tt = sinh(w - u); w_tt = sinh(u - w)", ["exp(u - w)", "exp(w)"], "pass"),
        ("u_tt = u^(5/3)", ["u**(1/3)"], "weak"),
        ("u_t = sqrt((1 - u^2)*(1 - 4*u^2))", ["sqrt(4*u**4 - 5*u**2 + 1)"], "pass"),
    ],
)
def test_the_new_unknowns_are_a_basis_of_the_smallest_lattice(equations, meanings, verdict):
    result = painleve_test(equations)
    assert list(result.to_dict()["substitution"].values()) == meanings
    assert result.verdict == verdict


@pytest.mark.parametrize("factor", ["b", "b + 1"])
def test_a_substitution_states_where_it_holds(factor):
    (case,) = painleve_test(f"u_xt = sin(({factor})*u)").passes_when
    assert case.to_dict() == {"where": [], "assumes": [factor]}


def test_a_wrong_substitution_is_caught(monkeypatch):
    monkeypatch.setattr(substitution, "coordinates", lambda *given: [-k for k in coordinates(*given)])
    with pytest.raises(VerificationError, match="substitution"):
        painleve_test("u_xt = exp(u)")


# KdV with coefficients f and g passes just if g = f·(a + b·∫f).
@pytest.mark.parametrize(
    ("f", "g", "cases"),
    [
        ("exp(t)", "exp(k*t)", [["k - 1"], ["k - 2"]]),
        ("2^t", "exp(k*t)", [["k - 2*log(2)"], ["k - log(2)"]]),
        ("t^p", "t^q", [["2*p - q + 1"], ["p - q"]]),
        ("(t + 1)^p", "1", [["2*p + 1"], ["p"]]),
        ("cos(t)", "cos(k*t)", [["k + 1"], ["k - 1"]]),
        ("cos(t)", "sin(2*t)", [[]]),
        ("1/t", "log(t)/t", [[]]),
        ("t^(1/3)", "t^(5/3)", [[]]),
        ("1/sqrt(a*t + 1)", "1", [[]]),
        ("sqrt(a*t + 1)", "1", [["a"]]),
        ("log(a*t + 2)", "1", [["a"]]),
        ("sqrt(t)", "1", []),
    ],
)
def test_coefficients_and_their_special_exponents(f, g, cases):
    result = painleve_test(f"u_t + {f}*u*u_x + {g}*u_xxx")
    assert passing(result) == cases
    assert load(result.to_json()) == result
    assert result.verify()


def test_a_term_can_vanish_at_a_special_exponent():
    assert passing(painleve_test("u_tt = (exp(k*t) - exp(t))*u^4 + 6*u^2")) == [["k - 1"]]
    assert passing(painleve_test("u_tt = exp(k*t) - 2^t + 6*u^2")) == [["k - log(2)"]]


def test_a_power_of_zero_does_not_pass():
    result = painleve_test("u_t + (a*t + b)^p*u*u_x + u_xxx")
    assert {"where": ["a"], "assumes": ["b"]} in [case.to_dict() for case in result.passes_when]
    assert ["a", "b"] in [case.to_dict()["where"] for case in result.undecided_when]


def test_functions_that_are_dependent_at_an_irrational_value_are_not_said_to_fail():
    result = painleve_test("u_tt = 6*u^2 + cosh(k*t) - cos(t)")
    assert [case.to_dict()["where"] for case in result.undecided_when] == [["k**2 + 1"]]


@pytest.mark.parametrize(
    ("system", "named"),
    [
        ({"equations": "y_tt = y + sin(y)"}, "sin(y), with an unknown that stands both within"),
        ({"equations": "y_tt = y^p"}, "y**p; --set"),
        ({"equations": "y_tt = a^t*y^2"}, "a**t"),
        ({"equations": "y_tt = log(y)"}, "log(y)"),
        ({"equations": "y_tt = exp(y^2)"}, "exp(y**2)"),
        ({"equations": "y_tt = exp(y) + sin(y)"}, "more of its exponentials"),
        ({"equations": "y_tt = f(y)", "functions": "f(y)"}, "f(y)"),
    ],
)
def test_what_cannot_be_made_rational_is_refused_by_name(system, named):
    with pytest.raises(InputError) as refusal:
        painleve_test(System(**system))
    assert named in str(refusal.value)


@given(st.lists(st.tuples(*[st.integers(-6, 6).map(lambda k: Fraction(k, 2))] * 3), min_size=1, max_size=5))
def test_a_basis_generates_the_vectors_and_no_more(vectors):
    basis = basis_among(vectors)
    assert Lattice(basis).basis == Lattice(vectors[::-1]).basis
    for vector in vectors:
        terms = list(zip(coordinates(vector, basis), basis, strict=True))
        assert tuple(sum(k * row[j] for k, row in terms) for j in range(3)) == vector

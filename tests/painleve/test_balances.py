"""Singularities that a search among negative whole exponents would miss."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from integrab_painleve import painleve_test


def exponents(result):
    return [tuple(branch.exponents.values()) for branch in result.branches]


def test_indicial_exponents():
    result = painleve_test("u^2*u_xxx = 3*u_x^3")
    assert (result.verdict, exponents(result)) == ("weak", [(-2,), (sp.Rational(1, 2),)])


def test_an_arbitrary_exponent_fails():
    # w = u'/u obeys w*w'' = 2*w'^2, so u = (x - x0)^p for any p.
    result = painleve_test("(u_x/u)*(u_x/u)_xx = 2*((u_x/u)_x)^2")
    assert result.verdict == "fail"
    assert "arbitrary" in result.reason


def test_only_the_conjugate_that_is_dominant_is_listed():
    # v'' = 3*v/x^2 has the powers (1 ± sqrt(13))/2, and v^2 is small beside u^2 = 1/x^2 only for the greater.
    result = painleve_test("u_x = -u^2 + v^2; v_xx = 3*u^2*v")
    assert result.verdict == "fail"
    assert [e for e in exponents(result) if not e[1].is_rational] == [(-1, (1 + sp.sqrt(13)) / 2)]


def test_cubic_leading_coefficients_are_listed_one_by_one():
    result = painleve_test("u_x = 2*u^4")
    values = [complex(branch.leading["u"].n()) for branch in result.branches]
    assert len(set(values)) == 3
    assert [value**3 for value in values] == pytest.approx([-1 / 6] * 3)


def test_a_branch_point_at_a_finite_value():
    # u'^3 = 3*u^2/2 + C, so u - c is a power 3/2 where u' = 0.
    result = painleve_test("u_x*u_xx = u")
    assert result.verdict == "weak"
    assert any(b["regular"] and b["exponents"] == {"u": "3/2"} for b in result.to_dict()["branches"])


def test_itos_coupled_system_is_singular_where_u_is_the_speed_of_the_manifold():
    result = painleve_test("u_t = u_xxx + 6*u*u_x + 2*v*v_x; v_t = 2*(u*v)_x")
    assert {"u": "-h_t/2"} in [branch["regular"] for branch in result.to_dict()["branches"]]
    assert result.verify()


def test_a_double_resonance_needs_two_free_coefficients():
    result = painleve_test("u_xxx + 3*u*u_xx + 2*u_x^2 + 2*u^2*u_x")
    (branch,) = (b for b in result.branches if b.leading["u"] == 1)
    assert (branch.resonances, branch.free, branch.verdict, branch.breaks_at) == (
        (-1, 2, 2),
        {0: 0, 2: 1},
        "fail",
        2,
    )


@pytest.mark.parametrize(
    "equations",
    [
        "u_t = u_xx + u_x^2",  # u = log(f), with f_t = f_xx
        "u_x = u^2; v_x = u",  # v = -log(x - x0)
        "u_x = u*v + u^2; v_x = v^2",  # 1/u = -(x - x0)*log(x - x0)
        "u*u_xx = 11*u_x^2/4 + 7*u*u_x^2/4 + 11*u/4",  # u'' ~ 7*u'^2/4 as u grows
        "(u - 1)^2*u_xx = u_x^2",  # u - 1 ~ 1/log(x - x0)
    ],
)
def test_a_logarithm_prevents_a_pass(equations):
    result = painleve_test(equations)
    assert result.verdict == "inconclusive"
    assert "log g" in result.reason


def test_a_first_order_equation_that_breaks_fuchs_conditions_does_not_pass():
    assert painleve_test("u_x^2 = 4*u^3 + x").verdict == "inconclusive"


def test_a_degenerate_balance_is_noted_and_does_not_decide():
    result = painleve_test("u_t - v_xx + 2*v*(u^2 + v^2); v_t + u_xx - 2*u*(u^2 + v^2)")
    assert result.verdict == "pass"
    assert [item.serious for item in result.untested] == [False]


def test_a_factor_does_not_turn_taylor_series_into_branches():
    assert painleve_test("u*(u_xx + u) = 0").branches == ()


def test_the_manifold_is_solved_for_a_variable_that_is_differentiated():
    result = painleve_test("u_tt = 6*u^2 + x*t")
    assert (result.verdict, result.to_dict()["manifold"]["g"]) == ("pass", "-h + t")


TERMS = st.lists(
    st.tuples(st.sampled_from(["1", "-2", "3", "x"]), st.sampled_from(["1", "U", "U^2", "U^3", "V", "U*V"])),
    min_size=1,
    max_size=3,
    unique_by=lambda term: term[1],
)


@settings(max_examples=40)
@given(TERMS, st.sampled_from(["0", "1", "x"]))
def test_a_homography_keeps_the_verdict(terms, c):
    """It moves the poles to u = c, where they have to be found in another way."""
    right = " + ".join(["U^2", *(f"({k})*{monomial}" for k, monomial in terms)])
    u = f"(1/(u - {c}))"
    plain = painleve_test("u_xx = " + right.replace("U", "u").replace("V", "u_x"))
    moved = painleve_test(f"{u}_xx = " + right.replace("U", u).replace("V", f"{u}_x"))
    assert moved.verdict == plain.verdict
    assert moved.verify()


@pytest.mark.parametrize(
    "second",
    [
        "(v - u)_xx = 2*(v - u)^3",
        "(v - I*u/x)_xx = 2*(v - I*u/x)^3",
        "(v - u^2 - u)_xx = 2*(v - u^2 - u)^3",
        "(v - u_x)_x = (v - u_x)^2",
    ],
)
def test_a_degenerate_balance_does_not_hide_a_failing_branch(second):
    result = painleve_test(["u_xx = 6*u^2 + x^2", second])
    assert result.verdict == "inconclusive"
    assert "in place of v a branch fails" in result.reason
    assert result.verify()
    assert painleve_test(["u_xx = 6*u^2 + x", second]).verdict == "pass"


def test_the_conditions_of_a_hidden_branch_are_solved():
    result = painleve_test("p_xx = 3*(p + q)^2 + f(x) + (p - q)^3; q_xx = 3*(p + q)^2 + f(x) - (p - q)^3")
    x = sp.Symbol("x")
    assert [case.where for case in result.passes_when] == [(sp.Function("f")(x).diff(x, 2),)]


@pytest.mark.parametrize(
    ("equation", "verdict"),
    [
        ("u_xx^2 + 4*u_x^3 + 2*u_x*(x*u_x - u) = a", "pass"),
        ("u_xx^2 = 4*(x*u_x - u)^2 - 4*u_x*(u_x + 1)*(u_x + 2)", "pass"),
        ("(x*u_xx)^2 = (u - x*u_x + 2*u_x^2)^2 - 4*(u_x^2 - 1)*(u_x^2 - 4)", "pass"),
        # These have movable branch points where the highest derivative is 0.
        ("u_xx^2 + 4*u_x^3 + 2*u_x*(x*u_x - u) = x", "inconclusive"),
        ("u_x^2 = u^3 + x", "inconclusive"),
    ],
)
def test_the_derivative_of_an_equation_excuses_a_multiple_root(equation, verdict):
    assert painleve_test(equation).verdict == verdict


@pytest.mark.parametrize("left", ["u_xx^2", "(u_xx - 1)^2"])
def test_a_branch_point_of_the_highest_derivative_prevents_a_pass(left):
    # Where u^4 = -a, the root in u_xx = ±sqrt(u^4 + a) starts as sqrt(x - x0).
    result = painleve_test(f"{left} = u^4 + a")
    assert "movable branch point" in result.reason
    assert [case.where for case in result.passes_when] == [(sp.Symbol("a"),)]


@pytest.mark.parametrize(
    "equations",
    ["u_x = v; (v_x - 1)^2 = u^4 + 1", "u_x^2 = u^4 + x; v_x = v^2", "u_t = u_xx + u*u_x + 1/(u_xx - 1)"],
)
def test_systems_and_pdes_have_such_branch_points_too(equations):
    result = painleve_test(equations)
    assert result.verdict == "inconclusive"
    assert "movable branch point" in result.reason


def test_no_values_meet_where_a_highest_derivative_is_left_arbitrary():
    result = painleve_test("u_x*v_x = u^3; v_x = u")
    assert not any("branch point" in item.reason for item in result.untested)


def test_an_essential_singularity_does_not_hide_a_failing_subsystem():
    # At a pole of u, w behaves as exp(-1/(x - x0)), so only the poles of v are balances.
    result = painleve_test("w_x = u*w; v_x = v^2; u_xx = 6*u^2 + x^2")
    assert result.verdict == "inconclusive"
    assert "the equations for u alone have a branch that fails" in result.reason


def test_a_pde_that_is_not_linear_in_its_highest_derivatives_gets_no_unchecked_pass():
    result = painleve_test("u_t**2 = u_x**2 + u**4 + 1")
    assert result.verdict == "inconclusive" and "not linear" in result.untested[-1].reason

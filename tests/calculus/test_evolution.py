import pytest

from integrab_core import InputError, System
from integrab_core.calculus import evolution_form


@pytest.mark.parametrize(
    ("equations", "rates", "denominator"),
    [
        ("u_xxx - 2*u_t = u*u_x", ["-u*u_x/2 + u_xxx/2"], "1"),
        ("I*u_t = u_xx", ["-I*u_xx"], "1"),
        ("a*u_t = u_xx", ["u_xx"], "a"),
        ("u_t + v_t = u_x; u_t - v_t = v_x", ["u_x/2 + v_x/2", "u_x/2 - v_x/2"], "1"),
        ("u_tt + u_xt = u*u_xx", ["v", "u*u_xx - v_x"], "1"),
        ("I*q_z + q_tt + q**3", ["I*q_tt + I*q**3"], "1"),
        ("u_ttt = v*u", ["w", "p", "u*v"], "1"),
        ("u_t(n+1) = n*u(n)", ["n*u(n - 1) - u(n - 1)"], "1"),
    ],
)
def test_evolution_form_is_found(equations, rates, denominator):
    evolution = evolution_form(System(equations))
    assert [str(rate) for rate in evolution.rates] == rates
    assert str(evolution.denominator) == denominator


def test_a_rewriting_is_stated():
    assert "v = u_t" in evolution_form(System("u_tt = u*u_xx")).system.notes[-1]


@pytest.mark.parametrize(
    ("equations", "cause"),
    [
        ("u_t - u_xxt + u*u_x", "not an evolution equation: it holds u_xxt"),
        ("u_t**2 = u_x", "not linear"),
        ("u_t = u_xx/u", "divides by u"),
        ("u_t = v_x; v_x = u", "no evolution equation for v"),
        ("u_t = v_x", "equation"),
        ("u_t + v_t = u; 2*u_t + 2*v_t = v", "cannot be solved"),
        ("u_t = u_xx + u_yy", "one space variable"),
        ("u_t = a(t)*u_x", "unknown function"),
        ("x(n+1) + x(n-1) = 1/x(n)", "map"),
    ],
)
def test_anything_else_is_refused_with_the_reason(equations, cause):
    with pytest.raises(InputError, match=cause):
        evolution_form(System(equations))

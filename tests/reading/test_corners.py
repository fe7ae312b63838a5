"""Two discrete variables, and the ways in which papers print a shift."""

import pickle

import pytest
import sympy

from integrab_core import InputError, System
from integrab_core.plugin import read_expression

H1 = System("(u(n,m) - u(n+1,m+1))*(u(n+1,m) - u(n,m+1)) = p - q")


@pytest.mark.parametrize(
    "left",
    [
        r"(u_{n,m} - u_{n+1,m+1})(u_{n+1,m} - u_{n,m+1})",
        r"(u_n^m - u_{n+1}^{m+1})(u^m_{n+1} - u_n^{(m+1)})",
        r"(u_{0,0} - u_{1,1})(u_{1,0} - u_{0,1})",
        r"(u_{00} - u_{11})(u_{10} - u_{01})",
        r"(u - u_{11})(u_{10} - u_{01})",
        r"(u - u_{12})(u_1 - u_2)",
        r"u(u_1 - u_2) - u_{12}(u_1 - u_2)",
        r"(u - \hat{\tilde u})(\tilde u - \hat u)",
        r"(u - \widetilde{\widehat{u}})(\widetilde{u} - \widehat{u})",
        r"(u - \bar{\tilde u})(\tilde u - \bar u)",
        "(u - û̃)(ũ - û)",
        "(u[n,m] - u[n+1,m+1])*(u[n+1,m] - u[n,m+1])",
    ],
)
def test_the_corners_of_a_square(left):
    assert System(f"{left} = p - q").is_same(H1)


@pytest.mark.parametrize(
    ("printed", "plain"),
    [
        (r"\bar x + \underline x = \frac{z_n}{x} + a", "x(n+1) + x(n-1) = z(n)/x(n) + a"),
        (r"\bar{\bar x} x = \bar x + a", "x(n+2)*x(n) = x(n+1) + a"),
        (r"\tilde x - x = h y \tilde x; \tilde y = x", "x(n+1) - x(n) = h*y(n)*x(n+1); y(n+1) = x(n)"),
        (r"\overline{x y} = x; \bar y = x + y", "x(n+1)*y(n+1) = x(n); y(n+1) = x(n) + y(n)"),
    ],
)
def test_the_steps_of_a_map(printed, plain):
    assert System(printed).is_same(System(plain)) and "step" in System(printed).notes[0]


def test_beside_a_derivative_or_a_shift_the_marks_keep_their_other_meanings():
    assert System(r"i q_t = q^2 \bar q").unknowns == ("q", "qbar")
    assert str(read_expression(r"q \bar q + qbar", System("@nls"))) == "q*qbar + qbar"
    assert System(hamiltonian="p1*p2*p12 + q1*q2*q12*q + p").kind == "ode"
    assert System(r"x_{n+1} = \hat a x_n + a").parameters == ("a", "ahat")
    assert System(r"\dot u_n = u_{n+1}^p - u_{n-1}^{p+1}").parameters == ("p",)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x_1 x_2 + x_3 x_4 = 1", "x1, x2, x3, x4 is ambiguous"),
        (r"\tilde u + \hat u + \bar u = u", "three kinds of accent"),
        (r"u_t = \underline u", "step back of a map"),
        ("u(n+1,m) = u(m+1,n)", "same order"),
        ("u(n+1,m,k) = u(n,m+1,k+1)", "at most two"),
        ("u(n+1,m+1)*u(n) = u(n,m+1)", "fewer arguments"),
        ("u_t(n,m) = u(n+1,m) - u(n,m+1)", "only one variable can be discrete"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        System(text)


def test_a_quad_equation_is_stored_and_converted():
    system = System(r"u_{l,k} u_{l+1,k+1} = a_l u_{l+1,k} + b_{k-1} u_{l,k+1}")
    assert (system.kind, system.sites, system.functions) == ("quad", ("l", "k"), {"a": ("l",), "b": ("k",)})
    assert System.from_dict(system.to_dict()) == system == pickle.loads(pickle.dumps(system))
    assert System(system.to_sympy()).is_same(system)
    assert sympy.S("u(l, k + 1)") in system.to_sympy()[0].atoms(sympy.Function)
    assert str(read_expression("u_{l+1,k}", system)) == "u(l + 1, k)"


def test_a_test_gets_no_quad_equation_unless_it_asks():
    with pytest.raises(InputError, match="integrab quad"):
        H1.run("densities")

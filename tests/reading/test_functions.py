"""Elementary functions, any power, and declared functions of the unknowns."""

import pytest

from integrab_core import InputError, LimitError, System
from integrab_core.plugin import Symbol, read_expression, read_formula

FUNCTIONS = [
    (r"u_{xt} = \frac12 \sin 2u", "u_xt - sin(2*u)/2"),
    (r"u_t = \sin^2 u + \sin u \cos u + u_x \sin u", "u_t - sin(u)**2 - sin(u)*cos(u) - u_x*sin(u)"),
    (r"\ddot x = a\cos\omega t", "x_tt - a*cos(omega*t)"),
    (r"u_t = \cos k(x - t) + \sin\frac{u}{2}", "u_t - cos(k*x - k*t) - sin(u/2)"),
    (r"u_t = \sin^{2}{\left(u \right)} u_x", "u_t - u_x*sin(u)**2"),
    (r"u_t = \operatorname{sech}^2 u + \cot u", "u_t - 1/cosh(u)**2 - 1/tan(u)"),
    (r"u_t = \sin u/\cos u + \ln\cosh u", "u_t - sin(u)/cos(u) - log(cosh(u))"),
    (r"u_t = \sin u \cdot u_x", "u_t - u_x*sin(u)"),
    (r"u_t = \sum_{i=1}^{2} \sin(i u)", "u_t - sin(u) - sin(2*u)"),
    (r"\dot u_n = \ln u_n - \ln u_{n+1}", "u_t(n) - log(u(n)) + log(u(n + 1))"),
    (r"u_t = (\sin u)_x + \partial_x \tanh u", "u_t - u_x*cos(u) - u_x + u_x*tanh(u)**2"),
    ("u_t = (e^{u})_{xx}", "u_t - u_xx*exp(u) - u_x**2*exp(u)"),
    ("u_t = (ln u)_xx", "u_t - u_xx/u + u_x**2/u**2"),
    ("u_t = (1/sqrt(u))_x", "u_t + u_x/2/u/sqrt(u)"),
    ("u_t = (u^p)_x", "u_t - p*u_x*u**p/u"),
    (r"\ddot q_n = e^{q_{n-1}-q_n}", "q_tt(n) - exp(q(n - 1) - q(n))"),
    (r"u_{xt} = \mathrm{e}^{u} - e^{-2u}", "u_xt - exp(u) + exp(-2*u)"),
    ("u_t = ae^u + u_xe^{u} + e^uu_xx", "u_t - a*exp(u) - u_x*exp(u) - u_xx*exp(u)"),
    ("u_n' = e^u_{n+1}", "u_t(n) - exp(u(n + 1))"),
    ("uₜ = eᵘ + √u uₓ + sin² u", "u_t - exp(u) - u_x*sqrt(u) - sin(u)**2"),
    ("D[u[x,t],t] == E^u[x,t] + Log[u[x,t]] Sin[x]^2", "u_t - exp(u) - log(u)*sin(x)**2"),
    ("diff(u(x,t),t) = a^u(x,t) + ln(u(x,t))", "u_t - a**u - log(u)"),
    ("u_t = E**u + a**u_x", "u_t - exp(u) - a**u_x"),
    (r"u_t = \sqrt[3]{u - u_{xx}} + t^{-1/2} u^{3/2}", "u_t - (u - u_xx)**(1/3) - t**(-1/2)*u**(3/2)"),
    ("u_t = u^p_x + Re^p", "u_t - u_x**p - Re**p"),
    ("u_t = e^2*u_x", "u_t - e**2*u_x"),
    ("x(n+1) = q^n x(n) + 2^n", "x(n + 1) - q**n*x(n) - 2**n"),
]
DECLARED = [
    ("f(u)", "u_t + f(u)*u_x + f u_xx", "u_t + f*u_x + f*u_xx"),
    ("f(u)", "u_t + f'(u)u_x + f''(u) + f_uu", "u_t + f_u*u_x + 2*f_uu"),
    ("f(u)", "u_t + f_uu_x + uu_xu_xx", "u_t + f_u*u_x + u*u_x*u_xx"),
    ("f(u)", "u_t + (f(u))_x + f(u)_x + f_x", "u_t + 3*f_u*u_x"),
    ("f(u)", r"u_t + \frac{df}{du} + f^{(3)}(u)", "u_t + f_u + f_uuu"),
    ("f(u)", "D[u[x,t],t] + f'[u[x,t]] == D[f[u[x,t]],x]", "u_t + f_u - f_u*u_x"),
    ("f(u)", "diff(u(x,t),t) + D(f)(u(x,t))", "u_t + f_u"),
    ("f(u)", "u'' = f'(u) + (f(u))'", "u_xx - f_u - f_u*u_x"),
    ("V(x)", r"\ddot x + V'(x)", "x_tt + V_x"),
    ("f(x,u)", "u_t + f_x(x,u) + 2*(f(x,u))_x", "u_t + 3*f_x + 2*f_u*u_x"),
    ("f(m,u)", "u_t + (f_m(m,u))_x; m_t = u", "u_t + f_mm*m_x + f_mu*u_x"),
    ("f(u)", "u_t(n) = f(u(n+1)) - f'(u_{n-1})", "u_t(n) - f(n + 1) + f_u(n - 1)"),
]
REFUSED = [
    (r"u_t = \sin u\, u_x", "reach"),
    (r"u_t = \cos\theta\, u_x", "reach"),
    (r"u_t = \sin u/2", "sin(a/b)"),
    (r"u_t = \sin u (1 + u)", "reach"),
    ("u_t = sin 2*u", "sin(a*b)"),
    ("u_t = √u_x", "reach"),
    ("u_t = u_x + e^kt", "e^(k*t)"),
    ("u_t = e^u_x", "a^(u_x)"),
    ("u_xt = e^u - e^-2u", "--parameters e"),
    ("u_t = e*u_x + e^u", "--parameters e"),
    ("u_t = ucosu", "a*cos(u)"),
    ("u_t = sin*u", "brackets"),
    (r"u_t = \log_2 u", "brackets"),
    ("u_t = Log[2, u]", "list"),
    (r"u_t = \arctan u", "inverse functions"),
    (r"u_t = \sin^{-1} u", "inverse functions"),
    ("u_t = asin(u)", "a*sin"),
    ("u_t = |u|^3", "odd"),
    ("u_t = u + log(u - u)", "logarithm of zero"),
    ("u_t = u + cot(0)", "division by zero"),
    ("u_t = u + 0^p", "no value"),
    ("u' = u^{(k)}", "--parameters k"),
    ("u^i_t = u_x", "--parameters i"),
    ("u_j^{n+1} = u_{j+1}", "--parameters n"),
    ("u_t = f(u)", '--functions "f(u)"'),
    ("u_t(n) = f(u(n+1))", '--functions "f(u)"'),
    ("u_t = g(u, u_x)", "argument"),
]


def reads_as(system, expected):
    return not system.equations[0] - read_formula(expected, system.declarations)


@pytest.mark.parametrize(("text", "expected"), FUNCTIONS)
def test_functions(text, expected):
    assert reads_as(System(text), expected)


@pytest.mark.parametrize(("functions", "text", "expected"), DECLARED)
def test_a_function_of_unknowns(functions, text, expected):
    system = System(text, functions=functions)
    assert reads_as(system, expected)
    assert System.from_dict(system.to_dict()) == system
    assert System(system.to_dict()["equations"], functions=functions).equations == system.equations
    assert System(system.to_sympy()).equations == system.equations


def test_a_function_on_a_lattice_is_a_shifted_symbol():
    system = System("u_t(n) = f(u(n+1))", functions="f(u)")
    assert Symbol("f", site="n", shift=1) in system.equations[0].symbols()
    assert system.functions == {"f": ("u",)}
    assert str(read_expression("f'(u(n-1)) e^u(n)", system)) == "f_u(n - 1)*exp(u(n))"


@pytest.mark.parametrize(
    ("functions", "text", "cause"),
    [
        ("f(u)", "u_t = f(2u)", "as it is declared"),
        ("f(u)", "u_t = f (u + 1)", "as it is declared"),
        ("f(u)", "u_t = f(u_x)", "as it is declared"),
        ("f(u)", "u_t = f(v); v_t = u", "other arguments"),
        ("f(u)", "u_t = f(x)", "other arguments"),
        ("f(u,v)", "u_t = f(v,u); v_t = u", "other arguments"),
        ("f(u,v)", "u_t = f'(u,v); v_t = u", "f_u"),
        ("f(u,v)", "u_t(n) = f(u(n), v(n+1)); v_t(n) = u(n)", "one site"),
        ("f(u,a)", "u_t = f", "neither an unknown nor a variable"),
        ("f(q)", "i q_t = f(q) + |q|^2", "cannot conjugate f"),
    ],
)
def test_a_function_has_only_its_declared_arguments(functions, text, cause):
    with pytest.raises(InputError, match=cause):
        System(text, functions=functions)


@pytest.mark.parametrize(("text", "cause"), REFUSED)
def test_refusals(text, cause):
    with pytest.raises(InputError) as caught:
        System(text)
    assert cause in str(caught.value)


def test_e_is_the_base_of_exp_only_with_a_note():
    assert System("u_xt = e^u").notes == ("e is read as the base of exp.",)
    assert reads_as(System("u_xt = e^u", parameters="e"), "u_xt - e**u")
    assert System("u_xt = e^p*u", values="p=2").parameters == ("e",)


def test_values_enter_exponents_and_arguments():
    system = System("u_t = u^p*u_x + sin(p*u) + e^{k u} + u^(1/p)", values="p=2,k=0")
    assert reads_as(system, "u_t - u**2*u_x - sin(2*u) - 1 - sqrt(u)")


def test_a_nonzero_value_constrains_only_what_it_must():
    assert System("u_t = a*u_x", values="a=b*exp(k)", nonzero="a").nonzero == ("b",)
    with pytest.raises(InputError, match="cannot be kept"):
        System("u_t = a*u_x", values="a=cos(k)", nonzero="a")


def test_conjugation_goes_inside_functions():
    system = System("i q_t + |q|^p q + e^{i t} sin(q) = 0")
    expected = "-I*qbar_t + (q*qbar)**(p/2)*qbar + exp(-I*t)*sin(qbar)"
    assert system.equations[1] == read_formula(expected, system.declarations)


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        ("power", "u_t = u^(1/99999999)"),
        ("power", "u_t = 2^(x + 99999999) u"),
        ("nesting", "u_t = " + r"\sin" * 41 + " u"),
        ("terms", "u_t = (" + "+".join(f"ln(u + a{k})" for k in range(30)) + ")_x"),
        ("terms", "u_t = (sin(" + "+".join(f"sqrt(u + a{k})" for k in range(30)) + "))_x"),
        ("terms", "u_t = (exp(sin(u)))_100x"),
    ],
    ids=range(6),
)
def test_the_limits_hold(limit, text):
    with pytest.raises(LimitError, match=f"--limit {limit}=N"):
        System(text)

"""The differential field, its solved systems and its operators, by identities on random input."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from integrab_core import InputError, System
from integrab_core.algebra import Algebra
from integrab_core.calculus import (
    DifferentialField,
    Operator,
    Tail,
    by_parts,
    euler,
    identities,
    independent,
    solved_form,
)
from integrab_core.plugin import Declarations, Formula, Symbol, read_formula, to_sympy

PLANE = Declarations(("u", "v"), ("x", "y", "t"), ("p",), (("a", ("t",)), ("f", ("u",))))
LINE = Declarations(("u", "v"), ("x", "t"), ("p",), (("f", ("u",)),))
LATTICE = Declarations(("u",), ("n", "t"), ("q",))
SMOOTH = [
    *("u", "v", "u_x", "v_x", "u_xx", "x", "p", "f", "1/u_x", "1/(1 + u*v)", "1/(u - 1)", "1/u"),
    *("sin(u)", "cos(u/2)", "tan(v)", "exp(u - v)", "exp(-2*v)", "sinh(x)", "log(u)"),
    *("u**p", "sqrt(u)", "u**(-2/3)", "(1 + u_x**2)**(-3/2)"),
]
DISCRETE = [
    *("u(n)", "u(n + 1)", "u(n - 1)", "n", "q**n", "1/u(n)", "1/(u(n + 1) - u(n - 1))"),
    *("exp(u(n) - u(n + 1))", "log(u(n))", "sqrt(1 + u(n)**2)"),
]
KINDS = {
    "plane": (PLANE, "", [*SMOOTH, "u_y", "a"]),
    "line": (LINE, "", SMOOTH),
    "lattice": (LATTICE, "n", DISCRETE),
}


class Sample:
    """A field, and random elements of it."""

    def __init__(self, kind, data=None, backend=None):
        self.declarations, site, self.factors = KINDS[kind]
        self.field, self.data = DifferentialField(Algebra(backend), self.declarations, site), data

    def read(self, text):
        return self.field(read_formula(text, self.declarations))

    def text(self, terms=2):
        products = st.lists(st.sampled_from(self.factors), min_size=1, max_size=2)
        drawn = self.data.draw(st.lists(products, min_size=1, max_size=terms))
        return " + ".join(f"{k}*" + "*".join(f"({f})" for f in term) for k, term in enumerate(drawn, 1))

    def function(self, terms=2):
        return self.read(self.text(terms))

    def operator(self, tails=0):
        powers = st.integers(-1 if self.field.site else 0, 2)
        places = st.lists(
            st.tuples(st.integers(0, 1), st.integers(0, 1), st.tuples(powers)), min_size=1, max_size=3
        )
        vectors = [[self.function(1), self.function(1)] for _ in range(2 * tails)]
        terms = [(place, self.function(1)) for place in self.data.draw(places)]
        return Operator(self.field, (2, 2), terms, map(Tail, vectors[::2], vectors[1::2]))


def seeded(examples):
    return lambda test: settings(max_examples=examples)(given(data=st.data())(test))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("sin(2*u)", "2*sin(u)*cos(u)"),
        ("cos(u)", "1 - 2*sin(u/2)**2"),
        ("cos(u + v)", "cos(u)*cos(v) - sin(u)*sin(v)"),
        ("exp(I*u)", "cos(u) + I*sin(u)"),
        ("tanh(u)", "(exp(2*u) - 1)/(exp(2*u) + 1)"),
        ("1/sin(u)**2", "1 + 1/tan(u)**2"),
        ("exp(2*u)*exp(u/2)", "exp(5*u/2)"),
        ("u**(p + 1)*sqrt(u)", "u**p*u**(3/2)"),
        ("exp(p*log(u))", "u**p"),
        ("log(4*u**2/v)", "2*log(2*u) - log(v)"),
        ("sqrt(u)*u**(1/3)", "u**(5/6)"),
        ("sqrt(1 - u**2)", "sqrt(1 - u)*sqrt(1 + u)"),
        ("1/(u*(u - 1))", "(u - 1)**(-1) - 1/u"),
        ("1/(1 + sqrt(u))", "(sqrt(u) - 1)/(u - 1)"),
    ],
)
def test_identities_are_known_in_either_order(left, right, backend):
    for first, second in ((left, right), (right, left)):
        sample = Sample("line", backend=backend)
        assert sample.read(first) == sample.read(second) != sample.read(f"{second} + u")


@pytest.mark.parametrize(
    "text", ["sin(exp(u))", "log(cos(u))", "exp(1/(1 + u))", "sqrt(1 - u) + sqrt(u - 1)"]
)
def test_what_cannot_be_decided_is_refused(text):
    with pytest.raises(InputError, match="cannot decide"):
        Sample("line").read(text)


@seeded(12)
def test_leibniz_and_commuting_derivatives(backend, data):
    sample = Sample("plane", data, backend)
    f, g = sample.function(), sample.function()
    assert (f * g).derivative("x") == f.derivative("x") * g + f * g.derivative("x")
    assert f.derivative("x").derivative("t") == f.derivative("t").derivative("x")
    assert (g / f).derivative("y") * f**2 == g.derivative("y") * f - g * f.derivative("y")


@seeded(30)
def test_sympy_agrees_at_a_point(data):
    sample = Sample("line", data)
    sample.factors = [factor for factor in SMOOTH if factor != "f"]
    text = sample.text(3)
    typed, found = read_formula(text, LINE), sample.read(text).derivative("x").formula()
    x, u, v = (to_sympy(read_formula(name, LINE), LINE) for name in "xuv")
    difference = to_sympy(typed, LINE).diff(x) - to_sympy(found, LINE)
    value = difference.subs({u: 2 + x**3, v: x**2}).doit().subs({x: 0.7, "p": 0.3})
    assert abs(value.n(30)) < 1e-9
    assert read_formula(str(found), LINE) == found


@pytest.mark.parametrize("kind", KINDS)
@seeded(12)
def test_the_euler_operator_kills_a_divergence(kind, data):
    sample = Sample(kind, data)
    field = sample.field
    divergence = field.sum(field.divergence(sample.function(), v) for v in field.variables[:-1])
    assert not any(euler(field, divergence))
    assert any(euler(field, divergence + sample.read("u(n)**2" if field.site else "u_x**2")))


@pytest.mark.parametrize("kind", ["line", "lattice"])
@seeded(30)
def test_integration_by_parts(kind, data):
    sample = Sample(kind, data)
    field, variable = sample.field, sample.field.variables[0]
    f = sample.function()
    found, remainder = by_parts(field, f)
    assert field.divergence(found, variable) + remainder == f
    assert not by_parts(field, field.divergence(f, variable))[1]


@pytest.mark.parametrize("kind", ["line", "lattice"])
@seeded(6)
def test_operators(kind, backend, data):
    sample = Sample(kind, data, backend)
    a, b, vector = sample.operator(), sample.operator(), [sample.function(), sample.function()]
    assert (a @ b)(vector) == a(b(vector))
    c = sample.operator(tails=1)
    for left, right in ((a, b), (a, c), (c, a)):
        assert not (left @ right).adjoint() - right.adjoint() @ left.adjoint()
    assert not (c @ a).series(-2) - c.series(-4) @ a
    assert not c.adjoint().adjoint() - c


@pytest.mark.parametrize("kind", ["line", "lattice"])
def test_two_tails_compose_if_they_meet_in_a_divergence(kind):
    sample = Sample(kind)
    field = sample.field
    u = field(field.jet("u"))
    a = Operator(field, (1, 1), tails=[Tail([u], [field.one])])
    b = Operator(field, (1, 1), tails=[Tail([field.divergence(u**2, field.variables[0])], [u])])
    assert a @ b and not (a @ b).series(-5) - a.series(-4) @ b.series(-4)
    with pytest.raises(ArithmeticError, match="no local primitive"):
        a @ a


def test_a_series_knows_where_it_ends():
    sample = Sample("line")
    inverse, u = (
        Operator.step(sample.field, -1, floor=-3),
        Operator.matrix(sample.field, [[sample.read("u")]]),
    )
    assert [(inverse @ u).coefficient(-k) for k in (1, 2, 3)] == list(map(sample.read, ("u", "-u_x", "u_xx")))
    with pytest.raises(ArithmeticError, match="only down to"):
        (inverse @ u).coefficient(-4)


def test_linear_independence():
    sample = Sample("line")
    vectors = [[sample.read(text)] for text in ("sin(u)**2", "p", "cos(2*u)", "u", "0")]
    assert independent(sample.field, vectors) == [0, 1, 3]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("u**p*u_x - u**2*u_x", [2]),
        ("(p - 1)*u**p + u - u**(2*p - 1)", [1]),
        ("x*sin(p*x)", [0]),
        ("exp(p*x)", []),
    ],
)
def test_exponents_are_special_where_functions_coincide(text, values):
    sample = Sample("line")
    found = identities(sample.field.quotient(sample.read(text)).numerator, lambda symbol: symbol.name != "p")
    vanishing = [k for k in range(-3, 4) if not any(f.substitute({Symbol("p"): f * 0 + k}) for f in found)]
    assert vanishing == values


def test_a_power_of_a_number_is_an_exponential():
    k, t = Formula.of(Symbol("k")), Formula.of(Symbol("t"))
    two = Formula.of(2)
    assert identities((k * t).call("exp") - two.power(t), Symbol("t").__eq__) == [k - two.call("log")]


@pytest.mark.parametrize(
    ("equations", "leaders"),
    [
        ("u_t - u_xxt + 3*u*u_x = 2*u_x*u_xx + u*u_xxx", ["u_xxt"]),
        ("(u_t + 6*u*u_x + u_xxx)_x + 3*u_yy", ["u_xt"]),
        ("u_t + u*u_x + u_xxx + v_y; u_y = v_x", ["u_t", "v_x"]),
        ("u_t + v_t = u_xx; u_t - v_t = u*v", ["u_t", "v_t"]),
        ("u_xx*u_yy - u_xy^2 = 1", ["u_yy"]),
        ("u_t(n + 1) = u(n)*u(n + 2)", ["u_t(n + 1)"]),
        ("u_x = u*t; u_t = u*x", ["u_t", "u_x"]),
    ],
)
def test_the_equations_and_their_derivatives_vanish_on_solutions(equations, leaders, backend):
    system = System(equations)
    solved = solved_form(system, Algebra(backend))
    field, free = solved.field(), solved.field(on_solutions=False)
    assert sorted(str(free(leader).formula()) for leader in solved.rules) == leaders
    for equation in system.equations:
        assert not field(free.stepped(free(equation), [2, 1]).formula())


@pytest.mark.parametrize(
    ("equations", "cause"),
    [
        ("u_x = u; u_t = u*x", "compatibility"),
        ("u_t^2 = u_x^2 + u^2", "linear in none"),
        ("u_t(n + 1) + u_t(n) = u(n)^2", "one derivative at several sites"),
    ],
)
def test_what_cannot_be_solved_is_refused_with_the_reason(equations, cause):
    with pytest.raises(InputError, match=cause):
        solved_form(System(equations))


def test_a_rule_for_a_function_of_the_unknown_is_differentiated_by_the_unknown():
    f_u = Symbol("f").differentiated("u")
    field = DifferentialField(Algebra(), LINE, rules={f_u: read_formula("u*f", LINE)})
    assert field(f_u.differentiated("u")) == field(read_formula("f + u**2*f", LINE))


@pytest.mark.parametrize("equation", ["I*u_t = u_xx + u_yy", "exp(u)*u_tt = u_xx"])
def test_no_note_names_a_divisor_that_cannot_vanish(equation):
    assert solved_form(System(equation)).notes == ()


def test_a_rate_at_two_sites_is_refused_for_that_reason():
    with pytest.raises(InputError, match="at several sites"):
        solved_form(System("u_t(n+1) + u_t(n) = u(n+1)^2 - u(n)^2"))

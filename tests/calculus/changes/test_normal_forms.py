"""Changes of variables, checked in SymPy's own calculus, and the results that rest on them."""

import json
from contextlib import suppress

import pytest
import sympy as sp
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import integrab
from integrab_core import InputError, System, load
from integrab_core.algebra import Algebra
from integrab_core.calculus import Problem
from integrab_core.plugin import to_sympy
from integrab_core.testing import assert_result_conforms

KDV = "u_t - 6*u*u_x - u_xxx"
CYLINDRICAL = "u_t + 6*u*u_x + u_xxx + u/(2*t) = 0"
BOUSSINESQ = "u_tt = u_xx + (u^2)_xx + u_4x"


def forms(equations, backend=None):
    return Problem(System(equations), Algebra(backend)).forms


def printed(form):
    return [str(equation) for equation in form.system.equations]


def carries_solutions(change):
    """Whether a point change of a PDE in x and t turns the new equation into a multiple of the old."""
    names = change.before.declarations
    x, t = variables = sp.symbols(names.variables)
    u = sp.Function("u")(x, t)
    images = {u: u, x: x, t: t} | {to_sympy(a, names): to_sympy(b, names) for a, b in change.images}
    (old,), (new,) = ([to_sympy(e, names) for e in s.equations] for s in (change.before, change.after))

    def by(variable, f):
        along = f.diff(x) / images[x].diff(x)
        return along if variable == x else (f.diff(t) - images[x].diff(t) * along) / images[t].diff(t)

    for jet in new.atoms(sp.Derivative):
        images[jet] = images[u]
        for variable in jet.variables:
            images[jet] = by(variable, images[jet])
    (rate,) = sp.solve(old, u.diff(t))
    residual = new.xreplace(images).xreplace({u.diff(t): rate})
    point = {jet: sp.Rational(3 + 2 * jet.derivative_count, 7) for jet in residual.atoms(sp.Derivative)}
    point |= {u: sp.Rational(5, 3)} | dict(zip(variables, (sp.Rational(7, 5), 4), strict=True))
    return sp.simplify(residual.xreplace(point)) == 0


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ("u_t = u_xxx + 3*u_x*u_xx + u_x^3 + 6*exp(u)*u_x", KDV),
        ("u_t = u_xxx - 6*u_x*u_xx/u + 6*u_x^3/u^2 + 6*u_x/u", KDV),
        ("u_t = u_xxx + 6*u*u_x + 12*u*x + 6*x^2*u_x + 12*x^3", KDV),
        ("u_t = 2*u_x + u_xxx/t^3 + u/t + 6*u*u_x/t^2 + x*u_x/t", KDV),
        ("u_t = x^3*u_xxx + 3*x^2*u_xx + x*u_x + 6*x*u*u_x", KDV),
        ("u_t = u_xxx + 6*u*u_x + 1", KDV),
        ("(u + x*t)_t = u_5x + 10*(u + x*t)*u_xxx", "u_t - 10*u*u_xxx - u_5x"),
        ("u_t = (u + 1)^3*u_xxx", "u_t - u**3*u_xxx"),
        ("u_t = u_xx + u_x^2", "u_t - u_xx"),
        (CYLINDRICAL, "u_t + 6*u*u_x + u_xxx"),
    ],
)
def test_a_disguise_is_undone_by_a_change_that_carries_solutions(equations, expected):
    form = forms(equations)[0]
    assert printed(form) == [expected]
    assert all(map(carries_solutions, form.changes))


@settings(max_examples=6, phases=[Phase.generate])
@given(*[st.integers(-2, 2)] * 4)
def test_kdv_is_found_behind_any_gauge_frame_and_shift(power, growth, drift, bend):
    x, t = sp.symbols("x t")
    u = sp.Function("u")(x, t)
    old = sp.exp(growth * t) * x**power * u + bend * x**2 + t
    kdv = old.diff(t) + drift * t * old.diff(x) - old.diff(x, 3) - 6 * old * old.diff(x)
    assert printed(forms(sp.Eq(sp.expand(kdv), 0))[0]) == [KDV]


@pytest.mark.parametrize(
    ("equations", "kinds", "expected"),
    [
        ("u_t = u_xxx + 3*u_x^2", ["derivative"], [KDV]),
        (BOUSSINESQ, ["potential", "point"], ["u_t - v_x", "v_t - 2*u*u_x - u_xxx"]),
        ("u_tt + 2*u_t + u = u_xx + exp(2*t)*u^3", ["point"], ["u_tt - u**3 - u_xx"]),
        ("(u + x)_t = (u + x)*v*(u + x)_x; v_t = v_xx", ["point"], ["u_t - u*v*u_x", "v_t - v_xx"]),
        ("u_t(n) = exp(u(n+1)) - exp(u(n-1))", ["point"], ["u_t(n) + u(n - 1)*u(n) - u(n)*u(n + 1)"]),
    ],
)
def test_every_backend_derives_the_same_form(equations, kinds, expected, backend):
    form = forms(equations, backend)[-1]
    assert ([change.kind for change in form.changes], printed(form)) == (kinds, expected)


def test_an_unknown_that_occurs_only_in_an_exponential_is_replaced_by_that():
    form = forms("u_t(n)*exp(u(n)) = 1/(exp(u(n+1)) - exp(u(n-1)))")[0]
    assert str(*form.changes) == "new u(n) = exp(u(n))"


def test_a_lattice_is_shifted_in_proportion_to_the_site():
    form = forms("u_t(n) = v(n-1) - v(n); v_t(n) = v(n)*(u(n) - u(n+1) - 1)")[0]
    assert str(*form.changes) == "new u(n) = n + u(n)"


@pytest.mark.parametrize("equations", ["@kdv", "@volterra", "@nls", "@sine-gordon-light-cone", "@lorenz"])
def test_a_plain_equation_has_no_other_form(equations):
    assert forms(equations) == []


@pytest.mark.parametrize("test", ["lax", "recursion", "hamiltonian"])
def test_a_certificate_comes_back_in_the_given_unknown(test):
    system = System("u_t = u_xxx + 3*u_x*u_xx + u_x^3 + 6*exp(u)*u_x")
    result = system.run(test)
    assert result.system.equations == system.equations and not result.change
    assert result.evidence(lambda case: True).weight == "certificate"
    assert_result_conforms(result)


def test_a_pair_with_a_potential_keeps_the_given_unknown():
    result = integrab.lax_pairs(BOUSSINESQ)
    assert [str(e) for e in result.system.equations] == ["u_t - v_x", "v_t - 2*u*u_x - u_x - u_xxx"]
    assert_result_conforms(result)


def test_a_pair_comes_back_through_a_time_that_has_no_closed_form():
    result = integrab.lax_pairs("u_xt = exp(t^2)*sin(u)")
    assert result.pairs and not result.change and "the integral of exp(t**2) over t" in result.notes[-1]
    assert_result_conforms(result)


def test_a_change_that_stays_is_named_beside_the_proof():
    (conclusion,) = integrab.check(BOUSSINESQ).conclusion
    assert conclusion.status == "certified" and "with u_t = v_x for a potential" in conclusion.because[0]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"u_t": "v_x"', '"u_t": "2*v_x"'),
        ('"kind": "potential"', '"kind": "point"'),
        ("u_4x", "2*u_4x"),
    ],
)
def test_a_stored_change_that_does_not_lead_there_is_not_verified(old, new):
    data = integrab.lax_pairs(BOUSSINESQ).to_dict()
    altered = json.dumps(data["change"]).replace(old, new)
    assert altered != json.dumps(data["change"])
    assert not load(data | {"change": json.loads(altered)}).verify()


def test_a_change_must_state_where_it_fails():
    data = integrab.linearity("u_t = u_xx + a*u_x^2").to_dict()
    assert data["change"][0]["assumes"] == ["a"] and load(data).verify()
    data["change"][0]["assumes"] = []
    assert not load(data).verify()


@pytest.mark.parametrize(
    ("equations", "status"),
    [
        ("u_z = u_ttt + 6*u*u_t", "certified"),
        ("u_z = u_ttt + u^3*u_t", "obstructed"),
        (CYLINDRICAL, "certified"),
        (CYLINDRICAL.replace("2*t", "t"), "obstructed"),
        ("u_t = u_xxx + 3*u_x*u_xx + u_x^3 + exp(3*u)*u_x", "obstructed"),
        ("u_t(n) = exp(u(n+1)) - 2*exp(u(n-1))", "obstructed"),
    ],
)
def test_no_equation_gets_both_a_certificate_and_an_obstruction(equations, status):
    """`check` seeks no certificate once it has an obstruction, so each test is run on its own."""
    results = []
    for test in ("formal", "lax", "recursion", "linear"):
        with suppress(InputError):  # a Lax pair is not sought for coefficients that stay variable
            results.append(System(equations).run(test))
    weights = {e.weight for result in results if (e := result.evidence(lambda case: True))}
    proof = {"certified": "certificate", "obstructed": "obstruction"}[status]
    assert weights & {"certificate", "obstruction"} == {proof}


def test_an_entry_is_recognised_through_its_normal_form():
    (conclusion,) = integrab.check("u_t = u_xxx + 3*u_x*u_xx + u_x^3 + 6*exp(u)*u_x").conclusion
    assert conclusion.known.to_dict()["change"] == {"u": "exp(u)"} and conclusion.known_as == "kdv"

"""Changed entries are recognised and near misses are not. Stated changes are checked on trial functions."""

import cmath
import json
import pickle
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import prod
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from integrab_core import System
from integrab_core.algebra import Algebra, Variety
from integrab_core.data.blocks import Paragraph
from integrab_core.data.declarations import Declarations
from integrab_core.data.differentiation import total_derivative
from integrab_core.data.formula import Formula, Radical, Symbol
from integrab_core.data.printed import read_formula
from integrab_core.plugin import decoded
from integrab_core.reading.catalogue import catalogue
from integrab_core.recognition import Known, recognise
from integrab_core.recognition.search import entry_form, is_family, matches_with
from integrab_core.results.text import render_text

ALGEBRA = Algebra()
SINGLES = [name for name, entry in catalogue().items() if ":" in entry.signature]
# Released under two names, though a change relates them.
TWINS = [{"mkdv", "gardner"}, {"nls", "akns"}, {"sine-gordon-light-cone", "sinh-gordon"}]
# `changed` cannot rename a(t) or q**n, and no shift of the others is recognised.
UNCHANGED = {"cylindrical-kdv", "q-painleve1", "henon-heiles", "somos4", "somos5", "logistic"}
UNCHANGED |= {"calogero-moser"}  # its terms cancel too far for a check in floating point
UNCOMPARED = {"two-centres"}  # it holds two roots
UNCOMPARED |= {name for name, entry in catalogue().items() if "m+1)" in entry.equations[0]}  # quad equations
FIFTH = "u_t + a*u^2*u_x + b*u_x*u_xx + 10*u*u_xxx + u_5x = 0"


def known_as(system, *where, algebra=ALGEBRA):
    system = system if isinstance(system, System) else System(system)
    relations = [read_formula(text, system.declarations) for text in where]
    symbols = {*map(Symbol, system.parameters), *(s for relation in relations for s in relation.symbols())}
    ring = algebra.ring(sorted(symbols))
    space = Variety.whole(ring, [ring.generator(Symbol(name)) for name in system.nonzero])
    (variety,) = space.intersect(*map(ring.polynomial, relations))
    return recognise(system, variety, algebra)


def said(known):
    return " ".join(render_text([Paragraph(known.describe())]).split())


def value(formula, at):
    """In floating point, given the values of the symbols."""

    def of(atom):
        if isinstance(atom, Symbol):
            return at(atom)
        if isinstance(atom, Radical):
            return cmath.sqrt(value(atom.radicand, at))
        first, *exponent = (value(argument, at) for argument in atom.arguments)
        return first ** exponent[0] if exponent else getattr(cmath, atom.function)(first)

    above, below = (
        sum(float(c) * prod(of(atom) ** k for atom, k in key) for key, c in part.terms)
        for part in (formula, formula.denominator)
    )
    return complex(above / below) + 0  # no negative zero, which would pick another branch


def residuals(system, known, random, parameters):
    """Those of the entry, and of the system at some sites, on one sum of exponentials and its image."""
    entry = System(f"@{known.name}")
    change = {old.symbols()[0].name: new for old, new in known.change}

    def image(name, point, unknown=0):
        new = change.get(name, Formula.of(Symbol(name)))
        return value(new, lambda s: unknown if s.name in system.unknowns else (parameters | point)[s.name])

    def old_point(point):
        return {x: image(x, point) for x in entry.variables}

    waves = {
        u: [
            (random.uniform(0.5, 1), {x: random.uniform(-0.3, 0.3) for x in entry.variables})
            for _ in range(3)
        ]
        for u in entry.unknowns
    }

    def jet(name, point, rates):
        return sum(
            c * cmath.exp(sum(k[x] * point[x] for x in k)) * prod(rate(k) for rate in rates)
            for c, k in waves[name]
        )

    def entry_at(point):
        constants = {str(old): value(new, lambda s: parameters[s.name]) for old, new in known.values}

        def at(s):
            if s.name not in entry.unknowns:
                return (constants | point)[s.name]
            there = point | ({s.site: point[s.site] + s.shift} if s.site else {})
            return jet(s.name, there, [lambda k, x=x, n=n: k[x] ** n for x, n in s.derivatives])

        return [value(equation, at) for equation in entry.equations]

    def system_at(point):
        def rate(y, n):
            ahead, here = old_point(point | {y: point[y] + 1}), old_point(point)
            return lambda k: sum(k[x] * (ahead[x] - here[x]) for x in k) ** n

        def at(s):
            if s.name not in system.unknowns:
                return (parameters | point)[s.name]
            images = {u: change.get(u, Formula.of(Symbol(u))).symbols() for u in entry.unknowns}
            ((u, own),) = ((u, w) for u in images for w in images[u] if w.name == s.name)
            there = point | ({s.site: point[s.site] + s.shift - own.shift} if s.site else {})
            whole = jet(u, old_point(there), [rate(*item) for item in s.derivatives])
            return (whole - (0 if s.order else image(u, point))) / (image(u, point, 1) - image(u, point))

        return [value(equation, at) for equation in system.equations]

    point = {x: random.uniform(0.1, 0.3) for x in system.variables}
    sites = [{system.site: point[system.site] + k} for k in range(-3, 4)] if system.site else [{}]
    return entry_at(old_point(point)), [r for site in sites for r in system_at(point | site)]


def check_change(system, known, **parameters):
    """Each equation of the entry is a constant multiple of one of the system."""
    (ours, theirs), (ours_again, theirs_again) = (
        residuals(system, known, Random(k), parameters) for k in (1, 2)
    )
    for a, b in zip(ours, ours_again, strict=True):
        assert any(
            cmath.isclose(a * d, b * c, rel_tol=1e-6) for c, d in zip(theirs, theirs_again, strict=True)
        )


def changed(system, random):
    """With random names, orders, scales, shifts, velocities, direction and values of the parameters."""

    def scale():
        return Fraction(random.choice([1, -1, 2, -2, 3]), random.choice([1, 2, 3]))

    def shift():
        return random.choice([0, 1, -2, Fraction(1, 2)])

    site, time = system.site, system.variables[-1]
    polynomial = all(
        isinstance(a, Symbol) or not Formula.of(a).symbols() for e in system.equations for a in e.atoms()
    )
    names = dict(zip(system.unknowns, random.sample("uvwpqr", 6), strict=False))
    names |= dict(zip(system.variables, random.sample("xyzts", 5), strict=False))
    scales = {x: random.choice([1, -1]) if x == site else scale() for x in names}
    speeds = {x: 0 if x in (site, time) else shift() for x in system.variables}
    shifts = {u: shift() if polynomial or len(system.unknowns) == 1 else 0 for u in system.unknowns}
    others = [x for x in system.variables if x != site]
    variables = tuple(names[x] for x in [site] * bool(site) + random.sample(others, len(others)))
    declarations = Declarations(tuple(sorted(names[u] for u in system.unknowns)), variables)

    def derivative(formula, x):
        rate = total_derivative(formula, names[x], declarations.arguments)
        drift = (derivative(formula, y) * speeds[y] for y in speeds if x == time and speeds[y])
        return (rate - Formula.sum(drift)) / scales[x]

    def image(s):
        if s.name in system.parameters:
            return Formula.of(5 + 2 * system.parameters.index(s.name))
        if s.name in system.variables:
            return (
                Formula.of(Symbol(names[s.name])) * scales[s.name]
                + Formula.of(Symbol(names[time])) * speeds[s.name]
            )
        new = Symbol(names[s.name], (), names.get(site, ""), s.shift * scales.get(site, 0))
        formula = Formula.of(new) * scales[s.name] + shifts[s.name]
        for x in (x for x, count in s.derivatives for _ in range(count)):
            formula = derivative(formula, x)
        return formula

    equations = [e.substitute({s: image(s) for s in e.symbols()}) * scale() for e in system.equations]
    return System.from_formulas(random.sample(equations, len(equations)), declarations)


@pytest.mark.parametrize("name", [name for name in catalogue() if name not in UNCOMPARED])
def test_an_entry_has_its_signature_and_is_known_as_itself(name):
    form = entry_form(name, ALGEBRA)
    assert catalogue()[name].signature == (
        form.signature.partition(":")[0] if is_family(form.system) else form.signature
    )
    known = known_as(f"@{name}")
    assert (known.name, known.describe(), known.real) == (name, [], True)


def test_no_two_single_entries_are_one_equation():
    entries = [catalogue()[name] for name in SINGLES]
    alike = [(a, b) for a, b in product(entries, repeat=2) if a.signature == b.signature and a.name < b.name]
    same = [{a.name, b.name} for a, b in alike if any(matches_with(a, entry_form(b.name, ALGEBRA), True))]
    assert sorted(map(sorted, same)) == sorted(map(sorted, TWINS))


@settings(max_examples=60)
@given(st.sampled_from(sorted(catalogue().keys() - UNCHANGED - UNCOMPARED)), st.integers(0, 10**6))
def test_a_changed_entry_is_recognised(name, number):
    system = changed(System(f"@{name}"), Random(number))
    known = known_as(system)
    # A Galilean change can also take laboratory coordinates halfway to the light cone.
    assert known.name == name or {known.name, name} in TWINS or name.endswith("-laboratory")
    if not any(
        Formula.of(atom).symbols() and not isinstance(atom, Symbol)
        for old, _ in known.change
        for atom in old.atoms()
    ):
        check_change(system, known)
    assert decoded(Known, json.loads(json.dumps(known.to_dict())), system.declarations) == known


@settings(max_examples=40)
@given(st.sampled_from(SINGLES), st.integers(0, 10**6))
def test_an_entry_with_one_coefficient_spoilt_is_unknown_or_truly_known(name, number):
    random, entry = Random(number), System(f"@{name}")
    first, *others = entry.equations
    term = random.choice(sorted((Formula({key: c}) for key, c in first.terms), key=Formula.sort_key))
    system = System.from_formulas([first + term * 3 / first.denominator, *others], entry.declarations)
    if known := known_as(system):
        check_change(system, known)


@pytest.mark.parametrize(
    ("equations", "name", "change"),
    [
        ("w_t = 3*w*w_x - w_xxx/4", "kdv", "u -> -2*w, t -> -t/4"),
        ("u_t = u_xxx + 6*u*u_x + 3*u_x", "kdv", "u -> u + 1/2"),
        ("u_t = u_xxx + 6*u^2*u_x + u_x", "mkdv", "x -> t + x"),
        ("u_t = u_xxx + 3*u^2*u_x", "mkdv", "u -> sqrt(2)*u/2"),
        ("u_xt = 3*sin(2*u)", "sine-gordon-light-cone", "u -> 2*u, t -> 6*t"),
        ("u_xt = sin(u + 1)*cos(u + 1)", "sine-gordon-light-cone", "u -> 2*u + 2"),
        ("u_xt = exp(u) - exp(-u)", "sinh-gordon", "t -> 2*t"),
        ("u_tt - u_xx = sin(u)", "sine-gordon-laboratory", "x -> t, t -> x"),
        ("u_xt = 8*exp(u) - exp(-2*u)", "tzitzeica-exponential", "u -> u + log(2), t -> 4*t"),
        ("u_t + 2*u_x - u_xxt + 3*u*u_x = 2*u_x*u_xx + u*u_xxx", "camassa-holm", "u -> u + 1, x -> t + x"),
        ("I*q_t + q_xx/2 - |q|^2*q = 0", "nls", "t -> -t/2"),
        ("q_t = q_xx + 2*q^2*r; r_t = -r_xx - 2*r^2*q", "akns", "q -> -q"),
        ("(u_t + 6*u*u_y + u_yyy)_y + 3*u_xx = 0", "kp", "x -> y, y -> x"),
        ("u_t + 6*u*u_x + u_xxx + u/(2*t + 2) = 0", "cylindrical-kdv-evolution", "t -> t + 1"),
        ("u_t = u_xxx + sqrt(u + 1)*u_x", "schamel", "u -> u + 1, t -> -t"),
        ("u_t(n) = (u(n) + 2)*(u(n-1) - u(n+1))", "volterra", "u(n) -> u(n) + 2, t -> -t"),
        ("u_t(n) = v(n) - v(n+1); v_t(n) = v(n)*(u(n-1) - u(n))", "toda", None),
        ("x(n+1) + x(n) + x(n-1) = 1 - n/x(n)", "discrete-painleve1", "n -> -n"),
        ("y(n+2)*y(n) = 2*y(n+1) + 1", "lyness", "x(n) -> y(n)/2, a = 1/4"),
        ("u_t = 6*v - 3*u; v_t = u - v - u*w; w_t = u*v - w", "lorenz", None),
        ("u_tt + u + u*v = 0; v_tt + 2*v + u^2 + v^2 = 0", "henon-heiles", None),
        ("u_t = (u_x/(4 + u^2)^(3/2))_xx", "wadati-konno-ichikawa", None),
        ("y_xx = y^2 + x + 1", "painleve1", None),
        ("y_xx = y^3 + x*y + 3", "painleve2", None),
        ("u_t = u_xx + 3*u*(1 - u) + 1", "fisher", None),
    ],
)
def test_a_real_change_is_stated(equations, name, change):
    known = known_as(equations)
    assert (known.name, known.real) == (name, True)
    assert change in (None, said(known))
    check_change(System(equations), known)


@pytest.mark.parametrize(
    ("equations", "name", "change"),
    [
        ("u_t = u_xxx - 6*u^2*u_x", "mkdv", "u -> I*u"),
        ("I*q_t + q_xx + 2*|q|^2*q = 0", "nls", "x -> I*x"),
        ("(u_t + 6*u*u_x + u_xxx)_x - 3*u_yy = 0", "kp", "y -> I*y"),
        ("u_xt = exp(u) + exp(-2*u)", "tzitzeica-exponential", "u -> u + log(-1), t -> -t"),
        ("u_t - sqrt(u)*u_x + u_xxx = 0", "schamel", "sqrt(u) -> -sqrt(u)"),
    ],
)
def test_a_change_that_is_not_real_says_so(equations, name, change):
    known = known_as(equations)
    assert (known.name, known.real, said(known)) == (name, False, change)


@pytest.mark.parametrize("backend", ["flint", "symengine", "sympy"])
@pytest.mark.parametrize(
    ("equations", "where", "name", "change"),
    [
        (FIFTH, ["a - 20", "b - 10"], "sawada-kotera", "u -> 2*u"),
        (FIFTH, ["a - 20", "b - 25"], "kaup-kupershmidt", ""),
        (FIFTH, ["a - 30", "b - 20"], "lax", ""),
        (FIFTH, ["a - 30"], "kdv5", "a = 30, c = 10, for b ≠ 0"),
        ("x(n+1) + x(n-1) = 1 - a*x(n)**2", [], "henon", "a ≠ 0"),
        ("@kdv5", ["10*a - 3*c**2", "b - 2*c"], "lax", "u -> c*u/10"),
        ("u_t = a*u*u_x + b*u_xxx", [], "kdv", "u -> a*u/6/b, t -> b*t, for a ≠ 0, b ≠ 0"),
        ("u_t = u_xxx + 6*u^p*u_x", ["p - 2"], "mkdv", ""),
        ("u_t = u_xxx + 6*u*u_x + (a^2 - 2)*u^3", ["a**2 - 2"], "kdv", ""),
        ("u_xt = exp(a*u) - exp(b*u)", ["2*a + b"], "tzitzeica-exponential", None),
        ("u_xt = sin(u)/(1 + a*u_x^2)", ["a"], "sine-gordon-light-cone", ""),
        ("u_xt + b(t)*u_x + 6*(u*u_x)_x + u_4x = 0", ["b_t + 2*b**2"], "cylindrical-kdv", "a = b"),
        ("x(n+1)*x(n-1) = (x(n)/2**n + 1)/x(n)**2", [], None, None),
        ("x(n+1)*x(n-1) = (3**n*x(n) + 1)/x(n)**2", [], "q-painleve1", "q = 3"),
        ("u_t = u_xxx/a + u*u_x", ["a"], None, None),
        ("u_t = u_xxx + a*u*u_x", ["a"], None, None),
        ("u_t = u_xxx + sin(a)*u*u_x", ["a - b", "b"], None, None),
        ("u_t = u_xxx + (a - I)*u*u_x", ["a**2 + 1"], None, None),
        ("u_t = u_xxx + a(t)*u*u_x", ["a_t"], None, None),
    ],
)
def test_a_case_of_the_parameters(equations, where, name, change, backend):
    known = known_as(equations, *where, algebra=Algebra(backend))
    assert (known and known.name) == name
    assert change is None or said(known) == change


def test_a_change_with_roots_of_parameters_holds_for_either_sign():
    system = System("u_t = a*u_xxx + b*u^2*u_x + c*u*u_x + u_x")
    known = known_as(system)
    assert not known.real
    assert {"a", "b"} <= set(map(str, known.assumes))
    for a, b in product((2, -2), (3, -3)):
        check_change(system, known, a=a, b=b, c=5)


def test_a_defined_unknown_is_eliminated():
    known = known_as("m_t + u*m_x + 2*u_x*m = 0; m = u - u_xx")
    assert (known.name, said(known)) == ("camassa-holm", "m = u - u_xx eliminated")
    assert known_as("m_t + u*m_x + 3*u_x*m = 0; m = u - 4*u_xx").name == "degasperis-procesi"
    assert (
        known_as("q_t(n) = p(n); p_t(n) = exp(q(n+1) - q(n)) - exp(q(n) - q(n-1))").name == "toda-exponential"
    )
    assert pickle.loads(pickle.dumps(known)) == known != replace(known, eliminated=())


@pytest.mark.parametrize(
    "equations",
    [
        "u_t = u_xxx",
        "u_t = u_xxx + 6*u*u_x + u",
        "u_t = u_xxx + 6*u*u_x + x*u_x",
        "u_t = u_xxx + 6*u*u_x + 1",
        "u_t = u_xxx + u^p*u_x",
        "u_t = u_xxx + u^(1/3)*u_x",
        "u_t = u_xxx + log(u)*u_x",
        "u_t = u_xxx + u^3*u_x + u*u_x",
        "u_t + 6*u*u_x + u_xxx + u/(3*t) = 0",
        "u_t = u_xxx + 3*u*u_xx + 2*u_x^2 + 3*u^2*u_x",
        "u_t = u_5x + u*u_xxx + u^2*u_x",
        "u_xt = exp(u) - exp(-3*u)",
        "u_xt = sin(u) + 1",
        "u_xt = u*sin(u)",
        "u_xt = sin(u^2)",
        "u_xt = sin(u_x)",
        "u_xt = exp(u) - exp(sqrt(2)*u)",
        "u_xt = exp(2*u - v); v_xt = exp(2*v - 2*u)",
        "q_t = q_xx - 2*q^2*r; r_t = -2*r_xx + 2*r^2*q",
        "q_t = q_xx - 2*q^2*r; r_t = -r_xx + 3*r^2*q",
        "u_t = 6*u*u_x + u_xxx; v_t = v_xx",
        "u_t(n) = u(n)*(u(n+1) + u(n-1))",
        "u_t(n) = u(n)*(u(n+1) - 2*u(n-1))",
        "u_t(n) = u(n)*(u(n+2) - u(n-2))",
        "u_t(n+1) = u(n)*(u(n+1) - u(n-1))",
        "u_t(n) = n*u(n)*(u(n+1) - u(n-1))",
        "w_zz = 6*w^2 + z^2",
        "x(n+1) + x(n) + x(n-1) = n^2/x(n) + 1",
        "x(n+1) + x(n-1) = 2*x(n) + 1/x(n)^2",
    ],
)
def test_a_near_miss_is_not_recognised(equations):
    assert known_as(equations) is None

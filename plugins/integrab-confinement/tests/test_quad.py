"""Quad equations: published degrees, the cube and the pair against their definitions, and the refusals."""

import json
import pickle
from dataclasses import replace
from random import Random

import pytest
import sympy

from integrab_confinement import quad_test
from integrab_core import InputError, System, load
from integrab_core.cli import main

H1 = "(u - u12)*(u1 - u2) = p - q"
NQC = (
    "(1 + (p - a)*u - (p + b)*u1)*(1 + (p - b)*u2 - (p + a)*u12) = "
    "(1 + (q - a)*u - (q + b)*u2)*(1 + (q - b)*u1 - (q + a)*u12)"
)
n, m, lam = sympy.symbols("n m lam")
u = sympy.Function("u")


@pytest.mark.parametrize("name", ["h1", "h2", "h3", "a1", "a2", "q1", "q2", "q3", "q4"])
def test_the_list_of_adler_bobenko_and_suris(name):
    result = quad_test(f"@{name}")
    assert (result.verdict, result.to_dict()["lattice"]) == ("pass", {"n": ["p"], "m": ["q"]})
    assert [case.tetrahedron for case in result.cases] == [True] and not result.pairs[0].case.equations
    assert {own.sequence.degrees[:6] for own in result.corners} == {(1, 3, 7, 13, 21, 31)}


@pytest.mark.parametrize("equation", ["@h2", "@h3", "@q3", NQC])
def test_a_pair_is_flat_just_on_solutions_and_its_commutator_moves(equation):
    result, dice = quad_test(equation), Random(1)
    data, top = result.to_dict()["pairs"][0], u(n + 1, m + 1)

    def draw():
        return sympy.Rational(dice.randint(2, 99), dice.randint(100, 199))

    values = {sympy.Symbol(name): draw() for name in result.system.parameters}
    matrices = {
        key: sympy.Matrix([[*map(sympy.sympify, row)] for row in data[key]]).subs(values) for key in "LM"
    }

    def edge(key, start, end, at=5):
        return matrices[key].subs({u(n, m): start, u(n + 1, m): end, u(n, m + 1): end, lam: at})

    def is_flat(far):
        ratio = edge("L", x2, far) * edge("M", x, x2) * (edge("M", x1, far) * edge("L", x, x1)).inv()
        return ratio == ratio[0, 0] * sympy.eye(2)

    def commutator(key, at):
        walks = ((x1, x2), (x2 + 1, x1 - 1))
        a, b = ((edge(key, w, x, at) * edge(key, v, w, at) * edge(key, x, v, at)) ** 2 for v, w in walks)
        return (a * b * a.inv() * b.inv()).trace()

    x, x1, x2 = draw(), draw(), draw()
    given = result.system.to_sympy()[0].lhs.subs(values | {u(n, m): x, u(n + 1, m): x1, u(n, m + 1): x2})
    (far,) = sympy.solve(given, top)
    assert is_flat(far) and not is_flat(far + 1)
    assert all(commutator(key, 5) != commutator(key, 7) for key in "LM")


@pytest.mark.parametrize(
    ("equation", "degrees", "verdict", "tetrahedron"),
    [
        ("@hirota-lattice-kdv", (1, 3, 7, 13, 21), "inconclusive", []),
        ("@hirota-lattice-sine-gordon", (1, 3, 7, 13, 21), "inconclusive", []),
        ("@hirota-lattice-liouville", (1, 3, 6, 10, 14), "inconclusive", []),
        ("@hietarinta", (1, 3, 5, 7, 9), "pass", [False]),
        ("(p + q)*(u1 - u2) = (p - q)*(u12 - u)", (1, 3, 5, 7, 9), "pass", [True]),
        ("(u - u12)*(u1 - u2) + u*u1 = p - q", (1, 3, 7, 15, 31), "fail", []),
        ("u12 + u = a/u1^2 + b/u2^2", (1, 5, 21, 81, 305), "fail", []),
        ("(u(n,m) - u(n+1,m+1))*(u(n+1,m) - u(n,m+1)) = n*m", (1, 3, 7, 15, 31), "fail", []),
    ],
)
def test_these_get_no_pair(equation, degrees, verdict, tetrahedron):
    result = quad_test(equation)
    assert (result.degrees[:5], result.verdict, result.pairs) == (degrees, verdict, ())
    assert [case.tetrahedron for case in result.cases] == tetrahedron


@pytest.mark.parametrize(
    ("equation", "lattice"),
    [
        ("(u - u12)*(u1 - u2) = (a^2 - b^2)*(c*u + 1)*(c*u1 + 1)*(c*u2 + 1)*(c*u12 + 1)", ["a", "b"]),
        (
            r"(u_{n,m} - u_{n-1,m-1})(u_{n,m-1} - u_{n-1,m}) = \alpha_n - \beta_m",
            ["alpha(n + 1)", "beta(m + 1)"],
        ),
        ("(u(n,m) - u(n+1,m+1))*(u(n+1,m) - u(n,m+1)) = n - m", ["n", "m"]),
    ],
)
def test_h1_is_certified_in_any_dress(equation, lattice):
    report = System(equation).run("check")
    assert [name for own in report["quad"].to_dict()["lattice"].values() for name in own] == lattice
    assert report.conclusion[0].status == "certified"


def test_cases_of_a_family():
    report = System("p*(u*u1 + u2*u12) - q*(u*u2 + c*u1*u12) + d*(p^2 - q^2)", nonzero="p,q").run("check")
    assert [case.to_dict() for case in report["quad"].passes_when] == [
        {"where": ["c - 1"], "assumes": ["p", "q"]}
    ]
    statuses = {(*row.case.to_dict()["where"],): row.status for row in report.conclusion}
    assert (statuses[()], statuses["c - 1",]) == ("unlikely", "certified")
    assert statuses["c - 1", "p - q"] != "certified" and report.verify()


def test_a_pair_leaves_out_the_values_at_which_the_equation_is_linear():
    (pair, *_) = quad_test("(p - q + e*(u2 - u1))*(p + q + e*(u - u12)) = p^2 - q^2", lattice="p,q").pairs
    assert "e" not in pair.case.to_dict()["where"] and "e" in pair.case.to_dict()["assumes"]


def test_corners_may_differ_and_the_fastest_decides():
    result = quad_test("u12 = u*u1 + u2")
    assert (
        sorted(own.sequence.minimal_polynomial for own in result.corners) == [(-2, 1)] * 2 + [(-1, -1, 1)] * 2
    )
    assert result.system.run("check").conclusion[0].status == "unlikely"


def test_a_system_gets_its_degrees():
    result = quad_test("u1 - u2 + (p - q)*u/(1 + u*v12) = 0; v1 - v2 - (p - q)*v12/(1 + u*v12) = 0")
    assert (result.verdict, result.fastest.power) == ("inconclusive", 2)


def test_backends_agree_and_results_are_stored():
    results = [quad_test(H1, iterates=6, backend=name) for name in ("flint", "symengine", "sympy")]
    assert len({replace(result, backend="").to_json() for result in results}) == 1
    result = quad_test(H1)
    assert load(result.to_json()) == result == pickle.loads(pickle.dumps(result)) and result.verify()
    (pair,) = result.pairs
    assert not replace(result, pairs=(pair._replace(first=pair.first[::-1]),)).verify()
    assert "u_{n+1,m}" in result.to_latex() and "u[n+1, m]" in result.to_mathematica()


def test_the_command_takes_the_lattice_parameters(capsys):
    assert main(["quad", "(u - u12)*(u1 - u2) = p - c*q", "--lattice", "p,q", "--format", "json"]) == 0
    assert [case["where"] for case in json.loads(capsys.readouterr().out)["passes_when"]] == [["c - 1"]]


@pytest.mark.parametrize(
    ("equation", "options", "cause"),
    [
        ("x(n+1) = x(n)^2", {}, "two discrete variables"),
        ("u(n+2,m+1) = u(n,m)*u(n+1,m)", {}, "spans 2 steps in n"),
        ("(u - u12)*(u1 - u2) = 0", {}, "has the factor"),
        ("u^2 + u1^2 + u2^2 + u12^2 = 1", {}, "rational function"),
        ("u*u12 = sinh(a)*u1*u2 + 1", {}, "holds sinh(a)"),
        (H1, {"lattice": "p,r"}, "names r"),
        (H1, {"lattice": "p"}, "two different names"),
    ],
)
def test_refusals(equation, options, cause):
    with pytest.raises(InputError) as refusal:
        quad_test(equation, **options)
    assert cause in str(refusal.value)

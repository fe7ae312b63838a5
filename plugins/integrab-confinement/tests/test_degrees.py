"""The degrees of maps of any order, against published values and plain iteration."""

import pickle
from dataclasses import replace

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from integrab_confinement import singularity_confinement
from integrab_confinement._growth import fitted_growth
from integrab_core import System, load
from integrab_core.algebra import Algebra

SOMOS = "u(n+4)*u(n) = a*u(n+3)*u(n+1) + b*u(n+2)^2"


@pytest.mark.parametrize(
    ("equations", "power"),
    [
        (SOMOS, 2),
        ("@somos5", 2),
        ("@lyness3", 2),
        ("@qrt", 2),
        ("x(n+1) + x(n) + x(n-1) = (n + (-1)^n)/x(n) + 1", 2),
        ("y(n+1) = (y(n) + 2)/(n*y(n) + 1); x(n+1) = (x(n)*y(n) + 3)/(x(n) + n*y(n))", 1),
        ("x(n+1) = (x(n) + n)/(x(n) + a(n))", 0),
        ("x(n+3)*x(n) = sqrt(2) + x(n+1) + x(n+2)", 2),
    ],
)
def test_integrable_maps_grow_polynomially(equations, power):
    result = singularity_confinement(equations)
    assert (result.verdict, result.sequence.power, result.entropy) == ("inconclusive", power, 0)
    recurrence, degrees = result.sequence.recurrence, result.degrees
    assert not any(sum(c * degrees[m + k] for k, c in enumerate(recurrence)) for m in range(9))


@pytest.mark.parametrize(
    ("equations", "polynomial"),
    [
        ("x(n+1) = y(n); y(n+1) = y(n) - x(n) + 1/y(n)^2", (1, -3, 1)),
        ("x(n+3)*x(n) = 3 + x(n+1) + 2*x(n+2)", (-1, -1, 0, 1)),
        ("u(n+4)*u(n) = u(n+3)*u(n+1) + u(n+2)^3", (-1, -1, 1)),
        ("@fibonacci-trace", (-1, -1, 1)),
        ("@logistic", (-2, 1)),
        ("x(n+10) = x(n+1)^2 + x(n)", (-2, *[0] * 8, 1)),  # whose degrees stand still for nine steps
    ],
)
def test_chaotic_maps_have_their_entropy(equations, polynomial):
    assert singularity_confinement(equations).sequence.minimal_polynomial == polynomial


def test_the_degrees_are_those_of_plain_iteration():
    _, z = sympy.field("z", sympy.QQ)
    x = [(3 * z + 1) / (z + 7), (z - 5) / (2 * z + 9), (4 * z + 3) / (z - 11)]
    for n in range(100, 106):
        x.append((n + x[-1] + 2 * x[-2]) / x[-3])
    degrees = tuple(max(f.numer.degree(), f.denom.degree()) for f in x[2:])
    assert singularity_confinement("x(n+3)*x(n) = n + x(n+2) + 2*x(n+1)", iterates=7).degrees == degrees


def test_a_moebius_change_and_the_order_of_the_equations_leave_the_degrees():
    plain = "x(n+1)*x(n) = (y(n) + 2)/y(n)", "y(n+1)*y(n) = (x(n+1) + 3)/x(n+1)"
    changed = [text.replace("y(n)", "(1/y(n) + 4)").replace("y(n+1)", "(1/y(n+1) + 4)") for text in plain]
    assert len({singularity_confinement(System(own)).degrees for own in (plain, changed[::-1])}) == 1


def test_too_few_terms_leave_the_growth_unknown():
    assert singularity_confinement(SOMOS, iterates=12).growth == "unknown"


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.integers(1, 10**4), min_size=6, max_size=24, unique=True))
def test_random_terms_fit_nothing(terms):
    assert fitted_growth([k * k * 7 + pow(k, 5, 1009) for k in sorted(terms)], 0, Algebra(), True).spare < 8


def test_backends_agree_and_results_are_stored():
    results = [
        singularity_confinement(SOMOS, iterates=14, backend=b) for b in ("flint", "symengine", "sympy")
    ]
    assert len({replace(result, backend="").to_json() for result in results}) == 1
    result = singularity_confinement(SOMOS)
    assert load(result.to_json()) == result == pickle.loads(pickle.dumps(result)) and result.verify()
    assert not replace(result, sequence=replace(result.sequence, power=1)).verify()
    assert "random values" in str(result)


@pytest.mark.parametrize(
    ("equations", "rows"),
    [
        ("@somos4", [([], "likely")]),
        ("@fibonacci-trace", [([], "unlikely")]),
        ("x(n+3)*x(n) = 3 + x(n+1) + b*x(n+2)", [([], "unlikely"), (["b - 1"], "certified")]),
        ("x(n+4)*x(n) = 3 + x(n+1) + b*x(n+2) + x(n+3)", [([], "open"), (["b - 1"], "likely")]),
    ],
)
def test_conclusions(equations, rows):
    found = System(equations).run("check").conclusion
    assert [(row.case.to_dict()["where"], row.status) for row in found] == rows

"""The invariants of maps, against their definitions along exact orbits and against published counts."""

import pickle
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from integrab import first_integrals
from integrab_core import InputError, System, load
from integrab_core.algebra import Algebra
from integrab_core.calculus import SolvedMap
from integrab_core.plugin import Formula, Symbol


def general(equations, **options):
    return first_integrals(equations, **options).best(lambda case: not case.equations)


def orbit(system, length):
    """Exact states from a random one, each with the same random parameters."""
    solved, dice = SolvedMap(system, Algebra()), Random(3)
    names = [*map(Symbol, system.parameters), *solved.state]
    points = [{name: Formula.of(Fraction(dice.randint(2, 50), dice.randint(51, 99))) for name in names}]
    while len(points) < length:
        images = (image.substitute(points[-1]) for image in solved.images)
        points.append(points[-1] | dict(zip(solved.state, images, strict=True)))
    return points


@pytest.mark.parametrize(
    ("equations", "count", "periods", "measure", "certified"),
    [
        ("@mcmillan", 1, [], True, True),
        ("@qrt", 1, [], True, True),
        ("@lyness3", 2, [2], True, True),
        ("@kahan-euler-top", 2, [], True, True),
        ("@somos4", 1, [], True, False),
        ("@fibonacci-trace", 1, [], True, False),
        ("@hietarinta-viallet", 0, [], True, False),
        ("x(n+1)*x(n-1) = x(n) + 1", 2, [5], True, True),
        ("x(n+1)*x(n-1) = x(n)", 2, [2, 3, 6], True, True),
        ("x(n+1)*x(n) = (y(n) + 2)/y(n); y(n)*y(n-1) = (x(n) + 3)/x(n)", 1, [], True, True),
        ("u(n+1) = 6*u(n) - 8*u(n-1)", 1, [], False, True),
        ("u(n+1) = 5*u(n) - 6*u(n-1)", 0, [], True, False),
        ("x(n+1) = 2*x(n); y(n+1) = 2^20*y(n)", 1, [], True, True),
        ("x(n+1) = x(n)^2 + x(n) - x(n-1)^2", 1, [], False, False),
        ("x(n+1) = (x(n) + y(n))/2; y(n+1) = 2*x(n)*y(n)/(x(n) + y(n))", 1, [], False, False),
    ],
)
def test_counts_and_definitions(equations, count, periods, measure, certified):
    found, points = general(equations), orbit(System(equations), 7 if periods[1:] or 5 in periods else 3)
    assert (len(found.integrals), [own.period for own in found.periodic]) == (count, periods)
    assert (bool(found.multiplier), bool(found.certificate)) == (measure, certified)
    for formula, period in [*((integral, 1) for integral in found.integrals), *found.periodic]:
        first, *later = (formula.substitute(point) for point in points)
        assert later.index(first) + 1 == period
    for polynomial, cofactor in found.darboux:
        assert polynomial.substitute(points[1]) == (cofactor * polynomial).substitute(points[0])


def test_an_invariant_whose_cofactor_is_no_power_of_the_jacobian():
    """That of x + y stays within the reach of J's powers only before the change of the unknowns."""
    plain = "x(n+1) = x(n)^2 + y(n); y(n+1) = x(n) - x(n)^2"
    changed = plain.replace("x(n+1)", "(1/x(n+1))").replace("x(n)", "(1/x(n))")
    changed = changed.replace("y(n+1)", "(1/(y(n+1) + 1))").replace("y(n)", "(1/(y(n) + 1))")
    assert [len(general(text).integrals) for text in (plain, changed)] == [1, 1]


@settings(max_examples=6, deadline=None, derandomize=True)
@given(st.integers(2, 9), st.integers(-5, 5), st.integers(2, 9))
def test_a_moebius_image_of_lyness_is_certified(a, b, c):
    x = {k: f"((w(n+{k}) + {b})/(w(n+{k}) + {b + c}))" for k in range(3)}
    assert general(f"{x[2]}*{x[0]} = {x[1]} + {a}").certificate


@pytest.mark.parametrize(
    ("equations", "certified"),
    [
        ("x(n+1) + x(n-1) = c*x(n) + 2/x(n)", [["c"], ["c + 1"], ["c - 1"]]),
        ("x(n+3)*x(n) = 3 + x(n+1) + b*x(n+2)", [["b - 1"]]),
    ],
)
def test_the_cases_of_a_family(equations, certified):
    result = first_integrals(equations)
    assert [own.case.to_dict()["where"] for own in result.results if own.certificate] == certified
    assert result.verify()


def test_a_certificate_leaves_out_the_values_at_which_the_map_collapses():
    assert general("x(n+1) = (a*x(n) + b)/(x(n) + 1)").case.to_dict()["assumes"] == ["a - b"]


def test_verify_sees_false_claims():
    result = first_integrals("@lyness3")
    (found,) = result.results
    first, (periodic,) = found.integrals[0], found.periodic
    for change in (
        {"integrals": (first, first * first)},
        {"integrals": (first, periodic.integral)},
        {"integrals": (first,)},
        {"periodic": (periodic._replace(period=4),)},
        {"multiplier": Formula.of(1)},
    ):
        assert not replace(result, results=(found._replace(**change),)).verify()
    assert load(result.to_json()) == result == pickle.loads(pickle.dumps(result)) and result.verify()
    folded = first_integrals("x(n+1) = x(n)^2 + x(n) - x(n-1)^2")
    claimed = folded.results[0]._replace(certificate=found.certificate._replace(uses=(0,)))
    assert not replace(folded, results=(claimed,)).verify()


def test_backends_agree():
    results = [first_integrals("@lyness", backend=name) for name in ("flint", "symengine", "sympy")]
    assert len({replace(result, backend="").to_json() for result in results}) == 1


@pytest.mark.parametrize(
    ("equations", "cause"),
    [
        ("@discrete-painleve1", "autonomous"),
        ("x(n+1) = sin(x(n))", "rational"),
        ("x(n+1)^2 = x(n)", "not linear"),
    ],
)
def test_refusals(equations, cause):
    with pytest.raises(InputError, match=cause):
        first_integrals(equations)

"""Maps whose patterns, conditions and degrees are well known."""

from functools import cache
from math import log, sqrt

import pytest
import sympy as sp

from integrab_confinement import singularity_confinement

analysed = cache(singularity_confinement)
n = sp.Symbol("n")
HIETARINTA_VIALLET = "x(n+1) + x(n-1) = x(n) + 1/x(n)^2"


def patterns(result):
    return [(p["pattern"], p["orders"], p["fate"]) for p in result.to_dict()["singularities"]]


def passes_at(result, **given):
    def vanishes(expression):
        for call in expression.atoms(sp.core.function.AppliedUndef):
            expression = expression.subs(call, sp.sympify(given[call.name]).subs(n, call.args[0]))
        expression = expression.subs({s: given[s.name] for s in expression.free_symbols - {n}})
        return all(sp.simplify(expression.subs(n, k)) == 0 for k in range(7, 13))

    return any(all(map(vanishes, c.where)) and not any(map(vanishes, c.assumes)) for c in result.passes_when)


def test_hietarinta_viallet_is_confined_and_chaotic():
    result = analysed(HIETARINTA_VIALLET)
    assert result.verdict == "pass"
    assert patterns(result) == [
        (["0", None, None, "0", "x(n - 1)"], [1, 2, 2, 1, 0], "confined"),
        ([None, None, "-x(n - 1)"], [1, 1, 0], "cyclic"),
    ]
    assert result.degrees[:9] == (0, 1, 3, 8, 23, 61, 160, 421, 1103)
    assert result.sequence.minimal_polynomial == (1, -3, 1)
    assert result.entropy == pytest.approx(log((3 + sqrt(5)) / 2), abs=1e-9)


@pytest.mark.parametrize("k", [2, 3, 4, 5])
def test_a_pole_of_order_k_is_confined_when_k_is_even(k):
    result = analysed(f"x(n+1) + x(n-1) = x(n) + 1/x(n)^{k}")
    rate = (k + sqrt(k * (k + 4))) / 2 if k % 2 else (k + 1 + sqrt((k - 1) * (k + 3))) / 2
    assert result.verdict == ("fail" if k % 2 else "pass")
    assert result.entropy == pytest.approx(log(rate), abs=1e-9)
    assert result.sequence.proved == len(result.degrees)


@pytest.mark.parametrize(
    "equation",
    [
        "x(n+1) + x(n-1) = 2*a*x(n)/(1 - x(n)^2)",  # McMillan
        "x(n+1) + x(n-1) = 3*x(n)/(1 + x(n)^2)",
        "x(n+1) + x(n-1) = I*x(n)/(x(n)^2 - sqrt(2))",
        "x(n+1)*x(n-1) = x(n) + a",  # Lyness
        "x(n+1)*x(n-1) = 6*(x(n) - 5)*(x(n) - 7)/((x(n) - 2)*(x(n) - 3))",  # QRT
        "x(n+1) + x(n-1) = n/x(n) + 1/x(n)^2",
        "x(n+2) + x(n+1) + x(n) = (a*n + b)/x(n+1) + 1",
        "x(n+1) + x(n-1) = (n*x(n) + 3)/(1 - x(n)^2)",
    ],
)
def test_integrable_maps_are_confined_with_quadratic_growth(equation):
    result = analysed(equation)
    assert (result.verdict, result.growth, result.sequence.power, result.entropy) == (
        "pass",
        "polynomial",
        2,
        0,
    )


@pytest.mark.parametrize(
    ("equation", "inside", "outside"),
    [
        (
            "x(n+1) + x(n-1) = a(n)/x(n) + 1/x(n)^2",
            [{"a": "3*n + 1"}, {"a": "2"}, {"a": "0"}],
            [{"a": "n**2"}, {"a": "2**n"}, {"a": "(-1)**n"}],
        ),
        (
            "x(n+1) + x(n) + x(n-1) = a(n)/x(n) + 1",
            [{"a": "2*n + 3 + 5*(-1)**n"}],
            [{"a": "n*(-1)**n"}, {"a": "n**2"}],
        ),
        (
            "x(n+1) + x(n-1) = (a(n)*x(n) + b(n))/(1 - x(n)^2)",
            [{"a": "2*n + 3", "b": "1 + 4*(-1)**n"}],
            [{"a": "2*n + 3", "b": "n"}, {"a": "n**2", "b": "1"}],
        ),
        ("x(n+1)*x(n-1) = a(n)/x(n) + 1/x(n)^2", [{"a": "3*2**n"}], [{"a": "n"}]),
        ("x(n+1)*x(n-1) = x(n) + a(n)", [{"a": "2**n*(3 + (-1)**n)"}], [{"a": "n"}]),
        (
            "x(n+1)*x(n-1) = 6*(x(n) - a(n))*(x(n) - b(n))/((x(n) - 2)*(x(n) - 3))",
            [{"a": "5*2**n", "b": "7*2**n"}],
            [{"a": "5*2**n", "b": "7*3**n"}],
        ),
        (
            "x(n+1) + x(n-1) = (a*n^2 + b*n)/x(n) + 1/x(n)^2",
            [{"a": 0, "b": 4}],
            [{"a": 1, "b": 0}],
        ),
    ],
)
def test_deautonomisation_gives_the_discrete_painleve_equations(equation, inside, outside):
    result = analysed(equation)
    assert (result.verdict, result.growth) == ("conditional", "exponential")
    assert all(passes_at(result, **point) for point in inside)
    assert not any(passes_at(result, **point) for point in outside)
    assert any(case.sequence.power == 2 for case in result.cases)


def test_algebraic_conditions_and_the_growth_in_each_case():
    result = analysed("x(n+1) + x(n-1) = a*x(n) + 1/x(n)^2", steps=6)
    found = {str(case.case.equations[0]): case.sequence.kind for case in result.cases}
    assert result.settled
    assert found == {
        "a": "polynomial",
        "a - 1": "exponential",
        "a**2 - 2": "exponential",
        "a**2 - a - 1": "exponential",
    }


def test_late_confinement_needs_more_steps_and_is_not_integrable():
    equation = "x(n+1) + x(n-1) = sqrt(3)*x(n) + 1/x(n)^2"
    early, late = analysed(equation, steps=6), analysed(equation, steps=7)
    assert (early.verdict, late.verdict, late.growth) == ("fail", "pass", "exponential")
    assert "step 7" in early.notes[0]


def test_lyness_of_period_five_has_only_cyclic_patterns():
    result = analysed("x(n+1)*x(n-1) = x(n) + 1")
    assert {pattern.fate for pattern in result.singularities} == {"cyclic"}
    assert (result.verdict, result.growth) == ("pass", "bounded")


def test_henon_has_no_singularity_that_can_be_entered():
    result = analysed("x(n+1) = 1 - a*x(n)^2 + b*x(n-1)")
    assert [pattern.fate for pattern in result.singularities] == ["anticonfined"]
    assert (result.verdict, result.degrees[:6]) == ("inconclusive", (0, 1, 2, 4, 8, 16))
    assert result.entropy == pytest.approx(log(2))


def test_an_anticonfined_pattern_with_fibonacci_orders_beside_confined_ones():
    result = analysed("x(n+1) = x(n-1)*(x(n) - 1/x(n))")
    assert result.verdict == "pass"
    assert patterns(result)[-1][1][:7] == [1, 1, 2, 3, 5, 8, 13]
    assert result.sequence.minimal_polynomial == (-1, -1, 1)


def test_a_map_with_the_laurent_property_is_confined_whatever_its_growth():
    result = analysed("x(n+1)*x(n-1) = x(n)^3 + 1")
    assert (result.verdict, result.sequence.minimal_polynomial) == ("pass", (1, -3, 1))


def test_a_linearisable_map_may_fail_with_linear_growth():
    # The ratio x(n + 1)/x(n) obeys a linear equation.
    result = analysed("x(n+1)/x(n) = x(n)/x(n-1) + 1")
    assert (result.verdict, result.growth, result.sequence.power) == ("fail", "polynomial", 1)


def test_an_orbit_that_escapes_is_proved_unconfined():
    result = analysed("x(n+1) = x(n-1)*(x(n) - 2)/(x(n) - n) + 1", steps=40)
    assert [(p.fate, p.steps, p.sampled) for p in result.singularities] == [("unconfined", 40, False)] * 2
    assert result.verdict == "fail"


def test_a_fate_from_samples_is_marked():
    result = analysed("x(n+1) + x(n-1) = a(n)/x(n) + 1/x(n)^2")
    assert result.singularities[0].sampled
    assert 4 < result.sequence.proved < len(result.degrees)
    assert not result.settled
    assert "sampled" in str(result)
    assert "may be missing" in str(result)


def test_a_map_with_no_inverse_gets_only_its_degrees():
    result = analysed("x(n+1) = x(n) + x(n-1)^2")
    assert (result.verdict, result.degrees[:8]) == ("inconclusive", (0, 1, 1, 2, 2, 4, 4, 8))
    assert "inverse" in result.reason

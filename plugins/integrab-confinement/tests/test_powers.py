"""Maps with q^n among their coefficients."""

import pickle

import pytest

from integrab_confinement import singularity_confinement
from integrab_core import InputError, LimitError, System
from integrab_core.plugin import read_formula

Q_PAINLEVE = "x(n+1)*x(n-1) = ({}*x(n) + 1)/x(n)^2"


def conditions(result):
    return [sorted(map(str, case.equations)) for case in result.passes_when]


@pytest.mark.parametrize("coefficient", ["q^n", "q^(2n)", "a*q^(n+1)", "q^(-n)", "2^n", "(2/3)^n", "p^n*q^n"])
def test_q_painleve_passes_with_quadratic_growth(coefficient):
    result = singularity_confinement(Q_PAINLEVE.format(coefficient))
    assert (result.verdict, result.growth, result.sequence.power) == ("pass", "polynomial", 2)
    assert result.verify()
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("coefficient", ["(2^n + 3^n)", "(2^n + 1)", "n*2^n"])
def test_a_coefficient_that_is_not_geometric_fails(coefficient):
    assert singularity_confinement(Q_PAINLEVE.format(coefficient)).verdict == "fail"


def test_powers_of_one_base_are_related():
    assert singularity_confinement(Q_PAINLEVE.format("(3^n + 4^n - 2^(2n))")).verdict == "pass"


def test_special_values_of_the_bases_are_cases():
    additive = "x(n+1) + x(n-1) = q^n/x(n) + 1/x(n)^2"
    result = singularity_confinement(additive)
    assert (result.verdict, conditions(result)) == ("conditional", [["q - 1"]])
    assert "root of unity" in result.notes[0]
    assert singularity_confinement(System(additive, values="q=1")).verdict == "pass"
    assert ["p - q"] in conditions(singularity_confinement(Q_PAINLEVE.format("(p^n + q^n)")))


def test_a_pattern_holds_the_shifted_power():
    result = singularity_confinement("@q-painleve1")
    limits = [value.limit for pattern in result.singularities for value in pattern.values]
    assert read_formula("-1/q**n", result.system.declarations) in limits


@pytest.mark.parametrize(
    ("coefficient", "cause"),
    [
        ("sin(n)", "holds sin"),
        ("exp(x(n))", "holds exp"),
        ("n^p", "holds n"),
        ("q^(n/2)", "exponent"),
    ],
)
def test_other_functions_are_refused(coefficient, cause):
    with pytest.raises(InputError, match=cause):
        singularity_confinement(Q_PAINLEVE.format(coefficient))


@pytest.mark.parametrize(
    ("coefficient", "cause", "growth"),
    [
        ("q^(n^2)", "exponent", "exponential"),
        ("(-1)^n", "base", "polynomial"),
        ("(1 + q)^n", "base", "polynomial"),
    ],
)
def test_other_powers_get_their_degrees_alone(coefficient, cause, growth):
    result = singularity_confinement(Q_PAINLEVE.format(coefficient))
    assert (result.verdict, result.growth) == ("inconclusive", growth) and cause in result.reason


def test_a_function_of_the_unknown_is_refused():
    with pytest.raises(InputError, match="written out"):
        singularity_confinement(System("x(n+1) + x(n-1) = f(x(n))", functions="f(x)"))


def test_a_huge_power_is_refused():
    with pytest.raises(LimitError):
        singularity_confinement(Q_PAINLEVE.format("(q^900)^(900n)"))

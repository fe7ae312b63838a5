"""The note on solutions whose exponent cannot be given."""

import pytest

from integrab_core import System


def announced(equations, test):
    return [note for note in System(equations).run(test).notes if note.startswith("There are more")]


@pytest.mark.parametrize("test", ["densities", "symmetries"])
def test_partial_fractions_that_sum_to_zero_are_no_solution(test):
    assert announced("y'' = y**2/x + y'/(x - 1)", test) == []


@pytest.mark.parametrize("test", ["densities", "symmetries"])
def test_an_irrational_exponent_is_announced(test):
    """The eigenvalues are the roots of k**2 = k + 1."""
    assert announced("x' = y; y' = x + y", test) == [
        "There are more with the factor exp(k*t), for an irrational value of k."
    ]

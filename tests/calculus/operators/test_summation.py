"""Differences of rational functions are summed, in whatever form they are given."""

from math import prod

from hypothesis import given, settings
from hypothesis import strategies as st

from integrab_core.algebra import Algebra
from integrab_core.calculus import DifferentialField, by_parts
from integrab_core.plugin import Declarations, read_formula

LATTICE = Declarations(("u",), ("n", "t"))
FACTORS = ["u(n)", "1/(u(n + 1) - u(n))", "1/(u(n + 1) - u(n - 1))", "1/(u(n) - u(n - 1))", "1/(1 + u(n)**2)"]


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(FACTORS), min_size=2, max_size=3))
def test_a_difference_over_one_denominator(factors):
    field = DifferentialField(Algebra(), LATTICE, "n")
    f = prod((field(read_formula(text, LATTICE)) for text in factors), start=field.one)
    difference = field(field.quotient(f.shifted(1) - f))
    found, remainder = by_parts(field, difference)
    assert not remainder and found.shifted(1) - found == difference
    assert by_parts(field, difference + field(read_formula(FACTORS[1], LATTICE)))[1]


def test_a_denominator_that_cancels_in_the_whole_goes(backend):
    field = DifferentialField(Algebra(backend), LATTICE, "n")
    u, ahead, across, behind, _ = (field(read_formula(text, LATTICE)) for text in FACTORS)
    hidden = u * ahead * across / behind / 3 + u * across / 3
    assert hidden.cancelled() == hidden and hidden.cancelled().atoms() == (u * ahead).atoms()

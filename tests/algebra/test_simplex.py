from fractions import Fraction
from itertools import combinations

from hypothesis import given, settings
from hypothesis import strategies as st

from integrab_core.algebra import maximise

small = st.integers(-3, 3)
constraints = st.tuples(st.tuples(small, small), small)


def test_unbounded_and_infeasible():
    assert maximise([1, 0], [([0, 1], 1)]).value is None
    assert maximise([1], [([1], -1)]) is None


@settings(max_examples=300)
@given(st.tuples(small, small), st.lists(constraints, max_size=4), st.lists(constraints, max_size=1))
def test_the_optimum_is_the_best_vertex(objective, at_most, equal):
    at_most = [*at_most, ((1, 1), 9)]
    lines = [*at_most, *equal, ((-1, 0), 0), ((0, -1), 0)]

    def feasible(x, y):
        return all(a * x + b * y <= c for (a, b), c in lines) and all(
            a * x + b * y == c for (a, b), c in equal
        )

    corners = [
        (Fraction(e * d - b * f, a * d - b * c), Fraction(a * f - e * c, a * d - b * c))
        for ((a, b), e), ((c, d), f) in combinations(lines, 2)
        if a * d != b * c
    ]
    values = [objective[0] * x + objective[1] * y for x, y in corners if feasible(x, y)]
    best = maximise(objective, at_most, equal)
    assert (best and best.value) == max(values, default=None)
    assert best is None or feasible(*best.point)

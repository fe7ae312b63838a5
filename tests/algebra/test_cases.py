"""Linear systems with parameters: the cases must be right at every point."""

from itertools import product
from math import prod
from operator import mul
from random import Random

from flint import fmpq_mat
from hypothesis import given, settings
from hypothesis import strategies as st

from integrab_core.algebra import Algebra, Variety, echelon_form, kernel_by_cases
from integrab_core.algebra.modular import ModularMatrix
from integrab_core.algebra.primes import random_prime
from integrab_core.plugin import Declarations, Symbol

FIRST_PRIME = random_prime(Random(0))


def solve(matrix, backend="flint", leading=None):
    ring = Algebra(backend).ring([Symbol("a"), Symbol("b")])
    space, entries = Variety.whole(ring), matrix(*ring.generators)
    rows = [{k: space.element(e + ring.zero) for k, e in enumerate(row) if e} for row in entries]
    return kernel_by_cases(space, rows, len(entries[0]), leading)


def described(cases):
    return [(c.variety.case(Declarations(), c.assumes).to_dict(), len(c.basis)) for c in cases]


def test_irrational_conditions_stay_exact(backend):
    cases = solve(lambda a, b: [[a, 2], [1, a]], backend)
    assert described(cases) == [({"where": ["a**2 - 2"], "assumes": []}, 1)]


def test_a_pivot_that_vanishes_without_effect_is_no_case(backend):
    assert described(solve(lambda a, b: [[a, 1 - a]], backend)) == [({"where": [], "assumes": []}, 1)]


def test_zero_counts():
    assert described(solve(lambda a, b: [[a, 0], [0, b]])) == [
        ({"where": ["a"], "assumes": []}, 1),
        ({"where": ["b"], "assumes": []}, 1),
        ({"where": ["a", "b"], "assumes": []}, 2),
    ]


def test_a_solution_that_loses_its_leading_part_is_not_counted():
    assert described(solve(lambda a, b: [[1, a]], leading=1)) == [({"where": [], "assumes": ["a"]}, 1)]


def rank(rows):
    return fmpq_mat(rows).rank() if rows else 0


entries = st.one_of(st.just((0, 0, 0, 0)), st.tuples(*[st.sampled_from([0, 0, 0, 1, -1, 2])] * 4))
matrices = st.integers(1, 4).flatmap(
    lambda n: st.lists(st.lists(entries, min_size=n, max_size=n), min_size=1, max_size=4)
)


@settings(max_examples=200)
@given(matrices, st.integers(1, 4))
def test_the_longest_basis_that_applies_is_whole(coefficients, leading):
    def matrix(a, b):
        return [[p + q * a + r * b + s * a * b for p, q, r, s in row] for row in coefficients]

    width = len(coefficients[0])
    leading = min(leading, width)
    cases = solve(matrix, leading=leading)
    for point in product(range(-2, 3), repeat=2):
        rows, sizes = matrix(*point), []
        for case in cases:
            assumed = all(f(*point) for f in case.assumes + case.variety.initials)
            if assumed and not any(r.polynomial(*point) for r in case.variety.relations):
                basis = [
                    [v[k].numerator(*point) / v[k].denominator(*point) if k in v else 0 for k in range(width)]
                    for v in case.basis
                ]
                assert not any(sum(map(mul, row, vector)) for row in rows for vector in basis)
                sizes.append((len(basis), rank([vector[:leading] for vector in basis])))
        lower = [row[leading:] for row in rows] if leading < width else []
        expected = (width - rank(rows)) - (width - leading - rank(lower))
        assert max((size for size, _ in sizes), default=0) == expected
        assert all(independent == size for size, independent in sizes if size == expected)


@settings(max_examples=40)
@given(matrices)
def test_a_rank_modulo_a_prime_is_never_too_high(coefficients):
    ring = Algebra("flint").ring([Symbol("a"), Symbol("b")])
    space, (a, b) = Variety.whole(ring), ring.generators
    entries = [[p + q * a + r * b + s * a * b for p, q, r, s in row] for row in coefficients]
    entries.append([e * a**2 for e in entries[0]])
    entries.append(
        [e * (a**2 - 1) + f * (b**2 - a) for e, f in zip(entries[0], entries[0][::-1], strict=True)]
    )
    rows = [{k: space.element(e) for k, e in enumerate(r) if e} for r in entries]
    (point,) = space.intersect(a**2 - 2, b**2 - a)
    exact = len(echelon_form({k: v for k, e in enumerate(r) if (v := point.element(e))} for r in entries))
    assert not ModularMatrix(rows).reaches(exact + 1, point)


def test_a_rank_modulo_a_prime_passes_over_primes_in_denominators(backend):
    ring = Algebra(backend).ring([Symbol("a")])
    space, (a,) = Variety.whole(ring), ring.generators
    rows = [
        {0: space.element(a) / FIRST_PRIME, 1: space.constant(2) / FIRST_PRIME},
        {0: space.one, 1: space.element(a)},
    ]
    points = [space.intersect(p)[0] for p in (a**2 - 2, a**2 - 3, a - 1)]
    assert [ModularMatrix(rows).reaches(2, point) for point in points] == [False, True, True]


def test_a_point_at_which_only_a_prime_sees_the_rank_drop_is_no_case():
    assert described(solve(lambda a, b: [[a, 0], [FIRST_PRIME, b], [0, a]])) == [
        ({"where": ["a"], "assumes": []}, 1)
    ]


@settings(max_examples=40)
@given(st.integers(0, 2**16))
def test_reduction_by_a_tower_keeps_the_value(seed):
    ring, random = Algebra("flint").ring(map(Symbol, "abc")), Random(seed)
    space, (a, b, c) = Variety.whole(ring), ring.generators
    p = sum(random.randint(-3, 3) * a ** random.randint(0, 9) * b ** random.randint(0, 9) for _ in range(5))
    for relations in ([(c + 1) * a**2 - c, c * b**2 - a], [a**3 - 2, b**2 - a - 1]):
        variety = space.intersect(*relations)[0]
        x, y = variety.element(a), variety.element(b)
        value = variety.zero
        for monomial, number in ring.native.terms(p).items():
            value += prod(((x, y)[k] for k in monomial), start=variety.element(ring.one * number))
        assert variety.element(p) == value

"""Decomposition into irreducible sets, checked point by point."""

from itertools import product
from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from integrab_core import InputError
from integrab_core.algebra import Algebra, Variety, irredundant
from integrab_core.plugin import Declarations, Formula, Symbol

SYMBOLS = [Symbol(name) for name in "abc"]


def space(backend="flint", extra=(), **options):
    ring = Algebra(backend).ring([*SYMBOLS, *extra])
    return Variety.whole(ring, **options), ring.generators


def described(varieties):
    return sorted(sorted(v.case(Declarations()).to_dict()["where"]) for v in irredundant(varieties))


def test_components_are_irreducible_and_exact(backend):
    whole, (a, b, c) = space(backend)
    assert described(whole.intersect((a * a - 2) * (a - b) ** 2)) == [["a - b"], ["a**2 - 2"]]
    # Over Q(sqrt(2)), the two polynomials have common roots in two ways.
    assert described(whole.intersect(a * a - 2, b * b - 8)) == [
        ["2*a + b", "b**2 - 8"],
        ["2*a - b", "b**2 - 8"],
    ]
    assert whole.intersect(a * b - 1, a * c, c - 1) == []


def test_points_where_an_initial_vanishes_are_kept():
    whole, (a, b, c) = space()
    assert described(whole.intersect(a * b + b * c + c * a)) == [["a*b + a*c + b*c"], ["b", "c"]]


def test_nonzero_leaves_components_out():
    ring = Algebra().ring(SYMBOLS)
    a, b, _ = ring.generators
    assert described(Variety.whole(ring, [a]).intersect(a * b, (a - b) * (a - 1))) == [["a - 1", "b"]]


def test_tiers_choose_what_is_solved_for():
    whole, (a, b, _) = space(tiers={1: 1})
    (part,) = whole.intersect(b * b - a)
    assert [(relation.generator, relation.degree) for relation in part.relations] == [(1, 2)]


def test_radicals_obey_their_definitions(backend):
    whole, (a, b, _, i) = space(backend, Formula.of(-1).sqrt().atoms())
    assert described(whole.intersect(a * a + b * b)) == [["a + I*b"], ["a - I*b"]]
    assert whole.element(a + i * b) * whole.element(a - i * b) == whole.element(a * a + b * b)


def test_a_root_of_a_square_is_refused():
    with pytest.raises(InputError, match="ambiguous"):
        space(extra=[(Formula.of(SYMBOLS[0]) ** 2).sqrt().atoms()[0]])


def test_inverses_in_a_tower(backend):
    whole, (a, b, c) = space(backend, tiers={0: 2, 1: 1})
    (field,) = whole.intersect(b**3 - c, a * a - b - 1)
    for polynomial in (a + b, b * b + c, a * b * c - 1):
        assert field.element(polynomial) * field.element(polynomial).inverse() == 1


terms = st.tuples(st.integers(-2, 2), st.lists(st.integers(0, 2), max_size=2))


@settings(max_examples=150)
@given(st.lists(st.lists(terms, min_size=1, max_size=4), min_size=1, max_size=3))
def test_the_components_cover_just_the_zeros(equations):
    whole, generators = space()
    polynomials = [
        sum(prod((generators[k] for k in m), start=c * whole.ring.one) for c, m in e) for e in equations
    ]
    parts = irredundant(whole.intersect(*polynomials))
    assert not any(p.contains(q) for p in parts for q in parts if p is not q)
    for point in product(range(-2, 3), repeat=3):
        inside = any(
            not any(r.polynomial(*point) for r in part.relations) and all(f(*point) for f in part.initials)
            for part in parts
        )
        assert inside == (not any(polynomial(*point) for polynomial in polynomials))

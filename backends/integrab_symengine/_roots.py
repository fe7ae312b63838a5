"""Rational roots, in SymEngine's numbers.

Its own `solve` tries every quotient of divisors, which is hopeless for large coefficients, and it loses
multiplicities. Sturm's theorem needs only signs.
"""

from collections.abc import Iterator
from itertools import pairwise
from math import lcm

from symengine import Rational

from integrab_core.backend import Number, Polynomial

from ._ring import SymengineRing
from ._values import Scalar

Dense = list[Number]  # highest power first


def factors_by_roots(
    ring: SymengineRing, polynomial: Polynomial, generator: int
) -> list[tuple[Polynomial, int]] | None:
    """The factors of a polynomial in one generator, if its rational roots leave no more than a cubic."""
    if ring.degrees(polynomial).keys() - {generator}:
        return None
    terms = ring.terms(polynomial)
    f = [terms.get((generator,) * k, _quotient(0, 1)) for k in range(max(map(len, terms)), -1, -1)]
    x, found = ring.generators()[generator], []
    for root in list(_rational_roots(f)):
        times = 0
        while not _value(f, root):
            f, times = _divide(f, [ring.number(1), -root])[0], times + 1
        found.append((x - root, times))
    if len(f) > 4:
        return None
    rest = ring.from_terms({(generator,) * k: c for k, c in enumerate(reversed(f)) if c})
    return found + ([(rest, 1)] if len(f) > 1 else [])


def _rational_roots(f: Dense) -> Iterator[Number]:
    """Each is k/q for an integer k, where q clears the denominators of monic f. Bisect on k."""
    f = [c / f[0] for c in f]
    q = lcm(*(int(c.value.q) for c in f))
    chain = [f, [c * k for k, c in zip(range(len(f) - 1, 0, -1), f, strict=False)]]
    while chain[-1]:
        chain.append([-c for c in _divide(chain[-2], chain[-1])[1]])

    def changes(k: int) -> int:
        """Sign changes just above k/q, at a point that cannot be a root."""
        signs = [v.value.is_positive for g in chain if (v := _value(g, _quotient(2 * k + 1, 2 * q)))]
        return sum(a != b for a, b in pairwise(signs))

    bound = q * (2 + max(abs(int(c.value.p)) // int(c.value.q) for c in f))
    intervals = [(-bound, bound, changes(-bound), changes(bound))]
    while intervals:
        low, high, before, after = intervals.pop()
        if before > after and high - low > 1:
            middle = (low + high) // 2
            between = changes(middle)
            intervals += [(low, middle, before, between), (middle, high, between, after)]
        elif before > after and not _value(f, _quotient(high, q)):
            yield _quotient(high, q)


def _quotient(p: int, q: int) -> Number:
    return Scalar(Rational(p, q))


def _value(f: Dense, x: Number) -> Number:
    total = _quotient(0, 1)
    for c in f:
        total = total * x + c
    return total


def _divide(f: Dense, g: Dense) -> tuple[Dense, Dense]:
    quotient, rest = [], list(f)
    while len(rest) >= len(g):
        quotient.append(rest.pop(0) / g[0])
        for k, c in enumerate(g[1:]):
            rest[k] -= quotient[-1] * c
    while rest and not rest[0]:
        rest.pop(0)
    return quotient, rest

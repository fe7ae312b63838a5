"""A proof that an orbit is regular, found without its exact values, which grow exponentially.

Reduction modulo a prime takes a singular value to a singular value, and commutes with the map wherever that
does not give 0/0. So what the reduced orbit avoids, the orbit avoids. The converse is never used.
"""

from collections.abc import Iterable, Sequence
from itertools import islice
from math import isqrt, prod
from random import Random

from integrab_core.algebra import Element, FunctionField, Polynomial

from ._family import Family

Point = tuple[int, int]  # of the projective line

_CANDIDATES = range(5001, 5400, 2)  # small, so that roots are found by trial


class Reduction:
    """A residue for each generator, such that the relations of a field hold."""

    def __init__(self, family: Family, prime: int) -> None:
        self._family, self._prime, self._random = family, prime, Random(prime)
        self._residues = [self._random.randrange(prime) for _ in family.ring.atoms]
        self._steps: dict[tuple[int, bool], list[list[int]]] = {}

    def satisfy(self, field: FunctionField) -> bool:
        """Choose the residues of the bound generators, if this prime allows it."""
        p = self._prime
        for relation in field.relations:
            f = self._each(relation.coefficients)
            if not f[-1]:
                return False
            if len(f) == 2:
                root: int | None = -f[0] * pow(f[1], -1, p) % p
            else:
                root = next((x for x in range(p) if not _homogeneous(f, (x, 1), len(f) - 1) % p), None)
            if root is None:
                return False
            self._residues[relation.generator] = root
        return True

    def avoids(
        self, values: Sequence[Element | None], offsets: Iterable[int], backward: bool, singularities: bool
    ) -> bool:
        """Whether the steps at these offsets from n never give 0/0, nor meet `singularities` if asked."""
        p, degree = self._prime, self._family.degree
        try:
            (w, v), point = map(self._point, values)
            for offset in offsets:
                a, b, c, d = (_homogeneous(entry, point, degree) for entry in self._step(offset, backward))
                (w, v), point = point, ((a * w + b * v) % p, (c * w + d * v) % p)
                if point == (0, 0) or (singularities and not (a * d - b * c) % p):
                    return False
        except ZeroDivisionError:
            return False
        return True

    def _step(self, offset: int, backward: bool) -> list[list[int]]:
        if (offset, backward) not in self._steps:
            self._steps[offset, backward] = [
                self._each(entry) for entry in self._family.step(offset, backward)
            ]
        return self._steps[offset, backward]

    def _point(self, value: Element | None) -> Point:
        if value is None:
            return 1, 0
        above, below = self._each([value.numerator, value.denominator])
        if not below:
            raise ZeroDivisionError
        return above, below

    def _each(self, polynomials: Sequence[Polynomial]) -> list[int]:
        native, p, found = self._family.ring.native, self._prime, []
        for polynomial in polynomials:
            total = 0
            for monomial, number in native.terms(polynomial).items():
                c = native.fraction(number)
                if not c.denominator % p:
                    raise ZeroDivisionError
                total += c.numerator * pow(c.denominator, -1, p) * prod(self._residues[k] for k in monomial)
            found.append(total % p)
        return found


def reductions(family: Family, field: FunctionField) -> list[Reduction]:
    """A few, since each may meet a singularity by chance."""

    def fits(reduction: Reduction) -> bool:
        try:
            return reduction.satisfy(field)
        except ZeroDivisionError:
            return False

    primes = (p for p in _CANDIDATES if all(p % q for q in range(3, isqrt(p) + 1, 2)))
    return list(islice(filter(fits, (Reduction(family, p) for p in primes)), 3))


def _homogeneous(coefficients: Sequence[int], point: Point, degree: int) -> int:
    x, y = point
    return sum(c * x**k * y ** (degree - k) for k, c in enumerate(coefficients))

"""Points of a variety modulo a prime, which show cheaply that something is not zero.

Reduction modulo a prime respects sums and products. So whatever has an image that is not zero is not zero
itself. An unlucky prime or point only shows less, and the converse is never used.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from math import prod
from random import Random
from typing import Self, TypeAlias

from .field import Element, FunctionField
from .primes import random_prime, root_modulo
from .ring import Monomial, Polynomial, Ring

_Terms: TypeAlias = list[tuple[Monomial, int, int]]

_TRIES = 40  # primes, of which a point with irrational coordinates may need several
_MOST_PRIMES = 5000  # the same where a point is needed, and not merely of use


class ModularPoint:
    """A residue for each generator of a field: a random one if it is free, or else a root of its relation.

    ZeroDivisionError means that the prime divides a denominator, or that a relation has no root: try another.
    Any `coordinates` that are given are taken as they are.

    >>> from integrab_core.algebra import Algebra, Variety
    >>> from integrab_core.plugin import Symbol
    >>> ring = Algebra().ring([Symbol("a")])
    >>> (a,) = ring.generators
    >>> (root,) = Variety.whole(ring).intersect(a * a - 2)
    >>> ModularPoint(root, Random(0), prime=7).value(a**4)
    4
    """

    def __init__(
        self,
        field: FunctionField,
        dice: Random,
        prime: int | None = None,
        coordinates: Mapping[int, int] | None = None,
    ) -> None:
        self.prime, self._dice, self._native = prime or random_prime(dice), dice, field.ring.native
        self.relations = {relation.generator: relation for relation in field.relations}
        self._coordinates = dict(coordinates or {})

    @classmethod
    def drawn(cls, field: FunctionField, dice: Random) -> Self:
        """A point at which every generator has a value. Each root is missing modulo half of the primes."""
        for _ in range(_MOST_PRIMES):
            with suppress(ZeroDivisionError):
                point = cls(field, dice)
                for generator in range(len(field.ring.atoms)):
                    point.coordinate(generator)
                return point
        raise ArithmeticError("the algebraic numbers have no values modulo any prime that was tried")

    def inverse(self, number: int) -> int:
        if not number % self.prime:
            raise ZeroDivisionError("this number is zero modulo the prime")
        return pow(number, -1, self.prime)

    def coordinate(self, generator: int) -> int:
        if generator not in self._coordinates:
            if relation := self.relations.get(generator):
                found = root_modulo(list(map(self.value, relation.coefficients)), self.prime)
            else:
                found = self._dice.randrange(1, self.prime)
            self._coordinates[generator] = found
        return self._coordinates[generator]

    def value(self, polynomial: Polynomial) -> int:
        return self._sum(_terms(self._native, polynomial))

    def _sum(self, terms: _Terms) -> int:
        at, inverse = self.coordinate, self.inverse
        return (
            sum([prod(map(at, m), start=a if b == 1 else a * inverse(b)) for m, a, b in terms]) % self.prime
        )

    def image(self, element: Element) -> int:
        return self.value(element.numerator) * self.inverse(self.value(element.denominator)) % self.prime


def _terms(native: Ring, polynomial: Polynomial) -> _Terms:
    """Monomials with numerators and denominators, sorted so that all backends draw the same residues."""
    return [(m, *native.fraction(c).as_integer_ratio()) for m, c in sorted(native.terms(polynomial).items())]


class ModularMatrix:
    """Sparse rows whose rank is wanted at many points. Equal entries are best the same object."""

    def __init__(self, rows: Sequence[Mapping[int, Element]]) -> None:
        self._rows, entries = rows, {id(entry): entry for row in rows for entry in row.values()}
        self._entries = {
            n: [_terms(e.field.ring.native, part) for part in (e.numerator, e.denominator)]
            for n, e in entries.items()
        }

    def reaches(self, rank: int, point: FunctionField) -> bool:
        """True only if the rows have at least that rank at a point."""
        dice = Random(0)
        for at in (ModularPoint(point, dice) for _ in range(_TRIES)):
            try:
                for generator in at.relations:
                    at.coordinate(generator)
                values = {n: at._sum(a) * at.inverse(at._sum(b)) for n, (a, b) in self._entries.items()}
            except ZeroDivisionError:
                continue
            rows = ({k: values[id(e)] for k, e in row.items()} for row in self._rows)
            return len(pivots_modulo(rows, at.prime, rank)) >= rank
        return False


def pivots_modulo(rows: Iterable[dict[int, int]], prime: int, most: int) -> dict[int, int]:
    """For each row that is independent of the earlier ones, the column of its pivot. It stops at `most`."""
    pivots: dict[int, dict[int, int]] = {}  # each row is free of the columns before it
    found = {}
    for i, row in enumerate(rows if most else ()):
        for column, other in pivots.items():
            if factor := row.get(column, 0) % prime:
                for k, value in other.items():
                    row[k] = row.get(k, 0) - factor * value
        if left := {k: value for k, value in row.items() if value % prime}:
            scale = pow(left[column := min(left)], -1, prime)
            pivots[column], found[i] = {k: value * scale % prime for k, value in left.items()}, column
            if len(found) == most:
                break
    return found

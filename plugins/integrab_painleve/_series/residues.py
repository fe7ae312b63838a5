"""The field of a series modulo a prime, at a random point of its variety.

A function along the manifold becomes a truncated Taylor series about that point. The map respects sums,
products and derivatives, so whatever has an image that is not zero is not zero itself.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import product
from math import factorial, prod
from operator import mul
from random import Random

from integrab_core.algebra import Element, ModularPoint, Polynomial
from integrab_painleve._setting.field import SeriesField

_SLOT = 80  # bits: room for the sum of very many products of two residues


class Residue:
    """The Taylor coefficients, packed into one integer, so that one multiplication convolves them all."""

    __slots__ = ("field", "packed")
    complexity = 0

    def __init__(self, field: Residues, packed: int) -> None:
        self.field, self.packed = field, packed

    @property
    def value(self) -> int:
        """At the point itself. The other coefficients go wrong from the top, by one with each derivative."""
        return self.packed & (1 << _SLOT) - 1

    def __bool__(self) -> bool:
        return bool(self.packed)

    def __mul__(self, other: Residue | int) -> Residue:
        field = self.field
        return field.reduced(self.packed * (other % field.prime if isinstance(other, int) else other.packed))

    def __neg__(self) -> Residue:
        return self * -1

    def __truediv__(self, other: int) -> Residue:
        return self * self.field.inverse(other)

    def inverse(self) -> Residue:
        """By Newton's iteration, in which each step doubles the number of right coefficients."""
        field = self.field
        inverse = field.constant(field.inverse(self.value))
        while (error := self * inverse).packed != 1:
            inverse = field.dot([(inverse, field.constant(2)), (-inverse, error)])
        return inverse


def taylor_exponents(costs: Mapping[str, Fraction], depth: int) -> list[tuple[int, ...]]:
    """The derivatives that can be taken within some steps, if each by a variable costs so many."""
    box = product(*(range(int(depth / cost) + 1) for cost in costs.values()))
    return [exponents for exponents in box if sum(map(mul, exponents, costs.values())) <= depth]


class Residues:
    """An unlucky point raises ZeroDivisionError, as does one that the prime lacks: choose again."""

    def __init__(
        self,
        exact: SeriesField,
        variables: Iterable[str],
        exponents: list[tuple[int, ...]],
        dice: Random,
    ) -> None:
        self._exact, self._variables, self._dice = exact, tuple(variables), dice
        self._point = ModularPoint(exact, dice)
        self.prime, self.inverse = self._point.prime, self._point.inverse
        sizes = [2 * max(column) + 1 for column in zip(*exponents, strict=True)]  # a product needs twice
        self._strides = [_SLOT * prod(sizes[:k]) for k in range(len(sizes))]
        self._places = {e: sum(map(mul, e, self._strides)) for e in exponents}
        self._shifts = sorted(self._places.values())
        self.zero, self.one = Residue(self, 0), Residue(self, 1)
        self._generators: dict[int, Residue] = {}

    def reduced(self, packed: int) -> Residue:
        prime, mask = self.prime, (1 << _SLOT) - 1
        if packed <= mask:
            return Residue(self, packed % prime)
        total = 0
        for shift in self._shifts:
            total |= (packed >> shift & mask) % prime << shift
        return Residue(self, total)

    def constant(self, value: Fraction | int) -> Residue:
        inverse = 1 if value.denominator == 1 else self.inverse(value.denominator)
        return Residue(self, value.numerator * inverse % self.prime)

    def random(self, unknown: int) -> Residue:
        """A value for an arbitrary coefficient of any unknown."""
        return Residue(self, sum(self._dice.randrange(self.prime) << shift for shift in self._shifts))

    def dot(self, pairs: Iterable[tuple[Residue, Residue]]) -> Residue:
        return self.reduced(sum([left.packed * right.packed for left, right in pairs]))

    def tangential(self, element: Residue, variable: str) -> Residue:
        k, mask = self._variables.index(variable), (1 << _SLOT) - 1
        places, lower = self._places.items(), self._strides[k]
        return self.reduced(
            sum((element.packed >> at & mask) * e[k] << at - lower for e, at in places if e[k])
        )

    def image(self, element: Element) -> Residue:
        return self._series(element.numerator) * self._series(element.denominator).inverse()

    def _terms(self, polynomial: Polynomial) -> list[tuple[tuple[int, ...], Residue]]:
        native = self._exact.ring.native
        return [(m, self.constant(native.fraction(c))) for m, c in sorted(native.terms(polynomial).items())]

    def _series(self, polynomial: Polynomial) -> Residue:
        return self.dot(
            (prod(map(self._generator, m), start=c), self.one) for m, c in self._terms(polynomial)
        )

    def _generator(self, k: int) -> Residue:
        if k not in self._generators:
            self._generators[k] = self._root(k) if k in self._point.relations else self._taylor(k)
        return self._generators[k]

    def _taylor(self, k: int) -> Residue:
        exact, packed = self._exact, 0
        derivatives: dict[tuple[int, ...], Element] = {}
        for e, at in self._places.items():
            if (i := next((i for i, count in enumerate(e) if count), None)) is None:
                derivatives[e] = exact.value(exact.atoms[k])
            else:
                derivatives[e] = exact.tangential(
                    derivatives[(*e[:i], e[i] - 1, *e[i + 1 :])], self._variables[i]
                )
            below = self._point.value(derivatives[e].denominator) * prod(map(factorial, e))
            packed += self._point.value(derivatives[e].numerator) * self.inverse(below) % self.prime << at
        return Residue(self, packed)

    def _root(self, k: int) -> Residue:
        """Of a relation, lifted from the point by Newton's iteration."""
        coefficients = list(map(self._series, self._point.relations[k].coefficients))
        root = Residue(self, self._point.coordinate(k))
        while True:
            value = slope = self.zero
            for c in reversed(coefficients):
                slope = self.dot([(slope, root), (value, self.one)])
                value = self.dot([(value, root), (c, self.one)])
            if not value:
                return root
            root = self.dot([(root, self.one), (-value, slope.inverse())])

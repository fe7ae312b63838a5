"""Power series in the exponentials of some waves, cut off at the edges of a box."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from integrab_core.calculus import Arithmetic, Box

Exponents: TypeAlias = tuple[int, ...]
Terms: TypeAlias = dict[Exponents, Any]
"""A polynomial in the exponentials, as its coefficients that are not zero."""


def degrees(polynomial: Iterable[Exponents]) -> Exponents:
    """The degree in each exponential."""
    return tuple(map(max, zip(*polynomial, strict=True)))


class Truncation:
    """The arithmetic of series that are lists, with a place for each term of a box.

    >>> from random import Random
    >>> from integrab_core.algebra import Algebra, FunctionField, ModularPoint
    >>> from integrab_core.calculus import Residues
    >>> point = ModularPoint(FunctionField(Algebra().ring([])), Random(0), prime=101)
    >>> cut = Truncation((3,), Residues(point))
    >>> cut.quotient(cut.of({(0,): 1}), cut.of({(0,): 1, (1,): -2}))
    [1, 2, 4, 8]
    """

    def __init__(self, bounds: Iterable[int], numbers: Arithmetic) -> None:
        self.box, self.numbers = Box.of(tuple(bounds)), numbers

    def of(self, polynomial: Mapping[Exponents, Any]) -> list[Any]:
        return [polynomial.get(exponents, self.numbers.zero) for exponents in self.box.exponents]

    def terms(self, series: Sequence[Any]) -> Terms:
        return {exponents: c for exponents, c in zip(self.box.exponents, series, strict=True) if c}

    def product(self, left: Sequence[Any], right: Sequence[Any]) -> list[Any]:
        return [self.product_at(left, right, place) for place in range(self.box.size)]

    def product_at(self, left: Sequence[Any], right: Sequence[Any], place: int) -> Any:
        if not place:
            return self.numbers.reduced(left[0] * right[0])
        parts = self.box.splitting(place).parts
        return self.numbers.dot(parts(left), parts(right)[::-1])

    def quotient(self, above: Sequence[Any], below: Sequence[Any]) -> list[Any]:
        """The divisor starts with 1."""
        found = self.of({})
        for place, c in enumerate(above):
            found[place] = self.numbers.reduced(c - self.product_at(found, below, place))
        return found

    def log(self, series: Sequence[Any]) -> list[Any]:
        """The logarithm of a series that starts with 1."""
        found = self.of({})
        for place in range(1, self.box.size):
            found[place] = self.log_at(series, found, place)
        return found

    def log_at(self, series: Sequence[Any], log: list[Any], place: int) -> Any:
        """A coefficient of the logarithm, from the earlier ones."""
        log[place] = self.numbers.zero
        return self.numbers.reduced(series[place] - self.exp_at(log, series, place))

    def exp_at(self, log: Sequence[Any], series: Sequence[Any], place: int) -> Any:
        """A coefficient of exp(log), from the earlier ones. It follows from exp(log)' = log'·exp(log)."""
        numbers, (_, firsts, rests, powers) = self.numbers, self.box.splitting(place)
        total = numbers.dot([c * k for c, k in zip(firsts(log), powers, strict=True)], rests(series))
        return numbers.reduced(total * numbers.inverse(numbers.one * powers[-1])) if powers[-1] > 1 else total


def multiplied(left: Terms, right: Terms, numbers: Arithmetic) -> Terms:
    cut = Truncation(map(sum, zip(degrees(left), degrees(right), strict=True)), numbers)
    return cut.terms(cut.product(cut.of(left), cut.of(right)))


def divided(above: Terms, below: Terms, numbers: Arithmetic) -> Terms | None:
    """The quotient by a polynomial that starts with 1, if there is no remainder."""
    cut = Truncation(degrees(above), numbers)
    found = cut.terms(cut.quotient(cut.of(above), cut.of(below)))
    triples = zip(degrees(found), degrees(below), degrees(above), strict=True)
    return found if all(a + b <= c for a, b, c in triples) else None

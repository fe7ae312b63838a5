"""Rational functions, to be evaluated at fractions of any kind: residues, polynomials in z, or formulas."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from itertools import accumulate, repeat
from operator import add, mul
from typing import Any, NamedTuple, TypeAlias

from .polynomials import PolynomialRing
from .ring import Polynomial

Pair: TypeAlias = tuple[Any, Any]  # a numerator and a denominator
_Terms: TypeAlias = Mapping[tuple[int, ...], Any]


class Quotient(NamedTuple):
    """A numerator and a denominator, each with a coefficient for each tuple of exponents of the arguments.

    >>> from integrab_core.algebra import Algebra
    >>> from integrab_core.plugin import Symbol
    >>> ring = Algebra().ring(map(Symbol, "xy"))
    >>> x, y = ring.generators
    >>> lyness = Quotient.of(ring, y + 1, x, [0, 1]).mapped(lambda c: int(ring.formula(c).as_fraction()))
    >>> lyness([(2, 3), (1, 5)])
    (18, 10)
    """

    above: _Terms
    below: _Terms
    degrees: tuple[int, ...]

    @classmethod
    def of(
        cls, ring: PolynomialRing, above: Polynomial, below: Polynomial, arguments: Sequence[int]
    ) -> Quotient:
        """As a function of some generators. The coefficients are polynomials in the others."""
        first, second = (
            {(*map(monomial.count, arguments),): c for monomial, c in ring.collected(part, arguments).items()}
            or {(0,) * len(arguments): ring.zero}
            for part in (above, below)
        )
        return cls(first, second, (*map(max, zip(*first, *second, strict=True)),))

    def mapped(self, image: Callable[[Any], Any]) -> Quotient:
        """With other coefficients, such as the residues of these."""
        above, below = ({key: image(c) for key, c in part.items()} for part in (self.above, self.below))
        return Quotient(above, below, self.degrees)

    def __call__(self, values: Sequence[Pair]) -> Pair:
        """Its value, not in lowest terms. Nothing is divided, so a value may be infinite."""
        powers = [_powers(*value, degree) for value, degree in zip(values, self.degrees, strict=True)]
        return _summed(self.above, powers), _summed(self.below, powers)


def _powers(above: Any, below: Any, degree: int) -> list[Any]:
    """The monomials of one degree in a numerator and its denominator."""
    if degree < 2:
        return [below, above] * degree
    rising, falling = (list(accumulate(repeat(part, degree), mul)) for part in (above, below))
    return [falling[-1], *map(mul, rising[:-1], falling[-2::-1]), rising[-1]]


def _summed(terms: _Terms, powers: Sequence[list[Any]]) -> Any:
    """Terms are gathered by their power of the last argument, which is often the largest value."""
    if not powers:
        return terms[()]
    groups: dict[int, dict[tuple[int, ...], Any]] = {}
    for key, c in terms.items():
        groups.setdefault(key[-1], {})[key[:-1]] = c
    parts = ((k, _summed(group, powers[:-1])) for k, group in groups.items())
    return reduce(add, (powers[-1][k] * part if powers[-1] else part for k, part in parts))

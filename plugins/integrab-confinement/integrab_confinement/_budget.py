"""A bound on the work, counted in terms and not in seconds, so that every backend stops at the same place."""

from __future__ import annotations

from integrab_core.algebra import Element

_LARGEST = 250  # the size of one coefficient
_ORBIT = 150_000
_SEARCH = 3_000_000


class Exhausted(Exception):
    """The work is past its bound."""


class Budget:
    """What may still be spent. `effort` multiplies every bound."""

    def __init__(self, effort: int, amount: int = _SEARCH, source: Budget | None = None) -> None:
        self.effort, self._amount, self._source = effort, amount * effort, source
        self._left = self._amount

    def for_orbit(self) -> Budget:
        """A share of this budget, so that one orbit cannot starve the others."""
        return Budget(self.effort, _ORBIT, self)

    def spend(self, amount: int) -> None:
        if amount > self._left:
            self._left = 0
            raise Exhausted
        if self._source:
            self._source.spend(amount)
        self._left -= amount

    def renew(self) -> None:
        """A new allowance, of its own."""
        self._left, self._source = self._amount, None

    def require(self, value: int, bound: int) -> None:
        if value > bound * self.effort:
            raise Exhausted

    def size(self, element: Element) -> int:
        """The number of terms, with a charge for high powers and long numbers."""
        if not element:
            return 0
        native, size = element.field.ring.native, -1
        for polynomial in (element.numerator, element.denominator):
            number = native.fraction(native.leading_coefficient(polynomial))
            bits = number.numerator.bit_length() + number.denominator.bit_length()
            size += native.size(polynomial) + bits // 256 + sum(native.degrees(polynomial).values()) // 64
        self.require(size, _LARGEST)
        return size

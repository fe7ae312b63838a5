"""The work of following orbits, counted in terms, so that every backend stops at the same place."""

from __future__ import annotations

from integrab_core.algebra import ALLOWANCES, Budget, Element, Exhausted

_LARGEST = 250  # the size of one coefficient


class OrbitBudget(Budget):
    """A budget that also bounds the size of each coefficient. `effort` multiplies every bound."""

    def __init__(self, effort: int, source: Budget | None = None) -> None:
        super().__init__(
            effort * ALLOWANCES["terms of an orbit" if source else "terms of all orbits"], source
        )
        self.effort = effort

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

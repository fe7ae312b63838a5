"""Nonzero Laurent series in ε. A coefficient is computed when it is needed, so nothing is ever truncated."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from integrab_core.algebra import Element, FunctionField

from ._budget import OrbitBudget

_OVERHEAD = 12  # of one product, beside its terms


class Coefficient(NamedTuple):
    value: Element
    size: int


class LazySeries:
    """ε^order · (c₀ + c₁ε + ...) with c₀ ≠ 0. This class is a finite sum; subclasses are operations."""

    def __init__(
        self, field: FunctionField, budget: OrbitBudget, order: int, first: Sequence[Element] = ()
    ) -> None:
        self.field, self.budget, self.order = field, budget, order
        self.known = [Coefficient(value, 1) for value in first]

    @property
    def leading(self) -> Element:
        self._extend(1)
        return self.known[0].value

    def _needs(self, k: int) -> Iterable[tuple[LazySeries, int]]:
        """The operands, each with how many of its coefficients go into coefficient k."""
        return ()

    def _coefficient(self, k: int) -> Element:
        return self.field.zero

    def _extend(self, length: int) -> None:
        # A stack of its own, because an orbit nests deeper than Python's recursion may.
        wanted = [(self, length)]
        while wanted:
            series, length = wanted[-1]
            k = len(series.known)
            if k >= length:
                wanted.pop()
            elif missing := [(other, count) for other, count in series._needs(k) if len(other.known) < count]:
                wanted += missing
            else:
                series.known.append(series._sized(series._coefficient(k)))

    def _sized(self, value: Element) -> Coefficient:
        return Coefficient(value, self.budget.size(value))

    def _dot(self, pairs: Iterable[tuple[Coefficient, Coefficient]]) -> Element:
        """Σ a·b, put in lowest terms only once."""
        field, ring = self.field, self.field.ring
        pairs = [(a, b) for a, b in pairs if a.size and b.size]
        self.budget.spend(1 + sum(_OVERHEAD + a.size * b.size for a, b in pairs))
        if not pairs:
            return field.zero
        products = [
            Element(field, a.numerator * b.numerator, a.denominator * b.denominator)
            for (a, _), (b, _) in pairs
        ]
        numerators, common = field.common_denominator(products)
        self.budget.spend(sum(map(ring.native.size, numerators)) * ring.native.size(common))
        return Element(field, ring.sum(numerators), common) * field.one


class SeriesSum(LazySeries):
    """Σ weight·series. It must not be zero."""

    def __init__(self, terms: Sequence[tuple[Element, LazySeries]]) -> None:
        first = terms[0][1]
        super().__init__(first.field, first.budget, min(series.order for _, series in terms))
        self._terms = [(self._sized(weight), series) for weight, series in terms]
        while not self.leading:
            self.order, self.known = self.order + 1, []

    def _needs(self, k: int) -> Iterable[tuple[LazySeries, int]]:
        return [(series, self.order + k - series.order + 1) for _, series in self._terms]

    def _coefficient(self, k: int) -> Element:
        power = self.order + k
        return self._dot((weight, s.known[power - s.order]) for weight, s in self._terms if s.order <= power)


class SeriesProduct(LazySeries):
    def __init__(self, left: LazySeries, right: LazySeries) -> None:
        super().__init__(left.field, left.budget, left.order + right.order)
        self._left, self._right = left, right

    def _needs(self, k: int) -> Iterable[tuple[LazySeries, int]]:
        return (self._left, k + 1), (self._right, k + 1)

    def _coefficient(self, k: int) -> Element:
        return self._dot(zip(self._left.known, self._right.known[k::-1], strict=False))


class SeriesQuotient(LazySeries):
    def __init__(self, above: LazySeries, below: LazySeries) -> None:
        super().__init__(above.field, above.budget, above.order - below.order)
        self._above, self._below = above, below
        self._scale, self._minus_one = self._sized(-below.leading.inverse()), self._sized(-self.field.one)

    def _needs(self, k: int) -> Iterable[tuple[LazySeries, int]]:
        return (self._above, k + 1), (self._below, k + 1)

    def _coefficient(self, k: int) -> Element:
        earlier = zip(self.known, self._below.known[k:0:-1], strict=True)
        rest = self._dot([*earlier, (self._minus_one, self._above.known[k])])
        return self._dot([(self._sized(rest), self._scale)])

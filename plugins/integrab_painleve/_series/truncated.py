"""Truncated series put into equations, by plain arithmetic that owes nothing to the recursion.

Each series carries the power of g from which it is unknown. Sums, products and derivatives keep track of that
power, and whatever an equation gives below it must be zero. Powers are counted in a common `unit`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from integrab_core.algebra import Element
from integrab_core.plugin import Atom, Formula, Symbol
from integrab_painleve._setting.field import SeriesField

_EXACT = 10**9  # the error of a series that has no further terms


class Truncated(NamedTuple):
    """Σ terms[p]·g^(p/unit) + O(g^(error/unit))."""

    terms: dict[int, Element]
    error: int

    @property
    def valuation(self) -> int:
        return min(self.terms, default=self.error)


class Substitution:
    """u = regular + g^exponent·Σ row[k]·g^(k·step) + O(the next power), for each unknown u."""

    def __init__(
        self,
        field: SeriesField,
        exponents: Sequence[Fraction],
        step: Fraction,
        rows: Sequence[Sequence[Element]],
        regular: Sequence[Formula],
    ) -> None:
        self._field, self.unit = field, lcm(step.denominator, *(e.denominator for e in exponents))
        stride = int(step * self.unit)
        self._length = len(rows[0]) * stride
        self._slopes = {v: field.element_of(field.chart.slope(v)) for v in field.chart.variables}
        self._jets: dict[Atom, Truncated] = {}
        self._products: dict[tuple[Symbol, ...], Truncated] = {}
        for name, exponent, row, c in zip(field.chart.unknowns, exponents, rows, regular, strict=True):
            first = int(exponent * self.unit)
            series = Truncated({first + k * stride: a for k, a in enumerate(row) if a}, first + self._length)
            self._jets[Symbol(name)] = self._sum([series, self._taylor(c, series.error)]) if c else series

    def solves(self, equation: Formula) -> bool:
        return not self.value(equation).terms

    def value(self, polynomial: Formula) -> Truncated:
        parts = []
        for monomial, coefficient in polynomial.collected(self._field.chart.is_jet).items():
            jets = sorted(atom for atom, power in monomial if isinstance(atom, Symbol) for _ in range(power))
            if jets:
                series = self._monomial(tuple(jets))
                parts.append(
                    self._product(self._taylor(coefficient, series.error - series.valuation), series)
                )
            else:
                parts.append(self._taylor(coefficient, self._length + self.unit))
        return self._sum(parts)

    def _monomial(self, jets: tuple[Symbol, ...]) -> Truncated:
        if jets not in self._products:
            last = self._jet(jets[-1])
            self._products[jets] = self._product(self._monomial(jets[:-1]), last) if jets[1:] else last
        return self._products[jets]

    def _jet(self, symbol: Symbol) -> Truncated:
        if symbol not in self._jets:
            variable = symbol.derivatives[-1][0]
            self._jets[symbol] = self._derivative(self._jet(symbol.differentiated(variable, -1)), variable)
        return self._jets[symbol]

    def _taylor(self, formula: Formula, error: int) -> Truncated:
        """A function of the variables about the manifold."""
        field, terms, value = self._field, dict[int, Element](), self._field.element_of(formula)
        while value and len(terms) * self.unit < error:
            terms[len(terms) * self.unit] = value
            value = field.zero if field.chart.general else field.partial(value, field.chart.variable)
            value = value and value / len(terms)
        return Truncated(terms, len(terms) * self.unit if value else _EXACT)

    def _sum(self, parts: list[Truncated]) -> Truncated:
        one, error = self._field.one, min((part.error for part in parts), default=_EXACT)
        return self._gathered(((p, c, one) for part in parts for p, c in part.terms.items()), error)

    def _product(self, left: Truncated, right: Truncated) -> Truncated:
        error = min(left.error + right.valuation, right.error + left.valuation)
        return self._gathered(
            ((p + q, a, b) for p, a in left.terms.items() for q, b in right.terms.items()), error
        )

    def _derivative(self, series: Truncated, variable: str) -> Truncated:
        field, terms, unit, slope = self._field, series.terms.items(), self.unit, self._slopes[variable]
        parts = [(p - unit, c, slope * p if unit == 1 else slope * p / unit) for p, c in terms]
        if variable in field.chart.along:
            parts += [
                (p, field.tangential(c, variable), field.one) for p, c in terms if p < series.error - unit
            ]
        return self._gathered(parts, series.error - unit)

    def _gathered(self, products: Iterable[tuple[int, Element, Element]], error: int) -> Truncated:
        groups: dict[int, list[tuple[Element, Element]]] = {}
        for power, left, right in products:
            if power < error:
                groups.setdefault(power, []).append((left, right))
        return Truncated({p: c for p, pairs in groups.items() if (c := self._field.dot(pairs))}, error)

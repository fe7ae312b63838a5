"""The equations as the test needs them: polynomial, in a chart, and with their order."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from math import prod

from integrab_core import System
from integrab_core.algebra import Algebra, Polynomial, PolynomialRing
from integrab_core.plugin import Atom, Formula, Symbol

from ._chart import Chart, Term, Tier
from ._locus import Locus
from ._scope import differentiated_by


def chart_for(system: System, general: bool) -> Chart:
    """The manifold is solved for the first variable by which an unknown is differentiated."""
    return Chart(system.declarations, differentiated_by(system)[0], general)


class Problem:
    def __init__(self, system: System, algebra: Algebra, general: bool = False) -> None:
        self.chart = chart = chart_for(system, general)
        self.algebra, self.size = algebra, len(system.unknowns)
        written = [
            atom
            for formula in (*system.equations, *map(chart.slope, chart.variables))
            for atom in formula.atoms()
        ]
        ring = algebra.ring(dict.fromkeys([*written, chart.resonance]))
        self._jets = {
            k: a for k, a in enumerate(ring.atoms) if isinstance(a, Symbol) and a.name in system.unknowns
        }
        polynomials = [self._cleared(ring, equation) for equation in system.equations]
        self.equations = [ring.formula(polynomial) for polynomial in polynomials]
        self._symbol = self._characteristic(ring, polynomials)
        self._terms: dict[tuple[Formula, tuple[int, ...]], list[Term]] = {}

        given: list[Atom] = [Symbol(name) for name in system.parameters]
        given += [atom for atom in written if chart.tier(atom) <= Tier.FUNCTION]
        below = [f for e in system.equations for f, _ in ring.factor(ring.polynomial(e.denominator))]
        nonzero = [Formula.of(Symbol(name)) for name in system.nonzero]
        for factor in map(ring.formula, below):
            if all(chart.tier(symbol) in (Tier.PARAMETER, Tier.FUNCTION) for symbol in factor.symbols()):
                nonzero.append(factor)
        self.everywhere = Locus.whole(chart, algebra, given, nonzero)

    def terms(self, formula: Formula, shifted: tuple[int, ...]) -> list[Term]:
        if (formula, shifted) not in self._terms:
            self._terms[formula, shifted] = self.chart.terms(formula, shifted)
        return self._terms[formula, shifted]

    def order(self, locus: Locus) -> tuple[int, Formula]:
        """The order of the system, and its separant: a solution is analytic where that is finite, not 0."""
        leading = ((k, c) for k, c in reversed(self._symbol) if not locus.vanishes(c))
        return next(leading, (0, Formula.of(0)))

    def _cleared(self, ring: PolynomialRing, equation: Formula) -> Polynomial:
        """The numerator in lowest terms, less the factors that only say that an unknown has some value."""
        numerator = ring.polynomial(equation)
        if not equation.is_polynomial:
            numerator = ring.cofactors(numerator, ring.polynomial(equation.denominator))[1]
        orders = [
            (max((self._jets[k].order for k in ring.native.degrees(f) if k in self._jets), default=-1), f)
            for f, _ in ring.factor(numerator)
        ]
        differential = any(order > 0 for order, _ in orders)
        return (
            prod((f for order, f in orders if order or not differential), start=ring.one)
            if orders
            else numerator
        )

    def _characteristic(self, ring: PolynomialRing, equations: list[Polynomial]) -> list[tuple[int, Formula]]:
        """The determinant of the linearised system on exp(r·g), by the powers of r."""
        chart, r = self.chart, ring.position[self.chart.resonance]
        waves = {v: ring.polynomial(chart.slope(v)) * ring.generators[r] for v in chart.variables}
        columns = [
            {
                k: prod((waves[v] ** count for v, count in jet.derivatives), start=ring.one)
                for k, jet in self._jets.items()
                if jet.name == unknown
            }
            for unknown in chart.unknowns
        ]
        symbol = determinant(ring, [ring.derive(equations, images) for images in columns])
        return [(k, ring.formula(c)) for k, c in enumerate(ring.native.coefficients(symbol, r)) if c]


def determinant(ring: PolynomialRing, matrix: Sequence[Sequence[Polynomial]]) -> Polynomial:
    """By minors, which needs no division and gains from every zero."""

    @cache
    def minor(columns: tuple[int, ...]) -> Polynomial:
        if not columns:
            return ring.one
        row = matrix[-len(columns)]
        return ring.sum(
            row[j] * minor(columns[:k] + columns[k + 1 :]) * (-1) ** k
            for k, j in enumerate(columns)
            if row[j]
        )

    return minor(tuple(range(len(matrix))))

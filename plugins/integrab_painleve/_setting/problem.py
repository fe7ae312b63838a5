"""The equations as the test needs them: polynomial, in a chart, and with their order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import prod

from integrab_core import System
from integrab_core.algebra import Algebra, Polynomial, PolynomialRing, determinant
from integrab_core.plugin import Call, Formula, Symbol

from .chart import ADJUSTABLE, Chart, Term, Tier
from .generators import atoms_of, is_exponential, is_root, with_companions
from .locus import ChartLocus
from .scope import differentiated_by


def chart_for(system: System, general: bool) -> Chart:
    """The manifold is solved for the first variable by which an unknown is differentiated."""
    return Chart(system.declarations, differentiated_by(system)[0], general)


def everywhere(
    equations: Sequence[Formula],
    assumed: Sequence[Formula],
    chart: Chart,
    algebra: Algebra,
    roots: bool = True,
) -> ChartLocus:
    """The parameters and functions for which the equations make sense, and none `assumed` is 0.

    Without `roots`, the like of sqrt(a·t + 1) are left out: each would split the case a = 0 by its sign.
    """
    atoms = list(with_companions(atoms_of(equations), chart.declarations))
    nonzero = [*assumed, *map(Formula.of, filter(is_exponential, atoms))]
    quotients = [*equations, *(f for atom in atoms if isinstance(atom, Call) for f in atom.arguments)]
    for denominator in (quotient.denominator for quotient in quotients if not quotient.is_polynomial):
        factors = algebra.factors(denominator)
        nonzero += (f for f in factors if all(chart.tier(symbol) in ADJUSTABLE for symbol in f.symbols()))
    given = (atom for atom in atoms if chart.tier(atom) <= Tier.FUNCTION)
    given = (
        a for a in given if roots or not (is_root(a) and chart.roles(a) == {Tier.PARAMETER, Tier.VARIABLE})
    )
    return ChartLocus.whole(chart, algebra, [*map(Symbol, chart.declarations.parameters), *given], nonzero)


class ChartedSystem:
    """Equations that are equivalent to the `given` ones. Both are in unknowns that keep the user's names, but
    for which the `substitution` may have been made.
    """

    def __init__(
        self,
        chart: Chart,
        algebra: Algebra,
        equations: Sequence[Formula],
        given: Sequence[Formula] = (),
        substitution: Mapping[str, Formula] | None = None,
    ) -> None:
        self.chart, self.algebra, self.size = chart, algebra, len(equations)
        self.given = list(given) or [equation.numerator for equation in equations]
        self.substitution, self._is_rewritten = dict(substitution or {}), bool(given)
        formulas = (*equations, *map(chart.slope, chart.variables))
        ring = algebra.ring(dict.fromkeys([*(atom for f in formulas for atom in f.atoms()), chart.resonance]))
        self._jets = {k: a for k, a in enumerate(ring.atoms) if chart.is_jet(a)}
        polynomials = [self._cleared(ring, equation) for equation in equations]
        self.equations = [ring.formula(polynomial) for polynomial in polynomials]
        self._symbol = self._characteristic(ring, polynomials)
        self._terms: dict[tuple[Formula, tuple[int, ...]], list[Term]] = {}

    def on(self, locus: ChartLocus) -> ChartedSystem:
        """On a locus the highest derivatives may share a factor with all other terms, which must then go."""
        if not locus.basis or not any(map(self.chart.is_jet, self.order(locus)[1].atoms())):
            return self
        wider = locus.including(atom for equation in self.equations for atom in equation.atoms())
        reduced = (
            wider.variety.reduce(wider.ring.strict_polynomial(equation))[0] for equation in self.equations
        )
        return ChartedSystem(self.chart, self.algebra, list(map(wider.ring.formula, reduced)), self.given)

    @property
    def witnesses(self) -> list[Formula]:
        """What a series is checked against. Rewritten equations see further, where the given ones cancel."""
        return [*self.given, *self.equations] if self._is_rewritten else self.given

    def simpler(self) -> list[ChartedSystem]:
        """The factors of a single equation, or else of its derivative. Each solution obeys one."""
        (equation,) = self.equations
        factors = self._factors(equation)
        if len(factors) == 1:
            factors = self._factors(self.chart.derivative(equation, self.chart.variable).numerator)
        return [ChartedSystem(self.chart, self.algebra, [factor]) for factor in factors]

    def _factors(self, equation: Formula) -> list[Formula]:
        factors = self.algebra.factors(equation)
        return [f for f in factors if any(self.chart.is_jet(s) and s.order for s in f.symbols())]

    def terms(self, formula: Formula, shifted: tuple[int, ...]) -> list[Term]:
        if (formula, shifted) not in self._terms:
            self._terms[formula, shifted] = self.chart.terms(formula, shifted)
        return self._terms[formula, shifted]

    def order(self, locus: ChartLocus) -> tuple[int, Formula]:
        """The order of the system, and its separant: a solution is analytic where that is finite, not 0."""
        leading = ((k, c) for k, c in reversed(self._symbol) if not locus.vanishes(c))
        return next(leading, (0, Formula.of(0)))

    def symbol(self, power: int) -> Formula:
        """A coefficient of the determinant of the linearised system on exp(r·g)."""
        return dict(self._symbol).get(power, Formula.of(0))

    def _cleared(self, ring: PolynomialRing, equation: Formula) -> Polynomial:
        """The numerator in lowest terms, less the factors that only say that an unknown has some value."""
        numerator = ring.strict_polynomial(equation.numerator)
        if not equation.is_polynomial:
            numerator = ring.cofactors(numerator, ring.strict_polynomial(equation.denominator))[1]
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
        waves = {v: ring.strict_polynomial(chart.slope(v)) * ring.generators[r] for v in chart.variables}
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

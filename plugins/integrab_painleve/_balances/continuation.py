"""The Newton polyhedron carried on to the next term, where a balance is degenerate.

det Q vanishes for all r because dominant terms cancel, as in the powers of v - u·u'. So let M be an
expression in the other unknowns with the same leading term as v, and put M + v in place of v. The solutions
with that balance are then just those in which the new v is smaller than M: a region, whose balances are found
like any others. Every M gives the same solutions; the choice only decides how soon the degeneracy ends.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import count, product
from math import prod
from operator import mul
from typing import NamedTuple

from integrab_core.algebra import Element, echelon_form
from integrab_core.plugin import Atom, Formula, Symbol
from integrab_painleve._setting.chart import Tier
from integrab_painleve._setting.locus import ChartLocus
from integrab_painleve._setting.reduction import shift, shifted

from .balance import Balance, Region
from .cells import Form, difference


class _Model(NamedTuple):
    """Σ coefficient·monomial, with the leading term of an unknown. A monomial may have a denominator."""

    unknown: int
    terms: list[tuple[Element, Formula]]
    smaller: Formula | None = None  # further terms, of a higher order


def continued(region: Region, balance: Balance) -> list[Region] | None:
    """The regions that hold the solutions with a degenerate balance; None if no M was found."""
    models = _Models(balance)
    best = min(models.by_factors(region.factors), key=models.cost, default=None)
    best = best or min(models.by_ratios(), key=models.cost, default=None)
    if best is None:
        return None
    chart, j = balance.frame.chart, best.unknown
    coefficients, loci = _constants(region, balance, [c for c, _ in best.terms])
    model = Formula.sum(c * monomial for c, (_, monomial) in zip(coefficients, best.terms, strict=True))
    order = models.order(best.terms[0][1])
    values = {chart.leading[j]: models.leading(model), chart.exponents[j]: models.affine(order)}
    within = tuple(filter(None, (relation.substitute(values).numerator for relation in balance.relations)))
    if (cell := balance.cell.beyond(j, order)) is None:
        return None
    parts = {s: Formula.of(s) - Formula.of(s._replace(name=c.name)) for s, c in _regular_parts(region, model)}
    name, model = chart.unknowns[j], (model + (best.smaller or 0)).substitute(parts)
    return [
        Region(
            shifted(region.problem, locus, name, model),
            region.depths,
            locus,
            cell,
            within=within,
            factors=tuple(shift(locus, name, model, factor).numerator for factor in region.factors),
            steps=region.steps + 1,
        )
        for locus in loci
    ]


def vanishing_factors(balance: Balance) -> list[Formula]:
    """Those of the dominant terms."""
    return _Models(balance).factors()


def _regular_parts(region: Region, model: Formula) -> Iterator[tuple[Symbol, Symbol]]:
    chart = region.problem.chart
    for jet in filter(chart.is_jet, model.symbols()):
        if region.depths[k := chart.unknowns.index(jet.name)]:
            yield jet, chart.regular[k]


def _constants(
    region: Region, balance: Balance, values: list[Element]
) -> tuple[list[Formula], list[ChartLocus]]:
    """Formulas for values that the leading coefficients give. Where need be, they are new symbols."""
    frame, chart = balance.frame, balance.frame.chart
    names = (c for c in map(chart.constant, count()) if c not in region.locus.ring.position)
    formulas = [value.formula() for value in values]
    new = {next(names): k for k, f in enumerate(formulas) if Tier.SERIES in map(chart.tier, f.atoms())}
    if not new:
        return formulas, [region.locus]
    definitions = [(Formula.of(c) - formulas[k]).numerator for c, k in new.items()]
    wider = frame.locus.on(balance.variety).including(new)
    graph = wider.on(wider.variety.intersect(*map(wider.ring.strict_polynomial, definitions))[0])
    equations = [equation for atom, equation in graph.basis.items() if atom in new]
    # What a constant gains away from the manifold belongs to the next term.
    equations += [Formula.of(c.differentiated(chart.variable)) for c in new if c not in graph.bound]
    for c, k in new.items():
        formulas[k] = Formula.of(c)
    return formulas, region.locus.including((), list(new)).where(equations)


class _Models:
    def __init__(self, balance: Balance) -> None:
        self._balance, self._frame, self._chart = balance, balance.frame, balance.frame.chart
        self._variety, self._ring = balance.variety, balance.frame.ring
        self._exponents = [self._variety.element(exponent) for exponent in balance.exponents]
        self._values: dict[Atom, Element] = {}
        rows = [
            {j: e for j, p in enumerate(row) if (e := self._variety.element(p))} for row in balance.matrix
        ]
        rank = len(echelon_form(rows))
        dependent = [i for i in range(len(rows)) if len(echelon_form(rows[:i] + rows[i + 1 :])) == rank]
        self._faces = [balance.faces[i] for i in dependent]
        self._involved = sorted({jet.unknown for face in self._faces for s in face for jet in s.jets})

    def factors(self) -> list[Formula]:
        found = []
        for face in self._faces:
            terms = (
                prod((self._jet(*jet[:2]) for jet in s.jets), start=self._formula(s.coefficient))
                for s in face
            )
            found += self._frame.locus.algebra.factors(Formula.sum(terms).numerator)
        return [factor for factor in found if not self._value(factor)]

    def by_factors(self, known: Sequence[Formula]) -> Iterator[_Model]:
        """From what vanishes: a factor of the dominant terms, or a relation among the u0.

        A factor `known` from a wider face has more terms. Without them, M may start an endless series.
        """
        chart = self._chart
        for factor in dict.fromkeys([*known, *self.factors()]):
            yield from self._solved(factor)
        unknowns = {u0: self._jet(j, 0) for j, u0 in enumerate(chart.leading) if j in self._involved}
        for relation in self._balance.relations:
            if all(s in unknowns or chart.tier(s) < Tier.SERIES for s in relation.symbols()):
                yield from self._solved(relation.substitute(unknowns))

    def by_ratios(self) -> Iterator[_Model]:
        """The plane that touches the variety, and each power of an unknown, perhaps times its derivative."""
        frame, variety, exponents = self._frame, self._variety, self._exponents
        for j in reversed(self._involved):
            others = [k for k in self._involved if k != j]
            alike = [k for k in others if exponents[k] == exponents[j]]
            if tangent := self._tangent(j, alike):
                yield tangent
            for k, steps in product(others, (0, 1)):
                gap = exponents[j] - (exponents[k] - 1) * steps
                power = (gap / exponents[k]).as_fraction() if exponents[k] else None
                if power is not None and power.denominator == 1:
                    monomial = self._jet(k, 0) ** int(power) * self._jet(k, 1) ** steps
                    yield _Model(j, [(variety.element(frame.leading[j]) / self._value(monomial), monomial)])

    def cost(self, model: _Model) -> tuple[int, ...]:
        """Best is a polynomial whose coefficients hold no arbitrary data."""
        monomials = [monomial for _, monomial in model.terms]
        return (
            sum(Tier.SERIES in self._frame.dependence(c) for c, _ in model.terms),
            not model.smaller,
            not all(monomial.is_polynomial for monomial in monomials),
            max((s.order for monomial in monomials for s in monomial.symbols()), default=0),
            len(monomials),
            -model.unknown,
        )

    def order(self, monomial: Formula) -> Form:
        order = [0] * (self._frame.size + 1)
        for part, sign in ((monomial.numerator, 1), (monomial.denominator, -1)):
            for jet, power in (factor for factors, _ in part.terms for factor in factors):
                if self._chart.is_jet(jet):
                    order[self._chart.unknowns.index(jet.name)] += sign * power
                    order[-1] -= sign * power * jet.order
        return tuple(order)

    def affine(self, form: Form) -> Formula:
        return (
            Formula.sum(Formula.of(e) * a for e, a in zip(self._chart.exponents, form, strict=False))
            + form[-1]
        )

    def leading(self, formula: Formula) -> Formula:
        """The leading coefficient of an expression whose terms all have one order."""
        chart, slope = self._chart, self._chart.slope(self._chart.variable)
        values = {
            jet: prod(
                ((Formula.of(chart.exponents[k]) - m) * slope for m in range(jet.order)),
                start=Formula.of(chart.leading[k]),
            )
            for jet in filter(chart.is_jet, formula.symbols())
            for k in [chart.unknowns.index(jet.name)]
        }
        return formula.substitute(values)

    def _solved(self, polynomial: Formula) -> Iterator[_Model]:
        """For each unknown that a monomial multiplies, that is nowhere else, and whose term is dominant."""
        chart, cell = self._chart, self._balance.cell
        terms = {Formula({m: Fraction(1)}): c for m, c in polynomial.collected(chart.is_jet).items()}
        names = {m: m.names() for m in terms}
        for j, name in enumerate(chart.unknowns):
            own, *more = [m for m in terms if name in names[m]] or [Formula.of(1)]
            factor = own / self._jet(j, 0)
            if more or any(s.order or s.name == name for s in factor.symbols()):
                continue
            gaps = {m: difference(self.order(m), self.order(own)) for m in terms}
            tied = [m for m in terms if not self._at_exponents(gaps[m])]
            smaller = [m for m in terms if m not in tied]
            if len(tied) < 2 or any(
                cell.where_zero(gaps[m]) or not cell.where_positive(gaps[m]) for m in smaller
            ):
                continue
            dominant = ((self._value(terms[m]), self._value(m)) for m in tied)
            if (scale := self._value(-terms[own])) and not self._variety.dot(dominant):
                rest = Formula.sum(terms[m] * m for m in smaller) / (-terms[own] * factor)
                yield _Model(j, [(self._value(terms[m]) / scale, m / factor) for m in tied if m != own], rest)

    def _tangent(self, j: int, alike: list[int]) -> _Model | None:
        """Σ (∂v0/∂u0)·u over the unknowns u of the same order, if that is v0."""
        variety, ring, position = self._variety, self._ring, self._ring.position
        own = position[self._chart.leading[j]]
        relation = next((r.polynomial for r in variety.relations if r.generator == own), None)
        if relation is None:
            return None
        slopes = {
            k: variety.element(
                -ring.partial(relation, position[self._chart.leading[k]]), ring.partial(relation, own)
            )
            for k in alike
        }
        total = variety.dot((slope, variety.element(self._frame.leading[k])) for k, slope in slopes.items())
        terms = [(slope, self._jet(k, 0)) for k, slope in slopes.items() if slope]
        return _Model(j, terms) if total == variety.element(self._frame.leading[j]) else None

    def _jet(self, unknown: int, normal: int) -> Formula:
        """At the leading order, a derivative by g is one by x, divided by g_x."""
        chart = self._chart
        return (
            Formula.of(Symbol(chart.unknowns[unknown]).differentiated(chart.variable, normal))
            / chart.slope(chart.variable) ** normal
        )

    def _formula(self, coefficient: object) -> Formula:
        return self._frame.space.element(coefficient).formula()

    def _at_exponents(self, form: Form) -> Element:
        terms = (exponent * a for exponent, a in zip(self._exponents, form, strict=False) if a)
        return sum(terms, self._variety.constant(form[-1]))

    def _value(self, formula: Formula) -> Element:
        """The leading coefficient at this balance."""
        variety = self._variety
        above = variety.dot(
            (
                variety.constant(c),
                reduce(mul, (self._atom(a) for a, k in product for _ in range(k)), variety.one),
            )
            for product, c in formula.terms
        )
        return above if formula.is_polynomial else above / self._value(formula.denominator)

    def _atom(self, atom: Atom) -> Element:
        if atom not in self._values:
            chart, ring = self._chart, self._ring
            exponents = dict(zip(chart.exponents, map(ring.formula, self._balance.exponents), strict=True))
            value = self.leading(Formula.of(atom)).substitute(exponents)
            self._values[atom] = self._variety.element(ring.strict_polynomial(value))
        return self._values[atom]

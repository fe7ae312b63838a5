"""The equations on one locus, with their terms sorted by order in g."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import NamedTuple, TypeAlias

from integrab_core.algebra import Element, Monomial, Polynomial, Variety, determinant, echelon_form
from integrab_core.plugin import Formula
from integrab_painleve._setting.chart import Jet, Term, Tier
from integrab_painleve._setting.locus import ChartLocus
from integrab_painleve._setting.problem import ChartedSystem

from .cells import Cell, Form, difference, excess, faces, negated


class Summand(NamedTuple):
    """A term of an equation, with a polynomial for its coefficient."""

    jets: tuple[Jet, ...]
    coefficient: Polynomial
    order: Form


Face: TypeAlias = list[Summand]
Logarithms: TypeAlias = Mapping[int, Fraction] | None  # the β of unknowns that are u0·g^α·(log g)^β


class Frame:
    """The unknowns are u = u0·g^α + ..., or u = c + u0·g^α + ... where `depths` is not zero.

    Then c stands for that many terms of a Taylor series, and α lies beyond them. The u0 of the `late`
    unknowns are zero, and the others are not.
    """

    def __init__(
        self, problem: ChartedSystem, locus: ChartLocus, depths: tuple[int, ...], late: Sequence[int] = ()
    ) -> None:
        chart, shifted = problem.chart, tuple(j for j, depth in enumerate(depths) if depth)
        self.problem, self.chart, self.size, self.depths = problem, chart, problem.size, depths
        self.order, separant = problem.order(locus)
        written = [problem.terms(formula, shifted) for formula in (*problem.equations, separant)]
        atoms = [atom for terms in written for term in terms for atom in term.coefficient.atoms()]
        atoms += [chart.regular[j] for j in shifted]
        nonzero = [u0 for j, u0 in enumerate(chart.leading) if j not in late]
        self.locus = locus.including([*atoms, *chart.leading, *chart.exponents, chart.resonance], nonzero)
        self.ring, self._late = self.locus.ring, late
        (self.space,) = self.locus.variety.intersect(*(self.ring.generator(chart.leading[j]) for j in late))
        self.tiers = [chart.tier(atom) for atom in self.ring.atoms]
        self.leading = [self.ring.generator(symbol) for symbol in chart.leading]
        self.r = self.ring.position[chart.resonance]
        *self.equations, self.separant = [self._summands(terms) for terms in written]
        self._points = [_lowest_of_each_degree(equation) for equation in self.equations]
        self._units = {self.ring.position[u0] for u0 in nonzero}

    def zeros(self, equations: Sequence[Polynomial]) -> list[Variety]:
        """Most systems have none, and show it by a combination that is a product of leading coefficients."""
        native, rows = self.ring.native, []
        for terms in map(native.terms, equations if len(equations) > 2 else ()):
            rows.append({tuple(m): c for m, c in zip(self._cancelled(terms), terms.values(), strict=True)})
        # Such products are eliminated last.
        monomials = sorted(
            {m for row in rows for m in row}, key=lambda m: (self._units.issuperset(m), -len(m), m)
        )
        places = {monomial: k for k, monomial in enumerate(monomials)}
        for first, *others in echelon_form({places[m]: c for m, c in row.items()} for row in rows):
            if not others and self._units.issuperset(monomials[first]):
                return []
        return self.space.intersect(*equations)

    def _cancelled(self, monomials: Iterable[Monomial]) -> list[list[int]]:
        """Without the leading coefficients that all have."""
        left = list(map(list, monomials))
        for k in self._units.intersection(*left) if left else ():
            while all(k in monomial for monomial in left):
                for monomial in left:
                    monomial.remove(k)
        return left

    def _summands(self, terms: list[Term]) -> list[Summand]:
        summands = []
        for jets, formula in terms:
            degrees = (sum(jet.unknown == j for jet in jets) for j in range(self.size))
            if not self.space.vanishes(coefficient := self.ring.strict_polynomial(formula)):
                summands.append(Summand(jets, coefficient, (*degrees, -sum(jet.normal for jet in jets))))
        return summands

    def cells(self, start: Cell) -> Iterator[tuple[Cell, list[Face]]]:
        """The cells in which a balance is possible, each with the dominant terms of every equation."""
        cells: dict[tuple[Cell, tuple[tuple[Form, ...], ...]], None] = {(start, ()): None}
        for points in self._points:
            cells = {
                (piece, (*chosen, face)): None
                for cell, chosen in cells
                for part, face in (faces(cell, tuple(points)) if points else [(cell, ())])
                for piece in self._cancelling(part, [s for order in face for s in points[order]])
            }
        for cell, chosen in cells:
            yield (
                cell,
                [[s for o in face for s in p[o]] for p, face in zip(self._points, chosen, strict=True)],
            )

    def _cancelling(self, cell: Cell, face: Face) -> list[Cell]:
        """A term that dominates alone must vanish, as the k-th derivative of g^α does for whole α < k."""
        if len(face) != 1 or is_differential([face]) or any(face[0].order[j] for j in self._late):
            return [cell]
        roots = sorted({(jet.unknown, k) for jet in face[0].jets for k in range(jet.normal)})
        return [part for j, k in roots if (part := cell.where_zero(excess(j, k, self.size)))]

    def vertices(self, start: Cell) -> Iterator[Face]:
        """The groups of terms whose loss changes the Newton polyhedron where it matters."""
        for points in self._points:
            for order, face in points.items():
                cell = start.where_positive(*(difference(other, order) for other in points if other != order))
                if cell and self.may_be_singular(cell):
                    yield face

    def exponents(self, cell: Cell) -> list[Polynomial]:
        """The exponents in terms of those that are free in a cell."""
        basis = [*map(self.ring.generator, self.chart.exponents), self.ring.one]
        number = self.ring.native.number
        return [
            self.ring.sum(
                b * number(c) for b, c in zip(basis, cell.coordinate(j, self.size), strict=True) if c
            )
            for j in range(self.size)
        ]

    def exponent_formulas(self, cell: Cell) -> tuple[Formula, ...]:
        return tuple(map(self.ring.formula, self.exponents(cell)))

    def leading_terms(
        self, face: Face, exponents: Sequence[Polynomial], logs: Logarithms = None
    ) -> Polynomial:
        """The coefficient of the dominant power of g."""
        return self.ring.sum(
            prod((self._first(jet, exponents, logs) for jet in jets), start=coefficient)
            for jets, coefficient, _ in face
        )

    def linearised(
        self, face: Face, exponents: Sequence[Polynomial], logs: Logarithms = None
    ) -> list[Polynomial]:
        """How the dominant terms answer to a term g^(α + r) in each unknown."""
        row, r = [self.ring.zero] * self.size, self.ring.generators[self.r]
        for jets, coefficient, _ in face:
            values = [self._first(jet, exponents, logs) for jet in jets]
            for k, (j, normal, _) in enumerate(jets):
                others = prod(values[:k] + values[k + 1 :], start=coefficient)
                row[j] = row[j] + prod((exponents[j] + r - m for m in range(normal)), start=others)
        return row

    def _first(self, jet: Jet, exponents: Sequence[Polynomial], logs: Logarithms) -> Polynomial:
        lost = self.ring.constant(logs[jet.unknown]) if logs and jet.unknown in logs else self.ring.zero
        factors = (exponents[jet.unknown] - m for m in range(jet.normal))
        return prod((factor or lost for factor in factors), start=self.leading[jet.unknown])

    def may_be_singular(self, cell: Cell) -> bool:
        if (least := self._least_analytic) is None:
            return True
        return any(cell.where_positive(negated(excess(j, k, self.size))) for j, k in enumerate(least))

    @cached_property
    def _least_analytic(self) -> list[int] | None:
        """Exponents from which up a solution is analytic by Cauchy's theorem, whatever its finite values."""
        if any(s.jets or Tier.REGULAR in self.roles(s.coefficient) for s in self.separant):
            return None
        if self._bounded_is_analytic:
            return [0] * self.size
        jets = {jet for equation in self.equations for summand in equation for jet in summand.jets}
        orders = [max((jet.normal for jet in jets if jet.unknown == j), default=0) for j in range(self.size)]
        return [max(order - 1, 0) for order in orders] if sum(orders) == self.order else None

    @property
    def _bounded_is_analytic(self) -> bool:
        """Whether the highest derivatives dominate at every finite value of the unknowns."""
        if any(self.depths):
            return False
        steepest = [min((s.order[-1] for s in equation), default=0) for equation in self.equations]
        tops = [[s for s in e if s.order[-1] == k] for e, k in zip(self.equations, steepest, strict=True)]
        if is_differential(tops):
            return False
        matrix = [self.linearised(face, [self.ring.zero] * self.size) for face in tops]
        coefficients = self.space.coefficients(determinant(self.ring, matrix), self.r)
        return bool(coefficients) and Tier.SERIES not in self.roles(coefficients[-1].numerator)

    def is_taylor(self, variety: Variety, exponents: Sequence[Fraction | None]) -> bool:
        """Whether a balance starts a power series at a point where the separant is not zero."""
        whole = [int(e) for e in exponents if e is not None and e >= 0 and e.denominator == 1]
        if len(whole) < self.size:
            return False
        left = [s for s in self.separant if all(jet.normal >= whole[jet.unknown] for jet in s.jets)]
        if any(jet.normal > whole[jet.unknown] or jet.along for s in left for jet in s.jets):
            return True  # it holds a later coefficient, and special values of that are another balance
        return not variety.vanishes(self.leading_terms(left, [self.ring.constant(e) for e in whole]))

    def roles(self, polynomial: Polynomial, variety: Variety | None = None) -> set[Tier]:
        """The tiers of the free generators on which a reduced polynomial depends."""
        variety, degrees = variety or self.space, self.ring.native.degrees
        used = set(degrees(polynomial))
        for relation in reversed(variety.algebraic):
            if relation.generator in used:
                used.update(degrees(relation.polynomial))
        return {tier for k in used - variety.bound for tier in self.chart.roles(self.ring.atoms[k])}

    def dependence(self, value: Element) -> set[Tier]:
        """The tiers on which a value really depends: an algebraic number may be written with free symbols."""
        variety = value.field
        assert isinstance(variety, Variety)
        return self.dependence_of_roots(
            value.denominator * self.ring.generators[self.r] - value.numerator, variety
        )

    def dependence_of_roots(self, polynomial: Polynomial, variety: Variety) -> set[Tier]:
        """Those on which the roots r of a reduced polynomial depend."""
        *lower, top = variety.coefficients(variety.norm(polynomial), self.r)
        ratios = (c / top for c in lower)
        return {
            role
            for c in ratios
            for part in (c.numerator, c.denominator)
            for role in self.roles(part, variety)
        }

    def restricts(self, variety: Variety, highest: Tier) -> bool:
        """Whether a variety puts new demands on the tiers up to the highest."""
        before, after = (sum(self.tiers[k] <= highest for k in v.bound) for v in (self.space, variety))
        return after > before


def is_differential(faces: list[Face]) -> bool:
    """Whether leading coefficients are differentiated, as happens only if the highest derivatives cancel."""
    return any(jet.along for face in faces for summand in face for jet in summand.jets)


def _lowest_of_each_degree(equation: list[Summand]) -> dict[Form, Face]:
    """Of terms with the same degrees, only those with most derivatives can dominate."""
    lowest = {order[:-1]: order for order in sorted((s.order for s in equation), reverse=True)}
    return {order: [s for s in equation if s.order == order] for order in lowest.values()}

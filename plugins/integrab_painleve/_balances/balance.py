"""A dominant balance, and the region in which it was looked for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from integrab_core.algebra import Element, Polynomial, Variety
from integrab_core.plugin import Formula
from integrab_painleve._setting.chart import ADJUSTABLE, Tier
from integrab_painleve._setting.locus import ChartLocus
from integrab_painleve._setting.problem import ChartedSystem

from .cells import Cell
from .frame import Face, Frame


class Region(NamedTuple):
    """The solutions u = c + u0·g^α + ... of a problem with α in a cell, and the regular parts c on a locus.

    `depths` counts the Taylor terms in each c, and is 0 where there is none.
    """

    problem: ChartedSystem
    depths: tuple[int, ...]
    locus: ChartLocus
    cell: Cell
    edge: Cell | None = None  # where u - c has the exponent of the last term of c, as 1/log g has
    within: tuple[Formula, ...] = ()  # what the u0 and α obey, if the region continues a degenerate balance
    factors: tuple[Formula, ...] = ()  # of the dominant terms that vanish at degenerate balances on the way
    steps: int = 0  # the number of such continuations that led here


class Balance(NamedTuple):
    """Exponents and leading coefficients at a generic point of a variety: conjugates are one balance."""

    frame: Frame
    faces: list[Face]
    variety: Variety
    exponents: list[Polynomial]
    cell: Cell
    rational: list[Fraction | None]  # the exponents that are rational numbers
    certain: bool  # False if it hangs on the parameters whether the other terms are small
    on_edge: bool
    matrix: list[list[Polynomial]]
    determinant: list[Element]  # by the powers of r; empty if the balance is degenerate

    @property
    def arbitrary(self) -> list[int]:
        """The unknowns whose leading coefficients are arbitrary."""
        position, bound = self.frame.ring.position, self.variety.bound
        return [j for j, u0 in enumerate(self.frame.chart.leading) if position[u0] not in bound]

    @property
    def free(self) -> int:
        return len(self.arbitrary)

    @property
    def exponent_formulas(self) -> tuple[Formula, ...]:
        return tuple(self.variety.element(exponent).formula() for exponent in self.exponents)

    def obeys(self, equations: Sequence[Formula]) -> bool:
        """Whether the leading coefficients and exponents satisfy some equations."""
        values = dict(
            zip(self.frame.chart.exponents, map(self.frame.ring.formula, self.exponents), strict=True)
        )
        locus = self.frame.locus.on(self.variety)
        return all(locus.vanishes(equation.substitute(values).numerator) for equation in equations)

    def carries_on(self, edge: Balance) -> bool:
        """Whether this may be the family on an edge, as the further terms there have changed it."""
        pairs = zip(self.rational, edge.rational, strict=True)
        if self.on_edge or self.free < edge.free or any(e not in (None, f) for e, f in pairs):
            return False
        frame, ring = self.frame, self.frame.ring
        fixed = (
            ring.formula(relation.polynomial)
            for relation in self.variety.relations
            if ring.atoms[relation.generator] in frame.chart.leading
            and Tier.SERIES not in frame.roles(relation.polynomial, self.variety)
        )
        return self.cell.holds(edge.rational) and edge.obeys(list(fixed))

    @property
    def relations(self) -> list[Formula]:
        """Those that bind a leading coefficient or an exponent."""
        new = (r for r in self.variety.relations if r.generator not in self.frame.space.bound)
        return [self.frame.ring.formula(relation.polynomial) for relation in new]

    def degenerations(self, hopeful: bool, pivots: Sequence[Polynomial] = ()) -> Iterator[list[Formula]]:
        """Systems of equations in the parameters under which this balance changes, or a pivot vanishes.

        If only `hopeful` ones are wanted, isolated conjugates are not followed to where they merge. That
        gives a resonance 0 with no free coefficient.
        """
        frame, variety, ring = self.frame, self.variety, self.frame.ring
        critical = [*frame.leading, *(c.numerator for c in self.determinant[-1:])]
        for relation in variety.relations:
            tier = frame.tiers[relation.generator]
            if tier >= Tier.FUNCTION:
                critical.append(relation.initial)
                if relation.degree > 1 and not (hopeful and tier == Tier.SERIES and not self.free):
                    critical.append(ring.partial(relation.polynomial, relation.generator))
        norms = (variety.norm(variety.reduce(polynomial)[0]) for polynomial in (*critical, *pivots))
        factors = (f for norm in norms for f, _ in ring.factor(norm) if frame.roles(f) & ADJUSTABLE)
        return map(frame.chart.demands, dict.fromkeys(map(ring.formula, factors)))

"""Balances in which some leading coefficients are zero.

The exponent of such an unknown is only a weight, low enough for its terms to enter Q. The unknown starts
later, as one does in Kowalevski's top, or it vanishes identically. The equations linearised about it can
still bring in a fraction or a logarithm, and in other unknowns the same solutions have an ordinary balance.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from integrab_core.algebra import Variety, determinant
from integrab_core.plugin import Formula

from .balance import Balance
from .cells import Cell, excess, point
from .frame import Face, Frame


class Invariant(NamedTuple):
    """Unknowns, and as many equations that hold identically where those vanish."""

    unknowns: tuple[int, ...]
    rows: tuple[int, ...]

    def is_linear_in(self, faces: Sequence[Face]) -> bool:
        """Whether the dominant terms are linear in these unknowns in their rows, and lack them elsewhere."""
        degrees = ((i, sum(s.order[j] for j in self.unknowns)) for i, face in enumerate(faces) for s in face)
        return all(degree == (i in self.rows) for i, degree in degrees)

    def covers(self, balance: Balance, variety: Variety, exponents: Sequence[Fraction | None]) -> bool:
        """Whether a solution for the other unknowns is that of a balance, or its limit as these vanish."""
        frame = balance.frame
        if any(balance.rational[j] != exponents[j] for j in range(frame.size) if j not in self.unknowns):
            return False
        if self.is_linear_in(balance.faces):
            return balance.obeys(leading_relations(frame, variety))
        zeros = {frame.chart.leading[j]: Formula.of(0) for j in self.unknowns}
        limits = (relation.substitute(zeros) for relation in leading_relations(frame, balance.variety))
        return bool(balance.determinant) and all(
            variety.vanishes(frame.ring.strict_polynomial(f)) for f in limits
        )

    def is_forced(self, balance: Balance) -> bool:
        """Whether these leading coefficients must be zero. If not, an ordinary balance holds this one."""
        ring, r = balance.frame.ring, balance.frame.r
        block = determinant(ring, [[balance.matrix[i][j] for j in self.unknowns] for i in self.rows])
        return not balance.variety.vanishes(ring.substitute(block, r, ring.zero))


def leading_relations(frame: Frame, variety: Variety) -> list[Formula]:
    ring = variety.ring
    return [
        ring.formula(r.polynomial)
        for r in variety.relations
        if ring.atoms[r.generator] in frame.chart.leading
    ]


def invariants(frame: Frame) -> Iterator[Invariant]:
    def holds(summands: Face, unknowns: Sequence[int]) -> bool:
        return all(any(s.order[j] for j in unknowns) for s in summands)

    possible = [j for j in range(frame.size) if not frame.depths[j]]
    for size in range(1, frame.size):
        for unknowns in combinations(possible, size):
            rows = tuple(i for i, equation in enumerate(frame.equations) if holds(equation, unknowns))
            if len(rows) == size and not holds(frame.separant, unknowns):
                yield Invariant(unknowns, rows)


def with_whole_exponents(cell: Cell, unknowns: Sequence[int], size: int) -> Cell | None:
    """The part of a cell with small whole exponents for some unknowns."""
    part: Cell | None = cell
    for j in unknowns:
        choices = (part and part.where_zero(excess(j, k, size)) for k in sorted(range(-20, 21), key=abs))
        part = next(filter(None, choices), None)
    return part


def floor_of(balance: Balance) -> tuple[Cell, list[int]] | None:
    """The exponents with those of the unknowns that Q lacks lowered until they count; and those unknowns."""
    size, cell = balance.frame.size, balance.cell
    late = [j for j in range(size) if not any(s.order[j] for face in balance.faces for s in face)]
    lowest = [cell.value(j) for j in range(size)]
    if not late or any(lowest[j] is None for j in range(size) if j not in late):
        return None
    for j in late:
        alone = [form for form in cell.positive if form[j] > 0 and sum(map(bool, form[:-1])) == 1]
        lowest[j] = max((Fraction(-form[-1], form[j]) for form in alone), default=None)
    return None if None in lowest else (point(lowest), late)

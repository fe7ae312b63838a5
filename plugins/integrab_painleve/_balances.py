"""Step 1: every dominant balance, from the faces of the Newton polyhedra."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import factorial
from typing import NamedTuple

from integrab_core.algebra import Element, Polynomial, Variety
from integrab_core.plugin import Formula, Symbol

from ._cells import Cell, excess
from ._chart import Tier
from ._formulas import split
from ._frame import Face, Frame, Logarithms, is_differential
from ._fuchs import branch_points, highest_derivatives, unchecked_orders
from ._locus import Locus
from ._logarithms import logarithmic_cells
from ._placement import place
from ._problem import Problem, determinant
from ._result import Untested


class Balance(NamedTuple):
    """Exponents and leading coefficients at a generic point of a variety: conjugates are one balance."""

    frame: Frame
    variety: Variety
    exponents: list[Polynomial]
    cell: Cell
    rational: list[Fraction | None]  # the exponents that are rational numbers
    certain: bool  # False if it hangs on the parameters whether the other terms are small
    on_edge: bool
    matrix: list[list[Polynomial]]
    determinant: list[Element]  # by the powers of r

    @property
    def free(self) -> int:
        """The number of arbitrary leading coefficients."""
        return sum(self.frame.ring.position[u0] not in self.variety.bound for u0 in self.frame.chart.leading)


class _Shift(NamedTuple):
    """A search for balances u = c + u0·g^α, with the c on a locus."""

    depths: tuple[int, ...]
    locus: Locus
    cell: Cell
    edge: Cell | None = None  # where u - c has the exponent of the last term of c, as 1/log g has


_DEGENERATE = "the resonance determinant vanishes identically"
MULTIPLE = "the leading coefficient is a multiple root, and the resonance determinant vanishes identically"
_UNCHECKED = "the PDE is not linear in its highest derivatives, which may branch where the solution is finite"
_BRANCHED = "the highest derivative has a movable branch point where two of its values meet"
_LOGARITHMIC = "a leading term holds a power of log g"
_DIFFERENTIAL = "the leading coefficients obey differential equations"


class Balances:
    """The balances at a generic point of a locus.

    `sporadic` lists systems of equations in the parameters under which further balances exist, and
    `degenerate` the balances whose resonance determinant vanishes identically.
    """

    def __init__(self, problem: Problem, locus: Locus) -> None:
        self._problem, self._base, self._chart = problem, locus, problem.chart
        self.order, self._separant = problem.order(locus)
        self.found: list[Balance] = []
        self.untested: list[Untested] = []
        self.degenerate: list[Balance] = []
        self.sporadic: list[list[Formula]] = []
        self._searched: list[tuple[Frame, Cell]] = []
        self._queue = [_Shift((0,) * problem.size, locus, Cell())] if self._separant else []
        self._seen: set[object] = set()
        while self._queue:
            self._search(self._queue.pop(0))
        # A branch point at a finite value is algebraic, so it tells nothing new beside a fractional exponent.
        whole = all(e is None or e.denominator == 1 for balance in self.found for e in balance.rational)
        if self._separant and (remedies := list(branch_points(problem, locus))):
            orders = tuple(Formula.of(top.order) for top in highest_derivatives(problem))
            self.untested.insert(0, Untested(orders, _BRANCHED, serious=whole))
            self.sporadic += remedies
        if unchecked := unchecked_orders(problem):
            self.untested.append(Untested(tuple(map(Formula.of, unchecked)), _UNCHECKED, serious=whole))

    def structure_changes(self) -> Iterator[list[Formula]]:
        """Systems of equations in the parameters under which the order drops, or a vertex is lost."""
        yield split(self._separant, lambda atom: self._chart.tier(atom) > Tier.FUNCTION)
        for frame, cell in self._searched:
            for face in frame.vertices(cell):
                yield _coefficients(frame, face, Tier.FUNCTION)

    def _search(self, shift: _Shift) -> None:
        for locus in self._gauged(shift):
            frame = Frame(self._problem, locus, shift.depths, self._separant)
            self._searched.append((frame, shift.cell))
            solved = [
                b for cell, faces in frame.cells(shift.cell) for b in self._solve(shift, frame, cell, faces)
            ]
            self._note_edges(solved)
            if not any(shift.depths) and (
                degenerate := [b.cell for b in solved if not (b.determinant or b.on_edge)]
            ):
                self._lower(shift, degenerate)
            for cell, faces in frame.cells(shift.edge) if shift.edge else ():
                if not is_differential(faces):
                    self._note_logarithms(shift, frame, cell, faces)
            for face in frame.vertices(shift.cell) if any(shift.depths) else ():
                if any(Tier.REGULAR in frame.roles(summand.coefficient) for summand in face):
                    self._enqueue(shift, _coefficients(frame, face, Tier.REGULAR))

    def _gauged(self, shift: _Shift) -> list[Locus]:
        """A regular part that nothing constrains is a polynomial in x, of the degree that its depth says."""
        if not any(shift.depths):
            return [shift.locus]
        x, constrained = self._chart.variable, {a.name for a in shift.locus.bound if isinstance(a, Symbol)}
        parts = [(c, depth) for c, depth in zip(self._chart.regular, shift.depths, strict=True) if depth]
        loci = shift.locus.where(
            [Formula.of(c.differentiated(x, k)) for c, k in parts if c.name not in constrained]
        )
        lasts = [Formula.of(c.differentiated(x, k - 1)) for c, k in parts]
        return [locus for locus in loci if not any(map(locus.vanishes, lasts))]

    def _enqueue(self, shift: _Shift, equations: list[Formula]) -> None:
        """Equations for the Taylor coefficients are imposed; those for their derivatives are not followed."""
        chart = self._chart
        taylor = {
            c.differentiated(chart.variable, k)
            for c, n in zip(chart.regular, shift.depths, strict=True)
            for k in range(n)
        }
        algebraic = [
            f for f in equations if all(s in taylor or chart.tier(s) < Tier.REGULAR for s in f.symbols())
        ]
        for locus in shift.locus.where(algebraic) if algebraic or not equations else ():
            if not all(map(self._base.vanishes, demands := locus.equations(Tier.FUNCTION))):
                self.sporadic.append(demands)
            elif self._is_new((shift.depths, locus.key, shift.cell)):
                self._queue.append(shift._replace(locus=locus))

    def _is_new(self, key: object) -> bool:
        new = key not in self._seen
        self._seen.add(key)
        return new

    def _solve(self, shift: _Shift, frame: Frame, cell: Cell, faces: list[Face]) -> list[Balance]:
        """Every solution in a cell or on its edge. The branches among them are added to those found."""
        if is_differential(faces):
            if frame.may_be_singular(cell):
                self._omit(frame.space, frame.exponents(cell), _DIFFERENTIAL, not any(shift.depths))
            return []
        self._note_logarithms(shift, frame, cell, faces)
        solutions = list(self._balances(shift, frame, cell, faces)) if frame.may_be_singular(cell) else []
        for balance in (balance for balance in solutions if not balance.on_edge):
            deeper = self._look_deeper(shift, balance, faces)
            if frame.is_taylor(balance.variety, balance.rational):
                continue
            if balance.determinant:
                if self._is_new((frame, balance.cell, balance.variety.key)):
                    self.found.append(balance)
            elif not deeper:
                self.degenerate.append(balance)
                alone = frame.size == 1 and any(shift.depths)
                self._omit(balance.variety, balance.exponents, MULTIPLE if alone else _DEGENERATE, alone)
        return solutions

    def _lower(self, shift: _Shift, degenerate: list[Cell]) -> None:
        """A degenerate balance may become regular if some unknowns start earlier, with u0 = 0.

        So it is for Kowalevski's top, where the terms that would balance one unknown cancel each other.
        """
        if self._problem.size == 1:
            return
        frame = Frame(self._problem, shift.locus, shift.depths, self._separant, strict=False)
        for cell, faces in frame.cells(shift.cell):
            point = [value for j in range(frame.size) if (value := cell.value(j)) is not None]
            if len(point) < frame.size or min(point) >= 0 or is_differential(faces):
                continue
            for balance in self._balances(shift, frame, cell, faces):
                late = [balance.variety.vanishes(u0) for u0 in frame.leading]
                singular = any(exponent < 0 and not zero for exponent, zero in zip(point, late, strict=True))
                simple = any(balance.determinant[: balance.free + 1])  # else it is a logarithm on an edge
                if any(late) and singular and simple and any(_reaches(c, point, late) for c in degenerate):
                    self.found.append(balance)

    def _note_edges(self, solutions: list[Balance]) -> None:
        """On an edge, further terms act at the resonance 0. Unless the family survives, they bring log g."""
        for edge in (balance for balance in solutions if balance.on_edge and balance.determinant):
            survives = any(
                other.free >= edge.free
                and all(e in (None, f) for e, f in zip(other.rational, edge.rational, strict=True))
                for other in solutions
                if not other.on_edge
            )
            if not (survives or edge.frame.is_taylor(edge.variety, edge.rational)):
                self._omit(edge.variety, edge.exponents, _LOGARITHMIC, serious=True)

    def _note_logarithms(self, shift: _Shift, frame: Frame, cell: Cell, faces: list[Face]) -> None:
        """Such a balance extends to a solution if its equations are independent, or lose no term."""
        for part, chosen, powers, spectators in logarithmic_cells(frame, cell, faces):
            arbitrary = [frame.ring.position[self._chart.leading[j]] for j in spectators]
            for balance in self._balances(shift, frame, part, chosen, powers):
                bound = balance.variety.bound - frame.space.bound
                independent = len(bound) == sum(map(bool, chosen)) > 0 and bound.isdisjoint(arbitrary)
                if not balance.on_edge and (independent or (chosen == faces and balance.determinant)):
                    self._omit(balance.variety, balance.exponents, _LOGARITHMIC, serious=True)

    def _balances(
        self, shift: _Shift, frame: Frame, cell: Cell, faces: list[Face], logs: Logarithms = None
    ) -> Iterator[Balance]:
        """The solutions of the leading equations that lie in a cell."""
        exponents = frame.exponents(cell)
        parts = frame.space.intersect(*(frame.leading_terms(face, exponents, logs) for face in faces))
        kept: list[Variety] = []
        for variety in parts:
            locus = frame.locus.on(variety)
            if not locus.is_movable or any(_is_limit(variety, other) for other in kept):
                continue
            placement = place(frame, cell, faces, variety, exponents)
            if placement is None or not (logs or frame.may_be_singular(placement.cell)):
                continue
            if frame.restricts(variety, Tier.FUNCTION):
                self.sporadic.append(locus.equations(Tier.FUNCTION))
            elif frame.restricts(variety, Tier.REGULAR):
                self._enqueue(shift, locus.equations(Tier.REGULAR))
            else:
                kept.append(variety)
                matrix = [frame.linearised(face, exponents, logs) for face in faces]
                resonances = variety.coefficients(determinant(frame.ring, matrix), frame.r)
                yield Balance(frame, variety, exponents, *placement, matrix, resonances)

    def _look_deeper(self, shift: _Shift, balance: Balance, faces: list[Face]) -> bool:
        """Where a Taylor term u0·g^k makes the dominant terms vanish, search for the term after it."""
        frame, chart = balance.frame, self._chart
        steep = {
            jet.unknown
            for face in faces
            for s in face
            for jet in s.jets
            if jet.normal > shift.depths[jet.unknown]
        }
        chosen = [j for j in sorted(steep) if balance.rational[j] == shift.depths[j]]
        if not chosen or any(_is_constrained(shift, chart.regular[j]) for j in chosen):
            return False
        released = balance.cell
        for j in chosen:
            released = released.released(j)
        cell = released.where_positive(*(excess(j, shift.depths[j], frame.size) for j in chosen))
        assert cell is not None  # those exponents have just been set free
        depths = tuple(depth + (j in chosen) for j, depth in enumerate(shift.depths))
        deeper = _Shift(depths, shift.locus, cell, balance.cell)
        if not balance.determinant:
            self._enqueue(deeper, [])
            return True
        x = chart.variable
        taylor = {
            chart.leading[j]: Formula.of(chart.regular[j].differentiated(x, k))
            / chart.slope(x) ** k
            / factorial(k)
            for j, k in enumerate(shift.depths)
            if j in chosen
        }
        for factor in map(
            frame.ring.formula, balance.variety.critical_factors(balance.determinant[-1].numerator)
        ):
            if not taylor.keys().isdisjoint(factor.symbols()):
                special = factor.substitute(taylor).numerator
                mixed = any(chart.tier(atom) == Tier.SERIES for atom in special.atoms())
                self._enqueue(deeper, [] if mixed else [special])
        return True

    def _omit(self, variety: Variety, exponents: list[Polynomial], reason: str, serious: bool) -> None:
        item = Untested(tuple(variety.element(e).formula() for e in exponents), reason, serious)
        if item not in self.untested:
            self.untested.append(item)


def _is_constrained(shift: _Shift, regular: Symbol) -> bool:
    return any(symbol.name == regular.name for e in shift.locus.basis.values() for symbol in e.symbols())


def _coefficients(frame: Frame, face: Face, highest: Tier) -> list[Formula]:
    """What must vanish, of the tiers up to the highest, for some terms to drop out."""
    formulas = (frame.ring.formula(frame.space.reduce(summand.coefficient)[0]) for summand in face)
    return [part for formula in formulas for part in split(formula, lambda a: frame.chart.tier(a) > highest)]


def _reaches(cell: Cell, point: list[Fraction], late: list[bool]) -> bool:
    """Whether a cell has exponents that exceed a point's for the late unknowns, and equal it for the rest."""
    part: Cell | None = cell
    for j, exponent in enumerate(point):
        form = excess(j, exponent, len(point))
        part = part and (part.where_positive(form) if late[j] else part.where_zero(form))
    return part is not None


def _is_limit(variety: Variety, other: Variety) -> bool:
    """Whether a variety is a part of another that is no smaller, or lies on its edge."""
    smaller = variety.dimension < other.dimension
    return other.contains(variety) or (
        smaller and all(variety.vanishes(r.polynomial) for r in other.relations)
    )

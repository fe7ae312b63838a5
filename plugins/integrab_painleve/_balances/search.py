"""Step 1: every dominant balance, from the faces of the Newton polyhedra.

For u'' = 6·u² + x the terms have the orders α - 2, 2α and 0. The first two tie, below the third, in the cell
α = -2. There the leading equation 6·u0 = 6·u0² gives the balance u0 = 1.

The search goes through regions. The first holds all exponents. A finite value at which the dominant terms
vanish leads to a region of the terms after it, and so does a degenerate balance. Every balance ends in one of
three ways: it is `found`, it leads to further regions, or it stands in `untested`.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from math import factorial

from integrab_core import VerificationError
from integrab_core.algebra import ALLOWANCES, Budget, Exhausted, Polynomial, Variety, determinant
from integrab_core.plugin import Formula, Symbol
from integrab_painleve._result.branch import Outcome
from integrab_painleve._result.findings import Untested
from integrab_painleve._setting.chart import Tier
from integrab_painleve._setting.coincidences import coincidences, demanded
from integrab_painleve._setting.formulas import split
from integrab_painleve._setting.locus import ChartLocus
from integrab_painleve._setting.potentials import potentials
from integrab_painleve._setting.problem import ChartedSystem

from .balance import Balance, Region
from .cells import Cell, excess, point
from .continuation import continued, vanishing_factors
from .frame import Face, Frame, Logarithms, is_differential
from .logarithms import logarithmic_cells
from .placement import Placement, place
from .vanishing import Invariant, floor_of, invariants, leading_relations, with_whole_exponents

DEGENERATE = "the resonance determinant vanishes identically"
MULTIPLE = "the leading coefficient is a multiple root, and the resonance determinant vanishes identically"
_LOGARITHMIC = "a leading term holds a power of log g"
POTENTIAL = f"{_LOGARITHMIC}, which its derivative may lose"
_DIFFERENTIAL = "the leading coefficients obey differential equations, as on a characteristic manifold"
COSTLY = "the search at finite values of the unknowns reached its bound on the work"

# The most continuations in a row, and in all. They are fewer once only a worse outcome is left to be found.
_WITH_HOPE, _WITHOUT_HOPE = (8, 100), (1, 4)


class Balances:
    """The balances at a generic point of a locus.

    `sporadic` lists systems of equations in the parameters under which further balances exist. The
    `degenerate` balances wait for `continue_one`. Until `finish` is called, only the ordinary balances of the
    first region are known.
    """

    def __init__(self, problem: ChartedSystem, locus: ChartLocus) -> None:
        self._base, self._chart = locus, problem.chart
        self._potentials = potentials(problem.chart, problem.equations)
        self.order, self.separant = problem.order(locus)
        self.found: list[Balance] = []
        self.untested: list[Untested] = []
        self.degenerate: list[tuple[Region, Balance]] = []
        self.passed_over: list[Balance] = []  # logarithmic, or continued
        self.sporadic: list[list[Formula]] = []
        self._searched: list[tuple[Frame, Cell]] = []
        self._queue: list[Region] = []
        self._seen: set[object] = set()
        self._continuations, self._cost = 0, Budget()
        self.work = 0  # the number of systems of leading equations
        self.is_cut = False  # whether regions were left out
        first = [Region(problem, (0,) * problem.size, locus, Cell())] if self.separant else []
        self._work_left = self._explore(first)
        next(self._work_left, None)

    def finish(self) -> Balances:
        for _ in self._work_left:
            pass
        return self

    def continue_one(self, hopeful: bool = True) -> None:
        """The last one first, so that an endless continuation shows soon."""
        region, balance = self.degenerate.pop()
        self._continuations += 1
        self.passed_over.append(balance)
        if not self._lower(region, balance):
            steps, total = _WITH_HOPE if hopeful else _WITHOUT_HOPE
            affordable = region.steps < steps and self._continuations <= total and not self.is_cut
            if affordable and (regions := continued(region, balance)) is not None:
                self._work_left = self._explore(regions)
                self.finish()
            else:
                self.omit(balance, MULTIPLE if balance.frame.size == 1 else DEGENERATE)

    def omit(self, balance: Balance, reason: str, outcome: Outcome = "inconclusive") -> None:
        self._omit(balance.frame, balance.exponent_formulas, reason, outcome)

    def structure_changes(self) -> Iterator[list[Formula]]:
        """Systems of equations in the parameters under which the order drops, or a vertex is lost."""
        yield split(self.separant, lambda atom: self._chart.tier(atom) > Tier.FUNCTION)
        for frame, cell in self._searched:
            for face in frame.vertices(cell):
                yield _coefficients(frame, face, Tier.FUNCTION)

    def _explore(self, regions: list[Region]) -> Iterator[None]:
        self._queue += regions
        while self._queue:
            region = self._queue.pop(0)
            try:
                for locus in () if self.is_cut and any(region.depths) else self._gauged(region):
                    yield from self._search(region, Frame(region.problem, locus, region.depths))
            except Exhausted:
                self.is_cut = True
                self.untested.append(Untested(tuple(map(Formula.of, self._chart.exponents)), COSTLY, True))

    def _charge(self, frame: Frame, equations: list[Polynomial]) -> None:
        self.work += 1
        if any(frame.depths):
            used = {k for equation in equations for k in frame.ring.native.degrees(equation)}
            has_failed = any(item.verdict == "fail" for item in self.untested)
            # Equations in n symbols of the solution and the manifold are charged n⁴ before they are solved.
            self._cost.limit = ALLOWANCES["finite values, in vain" if has_failed else "finite values"]
            self._cost.spend(sum(frame.tiers[k] > Tier.FUNCTION for k in used) ** 4)

    def _search(self, region: Region, frame: Frame) -> Iterator[None]:
        """It pauses after the ordinary balances."""
        if not frame.separant:
            self._omit(frame, tuple(map(Formula.of, self._chart.exponents)), DEGENERATE)
            return
        self._searched.append((frame, region.cell))
        cells = list(frame.cells(region.cell))
        solved = [balance for cell, faces in cells for balance in self._solve(region, frame, cell, faces)]
        self._sort(region, solved)
        yield
        for cell, faces in cells:
            if all(faces) and not is_differential(faces):
                self._note_logarithms(region, frame, cell, faces)
        self._note_edges(region, solved)
        for invariant in invariants(frame):
            self._add_vanishing(region, frame, invariant, cells, solved)
        for cell, faces in frame.cells(region.edge) if region.edge else ():
            if not is_differential(faces):
                self._note_logarithms(region, frame, cell, faces)
        for face in frame.vertices(region.cell) if Tier.REGULAR in frame.tiers else ():
            if any(Tier.REGULAR in frame.roles(summand.coefficient) for summand in face):
                self._enqueue(region, _coefficients(frame, face, Tier.REGULAR))

    def _gauged(self, region: Region) -> list[ChartLocus]:
        """A regular part that nothing constrains is a polynomial in x, of the degree that its depth says."""
        if not any(region.depths):
            return [region.locus]
        x, constrained = self._chart.variable, {a.name for a in region.locus.bound if isinstance(a, Symbol)}
        parts = [(c, depth) for c, depth in zip(self._chart.regular, region.depths, strict=True) if depth]
        loci = region.locus.where(
            [Formula.of(c.differentiated(x, k)) for c, k in parts if c.name not in constrained]
        )
        lasts = [Formula.of(c.differentiated(x, k - 1)) for c, k in parts]
        return [locus for locus in loci if not any(map(locus.vanishes, lasts))]

    def _enqueue(self, region: Region, equations: list[Formula]) -> None:
        """Equations for the Taylor coefficients are imposed; those for their derivatives are not followed."""
        chart = self._chart
        names = {c.name for c in chart.regular}
        taylor = {
            c.differentiated(chart.variable, k)
            for c, n in zip(chart.regular, region.depths, strict=True)
            for k in range(n)
        }
        algebraic = [f for f in equations if all(s in taylor or s.name not in names for s in f.symbols())]
        self.sporadic += coincidences(region.locus, algebraic)
        for locus in region.locus.where(algebraic) if algebraic or not equations else ():
            if not all(map(self._base.vanishes, demands := locus.equations(Tier.FUNCTION))):
                self.sporadic.append(demands)
            elif self._is_new((region.problem, region.depths, locus.key, region.cell)):
                self._queue.append(region._replace(locus=locus))

    def _is_new(self, key: object) -> bool:
        new = key not in self._seen
        self._seen.add(key)
        return new

    def _solve(self, region: Region, frame: Frame, cell: Cell, faces: list[Face]) -> list[Balance]:
        """Every solution in a cell or on its edge."""
        if not all(faces):  # an equation has no term left, so an unknown is arbitrary
            self._omit(frame, frame.exponent_formulas(cell), DEGENERATE)
            return []
        if is_differential(faces):
            if frame.may_be_singular(cell):
                self._omit(frame, frame.exponent_formulas(cell), _DIFFERENTIAL)
            return []
        return list(self._balances(region, frame, cell, faces)) if frame.may_be_singular(cell) else []

    def _sort(self, region: Region, solutions: list[Balance]) -> None:
        """Into Taylor series, branches and degenerate balances. One on an edge may hide a logarithm."""
        degenerate = []
        for balance in (b for b in solutions if not (b.on_edge and b.determinant) and b.obeys(region.within)):
            deeper = not balance.on_edge and self._look_deeper(region, balance)
            if balance.frame.is_taylor(balance.variety, balance.rational):
                continue
            if balance.determinant:
                if self._is_new((balance.frame, balance.cell, balance.variety.key)):
                    self.found.append(balance)
            elif not deeper:
                degenerate.append(balance)
        new = (f for balance in degenerate if not any(region.depths) for f in vanishing_factors(balance))
        region = region._replace(factors=tuple(dict.fromkeys([*region.factors, *new])))
        self.degenerate += [(region, balance) for balance in degenerate]

    def _with_zeros(
        self, region: Region, locus: ChartLocus, cell: Cell, late: Sequence[int]
    ) -> Iterator[Balance]:
        """The balances in a cell at which the leading coefficients of the `late` unknowns are zero."""
        frame = Frame(region.problem, locus, region.depths, late)
        for part, faces in frame.cells(cell):
            if not is_differential(faces):
                yield from (b for b in self._balances(region, frame, part, faces) if not b.on_edge)

    def _lower(self, region: Region, degenerate: Balance) -> bool:
        """Whether a balance is degenerate only because Q lacks some unknowns, and is now found with them."""
        if not any(region.depths) and (floor := floor_of(degenerate)):
            zeros = {self._chart.leading[j]: Formula.of(0) for j in floor[1]}
            for balance in self._with_zeros(region, region.locus, *floor):
                simple = any(balance.determinant[: balance.free + 1])  # else it is a logarithm on an edge
                if simple and degenerate.obeys([f.substitute(zeros) for f in balance.relations]):
                    self.found.append(balance)
                    return True
        return False

    def _add_vanishing(
        self,
        region: Region,
        frame: Frame,
        invariant: Invariant,
        cells: list[tuple[Cell, list[Face]]],
        solved: list[Balance],
    ) -> None:
        """The balances of the other unknowns over which these have none, and so vanish identically."""
        covering = [b for b in solved if not b.on_edge]
        for cell, faces in cells if not any(region.depths) else ():
            if is_differential(faces) or not invariant.is_linear_in(faces) or not frame.may_be_singular(cell):
                continue
            rest = [face for i, face in enumerate(faces) if i not in invariant.rows]
            for variety, placement in self._solutions(region, frame, cell, rest):
                leading = leading_relations(frame, variety)
                if placement.on_edge or any(
                    invariant.covers(b, variety, placement.rational) for b in covering
                ):
                    continue
                part = with_whole_exponents(placement.cell, invariant.unknowns, frame.size)
                for balance in (
                    self._with_zeros(region, region.locus, part, invariant.unknowns) if part else ()
                ):
                    wanted = balance.determinant and balance.obeys([*leading, *region.within])
                    if wanted and invariant.is_forced(balance):
                        covering.append(balance)
                        if not balance.frame.is_taylor(balance.variety, balance.rational):
                            self.found.append(balance)

    def _note_edges(self, region: Region, solutions: list[Balance]) -> None:
        """On an edge, further terms act at the resonance 0. Unless the family survives, they bring log g."""
        for edge in (balance for balance in solutions if balance.on_edge and balance.determinant):
            frame, others = edge.frame, solutions
            if frame.is_taylor(edge.variety, edge.rational):
                continue
            if region.steps and not region.cell.holds(edge.rational):  # it is the edge of the region too
                others = list(self._with_zeros(region, frame.locus, point(edge.rational), ()))
            if not any(other.carries_on(edge) for other in others):
                self._note_logarithm(edge, edge.arbitrary)

    def _note_logarithms(self, region: Region, frame: Frame, cell: Cell, faces: list[Face]) -> None:
        """Such a balance extends to a solution if its equations are independent, or lose no term."""
        for part, chosen, powers, spectators in logarithmic_cells(frame, cell, faces):
            arbitrary = [frame.ring.position[self._chart.leading[j]] for j in spectators]
            for balance in self._balances(region, frame, part, chosen, powers):
                bound = balance.variety.bound - frame.space.bound
                independent = len(bound) == sum(map(bool, chosen)) > 0 and bound.isdisjoint(arbitrary)
                if not balance.on_edge and (independent or (chosen == faces and balance.determinant)):
                    self._note_logarithm(balance, powers)

    def _note_logarithm(self, balance: Balance, carriers: Collection[int]) -> None:
        """In a potential, the derivative of g^k·log g is a pole if k is whole."""
        self.passed_over.append(balance)
        exponents = (balance.rational[j] for j in carriers)
        is_whole = all(e is not None and e >= 0 and e.denominator == 1 for e in exponents)
        if is_whole and any(self._chart.unknowns[j] in self._potentials for j in carriers):
            self.omit(balance, POTENTIAL)
        else:
            self.omit(balance, _LOGARITHMIC, "fail" if balance.certain else "inconclusive")

    def _balances(
        self, region: Region, frame: Frame, cell: Cell, faces: list[Face], logs: Logarithms = None
    ) -> Iterator[Balance]:
        exponents = frame.exponents(cell)
        for variety, placement in self._solutions(region, frame, cell, faces, logs):
            matrix = [frame.linearised(face, exponents, logs) for face in faces]
            resonances = variety.coefficients(determinant(frame.ring, matrix), frame.r)
            yield Balance(frame, faces, variety, exponents, *placement, matrix, resonances)

    def _solutions(
        self, region: Region, frame: Frame, cell: Cell, faces: list[Face], logs: Logarithms = None
    ) -> Iterator[tuple[Variety, Placement]]:
        """The solutions of the leading equations that lie in a cell."""
        exponents = frame.exponents(cell)
        equations = [frame.leading_terms(face, exponents, logs) for face in faces]
        self._charge(frame, equations)
        kept: list[Variety] = []
        for variety in frame.zeros(equations):
            locus = frame.locus.on(variety)
            if not locus.is_movable:
                self.sporadic += demanded(locus)
                continue
            if any(_is_limit(variety, other) for other in kept):
                continue
            placement = place(frame, cell, faces, variety, exponents)
            if placement is None or not (logs or frame.may_be_singular(placement.cell)):
                continue
            if frame.restricts(variety, Tier.FUNCTION):
                self.sporadic.append(locus.equations(Tier.FUNCTION))
            elif frame.restricts(variety, Tier.REGULAR):
                self._enqueue(region, locus.equations(Tier.REGULAR))
            elif all(map(variety.vanishes, equations)):
                kept.append(variety)
                yield variety, placement
            else:
                raise VerificationError("a dominant balance does not satisfy its leading equations")

    def _look_deeper(self, region: Region, balance: Balance) -> bool:
        """Where a Taylor term u0·g^k makes the dominant terms vanish, search for the term after it."""
        frame, chart = balance.frame, self._chart
        jets = (jet for face in balance.faces for s in face for jet in s.jets)
        steep = {jet.unknown for jet in jets if jet.normal > region.depths[jet.unknown]}
        chosen = [j for j in sorted(steep) if balance.rational[j] == region.depths[j]]
        if not chosen or any(_is_fixed(region, chart.regular[j]) for j in chosen):
            return False
        released = balance.cell
        for j in chosen:
            released = released.released(j)
        cell = released.where_positive(*(excess(j, region.depths[j], frame.size) for j in chosen))
        assert cell is not None  # those exponents have just been set free
        depths = tuple(depth + (j in chosen) for j, depth in enumerate(region.depths))
        deeper = region._replace(depths=depths, cell=cell, edge=balance.cell, within=(), factors=())
        if not balance.determinant:
            self._enqueue(deeper, [])
            return True
        x = chart.variable
        taylor = {
            chart.leading[j]: Formula.of(chart.regular[j].differentiated(x, k))
            / chart.slope(x) ** k
            / factorial(k)
            for j, k in enumerate(region.depths)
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

    def _omit(
        self, frame: Frame, exponents: tuple[Formula, ...], reason: str, outcome: Outcome = "inconclusive"
    ) -> None:
        item = Untested(exponents, reason, True, outcome, tuple(frame.problem.substitution.items()))
        if item not in self.untested:
            self.untested.append(item)


def _is_fixed(region: Region, regular: Symbol) -> bool:
    """Whether a regular part obeys an equation, or is part of a substitution: then it takes no more terms."""
    formulas = (*region.locus.basis.values(), *region.problem.substitution.values())
    return any(symbol.name == regular.name for formula in formulas for symbol in formula.symbols())


def _coefficients(frame: Frame, face: Face, highest: Tier) -> list[Formula]:
    """What must vanish, of the tiers up to the highest, for some terms to drop out."""
    formulas = (frame.ring.formula(frame.space.reduce(summand.coefficient)[0]) for summand in face)
    return [part for formula in formulas for part in split(formula, lambda a: frame.chart.tier(a) > highest)]


def _is_limit(variety: Variety, other: Variety) -> bool:
    """Whether a variety is a part of another that is no smaller, or lies on its edge."""
    smaller = variety.dimension < other.dimension
    return other.contains(variety) or (
        smaller and all(variety.vanishes(r.polynomial) for r in other.relations)
    )

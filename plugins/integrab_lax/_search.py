"""Each shape in turn, with the parameters among the unknowns, until a true pair covers them all."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from math import inf, prod

from integrab_core import Case, InputError, System, VerificationError
from integrab_core.algebra import (
    ALLOWANCES,
    Algebra,
    Budget,
    Component,
    Descent,
    Element,
    Exhausted,
    Solver,
    Variety,
)
from integrab_core.calculus import Problem, Pullback, SolvedSystem, in_any_form
from integrab_core.plugin import Call, Formula, Progress, Radical, Symbol

from ._ansatz import PairAnsatz
from ._grading import Grading
from ._matrices import Matrix, curvature
from ._pair import LaxPair
from ._result import LaxResult, PairAttempt, ShapeTrial, objection
from ._scalar import scalar_form
from ._shapes import Shape, default_size, shapes
from ._sight import sight_of
from ._truth import assumptions, components

_SMALL = 20  # coefficients


def find_pairs(
    system: System, algebra: Algebra, size: int | None = None, effort: int = 1
) -> Iterator[LaxResult | Progress]:
    def search(problem: Problem) -> Iterator[LaxResult | Progress]:
        if reason := objection(problem.system):
            raise InputError(reason)
        return _pairs(problem.solved, size, effort)

    return in_any_form(Problem(system, algebra), search, lambda result: result.pairs, _brought_back)


def _brought_back(result: LaxResult, back: Pullback) -> LaxResult:
    """X dx + T dt is the same form in any variables."""
    field, (x, t) = back.field, back.field.variables
    pairs = []
    for pair in result.pairs:
        u, v = (Matrix(field, (map(back, row) for row in rows)) for rows in (pair.x, pair.t))
        u, v = u * back.rates[x, x], v * back.rates[t, t] + u * back.rates[x, t]
        scalar = scalar_form(u, v, Symbol(pair.parameter))
        pair = LaxPair(back.case(pair.case), pair.parameter, u.formulas(), v.formulas(), scalar)
        pairs.append(replace(pair, sight=sight_of(back.solved, pair)))
    return replace(result, pairs=tuple(pairs))


def _pairs(solved: SolvedSystem, size: int | None, effort: int) -> Iterator[LaxResult | Progress]:
    system, search = solved.system, _Search(solved, _budget(effort))
    result = LaxResult(system=system, backend=solved.algebra.name, effort=effort, notes=_notes(system))
    for space in (descent := Descent([search.space])):  # into the values that a pair assumes away
        if search.covers(space):
            continue
        case = space.case(system.declarations)
        try:
            grading = Grading(search.solved.field(space), search.budget)
        except InputError:
            if space is search.space:
                raise
            result = replace(result, searched=(*result.searched, PairAttempt(case)))
            continue
        earlier, known = result.searched, len(search.pairs)
        attempt = PairAttempt(case, tuple(grading.sizes.items()), grading.degree)
        for shape, ansatz in search.plan(grading, size or default_size(grading)):
            if search.covers(space) and (shape.is_scalar or shape.size > 2):
                continue  # the pair in hand has roots, which a small matrix may spare
            yield Progress(f"{'operators of order' if shape.is_scalar else 'matrices of size'} {shape.size}")
            form, coefficients = (
                "operator" if shape.is_scalar else "matrix",
                len(ansatz.symbols if ansatz else ()),
            )
            trial = ShapeTrial(form, shape.size, coefficients, ansatz is not None and search.settles(ansatz))
            attempt = attempt._replace(trials=(*attempt.trials, trial))
            yield (result := replace(result, pairs=search.widest(), searched=(*earlier, attempt)))
            if search.covers(space, plainly=True):
                break
        for part, pair in (item for item in search.pairs[known:] if item[1] in result.pairs):
            edges = part.edges(map(part.ring.strict_polynomial, pair.case.inequations))
            descent.add(e for edge in edges for e in search.real(edge))
    yield result


def _budget(effort: int) -> Budget:
    """The share of one ansatz, in the work of the whole search."""
    return Budget(ALLOWANCES["terms of a pair"] * effort, Budget(ALLOWANCES["terms of all pairs"] * effort))


def _notes(system: System) -> tuple[str, ...]:
    calls = (atom for atom in system.atoms() if isinstance(atom, Call))
    within = {s.name for call in calls for s in Formula.of(call).symbols()}
    if not (names := ", ".join(name for name in system.parameters if name in within)):
        return ()
    return (
        f"Values of {names} at which functions coincide were not searched for a pair; try them with --set.",
    )


class _Search:
    def __init__(self, solved: SolvedSystem, budget: Budget) -> None:
        self.solved, self.budget, self.space = solved, budget, solved.space()
        self.declarations = solved.system.declarations
        self.lam = Symbol(next(self.declarations.unused("lam", ["lam"])))
        self.pairs: list[tuple[Variety, LaxPair]] = []

    def covers(self, space: Variety, plainly: bool = False) -> bool:
        """Whether a generic point has a pair; `plainly`, one with no root that the equations lack."""
        pairs = (pair for _, pair in self.pairs if not (plainly and self._has_roots(pair)))
        return any(space.satisfies(pair.case) for pair in pairs)

    def _has_roots(self, pair: LaxPair) -> bool:
        atoms = (atom for row in pair.x for entry in row for atom in entry.atoms())
        return any(isinstance(atom, Radical) and atom not in self.space.ring.position for atom in atoms)

    def real(self, space: Variety) -> list[Variety]:
        return space.possible_parts(self.declarations)

    def widest(self) -> tuple[LaxPair, ...]:
        """The pairs, but for those on whose whole case another holds."""
        kept: list[LaxPair] = []
        for part, pair in sorted(self.pairs, key=lambda item: (item[0].key, self._has_roots(item[1]))):
            if not any(self._holds(other.case, part, pair.case) for other in kept):
                kept.append(pair)
        return tuple(kept)

    def _holds(self, wider: Case, part: Variety, own: Case) -> bool:
        edges = part.edges(map(part.ring.strict_polynomial, wider.inequations))
        return part.satisfies(wider) and not any(edge.satisfies(own) for edge in edges)

    def plan(self, grading: Grading, largest: int) -> Iterator[tuple[Shape, PairAnsatz | None]]:
        """Small ansätze come by their size, and then the others by their length. None if one is too long."""
        later: list[tuple[Shape, PairAnsatz | None]] = []
        for shape in shapes(grading, largest):
            self.budget.renew()
            try:
                ansatz = PairAnsatz(grading, shape, self.lam, self.budget)
            except Exhausted:
                later.append((shape, None))
                continue
            if len(ansatz.symbols) <= _SMALL:
                yield shape, ansatz
            else:
                later.append((shape, ansatz))
        yield from sorted(later, key=lambda item: len(item[1].symbols) if item[1] else inf)

    def settles(self, ansatz: PairAnsatz) -> bool:
        """Keep the pairs for new cases. Whether all was examined, or a pair for the whole space was found."""
        self.budget.renew()
        try:
            return not all(ansatz.needed()) or self._solve(ansatz)
        except Exhausted:
            return False

    def _solve(self, ansatz: PairAnsatz) -> bool:
        space, first = ansatz.field.space, len(ansatz.field.space.ring.atoms)
        ring = self.solved.algebra.ring([*space.ring.atoms, *ansatz.symbols])
        tiers = [int(bool(Formula.of(atom).symbols())) for atom in space.ring.atoms]
        ground = space.embedded(ring, tiers + [2] * len(ansatz.symbols))
        solver = Solver(ground, first, first + len(ansatz.x), self.budget)
        needed = [[first + k for k in group] for group in ansatz.needed()]
        for branch in solver.branches(ansatz.equations(ring), needed):
            conditions = [space.ring.convert(p, ring) for p in solver.conditions(branch.ground)]
            for part in space.intersect(*conditions):
                is_general = len(part.relations) == len(conditions) and not any(
                    part.vanishes(space.ring.convert(r.initial, ring))
                    for r in branch.ground.relations
                    if r.generator < first
                )
                if (
                    is_general
                    and self.real(part)
                    and not self.covers(part, plainly=not ansatz.shape.is_scalar)
                ):
                    self._try(ansatz, solver, branch, part)
            if self.covers(space, plainly=not ansatz.shape.is_scalar):
                return True
        return solver.is_whole

    def _try(self, ansatz: PairAnsatz, solver: Solver, branch: Component, part: Variety) -> None:
        """A branch is judged at general values of its free coefficients. Then a shorter pair is sought."""
        first, sign = len(part.ring.atoms), -1 if ansatz.shape.is_scalar else 1

        def values(own: Component, choices: Callable[[int], Iterable[int]]) -> dict[Symbol, Formula] | None:
            point = solver.point(own, choices)
            return _formulas(*point, first) if point else None

        general = values(branch, lambda k: (k + 2, k * k + 7, 100 - k))
        pair = self._true_pair(ansatz, general, part) if general is not None else None
        if general is not None and not pair:
            return
        with suppress(Exhausted):
            for own in (solver.sparse(branch, (first + k for k in ansatz.longest_first())), branch):
                short = values(own, lambda _: (0, sign, -sign, 2, 3))
                if short is not None and short == general:
                    break
                if short is not None and (found := self._true_pair(ansatz, short, part)):
                    pair = found
                    break
        if pair:
            self.pairs.append((part, replace(pair, sight=sight_of(self.solved, pair))))
        else:
            solver.is_whole = False

    def _true_pair(self, ansatz: PairAnsatz, values: dict[Symbol, Formula], part: Variety) -> LaxPair | None:
        self.budget.reserve(500 * ansatz.shape.size**2 * len(ansatz.grading.leaders))
        case = part.case(self.declarations)
        spaces = components(self.solved, case, (tuple(values.values()),))
        x, t = _centred(*ansatz.pair(self.solved.field(spaces[0]), values))
        if curvature(x, t):
            raise VerificationError("the coefficients that were found do not make the curvature vanish")
        rows, assumed = (x.formulas(), t.formulas()), list(case.inequations)
        for space in components(self.solved, case, *rows):
            if (needed := assumptions(self.solved, space, *rows, self.lam)) is None:
                return None
            assumed += needed
        case = replace(case, inequations=tuple(dict.fromkeys(assumed)))
        return LaxPair(case, self.lam.name, *rows, scalar_form(x, t, self.lam))


def _centred(x: Matrix, t: Matrix) -> tuple[Matrix, Matrix]:
    """On a lattice, shifted so that the last site in X is n."""
    last = max((jet.shift for entry in x.entries() for jet in entry.jets()), default=0)
    return x.map(lambda entry: entry.shifted(-last)), t.map(lambda entry: entry.shifted(-last))


def _formulas(ground: Variety, values: list[Element], first: int) -> dict[Symbol, Formula] | None:
    """The coefficients, from the generator `first` on. None if they need more than square roots."""
    ring, roots = ground.ring, dict[Symbol, Formula]()
    symbols = {k: atom for k, atom in enumerate(ring.atoms) if k >= first and isinstance(atom, Symbol)}
    for relation in (relation for relation in ground.algebraic if relation.generator >= first):
        if relation.degree > 2:
            return None
        c, b, a = relation.coefficients
        discriminant = ground.element(b * b - a * c * 4)
        if ring.native.degrees(discriminant.numerator).keys() & ground.bound:
            return None
        radicand, below = discriminant.numerator * discriminant.denominator, discriminant.denominator
        square = prod((f ** (k // 2) for f, k in ring.factor(radicand)), start=ring.one)
        root = (
            ring.formula(ring.divide(radicand, square**2)).sqrt() * ring.formula(square) / ring.formula(below)
        )
        roots[symbols[relation.generator]] = ((root - ring.formula(b)) / ring.formula(2 * a)).substitute(
            roots
        )
    return {symbol: values[k].formula().substitute(roots) for k, symbol in symbols.items()}

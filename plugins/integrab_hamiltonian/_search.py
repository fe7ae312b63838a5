"""From conserved densities to the operators that the flow preserves, and on to those that are Hamiltonian.

A flow preserves each of its Hamiltonian operators, and that condition is linear. It leaves so few operators
that the Jacobi identity, which is quadratic, can be solved among them outright.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import chain, combinations_with_replacement, islice
from typing import Any, TypeVar

from integrab_core import Result, System, VerificationError
from integrab_core.algebra import ALLOWANCES, Algebra, Budget, Descent, Exhausted, Polynomial, Variety
from integrab_core.calculus import (
    Combination,
    Expression,
    Operator,
    Problem,
    Pullback,
    Tail,
    Written,
    basis_among,
    euler,
    in_any_form,
    independent,
)
from integrab_core.plugin import Formula, Progress, check_limit

from ._candidates import Place, StructureTerms
from ._certificate import Poisson, are_compatible, free_constants, is_structure, judge
from ._charges import Charge
from ._cone import Cone
from ._flow import CaseFlow, Solution, Vector, aligned, coordinates
from ._result import HamiltonianResult
from ._schouten import Schouten
from ._structure import CompatiblePair, HamiltonianStructure, StructureAttempt

T = TypeVar("T")

_SYSTEMS = 3  # the whole search may have as many candidates as so many of the largest systems
_MOST_OPERATORS = 6  # among which the Jacobi identity is solved
_SIFTED = 8  # so many terms may be looked at for each that may be taken


def _taken(
    terms: Iterable[T], budget: Budget, flow: CaseFlow, wanted: Callable[[T], bool] | None = None
) -> list[T]:
    """The wanted terms, paid for as the candidates of one linear system. Parameters make each dearer."""
    budget.renew()
    price = 1 + flow.space.dimension
    most = budget.left // price
    limit = most * _SIFTED if wanted else most
    seen = list(islice(terms, limit + 1))
    taken = [term for term in seen if wanted is None or wanted(term)] if len(seen) <= limit else seen
    budget.spend(price * len(taken) if len(taken) <= most else price * most // _SIFTED)
    if len(taken) > most:
        raise Exhausted
    return taken


def find_structures(system: System, algebra: Algebra, **bounds: Any) -> Iterator[Result | Progress]:
    """Weights that the user gives are for the unknowns as they are, so then no other form is searched."""

    def search(problem: Problem) -> Iterator[HamiltonianResult | Progress]:
        return _structures(problem, **bounds)

    problem = Problem(system, algebra)
    return (
        search(problem)
        if bounds.get("weights")
        else in_any_form(problem, search, lambda result: result.structures, _brought_back)
    )


def _brought_back(result: HamiltonianResult, back: Pullback) -> HamiltonianResult:
    """A bivector is carried by the Jacobian on both sides. In a moving frame that gives another flow."""
    field, (x, t) = back.field, back.field.variables

    def carried(old: HamiltonianStructure) -> HamiltonianStructure:
        operator = back.operator(Written(old.local, old.nonlocal_terms))
        written = Written.of(back.backward @ operator @ (back.backward * (1 / back.rates[x, x])).adjoint())
        density = field.written(back(old.hamiltonian_formula) * back.rates[x, x] * back.rates[t, t])
        return HamiltonianStructure(*written, density, back.case(old.case), old.needs_constants)

    def judged(pair: CompatiblePair) -> CompatiblePair:
        """The constants of integration are others here, so the new symmetry is made again."""
        pair = replace(pair, case=back.case(pair.case))
        for flow in (CaseFlow(problem, part) for part in problem.components(pair.case)[:1] if pair.symmetry):
            outcome = judge(flow, *(Poisson.of(structures[k], flow) for k in pair.positions))
            if isinstance(outcome, str):
                raise ArithmeticError(outcome)
            pair = replace(pair, symmetry=tuple(g.formula() for g in outcome))
        return pair

    problem, structures = Problem(back.change.before, field.algebra), tuple(map(carried, result.structures))
    compatible, discounted = (tuple(map(judged, pairs)) for pairs in (result.compatible, result.discounted))
    return replace(result, structures=structures, compatible=compatible, discounted=discounted)


def _structures(
    problem: Problem,
    weights: Mapping[str, Fraction] | None = None,
    window: int | None = None,
    degree: int | None = None,
    candidates: int | None = None,
    effort: int = 1,
) -> Iterator[HamiltonianResult | Progress]:
    """For general parameters, and where those have no certificate, in each case that has more solutions."""
    candidates = candidates or effort * ALLOWANCES["candidates of a structure"]
    check_limit("ansatz", candidates, f"an ansatz of {candidates} candidates")
    check_limit("order", window or 0, f"a window of {window}")
    check_limit("power", degree or 0, "the degree asked for")
    budget = Budget(candidates, Budget(_SYSTEMS * candidates))
    terms, system = StructureTerms(problem, weights, window, degree), problem.stated
    names = (*system.unknowns, f"D_{problem.time}")
    result = HamiltonianResult(
        system=system,
        backend=problem.algebra.name,
        notes=terms.scaling.notes,
        scaling=tuple(zip(names, (*terms.scaling.unknowns, terms.scaling.time), strict=True)),
        window=terms.window if terms.is_lattice else None,
        degree=None if all(terms.scaling.unknowns) else terms.degree,
        candidates=candidates,
    )
    yield result
    done: list[_CaseSearch] = []
    for space in (descent := Descent([problem.space])):
        larger = [other for other in done if other.flow.space.contains(space)]
        if any(space.contains(other.flow.space) or other.certifies(space) for other in larger):
            continue
        if len(done) >= effort * ALLOWANCES["cases of structures"]:
            attempt = StructureAttempt(space.case(system.declarations), unfinished=tuple(terms.ranks()))
            result = replace(result, searched=tuple(dict.fromkeys([*result.searched, attempt])))
            continue
        search, before = _CaseSearch(CaseFlow(problem, space), terms, budget), result
        for rank in terms.ranks():
            yield Progress(f"Hamiltonians of rank {rank}")
            search.extend(rank)
            yield (result := search.added_to(before, larger))
        done.append(search)
        descent.add(part for part in search.flow.special if part.possible_parts(system.declarations))
    yield result


class _CaseSearch:
    """At a generic point of one variety of the parameters."""

    def __init__(self, flow: CaseFlow, terms: StructureTerms, budget: Budget) -> None:
        self.flow, self.field, self._terms, self._budget = flow, flow.field, terms, budget
        self.structures: list[HamiltonianStructure] = []
        self.pairs: list[CompatiblePair] = []
        self.attempt = StructureAttempt(flow.case())
        self._found: list[Poisson] = []
        self._assumed: list[list[Polynomial]] = []
        self._conserved: list[Expression] = []
        self._symmetries = cache(self._find_symmetries)

    @property
    def is_certified(self) -> bool:
        return any(not pair.flaw for pair in self.pairs)

    def certifies(self, space: Variety) -> bool:
        return any(not pair.flaw and space.satisfies(pair.case) for pair in self.pairs)

    def added_to(self, result: HamiltonianResult, larger: Sequence["_CaseSearch"]) -> HamiltonianResult:
        """A case shows its structures only if it has more than a larger case gives it."""
        result = replace(result, searched=(*result.searched, self.attempt))
        inherited = (sum(self.flow.space.satisfies(s.case) for s in other.structures) for other in larger)
        if not self.is_certified and len(self.structures) <= max(inherited, default=0):
            return result
        first = len(result.structures)
        pairs = [replace(p, positions=(first + p.positions[0], first + p.positions[1])) for p in self.pairs]
        return replace(
            result,
            structures=(*result.structures, *self.structures),
            compatible=(*result.compatible, *(pair for pair in pairs if not pair.flaw)),
            discounted=(*result.discounted, *(pair for pair in pairs if pair.flaw)),
        )

    def extend(self, rank: Fraction) -> None:
        """By the structures whose Hamiltonian has a rank. Nonlocal ones are sought until a pair is found."""
        attempt, is_local = self.attempt, self.is_certified
        try:
            densities, level = self._densities(rank), self._terms.scaling.time - rank
            # With H = 0, a nonlocal operator may still give the flow, by its constants of integration.
            if densities or (rank == 0 and not is_local):
                charges = self._charges(densities)
                local = self._local(level, charges)
                try:
                    tails = [] if is_local else self._tails(level, charges)
                except Exhausted:
                    tails, is_local = [], True
                for operator in self._poisson_among(self._preserved(local, tails)):
                    self._consider(operator, densities)
        except Exhausted:
            self.attempt = attempt._replace(unfinished=(*attempt.unfinished, rank))
        else:
            local_only = attempt.local_only + (rank,) * is_local
            self.attempt = attempt._replace(ranks=(*attempt.ranks, rank), local_only=local_only)

    def _densities(self, rank: Fraction) -> list[Expression]:
        """Without a uniform rank the leading terms of P δH may cancel, so those of higher ranks join in."""
        field, ansatz = self.field, Combination(self.field)
        terms = [
            field(f) for f in _taken(self._terms.densities(rank), self._budget, self.flow) if self._has(f)
        ]
        residuals = euler(field, self.flow.rate(ansatz.of(terms)))
        found = [ansatz.value(terms, c) for c in (self.flow.solve(ansatz, residuals) if terms else [])]
        found += self._conserved if self._terms.scaling.period else []
        self._conserved = [found[k] for k in independent(field, [euler(field, rho) for rho in found])]
        return self._conserved

    def _has(self, candidate: Formula) -> bool:
        """The base of its logarithm or inverse may vanish in this case of the parameters."""
        try:
            self.field(candidate)
        except ZeroDivisionError:
            return False
        return True

    def _charges(self, densities: Sequence[Expression]) -> set[Charge]:
        """Those that an operator may have if its Hamiltonian is zero or among some densities."""
        charges = self._terms.charges
        gradients = (map(self.field.quotient, euler(self.field, density)) for density in densities)
        return {charges.sum()}.union(*map(charges.of_gradient, gradients))

    def _local(self, level: Fraction, charges: set[Charge]) -> list[tuple[Place, Expression]]:
        charge = self._terms.charges.of
        terms = _taken(
            self._terms.operators(level),
            self._budget,
            self.flow,
            lambda term: charge(term[1], term[0][:2]) in charges,
        )
        return [(place, self.field(f)) for place, f in terms if self._has(f)]

    def _find_symmetries(self, rank: Fraction) -> list[Vector]:
        field, ansatz, rows = self.field, Combination(self.field), range(len(self.flow.unknowns))
        terms = [t for t in _taken(self._terms.symmetries(rank), self._budget, self.flow) if self._has(t[1])]
        vectors = [[field(f) if i == row else field.zero for i in rows] for row, f in terms]
        found = (
            self.flow.solve(ansatz, self.flow.symmetry_defect(ansatz.of_vectors(vectors))) if terms else []
        )
        return basis_among(field, [ansatz.vector(vectors, solution) for solution in found])

    def _tails(self, level: Fraction, charges: set[Charge]) -> list[Tail]:
        """The G D⁻¹ G' of a rank. Only if both are symmetries can the flow preserve them."""
        terms, scaling = self._terms, self._terms.scaling
        total, lowest = level + self.field.along().weight, -max(scaling.unknowns)
        ranked: list[tuple[Fraction, Vector]] = []
        for rank in terms.between(lowest, min(total - lowest, max(total, scaling.time))):
            if 2 * rank <= total or any(self._matches(rank + other, total) for other, _ in ranked):
                ranked += ((rank, vector) for vector in self._symmetries(rank))
        basis = [ranked[k] for k in independent(self.field, [vector for _, vector in ranked])]
        pairs = combinations_with_replacement(basis, 2)
        tails = (Tail(g, h) for (a, g), (b, h) in pairs if self._matches(a + b, total))
        return _taken(
            tails, self._budget, self.flow, lambda t: terms.charges.sum(*map(self._charge, t)) in charges
        )

    def _charge(self, symmetry: Vector) -> Charge:
        return next(self._terms.charges.of(g.formula(), [i]) for i, g in enumerate(symmetry) if g)

    def _matches(self, rank: Fraction, wanted: Fraction) -> bool:
        period = self._terms.scaling.period
        return rank == wanted or (bool(period) and rank < wanted and not (wanted - rank) % period)

    def _preserved(self, local: Sequence[tuple[Place, Expression]], tails: Sequence[Tail]) -> list[Operator]:
        """A basis of the skew operators with such terms that the flow preserves."""
        field, ansatz = self.field, Combination(self.field)

        def skew(weights: Mapping[int, Expression]) -> Operator:
            own = ((k - len(local), c) for k, c in weights.items() if k >= len(local))
            half = Operator(
                field,
                (len(self.flow.unknowns),) * 2,
                ((local[k][0], local[k][1] * c) for k, c in weights.items() if k < len(local)),
                (Tail([c * g for g in tails[k].left], tails[k].right) for k, c in own),
            )
            return half - half.adjoint()

        general = skew({k: ansatz.of([field.one]) for k in range(len(local) + len(tails))})
        # The tails of the Lie derivative cancel, since they are made of symmetries.
        residuals = [c for (i, j, _), c in self.flow.lie_derivative(general).terms.items() if i <= j]
        solutions = self.flow.solve(ansatz, residuals) if ansatz.size else []
        if len(solutions) > 4 * _MOST_OPERATORS:
            raise Exhausted
        found = [skew({k: field(c.formula()) for k, c in sorted(s.items())}) for s in solutions]
        return [_tidied(self.flow, found[k]) for k in independent(field, coordinates(found))] if found else []

    def _poisson_among(self, basis: Sequence[Operator]) -> Iterator[Operator]:
        """Combinations that satisfy the Jacobi identity; first those compatible with an earlier structure."""
        known = [poisson.operator for poisson in self._found]
        if not basis or (known and independent(self.field, coordinates([*known, *basis]))[-1] < len(known)):
            return
        is_cut, basis = len(basis) > _MOST_OPERATORS, basis[-_MOST_OPERATORS:]
        size, anchors = len(basis), known[:2] if len(basis) > 1 else []
        schouten, cone = Schouten(self.field, [*basis, *anchors]), Cone(self.flow, size)
        null = schouten.null_forms()

        def equations(pairs: Sequence[tuple[int, int]]) -> list[Polynomial]:
            vectors = aligned(self.field, [*(schouten.bracket(*pair) for pair in pairs), *null])
            monomials = (tuple(k for k in pair if k < size) for pair in pairs)
            return cone.equations(dict(zip(monomials, vectors, strict=False)), vectors[len(pairs) :])

        jacobi = equations(list(combinations_with_replacement(range(size), 2)))
        demands = [equations([(k, size + a) for k in range(size)]) for a in range(len(anchors))]
        points: dict[tuple[Formula, ...], None] = {}
        for demand in [*filter(None, demands), []]:
            own = [cone.points(component) for component in cone.components([*demand, *jacobi])]
            is_cut |= not all(own)
            # The shortest come first, since only independent ones are kept.
            points |= dict.fromkeys(sorted(map(tuple, chain(*own[::-1])), key=lambda p: sum(map(bool, p))))
        for point in points:
            parts = [operator * self.field(c) for operator, c in zip(basis, point, strict=True) if c]
            yield _tidied(self.flow, sum(parts[1:], start=parts[0]))
        if is_cut:
            raise Exhausted

    def _consider(self, operator: Operator, densities: Sequence[Expression]) -> None:
        """Keep an operator if it is new and gives the flow, and pair it with the earlier ones."""
        flow, count = self.flow, len(self._found)
        if count not in independent(self.field, coordinates([*(p.operator for p in self._found), operator])):
            return
        if (found := _hamiltonian(flow, operator, densities)) is None:
            return
        hamiltonian, needs_constants, assumed = found
        structure = HamiltonianStructure(
            *Written.of(operator), hamiltonian.formula(), flow.case(assumed), needs_constants
        )
        if not is_structure(flow, new := Poisson.of(structure, flow), needs_constants):
            raise VerificationError("a Hamiltonian structure does not satisfy its definition")
        for k, old in enumerate(self._found):
            if are_compatible(flow, old, new):
                before = len(flow.special)
                outcome = judge(flow, old, new)
                exceptions = [] if isinstance(outcome, str) else flow.avoiding(flow.special[before:])
                pair = CompatiblePair((k, count), flow.case([*self._assumed[k], *assumed, *exceptions]))
                if isinstance(outcome, str):
                    self.pairs.append(replace(pair, flaw=outcome))
                else:
                    self.pairs.append(replace(pair, symmetry=tuple(g.formula() for g in outcome)))
        self._found.append(new)
        self._assumed.append(assumed)
        flow.special += filter(flow.space.contains, flow.space.edges(assumed))
        self.structures.append(structure)


def _hamiltonian(
    flow: CaseFlow, operator: Operator, densities: Sequence[Expression]
) -> tuple[Expression, bool, list[Polynomial]] | None:
    """H among some densities, whether it needs constants of integration, and what it divides by."""
    field, usable, images = flow.field, [], []
    if operator.tails and densities:  # the image of a combination may be local, though no single one is
        gradients = [euler(field, density) for density in densities]
        defects = [[e for _, h in operator.tails for e in euler(field, field.dot(h, g))] for g in gradients]
        densities = [Combination(field).value(densities, c) for c in flow.relations(defects)]
    for density in densities:
        with suppress(ArithmeticError):
            images.append(operator(euler(field, density)))
            usable.append(density)
    for lefts in ([], free_constants(flow, operator)):
        for relation in flow.relations([[-f for f in flow.rates], *images, *lefts], 1):
            solution: Solution = {k: c / relation[0] for k, c in relation.items()}
            divisors = [f for c in solution.values() for f in flow.space.critical_factors(c.denominator)]
            return Combination(field).value(usable, solution, 1), bool(lefts), divisors
    return None


def _tidied(flow: CaseFlow, operator: Operator) -> Operator:
    """With as few tails as can be, and scaled so that its first term begins with the number 1."""
    field, tails = flow.field, list(operator.tails)
    if tails:
        rights = basis_among(field, [tail.right for tail in tails])
        rights = [[h * _scale(g.formula() for g in right) for h in right] for right in rights]
        lefts = [[field.zero for _ in flow.unknowns] for _ in rights]
        for left, right in tails:
            (relation,) = flow.relations([[-h for h in right], *rights], 1)
            for k, c in relation.items():
                if k:
                    factor = field((c / relation[0]).formula())
                    lefts[k - 1] = [
                        (a + factor * g).simplified() for a, g in zip(lefts[k - 1], left, strict=True)
                    ]
        tails = [Tail(left, right) for left, right in zip(lefts, rights, strict=True) if any(left)]
    operator = Operator(field, operator.shape, operator.terms, tails)
    local, nonlocal_terms = Written.of(operator)
    return operator * _scale([*(t.coefficient for t in local), *(g for t in nonlocal_terms for g in t.left)])


def _scale(formulas: Iterable[Formula]) -> Fraction:
    """The number that makes the first term of the first formula that is not zero begin with 1."""
    first = next(filter(None, formulas))
    return 1 / min(first.terms, key=lambda term: Formula({term[0]: Fraction(1)}).sort_key())[1]

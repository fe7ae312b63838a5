"""Linear systems with parameters, solved for every value of the parameters."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from math import prod
from random import Random
from typing import Any, NamedTuple

from .budget import Budget
from .descent import Descent
from .elimination import Elimination, Row, echelon_form, scaled, without
from .field import Element
from .hookspecs import Kernel, LinearSystem
from .modular import ModularMatrix
from .ring import Polynomial
from .variety import Variety


class KernelCase(NamedTuple):
    """Solutions that are independent at every point of a variety at which none of `assumes` vanishes."""

    variety: Variety
    assumes: list[Polynomial]
    basis: list[dict[int, Element]]

    def applies(self, other: Variety) -> bool:
        return self.variety.contains(other) and not any(map(other.vanishes, self.assumes))

    def covers(self, other: Variety) -> bool:
        """Whether this case applies at every point of a variety, and not only at a generic one."""
        return self.applies(other) and not any(
            map(other.critical_factors, self.assumes + self.variety.initials)
        )


def kernel_by_cases(
    space: Variety, rows: Iterable[Row], width: int, leading: int | None = None, wanted: int | None = None
) -> list[KernelCase]:
    """The solutions c of Σ row[k]·c[k] = 0 at every point of a space, whose elements the entries are.

    At any point, the longest basis among the cases that apply is a whole basis; if none applies, there is
    no solution. Solutions count modulo those whose `leading` first entries vanish. The `wanted` first
    entries are made polynomials with no common factor.
    """
    cases = _all_cases(space, _Reduced(space, rows, width, leading, wanted))
    kept: list[KernelCase] = []
    for case in cases:
        if not any(len(other.basis) == len(case.basis) and other.covers(case.variety) for other in kept):
            needed = [
                f for f in case.assumes if _matters(f, case, cases, width if leading is None else leading)
            ]
            kept.append(case._replace(assumes=needed))
    return kept


def special_places(space: Variety, rows: Iterable[Row], width: int, budget: Budget) -> Iterator[Variety]:
    """The smaller varieties on which a system has more solutions than in general.

    The unknowns fall into blocks that share no row, and the smallest block is taken first. `Exhausted` is
    raised when the budget does not reach the next.

    >>> from integrab_core.algebra import Algebra
    >>> from integrab_core.plugin import Symbol
    >>> space = Variety.whole(Algebra().ring([Symbol("a")]))
    >>> a = space.element(space.ring.generators[0])
    >>> [*special_places(space, [{0: a}, {1: a - 2, 2: a * 2 - 4}], 3, Budget(10_000))]
    [<Variety {'where': ['a'], 'assumes': []}>, <Variety {'where': ['a - 2'], 'assumes': []}>]
    """
    blocks: list[tuple[set[int], list[Row]]] = []
    for row in _Reduced(space, rows, width, None, None).rows:
        met = [block for block in blocks if not block[0].isdisjoint(row)]
        blocks = [block for block in blocks if block[0].isdisjoint(row)]
        blocks.append(({*row}.union(*(own for own, _ in met)), [*(r for _, own in met for r in own), row]))
    for columns, own in sorted(blocks, key=lambda block: (len(block[0]), min(block[0]))):
        place = {column: k for k, column in enumerate(sorted(columns))}
        system = _Reduced(
            space, ({place[k]: e for k, e in row.items()} for row in own), len(place), None, None, budget
        )
        cases = _all_cases(space, system)
        usual = max((len(case.basis) for case in cases if case.applies(space)), default=0)
        yield from (case.variety for case in cases if len(case.basis) > usual)


def _all_cases(space: Variety, system: _Reduced) -> list[KernelCase]:
    """Solve at a generic point; then again wherever the rank may drop, or the basis may degenerate."""
    cases: list[KernelCase] = []
    solved: list[tuple[KernelCase, int]] = []  # on varieties that are no points, with the rank

    def is_ordinary(point: Variety) -> bool:
        """If a point keeps the rank of a variety around it, its solutions are limits of those there."""
        sizes = {0, *(len(case.basis) for case in cases if case.applies(point))}
        ranks = [rank for case, rank in solved if len(case.basis) in sizes and case.variety.contains(point)]
        return bool(ranks) and system.modular.reaches(min(ranks), point)

    for variety in (descent := Descent([space])):
        if not space.contains(variety):  # a limit of its points, at which an entry may have a pole
            continue
        if not variety.dimension and is_ordinary(variety):  # most are, and their fields may be large
            continue
        case, minor, rank = system.solve(variety)
        if variety.dimension:
            solved.append((case, rank))
            descent.add(system.where_rank_may_drop(variety, minor))
        if case.basis:
            known = next((c for c in cases if len(c.basis) == len(case.basis) and c.applies(variety)), None)
            if known is None:
                cases.append(case)
            descent.add(variety.edges(known.assumes + known.variety.initials if known else case.assumes))
    return cases


def kernel_at(
    variety: Variety, rows: Iterable[Row], width: int, leading: int | None = None, wanted: int | None = None
) -> list[KernelCase]:
    """As `kernel_by_cases`, but only the case of a generic point, if that has solutions."""
    case, *_ = _Reduced(variety, rows, width, leading, wanted).solve(variety)
    return [case] if case.basis else []


class _Reduced:
    """A system after the pivots that vanish nowhere. Those serve every case, and leave very few unknowns."""

    def __init__(
        self,
        space: Variety,
        rows: Iterable[Row],
        width: int,
        leading: int | None,
        wanted: int | None,
        budget: Budget | None = None,
    ) -> None:
        self._budget = budget or Budget()
        self.leading, self.wanted = (width if n is None else n for n in (leading, wanted))
        self.space, shared = space, Elimination(rows, width)
        shared.shortest_first(lambda entry: _is_unit(space, entry))
        rows, columns = shared.remainder()
        self.directions = shared.extend({column: space.one} for column in columns)
        # Entries repeat a great deal, so each is restricted to a variety just once.
        distinct: dict[tuple[Any, ...], Element] = {}
        key, objects = space.ring.sort_key, {id(e): e for row in rows for e in row.values()}
        same = {n: distinct.setdefault((key(e.numerator), key(e.denominator)), e) for n, e in objects.items()}
        self.rows = [{k: same[id(e)] for k, e in row.items()} for row in rows]
        self.entries = {id(entry): entry for entry in distinct.values()}

    @cached_property
    def modular(self) -> ModularMatrix:
        return ModularMatrix(self.rows)

    def rows_on(self, variety: Variety) -> list[Row]:
        values = _restricted(self.entries, variety)
        return [{k: values[id(e)] for k, e in row.items() if id(e) in values} for row in self.rows]

    def solve(self, variety: Variety) -> tuple[KernelCase, Element, int]:
        """The case of a generic point, a minor that vanishes wherever the rank is lower, and the rank."""
        system = LinearSystem(self.rows_on(variety), len(self.directions), variety.one, numeric=False)
        self._budget.spend(
            sum(map(len, system.rows)) * len(self.directions) * prod(r.degree for r in variety.algebraic) ** 2
        )
        kernel = _kernel(variety, system)
        vectors = echelon_form(_combination(vector, self.directions, variety) for vector in kernel.basis)
        case = _canonical(variety, vectors, self.leading, self.wanted)
        return case, prod(kernel.pivots, start=variety.one), system.width - len(kernel.basis)

    def where_rank_may_drop(self, variety: Variety, minor: Element) -> Iterator[Variety]:
        """Any one minor covers those places. Its intricate factors are mostly false alarms, and are dear to
        follow, so they are first cut down by minors of other rows.
        """
        factors = variety.critical_factors(minor.numerator)
        intricate = [f for f in factors if not variety.is_rational(f) or variety.element(f).complexity[0] > 3]
        yield from variety.edges(f for f in factors if f not in intricate)
        if not intricate:
            return
        rows = self.rows_on(variety)
        others, choice = [], Random(0)
        for _ in range(len(variety.ring.native.degrees(prod(intricate))) + 1):
            elimination = Elimination(map(dict, rows), len(self.directions))
            elimination.simplest_first(avoided={i for i in range(len(rows)) if choice.random() < 0.3})
            other = prod(elimination.pivots, start=variety.one).numerator
            others.append(prod(variety.critical_factors(other), start=variety.ring.one))
        for factor in intricate:
            own, *degrees = (sum(variety.ring.native.degrees(p).values()) for p in (factor, *others))
            self._budget.spend(
                2 * variety.ring.native.size(factor) * (own * max(degrees)) ** min(variety.dimension - 1, 2)
            )
            yield from variety.intersect(factor, *others)


def _kernel(variety: Variety, system: LinearSystem) -> Kernel:
    if variety.dimension or variety.algebraic:
        return variety.ring.solve(system)
    return Kernel(rational_kernel(variety, system.rows, system.width), [])


def rational_kernel(variety: Variety, rows: Iterable[Row], width: int) -> list[Row]:
    """The solutions of a system with rational entries, found in the backend's numbers, which are quick."""
    ring, native = variety.ring, variety.ring.native
    numbers = [{k: native.leading_coefficient(e.numerator) for k, e in row.items()} for row in rows]
    basis = ring.solve(LinearSystem(numbers, width, native.number(1))).basis
    return [{k: Element(variety, ring.one * c, ring.one) for k, c in v.items()} for v in basis]


def _is_unit(variety: Variety, entry: Element) -> bool:
    """A quick test that an element vanishes nowhere; it may miss some that do not."""
    ring, (degree, size) = variety.ring, entry.complexity
    if not degree or (variety.algebraic and variety.is_number(entry.numerator)):
        return True
    if size > 1 or not variety.units:
        return False
    return all(ring.generators[k] in variety.units for k in ring.native.degrees(entry.numerator))


def _restricted(row: Row, variety: Variety) -> Row:
    return {k: value for k, e in row.items() if (value := variety.element(e.numerator, e.denominator))}


def _combination(weights: Row, directions: list[Row], variety: Variety) -> Row:
    total: Row = {}
    for j, weight in weights.items():
        for k, value in _restricted(directions[j], variety).items():
            total[k] = total.get(k, variety.zero) + weight * value
    return {k: value for k, value in total.items() if value}


def _canonical(variety: Variety, vectors: list[Row], leading: int, wanted: int) -> KernelCase:
    """From the echelon basis, a polynomial one that stays independent as widely as a greedy choice finds."""
    count = sum(min(vector) < leading for vector in vectors)
    if all(value.as_fraction() is not None for vector in vectors for value in vector.values()):
        return KernelCase(variety, [], vectors[:count])
    pivots = {}
    for i in [*range(count, len(vectors)), *range(count)] if count else []:
        vector = vectors[i] = _primitive(variety, vectors[i], wanted)
        columns = [k for k in sorted(vector) if k < (leading if i < count else wanted)] or [min(vector)]
        pivots[i] = column = min(
            columns, key=lambda k: (not _is_unit(variety, vector[k]) and 1 + sum(vector[k].complexity), k)
        )
        for j in [j for j, other in enumerate(vectors) if column in other and j != i]:
            vectors[j] = without(vectors[j], vector, column)
    basis = [_primitive(variety, vector, wanted) for vector in vectors[:count]]
    minor = prod((vector[pivots[i]] for i, vector in enumerate(basis)), start=variety.one)
    return KernelCase(variety, variety.critical_factors(minor.numerator), sorted(basis, key=min))


def _primitive(variety: Variety, vector: Row, wanted: int) -> Row:
    ring = variety.ring
    vector = scaled(vector, 1 / vector[min(vector)])
    _, denominator = variety.common_denominator([value for k, value in vector.items() if k < wanted])
    return vector if denominator == ring.one else scaled(vector, variety.element(denominator))


def _matters(factor: Polynomial, case: KernelCase, cases: list[KernelCase], leading: int) -> bool:
    """An assumption is idle if, where it fails, the basis stays independent or a longer one takes over."""
    longer = [other for other in cases if len(other.basis) > len(case.basis)]
    columns = sorted({k for vector in case.basis for k in vector if k < leading})
    transposed = [{i: vector[k] for i, vector in enumerate(case.basis) if k in vector} for k in columns]

    def degenerate(part: Variety) -> list[KernelCase]:
        rows = [_restricted(row, part) for row in transposed]
        return _all_cases(part, _Reduced(part, rows, len(case.basis), None, None))

    return any(
        not any(other.covers(place.variety) for other in longer)
        for part in case.variety.intersect(factor)
        if not any(other.covers(part) for other in longer)
        for place in degenerate(part)
    )

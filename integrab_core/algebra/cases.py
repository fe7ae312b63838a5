"""Linear systems with parameters, solved for every value of the parameters."""

from __future__ import annotations

from collections.abc import Iterable
from math import prod
from typing import NamedTuple

from ..hookspecs import LinearSystem
from ..ring import Polynomial
from .elimination import Elimination, Row, echelon_form, scaled, without
from .field import Element
from .variety import Variety, stratify


class KernelCase(NamedTuple):
    """Solutions that are independent at every point of a variety at which none of `assumes` vanishes."""

    variety: Variety
    assumes: list[Polynomial]
    basis: list[dict[int, Element]]

    def applies(self, other: Variety) -> bool:
        return self.variety.contains(other) and not any(map(other.vanishes, self.assumes))


def kernel_by_cases(
    space: Variety, rows: Iterable[Row], width: int, leading: int | None = None, wanted: int | None = None
) -> list[KernelCase]:
    """The solutions c of Σ row[k]·c[k] = 0 at every point of a space, whose elements the entries are.

    At any point, the longest basis among the cases that apply is a whole basis; if none applies, there is
    no solution. Solutions count modulo those whose `leading` first entries vanish. The `wanted` first
    entries are made polynomials with no common factor.
    """
    system, cases = _Reduced(space, rows, width, leading, wanted), list[KernelCase]()

    def visit(variety: Variety) -> list[Polynomial]:
        case, minor = system.solve(variety)
        rank_may_drop = variety.critical_factors(minor.numerator)
        if not case.basis:
            return rank_may_drop
        known = next((c for c in cases if len(c.basis) == len(case.basis) and c.applies(variety)), None)
        if known is None:
            cases.append(case)
        return rank_may_drop + (known.assumes + known.variety.initials if known else case.assumes)

    stratify([space], visit)
    return [case._replace(assumes=[f for f in case.assumes if _matters(f, case, cases)]) for case in cases]


def kernel_at(
    variety: Variety, rows: Iterable[Row], width: int, leading: int | None = None, wanted: int | None = None
) -> list[KernelCase]:
    """As `kernel_by_cases`, but only the case of a generic point, if that has solutions."""
    case, _ = _Reduced(variety, rows, width, leading, wanted).solve(variety)
    return [case] if case.basis else []


class _Reduced:
    """A system after the pivots that vanish nowhere. Those serve every case, and leave very few unknowns."""

    def __init__(
        self, space: Variety, rows: Iterable[Row], width: int, leading: int | None, wanted: int | None
    ) -> None:
        self.leading, self.wanted = (width if n is None else n for n in (leading, wanted))
        shared = Elimination(rows, width)
        shared.shortest_first(lambda entry: _is_unit(space, entry))
        self.rows, columns = shared.remainder()
        self.directions = [shared.extend({column: space.one}) for column in columns]

    def solve(self, variety: Variety) -> tuple[KernelCase, Element]:
        """The case of a generic point, and a minor that vanishes wherever the rank is lower than there."""
        rows = [_restricted(row, variety) for row in self.rows]
        kernel = variety.ring.solve(LinearSystem(rows, len(self.directions), variety.one, numeric=False))
        vectors = echelon_form(_combination(vector, self.directions, variety) for vector in kernel.basis)
        return _canonical(variety, vectors, self.leading, self.wanted), prod(kernel.pivots, start=variety.one)


def _is_unit(variety: Variety, entry: Element) -> bool:
    """A quick test that an element vanishes nowhere; it may miss some that do not."""
    ring = variety.ring
    return variety.is_number(entry.numerator) or (
        ring.native.size(entry.numerator) == 1
        and all(ring.generators[k] in variety.units for k in ring.native.degrees(entry.numerator))
    )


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
    pivots = {}
    for i in [*range(count, len(vectors)), *range(count)] if count else []:
        vector = vectors[i] = _primitive(variety, vectors[i], wanted)
        columns = [k for k in sorted(vector) if k < (leading if i < count else wanted)] or [min(vector)]
        pivots[i] = min(
            columns, key=lambda k: (not _is_unit(variety, vector[k]) and 1 + sum(vector[k].complexity), k)
        )
        vectors = [other if j == i else without(other, vector, pivots[i]) for j, other in enumerate(vectors)]
    basis = [_primitive(variety, vector, wanted) for vector in vectors[:count]]
    minor = prod((vector[pivots[i]] for i, vector in enumerate(basis)), start=variety.one)
    return KernelCase(variety, variety.critical_factors(minor.numerator), sorted(basis, key=min))


def _primitive(variety: Variety, vector: Row, wanted: int) -> Row:
    ring = variety.ring
    vector = scaled(vector, 1 / vector[min(vector)])
    _, denominator = variety.common_denominator([value for k, value in vector.items() if k < wanted])
    return vector if denominator == ring.one else scaled(vector, variety.element(denominator))


def _matters(factor: Polynomial, case: KernelCase, cases: list[KernelCase]) -> bool:
    """An assumption is idle if a longer basis applies wherever it fails."""
    longer = [other for other in cases if len(other.basis) > len(case.basis)]

    def overruled(part: Variety) -> bool:
        return any(
            other.applies(part)
            and not any(map(part.critical_factors, other.assumes + other.variety.initials))
            for other in longer
        )

    return not all(map(overruled, case.variety.intersect(factor)))

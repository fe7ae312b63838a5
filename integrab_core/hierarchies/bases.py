"""What several searches found, as one basis for each rank and each case of the parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from integrab_core.algebra import Descent, KernelCase, Polynomial, Variety
from integrab_core.calculus.fields.combination import independent
from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.expression import Expression
from integrab_core.calculus.systems.solved import SolvedSystem

from .conditions import Solutions, Vector
from .trend import meetings

T = TypeVar("T")


class Group(NamedTuple, Generic[T]):
    """What one search found, as cases of which the longest that applies is whole, perhaps with its items."""

    rank: Fraction | Callable[[Vector], Fraction]
    cases: Sequence[Solutions]
    items: Sequence[Sequence[T]] | None = None


Entries: TypeAlias = dict[Fraction, list[tuple[KernelCase, list[T]]]]

Finish: TypeAlias = Callable[[Vector, Variety], tuple[T, list[Polynomial]] | None]
"""The item of a vector on a variety, and what was divided by to make it."""


def merged(solved: SolvedSystem, space: Variety, groups: Sequence[Group[T]], finish: Finish[T]) -> Entries[T]:
    """One basis for each rank and each case, from the vectors of several searches.

    Of dependent vectors, that which holds more widely is kept, and then that of the earlier group. `finish`
    makes the item of a vector, and the descent goes on where that divides by zero.
    """
    entries: Entries[T] = {}
    descent = Descent(meetings(space, ([case.variety for case in group.cases] for group in groups)))
    for variety in descent:
        if not (space.contains(variety) and variety.possible_parts(solved.system.declarations)):
            continue
        if not solved.is_defined_on(variety):
            continue
        found = sorted(_applying(groups, variety), key=lambda own: len(own.case.variety.relations))
        field = solved.field(variety)
        valued = [(own, values) for own in found if (values := _values(field, own.vector))]
        kept = [valued[k][0] for k in independent(field, [values for _, values in valued])]
        for rank in sorted({own.rank for own in kept}):
            basis = [own for own in kept if own.rank == rank]
            if any(
                case.applies(variety) and len(case.basis) >= len(basis) for case, _ in entries.get(rank, ())
            ):
                continue
            made = [(own.item, []) if own.item is not None else finish(own.vector, variety) for own in basis]
            items = [pair[0] for pair in made if pair]
            divisors = [f for pair in made if pair for p in pair[1] for f in variety.critical_factors(p)]
            assumes = [
                *divisors,
                *(f for own in basis for p in own.case.assumes for f in variety.critical_factors(p)),
            ]
            if items:
                entries.setdefault(rank, []).append((KernelCase(variety, assumes, [{}] * len(items)), items))
            descent.add(variety.edges(divisors))
    return dict(sorted(entries.items()))


class _Found(NamedTuple, Generic[T]):
    rank: Fraction
    vector: Vector
    case: Solutions
    item: T | None


def _applying(groups: Iterable[Group[T]], variety: Variety) -> Iterator[_Found[T]]:
    for group in groups:
        cases = [
            (k, case)
            for k, case in enumerate(group.cases)
            if case.variety.contains(variety) and not any(map(variety.vanishes, case.assumes))
        ]
        for k, case in sorted(cases, key=lambda pair: -len(pair[1].vectors))[:1]:
            for j, vector in enumerate(case.vectors):
                if any(vector):  # with parameters in a denominator, the candidates may be dependent
                    rank = group.rank if isinstance(group.rank, Fraction) else group.rank(vector)
                    yield _Found(rank, vector, case, group.items[k][j] if group.items else None)


def _values(field: DifferentialField, vector: Vector) -> list[Expression]:
    """The components of a vector in a field. There are none if a denominator vanishes on its space."""
    try:
        return [field.read(formula) for formula in vector]
    except ZeroDivisionError:
        return []

"""Determinants, and square systems of linear equations, which the backend's hook solves."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from math import prod
from typing import Any

from .field import Element, FunctionField
from .hookspecs import LinearSystem
from .polynomials import PolynomialRing
from .ring import Polynomial


def determinant(
    ring: PolynomialRing,
    matrix: Sequence[Sequence[Polynomial]],
    reduced: Callable[[Polynomial], Polynomial] = lambda minor: minor,
) -> Polynomial:
    """Expand by minors, which needs no division and gains from every zero. Each minor may be `reduced`.

    >>> from integrab_core.algebra import Algebra
    >>> from integrab_core.plugin import Symbol
    >>> ring = Algebra().ring(map(Symbol, "ab"))
    >>> a, b = ring.generators
    >>> ring.formula(determinant(ring, [[a, b], [b, a]]))
    <Formula a**2 - b**2>
    """

    @cache
    def minor(columns: tuple[int, ...]) -> Polynomial:
        if not columns:
            return ring.one
        row = matrix[-len(columns)]
        places = ((k, j) for k, j in enumerate(columns) if row[j])
        return reduced(
            ring.sum(row[j] * minor(columns[:k] + columns[k + 1 :]) * (-1) ** k for k, j in places)
        )

    return minor(tuple(range(len(matrix))))


def unique_solution(field: FunctionField, rows: Iterable[Sequence[Element]]) -> list[Element] | None:
    """The x with Σ row[k]·x[k] + row[n] = 0 for each of n rows, or None if their square part is singular."""
    sparse = [{k: entry for k, entry in enumerate(row) if entry} for row in rows]
    size = len(sparse)
    basis = field.ring.solve(LinearSystem(sparse, size + 1, field.one, numeric=False)).basis
    if len(basis) != 1 or size not in basis[0]:
        return None
    vector, scale = [basis[0].get(k, field.zero) for k in range(size)], basis[0][size]
    return vector if scale == 1 else [x / scale for x in vector]


def full_minor(rows: Sequence[Mapping[Any, Element]]) -> Element | None:
    """A nonzero minor, up to sign, that has all of some sparse rows. It is None if they are dependent."""
    columns: dict[Any, dict[int, Element]] = {}
    for i, row in enumerate(rows):
        for key, entry in row.items():
            columns.setdefault(key, {})[i] = entry
    if not columns:
        return None
    field = entry.field
    system = LinearSystem([columns[key] for key in sorted(columns)], len(rows), field.one, numeric=False)
    kernel = field.ring.solve(system)
    return None if kernel.basis else prod(kernel.pivots, start=field.one)

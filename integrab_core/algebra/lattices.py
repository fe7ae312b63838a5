"""Lattices of rational vectors: the exponents of monomials, and the charges of scalings."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

Vector: TypeAlias = tuple[Fraction, ...]


class Lattice:
    """The whole combinations of some vectors. Their triangular `basis`, Hermite's, is unique.

    >>> lattice = Lattice([(4, 1), (6, 0)])
    >>> lattice.basis, lattice.reduced((5, 3))
    ([(2, 2), (0, 3)], (1, 2))
    """

    def __init__(self, vectors: Iterable[Sequence[Fraction]]) -> None:
        rows, self.basis = list(map(tuple, vectors)), list[Vector]()
        for k in range(len(rows[0]) if rows else 0):  # Euclid's algorithm, on one column after another
            while sum(bool(row[k]) for row in rows) > 1:
                least = rows.pop(min((abs(row[k]), i) for i, row in enumerate(rows) if row[k])[1])
                rows = [least, *(_remainder(row, least) for row in rows)]
            if pivot := next((row for row in rows if row[k]), None):
                rows.remove(pivot)
                pivot = pivot if pivot[k] > 0 else tuple(-a for a in pivot)
                self.basis = [*(_remainder(row, pivot) for row in self.basis), pivot]

    def reduced(self, vector: Iterable[Fraction]) -> Vector:
        """The one representative of all the vectors that differ from this by a member of the lattice."""
        rest = tuple(vector)
        for row in self.basis:
            rest = _remainder(rest, row)
        return rest


def _remainder(row: Vector, divisor: Vector) -> Vector:
    times = next(a // b for a, b in zip(row, divisor, strict=True) if b)
    return tuple(a - times * b for a, b in zip(row, divisor, strict=True))

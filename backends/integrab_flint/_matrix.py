"""Dense linear algebra on fmpq_mat and nmod_mat."""

from collections.abc import Sequence

from flint import fmpq, fmpq_mat, nmod_mat


def nullspace(rows: list[dict[int, fmpq]], width: int) -> list[dict[int, fmpq]]:
    matrix = fmpq_mat(len(rows), width)
    for i, row in enumerate(rows):
        for k, value in row.items():
            matrix[i, k] = value
    echelon, rank = matrix.rref()
    pivots: list[int] = []
    for i in range(rank):
        pivots.append(next(k for k in range(pivots[-1] + 1 if pivots else 0, width) if echelon[i, k]))
    return [
        {free: fmpq(1)} | {k: -echelon[i, free] for i, k in enumerate(pivots) if echelon[i, free]}
        for free in sorted(set(range(width)).difference(pivots))
    ]


def echelon_modulo(rows: Sequence[Sequence[int]], prime: int) -> list[list[int]]:
    """Entries are dear to read, so only those of the columns with no pivot are."""
    echelon, rank = nmod_mat(list(map(list, rows)), prime).rref()
    width, pivots = len(rows[0]), list[int]()
    for i in range(rank):
        pivots.append(next(k for k in range(pivots[-1] + 1 if pivots else 0, width) if echelon[i, k]))
    found, free = [[0] * width for _ in pivots], set(range(width)).difference(pivots)
    for i, row in enumerate(found):
        for k in (pivots[i], *free):
            row[k] = int(echelon[i, k])
    return found

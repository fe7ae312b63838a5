"""Dense linear algebra on fmpq_mat."""

from flint import fmpq, fmpq_mat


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

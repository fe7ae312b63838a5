"""Small square matrices of expressions. Nothing is divided: each divisor would become a generator."""

from collections.abc import Sequence
from functools import cache

from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.expression import Expression

Matrix = Sequence[Sequence[Expression]]


def determinant(field: DifferentialField, matrix: Matrix) -> Expression:
    @cache
    def minor(columns: tuple[int, ...]) -> Expression:
        if not columns:
            return field.one
        row = matrix[-len(columns)]
        return field.sum(
            row[j] * minor(columns[:k] + columns[k + 1 :]) * (-1) ** k
            for k, j in enumerate(columns)
            if row[j]
        ).simplified()

    return minor(tuple(range(len(matrix))))


def adjugate(field: DifferentialField, matrix: Matrix) -> Matrix:
    def cofactor(i: int, j: int) -> Expression:
        minor = [[*row[:j], *row[j + 1 :]] for k, row in enumerate(matrix) if k != i]
        return determinant(field, minor) * (-1 if (i + j) % 2 else 1)

    return [[cofactor(j, i) for j in range(len(matrix))] for i in range(len(matrix))]


def share_an_eigenvalue(field: DifferentialField, a: Matrix, b: Matrix) -> bool:
    return not characteristic_resultant(field, a, b)


def characteristic_resultant(field: DifferentialField, a: Matrix, b: Matrix) -> Expression:
    """The determinant of χ(A), for the characteristic polynomial χ of B. It is 0 if they share an eigenvalue.

    Faddeev and LeVerrier's recurrence gives the coefficients of χ in the order that Horner's rule takes them.
    """
    size = range(len(a))

    def times(left: Matrix, right: Matrix) -> Matrix:
        return [[field.dot(row, column) for column in zip(*right, strict=True)] for row in left]

    def plus(matrix: Matrix, c: Expression) -> Matrix:
        return [[matrix[i][j] + c * int(i == j) for j in size] for i in size]

    at_a: Matrix = [[field.one * int(i == j) for j in size] for i in size]
    at_b = at_a
    for k in size:
        product = times(b, at_b)
        coefficient = field.sum(product[i][i] for i in size) / -(k + 1)
        at_a, at_b = plus(times(a, at_a), coefficient), plus(product, coefficient)
    return determinant(field, at_a)

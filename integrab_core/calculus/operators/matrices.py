"""Small square matrices of expressions. Nothing is divided: each divisor would become a generator."""

from collections.abc import Sequence

from integrab_core.algebra import FunctionField, matrices
from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.expression import Expression

Matrix = Sequence[Sequence[Expression]]


def determinant(field: DifferentialField, matrix: Matrix) -> Expression:
    generators, rows = field.generators, [[entry.polynomial for entry in row] for row in matrix]
    return Expression(field, matrices.determinant(generators.ring, rows, generators.rewritten))


def inverse(field: DifferentialField, matrix: Matrix) -> Matrix:
    """The inverse, which divides by the determinant alone. ZeroDivisionError is raised if there is none.

    The backend solves for its columns with the generators taken as independent, so no pivot is left in it.
    """
    ring, rows = field.generators.ring, [[entry.polynomial for entry in row] for row in matrix]
    free, whole, columns = FunctionField(ring), matrices.determinant(ring, rows), []
    for j in range(len(rows)):
        system = ([*map(free.element, row), free.constant(-(i == j))] for i, row in enumerate(rows))
        column = matrices.unique_solution(free, system) or ()
        columns.append([Expression(field, (x * free.element(whole)).numerator) for x in column])
    scale = Expression(field, whole).simplified().inverse()
    return [[(c * scale).simplified() for c in row] for row in zip(*columns, strict=True)]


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

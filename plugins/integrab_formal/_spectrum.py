"""The eigenvalues of the leading matrix, each in a field of constants that holds it.

An irrational one, such as 1 + √5, brings in a new constant with its minimal polynomial. Its conjugates obey
the conjugate conditions, so one of them stands for all.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import prod

from integrab_core.calculus import Expression, Matrix, determinant, power
from integrab_core.plugin import Formula, Symbol

from ._equation import ROOT, MemberFlow

_Z = Symbol("#z")


def leading_matrix(equation: MemberFlow) -> Matrix:
    """The coefficient of the highest derivative in the linearisation."""
    linear, size = equation.linearisation, range(len(equation.rates))
    return [[linear.coefficient(linear.order, i, j) for j in size] for i in size]


def eigenvalues(equation: MemberFlow) -> Iterator[tuple[MemberFlow, Expression] | None]:
    """Each with the equation in whose field it lies. None stands for some that cannot be found."""
    field, matrix = equation.field, leading_matrix(equation)
    for block in _diagonal_blocks(matrix):
        if len(block) == 1:
            yield equation, matrix[block[0]][block[0]]
            continue
        shifted = [[field(_Z) * int(i == j) - matrix[i][j] for j in block] for i in block]
        characteristic = determinant(field, shifted)
        # A spin chain has the eigenvalue 0 for the length of its spins, and is integrable only where that has
        # one value. An obstruction for all lengths would be true, and would mislead.
        if len(block) > 2 and not determinant(field, [[matrix[i][j] for j in block] for i in block]):
            yield equation, field.zero
            continue
        factors = [f for f, k in characteristic.factored()[1] if k > 0 and _Z in f.atoms()]
        for factor in factors if len(block) > 2 else [characteristic]:
            yield from _roots(equation, factor)


def _diagonal_blocks(matrix: Matrix) -> list[tuple[int, ...]]:
    """The rows of each, in a block triangular form."""
    size = range(len(matrix))
    reach = [{i} | {j for j in size if matrix[i][j]} for i in size]
    for _ in size:
        reach = [{k for j in row for k in reach[j]} for row in reach]
    return sorted({tuple(j for j in size if j in reach[i] and i in reach[j]) for i in size})


def _roots(equation: MemberFlow, polynomial: Expression) -> Iterator[tuple[MemberFlow, Expression] | None]:
    field, parts = equation.field, polynomial.coefficients(_Z)
    *rest, lead = (parts.get(k, field.zero) for k in range(max(parts) + 1))
    monic = [(c / lead).simplified() for c in rest]
    if len(monic) == 1:
        yield equation, -monic[0]
    elif len(monic) == 2:
        yield from _quadratic_roots(equation, -monic[1] / 2, (monic[1] ** 2 - 4 * monic[0]).simplified())
    elif all(map(equation.is_constant, (*rest, lead))):
        for wider in equation.extended(
            field.quotient(polynomial).numerator.substitute({_Z: Formula.of(ROOT)})
        ):
            yield wider, wider.field(ROOT)
    else:
        yield None


def _quadratic_roots(
    equation: MemberFlow, mean: Expression, discriminant: Expression
) -> Iterator[tuple[MemberFlow, Expression] | None]:
    field = equation.field
    if not discriminant:
        yield equation, mean
        return
    number, factors = discriminant.factored()
    odd = [f for f, k in factors if k % 2 and equation.is_constant(f)]
    if odd or not Formula.of(abs(number)).sqrt().is_rational:
        radicand = prod(odd, start=field.one * number)
        square, middle = (discriminant / radicand).simplified().formula(), mean.formula()
        for wider in equation.extended((Formula.of(ROOT) ** 2 - field.quotient(radicand)).numerator):
            root = _square_root(wider, wider.field(square))
            gap = None if root is None else wider.field(ROOT) * root / 2
            yield None if gap is None else (wider, (wider.field(middle) + gap).simplified())
    elif (root := _square_root(equation, discriminant)) is None:
        yield None
    else:
        yield from ((equation, (mean + root * sign / 2).simplified()) for sign in (1, -1))


def _square_root(equation: MemberFlow, square: Expression) -> Expression | None:
    field, (number, factors) = equation.field, square.factored()
    root = power(field, factors, Fraction(1, 2)) * field(Formula.of(number).sqrt())
    return next((r for r in (root, root * field(Formula.of(-1).sqrt())) if r**2 == square), None)

"""The Lax pair that a consistent cube gives, and the values at which it is a true one.

A side face gives the value above one end of an edge as a Möbius function of the value above the other. Its
matrix is L or M, and the parameter of the third direction is the spectral one.

Such a pair may be fake. Multiply L along closed walks of values, from one u back to it. A gauge only
conjugates all those products, and a scalar only scales them. The pair is true if two of them, a and b, share
no eigenvector, neither has the trace 0, and (tr a)²/det a depends on the spectral parameter. Then they
generate no solvable group, and no gauge removes the parameter. The same is asked of M.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TypeAlias

from integrab_core import Case
from integrab_core.algebra import Budget, FunctionField, Polynomial, Quotient, Variety
from integrab_core.calculus import Locus, Precedence
from integrab_core.plugin import Formula, Symbol

from .cube import side_faces
from .findings import LaxPair, Rows
from .lattice import Choice
from .square import Square, vertex
from .values import Functions

Matrix: TypeAlias = Sequence[Polynomial]  # a, b, c and d, row by row

_SHORT = 36  # terms of a matrix, beyond which a walk is of numbers alone
_WALKS = ((0, 1, 2, 3, -1), (2, 3, 7, -1, 5))  # the start, and two more values for each walk


def true_pairs(
    square: Square, space: Locus[Precedence], choice: Choice, variety: Variety, budget: Budget
) -> list[LaxPair]:
    """Those of a variety on which the cube is consistent. Two parameters are put on a curve in the one."""
    lam = Formula.of(Symbol(next(square.system.declarations.unused("lam", ["lam"]))))
    curves = [[lam, Formula.of(2)], [Formula.of(2), lam], [lam, lam * lam + 3]] if choice.p[1:] else [[lam]]
    for curve in curves:
        try:
            first, second = side_faces(square, choice, curve)
        except ZeroDivisionError:
            continue
        (u1,), (u2,), (top,) = (vertex(square.system, corner) for corner in ((1, 0), (0, 1), (1, 1)))
        faces = (
            first.replaced({u2: Formula.of(top)}),
            second.replaced({u1: Formula.of(u2), u2: Formula.of(top)}),
        )
        functions = Functions(square, space, faces)
        matrices = [rows for face in faces if (rows := _moebius(functions, face, variety))]
        if len(matrices) == 2 and (cases := Truth(square, space, lam, matrices).holds_in(variety, budget)):
            return [LaxPair(case, lam, *matrices) for case in cases]
    return []


def _moebius(functions: Functions, face: Formula, variety: Variety) -> Rows | None:
    """The matrix of a face on a variety, if the face is a Möbius function of the last corner."""
    ring = functions.ring
    field, top = FunctionField(ring, variety.relations_in(ring)), ring.position[functions.corners[-1]]
    (above, below), _ = field.common_denominator([field.element(part) for part in functions.parts(face)])
    if not (above and below):
        return None
    _, above, below = ring.cofactors(above, below)
    scale = ring.native.leading_coefficient(ring.primitive(below)) / ring.native.leading_coefficient(below)
    rows = [[*ring.native.coefficients(part * scale, top), ring.zero] for part in (above, below)]
    return (
        None
        if any(row[3:] for row in rows)
        else tuple((ring.formula(a), ring.formula(b)) for b, a, *_ in rows)
    )


def _product(left: Matrix, right: Matrix) -> Matrix:
    (a, b, c, d), (e, f, g, h) = left, right
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h


def _determinant(matrix: Matrix) -> Polynomial:
    return matrix[0] * matrix[3] - matrix[1] * matrix[2]


class Truth(Functions):
    """The test of two matrices against the definition of a true pair. It does not use the cube."""

    def __init__(
        self, square: Square, space: Locus[Precedence], lam: Formula, matrices: Sequence[Rows]
    ) -> None:
        super().__init__(square, space, [lam, *(entry for rows in matrices for row in rows for entry in row)])
        ring, (u, u1, u2, top) = self.ring, (self.ring.position[corner] for corner in self.corners)
        first, second = (
            [ring.strict_polynomial(entry) for row in rows for entry in row] for rows in matrices
        )
        for matrix, strangers in ((first, {u2, top}), (second, {u1, top})):
            if len(matrix) != 4 or any(strangers & ring.native.degrees(entry).keys() for entry in matrix):
                raise ArithmeticError("L and M are 2×2 matrices in the two ends of their edges")
        left = _product(ring.rename(first, {u: u2, u1: top}), second)
        right = _product(ring.rename(second, {u: u1, u2: top}), first)
        a, b, c, d = _product((right[3], -right[1], -right[2], right[0]), left)
        defects, far = (b, c, a - d), self.parts(square.far)
        on_solutions = (Quotient.of(ring, defect, ring.one, [top])([far])[0] for defect in defects)
        self._errors, self._guards = (
            list(on_solutions),
            [*self.soundness(), [_determinant(first)], [_determinant(second)], defects],
        )
        for matrix, end in ((first, u1), (second, u2)):
            closed = (
                [self._around(matrix, u, end, (x, *walk, x)) for walk in (rest[:2], rest[2:])]
                for x, *rest in _WALKS
            )
            tries = [self._signs(a, b, *lam.symbols()) for a, b in closed]
            self._guards += zip(*tries, strict=True)

    def _around(self, matrix: Matrix, start: int, end: int, walk: Sequence[int]) -> Matrix:
        """The product along a walk of multiples of a symbol, whose extreme powers have short coefficients."""
        ring, is_short = self.ring, sum(map(self.ring.native.size, matrix)) <= _SHORT
        unit = ring.generator(self.corners[-1]) if is_short else ring.one
        total: Matrix = (1, 0, 0, 1)
        for x, y in pairwise(walk):
            step = [
                ring.substitute(ring.substitute(entry, start, unit * x), end, unit * y) for entry in matrix
            ]
            total = _product(step, total)
        return [*map(self.reduced, total)]

    def _signs(self, a: Matrix, b: Matrix, lam: Symbol) -> list[Polynomial]:
        """Polynomials that are not zero if a and b share no eigenvector, and if (tr a)²/det a varies.

        Each is a value of a polynomial in the walks. So if each is nonzero for some walks, both are for most,
        and so are the traces.
        """
        bracket = [self.reduced(x - y) for x, y in zip(_product(a, b), _product(b, a), strict=True)]
        trace, determinant = a[0] + a[3], self.reduced(_determinant(a))
        rise, fall = self.derivatives([trace, determinant], lam)
        return [*map(self.reduced, (_determinant(bracket), 2 * rise * determinant - trace * fall))]

    def holds_in(self, variety: Variety, budget: Budget) -> tuple[Case, ...]:
        """The cases within a variety in which the pair is true."""
        if not self.vanish(self._errors, variety):
            raise ArithmeticError("the pair is not compatible on solutions")
        return self.cases([variety], self._guards, budget)

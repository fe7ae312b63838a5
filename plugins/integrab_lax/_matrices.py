"""Square matrices over a differential field, and the curvature of a pair of them."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from integrab_core.calculus import DifferentialField, Expression, inverse
from integrab_core.plugin import Call, Formula, Symbol

Rows: TypeAlias = tuple[tuple[Formula, ...], ...]
"""A matrix as a result holds it."""


class Matrix:
    """It has ``+ - @``, ``*`` by a function, and an exact truth."""

    def __init__(self, field: DifferentialField, rows: Iterable[Iterable[Expression]]) -> None:
        self.field, self.rows = field, [list(row) for row in rows]

    @classmethod
    def read(cls, field: DifferentialField, rows: Rows) -> "Matrix":
        return cls(field, (map(field, row) for row in rows))

    def formulas(self) -> Rows:
        return tuple(tuple(entry.formula() for entry in row) for row in self.rows)

    def entries(self) -> list[Expression]:
        return [entry for row in self.rows for entry in row]

    def map(self, function: Callable[[Expression], Expression]) -> "Matrix":
        return Matrix(self.field, (map(function, row) for row in self.rows))

    def __add__(self, other: "Matrix") -> "Matrix":
        rows = zip(self.rows, other.rows, strict=True)
        return Matrix(self.field, ((a + b for a, b in zip(*both, strict=True)) for both in rows))

    def __sub__(self, other: "Matrix") -> "Matrix":
        return self + other * -1

    def __mul__(self, factor: Expression | int) -> "Matrix":
        return self.map(lambda entry: entry * factor)

    def __matmul__(self, other: "Matrix") -> "Matrix":
        columns = list(zip(*other.rows, strict=True))
        return Matrix(self.field, ((self._dot(row, column) for column in columns) for row in self.rows))

    def __bool__(self) -> bool:
        return any(self.entries())

    def _dot(self, left: Sequence[Expression], right: Sequence[Expression]) -> Expression:
        products = [a * b for a, b in zip(left, right, strict=True) if len(a) and len(b)]
        return self.field.sum(products).simplified() if products else self.field.zero

    def bracket(self, other: "Matrix") -> "Matrix":
        return self @ other - other @ self

    def pairing(self, other: "Matrix") -> Expression:
        """The trace of the product."""
        return self._dot(self.entries(), [c for column in zip(*other.rows, strict=True) for c in column])

    def step(self) -> "Matrix":
        """The derivative in space, or the shift."""
        return self.map(self.field.along().step)

    def rate(self) -> "Matrix":
        return self.map(lambda entry: entry.derivative(self.field.variables[-1]))

    def inverse(self) -> "Matrix":
        return Matrix(self.field, inverse(self.field, self.rows))


def transport(x: Matrix, t: Matrix) -> Matrix:
    """What X_t must be, for Ψ_x = XΨ, or Ψ(n + 1) = XΨ, to agree with Ψ_t = TΨ."""
    return t.step() @ x - x @ t if x.field.site else t.step() - x.bracket(t)


def curvature(x: Matrix, t: Matrix) -> Matrix:
    return x.rate() - transport(x, t)


def companion(
    field: DifferentialField, last: Sequence[Expression], first: Sequence[Expression]
) -> tuple[Matrix, Matrix]:
    """X and T for Ψ = (ψ, Dψ, D²ψ, …), from the last row of X and the first of T. D may be the shift."""
    size = len(last)
    x = Matrix(field, [*([field(int(j == i)) for j in range(size)] for i in range(1, size)), last])
    rows = [Matrix(field, [first])]
    while len(rows) < size:
        rows.append(rows[-1].step() @ x if field.site else rows[-1].step() + rows[-1] @ x)
    return x, Matrix(field, (row.rows[0] for row in rows))


def in_powers(entry: Expression, lam: Symbol) -> dict[int, Expression]:
    """The coefficients of a Laurent polynomial in λ."""
    below = Call("power", (Formula.of(lam), Formula.of(-1)))
    parts = entry.collected((lam, below).__contains__)
    return {power.count(lam) - power.count(below): c for power, c in parts.items() if c}

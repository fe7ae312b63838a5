"""Linear conditions on vectors of functions, as that of a multiplier is, and their solutions."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import prod
from typing import NamedTuple, TypeAlias

from integrab_core.algebra import Polynomial, Variety
from integrab_core.calculus.changes.substitution import Pullback
from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.expression import Expression
from integrab_core.calculus.operators.operator import Operator, euler
from integrab_core.calculus.systems.solved import SolvedSystem
from integrab_core.data.formula import Formula

Vector: TypeAlias = tuple[Formula, ...]


class Condition(NamedTuple):
    field: Callable[[SolvedSystem, Variety], DifferentialField]
    residuals: Callable[[SolvedSystem, DifferentialField, Sequence[Expression]], Sequence[Expression]]
    weights: Callable[[SolvedSystem, Mapping[str, Fraction]], list[Fraction]]  # of the components, at order 0
    # What a vector of the equations after a point change is before it. This only suggests candidates.
    carried: Callable[[Pullback, Vector], Sequence[Expression]] | None = None


class Solutions(NamedTuple):
    """Vectors that are independent on a variety, where none of `assumes` vanishes."""

    variety: Variety
    assumes: list[Polynomial]
    vectors: list[Vector]


def _off_solutions(solved: SolvedSystem, space: Variety) -> DifferentialField:
    return solved.field(space, on_solutions=False)


def _residuals(
    solved: SolvedSystem, field: DifferentialField, vector: Sequence[Expression]
) -> list[Expression]:
    return euler(field, field.dot(vector, solved.differential_equations(field)))


def _weights(solved: SolvedSystem, weights: Mapping[str, Fraction]) -> list[Fraction]:
    heaviest = max(weights[name] for name in solved.system.unknowns)
    return [2 * heaviest - weights[leader.name] for leader in solved.leaders if leader.order]


def _carried(back: Pullback, vector: Vector) -> list[Expression]:
    """Q·Δ dx dt is the same form in any variables."""
    field, solved = back.field, back.solved
    new = dict(zip((leader.name for leader in solved.leaders), map(back, vector), strict=True))
    rows = Operator.matrix(field, back.jacobian).adjoint()([new[name] for name in solved.system.unknowns])
    volume = prod((back.rates[v, v] for v in field.variables[:-1]), start=field.one)
    off, pairs = solved.field(on_solutions=False), zip(solved.system.equations, solved.leaders, strict=True)
    slopes = ((s.name, field(off(equation).partial(s).formula())) for equation, s in pairs)
    return [rows[solved.system.unknowns.index(name)] * volume / slope for name, slope in slopes]


MULTIPLIERS = Condition(_off_solutions, _residuals, _weights, _carried)
"""Σ Q·Δ is a divergence. Then Q is the multiplier of a conservation law."""

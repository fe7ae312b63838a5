"""Exact linear programming, for the small problems that weights and dominant balances pose."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

Constraint: TypeAlias = tuple[Sequence[Fraction | int], Fraction | int]


class Optimum(NamedTuple):
    value: Fraction | None  # None if the objective has no upper bound
    point: list[Fraction]


def maximise(
    objective: Sequence[Fraction | int], at_most: Sequence[Constraint], equal: Sequence[Constraint] = ()
) -> Optimum | None:
    """The greatest objective·x over x ≥ 0 with a·x ≤ b or a·x = b for each (a, b); None if there is no x.

    >>> maximise([1, 1], [([1, 2], 4), ([3, 1], 6)]).value
    Fraction(14, 5)
    """
    size = len(objective)
    constraints = [*at_most, *equal, *(([-c for c in a], -b) for a, b in equal)]
    # Each row gives a basic variable as a constant plus multiples of the nonbasic ones. The last of these
    # loosens every constraint, and the first phase drives it to zero.
    rows = [[Fraction(b), *(Fraction(-c) for c in a), Fraction(1)] for a, b in constraints]
    basic, nonbasic, slack = list(range(size, size + len(rows))), [*range(size), -1], -1
    goal = [Fraction(0), *map(Fraction, objective), Fraction(0)]
    excess = [Fraction(0)] * (size + 1) + [Fraction(-1)]

    def exchange(i: int, j: int) -> None:
        scale, rows[i][j + 1] = -rows[i][j + 1], Fraction(-1)
        rows[i][:] = [c / scale for c in rows[i]]
        for row in (*rows, goal, excess):
            if row is not rows[i] and (factor := row[j + 1]):
                row[j + 1] = Fraction(0)
                row[:] = [c + factor * d if d else c for c, d in zip(row, rows[i], strict=True)]
        basic[i], nonbasic[j] = nonbasic[j], basic[i]

    def climb(target: list[Fraction]) -> bool:
        """Bland's rule, which cannot cycle. False if the target is unbounded."""
        while rising := [j for j in range(size + 1) if target[j + 1] > 0 and nonbasic[j] != slack]:
            j = min(rising, key=nonbasic.__getitem__)
            bounds = [(-row[0] / row[j + 1], basic[i], i) for i, row in enumerate(rows) if row[j + 1] < 0]
            if not bounds:
                return False
            exchange(min(bounds)[2], j)
        return True

    if any(row[0] < 0 for row in rows):
        exchange(min(range(len(rows)), key=lambda i: rows[i][0]), size)
        climb(excess)
        if excess[0]:
            return None
    bounded = climb(goal)
    values = {variable: row[0] for variable, row in zip(basic, rows, strict=True)}
    return Optimum(goal[0] if bounded else None, [values.get(k, Fraction(0)) for k in range(size)])

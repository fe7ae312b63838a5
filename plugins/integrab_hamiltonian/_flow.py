"""The equation as a vector field u_t = F, and linear algebra over its constants."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias, TypeVar

from integrab_core import Case
from integrab_core.algebra import Element, Polynomial, Variety
from integrab_core.calculus import (
    Combination,
    DifferentialField,
    Expression,
    Linearised,
    Operator,
    Problem,
)

K = TypeVar("K")
Vector: TypeAlias = Sequence[Expression]
Solution: TypeAlias = dict[int, Element]


class CaseFlow(Linearised):
    """An equation at a generic point of a variety of its parameters.

    `special` gathers the smaller varieties on which a system that was solved here has more solutions.
    """

    def __init__(self, problem: Problem, space: Variety) -> None:
        super().__init__(problem.first_order, space)
        self.space, self._declarations, self.special = space, problem.stated.declarations, list[Variety]()

    def solve(self, ansatz: Combination, residuals: Vector, leading: int | None = None) -> list[Solution]:
        cases = ansatz.solve(residuals, leading)
        self.special += (case.variety for case in cases if not case.variety.contains(self.space))
        return next((case.basis for case in cases if case.variety.contains(self.space)), [])

    def relations(self, vectors: Sequence[Vector], leading: int | None = None) -> list[Solution]:
        """The constants c with Σ c[k]·vectors[k] = 0, less those whose `leading` first entries vanish."""
        ansatz = Combination(self.field)
        return self.solve(ansatz, ansatz.of_vectors(vectors), leading)

    def avoiding(self, varieties: Iterable[Variety]) -> list[Polynomial]:
        """For each smaller variety, a polynomial that vanishes on it, but not here."""
        space = self.space
        return [
            factor
            for variety in varieties
            for relation in [next(r for r in variety.relations if not space.vanishes(r.polynomial))]
            for factor in space.critical_factors(relation.polynomial)
        ]

    def case(self, assumes: Iterable[Polynomial] = ()) -> Case:
        return self.space.case(self._declarations, assumes)


def aligned(field: DifferentialField, tables: Sequence[dict[K, Expression]]) -> list[list[Expression]]:
    """Sparse vectors, written out over all their keys."""
    keys = list(dict.fromkeys(key for table in tables for key in table))
    return [[table.get(key, field.zero) for key in keys] for table in tables]


def coordinates(operators: Sequence[Operator]) -> list[list[Expression]]:
    """Vectors that have the same linear relations as some operators. m tails show within m powers."""
    lowest = min([0, *(steps[0] for operator in operators for _, _, steps in operator.terms)])
    floor = lowest - sum(len(operator.tails) for operator in operators)
    return aligned(operators[0].field, [operator.series(floor).terms for operator in operators])

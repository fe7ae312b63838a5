"""Linear combinations of functions with undetermined constant coefficients."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping, Sequence

from integrab_core.algebra import Element, KernelCase, Monomial, echelon_form
from integrab_core.algebra.tagged import FIRST, solve_tagged

from .differential import DifferentialField
from .expression import Expression


class Combination:
    """The coefficient c[k] is a power of the ring's tag, so one expression holds a whole ansatz.

    Whatever is linear applies to it. Every term of a residual must hold a coefficient.
    """

    def __init__(self, field: DifferentialField) -> None:
        self.field, self.size = field, 0
        self.terms = 0  # in the equations that were last solved, with their denominators multiplied out

    def of(self, functions: Sequence[Expression]) -> Expression:
        """Σ c[k]·functions[k], with coefficients that are numbered on from the last."""
        ring, first = self.field.generators.ring, self.size + FIRST
        self.size += len(functions)
        tag = ring.generators[-1]
        return Expression(self.field, ring.sum(f.polynomial * tag**k for k, f in enumerate(functions, first)))

    def solve(
        self,
        residuals: Sequence[Expression],
        leading: int | None = None,
        wanted: int | None = None,
        generic: bool = False,
    ) -> list[KernelCase]:
        """The coefficients for which every residual vanishes, as `kernel_by_cases` gives them.

        With `generic`, only the case of a generic point of the field's space.
        """
        generators, space = self.field.generators, self.field.space

        def split(monomial: Monomial) -> tuple[Monomial, Monomial]:
            cut = bisect_left(monomial, len(space.ring.atoms))
            return monomial[cut:], monomial[:cut]

        normal = [generators.normal(residual.polynomial) for residual in residuals]
        self.terms = sum(map(generators.ring.native.size, normal))
        return solve_tagged(generators.ring, normal, self.size, space, split, leading, wanted, generic)

    def value(
        self, functions: Sequence[Expression], solution: Mapping[int, Element], first: int = 0
    ) -> Expression:
        """The combination of some functions, whose coefficients are numbered from `first`."""
        own = (
            (functions[k - first], c) for k, c in sorted(solution.items()) if 0 <= k - first < len(functions)
        )
        return self.field.sum(f * self.field(c.formula()) for f, c in own).simplified()


def independent(field: DifferentialField, vectors: Sequence[Sequence[Expression]]) -> list[int]:
    """The positions of the vectors that are no constant combination of earlier ones, at a generic point."""
    ansatz = Combination(field)
    weights = [ansatz.of([field.one]) for _ in vectors][::-1]
    cases = ansatz.solve([field.dot(weights, column) for column in zip(*vectors, strict=True)], generic=True)
    relations = echelon_form(relation for case in cases for relation in case.basis)
    return sorted(set(range(len(vectors))) - {len(vectors) - 1 - min(relation) for relation in relations})

"""Symmetries of any equations Δ = 0: the G with Δ'[G] = 0 on solutions."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from integrab_core.algebra import Polynomial, Variety
from integrab_core.calculus import (
    Condition,
    DifferentialField,
    Expression,
    Hierarchy,
    Operator,
    SolvedSystem,
)
from integrab_core.plugin import Formula

from ._result import Symmetry
from ._search import SymmetrySearch


def _free(solved: SolvedSystem) -> list[str]:
    """The unknowns that no equation just gives."""
    given = {leader.name for leader in solved.rules if not leader.order}
    return [name for name in solved.system.unknowns if name not in given]


def _completed(
    solved: SolvedSystem, field: DifferentialField, vector: Sequence[Expression]
) -> list[Expression]:
    """With a component for every unknown."""
    unknowns, known = solved.system.unknowns, dict(zip(_free(solved), vector, strict=True))
    partial = [known.get(name, field.zero) for name in unknowns]
    values = [field(field.jet(name)) for name in unknowns]
    return Operator.linearisation(field, values)(partial) if len(known) < len(unknowns) else partial


def _residuals(
    solved: SolvedSystem, field: DifferentialField, vector: Sequence[Expression]
) -> list[Expression]:
    equations = [Formula.of(leader) - value for leader, value in field.rules.items() if leader.order]
    return Operator.linearisation(field, equations)(_completed(solved, field, vector))


def _weights(solved: SolvedSystem, weights: Mapping[str, Fraction]) -> list[Fraction]:
    return [weights[name] for name in _free(solved)]


class Symmetries(Hierarchy[Symmetry]):
    condition = Condition(
        SolvedSystem.field, _residuals, _weights, lambda back, g: back.backward([*map(back, g)])
    )
    by_rank = SymmetrySearch

    def item(
        self, solved: SolvedSystem, vector: Sequence[Formula], variety: Variety
    ) -> tuple[Symmetry, list[Polynomial]]:
        field = solved.field(variety)
        components = _completed(solved, field, [field.read(f) for f in vector])
        return Symmetry(tuple(g.cancelled().formula() for g in components), solved.system.declarations), []

    def vector(self, solved: SolvedSystem, item: Symmetry) -> tuple[Formula, ...]:
        return tuple(item.formulas[solved.system.unknowns.index(name)] for name in _free(solved))

    def rank(self, weights: Sequence[Fraction], component: int) -> Fraction:
        return weights[0] - weights[component]

"""Every claim of a result, checked afresh from its formulas."""

from collections.abc import Sequence

from integrab_core import Case, System
from integrab_core.algebra import Algebra
from integrab_core.calculus import Problem

from ._certificate import Poisson, are_compatible, is_structure, judge
from ._flow import CaseFlow
from ._structure import CompatiblePair, HamiltonianStructure


def verify(
    system: System,
    structures: Sequence[HamiltonianStructure],
    certificates: Sequence[CompatiblePair],
    discounted: Sequence[CompatiblePair],
    backend: str | None,
) -> bool:
    algebra = Algebra(backend)

    def flows(case: Case) -> list[CaseFlow]:
        if not (parts := problem.components(case)):
            raise ValueError("the case is empty")
        return [CaseFlow(problem, part) for part in parts]

    def holds(pair: CompatiblePair, flow: CaseFlow, certifies: bool) -> bool:
        first, second = (Poisson.of(structures[k], flow) for k in pair.positions)
        if not all(flow.space.satisfies(structures[k].case) for k in pair.positions):
            return False
        if not are_compatible(flow, first, second):
            return False
        outcome = judge(flow, first, second) if certifies else None
        return not isinstance(outcome, str) and (
            outcome is None or outcome == [*map(flow.field, pair.symmetry)]
        )

    problem = Problem(system, algebra)
    return all(
        is_structure(flow, Poisson.of(structure, flow), structure.needs_constants)
        for structure in structures
        for flow in flows(structure.case)
    ) and all(
        holds(pair, flow, certifies)
        for pairs, certifies in ((certificates, True), (discounted, False))
        for pair in pairs
        for flow in flows(pair.case)
    )

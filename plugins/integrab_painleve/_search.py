"""The outcome at every value of the parameters and coefficient functions, as cases."""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import Any

from integrab_core.plugin import Case, Formula, Progress

from ._analysis import Analysis
from ._branch import Outcome
from ._locus import Locus
from ._options import Settings
from ._problem import Problem


class Search:
    """Follows the leads of each analysis down to smaller loci, and tests each of those in full."""

    def __init__(self, problem: Problem, generic: Analysis, settings: Settings) -> None:
        self._problem, self._generic, self._settings = problem, generic, settings
        self._tested: dict[Any, tuple[Locus, Outcome]] = {}
        self.cut = False

    def run(self) -> Iterator[Progress]:
        analysis, queue = self._generic, list[tuple[Any, Locus]]()
        seen = {analysis.locus.key}
        declarations = self._problem.chart.declarations
        while True:
            self._tested[analysis.locus.key] = (analysis.locus, analysis.outcome)
            for part in _followed(analysis) if declarations.parameters or declarations.functions else ():
                if part.key not in seen:
                    seen.add(part.key)
                    heappush(queue, (part.key, part))
            self.cut |= analysis.cut
            if not queue:
                return
            _, locus = heappop(queue)
            yield Progress("the case " + ", ".join(f"{equation} = 0" for equation in locus.basis.values()))
            analysis = Analysis(self._problem, locus, self._settings)
            analysis.decide()

    def cases(self, outcome: Outcome) -> tuple[Case, ...]:
        """Cases that cover the points with an outcome, and no others."""
        others = [locus for locus, found in self._tested.values() if found != outcome]
        queue = _largest_first([locus for locus, found in self._tested.values() if found == outcome])
        seen, cases = set(self._tested), list[Case]()
        for locus in queue:
            exceptions = _largest_first([other for other in others if locus.contains(other)])
            case = next(filter(locus.satisfies, cases), None)
            if case is None:
                cases.append(case := _excluding(locus, exceptions))
            # What the inequations of that case leave out of the locus needs cases of its own.
            for part in (part for f in case.inequations for part in locus.where([f])):
                if part.key not in seen and not any(other.contains(part) for other in exceptions):
                    seen.add(part.key)
                    queue.append(part)
        return tuple(cases)


def _followed(analysis: Analysis) -> Iterator[Locus]:
    for equations in dict.fromkeys(map(tuple, analysis.leads())):
        if equations and not any(equation.is_rational for equation in equations):
            yield from analysis.locus.where(equations)


def _largest_first(loci: list[Locus]) -> list[Locus]:
    def hosts(locus: Locus) -> int:
        return sum(other.contains(locus) for other in loci if other is not locus)

    return sorted(loci, key=lambda locus: (hosts(locus), locus.key))


def _excluding(locus: Locus, exceptions: list[Locus]) -> Case:
    assumed: list[Formula] = []
    for exception in exceptions:
        if not any(map(exception.vanishes, assumed)):
            separating = [f for f in exception.case.equations if not locus.vanishes(f)]
            assumed += sorted(separating, key=len)[:1]
    case = locus.case
    return Case(case.equations, tuple(dict.fromkeys([*case.inequations, *assumed])), case.declarations)

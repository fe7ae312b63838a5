"""The outcome at every value of the parameters and coefficient functions, as cases."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from heapq import heappop, heappush
from typing import Any

from integrab_core.plugin import Case, Formula, Progress

from ._analysis import Analysis
from ._branch import Outcome
from ._locus import Locus
from ._options import Settings
from ._problem import Problem

# A bounded search multiplies with each parameter. Unless the user sets the bound, it is the first of these
# that leads to no more than so many loci.
_BOUNDS = (20, 10, 6, 4, 2)
_MOST_LOCI = 200


class Search:
    """Follows the leads of each analysis down to smaller loci, and tests each of those in full."""

    def __init__(self, problem: Problem, generic: Analysis, settings: Settings) -> None:
        self._problem, self._generic, self._settings = problem, generic, settings
        self._analyses = {generic.locus.key: generic}
        self._tested: dict[Any, Analysis] = {}
        self.bound: int | None = None  # where the search for whole numbers was stopped, if it was

    def run(self) -> Iterator[Progress]:
        *hopeful, last = (self._settings.bound,) if self._settings.bound else _BOUNDS
        for bound in hopeful:
            if (yield from self._explore(bound, _MOST_LOCI)):
                return
        yield from self._explore(last, None)

    def _explore(self, bound: int, most: int | None) -> Generator[Progress, None, bool]:
        """Whether it came to an end without meeting too many loci."""
        start = self._generic.locus
        queue, seen = [(start.key, start)], {start.key}
        self._tested, self.bound = {}, None
        while queue:
            key, locus = heappop(queue)
            if key not in self._analyses:
                yield Progress("the case " + ", ".join(f"{f} = 0" for f in locus.basis.values()))
                self._analyses[key] = Analysis(self._problem, locus, self._settings)
                self._analyses[key].decide()
            analysis = self._tested[key] = self._analyses[key]
            leads, cut = analysis.leads(bound) if locus.has_freedom else ([], False)
            for part in (part for equations in leads for part in locus.where(equations)):
                if part.key not in seen:
                    seen.add(part.key)
                    heappush(queue, (part.key, part))
            self.bound = bound if cut else self.bound
            if self.bound and most and len(seen) > most:
                return False
        return True

    def cases(self, outcome: Outcome) -> tuple[Case, ...]:
        """Cases that cover the points with an outcome, and no others."""
        others = [analysis.locus for analysis in self._tested.values() if analysis.outcome != outcome]
        pending = [analysis.locus for analysis in self._tested.values() if analysis.outcome == outcome]
        excepted = {locus.key: list(filter(locus.contains, others)) for locus in pending}
        seen, cases = set(self._tested), list[Case]()
        while pending:
            locus = _pop_largest(pending)
            exceptions = excepted[locus.key]
            case = next(filter(locus.satisfies, cases), None)
            if case is None:
                cases.append(case := _excluding(locus, list(exceptions)))
            # What the inequations of that case leave out of the locus needs cases of its own.
            for part in (part for f in case.inequations for part in locus.where([f])):
                if part.key not in seen and not any(other.contains(part) for other in exceptions):
                    seen.add(part.key)
                    pending.append(part)
                    excepted[part.key] = [piece for other in exceptions for piece in part.meet(other)]
        return tuple(cases)


def _pop_largest(loci: list[Locus]) -> Locus:
    """With differential equations, the number of equations does not tell which locus is the larger."""
    loci.sort(key=lambda locus: locus.key)
    largest = loci[0]
    for other in loci[1:]:
        if other.chart.declarations.functions and other.contains(largest):
            largest = other
    loci.remove(largest)
    return largest


def _excluding(locus: Locus, exceptions: list[Locus]) -> Case:
    assumed: list[Formula] = []
    while exceptions:
        exception = _pop_largest(exceptions)
        if not any(map(exception.vanishes, assumed)):
            separating = [f for f in exception.case.equations if not locus.vanishes(f)]
            assumed += sorted(separating, key=len)[:1]
    case = locus.case
    needed = (f for f in case.inequations if not any(part.is_rational for part in locus.chart.demands(f)))
    return Case(case.equations, tuple(dict.fromkeys([*needed, *assumed])), case.declarations)

"""The outcome at every value of the parameters and coefficient functions, as cases."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from math import inf
from typing import Any, NamedTuple, TypeAlias

from integrab_core.algebra import ALLOWANCES, Budget, Descent, Exhausted
from integrab_core.plugin import Case, Formula, Progress
from integrab_painleve._result.branch import Outcome
from integrab_painleve._result.options import WEAK_BOUND, Settings
from integrab_painleve._setting.locus import ChartLocus
from integrab_painleve._setting.problem import ChartedSystem

from .analysis import Analysis, UntestedLocus
from .patterns import Reach

# A bounded search multiplies with each parameter. Unless the user sets the bound, it rises through these
# while that leads to few enough loci.
_BOUNDS = (2, 4, 6, 10, 20)

# Weak cases are looked for with one denominator after another, while each takes at most so many patterns.
_DENOMINATORS = (2, 3, 4)
_MOST_PATTERNS = 120

_WEAK_SHARE = 400  # the work that they get, however much was spent before


_Key: TypeAlias = tuple[Any, ...]


class _Found(NamedTuple):
    tested: dict[_Key, Analysis]
    is_cut: bool  # whether the bound was reached
    pending: list[ChartLocus]  # what was left when the work ran out


class LocusSearch:
    """Follows the leads of each analysis down to smaller loci, and tests each of those in full."""

    def __init__(self, problem: ChartedSystem, generic: Analysis, settings: Settings) -> None:
        self._problem, self._generic, self._settings = problem, generic, settings
        self._analyses = {generic.locus.key: generic}
        self._tested: dict[_Key, Analysis] = {}
        self._work = Budget()  # a unit is one system of equations solved, or two coefficients of a series
        self._most = {name: amount * settings.effort for name, amount in ALLOWANCES.items()}
        self._points: dict[tuple[_Key, tuple[Formula, ...]], list[ChartLocus]] = {}
        self._all_leads: dict[tuple[_Key, int], list[tuple[Formula, ...]]] = {}  # those that no bound cut
        self.bound: int | None = None  # where the search for whole numbers was stopped, if it was
        self.denominator = 1  # the greatest with which the search for weak cases came to an end
        self.stopped = False  # whether the work ran out, so that some loci are undecided

    @property
    def awaits_derivative(self) -> bool:
        return any(a.awaits_derivative and a.outcome == "inconclusive" for a in self._tested.values())

    def run(self) -> Iterator[Progress]:
        yield from self._whole_cases()
        if not self.stopped and any(t.varies for analysis in self._tested.values() for t in analysis.trials):
            yield from self._weak_cases()

    def _whole_cases(self) -> Iterator[Progress]:
        least, *larger = (self._settings.bound,) if self._settings.bound else _BOUNDS
        size = max(self._generic.order, 1) * len(self._problem.chart.variables)
        self._work.limit = (
            inf
            if self._settings.bound
            else min(self._most["balances"], self._most["weighed balances"] / size)
        )
        found = yield from self._explore(Reach(self._work, least))
        self._tested = found.tested | {locus.key: UntestedLocus(locus) for locus in found.pending}
        self.bound, self.stopped = least if found.is_cut else None, bool(found.pending)
        self._work.limit = min(self._work.limit, self._most["balances to rise"])
        for bound in larger:
            if self.stopped or not self.bound:
                return
            found = yield from self._explore(Reach(self._work, bound), self._most["cases of resonances"])
            if found.pending:
                return
            self._tested, self.bound = found.tested, bound if found.is_cut else None

    def _weak_cases(self) -> Iterator[Progress]:
        self._work.limit = max(self._most["weak balances"], self._work.spent + _WEAK_SHARE)
        for denominator in _DENOMINATORS:
            found = yield from self._explore(Reach(self._work, WEAK_BOUND, denominator, _MOST_PATTERNS))
            if found.pending:
                return
            self._tested, self.denominator = self._tested | found.tested, denominator

    def _explore(self, reach: Reach, most: float = inf) -> Generator[Progress, None, _Found]:
        """Loci that are known come first, so that a search that grows too large ends before it tests more."""
        descent = Descent([self._generic.locus], is_late=lambda locus: locus.key not in self._analyses)
        tested, is_cut = dict[_Key, Analysis](), False
        for locus in descent:
            try:
                if is_cut and len(descent.seen | self._tested.keys()) > most:
                    raise Exhausted
                if locus.key not in self._analyses:
                    self._work.spend(0)
                    yield Progress("the case " + ", ".join(f"{f} = 0" for f in locus.basis.values()))
                    self._analyses[locus.key] = self._generic.at(locus)
                    self._work.spent += self._analyses[locus.key].work
                parts, cut = self._below(locus, reach)
            except Exhausted:
                return _Found(tested, is_cut, [locus, *descent.pending])
            tested[locus.key], is_cut = self._analyses[locus.key], is_cut or cut
            descent.add(parts)
        return _Found(tested, is_cut, [])

    def _below(self, locus: ChartLocus, reach: Reach) -> tuple[list[ChartLocus], bool]:
        """The loci to which an analysis leads, and whether the bound was reached."""
        key, leads, cut = locus.key, self._all_leads.get((locus.key, reach.denominator)), False
        if leads is None:
            leads, cut = self._analyses[key].leads(reach) if locus.has_freedom else ([], False)
        if not cut:
            self._all_leads[key, reach.denominator] = leads
        for equations in leads:
            if (key, equations) not in self._points:
                self._points[key, equations] = locus.real_points(equations)
        return [part for equations in leads for part in self._points[key, equations]], cut

    def cases(self, outcome: Outcome) -> tuple[Case, ...]:
        """Cases that cover the points with an outcome, and no others."""
        others = [analysis.locus for analysis in self._tested.values() if analysis.outcome != outcome]
        chosen = [analysis.locus for analysis in self._tested.values() if analysis.outcome == outcome]
        return ChartLocus.cover(chosen, others)

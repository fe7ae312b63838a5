"""The test at a generic point of one locus, and where in that locus the outcome may be better."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from integrab_core.plugin import Formula

from ._balances import Balances
from ._branch import Outcome
from ._locus import Locus
from ._options import Settings
from ._patterns import Patterns
from ._problem import Problem
from ._result import Untested
from ._trial import Trial


class Analysis:
    def __init__(self, problem: Problem, locus: Locus, settings: Settings) -> None:
        self.locus = locus
        self._balances = balances = Balances(problem.on(locus), locus)
        self.order, self.untested = balances.order, list(balances.untested)
        self.trials: list[Trial] = []
        for balance in balances.found:
            if settings.admits(problem.chart.unknowns, balance.rational):
                self.trials.append(Trial(balance, balances.order))
            else:
                exponents = tuple(balance.variety.element(e).formula() for e in balance.exponents)
                self.untested.append(
                    Untested(exponents, "the option `exponents` leaves it out", serious=True)
                )

    def decide(self) -> None:
        """Expand just enough series for the outcome, the shortest first."""
        for trial in sorted(self.trials, key=lambda trial: trial.depth):
            if any(other.outcome == "fail" and not other.varies for other in self.trials):
                break
            if trial.is_rational:
                trial.complete()

    @property
    def outcome(self) -> Outcome:
        outcomes = {trial.outcome for trial in self.trials}
        if "fail" in outcomes:
            return "fail"
        if "inconclusive" in outcomes or any(item.serious for item in self.untested):
            return "inconclusive"
        if "weak" in outcomes:
            return "weak"
        return "pass" if any(trial.principal for trial in self.trials) else "inconclusive"

    def leads(self, bound: int) -> tuple[list[tuple[Formula, ...]], bool]:
        """Systems of equations in the parameters, and whether the bound may have kept some from the list.

        Where none of them holds, the test is not passed, or has the same outcome as here.
        """
        broken = [trial for trial in self.trials if trial.outcome == "fail" and not trial.varies]
        varying = [trial for trial in self.trials if trial.varies]
        searches: list[Patterns] = []
        if broken:
            systems = self._remedies(broken)
        elif not all(trial.is_whole for trial in self.trials):
            systems = self._changes()
        elif varying and any(trial.principal for trial in self.trials):
            trial = min(varying, key=lambda trial: (not trial.balance.certain, len(trial.irrational)))
            searches = [Patterns(trial, bound, principal=False)]
            systems = trial.degenerations(hopeful=True)
        else:
            searches = [Patterns(trial, bound, principal=True) for trial in varying]
            systems = self._changes()
        found = dict.fromkeys(
            map(tuple, chain(self._balances.sporadic, systems, *(search.solutions() for search in searches)))
        )
        possible = [system for system in found if system and not any(f.is_rational for f in system)]
        return possible, any(search.cut for search in searches)

    def _remedies(self, broken: list[Trial]) -> Iterator[list[Formula]]:
        """Each broken branch must be mended, or must degenerate."""
        hopeless = [t for t in broken if t.remedy is None or any(part.is_rational for part in t.remedy)]
        if hopeless:
            broken = hopeless[:1]
        else:
            yield [part for trial in broken for part in trial.remedy or ()]
        for trial in broken:
            yield from trial.degenerations(hopeful=True)

    def _changes(self) -> Iterator[list[Formula]]:
        yield from self._balances.structure_changes()
        for trial in self.trials:
            yield from trial.degenerations(hopeful=self.outcome == "fail")

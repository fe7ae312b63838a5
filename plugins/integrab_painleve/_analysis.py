"""The test at a generic point of one locus, and where in that locus the outcome may be better."""

from __future__ import annotations

from collections.abc import Iterator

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
        self.locus, self._settings = locus, settings
        self._balances = balances = Balances(problem, locus)
        self.order, self.untested = balances.order, list(balances.untested)
        self.trials: list[Trial] = []
        self.cut = False  # whether a search for whole numbers stopped at its bound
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
        for outcome in ("fail", "inconclusive", "weak"):
            if outcome in outcomes:
                return outcome  # type: ignore[return-value]
        doubted = any(item.serious for item in self.untested)
        return "pass" if any(trial.principal for trial in self.trials) and not doubted else "inconclusive"

    def leads(self) -> Iterator[list[Formula]]:
        """Systems of equations in the parameters. Where none holds, the outcome is no better than here.

        Unless this is a fail, it is also no worse.
        """
        broken = [trial for trial in self.trials if trial.outcome == "fail" and not trial.varies]
        varying = [trial for trial in self.trials if trial.varies]
        if broken:
            yield from self._remedies(broken)
        elif varying and not all(trial.is_whole for trial in self.trials if trial.is_rational):
            yield from self._degenerations(self.trials)
        elif varying and any(trial.principal for trial in self.trials):
            trial = min(
                varying, key=lambda trial: (not trial.balance.certain, len(trial.balance.determinant))
            )
            yield from self._patterns(trial, principal=False)
            yield from trial.degenerations()
        else:
            for trial in varying:
                yield from self._patterns(trial, principal=True)
            yield from self._degenerations(self.trials)

    def _remedies(self, broken: list[Trial]) -> Iterator[list[Formula]]:
        """Each broken branch must be mended, or must degenerate."""
        hopeless = [t for t in broken if t.remedy is None or any(part.is_rational for part in t.remedy)]
        if hopeless:
            broken = hopeless[:1]
        else:
            yield [part for trial in broken for part in trial.remedy or ()]
        for trial in broken:
            yield from trial.degenerations()
        if any(trial.broken_at == 0 or trial.broken_at is None for trial in broken):
            yield from self._balances.sporadic  # it may become part of a larger family

    def _degenerations(self, trials: list[Trial]) -> Iterator[list[Formula]]:
        yield from self._balances.sporadic
        yield from self._balances.structure_changes()
        for trial in trials:
            yield from trial.degenerations()

    def _patterns(self, trial: Trial, principal: bool) -> Iterator[list[Formula]]:
        patterns = Patterns(trial, principal, self._settings.bound)
        yield from patterns.solutions()
        self.cut |= patterns.cut

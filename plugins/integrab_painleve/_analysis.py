"""The test at a generic point of one locus, and where in that locus the outcome may be better."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from integrab_core.plugin import Formula, Symbol

from ._balances import MULTIPLE, Balance, Balances
from ._branch import Outcome
from ._locus import Locus
from ._options import Settings
from ._patterns import Patterns
from ._problem import Problem
from ._result import Untested
from ._substitution import Substitution, decoupling, rewritten
from ._subsystems import subsystems
from ._trial import Trial

_MOST_CHANGES = 3  # of the unknowns, one after another


class Analysis:
    def __init__(self, problem: Problem, locus: Locus, settings: Settings) -> None:
        self.locus, self._problem, self._settings = locus, problem.on(locus), settings
        self._balances = balances = Balances(self._problem, locus)
        self._others: list[Analysis] = []
        self.order, self.untested = balances.order, list(balances.untested)
        self.trials: list[Trial] = []
        for balance in balances.found:
            if settings.admits(problem.chart.unknowns, balance.rational):
                self.trials.append(Trial(balance, balances.order))
            else:
                self.untested.append(
                    Untested(_exponents(balance), "the option `exponents` leaves it out", serious=True)
                )

    def decide(self) -> None:
        self._expand()
        self.review_untested()

    def review_untested(self) -> None:
        """Learn what the balances cannot tell from other equations that the same solutions obey."""
        self._excuse_multiple_roots()
        self._look_behind_degenerate_balances()
        self._look_at_subsystems()

    def _look_at_subsystems(self) -> None:
        if self._problem.size == 1 or self.outcome not in ("pass", "weak"):
            return
        for names, problem in subsystems(self._problem):
            self._others.append(other := self._related(problem))
            if trial := self._worse(other):
                reason = f"the equations for {', '.join(names)} alone have a branch that {_fault(trial)}"
                self.untested.append(Untested(_exponents(trial.balance), reason, serious=True))
                return

    def _worse(self, other: Analysis) -> Trial | None:
        """A branch of related equations that rules out the outcome here."""
        bad = ("fail", "weak") if self.outcome == "pass" else ("fail",)
        return next((trial for trial in other.trials if trial.outcome in bad), None)

    def _excuse_multiple_roots(self) -> None:
        """An equation that is not linear in its highest derivative has a derivative that is."""
        serious = [item for item in self.untested if item.serious]
        if {item.reason for item in serious} != {MULTIPLE} or any(t.outcome != "pass" for t in self.trials):
            return
        for factor in self._problem.differentiated():
            other = self._related(factor)
            self._others.append(other)
            if any(t.outcome != "pass" for t in other.trials) or any(item.serious for item in other.untested):
                return
        reason = f"{MULTIPLE}; it hides no fault, as every branch of the equation's derivative passes"
        self.untested = [Untested(u.exponents, reason, False) if u.serious else u for u in self.untested]

    def _related(self, problem: Problem) -> Analysis:
        other = Analysis(problem, self.locus, self._settings)
        other._expand()
        return other

    def _look_behind_degenerate_balances(self) -> None:
        """Test the system again in unknowns that their leading terms suggest: it must do no worse there."""
        if self.outcome not in ("pass", "weak"):
            return
        for balance, changes, other in self._in_other_unknowns(_MOST_CHANGES):
            self._others.append(other)
            if trial := self._worse(other):
                item = _hidden(balance, changes, trial)
                self.untested = [*(old for old in self.untested if old.exponents != item.exponents), item]
                return

    def _in_other_unknowns(self, most: int) -> Iterator[tuple[Balance, list[Substitution], Analysis]]:
        """A change removes one leading term. Where the exponents are fixed, the next may cancel too."""
        tried: list[Substitution] = [{}]
        for balance in self._balances.degenerate:
            fixed = None not in balance.rational
            if (fixed or most == _MOST_CHANGES) and (change := decoupling(balance)) not in tried:
                tried.append(change)
                other = self._related(rewritten(self._problem, self.locus, change))
                yield balance, [change], other
                for _, later, last in other._in_other_unknowns(most - 1) if fixed and most > 1 else ():
                    yield balance, [change, *later], last

    def _expand(self) -> None:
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
        cut = any(search.cut for search in searches)
        for more, also_cut in (other.leads(bound) for other in self._others):
            possible, cut = [*possible, *more], cut or also_cut
        return possible, cut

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


def _hidden(balance: Balance, changes: list[Substitution], trial: Trial) -> Untested:
    """A degenerate balance, with the branch that spoils the test in other unknowns."""
    steps = ", and then ".join(
        " and ".join(f"{Formula.of(Symbol(name)) - shift} in place of {name}" for name, shift in c.items())
        for c in changes
    )
    reason = f"it is degenerate in these unknowns, and with {steps} a branch {_fault(trial)}"
    return Untested(_exponents(balance), reason, serious=True)


def _fault(trial: Trial) -> str:
    return f"fails: {trial.reason}" if trial.outcome == "fail" else "has fractional powers"


def _exponents(balance: Balance) -> tuple[Formula, ...]:
    return tuple(balance.variety.element(e).formula() for e in balance.exponents)

"""The test at a generic point of one locus, and where in that locus the outcome may be better."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from integrab_core.plugin import Formula, Symbol
from integrab_painleve._balances.fuchs import branch_points, highest_derivatives, unchecked_orders
from integrab_painleve._balances.search import COSTLY, DEGENERATE, MULTIPLE, POTENTIAL, Balances
from integrab_painleve._result.branch import Outcome
from integrab_painleve._result.findings import Untested
from integrab_painleve._result.options import Settings
from integrab_painleve._series.trial import Trial
from integrab_painleve._setting.coincidences import Dependent, coincidences, common_bases, specialised
from integrab_painleve._setting.locus import ChartLocus
from integrab_painleve._setting.problem import ChartedSystem
from integrab_painleve._setting.reduction import separated, with_values
from integrab_painleve._setting.subsystems import subsystems

from .patterns import Patterns, Reach

_UNCHECKED = "the PDE is not linear in its highest derivatives, which may branch where the solution is finite"
_BRANCHED = "the highest derivative has a movable branch point where two of its values meet"

_MOST_WORK = 600  # systems of leading equations


class Analysis:
    """Unless it is `thorough`, no more is expanded than the outcome needs."""

    def __init__(
        self, problem: ChartedSystem, locus: ChartLocus, settings: Settings, thorough: bool = False
    ) -> None:
        self.locus, self._whole = locus, problem
        problem, self._locus = specialised(problem, locus)
        self._problem, self._settings = problem.on(self._locus), settings
        self._thorough, self._balances = thorough, Balances(self._problem, self._locus)
        self.order, self.untested = self._balances.order, self._balances.untested
        self.trials: list[Trial] = []
        self._others: list[Analysis] = []

    def steps(self) -> Iterator[str]:
        """Does the work, and says what comes next."""
        if not self._thorough:
            yield from self._expand()
            if self._broken:
                return  # no other balance can mend that
        balances = self._all_balances()
        yield from self._expand()
        while balances.degenerate and not self._fails:
            yield "a degenerate balance"
            balances.continue_one(hopeful=self._all_pass and not self.untested)
            yield from self._expand()
        for _, balance in balances.degenerate:
            balances.omit(balance, DEGENERATE)
        for trial in self.trials:
            if not self._fails and not trial.principal:
                yield "the perturbative test"
                trial.perturb(self._settings.perturbation)
        if not self._fails and self.order:
            self._check_fuchs_condition()
            self._excuse_multiple_roots()
            self._look_at_subsystems()

    def at(self, locus: ChartLocus) -> Analysis:
        """The test on a part of this locus."""
        try:
            special = UntestedLocus(locus) if self.is_costly else Analysis(self._whole, locus, self._settings)
        except Dependent:
            special = UntestedLocus(locus)
        for _ in special.steps():
            pass
        return special

    @property
    def work(self) -> float:
        coefficients = sum(len(row) for t in self.trials if t.series for row in t.series.coefficients)
        return self._balances.work + coefficients / 2 + sum(other.work for other in self._others)

    @property
    def is_costly(self) -> bool:
        """Whether the exceptions to a pass, or to a search that was cut, are too dear to be tested."""
        return self._balances.work > _MOST_WORK and (self.outcome == "pass" or self._is_in_vain)

    @property
    def _is_in_vain(self) -> bool:
        return self._balances.is_cut and self.outcome == "inconclusive"

    def _all_balances(self) -> Balances:
        if (
            best := _least_degenerate(self._problem, self._locus, self._balances.finish())
        ) is not self._balances:
            self._balances, self.order, self.untested, self.trials = best, best.order, best.untested, []
        return best

    def _expand(self) -> Iterator[str]:
        """The new balances, the shortest series first."""
        new, unknowns = list[Trial](), self._problem.chart.unknowns
        while self._balances.found:
            balance = self._balances.found.pop(0)
            if self._settings.admits(unknowns, balance.rational):
                new.append(Trial(balance))
            else:
                self._balances.omit(balance, "the option `exponents` leaves it out")
        self.trials += new
        for number, trial in enumerate(sorted(new, key=lambda trial: trial.depth), 1):
            if self._thorough:
                yield f"series {number} of {len(new)}"
                trial.complete(self._settings.terms or 0, thorough=True)
            elif trial.is_rational and not self._broken:
                trial.complete()

    def _check_fuchs_condition(self) -> None:
        """A branch point at a finite value is algebraic, so it makes the outcome weak at best."""
        if remedies := list(branch_points(self._problem, self._locus)):
            orders = tuple(Formula.of(top.order) for top in highest_derivatives(self._problem))
            self.untested.insert(0, Untested(orders, _BRANCHED, True, "weak"))
            self._balances.sporadic += remedies
        if unchecked := unchecked_orders(self._problem):
            self.untested.append(Untested(tuple(map(Formula.of, unchecked)), _UNCHECKED, True))

    def _excuse_multiple_roots(self) -> None:
        """An equation that is not linear in its highest derivative has a derivative that is."""
        if {item.reason for item in self.untested} != {MULTIPLE} or not self._all_pass:
            return
        for factor in self._problem.simpler():
            other = self._related(factor)
            if not other._all_pass or other.untested:
                return
        reason = (
            f"{MULTIPLE}; it hides no fault, as every branch of the equation's derivative or factors passes"
        )
        self.untested = [item._replace(reason=reason, serious=False) for item in self.untested]

    def _look_at_subsystems(self) -> None:
        for names, problem in subsystems(self._problem) if self._problem.size > 1 else ():
            other, alone = self._related(problem), f"the equations for {', '.join(names)} alone"
            faults = [u._replace(reason=f"in {alone}, {u.reason}") for u in other.untested]
            for trial in other.trials:
                fault = f"fails: {trial.reason}" if trial.outcome == "fail" else "has fractional powers"
                reason = f"{alone} have a branch that {fault}"
                faults.append(Untested(trial.balance.exponent_formulas, reason, True, trial.outcome))
            worse = ("fail",) if self.outcome == "weak" else ("fail", "weak")
            self.untested += [item for outcome in worse for item in faults if item.verdict == outcome][:1]
            self.untested += [item for item in faults if item.reason.endswith(COSTLY)]
            if self._fails:
                return

    def _related(self, problem: ChartedSystem) -> Analysis:
        """The branches of other equations that the same solutions obey."""
        self._others.append(other := Analysis(problem, self._locus, self._settings))
        other._all_balances()
        list(other._expand())
        for _, balance in other._balances.degenerate:
            other._balances.omit(balance, DEGENERATE)
        for trial in other.trials if not other._fails else ():
            trial.perturb(self._settings.perturbation)
        return other

    @property
    def _all_pass(self) -> bool:
        return all(trial.outcome == "pass" for trial in self.trials)

    @property
    def _broken(self) -> list[Trial]:
        """The branches that fail, and not for a value that depends on the parameters."""
        return [trial for trial in self.trials if trial.outcome == "fail" and not trial.varies]

    @property
    def _fails(self) -> bool:
        return self.outcome == "fail"

    @property
    def awaits_derivative(self) -> bool:
        """Whether a logarithm may be only that of a potential."""
        return any(item.reason == POTENTIAL for item in self.untested)

    def characteristic(self) -> tuple[Formula, ...]:
        """The factors of the separant that vanish on some manifolds, which the test leaves out."""
        chart, separant = self._problem.chart, self._balances.separant
        across = Symbol(chart.manifold).differentiated(chart.variable)
        factors = self._problem.algebra.factors(separant)
        return tuple(f for f in factors if any(s.name == chart.manifold and s != across for s in f.symbols()))

    @property
    def outcome(self) -> Outcome:
        outcomes = {trial.outcome for trial in self.trials}
        outcomes |= {item.verdict for item in self.untested if item.serious}
        if "fail" in outcomes:
            return "fail"
        if self.awaits_derivative or not all(trial.is_rational for trial in self.trials):
            return "inconclusive"
        if "weak" in outcomes:
            return "weak"
        return "pass" if outcomes == {"pass"} and any(t.principal for t in self.trials) else "inconclusive"

    def leads(self, reach: Reach) -> tuple[list[tuple[Formula, ...]], bool]:
        """Systems of equations in the parameters, and whether the bound may have kept some from the list.

        Where none of them holds, the test is not passed, or has the same outcome as here.
        """
        varying = [trial for trial in self.trials if trial.varies]
        searches: list[Patterns] = []
        is_whole = all(trial.is_whole for trial in self.trials)
        may_hide_principal = self._balances.is_cut and all(item.verdict != "fail" for item in self.untested)
        # Further balances mend no fault. Nor do they improve on a search that was cut.
        sporadic = [] if self._is_in_vain else self._balances.sporadic
        if self._broken:
            systems, sporadic = _remedies(self._broken), []
        elif (self._fails and not varying) or (reach.denominator == 1 and not is_whole):
            systems = self._changes()
        elif varying and (may_hide_principal or any(trial.principal for trial in self.trials)):
            trial = min(varying, key=lambda trial: (not trial.balance.certain, len(trial.irrational)))
            searches = [Patterns(trial, reach, principal=False)]
            systems, sporadic = trial.degenerations(hopeful=True), [] if trial.balance.certain else sporadic
        else:
            if self._balances.degenerate:  # the principal branch may be behind one
                self._continue_all()
                return self.leads(reach)
            searches = [Patterns(trial, reach, principal=True) for trial in varying]
            systems = self._changes()
        direct = [*sporadic, *systems, *common_bases(self._locus)]
        special = (coincidences(self._locus, system) for system in direct)
        found = dict.fromkeys(
            map(tuple, chain(direct, *special, *(search.solutions() for search in searches)))
        )
        if self._locus is not self.locus:  # which does not know the relations of these generators
            demands = self._locus.chart.demands
            found = dict.fromkeys(tuple(part for f in system for part in demands(f)) for system in found)
        possible = [system for system in found if system and not any(f.is_rational for f in system)]
        cut = any(search.cut for search in searches)
        for more, also_cut in (other.leads(reach) for other in self._others):
            possible, cut = [*possible, *more], cut or also_cut
        return possible, cut

    def _continue_all(self) -> None:
        while self._balances.degenerate:
            self._balances.continue_one()
        list(self._expand())

    def _changes(self) -> Iterator[list[Formula]]:
        yield from self._balances.structure_changes()
        for trial in self.trials:
            yield from trial.degenerations(hopeful=self._fails)
        for balance in self._balances.passed_over:
            yield from balance.degenerations(hopeful=False)


class UntestedLocus(Analysis):
    """A locus on which the test is not run."""

    def __init__(self, locus: ChartLocus) -> None:
        self.locus, self.trials, self.untested = locus, [], []

    def steps(self) -> Iterator[str]:
        return iter(())

    @property
    def work(self) -> float:
        return 0

    @property
    def outcome(self) -> Outcome:
        return "inconclusive"

    def leads(self, reach: Reach) -> tuple[list[tuple[Formula, ...]], bool]:
        return [], False


def _least_degenerate(problem: ChartedSystem, locus: ChartLocus, balances: Balances) -> Balances:
    """Equations that share their highest derivatives can have dominant terms that are dependent."""
    if not balances.degenerate or balances.is_cut or problem.size == 1:
        return balances
    other = separated(problem, locus)
    if other is problem or other.equations == problem.equations:
        return balances
    factor = with_values(locus, other.order(locus)[1] / balances.separant, {})
    if any(map(problem.chart.is_jet, factor.atoms())):
        return balances
    return min(Balances(other, locus).finish(), balances, key=lambda found: len(found.degenerate))


def _remedies(broken: list[Trial]) -> Iterator[list[Formula]]:
    """Each broken branch must be mended, or must degenerate."""
    hopeless = [t for t in broken if t.remedy is None or any(part.is_rational for part in t.remedy)]
    if hopeless:
        broken = hopeless[:1]
    else:
        yield [part for trial in broken for part in trial.remedy or ()]
    for trial in broken:
        yield from trial.degenerations(hopeful=True)

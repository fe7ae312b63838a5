"""The three-soliton test at a generic point of one locus of the parameters."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from typing import Literal, NamedTuple

from integrab_core import InputError, System
from integrab_core.algebra import ALLOWANCES, Budget, Exhausted
from integrab_core.calculus import Circuit, Lead, Locus, Precedence, State, States, degeneracies
from integrab_core.plugin import Call, Formula

from ._collision import excess
from ._conditions import combining, existing, formula_zeros, zeros
from ._findings import Family
from ._kind import Solitons
from ._modes import Spectrum
from ._one import MOST_DEGREE, OneSoliton
from ._waves import Mode, Setting, Waves


class Outcome(NamedTuple):
    verdict: Literal["pass", "fail", "inconclusive"]
    reason: str


class Found(NamedTuple):
    """A family, whose formulas fail under the `leads`."""

    family: Family
    leads: set[Lead]


class CaseTest:
    """The `outcome` on the first state that has a soliton, and the `leads` under which it may be another."""

    def __init__(self, system: System, locus: Locus[Precedence], effort: int) -> None:
        self.system, self.locus, self._effort = system, locus, effort
        self.outcome = Outcome("inconclusive", "no uniform solution was found for a soliton to stand on")
        self.found, self.leads, self.notes = list[Found](), set[Lead](), list[str]()
        self.is_resonant = self._has_soliton = False
        self._first: dict[str, Formula] | None = None  # the first state that has waves
        self._has_parameters = locus.variety.dimension > 0

    def run(self) -> Iterator[str]:
        """It yields what it is working on."""
        try:
            circuit = Circuit(self.system, self.locus)
        except (InputError, ZeroDivisionError) as error:
            self.outcome = Outcome("inconclusive", f"the equations cannot be expanded: {error}")
            return
        if not circuit.is_uniform:
            self.outcome = Outcome("inconclusive", "the coefficients depend on the variables")
            return
        states = States(circuit)
        for state in filter(_is_plain, states.found):
            try:
                yield from self._on(circuit, state)
            except Exhausted:
                self.outcome = Outcome("inconclusive", "the formulas grew too long; --effort allows more")
            except ZeroDivisionError:
                self.outcome = Outcome(
                    "inconclusive", "the harmonics of a small wave are in resonance with it"
                )
            except ArithmeticError as error:
                self.outcome = Outcome("inconclusive", str(error))
            if self._has_soliton:
                return
        self.leads.update(map(frozenset, states.leads))

    def _on(self, circuit: Circuit, state: State) -> Iterator[str]:
        setting = Setting(circuit, state, Budget(ALLOWANCES["terms of a soliton"] * self._effort))
        if not setting.dispersion.whole.polynomial:
            self.outcome = Outcome("inconclusive", "the linearised equations do not determine small waves")
            return
        spectrum, outcomes = Spectrum(setting), list[Outcome]()
        if self._has_parameters:
            self.leads |= degeneracies(spectrum.setting.dispersion, spectrum.curved)
        for kind in spectrum.kinds:
            yield "solitons"
            is_settled = any(outcome.verdict == "fail" for outcome in outcomes)
            outcomes.append(self._of_kind(spectrum, kind, is_settled))
        if spectrum.doubt or not outcomes:
            outcomes.append(Outcome("inconclusive", spectrum.doubt or "small waves do not disperse"))
        self.outcome = min(
            outcomes, key=lambda outcome: ("fail", "inconclusive", "pass").index(outcome.verdict)
        )

    def _of_kind(self, spectrum: Spectrum, kind: Sequence[Mode], is_settled: bool) -> Outcome:
        setting = spectrum.setting
        if (one := OneSoliton.find(Waves(setting, kind))) is None:
            # Later states have more constants, and their conditions are far longer.
            if self._has_parameters and len(kind) == 1 and self._first in (None, setting.state.solution):
                self._first = setting.state.solution
                self.leads |= existing(setting, kind)
            degree = MOST_DEGREE[len(kind)]
            return Outcome(
                "inconclusive",
                f"a small wave sums to no soliton that is rational in exponentials, up to degree {degree}",
            )
        self._has_soliton = True
        if self._has_parameters:
            self.leads |= zeros(setting, (c for q in one.quotients for part in q[:2] for c in part.values()))
        solitons = Solitons.best(one)
        if solitons:
            self._add_family(solitons)
        is_whole = solitons and solitons.count == 3 and len(spectrum.kinds) == 1 and not spectrum.doubt
        if not is_whole and (failure := self._failure(one, spectrum.modes, is_settled)):
            return failure
        if not solitons or solitons.count < 3:
            return Outcome(
                "inconclusive", "a soliton exists, but no substitution was found in which three combine"
            )
        if solitons.is_resonant:
            self.is_resonant = True
            return Outcome("inconclusive", "the solitons merge, and have no phase shift to test")
        return Outcome("pass", "three solitons with free wave vectors combine into an exact solution")

    def _add_family(self, solitons: Solitons) -> None:
        setting = solitons.shape.waves.setting
        if (family := solitons.family(self._effort)) is None:
            self.notes.append(
                "Some solitons have no formula here, since their frequency is a root of high degree. "
                "They were found at random wave vectors modulo a prime."
            )
            return
        if len(family.solitons) < solitons.count:
            self.notes.append(
                f"The formula for {solitons.count} solitons is too long to give. "
                "They combine at random wave vectors modulo a prime."
            )
        leads = set[Lead]()
        if self._has_parameters:
            leads = zeros(setting, solitons.elements) | formula_zeros(setting, solitons.divisors)
            leads |= zeros(
                setting, (c for vector in solitons.shape.waves.vectors for c in vector), numerators=False
            )
        self.leads |= leads
        self.found.append(Found(family, leads))

    def _failure(self, one: OneSoliton, modes: Sequence[Mode], is_settled: bool) -> Outcome | None:
        """A failure, if one or two more waves on a soliton sum to nothing rational."""
        setting, first = one.waves.setting, one.waves.sample()
        modes = sorted(modes, key=lambda mode: mode not in one.waves.modes)
        for count in (1, 2):
            for others in combinations_with_replacement(modes, count):
                if excess(one, setting.medium, first, [Waves(setting, [mode]).sample() for mode in others]):
                    return self._failed(one, others, is_settled)
        return None

    def _failed(self, one: OneSoliton, others: Sequence[Mode], is_settled: bool) -> Outcome:
        """One failure gives all the leads, so none are sought once it `is_settled`."""
        try:
            self.leads |= combining(one, others) if self._has_parameters and not is_settled else set()
        except (Exhausted, ZeroDivisionError):
            return Outcome("inconclusive", "it fails at general values, but the special ones were not found")
        many = "two" if len(others) == 1 else "three"
        return Outcome("fail", f"a soliton exists, but {many} with free wave vectors do not combine")


def _is_plain(state: State) -> bool:
    """Whether its constants are free, so that a formula can hold them."""
    return not state.relations and not any(isinstance(state.variety.ring.atoms[k], Call) for k in state.own)

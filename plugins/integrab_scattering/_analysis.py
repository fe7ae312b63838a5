"""The outcome at a generic point of one locus, and the smaller loci on which it may differ."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations_with_replacement, islice
from random import Random
from typing import Literal, NamedTuple

from integrab_core import InputError, System, VerificationError
from integrab_core.algebra import ALLOWANCES, Budget, Exhausted
from integrab_core.calculus import (
    Circuit,
    Dispersion,
    Lead,
    Locus,
    Precedence,
    Residues,
    State,
    States,
    degeneracies,
)
from integrab_core.plugin import Atom, Formula, Symbol

from ._conditions import is_dear, leads_of
from ._emptiness import Influence, moves_straight_waves
from ._findings import Obstruction, Witness
from ._sampling import Sampler, sampled, samplers
from ._setting import Channel, Resonance
from ._trees import tree_sum

Outcome = Literal["pass", "fail", "inconclusive"]

USUAL_WAVES, MOST_WAVES = 6, 10  # the second only while some term has taken no part
# By the number of waves, with 0 for any other: the most lines on which one channel is sampled, and all are.
_LINES = {4: (6, 1000), 5: (4, 300), 6: (3, 120), 0: (2, 30)}
_ATTEMPTS = 4  # channels that scatter, for which the exact conditions are tried


class _Failure(NamedTuple):
    sampler: Sampler
    channel: Channel
    resonance: Resonance
    amplitude: int


class CaseTest:
    def __init__(self, system: System, locus: Locus[Precedence], waves: int | None, effort: int) -> None:
        self.locus, self._system, self._most, self._effort = locus, system, waves, effort
        self.outcome: Outcome = "inconclusive"
        self.doubt = ""  # why it is inconclusive, or why its pass is empty
        self.obstruction: Obstruction | None = None
        self.leads: set[Lead] = set()
        self.waves = self.points = 0  # the most that were tried, and the resonances that were met
        self._failed = 0  # channels that scatter
        self._postponed: dict[int, _Failure] = {}  # by state
        self._unfed: set[tuple[Atom, ...]] = set()  # the nonlinear terms that have taken no part yet

    @property
    def is_unsettled(self) -> bool:
        return bool(self._failed) and not self.obstruction

    def run(self) -> Iterator[int]:
        """Yields each number of waves that it begins."""
        try:
            circuit = Circuit(self._system, self.locus)
        except (InputError, ZeroDivisionError) as cause:
            self.doubt = "an equation is undefined" if isinstance(cause, ZeroDivisionError) else f"it {cause}"
            return
        if not circuit.is_uniform:
            self.doubt = (
                "the equations hold a given function" if self._system.functions else "the coefficients vary"
            )
            return
        states, dice = States(circuit), Random(0)
        pools = [samplers(Dispersion(circuit, state), dice) for state in states.found[: ALLOWANCES["states"]]]
        self._pools = [pool for pool in pools if pool and pool[0].curved]
        self._influences = [Influence(pool[0].curved) for pool in self._pools]
        self._unfed = {
            t for terms in circuit.equations for t in terms if len(t) > 1 or circuit.functions.keys() & t
        }
        for count in range(4, (self._most or MOST_WAVES) + 1) if self._pools else ():
            if count > USUAL_WAVES and (self._failed or not (self._most or count <= self._needed())):
                break
            self.waves = count
            yield count
            if any(map(self._settles, self._cheap_failures(count))):
                return
        if any(self._settles(f, repeats) for repeats in (True, False) for f in self._postponed.values()):
            return
        self.leads = set(map(frozenset, states.leads))
        if self._failed:
            self.doubt = "its waves scatter at general values, but the exceptions were too hard to find"
        elif self._pools:
            self._conclude()
        else:
            self.doubt = "no uniform state " + ("has dispersive waves" if states.found else "was found")

    def _cheap_failures(self, count: int) -> Iterator[_Failure]:
        """One resonance that scatters from each channel that has one. If it is dear, its state must wait."""
        work = [
            (k, Channel(incoming, outgoing))
            for k, (sampler, *_) in enumerate(self._pools)
            for incoming in combinations_with_replacement(sampler.curved, count - 1)
            for outgoing in sampler.curved
        ]
        each, total = _LINES.get(count, _LINES[0])
        if len(work) > (total := total * self._effort):
            work = sorted(Random(0).sample(work, total))
        for k, channel in work:
            if k in self._postponed or self._failed >= _ATTEMPTS:
                continue
            for failure in islice(self._failures(k, channel, min(each, total // len(work))), 1):
                self._failed += 1
                dispersion = failure.sampler.dispersion
                if _has_parameters(dispersion.state) and is_dear(dispersion, channel):
                    self._postponed[k] = failure
                else:
                    yield failure

    def _failures(self, state: int, channel: Channel, lines: int) -> Iterator[_Failure]:
        influence = self._influences[state]
        for sampler, waves in sampled(self._pools[state], channel, lines):
            resonance = sampler.polarised(waves, sampler.number)
            expansion = sampler.medium.expanded(waves[:-1], resonance.polarisations)
            amplitude = sampler.numbers.dot(resonance.covector, expansion.source)
            self.points, self._unfed = self.points + 1, self._unfed - expansion.fed
            if amplitude and sampler.is_regular(channel, resonance):
                yield _Failure(sampler, channel, resonance, amplitude)
            if influence.is_news(channel) and sampler.amplitude(resonance, sampler.number):
                influence.add(channel)

    def _needed(self) -> int:
        """The number of waves at which every term can take part. That exceeds its order at some state."""

        def order(term: tuple[Atom, ...], sampler: Sampler) -> int:
            is_plain = all(isinstance(atom, Symbol) for atom in term)
            return sum(not sampler.medium.values[atom] for atom in term) if is_plain else MOST_WAVES - 1

        return 1 + max((min(order(term, pool[0]) for pool in self._pools) for term in self._unfed), default=0)

    def _settles(self, failure: _Failure, repeats: bool = False) -> bool:
        """Take a resonance that scatters as the obstruction, if the exceptions to it can be found."""
        sampler, channel, resonance, amplitude = failure
        dispersion = sampler.dispersion
        state, ring = dispersion.state, dispersion.state.variety.ring
        if tree_sum(dispersion.circuit, state, Residues(sampler.point), *resonance[:3]) != amplitude:
            raise VerificationError("an amplitude did not pass its check")
        if _has_parameters(state):
            try:
                budget = Budget(ALLOWANCES["terms of an amplitude"] * self._effort)
                self.leads = leads_of(dispersion, channel, budget, repeats)
            except Exhausted:
                return False
        values = tuple(
            (str(Formula.of(atom)), sampler.point.coordinate(k)) for k, atom in enumerate(ring.atoms)
        )
        waves, polarisations = (tuple(map(tuple, own)) for own in resonance[:2])
        witness = Witness(sampler.prime, values, waves, polarisations, tuple(resonance.covector), amplitude)
        branches = tuple(dispersion.formula(dispersion.branches[k]) for k in channel.branches)
        self.outcome = "fail"
        self.obstruction = Obstruction(
            self.locus.case, (*state.solution.items(),), state.relations, branches, len(waves), witness
        )
        return True

    def _conclude(self) -> None:
        """Nothing scattered, so weigh what that is worth."""
        if self.locus.variety.dimension:
            for sampler, *_ in self._pools:
                self.leads |= degeneracies(sampler.dispersion, sampler.curved)
        if not self.points:
            self.doubt = f"it met no resonance of up to {self.waves} waves that is more than a pairing"
        elif self._needed() > self.waves:
            self.doubt = f"some nonlinear term needs more than {self.waves} waves to take part; try --waves"
        else:
            self.outcome = "pass"
            if any(map(moves_straight_waves, self._pools)):
                self.doubt = "a branch with no dispersion was left out, and is not a constant of the motion"
            elif self._unfed or not any(influence.is_mutual for influence in self._influences):
                self.doubt = "some waves do not act on the others, as in a linear or triangular system"


def _has_parameters(state: State) -> bool:
    return bool({*range(len(state.variety.ring.atoms))} - state.own - state.variety.bound)

"""The conditions at a generic point of one locus, and the smaller loci on which the outcome may differ.

The work specialises to every point at which no divisor vanishes identically. So a pass can change only
where one does, and a failure also where the functions that obstruct it do.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Literal

from integrab_core import InputError, VerificationError
from integrab_core.calculus import Locus
from integrab_core.plugin import Formula

from . import _lattice, _riccati
from ._equation import FlowFamily, MemberFlow
from ._findings import Obstruction
from ._identity import is_obstruction
from ._reach import see_every_unknown
from ._sequence import Sequence
from ._vanishing import SplittingRanking, Undecided

Outcome = Literal["pass", "fail", "inconclusive"]


class CaseTest:
    def __init__(self, family: FlowFamily, locus: Locus[SplittingRanking], depth: int) -> None:
        self.locus, self._family, self._depth = locus, family, depth
        self.outcome: Outcome = "inconclusive"
        self.doubt = ""
        self.obstructions: list[Obstruction] = []
        self.leads: list[list[Formula]] = []  # the equations of each smaller locus
        self.is_wide = False
        self.is_empty = False  # whether it passes with no condition on some part of the system

    def run(self) -> Iterator[int]:
        """Yields the index of each condition that it begins."""
        system = self._family.system
        spare = (len(system.unknowns) + 1) * (self._depth + self._family.usual_depth + 2)
        try:
            yield from self._test(MemberFlow(self._family, self.locus, spare))
        except (Undecided, InputError) as cause:
            self.outcome, self.doubt = "inconclusive", re.sub("^cannot", "it cannot", str(cause))

    def _test(self, equation: MemberFlow) -> Iterator[int]:
        on_lattice = bool(equation.field.site)
        found, self.doubt = (_lattice if on_lattice else _riccati).sequences(equation)
        self.is_wide = any(abs(s.reach) > 1 for s in found)
        # The densities of a linear equation hold no unknown, so each has a flux, in the field or not.
        is_linear = not any(c.jets() for c in equation.linearisation.terms.values())
        running: list[Sequence] = [] if is_linear else list(found)
        failures = []
        for index in range(-1, self._depth + 1):
            yield index
            for sequence in list(running):
                own = sequence.equation
                try:
                    if broken := sequence.constants.impose(sequence.condition(index)):
                        running.remove(sequence)
                        if not (lead := [f for function in broken for f in own.conditions(function)]):
                            raise Undecided(f"it cannot tell in which cases condition {index} holds")
                        self.leads.append(lead)
                        failures.append((index, sequence))
                        if not on_lattice:
                            running.clear()
                            break
                except Undecided as cause:
                    running = [other for other in running if other is not sequence]
                    self.doubt = f"at condition {index}, {cause}"
            if not running:
                break
        for own in dict.fromkeys([equation, *(sequence.equation for sequence in found)]):
            for divisor in own.divisors():
                if not (lead := own.conditions(divisor)):
                    raise Undecided(
                        f"it cannot tell in which cases {own.written(divisor.formula())} vanishes"
                    )
                self.leads.append(lead)
        self.obstructions = [self._obstruction(*failure) for failure in failures]
        if self.is_wide and failures and self._holds_site(equation):
            self.obstructions = []
            raise Undecided("the theorem for lattices beyond nearest neighbours allows no explicit site")
        if len(failures) == 1 + on_lattice:
            self.outcome, self.doubt = "fail", ""
        elif failures:
            way = "forward" if failures[0][1].reach > 0 else "backward"
            self.doubt = f"it rules out only symmetries that reach ever farther {way}"
        elif not self.doubt:
            self.outcome = "pass"
            if len(equation.rates) > 1 and not is_linear:
                series = [sequence for sequence in found if isinstance(sequence, _riccati.Riccati)]
                self.is_empty = not see_every_unknown(equation, series, self._depth)

    def _obstruction(self, index: int, sequence: Sequence) -> Obstruction:
        equation = sequence.equation
        found = Obstruction(self.locus.case, index, *sequence.evidence(), sequence.eigenvalue, sequence.reach)
        if equation.meanings:
            found = found.rewritten(lambda formula: formula.substitute(equation.meanings))
        if not is_obstruction(equation, found):
            raise VerificationError(f"condition {index} did not pass its check")
        return found.rewritten(equation.written)

    def _holds_site(self, equation: MemberFlow) -> bool:
        symbols = equation.rates[0].formula().symbols()
        return any(equation.space in (s.name, *equation.roles.arguments(s.name)) for s in symbols)

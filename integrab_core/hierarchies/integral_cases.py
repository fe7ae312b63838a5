"""The search for first integrals, taken through the cases of the parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from typing import TYPE_CHECKING, Generic, Protocol, TypeVar

from integrab_core.algebra import ALLOWANCES, Algebra, Descent, Variety
from integrab_core.calculus.systems.dynamics import Dynamics
from integrab_core.calculus.systems.locus import Locus, Precedence
from integrab_core.calculus.systems.maps import SolvedMap
from integrab_core.calculus.systems.solved import SolvedSystem, everywhere
from integrab_core.data.case import Case
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Formula
from integrab_core.reading.system import System

from .first_integrals import FirstIntegrals

if TYPE_CHECKING:
    from .maps.invariants import Invariants

_CUT = "Special values of the parameters were sought for the lighter words only; --effort goes on."


class _Search(Protocol):
    is_whole: bool

    def special_cases(self) -> Iterator[list[Formula]]: ...


S = TypeVar("S", bound=_Search)


class IntegralCases(Generic[S]):
    """Gives a search on each locus where there may be more integrals, of an ODE or of a map.

    Its user may take that search further. The loci within it come from all that was then posed.
    """

    def __init__(self, system: System, algebra: Algebra, search: Callable[[Variety], S], effort: int) -> None:
        self._start, self._effort = search, effort
        self._descent, self._settled = Descent([everywhere(system, algebra)]), list[Case]()
        self.notes: dict[str, None] = {}

    @staticmethod
    def of_ode(
        solved: SolvedSystem, algebra: Algebra, effort: int = 1, weight: int | None = None
    ) -> IntegralCases[FirstIntegrals]:
        """Each search comes with `find_steady` already done."""

        def search(variety: Variety) -> FirstIntegrals:
            if not solved.is_defined_on(variety):
                raise ZeroDivisionError("an equation is undefined")
            found = FirstIntegrals(Dynamics(solved, variety), effort, weight)
            found.find_steady()
            return found

        return IntegralCases(solved.system, algebra, search, effort)

    @staticmethod
    def of_map(solved: SolvedMap, effort: int = 1, degree: int | None = None) -> IntegralCases[Invariants]:
        from integrab_core.calculus.systems.step import Step

        from .maps.invariants import Invariants

        def search(variety: Variety) -> Invariants:
            return Invariants(
                Step(solved, variety), effort, degree, variety.dimension < len(solved.system.parameters)
            )

        return IntegralCases(solved.system, solved.algebra, search, effort)

    def __iter__(self) -> Iterator[tuple[Locus[Precedence], S]]:
        searches, most = count(1), ALLOWANCES["cases of an ODE"] * self._effort
        for locus in self._descent:
            if settled := next(filter(locus.satisfies, self._settled), None):
                self.found(locus, settled)
            elif next(searches) > most:
                self.notes[f"The search stops after {most} cases; --effort goes on."] = None
                return
            elif search := self._search(locus):
                yield locus, search
                if locus.variety.dimension and not any(map(locus.satisfies, self._settled)):
                    self._descent.add(
                        part for lead in search.special_cases() for part in locus.real_points(lead)
                    )
                    self.notes |= dict.fromkeys([_CUT] * (not search.is_whole))

    def found(self, locus: Locus[Precedence], case: Case, is_enough: bool = False) -> None:
        """Visit the points that a result leaves out. If it is enough, search no others within its case."""
        self._descent.add(part for f in case.inequations for part in locus.real_points([f]))
        self._settled += [case] * is_enough

    def _search(self, locus: Locus[Precedence]) -> S | None:
        try:
            return self._start(locus.variety)
        except (ZeroDivisionError, InputError):
            if not locus.case.equations:
                raise
            return None  # an equation is undefined there

"""The values of the parameters and coefficient functions at which every singularity is confined.

An orbit computed at a generic point of a variety is the same at each of its points where no pivot vanishes.
So the search descends from a variety to the zeros of its pivots, shortest patterns first.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from heapq import heappop, heappush
from itertools import count
from typing import Any

from integrab_core.algebra import Exhausted, Polynomial, Variety

from ._budget import OrbitBudget
from ._difference import impose
from ._family import MapFamily
from ._orbit import Locus
from ._singularities import MapMember

# The order of the search, in steps of a pattern. It decides only what is found before the budget ends.
_FIRST_DEPTH, _DEEPER = 5, 3
_DETOUR = 4  # for a condition that does not confine the singularity from which it came


@dataclass(eq=False)
class Offshoot:
    """The points of a stratum at which `conditions` vanish. Its orbit is the stratum's for `steps` steps."""

    conditions: list[Polynomial]
    steps: int
    parts: list[Stratum] | None = None  # None unless they are all examined

    def exhaustive(self, most: int) -> int:
        if self.parts is None:
            return self.steps
        return max(self.steps, min((part.exhaustive for part in self.parts), default=most))


@dataclass(eq=False)
class Stratum:
    """A variety, and the branches on which things may go otherwise. Read it only after the search."""

    member: MapMember
    detours: int
    steps: int = 0  # for which the obstacle is followed
    cleared: int = 0  # singularities before the obstacle
    passes: bool = False
    is_traced: bool = True  # whether the branches are all that there are
    branches: list[Offshoot] = field(default_factory=list)

    @cached_property
    def exhaustive(self) -> int:
        """The number of steps within which no case is missed, but for what the cases found exclude."""
        most = self.member.steps
        return most if self.passes else min([self.steps, *(b.exhaustive(most) for b in self.branches)])

    @cached_property
    def is_settled(self) -> bool:
        parts = (branch.parts for branch in self.branches)
        return (
            self.is_traced
            and self.exhaustive == self.member.steps
            and all(strata is not None and all(stratum.is_settled for stratum in strata) for strata in parts)
        )

    @cached_property
    def assumes(self) -> list[Polynomial]:
        """Where these vanish, the map is not seen to pass."""
        return [
            branch.conditions[0]
            for branch in self.branches
            if branch.parts is None or not all(part.passes and not part.assumes for part in branch.parts)
        ]


class ConditionSearch:
    def __init__(self, family: MapFamily, steps: int, budget: OrbitBudget) -> None:
        self._family, self._steps, self._budget = family, steps, budget
        self._strata: dict[tuple[Any, ...], Stratum] = {}
        self._queue: list[tuple[int, int, Callable[[], None]]] = []
        self._tickets = count()
        self.generic = self._stratum(family.space)

    def run(self) -> Iterator[int]:
        """Do every task that the budget allows. Yields how many are waiting."""
        while self._queue:
            yield len(self._queue)
            *_, task = heappop(self._queue)
            with suppress(Exhausted):
                self._budget.spend(1)
                task()

    def passing(self) -> list[Stratum]:
        """The strata that pass, less those that lie wholly in a larger one."""
        kept: list[Stratum] = []
        for key in sorted(self._strata):
            stratum = self._strata[key]
            if stratum.passes and not any(_covers(larger, stratum) for larger in kept):
                kept.append(stratum)
        return kept

    def _stratum(self, variety: Variety, parent: Stratum | None = None, since: int = 0) -> Stratum:
        if variety.key not in self._strata:
            member = MapMember(self._family, variety, self._steps, self._budget)
            stratum = self._strata[variety.key] = Stratum(member, parent.detours if parent else 0)
            depth = min(max(_FIRST_DEPTH, since + 1), self._steps)
            if member.is_degenerate:
                stratum.steps = self._steps
            else:
                stratum.detours += bool(parent and not _is_progress(parent, member, depth))
                self._examine(stratum, depth)
        return self._strata[variety.key]

    def _examine(self, stratum: Stratum, depth: int) -> None:
        member = stratum.member
        found = member.obstacle(depth)
        if found is None:
            stratum.passes = True
            stratum.is_traced = not member.is_adjustable or all(c.is_traced for c in member.courses(depth))
            stratum.branches = [branch for branch in stratum.branches if len(branch.conditions) == 1]
            loci = [member.degeneracy, *(locus for c in member.courses(depth) for _, locus in c.loci())]
            for _, conditions in _factored(member, ((0, locus) for locus in loci)):
                self._branch(stratum, conditions[:1], 0, _DETOUR)
            return
        stratum.cleared, obstacle = found
        settled = obstacle.steps
        if member.is_adjustable:
            # Only where this one orbit changes can every singularity be confined.
            for steps, conditions in _factored(member, obstacle.loci()):
                self._branch(stratum, conditions, steps, max(steps, _FIRST_DEPTH - 1) - _FIRST_DEPTH)
            settled = obstacle.orbit.computed
        stratum.steps = max(stratum.steps, settled)
        if obstacle.steps == depth < self._steps:
            deeper = min(depth + _DEEPER, self._steps)
            self._schedule(stratum, deeper - _FIRST_DEPTH, partial(self._examine, stratum, deeper))

    def _branch(self, stratum: Stratum, conditions: list[Polynomial], steps: int, delay: int) -> None:
        def descend() -> None:
            varieties = impose(self._family, stratum.member.variety, conditions, self._budget)
            branch.parts = [self._stratum(variety, stratum, steps) for variety in varieties]

        if known := next((other for other in stratum.branches if other.conditions == conditions), None):
            known.steps = min(known.steps, steps)
        else:
            stratum.branches.append(branch := Offshoot(conditions, steps))
            self._schedule(stratum, delay, descend)

    def _schedule(self, stratum: Stratum, delay: int, task: Callable[[], None]) -> None:
        heappush(self._queue, (_DETOUR * stratum.detours + delay, next(self._tickets), task))


def _is_progress(parent: Stratum, member: MapMember, depth: int) -> bool:
    """Whether the map has kept its singularities, and confines more of them."""
    if parent.passes or len(member.singularities) != len(parent.member.singularities):
        return False
    found = member.obstacle(depth)
    return found is None or found[0] > parent.cleared


def _factored(member: MapMember, loci: Iterable[tuple[int, Locus]]) -> Iterator[tuple[int, list[Polynomial]]]:
    """Each locus that may have points, as lists of conditions whose first is irreducible."""
    family, ring = member.family, member.family.ring

    def factors(polynomial: Polynomial) -> Iterator[Polynomial]:
        return filter(family.is_adjustable, member.variety.critical_factors(polynomial))

    for steps, locus in sorted(loci, key=lambda item: item[0]):
        polynomials = sorted(filter(None, locus), key=ring.sort_key)
        if all(map(family.is_adjustable, polynomials)):
            common = polynomials[0]
            for polynomial in polynomials[1:]:
                common = ring.cofactors(common, polynomial)[0]
            yield from ((steps, [factor]) for factor in factors(common))
            first, *others = (ring.primitive(ring.divide(polynomial, common)) for polynomial in polynomials)
            if all(map(family.is_adjustable, others)):
                yield from ((steps, [factor, *others]) for factor in factors(first))


def _covers(larger: Stratum, smaller: Stratum) -> bool:
    family = larger.member.family
    outer, inner = larger.member.variety, smaller.member.variety
    if not outer.contains(inner) or any(map(inner.vanishes, larger.assumes)):
        return False
    # Where an initial of the larger vanishes, only the smaller can speak for its points.
    excluded = {family.formula_from_n(polynomial) for polynomial in smaller.assumes}
    factors = (f for initial in outer.initials for f in inner.critical_factors(initial))
    return all(family.formula_from_n(f) in excluded for f in factors if family.is_adjustable(f))

"""The singularities of a birational map, and what becomes of each.

The map (x(n - 1), x(n)) → (x(n), x(n + 1)) can contract only a line x(n) = constant, and does so where its
determinant vanishes. So the roots of the determinant, infinity included, are all the singularities.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from integrab_core.algebra import Exhausted, Variety, minimal_polynomials

from ._budget import OrbitBudget
from ._family import MapFamily
from ._orbit import Locus, Orbit, Singularity
from ._pattern import Fate, Pattern, Value

FURTHEST = 36  # steps beyond the bound to which a pattern is followed for the sake of the degrees
_SAMPLE_DIGITS = 6
_SAMPLE_EFFORT = 8  # terms in one variable are cheap
_LONGEST_SHOWN = 12  # terms in one value of an unconfined pattern


class Past(NamedTuple):
    orbit: Orbit
    steps: int  # for which it is settled
    is_entered: bool | None


class Course:
    """One singularity of a member. `steps`, `recovery` and `fate` are as far as it was followed."""

    def __init__(self, member: MapMember, singularity: Singularity) -> None:
        self._member, self._depth = member, 0
        self.orbit = Orbit(member.family, member.variety, singularity, member.budget)
        self.steps = 0
        self.recovery: int | None = None
        self.fate: Fate = "undecided"

    def follow(self, depth: int) -> None:
        if depth <= self._depth or self.recovery:
            return
        self._depth, self.steps, self.recovery = depth, self.orbit.follow(depth), self.orbit.recovery
        if self.recovery:
            self.fate = "confined"
            return
        if self.steps < depth and self.orbit.stays_lost(depth):
            self.steps = depth
        if self._past.is_entered is False:
            self.fate, self.steps = "anticonfined", min(self.steps, self._past.steps)
        else:
            self.fate = "unconfined" if self._past.is_entered and self.steps == depth else "undecided"

    @cached_property
    def _past(self) -> Past:
        """None enters if the free value is lost backward too: for over half the steps, and to the last."""
        member, bound, lost = self._member, self._member.steps, 0
        orbit = Orbit(member.family, member.variety, self.orbit.singularity, member.budget, backward=True)
        with suppress(Exhausted):
            while orbit.computed < bound:
                if not lost and orbit.escapes(bound):
                    return Past(orbit, bound, True)
                lost = 0 if orbit.advance().freedom else lost + 1
        steps = bound if lost and orbit.stays_lost(bound) else orbit.computed
        if 2 * (lost + steps - orbit.computed) > bound:
            return Past(orbit, steps, False)
        return Past(orbit, steps, True if steps == bound else None)

    @property
    def is_traced(self) -> bool:
        """Whether the loci of a confined or anticonfined singularity cover all its steps."""
        return self.fate != "anticonfined" or self._past.orbit.computed == self._member.steps

    def loci(self) -> Iterator[tuple[int, Locus]]:
        """Where the fate may be another, each with the number of steps that are still as in general."""
        family, orbit = self._member.family, self.orbit
        if orbit.singularity is not None:  # it may move to infinity
            yield 0, family.ring.native.coefficients(orbit.singularity, family.now)[-1:]
        if self.fate == "anticonfined":
            orbit = self._past.orbit
        else:
            orbit.follow(self._depth, shortcut=False)
        yield from ((k, locus) for k in range(self.recovery or orbit.computed) for locus in orbit.loci(k + 1))

    def is_cyclic(self) -> bool:
        """Whether a confined singularity comes back, so that its pattern repeats for ever."""
        orbit = self.orbit
        with suppress(Exhausted):
            while orbit.computed < self._member.steps and not orbit.escapes(self._member.steps):
                orbit.advance()
                if orbit.iterates[-2].freedom and orbit.contact(orbit.singularity, orbit.computed):
                    return True
        return False

    def pattern(self) -> Pattern:
        orbit, ring = self.orbit, self._member.family.ring
        values: list[Value] = []
        for iterate in orbit.iterates[: (self.recovery or self.steps) + 1]:
            limit = None if iterate.limit is None else iterate.limit.formula()
            if (
                not self.recovery
                and values
                and limit
                and len(limit) + len(limit.denominator) > _LONGEST_SHOWN
            ):
                break
            values.append(Value(limit, abs(iterate.series.order)))
        root_of = None
        if orbit.singularity is not None and orbit.field.relations[-1].degree > 1:
            root_of = ring.formula(ring.primitive(orbit.singularity))
        fate = "cyclic" if self.recovery and self.is_cyclic() else self.fate
        declarations = self._member.family.system.declarations
        return Pattern(fate, self.recovery or self.steps, tuple(values), root_of, False, declarations)


class MapMember:
    """A family at a generic point of a variety of its parameters."""

    def __init__(self, family: MapFamily, variety: Variety, steps: int, budget: OrbitBudget) -> None:
        self.family, self.variety, self.steps, self.budget = family, variety, steps, budget
        self._courses: list[Course] = []

    @property
    def is_adjustable(self) -> bool:
        """Whether the map still holds a free parameter or function."""
        used = self.family.ring.native.degrees(self.variety.reduce(self.family.equation)[0])
        free = self.family.unspecified - self.variety.bound
        return bool(free) and not self.family.unspecified.isdisjoint(used)

    @property
    def is_degenerate(self) -> bool:
        return not self.degeneracy

    @cached_property
    def degeneracy(self) -> Locus:
        """Where the determinant vanishes identically, and no second-order map is left."""
        family = self.family
        return family.ring.native.coefficients(self.variety.reduce(family.determinant)[0], family.now)

    @cached_property
    def singularities(self) -> list[Singularity]:
        """They include those that only a common factor of numerator and denominator makes."""
        family = self.family
        roots = [
            root.polynomial for root in minimal_polynomials(self.variety, family.determinant, family.now)
        ]
        return [*roots, None] if len(self.degeneracy) <= 2 * family.degree else roots

    def at(self, point: Variety) -> MapMember:
        """A special member, with its singularities listed as they are here."""
        member = MapMember(self.family, point, self.steps, OrbitBudget(_SAMPLE_EFFORT * self.budget.effort))
        member.singularities = self.singularities
        return member

    @cached_property
    def samples(self) -> list[MapMember]:
        """The generic member with integers for its symbols, twice. There are none if it has no symbol."""
        family = self.family
        if family.ring.native.degrees(family.equation).keys().isdisjoint({family.index, *family.unspecified}):
            return []
        wide = MapFamily(family.system, family.given, family.algebra, self.steps + FURTHEST)
        generic = MapMember(wide, wide.space, self.steps, self.budget)
        return [generic.at(wide.sample(seed, _SAMPLE_DIGITS)) for seed in (1, 2)]

    def courses(self, depth: int | None = None) -> Iterator[Course]:
        """Each is followed only when it is asked for."""
        for k, singularity in enumerate(self.singularities):
            if k == len(self._courses):
                self._courses.append(Course(self, singularity))
            self._courses[k].follow(depth or self.steps)
            yield self._courses[k]

    def obstacle(self, depth: int) -> tuple[int, Course] | None:
        """The first singularity that can be entered and is not seen to be confined, with its place."""
        numbered = enumerate(self.courses(depth))
        return next(((k, c) for k, c in numbered if c.fate in ("unconfined", "undecided")), None)

    def patterns(self) -> tuple[Pattern, ...]:
        return tuple(course.pattern() for course in self.courses() if course.recovery != 1)

    def generic_patterns(self) -> tuple[Pattern, ...]:
        """Where the symbols leave a fate undecided, two samples that agree may settle it."""
        patterns = []
        for k, course in enumerate(self.courses()):
            pattern = course.pattern()
            if pattern.fate == "undecided":
                sampled = [next(islice(sample.courses(), k, None)) for sample in self.samples]
                if {other.fate for other in sampled} in ({"unconfined"}, {"anticonfined"}):
                    steps = min(other.steps for other in sampled)
                    pattern = replace(pattern, fate=sampled[0].fate, steps=steps, sampled=True)
            if course.recovery != 1:
                patterns.append(pattern)
        return tuple(patterns)

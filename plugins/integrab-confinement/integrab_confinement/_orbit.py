"""The orbit of a singularity: x(n - 1) is free, x(n) is ε away from the singular value, and ε → 0."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple, TypeAlias

from integrab_core.algebra import Element, Exhausted, FunctionField, Polynomial, Variety, minimal_polynomials

from ._budget import OrbitBudget
from ._escape import Reduction, reductions
from ._family import MapFamily
from ._series import LazySeries, SeriesProduct, SeriesQuotient, SeriesSum

Singularity: TypeAlias = "Polynomial | None"
"""An irreducible polynomial in x(n), which stands for all its roots, or None for infinity."""

Locus: TypeAlias = "list[Polynomial]"
"""The values of the parameters at which all these polynomials vanish."""


class Iterate(NamedTuple):
    series: LazySeries
    limit: Element | None  # None is infinity
    freedom: int = 0  # the degree of the limit in the free value
    cancelled: int = 0  # the power of ε that cancelled between numerator and denominator
    pivots: Sequence[Element] = ()  # where none of these vanishes, the limit is as computed


class Orbit:
    """`iterates[k]` is x(n + k), or x(n - 1 - k) in a backward orbit, which starts late in the window."""

    def __init__(
        self,
        family: MapFamily,
        variety: Variety,
        singularity: Singularity,
        budget: OrbitBudget,
        backward: bool = False,
    ) -> None:
        self.family, self.singularity, self._backward = family, singularity, backward
        self._start = (family.reach or 0) if backward else 0
        self._budget = OrbitBudget(budget.effort, budget)  # a share, so that it cannot starve other orbits
        self._escaped = 0  # no iterate after the last computed one is singular, up to this one
        ring, self.field = family.ring, FunctionField(family.ring, variety.relations)
        if singularity is None:
            first = LazySeries(self.field, self._budget, -1, [self.field.one])
        else:
            root, *_ = minimal_polynomials(variety, family.shifted(singularity, self._start), family.now)
            self.field = field = FunctionField(ring, (*variety.relations, root))
            value = field.element(ring.generators[family.now])
            first = LazySeries(
                field, self._budget, 0 if value else 1, [value, field.one] if value else [field.one]
            )
        self._one = LazySeries(self.field, self._budget, 0, [self.field.one])
        free = LazySeries(self.field, self._budget, 0, [self.field.element(ring.generators[family.before])])
        self._powers: dict[int, list[LazySeries]] = {}
        self._behind = first if backward else free
        self.iterates = [Iterate(free, free.leading, 1) if backward else Iterate(first, self._limit(first))]

    @property
    def computed(self) -> int:
        return len(self.iterates) - 1

    @property
    def recovery(self) -> int | None:
        """The first k, so far, for which x(n + k) depends on the free value."""
        return next((k for k, iterate in enumerate(self.iterates) if iterate.freedom), None)

    def follow(self, steps: int, shortcut: bool = True) -> int:
        """Go on until the free value is back. Gives the number of steps, up to `steps`, that are settled.

        With `shortcut`, stop computing as soon as the rest of the orbit is proved to miss every singularity.
        """
        end = min(steps, self.family.reach or steps)
        with suppress(Exhausted):
            while self.recovery is None and self.computed < end:
                if self._escaped < end and self.computed and self.escapes(end):
                    self._escaped = end
                if shortcut and self._escaped >= end:
                    break
                self.advance()
        return steps if self.recovery else min(end, max(self.computed, self._escaped))

    def escapes(self, end: int) -> bool:
        """Whether the last iterate and those after it, before number `end`, are proved not to be singular."""
        return self._avoids(end, singularities=True)

    def stays_lost(self, end: int) -> bool:
        """Whether the free value, now lost, is proved to stay so. Only a step 0/0 can bring it back."""
        return self.computed > 0 and self._avoids(end, singularities=False)

    def renew_budget(self) -> None:
        self._budget.renew()
        self._budget.source = None

    def advance(self) -> Iterate:
        family, k = self.family, self.computed
        previous, current = self.iterates[k - 1].series if k else self._behind, self.iterates[k].series
        step = family.step(self._offset(k), self._backward)
        a, b, c, d = (self._polynomial(entry, k) for entry in step)
        above, below = (self._affine(slope, previous, rest) for slope, rest in ((a, b), (c, d)))
        series = SeriesQuotient(above, below)
        limit = self._limit(series)
        poles = family.degree * max(0, -current.order) + max(0, -previous.order)
        pivots = [below.leading] if limit is not None else [below.leading, above.leading]
        if freedom := 0 if limit is None else self._degree(limit):
            pivots.append(self._derivative(series.leading))
        self.iterates.append(Iterate(series, limit, freedom, min(above.order, below.order) + poles, pivots))
        return self.iterates[-1]

    def contact(self, singularity: Singularity, k: int) -> int:
        """The order in ε with which x(n + k) tends to a singularity, summed over its conjugates."""
        pole = max(0, -self.iterates[k].series.order)
        if singularity is None:
            return pole
        family = self.family
        coefficients = family.ring.native.coefficients(family.shifted(singularity, k), family.now)
        return 0 if pole else SeriesSum(self._polynomial(coefficients, k)).order

    def loci(self, k: int) -> list[Locus]:
        """Where step k may go otherwise than in general: a pivot vanishes, whatever the free value."""
        family, ring, found = self.family, self.family.ring, []
        root = next((r for r in self.field.algebraic if r.generator == family.now), None)
        for pivot in self.iterates[k].pivots:
            parts = filter(None, ring.native.coefficients(pivot.numerator, family.before))
            found.append(
                [
                    ring.resultant(root.polynomial, part, family.now)
                    if root and family.now in ring.native.degrees(part)
                    else part
                    for part in parts
                ]
            )
        return found

    def _polynomial(self, coefficients: Sequence[Polynomial], k: int) -> list[tuple[Element, LazySeries]]:
        """The terms of a polynomial in x(n + k)."""
        powers = self._powers.setdefault(k, [self._one, self.iterates[k].series])
        while len(powers) < len(coefficients):
            powers.append(SeriesProduct(powers[-1], powers[1]))
        terms = zip(coefficients, powers, strict=False)
        return [(weight, power) for c, power in terms if c and (weight := self.field.element(c))]

    def _affine(
        self,
        slope: list[tuple[Element, LazySeries]],
        argument: LazySeries,
        rest: list[tuple[Element, LazySeries]],
    ) -> LazySeries:
        return SeriesSum(
            [*rest, (self.field.one, SeriesProduct(SeriesSum(slope), argument))] if slope else rest
        )

    def _limit(self, series: LazySeries) -> Element | None:
        return None if series.order < 0 else self.field.zero if series.order else series.leading

    def _degree(self, value: Element) -> int:
        degrees = self.family.ring.native.degrees
        return max(degrees(part).get(self.family.before, 0) for part in (value.numerator, value.denominator))

    def _derivative(self, value: Element) -> Element:
        """The numerator of the derivative by the free value."""
        ring = self.family.ring
        above, below = ring.derive([value.numerator, value.denominator], {self.family.before: ring.one})
        return self.field.element(above * value.denominator - below * value.numerator)

    def _avoids(self, end: int, singularities: bool) -> bool:
        previous = self.iterates[-2].limit if self.computed else self._limit(self._behind)
        values = previous, self.iterates[-1].limit
        offsets = [self._offset(k) for k in range(self.computed, end)]
        return any(r.avoids(values, offsets, self._backward, singularities) for r in self._reductions)

    def _offset(self, k: int) -> int:
        """That from n of the equation whose middle value is `iterates[k]`."""
        return self._start - 1 - k if self._backward else k

    @cached_property
    def _reductions(self) -> list[Reduction]:
        return reductions(self.family, self.field)

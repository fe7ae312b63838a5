"""The values of the parameters at which exponents and resonances that depend on them are rational."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import ceil, floor, inf, prod

from integrab_core.algebra import Budget, Element, Monomial, Polynomial, Variety, echelon_form
from integrab_core.plugin import Formula
from integrab_painleve._balances.cells import Cell, excess, negated
from integrab_painleve._balances.placement import affine_form
from integrab_painleve._series.trial import Trial
from integrab_painleve._setting.chart import Tier
from integrab_painleve._setting.coincidences import demanded

_LISTING = 1 / 64  # the work of listing a pattern, where that of solving for one is 1


class Reach:
    """A search goes through the multiples of 1/`denominator`, and up to `bound` where it is not finite."""

    def __init__(self, work: Budget, bound: int, denominator: int = 1, patterns: float = inf) -> None:
        self.work, self.bound, self.denominator, self.patterns = work, bound, denominator, Budget(patterns)

    def values(self, low: Fraction | int, high: Fraction | int) -> list[Fraction]:
        scale = self.denominator
        return [Fraction(k, scale) for k in range(ceil(low * scale), floor(high * scale) + 1)]

    def admits(self, value: Fraction) -> bool:
        return not self.denominator % value.denominator


class Patterns:
    """A search through the values in reach, the exponents first and then the resonances from the least up.

    The resonances of a principal branch are not negative, but for one -1. If their sum is a number, as it
    often is, that leaves finitely many patterns. Otherwise the search ends at the bound, and is `cut`.
    """

    def __init__(self, trial: Trial, reach: Reach, principal: bool) -> None:
        self._trial, self._frame, self._reach, self._principal = trial, trial.frame, reach, principal
        self._least = Fraction(-reach.bound if not principal else 0 if -1 in trial.resonances else -1)
        variety, polynomial = trial.variety, prod(trial.irrational, start=self._frame.ring.one)
        self._coefficients = self._frame.ring.native.coefficients(polynomial, self._frame.r)
        self._powers = [variety.element(exponent) for exponent in trial.balance.exponents]
        parts = [*self._coefficients, *(p for e in self._powers for p in (e.numerator, e.denominator))]
        # Where only parameters are in play, the leading coefficients need not be carried along.
        self._start = self._frame.space if all(map(self._is_adjustable, parts)) else variety
        self._units = list(filter(self._is_adjustable, variety.units))
        self._special: list[list[Formula]] = []
        self.cut = False

    def solutions(self) -> Iterator[list[Formula]]:
        """For each pattern that can occur, its equations in the parameters."""
        trial = self._trial
        negative = [r for r in trial.resonances if r < 0]
        possible = trial.is_whole or self._reach.denominator > 1
        if possible and (not self._principal or (trial.is_full and negative in ([], [-1]))):
            for variety in self._exponents(self._start, trial.balance.cell):
                yield self._frame.locus.on(variety).equations(Tier.FUNCTION)
            yield from self._special

    def _is_adjustable(self, polynomial: Polynomial) -> bool:
        return all(self._frame.tiers[k] <= Tier.FUNCTION for k in self._frame.ring.native.degrees(polynomial))

    def _exponents(self, variety: Variety, cell: Cell) -> Iterator[Variety]:
        powers, size, bound = self._powers, self._frame.size, self._reach.bound
        if any(variety.vanishes(power.denominator) for power in powers):
            return  # the balance degenerates, and is tested on its own
        values = [variety.element(power.numerator, power.denominator).as_fraction() for power in powers]
        if self._reach.denominator == 1 and any(value and value.denominator > 1 for value in values):
            return
        if None not in values:
            self.cut |= not self._principal and len(self._coefficients) > 1
            yield from self._resonances(variety, self._coefficients, self._least)
            return
        j, room = values.index(None), self._room(variety, cell)
        if room is None:
            return
        self.cut |= any(map(room.where_positive, (excess(j, bound, size), negated(excess(j, -bound, size)))))
        for value in self._reach.values(-bound, bound):
            if part := room.where_zero(excess(j, value, size)):
                for smaller in self._where(variety, (powers[j] - powers[j].field.constant(value)).numerator):
                    yield from self._exponents(smaller, part)

    def _room(self, variety: Variety, cell: Cell) -> Cell | None:
        """The part of a cell in which the sum of the resonances allows a principal branch."""
        count = len(self._coefficients) - 1
        if not (self._principal and count) or variety.vanishes(self._coefficients[-1]):
            return cell
        minus_sum = variety.element(self._coefficients[-2], self._coefficients[-1])
        form = affine_form(self._frame, self._frame.ring.constant(1 - self._least), minus_sum)
        return cell if form is None else cell.where_positive(form)

    def _resonances(
        self, variety: Variety, coefficients: list[Polynomial], least: Fraction
    ) -> Iterator[Variety]:
        count, reach, number = len(coefficients) - 1, self._reach, self._frame.ring.native.number
        if not count:
            yield variety
            return
        if variety.vanishes(coefficients[-1]):
            return  # the balance degenerates, and is tested on its own
        total = variety.element(-coefficients[-2], coefficients[-1]).as_fraction()
        if total is not None and not reach.admits(total):
            return
        if total is not None and least >= -1:
            yield from self._with_sum(variety, coefficients, self._partitions(total, count, least))
            return
        self.cut = True
        for root in reach.values(least, reach.bound if total is None else total / count):
            quotient = [coefficients[-1]]  # by r - root; the last is the remainder
            for c in reversed(coefficients[:-1]):
                quotient.append(quotient[-1] * number(root) + c)
            for part in self._where(variety, quotient.pop()) if self._is_possible(root, 1) else ():
                yield from self._resonances(part, quotient[::-1], root)

    def _with_sum(
        self, variety: Variety, coefficients: list[Polynomial], partitions: Iterable[tuple[Fraction, ...]]
    ) -> Iterator[Variety]:
        patterns = []
        for roots in partitions:  # all are counted before any is solved
            self._reach.work.spend(_LISTING)
            if all(self._is_possible(root, roots.count(root)) for root in roots):
                self._reach.patterns.spend()
                patterns.append(_with_roots(roots))
        monic = [variety.element(c, coefficients[-1]) for c in coefficients]
        span = _span(variety, monic)
        for pattern in (pattern for pattern in patterns if _lies_in(span, pattern)):
            self._reach.work.spend()
            equations = [(c - variety.constant(k)).numerator for c, k in zip(monic, pattern, strict=True)]
            parts = self._without_tiers(variety, equations)
            yield from self._admissible(variety, variety.intersect(*equations) if parts is None else parts)

    def _without_tiers(self, variety: Variety, equations: list[Polynomial]) -> list[Variety] | None:
        """The zeros, if they come out projected on the parameters though that is not asked for.

        A pattern often fixes a leading coefficient at once. To solve for the parameters first takes norms.
        """
        if all(map(self._is_adjustable, equations)):
            return None
        parts = self._untiered.intersect(*equations, *(relation.polynomial for relation in variety.relations))
        parts, tiers = list(filter(variety.contains, parts)), self._frame.tiers
        in_order = all(
            tiers[k] <= tiers[relation.generator] != Tier.FUNCTION
            for part in parts
            for relation in part.relations
            for k in part.ring.native.degrees(relation.polynomial)
        )
        return parts if in_order else None

    @cached_property
    def _untiered(self) -> Variety:
        locus = self._frame.locus
        return Variety.whole(
            locus.ring,
            map(locus.ring.strict_polynomial, locus.variety.case(locus.chart.declarations).inequations),
        )

    def _partitions(self, total: Fraction, count: int, least: Fraction) -> Iterator[tuple[Fraction, ...]]:
        """The rising sequences of so many possible values from the least up, with a given sum."""
        if count == 1:
            yield from [(total,)] * (total >= least and self._is_possible(total, 1))
            return
        for first in self._reach.values(least, total / count):
            if self._is_possible(first, 1):
                lowest = (
                    first if self._is_possible(first, 2) else first + Fraction(1, self._reach.denominator)
                )
                yield from ((first, *rest) for rest in self._partitions(total - first, count - 1, lowest))

    def _is_possible(self, root: Fraction, times: int) -> bool:
        """A level has one coefficient for each unknown, and at level 0 no more of them are free."""
        return root < 0 or (root > 0 and times + self._trial.resonances.count(root) <= self._frame.size)

    def _where(self, variety: Variety, polynomial: Polynomial) -> list[Variety]:
        self._reach.patterns.spend()
        self._reach.work.spend()
        return self._admissible(variety, variety.intersect(polynomial))

    def _admissible(self, variety: Variety, parts: list[Variety]) -> list[Variety]:
        """Those that come from the parameters, keep the balance, and leave the solution's data arbitrary."""
        tiers = self._frame.tiers
        bound = sum(tiers[k] > Tier.FUNCTION for k in variety.bound)
        loci = [
            self._frame.locus.on(part)
            for part in parts
            if sum(tiers[k] > Tier.FUNCTION for k in part.bound) <= bound
            and not any(map(part.vanishes, self._units))
        ]
        self._special += [system for locus in loci if not locus.is_movable for system in demanded(locus)]
        return [locus.variety for locus in loci if locus.is_movable]


def _span(variety: Variety, values: list[Element]) -> list[dict[int, Fraction]]:
    """A basis over Q of the vectors that the values can be, wherever they are rational."""
    native, rows = variety.ring.native, dict[Monomial, dict[int, Fraction]]()
    for k, numerator in enumerate(variety.common_denominator(values)[0]):
        for monomial, c in native.terms(numerator).items():
            rows.setdefault(monomial, {})[k] = native.fraction(c)
    return echelon_form(rows.values())


def _lies_in(span: list[dict[int, Fraction]], vector: list[Fraction]) -> bool:
    return all(a == sum(vector[min(row)] * row[k] for row in span if k in row) for k, a in enumerate(vector))


def _with_roots(roots: tuple[Fraction, ...]) -> list[Fraction]:
    """The coefficients of a monic polynomial, from the constant up."""
    coefficients = [Fraction(1)]
    for root in roots:
        padded = [Fraction(0), *coefficients, Fraction(0)]
        coefficients = [low - root * c for low, c in pairwise(padded)]
    return coefficients

"""The values of the parameters at which exponents and resonances that depend on them are whole numbers."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import floor, prod
from operator import sub

from integrab_core.algebra import Polynomial, Variety
from integrab_core.plugin import Formula

from ._cells import Cell, excess, negated
from ._chart import Tier
from ._placement import affine_form
from ._trial import Trial


class Patterns:
    """A search through whole numbers, the exponents first and then the resonances from the least up.

    The resonances of a principal branch are not negative, but for one -1. If their sum is a number, as it
    often is, that leaves finitely many patterns. Otherwise the search ends at `bound`, and is `cut`.
    """

    def __init__(self, trial: Trial, bound: int, principal: bool) -> None:
        self._trial, self._frame, self._bound, self._principal = trial, trial.frame, bound, principal
        self._least = -bound if not principal else 0 if -1 in trial.resonances else -1
        ring = self._frame.ring
        self._coefficients = ring.native.coefficients(prod(trial.irrational, start=ring.one), self._frame.r)
        self.cut = False

    def solutions(self) -> Iterator[list[Formula]]:
        """For each pattern that can occur, its equations in the parameters."""
        trial = self._trial
        negative = [r for r in trial.resonances if r < 0]
        if trial.is_whole and (not self._principal or (trial.is_full and negative in ([], [-1]))):
            for variety in self._exponents(trial.variety, trial.balance.cell):
                yield self._frame.locus.on(variety).equations(Tier.FUNCTION)

    def _exponents(self, variety: Variety, cell: Cell) -> Iterator[Variety]:
        exponents, size = self._trial.balance.exponents, self._frame.size
        values = [variety.element(exponent).as_fraction() for exponent in exponents]
        if any(value is not None and value.denominator > 1 for value in values):
            return
        if None not in values:
            self.cut |= not self._principal and len(self._coefficients) > 1
            yield from self._resonances(variety, self._coefficients, self._least)
            return
        j, room = values.index(None), self._room(variety, cell)
        if room is None:
            return
        beyond = (excess(j, self._bound, size), negated(excess(j, -self._bound, size)))
        self.cut |= any(map(room.where_positive, beyond))
        for value in range(-self._bound, self._bound + 1):
            if part := room.where_zero(excess(j, value, size)):
                for smaller in self._where(variety, exponents[j] - value):
                    yield from self._exponents(smaller, part)

    def _room(self, variety: Variety, cell: Cell) -> Cell | None:
        """The part of a cell in which the sum of the resonances allows a principal branch."""
        count = len(self._coefficients) - 1
        if not (self._principal and count) or variety.vanishes(self._coefficients[-1]):
            return cell
        minus_sum = variety.element(self._coefficients[-2], self._coefficients[-1])
        form = affine_form(self._frame, self._frame.ring.constant(1 - self._least), minus_sum)
        return cell if form is None else cell.where_positive(form)

    def _resonances(self, variety: Variety, coefficients: list[Polynomial], least: int) -> Iterator[Variety]:
        count = len(coefficients) - 1
        if not count:
            yield variety
            return
        if variety.vanishes(coefficients[-1]):
            return  # the balance degenerates, and is tested on its own
        total = variety.element(-coefficients[-2], coefficients[-1]).as_fraction()
        if total is not None and total.denominator > 1:
            return
        if total is not None and least >= -1:
            for roots in _partitions(int(total), count, least):
                if all(self._is_possible(root, roots.count(root)) for root in roots):
                    wanted = (coefficients[-1] * c for c in _with_roots(roots))
                    yield from self._where(variety, *map(sub, coefficients, wanted))
            return
        self.cut = True
        for root in range(least, (self._bound if total is None else floor(total / count)) + 1):
            quotient = [coefficients[-1]]  # by r - root; the last is the remainder
            for c in reversed(coefficients[:-1]):
                quotient.append(quotient[-1] * root + c)
            for part in self._where(variety, quotient.pop()) if self._is_possible(root, 1) else ():
                yield from self._resonances(part, quotient[::-1], root)

    def _is_possible(self, root: int, times: int) -> bool:
        """A level has one coefficient for each unknown, and at level 0 no more of them are free."""
        return root < 0 or (
            root > 0 and times + self._trial.resonances.count(Fraction(root)) <= self._frame.size
        )

    def _where(self, variety: Variety, *polynomials: Polynomial) -> list[Variety]:
        """The zeros that come from the parameters, and leave the data of the solution arbitrary."""
        tiers = self._frame.tiers
        bound = sum(tiers[k] > Tier.FUNCTION for k in variety.bound)
        return [
            part
            for part in variety.intersect(*polynomials)
            if sum(tiers[k] > Tier.FUNCTION for k in part.bound) <= bound
            and self._frame.locus.on(part).is_movable
        ]


def _partitions(total: int, count: int, least: int) -> Iterator[tuple[int, ...]]:
    """The rising sequences of so many whole numbers from the least up, with a given sum."""
    if count == 1:
        yield from [(total,)] * (total >= least)
    else:
        for first in range(least, total // count + 1):
            yield from ((first, *rest) for rest in _partitions(total - first, count - 1, first))


def _with_roots(roots: tuple[int, ...]) -> list[int]:
    """The coefficients of a monic polynomial, from the constant up."""
    coefficients = [1]
    for root in roots:
        coefficients = [low - root * c for low, c in zip([0, *coefficients], [*coefficients, 0], strict=True)]
    return coefficients

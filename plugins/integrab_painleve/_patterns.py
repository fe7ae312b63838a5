"""The values of the parameters at which exponents and resonances that depend on them are whole numbers."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate
from math import floor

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
        self._coefficients = self._frame.ring.native.coefficients(trial.varying_factor, self._frame.r)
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
        if total is None:
            self.cut = True
            roots = range(least, self._bound + 1)
        elif total.denominator == 1:
            roots = range(max(least, int(total)) if count == 1 else least, floor(total / count) + 1)
        else:
            return
        for root in roots:
            *quotient, remainder = accumulate(reversed(coefficients), lambda high, c, k=root: high * k + c)  # type: ignore[misc]
            for part in self._where(variety, remainder):
                yield from self._resonances(part, quotient[::-1], root)

    def _where(self, variety: Variety, polynomial: Polynomial) -> list[Variety]:
        """The zeros that come from the parameters, and leave the data of the solution arbitrary."""
        tiers = self._frame.tiers
        bound = sum(tiers[k] > Tier.FUNCTION for k in variety.bound)
        return [
            part
            for part in variety.intersect(polynomial)
            if sum(tiers[k] > Tier.FUNCTION for k in part.bound) <= bound
            and self._frame.locus.on(part).is_movable
        ]

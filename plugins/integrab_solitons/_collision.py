"""Several solitons together, as a perturbation of the first by the exponentials of the others.

A *layer* is the coefficient of one product of those other exponentials. It is a series in the first soliton's
own. Each layer of the tau functions solves linear equations, given the earlier layers.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

from integrab_core.calculus import Medium

from ._one import OneSoliton
from ._series import Exponents, Terms, Truncation, degrees, divided, multiplied
from ._shapes import Shape
from ._waves import Sample, symbol_of


class Undetermined(Exception):
    """The expansion is too short to fix the tau functions."""


class Collision:
    """The tau functions of some solitons of one shape, from their expansion up to a `reach` in the first.

    Each soliton adds at most its own degree. With a `support`, only those terms are sought.
    """

    def __init__(
        self,
        shape: Shape,
        medium: Medium,
        samples: Sequence[Sample],
        reach: int,
        support: Sequence[Terms] = (),
    ) -> None:
        self._shape, self._numbers, self._support = shape, (numbers := medium.numbers), support
        self._bounds, phases = shape.bounds(), len(shape.waves.modes)
        self._inner = Truncation((reach,) * phases, numbers)
        self._cut = cut = Truncation((reach,) * phases + degrees(self._bounds) * (len(samples) - 1), numbers)
        scaled = [
            s._replace(
                polarisations=[
                    [numbers.reduced(c * s.image(shape.scale)) for c in p] for p in s.polarisations
                ]
            )
            for s in samples
        ]
        self._expansion = shape.waves.setting.series(medium, scaled, cut.box)
        self._vectors = medium.sums([vector for sample in samples for vector in sample.vectors], cut.box)
        self._operators = [
            {key: numbers.image(c) for key, c in part.operator.items()} for part in shape.parts
        ]
        self._symbols: dict[tuple[int, int, int], Any] = {}
        self._first = [self._inner.of(tau) for tau in alone(shape, samples[0])]
        self._taus = [[*own, *[numbers.zero] * (cut.box.size - len(own))] for own in self._first]
        self._logs = {j: cut.of({}) for j in range(len(shape.taus)) if j not in shape.numerators}
        self._sums = [cut.of({}) for _ in shape.parts]
        self._powers = [[numbers.one, *cut.of({})[1:]] for _ in shape.parts]
        one = self._inner.of({(0,) * phases: numbers.one})
        self._reciprocals = {
            j: self._inner.terms(self._inner.quotient(one, self._first[j])) for j in self._logs
        }

    def taus(self, others: Sequence[Terms]) -> list[Terms] | None:
        """The tau functions that are those of the `others` where the first soliton is absent, if any fit."""
        size, phases, numbers = self._inner.box.size, len(self._inner.box.bounds), self._numbers
        for start in range(0, self._cut.box.size, size):
            layer = self._cut.box.exponents[start][phases:]
            for tau, other in zip(self._taus, others, strict=True) if start else ():
                tau[start] = other.get(layer, numbers.zero)
            residuals = self._residuals(start)
            if not (start and any(residuals)):
                continue
            unknowns = list(self._unknowns(layer))
            columns = [self._column(start, *unknown) for unknown in unknowns]
            kernel, _ = numbers.kernel([row for row in zip(*columns, residuals, strict=True) if any(row)])
            if not any(vector[-1] for vector in kernel):
                return None
            if len(kernel) > 1:
                raise Undetermined
            scale = numbers.inverse(kernel[0][-1])
            for (j, exponents), c in zip(unknowns, kernel[0], strict=False):
                self._taus[j][start + self._inner.box.place(exponents)] = numbers.reduced(c * scale)
            if start + size < self._cut.box.size:
                self._residuals(start)
        return list(map(self._cut.terms, self._taus))

    def _unknowns(self, layer: Exponents) -> Iterator[tuple[int, Exponents]]:
        for j, bounds in enumerate(self._bounds):
            for exponents in self._inner.box.exponents[1:]:
                whole = (*exponents, *layer)
                fits = all(k <= bounds[i % len(bounds)] for i, k in enumerate(whole))
                if whole in self._support[j] if self._support else fits:
                    yield j, exponents

    def _symbol(self, unknown: int, tau: int, place: int) -> Any:
        """What the operator of an unknown multiplies a term of the logarithm of a tau function by."""
        if (key := (unknown, tau, place)) not in self._symbols:
            is_discrete, vector = self._shape.waves.setting.dispersion.is_discrete, self._vectors[place]
            own = {steps: c for (j, steps), c in self._operators[unknown].items() if j == tau}
            factors = [symbol_of(self._numbers, is_discrete, vector, steps) for steps in own]
            self._symbols[key] = self._numbers.dot(own.values(), factors)
        return self._symbols[key]

    def _residuals(self, start: int) -> list[Any]:
        """By how much the substitution misses the expansion, in the layer that starts at a place."""
        cut, numbers, found = self._cut, self._numbers, []
        places = range(start or 1, start + self._inner.box.size)
        for j, log in self._logs.items():
            for place in places:
                log[place] = cut.log_at(self._taus[j], log, place)
        for u, (_, numerator) in enumerate(self._shape.parts):
            total, power, series = self._sums[u], self._powers[u], self._expansion[u]
            for place in places:
                logs = {j: log[place] for j, log in self._logs.items() if log[place]}
                total[place] = numbers.dot(logs.values(), [self._symbol(u, j, place) for j in logs])
                if numerator is None:
                    found.append(numbers.reduced(total[place] - series[place]))
                else:
                    power[place] = cut.exp_at(total, power, place)
                    found.append(
                        numbers.reduced(cut.product_at(series, power, place) - self._taus[numerator][place])
                    )
        return found

    def _column(self, start: int, tau: int, exponents: Exponents) -> list[Any]:
        """The derivative of the residuals of a layer by one coefficient in it."""
        inner, numbers, found = self._inner, self._numbers, []
        terms = self._reciprocals.get(tau, {}).items()
        slope = inner.of({tuple(map(sum, zip(own, exponents, strict=True))): c for own, c in terms})
        for u, (_, numerator) in enumerate(self._shape.parts):
            own = [c and numbers.reduced(c * self._symbol(u, tau, start + k)) for k, c in enumerate(slope)]
            if numerator == tau:
                found += inner.of({exponents: numbers.reduced(-numbers.one)})
            else:
                found += own if numerator is None else inner.product(own, self._first[numerator])
        return found


def alone(shape: Shape, sample: Sample) -> list[Terms]:
    return [{exponents: sample.image(c) for exponents, c in tau.items()} for tau in shape.taus]


def collided(
    shape: Shape, samples: Sequence[Sample], others: Sequence[Terms], support: Sequence[Terms] = ()
) -> tuple[list[Terms] | None, int]:
    """The tau functions modulo the prime, if any fit, and the least reach that settles it."""
    degree = max(degrees(shape.bounds()))
    for reach in range(degree + (not support), 2 * degree * len(shape.taus) + 3):
        try:
            found = Collision(shape, shape.waves.setting.medium, samples, reach, support).taus(others)
        except Undetermined:
            continue
        if not support or found == support:
            return found, reach
    return None, 0


def excess(
    one: OneSoliton, medium: Medium, first: Sample, others: Sequence[Sample], may_grow: bool = True
) -> list[Any]:
    """The terms that keep the layer of the product of some `others` from being rational.

    If the solution is P/Q, and Q is D on the first soliton alone, then the layer of r other waves has the
    denominator D^(r + 1). This needs no substitution. The degree `may_grow` with each wave by that of the
    soliton, through a tau function that is 1 on the soliton alone, as in the Broer-Kaup equations.
    """
    numbers, setting = medium.numbers, one.waves.setting
    quotients = [[{e: first.image(c) for e, c in part.items()} for part in q[:2]] for q in one.quotients]
    denominator = quotients[0][1]
    for _, below in quotients[1:]:
        if divided(denominator, below, numbers) is None:
            denominator = (
                below if divided(below, denominator, numbers) else multiplied(denominator, below, numbers)
            )
    spare = max(max(degrees(above) or [0]) - max(degrees(below)) for above, below in quotients)
    bound = (len(others) * (1 + may_grow) + 1) * (max(degrees(denominator)) + max(spare, 0))
    inner = Truncation((bound + 2,) * one.phases, numbers)
    whole = Truncation((*inner.box.bounds, *[1] * len(others)), numbers)
    factor = reduce(inner.product, [inner.of(denominator)] * (len(others) + 1))
    beyond = [place for place, exponents in enumerate(inner.box.exponents) if max(exponents) > bound]
    layers = (series[-inner.box.size :] for series in setting.series(medium, [first, *others], whole.box))
    return [c for layer in layers for place in beyond if (c := inner.product_at(layer, factor, place))]

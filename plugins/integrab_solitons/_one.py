"""The soliton of one kind, as the rational function that its expansion sums to."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from integrab_core.algebra import Element, minimal_polynomials
from integrab_core.calculus import Box
from integrab_core.plugin import Formula

from ._series import Exponents, Terms, Truncation, degrees, divided
from ._waves import Waves

MOST_DEGREE = {1: 8, 2: 4}
"""The highest degree of a soliton in each exponential, by its number of phases."""


class Profile(NamedTuple):
    """An unknown less its state. If it `holds_log`, this is its derivative by the common phase."""

    above: Terms
    below: Terms
    holds_log: bool


class OneSoliton:
    """The `quotients` of each unknown, and the irreducible `factors` of their denominators.

    A Padé approximant modulo the prime, which must fit more terms than it has unknowns, shows which terms the
    quotients have. Their coefficients then come from as short an exact expansion as determines them.
    """

    def __init__(self, waves: Waves, guesses: Sequence[Profile], reach: int) -> None:
        self.waves, self.phases = waves, len(waves.modes)
        cut = Truncation((reach,) * self.phases, waves.numbers)
        expansion = waves.setting.series(waves.medium(), [waves.at(lambda element: element)], cut.box)
        self.quotients = []
        for series, (above, below, holds_log) in zip(expansion, guesses, strict=True):
            series = _differentiated(cut, series) if holds_log else series
            self.quotients.append(
                _quotient(cut, series, below, _kernel(cut, series, above, below)[0], holds_log)
            )

    @classmethod
    def find(cls, waves: Waves) -> OneSoliton | None:
        """None if an unknown is no rational function of low degree, and no logarithm of one."""
        setting, phases, sample = waves.setting, len(waves.modes), waves.sample()
        numbers = setting.medium.numbers
        for most in (2, MOST_DEGREE[phases]):
            cut = Truncation((2 * most + 2,) * phases, numbers)
            expansion = setting.series(setting.medium, [sample], cut.box)
            guesses = list(
                filter(None, (next(_approximants(cut, series, most), None) for series in expansion))
            )
            if len(guesses) == len(expansion):
                break
        else:
            return None
        if all(len(guess.below) == 1 for guess in guesses):
            return None
        plain = [
            cut.terms(_differentiated(cut, series) if guess.holds_log else series)
            for series, guess in zip(expansion, guesses, strict=True)
        ]
        reach = max(max(map(max, (*guess.above, *guess.below))) for guess in guesses)
        while True:
            small = Truncation((reach,) * phases, numbers)
            kernels = (
                _kernel(small, small.of(s), g.above, g.below) for s, g in zip(plain, guesses, strict=True)
            )
            if all(len(kernel) == 1 for kernel in kernels):
                return cls(waves, guesses, reach)
            reach += 1

    @cached_property
    def factors(self) -> list[Terms]:
        """Each starts with 1."""
        waves, found = self.waves, list[Terms]()
        field, ring = waves.field, waves.ring
        generators = [ring.position[symbol] for symbol in waves.exponentials]
        for quotient in self.quotients:
            rest = quotient.below
            for factor in found:
                rest = self.removed(rest, factor)[0]
            coefficients, _ = field.common_denominator(list(rest.values()))
            polynomial = ring.sum(
                c * ring.native.from_terms({self._monomial(generators, exponents): ring.native.number(1)})
                for exponents, c in zip(rest, coefficients, strict=True)
            )
            for k in generators:
                held = k in ring.native.degrees(polynomial)
                for relation in minimal_polynomials(field, polynomial, k) if held else ():
                    parts = ring.collected(relation.polynomial, generators)
                    factor = {
                        tuple(map(monomial.count, generators)): field.element(c, parts[()])
                        for monomial, c in sorted(parts.items())
                    }
                    found += [factor] * (factor not in found)
        return found

    @staticmethod
    def _monomial(generators: Sequence[int], exponents: Exponents) -> tuple[int, ...]:
        return tuple(k for k, power in zip(generators, exponents, strict=True) for _ in range(power))

    def removed(self, polynomial: Terms, factor: Terms) -> tuple[Terms, int]:
        """A polynomial without a factor, and how often it held that."""
        power = 0
        while polynomial and (quotient := divided(polynomial, factor, self.waves.numbers)):
            polynomial, power = quotient, power + 1
        return polynomial, power

    def splitting_root(self) -> Formula | None:
        """A square root with which a quadratic factor would split, as 1 + E² does with that of -1."""
        for factor in self.factors:
            if degrees(factor) == (2,):
                quadratic: list[Element] = Truncation((2,), self.waves.numbers).of(factor)
                if root := self.waves.splitting_root(quadratic):
                    return root
        return None

    def series(self, cut: Truncation, unknown: int) -> list[Element]:
        above, below, holds_log = self.quotients[unknown]
        series = cut.quotient(cut.of(above), cut.of(below))
        return [c / sum(e) if holds_log and c else c for c, e in zip(series, cut.box.exponents, strict=True)]


def _differentiated(cut: Truncation, series: Sequence[Any]) -> list[Any]:
    return [cut.numbers.reduced(c * sum(e)) for c, e in zip(series, cut.box.exponents, strict=True)]


def _approximants(cut: Truncation, series: Sequence[int], most: int) -> Iterator[Profile]:
    for holds_log in (False, True):
        own = _differentiated(cut, series) if holds_log else series
        for degree in range(1, most + 1):
            terms = dict.fromkeys(Box.of((degree,) * len(cut.box.bounds)).exponents)
            # The first null vector has the lowest leading term, so no factor is common.
            if (kernel := _kernel(cut, own, terms, terms)) and kernel[0][0]:
                yield _quotient(cut, own, terms, kernel[0], holds_log)


def _kernel(cut: Truncation, series: Sequence[Any], above: Terms, below: Terms) -> list[list[Any]]:
    """The denominators with the terms of `below` whose product with a series has only those of `above`."""
    known, zero = cut.terms(series), cut.numbers.zero
    rows = [
        [known.get(tuple(a - b for a, b in zip(exponents, own, strict=True)), zero) for own in below]
        for exponents in cut.box.exponents
        if exponents not in above
    ]
    return cut.numbers.kernel([row for row in rows if any(row)] or [[zero] * len(below)])[0]


def _quotient(
    cut: Truncation, series: Sequence[Any], terms: Terms, coefficients: Sequence[Any], holds_log: bool
) -> Profile:
    numbers, scale = cut.numbers, cut.numbers.inverse(coefficients[0])
    below = {e: numbers.reduced(c * scale) for e, c in zip(terms, coefficients, strict=True) if c}
    return Profile(cut.terms(cut.product(series, cut.of(below))), below, holds_log)

"""The terms that are kept of a series in several amplitudes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import accumulate, product
from operator import itemgetter, mul
from typing import Any, NamedTuple, TypeAlias

Getter: TypeAlias = Callable[[Sequence[Any]], Sequence[Any]]


class Splitting(NamedTuple):
    """The ways to write a term as a product of two."""

    parts: Getter  # of all its divisors. Reversed, they are the cofactors.
    firsts: Getter  # of the divisors that hold its first amplitude
    rests: Getter  # of their cofactors
    powers: tuple[int, ...]  # of that amplitude, in each of those divisors


class Box:
    """The products of some amplitudes, each up to its own power. A series is a list with a place for each.

    The first amplitude runs fastest, so a divisor of a term comes before it, and the place of a product is
    the sum of the places. Where every bound is 1, a place is a subset written as a mask of bits.

    >>> box = Box.of((2, 1))
    >>> box.exponents
    [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (2, 1)]
    >>> box.splitting(box.place((1, 1))).parts(box.exponents)
    ((0, 0), (1, 0), (0, 1), (1, 1))
    """

    def __init__(self, bounds: Sequence[int]) -> None:
        self.bounds = tuple(bounds)
        *self.strides, self.size = accumulate((bound + 1 for bound in bounds), mul, initial=1)
        self.exponents = [own[::-1] for own in product(*(range(bound + 1) for bound in self.bounds[::-1]))]
        self._splittings: dict[int, Splitting] = {}

    @staticmethod
    @lru_cache(maxsize=16)
    def of(bounds: tuple[int, ...]) -> Box:
        """A box that is shared with other callers, and so are the splittings that it has worked out."""
        return Box(bounds)

    def place(self, exponents: Sequence[int]) -> int:
        """Exponents that are left out at the end are zero."""
        total: int = sum(map(mul, exponents, self.strides))
        return total

    def first(self, place: int) -> int:
        """The position of the first amplitude that a term holds."""
        return next(k for k, power in enumerate(self.exponents[place]) if power)

    def splitting(self, place: int) -> Splitting:
        """That of any term but the constant one."""
        if place not in self._splittings:
            parts, first = [0], self.first(place)
            for power, stride in zip(self.exponents[place], self.strides, strict=True):
                parts = [part + k * stride for k in range(power + 1) for part in parts]
            firsts = [part for part in parts if self.exponents[part][first]]
            rests, powers = [place - k for k in firsts], tuple(self.exponents[k][first] for k in firsts)
            self._splittings[place] = Splitting(_getter(parts), _getter(firsts), _getter(rests), powers)
        return self._splittings[place]


def _getter(places: Sequence[int]) -> Getter:
    return itemgetter(*places) if len(places) > 1 else itemgetter(slice(places[0], places[0] + 1))

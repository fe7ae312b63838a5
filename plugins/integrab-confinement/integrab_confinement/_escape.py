"""A proof that an orbit is regular, found without its exact values, which grow exponentially.

Reduction modulo a prime takes a singular value to a singular value, and commutes with the map wherever that
does not give 0/0. So what the reduced orbit avoids, the orbit avoids. The converse is never used.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from random import Random

from integrab_core.algebra import Element, FunctionField, ModularPoint

from ._family import MapFamily

Point = tuple[int, int]  # of the projective line

_TRIES = 45  # primes


class Reduction:
    """The map at a point of a field modulo a prime. ZeroDivisionError is raised if that prime has none."""

    def __init__(self, family: MapFamily, field: FunctionField, dice: Random) -> None:
        self._family, self._image = family, ModularPoint(field, dice)
        self._steps: dict[tuple[int, bool], list[list[int]]] = {}
        for generator in range(len(field.ring.atoms)):
            self._image.coordinate(generator)

    def avoids(
        self, values: Sequence[Element | None], offsets: Iterable[int], backward: bool, singularities: bool
    ) -> bool:
        """Whether the steps at these offsets from n never give 0/0, nor meet `singularities` if asked."""
        p, degree = self._image.prime, self._family.degree
        try:
            (w, v), point = map(self._point, values)
            for offset in offsets:
                a, b, c, d = (_homogeneous(entry, point, degree) for entry in self._step(offset, backward))
                (w, v), point = point, ((a * w + b * v) % p, (c * w + d * v) % p)
                if point == (0, 0) or (singularities and not (a * d - b * c) % p):
                    return False
        except ZeroDivisionError:
            return False
        return True

    def _step(self, offset: int, backward: bool) -> list[list[int]]:
        if (offset, backward) not in self._steps:
            self._steps[offset, backward] = [
                [*map(self._image.value, entry)] for entry in self._family.step(offset, backward)
            ]
        return self._steps[offset, backward]

    def _point(self, value: Element | None) -> Point:
        if value is None:
            return 1, 0
        above, below = map(self._image.value, (value.numerator, value.denominator))
        if not below:
            raise ZeroDivisionError
        return above, below


def reductions(family: MapFamily, field: FunctionField) -> list[Reduction]:
    """A few, since each may meet a singularity by chance. Not every prime has a point of the field."""
    found, dice = list[Reduction](), Random(0)
    for _ in range(_TRIES):
        with suppress(ZeroDivisionError):
            found += [Reduction(family, field, dice)] if len(found) < 3 else []
    return found


def _homogeneous(coefficients: Sequence[int], point: Point, degree: int) -> int:
    x, y = point
    return sum(c * x**k * y ** (degree - k) for k, c in enumerate(coefficients))

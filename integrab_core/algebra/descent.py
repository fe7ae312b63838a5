"""The descent through the cases of some parameters, from general values to ever more special ones."""

from collections.abc import Callable, Iterable, Iterator
from heapq import heappop, heappush
from typing import Any, Generic, Protocol, TypeVar


class Keyed(Protocol):
    @property
    def key(self) -> tuple[Any, ...]:
        """It tells sets of values apart, and sorts the larger ones first."""


P = TypeVar("P", bound=Keyed)


class Descent(Generic[P]):
    """Yields varieties or loci, each once and the larger first, while the loop's body adds smaller ones.

    A search works at a generic point of a case, and adds the places where that work may fail, such as the
    zeros of a pivot. Those for which `is_late` holds wait for all the others.

    >>> from integrab_core.algebra import Algebra, Variety
    >>> from integrab_core.plugin import Symbol
    >>> ring = Algebra().ring(map(Symbol, "ab"))
    >>> cases, dimensions = Descent([Variety.whole(ring)]), []
    >>> for variety in cases:
    ...     dimensions.append(variety.dimension)
    ...     cases.add(variety.edges(ring.generators))
    >>> dimensions
    [2, 1, 1, 0]
    """

    def __init__(self, starts: Iterable[P], is_late: Callable[[P], bool] = lambda _: False) -> None:
        self.seen: set[tuple[Any, ...]] = set()
        self._queue: list[tuple[bool, tuple[Any, ...], P]] = []
        self._is_late = is_late
        self.add(starts)

    def add(self, parts: Iterable[P]) -> None:
        for part in parts:
            if part.key not in self.seen:
                self.seen.add(part.key)
                heappush(self._queue, (self._is_late(part), part.key, part))

    @property
    def pending(self) -> list[P]:
        """What has been added and not yet yielded."""
        return [part for *_, part in self._queue]

    def __iter__(self) -> Iterator[P]:
        while self._queue:
            yield heappop(self._queue)[-1]

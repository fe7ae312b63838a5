"""The words that some letters spell, within bounds on their weight, their degree and the like."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement
from math import comb
from operator import le, sub

from integrab_core.algebra import Monomial
from integrab_core.data.limits import check_limit


def words(
    costs: Sequence[Sequence[Fraction | int]],
    bounds: Sequence[Fraction | int],
    admits: Callable[[tuple[int, ...]], bool] | None = None,
) -> Iterator[tuple[int, ...]]:
    """The products of letters, as sorted positions, whose costs add up to no more than the bounds.

    Each letter has a cost of each kind, such as its weight, its derivatives, and 1 for the degree. Some cost
    must be positive. A word comes before its extensions, and has none unless the caller `admits` it.

    >>> list(words([(2, 1), (3, 1)], bounds=(6, 2)))
    [(), (0,), (0, 0), (0, 1), (1,), (1, 1)]
    """

    def extended(word: tuple[int, ...], room: Sequence[Fraction | int]) -> Iterator[tuple[int, ...]]:
        yield word
        for k in range(word[-1] if word else 0, len(costs)) if all(map(le, least, room)) else ():
            if all(map(le, costs[k], room)) and (admits is None or admits((*word, k))):
                yield from extended((*word, k), [*map(sub, room, costs[k])])

    least = [min(kind) for kind in zip(*costs, strict=True)]
    return extended((), bounds)


def count_by_weight(weights: Mapping[int, int], top: int, zero_degree: int, enough: int) -> Counter[int]:
    """How many monomials `monomials_by_weight` has of each weight. It stops once `top` has `enough`."""
    zeros = sum(not weight for weight in weights.values())
    counts = Counter({0: comb(zeros + zero_degree, zeros)} if top >= 0 else {})
    for weight in sorted(filter(None, weights.values())):
        for start, count in list(counts.items()):
            for total in range(start + weight, top + 1, weight):
                counts[total] += count
        if counts[top] > enough:
            break
        check_limit("ansatz", len(counts), "the number of different weights of monomials")
    return counts


def monomials_by_weight(weights: Mapping[int, int], top: int, zero_degree: int) -> dict[int, list[Monomial]]:
    """The monomials of each weight up to `top`, of degree at most `zero_degree` in generators of weight 0.

    >>> monomials_by_weight({0: 2, 1: 3, 2: 4}, 6, 0)[6]
    [(1, 1), (0, 2), (0, 0, 0)]
    """
    table: dict[int, list[Monomial]] = {0: [()]} if top >= 0 else {}
    for generator in sorted((k for k in weights if weights[k]), reverse=True):
        for start in sorted(table, reverse=True):  # downwards, so that no list is read after it has grown
            for power in range(1, (top - start) // weights[generator] + 1):
                head = (generator,) * power
                table.setdefault(start + power * weights[generator], []).extend(
                    [head + m for m in table[start]]
                )
    if zeros := [k for k in weights if not weights[k]]:
        heads = [m for degree in range(zero_degree + 1) for m in combinations_with_replacement(zeros, degree)]
        return {w: [tuple(sorted(head + m)) for head in heads for m in tails] for w, tails in table.items()}
    return table

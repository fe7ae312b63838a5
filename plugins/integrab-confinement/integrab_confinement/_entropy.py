"""As many degrees as it takes to see their growth: exact ones first, and sampled ones if those run out."""

from collections.abc import Callable, Iterable
from itertools import takewhile

from integrab_core import VerificationError

from ._degrees import degrees_by_iteration, degrees_from_patterns
from ._family import MapFamily
from ._growth import Growth, infer_growth
from ._singularities import FURTHEST, MapMember

_CHECKED_DEGREE = 40
_ITERATED_DEGREE = 150


def exact_growth(member: MapMember, iterates: int | None) -> Growth:
    """That of a generic point of the member's variety."""
    return _until_confirmed(member, iterates, lambda count: degrees_from_patterns(member, count))


def generic_growth(member: MapMember, iterates: int | None) -> Growth:
    """Where the symbols make the patterns too long to follow, two samples of their values go on."""
    exact = exact_growth(member, iterates)
    if len(exact.degrees) == iterates or (exact.kind != "unknown" and not iterates) or not member.samples:
        return exact

    def sampled(count: int) -> list[int]:
        return _agreed(degrees_from_patterns(sample, count) for sample in member.samples)

    longer = _until_confirmed(member, iterates, sampled, len(exact.degrees))
    return longer if longer.degrees[: len(exact.degrees)] == exact.degrees else exact


def iterated_growth(family: MapFamily, iterates: int | None, effort: int) -> Growth:
    """That of any rational map, from the degrees on which two samples agree."""
    degrees = _agreed(
        _iterated(family, seed, 3, iterates or 20, _ITERATED_DEGREE * effort) for seed in (1, 2)
    )
    return infer_growth(degrees, 2, family.algebra)


def check_degrees(family: MapFamily, growth: Growth) -> None:
    """Compare the first degrees with those of the iterates. A special sample gives less, so try a few."""
    for seed in range(3, 8):
        found = _iterated(family, seed, 3, min(len(growth.degrees), 12), _CHECKED_DEGREE)
        if tuple(found) == growth.degrees[: len(found)]:
            return
    raise VerificationError(f"iterating the map gives the degrees {found}, not {list(growth.degrees)}")


def _iterated(family: MapFamily, seed: int, digits: int, count: int, highest: int) -> list[int]:
    return degrees_by_iteration(family, family.sample(seed, digits), 101 + 36 * seed, count, highest)


def _counts(member: MapMember, iterates: int | None) -> list[int]:
    """The first leaves room for the longest confined pattern to show in the degrees."""
    if iterates:
        return [iterates]
    are_free = all(course.recovery for course in member.courses())  # finite patterns give terms at no cost
    return [member.steps + extra for extra in ([FURTHEST] if are_free else [8, 20, FURTHEST])]


def _until_confirmed(
    member: MapMember, iterates: int | None, degrees: Callable[[int], list[int]], proved: int | None = None
) -> Growth:
    for count in _counts(member, iterates):
        found = degrees(count)
        growth = infer_growth(found, proved or len(found), member.family.algebra)
        if growth.kind != "unknown" or len(found) < count:
            break
    return growth


def _agreed(sequences: Iterable[list[int]]) -> list[int]:
    return [
        terms[0] for terms in takewhile(lambda terms: len(set(terms)) == 1, zip(*sequences, strict=False))
    ]

"""The degrees in z of x(0), x(1) = z, x(2), ..., from the singularity patterns or by iterating the map."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

from integrab_core.algebra import Element, Exhausted, Polynomial, Variety

from ._family import MapFamily
from ._orbit import Orbit
from ._singularities import MapMember


class Trace(NamedTuple):
    """What the orbit of a singularity does k steps on, while the free value is lost."""

    roots: int  # conjugate singular values
    cancelled: list[int]
    contacts: list[list[int]]  # with each singularity


def degrees_from_patterns(member: MapMember, count: int) -> list[int]:
    """Up to `count` degrees, exact for a generic x(0), by counting the z at which x(m) is singular.

    Let entries[s][m] values of z enter singularity s at step m. Every other z with x(m) = s lies on an
    earlier pattern, and in all there are as many as the degree. The next degree is what the map gives, less
    what cancels along the patterns.
    """
    family, orbits, traces = member.family, [course.orbit for course in member.courses()], []
    for orbit in orbits:
        trace, settled = _trace(family, orbit, orbits, count - 2)
        traces.append(trace)
        count = min(count, settled + 2)
    degrees = [0, 1]
    entries: list[Counter[int]] = [Counter() for _ in traces]
    for m in range(1, count - 1):
        for s, trace in enumerate(traces):
            earlier = sum(
                entered[m - k] * contact[s]
                for other, entered in zip(traces, entries, strict=True)
                for k, contact in enumerate(other.contacts, 1)
            )
            entries[s][m] = trace.roots * degrees[m] - earlier
        cancelled = sum(
            entered[m - k] * order
            for trace, entered in zip(traces, entries, strict=True)
            for k, order in enumerate(trace.cancelled)
        )
        degrees.append(family.degree * degrees[m] + degrees[m - 1] - cancelled)
    return degrees


def _trace(family: MapFamily, orbit: Orbit, orbits: Sequence[Orbit], steps: int) -> tuple[Trace, int]:
    """The trace, and for how many steps it is known."""
    settled = orbit.follow(steps)
    last = orbit.recovery or orbit.computed
    orbit.renew_budget()
    contacts: list[list[int]] = []
    with suppress(Exhausted):
        for k in range(1, last):
            contacts.append([orbit.contact(other.singularity, k) for other in orbits])
    if len(contacts) < last - 1:
        settled = min(settled, len(contacts) + 1)
    roots = 1 if orbit.singularity is None else family.ring.native.degrees(orbit.singularity)[family.now]
    return Trace(roots, [iterate.cancelled for iterate in orbit.iterates[1 : last + 1]], contacts), settled


def degrees_by_iteration(
    family: MapFamily, point: Variety, first: int, count: int, highest: int
) -> list[int]:
    """Up to `count` degrees for x(0) = first, as long as they cannot pass `highest`."""
    ring = family.ring
    previous, current = point.constant(first), point.element(ring.generators[family.now])
    lag = ring.native.degrees(family.equation)[family.before]
    degrees = [0, 1]

    def value(polynomial: Polynomial) -> Element:
        rows = [
            point.coefficients(row, family.now) for row in ring.native.coefficients(polynomial, family.before)
        ]
        return _horner(point, [_horner(point, row, current) for row in rows], previous)

    while len(degrees) < count and family.degree * degrees[-1] + lag * degrees[-2] <= highest:
        rest, factor = ring.native.coefficients(
            family.shifted(family.equation, len(degrees) - 2), family.after
        )
        if not (below := value(factor)):
            break
        previous, current = current, -value(rest) / below
        degrees.append(_degree(family, point, current))
    return degrees


def _horner(point: Variety, coefficients: Sequence[Element], x: Element) -> Element:
    return reduce(lambda total, c: total * x + c, reversed(coefficients), point.zero)


def _degree(family: MapFamily, point: Variety, f: Element) -> int:
    """The number of solutions z of f = t. A norm counts them once for each conjugate of t."""
    ring, degrees = family.ring, family.ring.native.degrees
    curve = f.numerator - ring.generators[family.after] * f.denominator
    if not point.algebraic:
        return degrees(curve).get(family.now, 0)
    parts = ring.native.coefficients(curve := point.norm(curve), family.after)
    content = reduce(lambda left, right: ring.cofactors(left, right)[0], filter(None, parts))
    return (degrees(curve).get(family.now, 0) - degrees(content).get(family.now, 0)) // (len(parts) - 1)

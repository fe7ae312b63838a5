"""The summary across ranks: which cases of the parameters have what, and which keep having it."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise

from ..algebra import KernelCase, Variety, irredundant
from ..declarations import Declarations
from .ranked import Family, Trend

Found = Mapping[Fraction, Sequence[tuple[KernelCase, int]]]


def families(
    space: Variety, found: Found, declarations: Declarations, stride: Fraction | None
) -> tuple[Family, ...]:
    """Intersect the cases of all ranks, and keep each variety that has more than those around it."""

    def counts(variety: Variety) -> tuple[int, ...]:
        applying = ([(len(c.basis), n) for c, n in cases if c.applies(variety)] for cases in found.values())
        return tuple(max(options, default=(0, 0))[1] for options in applying)

    varieties = {space.key: space}
    for cases in found.values():
        for variety in list(varieties.values()):
            for case, _ in cases:
                if not (case.variety.contains(variety) or variety.contains(case.variety)):
                    meeting = variety.intersect(*(relation.polynomial for relation in case.variety.relations))
                    varieties |= {v.key: v for v in irredundant(meeting) if case.variety.contains(v)}
        varieties |= {case.variety.key: case.variety for case, _ in cases}
    rows: list[tuple[Variety, tuple[int, ...]]] = []
    for variety in map(varieties.__getitem__, sorted(varieties)):
        own = counts(variety)
        if not any(known == own and other.contains(variety) for other, known in rows):
            rows.append((variety, own))
    return tuple(
        Family(v.case(declarations), own, _trend(list(found), own, stride)) for v, own in rows if found
    )


def _trend(ranks: Sequence[Fraction], counts: Sequence[int], stride: Fraction | None) -> Trend:
    """Judge the run of ranks without any, at the top, by the gaps below it.

    `stride` stands in where there are too few gaps. It is None if a bound may have caused the run.
    """
    having = [rank for rank, count in zip(ranks, counts, strict=True) if count]
    if not having:
        return "none"
    gaps, dry = [b - a for a, b in pairwise(having)], ranks[-1] - having[-1]
    if len(having) > 3 and dry < min(gaps):  # three are common: mass, momentum and energy
        return "keeps"
    if stride is None:
        return "open"
    return "stops" if dry and dry >= max(gaps if len(having) >= 3 else [stride, *gaps]) else "open"

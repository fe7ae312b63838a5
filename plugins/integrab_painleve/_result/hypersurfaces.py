"""Cases that are sections of one hypersurface, written with its equation.

The cases {a = 3·b/2, 8·c = b²}, {a = b/2, 8·c = 3·b²}, ... differ in two equations. All lie on
4·c = 2·b² - a·b, and with that for their second equation they differ in one. It is found by interpolation,
and a case takes it only if it is the old equation again on the hyperplane of the first: no point is gained.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations_with_replacement, permutations
from math import prod
from typing import NamedTuple

from integrab_core.algebra import echelon_form
from integrab_core.plugin import Case, Formula, Symbol

_SPARE = 2  # cases that must lie on a hypersurface, beyond those that determine it
_MOST_STARTS, _MOST_MONOMIALS = 8, 60


class Slice(NamedTuple):
    """Two equations of a case: a hyperplane, and another that is restricted to it."""

    case: Case
    plane: Formula
    values: dict[Symbol, Formula]  # the plane, solved for a symbol
    trace: Formula

    def is_cut_from(self, surface: Formula) -> bool:
        return _monic(surface.substitute(self.values)) == self.trace

    def demands(self, monomials: Sequence[Formula]) -> list[dict[int, Fraction]]:
        """Linear equations for a combination of monomials to be a multiple of the trace on the plane."""
        first, rows = next(iter(self.trace.terms)), dict[object, dict[int, Fraction]]()
        for k, monomial in enumerate(monomials):
            image = monomial.substitute(self.values)
            for product, c in (image - self.trace * (dict(image.terms).get(first[0], 0) / first[1])).terms:
                rows.setdefault(product, {})[k] = c
        return list(rows.values())


def sections(case: Case) -> Iterator[tuple[Case, Slice]]:
    """Each with the rest of the case, whose inequations are restricted to the plane."""
    if not all(isinstance(atom, Symbol) for f in (*case.equations, *case.inequations) for atom in f.atoms()):
        return
    for plane, other in permutations(case.equations, 2):
        if plane.degree() == 1:
            symbol = min(plane.symbols())
            constant = plane.substitute({symbol: Formula.of(0)})
            values = {symbol: -constant / (plane - constant).substitute({symbol: Formula.of(1)})}
            trace, *nonzero = (_monic(f.substitute(values)) for f in (other, *case.inequations))
            if not trace.is_rational and all(nonzero):
                rest = replace(
                    case,
                    equations=tuple(f for f in case.equations if f not in (plane, other)),
                    inequations=tuple(dict.fromkeys(f for f in nonzero if not f.is_rational)),
                )
                yield rest, Slice(case, plane, values, trace)


def common_surface(given: Sequence[Slice]) -> tuple[Formula, list[Slice]] | None:
    """A polynomial of low degree from which many of the sections are cut, and those sections."""
    symbols = sorted({symbol for s in given for f in (s.plane, s.trace) for symbol in f.symbols()})
    factors = [*map(Formula.of, symbols), Formula.of(1)]
    for degree in range(1, max(2, *(s.trace.degree() for s in given)) + 1):
        monomials = [prod(m, start=Formula.of(1)) for m in combinations_with_replacement(factors, degree)]
        if len(monomials) > _MOST_MONOMIALS:
            break
        demands = [s.demands(monomials) for s in given]
        for start in range(min(len(given), _MOST_STARTS)):
            if found := _interpolated(monomials, [*demands[start:], *demands[:start]]):
                members = [s for s in given if s.is_cut_from(found[0])]
                if len(members) >= found[1] + _SPARE:
                    return found[0], members
    return None


def _interpolated(
    monomials: Sequence[Formula], demands: Sequence[list[dict[int, Fraction]]]
) -> tuple[Formula, int] | None:
    """The one polynomial that meets the first demands, and how many. Any that leave none are skipped."""
    rows, used = list[dict[int, Fraction]](), 0
    for more in demands:
        if len(wider := echelon_form(map(dict, [*rows, *more]))) < len(monomials):
            rows, used = wider, used + 1
        if len(rows) == len(monomials) - 1:
            (free,) = set(range(len(monomials))).difference(map(min, rows))
            return monomials[free] - Formula.sum(monomials[min(r)] * r.get(free, 0) for r in rows), used
    return None


def _monic(polynomial: Formula) -> Formula:
    if not polynomial:
        return polynomial
    _, first = min(polynomial.terms, key=lambda term: Formula({term[0]: Fraction(1)}).sort_key())
    return polynomial / first

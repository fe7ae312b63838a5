"""Many cases in few words: equations P = k·Q that differ only in the number k are said once, with every k."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from integrab_core import System
from integrab_core.algebra import echelon_form
from integrab_core.plugin import Case, Formula, Inline, Math, Symbol, joined

from .hypersurfaces import Slice, common_surface, sections

_FEWEST = 4  # members of a family that is folded


class _Pencil(NamedTuple):
    """The polynomials left - k·right, up to a factor, each with its k."""

    left: Formula
    right: Formula
    members: dict[Formula, Fraction]

    def words(self, system: System, holds: bool) -> list[Inline]:
        values = joined(map(Formula.of, sorted(self.members.values())))
        if self.right.is_rational:
            return [self.left, " is one of " if holds else " is none of ", *values]
        k = Formula.of(Symbol(next(system.declarations.unused("k", "kmn"))))
        sign = Math(" = ", "=") if holds else Math(" ≠ ", r"\ne ")
        return [self.left, sign, self.right * k, " for ", k, " one of " if holds else " any of ", *values]


def folded(cases: Sequence[Case], system: System) -> list[list[Inline]]:
    """A description of each family, and of each case that is in none. One that says nothing is left out."""
    left, families = _families(cases, system)
    for rest, surface, pencil, members in _on_surfaces(left):
        shared = replace(rest, equations=(*rest.equations, surface))
        families.append(joined([_described(shared, system), pencil.words(system, True)], "; "))
        left = [case for case in left if case not in members]
    return [*filter(None, (_described(case, system) for case in left)), *families]


def _on_surfaces(cases: Sequence[Case]) -> Iterator[tuple[Case, Formula, _Pencil, set[Case]]]:
    """Cases that a pencil of planes cuts from one hypersurface, after what else they share."""
    alike: dict[Case, list[Slice]] = {}
    for rest, section in chain.from_iterable(map(sections, cases if len(cases) >= _FEWEST else ())):
        alike.setdefault(rest, []).append(section)
    taken: set[Case] = set()
    for rest, group in sorted(alike.items(), key=lambda item: -len(item[1])):
        for pencil in _pencils(dict.fromkeys(s.plane for s in group)):
            while (
                len(left := [s for s in group if s.plane in pencil.members and s.case not in taken])
                >= _FEWEST
            ):
                surface, members = common_surface(left) or (Formula.of(0), [])
                if len(members) < _FEWEST:
                    break
                taken |= (found := {s.case for s in members})
                ratios = {s.plane: pencil.members[s.plane] for s in members}
                yield rest, surface, pencil._replace(members=ratios), found


def _families(cases: Sequence[Case], system: System) -> tuple[list[Case], list[list[Inline]]]:
    """The cases that are left over, and a description of each family that differs in one equation."""
    alike: dict[Case, dict[Formula, Case]] = {}
    for case in cases:
        for equation in case.equations:
            rest = replace(case, equations=tuple(f for f in case.equations if f != equation))
            alike.setdefault(rest, {})[equation] = case
    left, families = dict.fromkeys(cases), []
    for rest, group in sorted(alike.items(), key=lambda item: -len(item[1])):
        for pencil in _pencils(f for f, case in group.items() if case in left):
            families.append(
                joined(filter(None, [_described(rest, system), pencil.words(system, True)]), "; ")
            )
            for equation in pencil.members:
                del left[group[equation]]
    return list(left), families


def _described(case: Case, system: System) -> list[Inline]:
    pencils = list(_pencils(case.inequations))
    others = tuple(f for f in case.inequations if not any(f in pencil.members for pencil in pencils))
    parts = [replace(case, inequations=others).conditions(system.nonzero)]
    return joined(filter(None, [*parts, *(pencil.words(system, False) for pencil in pencils)]), "; ")


def _pencils(polynomials: Iterable[Formula]) -> Iterator[_Pencil]:
    """Polynomials are on one pencil if each spans the same plane with the first."""
    left = list(polynomials)
    if len(left) < _FEWEST:
        return
    products = {Formula({product: Fraction(1)}): product for f in left for product, _ in f.terms}
    monomials = sorted(products, key=lambda m: (-m.degree(), m.sort_key()))
    place = {products[monomial]: k for k, monomial in enumerate(monomials)}
    rows = {f: {place[product]: c for product, c in f.terms} for f in left}
    while len(left) >= _FEWEST:
        first, planes = left.pop(0), dict[tuple[tuple[int, Formula], ...], list[Formula]]()
        for other in left:
            basis = echelon_form([rows[first], rows[other]])
            plane = tuple((min(row), Formula.sum(monomials[k] * c for k, c in row.items())) for row in basis)
            planes.setdefault(plane, [first]).append(other)
        plane, members = max(planes.items(), key=lambda item: len(item[1]))
        (i, base), (j, direction) = plane[0], plane[-1]
        ratios = {f: -rows[f].get(j, Fraction(0)) / rows[f][i] for f in members if i in rows[f]}
        if len(ratios) >= _FEWEST and i != j:
            left = [f for f in left if f not in ratios]
            yield _Pencil(base, direction, ratios)

"""Polynomials with undetermined coefficients, and the linear equations that fix those."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from integrab_core.algebra import (
    Element,
    KernelCase,
    Monomial,
    Polynomial,
    Variety,
)
from integrab_core.algebra.tagged import FIRST, solve_tagged
from integrab_core.data.formula import Formula

from .jets import Jets


class Candidates(NamedTuple):
    leading: list[Monomial]  # of the rank itself
    lower: list[Monomial]  # which a weighted or auxiliary parameter brings up to it


class Unknown(NamedTuple):
    """Σ c[k]·monomials[k], over the coefficients c[k] that belong to it."""

    polynomial: Polynomial
    monomials: Mapping[int, Monomial]


class Ansatz:
    """Polynomials with unknown coefficients: what `Combination` is for any functions, on the fast path.

    The coefficient c[k] is carried as a power of the ring's tag, so one polynomial holds the whole ansatz,
    and any linear operation of the jets or the flow applies to it. The coefficients are numbered as they are
    made, and a basis of solutions is in echelon form for that numbering.
    """

    def __init__(self, jets: Jets) -> None:
        self.jets, self.size = jets, 0

    def unknown(self, monomials: Sequence[Monomial]) -> Unknown:
        first, self.size = self.size, self.size + len(monomials)
        return Unknown(
            self.jets.ring.native.tagged(monomials, first + FIRST), dict(enumerate(monomials, first))
        )

    def vector(self, candidates: Sequence[Candidates]) -> tuple[list[Unknown], int]:
        """An unknown for each component, and how many coefficients come before those of lower rank.

        Explicit x and t come first, so that the solutions free of them stay so; then the highest jets.
        """

        def unknown(monomials: list[Monomial]) -> Unknown:
            return self.unknown(sorted(monomials, key=lambda monomial: monomial[::-1], reverse=True))

        tops, leading = [unknown(c.leading) for c in candidates], self.size
        parts = zip(tops, [unknown(c.lower) for c in candidates], strict=True)
        return [
            Unknown(a.polynomial + b.polynomial, {**a.monomials, **b.monomials}) for a, b in parts
        ], leading

    def coefficient(self) -> Polynomial:
        """One new coefficient, by which to multiply a known polynomial."""
        return self.unknown([()]).polynomial

    def support(self, polynomial: Polynomial) -> list[Monomial]:
        """The monomials in a polynomial that is linear in the coefficients."""
        return list(self.jets.ring.native.untagged(polynomial))

    def solve(
        self,
        residuals: Sequence[Polynomial],
        space: Variety,
        leading: int | None = None,
        wanted: int | None = None,
        generic: bool = False,
    ) -> list[KernelCase]:
        """The coefficients for which every residual vanishes, as `kernel_by_cases` gives them.

        With `generic`, only the case of a generic point of the space.
        """
        offset = self.jets.first_constant
        if generic and space.relations:  # all at once, and not entry by entry
            residuals = [self.jets.field(space).reduce(residual)[0] for residual in residuals]

        def split(monomial: Monomial) -> tuple[Monomial, Monomial]:
            cut = bisect_left(monomial, offset)
            return monomial[:cut], tuple(k - offset for k in monomial[cut:])

        return solve_tagged(self.jets.ring, residuals, self.size, space, split, leading, wanted, generic)

    def value(self, unknown: Unknown, solution: Mapping[int, Element], variety: Variety) -> Formula:
        columns = [k for k in solution if k in unknown.monomials]
        numerators, denominator = variety.common_denominator([solution[k] for k in columns])
        offset, terms = self.jets.first_constant, variety.ring.native.terms
        above = {
            unknown.monomials[k] + tuple(j + offset for j in constants): c
            for k, numerator in zip(columns, numerators, strict=True)
            for constants, c in terms(numerator).items()
        }
        formula = self.jets.ring.formula_of_terms(above)
        return formula if denominator == variety.ring.one else formula / variety.ring.formula(denominator)

"""Solves linear equations in formulas, dividing by nothing but factors of the determinant."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from integrab_core.algebra import Algebra, Polynomial, PolynomialRing
from integrab_core.algebra.elimination import echelon_form
from integrab_core.data.formula import Formula, atom_key


class Solution(NamedTuple):
    numerators: tuple[Formula, ...]
    denominator: Formula  # it divides the determinant
    determinant: Formula  # up to a number


def solve_square(rows: Sequence[Mapping[int, Formula]], algebra: Algebra | None) -> Solution | None:
    """The x with Σ row[k]·x[k] + row[n] = 0 for each of n rows of polynomials; None if they are singular.

    The order of the rows has no effect on the solution.
    """
    size, zero, one = len(rows), Formula.of(0), Formula.of(1)
    if not any(entry.symbols() for row in rows for k, entry in row.items() if k < size):
        solved = echelon_form(map(dict, rows))  # numbers need no backend
        if [min(row) for row in solved] != list(range(size)):
            return None
        values = tuple(-row.get(size, zero) for row in solved)
        if all(value.is_polynomial for value in values):
            return Solution(values, one, one)
    ring = _ring((entry for row in rows for entry in row.values()), algebra)
    matrix = [[ring.strict_polynomial(row.get(k, zero)) for k in range(size + 1)] for row in rows]
    determinant, numerators = _bareiss(matrix, ring)
    if not ring.formula(determinant):  # the ring does not know the squares of radicals
        return None
    common = determinant
    for numerator in filter(None, numerators):
        common = ring.cofactors(common, numerator)[0]
    inverse = 1 / ring.formula(ring.divide(determinant, common))
    return Solution(
        tuple(ring.formula(ring.divide(p, common)) * inverse.numerator for p in numerators),
        inverse.denominator,
        ring.formula(determinant),
    )


def distinct_factors(formulas: Iterable[Formula], algebra: Algebra | None) -> list[Formula]:
    """The irreducible factors of some polynomials, other than numbers, simplest first."""
    if not (formulas := [formula for formula in formulas if formula.symbols()]):
        return []
    ring = _ring(formulas, algebra)
    found = {
        ring.sort_key(f): f for formula in formulas for f, _ in ring.factor(ring.strict_polynomial(formula))
    }
    return [factor for key in sorted(found) if (factor := ring.formula(found[key])).symbols()]


def _ring(formulas: Iterable[Formula], algebra: Algebra | None) -> PolynomialRing:
    return (algebra or Algebra()).ring(sorted({atom for f in formulas for atom in f.atoms()}, key=atom_key))


def _bareiss(rows: list[list[Polynomial]], ring: PolynomialRing) -> tuple[Polynomial, list[Polynomial]]:
    """The determinant, up to sign, and its products with the solution. Every entry on the way is a minor."""
    previous = ring.one
    for k in range(len(rows)):
        i = next((i for i in range(k, len(rows)) if rows[i][k]), None)
        if i is None:
            return ring.zero, []
        rows[k], rows[i] = rows[i], rows[k]
        pivot = rows[k]
        for row in rows[:k] + rows[k + 1 :]:
            row[:] = [
                ring.divide(a * pivot[k] - b * row[k], previous) for a, b in zip(row, pivot, strict=True)
            ]
        previous = pivot[k]
    return previous, [-row[-1] for row in rows]

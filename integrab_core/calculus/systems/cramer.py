"""Solves linear equations in formulas, dividing by nothing but factors of the determinant."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from integrab_core.algebra import Algebra, FunctionField, PolynomialRing, determinant, unique_solution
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
    whole, field = ring.formula(determinant(ring, matrix)), FunctionField(ring)
    # The ring does not know the squares of radicals, but a formula does.
    if not (whole and (found := unique_solution(field, ([*map(field.element, row)] for row in matrix)))):
        return None
    numerators, common = field.common_denominator(found)
    scale = 1 / ring.formula(common)
    return Solution(tuple(ring.formula(p) * scale.numerator for p in numerators), scale.denominator, whole)


def distinct_factors(formulas: Iterable[Formula], algebra: Algebra | None) -> list[Formula]:
    """The irreducible factors of some polynomials, other than numbers, simplest first."""
    if not (formulas := [formula for formula in formulas if formula.symbols()]):
        return []
    ring = _ring(formulas, algebra)
    factors = ring.distinct_factors(map(ring.strict_polynomial, formulas))
    return [factor for factor in map(ring.formula, factors) if factor.symbols()]


def _ring(formulas: Iterable[Formula], algebra: Algebra | None) -> PolynomialRing:
    return (algebra or Algebra()).ring(sorted({atom for f in formulas for atom in f.atoms()}, key=atom_key))

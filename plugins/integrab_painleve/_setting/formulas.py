"""Operations on formulas that need no backend."""

from collections.abc import Callable, Mapping
from math import prod

from integrab_core.plugin import Atom, Formula


def split(polynomial: Formula, arbitrary: Callable[[Atom], bool]) -> list[Formula]:
    """What must vanish for a polynomial to vanish whatever the values of the arbitrary atoms."""
    return sorted(set(polynomial.collected(arbitrary).values()), key=Formula.sort_key)


def replaced(formula: Formula, values: Mapping[Atom, Formula]) -> Formula:
    """A formula with values for some atoms, though not under root signs."""
    if not formula.is_polynomial:
        return replaced(formula.numerator, values) / replaced(formula.denominator, values)
    parts = formula.collected(values.__contains__)
    if not any(parts):
        return formula
    return Formula.sum(
        c * prod((values[atom] ** power for atom, power in monomial), start=Formula.of(1))
        for monomial, c in parts.items()
    )

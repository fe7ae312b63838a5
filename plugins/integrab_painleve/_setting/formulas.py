"""Operations on formulas that need no backend."""

from collections.abc import Callable

from integrab_core.plugin import Atom, Formula


def split(polynomial: Formula, arbitrary: Callable[[Atom], bool]) -> list[Formula]:
    """What must vanish for a polynomial to vanish whatever the values of the arbitrary atoms."""
    return sorted(set(polynomial.collected(arbitrary).values()), key=Formula.sort_key)

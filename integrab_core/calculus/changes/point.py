"""Carries out a point change, whose new unknowns and variables are given in terms of the old.

The derivatives are rewritten first, while the unknowns themselves and the variables keep their old meanings.
That needs no inverse. Only then is each old name that is left removed from the coefficients.
"""

from collections.abc import Mapping
from contextlib import suppress
from math import factorial, perm
from types import MappingProxyType
from typing import NamedTuple

from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.expression import Expression
from integrab_core.calculus.operators.quadrature import slope
from integrab_core.calculus.systems.solved import SolvedSystem
from integrab_core.data.differentiation import shifted
from integrab_core.data.formula import Formula, Symbol

from .substitution import differentials, substitution

_HIGHEST_DEGREE = 12  # of a polynomial in a new name that has no inverse


class Move(NamedTuple):
    """The `images` and `integrals` are as in a `Change`. `inverses` gives old names in terms of the new."""

    images: Mapping[str, Formula]
    inverses: Mapping[str, Formula] = MappingProxyType({})  # an affine image needs none
    integrals: Mapping[str, Formula] = MappingProxyType({})


def moved(solved: SolvedSystem, move: Move) -> list[Formula]:
    """The equations after a move. ArithmeticError is raised if an old name cannot be removed from them.

    >>> from integrab_core import System
    >>> from integrab_core.calculus import solved_form
    >>> u = Formula.of(Symbol("u"))
    >>> moved(solved_form(System("u_t = u_xx + 6*u*u_x**2/(1 + 3*u**2)")), Move({"u": u + u**3}))
    [<Formula u_t - u_xx>]
    """
    field = solved.field(on_solutions=False)
    images = {name: field(image) for name, image in move.images.items()}
    rates = differentials(field, images, {name: field(rate) for name, rate in move.integrals.items()})

    def rate_of(jet: Symbol, old: str) -> Expression:
        rate = field.sum(rates[new, old] * field(jet.differentiated(new)) for new in field.variables)
        if jet.order or jet.name not in images:
            return rate
        image = images[jet.name].shifted(jet.shift)
        return (rate - slope(field, image, Symbol(old))) / image.partial(jet)

    def derivative(function: Expression, old: str) -> Expression:
        through_jets = field.sum(function.partial(jet) * rate_of(jet, old) for jet in function.jets())
        return (slope(field, function, Symbol(old)) + through_jets).simplified()

    rewritten, equations = substitution(field, {}, derivative), []
    for leader, value in solved.rules.items():
        equation = rewritten(Formula.of(leader) - value)
        rest = (field(leader) - equation / equation.partial(leader)).cancelled()
        for name in (name for name in (*solved.system.unknowns, *field.variables) if name in images):
            for symbol in [j for j in rest.jets() if j.name == name and not j.order] or [Symbol(name)]:
                rest = _without(field, rest, symbol, move)
        equations.append(Formula.of(leader) - field.written(rest))
    return equations


def _without(field: DifferentialField, function: Expression, old: Symbol, move: Move) -> Expression:
    """The function with a symbol in its new meaning."""
    names = {s.name for atom in function.atoms() for s in Formula.of(atom).symbols()}
    is_argument = any(old.name in own and name in names for name, own in field.declarations.functions)
    if old.name not in names and not is_argument:
        return function
    if old.name in move.integrals or is_argument:
        raise ArithmeticError(f"the old {old.name} has no closed form in the new")
    image = field(move.images[old.name]).shifted(old.shift)
    scale = slope(field, image, old)
    if not slope(field, scale, old):
        back = ((field(old) - (image - scale * field(old))) / scale).formula()
    else:
        with suppress(ArithmeticError):
            return _as_polynomial(field, function, old, image)
        if old.name not in move.inverses:
            raise ArithmeticError(f"{image.formula()} has no inverse")
        back = shifted(move.inverses[old.name], field.site, old.shift)
    return field(function.formula().substitute({old: back})).cancelled()


def _as_polynomial(
    field: DifferentialField, function: Expression, old: Symbol, new: Expression
) -> Expression:
    """A polynomial in the `new` function, with the symbol put for that. Taylor's formula gives its terms."""
    slopes, scale = [function], 1 / slope(field, new, old)
    while further := (slope(field, slopes[-1], old) * scale).cancelled():
        if len(slopes) > _HIGHEST_DEGREE or len(further) > _HIGHEST_DEGREE * len(function):
            raise ArithmeticError("this is no polynomial in the new function")
        slopes.append(further)
    terms: dict[int, Expression] = {}
    for k in reversed(range(len(slopes))):
        higher = field.sum(c * new ** (j - k) * perm(j, k) for j, c in terms.items())
        terms[k] = ((slopes[k] - higher) / factorial(k)).cancelled()
    return field.sum(c * field(old) ** k for k, c in terms.items()).cancelled()

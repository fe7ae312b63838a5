"""Fluxes and roots."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from math import factorial

from integrab_core import InputError
from integrab_core.calculus import DifferentialField, Expression, by_parts, power
from integrab_core.plugin import Atom, Call, Formula, Symbol

from ._equation import MemberFlow
from ._vanishing import Undecided

_HIGHEST_DEGREE = 12  # of a given function that is recognised as a polynomial


def flux(field: DifferentialField, divergence: Expression) -> Expression:
    """The primitive of a total x-derivative. Powers need no ansatz, so they are integrated first."""
    x, found = field.variables[0], field.zero
    done = set[Symbol | None]()
    while divergence:
        jets = sorted(divergence.jets(), key=lambda jet: -jet.order)
        top = next((jet for jet in jets if divergence.partial(jet)), None)
        piece = None
        if top is None:
            rest = divergence.cancelled()  # denominators may hide terms that add up to zero
            piece = _of_powers(field, rest, Symbol(x), partial(field.derivative, variable=x))
        elif top.order:
            lower = top.differentiated(x, -1)
            piece = _of_powers(field, divergence.partial(top), lower, partial(field.partial, jet=lower))
        if piece is None or top in done:
            piece, remainder = by_parts(field, divergence)
            if remainder:
                raise Undecided("a flux needs an integral that it cannot find")
        done.add(top)
        found, divergence = found + piece, divergence - piece.derivative(x)
    return found.simplified()


def _of_powers(
    field: DifferentialField, function: Expression, s: Symbol, slope: Callable[[Expression], Expression]
) -> Expression | None:
    """The integral by s of exponentials times polynomials in s, or of powers times polynomials in log s.

    A polynomial may hold an f with f_sss = 0.
    """
    variable = field(s)
    found = _inverted(field, function, slope, lambda: variable)
    if found is not None:
        return found
    with suppress(InputError):  # the equation holds the logarithm of -s
        logarithm = partial(field, Formula.of(s).call("log"))
        return _inverted(field, function * variable, lambda f: (slope(f) * variable).simplified(), logarithm)
    return None


def _inverted(
    field: DifferentialField,
    function: Expression,
    theta: Callable[[Expression], Expression],
    unit: Callable[[], Expression],
) -> Expression | None:
    """θ⁻¹, if each generator is an eigenfunction of the derivation θ, or a polynomial. θ(unit) is 1."""
    rates: dict[Atom, Expression] = {}
    for atom in function.atoms():
        value = field(atom)
        if isinstance(atom, Symbol) or (isinstance(atom, Call) and atom.function == "log"):
            if theta(value) == value:
                rates[atom] = field.one
            elif not _is_polynomial(value, theta):
                return None
        elif isinstance(atom, Call) and atom.function not in ("exp", "power") and theta(value):
            return None
        elif rate := theta(value) and (theta(value) / value).simplified():
            if theta(rate):
                return None
            rates[atom] = rate
    terms = []
    for product, part in function.parts(lambda atoms: tuple(a for a in atoms if a in rates)).items():
        rate, k = field.sum(rates[atom] for atom in product), 1
        while part:  # repeated integration by parts comes to an end
            factor = rate**-k if rate else unit() ** k * Fraction(1, factorial(k))
            terms.append(part * factor * (-1) ** (k - 1))
            part, k = (theta(part) - rate * part).simplified(), k + 1
    return field.sum(terms).simplified()


def _is_polynomial(function: Expression, slope: Callable[[Expression], Expression]) -> bool:
    return any(not (function := slope(function)) for _ in range(_HIGHEST_DEGREE + 1))


def first_density(equation: MemberFlow, separant: Expression, order: int) -> Expression:
    """ρ₋₁, which is separant^(-1/order) up to a factor that depends on time alone."""
    varying = [(f, k) for f, k in separant.factored()[1] if not equation.is_of_time(f)]
    return power(equation.field, varying, Fraction(-1, order))

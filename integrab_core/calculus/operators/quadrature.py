"""Integrals by one jet or variable, their exponentials, and roots: what a change of variables is made of."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from math import prod

from integrab_core.calculus.fields.combination import Combination
from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.expression import Expression
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Call, Formula, Radical, Symbol

from .integration import guesses, preimage, terms_of


def slope(field: DifferentialField, function: Expression, symbol: Symbol) -> Expression:
    """The derivative by a jet or a variable, with the other jets and variables held fixed."""
    if symbol.name not in field.variables:
        return function.partial(symbol)
    moving = (function.partial(jet) * field(jet.differentiated(symbol.name)) for jet in function.jets())
    return (function.derivative(symbol.name) - field.sum(moving)).simplified()


def integral(field: DifferentialField, function: Expression, symbol: Symbol) -> Expression:
    """A function with that slope. ArithmeticError is raised if none is found."""
    found = preimage(
        field, function, [(partial(slope, field, symbol=symbol), partial(guesses, field, symbol))]
    )
    if found is None:
        raise ArithmeticError(f"no integral of {function.formula()} was found")
    return found[0]


def exponential(field: DifferentialField, rate: Expression, symbol: Symbol) -> Expression:
    """The exponential of the integral of a rate. ArithmeticError is raised if it is not found.

    It is sought as exp(E) times powers of the rate's denominators, so that no logarithm is ever taken.

    >>> from integrab_core import System
    >>> from integrab_core.calculus import solved_form
    >>> field = solved_form(System("u_t = u_xx")).field()
    >>> u = field(Symbol("u"))
    >>> exponential(field, 3 + 2 * u / (1 + u**2), Symbol("u"))
    <Expression u**2*exp(3*u) + exp(3*u)>
    """
    if not (rate := rate.cancelled()):
        return field.one
    along: Callable[[Expression], Expression] = partial(slope, field, symbol=symbol)
    bases = [f for f, k in rate.factored()[1] if k < 0 and along(f)]
    terms = terms_of(
        Combination(field).of([g for t in ((), *terms_of(rate)) for g in guesses(field, symbol, t)])
    )
    own = {*rate.atoms()}
    plain = (
        t for t in terms if all(a in own or not (isinstance(a, Call) and a.function == "log") for a in t)
    )
    exponents, ansatz = list(map(field.product, plain))[::-1], Combination(field)
    total = ansatz.of([-rate]) + along(ansatz.of(exponents)) + ansatz.of([along(f) / f for f in bases])
    if not (solution := ansatz.particular([total])):
        raise ArithmeticError(f"no exponential of the integral of {rate.formula()} was found")
    numbered = enumerate(bases, 1 + len(exponents))
    formulas = [(field.quotient(f), solution[k].formula()) for k, f in numbered if k in solution]
    growth = ansatz.value(exponents, solution, 1).formula().call("exp")
    return prod((_power(field, *item) for item in formulas), start=field(growth)).simplified()


def power(
    field: DifferentialField, factors: Sequence[tuple[Expression, int]], exponent: Fraction
) -> Expression:
    """A power, on some branch, of a product of irreducible factors with their multiplicities."""
    # A new root changes the generators, so all the formulas are taken first.
    formulas = [(field.quotient(factor), Formula.of(exponent * times)) for factor, times in factors]
    return prod((_power(field, *item) for item in formulas), start=field.one).simplified()


def _power(field: DifferentialField, formula: Formula, exponent: Formula) -> Expression:
    # A denominator exp(2x) has become a square if exp(x) was met after it.
    ((product, number), *others) = formula.terms
    if formula.is_polynomial and not others and number == 1 and sum(k for _, k in product) > 1:
        pieces = sorted(((Formula.of(atom), k) for atom, k in product), key=lambda piece: piece[0].sort_key())
        return prod((_power(field, f, exponent * k) for f, k in pieces), start=field.one)
    match next((atom for atom in formula.atoms() if Formula.of(atom) == formula), None):
        case Call("exp", (argument,)):
            return field((argument * exponent).call("exp"))
        case Call("power", (base, inner)):
            return field(base.power(inner * exponent))
        case Radical(base):
            return field(base.power(exponent / 2))
    if exponent.is_rational and exponent.as_fraction().denominator == 1:
        return field(formula) ** exponent.as_fraction().numerator
    try:
        return field(formula.power(exponent))
    except InputError:  # the equation holds a root of this base with the other sign
        return field((-formula).power(exponent))

"""The rules for derivatives and shifts, on formulas. Every calculus takes its rules from here."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from typing import TypeAlias

from .formula import Atom, Call, Formula, Product, Radical, Root, Symbol

Arguments: TypeAlias = Callable[[str], tuple[str, ...]]
"""What a name depends on: variables, or for a function such as f(u), unknowns."""

_ZERO = Formula.of(0)
_SLOPES: dict[str, Callable[[Formula], Formula]] = {
    "exp": lambda z: z.call("exp"),
    "log": lambda z: 1 / z,
    "sin": lambda z: z.call("cos"),
    "cos": lambda z: -z.call("sin"),
    "tan": lambda z: 1 + z.call("tan") ** 2,
    "sinh": lambda z: z.call("cosh"),
    "cosh": lambda z: z.call("sinh"),
    "tanh": lambda z: 1 - z.call("tanh") ** 2,
}


def derived(formula: Formula, image: Callable[[Symbol], Formula]) -> Formula:
    """The derivation with these images of the symbols."""
    if not formula.is_polynomial:
        above, below = (derived(part, image) for part in (formula.numerator, formula.denominator))
        return (above - formula * below) / formula.denominator
    slopes: dict[Atom, dict[Product, Fraction]] = {}
    for product, c in formula.terms:
        for atom, power in product:
            lower = product - {(atom, power)} | ({(atom, power - 1)} if power > 1 else set())
            slopes.setdefault(atom, {})[lower] = c * power
    return Formula.sum(
        Formula(terms) * rate for atom, terms in slopes.items() if (rate := _rate(atom, image))
    )


def _rate(atom: Atom, image: Callable[[Symbol], Formula]) -> Formula:
    match atom:
        case Symbol():
            return image(atom)
        case Radical(radicand):
            return (rate := derived(radicand, image)) and rate / Formula.of(atom) / 2
        case Call("power", (base, exponent)):
            rates = derived(base, image), derived(exponent, image)
            lower = base.power(exponent - 1) if exponent.is_rational else Formula.of(atom) / base
            return rates[0] * exponent * lower + (rates[1] and rates[1] * base.call("log") * Formula.of(atom))
        case Call(function, (argument,)):
            return (rate := derived(argument, image)) and rate * _SLOPES[function](argument)
    assert isinstance(atom, Root)
    z, terms = Formula.of(atom), list(enumerate(atom.coefficients))
    change = Formula.sum(derived(c, image) * z**k for k, c in terms)
    return change and -change / Formula.sum(c * k * z ** (k - 1) for k, c in terms[1:])


def total_derivative(formula: Formula, variable: str, arguments: Arguments) -> Formula:
    """With every name taken as a function of its arguments.

    >>> u = Formula.of(Symbol("u"))
    >>> print(total_derivative(u.call("sin") * u, "x", {"u": ("x",), "x": ()}.get))
    u*u_x*cos(u) + u_x*sin(u)
    """
    return derived(formula, partial(_total, variable, arguments))


def _total(variable: str, arguments: Arguments, symbol: Symbol) -> Formula:
    own = arguments(symbol.name)
    if not own:
        return Formula.of(int(symbol.name == variable))
    rate = Formula.of(symbol.differentiated(variable)) if variable in own else _ZERO
    for name in own:
        if name != variable and variable in arguments(name):
            inner = Symbol(name, (), symbol.site, symbol.shift).differentiated(variable)
            rate += Formula.of(symbol.differentiated(name)) * Formula.of(inner)
    return rate


def partial_derivative(formula: Formula, jet: Symbol, arguments: Arguments) -> Formula:
    """By one jet, with the others and the variables held fixed."""

    def image(symbol: Symbol) -> Formula:
        if not jet.derivatives and symbol.shift == jet.shift and jet.name in arguments(symbol.name):
            return Formula.of(symbol.differentiated(jet.name))
        return Formula.of(int(symbol == jet))

    return derived(formula, image)


def prolonged(value: Formula, base: Symbol, jet: Symbol, arguments: Arguments) -> Formula:
    """The value of a jet, given that of one of which it is a derivative or a shift."""
    for variable, count in jet.derivatives:
        for _ in range(count - base.order_in(variable)):
            value = total_derivative(value, variable, arguments)
    return shifted(value, jet.site, jet.shift - base.shift)


def with_unknowns(formula: Formula, values: Mapping[Symbol, Formula], arguments: Arguments) -> Formula:
    """Put in values for some unknowns, and so for their derivatives and shifts.

    >>> u, x = Symbol("u"), Formula.of(Symbol("x"))
    >>> print(with_unknowns(Formula.of(u.differentiated("x")), {u: x**3}, lambda _: ()))
    3*x**2
    """
    jets = ((jet, base) for jet in formula.symbols() for base in values if jet.name == base.name)
    return formula.substitute({jet: prolonged(values[base], base, jet, arguments) for jet, base in jets})


def shifted(formula: Formula, site: str, steps: int) -> Formula:
    """With n + steps for the lattice variable n."""
    if not steps:
        return formula
    moved = ((symbol, symbol.sites) for symbol in formula.symbols() if site in symbol.sites)
    values = {symbol: Formula.of(symbol.at(own | {site: own[site] + steps})) for symbol, own in moved}
    return formula.substitute(values | {Symbol(site): Formula.of(Symbol(site)) + steps})

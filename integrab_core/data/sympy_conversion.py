"""Formulas as SymPy expressions in u(x, t)."""

from functools import lru_cache
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from .declarations import Declarations
from .formula import Atom, Call, Formula, Radical, Root, Symbol
from .plain import root_polynomial


def converted(formula: Formula, declarations: Declarations) -> Any:
    """The formula with each unknown and coefficient function applied to its variables."""
    above, below = (_polynomial(part, declarations) for part in (formula.numerator, formula.denominator))
    return above if formula.is_polynomial else above / below


def to_sympy_equation(formula: Formula, declarations: Declarations) -> Any:
    """The equation formula = 0, which SymPy is not asked to decide."""
    return sympy.Eq(converted(formula, declarations), 0, evaluate=False)


def _polynomial(polynomial: Formula, declarations: Declarations) -> Any:
    terms = [
        sympy.Mul(
            sympy.Rational(coefficient.numerator, coefficient.denominator),
            *(_power(atom, power, declarations, declarations.originals) for atom, power in product),
        )
        for product, coefficient in polynomial.terms
    ]
    return sympy.Add(*terms)


@lru_cache(maxsize=4096)
def _power(atom: Atom, power: int, declarations: Declarations, originals: object) -> Any:
    """`originals` is for the cache, to which declarations that differ only in those are equal."""
    if isinstance(atom, Radical):
        return sympy.sqrt(converted(atom.radicand, declarations)) ** power
    if isinstance(atom, Call):
        function = sympy.Pow if atom.function == "power" else getattr(sympy, atom.function)
        return function(*(converted(argument, declarations) for argument in atom.arguments)) ** power
    if isinstance(atom, Root):
        return _root(atom, declarations) ** power
    return _symbol(atom, declarations) ** power


def _composite(symbol: Symbol, declarations: Declarations) -> Any:
    """f(x, u(x, t)). Its derivative by x is at a fixed u, which SymPy writes as a substitution."""
    places = {
        name: _symbol(Symbol(name, (), symbol.site, symbol.shift), declarations)
        if name in declarations.unknowns
        else _symbol(Symbol(name), declarations) + (symbol.shift if name == symbol.site else 0)
        for name in declarations.arguments(symbol.name)
    }
    original = dict(declarations.originals).get(symbol.name)
    head = original.func if isinstance(original, AppliedUndef) else sympy.Function(symbol.name)
    held = {name: sympy.Dummy("xi") for name, _ in symbol.derivatives if name not in declarations.unknowns}
    at = places | held
    function = head(*at.values())
    if symbol.derivatives:
        function = function.diff(*((at[name], count) for name, count in symbol.derivatives))
    return sympy.Subs(function, [*held.values()], [places[name] for name in held]) if held else function


def _symbol(symbol: Symbol, declarations: Declarations) -> Any:
    if {*declarations.arguments(symbol.name)} & {*declarations.unknowns}:
        return _composite(symbol, declarations)
    # An undeclared name depends at least on what it is shifted in or differentiated by.
    written = [*symbol.sites, *dict(symbol.derivatives)]
    names = dict.fromkeys([*declarations.arguments(symbol.name), *written])
    originals = dict(declarations.originals)

    def plain(name: str) -> Any:
        return originals[name] if isinstance(originals.get(name), sympy.Symbol) else sympy.Symbol(name)

    if not names:
        return sympy.pi if symbol.name in declarations.transcendental else plain(symbol.name)
    head, arguments = sympy.Function(symbol.name), list(map(plain, names))
    if isinstance(original := originals.get(symbol.name), AppliedUndef):
        head, typed = original.func, [s for argument in original.args for s in argument.free_symbols]
        arguments = typed if sorted(typed, key=str) == sorted(arguments, key=str) else arguments
    shifts = {plain(site): shift for site, shift in symbol.sites.items()}
    function = head(*(a + shifts.get(a, 0) for a in arguments))
    steps = [(plain(variable), count) for variable, count in symbol.derivatives]
    return function.diff(*steps) if steps else function


def _root(root: Root, declarations: Declarations) -> Any:
    """SymPy numbers the roots of rational polynomials only; any other is root(polynomial, Z, number)."""
    polynomial, variable = root_polynomial(root)
    expression, z = converted(polynomial, declarations), sympy.Symbol(variable.name)
    if all(coefficient.is_rational for coefficient in root.coefficients):
        return sympy.CRootOf(expression, z, root.number)
    return sympy.Function("root")(expression, z, root.number)

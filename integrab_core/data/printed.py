"""Formulas back from the plain notation, as it is printed: nothing is inferred, and nothing limited."""

import re
from fractions import Fraction
from functools import reduce
from math import comb
from operator import mul

from parsy import ParseError, forward_declaration, regex, seq, string

from .declarations import Declarations
from .digits import read_digits
from .formula import FUNCTIONS, Atom, Call, Formula, Radical, Root, Symbol, bracketed
from .limits import check_limit
from .names import GREEK, longest_names
from .places import Refusal

_NAME = r"[A-Za-z][A-Za-z0-9]*(?:_[0-9]*(?![A-Za-z0-9]))*"
_SITE = r"([A-Za-z]+)(?: ?([-+]) ?([0-9]+))?"
_SYMBOL = re.compile(rf"({_NAME})(?:_([A-Za-z0-9]+))?(?:\(([^()]+)\))?(?:\*\*([0-9]+))?")
_BARE = rf"(?!(?:sqrt|root|{'|'.join(FUNCTIONS)})\(|I\b)[A-Za-z]\w*(?:\([^()]*\))?"
_FACTOR = rf"{_BARE}(?:\*\*[0-9]+)?"
# A whole term in one match, since results have tens of thousands.
_MONOMIAL = rf"(?:([0-9]+)\*)?({_FACTOR}(?:\*{_FACTOR})*)(?:/([0-9]+))?(?![\w*/(])"


def read_formula(text: str, declarations: Declarations, factored: bool = False) -> Formula:
    """The formula that prints as `text`. Names need not be declared, and a printed one meets no limit.

    If it is `factored`, each sum in brackets stays one atom.

    >>> read_formula("h_t/6 + sqrt(8)*u4", Declarations())
    <Formula h_t/6 + 2*sqrt(2)*u4>
    """
    variables = {*GREEK, *declarations.variables}
    factors: dict[str, tuple[Symbol, int]] = {}

    def factor(written: str) -> tuple[Symbol, int]:
        if written not in factors:
            factors[written] = _symbol(written, variables, declarations)
        return factors[written]

    def monomial(above: str | None, written: str, below: str | None) -> Formula:
        powers: dict[Atom, int] = {}
        for symbol, power in map(factor, re.split(r"(?<!\*)\*(?!\*)", written)):
            powers[symbol] = powers.get(symbol, 0) + power
        coefficient = Fraction(read_digits(above or "1"), read_digits(below or "1"))
        return Formula(
            {frozenset(item for item in powers.items() if item[1]): coefficient} if coefficient else {}
        )

    total = forward_declaration()
    primary = (
        string("sqrt(") >> total.map(Formula.sqrt) << string(")")
        | string("root(")
        >> seq(total << string(", "), regex(r"\w+") << string(", "), regex("[0-9]+")).combine(numbered_root)
        << string(")")
        | seq(regex(rf"({'|'.join(FUNCTIONS)})\(", group=1), total << string(")")).combine(
            lambda function, argument: argument.call(function)
        )
        | string("(") >> total.map(bracketed if factored else Formula.of) << string(")")
        | regex(r"I\b").result(Formula.of(-1).sqrt())
        | regex("[0-9]+").map(lambda digits: Formula.of(read_digits(digits)))
        | regex(_BARE).map(lambda written: monomial(None, written, None))
    )
    power = seq(primary, (string("**") >> primary).optional()).combine(_power)
    following = string("*") >> power | string("/") >> power.map(lambda divisor: divisor**-1)
    term = regex(_MONOMIAL, group=(1, 2, 3)).combine(monomial) | seq(power, following.many()).combine(
        lambda first, rest: reduce(mul, rest, first)
    )
    signed = seq(regex(r" ?([-+]) ?|(?<![\w)])", group=1), term).combine(
        lambda sign, f: -f if sign == "-" else f
    )
    total.become(signed.at_least(1).map(Formula.sum))
    try:
        formula: Formula = total.parse(text.strip())
    except ParseError as error:
        raise Refusal(error.index, "cannot read this stored formula").pointing_into(text.strip()) from None
    except (ValueError, ZeroDivisionError, RecursionError) as error:
        raise Refusal(0, f"cannot read this stored formula: {error}").pointing_into(text) from None
    return formula


def _power(base: Formula, exponent: Formula | None) -> Formula:
    """A negative power of a sum stays one atom, since that is how results keep their denominators apart."""
    if exponent is None:
        return base
    match base.atoms()[-1:]:
        case [Call("power", (inner, _))] if base == bracketed(inner) and exponent.is_rational:
            return Formula.of(Call("power", (inner, exponent)))
    if exponent.is_rational and exponent.as_fraction() < 0 and len(base) > 1:
        return Formula.of(Call("power", (base, exponent)))
    if _is_multiplied_out(base, exponent):  # no result is printed so, and a file may ask for a huge one
        k, size = abs(exponent.as_fraction().numerator), len(base) + len(base.denominator) - 1
        check_limit("power", k * (1 + len(str(base)) // 100), f"the power {k}")
        check_limit("terms", comb(size + k - 1, k) if size else 0, f"the power {k} of a sum")
    return base.power(exponent)


def _is_multiplied_out(base: Formula, exponent: Formula) -> bool:
    if not exponent.is_rational or exponent.as_fraction().denominator > 1 + base.is_rational:
        return False
    return not any(base == Formula.of(atom) for atom in base.atoms() if not isinstance(atom, Radical))


def _symbol(written: str, variables: set[str], declarations: Declarations) -> tuple[Symbol, int]:
    if not (match := _SYMBOL.fullmatch(written)):
        raise ValueError(f"{written} is no symbol")
    name, subscript, places, power = match.groups("")
    sites = [re.fullmatch(_SITE, place) for place in re.split(", ?", places) if places]
    if not all(sites):
        raise ValueError(f"{written} is no symbol")
    symbol = Symbol(name).at({site[1]: int(site[2] + site[3]) if site[2] else 0 for site in sites if site})
    if {*(own := declarations.arguments(name))} & {*declarations.unknowns}:
        variables = {*own}  # f_mu is by m and u, if those are its arguments
    for count, letters in re.findall("([0-9]*)([A-Za-z]*)", subscript):
        if count and not letters:
            raise ValueError(f"{written} is no symbol")
        for k, variable in enumerate(longest_names(letters, variables)):
            symbol = symbol.differentiated(variable, 1 if k else int(count or 1))
    return symbol, int(power or 1)


def numbered_root(polynomial: Formula, name: str, number: str) -> Formula:
    z = Symbol(name)
    parts: dict[int, list[Formula]] = {}
    for product, coefficient in polynomial.terms:
        degree = dict(product).get(z, 0)
        parts.setdefault(degree, []).append(Formula({product - {(z, degree)}: coefficient}))
    coefficients = (Formula.sum(parts.get(k, ())) / polynomial.denominator for k in range(max(parts) + 1))
    return Formula.of(Root(tuple(coefficients), int(number)))

"""From monomials in a field's generators to terms as a paper prints them: exp(-2*u), u**(5/2), x/u."""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from integrab_core.data.formula import Atom, Call, Formula, Product, Radical

_ONE = Formula.of(1)


def presented(terms: Iterable[tuple[Product, Fraction]]) -> Formula:
    groups: dict[Formula, dict[Product, Fraction]] = {}
    for product, c in terms:
        functions = frozenset(factor for factor in product if isinstance(factor[0], Call | Radical))
        bases = {symbol for atom, _ in functions for symbol in _bare_base(atom)}
        functions |= {factor for factor in product if factor[0] in bases}
        term = (
            Formula({product - functions: c}) * _gathered(functions) if functions else Formula({product: c})
        )
        total = groups.setdefault(term.denominator, {})
        for monomial, number in term.terms:
            total[monomial] = total.get(monomial, 0) + number
    return Formula.sum(
        Formula({m: c for m, c in total.items() if c}) / below for below, total in groups.items()
    )


@lru_cache(maxsize=4096)
def _gathered(product: Product) -> Formula:
    exponents: dict[Formula | None, Formula] = {}
    for atom, power in product:
        base, exponent = _as_power(atom)
        exponents[base] = exponents.get(base, Formula.of(0)) + exponent * power
    term = _ONE
    for base, exponent in list(exponents.items()):  # an inverse may have the other sign than its root
        is_whole = exponent.is_rational and exponent.as_fraction().denominator == 1
        if is_whole and base is not None and -base in exponents:
            exponents[-base] += exponents.pop(base)
            term *= -1 if exponent.as_fraction() % 2 else 1
    for base, exponent in exponents.items():
        if base is None:
            term *= exponent.call("exp")
        elif len(base) > 1 and exponent.is_rational and exponent.as_fraction() < 0:
            term *= Formula.of(Call("power", (base, exponent)))
        else:
            term *= base.power(exponent)
    return term


@lru_cache(maxsize=4096)
def _bare_base(atom: Atom) -> list[Atom]:
    """The symbol of which an atom is a power, if there is one."""
    base = _as_power(atom)[0]
    return [symbol for symbol in base.symbols() if base == Formula.of(symbol)] if base else []


def _as_power(atom: Atom) -> tuple[Formula | None, Formula]:
    """The base, which is None for e, and the exponent."""
    match atom:
        case Radical(radicand) if not radicand.is_rational:
            return radicand, _ONE / 2
        case Call("exp", (argument,)):
            return None, argument
        case Call("power", (base, exponent)):
            inner = next((a for a in base.atoms() if base == Formula.of(a)), None)
            own, scale = _as_power(inner) if inner else (base, _ONE)
            return own, scale * exponent
    return Formula.of(atom), _ONE

"""Formulas in the plain notation, which the reader reads back."""

from fractions import Fraction
from functools import lru_cache
from typing import Any

from .digits import written
from .formula import Atom, Call, Formula, Radical, Root, Symbol, atom_key

Factors = list[tuple[Atom, int]]


def ordered_terms(polynomial: Formula) -> list[tuple[Factors, Fraction]]:
    """The terms as a paper has them: time derivatives first, then by falling degree.

    Square roots of positive numbers are gathered under one sign.
    """
    place = {atom: k for k, atom in enumerate(sorted(polynomial.atoms(), key=_factor_key))}
    timed = {atom: dict(atom.derivatives).get("t", 0) for atom in place if isinstance(atom, Symbol)}

    def key(term: tuple[Factors, Fraction]) -> tuple[Any, ...]:
        symbols = [(atom, power) for atom, power in term[0] if atom in timed]
        return (
            -max((timed[atom] for atom, _ in symbols), default=0),
            -sum(power for _, power in symbols),
            [(place[atom], -power) for atom, power in symbols],
            [(place[atom], -power) for atom, power in term[0]],
        )

    terms = [(sorted(product, key=lambda factor: place[factor[0]]), c) for product, c in polynomial.terms]
    return [(_gather_surds(factors), c) for factors, c in sorted(terms, key=key)]


def _factor_key(atom: Atom) -> tuple[Any, ...]:
    if isinstance(atom, Call):
        is_plain_power = atom.function == "power" and len(atom.arguments[0]) == 1
        return (0 if is_plain_power else 2, atom_key(atom))
    return (isinstance(atom, Symbol) and bool(atom.derivatives or atom.site), atom_key(atom))


def _gather_surds(factors: Factors) -> Factors:
    if not factors or not isinstance(factors[0][0], Radical):
        return factors
    radicand, rest = Formula.of(1), []
    for atom, power in factors:
        surd = isinstance(atom, Radical) and atom.radicand.is_rational and atom.radicand.as_fraction() > 0
        if surd and isinstance(atom, Radical):
            radicand *= atom.radicand**power
        else:
            rest.append((atom, power))
    return factors if len(rest) == len(factors) else [(Radical(radicand), 1), *rest]


def plain(formula: Formula) -> str:
    above = _polynomial(formula.numerator)
    if formula.is_polynomial:
        return above
    below = _polynomial(formula.denominator)
    single = len(formula.denominator) == 1 and all(len(p) == 1 for p, _ in formula.denominator.terms)
    return f"{above if len(formula) == 1 else f'({above})'}/{below if single else f'({below})'}"


def _polynomial(polynomial: Formula) -> str:
    text = "".join(
        (" - " if c < 0 else " + ") + _term(factors, abs(c)) for factors, c in ordered_terms(polynomial)
    )
    return ("-" if text.startswith(" -") else "") + text[3:] or "0"


def _term(factors: Factors, coefficient: Fraction) -> str:
    parts = [plain_atom(atom) if power == 1 else f"{_base(atom)}**{power}" for atom, power in factors]
    if coefficient.numerator != 1 or not parts:
        parts.insert(0, written(coefficient.numerator))
    return "*".join(parts) + (f"/{written(coefficient.denominator)}" if coefficient.denominator != 1 else "")


def _base(atom: Atom) -> str:
    return (
        f"({plain_atom(atom)})" if isinstance(atom, Call) and atom.function == "power" else plain_atom(atom)
    )


def _operand(formula: Formula) -> str:
    """In brackets, unless it can stand on either side of ** without."""
    if formula.is_rational:
        is_bare = formula.as_fraction() > 0 and formula.as_fraction().denominator == 1
    else:
        is_bare = any(
            formula == Formula.of(atom) and _base(atom) == plain_atom(atom) for atom in formula.atoms()
        )
    return plain(formula) if is_bare else f"({plain(formula)})"


@lru_cache(maxsize=4096)
def plain_atom(atom: Atom) -> str:
    if isinstance(atom, Call):
        if atom.function == "power":
            return "**".join(map(_operand, atom.arguments)).removesuffix("**1")
        return f"{atom.function}({plain(atom.arguments[0])})"
    if isinstance(atom, Radical):
        return "I" if atom.radicand == Formula.of(-1) else f"sqrt({plain(atom.radicand)})"
    if isinstance(atom, Root):
        return f"root({plain(root_polynomial(atom)[0])}, {root_polynomial(atom)[1].name}, {atom.number})"
    text = atom.name
    if atom.derivatives:
        text += "_" + "".join(v * k if k < 4 else f"{k}{v}" for v, k in atom.derivatives)
    if atom.site:
        places = (f"{v} {'+' if k > 0 else '-'} {abs(k)}" if k else v for v, k in atom.sites.items())
        text += f"({', '.join(places)})"
    return text


def root_polynomial(root: Root) -> tuple[Formula, Symbol]:
    """The polynomial that defines a root, and its variable, which is none of the coefficients' names."""
    taken = {symbol.name for c in root.coefficients for symbol in c.symbols()}
    variable = Symbol(next(name for k in range(1, len(taken) + 2) if (name := "Z" * k) not in taken))
    return Formula.sum(c * Formula.of(variable) ** k for k, c in enumerate(root.coefficients)), variable

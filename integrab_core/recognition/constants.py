"""The field of the coefficients, and formulas as polynomials over it.

The names that recognition makes begin with a sign that no user's name has. All other atoms are constants.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import TypeAlias

from integrab_core.algebra import Algebra, Element, FunctionField, Variety, minimal_polynomials
from integrab_core.data.formula import Atom, Formula, Product, Radical, Symbol, as_root

VARYING, SOUGHT = "#", "?"
IMAGINARY = Radical(Formula.of(-1))

Terms: TypeAlias = dict[Product, Element]


class Unsuitable(Exception):
    """The system, or a step of a match, is beyond what can be decided here."""


def is_varying(atom: Atom) -> bool:
    return isinstance(atom, Symbol) and atom.name[0] == VARYING


def is_made(atom: Atom) -> bool:
    return isinstance(atom, Symbol) and atom.name[0] in (VARYING, SOUGHT)


def monomial(product: Product) -> Formula:
    return Formula({product: Fraction(1)})


class Constants:
    """The functions on a variety, with some roots adjoined, and with I if that is sure to give a field."""

    def __init__(self, variety: Variety, algebra: Algebra, roots: Iterable[Atom]) -> None:
        self.variety, self.algebra = variety, algebra
        wanted = dict.fromkeys([*([] if variety.algebraic else [IMAGINARY]), *roots])
        new = [atom for atom in wanted if atom not in variety.ring.position]
        self.ring = ring = algebra.ring([*variety.ring.atoms, *new])
        self.field = FunctionField(ring, variety.relations_in(ring))
        for atom in sorted(new, key=lambda atom: len(Formula.of(atom).atoms())):
            if not (root := as_root(atom)) or root[1].numerator != 1 or not root[0].is_polynomial:
                raise Unsuitable
            definition = ring.generator(atom) ** root[1].denominator - ring.polynomial(root[0])
            relations = minimal_polynomials(self.field, definition, ring.position[atom])
            if relations[0].degree != root[1].denominator:  # which root it is would be in doubt
                raise Unsuitable
            self.field = FunctionField(ring, [*self.field.relations, *relations])

    def __call__(self, formula: Formula) -> Element:
        if formula.is_rational:
            return self.field.constant(formula.as_fraction())
        try:
            return self.field.element(*map(self.ring.polynomial, (formula, formula.denominator)))
        except (KeyError, ZeroDivisionError):
            raise Unsuitable from None

    def terms(self, formula: Formula) -> Terms:
        """The nonzero coefficients of the numerator."""
        return {key: value for key, part in formula.collected(is_made).items() if (value := self(part))}

    def reduced(self, formula: Formula) -> Formula:
        """The same value, with every coefficient in normal form."""
        above, below = (self.formula(self.terms(part)) for part in (formula, formula.denominator))
        if not below:
            raise Unsuitable
        return above / below

    def formula(self, terms: Terms) -> Formula:
        numerators, common = self.field.common_denominator(list(terms.values()))
        parts = (self.ring.formula(c) * monomial(key) for key, c in zip(terms, numerators, strict=True))
        return Formula.sum(parts) / self.ring.formula(common)

    def critical_factors(self, values: Iterable[Formula]) -> tuple[Formula, ...]:
        """The factors of some constant polynomials that may vanish on the variety."""
        units = set(map(self.variety.ring.formula, self.variety.units))
        polynomials = (self.ring.polynomial(value) for value in set(values) if value.symbols())
        factors = {self.ring.formula(f) for p in polynomials for f, _ in self.ring.factor(p)}
        return tuple(sorted((f for f in factors - units if not self._is_number(f)), key=Formula.sort_key))

    def _is_number(self, formula: Formula) -> bool:
        ring = self.variety.ring
        if ring.position.keys() >= {*formula.atoms()}:
            return self.variety.is_number(self.variety.reduce(ring.polynomial(formula))[0])
        return not formula.symbols()

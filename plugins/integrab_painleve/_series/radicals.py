"""Algebraic quantities written out: with square roots where they are quadratic, else as numbered roots."""

from __future__ import annotations

from math import prod

from integrab_core.algebra import Polynomial, Variety
from integrab_core.plugin import Atom, Formula, Radical, Root, Symbol

Values = dict[Atom, Formula]


def conjugates(variety: Variety) -> list[Values]:
    """Each choice of roots for the algebraic leading coefficients and exponents."""
    choices = [Values()]
    for relation in variety.algebraic:
        atom = variety.ring.atoms[relation.generator]
        if isinstance(atom, Symbol) and not atom.derivatives:
            choices = [
                values | {atom: root}
                for values in choices
                for root in roots(variety, relation.polynomial, relation.generator, values)
            ]
    return choices


def roots(variety: Variety, polynomial: Polynomial, generator: int, values: Values) -> list[Formula]:
    """The roots in a generator, where the algebraic generators before it have some values."""
    ring = variety.ring
    parts = ring.native.coefficients(polynomial, generator)
    c = [ring.formula(part).replaced(values) for part in parts]
    if len(parts) == 2:
        return [-c[0] / c[1]]
    if len(parts) == 3:
        root = _square_root(variety, parts[1] * parts[1] - parts[0] * parts[2] * 4, values)
        return [(root * sign - c[1]) / (c[2] * 2) for sign in (1, -1)]
    denominators = {part.denominator for part in c}
    cleared = tuple(prod(denominators - {part.denominator}, start=part.numerator) for part in c)
    return [Formula.of(Root(cleared, k)) for k in range(len(parts) - 1)]


def _square_root(variety: Variety, polynomial: Polynomial, values: Values) -> Formula:
    """With every square taken out from under the sign."""
    ring, value = variety.ring, variety.element(polynomial)
    radicand = value.numerator * value.denominator
    outside = prod((f ** (times // 2) for f, times in ring.factor(radicand) if times > 1), start=ring.one)
    inside = ring.formula(ring.divide(radicand, outside * outside)).replaced(values)
    root = (inside.numerator * inside.denominator).sqrt() / inside.denominator
    return root * variety.element(outside, value.denominator).formula().replaced(values)


def is_negative(form: tuple[int, ...], exponents: tuple[Formula, ...]) -> bool:
    """Whether a function of the exponents is p + q·sqrt(n) with rationals, and has a negative real part."""
    if all(exponent.is_rational for exponent in exponents):
        return False
    value = Formula.sum(e * a for e, a in zip([*exponents, Formula.of(1)], form, strict=True))
    if not all(isinstance(atom, Radical) and atom.radicand.is_rational for atom in value.atoms()):
        return False
    unit = (Radical(Formula.of(-1)), 1)
    real = [(c, Formula({product: c}) ** 2) for product, c in value.terms if unit not in product]
    return len(real) < 3 and sum(square.as_fraction() * (1 if c > 0 else -1) for c, square in real) < 0

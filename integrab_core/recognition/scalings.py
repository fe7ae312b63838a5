"""Binomial equations Π x[j]^w[j] = c, solved by diagonalising the exponents over the integers.

Unimodular steps leave equations y^d = C in products y of the unknowns. So a solution exists if C = 1 wherever
d = 0, and it is rational, or real, whenever any solution is.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product
from math import prod
from typing import TypeAlias

from integrab_core.algebra import Element
from integrab_core.data.formula import Formula, Symbol

from .constants import IMAGINARY, SOUGHT, Constants, Terms, Unsuitable, is_varying

Binomial: TypeAlias = tuple[list[int], Element]

_ONE = Formula.of(1)


class Roots:
    """Symbols for roots of constants. What is shown with them holds for every choice of the roots."""

    def __init__(self, constants: Constants) -> None:
        self._constants = constants
        self.radicands: dict[Symbol, tuple[Element, int]] = {}

    def root(self, value: Element, degree: int) -> Formula:
        """With the perfect powers taken out."""
        if degree == 1:
            return value.formula()
        ring, outside = self._constants.ring, _ONE
        for factor, times in ring.factor(value.numerator):
            outside *= ring.formula(factor) ** (times // degree)
        for factor, times in ring.factor(value.denominator):
            outside *= ring.formula(factor) ** (-times // degree)
        rest = value / self._constants(outside) ** degree
        lead = ring.native.fraction(ring.native.leading_coefficient(rest.numerator))
        outside *= _rational_part(abs(lead), degree) * (-1 if lead < 0 and degree % 2 else 1)
        if (rest := value / self._constants(outside) ** degree) == 1:
            return outside
        symbol = Symbol(f"{SOUGHT}y{len(self.radicands)}")
        self.radicands[symbol] = rest, degree
        return outside * Formula.of(symbol)

    def terms(self, formula: Formula) -> Terms:
        """The numerator, with no power of a root as high as its degree."""
        total: Terms = {}
        for key, c in self._constants.terms(formula).items():
            powers = dict(key)
            for symbol, (radicand, degree) in self.radicands.items():
                whole, powers[symbol] = divmod(powers.get(symbol, 0), degree)
                c *= radicand**whole
            key = frozenset(factor for factor in powers.items() if factor[1])
            total[key] = total[key] + c if key in total else c
        return {key: c for key, c in total.items() if c}

    def is_unit(self, formula: Formula) -> bool:
        """Whether it is a constant times roots, and so is not zero for any choice of them."""
        return len(self.terms(formula)) == 1

    def reduced(self, formula: Formula) -> Formula:
        """With no root in the denominator, which must be a unit."""
        if formula.is_polynomial and all(is_varying(a) or a == IMAGINARY for a in formula.atoms()):
            return formula
        if not self.is_unit(formula.denominator):
            raise Unsuitable
        powers = dict(next(iter(self.terms(formula.denominator))))
        lacking = (Formula.of(s) ** (-powers.get(s, 0) % d) for s, (_, d) in self.radicands.items())
        rest = prod(lacking, start=_ONE)
        (below,) = self.terms(formula.denominator * rest).values()
        return self._constants.formula(
            {k: c / below for k, c in self.terms(formula.numerator * rest).items()}
        )

    def written(self, formula: Formula) -> Formula:
        """In radicals."""
        formula, parts = self.reduced(formula), []
        for key, part in formula.collected(self.radicands.__contains__).items():
            powers = dict(key)
            radicals = (
                c.formula().power(Fraction(powers.get(s, 0), d)) for s, (c, d) in self.radicands.items()
            )
            parts.append(prod(radicals, start=part))
        return Formula.sum(parts) / formula.denominator


def _rational_part(value: Fraction, degree: int) -> Fraction:
    """An r for which value/r^degree is a whole number with no small perfect power in it."""
    whole, part = value.numerator * value.denominator ** (degree - 1), 1
    for p in range(2, 1000):
        if p**degree > whole:
            break
        while whole % p**degree == 0:
            whole, part = whole // p**degree, part * p
    low, high = 1, 1 << (whole.bit_length() // degree + 1)
    while high - low > 1:
        low, high = (middle, high) if (middle := (low + high) // 2) ** degree <= whole else (low, middle)
    return Fraction(part * (low if low**degree == whole else 1), value.denominator)


def solve(binomials: Iterable[Binomial], penalties: Sequence[int], roots: Roots) -> list[Formula] | None:
    """A solution in which the last unknowns are 1 if they can be, with the cheapest minus signs."""
    size = len(penalties)
    rows = [(list(exponents), c) for exponents, c in binomials]
    basis = [[int(i == j) for j in range(size)] for i in range(size)]  # x[i] = Π y[j]^basis[i][j]
    diagonal: dict[int, tuple[Element, int]] = {}
    while True:
        if any(c != 1 for exponents, c in rows if not any(exponents)):
            return None
        if not (rows := [row for row in rows if any(row[0])]):
            break
        _, j, i = min((abs(w), j, i) for i, (row, _) in enumerate(rows) for j, w in enumerate(row) if w)
        pivot, value = rows.pop(i)
        if pivot[j] < 0:
            pivot, value = [-w for w in pivot], 1 / value
        for i, (row, c) in enumerate(rows):
            if times := row[j] // pivot[j]:
                rows[i] = [w - times * p for w, p in zip(row, pivot, strict=True)], c / value**times
        for k in range(size):
            if k != j and (times := pivot[k] // pivot[j]):
                for row in (pivot, *basis, *(row for row, _ in rows)):
                    row[k] -= times * row[j]
        if sum(map(bool, pivot)) > 1 or any(row[j] for row, _ in rows):
            rows.append((pivot, value))
        else:
            diagonal[j] = value, pivot[j]
    y = {j: roots.root(value, degree) for j, (value, degree) in diagonal.items()}
    x = [prod((root ** row[j] for j, root in y.items() if row[j]), start=_ONE) for row in basis]

    negative = [all(c < 0 for _, c in value.terms) for value in x]
    turnable = [j for j in range(size) if j not in diagonal or diagonal[j][1] % 2 == 0]
    choices = (
        [sum(row[j] * turn for j, turn in zip(turnable, turns, strict=True)) % 2 for row in basis]
        for turns in product((0, 1), repeat=len(turnable))
    )
    best = min(
        choices, key=lambda odd: sum(p * (n ^ o) for p, n, o in zip(penalties, negative, odd, strict=True))
    )
    return [-value if odd else value for value, odd in zip(x, best, strict=True)]

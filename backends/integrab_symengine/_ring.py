"""Polynomials as expanded SymEngine expressions."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from symengine import Add, Basic, Integer, Mul, Rational, Symbol

from integrab_core.backend import Monomial, Number, Polynomial, Ring

from ._expanded import Expanded

_FACTOR = re.compile(r"g(\d+)(?:\*\*(\d+))?")


class SymengineRing(Ring):
    def __init__(self, names: Sequence[str]) -> None:
        super().__init__(names)
        self.symbols = [Symbol(f"g{k}") for k in range(len(names))]
        self._position = {symbol: k for k, symbol in enumerate(self.symbols)}
        self._powers: dict[str, Monomial] = {"1": ()}

    def number(self, value: Fraction | int) -> Number:
        return Expanded(Rational(value.numerator, value.denominator))

    def fraction(self, number: Number) -> Fraction:
        return Fraction(int(number.expression.p), int(number.expression.q))

    def generators(self) -> list[Polynomial]:
        return [Expanded(symbol) for symbol in self.symbols]

    def from_terms(self, terms: Mapping[Monomial, Number]) -> Polynomial:
        symbol = self.symbols.__getitem__
        return Expanded(Add(*(Mul(c.expression, *map(symbol, m)) for m, c in terms.items())))

    def terms(self, polynomial: Polynomial) -> dict[Monomial, Number]:
        return {self._monomial(factors): c for factors, c in _terms(polynomial.expression)}

    def size(self, polynomial: Polynomial) -> int:
        if not polynomial.expression.is_Add:
            return int(bool(polynomial))
        if polynomial.size is None:
            terms = polynomial.expression.as_coefficients_dict()
            polynomial.size = len(terms) - (terms.get(Integer(1)) == 0)
        return int(polynomial.size)

    def degrees(self, polynomial: Polynomial) -> dict[int, int]:
        factors = {*_FACTOR.findall(str(polynomial.expression))}
        return dict(sorted((int(k), int(power or 1)) for k, power in factors))

    def coefficients(self, polynomial: Polynomial, generator: int) -> list[Polynomial]:
        degree = self.degrees(polynomial).get(generator, 0) if polynomial else -1
        return [Expanded(polynomial.expression.coeff(self.symbols[generator], k)) for k in range(degree + 1)]

    def divided(self, polynomial: Polynomial, monomial: Monomial) -> tuple[Polynomial, Polynomial]:
        """Setting a generator to zero needs no degree, which is dear to find here."""
        quotient = polynomial
        for symbol in map(self.symbols.__getitem__, monomial):
            quotient = (quotient - quotient.expression.coeff(symbol, 0)) / symbol
        product = Mul(-1, *map(self.symbols.__getitem__, monomial))
        return quotient, polynomial + quotient * product if quotient else polynomial

    def occurring(self, polynomial: Polynomial) -> Collection[int]:
        if polynomial.symbols is None:
            polynomial.symbols = {self._position[symbol] for symbol in polynomial.expression.free_symbols}
        return {*polynomial.symbols}

    def tagged(self, monomials: Iterable[Monomial], first: int) -> Polynomial:
        symbol, tag = self.symbols.__getitem__, self.symbols[-1]
        return Expanded(Add(*(Mul(tag**k, *map(symbol, m)) for k, m in enumerate(monomials, first))))

    def untagged(self, polynomial: Polynomial) -> dict[Monomial, dict[int, Number]]:
        rows: dict[Monomial, dict[int, Number]] = {}
        tag = f"{self.symbols[-1]}^"
        for factors, c in _terms(polynomial.expression):
            power = next(factor for factor in factors if factor.startswith(tag))
            factors.remove(power)
            rows.setdefault(self._monomial(factors), {})[int(power[len(tag) :])] = c
        return rows

    def derive(self, polynomial: Polynomial, images: Mapping[int, Polynomial]) -> Polynomial:
        used = images if len(images) < 3 else images.keys() & self.occurring(polynomial)
        parts = (images[k] * polynomial.expression.diff(self.symbols[k]) for k in used)
        return Expanded(Add(*(part.expression for part in parts)))

    def rename(self, polynomial: Polynomial, renaming: Mapping[int, int]) -> Polynomial:
        symbols = self.symbols
        return Expanded(polynomial.expression.xreplace({symbols[k]: symbols[j] for k, j in renaming.items()}))

    def _power(self, text: str) -> Monomial:
        if text not in self._powers:
            position, _, exponent = text[1:].partition("^")
            self._powers[text] = (int(position),) * int(exponent or 1)
        return self._powers[text]

    def _monomial(self, factors: list[str]) -> Monomial:
        return tuple(sorted(k for factor in factors for k in self._power(factor)))


def _terms(expression: Basic) -> Iterator[tuple[list[str], Number]]:
    """Each coefficient, with factors such as "g3^2": printing a product is quicker than walking it."""
    terms = {1: expression} if expression.is_Number else expression.as_coefficients_dict()
    for product, c in terms.items():
        if c != 0:
            yield (
                str(product).replace("**", "^").split("*"),
                Expanded(Integer(c) if isinstance(c, int) else c),
            )

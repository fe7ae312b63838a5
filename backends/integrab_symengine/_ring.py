"""The ring of split polynomials."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction

from symengine import Basic, Rational, Symbol

from integrab_core.backend import Monomial, Number, Polynomial, Ring

from ._values import ZERO, Scalar, Split

_LAST = Symbol("g")


class SymengineRing(Ring):
    def __init__(self, names: Sequence[str]) -> None:
        super().__init__(names)
        self._last = len(names) - 1

    def number(self, value: Fraction | int) -> Number:
        return Scalar(Rational(value.numerator, value.denominator))

    def fraction(self, number: Number) -> Fraction:
        return Fraction(int(number.value.p), int(number.value.q))

    def from_terms(self, terms: Mapping[Monomial, Number]) -> Polynomial:
        powers = ((m, m.count(self._last), c.value) for m, c in terms.items())
        return Split.sum((m[:-k], c * _LAST**k) if k else (m, c) for m, k, c in powers)

    def terms(self, polynomial: Polynomial) -> dict[Monomial, Number]:
        rows = self.untagged(polynomial).items()
        return {m + (self._last,) * k: c for m, row in rows for k, c in row.items()}

    def size(self, polynomial: Polynomial) -> int:
        return sum(len(part.args) if part.is_Add else 1 for part in polynomial.parts.values())

    def occurring(self, polynomial: Polynomial) -> Collection[int]:
        has_last = not all(part.is_Number for part in polynomial.parts.values())
        return {self._last}.union(*polynomial.parts) if has_last else set().union(*polynomial.parts)

    def coefficients(self, polynomial: Polynomial, generator: int) -> list[Polynomial]:
        if generator == self._last:
            return super().coefficients(polynomial, generator)
        found: dict[int, dict[Monomial, Basic]] = {}
        for m, part in polynomial.parts.items():
            found.setdefault(m.count(generator), {})[tuple(k for k in m if k != generator)] = part
        return [Split(found.get(k, {})) for k in range(max(found, default=-1) + 1)]

    def divided(self, polynomial: Polynomial, monomial: Monomial) -> tuple[Polynomial, Polynomial]:
        if self._last in monomial:
            return super().divided(polynomial, monomial)
        taken = [*polynomial.parts]
        for k in set(monomial):
            taken = [m for m in taken if m.count(k) >= monomial.count(k)]
        rest = dict(polynomial.parts)
        return Split({_without(m, monomial): rest.pop(m) for m in taken}), Split(rest)

    def tagged(self, monomials: Iterable[Monomial], first: int) -> Polynomial:
        return Split.sum((m, _LAST**k) for k, m in enumerate(monomials, first))

    def untagged(self, polynomial: Polynomial) -> dict[Monomial, dict[int, Number]]:
        return {monomial: _by_power(part) for monomial, part in polynomial.parts.items()}

    def derive(self, polynomial: Polynomial, images: Mapping[int, Polynomial]) -> Polynomial:
        terms = polynomial.parts.items()
        partials = [(k, _without(m, (k,)), part * m.count(k)) for m, part in terms for k in images.keys() & m]
        if self._last in images:
            partials += [(self._last, m, part.diff(_LAST)) for m, part in terms]
        return Split.sum(
            (tuple(sorted(m + n)), part * c) for k, m, part in partials for n, c in images[k].parts.items()
        )

    def rename(self, polynomial: Polynomial, renaming: Mapping[int, int]) -> Polynomial:
        def renamed(monomial: Monomial) -> Monomial:
            return tuple(sorted(renaming.get(k, k) for k in monomial))

        if self._last in renaming or self._last in renaming.values():
            return self.from_terms({renamed(m): c for m, c in self.terms(polynomial).items()})
        return Split({renamed(m): part for m, part in polynomial.parts.items()})


def _without(monomial: Monomial, divisor: Monomial) -> Monomial:
    rest = list(monomial)
    for k in divisor:
        rest.remove(k)
    return tuple(rest)


def _by_power(part: Basic) -> dict[int, Number]:
    """The coefficients of an expanded polynomial in the last generator."""
    if part.is_Number:
        return {0: Scalar(part)}
    terms = ((power, c) for power, c in part.as_coefficients_dict().items() if c != 0)
    return {int(p.exp) if p.is_Pow else int(p == _LAST): Scalar(ZERO + c) for p, c in terms}

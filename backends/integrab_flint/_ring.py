"""Polynomials as fmpq_mpoly.

python-flint exchanges exponents as dense tuples of fmpz, at several microseconds a term. FLINT's own printer
and parser are sparse and several times faster, so monomials cross as text in the generators' inner names.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import compress

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from integrab_core.backend import Monomial, Number, Polynomial, Ring

_MONOMIAL = re.compile(r"g\S*")
_POWER = re.compile(r"g[^* ]*")
_END_OF_TERM = re.compile(r"\^(\d+)(?: [^g]*|$)")  # the power of the tag, and the next term's number


def _is_constant(polynomial: Polynomial) -> bool:
    """Quicker than the library's own test, which is asked very often."""
    return len(polynomial) < 2 and bool(polynomial.total_degree() < 1)


class _Powers(dict[str, Monomial]):
    """The monomials that texts such as "g3^2" stand for."""

    def __missing__(self, text: str) -> Monomial:
        position, _, exponent = text[1:].partition("^")
        self[text] = (int(position),) * int(exponent or 1)
        return self[text]


class FlintRing(Ring):
    def __init__(self, names: Sequence[str]) -> None:
        super().__init__(names)
        self._inner = [f"g{k}" for k in range(len(names))]
        self._context = fmpq_mpoly_ctx.get(self._inner, "lex")
        self._generators = list(self._context.gens())
        self._zero = self._context.constant(0)
        self._powers = _Powers()
        self._short = 1 + len(names) // 16  # so many terms are read quicker than a tuple of fmpz

    def number(self, value: Fraction | int) -> Number:
        return fmpq(value.numerator, value.denominator)

    def fraction(self, number: Number) -> Fraction:
        above, below = int(number.p), int(number.q)
        return Fraction(above) if below == 1 else Fraction(above, below)

    def generators(self) -> list[Polynomial]:
        return self._generators

    def from_terms(self, terms: Mapping[Monomial, Number]) -> Polynomial:
        if len(terms) > 6:
            name = self._inner.__getitem__
            return self._parse("*".join([f"({c})", *map(name, monomial)]) for monomial, c in terms.items())
        total = self._zero
        for monomial, term in terms.items():
            for k in monomial:
                term = self._generators[k] * term
            total = total + term
        return total

    def terms(self, polynomial: Polynomial) -> dict[Monomial, Number]:
        if _is_constant(polynomial):
            return {(): polynomial.leading_coefficient()} if polynomial else {}
        monomials = [*map(self._monomial, _MONOMIAL.findall(polynomial.str())), ()]  # a constant comes last
        return dict(zip(monomials, polynomial.coeffs(), strict=False))

    def size(self, polynomial: Polynomial) -> int:
        return len(polynomial)

    def degrees(self, polynomial: Polynomial) -> dict[int, int]:
        if _is_constant(polynomial):
            return {}
        if len(polynomial) <= self._short:
            powers = sorted(map(self._powers.__getitem__, _POWER.findall(polynomial.str())))
            return {m[0]: len(m) for m in powers}
        degrees = polynomial.degrees()
        return {k: int(degrees[k]) for k in compress(range(len(degrees)), degrees)}

    def leading_coefficient(self, polynomial: Polynomial) -> Number:
        return polynomial.leading_coefficient()

    def coefficients(self, polynomial: Polynomial, generator: int) -> list[Polynomial]:
        parts = []
        while polynomial:
            polynomial, part = divmod(polynomial, self._generators[generator])
            parts.append(part)
        return parts

    def divided(self, polynomial: Polynomial, monomial: Monomial) -> tuple[Polynomial, Polynomial]:
        quotient, remainder = divmod(polynomial, self.from_terms({monomial: fmpq(1)}))
        return quotient, remainder

    def evaluated(self, polynomial: Polynomial, values: Mapping[int, Number]) -> Polynomial:
        return polynomial.subs(values)

    def tagged(self, monomials: Iterable[Monomial], first: int) -> Polynomial:
        name, tag = self._inner.__getitem__, self._inner[-1]
        return self._parse("*".join([*map(name, m), f"{tag}^{k}"]) for k, m in enumerate(monomials, first))

    def untagged(self, polynomial: Polynomial) -> dict[Monomial, dict[int, Number]]:
        return {self._monomial(text)[:-1]: row for text, row in self._rows_by_text(polynomial).items()}

    def untagged_rows(self, polynomial: Polynomial) -> list[dict[int, Number]]:
        return [*self._rows_by_text(polynomial).values()]

    def derive(self, polynomial: Polynomial, images: Mapping[int, Polynomial]) -> Polynomial:
        used = images if len(images) < 3 else images.keys() & self.degrees(polynomial)
        parts = [polynomial.derivative(k) * images[k] for k in used]
        while len(parts) > 1:  # smallest first, so that long sums are not copied again and again
            parts.sort(key=len, reverse=True)
            parts.append(parts.pop() + parts.pop())
        return parts[0] if parts else self._zero

    def factor(self, polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
        """The general method takes long to set up, so the commonest small cases go round it."""
        content = polynomial.term_content()
        found = [(self._generators[k], times) for k, times in self.degrees(content).items()]
        polynomial = polynomial / content
        if polynomial.total_degree() < 2:
            return found if _is_constant(polynomial) else [*found, (polynomial, 1)]
        (k, degree), *others = self.degrees(polynomial).items()
        if others:
            return found + list(polynomial.factor()[1])
        terms = self.terms(polynomial)
        for factor, times in fmpq_poly([terms.get((k,) * j, 0) for j in range(degree + 1)]).factor()[1]:
            found.append((self.from_terms({(k,) * j: c for j, c in enumerate(factor.coeffs()) if c}), times))
        return found

    def _rows_by_text(self, polynomial: Polynomial) -> dict[str, dict[int, Number]]:
        rows: defaultdict[str, dict[int, Number]] = defaultdict(dict)
        parts = _END_OF_TERM.split(polynomial.str().lstrip("-0123456789/*"))
        for text, power, c in zip(parts[:-1:2], map(int, parts[1::2]), polynomial.coeffs(), strict=True):
            rows[text][power] = c
        return rows

    def _monomial(self, text: str) -> Monomial:
        return sum(map(self._powers.__getitem__, text.split("*")), ())

    def _parse(self, terms: Iterable[str]) -> Polynomial:
        return fmpq_mpoly("+".join(terms) or "0", self._context)

"""Polynomials as elements of SymPy's sparse rings, which are dictionaries keyed by exponents."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import compress

from sympy import QQ, Symbol
from sympy.polys.polyerrors import HeuristicGCDFailed
from sympy.polys.rings import PolyRing

from integrab_core.backend import Monomial, Number, Polynomial, Ring


@lru_cache(maxsize=256)
def _ring_of(size: int) -> PolyRing:
    # SymPy generates code for each new ring, so rings of one size are shared.
    return PolyRing([Symbol(f"g{k}") for k in range(size)], QQ)


class SympyRing(Ring):
    def __init__(self, names: Sequence[str]) -> None:
        super().__init__(names)
        self._ring = _ring_of(len(names))
        self._positions = range(len(names))

    def number(self, value: Fraction | int) -> Number:
        return QQ(value.numerator, value.denominator)

    def fraction(self, number: Number) -> Fraction:
        return Fraction(int(number.numerator), int(number.denominator))

    def generators(self) -> list[Polynomial]:
        return list(self._ring.gens)

    def from_terms(self, terms: Mapping[Monomial, Number]) -> Polynomial:
        return self._ring.zero.new({self._exponents(monomial): c for monomial, c in terms.items()})

    def terms(self, polynomial: Polynomial) -> dict[Monomial, Number]:
        return {self._monomial(exponents): c for exponents, c in polynomial.items()}

    def size(self, polynomial: Polynomial) -> int:
        return len(polynomial)

    def degrees(self, polynomial: Polynomial) -> dict[int, int]:
        return {k: degree for k, degree in enumerate(map(max, zip(*polynomial, strict=True))) if degree}

    def leading_coefficient(self, polynomial: Polynomial) -> Number:
        return polynomial.LC

    def coefficients(self, polynomial: Polynomial, generator: int) -> list[Polynomial]:
        parts = [self._ring.zero for _ in range(max((e[generator] for e in polynomial), default=-1) + 1)]
        for e, c in polynomial.items():
            parts[e[generator]][(*e[:generator], 0, *e[generator + 1 :])] = c
        return parts

    def tagged(self, monomials: Iterable[Monomial], first: int) -> Polynomial:
        numbered = enumerate(monomials, first)
        return self._ring.zero.new({(*self._exponents(m)[:-1], k): QQ.one for k, m in numbered})

    def untagged(self, polynomial: Polynomial) -> dict[Monomial, dict[int, Number]]:
        rows: dict[tuple[int, ...], dict[int, Number]] = {}
        for exponents, c in polynomial.items():
            rows.setdefault(exponents[:-1], {})[exponents[-1]] = c
        return {self._monomial(exponents): row for exponents, row in rows.items()}

    def derive(self, polynomial: Polynomial, images: Mapping[int, Polynomial]) -> Polynomial:
        """In one pass over the terms, where `diff` would make one for each generator."""
        total, multiply = self._ring.zero, self._ring.monomial_mul
        steps = {
            k: [((*e[:k], e[k] - 1, *e[k + 1 :]), c) for e, c in images[k].items()]
            for k in images.keys() & self.degrees(polynomial)
        }
        for exponents, c in polynomial.items():
            for k in compress(self._positions, exponents):
                if k in steps:
                    scale = c * exponents[k]
                    for step, d in steps[k]:
                        product = multiply(exponents, step)
                        known = total.get(product)
                        total[product] = scale * d if known is None else known + scale * d
        total.strip_zero()
        return total

    def rename(self, polynomial: Polynomial, renaming: Mapping[int, int]) -> Polynomial:
        source = {renaming.get(k, k): k for k in self.degrees(polynomial)}
        return _rearranged(polynomial, self._ring, [source.get(k) for k in self._positions])

    def compressed(
        self, polynomials: Sequence[Polynomial], first: int | None = None
    ) -> tuple[list[Polynomial], Callable[[Polynomial], Polynomial]]:
        """The polynomials in a ring of just the generators that occur, and the way back.

        SymPy's factoring and gcd recurse over every generator of the ring.
        """
        used = sorted({k for p in polynomials for k in self.degrees(p)} or {0}, key=lambda k: (k != first, k))
        back = [used.index(k) if k in used else None for k in self._positions]
        small = [_rearranged(polynomial, _ring_of(len(used)), used) for polynomial in polynomials]
        return small, lambda polynomial: _rearranged(polynomial, self._ring, back)

    @staticmethod
    def cofactors(left: Polynomial, right: Polynomial) -> Sequence[Polynomial]:
        try:
            return list(left.cofactors(right))
        except HeuristicGCDFailed:  # the sparse gcd has no second method
            return list(left.ring.dmp_inner_gcd(left, right))

    def _exponents(self, monomial: Monomial) -> tuple[int, ...]:
        exponents = [0] * len(self.names)
        for k in monomial:
            exponents[k] += 1
        return tuple(exponents)

    def _monomial(self, exponents: tuple[int, ...]) -> Monomial:
        return tuple(k for k in compress(self._positions, exponents) for _ in range(exponents[k]))


def _rearranged(polynomial: Polynomial, ring: PolyRing, source: Sequence[int | None]) -> Polynomial:
    return ring.zero.new({tuple(0 if k is None else e[k] for k in source): c for e, c in polynomial.items()})

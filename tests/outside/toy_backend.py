"""A backend as a third party would write it: dictionaries of Fractions, and the required hooks alone."""

from collections import Counter
from fractions import Fraction

from integrab_core.backend import Ring, hookimpl, solve_by_elimination


class Polynomial:
    def __init__(self, terms):
        total = Counter()
        for monomial, c in terms:
            total[tuple(sorted(monomial))] += c
        self.terms = {monomial: Fraction(c) for monomial, c in total.items() if c}

    def __add__(self, other):
        return Polynomial([*self.terms.items(), *_terms(other)])

    def __mul__(self, other):
        return Polynomial((m + k, c * d) for m, c in self.terms.items() for k, d in _terms(other))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self):
        return self * -1

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    def __pow__(self, exponent):
        return self ** (exponent - 1) * self if exponent else Polynomial([((), 1)])

    def __eq__(self, other):
        return not self - other

    def __bool__(self):
        return bool(self.terms)


def _terms(value):
    return value.terms.items() if isinstance(value, Polynomial) else [((), value)]


class ToyRing(Ring):
    number = fraction = staticmethod(Fraction)

    def from_terms(self, terms):
        return Polynomial(terms.items())

    def terms(self, polynomial):
        return polynomial.terms


@hookimpl
def polynomial_ring(names):
    return ToyRing(names)


@hookimpl
def differentiate(polynomials, images):
    return [
        Polynomial(
            (m[:i] + m[i + 1 :] + factor, c * d)
            for m, c in p.terms.items()
            for i, k in enumerate(m)
            for factor, d in _terms(images.get(k, 0))
        )
        for p in polynomials
    ]


@hookimpl
def shift(polynomials, renaming):
    return [Polynomial(([renaming.get(k, k) for k in m], c) for m, c in p.terms.items()) for p in polynomials]


@hookimpl
def solve_linear_system(system):
    return solve_by_elimination(system)


@hookimpl
def polynomial_roots(ring, polynomial, generator):
    """Only what is linear in one generator; the fallback gets the rest."""
    return [(polynomial, 1)] if ring.degrees(polynomial) == {generator: 1} else None

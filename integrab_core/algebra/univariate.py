"""Polynomials in one variable over a function field, as lists of coefficients that end in a nonzero one."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from .field import Element

Dense: TypeAlias = "list[Element]"


def monic(f: Dense) -> Dense:
    scale = f[-1].inverse()
    return [c * scale for c in f]


def divide(f: Dense, g: Dense) -> tuple[Dense, Dense]:
    """The quotient and the remainder."""
    quotient, rest, scale = [], list(f), g[-1].inverse()
    while len(rest) >= len(g):
        quotient.append(rest.pop() * scale)
        for k in range(1, len(g)):
            rest[-k] -= quotient[-1] * g[-k - 1]
    return quotient[::-1], _trimmed(rest)


def gcd(f: Dense, g: Dense) -> Dense:
    while g:
        g = monic(g)
        f, g = g, divide(f, g)[1]
    return monic(f)


def squarefree_part(f: Dense) -> Dense:
    return divide(f, gcd(f, [c * k for k, c in enumerate(f) if k]))[0]


def inverse_modulo(f: Dense, modulus: Dense) -> Dense:
    """The s with s·f = 1 modulo a polynomial coprime to f, by Euclid's algorithm."""
    field = f[0].field
    previous: Dense = []
    factor = [field.one]
    while len(f) > 1:
        quotient, rest = divide(modulus, f)
        following = previous + [field.zero] * (len(quotient) + len(factor) - 1 - len(previous))
        for i, q in enumerate(quotient):
            for j, s in enumerate(factor):
                following[i + j] -= q * s
        modulus, f, previous, factor = f, rest, factor, _trimmed(following)
    scale = f[0].inverse()
    return [c * scale for c in factor]


def _trimmed(f: Dense) -> Dense:
    while f and not f[-1]:
        f.pop()
    return f

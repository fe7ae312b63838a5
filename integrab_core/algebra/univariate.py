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


def _trimmed(f: Dense) -> Dense:
    while f and not f[-1]:
        f.pop()
    return f

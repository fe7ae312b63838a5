"""The growth of a degree sequence, inferred from a linear recurrence that further terms confirm."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb, log
from typing import Annotated, Any, Literal, TypeAlias

from integrab_core.algebra import Algebra
from integrab_core.plugin import Declarations, Encodable, Symbol, decoded

Kind: TypeAlias = Literal["bounded", "polynomial", "exponential", "unknown"]

CONFIRMATIONS = 4  # terms that a recurrence must predict, beyond those that determine it


@dataclass(frozen=True)
class Growth(Encodable):
    """A degree sequence d, of which the `proved` first terms are exact and the others come from samples.

    Σ recurrence[k]·d[m + k] = 0 for every m that the terms allow. Polynomial growth is as m**power.
    Exponential growth is as the largest root of Σ minimal_polynomial[k]·λ**k, whose logarithm is the entropy.
    """

    degrees: tuple[int, ...]
    proved: Annotated[int, "proved_degrees"]
    kind: Annotated[Kind, "growth"] = "unknown"
    recurrence: tuple[int, ...] = ()
    power: int | None = None
    minimal_polynomial: tuple[int, ...] = ()
    entropy: float | None = None

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Growth:
        return decoded(cls, data, Declarations())


def infer_growth(degrees: Sequence[int], proved: int, algebra: Algebra) -> Growth:
    degrees, fitted = tuple(degrees), shortest_recurrence(degrees)
    order = len(fitted) - 1
    if 2 * order + CONFIRMATIONS > len(degrees) or any(c.denominator > 1 for c in fitted):
        return Growth(degrees, proved)
    recurrence = tuple(map(int, fitted))
    factors = [(f, times) for f, times in _factors(recurrence, algebra) if f[0]]  # zero roots are a transient
    if others := [f for f, _ in factors if not _is_cyclotomic(f)]:
        dominant = max(others, key=_abscissa)
        rate, margin = _abscissa(dominant), Fraction(1, 2**40)
        # Positive terms grow as a positive root. A fit that has none is an accident.
        if rate <= 1 or _taylor(dominant, rate - margin)[0] >= 0:
            return Growth(degrees, proved)
        return Growth(degrees, proved, "exponential", recurrence, None, dominant, round(log(rate), 10))
    power = max((times for _, times in factors), default=1) - 1
    return Growth(degrees, proved, "polynomial" if power else "bounded", recurrence, power, (), 0.0)


def shortest_recurrence(terms: Sequence[int]) -> list[Fraction]:
    """The monic c of least degree with Σ c[k]·terms[m + k] = 0, by the Berlekamp–Massey algorithm."""
    current, former = [Fraction(1)], [Fraction(1)]  # the coefficient of the latest term comes first
    former_error = Fraction(1)
    for m in range(len(terms)):
        former = [Fraction(0), *former]
        if error := sum(c * terms[m - k] for k, c in enumerate(current)):
            corrected = current + [Fraction(0)] * (len(former) - len(current))
            for k, c in enumerate(former):
                corrected[k] -= error / former_error * c
            if len(corrected) > len(current):
                former, former_error = current, error
            current = corrected
    return current[::-1]


def _factors(coefficients: Sequence[int], algebra: Algebra) -> list[tuple[tuple[int, ...], int]]:
    ring = algebra.ring([Symbol("lambda")])
    polynomial = ring.from_coefficients([ring.constant(c) for c in coefficients], 0)
    return [
        (tuple(int(ring.formula(c).as_fraction()) for c in ring.native.coefficients(factor, 0)), times)
        for factor, times in ring.roots(polynomial, 0)
    ]


def _is_cyclotomic(f: Sequence[int]) -> bool:
    """Whether some λ**k is 1 modulo a monic irreducible f. Then f has the degree φ(k) ≥ √(k/2)."""
    degree = len(f) - 1
    power = one = [1] + [0] * (degree - 1)
    for _ in range(2 * degree**2):
        power = [low - power[-1] * c for low, c in zip([0, *power[:-1]], f, strict=False)]
        if power == one:
            return True
    return False


def _abscissa(f: Sequence[int]) -> Fraction:
    """The least t ≥ 1 past which f(t + λ) has positive coefficients: the dominant root, if it is real."""
    low, high = Fraction(1), Fraction(1 + max(map(abs, f)))
    while high - low > Fraction(1, 2**48):
        middle = (low + high) / 2
        low, high = (low, middle) if min(_taylor(f, middle)) > 0 else (middle, high)
    return low


def _taylor(f: Sequence[int], t: Fraction) -> list[Fraction]:
    return [
        sum((comb(j, k) * f[j] * t ** (j - k) for j in range(k, len(f))), Fraction(0)) for k in range(len(f))
    ]

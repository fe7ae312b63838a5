"""Long polynomials and large matrices modulo a prime, for the backends that have none.

A list of residues is packed into one integer, with room for sums of products. Python's own arithmetic then
multiplies polynomials and subtracts rows, far quicker than a loop would.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from typing import TypeAlias

_BYTES = 10  # for 2²⁰ products of residues below 2³⁰
_SHORT = 96  # up to this degree, Euclid's steps are quicker than halving


def _packed(residues: Sequence[int]) -> int:
    return int.from_bytes(b"".join(c.to_bytes(_BYTES, "little") for c in residues), "little")


def _unpacked(number: int, count: int, prime: int) -> list[int]:
    data = number.to_bytes(count * _BYTES, "little")
    return [int.from_bytes(data[k : k + _BYTES], "little") % prime for k in range(0, len(data), _BYTES)]


def echelon_modulo(rows: Sequence[Sequence[int]], prime: int) -> list[list[int]]:
    """The nonzero rows of the reduced echelon form.

    >>> echelon_modulo([[0, 2, 4], [1, 1, 1], [1, 3, 5]], 7)
    [[1, 0, 6], [0, 1, 2]]
    """
    width, packed, rank, mask = len(rows[0]), list(map(_packed, rows)), 0, 256**_BYTES - 1
    for column in range(width):
        offset = 8 * _BYTES * column
        entries = [((row & mask << offset) >> offset) % prime for row in packed]
        if (i := next((i for i in range(rank, len(packed)) if entries[i]), None)) is not None:
            scale = pow(entries[i], -1, prime)
            pivot = _packed([c * scale % prime for c in _unpacked(packed[i], width, prime)])
            packed = [row + pivot * (prime - c) if c else row for row, c in zip(packed, entries, strict=True)]
            packed[i], packed[rank], rank = packed[rank], pivot, rank + 1
    return [_unpacked(row, width, prime) for row in packed[:rank]]


class ModularPolynomial:
    """A polynomial in one variable, by its residues from the constant up."""

    __slots__ = ("coefficients", "prime")

    def __init__(self, coefficients: list[int], prime: int) -> None:
        while coefficients and not coefficients[-1]:
            coefficients.pop()
        self.coefficients, self.prime = coefficients, prime

    def _like(self, coefficients: list[int]) -> ModularPolynomial:
        return ModularPolynomial(coefficients, self.prime)

    def degree(self) -> int:
        return len(self.coefficients) - 1

    def __bool__(self) -> bool:
        return bool(self.coefficients)

    def __add__(self, other: ModularPolynomial) -> ModularPolynomial:
        pairs, p = zip_longest(self.coefficients, other.coefficients, fillvalue=0), self.prime
        return self._like([(a + b) % p for a, b in pairs])

    def __sub__(self, other: ModularPolynomial) -> ModularPolynomial:
        pairs, p = zip_longest(self.coefficients, other.coefficients, fillvalue=0), self.prime
        return self._like([(a - b) % p for a, b in pairs])

    def __mul__(self, other: ModularPolynomial | int) -> ModularPolynomial:
        f, p = self.coefficients, self.prime
        if isinstance(other, int):
            return self._like([c * other % p for c in f])
        g = other.coefficients
        return self._like(_unpacked(_packed(f) * _packed(g), len(f) + len(g), p))

    def __floordiv__(self, other: ModularPolynomial) -> ModularPolynomial:
        """By Newton's iteration for the inverse of the reversed divisor, as a power series."""
        if (count := self.degree() - other.degree() + 1) <= 0:
            return self._like([])
        series, known = self._like([pow(other.coefficients[-1], -1, self.prime)]), 1
        while known < count:
            known = min(2 * known, count)
            error = self._like((other._reversed(known) * series).coefficients[:known])
            series = self._like((series * (self._like([2]) - error)).coefficients[:known])
        return self._like([*(self._reversed(count) * series).coefficients, *[0] * count][count - 1 :: -1])

    def __mod__(self, other: ModularPolynomial) -> ModularPolynomial:
        return self - self // other * other

    def _reversed(self, count: int) -> ModularPolynomial:
        return self._like(self.coefficients[: -count - 1 : -1])

    def gcd(self, other: ModularPolynomial) -> ModularPolynomial:
        f, g = self, other
        while g:
            f, g = g, f % g
            f, g = _applied(_halving(f, g), (f, g)) if f.degree() > _SHORT else (f, g)
        return f


_Pair: TypeAlias = tuple[ModularPolynomial, ModularPolynomial]


def _applied(columns: tuple[_Pair, _Pair], vector: _Pair) -> _Pair:
    (a, c), (b, d) = columns
    return a * vector[0] + b * vector[1], c * vector[0] + d * vector[1]


def _halving(f: ModularPolynomial, g: ModularPolynomial) -> tuple[_Pair, _Pair]:
    """The matrix of Euclid's steps that halve the degree. The top half of the coefficients decides them."""
    one, zero, half = f._like([1]), f._like([]), (f.degree() + 1) // 2
    columns, cut = ((one, zero), (zero, one)), half
    while g.degree() >= half:
        if f.degree() > _SHORT and cut > 0:
            steps = _halving(f._like(f.coefficients[cut:]), g._like(g.coefficients[cut:]))
            f, g = _applied(steps, (f, g))
            columns = _applied(steps, columns[0]), _applied(steps, columns[1])
        if g.degree() >= half:
            quotient, ((a, c), (b, d)) = f // g, columns
            f, g, columns = g, f - quotient * g, ((c, a - quotient * c), (d, b - quotient * d))
            cut = 2 * half - f.degree()
    return columns

"""Primes, and roots modulo a prime. Polynomials are lists of coefficients, from the constant up."""

from itertools import count
from random import Random


def random_prime(dice: Random) -> int:
    """One of 30 bits, for which Miller and Rabin's test with these bases is exact."""
    return next(n for n in count(dice.randrange(2**29, 2**30 - 2**20) | 3, 2) if _is_prime(n))


def _is_prime(n: int) -> bool:
    twos = ((n - 1) & (1 - n)).bit_length() - 1
    starts = (pow(base, n - 1 >> twos, n) for base in (2, 7, 61))
    return all(x == 1 or any(pow(x, 1 << k, n) == n - 1 for k in range(twos)) for x in starts)


def root_modulo(f: list[int], p: int) -> int:
    """A root, by Cantor and Zassenhaus's splitting. ZeroDivisionError if there is none, or the degree drops.

    >>> root_modulo([1, 0, 1], 13) in (5, 8)
    True
    """
    if not f[-1] % p:
        raise ZeroDivisionError("the leading coefficient is zero modulo the prime")
    if len(f) > 2:
        f = _gcd(f, _power_less(0, p, [0, 1], f, p), p)
    for shift in count():
        if len(f) <= 2:
            break
        if len(factor := _gcd(f, _power_less(shift, p // 2, [1], f, p), p)) > 1:
            f = factor
    if len(f) < 2:
        raise ZeroDivisionError("the polynomial has no root modulo the prime")
    return -f[0] * pow(f[1], -1, p) % p


def _power_less(shift: int, exponent: int, less: list[int], f: list[int], p: int) -> list[int]:
    """(x + shift)^exponent - less, modulo f."""
    power = [1]
    for bit in bin(exponent)[2:]:
        power = _remainder(_product(_product(power, power), [shift, 1] if bit == "1" else [1]), f, p)
    power += [0] * len(less)
    return _remainder([c - less[k] if k < len(less) else c for k, c in enumerate(power)], f, p)


def _product(f: list[int], g: list[int]) -> list[int]:
    total = [0] * (len(f) + len(g))
    for i, a in enumerate(f):
        for j, b in enumerate(g):
            total[i + j] += a * b
    return total


def _remainder(f: list[int], g: list[int], p: int) -> list[int]:
    rest, scale = list(f), pow(g[-1], -1, p)
    while rest and (len(rest) >= len(g) or not rest[-1] % p):
        if top := rest.pop() * scale % p:
            for k in range(1, len(g)):
                rest[-k] -= top * g[-k - 1]
    return [c % p for c in rest]


def _gcd(f: list[int], g: list[int], p: int) -> list[int]:
    while g:
        f, g = g, _remainder(f, g, p)
    return f

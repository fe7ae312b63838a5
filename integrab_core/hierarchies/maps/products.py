"""Invariants and invariant measures that are products of powers of known polynomials.

The cofactor of a product is the product of the cofactors. So once those are factored, the exponents obey
linear equations, as the weights of logarithms do for an ODE.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from math import lcm, prod

from integrab_core.algebra import Element, Polynomial, echelon_form
from integrab_core.algebra.hookspecs import LinearSystem
from integrab_core.calculus.systems.step import Step

_LONGEST = 40  # terms of a factor whose image is worked out
_LARGEST = 3000  # a bound on the terms of a product
_PRIMES = 2000  # up to which a number is factored


def singular_factors(step: Step) -> list[Element]:
    """The short factors of the step and of J, wherever in the state they can be put."""
    ring, members = step.ring, step.solved.state
    parts = (part for f in (step.jacobian, *step.images) if f for part in (f.numerator, f.denominator))
    found: list[Polynomial] = []
    for factor in (
        f for f in ring.distinct_factors(parts) if step.varies(f) and ring.native.size(f) <= _LONGEST
    ):
        held = [member for member in members if ring.position[member] in ring.native.degrees(factor)]
        for k in range(1 - len(members), len(members)):
            if all(member.shifted(k) in members for member in held):
                found += ring.rename([factor], {ring.position[s]: ring.position[s.shifted(k)] for s in held})
    return list(map(step.field.element, ring.distinct_factors(found)))


def products(step: Step, bases: Sequence[tuple[Element, Element]]) -> Iterator[tuple[bool, Element]]:
    """Each with whether (M∘φ)·J = ±M; if not, then M∘φ = ±M. Every base comes with its cofactor.

    >>> from integrab_core import System
    >>> from integrab_core.algebra import Algebra, Variety
    >>> from integrab_core.calculus import SolvedMap
    >>> solved = SolvedMap(System("x(n+1) = 2*x(n); y(n+1) = 8*y(n)"), Algebra())
    >>> step = Step(solved, Variety.whole(Algebra().ring([])))
    >>> [*products(step, [(x, step.after(x) / x) for x in step.state])]
    [(True, <Element 1/x(n)**4>), (False, <Element y(n)/x(n)**3>)]
    """
    native = step.ring.native
    bases = sorted(bases, key=lambda base: base[0].complexity)[::-1]  # the simplest stay in a solution
    rows: dict[Hashable, dict[int, object]] = {}
    for k, cofactor in enumerate([step.jacobian, *(cofactor for _, cofactor in bases)]):
        for key, order in _orders(step, cofactor).items():
            rows.setdefault(key, {}).update({k: native.number(order)} if order else {})
    kernel = step.ring.solve(LinearSystem([*filter(None, rows.values())], len(bases) + 1, native.number(1)))
    for solution in echelon_form(kernel.basis):
        exponents = {k: native.fraction(c) for k, c in solution.items()}
        scale = lcm(*(c.denominator for c in exponents.values()))
        powers = [(bases[k - 1][0], int(c * scale)) for k, c in exponents.items() if k]
        is_short = prod(base.complexity[1] ** min(abs(k), 12) for base, k in powers) <= _LARGEST
        if is_short and (scale == 1 or 0 not in solution):
            yield 0 in solution, prod((base**k for base, k in powers), start=step.field.one)


def _orders(step: Step, function: Element) -> Counter[Hashable]:
    """The exponent of each irreducible polynomial and each prime in a function. Its sign is left out."""
    ring, found, number = step.ring, Counter[Hashable](), Fraction(1)
    for part, sign in ((function.numerator, 1), (function.denominator, -1)):
        found.update({ring.sort_key(factor): sign * times for factor, times in ring.factor(part)})
        number *= abs(ring.content(part)) ** sign
    for whole, sign in ((number.numerator, 1), (number.denominator, -1)):
        for prime in range(2, min(whole + 1, _PRIMES)):
            while not whole % prime:
                whole, found[prime] = whole // prime, found[prime] + sign
        found[whole] += sign * (whole > 1)
    return found

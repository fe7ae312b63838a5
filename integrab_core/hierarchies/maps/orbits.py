"""What orbits modulo a prime tell of the invariants of a map, before any is written down.

If P/Q is an invariant, P - c·Q vanishes on a whole orbit. So the polynomials that vanish on one long orbit
count the invariants within their degrees, whatever the cofactors are. Their coefficients depend on the orbit
alone, and so are invariants themselves.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from math import prod
from typing import Any

from integrab_core.algebra import Element, Monomial, Quotient
from integrab_core.calculus.candidates.words import words
from integrab_core.calculus.systems.step import ModularStep, State

PERIODS = range(2, 7)
SPARE = 6  # points, beyond those that a linear system needs

_POINTS = 4  # from each orbit, in interpolating a coefficient
_VECTORS, _COEFFICIENTS = 3, 8  # that are tried


class Monomials:
    """Those in `size` variables, of a total `degree` at most and of `each` at most in any one, lowest first.

    >>> Monomials(2, 1, 2).words
    [(), (0,), (1,), (0, 1)]
    """

    def __init__(self, size: int, each: int, degree: int) -> None:
        self.each, self.degree = each, degree
        spelt = words([(1,)] * size, [degree], lambda word: word.count(word[-1]) <= each)
        self.words: list[Monomial] = sorted(spelt, key=lambda word: (len(word), word))
        places = {word: k for k, word in enumerate(self.words)}
        self._parts = [(places[word[:-1]], word[-1]) for word in self.words[1:]]

    def __len__(self) -> int:
        return len(self.words)

    def holds(self, other: Monomials) -> bool:
        return self.each >= other.each and self.degree >= other.degree

    def values(self, state: State, prime: int, scale: int = 1) -> list[int]:
        found = [scale % prime]
        for shorter, letter in self._parts:
            found.append(found[shorter] * state[letter] % prime)
        return found

    def jets(self, polynomials: Iterable[Mapping[int, int]], state: State, prime: int) -> Iterator[list[int]]:
        """The value of each at a state, and then its gradient."""
        values, scales = self.values(state, prime), [pow(x, -1, prime) for x in state]
        for polynomial in polynomials:
            terms = [(c * values[k], self.words[k]) for k, c in polynomial.items()]
            slopes = (sum(c * word.count(j) for c, word in terms) * scale for j, scale in enumerate(scales))
            yield [sum(c for c, _ in terms), *slopes]


class OrbitIdeal:
    """The polynomials in some monomials that vanish on the orbit of a random state.

    >>> from integrab_core import System
    >>> from integrab_core.algebra import Algebra, Variety
    >>> from integrab_core.calculus import SolvedMap, Step
    >>> solved = SolvedMap(System("x(n+3)*x(n) = 3 + x(n+1) + x(n+2)"), Algebra())
    >>> orbit = OrbitIdeal(ModularStep(Step(solved, Variety.whole(Algebra().ring([])))), Monomials(3, 2, 6))
    >>> len(orbit.gradients), orbit.periods
    (2, {2})
    """

    def __init__(self, sample: ModularStep, monomials: Monomials) -> None:
        self._sample, self._monomials = sample, monomials
        self._ideal = self._vanishing(1)

    def _vanishing(self, period: int) -> list[dict[int, int]]:
        sample, count = self._sample, len(self._monomials) + SPARE
        states = islice(sample.orbit(sample.start), 0, count * period, period)
        return sample.kernel([self._monomials.values(state, sample.prime) for state in states])

    @cached_property
    def gradients(self) -> list[list[int]]:
        """At the start, they span the gradients of all invariants with these monomials above and below."""
        sample = self._sample
        rows = [row[1:] for row in self._monomials.jets(self._ideal, sample.start, sample.prime)]
        return [rows[k] for k in sample.independent(rows)]

    @cached_property
    def periods(self) -> set[int]:
        """The k for which more vanishes at every kth step than at every jth, for each j that divides k."""
        counts = {1: len(self._ideal)} | {k: len(self._vanishing(k)) for k in PERIODS}
        return {k for k in PERIODS if all(counts[k] > counts[j] for j in range(1, k) if not k % j)}

    def cofactors(self) -> Iterator[Element]:
        """Those of the denominators of some invariants, up to constants. The invariants are interpolated."""
        sample, monomials, prime = self._sample, self._monomials, self._sample.prime
        for vector in self._ideal[:_VECTORS]:
            support, data = sorted(vector), []
            for _ in range(2 * len(monomials) // _POINTS + SPARE):
                states = islice(sample.orbit(sample.random_state()), len(support) + SPARE)
                rows = [monomials.values(state, prime) for state in states]
                data += [
                    (rows[:_POINTS], own)
                    for own in sample.kernel([[row[k] for k in support] for row in rows])
                ]
            moving = (k for k in range(len(support)) if len({own.get(k) for _, own in data}) > 1)
            for k in islice(moving, _COEFFICIENTS):
                system = [
                    [x for m in row for x in (m, m * own.get(k, 0) % prime)]
                    for rows, own in data
                    for row in rows
                ]
                for lowest in sample.kernel(system)[:1]:
                    below = {monomials.words[j // 2]: c for j, c in lowest.items() if j % 2}
                    yield from filter(None, [self._cofactor(below)] if below else [])

    def _cofactor(self, polynomial: dict[Monomial, int]) -> Element | None:
        """Q∘φ/Q has zeros and poles only where φ is singular. Their orders show on a random line."""
        sample, step = self._sample, self._sample.step
        exponents = {(*map(word.count, range(len(step.state))),): c for word, c in polynomial.items()}
        own = Quotient(exponents, {(0,) * len(step.state): 1}, (*map(max, zip(*exponents, strict=True)),))
        ends = zip(sample.random_state(), sample.random_state(), strict=True)
        line = [(sample.polynomial(pair), sample.polynomial([1])) for pair in ends]

        def on(function: Quotient, values: Sequence[Any] = line) -> list[Any]:
            return list(function.mapped(lambda c: sample.polynomial([c]))(values))

        above, below = on(own, [on(image) for image in sample.images])
        parts, powers = [above, below * on(own)[0]], []
        singular = [step.jacobian.numerator, *(image.denominator for image in step.images)]
        for factor in map(step.field.element, filter(step.varies, step.ring.distinct_factors(singular))):
            divisor, orders = on(sample.residues(factor))[0], [0, 0]
            for k in (0, 1):
                while parts[k] and not parts[k] % divisor:
                    parts[k], orders[k] = parts[k] // divisor, orders[k] + 1
            powers.append(factor ** (orders[0] - orders[1]))
        is_whole = parts[0].degree() == parts[1].degree() and not parts[0] % parts[1]
        return prod(powers, start=step.field.one) if is_whole else None

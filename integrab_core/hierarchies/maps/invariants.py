"""The search for the invariants of a map, with its Darboux polynomials and an invariant measure.

An orbit modulo a prime tells whether some monomials hold anything new. If they do, Darboux polynomials are
sought among them: first with a power of the Jacobian J for cofactor, then with those that the orbit suggests.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations, islice, product
from math import comb

from integrab_core.algebra import ALLOWANCES, Budget, Element, Exhausted
from integrab_core.algebra.cases import special_places
from integrab_core.calculus.systems.step import ModularStep, Step
from integrab_core.data.formula import Formula
from integrab_core.data.limits import check_limit

from .orbits import PERIODS, Monomials, OrbitIdeal
from .products import products, singular_factors
from .spaces import Eigenspace, StableSpace, coefficient_rows, modular_space

_FEW, _MODERATE = 100, 130  # monomials: for special values of the parameters, and for periods and measures
_WIDEST = 40  # the dimension of a space that is worked out exactly
_MOST_DARBOUX = 8


class Invariants:
    """The invariants at general values of the parameters. `degree` is the highest, if it is given.

    Within the monomials that were `searched`, at most `missing` more can be independent of the `integrals`.

    >>> from integrab_core import System
    >>> from integrab_core.algebra import Algebra, Variety
    >>> from integrab_core.calculus import SolvedMap
    >>> solved = SolvedMap(System("x(n+1) + x(n-1) = 3*x(n)/(1 + x(n)^2)"), Algebra())
    >>> search = Invariants(Step(solved, Variety.whole(Algebra().ring([]))))
    >>> search.integrals, search.multiplier
    ([<Element x(n - 1)**2*x(n)**2 + x(n - 1)**2 - 3*x(n - 1)*x(n) + x(n)**2>], <Element 1>)
    """

    def __init__(
        self, step: Step, effort: int = 1, degree: int | None = None, is_special: bool = False
    ) -> None:
        self.step, self._effort, self._sample = step, effort, ModularStep(step)
        self.integrals: list[Element] = []
        self.periodic: dict[int, Element] = {}  # by the least period
        self.darboux: list[tuple[Element, Element]] = []  # each with its cofactor
        self.multiplier: Element | None = None
        self.searched: list[Monomials] = []
        self.is_whole = True  # until some special values are too hard to find
        self._gradients: list[list[int]] = []
        self._shown: list[list[int]] = []  # the gradients that the orbits allow
        self._done: list[tuple[Element, int]] = []  # cofactors, with the dimension of their space
        self._cofactors: list[Element] = []
        for power in (1, 0, 2, -1) if step.jacobian else ():
            self._add_cofactor(step.jacobian**power)
        self._bases = [(f, step.after(f) / f) for f in singular_factors(step) if step.jacobian]
        self._add_products()
        for monomials in _ladder(len(step.state), ALLOWANCES["monomials of an invariant"] * effort, degree):
            is_large = len(monomials) > _MODERATE and not degree
            if is_large and (self.is_enough or (is_special and not self.integrals)):
                break
            self._search(monomials)

    @property
    def is_enough(self) -> bool:
        """Whether the invariants leave only curves, on which the map cannot be chaotic."""
        is_counted = len(self.integrals) + 1 >= len(self.step.state)
        return is_counted and bool(self.multiplier or (self.step.jacobian and self.step.solved.inverse))

    @property
    def missing(self) -> int:
        return len(self._sample.independent([*self._gradients, *self._shown])) - len(self._gradients)

    def _search(self, monomials: Monomials) -> None:
        orbit, is_small = OrbitIdeal(self._sample, monomials), len(monomials) <= _MODERATE
        self._shown += orbit.gradients
        for cofactor in self._cofactors:
            is_wanted = not self.searched or (is_small and orbit.periods - {*self.periodic})
            is_wanted = is_wanted or (is_small and not self.multiplier and self._is_for_measures(cofactor))
            if is_wanted or self.missing:
                self._add_space(monomials, cofactor, bool(is_wanted))
        for cofactor in orbit.cofactors() if is_small and self._cofactors and self.missing else ():
            if self._add_cofactor(cofactor):
                self._add_space(monomials, cofactor)
            if not self.missing:
                break
        self.searched = [own for own in self.searched if not monomials.holds(own)] + [monomials]

    def _is_constant(self, function: Element) -> bool:
        return not (self.step.varies(function.numerator) or self.step.varies(function.denominator))

    def _is_for_measures(self, cofactor: Element) -> bool:
        return any(self._is_constant(cofactor * self.step.jacobian**k) for k in (1, -1))

    def _add_cofactor(self, cofactor: Element) -> bool:
        is_new = not any(self._is_constant(cofactor / known) for known in self._cofactors)
        self._cofactors += [self.step.field.one if self._is_constant(cofactor) else cofactor] * is_new
        return is_new

    def _add_space(self, monomials: Monomials, cofactor: Element, is_wanted: bool = False) -> None:
        """Unless it `is_wanted` anyway, the exact work is done only if it may give an invariant."""
        sample, basis = self._sample, modular_space(self._sample, monomials, cofactor)
        if not 0 < len(basis) <= _WIDEST * self._effort or (cofactor, len(basis)) in self._done:
            return
        (value, *slopes), *jets = monomials.jets(basis, sample.start, sample.prime)
        quotients = ([a * value - own * b for a, b in zip(rest, slopes, strict=True)] for own, *rest in jets)
        if not (is_wanted or any(map(self._is_new, quotients))):
            return
        self._done.append((cofactor, len(basis)))
        spelt = [monomials.words[k] for k in sorted(set().union(*basis))]
        spaces = sorted(StableSpace(self.step, spelt, cofactor).eigenspaces(), key=lambda own: own.period)
        for space in (own for own in spaces if own.period == 1):
            below, *others = sorted(space.polynomials, key=_length)
            for quotient in sorted((above / below for above in others), key=_length):
                self._add_integral(quotient)
            self._add_darboux([below, *others[:1]], cofactor * space.value)
        for quotient in sorted(_periodic(spaces), key=_length):
            self._add_periodic(quotient)
        self._add_products()

    def _add_darboux(self, polynomials: Sequence[Element], cofactor: Element) -> None:
        """A multiple of an earlier one tells nothing new."""
        for polynomial in polynomials:
            is_multiple = any(
                not self.step.varies((polynomial / known).denominator) for known, _ in self.darboux
            )
            if not (self._is_constant(polynomial) or polynomial in self.integrals):
                self._bases += [(polynomial, cofactor)] * (polynomial is polynomials[0])
                self.darboux += [(polynomial, cofactor)] * (
                    not is_multiple and len(self.darboux) < _MOST_DARBOUX
                )

    def _add_products(self) -> None:
        for is_measure, function in products(self.step, self._bases) if self.step.jacobian else ():
            if is_measure:
                self.multiplier = min(filter(None, (self.multiplier, self._plain(function))), key=_length)
            elif not self._is_constant(function):
                self._add_periodic(function)

    def _plain(self, function: Element) -> Element:
        """Without a constant factor, which could vanish or have a pole at special values."""
        ring, parts = self.step.ring, []
        for part in (function.numerator, function.denominator):
            content = reduce(
                lambda a, b: ring.cofactors(a, b)[0], ring.collected(part, self.step.places).values()
            )
            parts.append(ring.primitive(ring.divide(part, content)))
        plain = self.step.field.element(*parts)
        return -plain if str(plain.formula().numerator).startswith("-") else plain

    def _is_new(self, gradient: list[int]) -> bool:
        return len(self._sample.independent([*self._gradients, gradient])) > len(self._gradients)

    def _add_integral(self, function: Element) -> None:
        if self._is_new(gradient := self._sample.gradient(function)):
            self.integrals.append(self._plain(function))
            self._gradients.append(gradient)

    def _add_periodic(self, function: Element) -> None:
        """It returns to its value within six steps. Symmetric functions of those values are invariants."""
        sample, residues = self._sample, self._sample.residues(function)
        first, *later = (sample.value(residues, x) for x in islice(sample.orbit(sample.start), PERIODS.stop))
        if (period := later.index(first) + 1) > 1:
            self.periodic.setdefault(period, function := self._plain(function))
        if self._is_new(sample.gradient(function)):
            symmetric, zero = [self.step.field.one], self.step.field.zero
            for _ in range(period):
                symmetric = [
                    a + b * function for a, b in zip([*symmetric, zero], [zero, *symmetric], strict=True)
                ]
                function = self.step.after(function)
            for integral in sorted(filter(None, symmetric[1:]), key=_length):
                self._add_integral(integral)

    def special_cases(self) -> Iterator[list[Formula]]:
        """The equations for the parameters under which a power of ±J is the cofactor of more polynomials."""
        step, size = self.step, len(self.step.state)
        budget = Budget(ALLOWANCES["terms of special values"] * self._effort * 4)
        tried = [_largest(size, 2, _FEW), *[Monomials(2, 4, 8)] * (size == 2)]
        try:
            for monomials in tried if step.jacobian else ():
                spelt = list(map(step.word, monomials.words))
                images = []
                for word in spelt:
                    images.append(step.after(word))
                    budget.reserve(images[-1].complexity[1])
                powers = (
                    [1, 0, 2] if not self._is_constant(step.jacobian) else [0, *[1] * (step.jacobian**2 != 1)]
                )
                for power, sign in product(powers, (1, -1)):
                    cofactor = step.jacobian**power * sign
                    rows = coefficient_rows(
                        step, [f - cofactor * word for f, word in zip(images, spelt, strict=True)]
                    )
                    for variety in special_places(step.field, rows, len(spelt), budget):
                        yield [step.ring.formula(relation.polynomial) for relation in variety.relations]
        except Exhausted:
            self.is_whole = False


def _length(function: Element) -> tuple[int, int]:
    size = function.field.ring.native.size
    return size(function.numerator) + size(function.denominator), function.complexity[0]


def _periodic(spaces: Sequence[Eigenspace]) -> Iterator[Element]:
    """Quotients of polynomials on which some power of T is the same constant."""
    for space in (own for own in spaces if own.period > 1):
        yield space.polynomials[1] / space.polynomials[0]
    for first, second in combinations(spaces, 2):
        periods = (k for k in PERIODS if not k % first.period and not k % second.period)
        if any(first.value ** (k // first.period) == second.value ** (k // second.period) for k in periods):
            for above, below in product(first.polynomials[:2], second.polynomials[:2]):
                yield above / below if _length(above) > _length(below) else below / above


def _count(size: int, each: int, degree: int) -> int:
    """The number of monomials, by inclusion and exclusion."""
    rooms = ((k, degree - k * (each + 1)) for k in range(size + 1))
    return sum((-1) ** k * comb(size, k) * comb(room + size, size) for k, room in rooms if room >= 0)


def _largest(size: int, each: int, most: int) -> Monomials:
    degree = max((d for d in range(1, size * each + 1) if _count(size, each, d) <= most), default=1)
    return Monomials(size, min(each, degree), degree)


def _ladder(size: int, most: int, degree: int | None) -> Iterator[Monomials]:
    """Ever more monomials. The degree in each member is bounded too, which lets the total go higher."""
    small = [_largest(size, each, _FEW if each < 3 else _MODERATE) for each in (1, 2, 3, 4, 8)]
    large = [_largest(size, each, most) for each in (2, 3, 4, 6, 8, 12)]
    large = [own for own in large if not any(other.holds(own) and len(other) > len(own) for other in large)]
    if degree:
        work = _count(size, degree, degree) ** 2 // 10  # the systems are dense
        check_limit("ansatz", work, f"the search up to degree {degree}")
        small, large = [own for own in small if own.degree <= degree], [Monomials(size, degree, degree)]
    done: list[Monomials] = []
    for monomials in (*small, *large):
        if not any(own.holds(monomials) for own in done):
            done.append(monomials)
            yield monomials

"""The step of an autonomous map as a substitution, exactly and modulo a prime."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from math import prod
from random import Random
from typing import Any, TypeAlias

from integrab_core.algebra import Element, ModularPoint, Monomial, Polynomial, Quotient, Variety, full_minor
from integrab_core.algebra.modular import pivots_modulo

from .maps import SolvedMap

State: TypeAlias = Sequence[int]


class Step:
    """x → φ(x) at a generic point of a variety. Functions of the state are elements of the `field`.

    ZeroDivisionError is raised if the equations do not give the map there.

    >>> from integrab_core import System
    >>> from integrab_core.algebra import Algebra
    >>> solved = SolvedMap(System("x(n+1)*x(n-1) = x(n) + 1"), Algebra())
    >>> step = Step(solved, Variety.whole(Algebra().ring([])))
    >>> step.after(step.state[0] * step.state[1])
    <Element (x(n)**2 + x(n))/x(n - 1)>
    """

    def __init__(self, solved: SolvedMap, variety: Variety) -> None:
        self.solved, self.variety, self.field = solved, variety, variety.with_unknowns(solved.state)
        self.ring = ring = self.field.ring
        self.places = [ring.position[member] for member in solved.state]
        self.state = [self.field.element(ring.generators[k]) for k in self.places]
        # A divisor that holds another shift is a factor that cancelled, and holds no condition on the state.
        self.divisors = [ring.polynomial(f) for f in solved.divisors if {*f.atoms()} <= {*ring.atoms}]
        if any(map(self.field.vanishes, self.divisors)):
            raise ZeroDivisionError("the equations do not determine the step")
        self.images = list(map(self.field.element_of, solved.images))

    def quotient(self, function: Element) -> Quotient:
        return Quotient.of(self.ring, function.numerator, function.denominator, self.places)

    def after(self, function: Element) -> Element:
        """The function one step later."""
        return self.field.element(
            *self.quotient(function)([(f.numerator, f.denominator) for f in self.images])
        )

    def gradient(self, function: Element) -> list[Element]:
        return list(map(function.partial, self.places))

    def varies(self, polynomial: Polynomial) -> bool:
        return not self.ring.native.degrees(polynomial).keys().isdisjoint(self.places)

    @cached_property
    def jacobian(self) -> Element:
        """The determinant J, up to its sign."""
        rows = [{k: slope for k, slope in enumerate(self.gradient(image)) if slope} for image in self.images]
        return full_minor(rows) or self.field.zero

    def word(self, letters: Monomial) -> Element:
        """The product of the members of the state at some positions."""
        monomial = tuple(self.places[k] for k in letters)
        return self.field.element(self.ring.native.from_terms({monomial: self.ring.native.number(1)}))


class ModularStep:
    """The same at random values of the parameters, modulo a prime. Gradients are taken at the `start`."""

    def __init__(self, step: Step) -> None:
        self.step, self._dice = step, Random(0)
        self._point = ModularPoint.drawn(step.field, self._dice)
        self.prime, self.images = self._point.prime, list(map(self.residues, step.images))
        self.start = list(map(self._point.coordinate, step.places))

    def residues(self, function: Element) -> Quotient:
        return self.step.quotient(function).mapped(self._point.value)

    def value(self, function: Quotient, state: State) -> int:
        above, below = (
            sum(c * prod(map(pow, state, key)) for key, c in part.items()) for part in function[:2]
        )
        return int(above * self._point.inverse(below) % self.prime)

    def random_state(self) -> State:
        return [self._dice.randrange(1, self.prime) for _ in self.start]

    def orbit(self, state: State) -> Iterator[State]:
        while True:
            yield state
            state = [self.value(image, state) for image in self.images]

    def gradient(self, function: Element) -> list[int]:
        """That of the numerator times the denominator, less the reverse."""
        ring, value = self.step.ring, self._point.value
        above, below = value(function.numerator), value(function.denominator)
        slopes = (
            ring.derive([function.numerator, function.denominator], {k: ring.one}) for k in self.step.places
        )
        return [(value(rise) * below - above * value(fall)) % self.prime for rise, fall in slopes]

    def independent(self, gradients: Sequence[Sequence[int]]) -> Mapping[int, int]:
        """The rows that are independent of the earlier ones, each with the column of its pivot."""
        return pivots_modulo((dict(enumerate(row)) for row in gradients), self.prime, len(self.start))

    def kernel(self, rows: Sequence[Sequence[int]]) -> list[dict[int, int]]:
        return self.step.solved.algebra.modular_kernel(rows, self.prime)

    def polynomial(self, coefficients: Sequence[int]) -> Any:
        return self.step.solved.algebra.modular_polynomial(coefficients, self.prime)

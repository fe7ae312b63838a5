"""What each independent variable does to functions: it differentiates them, or it shifts them.

Both are Ore operators. There is a map σ that respects products, and a difference D with
D(fg) = D(f)·g + σ(f)·D(g). For a derivation σ is the identity; for a shift, D is σ - 1. Whatever depends on
which of the two a variable has is here, so that operators and integrals are written once for both.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from math import factorial, prod

from integrab_core.data.formula import Symbol

from .expression import Expression


class Direction(ABC):
    """A variable with its *step*, the derivative or the shift, of which operators are polynomials.

    >>> from integrab_core import System
    >>> from integrab_core.calculus import solved_form
    >>> field = solved_form(System("u_t(n) = u(n+1)")).field()
    >>> [direction.step(field(field.jet("u")), 2) for direction in field.directions]
    [<Expression u(n + 2)>, <Expression u(n + 2)>]
    """

    weight: int  # by how much a step raises the rank

    def __init__(self, variable: str) -> None:
        self.variable = variable

    @abstractmethod
    def moved(self, jet: Symbol, times: int = 1) -> Symbol:
        """The jet after so many more steps."""

    @abstractmethod
    def count(self, jet: Symbol) -> int:
        """The number of steps that a jet has."""

    @abstractmethod
    def step(self, function: Expression, times: int = 1) -> Expression: ...

    @abstractmethod
    def sigma(self, function: Expression) -> Expression: ...

    @abstractmethod
    def difference(self, function: Expression) -> Expression:
        """D of a function, which is what a flux enters a conservation law with."""

    @abstractmethod
    def symbol(self, z: Expression) -> Expression:
        """The value of D where the step has the value z."""

    @abstractmethod
    def adjoint(self, power: int) -> tuple[int, int]:
        """The c and k for which the adjoint of a power of the step is c·step^k."""

    @abstractmethod
    def leibniz(self, power: int, most: int) -> Iterable[tuple[int, int, int]]:
        """Triples (j, k, c) with step^power ∘ f = Σ c·step^j(f)·step^(power - k), for k up to `most`."""

    @abstractmethod
    def quotient(self, power: int) -> Iterable[tuple[int, int]]:
        """Pairs (k, c) for which a power of the step is Σ c·step^k ∘ D, plus a constant."""


class Derivation(Direction):
    weight = 1

    def moved(self, jet: Symbol, times: int = 1) -> Symbol:
        return jet.differentiated(self.variable, times)

    def count(self, jet: Symbol) -> int:
        return jet.order_in(self.variable)

    def step(self, function: Expression, times: int = 1) -> Expression:
        return function.derivative(self.variable, times)

    def sigma(self, function: Expression) -> Expression:
        return function

    def difference(self, function: Expression) -> Expression:
        return self.step(function)

    def symbol(self, z: Expression) -> Expression:
        return z

    def adjoint(self, power: int) -> tuple[int, int]:
        return -1 if power % 2 else 1, power

    def leibniz(self, power: int, most: int) -> Iterable[tuple[int, int, int]]:
        binomials = (prod(range(power, power - k, -1)) // factorial(k) for k in range(most + 1))
        return [(k, k, c) for k, c in enumerate(binomials) if c]

    def quotient(self, power: int) -> Iterable[tuple[int, int]]:
        return [(power - 1, 1)] * (power > 0)


class Shift(Direction):
    weight = 0

    def moved(self, jet: Symbol, times: int = 1) -> Symbol:
        return jet.shifted(times)

    def count(self, jet: Symbol) -> int:
        return jet.shift

    def step(self, function: Expression, times: int = 1) -> Expression:
        return function.shifted(times)

    def sigma(self, function: Expression) -> Expression:
        return self.step(function)

    def difference(self, function: Expression) -> Expression:
        return self.step(function) - function

    def symbol(self, z: Expression) -> Expression:
        return z - 1

    def adjoint(self, power: int) -> tuple[int, int]:
        return 1, -power

    def leibniz(self, power: int, most: int) -> Iterable[tuple[int, int, int]]:
        return [(power, 0, 1)]

    def quotient(self, power: int) -> Iterable[tuple[int, int]]:
        return [(k, 1 if power > 0 else -1) for k in range(min(power, 0), max(power, 0))]

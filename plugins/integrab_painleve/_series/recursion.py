"""The recursion Q(r)·u_r + (terms in earlier coefficients) = 0, for one level r after another.

It also serves the perturbative test, whose unknowns are Σ ε^n·u⁽ⁿ⁾, with each u⁽ⁿ⁾ starting n·`drop` steps
before u⁽⁰⁾. Each has `width` coefficients, and all stand in one list: index n·width + j is the j-th of u⁽ⁿ⁾.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm, prod
from operator import mul
from typing import Any, NamedTuple, Protocol, TypeAlias

from integrab_core.algebra import Element, unique_solution
from integrab_painleve._balances.balance import Balance
from integrab_painleve._setting.chart import Jet
from integrab_painleve._setting.field import SeriesField

Coefficient: TypeAlias = Any
"""An element of the exact field, or its image modulo a prime."""

_ENDLESS = 10**9


class SeriesArithmetic(Protocol):
    zero: Coefficient
    one: Coefficient

    def image(self, element: Element) -> Coefficient: ...

    def constant(self, value: Fraction | int) -> Coefficient: ...

    def dot(self, pairs: Iterable[tuple[Coefficient, Coefficient]]) -> Coefficient: ...

    def tangential(self, element: Coefficient, variable: str) -> Coefficient: ...


class Resonance(NamedTuple):
    """What the linear equations at one level give."""

    free: int  # the number of coefficients that they leave arbitrary
    residuals: list[Coefficient]  # what must vanish for them to have a solution
    pivots: list[Coefficient]


def step_of(balance: Balance, resonances: Iterable[Fraction]) -> Fraction:
    """The distance between levels, which is less than 1 in a Puiseux series."""
    scale, gaps = gaps_of(balance)
    between_terms = scale // gcd(scale, *(gap for row in gaps for gap in row))
    return Fraction(1, lcm(between_terms, *(r.denominator for r in resonances)))


def gaps_of(balance: Balance) -> tuple[int, list[list[int]]]:
    """By how much the order of each term exceeds the dominant one, as numerators over one denominator."""
    exponents = [exponent for exponent in balance.rational if exponent is not None]
    scale = lcm(*(exponent.denominator for exponent in exponents))
    point = [*(e.numerator * scale // e.denominator for e in exponents), scale]
    orders = [[sum(map(mul, s.order, point)) for s in equation] for equation in balance.frame.equations]
    return scale, [[order - least for order in row] for row in orders for least in [min(row)]]


class _Term(NamedTuple):
    series: _Factor | _Product | None
    gap: int  # in steps, from the dominant terms
    taylor: list[Element]  # of its coefficient, as far as it has been needed
    images: list[Coefficient]


class _Factor:
    """The series of a derivative of an unknown, with its leading power of g taken out."""

    def __init__(self, recursion: Recursion, jet: Jet) -> None:
        self._recursion, self._jet = recursion, jet
        self._known: list[Coefficient] = []
        first = recursion.exponents[jet.unknown] / recursion.step
        self._scale = recursion.step.denominator * first.denominator
        self._first, self._stride = first.numerator, first.denominator

    def up_to(self, index: int) -> list[Coefficient]:
        if index < len(self._known):
            return self._known
        recursion, (unknown, normal, along), scale = self._recursion, self._jet, self._scale
        for k in range(len(self._known), index + 1):
            if along:
                lower = recursion.series((Jet(unknown, normal, along[:-1]),)).up_to(k)[k]
                value = lower and recursion.arithmetic.tangential(lower, along[-1])
            elif (value := recursion.coefficients[unknown][k]) and normal:
                power = self._first + recursion.steps(k) * self._stride
                falling = prod(range(power, power - normal * scale, -scale))
                value = value * falling if scale == 1 else value * falling / scale**normal
            self._known.append(value)
        return self._known

    def so_far(self, index: int) -> Coefficient:
        return self._recursion.arithmetic.zero


class _Product:
    def __init__(self, recursion: Recursion, left: _Factor | _Product, right: _Factor) -> None:
        self._arithmetic, self._width = recursion.arithmetic, recursion.width
        self._left, self._right = left, right
        self._known: list[Coefficient] = []
        self._inner: dict[int, Coefficient] = {}

    def up_to(self, index: int) -> list[Coefficient]:
        while (k := len(self._known)) <= index:
            left, right = self._left.up_to(k), self._right.up_to(k)
            ends = [(left[k], right[0]), (left[0], right[k])] if k else [(left[0], right[0])]
            self._known.append(self._arithmetic.dot([*ends, (self._between(k), self._arithmetic.one)]))
        return self._known

    def so_far(self, index: int) -> Coefficient:
        """The coefficient at the level being solved, without the part that is linear in its unknowns."""
        inner, left, one = self._between(index), self._left.so_far(index), self._arithmetic.one
        return self._arithmetic.dot([(inner, one), (left, self._right.up_to(0)[0])]) if left else inner

    def _between(self, index: int) -> Coefficient:
        if index not in self._inner:
            left, right = self._left.up_to(index - 1), self._right.up_to(index - 1)
            pairs: list[tuple[Coefficient, Coefficient]] = []
            for forward, backward in _runs(index, self._width):
                pairs += zip(left[forward], right[backward], strict=True)
            self._inner[index] = self._arithmetic.dot(pairs)
        return self._inner[index]


@lru_cache(maxsize=1024)
def _runs(index: int, width: int) -> list[tuple[slice, slice]]:
    """The coefficients of two factors that meet at an index of their product, but for the leading ones."""
    j = index % width
    bounds = ((max(k, 1), min(k + j + 1, index)) for k in range(0, index - j + 1, width))
    return [(slice(a, b), slice(index - a, index - b, -1)) for a, b in bounds if a < b]


class Recursion:
    def __init__(
        self,
        field: SeriesField,
        balance: Balance,
        step: Fraction,
        arithmetic: SeriesArithmetic | None = None,
        width: int = _ENDLESS,
        drop: int = 0,
    ) -> None:
        self._field, self.step, self.width, self._drop = field, step, width, drop
        self.arithmetic: SeriesArithmetic = arithmetic or field
        frame, image = balance.frame, self.arithmetic.image
        self.exponents = [exponent or Fraction(0) for exponent in balance.rational]
        self.coefficients = [[image(field.value(symbol))] for symbol in frame.chart.leading]
        self._series: dict[tuple[Jet, ...], _Factor | _Product] = {}
        self._matrix = [
            [list(map(image, _by_powers(field.lifted(entry), frame.r))) for entry in row]
            for row in balance.matrix
        ]
        self._solvers: dict[int, _Solver] = {}
        scale, gaps = gaps_of(balance)
        self._equations = [
            [
                _Term(self.series(jets) if jets else None, gap * step.denominator // scale, [c], [image(c)])
                for (jets, coefficient, _), gap in zip(equation, row, strict=True)
                for c in [field.lifted(coefficient)]
            ]
            for equation, row in zip(frame.equations, gaps, strict=True)
        ]

    @property
    def index(self) -> int:
        """That of the next coefficient."""
        return len(self.coefficients[0])

    def steps(self, index: int) -> int:
        """The level of a coefficient, in steps."""
        order, j = divmod(index, self.width)
        return j - order * self._drop

    def series(self, jets: tuple[Jet, ...]) -> _Factor | _Product:
        if jets not in self._series:
            last = self.series(jets[-1:]) if len(jets) > 1 else None
            self._series[jets] = (
                _Product(self, self.series(jets[:-1]), last)
                if isinstance(last, _Factor)
                else _Factor(self, jets[0])
            )
        return self._series[jets]

    def advance(self, arbitrary: Callable[[int], Coefficient] | None) -> Resonance:
        """Solve the next level. At a resonance, `arbitrary` gives the values that are left free."""
        arithmetic, index = self.arithmetic, self.index
        known = [self._known_part(equation, index) for equation in self._equations]
        values, solved = [arithmetic.zero] * len(known), Resonance(0, [], [])
        if arbitrary or any(known):
            values, solved = self._solved(self.steps(index), known, arbitrary)
        for series, value in zip(self.coefficients, values, strict=True):
            series.append(value)
        return solved

    def _solved(
        self, steps: int, known: list[Coefficient], arbitrary: Callable[[int], Coefficient] | None
    ) -> tuple[list[Coefficient], Resonance]:
        """The backend solves an exact level. A resonance needs its residuals too, and residues are ours."""
        arithmetic = self.arithmetic
        if steps not in self._solvers:
            level, degree = steps * self.step, max(len(entry) for row in self._matrix for entry in row)
            powers = [arithmetic.constant(level**k) for k in range(degree)]
            matrix = [[arithmetic.dot(zip(e, powers, strict=False)) for e in row] for row in self._matrix]
            if isinstance(arithmetic.one, Element) and not arbitrary:
                rows = ([*row, c] for row, c in zip(matrix, known, strict=True))
                if values := unique_solution(arithmetic.one.field, rows):
                    return values, Resonance(0, [], [])
            self._solvers[steps] = _Solver(arithmetic, matrix)
        return self._solvers[steps].solve(known, arbitrary)

    def _known_part(self, equation: list[_Term], index: int) -> Coefficient:
        pairs, first, stride = [], index - index % self.width, self.step.denominator
        for series, gap, taylor, images in equation:
            for power, k in enumerate(range(index - gap, first - 1, -stride)):
                if power == len(taylor):
                    taylor.append(self._next_taylor(taylor))
                    images.append(self.arithmetic.image(taylor[-1]))
                if not taylor[power]:
                    break
                if series:
                    pairs.append((images[power], series.so_far(k) if k == index else series.up_to(k)[k]))
                elif k == 0:
                    pairs.append((images[power], self.arithmetic.one))
        return self.arithmetic.dot(pairs)

    def _next_taylor(self, taylor: list[Element]) -> Element:
        """A general manifold needs no such series, because its coefficients may depend on x."""
        field, chart = self._field, self._field.chart
        return field.zero if chart.general else field.partial(taylor[-1], chart.variable) / len(taylor)


def _by_powers(element: Element, generator: int) -> list[Element]:
    """The coefficients of a generator that the denominator lacks. They are not in lowest terms."""
    parts = element.field.ring.native.coefficients(element.numerator, generator)
    return [Element(element.field, part, element.denominator) for part in parts]


class _Solver:
    """Gaussian elimination on a square matrix, kept for each right side that comes."""

    def __init__(self, arithmetic: SeriesArithmetic, matrix: Sequence[Sequence[Coefficient]]) -> None:
        self._arithmetic, one, zero = arithmetic, arithmetic.one, arithmetic.zero
        rows = {i: list(row) for i, row in enumerate(matrix)}
        self._pivots: list[Coefficient] = []
        self._steps: list[tuple[int, int, Coefficient, list[Coefficient], dict[int, Coefficient]]] = []
        while entries := [(a.complexity, j, i) for i, row in rows.items() for j, a in enumerate(row) if a]:
            _, j, i = min(entries)
            self._pivots.append(rows[i][j])
            scale = -rows[i][j].inverse()
            row = [zero if k == j else a and a * scale for k, a in enumerate(rows.pop(i))]
            factors = {k: other[j] for k, other in rows.items() if other[j]}
            for k, factor in factors.items():
                rows[k] = [arithmetic.dot([(a, one), (factor, b)]) for a, b in zip(rows[k], row, strict=True)]
                rows[k][j] = zero
            self._steps.append((i, j, scale, row, factors))
        self._spare = list(rows)
        self._free = sorted(set(range(len(matrix))) - {j for _, j, *_ in self._steps})

    def solve(
        self, known: list[Coefficient], arbitrary: Callable[[int], Coefficient] | None
    ) -> tuple[list[Coefficient], Resonance]:
        """The u with matrix·u + known = 0, but for the residuals."""
        dot, one = self._arithmetic.dot, self._arithmetic.one
        values = [self._arithmetic.zero] * len(known)
        for i, j, scale, _, factors in self._steps:
            values[j] = known[i] and known[i] * scale
            for k, factor in factors.items() if values[j] else ():
                known[k] = dot([(known[k], one), (factor, values[j])])
        for j in self._free if arbitrary else ():
            values[j] = arbitrary and arbitrary(j)
        for _, j, _, row, _ in reversed(self._steps):
            if any(row):
                values[j] = dot([*zip(row, values, strict=True), (values[j], one)])
        residuals = [known[i] for i in self._spare if known[i]]
        return values, Resonance(len(self._free), residuals, self._pivots)

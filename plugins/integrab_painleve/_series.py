"""Step 3: the coefficients of a series, level by level, and the conditions that its resonances impose."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm, prod
from operator import mul
from typing import NamedTuple

from integrab_core.algebra import Element
from integrab_core.plugin import Formula

from ._balances import Balance
from ._chart import Jet
from ._field import DifferentialField, in_differential_field

_SHORT = 20  # terms; what follows a longer condition is far longer still, and decides nothing


class Resonance(NamedTuple):
    """What the linear equations at a positive resonance give."""

    free: int  # the number of coefficients that they leave arbitrary
    residuals: list[Element]  # what must vanish for them to have a solution
    pivots: list[Element]
    remedy: Sequence[Formula] = ()  # what the residuals demand of the parameters


class Series(NamedTuple):
    field: DifferentialField
    step: Fraction
    coefficients: list[list[Element]]  # for each unknown
    resonances: dict[Fraction, Resonance]


def step_of(balance: Balance, resonances: Sequence[Fraction]) -> Fraction:
    """The distance between levels, which is less than 1 in a Puiseux series."""
    scale, gaps = _gaps(balance)
    between_terms = scale // gcd(scale, *(gap for row in gaps for gap in row))
    return Fraction(1, lcm(between_terms, *(r.denominator for r in resonances if r > 0)))


def expand(
    balance: Balance, resonances: Sequence[Fraction], step: Fraction, terms: int, thorough: bool
) -> Series:
    """The series up to its last resonance, and with at least so many terms.

    It ends early at a resonance that is not compatible. If it is to be `thorough`, it goes on past a short
    condition that some values of the parameters may meet.
    """
    chart, times = balance.frame.chart, Counter(int(r / step) for r in resonances if r > 0)

    def work(field: DifferentialField) -> Series:
        recursion, found, last = _Recursion(field, balance, step), {}, max(times, default=0)
        while (index := len(recursion.coefficients[0])) <= max(last, terms - 1):
            solved = recursion.advance(index in times)
            if index in times:
                formulas = [field.formula(residual.numerator) for residual in solved.residuals]
                remedy = [part for formula in formulas for part in chart.demands(formula)]
                found[index * step] = solved._replace(remedy=remedy)
                broken = solved.residuals or solved.free < times[index]
                mendable = sum(map(len, formulas)) <= _SHORT and not any(part.is_rational for part in remedy)
                if broken and not (thorough and mendable):
                    last = index
        return Series(field, step, recursion.coefficients, found)

    return in_differential_field(chart, balance.frame.locus.algebra, balance.variety, work)


def _gaps(balance: Balance) -> tuple[int, list[list[int]]]:
    """By how much the order of each term exceeds the dominant one, as numerators over one denominator."""
    exponents = [exponent for exponent in balance.rational if exponent is not None]
    scale = lcm(*(exponent.denominator for exponent in exponents))
    point = [*(e.numerator * scale // e.denominator for e in exponents), scale]
    orders = [[sum(map(mul, s.order, point)) for s in equation] for equation in balance.frame.equations]
    return scale, [[order - least for order in row] for row in orders for least in [min(row)]]


class _Term(NamedTuple):
    jets: tuple[Jet, ...]
    gap: int  # in steps, from the dominant terms
    taylor: list[Element]  # of its coefficient, as far as it has been needed


class _Factor:
    """The series of a derivative of an unknown, with its leading power of g taken out."""

    def __init__(self, recursion: _Recursion, jet: Jet) -> None:
        self._recursion, self._jet = recursion, jet
        self._known: list[Element] = []
        first = recursion.exponents[jet.unknown] / recursion.step
        self._scale = recursion.step.denominator * first.denominator
        self._first, self._stride = first.numerator, first.denominator

    def up_to(self, index: int) -> list[Element]:
        recursion, (unknown, normal, along), scale = self._recursion, self._jet, self._scale
        for k in range(len(self._known), index + 1):
            if along:
                lower = recursion.series((Jet(unknown, normal, along[:-1]),)).up_to(k)[k]
                value = recursion.field.tangential(lower, along[-1])
            elif value := recursion.coefficients[unknown][k]:
                falling = prod(self._first + k * self._stride - m * scale for m in range(normal))
                value = value * falling if scale == 1 else value * falling / scale**normal
            self._known.append(value)
        return self._known

    def so_far(self, index: int) -> Element:
        return self._recursion.field.zero


class _Product:
    def __init__(self, field: DifferentialField, left: _Factor | _Product, right: _Factor) -> None:
        self._field, self._left, self._right = field, left, right
        self._known: list[Element] = []
        self._inner: dict[int, Element] = {}

    def up_to(self, index: int) -> list[Element]:
        for k in range(len(self._known), index + 1):
            left, right = self._left.up_to(k), self._right.up_to(k)
            ends = [(left[k], right[0]), (left[0], right[k])] if k else [(left[0], right[0])]
            self._known.append(self._field.dot([*ends, (self._between(k), self._field.one)]))
        return self._known

    def so_far(self, index: int) -> Element:
        """The coefficient at the level being solved, without the part that is linear in its unknowns."""
        inner, left = self._between(index), self._left.so_far(index)
        return self._field.dot([(inner, self._field.one), (left, self._right.up_to(0)[0])]) if left else inner

    def _between(self, index: int) -> Element:
        if index not in self._inner:
            left, right = self._left.up_to(index - 1), self._right.up_to(index - 1)
            self._inner[index] = self._field.dot((left[k], right[index - k]) for k in range(1, index))
        return self._inner[index]


class _Recursion:
    """Q(r)·u_r + (terms in the earlier coefficients) = 0, for one level r after another."""

    def __init__(self, field: DifferentialField, balance: Balance, step: Fraction) -> None:
        frame = balance.frame
        self.field, self.step = field, step
        self.exponents = [exponent or Fraction(0) for exponent in balance.rational]
        self.coefficients = [[field.value(symbol)] for symbol in frame.chart.leading]
        self._series: dict[tuple[Jet, ...], _Factor | _Product] = {}
        self._matrix = [[_by_powers(field.lifted(entry), frame.r) for entry in row] for row in balance.matrix]
        scale, gaps = _gaps(balance)
        self._equations = [
            [
                _Term(summand.jets, gap * step.denominator // scale, [field.lifted(summand.coefficient)])
                for summand, gap in zip(equation, row, strict=True)
            ]
            for equation, row in zip(frame.equations, gaps, strict=True)
        ]

    def series(self, jets: tuple[Jet, ...]) -> _Factor | _Product:
        if jets not in self._series:
            last = self.series(jets[-1:]) if len(jets) > 1 else None
            self._series[jets] = (
                _Product(self.field, self.series(jets[:-1]), last)
                if isinstance(last, _Factor)
                else _Factor(self, jets[0])
            )
        return self._series[jets]

    def advance(self, resonant: bool) -> Resonance:
        field, index = self.field, len(self.coefficients[0])
        known = [self._known_part(equation, index) for equation in self._equations]
        values, solved = [field.zero] * len(known), Resonance(0, [], [])
        if resonant or any(known):
            level, degree = index * self.step, max(len(entry) for row in self._matrix for entry in row)
            powers = [
                field.constant(level**k if level.denominator > 1 else level.numerator**k)
                for k in range(degree)
            ]
            matrix = [[field.dot(zip(entry, powers, strict=False)) for entry in row] for row in self._matrix]
            values, solved = _solve(field, matrix, known, index)
        for series, value in zip(self.coefficients, values, strict=True):
            series.append(value)
        return solved

    def _known_part(self, equation: list[_Term], index: int) -> Element:
        field, pairs = self.field, []
        for jets, gap, taylor in equation:
            for power, k in enumerate(range(index - gap, -1, -self.step.denominator)):
                if power == len(taylor):
                    taylor.append(self._next_taylor(taylor))
                if not taylor[power]:
                    break
                if jets:
                    series = self.series(jets)
                    pairs.append((taylor[power], series.so_far(k) if k == index else series.up_to(k)[k]))
                elif k == 0:
                    pairs.append((taylor[power], field.one))
        return field.dot(pairs)

    def _next_taylor(self, taylor: list[Element]) -> Element:
        """A general manifold needs no such series, because its coefficients may depend on x."""
        chart = self.field.chart
        return (
            self.field.zero if chart.general else self.field.partial(taylor[-1], chart.variable) / len(taylor)
        )


def _by_powers(element: Element, generator: int) -> list[Element]:
    """The coefficients of a generator that the denominator lacks. They are not in lowest terms."""
    parts = element.field.ring.native.coefficients(element.numerator, generator)
    return [Element(element.field, part, element.denominator) for part in parts]


def _solve(
    field: DifferentialField, matrix: list[list[Element]], known: list[Element], index: int
) -> tuple[list[Element], Resonance]:
    """The solution of matrix·u + known = 0 but for the residuals, with new symbols for what is free."""
    size = len(known)
    rows = [[*row, constant] for row, constant in zip(matrix, known, strict=True)]
    solved: dict[int, list[Element]] = {}
    pivots = []
    while entries := [(row[j].complexity, j, i) for i, row in enumerate(rows) for j in range(size) if row[j]]:
        _, j, i = min(entries)
        pivots.append(rows[i][j])
        scale = -rows[i][j].inverse()
        row = solved[j] = [field.zero if k == j else a and a * scale for k, a in enumerate(rows.pop(i))]
        for other in rows:
            if factor := other[j]:
                other[:] = [field.dot([(a, field.one), (factor, b)]) for a, b in zip(other, row, strict=True)]
                other[j] = field.zero
    values = [
        field.zero if j in solved else field.value(field.chart.coefficient(j, index)) for j in range(size)
    ]
    for j, row in reversed(solved.items()):
        values[j] = field.dot(zip(row, [*values, field.one], strict=True))
    return values, Resonance(len(rows), [row[-1] for row in rows if row[-1]], pivots)

"""A map with its parameters and coefficient functions, in a backend's ring."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from integrab_core import InputError, System
from integrab_core.algebra import Algebra, Polynomial, Variety
from integrab_core.plugin import Call, Formula, Radical, Symbol, shifted

from ._equation import MapEquation


class Mobius(NamedTuple):
    """The step w → (a·w + b)/(c·w + d). Each entry is a polynomial in x(n), as its list of coefficients."""

    a: Sequence[Polynomial]
    b: Sequence[Polynomial]
    c: Sequence[Polynomial]
    d: Sequence[Polynomial]


class MapFamily:
    """The ring has a generator for each value a(n + k) that `reach` steps of the map use.

    `before`, `now` and `after` are the positions of x(n - 1), x(n) and x(n + 1), and `index` is that of n.
    `bases` has the base of each generator such as q^n, by its position.
    """

    def __init__(self, system: System, equation: MapEquation, algebra: Algebra, reach: int) -> None:
        self.system, self.given, self.algebra = system, equation, algebra
        formulas = [equation.polynomial, *equation.nonzero]
        calls = {s for f in formulas for s in f.symbols() if s.site and s not in equation.unknowns}
        shifts = [call.shift for call in calls]
        self.window = range(min(shifts), max(shifts) + reach + 1) if calls else range(0)
        self.reach = reach if calls else None  # with no function, there is no end to the steps
        values = [Symbol(f, (), system.site, k) for k in self.window for f in sorted({c.name for c in calls})]
        radicals = [atom for atom in system.equations[0].atoms() if isinstance(atom, Radical)]
        parameters = [Symbol(name) for name in system.parameters]
        powers = list(dict.fromkeys(a for f in formulas for a in f.atoms() if isinstance(a, Call)))
        self.ring = ring = algebra.ring(
            [*radicals, *parameters, Symbol(system.site), *powers, *values, *equation.unknowns]
        )
        self.bases = {ring.position[power]: ring.polynomial(power.arguments[0]) for power in powers}
        self.index = ring.position[Symbol(system.site)]
        self.before, self.now, self.after = (ring.position[x] for x in equation.unknowns)
        self.values = {ring.position[value]: value for value in values}
        self.unspecified = {*range(len(radicals), self.index), *self.bases, *self.values}
        self.equation = ring.polynomial(equation.polynomial.numerator)

        self.nonzero = [ring.polynomial(f.numerator) for f in equation.nonzero]
        nonzero = [self.shifted(f, k) for f in self.nonzero for k in range(reach + 1 if calls else 1)]
        nonzero += [ring.generators[k] for k in self.bases]
        # A condition is solved for its latest value, and a parameter never in terms of n.
        tiers = {k: k for k in range(self.index, len(ring.atoms))}
        # Nor is a base solved for, unless the condition is on bases alone.
        tiers |= {k: -1 for base in self.bases.values() for k in ring.native.degrees(base)}
        self.space = Variety.whole(ring, nonzero, tiers)
        self.degree = ring.native.degrees(self.equation).get(self.now, 0)
        self.is_birational = ring.native.degrees(self.equation)[self.before] == 1
        self._steps: dict[tuple[int, bool], Mobius] = {}
        if self.is_birational and self.space.vanishes(self.determinant):
            raise InputError("this map has order 1: once common factors cancel, it relates two values only")

    @property
    def determinant(self) -> Polynomial:
        """It vanishes at the x(n) for which x(n + 1) does not depend on x(n - 1)."""
        a, b, c, d = (self.ring.from_coefficients(entry, self.now) for entry in self.step(0))
        return a * d - b * c

    def step(self, offset: int, backward: bool = False) -> Mobius:
        """From x(n - 1) to x(n + 1), or back, with n + offset for n."""
        if (offset, backward) not in self._steps:
            coefficients, zero = self.ring.native.coefficients, self.ring.zero
            old, new = (self.after, self.before) if backward else (self.before, self.after)
            rest, factor = coefficients(self.shifted(self.equation, offset), new)
            (b, a), (d, c) = ([*coefficients(part, old), zero, zero][:2] for part in (-rest, factor))
            self._steps[offset, backward] = Mobius(*(coefficients(entry, self.now) for entry in (a, b, c, d)))
        return self._steps[offset, backward]

    def shifts(self, polynomial: Polynomial) -> list[int]:
        """The k for which some a(n + k) occurs."""
        return [self.values[k].shift for k in self.ring.native.degrees(polynomial) if k in self.values]

    def shifted(self, polynomial: Polynomial, offset: int) -> Polynomial:
        """With n + offset for n in the coefficients, but for a factor that is a power of the bases."""
        ring = self.ring
        used = ring.native.degrees(polynomial) if offset else {}
        if renaming := {k: ring.position[self.values[k].shifted(offset)] for k in used if k in self.values}:
            (polynomial,) = ring.rename([polynomial], renaming)
        if self.index in used:
            polynomial = ring.substitute(polynomial, self.index, ring.generators[self.index] + offset)
        for k in self.bases.keys() & used:
            parts, step = ring.native.coefficients(polynomial, k), self.bases[k] ** abs(offset)
            scaled = [part * step ** (j if offset > 0 else used[k] - j) for j, part in enumerate(parts)]
            polynomial = ring.from_coefficients(scaled, k)
        return polynomial

    def formula_from_n(self, polynomial: Polynomial) -> Formula:
        """A condition for every n, shifted so that it starts at a(n)."""
        formula = self.ring.formula(self.ring.primitive(polynomial))
        return shifted(formula, self.system.site, -min(self.shifts(polynomial), default=0))

    def is_adjustable(self, polynomial: Polynomial) -> bool:
        """Whether it holds a parameter or a function."""
        return not self.unspecified.isdisjoint(self.ring.native.degrees(polynomial))

    def sample(self, seed: int, digits: int) -> Variety:
        """A point with a pseudo-random integer for n, for each parameter and for each value of a function."""
        ring, random = self.ring, Random(seed)
        points: list[Variety] = []
        while not points:
            points = [self.space]
            for k in sorted({self.index, *self.unspecified}):
                value = ring.generators[k] - random.randrange(10 ** (digits - 1), 10**digits)
                points = points and points[0].intersect(value, tied=False)
        return points[0]

"""The field in which the coefficients of a series lie, with its derivatives."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from itertools import groupby
from typing import TypeVar

from integrab_core.algebra import Algebra, Element, FunctionField, Polynomial
from integrab_core.plugin import Atom, Formula, Symbol

from .chart import Chart

T = TypeVar("T")


class _NoRoom(Exception):
    """The spare generators of a field are used up."""


class SeriesField(FunctionField):
    """A function field, extended by free functions and derivatives as they are met.

    Few of the derivatives that might occur do occur, and every generator slows a ring down. So the ring has
    spare generators, each of which takes the meaning of the next new symbol; `atoms` gives the meanings.
    """

    def __init__(self, chart: Chart, algebra: Algebra, base: FunctionField, room: int) -> None:
        ring = algebra.ring([*base.ring.atoms, *(Symbol(f"?{k}") for k in range(room))])
        super().__init__(ring, base.relations_in(ring))
        self.chart, self.atoms = chart, list(base.ring.atoms)
        self._base = base.ring
        self._position = dict(base.ring.position)
        self._relation = {relation.generator: relation for relation in self.relations}
        self._leaders = [atom for k in sorted(self.bound) if isinstance(atom := self.atoms[k], Symbol)]
        self._images: dict[tuple[int, str, bool], Element] = {}

    def lifted(self, polynomial: Polynomial) -> Element:
        """The value of a polynomial of the base field's ring, whose generators keep their places here."""
        terms = self._base.native.terms(polynomial) if polynomial else {}
        lifted = self.ring.native.from_terms(terms)
        reduced = all(map(self.bound.isdisjoint, terms))
        return Element(self, lifted, self.ring.one) if reduced else self.element(lifted)

    def value(self, atom: Atom) -> Element:
        if atom not in self._position:
            for leader in self._leaders:
                if isinstance(atom, Symbol) and atom.is_derivative_of(leader):
                    v = next(v for v, k in atom.derivatives if k > leader.order_in(v))
                    return self.partial(self.value(atom.differentiated(v, -1)), v)
            if len(self.atoms) == len(self.ring.atoms):
                raise _NoRoom
            self._position[atom] = len(self.atoms)
            self.atoms.append(atom)
        k = self._position[atom]
        generator = self.ring.generators[k]
        return self.element(generator) if k in self.bound else Element(self, generator, self.ring.one)

    def image(self, element: Element) -> Element:
        """The recursion also runs on images modulo a prime."""
        return element

    def element_of(self, formula: Formula) -> Element:
        if not formula:
            return self.zero
        values = {atom: self.value(atom) for atom in formula.atoms()}

        def value(part: Formula) -> Element:
            if values.keys() <= self._position.keys():
                return self.element(self.polynomial(part))
            return self.dot(
                (self.constant(c), reduce(Element.__mul__, (values[a] ** k for a, k in product), self.one))
                for product, c in part.terms
            )

        return (
            value(formula) if formula.is_polynomial else value(formula.numerator) / value(formula.denominator)
        )

    def polynomial(self, formula: Formula) -> Polynomial:
        """A polynomial formula whose atoms have been met."""
        if not formula.is_polynomial:
            raise ValueError(f"{formula} is no polynomial")
        native = self.ring.native
        monomials = ((sorted(self._position[a] for a, k in p for _ in range(k)), c) for p, c in formula.terms)
        return native.from_terms({tuple(monomial): native.number(c) for monomial, c in monomials})

    def formula(self, polynomial: Polynomial, denominator: Polynomial | None = None) -> Formula:
        """The formula for a reduced polynomial, or for a quotient of two."""
        native, atoms = self.ring.native, self.atoms
        parts = (
            [polynomial] if denominator is None or denominator == self.ring.one else [polynomial, denominator]
        )
        return Formula(
            *(
                {
                    frozenset((atoms[k], len(list(run))) for k, run in groupby(monomial)): native.fraction(c)
                    for monomial, c in native.terms(part).items()
                }
                for part in parts
            )
        )

    def partial(self, element: Element, variable: str) -> Element:
        """The derivative with the other variables held fixed."""
        return self._derived(element, variable, False)

    def tangential(self, element: Element, variable: str) -> Element:
        """The derivative with g held fixed: on Kruskal's manifold, x moves with the other variables."""
        return self._derived(element, variable, not self.chart.general)

    def _derived(self, element: Element, variable: str, moving: bool) -> Element:
        above = self._derivation(element.numerator, variable, moving)
        if element.denominator == self.ring.one:
            return above
        below = self._derivation(element.denominator, variable, moving)
        inverse = Element(self, self.ring.one, element.denominator)
        return self.dot([(above, inverse), (-element * below, inverse)])

    def _derivation(self, polynomial: Polynomial, variable: str, moving: bool, held: int = -1) -> Element:
        used = [k for k in sorted(self.ring.native.degrees(polynomial)) if k != held]
        images = {k: image for k in used if (image := self._image(k, variable, moving))}
        if not images:
            return self.zero
        numerators, common = self.common_denominator(list(images.values()))
        (derived,) = self.ring.derive([polynomial], dict(zip(images, numerators, strict=True)))
        return self.dot([(Element(self, derived, common), self.one)])

    def _image(self, k: int, variable: str, moving: bool) -> Element:
        """The derivative of a generator."""
        if (k, variable, moving) in self._images:
            return self._images[k, variable, moving]
        atom = self.atoms[k]
        if moving:
            image = self._image(k, variable, False)
            if across := self._image(k, self.chart.variable, False):
                image += across * self.value(Symbol(self.chart.manifold).differentiated(variable))
        elif k in self.bound:
            polynomial = self._relation[k].polynomial
            if image := -self._derivation(polynomial, variable, False, held=k):
                image /= self.element(self.ring.partial(polynomial, k))
        else:
            rate = self.chart.rate(atom, variable)
            image = self.element_of(rate) if isinstance(rate, Formula) else self.value(rate)
        self._images[k, variable, moving] = image
        return image


def in_series_field(
    chart: Chart, algebra: Algebra, base: FunctionField, work: Callable[[SeriesField], T]
) -> T:
    """The outcome of some work in a field that has room for all the symbols that it needs."""
    room = 24
    while True:
        try:
            return work(SeriesField(chart, algebra, base, room))
        except _NoRoom:
            room *= 2

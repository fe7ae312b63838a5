"""The equations after the substitution, in the jets of the tau functions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from math import prod
from typing import TypeAlias

from integrab_core.algebra import Element
from integrab_core.calculus import DifferentialField, Expression, substitution
from integrab_core.plugin import Atom, Formula, Symbol

from ._series import Terms
from ._shapes import Part, Shape
from ._waves import Sample, symbol_of

Product: TypeAlias = frozenset[tuple[Atom, int]]


class Substituted:
    """The `images` of the unknowns under a shape, and the `equations` in a `field` that has the taus."""

    def __init__(self, shape: Shape) -> None:
        self.shape, self.setting = shape, shape.waves.setting
        system, state, names = self.setting.system, self.setting.state, self.setting.names
        self.taus = names.taus[: len(shape.taus)]
        self.forms = [names.form, *(f"{names.form}{k}" for k in range(1, len(self.taus) + 1))]
        constants = sorted(
            {name for f in state.solution.values() for name in f.names()} - system.declarations.names()
        )
        declarations = replace(
            system.declarations,
            unknowns=(*system.unknowns, *self.taus, *self.forms),
            parameters=(*system.parameters, *constants),
        )
        self.field = field = DifferentialField(
            self.setting.circuit.locus.algebra, declarations, system.site, state.variety
        )
        pairs = zip(system.unknowns, shape.parts, strict=True)
        self.images = {u: field(state.solution[u]) + self.value(part) for u, part in pairs}
        put = substitution(field, self.images)
        self.equations = [put(field.specialised(e)) for e in system.equations]

    def value(self, part: Part) -> Expression:
        field = self.field
        if part.numerator is not None:
            powers = (
                field(field.jet(self.taus[j], s)) ** -int(c.as_fraction() or 0)
                for (j, s), c in part.operator.items()
            )
            return prod(powers, start=field(field.jet(self.taus[part.numerator])))
        logs = [
            field(Formula.of(field.jet(name)).call("log"))
            if any(j == k for k, _ in part.operator)
            else field.zero
            for j, name in enumerate(self.taus)
        ]
        return field.sum(
            field(c.formula()) * field.stepped(logs[j], steps) for (j, steps), c in part.operator.items()
        )

    @cached_property
    def numerators(self) -> list[dict[Product, Element]] | None:
        """The equations as polynomials in the jets. None if a logarithm or a root of one is left."""
        field, variety, found = self.field, self.setting.state.variety, []
        for equation in self.equations:
            terms = field.quotient(equation).collected(lambda atom: bool(field.jets_in(atom)))
            if not all(isinstance(atom, Symbol) for term in terms for atom, _ in term):
                return None
            found.append({term: variety.element_of(c) for term, c in terms.items()})
        return found

    def is_solved_by(self, taus: Sequence[Terms], samples: Sequence[Sample]) -> bool:
        """Whether some tau functions solve the equations at a random point, modulo the prime."""
        setting, medium = self.setting, self.setting.medium
        numbers, prime = medium.numbers, setting.point.prime
        phases = [(vector, setting.dice.randrange(prime)) for sample in samples for vector in sample.vectors]

        @cache
        def wave(exponents: tuple[int, ...]) -> tuple[Sequence[int], int]:
            vector, value = medium.sums([])[0], 1
            for (own, exponential), power in zip(phases, exponents, strict=True):
                for _ in range(power):
                    vector, value = medium.added(vector, own), value * exponential % prime
            return vector, value

        @cache
        def jet(symbol: Symbol) -> int:
            steps, tau = self.field.steps_of(symbol), taus[self.taus.index(symbol.name)]
            factors = (
                symbol_of(numbers, setting.dispersion.is_discrete, v, steps) * e for v, e in map(wave, tau)
            )
            total: int = numbers.dot(factors, tau.values())
            return total

        def total(terms: Mapping[Product, Element]) -> int:
            products = (prod(jet(atom) ** k for atom, k in term) for term in terms)
            return int(numbers.dot(products, map(numbers.image, terms.values())))

        return self.numerators is not None and not any(map(total, self.numerators))

"""Puts the formulas of a family, as they are printed, back into the equations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache, cached_property
from math import prod
from random import Random

from integrab_core import System
from integrab_core.algebra import (
    ALLOWANCES,
    Algebra,
    Budget,
    Element,
    Exhausted,
    FunctionField,
    Polynomial,
    Relation,
    Variety,
)
from integrab_core.calculus import DifferentialField, Expression, solved_form, substitution
from integrab_core.plugin import Atom, Formula, Symbol

from ._backlund import cross_conditions
from ._findings import Backlund, Family, Soliton, declared, expanded

_POINTS, _RANGE = 2, 2**40


class Check:
    """The checks of a family of a system, at a generic point of a `space` of the parameters."""

    def __init__(self, system: System, algebra: Algebra, space: Variety, family: Family) -> None:
        self._system, self._space, self._family = system, space, family
        self.field = field = DifferentialField(
            algebra, declared(system.declarations, [family]), system.site, space
        )
        self._forms = {name: field(expanded(terms, field.declarations)) for name, terms in family.bilinear}

    def _substituted(
        self, field: DifferentialField, images: Iterable[tuple[str, Formula]]
    ) -> list[Expression]:
        put = substitution(field, {name: field(image) for name, image in images})
        return [put(field.specialised(equation)) for equation in self._system.equations]

    @cached_property
    def _equations(self) -> list[Expression]:
        return self._substituted(self.field, self._family.substitution)

    def forms_hold(self) -> bool:
        """Whether the equations are what the forms make them, and vanish with those."""
        field, written = self.field, self._family.equations
        put, without = (
            substitution(field, self._forms),
            substitution(field, dict.fromkeys(self._forms, field.zero)),
        )
        return not self._forms or (
            list(map(put, written)) == self._equations and not any(map(without, written))
        )

    def transforms(self, transformation: Backlund) -> bool:
        """Whether it is compatible for every solution, and gives another with a pole."""
        rules = {jet.symbols()[0]: value for jet, value in transformation.solved}
        solved = solved_form(self._system, self.field.algebra)
        field, f = (
            self.field.with_unknowns((), {**solved.rules, **rules}),
            self.field.jet(self._family.taus[0]),
        )
        has_pole = any(field(image).partial(f).partial(f) for _, image in transformation.new)
        is_own = all(jet.name == f.name and jet.order for jet in rules)
        return (
            is_own
            and has_pole
            and not any([*cross_conditions(field, rules), *self._substituted(field, transformation.new)])
        )

    def holds(self) -> bool:
        """Whether all that the family says is so."""
        family, size = self._family, len(self._family.solitons[0].phases)
        return (
            [u for u, _ in family.substitution] == [*self._system.unknowns]
            and self.forms_hold()
            and all(len(own.phases) == size * count for count, own in enumerate(family.solitons, 1))
            and all(map(self.soliton, family.solitons))
            and (family.backlund is None or self.transforms(family.backlund))
        )

    def soliton(self, soliton: Soliton, effort: int = 1) -> Soliton | None:
        """The soliton with the way in which it was checked, or None if it is no solution."""
        field, dice = self.field, Random(0)
        jets, let = jets_of(field, soliton), {Symbol(name): field(value) for name, value in soliton.let}
        equations, forms = (
            [field.quotient(e).numerator for e in own] for own in (self._equations, self._forms.values())
        )
        tower = _Tower(
            self._space,
            {name: field.quotient(value) for name, value in let.items()},
            {
                jet: field.quotient(jets(jet))
                for e in (*equations, *forms)
                for jet in e.symbols()
                if jet.name in self._family.taus
            },
            [*equations, *forms],
        )
        if any(any(tower.at_a_point(dice, [*equations, *forms])) for _ in range(_POINTS)):
            return None
        with suppress(Exhausted):
            budget, exponentials = (
                Budget(ALLOWANCES["terms of an identity"] * effort),
                [Symbol(e) for e, _ in soliton.phases],
            )
            if not all(tower.vanishes(equation, exponentials, budget) for equation in forms or equations):
                return None
            return soliton._replace(checked="identity")
        return soliton._replace(checked="points")


def jets_of(field: DifferentialField, soliton: Soliton) -> Callable[[Symbol], Expression]:
    """The map from a jet of a tau function to its value, in which an exponential keeps its name."""
    phases, taus = {Symbol(name): field(phase) for name, phase in soliton.phases}, dict(soliton.tau)

    @cache
    def value(jet: Symbol) -> Expression:
        for variable, _ in jet.derivatives:
            lower = value(jet.differentiated(variable, -1))
            rates = (phase.derivative(variable) * field(e) for e, phase in phases.items())
            return lower.derivative(variable) + field.dot(rates, map(lower.partial, phases))
        if not jet.shift:
            return field(taus[jet.name])
        ratios = {e: (phase.shifted(jet.shift) - phase).formula().call("exp") for e, phase in phases.items()}
        return field(taus[jet.name].substitute({e: Formula.of(e) * ratio for e, ratio in ratios.items()}))

    return value


class _Tower:
    """The constants of a soliton over those of a case. Each is free, a root, or named in `let`."""

    def __init__(
        self,
        space: Variety,
        let: Mapping[Symbol, Formula],
        jets: Mapping[Symbol, Formula],
        equations: Sequence[Formula],
    ) -> None:
        self._space, self._jets = space, jets
        self._definitions: dict[Atom, tuple[int, Formula] | None] = {}
        self._let: dict[Atom, Formula] = {**let}  # type: ignore[dict-item]
        # A denominator of a jet is named too, so that the equations are polynomials.
        self._inverses = {
            below: Symbol(f"#{k}")
            for k, below in enumerate(dict.fromkeys(f.denominator for f in jets.values()))
        }
        self._let |= {name: 1 / below for below, name in self._inverses.items()}
        for formula in (*map(Formula.of, self._inverses.values()), *jets.values(), *equations):
            self._meet(formula)
        self._ring = space.ring.extended(self._definitions)

    def _meet(self, formula: Formula) -> None:
        for atom in formula.atoms():
            if (
                atom not in self._definitions
                and atom not in self._space.ring.position
                and atom not in self._jets
            ):
                definition = (1, self._let[atom]) if atom in self._let else Variety.definition(atom)
                if definition:
                    self._meet(definition[1])
                self._definitions[atom] = definition

    def _relation(self, atom: Atom, degree: int, above: Polynomial, below: Polynomial) -> Relation:
        ring, coefficients = self._ring, [-above, *[self._ring.zero] * (degree - 1), below]
        return Relation(
            ring.position[atom], coefficients, ring.from_coefficients(coefficients, ring.position[atom])
        )

    def at_a_point(self, dice: Random, equations: Sequence[Formula]) -> list[Element]:
        """The equations, where each free constant and each exponential is a random whole number."""
        ring, relations = self._ring, self._space.relations_in(self._ring)
        field = FunctionField(ring, relations)
        values = {atom: field.element(ring.generator(atom)) for atom in self._space.ring.atoms}

        def total(formula: Formula) -> Element:
            terms = [
                (field.constant(c), prod((values[a] ** k for a, k in term), start=field.one))
                for term, c in formula.terms
            ]
            return (
                field.dot(terms) if formula.is_polynomial else field.dot(terms) / total(formula.denominator)
            )

        for atom, definition in self._definitions.items():
            if definition is None:
                values[atom] = field.constant(dice.randrange(2, _RANGE))
            elif definition[0] == 1:
                values[atom] = total(definition[1])
            else:
                power = total(definition[1])
                field = FunctionField(
                    ring,
                    [
                        *field.relations,
                        self._relation(atom, definition[0], power.numerator, power.denominator),
                    ],
                )
                values = {known: field.lifted(value) for known, value in values.items()}
                values[atom] = field.element(ring.generator(atom))
        values |= {jet: total(formula) for jet, formula in self._jets.items()}
        return list(map(total, equations))

    def vanishes(self, equation: Formula, exponentials: Sequence[Symbol], budget: Budget) -> bool:
        """Whether an equation holds for all values of the free constants, or else `Exhausted`."""
        ring, size, read = self._ring, self._ring.native.size, self._ring.strict_polynomial
        jets = {
            j: read(f.numerator * (1 if f.is_polynomial else Formula.of(self._inverses[f.denominator])))
            for j, f in self._jets.items()
        }
        products = []
        for term, c in equation.collected(lambda atom: atom in jets).items():
            products.append(read(c))
            for factor in (jets[jet] for jet, power in term for _ in range(power)):  # type: ignore[index]
                budget.reserve(size(products[-1]) * size(factor) // 16)
                products[-1] = products[-1] * factor
                budget.spend(size(products[-1]))
        relations = self._space.relations_in(ring)
        relations += (
            self._relation(a, d[0], read(d[1].numerator), read(d[1].denominator))
            for a, d in self._definitions.items()
            if d
        )
        field, parts = FunctionField(ring), [ring.sum(products)]
        for k in (ring.position[e] for e in exponentials if e in ring.position):
            parts = [c for part in parts if part for c in ring.native.coefficients(part, k)]
        for part in sorted(parts, key=size, reverse=True):
            for relation in reversed(relations):
                if degree := part and ring.native.degrees(part).get(relation.generator, 0):
                    budget.reserve(size(part) * size(relation.polynomial) * degree // 16)
                    part = field.reduce(part, [relation])[0]
                    budget.spend(size(part))
            if part:
                return False
        return True

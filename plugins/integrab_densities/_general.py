"""Conservation laws of any equations Δ = 0, from the multipliers Q for which Σ Q·Δ is a divergence."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm

from integrab_core.algebra import Polynomial, Variety
from integrab_core.calculus import (
    MULTIPLIERS,
    Entries,
    Expression,
    Hierarchy,
    IntegralCases,
    SolvedSystem,
    divergence_form,
)
from integrab_core.plugin import Call, Formula

from ._multipliers import completed, functional_rank
from ._result import ConservationLaw
from ._search import DensitySearch

_FURTHER = "Some come from beyond these bounds, by the search whose own bounds the integrals command gives."


class Laws(Hierarchy[ConservationLaw]):
    condition = MULTIPLIERS
    by_rank = DensitySearch

    @cached_property
    def _integrals(self) -> dict[tuple[Formula, ...], Formula]:
        """The first integrals that are known, and so need not be integrated from their multipliers."""
        return {}

    def further(
        self, solved: SolvedSystem, space: Variety, entries: Entries[ConservationLaw]
    ) -> Iterator[tuple[Variety, tuple[Formula, ...]]]:
        """The first integrals of an ODE, as far as they are independent of the entries."""
        if solved.system.kind != "ode":
            return
        added: list[tuple[Variety, Formula]] = []
        for locus, own in (
            cases := IntegralCases.of_ode(solved, self.algebra, self._shared.get("effort") or 1)
        ):
            dynamics = own.dynamics
            if not own.is_full(dynamics.is_autonomous):
                own.find_timed()
            cases.found(locus, locus.case, own.is_full(dynamics.is_autonomous))
            tops = {jet.name: jet for jet in dynamics.state}
            for variety in space.components(locus.case):
                laws = (
                    law
                    for at in entries.values()
                    for case, items in at
                    if case.applies(variety)
                    for law in items
                )
                known = [law.density_formula for law in laws if not law.pointwise]
                known += (formula for wider, formula in added if wider.contains(variety))
                rank = functional_rank(field := solved.field(variety), known)
                for formula in (integral.formula for integral in own.independent()):
                    if (wider_rank := functional_rank(field, [*known, formula])) > rank:
                        rank = wider_rank
                        slopes = (
                            field.read(formula).partial(tops[x.name]) for x in solved.leaders if x.order
                        )
                        self._integrals[vector := tuple(f.cancelled().formula() for f in slopes)] = formula
                        self.notes[_FURTHER] = None
                        known.append(formula)
                        added.append((variety, formula))
                        yield variety, vector

    def item(
        self, solved: SolvedSystem, vector: Sequence[Formula], variety: Variety
    ) -> tuple[ConservationLaw, list[Polynomial]] | None:
        field, system = solved.field(variety, on_solutions=False), solved.system
        multipliers = [field.read(f) for f in vector]
        if known := self._integrals.get(tuple(vector)):
            parts: Sequence[Expression] | None = [field.read(known)]
        else:
            parts = divergence_form(field, field.dot(multipliers, solved.differential_equations(field)))
        if parts is None:
            note = f"The law with the multiplier {', '.join(map(str, vector))} is left out"
            self.notes[f"{note}: its integrals were not found."] = None
            return None
        on_solutions, scale = solved.field(variety), _content(next(filter(None, reversed(parts))))
        parts, multipliers = (
            [(f / scale).cancelled() for f in functions] for functions in (parts, multipliers)
        )

        def shortest(part: Expression) -> Formula:
            reduced = on_solutions(part.formula())
            return (reduced if solved.is_evolution or len(reduced) <= len(part) else part).formula()

        *fluxes, density = map(shortest, parts)
        stated = completed(solved, variety, [multiplier.formula() for multiplier in multipliers])
        law = ConservationLaw(
            density, (*fluxes, Formula.of(0))[0], system.declarations, False, (*fluxes[1:],), stated, system
        )
        bases = (
            a.arguments[0]
            for f in (*parts, *multipliers)
            for a in f.atoms()
            if isinstance(a, Call) and a.arguments[1:]
        )
        constants = (base for base in bases if {*base.atoms()} <= {*variety.ring.atoms})
        return law, list(map(variety.ring.strict_polynomial, constants))

    def marked(self, solved: SolvedSystem, entries: Entries[ConservationLaw]) -> Entries[ConservationLaw]:
        """A first integral is a function of earlier ones just if its gradient depends on theirs."""
        if solved.system.kind != "ode":
            return entries
        done: Entries[ConservationLaw] = {}
        for rank, cases in entries.items():
            lower = [entry for own in done.values() for entry in own]
            for case, laws in cases:
                earlier = [law for other, own in lower if other.applies(case.variety) for law in own]
                field, kept = solved.field(case.variety), list[ConservationLaw]()
                for law in laws:
                    known = [other.density_formula for other in (*earlier, *kept) if not other.pointwise]
                    ranks = (functional_rank(field, own) for own in (known, [*known, law.density_formula]))
                    if law.known_multipliers and len(set(ranks)) == 1:
                        law = replace(law, pointwise=True)
                    kept.append(law)
                done.setdefault(rank, []).append((case, kept))
        return done

    def vector(self, solved: SolvedSystem, item: ConservationLaw) -> tuple[Formula, ...]:
        multipliers = item.multiplier_formulas
        return tuple(q for q, leader in zip(multipliers, solved.leaders, strict=True) if leader.order)

    def rank(self, weights: Sequence[Fraction], component: int) -> Fraction:
        return weights[component]


def _content(function: Expression) -> Expression:
    """Dividing by it leaves coprime coefficients, of which the first that is printed is positive."""
    generators = function.field.generators
    content = Expression(function.field, generators.ring.one)
    for factor, power in function.factored()[1] if generators.space.ring.atoms else ():
        content *= factor**power if all(map(generators.is_constant, factor.atoms())) else 1
    formula = (function / content).cancelled().formula()
    numbers = [c for _, c in formula.terms]
    size = Fraction(gcd(*(c.numerator for c in numbers)), lcm(*(c.denominator for c in numbers)))
    return content * (-size if str(formula).lstrip("(").startswith("-") else size)

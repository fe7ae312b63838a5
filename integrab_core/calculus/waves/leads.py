"""The values of the parameters at which a polynomial vanishes identically in the state and the waves.

Each answer is a set of *leads*. A lead is some equations for the parameters, and stands for their solutions.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from math import comb, prod
from typing import TypeAlias

from integrab_core.algebra import (
    Budget,
    FunctionField,
    Polynomial,
    PolynomialRing,
    Relation,
    echelon_form,
)
from integrab_core.data.formula import Formula

from .arithmetic import Exact
from .dispersion import Dispersion

Lead: TypeAlias = frozenset[Formula]


class Fibration:
    """A state in a ring with more generators. Those of the parameters are *lower*, and all others *upper*."""

    def __init__(self, dispersion: Dispersion, ring: PolynomialRing, budget: Budget) -> None:
        self.budget = budget
        self.state, self.ring, own = dispersion.state, ring, dispersion.state.variety.ring
        self.ground = FunctionField(ring, self.state.variety.relations_in(ring))
        self._lower = {ring.position[atom] for k, atom in enumerate(own.atoms) if k not in self.state.own}

    def of_state(self) -> set[Lead]:
        units = (self.ring.convert(unit, self.state.variety.ring) for unit in self.state.units)
        return self.of_tower(self.ground, units)

    def of_tower(self, field: FunctionField, units: Iterable[Polynomial]) -> set[Lead]:
        """Where a unit vanishes at some conjugate, or a relation of the tower loses a root or repeats one."""
        ring, leads = self.ring, set[Lead]()
        upper = [relation for relation in field.relations if relation.generator not in self._lower]
        separants = (ring.partial(relation.polynomial, relation.generator) for relation in upper)
        reduced = [field.reduce(unit)[0] for unit in (*units, *separants)]
        for factor in ring.distinct_factors([*reduced, *(relation.initial for relation in upper)]):
            if not (norm := self.ground.reduce(self._norm(factor, upper))[0]):
                raise ZeroDivisionError("a hypothesis fails at some conjugate")
            leads |= self.split(self.coefficients(norm))
        return leads

    def _norm(self, polynomial: Polynomial, relations: Sequence[Relation]) -> Polynomial:
        for relation in reversed(relations):
            if relation.generator in self.ring.native.degrees(polynomial):
                polynomial = self.resultant(relation.polynomial, polynomial, relation.generator)
        return polynomial

    def resultant(self, left: Polynomial, right: Polynomial, generator: int) -> Polynomial:
        """It is paid for beforehand, by a bound on its terms, since a backend cannot be stopped halfway."""
        native = self.ring.native
        f, g = Counter(native.degrees(left)), Counter(native.degrees(right))
        m, n = f.pop(generator), g.pop(generator)
        dense = prod(n * f[k] + m * g[k] + 1 for k in {*f, *g})
        sparse = comb(native.size(left) + n, n) * comb(native.size(right) + m, m)
        self.budget.reserve(min(dense * m * n, sparse // 20))
        return self.ring.resultant(left, right, generator)

    def coefficients(self, polynomial: Polynomial) -> list[Polynomial]:
        return [*self.ring.collected(polynomial, {*range(len(self.ring.atoms))} - self._lower).values()]

    def spanned(self, polynomials: Sequence[Polynomial]) -> list[Polynomial]:
        """The echelon basis of their span over Q. It is short, and the same whichever waves were drawn."""
        native = self.ring.native
        rows = list(map(native.terms, polynomials))
        monomials = sorted({m for row in rows for m in row}, key=lambda m: (-len(m), m))
        column = {m: k for k, m in enumerate(monomials)}
        basis = echelon_form({column[m]: c for m, c in row.items()} for row in rows)
        return [native.from_terms({monomials[k]: c for k, c in row.items()}) for row in basis]

    def split(self, polynomials: Sequence[Polynomial]) -> set[Lead]:
        """The leads under which they all vanish: each common factor, and what is left."""
        ring = self.ring
        if any(map(self.ground.is_number, polynomials)):
            return set()
        common = reduce(lambda a, b: ring.cofactors(a, b)[0], polynomials)
        rest = self.spanned([ring.divide(polynomial, common) for polynomial in polynomials])
        systems = [*([factor] for factor, _ in ring.factor(common)), rest]
        possible = (system for system in systems if not any(map(self.ground.is_number, system)))
        return {frozenset(ring.formula(ring.primitive(p)) for p in system) for system in possible}


def degeneracies(dispersion: Dispersion, curved: Iterable[int]) -> set[Lead]:
    """Where a state ceases to be one, or a curved branch is lost or becomes straight."""
    family, waves = (
        Fibration(dispersion, dispersion.ring, Budget(10**18)),
        [dispersion.ring.generators[k] for k in dispersion.components],
    )
    leads = family.of_state()
    for branch in (dispersion.branches[k] for k in curved):
        assert branch.relation
        field = FunctionField(dispersion.ring, [*dispersion.field.relations, branch.relation])
        bends = dispersion.surface(branch, Exact(field, Budget())).curvature(list(map(field.element, waves)))
        leads |= family.split([c for bend in bends for c in family.coefficients(bend.numerator)])
        leads |= family.split(family.coefficients(branch.relation.initial))
    return leads | family.split(family.coefficients(dispersion.whole.polynomial))

"""The values of the coefficients at which a claim about a quad equation holds."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from math import prod
from typing import TypeAlias

from integrab_core import Case
from integrab_core.algebra import Budget, Descent, Exhausted, Polynomial, Variety, irredundant
from integrab_core.calculus import Locus, Precedence
from integrab_core.plugin import Atom, Formula, Radical, Symbol

from .square import FAR, Square, vertex

Guard: TypeAlias = Sequence[Polynomial]  # which must not all vanish identically

_PER_TERM, _PER_CASE = 15, 20_000  # the cost of reducing a term, and of any case, in products of terms
_SHORT = 12  # the coefficients that are factored, and the terms of a factor whose zeros are followed


def all_values(square: Square) -> Locus[Precedence]:
    """Every coefficient is a constant here, p(n) too, since one square holds only one value of it."""
    system, formulas = square.system, [square.far, *square.toward[FAR].divisors]
    atoms = {a for f in formulas for a in f.atoms() if Formula.of(a).names().isdisjoint(system.unknowns)}
    nonzero = [Formula.of(Symbol(name)) for name in system.nonzero if Symbol(name) in atoms]
    chart = Precedence(replace(system.declarations, functions=()), frozenset(atoms))
    return Locus.whole(chart, square.algebra, atoms, nonzero)


class Functions:
    """Polynomials in the coefficients of an equation, and in whatever else some formulas hold.

    Identities are to hold for all values of that, and of the `arbitrary` coefficients.
    """

    def __init__(
        self,
        square: Square,
        space: Locus[Precedence],
        formulas: Iterable[Formula],
        arbitrary: Collection[Symbol] = (),
    ) -> None:
        self.square, self.space = square, space
        self.corners = [s for corner in ((0, 0), (1, 0), (0, 1), FAR) for s in vertex(square.system, corner)]
        atoms: dict[Atom, None] = dict.fromkeys([*self.corners, *(a for f in formulas for a in f.atoms())])
        self.ring = space.ring.extended(atom for atom in atoms if atom not in space.ring.position)
        self._roots = Variety.whole(self.ring)
        self._free = [
            k
            for k, atom in enumerate(self.ring.atoms)
            if atom not in space.ring.position or any(s in arbitrary for s in Formula.of(atom).symbols())
        ]

    def parts(self, formula: Formula) -> tuple[Polynomial, Polynomial]:
        return self.ring.polynomial(formula), self.ring.polynomial(formula.denominator)

    def reduced(self, polynomial: Polynomial, variety: Variety | None = None) -> Polynomial:
        """With the square of each root replaced. On a variety it is known only up to a factor."""
        polynomial = self._roots.reduce(polynomial)[0]
        return self._roots.reduce(polynomial, variety.relations_in(self.ring))[0] if variety else polynomial

    def derivatives(self, polynomials: Sequence[Polynomial], symbol: Symbol) -> list[Polynomial]:
        """Each times one common factor, which clears the roots that hold the symbol from the denominators."""
        ring = self.ring
        images = {ring.position[symbol]: ring.one}
        for k, root in enumerate(ring.atoms):
            if isinstance(root, Radical) and symbol in root.radicand.symbols():
                (rate,) = ring.derive([ring.polynomial(root.radicand)], images)
                images = {j: image * ring.generators[k] * 2 for j, image in images.items()} | {k: rate}
        return ring.derive(polynomials, images)

    def slope(self, above: Polynomial, below: Polynomial, symbol: Symbol) -> Polynomial:
        """The numerator of the derivative of a quotient."""
        rise, fall = self.derivatives([above, below], symbol)
        return rise * below - above * fall

    def soundness(self) -> list[Guard]:
        """While these hold, the equation gives a far corner that depends on all the others."""
        slopes = (self.slope(*self.parts(self.square.far), corner) for corner in self.corners[:3])
        return [[p] for p in (*map(self.ring.polynomial, self.square.toward[FAR].divisors), *slopes)]

    def vanish(self, polynomials: Iterable[Polynomial], variety: Variety) -> bool:
        return not any(self.reduced(polynomial, variety) for polynomial in polynomials)

    def zeros(
        self, polynomials: Guard, start: Variety, budget: Budget, guards: Sequence[Guard] = ()
    ) -> tuple[list[Variety], list[Variety]]:
        """The largest varieties on which some polynomials vanish and the guards hold; and any unsearched."""
        found, left, descent, variety = list[Variety](), list[Variety](), Descent([start]), start
        numbers, size = self.square.system.declarations.transcendental, self.ring.native.size
        with suppress(Exhausted):
            for variety in descent:
                work = sum(map(size, polynomials)) * (variety is not start) * 2 ** len(variety.algebraic)
                budget.reserve(_PER_TERM * work + _PER_CASE)
                if not variety.admits(numbers) or any(self.vanish(guard, variety) for guard in guards):
                    continue
                unmet = [c for p in polynomials for c in self._extremes(self.reduced(p, variety))]
                found += [variety] * (not unmet)
                for part, is_easy in _cuts(variety, [variety.ring.convert(c, self.ring) for c in unmet]):
                    (descent.add if is_easy else left.extend)([part])
            return irredundant(found), left
        return irredundant(found), [*left, variety, *descent.pending]

    def _extremes(self, polynomial: Polynomial) -> Iterator[Polynomial]:
        """The coefficients of a few vertices of the Newton polytope. Those are the shortest, as a rule."""
        for end in (0, -1) if polynomial else ():
            for order in (self._free, self._free[::-1]):
                coefficient = polynomial
                for k in order:
                    coefficient = [*filter(None, self.ring.native.coefficients(coefficient, k))][end]
                yield coefficient

    def cases(
        self, varieties: Iterable[Variety], guards: Sequence[Guard], budget: Budget
    ) -> tuple[Case, ...]:
        """The points of some varieties at which every guard holds. What was not searched is left out."""
        chosen, failing = list[Variety](), list[Variety]()
        for variety in varieties:
            if not any(self.vanish(guard, variety) for guard in guards):
                chosen.append(variety)
                for k, guard in enumerate(guards):
                    found, pending = self.zeros(guard, variety, budget, guards[:k])
                    if variety in pending:
                        raise Exhausted
                    failing += found + pending
        cases = Locus.cover(*([*map(self.space.on, own)] for own in (chosen, failing)))
        # Where a root of the parameters branches, a case cannot be stated well.
        return tuple(case for case in cases if not any(map(_holds_root, case.equations)))


def _holds_root(formula: Formula) -> bool:
    return any(isinstance(atom, Radical) and atom.radicand.symbols() for atom in formula.atoms())


def _cuts(variety: Variety, polynomials: Sequence[Polynomial]) -> Iterator[tuple[Variety, bool]]:
    """Varieties that cover the common zeros of some polynomials, each with whether to cut it again."""
    ring, size = variety.ring, variety.ring.native.size
    shortest = sorted(polynomials, key=size)[:_SHORT]
    choices = sorted(
        (variety.critical_factors(p) for p in shortest), key=lambda own: sum(size(f) ** 2 for f in own)
    )
    for factor in choices[0] if choices else ():
        degrees = ring.native.degrees(factor)
        others = [prod(own, start=ring.one) for own in choices if factor not in own]
        is_apart = len(degrees) == 1 and any(ring.native.degrees(p).keys() == degrees.keys() for p in others)
        if is_apart and not variety.algebraic:  # polynomials in one variable, with no common factor
            continue
        is_easy = not others or (
            size(factor) <= _SHORT and min(degrees.values()) <= 1 + (sum(degrees.values()) < 5)
        )
        yield from ((part, is_easy) for part in variety.intersect(factor))

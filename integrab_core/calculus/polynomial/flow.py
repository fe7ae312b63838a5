"""An evolution equation as a derivation on its jets."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from math import prod

from integrab_core.algebra import Algebra, FunctionField, Polynomial, Variety
from integrab_core.calculus.systems.evolution import Evolution
from integrab_core.data.formula import Formula

from .jets import Jets


class Flow:
    """The derivation D_t of u_t = F, on jets with room for it to act on polynomials of some `orders`.

    If F has a constant denominator, time is rescaled by it: everything here is that multiple of D_t or F.

    >>> from integrab_core import System
    >>> from integrab_core.calculus import evolution_form
    >>> flow = Flow(Algebra(), evolution_form(System("u_t = u_xxx + 6*u*u_x")), range(1))
    >>> flux, rest = flow.jets.integrate_by_parts(-flow.time_derivative(flow.ring.generators[0] ** 2))
    >>> flow.ring.formula(flux), flow.ring.formula(rest)
    (<Formula -4*u**3 - 2*u*u_xx + u_x**2>, <Formula 0>)
    """

    def __init__(self, algebra: Algebra, evolution: Evolution, orders: range) -> None:
        reach = evolution.reach
        low = min(orders.start, 0) - reach if evolution.system.kind == "lattice" else 0
        self.jets = Jets.of(algebra, evolution, range(low, max(orders.stop, 1) + reach))
        self.ring = self.jets.ring
        self.rates = [self.ring.strict_polynomial(rate) for rate in evolution.rates]
        self.denominator = self.ring.strict_polynomial(evolution.denominator)
        self._rates_of_jets = {self.jets.time: self.denominator}  # as far as they have been needed

    @classmethod
    def around(cls, algebra: Algebra, evolution: Evolution, formulas: Iterable[Formula]) -> Flow:
        """A flow with room for D_t and D of some formulas."""
        if not evolution.space:
            return _shared(algebra, evolution, range(1))
        orders = [symbol.order + symbol.shift for formula in formulas for symbol in formula.symbols()]
        return _shared(algebra, evolution, range(min(orders, default=0), max([0, *orders]) + 2))

    def frechet(self, polynomials: Sequence[Polynomial], direction: Sequence[Polynomial]) -> list[Polynomial]:
        """P'[G]: the derivative of each polynomial P along the vector field with components G."""
        return self.ring.derive(polynomials, self._prolonged(direction, polynomials))

    def time_derivative(self, polynomial: Polynomial) -> Polynomial:
        jets, images = self.jets, self._rates_of_jets
        if not images.keys() >= {*jets.jets_in(polynomial)}:
            images |= self._prolonged(self.rates, [polynomial])
        return self.ring.derive([polynomial], images)[0]

    def symmetry_defect(self, components: Sequence[Polynomial]) -> list[Polynomial]:
        """The components of D_t G - F'[G], which vanish just for a symmetry."""
        linearised = self.frechet(self.rates, components)
        return [self.time_derivative(g) - f for g, f in zip(components, linearised, strict=True)]

    @cached_property
    def linearisation(self) -> dict[tuple[int, int, int], Polynomial]:
        """F' as an operator: by row, column and order k, the coefficient of D_x^k or of the shift by k."""
        jets = self.jets
        return {
            (row, *jets.locate(jet)): self.ring.partial(rate, jet)
            for row, rate in enumerate(self.rates)
            for jet in jets.jets_in(rate)
        }

    def conserves(self, density: Formula, flux: Formula, variety: Variety) -> bool:
        """Whether ρ and J are polynomials on a variety of the constants, with D_t ρ + D J = 0."""
        field = self.jets.field(variety)
        if (cleared := self._cleared([density, flux], field)) is None:
            return False
        rho, j = cleared
        return field.vanishes(self.time_derivative(rho) + self.jets.divergence(j) * self.denominator)

    def has_symmetry(self, components: Sequence[Formula], variety: Variety) -> bool:
        """Whether G is a polynomial vector on a variety of the constants, with D_t G = F'[G]."""
        field = self.jets.field(variety)
        cleared = self._cleared(components, field)
        if cleared is None or len(cleared) != len(self.rates):
            return False
        return all(map(field.vanishes, self.symmetry_defect(cleared)))

    def vanishes(self, formulas: Iterable[Formula], variety: Variety) -> bool:
        """Whether some formulas, which are defined on a variety of the constants, are all zero there."""
        field = self.jets.field(variety)
        return all(field.vanishes(self.ring.strict_polynomial(formula.numerator)) for formula in formulas)

    def _cleared(self, formulas: Sequence[Formula], field: FunctionField) -> list[Polynomial] | None:
        """The formulas times the product of their denominators; None unless those are nonzero constants."""
        try:
            above = [self.ring.strict_polynomial(formula.numerator) for formula in formulas]
            below = [self.ring.strict_polynomial(formula.denominator) for formula in formulas]
        except ArithmeticError:  # a foreign symbol
            return None
        if not all(self.jets.is_constant(d) and not field.vanishes(d) for d in below):
            return None
        return [prod(below[:k] + below[k + 1 :], start=p) for k, p in enumerate(above)]

    def _prolonged(
        self, direction: Sequence[Polynomial], targets: Iterable[Polynomial]
    ) -> dict[int, Polynomial]:
        jets = self.jets
        needed = {jets.locate(jet) for target in targets for jet in jets.jets_in(target)}
        return {
            jets.jet(component, order): image
            for component, g in enumerate(direction)
            for order, image in jets.steps(g, [k for i, k in needed if i == component]).items()
        }


_shared = lru_cache(maxsize=16)(Flow)  # a basis may have thousands of members, each checked on its own

"""What an operator of one unknown is made of, from the formal symmetry of its equation and with no ansatz.

D_t S = [F', S] fixes a series S of order 1 in falling powers, term by term, each by one integration. A
recursion operator that is free of t is a series in S with constant coefficients. So the powers of S, cut off
below the power 0, span its local part. On a lattice the negative powers come likewise from the adjoint
equation. The cosymmetries are the gradients of the canonical densities, which are the residues of the powers.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, chain
from math import prod
from operator import matmul

from integrab_core import InputError
from integrab_core.calculus import (
    Expression,
    Functions,
    Linearised,
    Operator,
    basis_among,
    by_parts,
    euler,
    power,
)

from ._determining import OutOfReach, Terms, cosymmetries


def has_formal_symmetry(flow: Linearised) -> bool:
    """Whether it is one equation: a PDE of order 2 or more, or a lattice of both nearest neighbours."""
    powers = {steps[0] for _, _, steps in flow.operator.terms}
    fits = powers - {0} == {-1, 1} if flow.system.site else flow.operator.order > 1
    return fits and len(flow.unknowns) == 1


class Canonical:
    """With the canonical densities of index up to the order + 1; on a lattice, below the order."""

    def __init__(self, flow: Linearised) -> None:
        self._flow = flow
        sides = [flow.operator, -flow.operator.adjoint()] if flow.system.site else [flow.operator]
        self._series = [_FormalSymmetry(flow, side) for side in sides]
        self.usual_order = flow.operator.order + 1
        self.description = (
            "local parts from the formal symmetry, and cosymmetries from the canonical densities of index "
            + ("below the order" if flow.system.site else "up to the order + 1")
        )

    def terms(self, order: int) -> Terms:
        falling, *rising = (series.powers(order, 0) for series in self._series)
        parts = [[_cut(series_power, 0)] for series_power in falling]
        for part, series_power in zip(parts, chain(*rising), strict=False):
            part.append(_cut(series_power, 1).adjoint())
        identity = Operator.step(self._flow.field, 0)
        lower = [*chain(*parts[-2::-1]), identity]
        return Terms([part.terms for part in parts[-1]], [part.terms for part in lower])

    def cosymmetries(self, order: int) -> list[Functions]:
        flow, top = self._flow, order - 1 if self._flow.system.site else order + 1
        gradients = [[gamma.cancelled()] for series in self._series for (gamma,) in series.gradients(top)]
        found = cosymmetries(flow, basis_among(flow.field, gradients))
        return [[gamma / gamma.factored()[0]] for (gamma,) in found]


class _FormalSymmetry:
    def __init__(self, flow: Linearised, operator: Operator) -> None:
        self._flow, self._field, self._operator = flow, flow.field, operator
        self._is_lattice, self._order = bool(flow.system.site), operator.order
        self._top = operator.coefficient(self._order)

    @cached_property
    def _root(self) -> Expression:
        return self._top if self._is_lattice else _root(self._flow, self._top, self._order)

    @cached_property
    def _coefficients(self) -> dict[int, Expression]:
        return {1: self._root}

    def powers(self, highest: int, floor: int) -> list[Operator]:
        """S, S², and so on, each known down to the floor at least."""
        return list(accumulate([self._down_to(floor - highest + 1)] * highest, matmul)) if highest else []

    def gradients(self, highest: int) -> Iterator[Functions]:
        field, root, residue = self._field, self._root, 0 if self._is_lattice else -1
        if self._is_lattice:  # of log(root)
            yield Operator.linearisation(field, [root]).adjoint()([1 / root])
        else:
            yield euler(field, 1 / root)
            yield euler(field, self._down_to(0).coefficient(0) / root)
        yield from (
            euler(field, series_power.coefficient(residue)) for series_power in self.powers(highest, residue)
        )

    def _down_to(self, floor: int) -> Operator:
        for k in range(min(self._coefficients) - 1, floor - 1, -1):
            self._coefficients[k] = self._next(k)
        return self._series(floor)

    def _series(self, floor: int) -> Operator:
        terms = {(0, 0, (k,)): c for k, c in self._coefficients.items()}
        return Operator(self._field, (1, 1), terms, floor=floor)

    def _next(self, k: int) -> Expression:
        """The term s·lead·Dᵏ adds -slope·D(s) to one coefficient of the defect, and nothing above it."""
        root, order = self._root, self._order
        if self._is_lattice:
            lead = 1 / prod((root.shifted(m) for m in range(k, 0)), start=self._field.one)
            series, place, slope = self._series(k), k + 1, root * lead.shifted(1)
        else:
            lead = root**k
            series, place, slope = self._series(k - 1), k + order - 1, self._top * lead * order
        defect = series.derived(self._flow.rate) - self._operator @ series + series @ self._operator
        integral, remainder = by_parts(self._field, (defect.coefficient(place) / slope).cancelled())
        if remainder:
            raise OutOfReach(f"no local coefficient of the power {k} was found for its formal symmetry")
        return (integral * lead).cancelled()


def _cut(series: Operator, lowest: int) -> Operator:
    return Operator(
        series.field, series.shape, {p: c.cancelled() for p, c in series.terms.items() if p[2][0] >= lowest}
    )


def _root(flow: Linearised, separant: Expression, degree: int) -> Expression:
    """That root of the separant, up to a factor that is free of x."""
    varying = [(f, k) for f, k in separant.factored()[1] if f.derivative(flow.field.variables[0])]
    try:
        return power(flow.field, varying, Fraction(1, degree))
    except InputError:
        raise OutOfReach(f"the root of degree {degree} of {separant.formula()} is out of reach") from None

"""What an operator of a rank may be made of, for a polynomial equation with a scaling."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate
from math import floor, prod
from typing import NamedTuple

from integrab_core.calculus import Expression, Functions, Jets, Linearised, Search
from integrab_core.plugin import check_limit

from ._determining import Local, Pair, Terms, cosymmetries, logarithms


class _Monomial(NamedTuple):
    jets: list[tuple[int, int]]  # the order and the component of each factor
    is_leading: bool
    value: Expression


class Graded:
    """Every polynomial of the right rank, and on a lattice the gradients of conserved logarithms."""

    def __init__(
        self, search: Search, flow: Linearised, symmetries: Mapping[Fraction, Sequence[Functions]]
    ) -> None:
        self._search, self._flow, self._symmetries = search, flow, symmetries
        self._weights, self._is_lattice = search.scaling.unknowns, search.kind == "lattice"
        self._step = flow.field.along().weight
        self._cosymmetries, self._monomials = cache(self._find_cosymmetries), cache(self._find_monomials)

    def orders(self, rank: Fraction) -> range:
        """The powers of D_x or of the shift in an operator, and the orders in its coefficients."""
        if self._is_lattice:
            return range(-self._search.shifts(rank), self._search.shifts(rank) + 1)
        return range(floor(rank + max(self._weights) - min(self._weights)) + 1)

    def check_size(self, rank: Fraction) -> None:
        """LimitError if a row has too many terms. They are counted without being made."""
        orders = self.orders(rank)
        for own in self._weights:
            lefts = (rank + own - w - k * self._step for w in self._weights for k in orders)
            for count in accumulate(self._search.count(left, orders) for left in lefts):
                check_limit("ansatz", count, f"the ansatz of an operator, with at least {count} monomials,")

    def terms(self, rank: Fraction) -> Terms:
        """Row by row, with the highest derivatives first, be they in a coefficient or in the power."""
        orders, size, found = self.orders(rank), len(self._weights), Terms([], [])
        for i, own in enumerate(self._weights):
            row: list[tuple[list[tuple[int, int]], bool, Local]] = []
            for j, weight in enumerate(self._weights):
                for k in orders:
                    left = rank + own - weight - k * self._step
                    for m in self._monomials(left, orders):
                        jets = sorted([*m.jets, (k, size + j)], reverse=True)
                        row.append((jets, m.is_leading, {(i, j, (k,)): m.value}))
            for _, is_leading, entry in sorted(row, key=lambda item: item[0], reverse=True):
                (found.leading if is_leading else found.lower).append(entry)
        return found

    def pairs(self, rank: Fraction) -> list[Pair]:
        """The symmetries G and cosymmetries γ for which G D⁻¹ γ can be a term."""
        search, pairs = self._search, list[Pair]()
        for own, symmetries in self._symmetries.items():
            left = rank - (own - self._weights[0]) + self._step  # D⁻¹ has rank -1
            # Without a uniform rank, terms of lower rank join in.
            lower = range(floor(left / search.unit)) if search.scaling.period else []
            ranks = (r for r in [left, *(k * search.unit for k in lower)] if r >= 0)
            pairs += ((g, gamma) for r in ranks for gamma in self._cosymmetries(r) for g in symmetries)
        return pairs

    def _find_monomials(self, rank: Fraction, orders: range) -> list[_Monomial]:
        """The highest jets come first."""
        field, jets = self._flow.field, Jets.of(self._search.algebra, self._search.evolution, orders)
        found = self._search.candidates(jets, rank, orders)
        marked = [(m[::-1], part is found.leading) for part in found for m in part]
        values = {k: field(jets.ring.atoms[k]) for k in sorted({k for m, _ in marked for k in m})}
        return [
            _Monomial(
                [jets.locate(k)[::-1] for k in m], leads, prod(map(values.__getitem__, m), start=field.one)
            )
            for m, leads in sorted(marked, reverse=True)
        ]

    def _find_cosymmetries(self, rank: Fraction) -> list[Functions]:
        """Those with the rank of the gradient of a density of this rank."""
        flow, lightest = self._flow, min(self._weights)
        if self._is_lattice:
            window = self._search.shifts(rank - lightest)
            orders = range(-window, window + 1)
        else:
            orders = range(max(floor(rank - 2 * lightest), 0) + 1)
        leading, lower = list[Functions](), list[Functions]()
        for j, weight in enumerate(self._weights):
            for m in self._monomials(rank - weight, orders):
                vector = [m.value if i == j else flow.field.zero for i in range(len(self._weights))]
                (leading if m.is_leading else lower).append(vector)
        found = cosymmetries(flow, leading, lower)
        return found + cosymmetries(flow, logarithms(flow)) if self._is_lattice and not rank else found

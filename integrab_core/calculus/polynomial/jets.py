"""Polynomials in the unknowns and their derivatives or shifts."""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator, Sequence

from integrab_core.algebra import Algebra, FunctionField, Monomial, Number, Polynomial, Variety
from integrab_core.calculus.systems.evolution import Evolution
from integrab_core.data.formula import Symbol


class Jets(ABC):
    """A ring whose generators are the jets by rising order, then x or n, t, the constants and a tag.

    An order is the number of x-derivatives, or the shift on a lattice. D stands for D_x or the forward
    difference. The ring has the given `orders` only, and an operation that would leave them raises.
    """

    def __init__(self, algebra: Algebra, evolution: Evolution, orders: range) -> None:
        self.evolution, self.orders = evolution, orders
        self.width = len(evolution.system.unknowns)
        jets = [self._symbol(name, k) for k in orders for name in evolution.system.unknowns]
        self.space, self.time, self.first_constant = range(len(jets), len(jets) + 3)
        variables = [Symbol(evolution.space or "#space"), Symbol(evolution.time)]
        self.ring = algebra.ring([*jets, *variables, *evolution.constants, Symbol("#tag")])
        self._fields: dict[Variety, FunctionField] = {}

    @staticmethod
    def of(algebra: Algebra, evolution: Evolution, orders: range) -> Jets:
        kind = {"pde": _Derivatives, "lattice": _Shifts, "ode": _Point}[evolution.system.kind]
        return kind(algebra, evolution, orders)  # type: ignore[abstract]

    def jet(self, component: int, order: int) -> int:
        return self.orders.index(order) * self.width + component

    def locate(self, jet: int) -> tuple[int, int]:
        """The component and the order of a jet."""
        return jet % self.width, self.orders[jet // self.width]

    def jets_in(self, polynomial: Polynomial) -> list[int]:
        return sorted(k for k in self.ring.native.degrees(polynomial) if k < self.space)

    def is_constant(self, polynomial: Polynomial) -> bool:
        """Whether it is free of the jets and of both variables."""
        return all(k >= self.first_constant for k in self.ring.native.degrees(polynomial))

    def steps(self, polynomial: Polynomial, orders: Iterable[int]) -> dict[int, Polynomial]:
        """D_x^k of a polynomial, or its shift by k, for each k."""
        return {k: self.step(polynomial, k) for k in orders}

    def euler(self, polynomial: Polynomial) -> list[Polynomial]:
        """The variational derivatives, which all vanish just if the polynomial is D of another."""
        parts: list[list[Polynomial]] = [[] for _ in range(self.width)]
        for jet in self.jets_in(polynomial):
            component, order = self.locate(jet)
            parts[component].append(self.adjoint_step(self.ring.partial(polynomial, jet), order))
        return [self.ring.sum(terms) for terms in parts]

    def primitives(self, monomials: Iterable[Monomial]) -> list[Monomial]:
        """Monomials that span every J for which D J is a combination of the given ones.

        They are the ansatz for a flux: those that integration by parts can meet.
        """
        found: set[Monomial] = set()
        seen = {monomial[: bisect_left(monomial, self.first_constant)] for monomial in monomials}
        pending = list(seen)
        while pending:
            if (step := self._by_parts(pending.pop())) and step[0] not in found:
                found.add(step[0])
                fresh = set(self._divergence_support(step[0])) - seen
                seen |= fresh
                pending += fresh
        return sorted(found)

    def integrate_by_parts(self, polynomial: Polynomial) -> tuple[Polynomial, Polynomial]:
        """The J and the reduced remainder r with polynomial = D J + r."""
        native, primitive = self.ring.native, self.ring.zero
        while True:
            terms: dict[Monomial, Number] = {}
            for monomial, c in native.terms(polynomial).items():
                cut = bisect_left(monomial, self.first_constant)
                if step := self._by_parts(monomial[:cut]):
                    key = step[0] + monomial[cut:]
                    terms[key] = c / step[1] + terms.get(key, 0)
            if not terms:
                return primitive, polynomial
            piece = native.from_terms({monomial: c for monomial, c in terms.items() if c})
            primitive, polynomial = primitive + piece, polynomial - self.divergence(piece)

    def is_reduced(self, monomial: Monomial) -> bool:
        """Whether no integration by parts lowers a monomial. Those are a basis modulo the image of D."""
        return self._by_parts(monomial) is None

    def field(self, variety: Variety) -> FunctionField:
        """This ring modulo the relations of a variety of the constants."""
        if variety not in self._fields:
            self._fields[variety] = FunctionField(self.ring, variety.relations_in(self.ring))
        return self._fields[variety]

    def _check_room(self, polynomial: Polynomial, steps: int) -> None:
        jets = self.jets_in(polynomial)
        if jets and not all(0 <= jet + steps * self.width < self.space for jet in (jets[0], jets[-1])):
            raise OverflowError(f"the orders {self.orders} of this ring are too few")

    @abstractmethod
    def step(self, polynomial: Polynomial, times: int = 1) -> Polynomial:
        """D_x^times, or the shift n → n + times."""

    @abstractmethod
    def adjoint_step(self, polynomial: Polynomial, times: int = 1) -> Polynomial:
        """(-D_x)^times, or the shift n → n - times."""

    @abstractmethod
    def divergence(self, polynomial: Polynomial) -> Polynomial:
        """D: D_x J, or J(n + 1) - J(n)."""

    @abstractmethod
    def _symbol(self, name: str, order: int) -> Symbol: ...

    @abstractmethod
    def _by_parts(self, monomial: Monomial) -> tuple[Monomial, int] | None:
        """The m and c with D m = c·monomial + terms nearer to reduced; None for a reduced monomial."""

    @abstractmethod
    def _divergence_support(self, monomial: Monomial) -> Iterable[Monomial]: ...


class _Derivatives(Jets):
    def __init__(self, algebra: Algebra, evolution: Evolution, orders: range) -> None:
        super().__init__(algebra, evolution, orders)
        self._images = dict(enumerate(self.ring.generators[self.width : self.space])) | {
            self.space: self.ring.one
        }

    def _symbol(self, name: str, order: int) -> Symbol:
        return Symbol(name, ((self.evolution.space, order),) if order else ())

    def step(self, polynomial: Polynomial, times: int = 1) -> Polynomial:
        self._check_room(polynomial, times)
        for _ in range(times):
            (polynomial,) = self.ring.derive([polynomial], self._images)
        return polynomial

    def steps(self, polynomial: Polynomial, orders: Iterable[int]) -> dict[int, Polynomial]:
        found, previous = {}, 0
        for k in sorted(orders):
            polynomial = found[k] = self.step(polynomial, k - previous)
            previous = k
        return found

    def adjoint_step(self, polynomial: Polynomial, times: int = 1) -> Polynomial:
        return self.step(polynomial, times) * (-1) ** times

    def divergence(self, polynomial: Polynomial) -> Polynomial:
        return self.step(polynomial)

    def _by_parts(self, monomial: Monomial) -> tuple[Monomial, int] | None:
        # The leading term of D_x m raises the highest jet of m.
        end = bisect_left(monomial, self.space)
        if not end:
            return (self.space, *monomial), monomial.count(self.space) + 1
        lower = monomial[end - 1] - self.width
        if lower < 0 or (end > 1 and monomial[end - 2] > lower):
            return None
        return (*monomial[: end - 1], lower, *monomial[end:]), monomial.count(lower) + 1

    def _divergence_support(self, monomial: Monomial) -> Iterator[Monomial]:
        for k in set(monomial) - {self.time}:
            rest = list(monomial)
            rest.remove(k)
            if k != self.space:
                insort(rest, k + self.width)
            yield tuple(rest)


class _Shifts(Jets):
    def _symbol(self, name: str, order: int) -> Symbol:
        return Symbol(name, site=self.evolution.space, shift=order)

    def step(self, polynomial: Polynomial, times: int = 1) -> Polynomial:
        if not times:
            return polynomial
        self._check_room(polynomial, times)
        ring, used = self.ring, self.ring.native.degrees(polynomial)
        (moved,) = ring.rename([polynomial], {k: k + times * self.width for k in used if k < self.space})
        if self.space in used:
            return ring.substitute(moved, self.space, ring.generators[self.space] + times)
        return moved

    def adjoint_step(self, polynomial: Polynomial, times: int = 1) -> Polynomial:
        return self.step(polynomial, -times)

    def divergence(self, polynomial: Polynomial) -> Polynomial:
        return self.step(polynomial) - polynomial

    def _by_parts(self, monomial: Monomial) -> tuple[Monomial, int] | None:
        # A reduced monomial has n for its lowest site.
        if not monomial or monomial[0] >= self.space:
            return (self.space, *monomial), monomial.count(self.space) + 1
        lowest = self.orders[monomial[0] // self.width]
        return (self._moved(monomial, -1), 1) if lowest > 0 else (monomial, -1) if lowest < 0 else None

    def _divergence_support(self, monomial: Monomial) -> Sequence[Monomial]:
        start, end = bisect_left(monomial, self.space), bisect_left(monomial, self.time)
        moved = self._moved(monomial, 1)
        lower = [moved[:k] + moved[end:] for k in range(start, end)]
        return [monomial, moved, *lower] if start else lower

    def _moved(self, monomial: Monomial, times: int) -> Monomial:
        offset, space = times * self.width, self.space
        return tuple([k + offset if k < space else k for k in monomial])


class _Point(Jets):
    """An ODE has no space: its one order is 0, and D is zero."""

    def _symbol(self, name: str, order: int) -> Symbol:
        return Symbol(name)

    def step(self, polynomial: Polynomial, times: int = 1) -> Polynomial:
        return self.ring.zero if times else polynomial

    adjoint_step = step

    def divergence(self, polynomial: Polynomial) -> Polynomial:
        return self.ring.zero

    def _by_parts(self, monomial: Monomial) -> None:
        return None

    def _divergence_support(self, monomial: Monomial) -> Sequence[Monomial]:
        return ()

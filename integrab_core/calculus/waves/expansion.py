"""The expansion of a solution in the amplitudes of some small waves.

Put u = state + Σ U_m·ε^m·exp(m·k·x), where ε^m runs over a box of products of the amplitudes, and m·k is the
sum of their wave vectors. The equations then say P(m·k) U_m + N_m = 0, and the source N_m holds only divisors
of ε^m. Scattering needs each wave to first order, where a product of two series costs 3ⁿ for n waves.
Solitons need the higher powers too.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod
from typing import Any, NamedTuple, TypeAlias

from integrab_core.data.formula import Atom

from .arithmetic import Arithmetic
from .box import Box
from .circuit import Circuit, Sum, Term
from .states import State

Vector: TypeAlias = Sequence[Any]
_Series: TypeAlias = list[Any]  # by place in a box


class Expansion(NamedTuple):
    source: list[Any]  # N_m for all the waves, by equation
    fed: set[Term]  # the terms that some two or more of the waves reach


class Medium:
    """A circuit on a state, in some arithmetic. `slopes` has the derivative of each equation by each jet.

    >>> from integrab_core import System
    >>> from integrab_core.algebra import Algebra, Budget
    >>> from integrab_core.calculus import Exact, States, everywhere
    >>> system = System("u_t + u*u_x + u_xxx")
    >>> circuit = Circuit(system, everywhere(system, Algebra()))
    >>> zero = States(circuit).found[0]
    >>> medium, number = Medium(circuit, zero, Exact(zero.variety, Budget())), zero.variety.constant
    >>> waves = [(number(k), number(-(k**3))) for k in (1, 2)]
    >>> medium.expanded(waves, [[number(1)]] * 2).source
    [<Element 3>]
    """

    def __init__(self, circuit: Circuit, state: State, numbers: Arithmetic) -> None:
        self.circuit, self.numbers, system = circuit, numbers, circuit.system
        self.values = {key: numbers.image(element) for key, element in state.values.items()}
        self.steps = [circuit.field.steps_of(jet) for jet in circuit.jets]
        self._is_discrete = [variable == system.site for variable in system.variables]
        self._owners = [system.unknowns.index(jet.name) for jet in circuit.jets]
        generators: list[Atom] = [*circuit.jets, *circuit.functions]
        zeros = [numbers.zero] * len(circuit.jets)
        # A node is a generator, a product of two nodes, or a sum of nodes. Each has a value and a gradient.
        self._nodes: dict[Term, int] = {(atom,): k for k, atom in enumerate(generators)} | {
            (): len(generators)
        }
        self._levels = [*map(self.values.__getitem__, generators), numbers.one]
        self._products: list[tuple[int, int]] = []
        rates = [slopes for function in circuit.functions.values() for slopes in function.values()]
        self._sums = [self._sum(terms) for terms in (*circuit.equations, *rates)]
        self._levels += [numbers.dot(c, map(self._levels.__getitem__, nodes)) for c, nodes in self._sums]
        first = len(self._levels) - len(self._sums)
        self._equations = range(first, first + len(circuit.equations))
        places = iter(range(self._equations.stop, len(self._levels)))
        self._rates = [
            {circuit.jets.index(jet): next(places) for jet in own} for own in circuit.functions.values()
        ]
        gradients = [[*zeros[:j], numbers.one, *zeros[j + 1 :]] for j in range(len(zeros))]
        gradients += (
            [self._levels[own[j]] if j in own else z for j, z in enumerate(zeros)] for own in self._rates
        )
        gradients.append(zeros)
        for weights, nodes in [
            *(((self._levels[b], self._levels[a]), (a, b)) for a, b in self._products),
            *self._sums,
        ]:
            gradients.append(
                [numbers.dot(weights, [gradients[k][j] for k in nodes]) for j in range(len(zeros))]
            )
        self._gradients = [(k, gradient) for k, gradient in enumerate(gradients) if any(gradient)]
        self.slopes = [gradients[k] for k in self._equations]

    def _sum(self, terms: Sum) -> tuple[list[Any], list[int]]:
        return [self.values[c] for c in terms.values()], list(map(self._node, terms))

    def _node(self, term: Term) -> int:
        if term not in self._nodes:
            half = len(term) // 2 if len({*term}) == 1 else len(term) - 1
            self._products.append((a := self._node(term[:half]), b := self._node(term[half:])))
            self._nodes[term] = len(self._levels)
            self._levels.append(self.numbers.reduced(self._levels[a] * self._levels[b]))
        return self._nodes[term]

    def added(self, first: Vector, second: Vector) -> Vector:
        """The wave vector of a product of two waves."""
        pairs = zip(first, second, self._is_discrete, strict=False)
        return tuple(self.numbers.reduced(a * b if is_shift else a + b) for a, b, is_shift in pairs)

    def sums(self, waves: Sequence[Vector], box: Box | None = None) -> list[Vector]:
        """The wave vector of each term of a box, or else of each subset."""
        sums: list[Vector] = [
            [self.numbers.one if is_shift else self.numbers.zero for is_shift in self._is_discrete]
        ]
        for wave, bound in zip(waves, box.bounds if box else [1] * len(waves), strict=True):
            for place in range(len(sums) * bound):
                sums.append(self.added(wave, sums[place]))
        return sums

    def factors(self, wave: Vector) -> list[Any]:
        """What each jet of a wave is, as a multiple of the wave."""
        numbers = self.numbers
        pairs = list(zip(wave, self._is_discrete, strict=True))
        inverses = [numbers.inverse(k) if is_shift else k for k, is_shift in pairs]
        return [
            numbers.reduced(
                prod(
                    (
                        k**e if e > 0 else back**-e
                        for k, back, e in zip(wave, inverses, steps, strict=True)
                        if e
                    ),
                    start=numbers.one,
                )
            )
            for steps in self.steps
        ]

    def matrix(self, factors: Vector) -> list[list[Any]]:
        """P(k), from the `factors` of k."""
        rows = [[self.numbers.zero] * len(self.circuit.system.unknowns) for _ in self.slopes]
        for row, slopes in zip(rows, self.slopes, strict=True):
            for owner, slope, factor in zip(self._owners, slopes, factors, strict=True):
                if slope:
                    row[owner] = self.numbers.reduced(row[owner] + slope * factor)
        return rows

    def expanded(
        self,
        waves: Sequence[Vector],
        polarisations: Sequence[Vector],
        weight: Callable[[], Any] | None = None,
    ) -> Expansion:
        """The source of all the waves together. ZeroDivisionError is raised if a part of them is resonant.

        With a `weight`, each response U_m is multiplied by a new value of it, which spoils any cancellation.
        """
        box, fed = Box.of((1,) * len(waves)), set[int]()
        series = self._started(box)
        for place, wave in enumerate(self.sums(waves)[1:], 1):
            if place & place - 1:
                self._gather(series, box, place)
                fed.update(k for k, own in enumerate(series) if own[place])
            if place < box.size - 1:
                self._respond(series, box, place, wave, polarisations, weight)
        source = [series[k][-1] for k in self._equations]
        return Expansion(source, {term for term, k in self._nodes.items() if k in fed})

    def series(self, waves: Sequence[Vector], polarisations: Sequence[Vector], box: Box) -> list[_Series]:
        """The U_m of each unknown, with 0 for the state. ZeroDivisionError is raised if a term is resonant.

        For u_t + u·u_x + u_xxx = 0 and the wave (k, -k³), they are 1, -1/(6k²), 1/(48k⁴), and so on.
        """
        series, zeros = self._started(box), [self.numbers.zero] * len(self.circuit.system.unknowns)
        responses: list[Vector] = [zeros]
        for place, wave in enumerate(self.sums(waves, box)[1:], 1):
            if sum(box.exponents[place]) > 1:
                self._gather(series, box, place)
            responses.append(self._respond(series, box, place, wave, polarisations) or zeros)
        return [list(own) for own in zip(*responses, strict=True)]

    def _started(self, box: Box) -> list[_Series]:
        return [[level, *[self.numbers.zero] * (box.size - 1)] for level in self._levels]

    def _respond(
        self,
        series: list[_Series],
        box: Box,
        place: int,
        wave: Vector,
        polarisations: Sequence[Vector],
        weight: Callable[[], Any] | None = None,
    ) -> Vector | None:
        """Find U_m, unless it has no source, and add what it gives to each node."""
        numbers, is_single = self.numbers, sum(box.exponents[place]) == 1
        source = [series[k][place] for k in self._equations]
        if not (is_single or any(source)):
            return None
        factors = self.factors(wave)
        response = polarisations[box.first(place)] if is_single else self._response(factors, source)
        scale = weight() if weight else 1
        jets = [numbers.reduced(response[u] * f * scale) for u, f in zip(self._owners, factors, strict=True)]
        for k, gradient in self._gradients:
            series[k][place] = numbers.reduced(series[k][place] + numbers.dot(gradient, jets))
        return response

    def _gather(self, series: list[_Series], box: Box, place: int) -> None:
        """Each node's coefficient of a term, as far as the divisors of the term give it."""
        numbers, dot, (parts, firsts, rests, powers) = self.numbers, self.numbers.dot, box.splitting(place)
        for own, rates in zip(series[len(self.steps) :], self._rates, strict=False):
            # The derivative by the first amplitude, by the chain rule.
            own[place] = dot(
                [c * k for j in rates for c, k in zip(firsts(series[j]), powers, strict=True)],
                [c for k in rates.values() for c in rests(series[k])],
            )
            if powers[-1] > 1:
                own[place] = numbers.reduced(own[place] * numbers.inverse(numbers.one * powers[-1]))
        for own, (a, b) in zip(series[self._nodes[()] + 1 :], self._products, strict=False):
            own[place] = dot(parts(series[a]), parts(series[b])[::-1])
        for own, (coefficients, nodes) in zip(series[self._equations.start :], self._sums, strict=True):
            own[place] = dot(coefficients, [series[k][place] for k in nodes])

    def _response(self, factors: Vector, source: Vector) -> Vector:
        rows = [[*row, entry] for row, entry in zip(self.matrix(factors), source, strict=True)]
        basis, _ = self.numbers.kernel(rows)
        if len(basis) > 1:
            raise ZeroDivisionError("a part of the waves is resonant")
        scale = self.numbers.inverse(basis[0][-1])
        return [self.numbers.reduced(entry * scale) for entry in basis[0][:-1]]

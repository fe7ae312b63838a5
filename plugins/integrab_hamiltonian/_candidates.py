"""The terms that a symmetry, a Hamiltonian or an operator of some rank may have.

If H has rank h, and D_t has weight τ, the entry (i, j) of P has rank τ - h + w(u_i) + w(u_j).
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial
from itertools import combinations_with_replacement
from math import ceil, floor, lcm, prod
from typing import NamedTuple, TypeAlias

from integrab_core import InputError
from integrab_core.calculus import Problem, Scaling, find_scaling, words
from integrab_core.plugin import Atom, Formula, Symbol

from ._charges import Charges
from ._flow import CaseFlow


class Letter(NamedTuple):
    """A jet, or one of the equation's functions, with the lowest and highest sites that it holds."""

    formula: Formula
    weight: Fraction
    low: int = 0
    high: int = 0
    jet: tuple[int, int] = (0, -1)  # its derivatives, and the number of its unknown


Word: TypeAlias = tuple[Letter, ...]
Place: TypeAlias = tuple[int, int, tuple[int]]  # a row, a column and a power


class StructureTerms:
    """The sites of one term are at most `window` apart. It has at most `degree` letters of weight 0."""

    def __init__(
        self,
        problem: Problem,
        weights: Mapping[str, Fraction] | None,
        window: int | None,
        degree: int | None,
    ) -> None:
        self._flow = flow = CaseFlow(problem, problem.space)
        self.is_lattice = bool(flow.field.site)
        self._step = Fraction(flow.field.along().weight)
        self.scaling = self._scaling(problem, weights)
        self.window = 0 if not self.is_lattice else 2 * flow.order if window is None else window
        usual = 2 if self.is_lattice or len(flow.unknowns) > 1 else 4
        self.degree = 0 if all(self.scaling.unknowns) else usual if degree is None else degree
        self.charges = Charges(flow.unknowns, problem.polynomial and problem.polynomial.rates)
        numbers = [*self.scaling.unknowns, self.scaling.time, self.scaling.period]
        self.unit = Fraction(1, lcm(*(number.denominator for number in numbers)))

    def _scaling(self, problem: Problem, weights: Mapping[str, Fraction] | None) -> Scaling:
        if problem.polynomial is not None:
            if weights:
                return find_scaling(problem.polynomial, weights)
            with suppress(InputError):
                return find_scaling(problem.polynomial)
        if weights:
            raise InputError("--weights needs a polynomial equation; in any other the unknowns have weight 0")
        note = "No scaling was found for this equation, so its unknowns and functions have weight 0."
        zeros = (Fraction(0),) * len(self._flow.rates)
        return Scaling(zeros, self._step * self._flow.order, self._step, (note,))

    def ranks(self) -> list[Fraction]:
        """Those of the Hamiltonians, falling, so that the simplest operators come first."""
        top = self.scaling.time + 2 * max(self.scaling.unknowns) + self._step  # that of P = D⁻¹
        poles = [self._weight(f) for f in self._poles]
        return self.between(-max(poles, default=Fraction(0)), top)[::-1]

    def between(self, low: Fraction, high: Fraction) -> list[Fraction]:
        return [k * self.unit for k in range(ceil(low / self.unit), floor(high / self.unit) + 1)]

    def symmetries(self, rank: Fraction) -> Iterator[tuple[int, Formula]]:
        """The components and their terms."""
        for i, weight in enumerate(self.scaling.unknowns):
            yield from ((i, _product(word)) for word in self._words(rank + weight))

    def densities(self, rank: Fraction) -> Iterator[Formula]:
        if rank == 0 or (rank > 0 and self.scaling.period):
            yield from self._logarithms()
        yield from (_product(word) for word in self._words(rank) if word and self._is_reduced(word))
        for pole in self._poles:
            for word in self._words(rank + self._weight(pole)):
                if self._is_reduced(word) and all(letter.formula != pole for letter in word):
                    yield _product(word) / pole

    def operators(self, rank: Fraction) -> Iterator[tuple[Place, Formula]]:
        """Terms B, for which the B - B† are a basis of the local skew operators. High powers come first."""
        weights = self.scaling.unknowns
        top = self.window if self.is_lattice else floor(rank + 2 * max(weights))
        for power in range(top, -self.window - 1, -1):
            for i, j in combinations_with_replacement(range(len(weights)), 2):
                if i != j or (power > 0 if self.is_lattice else power % 2):
                    weight = rank + weights[i] + weights[j] - power * self._step
                    spelt = self._words(weight, power * self.is_lattice)
                    yield from (((i, j, (power,)), _product(word)) for word in spelt)

    def _words(self, weight: Fraction, site: int = 0) -> Iterator[Word]:
        """Of a weight, and of those below it that a scaling which is not uniform lets in."""
        period = self.scaling.period
        letters = sorted(self._letters(weight), key=lambda letter: -letter.weight)
        units = [int(letter.weight / self.unit) for letter in letters]

        def admits(wanted: int, word: tuple[int, ...]) -> bool:
            """Letters of weight 0 come once the weight is made up, and all stand within the window."""
            sites = [0, site, *(end for k in word for end in (letters[k].low, letters[k].high))]
            is_due = units[word[-1]] > 0 or sum(map(units.__getitem__, word)) == wanted
            return is_due and max(sites) - min(sites) <= self.window

        for k in range(floor(weight / period) + 1 if period else weight >= 0):
            wanted = int((weight - k * period) / self.unit)
            spelt = words([(own, not own) for own in units], (wanted, self.degree), partial(admits, wanted))
            whole = (word for word in spelt if sum(map(units.__getitem__, word)) == wanted)
            yield from (tuple(map(letters.__getitem__, word)) for word in whole)

    def _letters(self, heaviest: Fraction) -> Iterator[Letter]:
        field, shifts = self._flow.field, range(-self.window, self.window + 1)
        for i, (name, weight) in enumerate(zip(self._flow.unknowns, self.scaling.unknowns, strict=True)):
            for k in shifts if self.is_lattice else range(floor(heaviest - weight) + 1):
                jet = Formula.of(field.jet(name, (k,)))
                yield Letter(jet, weight, k, k) if self.is_lattice else Letter(jet, weight + k, jet=(k, i))
        yield from self._functions

    @cached_property
    def _functions(self) -> list[Letter]:
        flow, letters = self._flow, dict[Formula, Letter]()
        atoms: list[Atom] = [atom for rate in flow.rates for atom in rate.atoms()]
        for atom in dict.fromkeys(atoms):
            sites = [jet.shift for jet in flow.field.jets_in(atom)]
            if sites and not (isinstance(atom, Symbol) and atom.name in flow.unknowns):
                low, high = min(sites), max(sites)
                for k in range(-self.window - low, self.window - high + 1):
                    formula = flow.field(atom).shifted(k).formula()
                    letters[formula] = Letter(formula, Fraction(0), low + k, high + k)
        return list(letters.values())

    @cached_property
    def _divisors(self) -> list[Formula]:
        """The factors of the separants: the slopes of F in its highest derivatives or its shifts."""
        flow, found = self._flow, dict[Formula, None]()
        for (_, _, steps), slope in flow.operator.terms.items():
            if steps[0] and (self.is_lattice or steps[0] == flow.order):
                for factor, _ in slope.factored()[1]:
                    jets = factor.jets()
                    if jets and len({jet.shift for jet in jets}) == 1:
                        found[factor.shifted(-jets[0].shift).formula()] = None
        return [f for f in found if all(isinstance(atom, Symbol) for atom in f.atoms())]

    @property
    def _poles(self) -> list[Formula]:
        """The denominators of Hamiltonians, as in the 1/u of Dym's equation."""
        names = self._flow.unknowns
        return [] if self.is_lattice else [f for f in self._divisors if str(f) in names]

    def _weight(self, pole: Formula) -> Fraction:
        return self.scaling.unknowns[self._flow.unknowns.index(str(pole))]

    def _logarithms(self) -> Iterator[Formula]:
        for divisor in self._divisors:
            with suppress(InputError):
                yield self._flow.field(divisor.call("log")).formula()

    def _is_reduced(self, word: Word) -> bool:
        """Whether neither a shift nor integration by parts makes a density simpler."""
        if self.is_lattice:
            return min(letter.low for letter in word) == 0
        below, (order, unknown) = sorted([(0, -1), (0, -1), *(letter.jet for letter in word)])[-2:]
        return not order or below > (order - 1, unknown)


def _product(word: Word) -> Formula:
    return prod((letter.formula for letter in word), start=Formula.of(1))

"""The small waves of a state, from which solitons grow, with wave vectors that are free."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from math import prod
from random import Random
from typing import Any, NamedTuple

from integrab_core.algebra import (
    Budget,
    Element,
    FunctionField,
    ModularPoint,
    Relation,
    Variety,
    random_prime,
)
from integrab_core.calculus import Arithmetic, Box, Circuit, Dispersion, Exact, Medium, Residues, State
from integrab_core.plugin import Formula, Symbol

from ._names import Names

_ATTEMPTS = 200  # at a point modulo a prime. Each square root halves the chance of one.


class Mode(NamedTuple):
    """The waves on a branch of the dispersion relation, in the symbols of that relation."""

    branch: Formula
    solved: int  # the component of the wave vector that the others determine
    polarisations: tuple[tuple[Formula, ...], ...]  # each but the first is added with a free constant


class Sample(NamedTuple):
    """Some waves in one arithmetic, with the `image` there of each element of their field."""

    vectors: list[list[Any]]
    polarisations: list[list[Any]]
    image: Callable[[Element], Any]


class Setting:
    """A state with its dispersion relation, and one random point of its constants modulo a prime."""

    def __init__(self, circuit: Circuit, state: State, budget: Budget) -> None:
        self.circuit, self.state, self.budget, self.system = circuit, state, budget, circuit.system
        self.dispersion, self.dice = Dispersion(circuit, state), Random(0)
        self.names = Names(self.system, (a.name for a in state.variety.ring.atoms if isinstance(a, Symbol)))
        for _ in range(_ATTEMPTS):
            with suppress(ZeroDivisionError):
                self.point = ModularPoint(state.variety, self.dice, random_prime(self.dice, 840))
                self.medium = Medium(circuit, state, Residues(self.point))
                return
        raise ZeroDivisionError("no point was found modulo a prime")

    def widened(self, root: Formula) -> Setting:
        """The same, with a square root among the constants."""
        state, variety = self.state, self.state.variety
        for atom in root.atoms():
            if atom not in variety.ring.position and (definition := Variety.definition(atom)):
                variety = variety.with_unknowns([atom])
                ring, (degree, power) = variety.ring, definition
                relation = ring.generator(atom) ** degree - ring.strict_polynomial(power)
                variety = variety.adjoining(relation, ring.position[atom])[0]
        wider = state._replace(
            variety=variety,
            own=state.own | {*range(len(state.variety.ring.atoms), len(variety.ring.atoms))},
            values={key: variety.lifted(value) for key, value in state.values.items()},
            units=[variety.ring.convert(unit, state.variety.ring) for unit in state.units],
        )
        return Setting(self.circuit, wider, self.budget)

    def series(self, medium: Medium, samples: Sequence[Sample], box: Box) -> list[list[Any]]:
        """The expansion of each unknown in the exponentials of all the samples."""
        vectors = [vector for sample in samples for vector in sample.vectors]
        return medium.series(vectors, [p for sample in samples for p in sample.polarisations], box)


class Waves:
    """A `field` with the constants of a state, and with the `symbols` of one wave on each of some modes.

    Phases are numbered from 1. With `on_a_line`, the free symbols are random linear functions of a single
    one, which keeps formulas small where only their dependence on the parameters matters.
    """

    def __init__(
        self, setting: Setting, modes: Sequence[Mode], on_a_line: bool = False, budget: Budget | None = None
    ) -> None:
        self.setting, self.modes, names = setting, tuple(modes), setting.names
        dispersion, variety = setting.dispersion, setting.state.variety
        self.symbols = [
            [
                Symbol(f"{stem}{j}")
                for stem in (*names.components, *names.ratios[: len(mode.polarisations) - 1])
            ]
            for j, mode in enumerate(modes, 1)
        ]
        self.exponentials = [Symbol(f"{names.exponential}{j}") for j in range(1, len(modes) + 1)]
        pairs = list(zip(modes, self.symbols, strict=True))
        self.solved = [own[mode.solved] for mode, own in pairs]
        self.free = [symbol for own in self.symbols for symbol in own if symbol not in self.solved]
        atoms = [*variety.ring.atoms, *[names.line] * on_a_line, *self.free, *self.solved, *self.exponentials]
        self.ring = ring = setting.circuit.locus.algebra.ring(atoms)
        self.field = FunctionField(ring, variety.relations_in(ring))
        for symbol in self.free if on_a_line else ():
            start, slope = (setting.dice.randint(1, 60) * setting.dice.choice((1, -1)) for _ in range(2))
            self._adjoin(Formula.of(symbol) - Formula.of(names.line) * slope - start, symbol)
        renamings = [
            dict(zip(dispersion.symbols, map(Formula.of, own), strict=False)) for own in self.symbols
        ]
        for mode, symbol, renaming in zip(modes, self.solved, renamings, strict=True):
            self._adjoin(mode.branch.replaced(renaming), symbol)
        self.numbers, size = Exact(self.field, budget or setting.budget), len(names.components)
        self.vectors = [[self.field.element(ring.generator(s)) for s in own[:size]] for own in self.symbols]
        self.polarisations = []
        for (mode, own), renaming in zip(pairs, renamings, strict=True):
            ratios = [Formula.of(1), *map(Formula.of, own[size:])]
            columns = zip(*mode.polarisations, strict=True)
            sums = (Formula.sum(a * b for a, b in zip(ratios, column, strict=True)) for column in columns)
            self.polarisations.append([self.field.element_of(total.replaced(renaming)) for total in sums])

    def _adjoin(self, equation: Formula, symbol: Symbol) -> None:
        ring, field, generator = self.ring, self.field, self.ring.position[symbol]
        parts = field.coefficients(ring.strict_polynomial(equation), generator)
        coefficients, _ = field.common_denominator([part / parts[-1] for part in parts])
        relation = Relation(generator, coefficients, ring.from_coefficients(coefficients, generator))
        self.field = FunctionField(ring, [*field.relations, relation])

    def medium(self) -> Medium:
        return Medium(self.setting.circuit, self.setting.state, self.numbers)

    def at(self, image: Callable[[Element], Any]) -> Sample:
        vectors, polarisations = (
            [[*map(image, v)] for v in own] for own in (self.vectors, self.polarisations)
        )
        return Sample(vectors, polarisations, image)

    def sample(self) -> Sample:
        """New random waves, at the setting's point modulo its prime."""
        base, dice = self.setting.point, self.setting.dice
        fixed = {k: base.coordinate(k) for k in range(len(self.setting.state.variety.ring.atoms))}
        for _ in range(_ATTEMPTS):
            with suppress(ZeroDivisionError):
                return self.at(ModularPoint(self.field, dice, base.prime, fixed).image)
        raise ZeroDivisionError("no wave was found modulo the prime")

    def renaming(self, other: Waves, phases: Iterable[int]) -> dict[Symbol, Formula]:
        """The symbols that stand for those of other waves, which are put at some phases, counted from 0."""
        pairs = zip(other.symbols, map(self.symbols.__getitem__, phases), strict=True)
        return {old: Formula.of(new) for olds, news in pairs for old, new in zip(olds, news, strict=True)}

    def placed(self, other: Waves, first: int) -> Sample:
        """Other waves as some of these, from a phase on."""
        renaming = self.renaming(other, range(first, first + len(other.modes)))
        return other.at(lambda element: self.field.element_of(element.formula().replaced(renaming)))

    def identities(self, row: Sequence[Element]) -> Iterator[list[Element]]:
        """The equations on constants c that make Σ c·row vanish for all wave vectors."""
        variety = self.setting.state.variety
        upper = range(len(variety.ring.atoms), len(self.ring.atoms))
        parts = [self.ring.collected(p, upper, variety.ring) for p in self.field.common_denominator(row)[0]]
        for monomial in sorted({monomial for part in parts for monomial in part}):
            yield [variety.element(part[monomial]) if monomial in part else variety.zero for part in parts]

    def split_square(self, element: Element) -> tuple[Element, Formula, Formula]:
        """An element as a square, times a constant, times a squarefree polynomial that holds the waves."""
        ring, first = self.ring, len(self.setting.state.variety.ring.atoms)
        whole = element.numerator * element.denominator
        factors = ring.factor(whole)
        root = prod((f ** (k // 2) for f, k in factors if k > 1), start=ring.one)
        odd = [(max(ring.native.degrees(f)) < first, ring.formula(f)) for f, k in factors if k % 2]
        return (
            self.field.element(root, element.denominator),
            prod((f for is_constant, f in odd if is_constant), start=Formula.of(ring.content(whole))),
            prod((f for is_constant, f in odd if not is_constant), start=Formula.of(1)),
        )

    def splitting_root(self, quadratic: Sequence[Element]) -> Formula | None:
        """The square root of a constant with which a quadratic would have two factors, if there is one."""
        c, b, a = quadratic
        _, constant, rest = self.split_square(b * b - a * c * 4)
        is_plain = all(isinstance(atom, Symbol) for atom in constant.atoms())
        return constant.sqrt() if rest == Formula.of(1) and is_plain else None


def symbol_of(
    numbers: Arithmetic, is_discrete: Sequence[bool], vector: Sequence[Any], steps: Sequence[int]
) -> Any:
    """What some derivatives and shifts multiply the exponential of a wave by."""
    powers = (
        numbers.inverse(k) ** -e if is_shift and e < 0 else k**e
        for k, e, is_shift in zip(vector, steps, is_discrete, strict=True)
        if e
    )
    return numbers.reduced(prod(powers, start=numbers.one))

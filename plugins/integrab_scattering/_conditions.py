"""The values of the parameters at which a channel that scatters in general may cease to.

One resonance is worked out exactly, in a tower of algebraic extensions over the parameters and the state. It
stays an obstruction wherever the tower keeps its degrees and its roots apart, every conjugate keeps the
hypotheses, and the amplitude of some conjugate is not zero. Each way in which that can fail gives a lead. If
the leads of the hypotheses depend on the wave numbers that were drawn, those are drawn on a line instead, and
only what fails along all of it counts.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain, islice, product
from math import prod
from random import Random
from typing import TypeAlias

from integrab_core import VerificationError
from integrab_core.algebra import (
    Budget,
    Element,
    Exhausted,
    FunctionField,
    ModularPoint,
    Polynomial,
    common_factor,
    minimal_polynomials,
    random_prime,
)
from integrab_core.calculus import Dispersion, Exact, Fibration, Lead, Residues
from integrab_core.plugin import Symbol

from ._couplings import untangled
from ._sampling import ROOTS_OF_UNITY
from ._setting import Channel, Resonance, Setting
from ._trees import tree_sum

_Waves: TypeAlias = list[list[Polynomial]]

_DRAWS, _DRAWS_IN_VAIN = 64, 3  # of wave numbers
_PRIMES = 2000  # at which a tower is asked for a point


def leads_of(dispersion: Dispersion, channel: Channel, budget: Budget, repeats: bool) -> set[Lead]:
    """The leads outside which a channel scatters. `Exhausted` is raised if they are too hard to find."""
    towers = _Towers(dispersion, channel, budget, repeats)
    for sheets in towers.choices():
        points = towers.points(sheets, on_line=False)
        first = list(islice(points, 2))
        is_steady = len({point.leads for point in first}) < 2
        leads, span = set[Lead](), list[Polynomial]()
        for point in chain(first, points) if is_steady else islice(towers.points(sheets, on_line=True), 1):
            wider = towers.spanned([*span, *towers.coefficients(point.amplitude)])
            if len(wider) == len(span) or (is_steady and point.leads != first[0].leads):
                break
            leads, span = leads | point.leads, wider
        if span:
            return leads | {part for lead in towers.split(span) for part in untangled(dispersion, lead)}
    raise Exhausted


def is_dear(dispersion: Dispersion, channel: Channel) -> bool:
    """Whether some frequency is irrational, and depends on a parameter or on the state."""
    branches = (dispersion.branches[k] for k in channel.branches)
    is_number = dispersion.state.variety.is_number
    return any(
        branch.relation and branch.relation.degree > 1 and not is_number(c.numerator)
        for branch in branches
        for c in branch.terms.values()
    )


class _Towers(Fibration):
    """The resonances of a channel, at whole wave numbers or on a line through some.

    A branch such as kt² + a·kx⁴ falls into *sheets* over the field of any one of its points, so those are
    used in its place. With `repeats`, the irrational waves that are drawn on one sheet are all the same,
    which makes the tower lower. They can be moved apart along the resonances, and the sheet is curved, so
    their velocities need not differ.
    """

    def __init__(self, dispersion: Dispersion, channel: Channel, budget: Budget, repeats: bool) -> None:
        self.dispersion, self.channel, self.dice, self._repeats = dispersion, channel, Random(0), repeats
        branches = sorted({*channel.branches})
        own = [Symbol(f"#{k}") for k in range(2 + len(branches) + len(channel.incoming))]
        super().__init__(
            dispersion, dispersion.circuit.locus.algebra.ring([*own, *dispersion.ring.atoms]), budget
        )
        self._line, self._step, *spare = range(len(own))
        self._wave, self._base = [self.ring.position[symbol] for symbol in dispersion.symbols], self.ground
        self._sheets = {k: self._split(dispersion.branches[k].polynomial, spare.pop()) for k in branches}
        self._frequencies = spare

    def _split(self, polynomial: Polynomial, generator: int) -> list[Polynomial]:
        """The sheets of a branch. If there are several, the base is extended by the point that parts them."""
        ring, branch = self.ring, self.ring.convert(polynomial, self.dispersion.ring)
        if ring.native.degrees(branch)[self._wave[-1]] > 1:
            point = [*(ring.constant(2 + k) for k in range(len(self._wave) - 1)), ring.generators[generator]]
            for relation in minimal_polynomials(self._base, self._at(branch, point), generator)[:1]:
                field = FunctionField(ring, [*self._base.relations, relation])
                if len(sheets := minimal_polynomials(field, branch, self._wave[-1])) > 1:
                    self._base = field
                    return [sheet.polynomial for sheet in sheets]
        return [branch]

    def choices(self) -> Iterator[list[Polynomial]]:
        """A sheet for each wave, with no regard to the order of those that come in."""
        branches = self.channel.branches
        for places in product(*(range(len(self._sheets[k])) for k in branches)):
            if (pairs := list(zip(branches, places, strict=True)))[:-1] == sorted(pairs[:-1]):
                yield [self._sheets[k][place] for k, place in pairs]

    def points(self, sheets: Sequence[Polynomial], on_line: bool) -> Iterator[_Point]:
        """The resonances that meet the hypotheses, and whose amplitudes are not zero."""
        irrational = (
            k for k in range(1, len(sheets) - 2) if self.ring.native.degrees(sheets[k])[self._wave[-1]] > 1
        )
        twins, has_found = {k for k in irrational if self._repeats and sheets[k] == sheets[k - 1]}, False
        degrees = self.ring.native.degrees(sheets[-2])
        axes = sorted((k for k in self._wave[:-1] if k in degrees), key=degrees.__getitem__)
        for axis in (axis for axis in axes if not has_found):
            for draw in range(_DRAWS):
                if draw == _DRAWS_IN_VAIN and not has_found:
                    break
                with suppress(ZeroDivisionError):
                    for field, waves in self._drawn(sheets, twins, axis, on_line):
                        with suppress(ZeroDivisionError):
                            if (point := _Point(self, field, waves, twins)).amplitude:
                                has_found = True
                                yield point

    def _extended(self, field: FunctionField, polynomial: Polynomial, generator: int) -> list[FunctionField]:
        """Only a number field is factored over thoroughly. Elsewhere the norms show up any zero divisor."""
        is_numeric = all(map(field.is_number, self.ring.native.coefficients(polynomial, generator)))
        is_numeric &= all(field.is_number(relation.polynomial) for relation in field.algebraic)
        relations = minimal_polynomials(field, polynomial, generator, thorough=is_numeric)
        # Arithmetic in a high tower is slow from its first step, so such a one is refused beforehand.
        height = prod(relation.degree for relation in field.algebraic)
        self.budget.reserve(
            sum(
                (height * r.degree * self.ring.native.size(r.polynomial)) ** 2
                for r in relations
                if r.degree > 1
            )
        )
        return [FunctionField(self.ring, [*field.relations, relation]) for relation in relations]

    def _space(self, axis: int, moving: Polynomial) -> list[Polynomial]:
        """Wave numbers on a line along one axis. That of the least degree makes the lowest tower."""

        def number() -> int:
            return self.dice.choice((-1, 1)) * self.dice.randrange(2, 20)

        return [self.ring.constant(number()) + moving * (number() * (k == axis)) for k in self._wave[:-1]]

    def _at(self, sheet: Polynomial, wave: Sequence[Polynomial]) -> Polynomial:
        for generator, value in zip(self._wave, wave, strict=True):
            sheet = self.ring.substitute(sheet, generator, value)
        return sheet

    def _drawn(
        self, sheets: Sequence[Polynomial], twins: set[int], axis: int, on_line: bool
    ) -> Iterator[tuple[FunctionField, _Waves]]:
        """All waves but one are drawn. That one moves along a line until the sum is on its sheet."""
        ring, field, waves = self.ring, self._base, list[list[Polynomial]]()
        for k, frequency in enumerate(self._frequencies[:-1]):
            if k in twins:
                waves.append(waves[-1])
                continue
            waves.append(
                [*self._space(axis, ring.generators[self._line] * int(on_line)), ring.generators[frequency]]
            )
            field = self.dice.choice(
                self._extended(field, self._at(sheets[k], waves[-1]), frequency) or [field]
            )
            if frequency not in field.bound:
                return
        frequency = self._frequencies[-1]
        waves.append([*self._space(axis, ring.generators[self._step]), ring.generators[frequency]])
        columns = zip(zip(*waves, strict=True), self.dispersion.is_discrete, strict=True)
        waves.append([prod(own) if is_shift else ring.sum(own) for own, is_shift in columns])
        own, target = (field.reduce(self._at(sheets[k], waves[k]))[0] for k in (-2, -1))
        if all(frequency in ring.native.degrees(p) for p in (own, target)):
            for stepped in self._extended(
                field, field.reduce(self.resultant(own, target, frequency))[0], self._step
            ):
                if not (stepped.vanishes(own) or stepped.vanishes(target)):
                    common = common_factor(stepped, own, target, frequency)
                    yield from ((last, waves) for last in self._extended(stepped, common, frequency))


class _Point:
    """An exact resonance, with the `leads` of its hypotheses. If one fails, ZeroDivisionError is raised."""

    def __init__(self, towers: _Towers, field: FunctionField, waves: _Waves, twins: set[int]) -> None:
        self._field, self._dice, channel = field, towers.dice, towers.channel
        self._setting = setting = Setting(towers.dispersion, Exact(field, towers.budget))
        vectors, units = [list(map(field.element, wave)) for wave in waves], []
        for hypothesis in setting.hypotheses(channel, vectors, twins):
            if not hypothesis:
                raise ZeroDivisionError("a hypothesis of the theorem fails")
            units.append(hypothesis)
        found = setting.polarised(vectors, lambda: self._dice.randrange(1, 20))
        if not (all(found.coranks) and setting.is_regular(channel, found)):
            raise ZeroDivisionError("a wave has null vectors that its neighbours lack")
        cleared = [
            list(map(field.element, field.common_denominator(v)[0]))
            for v in (*found.polarisations, found.covector)
        ]
        self._resonance = found._replace(polarisations=cleared[:-1], covector=cleared[-1])
        numerators = (unit.numerator for unit in (*units, *found.minors))
        self.leads = frozenset(towers.of_state() | towers.of_tower(field, numerators))

    @cached_property
    def amplitude(self) -> Polynomial:
        """Its numerator, once the sum over trees has confirmed it at a point modulo a prime."""
        amplitude: Element = self._setting.amplitude(self._resonance)
        for _ in range(_PRIMES):
            with suppress(ZeroDivisionError):
                point = ModularPoint(self._field, self._dice, random_prime(self._dice, ROOTS_OF_UNITY))
                if self._tree_sum(point, self._resonance) != point.image(amplitude):
                    raise VerificationError("an amplitude did not pass its check")
                return amplitude.numerator
        raise Exhausted

    def _tree_sum(self, point: ModularPoint, resonance: Resonance) -> int:
        dispersion, position = self._setting.dispersion, self._field.ring.position
        variety = dispersion.state.variety
        waves, polarisations = ([list(map(point.image, v)) for v in own] for own in resonance[:2])
        coordinates = {k: point.coordinate(position[atom]) for k, atom in enumerate(variety.ring.atoms)}
        numbers = Residues(ModularPoint(variety, self._dice, point.prime, coordinates))
        covector = list(map(point.image, resonance.covector))
        return tree_sum(dispersion.circuit, dispersion.state, numbers, waves, polarisations, covector)

"""The substitution, which is read off the one-soliton solution."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import product
from math import prod
from typing import NamedTuple, TypeAlias

from integrab_core.algebra import Element
from integrab_core.calculus import Exact

from ._one import OneSoliton
from ._series import Terms, Truncation, degrees, multiplied
from ._waves import Waves, symbol_of

Steps: TypeAlias = tuple[int, ...]
Operator: TypeAlias = dict[tuple[int, Steps], Element]
"""A sum of derivatives and shifts of the logarithms of tau functions, with constant coefficients."""

_MOST_SHIFT = 6  # between two factors of a denominator


class Part(NamedTuple):
    """An unknown less its state: the `operator` itself, or a `numerator` over its exponential."""

    operator: Operator
    numerator: int | None = None


class Shape(NamedTuple):
    """How each unknown is written in some tau functions, and the `taus` of one soliton.

    The `scale` is the amplitude of the small wave that goes with the exponential of those.
    """

    waves: Waves
    parts: list[Part]
    taus: list[Terms]
    scale: Element

    @property
    def numerators(self) -> set[int]:
        return {part.numerator for part in self.parts if part.numerator is not None}

    def bounds(self) -> list[tuple[int, ...]]:
        """The degrees that one soliton adds to each tau function."""
        found = [degrees(tau) or (0,) * len(self.waves.modes) for tau in self.taus]
        for operator, numerator in self.parts:
            if numerator is not None:
                powers = [(found[tau], int(c.as_fraction() or 0)) for (tau, _), c in operator.items()]
                powers = powers or [(found[0], 1)]
                below = (sum(own[j] * power for own, power in powers) for j in range(len(found[0])))
                found[numerator] = tuple(map(max, found[numerator], below))
        return found


def logarithmic_parts(one: OneSoliton) -> list[Part | None]:
    """Each unknown as Σ a(∂) log f over the factors f of the denominators, where it is such a sum.

    The order of each operator a is that of the pole. Its coefficients must not depend on the wave vector.
    """
    waves, found = one.waves, list[Part | None]()
    is_discrete, variety = waves.setting.dispersion.is_discrete, waves.setting.state.variety
    for unknown, (above, below, holds_log) in enumerate(one.quotients):
        if not above:
            found.append(Part({}))
            continue
        orders = [one.removed(below, factor)[1] - holds_log for factor in one.factors]
        columns = [
            (j, steps)
            for j, order in enumerate(orders)
            for steps in sorted(product(*(range(1 if s else order + 1) for s in is_discrete)), key=_time_last)
            if 1 - holds_log <= sum(steps) <= order
        ]
        cut = Truncation((max(degrees(below)) + 1 + (one.phases == 1),) * one.phases, waves.numbers)
        logs, series = [cut.log(cut.of(factor)) for factor in one.factors], one.series(cut, unknown)
        rows: list[list[Element]] = []
        for place, vector in enumerate(waves.medium().sums(waves.vectors, cut.box)):
            row = [
                logs[j][place] and logs[j][place] * symbol_of(waves.numbers, is_discrete, vector, s)
                for j, s in columns
            ]
            rows += waves.identities([*row, -series[place]])
        kernel = Exact(variety, waves.setting.budget).kernel(rows)[0] if columns else []
        fit = next((vector for vector in kernel if vector[-1]), None)
        found.append(
            (fit and Part({key: c / fit[-1] for key, c in zip(columns, fit, strict=False) if c})) or None
        )
    return found


def _time_last(steps: Steps) -> tuple[int, ...]:
    return sum(steps), *reversed(steps)


def shape_of(one: OneSoliton, parts: Sequence[Part | None]) -> Shape | None:
    """The shape with these parts, and a quotient for each unknown that has none. None if that holds a log."""
    waves, taus, whole = one.waves, list(one.factors), list[Part]()
    variety, still = waves.setting.state.variety, (0,) * len(waves.setting.system.variables)
    for part, (above, below, holds_log) in zip(parts, one.quotients, strict=True):
        if part is None and holds_log:
            return None
        if part is None:
            operator: Operator = {}
            for j, factor in enumerate(one.factors):
                above, zeros = one.removed(above, factor)
                if power := one.removed(below, factor)[1] - zeros if above else int(not j):
                    operator[j, still] = variety.constant(power)
            part = Part(operator, len(taus))
            taus.append(above)
        whole.append(part)
    return _normalised(_merged(_unshifted(Shape(waves, whole, taus, waves.field.one))))


def _renumbered(shape: Shape, moves: dict[int, tuple[int, int] | None], taus: Sequence[Terms]) -> Shape:
    """The shape in which some tau functions are shifts of others, or are gone."""
    kept = [j for j in range(len(taus)) if (move := moves.get(j, (j, 0))) and move[0] == j]
    is_discrete = shape.waves.setting.dispersion.is_discrete
    parts = []
    for operator, numerator in shape.parts:
        new: Operator = {}
        for (j, steps), c in operator.items():
            if move := moves.get(j, (j, 0)):
                moved = tuple(k + move[1] * is_shift for k, is_shift in zip(steps, is_discrete, strict=True))
                new[kept.index(move[0]), moved] = c
        parts.append(Part(new, None if numerator is None else kept.index(numerator)))
    return shape._replace(parts=parts, taus=[taus[j] for j in kept])


def _unshifted(shape: Shape) -> Shape:
    """On a lattice, the factors that are shifts of each other are one function, which is the middle one."""
    waves, moves = shape.waves, dict[int, tuple[int, int] | None]()
    if True not in (is_discrete := waves.setting.dispersion.is_discrete):
        return shape
    ratios = [vector[is_discrete.index(True)] for vector in waves.vectors]

    def shifts(tau: Terms) -> Iterator[tuple[int, Terms]]:
        for shift in range(-_MOST_SHIFT, _MOST_SHIFT + 1):
            yield (
                shift,
                {
                    e: prod((z ** (k * shift) for z, k in zip(ratios, e, strict=True)), start=c)
                    for e, c in tau.items()
                },
            )

    factors = [j for j in range(len(shape.taus)) if j not in shape.numerators]
    for j in factors:
        if j not in moves:
            group = [(s, i) for s, tau in shifts(shape.taus[j]) for i in factors if shape.taus[i] == tau]
            centre, middle = group[(len(group) - 1) // 2]
            moves |= {i: (middle, shift - centre) for shift, i in group}
    return _renumbered(shape, moves, shape.taus)


def _merged(shape: Shape) -> Shape:
    """Factors that occur only through their product are one function."""
    taus, moves = list(shape.taus), dict[int, tuple[int, int] | None]()
    signatures = [
        {
            (k, steps): c
            for k, part in enumerate(shape.parts)
            for (tau, steps), c in part.operator.items()
            if tau == j
        }
        for j in range(len(taus))
    ]
    for j, signature in enumerate(signatures):
        if j not in shape.numerators and (first := signatures.index(signature)) < j:
            taus[first], moves[j] = multiplied(taus[first], taus[j], shape.waves.numbers), None
    return _renumbered(shape, moves, taus)


def _normalised(shape: Shape) -> Shape:
    """The shape with the amplitude that makes f = 1 + E. A pair f, g = 1 ± I·E keeps its root."""
    field = shape.waves.field
    slopes = [tau[1,] for j, tau in enumerate(shape.taus) if j not in shape.numerators and (1,) in tau]
    if not slopes:
        return shape
    unit = reduce(Element.__add__, slopes) / len(slopes)
    if not unit:
        roots = field.bound.intersection(range(len(shape.waves.setting.state.variety.ring.atoms)))
        parts = field.ring.collected(slopes[0].numerator, roots)
        unit = field.element(parts[min(parts)], slopes[0].denominator)
    scale = unit.inverse()
    return shape._replace(
        taus=[{e: c * scale ** e[0] for e, c in tau.items()} for tau in shape.taus], scale=scale
    )

"""The change from one entry to the user's form, once their names and their terms are paired."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from math import prod

from integrab_core.data.formula import Formula, Symbol
from integrab_core.data.names import bar

from .centring import Place
from .change import AffineChange, slope
from .constants import SOUGHT, Unsuitable, is_varying
from .forms import (
    EXPONENTIAL,
    UNKNOWN,
    Form,
    aligned,
    symbols_of,
    with_exponents,
)
from .labellings import Labelling
from .scalings import Binomial, Roots, solve

_ZERO, _ONE = Formula.of(0), Formula.of(1)


class Match:
    """`Unsuitable` if no scaling takes the entry's coefficients, `wanted`, to the user's, `given`.

    Both are in the numbering of the entry. They are those after the two `moves`, the entry's and the user's.
    """

    def __init__(
        self,
        entry: Form,
        form: Form,
        labelling: Labelling,
        wanted: Mapping[Place, Formula],
        given: Mapping[Place, Formula],
        moves: tuple[AffineChange, AffineChange],
    ) -> None:
        self.entry, self.form, self.labelling = entry, form, labelling
        self.roots = Roots(form.constants)
        fixed = {place: c for place, c in wanted.items() if not c.symbols()}
        if not fixed.keys() <= given.keys() <= wanted.keys():
            raise Unsuitable
        self._scale(wanted, given)
        self.values = self._values({p: c for p, c in wanted.items() if p not in fixed}, given)
        self.change = self._composed(*moves)

    def _scale(self, wanted: Mapping[Place, Formula], given: Mapping[Place, Formula]) -> None:
        """Find the factor of each equation and of each name."""
        entry, form, labelling = self.entry, self.form, self.labelling
        unknowns = [f"{UNKNOWN}{i}" for i in range(len(labelling.unknowns))]
        variables = [x for x in reversed(entry.variables) if x != entry.site]
        pairs = {frozenset(map(labelling.unknowns.index, pair)) for pair in _conjugates(form)}
        # Focusing and defocusing differ by x -> I*x, since no factor of q changes the sign of |q|².
        names = [*variables, *unknowns] if pairs else [*variables[:1], *unknowns, *variables[1:]]
        others = [*(symbol.name for symbol in entry.meanings), *(f"{EXPONENTIAL}{i}" for i in entry.angles)]
        self._columns = [*map(str, range(len(entry.equations))), *names, *others]
        penalties = (
            [0] * len(entry.equations) + [2 + (name in variables[1:]) for name in names] + [99] * len(others)
        )

        constants = form.constants
        binomials = list(self._binomials(wanted, given))
        for i, (unit, _) in entry.angles.items():
            ratio = form.angles[labelling.unknowns[i]][0] / constants(unit.formula())
            binomials.append((self._row({unknowns[i]: 1}), ratio * labelling.signs[i]))
        alike: list[Binomial] = [
            (self._row({unknowns[i]: 1, unknowns[j]: -1}), constants.field.one) for i, j in map(sorted, pairs)
        ]
        solution = solve(binomials + alike, penalties, self.roots)
        self.keeps_conjugates = bool(solution) and pairs == _conjugates(entry)
        if not (solution := solution or (solve(binomials, penalties, self.roots) if alike else None)):
            raise Unsuitable
        self.scales = dict(zip(self._columns, solution, strict=True))

    def _binomials(
        self, wanted: Mapping[Place, Formula], given: Mapping[Place, Formula]
    ) -> Iterator[Binomial]:
        """What the scales must meet, whatever the parameters of a family: a coefficient or a ratio of two."""
        ours, theirs = self.entry.constants, self.form.constants
        earlier: list[Place] = []
        for place in filter(given.__contains__, wanted):
            if not wanted[place].symbols():
                yield self._weights(place), theirs(given[place]) / theirs(wanted[place])
                continue
            for other in earlier:
                if ratio := (ours(wanted[place]) / ours(wanted[other])).as_fraction():
                    weights = [a - b for a, b in zip(self._weights(place), self._weights(other), strict=True)]
                    yield weights, theirs(given[place] / given[other] / ratio)
            earlier.append(place)

    def _row(self, powers: Mapping[str, int]) -> list[int]:
        return [powers.get(name, 0) for name in self._columns]

    def _weights(self, place: Place) -> list[int]:
        """The powers of the scales by which a term is multiplied."""
        powers = {str(place[0]): -1}
        for symbol in symbols_of([place[1]]):
            for name, k in ((symbol.name, 1), *((x, -count) for x, count in symbol.derivatives)):
                powers[name] = powers.get(name, 0) + k * dict(place[1])[symbol]
        return self._row(powers)

    def _values(
        self, wanted: Mapping[Place, Formula], given: Mapping[Place, Formula]
    ) -> dict[Symbol, Formula]:
        """The parameters of a family, one by one from coefficients that are linear in them."""
        values = {
            Symbol(name): Formula.of(Symbol(f"{SOUGHT}p{name}")) for name in self.entry.system.parameters
        }
        conditions = []
        for place, c in wanted.items():
            powers = zip(self.scales.values(), self._weights(place), strict=True)
            factor = prod((scale**k for scale, k in powers), start=_ONE)
            conditions.append((c.replaced(values) * factor - given.get(place, _ZERO)).numerator)
        while step := next(filter(None, map(self._solved, conditions)), None):
            conditions = [c.replaced(step).numerator for c in conditions]
            values = {name: value.replaced(step) for name, value in values.items()}
        if any(map(_open, values.values())):
            raise Unsuitable
        return {name: self.roots.reduced(value) for name, value in values.items()}

    def _solved(self, condition: Formula) -> dict[Symbol, Formula] | None:
        for symbol in _open(condition):
            rate = slope(condition, symbol)
            rest = condition - rate * Formula.of(symbol)
            if not _open(rate) and symbol not in rest.symbols() and self.roots.is_unit(rate):
                return {symbol: -rest / rate}
        return None

    def _composed(self, ours: AffineChange, theirs: AffineChange) -> AffineChange:
        """Centre the entry, scale it, and undo the centring of the user's form."""
        site, labelling, back = self.form.site, self.labelling, theirs.inverted().images
        images = {}
        for i, (j, offset) in enumerate(zip(labelling.unknowns, labelling.offsets, strict=True)):
            own = Symbol(f"{UNKNOWN}{j}", site=site)
            image = back[own.name].replaced({own: Formula.of(own.shifted(offset))})
            images[Symbol(f"{UNKNOWN}{i}", site=site)] = image * self.scales[f"{UNKNOWN}{i}"]
        for old, new in zip(self.entry.variables, labelling.variables, strict=True):
            images[Symbol(old)] = back[new] * self.scales.get(old, labelling.direction)
        composed = {
            name: self.roots.reduced(image.replaced(images | self.values))
            for name, image in ours.images.items()
        }
        for symbol in self.entry.meanings:
            composed[symbol.name] = Formula.of(symbol) * self.scales[symbol.name]
        for i in self.entry.angles:
            exponential = Formula.of(
                Symbol(f"{EXPONENTIAL}{labelling.unknowns[i]}", (), site, labelling.offsets[i])
            )
            composed[f"{EXPONENTIAL}{i}"] = (
                exponential ** labelling.signs[i] * self.scales[f"{EXPONENTIAL}{i}"]
            )
        return AffineChange(composed, site)

    def is_confirmed(self, order: Sequence[int]) -> bool:
        """Whether the change turns each equation of the entry into a nonzero multiple of the user's."""
        entry, form, labelling, roots = self.entry, self.form, self.labelling, self.roots
        for equation, k in zip(entry.equations, order, strict=True):
            changed = self.change.applied(equation.replaced(self.values)).numerator
            changed = aligned(with_exponents(changed, lambda _, power: power), form.site)
            key, c = next(iter(form.equations[k].collected(is_varying).items()))
            factor = changed.collected(is_varying).get(key, _ZERO)
            if not roots.is_unit(factor) or roots.terms(changed * c - form.equations[k] * factor):
                return False
        for i, (unit, _) in entry.angles.items():
            own = form.angles[labelling.unknowns[i]][0].formula() * labelling.signs[i]
            if roots.terms(unit.formula() * self.scales[f"{UNKNOWN}{i}"] - own):
                return False
        return all(roots.is_unit(self.values[Symbol(name)]) for name in entry.system.nonzero)


def _open(formula: Formula) -> list[Symbol]:
    """The entry's parameters that have no value yet."""
    return [symbol for symbol in formula.symbols() if symbol.name.startswith(f"{SOUGHT}p")]


def _conjugates(form: Form) -> set[frozenset[int]]:
    names = form.system.unknowns
    return {frozenset({i, names.index(bar(name))}) for i, name in enumerate(names) if bar(name) in names}

"""An affine change of unknowns and variables, and its substitution in a form by the chain rule."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

from integrab_core.data.differentiation import derived
from integrab_core.data.formula import Formula, Symbol

from .constants import is_varying
from .forms import UNKNOWN, VARIABLE, role

_ZERO = Formula.of(0)


class AffineChange:
    """The old names in terms of the new. Each variable holds one new variable, and perhaps the new time."""

    def __init__(self, images: Mapping[str, Formula], site: str) -> None:
        self.images, self.site = images, site

    def applied(self, equation: Formula) -> Formula:
        return equation.replaced({s: self._image(s) for s in equation.symbols() if s.name in self.images})

    def _image(self, symbol: Symbol) -> Formula:
        image = self.images[symbol.name]
        if symbol.shift:
            steps = symbol.shift * int(slope(self.images[self.site], Symbol(self.site)).as_fraction())
            image = image.replaced({s: Formula.of(s.shifted(steps)) for s in image.symbols() if s.site})
        for variable, count in symbol.derivatives:
            for _ in range(count):
                image = self._derivative(image, variable)
        return image

    def _derivative(self, formula: Formula, old: str) -> Formula:
        def rate(symbol: Symbol) -> Formula:
            if role(symbol) != UNKNOWN:
                return _ZERO
            return Formula.sum(
                c * Formula.of(symbol.differentiated(new)) for new, c in self._inverse[old].items()
            )

        return derived(formula, rate)

    @cached_property
    def _inverse(self) -> dict[str, dict[str, Formula]]:
        """The derivative by each old variable, as a combination of those by the new."""
        rows = {
            old: {s.name: slope(image, s) for s in image.symbols() if is_varying(s)}
            for old, image in self.images.items()
            if old.startswith(VARIABLE)
        }
        inverse: dict[str, dict[str, Formula]] = {}
        source: dict[str, str] = {}  # the old variable that brings in each new one
        for old in sorted(rows, key=lambda old: len(rows[old])):
            (own,) = rows[old].keys() - source.keys()
            inverse[old], source[own] = {own: 1 / rows[old][own]}, old
            for time in rows[old].keys() - {own}:
                inverse[source[time]][own] = -rows[old][time] / rows[old][own] / rows[source[time]][time]
        return inverse

    def inverted(self) -> AffineChange:
        """The inverse of a shift with a Galilean change."""
        symbols = {n: Symbol(n, site=self.site if n.startswith(UNKNOWN) else "") for n in self.images}
        moves = {symbol: self.images[name] - Formula.of(symbol) for name, symbol in symbols.items()}
        back = {symbol: Formula.of(symbol) - move for symbol, move in moves.items()}  # right for the time
        return AffineChange(
            {s.name: Formula.of(s) - move.replaced(back) for s, move in moves.items()}, self.site
        )


def slope(formula: Formula, symbol: Symbol) -> Formula:
    """The coefficient of a symbol in which the formula is linear."""
    factor = frozenset({(symbol, 1)})
    return Formula({p - factor: c for p, c in formula.terms if factor <= p}) / formula.denominator

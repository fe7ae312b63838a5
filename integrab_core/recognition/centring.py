"""One form among all that constant shifts and Galilean changes give.

These changes make a unipotent group. So if any coefficient depends on them, one does so linearly. Setting it
to zero needs no root and commutes with scalings, as when a cubic loses its square. Two equations that the
group and a scaling relate differ by the scaling alone once the same steps are taken in both.
"""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import Any, NamedTuple, TypeAlias

from integrab_core.data.formula import Formula, Product, Symbol, atom_key

from .change import AffineChange
from .constants import SOUGHT, Constants, is_made, is_varying
from .forms import GIVEN, UNKNOWN, Form

Place: TypeAlias = tuple[int, Product]  # an equation, and a monomial in it

_ZERO = Formula.of(0)


class Moved(NamedTuple):
    """Equations after a change with no scaling."""

    change: AffineChange
    equations: list[Formula]


def unmoved(form: Form) -> Moved:
    unknowns = {
        f"{UNKNOWN}{i}": Formula.of(Symbol(f"{UNKNOWN}{i}", site=form.site))
        for i in range(len(form.system.unknowns))
    }
    return Moved(
        AffineChange(unknowns | {x: Formula.of(Symbol(x)) for x in form.variables}, form.site), form.equations
    )


def moved(form: Form, time: str) -> Moved:
    """By the general change. The shift of an unknown in an exponent is a scaling, and is left to those."""
    images = dict(unmoved(form).change.images)
    for i in range(len(form.system.unknowns)):
        if i not in form.angles:
            images[f"{UNKNOWN}{i}"] += Formula.of(Symbol(f"{SOUGHT}b{i}"))
    for j, x in enumerate(form.variables):
        if x != form.site and not (x == time and Symbol(GIVEN) in form.meanings):
            images[x] += Formula.of(Symbol(f"{SOUGHT}d{j}"))
        if x not in (form.site, time):
            images[x] += Formula.of(Symbol(f"{SOUGHT}c{j}")) * Formula.of(Symbol(time))
    change = AffineChange(images, form.site)
    return Moved(change, [change.applied(equation) for equation in form.equations])


def places(equations: Sequence[Formula]) -> dict[Place, Formula]:
    return {
        (k, key): c
        for k, equation in enumerate(equations)
        for key, c in equation.collected(is_varying).items()
    }


def centred(
    general: Moved, last: Container[Place], constants: Constants
) -> tuple[AffineChange, dict[Place, Formula]]:
    """The change and the coefficients at the centre. Those in `last` are made zero last."""

    def rank(place: Place) -> tuple[Any, ...]:
        return place in last, place[0], sorted((atom_key(atom), k) for atom, k in place[1])

    table, images = places(general.equations), general.change.images
    table = {place: table[place] for place in sorted(table, key=rank)}
    while step := next(filter(None, (_solved(c, constants) for c in table.values())), None):
        table = {place: c.replaced(step) for place, c in table.items()}
        images = {name: image.replaced(step) for name, image in images.items()}
    free = {s: _ZERO for image in images.values() for s in image.symbols() if s.name[0] == SOUGHT}
    values = {place: constants(c.replaced(free)) for place, c in table.items()}
    change = AffineChange({name: image.replaced(free) for name, image in images.items()}, general.change.site)
    return change, {place: value.formula() for place, value in values.items() if value}


def _solved(coefficient: Formula, constants: Constants) -> dict[Symbol, Formula] | None:
    """The value of one sought symbol at which it vanishes, if it is linear in them."""
    if not (sought := [symbol for symbol in coefficient.symbols() if is_made(symbol)]):
        return None
    terms = constants.terms(coefficient)
    if max((sum(k for _, k in key) for key in terms), default=0) != 1:
        return None
    symbol = next(s for s in sought if frozenset({(s, 1)}) in terms)
    slope = terms.pop(frozenset({(symbol, 1)}))
    return {symbol: constants.formula({key: -c / slope for key, c in terms.items()})}

"""The finitely many ways to pair the unknowns, variables and equations of two forms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations, product
from typing import NamedTuple

from integrab_core.data.formula import Formula, Symbol

from .constants import is_varying
from .forms import (
    EXPONENTIAL,
    GIVEN,
    UNKNOWN,
    Form,
    aligned,
    number,
    renamed,
    role,
    with_exponents,
    with_symbols,
)


class Labelling(NamedTuple):
    """Each tuple follows the entry's order, and tells what stands there in the user's form."""

    unknowns: tuple[int, ...]
    variables: tuple[str, ...]
    signs: tuple[int, ...]  # of the exponent, for the exponential of each unknown
    offsets: tuple[int, ...]  # along the lattice, for each unknown
    direction: int  # -1 for n -> -n

    def applied(self, equation: Formula, form: Form) -> Formula:
        """One of the user's equations, in the numbering of the entry."""
        names = dict(zip(self.variables, form.variables, strict=True))
        names |= {f"{r}{j}": f"{r}{i}" for i, j in enumerate(self.unknowns) for r in (UNKNOWN, EXPONENTIAL)}

        def image(symbol: Symbol) -> Symbol:
            symbol = renamed(symbol, names)
            offset = self.offsets[number(symbol.name)] if role(symbol) in (UNKNOWN, EXPONENTIAL) else 0
            return symbol._replace(shift=(symbol.shift - offset) * self.direction)

        equation = with_symbols(equation, image)
        if self.direction < 0:
            equation = equation.replaced({Symbol(form.site): -Formula.of(Symbol(form.site))})
        if -1 in self.signs:
            equation = with_exponents(equation, lambda s, power: power * self.signs[number(s.name)])
        return aligned(equation, form.site)


def labellings(entry: Form, form: Form) -> Iterator[Labelling]:
    """The plainest first. A lattice variable stays one, and so does the argument of a given function."""
    size = len(form.system.unknowns)
    if entry.meanings.keys() != form.meanings.keys() or entry.site != form.site:
        return
    fixed = {form.site, form.variables[-1] if Symbol(GIVEN) in form.meanings else ""}
    orders = [
        order
        for order in permutations(form.variables)
        if all(old == new or old not in fixed for old, new in zip(form.variables, order, strict=True))
    ]
    unknowns = [
        order
        for order in permutations(range(size))
        if all((i in entry.angles) == (j in form.angles) for i, j in enumerate(order))
    ]
    unknowns.sort(key=lambda order: _renamings(entry.system.unknowns, form.system.unknowns, order))
    orders.sort(
        key=lambda order: _renamings(entry.system.variables, form.system.variables, map(number, order))
    )
    signs = product(*((1, -1) if i in entry.angles else (1,) for i in range(size)))
    offsets = product((0,), *[(0, 1, -1) if form.site else (0,)] * (size - 1))
    for choice in product(unknowns, orders, signs, offsets, (1, -1) if form.site else (1,)):
        yield Labelling(*choice)


def _renamings(old: Sequence[str], new: Sequence[str], order: Iterable[int]) -> int:
    return sum(name != new[k] for name, k in zip(old, order, strict=True))


def pairings(wanted: Sequence[Formula], given: Sequence[Formula], family: bool) -> Iterator[tuple[int, ...]]:
    """The orders in which the given equations have the wanted monomials, or for a family no others."""
    ours, theirs = ([equation.collected(is_varying).keys() for equation in side] for side in (wanted, given))
    fitting = [
        [k for k, own in enumerate(theirs) if (own <= keys if family else own == keys)] for keys in ours
    ]
    return (order for order in product(*fitting) if len(set(order)) == len(order))

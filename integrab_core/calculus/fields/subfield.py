"""The functions that can be made from some given ones by algebra, derivatives in space and shifts.

A function is algebraic over others just if its differential is a combination of theirs. So the subfield is
kept as the span of those differentials, and no equation is ever solved. Only a window of jets is looked at.
That can hide a member of the subfield, and never makes one up.
"""

from __future__ import annotations

from math import prod
from typing import TypeAlias

from integrab_core.algebra import Budget
from integrab_core.data.formula import Symbol

from .differential import DifferentialField
from .expression import Expression

Form: TypeAlias = dict[Symbol, Expression]
"""A differential, as the coefficient of that of each jet."""


class Subfield:
    """A subfield that begins as the constants. Its `pivots` are the functions that were taken to be nonzero.

    It raises `Exhausted` once it has multiplied more than `work` pairs of terms.

    >>> from integrab_core import System
    >>> from integrab_core.calculus import solved_form
    >>> field = solved_form(System("u_t = u_xxx")).field()
    >>> u, known = field(Symbol("u")), Subfield(field, 1000)
    >>> known.add(w := u.derivative("x") + u**2)
    >>> w * w.derivative("x") in known, u in known
    (True, False)
    """

    def __init__(self, field: DifferentialField, work: int) -> None:
        self.field, self.pivots, self._work = field, list[Expression](), Budget(work)
        self._rows: dict[Symbol, Form] = {}  # by the highest jet, whose coefficient is 1
        self._waiting: list[Form] = []  # derivatives and shifts of rows, which reach beyond the window
        self._order = self._reach = 0

    def __contains__(self, function: Expression) -> bool:
        return not self.variation(function)

    def add(self, function: Expression) -> None:
        self._waiting.append(self._differential(function))
        self._close()

    def variation(self, function: Expression) -> Form:
        """The differential of a function while all those of the subfield are held fixed."""
        form = self._differential(function)
        self._close()
        return self._reduced(form)

    def _differential(self, function: Expression) -> Form:
        """The differential of a function. The window of jets that are looked at grows to hold it."""
        form = _gradient(function)
        self._order = max([self._order, *(jet.order for jet in form)])
        self._reach = max([self._reach, *(abs(jet.shift) for jet in form)])
        return form

    def _close(self) -> None:
        while form := next(filter(self._fits, self._waiting), None):
            self._waiting = [other for other in self._waiting if other is not form]
            if rest := self._reduced(form):
                leader = max(rest, key=_height)
                self.pivots.append(rest[leader])
                scale = rest[leader].inverse()
                self._rows[leader] = row = self._sum({}, rest, scale)
                self._waiting += self._prolonged(row)

    def _fits(self, form: Form) -> bool:
        return bool(form) and all(jet.order <= self._order and abs(jet.shift) <= self._reach for jet in form)

    def _reduced(self, form: Form) -> Form:
        while leaders := form.keys() & self._rows.keys():
            leader = max(leaders, key=_height)
            form = self._sum(form, self._rows[leader], -form[leader])
        return form

    def _prolonged(self, row: Form) -> list[Form]:
        field = self.field
        if field.site:
            return [{jet.shifted(k): c.shifted(k) for jet, c in row.items()} for k in (1, -1)]
        x = field.variables[0]
        form = {jet: rate for jet, c in row.items() if (rate := c.derivative(x))}
        for jet, c in row.items():
            form = self._sum(form, _gradient(field(jet).derivative(x)), c)
        return [form]

    def _sum(self, form: Form, other: Form, factor: Expression) -> Form:
        """The form plus a multiple of another. Each denominator is multiplied out in a test for zero."""
        total = dict(form)
        for jet, c in other.items():
            total[jet] = (c * factor + form.get(jet, 0)).simplified()
            self._work.spend(len(c) * len(factor) + _cleared_size(total[jet]))
            total[jet] = total[jet].cancelled()
        return {jet: c for jet, c in total.items() if c}


def _gradient(function: Expression) -> Form:
    return {jet: slope for jet in function.jets() if (slope := function.partial(jet))}


def _cleared_size(function: Expression) -> int:
    """An estimate of the number of terms that a function has over a common denominator."""
    generators = function.field.generators
    native = generators.ring.native
    powers = ((generators.bases.get(k), power) for k, power in native.degrees(function.polynomial).items())
    return len(function) * prod(base.ring.native.size(base.polynomial) ** k for base, k in powers if base)


def _height(jet: Symbol) -> tuple[int, int, int, Symbol]:
    return jet.order, abs(jet.shift), jet.shift, jet

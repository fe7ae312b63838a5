"""SymEngine expressions that stay expanded."""

from __future__ import annotations

from typing import Any

from symengine import Basic


class Expanded:
    """A polynomial or a number.

    Bare SymEngine leaves products and differences unexpanded, and then does not see that they are zero.
    Even its number 0 is true. Each question about an expression walks all of it, so answers are kept.
    """

    __slots__ = ("expression", "size", "symbols")

    def __init__(self, expression: Basic) -> None:
        self.expression = expression
        self.size: int | None = None
        self.symbols: set[int] | None = None

    def __add__(self, other: Any) -> Expanded:
        return Expanded(self.expression + _bare(other))

    def __sub__(self, other: Any) -> Expanded:
        return Expanded((self.expression - _bare(other)).expand())

    def __rsub__(self, other: Any) -> Expanded:
        return Expanded((other - self.expression).expand())

    def __mul__(self, other: Any) -> Expanded:
        return Expanded((self.expression * _bare(other)).expand())

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, number: Any) -> Expanded:
        return Expanded((self.expression / _bare(number)).expand())

    def __rtruediv__(self, other: int) -> Expanded:
        return Expanded(other / self.expression)

    def __neg__(self) -> Expanded:
        return self * -1

    def __pow__(self, exponent: int) -> Expanded:
        return Expanded((self.expression**exponent).expand())

    def __eq__(self, other: object) -> bool:
        return bool(self.expression == _bare(other))

    def __bool__(self) -> bool:
        return bool(self.expression != 0)

    def __repr__(self) -> str:
        return str(self.expression)


def _bare(value: Any) -> Any:
    """SymEngine would take True and False for atoms of logic, and not for 1 and 0."""
    return value.expression if type(value) is Expanded else int(value) if type(value) is bool else value

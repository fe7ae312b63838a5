"""Numbers and polynomials, held in SymEngine expressions.

SymEngine has only trees, and each question about one walks all of it. A total derivative would walk it once
for each generator. So a polynomial is split by its monomials in all the generators but the last, and
SymEngine holds what multiplies each: an expanded polynomial in the last. Where that is the tag, one call to
the library serves every candidate of a search.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from operator import index
from typing import Any

from symengine import Add, Basic, Integer

from integrab_core.backend import Monomial

ZERO = Integer(0)


class Scalar:
    """A rational number. SymEngine's own 0 is true."""

    __slots__ = ("value",)

    def __init__(self, value: Basic) -> None:
        self.value = value

    def __add__(self, other: Any) -> Any:
        return other + self if type(other) is Split else Scalar(self.value + _bare(other))

    def __mul__(self, other: Any) -> Any:
        return other * self if type(other) is Split else Scalar(self.value * _bare(other))

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Any) -> Any:
        return -other + self if type(other) is Split else Scalar(self.value - _bare(other))

    def __rsub__(self, other: int) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Scalar:
        return Scalar(self.value / _bare(other))

    def __rtruediv__(self, other: int) -> Scalar:
        return Scalar(other / self.value)

    def __neg__(self) -> Scalar:
        return Scalar(-self.value)

    def __pow__(self, exponent: int) -> Scalar:
        return Scalar(self.value**exponent)

    def __eq__(self, other: object) -> bool:
        return bool(self.value == _bare(other)) if isinstance(other, Scalar | int) else NotImplemented

    def __bool__(self) -> bool:
        return bool(self.value != ZERO)

    def __repr__(self) -> str:
        return str(self.value)


class Split:
    """A polynomial, as the expanded and nonzero expression that multiplies each monomial."""

    __slots__ = ("parts",)

    def __init__(self, parts: dict[Monomial, Basic]) -> None:
        self.parts = parts

    @classmethod
    def sum(cls, terms: Iterable[tuple[Monomial, Basic]]) -> Split:
        """Collect terms whose monomials may repeat, and whose expressions need not be expanded."""
        groups: defaultdict[Monomial, list[Basic]] = defaultdict(list)
        for monomial, part in terms:
            groups[monomial].append(part)
        totals = ((m, (Add(*parts) if len(parts) > 1 else parts[0]).expand()) for m, parts in groups.items())
        return cls({monomial: total for monomial, total in totals if total != ZERO})

    def __add__(self, other: Any) -> Split:
        parts = dict(self.parts)
        for monomial, part in _parts(other).items():
            parts[monomial] = total = parts[monomial] + part if monomial in parts else part
            if total == ZERO:
                del parts[monomial]
        return Split(parts)

    def __mul__(self, other: Any) -> Split:
        right = _parts(other).items()
        return Split.sum((tuple(sorted(m + n)), a * b) for m, a in self.parts.items() for n, b in right)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Split | Scalar | int) -> Split:
        return self + -other

    def __rsub__(self, other: int) -> Split:
        return -self + other

    def __neg__(self) -> Split:
        return self * -1

    def __pow__(self, exponent: int) -> Split:
        if exponent < 0:
            raise ValueError("a polynomial has no negative powers")
        if exponent < 2:
            return self if exponent else Split(_parts(1))
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Split | Scalar | int) and self.parts == _parts(other)

    def __bool__(self) -> bool:
        return bool(self.parts)

    def __repr__(self) -> str:
        return str(self.parts)


def _bare(number: Any) -> Basic:
    """SymEngine would take True and False for atoms of logic, and not for 1 and 0."""
    return number.value if type(number) is Scalar else Integer(int(index(number)))


def _parts(value: Any) -> dict[Monomial, Basic]:
    return value.parts if type(value) is Split else {(): _bare(value)} if value else {}

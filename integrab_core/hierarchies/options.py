"""Ranks and weights as users write them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from integrab_core.reading.options import read_names

Ranks: TypeAlias = int | Fraction | str | Iterable[int | Fraction | str]
"""A rank, text such as "1/2..4" or "2,6", a range, or a list of these."""

Intervals: TypeAlias = tuple[tuple[Fraction, Fraction], ...]


class _Usual(tuple[tuple[Fraction, Fraction], ...]):
    """No user can write this."""


USUAL_RANKS: Intervals = _Usual()
"""The default ranks of a polynomial flow. As with any that are given, only polynomials are searched."""


def _fraction(value: Any) -> Fraction:
    text = str(value).strip()
    if not re.fullmatch(r"[+-]?[0-9]{1,30}(\.[0-9]{1,30}|/0*[1-9][0-9]{0,30})?", text):
        raise ValueError(f"expected a number such as 6 or 1/2, not {value!r}")
    return Fraction(text)


def parse_ranks(value: Any) -> Intervals:
    if isinstance(value, _Usual):
        return USUAL_RANKS
    if isinstance(value, range) and value.step == 1:
        value = f"{value.start}..{value.stop - 1}"
    intervals = []
    for item in str(value).split(",") if isinstance(value, str) or not isinstance(value, Iterable) else value:
        low, dots, high = str(item).partition("..")
        intervals.append((_fraction(low), _fraction(high if dots else low)))
        if intervals[-1][0] > intervals[-1][1]:
            raise ValueError(f"the range {item} is empty; the lower rank comes first")
    if not intervals:
        raise ValueError("no rank is given")
    return tuple(intervals)


def parse_weights(value: Any) -> dict[str, Fraction]:
    if not isinstance(value, Mapping):
        pairs = [item.split("=") for item in str(value).split(",")]
        if any(len(pair) != 2 for pair in pairs):
            raise ValueError(f"expected a list such as u=1,v=1/2, not {value!r}")
        value = dict(pairs)
    weights = {}
    for key, number in value.items():
        name = str(getattr(key, "func", key) if getattr(key, "is_Function", False) else key).strip()
        name = name if name.startswith("D_") else "".join(read_names(name))
        weights[name] = _fraction(number)
        if weights[name] < 0:
            raise ValueError(f"w({name}) is negative, and then a rank has infinitely many monomials")
    return weights


def as_typed(value: Intervals | Mapping[str, Fraction] | int) -> str:
    """The text from which an option gets this value."""
    if isinstance(value, Mapping):
        return ",".join(f"{name}={weight}" for name, weight in value.items())
    if isinstance(value, tuple):
        return ",".join(f"{low}..{high}" if low < high else str(low) for low, high in value)
    return str(value)

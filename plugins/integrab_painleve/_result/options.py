"""The options of the test."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from integrab_core.plugin import EFFORT_OPTION, Option, whole_number

WEAK_BOUND = 6  # the greatest size of a fraction that is tried where no finite search exists


class Range(NamedTuple):
    """The exponents that an unknown may have."""

    unknown: str
    least: Fraction
    greatest: Fraction

    def __str__(self) -> str:
        return f"{self.unknown}={self.least}" + f"..{self.greatest}" * (self.greatest != self.least)


class Settings(NamedTuple):
    manifold: str = "kruskal"
    terms: int | None = None
    exponents: tuple[Range, ...] = ()
    bound: int | None = None
    perturbation: int | None = None
    effort: int = 1

    def admits(self, unknowns: Sequence[str], exponents: Sequence[Fraction | None]) -> bool:
        found = dict(zip(unknowns, exponents, strict=True))
        return all((e := found[name]) is not None and low <= e <= high for name, low, high in self.exponents)

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"exponents": ",".join(map(str, self.exponents))}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Settings:
        stated = {name: data[name] for name in cls._fields if name in data}
        return cls(**stated)._replace(exponents=_ranges(data["exponents"]))


def _manifold(value: Any) -> str:
    if value not in ("kruskal", "general"):
        raise ValueError(f"expected kruskal or general, not {value!r}")
    return str(value)


def _ranges(value: Any) -> tuple[Range, ...]:
    """From "u=-2,v=-3..-1", or from {"u": -2, "v": (-3, -1)}."""
    if isinstance(value, Mapping):
        ends = ((name, e if isinstance(e, tuple | list) else [e]) for name, e in value.items())
        value = ",".join(f"{name}={'..'.join(map(str, pair))}" for name, pair in ends)
    ranges = []
    for item in filter(str.strip, str(value).split(",")):
        name, _, text = item.partition("=")
        try:
            bounds = [Fraction(*map(int, end.split("/", 1))) for end in text.split("..", 1)]
        except (ValueError, ZeroDivisionError):
            raise ValueError(f"expected the like of u=-2 or u=-3..-1/2, not {item.strip()!r}") from None
        if bounds[0] > bounds[-1]:
            raise ValueError(f"the range in {item.strip()!r} is empty")
        ranges.append(Range(name.strip(), bounds[0], bounds[-1]))
    return tuple(ranges)


_depth = whole_number(1, "order")
OPTIONS = (
    Option("manifold", _manifold, "kruskal|general", "g = x - h(t), the default, or an arbitrary g(x, t)"),
    Option("terms", _depth, "N", "give N coefficients of each series (default: up to its last resonance)"),
    Option("exponents", _ranges, "u=-2,v=-3..-1", "test only the branches with these exponents"),
    Option("bound", _depth, "N", "the greatest exponent or resonance tried where no finite search exists"),
    Option(
        "perturbation", whole_number(0, "order"), "N", "the order of the perturbative test; 0 leaves it out"
    ),
    EFFORT_OPTION,
)

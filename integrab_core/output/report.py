"""A report as blocks, which every test writes once and each output format renders."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from ..formula import Formula, Symbol

if TYPE_CHECKING:
    from ..system import System


class Math(NamedTuple):
    """Fixed notation that is no formula, such as ρ or D⁻¹. Never put a user's text in `latex`."""

    text: str
    latex: str


Inline: TypeAlias = str | Formula | Math
Text: TypeAlias = Inline | list[Inline]  # a string is prose, and is escaped


class Heading(NamedTuple):
    text: Text
    level: int = 1


class Paragraph(NamedTuple):
    text: Text


class Display(NamedTuple):
    """The displayed equation left = right, broken into lines if it is long."""

    left: Text
    right: Text


class Table(NamedTuple):
    header: Sequence[Text]
    rows: Sequence[Sequence[Text]]


Block: TypeAlias = Heading | Paragraph | Display | Table


def pieces(text: Text) -> list[Inline]:
    return text if isinstance(text, list) else [text]


def joined(items: Iterable[Text], separator: Inline = ", ") -> list[Inline]:
    return [piece for item in items for piece in (separator, *pieces(item))][1:]


def describe_system(system: System) -> list[Block]:
    """How the input was read."""

    def listed(role: str, items: Sequence[Text]) -> list[Text]:
        return [[f"{role}{'s' if len(items) > 1 else ''} ", *joined(items)]] if items else []

    def symbols(names: Iterable[str]) -> list[Text]:
        return [Formula.of(Symbol(name)) for name in names]

    functions: list[Text] = [
        [Formula.of(Symbol(name)), "(", *joined(symbols(arguments)), ")"]
        for name, arguments in system.functions.items()
    ]
    roles = [
        *listed("unknown", symbols(system.unknowns)),
        *listed("variable", symbols(system.variables)),
        *listed("parameter", symbols(system.parameters)),
        *listed("coefficient function", functions),
    ]
    if system.nonzero:
        roles.append([*joined(symbols(system.nonzero)), " assumed nonzero"])
    return [
        Paragraph("Read as"),
        *(Display(equation, Formula.of(0)) for equation in system.equations),
        Paragraph(["with ", *joined(roles, "; "), ".", *(f" {note}" for note in system.notes)]),
    ]

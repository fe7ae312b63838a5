"""What the author of a test imports."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from .case import Case
from .declarations import Declarations
from .formula import Atom, Formula, Radical, Root, Symbol
from .hookspecs import hookimpl
from .limits import check_limit
from .output.report import Block, Display, Heading, Inline, Math, Paragraph, Table, Text, joined
from .reading import read_formula
from .result import Result
from .system import System

__all__ = [
    "Atom",
    "Block",
    "Case",
    "Declarations",
    "Display",
    "Formula",
    "Heading",
    "Inline",
    "IntegrabilityTest",
    "Math",
    "Option",
    "Paragraph",
    "Progress",
    "Radical",
    "Root",
    "Symbol",
    "Table",
    "Text",
    "check_limit",
    "hookimpl",
    "joined",
    "read_expression",
    "read_formula",
    "to_sympy",
    "whole_number",
]


class Progress(NamedTuple):
    """What a test is working on, to be shown on a terminal."""

    message: str


class Option(NamedTuple):
    """A keyword of a test, and its flag: `max_order` is `--max-order`.

    `parse` gets the flag's text, or what a Python caller passed. It returns the value that `run` gets, or
    raises ValueError with the cause.
    """

    name: str
    parse: Callable[[Any], Any]
    metavar: str
    help: str
    in_check: bool = True  # whether `integrab check` hands it on


class IntegrabilityTest(NamedTuple):
    """A test, as its plugin registers it.

    `run(system, algebra, **options)` yields a result whenever it has more to show, and `Progress` between.
    The last result is the answer; if the run is stopped, the latest one is shown, marked as incomplete.
    `objection(system)` says why the test does not apply, or gives None.
    """

    name: str
    command: str
    summary: str
    run: Callable[..., Iterator[Result | Progress]]
    result: type[Result]
    objection: Callable[[System], str | None]
    options: Sequence[Option] = ()
    position: int = 100  # in the report of `integrab check`


def whole_number(least: int = 0) -> Callable[[Any], int]:
    """A parser for an option."""

    def parse(value: Any) -> int:
        text = str(value).strip()
        if not (text.isascii() and text.isdigit() and len(text) < 19 and int(text) >= least):
            raise ValueError(f"expected a whole number from {least} up, not {value!r}")
        return int(text)

    return parse


def read_expression(source: Any, system: System) -> Formula:
    """A user's text or SymPy expression, in the names of a system."""
    from .reading import expressions

    return expressions.read_expression(source, system.declarations, system.site)


def to_sympy(formula: Formula, declarations: Declarations) -> Any:
    """A formula as a SymPy expression in u(x, t). SymPy is imported only now."""
    from .output import to_sympy as conversion

    return conversion.to_sympy(formula, declarations)

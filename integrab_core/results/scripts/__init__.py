"""A report as a script for Mathematica or Maple: its formulas are assigned, and its prose is comments.

Only the blocks are looked at, so any test's report is rendered, whoever wrote it.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from integrab_core.data.blocks import Block, Heading, Paragraph
from integrab_core.data.declarations import Declarations
from integrab_core.results.characters import shown_in
from integrab_core.results.read_as import Section
from integrab_core.results.text import WIDTH, render_text

from .languages import LANGUAGES, Language
from .printer import Printer
from .statements import Assignment, Statement, Statements
from .values import OperatorValue, formulas_in


def render_script(sections: Sequence[Section], language: str) -> str:
    chosen, counts = LANGUAGES[language], Counter[str]()
    with shown_in("ascii"):
        statements = [statement for section in sections for statement in Statements(section, counts)]
        assignments = [statement for statement in statements if isinstance(statement, Assignment)]
        printer = Printer(chosen, _merged(sections), formulas_in(assignments))
        names = [printer.fresh(assignment.label) for assignment in assignments]
        remarks = map(Paragraph, _remarks(chosen, printer, assignments))
        lines = [line for remark in remarks for line in _comment(remark, chosen)]
        lines += chosen.preamble([*printer.spellings.values()], names)
        unused = iter(names)
        previous: Statement | None = None
        for statement in statements:
            if isinstance(statement, Assignment):
                lines += _broken(f"{next(unused)} {chosen.assigns} {printer.value(statement.value)};")
            else:
                lines += [""] * (not isinstance(previous, Heading)) + _comment(statement, chosen)
            previous = statement
    return "\n".join(lines)


def _merged(sections: Sequence[Section]) -> Declarations:
    """A name keeps the arguments that it first had, in the same order, throughout the script."""
    each = [section.declarations for section in sections]
    functions = {name: own for names in reversed(each) for name, own in names.functions}
    unknowns = dict.fromkeys(name for names in each for name in names.unknowns)
    variables = sections[0].system.variables
    return replace(each[0], unknowns=tuple(unknowns), variables=variables, functions=(*functions.items(),))


def _remarks(language: Language, printer: Printer, assignments: list[Assignment]) -> Iterator[str]:
    yield f"A report of integrab, for {language.title}. The comments are in integrab's own notation."
    if changed := [f"{name} is {code}" for name, code in printer.spellings.items() if code != name]:
        spelt = re.sub(
            r"\\\[(\w+)\](\w*)", lambda match: " ".join(match.groups()).strip(), ", ".join(changed)
        )
        yield f"Names that {language.title} does not leave free are changed: {spelt}."
    if any(isinstance(assignment.value, OperatorValue) for assignment in assignments):
        yield "An operator is a function of the expressions that it acts on, one for each of its columns."
    if printer.has_roots:
        yield f"{language.title} may number the roots of a polynomial in another order than integrab does."


def _comment(block: Block, language: Language) -> list[str]:
    return [language.comment(line) for line in render_text([block]).splitlines()]


def _broken(code: str) -> Iterator[str]:
    """A line ends with a sign or a comma, since Mathematica would take one that could be whole as whole."""
    for k, row in enumerate(code.split("\n")):
        first, *terms = re.split(r"(?<= [-+]) ", row)
        line = "  " * bool(k) + first
        for term in terms:
            if len(line) + len(term) < WIDTH:
                line += " " + term
            else:
                yield line
                line = "    " + term
        yield line

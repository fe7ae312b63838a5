"""The result in words and tables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from integrab_core import System
from integrab_core.plugin import Block, Formula, Heading, Math, Paragraph, Symbol, Table, Text, joined

from ._growth import growth_phrase, growth_report, listed
from ._pattern import Pattern, Value

if TYPE_CHECKING:
    from ._result import ConfinedCase, ConfinementResult

_ELLIPSIS = Math("...", r"\ldots")
_LONGEST_FORMULA = 8  # what is longer is left to the JSON
_DEGREES_SHOWN = 20
_FATES = {
    "confined": "confined at step {}",
    "cyclic": "confined at step {}, cyclic",
    "anticonfined": "anticonfined for {} steps each way",
    "unconfined": "not confined within {} steps",
    "undecided": "undecided; not confined within {} steps",
}
_SAMPLES = "two exact computations that agree, each with pseudo-random integers in place of the symbols"
_MISLEADING = (
    "Confinement alone does not show integrability: a map can be confined and chaotic, or unconfined and "
    "linearisable. "
)
_CAUTION = (
    "Exponential growth speaks against integrability, and slower growth for it. "
    "The growth is inferred from finitely many terms."
)


def report(result: ConfinementResult) -> list[Block]:
    blocks = [_verdict(result), *_singularities(result), *_cases(result, in_full=True)]
    title = "Degrees in general" if result.verdict == "conditional" else "Degrees"
    return [
        *blocks,
        Heading(title, 2),
        *_degrees(result),
        Paragraph(_caution(result)),
    ]


def summary(result: ConfinementResult) -> list[Block]:
    sequence = result.sequence
    degrees = Paragraph(
        f"Degrees {listed(sequence.degrees[:8])}: {growth_phrase(sequence)}. {_caution(result)}"
    )
    return [_verdict(result), *_singularities(result), *_cases(result, in_full=False), degrees]


def _caution(result: ConfinementResult) -> str:
    return _MISLEADING * (not result.state) + _CAUTION


def _verdict(result: ConfinementResult) -> Block:
    return Paragraph(f"Confinement: {result.verdict}, because {result.reason}.")


def _unknown(system: System, shift: int = 0) -> Formula:
    return Formula.of(Symbol(system.unknowns[0], (), system.site, shift))


def _singularities(result: ConfinementResult) -> list[Block]:
    if not result.singularities:
        return []
    system = result.system
    legend: Text = [
        *("A pattern lists the limits of ", _unknown(system), ", ", _unknown(system, 1), ", ", _ELLIPSIS),
        *(" with ", _unknown(system, -1), " free; a power is the order of a zero or a pole."),
    ]
    blocks: list[Block] = [_patterns(result.singularities, system), Paragraph(legend)]
    if any(pattern.fate == "anticonfined" for pattern in result.singularities):
        meaning = "An anticonfined singularity persists backward in time too, so no orbit enters it."
        blocks.append(Paragraph(f"{meaning} It does not count in the verdict."))
    if any(pattern.sampled for pattern in result.singularities):
        why = "Where a fate is sampled, the formulas grew too large"
        blocks.append(Paragraph(f"{why}: it is that of {_SAMPLES}."))
    return blocks


def _patterns(patterns: Sequence[Pattern], system: System) -> Table:
    rows: list[list[Text]] = []
    for pattern in patterns:
        first = _value(pattern.values[0])
        where: Text = [pattern.root_of, " = 0"] if pattern.root_of else [_unknown(system), " = ", first]
        values: list[Text] = [*map(_value, pattern.values)]
        if pattern.fate not in ("confined", "cyclic"):
            values.append(_ELLIPSIS)
        elif (last := pattern.values[-1].limit) and len(last) + len(last.denominator) > _LONGEST_FORMULA:
            values[-1] = ["a function of ", _unknown(system, -1)]
        fate = _FATES[pattern.fate].format(pattern.steps) + (" (sampled)" if pattern.sampled else "")
        rows.append([where, joined(values), fate])
    return Table(["singularity", "pattern", "fate"], rows)


def _value(value: Value) -> Formula | Math:
    if value.limit:
        return value.limit
    text, latex = ("∞", r"\infty") if value.limit is None else ("0", "0")
    return (
        Math(text, latex) if value.order == 1 else Math(f"{text}^{value.order}", f"{latex}^{{{value.order}}}")
    )


def main_cases(result: ConfinementResult) -> list[ConfinedCase]:
    return [confined for confined in result.cases if not confined.is_limit]


def _cases(result: ConfinementResult, in_full: bool) -> list[Block]:
    system, main = result.system, main_cases(result)
    if not (system.parameters or system.functions) or not (main or result.verdict == "fail"):
        return []
    rows: list[list[Text]] = [
        [str(k), c.case.describe(system.nonzero), _longest(c.singularities), growth_phrase(c.sequence)]
        for k, c in enumerate(main, 1)
    ]
    blocks: list[Block] = [Heading("Cases in which every singularity is confined", 2)] if in_full else []
    blocks += [Table(["case", "conditions", "steps", "degrees"], rows)] if rows else []
    blocks.append(Paragraph(_scope(result)))
    for k, confined in enumerate(main if in_full else (), 1):
        if confined.case.equations and confined.singularities:
            blocks.append(Paragraph(f"Case {k} has the degrees {listed(confined.sequence.degrees[:12])}"))
            blocks.append(_patterns(confined.singularities, system))
    return blocks


def _longest(patterns: Sequence[Pattern]) -> str:
    return str(max((p.steps for p in patterns if p.fate != "anticonfined"), default="nothing to confine"))


def _scope(result: ConfinementResult) -> str:
    others = "no other case" if result.cases else "no case of the coefficients"
    claim = f"In {others} is every singularity confined within {result.exhaustive_steps} steps"
    sentences = [f"{claim}."]
    if not result.settled:
        excludes = any(confined.case.inequations for confined in result.cases)
        claim += ", but for values that the inequations exclude." if excludes else "."
        bound = "The search for cases met its bound, so some may be missing; --effort raises the bound."
        sentences = [claim, bound] if result.exhaustive_steps > 1 else [bound]
    if limits := len(result.cases) - len(main_cases(result)):
        where = "passes_when, in the JSON output, has"
        sentences.insert(
            0, f"Among the values excluded here, {where} {limits} more case{'s' * (limits > 1)}."
        )
    if result.system.functions and result.cases:
        n = result.system.site
        sentences.append(
            f"An equation must hold for every {n}, and an inequation for every {n} in the orbit."
        )
    return " ".join(sentences)


def _degrees(result: ConfinementResult) -> list[Block]:
    growth, x = result.sequence, result.system.unknowns[0]
    lead: Text = f"For a generic {x}(0) and starting index, the degrees of {x}(0), {x}(1), ... in {x}(1) are "
    terms = listed(growth.degrees[: None if result.iterates else _DEGREES_SHOWN])
    if result.state:
        whose = (
            "the summed degrees of the latest values" if result.system.unknowns[1:] else f"the degrees of {x}"
        )
        lead = [
            "With its own Möbius function of z for each of ",
            *joined(result.state),
            f", {whose} are ",
            terms,
        ]
    elif growth.proved < len(growth.degrees):
        lead = f"{lead}{terms} The first {growth.proved} are proved. The others are those of {_SAMPLES}."
    else:
        lead = f"{lead}{terms}"
    return [Paragraph(lead), *growth_report(growth)]

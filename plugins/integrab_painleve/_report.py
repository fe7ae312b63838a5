"""The result as a page of a paper."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from integrab_core.plugin import (
    Block,
    Case,
    Display,
    Formula,
    Inline,
    Math,
    Paragraph,
    Symbol,
    Table,
    Text,
    joined,
)

from ._branch import Branch
from ._chart import Chart
from ._result import PainleveResult

_EQUALS = Math(" = ", "=")
_ALPHA = Math("α", r"\alpha")

_MEANING = {
    "pass": "A pass is evidence of integrability, and no proof: the test sees no essential singularities.",
    "conditional": "A pass is evidence of integrability in those cases, and no proof. "
    "Elsewhere the equation may still be integrable in other variables.",
    "weak": "The solutions have movable branch points of finite order. "
    "Some such equations pass in other variables and are integrable; many are not.",
    "fail": "Some solutions are not single-valued about a movable singularity. That speaks against "
    "integrability, and does not disprove it: the equation may pass in other variables.",
    "inconclusive": "This shows nothing about integrability, either way.",
}


def summary(result: PainleveResult) -> list[Block]:
    return [Paragraph(f"Verdict: {result.verdict}. {result.reason}"), *_cases(result)]


def report(result: PainleveResult) -> list[Block]:
    chart = Chart(result.system.declarations, result.notation.variable, result.settings.manifold == "general")
    blocks = summary(result)
    if result.branches:
        rows = [_row(chart, number, branch) for number, branch in enumerate(result.branches, 1)]
        blocks += [
            _ansatz(chart, result),
            Table(["branch", _ALPHA, "leading", "resonances", "outcome"], rows),
        ]
    for number, branch in enumerate(result.branches, 1):
        blocks += _details(chart, number, branch, result.settings.terms is not None)
    for reason in dict.fromkeys(item.reason for item in result.untested):
        exponents = [_tuple(item.exponents) for item in result.untested if item.reason == reason]
        blocks.append(
            Paragraph(["Not tested: ", _ALPHA, _EQUALS, *joined(exponents, "; "), f", because {reason}."])
        )
    return [*blocks, Paragraph(_MEANING[result.verdict])]


def _cases(result: PainleveResult) -> Iterator[Block]:
    groups = {
        "It passes": result.passes_when,
        "It passes the weak test, and perhaps elsewhere too,": result.weak_when,
        "The test is inconclusive": result.undecided_when,
    }
    for words, cases in groups.items():
        described = [text for case in cases if (text := _described(case, result))]
        if len(described) == 1:
            yield Paragraph([f"{words} when ", *described[0], "."])
        elif described:
            yield Table([f"{words} when"], [[text] for text in described])
    if result.bound:
        yield Paragraph(
            f"Whole exponents and resonances were tried up to {result.bound} in size (--bound). "
            "Cases with larger ones may pass too."
        )


def _described(case: Case, result: PainleveResult) -> list[Inline]:
    nonzero = result.system.nonzero
    known = [Formula.of(Symbol(name)) for name in nonzero]
    return case.describe(nonzero) if case.equations or set(case.inequations) - set(known) else []


def _ansatz(chart: Chart, result: PainleveResult) -> Paragraph:
    def name(text: str) -> Formula:
        return Formula.of(Symbol(text))

    g, manifold = name(chart.local), name(chart.manifold)
    arguments: list[Inline] = ["(", *joined(map(name, chart.along)), ")"] if chart.along else []
    start: list[Inline] = (
        [g] if chart.general else [g, _EQUALS, name(chart.variable), Math(" - ", "-"), manifold]
    )
    text: list[Inline] = [
        "With ",
        *start,
        *arguments,
        ", each unknown starts as its leading coefficient times ",
        g,
    ]
    text += [Math("**α", r"{}^{\alpha}"), f". The system has order {result.order}."]
    if not chart.general and any(
        chart.variable in variables for variables in result.system.functions.values()
    ):
        text += [" In a series, functions are taken at ", name(chart.variable), _EQUALS, manifold, "."]
    return Paragraph(text)


def _tuple(formulas: Sequence[Formula]) -> Text:
    return formulas[0] if len(formulas) == 1 else ["(", *joined(formulas), ")"]


def _row(chart: Chart, number: int, branch: Branch) -> list[Text]:
    exact = branch.formulas
    leading: list[Text] = [
        [series[0], " free"] if series[0] == Formula.of(symbol) else [Formula.of(symbol), _EQUALS, series[0]]
        for symbol, series in zip(chart.leading, exact.coefficients, strict=True)
    ]
    words = {"pass": "passes", "weak": "weak", "fail": "fails", "inconclusive": "undecided"}[branch.verdict]
    outcome = words + (f" at {branch.breaks_at}" if branch.breaks_at is not None else "")
    principal = ", principal" * branch.principal
    return [
        str(number),
        _tuple(exact.exponents),
        joined(leading),
        joined(exact.resonances),
        outcome + principal,
    ]


def _details(chart: Chart, number: int, branch: Branch, with_series: bool) -> Iterator[Block]:
    exact, zero = branch.formulas, Formula.of(0)
    parts = zip(chart.unknowns, exact.regular, strict=True)
    if shifted := [Formula.of(Symbol(u)) - c for u, c in parts if c]:
        where = _joined_equations(exact.constraints)
        yield Paragraph(
            [f"Branch {number} expands ", *joined(shifted), *([", where ", *where] if where else []), "."]
        )
    unmet = [(level, found) for level, found in exact.conditions if found]
    if branch.verdict in ("fail", "inconclusive") and not (unmet and unmet[0][0] == branch.breaks_at):
        yield Paragraph(f"Branch {number}: {branch.reason}.")
    if unmet:
        level, found = unmet[0]
        later = ", ".join(str(level) for level, _ in unmet[1:])
        yield Paragraph(f"Branch {number} needs, at level {level}{f' (and more at {later})' * bool(later)},")
        yield from (Display(condition, zero) for condition in found)
    if with_series:
        step = f", in steps of {branch.step} in the power," * (branch.step != 1)
        yield Paragraph(f"The coefficients of branch {number}{step} are")
        for j, series in enumerate(exact.coefficients):
            for k, value in enumerate(series):
                name = Formula.of(chart.coefficient(j, k))
                yield Display(name, "arbitrary" if value == name else value)


def _joined_equations(formulas: Iterable[Formula]) -> list[Inline]:
    return joined([formula, _EQUALS, Formula.of(0)] for formula in formulas)

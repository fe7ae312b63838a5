"""The Painlevé test from end to end."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from integrab_core import InputError, System
from integrab_core.algebra import Algebra
from integrab_core.plugin import Progress

from ._analysis import Analysis
from ._branch import Outcome
from ._listing import list_branches, notation_for
from ._options import Settings
from ._problem import Problem, chart_for, everywhere
from ._result import PainleveResult, Verdict
from ._search import Search


def run(system: System, algebra: Algebra, **options: Any) -> Iterator[PainleveResult | Progress]:
    settings = Settings(**options)
    general = settings.manifold == "general"
    for name, *_ in settings.exponents:
        if name not in system.unknowns:
            raise InputError(
                f"--exponents: {name} is not an unknown (unknowns: {', '.join(system.unknowns)})"
            )
    result = PainleveResult(
        system=system,
        backend=algebra.name,
        complete=False,
        verdict="inconclusive",
        reason="The work was cut short before the branches were tested.",
        notation=notation_for(chart_for(system, general)),
        settings=settings,
    )
    yield result

    yield Progress("the dominant balances")
    problem, generic = _start(system, algebra, settings, general)
    for number, trial in enumerate(generic.trials, 1):
        yield Progress(f"series {number} of {len(generic.trials)}")
        trial.complete(settings.terms or 0, thorough=True)
    generic.review_untested()
    notation, branches = list_branches(problem.chart, generic.trials, generic.untested, settings.terms)
    result = replace(
        result, order=generic.order, notation=notation, branches=branches, untested=(*generic.untested,)
    )
    finding = _finding(generic.outcome, result)

    if general and (system.parameters or system.functions):
        # Both manifolds give the same cases, and Kruskal's gives them sooner.
        problem, generic = _start(system, algebra, settings, general=False)
        generic.decide()
    yield replace(result, reason=f"The search through the parameters was cut short. In general, {finding}.")
    search = Search(problem, generic, settings)
    yield from search.run()

    passes_when = search.cases("pass")
    verdict: Verdict = generic.outcome
    if verdict != "pass" and passes_when:
        verdict = "conditional"
    elif verdict == "fail" and search.bound:
        verdict = "inconclusive"
    varied = system.parameters or system.functions
    yield replace(
        result,
        complete=True,
        verdict=verdict,
        reason=f"In general, {finding}." if varied else f"{finding[0].upper()}{finding[1:]}.",
        passes_when=passes_when,
        weak_when=search.cases("weak"),
        undecided_when=search.cases("inconclusive"),
        bound=search.bound,
    )


def _start(system: System, algebra: Algebra, settings: Settings, general: bool) -> tuple[Problem, Analysis]:
    chart = chart_for(system, general)
    problem = Problem(chart, algebra, system.equations)
    return problem, Analysis(problem, everywhere(system, chart, algebra), settings)


def _finding(outcome: Outcome, result: PainleveResult) -> str:
    """Why the outcome is what it is at generic values of the parameters."""
    if outcome == "pass":
        return "every branch is a Laurent series with its free coefficients, and one is principal"
    for number, branch in enumerate(result.branches, 1):
        if branch.verdict == outcome == "weak":
            return f"branch {number} has fractional powers, and every series meets its conditions"
        if branch.verdict == outcome:
            return f"branch {number} {'fails' if outcome == 'fail' else 'is undecided'}: {branch.reason}"
    for item in result.untested:
        if item.serious:
            return f"no branch fails, but a balance is not tested, because {item.reason}"
    if result.branches:
        return "no branch fails, but none is principal, so none holds the general solution"
    if not result.order:
        return "the equations do not determine the highest derivatives of the unknowns"
    if result.untested:
        return "there is no branch to test: every dominant balance is degenerate"
    return "there is no branch to test: no dominant balance is singular"

"""Singularity confinement and algebraic entropy of rational second-order maps."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from integrab_core import Result, System
from integrab_core.algebra import Algebra
from integrab_core.plugin import (
    EFFORT_OPTION,
    IntegrabilityTest,
    Option,
    Progress,
    figure_path,
    hookimpl,
    whole_number,
)

from ._analysis import STEPS, analyse
from ._equation import objection
from ._growth import Growth
from ._pattern import Pattern
from ._result import ConfinedCase, ConfinementResult

__all__ = ["ConfinedCase", "ConfinementResult", "Growth", "Pattern", "singularity_confinement"]


def singularity_confinement(
    system: System | str,
    *,
    steps: int = STEPS,
    iterates: int | None = None,
    effort: int = 1,
    nonzero: str | Iterable[str] = (),
    backend: str | None = None,
    timeout: float | None = None,
) -> ConfinementResult:
    """Follow each singularity of a map for at most `steps` steps, and find the growth of its degrees.

    `iterates` is the number of degrees wanted; by default there are enough to confirm a recurrence.
    `effort` multiplies the bounds on the size of formulas and on the search for cases.
    """
    return ConfinementResult.of(**locals())


def _run(
    system: System, algebra: Algebra, plot: Path | None = None, **options: Any
) -> Iterator[Result | Progress]:
    for step in analyse(system, algebra, **options):
        yield step
    if plot and isinstance(step, ConfinementResult):
        step.plot(plot)


@hookimpl
def integrability_tests() -> list[IntegrabilityTest]:
    options = [
        Option(
            "steps",
            whole_number(4, "order"),
            "N",
            f"follow each singularity for at most N steps (default {STEPS})",
        ),
        Option(
            "iterates",
            whole_number(2, "power"),
            "N",
            "give N degrees (default: enough to confirm a recurrence)",
        ),
        EFFORT_OPTION,
        Option("plot", figure_path, "FILE", "draw the degrees in a file such as degrees.png"),
    ]
    summary = "singularity confinement and degree growth of a second-order map"
    return [
        IntegrabilityTest(
            "confinement",
            "confinement",
            summary,
            _run,
            ConfinementResult,
            objection,
            options,
            elementary=True,
            kinds=("map",),
        )
    ]

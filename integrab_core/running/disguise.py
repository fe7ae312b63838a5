"""A test on an equation that differentiates in fewer directions than it has variables."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

from integrab_core.algebra import Algebra
from integrab_core.calculus import Problem, everywhere
from integrab_core.data.case import Case
from integrab_core.data.errors import InputError
from integrab_core.reading.system import System
from integrab_core.recognition import known_entry
from integrab_core.results.change import Change
from integrab_core.results.contract import IntegrabilityTest, Progress
from integrab_core.results.result import Result
from integrab_core.results.text import inline


def reduction_of(system: System, algebra: Algebra) -> Change | None:
    return _reduction(system, id(system), algebra.name)


@lru_cache(maxsize=8)
def _reduction(system: System, identity: int, backend: str) -> Change | None:
    """Every test of a `check` asks. The `identity` parts equal systems with other SymPy objects."""
    return Problem(system, Algebra(backend)).reduction


def unmasked(
    test: IntegrabilityTest, system: System, algebra: Algebra, **options: Any
) -> Iterator[Result | Progress]:
    """The steps of a test, with a note that names the disguise if there is one.

    The equations in fewer variables are tested if the test refuses the given ones, or if it is for a proof
    and finds none there.
    """
    if (change := reduction_of(system, algebra)) is None:
        yield from test.run(system, algebra, **options)
        return
    note, last = _note(change, algebra), None
    notes = [*system.notes, *[note] * (note not in system.notes)]
    if not test.why_not(system):
        for step in test.run(system.restated(notes=notes), algebra, **options):
            last = last if isinstance(step, Progress) else step
            yield step
        if not test.proves or test.why_not(change.after) or (last and _proofs(last)):
            return
    with suppress(*[InputError] * bool(last)):
        for step in test.run(change.after, algebra, **options):
            if isinstance(step, Progress):
                yield step
            elif last is None or _proofs(step):
                own = step.system.restated(notes=[*notes, *step.system.notes])
                yield replace(step, system=own, change=(change, *step.change))


def _proofs(result: Result) -> bool:
    """Whether it has a proof, in general or in one of its cases."""

    def proves(within: Case) -> bool:
        evidence = result.evidence(lambda case: {*case.equations} <= {*within.equations})
        return evidence is not None and evidence.weight in ("certificate", "obstruction")

    return any(map(proves, [Case(), *result.special_cases()]))


def _note(change: Change, algebra: Algebra) -> str:
    after = change.after
    equations = ", ".join(f"{equation} = 0" for equation in after.equations)
    condition = "".join(f", for {f} ≠ 0" for f in change.assumes)
    text = (
        f"This differentiates in only {len(after.variables)} directions. With {change}{condition}, "
        f"it is {equations}, in {', '.join(after.variables)}"
    )
    if known := known_entry(Problem(after, algebra), everywhere(after, algebra)):
        how = inline(known.describe())
        text += f". That is {known.title} (@{known.name})" + f", with {how}" * bool(how)
    return f"{text}."

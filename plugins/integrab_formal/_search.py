"""The outcome at every value of the parameters and coefficient functions, as cases."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

from integrab_core import Case, System
from integrab_core.algebra import ALLOWANCES, Algebra, Descent
from integrab_core.calculus import Locus
from integrab_core.plugin import Progress

from ._analysis import CaseTest
from ._equation import FlowFamily
from ._findings import FormalFindings, Obstruction, Verdict

F = TypeVar("F", bound=FormalFindings)


def run(kind: type[F], system: System, algebra: Algebra, depth: int | None = None) -> Iterator[F | Progress]:
    family = FlowFamily(system, algebra)
    depth = family.usual_depth if depth is None else depth
    result = kind(
        system=system,
        backend=algebra.name,
        notes=family.system.notes[len(system.notes) :],
        verdict="inconclusive",
        reason="The test was not finished.",
        depth=depth,
        time=family.system.variables[-1],
        undecided_when=(family.everywhere.case,),
    )
    yield result
    tested, most = list[CaseTest](), ALLOWANCES["cases of conditions"]
    for locus in (descent := Descent([family.everywhere])):
        tested.append(analysis := CaseTest(family, locus, depth))
        if len(tested) > most:
            analysis.doubt = f"it stops after {most} cases"
            continue
        where = "".join(f", {equation} = 0" for equation in locus.case.equations)
        yield from (Progress(f"condition {index}{where}") for index in analysis.run())
        leads = dict.fromkeys(
            frozenset(lead) for lead in analysis.leads if not any(f.is_rational for f in lead)
        )
        descent.add(part for lead in leads for part in locus.real_points(sorted(lead, key=str)))
    yield _concluded(result, tested)


def _concluded(result: F, tested: list[CaseTest]) -> F:
    def cases(is_chosen: Callable[[CaseTest], bool]) -> tuple[Case, ...]:
        chosen, others = ([a.locus for a in tested if is_chosen(a) == side] for side in (True, False))
        return Locus.cover(chosen, others)

    generic, empty = tested[0], cases(lambda a: a.is_empty)
    passes, undecided = cases(lambda a: a.outcome == "pass"), cases(lambda a: a.outcome == "inconclusive")
    verdict: Verdict = "conditional" if passes and generic.outcome != "pass" else generic.outcome
    doubts = dict.fromkeys(
        a.doubt for a in tested[1:] if a.outcome == "inconclusive" and a.doubt != generic.doubt
    )
    notes = [f"Some cases are undecided, because {doubt}." for doubt in doubts]
    if any(a.is_wide and a.obstructions for a in tested):
        notes.append("Beyond nearest neighbours, the proof covers only symmetries with no explicit site.")
    if empty:
        notes.append(
            f"{'The' if empty == passes else 'In some cases the'} pass is empty, and no evidence: the "
            "canonical densities leave out a part of the system, as they do if it is triangular."
        )
    return replace(
        result,
        verdict=verdict,
        reason=_reason(generic, result.depth, is_general=len(tested) > 1),
        notes=(*result.notes, *notes),
        passes_when=passes,
        undecided_when=undecided,
        empty_when=empty,
        obstructions=tuple(_obstructions(tested)),
    )


def _obstructions(tested: list[CaseTest]) -> Iterator[Obstruction]:
    for analysis in (a for a in tested if a.obstructions):
        locus = analysis.locus
        case = locus.excluding(a.locus for a in tested if a is not analysis and locus.contains(a.locus))
        yield from (obstruction._replace(case=case) for obstruction in analysis.obstructions)


def _reason(generic: CaseTest, depth: int, is_general: bool) -> str:
    if generic.outcome == "pass":
        text = f"every condition up to number {depth} holds"
    elif generic.outcome == "fail":
        text = f"condition {max(o.index for o in generic.obstructions)} does not hold"
        if len({o.index for o in generic.obstructions}) > 1:
            text = "condition {} does not hold in one direction, nor {} in the other".format(
                *(o.index for o in generic.obstructions)
            )
    else:
        text = f"the test cannot decide, because {generic.doubt}"
    return f"In general, {text}." if is_general else f"{text[0].upper()}{text[1:]}."

"""The outcome at every value of the parameters, as cases."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from integrab_core import Case, System
from integrab_core.algebra import ALLOWANCES, Algebra, Descent
from integrab_core.calculus import Lead, Locus, Precedence, Problem, everywhere, with_change
from integrab_core.plugin import Progress, check_limit

from ._analysis import CaseTest, Outcome
from ._back import brought_back
from ._findings import Family, SolitonFindings, Verdict
from ._verification import Check

F = TypeVar("F", bound=SolitonFindings)


def run(kind: type[F], system: System, algebra: Algebra, effort: int = 1) -> Iterator[F | Progress]:
    """The steps for the given equations, and then for their normal form if those have no soliton."""
    problem, last = Problem(system, algebra), None
    for step in steps(kind, problem, effort):
        last = last if isinstance(step, Progress) else step
        yield step
    if last and last.verdict == "inconclusive" and not last.results:
        for form in (form for form in problem.forms if form.is_invertible):
            for step in steps(kind, Problem(form.system, algebra), effort):
                last = last if isinstance(step, Progress) else step
                yield from [step] * isinstance(step, Progress)
            if last.results or last.verdict != "inconclusive":
                yield brought_back(last, form.changes, algebra) or with_change(last, form.changes)
                return


def steps(kind: type[F], problem: Problem, effort: int) -> Iterator[F | Progress]:
    """The results for one system. Each is true as it stands, with the cases not yet tested undecided."""
    system, tested = problem.system, list[CaseTest]()
    start = everywhere(system, problem.algebra)
    blank = kind(
        system=system,
        backend=problem.algebra.name,
        verdict="inconclusive",
        reason="The test was not finished.",
        undecided_when=(start.case,),
        dimension=problem.dimension,
        effort=effort,
    )
    yield blank
    for locus in (descent := Descent([start])):
        tested.append(analysis := CaseTest(system, locus, effort))
        if len(tested) > (most := ALLOWANCES["cases of conditions"] * effort):
            analysis.outcome = Outcome("inconclusive", f"it stops after {most} cases")
            continue
        where = "".join(f", {equation} = 0" for equation in locus.case.equations)
        yield from (Progress(work + where) for work in analysis.run())
        descent.add(_parts(locus, analysis.leads))
        if descent.pending and len(tested).bit_count() == 1:
            yield _concluded(blank, tested, descent.pending)
    yield _concluded(blank, tested, [])


def verify(result: SolitonFindings, backend: str | None) -> bool:
    """Whether each family holds in its case, and a new search gives the same verdict and cases."""
    algebra = Algebra(backend)
    start = everywhere(result.system, algebra)
    for family in result.results:
        loci = [locus for locus in start.real_points(family.case.equations) if locus.satisfies(family.case)]
        if not (loci and all(Check(result.system, algebra, locus.variety, family).holds() for locus in loci)):
            return False

    def claims(own: SolitonFindings) -> tuple[object, ...]:
        return own.verdict, own.passes_when, own.undecided_when, own.dimension, own.resonant

    check_limit("effort", result.effort, f"the effort {result.effort}")
    found = [
        s for s in run(type(result), result.system, algebra, result.effort) if not isinstance(s, Progress)
    ]
    return claims(result) in map(claims, found[-1:] if result.complete else found)


def _parts(locus: Locus[Precedence], leads: Iterable[Lead]) -> list[Locus[Precedence]]:
    ordered = sorted((sorted(lead, key=lambda f: (len(f), str(f))) for lead in leads), key=str)
    return [part for lead in ordered for part in locus.real_points(lead) if part.key != locus.key]


def _concluded(blank: F, tested: Sequence[CaseTest], pending: Sequence[Locus[Precedence]]) -> F:
    everyone = [*(analysis.locus for analysis in tested), *pending]

    def cases(verdict: Verdict, also: Sequence[Locus[Precedence]] = ()) -> tuple[Case, ...]:
        chosen = [*(analysis.locus for analysis in tested if analysis.outcome.verdict == verdict), *also]
        return Locus.cover(chosen, [locus for locus in everyone if locus not in chosen])

    (verdict, reason), passes = tested[0].outcome, cases("pass")
    doubts = dict.fromkeys(a.outcome.reason for a in tested if a.outcome.verdict == "inconclusive")
    notes = [f"Some cases are undecided, because {doubt}." for doubt in doubts if doubt != reason]
    reason = f"the test cannot decide, because {reason}" if verdict == "inconclusive" else reason
    return replace(
        blank,
        verdict="conditional" if passes and verdict != "pass" else verdict,
        reason=f"In general, {reason}." if len(everyone) > 1 else f"{reason[0].upper()}{reason[1:]}.",
        notes=(*dict.fromkeys([*notes, *(note for analysis in tested for note in analysis.notes)]),),
        passes_when=passes,
        undecided_when=cases("inconclusive", pending),
        resonant=tested[0].is_resonant,
        results=(*_families(tested),),
    )


def _families(tested: Sequence[CaseTest]) -> list[Family]:
    """Those of each case, unless the formulas of a wider case hold there and give as much."""

    def merits(families: Iterable[Family]) -> list[int]:
        scores = [(len(f.solitons), bool(f.bilinear), bool(f.backlund)) for f in families]
        return list(map(sum, zip(*scores, (0, 0, 0), strict=True)))

    listed: list[Family] = []
    for analysis in tested:
        locus = analysis.locus
        own = [
            family._replace(case=locus.excluding(_parts(locus, leads))) for family, leads in analysis.found
        ]
        wider = [family for family in listed if own and locus.satisfies(family.case)]
        if any(new > old for new, old in zip(merits(own), merits(wider), strict=True)):
            listed += own
    return listed

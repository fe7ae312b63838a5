"""Recognition of a normal form, with one change that leads from the entry to the user's own variables."""

from contextlib import suppress
from dataclasses import replace

from integrab_core.calculus import Locus, Precedence, Problem, Pullback
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Formula, Symbol
from integrab_core.reading.system import System

from .constants import IMAGINARY
from .known import Known
from .search import recognise


def known_entry(problem: Problem, locus: Locus[Precedence]) -> Known | None:
    """The entry that a problem is on a locus: as it is given, in a normal form, or in fewer variables."""
    if known := recognise(problem.given, locus.variety, problem.algebra) or _in_a_form(problem, locus):
        return known
    change = problem.reduction
    if change is None or any(map(locus.vanishes, change.assumes)):
        return None
    known, fixed = known_entry(Problem(change.after, problem.algebra), locus), [f for _, f in change.images]
    return known and replace(
        known, fixed=(*fixed,), assumes=(*dict.fromkeys(known.assumes + change.assumes),)
    )


def _in_a_form(problem: Problem, locus: Locus[Precedence]) -> Known | None:
    """The entry that a normal form is on a locus, if point changes in closed form lead to that form."""
    for form in (form for form in problem.forms if form.is_invertible):
        assumes = [f for change in form.changes for f in change.assumes]
        known = (
            None
            if any(map(locus.vanishes, assumes))
            else recognise(form.system, locus.variety, problem.algebra)
        )
        if known is None or known.eliminated:
            continue
        entry = System(f"@{known.name}")
        names = [*(Symbol(u, site=entry.site) for u in entry.unknowns), *map(Symbol, entry.variables)]
        images = {Formula.of(name): Formula.of(name) for name in names} | dict(known.change)
        with suppress(ArithmeticError, InputError):
            for back in (Pullback(change, problem.algebra) for change in reversed(form.changes)):
                images = {old: back.field.written(back(new)) for old, new in images.items()}
            is_real = known.real and not any(IMAGINARY in new.atoms() for new in images.values())
            change = tuple((old, new) for old, new in images.items() if old != new)
            if len(images) == len(names) and not entry.functions:
                return replace(
                    known, change=change, assumes=(*dict.fromkeys([*known.assumes, *assumes]),), real=is_real
                )
    return None

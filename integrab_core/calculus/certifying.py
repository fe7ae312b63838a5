"""Runs a search for a certificate on the normal forms of a problem too, and brings back what it finds."""

from collections.abc import Callable, Iterator, Sized
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from operator import methodcaller
from typing import TypeVar

from integrab_core.data.case import Case
from integrab_core.data.errors import InputError
from integrab_core.reading.system import System
from integrab_core.results.change import Change, in_words
from integrab_core.results.contract import Progress
from integrab_core.results.result import Result

from .changes.normal_forms import NormalForm
from .changes.substitution import Pullback
from .problem import Problem

R = TypeVar("R", bound=Result)


def objection_to_every_form(system: System, objection: Callable[[System], str | None]) -> str | None:
    """A test's objection to a system, unless the system has a normal form to which there is none."""
    found = objection(system)
    return found if found and all(objection(form.system) for form in Problem(system).forms) else None


def in_any_form(
    problem: Problem,
    search: Callable[[Problem], Iterator[R | Progress]],
    findings: Callable[[R], Sized],
    back: Callable[[R, Pullback], R],
    holds: Callable[[R], bool] = methodcaller("verify"),
) -> Iterator[R | Progress]:
    """The steps of a `search` in one form after another, until one has a certificate in general.

    `back` writes a result in the variables before a point change, and it is kept so if it `holds` there.
    Otherwise its `system` is the other equation, and its `change` leads to that. Such a result never
    displaces one that has `findings` in the given variables.
    """

    def merit(result: R) -> tuple[bool, ...]:
        return not result.change and bool(findings(result)), *_certifies(result), not result.change

    best, refusal, tried = None, InputError("there is no form to search"), list[NormalForm | None]()
    for form in _in_turn(problem):
        if best and _certifies(best)[0] and (not best.change or None in tried):
            break
        if best and form and not form.is_invertible and merit(best)[0]:
            continue
        last: R | None = None
        tried.append(form)
        try:
            for step in search(Problem(form.system, problem.algebra) if form else problem):
                if not isinstance(step, Progress):
                    last = step = with_change(step, form.changes) if form else step
                if isinstance(step, Progress) or best is None:
                    yield step
        except InputError as error:
            if last and not form and best is None:
                raise
            refusal, last = refusal if form and None in tried else error, None
        if last and findings(last) and (own := _brought_back(last, problem, back)) and holds(own):
            last = own
        if last and (best is None or (merit(last), not form) > (merit(best), False)):
            yield (best := last)
    if best is None:
        raise refusal
    others = [] if _certifies(best)[0] else [f.changes for f in tried if f and f.changes != best.change]
    yield replace(best, notes=(*best.notes, *(f"It was also searched with {in_words(c)}." for c in others)))


def _in_turn(problem: Problem) -> Iterator[NormalForm | None]:
    """The forms, with None for the given one. That is first, unless a point change rids it of a flaw.

    A derivative or a potential that leaves the same flaws is as dear to search, and is passed over.
    """
    if is_plain := problem.polynomial is not None and not _varies(problem.system):
        yield None  # before any form is derived, since most need none
    flaws = NormalForm(problem.solved).intricacy.flaws if problem.forms else ()
    forms = [f for f in problem.forms if f.is_invertible or not any(flaws) or f.intricacy.flaws != flaws]
    first = [f for f in forms[:1] if f.is_invertible and f.intricacy.flaws < flaws]
    yield from forms if is_plain else (*first, None, *forms[len(first) :])


def _varies(system: System) -> bool:
    return any(s.name in system.variables for s in system.symbols())


def _certifies(result: Result) -> tuple[bool, bool]:
    """Whether it certifies general values of the parameters, and whether it certifies any."""

    def certifies(within: Case) -> bool:
        evidence = result.evidence(lambda case: {*case.equations} <= {*within.equations})
        return evidence is not None and evidence.weight == "certificate"

    is_general = certifies(Case())
    return is_general, is_general or any(map(certifies, result.special_cases()))


def with_change(result: R, changes: tuple[Change, ...]) -> R:
    """A result for the system to which some changes lead, with a note that says so."""
    given, own = changes[0].before, result.system
    before, after = (", ".join(f"{e} = 0" for e in system.equations) for system in (given, changes[-1].after))
    note = f"With {in_words(changes)}, {before} becomes {after}."
    return replace(result, system=own.restated(notes=[*given.notes, note, *own.notes]), change=changes)


def _brought_back(result: R, problem: Problem, back: Callable[[R, Pullback], R]) -> R | None:
    """The result in the variables before its last point change, if there is one and it can be undone."""
    points = [*takewhile(lambda change: change.kind == "point", reversed(result.change))]
    if not points or result.system.unknowns != points[0].after.unknowns:
        return None
    kept, undone = result.change[: -len(points)], in_words(result.change[-len(points) :])
    with suppress(ArithmeticError, InputError):
        for change in points:
            result = replace(back(result, Pullback(change, problem.algebra)), system=change.before, change=())
        note = f"The search was made with {undone}. Its weights and bounds are for those variables."
        result = replace(result, notes=(*result.notes, note))
        return with_change(result, kept) if kept else result
    return None

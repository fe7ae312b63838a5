"""The integrals in each case of the parameters, with the certificate that they give."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from integrab_core import Case, System, VerificationError
from integrab_core.algebra import Algebra
from integrab_core.calculus import (
    Dynamics,
    FirstIntegrals,
    Integral,
    IntegralCases,
    Problem,
    SolvedMap,
    independent_rows,
)
from integrab_core.plugin import Formula, Progress

from ._brackets import Poisson, bracket, structures
from ._check import Check, is_darboux
from ._findings import Bounds, Certificate, Darboux, Integrals, IntegralsFindings
from ._maps import found_for_map

F = TypeVar("F", bound=IntegralsFindings)

_STARTS = 6  # integrals from which the greedy choice of commuting ones begins


def run(
    kind: type[F], system: System, algebra: Algebra, effort: int = 1, weight: int | None = None
) -> Iterator[F | Progress]:
    cases: IntegralCases[Any]
    stated: Callable[[Any, Case], tuple[Integrals, Bounds]] = (
        found_for_map if system.kind == "map" else _found
    )
    if system.kind == "map":
        notes, cases = tuple[str, ...](), IntegralCases.of_map(SolvedMap(system, algebra), effort, weight)
    else:
        solved = Problem(system, algebra).solved
        notes, cases = solved.notes, IntegralCases.of_ode(solved, algebra, effort, weight)
    result = kind(system=system, backend=algebra.name, notes=notes)
    yield result
    yield Progress("integrals")
    for locus, search in cases:
        try:
            found, bounds = stated(search, locus.case)
        except ArithmeticError as error:
            raise VerificationError(f"the integrals did not pass their check: {error}") from error
        around = [own for own in result.results if locus.satisfies(own.case)]
        result = result if locus.case.equations else replace(result, bounds=bounds)
        if _merit(found) > max(map(_merit, around), default=_merit(Integrals(locus.case, ()))):
            result = replace(result, results=(*result.results, found))
            cases.found(locus, found.case, bool(found.certificate))
        yield replace(result, notes=(*notes, *cases.notes))
        yield from [Progress("integrals in special cases")] * bool(system.parameters)
    yield replace(result, notes=(*notes, *cases.notes))


def _merit(found: Integrals) -> tuple[bool, int, bool, int]:
    others = len(found.darboux) + len(found.periodic)
    return bool(found.certificate), len(found.integrals), bool(found.multiplier), others


def _found(search: FirstIntegrals, case: Case) -> tuple[Integrals, Bounds]:
    """All that holds at general values of a case, checked, and with what that assumes of the parameters."""
    dynamics = search.dynamics
    found = _gathered(search, case)
    if not found.certificate or len(dynamics.state) <= 3:
        before = len(search.found), len(search.multipliers)
        search.find_timed()
        found = _gathered(search, case) if before != (len(search.found), len(search.multipliers)) else found
    letters = zip(search.alphabet.letters, search.alphabet.weights, strict=True)
    return found.assuming(Check(dynamics, found).assumes), Bounds(
        (*letters,), search.weight, search.darboux_degree
    )


def _gathered(search: FirstIntegrals, case: Case) -> Integrals:
    dynamics, integrals, size = search.dynamics, search.independent(), len(search.dynamics.state)
    multiplier = min(
        search.multipliers, key=lambda m: (not dynamics.are_steady([m]), len(str(m))), default=None
    )
    steady = [integral for integral in search.found if integral.is_steady]
    timeless, poisson, certificate = sum(integral.is_steady for integral in integrals), None, None
    is_steady = (
        dynamics.is_autonomous and bool(multiplier) and dynamics.are_steady([multiplier or Formula.of(1)])
    )
    if dynamics.is_autonomous and timeless >= size - 1:
        certificate = Certificate("integrals", (*range(size - 1),))
    elif is_steady and timeless >= size - 2:
        certificate = Certificate("multiplier", (*range(size - 2),))
    for structure in structures(dynamics, steady):
        poisson = poisson or structure
        if certificate:
            break
        if commuting := _involutive(dynamics, structure, steady):
            ordered = [*commuting, *integrals]
            integrals = [ordered[k] for k in independent_rows([integral.gradient for integral in ordered])]
            poisson, certificate = structure, Certificate("liouville", (*range(len(commuting)),))
            break
    if not certificate and len(integrals) >= size - bool(multiplier):
        kind = "integrals" if len(integrals) == size else "multiplier"
        certificate = Certificate(kind, (*range(len(integrals)),))  # type: ignore[arg-type]
    cofactors = ((base, (dynamics.rate(base) / base).cancelled()) for base in search.bases if base.jets())
    darboux = (
        Darboux(p.formula(), dynamics.field.written(k)) for p, k in cofactors if k and is_darboux(p, k)
    )
    formulas = tuple(integral.formula for integral in integrals)
    return Integrals(
        case, formulas, (*darboux,), multiplier, poisson and poisson.stated(dynamics), certificate
    )


def _involutive(dynamics: Dynamics, structure: Poisson, integrals: Sequence[Integral]) -> list[Integral]:
    """Enough independent integrals that commute for Liouville's theorem, if a greedy choice finds them."""
    needed = len(dynamics.state) - len(independent_rows(structure.matrix)) // 2
    if len(independent_rows([integral.gradient for integral in integrals])) < needed:
        return []
    for first in range(min(len(integrals), _STARTS)):
        chosen: list[Integral] = []
        for integral in (*integrals[first:], *integrals[:first]):
            is_new = len(independent_rows([own.gradient for own in (*chosen, integral)])) > len(chosen)
            if is_new and not any(
                bracket(dynamics, structure.matrix, own.gradient, integral.gradient) for own in chosen
            ):
                chosen.append(integral)
            if len(chosen) == needed:
                return chosen
    return []

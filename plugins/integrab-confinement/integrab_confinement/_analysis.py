"""The test, from the map to its verdict."""

from collections.abc import Iterator
from dataclasses import replace

from integrab_core import System
from integrab_core.algebra import Algebra
from integrab_core.calculus import SolvedMap
from integrab_core.plugin import Formula, Progress, check_limit

from ._budget import OrbitBudget
from ._conditions import ConditionSearch, Stratum
from ._difference import case_of
from ._entropy import check_degrees, exact_growth, generic_growth, iterated_growth
from ._equation import followed_equation
from ._family import MapFamily
from ._growth import Growth
from ._iteration import map_growth
from ._result import STEPS, ConfinedCase, ConfinementResult, Verdict
from ._singularities import MapMember

_NO_INVERSE = "the map has no rational inverse, so it loses information at every step, singular or not"
_NO_SINGULARITY = "the map has no singularity that an orbit can enter, so there is nothing to test"
_TOO_LARGE = "the formulas grew too large before a singularity was settled; --effort raises the bound"


def analyse(
    system: System, algebra: Algebra, steps: int = STEPS, iterates: int | None = None, effort: int = 1
) -> Iterator[ConfinementResult | Progress]:
    check_limit("order", steps, f"a pattern of {steps} steps")
    check_limit("power", iterates or 0, f"a sequence of {iterates} degrees")
    check_limit("effort", effort, f"an effort of {effort}")
    result = ConfinementResult(
        system=system, backend=algebra.name, steps=steps, iterates=iterates, effort=effort
    )
    if isinstance(equation := followed_equation(system, algebra), str):
        solved = SolvedMap(system, algebra)
        yield (result := replace(result, state=tuple(map(Formula.of, solved.state)), sequence=Growth((), 0)))
        yield Progress("degrees")
        yield replace(result, reason=equation, sequence=map_growth(solved, iterates, effort))
        return
    family = MapFamily(system, equation, algebra, steps)
    yield (result := replace(result, notes=_on_bases(family)))
    if not family.is_birational:
        yield Progress("degrees")
        yield replace(result, reason=_NO_INVERSE, sequence=iterated_growth(family, iterates, effort))
        return

    yield Progress("singularity patterns")
    generic = MapMember(family, family.space, steps, OrbitBudget(effort))
    yield (result := replace(result, singularities=generic.generic_patterns()))

    yield Progress("degrees")
    sequence = generic_growth(generic, iterates)
    check_degrees(family, sequence)
    yield (result := replace(result, sequence=sequence, notes=result.notes + _beyond_the_bound(generic)))

    if all(pattern.fate == "anticonfined" for pattern in result.singularities):
        yield replace(result, reason=_NO_SINGULARITY)
        return
    search = ConditionSearch(family, steps, OrbitBudget(effort))
    for waiting in search.run():
        yield Progress(f"conditions on the coefficients, {waiting} waiting")
    strata, root = search.passing(), search.generic
    cases = tuple(_confined_case(stratum, strata[:k], result) for k, stratum in enumerate(strata))
    result = replace(result, cases=cases, exhaustive_steps=root.exhaustive, settled=root.is_settled)
    verdict, reason = _verdict(result)
    yield replace(result, verdict=verdict, reason=reason)


def _on_bases(family: MapFamily) -> tuple[str, ...]:
    names = [symbol.name for base in family.bases.values() for symbol in family.ring.formula(base).symbols()]
    if not names:
        return ()
    special = names[0] if len(family.bases) == 1 else "a product of powers of the bases"
    return (
        f"Nothing is claimed where {special} is a root of unity other than 1, since a coefficient is then "
        f"periodic in {family.system.site}.",
    )


def _beyond_the_bound(generic: MapMember) -> tuple[str, ...]:
    """The degrees follow an orbit further than the verdict does, and may see it confined."""
    unsettled = [course for course in generic.courses() if not course.recovery]
    if late := [course.orbit.recovery for course in unsettled if course.orbit.recovery]:
        return (f"A singularity is confined at step {max(late)}: run again with more --steps or --effort.",)
    return ()


def _confined_case(stratum: Stratum, larger: list[Stratum], result: ConfinementResult) -> ConfinedCase:
    family, variety = stratum.member.family, stratum.member.variety
    case = case_of(family, variety, stratum.assumes)
    if variety is family.space:
        return ConfinedCase(case, False, result.singularities, result.sequence)
    member = MapMember(family, variety, result.steps, OrbitBudget(result.effort))
    is_limit = any(all(variety.vanishes(r.polynomial) for r in s.member.variety.relations) for s in larger)
    return ConfinedCase(case, is_limit, member.patterns(), exact_growth(member, result.iterates))


def _verdict(result: ConfinementResult) -> tuple[Verdict, str]:
    obstacles = [pattern for pattern in result.singularities if pattern.fate in ("unconfined", "undecided")]
    if not obstacles:
        reason = f"every singularity that an orbit can enter is confined within {result.steps} steps"
        is_everywhere = any(not (case.equations or case.inequations) for case in result.passes_when)
        return "pass", reason if is_everywhere else f"{reason}, in general"
    reason = f"a singularity is not confined within {max(pattern.steps for pattern in obstacles)} steps"
    if result.cases:
        return "conditional", f"in general {reason}, but in some cases all are"
    if any(pattern.fate == "unconfined" for pattern in obstacles):
        return "fail", reason
    return "inconclusive", _TOO_LARGE

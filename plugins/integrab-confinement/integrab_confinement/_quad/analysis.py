"""The test of a quad equation, from its degrees to its pairs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from math import inf
from typing import NamedTuple, TypeVar

from integrab_core import InputError, System, VerificationError
from integrab_core.algebra import ALLOWANCES, Algebra, Budget, Exhausted
from integrab_core.plugin import Formula, Progress

from .cube import Cube
from .findings import Consistent, LaxPair, QuadFindings, Toward
from .lattice import Choice, RandomCubes, choices, named_choice, why_no_cube
from .pair import true_pairs
from .square import FAR, Square, vertex
from .values import all_values

F = TypeVar("F", bound=QuadFindings)

_SHARE = 3  # no choice of the lattice parameters gets more than this part of the work
_ADVICE = ("name the lattice parameters with --lattice, or raise --effort", "--effort raises it")


class _Outcome(NamedTuple):
    choice: Choice
    cases: tuple[Consistent, ...]
    pairs: tuple[LaxPair, ...]
    is_settled: bool

    @property
    def merit(self) -> tuple[bool, bool, int]:
        fewest = min(len(own.case.equations) for own in self.cases)
        return not fewest, bool(self.pairs), -fewest


def analyse(
    kind: type[F],
    system: System,
    algebra: Algebra,
    lattice: Sequence[str] = (),
    iterates: int | None = None,
    effort: int = 1,
) -> Iterator[F | Progress]:
    square = Square(system, algebra)
    obstacle = why_no_cube(square)
    named = (
        [named_choice(square, lattice)]
        if lattice and FAR in square.toward and not system.unknowns[1:]
        else []
    )
    result = kind(system=system, backend=algebra.name, named=tuple(lattice), iterates=iterates, effort=effort)
    yield result
    yield Progress("the cube")
    yield (result := replace(result, reason=obstacle) if obstacle else _with_cube(result, square, named))
    for corner in square.toward:
        yield Progress("degrees")
        growth, name = square.growth(corner, iterates, effort), Formula.of(vertex(system, corner)[0])
        result = replace(result, corners=(*result.corners, Toward(name, growth)))
        yield (result := replace(result, sequence=growth) if corner == FAR else result)


def _with_cube(result: F, square: Square, named: list[Choice]) -> F:
    """Choices that need no condition are seen at random values. The others are solved for their cases."""
    most = ALLOWANCES["choices of lattice parameters"] * result.effort
    tried = named or [*islice(choices(square), most)]
    work, space = Budget(ALLOWANCES["terms of a cube"] * result.effort), all_values(square)
    closing = filter(RandomCubes(square).closes, tried)
    count = len([atom for atom in space.ring.atoms if Formula.of(atom).symbols() == [atom]])
    outcomes, unsettled = list[_Outcome](), len(tried) == most
    for limit, own in ((inf, closing), (work.limit / _SHARE, (c for c in tried if 2 * len(c.p) < count))):
        for choice in () if outcomes else own:
            try:
                cube = Cube(square, space, choice, Budget(limit, None if limit == inf else work))
                outcome = _outcome(cube, choice, Budget(work.limit)) if cube.components else None
            except (Exhausted, InputError):  # the second, if roots on different faces are related
                unsettled = True
                continue
            unsettled |= not cube.is_settled
            outcomes += [outcome] if outcome else []
            if outcome and outcome.pairs:
                break
    if not outcomes:
        whose = (
            "these lattice parameters" if named else "any choice of one or two parameters for each direction"
        )
        reason = f"the three values at the far corner of the cube differ for {whose}"
        if unsettled:
            reason = f"no case of consistency was found, but the search met its bound; {_ADVICE[bool(named)]}"
        result = replace(result, verdict="inconclusive" if unsettled else "fail", reason=reason)
        return _with_lattice(result, named[0]) if named else result
    best = max(outcomes, key=lambda outcome: outcome.merit)
    reason = "it is consistent around the cube" + " in some cases" * (not best.merit[0])
    reason += "; the search met its bound, so a case or a pair may be missing" * (not best.is_settled)
    result = replace(_with_lattice(result, best.choice), cases=best.cases, pairs=best.pairs)
    return replace(result, verdict="pass" if best.merit[0] else "conditional", reason=reason)


def _outcome(cube: Cube, choice: Choice, budget: Budget) -> _Outcome | None:
    cases = cube.consistent(budget)
    pairs, is_settled = list[LaxPair](), cube.is_settled
    try:
        for variety in cube.components:
            pairs += true_pairs(cube.square, cube.space, choice, variety, budget)
    except Exhausted:
        is_settled = False
    except ArithmeticError as error:
        raise VerificationError(f"the pair of the cube did not pass its check: {error}") from error
    return _Outcome(choice, tuple(cases), tuple(pairs), is_settled) if cases else None


def _with_lattice(result: F, choice: Choice) -> F:
    names = (tuple(map(Formula.of, own)) for own in choice)
    return replace(result, lattice=tuple(zip(result.system.sites, names, strict=True)))

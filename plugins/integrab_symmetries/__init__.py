"""Polynomial symmetries of evolution equations, lattices and systems of ODEs."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, cast

from integrab_core import Result, System
from integrab_core.algebra import Algebra
from integrab_core.calculus import SEARCH_OPTIONS, Ranks, evolution_objection
from integrab_core.plugin import IntegrabilityTest, Progress, hookimpl

from ._result import SymmetriesResult, Symmetry
from ._search import SymmetrySearch

__all__ = ["SymmetriesResult", "Symmetry", "symmetries"]


def symmetries(
    system: System | str,
    rank: Ranks | None = None,
    *,
    weights: str | Mapping[str, Fraction | int | str] | None = None,
    explicit: int = 0,
    window: int | None = None,
    degree: int | None = None,
    nonzero: str | Iterable[str] = (),
    backend: str | None = None,
    timeout: float | None = None,
) -> SymmetriesResult:
    """The G with D_t G = F'[G], at each rank and for every case of the parameters."""
    system = system if isinstance(system, System) else System(system)
    bounds = {"rank": rank, "weights": weights, "explicit": explicit, "window": window, "degree": degree}
    result = system.run("symmetries", backend=backend, timeout=timeout, nonzero=nonzero, **bounds)
    return cast(SymmetriesResult, result)


def _run(system: System, algebra: Algebra, rank: Any = None, **bounds: Any) -> Iterator[Result | Progress]:
    return SymmetrySearch(system, algebra, **bounds).run(rank)


@hookimpl
def integrability_tests() -> list[IntegrabilityTest]:
    test = IntegrabilityTest(
        name="symmetries",
        command="symmetries",
        summary="polynomial higher symmetries",
        run=_run,
        result=SymmetriesResult,
        objection=evolution_objection,
        options=SEARCH_OPTIONS,
        position=30,
    )
    return [test]

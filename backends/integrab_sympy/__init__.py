"""The SymPy backend, on its sparse polynomial rings. The library is imported when the first ring is made."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from integrab_core.backend import (
    BackendInfo,
    Kernel,
    LinearSystem,
    Polynomial,
    hookimpl,
    solve_by_elimination,
)

if TYPE_CHECKING:
    from ._ring import SympyRing


@hookimpl
def backend_info() -> BackendInfo:
    return BackendInfo(library="sympy", speed=10, fallback=True)


@hookimpl
def polynomial_ring(names: Sequence[str]) -> SympyRing:
    from ._ring import SympyRing

    return SympyRing(names)


@hookimpl
def differentiate(
    ring: SympyRing, polynomials: Sequence[Polynomial], images: Mapping[int, Polynomial]
) -> list[Polynomial]:
    return [ring.derive(polynomial, images) for polynomial in polynomials]


@hookimpl
def shift(
    ring: SympyRing, polynomials: Sequence[Polynomial], renaming: Mapping[int, int]
) -> list[Polynomial]:
    return [ring.rename(polynomial, renaming) for polynomial in polynomials]


@hookimpl
def solve_linear_system(system: LinearSystem) -> Kernel:
    from ._matrix import nullspace

    return solve_by_elimination(system, dense=nullspace)


@hookimpl
def polynomial_roots(ring: SympyRing, polynomial: Polynomial, generator: int) -> list[tuple[Polynomial, int]]:
    return [(f, times) for f, times in factor(ring, polynomial) if f.degree(generator) > 0]


@hookimpl
def factor(ring: SympyRing, polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    (small,), restore = ring.compressed([polynomial])
    return [(restore(f), times) for f, times in small.factor_list()[1]]


@hookimpl
def cofactors(ring: SympyRing, left: Polynomial, right: Polynomial) -> Sequence[Polynomial]:
    if len(left) == 1 or len(right) == 1:
        return list(left.cofactors(right))
    (left, right), restore = ring.compressed([left, right])
    return [restore(part) for part in ring.cofactors(left, right)]


@hookimpl
def resultant(ring: SympyRing, left: Polynomial, right: Polynomial, generator: int) -> Polynomial:
    (left, right), restore = ring.compressed([left, right], first=generator)
    found = left.resultant(right)
    return restore(found.set_ring(left.ring) if left.ring.ngens > 1 else left.ring(found))

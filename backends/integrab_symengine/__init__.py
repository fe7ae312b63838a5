"""The SymEngine backend. The library is imported when the first ring is made.

SymEngine has no polynomial gcd, factoring or resultant, so those hooks fall through.
"""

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
    from ._ring import SymengineRing


@hookimpl
def backend_info() -> BackendInfo:
    remark = (
        "SymEngine cannot factor: polynomial_roots falls through to sympy for a polynomial with parameters, "
        "or with more than three irrational roots"
    )
    return BackendInfo(library="symengine", speed=20, remark=remark)


@hookimpl
def polynomial_ring(names: Sequence[str]) -> SymengineRing:
    from ._ring import SymengineRing

    return SymengineRing(names)


@hookimpl
def differentiate(
    ring: SymengineRing, polynomials: Sequence[Polynomial], images: Mapping[int, Polynomial]
) -> list[Polynomial]:
    return [ring.derive(polynomial, images) for polynomial in polynomials]


@hookimpl
def shift(
    ring: SymengineRing, polynomials: Sequence[Polynomial], renaming: Mapping[int, int]
) -> list[Polynomial]:
    return [ring.rename(polynomial, renaming) for polynomial in polynomials]


@hookimpl
def solve_linear_system(system: LinearSystem) -> Kernel:
    # SymEngine's own solvers crash on singular and rectangular systems.
    return solve_by_elimination(system)


@hookimpl
def polynomial_roots(
    ring: SymengineRing, polynomial: Polynomial, generator: int
) -> list[tuple[Polynomial, int]] | None:
    from ._roots import factors_by_roots

    return factors_by_roots(ring, polynomial, generator)

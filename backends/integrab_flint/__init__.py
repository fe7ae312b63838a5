"""The FLINT backend. The library is imported when the first ring is made."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from integrab_core.backend import (
    BackendInfo,
    Kernel,
    LinearSystem,
    Polynomial,
    hookimpl,
    solve_by_elimination,
)

if TYPE_CHECKING:
    from ._ring import FlintRing


@hookimpl
def backend_info() -> BackendInfo:
    return BackendInfo(library="flint", speed=30)


@hookimpl
def polynomial_ring(names: Sequence[str]) -> FlintRing:
    from ._ring import FlintRing

    return FlintRing(names)


@hookimpl
def differentiate(
    ring: FlintRing, polynomials: Sequence[Polynomial], images: Mapping[int, Polynomial]
) -> list[Polynomial]:
    return [ring.derive(polynomial, images) for polynomial in polynomials]


@hookimpl
def shift(
    ring: FlintRing, polynomials: Sequence[Polynomial], renaming: Mapping[int, int]
) -> list[Polynomial]:
    generators = ring.generators()
    images = [generators[renaming.get(k, k)] for k in range(len(generators))]
    return [polynomial.compose(*images) for polynomial in polynomials]


@hookimpl
def solve_linear_system(system: LinearSystem) -> Kernel:
    from ._matrix import nullspace

    return solve_by_elimination(system, dense=nullspace)


@hookimpl
def polynomial_roots(ring: FlintRing, polynomial: Polynomial, generator: int) -> list[tuple[Polynomial, int]]:
    return [(f, times) for f, times in ring.factor(polynomial) if f.degrees()[generator]]


@hookimpl
def factor(ring: FlintRing, polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    return ring.factor(polynomial)


@hookimpl
def cofactors(left: Polynomial, right: Polynomial) -> Sequence[Polynomial]:
    common = left.gcd(right)
    return (common, left, right) if common.is_one() else (common, left / common, right / common)


@hookimpl
def resultant(left: Polynomial, right: Polynomial, generator: int) -> Polynomial:
    return left.resultant(right, generator)


@hookimpl
def modular_polynomial(coefficients: Sequence[int], prime: int) -> Any:
    from flint import nmod_poly

    return nmod_poly(list(coefficients), prime)


@hookimpl
def modular_echelon_form(rows: Sequence[Sequence[int]], prime: int) -> list[list[int]]:
    from ._matrix import echelon_modulo

    return echelon_modulo(rows, prime)

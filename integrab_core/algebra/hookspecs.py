"""The hooks that a backend implements, each with its contract."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pluggy

from .ring import Polynomial, Ring

hookspec = pluggy.HookspecMarker("integrab")
hookimpl = pluggy.HookimplMarker("integrab")


class BackendInfo(NamedTuple):
    library: str  # the module that must be importable
    speed: int = 0  # the default backend is the one with the most
    fallback: bool = False  # whether it answers the optional hooks for other backends
    remark: str = ""  # shown by `integrab list`


class LinearSystem(NamedTuple):
    """The equations Σ row[k]·c[k] = 0, for unknowns c[0] to c[width - 1]. No entry is zero.

    If `numeric`, entries are the backend's numbers. Otherwise they are quotients of its polynomials in
    parameters, with + - * /, truth, and a `complexity` by which to prefer pivots.
    """

    rows: list[dict[int, Any]]  # the solver may consume them
    width: int
    one: Any
    numeric: bool = True


class Kernel(NamedTuple):
    basis: list[dict[int, Any]]  # of all solutions, with no zero entry
    pivots: list[Any]  # with parameters: their product is a largest nonzero minor, up to sign


class BackendHooks:
    """Generators are given by their positions in the ring."""

    @hookspec(firstresult=True)
    def backend_info(self) -> BackendInfo | None:
        """Describe the backend, without importing its library."""

    @hookspec(firstresult=True)
    def polynomial_ring(self, names: Sequence[str]) -> Ring | None:
        """Polynomials over Q in one or more generators. Names are distinct, but need not be identifiers."""

    @hookspec(firstresult=True)
    def differentiate(
        self, ring: Ring, polynomials: Sequence[Polynomial], images: Mapping[int, Polynomial]
    ) -> list[Polynomial] | None:
        """Apply to each polynomial the derivation with these images of generators; the others go to 0."""

    @hookspec(firstresult=True)
    def shift(
        self, ring: Ring, polynomials: Sequence[Polynomial], renaming: Mapping[int, int]
    ) -> list[Polynomial] | None:
        """Rename generators, all at once; the others stay. No two that occur get the same name."""

    @hookspec(firstresult=True)
    def solve_linear_system(self, system: LinearSystem) -> Kernel | None:
        """Every solution of a sparse system, which may be rectangular or singular."""

    @hookspec(firstresult=True)
    def polynomial_roots(
        self, ring: Ring, polynomial: Polynomial, generator: int
    ) -> list[tuple[Polynomial, int]] | None:
        """Every root in a generator, as the irreducible factors that hold it, with their multiplicities.

        The polynomial is not zero. Return None to leave one to the fallback backend.
        """

    @hookspec(firstresult=True)
    def factor(self, ring: Ring, polynomial: Polynomial) -> list[tuple[Polynomial, int]] | None:
        """Optional. The irreducible factors over Q of a nonzero polynomial, up to numbers."""

    @hookspec(firstresult=True)
    def cofactors(self, ring: Ring, left: Polynomial, right: Polynomial) -> Sequence[Polynomial] | None:
        """Optional. A greatest common divisor g of two nonzero polynomials, left/g and right/g."""

    @hookspec(firstresult=True)
    def resultant(self, ring: Ring, left: Polynomial, right: Polynomial, generator: int) -> Polynomial | None:
        """Optional. The resultant, up to sign, of two polynomials that hold the generator."""

    @hookspec(firstresult=True)
    def modular_polynomial(self, coefficients: Sequence[int], prime: int) -> Any:
        """Optional. A polynomial in one variable modulo a prime below 2³⁰, from its constant term up.

        It has + - * // % and truth, * with ints, and the methods `degree()` and `gcd(other)`.
        """

    @hookspec(firstresult=True)
    def modular_echelon_form(self, rows: Sequence[Sequence[int]], prime: int) -> list[list[int]] | None:
        """Optional. The nonzero rows of the reduced echelon form of a dense matrix of residues, not empty."""


REQUIRED_HOOKS = ("polynomial_ring", "differentiate", "shift", "solve_linear_system", "polynomial_roots")
OPTIONAL_HOOKS = ("factor", "cofactors", "resultant")
MODULAR_HOOKS = ("modular_polynomial", "modular_echelon_form")  # the core has slower versions of its own

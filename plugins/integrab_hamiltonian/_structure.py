"""Hamiltonian structures, their pairs and the record of a search, as plain data."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any, NamedTuple

from integrab_core import Case
from integrab_core.calculus import LocalTerm, NonlocalTerm
from integrab_core.plugin import Declarations, Encodable, Formula, decoded, to_sympy


@dataclass(frozen=True)
class HamiltonianStructure(Encodable):
    """u_t = P δH/δu. If it `needs_constants`, that holds for suitable constants of integration in D⁻¹."""

    local: tuple[LocalTerm, ...]
    nonlocal_terms: Annotated[tuple[NonlocalTerm, ...], "nonlocal"]
    hamiltonian_formula: Annotated[Formula, "hamiltonian"]
    case: Case
    needs_constants: bool = False

    @property
    def hamiltonian(self) -> Any:
        """The density of H, as a SymPy expression."""
        return to_sympy(self.hamiltonian_formula, self.case.declarations)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], names: Declarations) -> HamiltonianStructure:
        return decoded(cls, data, names)


@dataclass(frozen=True)
class CompatiblePair(Encodable):
    """Two structures, by their positions, with the new `symmetry` that they make.

    A pair that is no sign of integrability has a `flaw` instead.
    """

    positions: Annotated[tuple[int, int], "pair"]
    case: Case
    symmetry: Annotated[tuple[Formula, ...], "symmetry?"] = ()
    flaw: Annotated[str, "flaw?"] = ""

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], names: Declarations) -> CompatiblePair:
        return decoded(cls, data, names)


class StructureAttempt(NamedTuple):
    """What was searched at a generic point of one case, by the rank of the Hamiltonian."""

    case: Case
    ranks: tuple[Fraction, ...] = ()
    local_only: tuple[Fraction, ...] = ()  # among those, the ranks searched without nonlocal terms
    unfinished: tuple[Fraction, ...] = ()  # the others, which a bound on the work cut short

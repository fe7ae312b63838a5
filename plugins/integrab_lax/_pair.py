"""A Lax pair as plain data."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Annotated, Any, NamedTuple, Self

from integrab_core import Case, System
from integrab_core.calculus import Sight
from integrab_core.plugin import Encodable, Formula, decoded, to_sympy

from ._matrices import Rows


class ScalarTerm(NamedTuple):
    """A term of an operator, with a power of the derivative or of the shift."""

    power: int
    coefficient: Formula


Terms = tuple[ScalarTerm, ...]  # the highest first


class ScalarForm(NamedTuple):
    """Lψ = λψ and ψ_t = Mψ, so that L_t + [L, M] = 0."""

    L: Terms
    M: Terms


@dataclass(frozen=True)
class LaxPair(Encodable):
    """Ψ_x = XΨ, or Ψ(n + 1) = XΨ, with Ψ_t = TΨ. It is true at every point of its case.

    Its `sight` says whether it holds only some combinations of the unknowns, and whether the unknowns follow
    from those. It is None if a file does not say.
    """

    case: Case
    parameter: str
    x: Annotated[Rows, "X"]
    t: Annotated[Rows, "T"]
    scalar: Annotated[ScalarForm | None, ""] = None
    sight: Annotated[Sight | None, ""] = None

    @property
    def X(self) -> Any:
        """As a SymPy matrix."""
        return self._sympy(self.x)

    @property
    def T(self) -> Any:
        """As a SymPy matrix."""
        return self._sympy(self.t)

    def _sympy(self, rows: Rows) -> Any:
        entries = [[to_sympy(entry, self.case.declarations) for entry in row] for row in rows]
        return import_module("sympy").ImmutableMatrix(entries)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], system: System) -> Self:
        return decoded(cls, data, system)

"""What the conditions of differential and of lattice equations have in common."""

from __future__ import annotations

from typing import NamedTuple, Protocol

from integrab_core.calculus import Expression
from integrab_core.plugin import Formula

from ._constants import IntegrationConstants
from ._equation import MemberFlow


class Defect(NamedTuple):
    """D_t density + correction is the remainder, up to a total derivative or difference."""

    density: Formula | None
    correction: Formula
    remainder: Formula


class Sequence(Protocol):
    """Conditions, to be taken in the order of their indices."""

    equation: MemberFlow
    eigenvalue: Formula | None
    reach: int
    constants: IntegrationConstants

    def condition(self, index: int) -> list[Expression]:
        """Functions that must vanish for some choice of the constants."""

    def evidence(self) -> Defect:
        """That of the last condition."""

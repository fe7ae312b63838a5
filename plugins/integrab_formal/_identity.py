"""The check of an obstruction as it is printed, in a new field and from the equation alone."""

from __future__ import annotations

from integrab_core.calculus import euler
from integrab_core.plugin import total_derivative

from ._equation import ROOT, MemberFlow
from ._findings import Obstruction


def is_obstruction(equation: MemberFlow, obstruction: Obstruction) -> bool:
    """Whether the density's rate is the remainder, up to a divergence, and the remainder is none."""
    field, density, remainder = equation.afresh().field, obstruction.density, obstruction.remainder
    if density is None or {*obstruction.constants(equation.system)} - {ROOT.name}:
        return bool(field(remainder))
    rate = total_derivative(density, equation.time, field.declarations.arguments)
    misfit = field(rate) + field(obstruction.correction) - field(remainder)
    # On a wide lattice, a difference over one site may be none over several.
    is_left = bool(field(remainder)) if abs(obstruction.reach) > 1 else any(euler(field, field(remainder)))
    return is_left and not any(euler(field, misfit))

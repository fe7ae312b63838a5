"""The check of a result. For one differential equation it solves L_t = [F', L] itself, with no densities."""

from __future__ import annotations

from dataclasses import replace

from integrab_core.algebra import Algebra
from integrab_core.calculus import Operator, euler
from integrab_core.plugin import check_limit

from ._constants import IntegrationConstants
from ._equation import FlowFamily, MemberFlow
from ._findings import FormalFindings
from ._primitives import first_density, flux
from ._search import run
from ._vanishing import Undecided


def verify(result: FormalFindings, backend: str | None) -> bool:
    family = FlowFamily(result.system, algebra := Algebra(backend))
    if result.depth > family.usual_depth:
        check_limit("depth", result.depth, f"the depth {result.depth}")
    steps = (
        s for s in run(type(result), result.system, algebra, result.depth) if isinstance(s, FormalFindings)
    )
    blank = next(steps)
    if replace(_claims(result), reason=blank.reason) == _claims(blank):
        return True  # it leaves every case undecided
    *_, expected = steps
    if result.empty_when is None:
        expected = replace(expected, empty_when=None)
    if _claims(result) != _claims(expected):
        return False
    if result.system.site or len(result.system.unknowns) > 1:
        return True
    for obstruction in result.obstructions:
        loci = family.everywhere.real_points(obstruction.case.equations)
        locus = next(locus for locus in loci if locus.satisfies(obstruction.case))
        equation = MemberFlow(family, locus, obstruction.index + family.usual_depth)
        try:
            if first_failure(equation, obstruction.index) != obstruction.index:
                return False
        except Undecided:
            return False
    return True


def _claims(result: FormalFindings) -> FormalFindings:
    empty = result.empty_when if result.passes_when else ()
    return replace(result, backend="", complete=True, notes=(), change=(), empty_when=empty)


def first_failure(equation: MemberFlow, depth: int) -> int | None:
    """The condition at which L = l₁D + l₀ + … with L_t - [F', L] = c(t) L ceases to be local.

    The power D^(n+j-1) gives n F_n l₁^j D(l_j / l₁^j) = b, with b known. That is condition 1 - n - j.
    """
    field, linear, constants = equation.field, equation.linearisation, IntegrationConstants(equation)
    n, floor = linear.order, -depth
    separant, speed = linear.coefficient(n), constants.new()
    coefficient = lead = first_density(equation, separant, n).inverse()
    defect = Operator(field, (1, 1), floor=floor)
    for j in range(1, 1 - n - depth, -1):
        term = Operator(field, (1, 1), {(0, 0, (j,)): coefficient}, floor=floor - n)
        defect += (
            term.derived(lambda c: c.derivative(equation.time)) - term * speed - linear @ term + term @ linear
        )
        weight = (lead ** (j - 1)).simplified()
        divergence = constants.reduced((defect.coefficient(n + j - 2) / (n * separant * weight)).simplified())
        if constants.impose(euler(field, divergence)):
            return 2 - n - j
        if j > 2 - n - depth:
            defect = defect.derived(constants.reduced)
            coefficient = (
                weight * (flux(field, constants.reduced(divergence)) + constants.new())
            ).simplified()
    return None

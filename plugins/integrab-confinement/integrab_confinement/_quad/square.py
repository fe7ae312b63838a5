"""An equation on a square of the lattice, solved for each corner that it gives rationally."""

from contextlib import suppress
from typing import TypeAlias

from integrab_core import InputError, System
from integrab_core.algebra import Algebra
from integrab_core.calculus import RationalSolution, rational_solution
from integrab_core.plugin import Formula, Symbol, shifted

from .._growth import Growth
from .._iteration import staircase_growth
from .._sample import Rule, why_not_rational

Corner: TypeAlias = tuple[int, int]

FAR = (1, 1)


def objection(system: System) -> str | None:
    if len(system.equations) != len(system.unknowns):
        return (
            f"quad takes one equation for each unknown, not {len(system.equations)} for "
            f"{', '.join(system.unknowns)}; --unknowns overrides what was inferred"
        )
    for site in system.sites:
        if (span := max(shifts := _shifts(system, site)) - min(shifts)) != 1:
            return f"quad takes an equation on one square, and this spans {span} steps in {site}"
    return why_not_rational(system)


def _shifts(system: System, site: str) -> list[int]:
    return [s.sites[site] for s in system.symbols() if s.name in system.unknowns]


def vertex(system: System, corner: Corner) -> list[Symbol]:
    """The unknowns at a corner of the square whose first corner is (n, m)."""
    return [Symbol(name).at(dict(zip(system.sites, corner, strict=True))) for name in system.unknowns]


class Square:
    """The equations, moved to the square from (n, m) to (n + 1, m + 1)."""

    def __init__(self, system: System, algebra: Algebra) -> None:
        self.system, self.algebra, equations = system, algebra, system.equations
        for site in system.sites:
            equations = tuple(shifted(equation, site, -min(_shifts(system, site))) for equation in equations)
        for equation in equations:
            above, below = map(algebra.factors, (equation.numerator, equation.denominator))
            factors = [f for f in above if not f.names().isdisjoint(system.unknowns)]
            if sum(f not in below for f in factors) > 1:
                raise InputError(f"the equation has the factor {factors[0]}; give the factor that is meant")
        self.toward: dict[Corner, RationalSolution] = {}
        for corner in (FAR, (1, 0), (0, 1), (0, 0)):
            with suppress(InputError):
                self.toward[corner] = rational_solution(equations, vertex(system, corner), algebra)
        if not self.toward:
            raise InputError(
                "quad needs equations that give some corner as a rational function of the others"
            )

    @property
    def far(self) -> Formula:
        """The value at the far corner, for one unknown."""
        (value,) = self.toward[FAR].values.values()
        return value

    def growth(self, corner: Corner, iterates: int | None, effort: int) -> Growth:
        i, j = corner
        known = [s for other in ((1 - i, 1 - j), (i, 1 - j), (1 - i, j)) for s in vertex(self.system, other)]
        rule = Rule(self.toward[corner].values.values(), known, self.algebra)
        return staircase_growth(rule, self.system.sites, corner, iterates, effort)

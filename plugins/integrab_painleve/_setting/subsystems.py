"""Equations that determine some of the unknowns without the others.

Where those unknowns are singular, the others may have an essential singularity, and then the whole system has
no balance. So such equations are tested on their own too.
"""

from __future__ import annotations

from collections.abc import Iterator

from integrab_core.plugin import Formula, Symbol

from .problem import ChartedSystem


def subsystems(problem: ChartedSystem) -> Iterator[tuple[list[str], ChartedSystem]]:
    """The unknowns of each, and its equations, with the other unknowns held constant."""
    chart = problem.chart
    held = [sorted({s.name for s in f.symbols() if chart.is_jet(s)}) for f in problem.equations]
    owner: dict[str, int] = {}  # the equation that determines each unknown

    def assign(equation: int, tried: set[str]) -> bool:
        for name in held[equation]:
            if name not in tried:
                tried.add(name)
                if name not in owner or assign(owner[name], tried):
                    owner[name] = equation
                    return True
        return False

    def closure(names: set[str]) -> list[str]:
        wider = {other for name in names for other in held[owner[name]]}
        return [name for name in chart.unknowns if name in names] if wider == names else closure(wider)

    if not all(assign(equation, set()) for equation in range(problem.size)):
        return
    for names in dict.fromkeys(tuple(closure({name})) for name in chart.unknowns):
        if len(names) < problem.size:
            equations = [
                problem.equations[owner[u]]
                if u in names
                else Formula.of(Symbol(u).differentiated(chart.variable))
                for u in chart.unknowns
            ]
            yield list(names), ChartedSystem(chart, problem.algebra, equations)

"""Fuchs's condition for equations F = 0 that are not linear in their highest derivatives w.

Their derivative is S·w' + R = 0, with S = ∂F/∂w. Where two values of w meet, S is singular. Unless R lies in
its range, w' is infinite while w is finite, and the solution has a movable branch point.
"""

from __future__ import annotations

from collections.abc import Iterator

from integrab_core.algebra import determinant
from integrab_core.plugin import Formula, Symbol
from integrab_painleve._setting.chart import Tier
from integrab_painleve._setting.locus import ChartLocus
from integrab_painleve._setting.problem import ChartedSystem


def branch_points(problem: ChartedSystem, locus: ChartLocus) -> Iterator[list[Formula]]:
    """For each family of such branch points, equations in the parameters that must hold to remove it."""
    chart, tops = problem.chart, highest_derivatives(problem)
    if all(f.degree(tops.__contains__) < 2 for f in problem.equations):
        return
    nexts = [top.differentiated(chart.variable) for top in tops]
    regular = dict(zip(chart.unknowns, chart.regular, strict=True))

    def ranked(formula: Formula) -> Formula:
        """With the other jets in a lower tier, so that equations are solved for w where they can be."""
        lower = (jet for jet in formula.symbols() if chart.is_jet(jet) and jet not in (*tops, *nexts))
        return formula.substitute({j: Formula.of(j._replace(name=regular[j.name].name)) for j in lower})

    equations = list(map(ranked, problem.equations))
    slopes = [ranked(chart.derivative(f, chart.variable).numerator) for f in problem.equations]
    wider = locus.including(atom for f in (*equations, *slopes) for atom in f.atoms())
    ring, given = wider.ring, {k for k, a in enumerate(wider.ring.atoms) if chart.tier(a) <= Tier.FUNCTION}
    columns = [*(frozenset({(jet, 1)}) for jet in nexts), frozenset()]
    linear = [slope.collected(nexts.__contains__) for slope in slopes]
    matrix = [
        [ring.strict_polynomial(row.get(column, Formula.of(0))) for column in columns] for row in linear
    ]
    *minors, separant = (
        determinant(ring, [row[:k] + row[k + 1 :] for row in matrix]) for k in range(len(columns))
    )
    if wider.variety.vanishes(separant):
        return
    for variety in wider.variety.intersect(*map(ring.strict_polynomial, equations), separant):
        movable = len(variety.bound & given) == len(wider.variety.bound & given)
        isolated = all(ring.position[top] in variety.bound for top in tops)  # else no two values meet
        left = [minor for minor in minors if not variety.vanishes(minor)]
        if movable and isolated and left:
            yield chart.demands(ring.formula(variety.norm(variety.reduce(left[0])[0])))


def unchecked_orders(problem: ChartedSystem) -> list[int]:
    """The orders of a PDE that is not linear in an unknown's highest derivatives, where the condition is
    not worked out; otherwise none.
    """
    if not problem.chart.declarations.variables[1:] or highest_derivatives(problem):
        return []
    symbols = {symbol for equation in problem.equations for symbol in equation.symbols()}
    orders = {u: max((s.order for s in symbols if s.name == u), default=0) for u in problem.chart.unknowns}
    for name, order in orders.items():
        tops = {symbol for symbol in symbols if symbol.name == name and symbol.order == order > 0}
        if any(f.degree(tops.__contains__) > 1 for f in problem.equations):
            return list(orders.values())
    return []


def highest_derivatives(problem: ChartedSystem) -> list[Symbol]:
    """That of each unknown; or none, unless each has just one, and by the manifold's variable alone."""
    chart, tops = problem.chart, []
    symbols = {symbol for equation in problem.equations for symbol in equation.symbols()}
    for name in chart.unknowns:
        jets = [symbol for symbol in symbols if symbol.name == name]
        order = max((jet.order for jet in jets), default=0)
        highest = [jet for jet in jets if jet.order == order]
        if len(highest) != 1 or any(v != chart.variable for v, _ in highest[0].derivatives):
            return []
        tops += highest
    return tops

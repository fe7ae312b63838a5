"""Changes of the unknowns that uncover the branches which a degenerate balance hides.

If v - u is less singular than u and v, then the leading terms of its powers cancel, and det Q vanishes for
all r. With v - u as an unknown in place of v nothing cancels, and the system has the same singularities.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations
from typing import TypeAlias

from integrab_core.plugin import Formula, Symbol

from ._balances import Balance
from ._chart import Chart, Tier
from ._formulas import collect, derivative
from ._locus import Locus
from ._problem import Problem

Substitution: TypeAlias = dict[str, Formula]
"""For some unknowns v, the s that makes v - s the new unknown. It holds only unknowns that stay."""


def decoupling(balance: Balance) -> Substitution:
    """The unknowns whose leading terms are those of simple expressions in the others."""
    found, used = Substitution(), set[str]()
    for name, shift in () if any(balance.frame.depths) else (*_multiples(balance), *_sums(balance)):
        names = {symbol.name for symbol in shift.symbols()}
        if name not in used and found.keys().isdisjoint({name, *names}):
            found[name] = shift
            used |= names
    return found


def rewritten(problem: Problem, locus: Locus, substitution: Substitution) -> Problem:
    """The system in the new unknowns, which keep the old names, with its highest derivatives set apart."""
    chart = problem.chart
    values = {
        jet: Formula.of(jet) + _differentiated(chart, substitution[jet.name], jet)
        for equation in problem.equations
        for jet in equation.symbols()
        if jet.name in substitution
    }
    rows = [equation.substitute(values).numerator for equation in problem.equations]
    for k in range(len(rows)):
        if solved := _solved(chart, locus, rows[k]):
            rows = [row if i == k else row.substitute(solved).numerator for i, row in enumerate(rows)]
    return Problem(chart, problem.algebra, rows)


def _multiples(balance: Balance) -> Iterator[tuple[str, Formula]]:
    """Unknowns that start as a given multiple of another, of a power of it, or of its derivative."""
    frame, variety, chart = balance.frame, balance.variety, balance.frame.chart
    slope = frame.ring.polynomial(chart.slope(chart.variable))
    for k, j in permutations(range(frame.size), 2):
        u, u0, exponent = Symbol(chart.unknowns[k]), frame.leading[k], balance.exponents[k]
        shapes = [(Formula.of(u), u0, exponent)]
        if (own := balance.rational[j]) and (other := balance.rational[k]) and own < other < 0:
            power = int(own / other)
            shapes.append((Formula.of(u) ** power, u0**power, exponent * power))
            shapes.append((Formula.of(u.differentiated(chart.variable)), u0 * exponent * slope, exponent - 1))
        for shape, leading, order in shapes:
            if variety.vanishes(balance.exponents[j] - order):
                ratio = variety.element(frame.leading[j], leading).formula()
                if _is_given(chart, ratio):
                    yield chart.unknowns[j], ratio * shape


def _sums(balance: Balance) -> Iterator[tuple[str, Formula]]:
    """Unknowns that start as a linear combination of others with the same exponent."""
    frame, variety, chart = balance.frame, balance.variety, balance.frame.chart
    names = {u0: Formula.of(Symbol(u)) for u0, u in zip(chart.leading, chart.unknowns, strict=True)}
    for j, u0 in enumerate(frame.leading):
        level = {
            frozenset({(chart.leading[k], 1)})
            for k, exponent in enumerate(balance.exponents)
            if k != j and variety.vanishes(exponent - balance.exponents[j])
        }
        value = variety.element(u0).formula()
        parts = collect(value.numerator, names.__contains__)
        if parts.keys() <= level and all(_is_given(chart, f) for f in (value.denominator, *parts.values())):
            yield chart.unknowns[j], value.substitute(names)


def _is_given(chart: Chart, formula: Formula) -> bool:
    """Whether a formula is free of the manifold and of the data of a solution."""
    return all(chart.tier(atom) <= Tier.FUNCTION for atom in formula.atoms())


def _differentiated(chart: Chart, formula: Formula, jet: Symbol) -> Formula:
    """A rational function, differentiated as a jet is."""
    for variable in (v for v, count in jet.derivatives for _ in range(count)):
        above, below = (
            derivative(part, variable, chart.declarations.arguments)
            for part in (formula.numerator, formula.denominator)
        )
        formula = (above - formula * below) / formula.denominator
    return formula


def _solved(chart: Chart, locus: Locus, equation: Formula) -> dict[Symbol, Formula]:
    """The value of the highest derivative, if the equation is linear in it with a given coefficient."""
    jets = [symbol for symbol in equation.symbols() if chart.is_jet(symbol) and symbol.order]
    if not jets:
        return {}
    top = max(jets, key=lambda jet: (dict(jet.derivatives).get(chart.variable, 0), jet.order))
    parts = collect(equation, lambda atom: atom == top)
    rest, factor = parts.pop(frozenset(), Formula.of(0)), parts.pop(frozenset({(top, 1)}), None)
    if parts or factor is None or not _is_given(chart, factor) or locus.vanishes(factor):
        return {}
    return {top: -rest / factor}

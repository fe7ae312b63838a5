"""Equivalent systems: an unknown is replaced, and the highest derivatives are set apart."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from math import prod
from typing import Any

from integrab_core.algebra import Element
from integrab_core.plugin import Formula, Symbol

from .chart import Chart
from .locus import ChartLocus
from .problem import ChartedSystem


def shifted(problem: ChartedSystem, locus: ChartLocus, name: str, model: Formula) -> ChartedSystem:
    """The problem with `model` + u in place of the unknown u."""
    changed = partial(shift, locus, name, model)
    earlier = {name: Formula.of(Symbol(name))} | problem.substitution
    substitution = {old: changed(value) for old, value in earlier.items()}
    rows = _separated(problem.chart, locus, [changed(equation).numerator for equation in problem.equations])
    given = [changed(equation).numerator for equation in problem.given]
    return ChartedSystem(problem.chart, problem.algebra, rows, given, substitution)


def shift(locus: ChartLocus, name: str, model: Formula, formula: Formula) -> Formula:
    new, jets = Formula.of(Symbol(name)) + model, (jet for jet in formula.symbols() if jet.name == name)
    values = {jet: locus.chart.prolonged(new, Symbol(name), jet) for jet in jets}
    return with_values(locus, formula, values)


def separated(problem: ChartedSystem, locus: ChartLocus) -> ChartedSystem:
    """The problem itself, if its highest derivatives stand apart already."""
    rows = _separated(problem.chart, locus, problem.equations)
    if rows == [with_values(locus, equation, {}).numerator for equation in problem.equations]:
        return problem
    return ChartedSystem(problem.chart, problem.algebra, rows, problem.given, problem.substitution)


def _separated(chart: Chart, locus: ChartLocus, equations: list[Formula]) -> list[Formula]:
    """Ritt's reduction: each equation, the lowest first, removes its highest derivative from the rest.

    No equation is multiplied by a sum that holds an unknown, since that would bring in other solutions.
    """

    def rank(jet: Symbol) -> tuple[int, int]:
        return jet.order, jet.order_in(chart.variable)

    def pivots(k: int) -> Iterator[tuple[tuple[Any, ...], int, Symbol, Formula]]:
        jets = [jet for jet in rows[k].symbols() if chart.is_jet(jet)]
        highest = max(map(rank, jets), default=(0, 0))
        for top in (jet for jet in jets if rank(jet) == highest and jet.order and jet.name not in solved):
            parts = rows[k].collected({top}.__contains__)
            rest, factor = parts.pop(frozenset(), Formula.of(0)), parts.pop(frozenset({(top, 1)}), None)
            if factor and not parts and not any(chart.is_jet(s) and s.order for s in factor.symbols()):
                yield (highest, len(factor), len(factor.symbols()), len(rest)), k, top, -rest / factor

    rows, solved = [with_values(locus, equation, {}).numerator for equation in equations], dict[str, int]()
    while choices := [choice for k in range(len(rows)) if k not in solved.values() for choice in pivots(k)]:
        _, k, top, value = min(choices, key=lambda choice: choice[:3])
        solved[top.name] = k
        for i in set(range(len(rows))) - {k}:
            while held := [jet for jet in rows[i].symbols() if jet.is_derivative_of(top)]:
                jet = max(held, key=rank)
                row = with_values(locus, rows[i], {jet: chart.prolonged(value, top, jet)})
                if not row or len(row.denominator.collected(chart.is_jet)) > 1:
                    break
                rows[i] = row.numerator
    return rows


def with_values(locus: ChartLocus, formula: Formula, values: dict[Symbol, Formula]) -> Formula:
    """In lowest terms on the locus."""
    wider = locus.including(atom for f in (formula, *values.values()) for atom in f.atoms())
    field = wider.variety
    images: dict[Any, Element] = {jet: field.element_of(value) for jet, value in values.items()}

    def substituted(polynomial: Formula) -> Element:
        parts = polynomial.collected(values.__contains__).items()
        terms = (prod((images[jet] ** k for jet, k in key), start=field.element_of(c)) for key, c in parts)
        return sum(terms, field.zero)

    return (substituted(formula.numerator) / substituted(formula.denominator)).formula()

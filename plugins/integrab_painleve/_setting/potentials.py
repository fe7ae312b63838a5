"""Unknowns that occur only differentiated. A simple pole of the derivative is a logarithm of such a one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from integrab_core import System
from integrab_core.plugin import Declarations, Formula, Symbol, with_unknowns

from .chart import Chart


def potentials(chart: Chart, equations: Sequence[Formula]) -> list[str]:
    symbols = {symbol for equation in equations for symbol in equation.symbols()}
    return [name for name in chart.unknowns if Symbol(name) not in symbols]


def gradient_system(system: System, chart: Chart, names: Sequence[str]) -> System:
    """The equations for the first derivatives of the potentials, such as v = u_x."""
    unused = system.declarations.unused()
    equations, variables = list(system.equations), [chart.variable, *system.variables]
    meanings: dict[str, Symbol] = {}
    for name in names:
        jets = {jet for equation in equations for jet in equation.symbols() if jet.name == name}
        firsts = {jet: next(v for v in variables if v in dict(jet.derivatives)) for jet in jets}
        new = {v: next(unused) for v in dict.fromkeys(variables) if v in firsts.values()}
        values = {
            jet: Formula.of(jet.differentiated(v, -1)._replace(name=new[v])) for jet, v in firsts.items()
        }
        equations = [equation.substitute(values) for equation in equations]
        (x, first), *others = new.items()
        for t, other in others:
            equations.append(
                Formula.of(Symbol(first).differentiated(t)) - Formula.of(Symbol(other).differentiated(x))
            )
        meanings |= {new[v]: Symbol(name).differentiated(v) for v in new}
    unknowns = [*(name for name in system.unknowns if name not in names), *meanings]
    declarations = replace(system.declarations, unknowns=tuple(unknowns))
    for name in reversed(list(meanings)[1:]):
        if (fewer := _without(name, equations, declarations)) is not None:
            equations = fewer
            unknowns.remove(name)
            del meanings[name]
    note = ", ".join(f"{name} = {Formula.of(jet)}" for name, jet in meanings.items())
    return system.restated(equations, [f"Here {note}."], unknowns=tuple(unknowns))


def _without(name: str, equations: list[Formula], declarations: Declarations) -> list[Formula] | None:
    """The other equations, if one gives the value of an unknown without dividing."""
    for k, equation in enumerate(equations):
        parts = equation.numerator.collected(lambda atom: isinstance(atom, Symbol) and atom.name == name)
        rest, factor = parts.pop(frozenset(), Formula.of(0)), parts.pop(frozenset({(Symbol(name), 1)}), None)
        if factor and not parts and not factor.symbols():
            value, others = {Symbol(name): -rest / factor}, equations[:k] + equations[k + 1 :]
            return [with_unknowns(other, value, declarations.arguments) for other in others]
    return None

"""What is put in before a system is compared: values of parameters, and unknowns that an equation defines."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from integrab_core.algebra import Variety, solved_values
from integrab_core.data.differentiation import with_unknowns
from integrab_core.data.formula import Formula, Symbol
from integrab_core.reading.system import System

from .change import slope
from .constants import Unsuitable
from .known import Pairs

_MOST_TERMS, _HIGHEST_DEGREE, _MOST_UNKNOWNS = 4, 4, 4  # so that no elimination swells


def specialised(system: System, variety: Variety) -> System:
    """With the parameters that are rational numbers put in, since they may stand in exponents."""
    solved = solved_values(variety, {*map(Symbol, system.parameters)})
    values = {symbol: value for symbol, value in solved.items() if value.is_rational}
    return _restated(system, (e.substitute(values) for e in system.equations)) if values else system


def eliminations(system: System, done: Pairs = ()) -> Iterator[tuple[System, Pairs]]:
    """The system, and then what is left when definitions such as m = u - u_xx are put in, one by one."""
    yield system, done
    if not 1 < len(system.unknowns) <= _MOST_UNKNOWNS or system.functions:
        return
    for k, equation in enumerate(system.equations):
        others = system.equations[:k] + system.equations[k + 1 :]
        for symbol in _defined(equation, system):
            if all(other.degree() <= _HIGHEST_DEGREE for other in others):
                value = Formula.of(symbol) - equation / slope(equation, symbol)
                yield from eliminations(
                    _without(system, others, symbol, value), (*done, (Formula.of(symbol), value))
                )
                return


def _defined(equation: Formula, system: System) -> Iterator[Symbol]:
    """The unknowns that occur just once, in a term of their own with a rational coefficient."""
    for symbol in equation.symbols() if len(equation) <= _MOST_TERMS + 1 else ():
        rate = slope(equation, symbol)
        if symbol.name in system.unknowns and not symbol.order and rate and rate.is_rational:
            rest = equation - rate * Formula.of(symbol)
            if all(other.name != symbol.name for other in rest.symbols()):
                yield symbol


def _without(system: System, equations: tuple[Formula, ...], symbol: Symbol, value: Formula) -> System:
    others = (with_unknowns(e, {symbol: value}, system.declarations.arguments) for e in equations)
    return _restated(system, others, unknowns=tuple(name for name in system.unknowns if name != symbol.name))


def _restated(system: System, equations: Iterable[Formula], **roles: Any) -> System:
    """The equations are computed only here, where what is put in may make a denominator zero."""
    try:
        return system.restated(equations, **roles)
    except ZeroDivisionError:
        raise Unsuitable from None

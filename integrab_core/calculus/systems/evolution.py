"""Puts a system in the form u_t = F, or says why that cannot be done."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from integrab_core.algebra import Algebra, Variety
from integrab_core.data.case import Case
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Atom, Formula, Radical, Symbol, atom_key
from integrab_core.reading.system import System

from .cramer import Solution, distinct_factors, solve_square
from .solved import solved_form


class Evolution(NamedTuple):
    """Equations denominator·u_t = rate, with polynomials for rates and a constant for the denominator."""

    system: System  # of first order in time
    rates: tuple[Formula, ...]
    denominator: Formula
    constants: tuple[Atom, ...]  # parameters and radicals
    nonzero: tuple[Formula, ...]  # as declared, then the factors of the determinant and of denominators
    time: str
    space: str  # x, or n on a lattice; empty for an ODE

    @property
    def reach(self) -> int:
        """The highest derivative or the farthest shift in a rate."""
        return max((s.order + abs(s.shift) for rate in self.rates for s in rate.symbols()), default=0)

    def parameter_space(self, algebra: Algebra) -> Variety:
        ring = algebra.ring(self.constants)
        return Variety.whole(ring, map(ring.strict_polynomial, self.nonzero))

    def components(self, case: Case, algebra: Algebra) -> list[Variety]:
        """The varieties that cover a case; none unless it is stated by polynomials in the constants."""
        stated = (*case.equations, *case.inequations)
        if not all(f.is_polynomial and {*f.atoms()} <= {*self.constants} for f in stated):
            return []
        return self.parameter_space(algebra).components(case)


def evolution_objection(system: System) -> str | None:
    try:
        evolution_form(system)
    except InputError as error:
        return str(error)
    return None


def oriented(system: System, algebra: Algebra | None = None) -> System:
    """The system with the variable of its evolution last, where every test takes time to be.

    That is the last variable already, unless the equations are an evolution only in another that is not x.

    >>> oriented(System("i*u_z + u_tt + |u|^2*u = 0")).variables
    ('t', 'z')
    """
    *others, last = system.variables
    jets = [s for s in system.symbols() if s.name in system.unknowns]
    for time in (name for name in others if name not in ("x", system.site) and system.kind == "pde"):
        if {s.order for s in jets if time in dict(s.derivatives)} == {1}:
            space = (*(name for name in others if name != time), last)
            note = f"It is taken as an evolution in {time}, so {last} plays the part of x."
            turned = system.restated(notes=dict.fromkeys([*system.notes, note]), variables=(*space, time))
            if not _is_evolution(system, algebra) and _is_evolution(turned, algebra):
                return turned
    return system


def _is_evolution(system: System, algebra: Algebra | None) -> bool:
    with suppress(InputError):
        return solved_form(system, algebra).is_evolution
    return False


def evolution_form(system: System, algebra: Algebra | None = None) -> Evolution:
    """The equations as u_t = F with polynomials F, or an InputError that says why they are not so.

    >>> evolution_form(System("u_tt = u_xx + u^2")).rates
    (<Formula v>, <Formula u**2 + u_xx>)
    """
    _check_kind(system)
    if (turned := oriented(system, algebra)) is system:
        return _in_last_variable(system, algebra)
    return _in_last_variable(turned, algebra)._replace(system=system.restated(notes=turned.notes))


def _in_last_variable(system: System, algebra: Algebra | None) -> Evolution:
    first_order = first_order_form(system)
    rates, denominator, determinant = _solved(first_order, algebra)
    # A factor of the determinant counts even if it cancels: where it vanishes, there is no evolution.
    divisors = distinct_factors([determinant, *(e.denominator for e in system.equations)], algebra)
    constants = {a for a in system.atoms() if not isinstance(a, Symbol)} | set(map(Symbol, system.parameters))
    nonzero = [Formula.of(Symbol(name)) for name in system.nonzero]
    nonzero += (divisor for divisor in divisors if _is_constant(divisor, system))
    return Evolution(
        first_order,
        rates,
        denominator,
        tuple(sorted(constants, key=atom_key)),
        tuple(nonzero),
        system.variables[-1],
        system.variables[0] if len(system.variables) > 1 else "",
    )


def _check_kind(system: System) -> None:
    if system.kind == "map":
        raise InputError("this is a map, and not an evolution equation: it has no time derivative")
    if len(system.variables) > 2:
        raise InputError(
            f"an evolution equation has one space variable, not {', '.join(system.variables[:-1])}"
        )
    if system.functions:
        given = ", ".join(f"{name}({', '.join(own)})" for name, own in system.functions.items())
        raise InputError(
            "an evolution equation must be polynomial in its unknowns and variables, "
            f"and this one holds the given function{'s' * (len(system.functions) > 1)} {given}"
        )
    if len(system.equations) != len(system.unknowns):
        raise InputError(
            f"there must be one equation for each unknown, but there are {len(system.equations)} "
            f"for {', '.join(system.unknowns)}; --unknowns overrides what was inferred"
        )
    for atom in system.atoms():
        if not (
            isinstance(atom, Symbol) or (isinstance(atom, Radical) and _is_constant(atom.radicand, system))
        ):
            raise InputError(f"the equation is not polynomial: it holds {Formula.of(atom)}")


def _is_constant(formula: Formula, system: System) -> bool:
    return all(symbol.name in system.parameters for symbol in formula.symbols())


def _time_order(symbol: Symbol, system: System) -> int:
    return symbol.order_in(system.variables[-1])


def first_order_form(system: System) -> System:
    """The system with a new unknown for each derivative in time below the highest.

    >>> first_order_form(System("u_tt = u_xx + sin(u)"))
    System(['u_t - v', 'v_t - u_xx - sin(u)'])
    """
    time, symbols = system.variables[-1], system.symbols()
    unknowns, definitions, notes = list(system.unknowns), [], []
    values, names = {}, system.declarations.unused()
    for name in system.unknowns:
        own = [symbol for symbol in symbols if symbol.name == name]
        order = max((_time_order(symbol, system) for symbol in own), default=0)
        if not order:
            raise InputError(f"there is no evolution equation for {name}: {name}_{time} does not occur")
        ladder = [name, *(next(names) for _ in range(order - 1))]
        for k, new in enumerate(ladder[1:], 1):
            below = Symbol(ladder[k - 1], site=system.site).differentiated(time)
            definitions.append(Formula.of(below) - Formula.of(Symbol(new, site=system.site)))
            notes.append(f"{new} = {Formula.of(Symbol(name).differentiated(time, k))}")
        for symbol in own:
            k = min(_time_order(symbol, system), order - 1)
            values[symbol] = Formula.of(symbol.differentiated(time, -k)._replace(name=ladder[k]))
        unknowns += ladder[1:]
    if not notes:
        return system
    typed = ", ".join(f"{equation} = 0" for equation in system.equations)
    equations = definitions + [equation.substitute(values) for equation in system.equations]
    note = f"{typed} was rewritten to first order in {time}, with {', '.join(notes)}."
    return system.restated(equations, [*system.notes, note], unknowns=tuple(unknowns))


def _solved(system: System, algebra: Algebra | None) -> Solution:
    """Solve for the time derivatives, in which the equations must be linear with constant coefficients."""
    time = system.variables[-1]
    columns = {
        Symbol(name, site=system.site).differentiated(time): k for k, name in enumerate(system.unknowns)
    }
    rows = [
        _linear_row(_centred(equation.numerator, system), columns, system) for equation in system.equations
    ]
    if (solution := solve_square(rows, algebra)) is None:
        raise InputError(f"this is not an evolution system: it cannot be solved for every {time}-derivative")
    return solution


def _centred(equation: Formula, system: System) -> Formula:
    """An equation for u_t(n + k) as one for u_t(n)."""
    shifts = {symbol.shift for symbol in equation.symbols() if _time_order(symbol, system)}
    if len(shifts) != 1 or not (k := shifts.pop()):
        return equation
    moved = {symbol: Formula.of(symbol.shifted(-k)) for symbol in equation.symbols() if symbol.site}
    return equation.substitute(moved | {Symbol(system.site): Formula.of(Symbol(system.site)) - k})


def _linear_row(equation: Formula, columns: dict[Symbol, int], system: System) -> dict[int, Formula]:
    parts: dict[int, list[Formula]] = {}
    for symbol in equation.symbols():
        if _time_order(symbol, system) and symbol not in columns:
            raise InputError(f"this is not an evolution equation: it holds {Formula.of(symbol)}")
    for product, coefficient in equation.terms:
        timed = [(atom, power) for atom, power in product if atom in columns]
        if sum(power for _, power in timed) > 1:
            raise InputError("this is not an evolution equation: it is not linear in the time derivatives")
        column = next((columns[atom] for atom, _ in timed if isinstance(atom, Symbol)), len(columns))
        parts.setdefault(column, []).append(Formula({product.difference(timed): coefficient}))
    row = {column: Formula.sum(terms) for column, terms in parts.items()}
    for symbol, column in columns.items():
        if column in row and not _is_constant(row[column], system):
            raise InputError(
                f"this is not a polynomial evolution equation: solving for {Formula.of(symbol)} "
                f"divides by {row[column]}"
            )
    return row

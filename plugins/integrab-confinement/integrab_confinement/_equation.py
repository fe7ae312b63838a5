"""Which systems are rational second-order maps, and the polynomial equation of one."""

from typing import NamedTuple

from integrab_core import InputError, System
from integrab_core.algebra import Algebra
from integrab_core.plugin import Call, Formula, Radical, Root, Symbol

from ._powers import in_generators, why_not_geometric

_EXAMPLE = "x(n+1) + x(n-1) = a/x(n)"


class MapEquation(NamedTuple):
    """An irreducible polynomial in x(n - 1), x(n) and x(n + 1), linear in the last."""

    polynomial: Formula
    unknowns: tuple[Symbol, Symbol, Symbol]
    nonzero: list[Formula]  # without which the map is not defined, or that the user assumes


def objection(system: System) -> str | None:
    if system.kind != "map":
        return f"singularity confinement is a test for maps, such as {_EXAMPLE}, and this has derivatives"
    if len(system.equations) != 1 or len(system.unknowns) != 1:
        return (
            f"singularity confinement takes one equation in one unknown, not {len(system.equations)} in "
            f"{', '.join(system.unknowns)}; eliminate the others, or declare coefficients with --functions"
        )
    for name, arguments in system.functions.items():
        if system.unknowns[0] in arguments:
            return f"singularity confinement needs the function {name}({', '.join(arguments)}) written out"
    for atom in system.equations[0].atoms():
        if isinstance(atom, Call) and (reason := why_not_geometric(atom, system)):
            return reason
        if isinstance(atom, Root):
            return "singularity confinement takes no root(...) in a map; write a parameter in its place"
        if isinstance(atom, Radical) and any(
            s.name not in system.parameters for s in atom.radicand.symbols()
        ):
            return f"the map is not rational: {Formula.of(atom)} may hold only numbers and parameters"
    return None


def equation_of(system: System, algebra: Algebra) -> MapEquation:
    """The map's equation, cleared of denominators and shifted so that x(n) is in the middle."""
    name, site, given = system.unknowns[0], system.site, in_generators(system.equations[0], system)
    ring = algebra.ring(given.atoms())
    _, above, below = ring.cofactors(ring.polynomial(given.numerator), ring.polynomial(given.denominator))
    factors = [ring.formula(factor) for factor, _ in ring.factor(above)] if above else []

    def shifts(*formulas: Formula) -> list[int]:
        return sorted({s.shift for f in formulas for s in f.symbols() if s.name == name})

    first, *_, last = (shifts(*factors) or [0]) * 2
    if last - first != 2:
        raise InputError(
            f"this map has order {last - first}; singularity confinement takes order 2: {_EXAMPLE}"
        )
    newest = Symbol(name, (), site, last)
    polynomial, *others = (f for f in factors if last in shifts(f))
    if others or ring.native.degrees(ring.polynomial(polynomial.numerator))[ring.position[newest]] > 1:
        raise InputError(f"the map is not rational: the equation is not linear in {Formula.of(newest)}")
    if first not in shifts(polynomial):
        raise InputError(f"the equation factors, and {polynomial} = 0 is not a map of order 2")

    factors += [ring.formula(factor) for factor, _ in ring.factor(below)]
    nonzero = [f for f in factors if not shifts(f)] + [Formula.of(Symbol(p)) for p in system.nonzero]
    bases = (atom.arguments[0] for atom in system.equations[0].atoms() if isinstance(atom, Call))
    nonzero += [Formula.of(symbol) for base in bases for symbol in base.symbols()]
    polynomial, *nonzero = (
        in_generators(shifted_formula(f, site, -first - 1), system).numerator for f in (polynomial, *nonzero)
    )
    unknowns = Symbol(name, (), site, -1), Symbol(name, (), site), Symbol(name, (), site, 1)
    return MapEquation(polynomial, unknowns, nonzero)


def shifted_formula(formula: Formula, site: str, offset: int) -> Formula:
    """With n + offset for n."""
    images = {symbol: Formula.of(symbol.shifted(offset)) for symbol in formula.symbols() if symbol.site}
    return formula.substitute(images | {Symbol(site): Formula.of(Symbol(site)) + offset})

"""Which systems are rational second-order maps, and the polynomial equation of one."""

from typing import NamedTuple

from integrab_core import System
from integrab_core.algebra import Algebra
from integrab_core.plugin import Call, Formula, Symbol, shifted

from ._powers import in_generators, why_not_geometric

_ONLY_SECOND = "singularities are followed for one equation of second order only"


class MapEquation(NamedTuple):
    """An irreducible polynomial in x(n - 1), x(n) and x(n + 1), linear in the last."""

    polynomial: Formula
    unknowns: tuple[Symbol, Symbol, Symbol]
    nonzero: list[Formula]  # without which the map is not defined, or that the user assumes


def followed_equation(system: System, algebra: Algebra) -> MapEquation | str:
    """The map's equation with x(n) in the middle, or else why its singularities cannot be followed."""
    if len(system.equations) != 1 or len(system.unknowns) != 1:
        return _ONLY_SECOND
    for atom in system.atoms():
        if isinstance(atom, Call) and (reason := why_not_geometric(atom, system)):
            return reason
    name, site, given = system.unknowns[0], system.site, in_generators(system.equations[0], system)
    ring = algebra.ring(given.atoms())
    _, above, below = ring.cofactors(ring.polynomial(given.numerator), ring.polynomial(given.denominator))
    factors = [ring.formula(factor) for factor, _ in ring.factor(above)] if above else []

    def shifts(*formulas: Formula) -> list[int]:
        return sorted({s.shift for f in formulas for s in f.symbols() if s.name == name})

    first, *_, last = (shifts(*factors) or [0]) * 2
    if last - first != 2:
        return _ONLY_SECOND
    newest = Symbol(name, (), site, last)
    polynomial, *others = (f for f in factors if last in shifts(f))
    degree = ring.native.degrees(ring.polynomial(polynomial.numerator))[ring.position[newest]]
    if others or degree > 1 or first not in shifts(polynomial):
        return _ONLY_SECOND

    factors += [ring.formula(factor) for factor, _ in ring.factor(below)]
    nonzero = [f for f in factors if not shifts(f)] + [Formula.of(Symbol(p)) for p in system.nonzero]
    bases = (atom.arguments[0] for atom in system.equations[0].atoms() if isinstance(atom, Call))
    nonzero += [Formula.of(symbol) for base in bases for symbol in base.symbols()]
    polynomial, *nonzero = (
        in_generators(shifted(f, site, -first - 1), system).numerator for f in (polynomial, *nonzero)
    )
    unknowns = Symbol(name, (), site, -1), Symbol(name, (), site), Symbol(name, (), site, 1)
    return MapEquation(polynomial, unknowns, nonzero)

"""Difference equations, solved for their latest values."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from integrab_core.algebra import Algebra, Polynomial, PolynomialRing, Quotient
from integrab_core.data.differentiation import shifted
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Formula, Radical, Symbol, atom_key
from integrab_core.reading.system import System


class RationalSolution(NamedTuple):
    """The only solution of some equations, as long as none of the `divisors` vanishes identically."""

    values: dict[Symbol, Formula]
    divisors: list[Formula]


def rational_solution(
    equations: Iterable[Formula], wanted: Sequence[Symbol], algebra: Algebra
) -> RationalSolution:
    """Solve for some symbols, by taking one at a time from an equation that is linear in it.

    That covers linear and triangular systems. InputError says why if it fails.

    >>> system = System("x(n+1) - x(n) = y(n+1); y(n+1)*x(n) + x(n+1) = 0")
    >>> wanted = [Symbol(name, site="n", shift=1) for name in "xy"]
    >>> [*rational_solution(system.equations, wanted, Algebra()).values.values()]
    [<Formula x(n)**2/(x(n) + 1)>, <Formula -x(n)/(x(n) + 1)>]
    """
    equations = list(equations)
    ring = algebra.ring(sorted({*wanted, *(a for e in equations for a in e.atoms())}, key=atom_key))
    left, divisors = {ring.position[symbol] for symbol in wanted}, list[Polynomial]()
    names = ", ".join(str(Formula.of(symbol)) for symbol in wanted)

    def essential(above: Polynomial, below: Polynomial) -> Polynomial:
        """The one factor that holds a wanted symbol. The others are taken not to vanish."""
        factors = ring.distinct_factors([_cancelled(ring, above, below)[0]]) if above else []
        own = [f for f in factors if not left.isdisjoint(ring.native.degrees(f))]
        if len(own) != 1:
            raise InputError(f"the equations {'factor, and ' * bool(own)}do not determine {names}")
        divisors.extend([below, *(f for f in factors if f is not own[0])])
        return own[0]

    pending = [essential(ring.polynomial(e), ring.polynomial(e.denominator)) for e in equations]
    solved: list[tuple[int, tuple[Polynomial, Polynomial]]] = []
    while pending:
        choices = [
            (len(left & degrees.keys()), ring.native.size(p), i, k)
            for i, p in enumerate(pending)
            for k in left
            if (degrees := ring.native.degrees(p)).get(k) == 1
        ]
        if not choices:
            raise InputError(f"it is not rational: the equations are not linear in {names}")
        *_, i, k = min(choices)
        rest, slope = ring.native.coefficients(pending.pop(i), k)
        left.remove(k)
        solved.append((k, (-rest, slope)))
        pending = [essential(*Quotient.of(ring, p, ring.one, [k])([(-rest, slope)])) for p in pending]
    values: dict[int, tuple[Polynomial, Polynomial]] = {}
    for k, (above, below) in reversed(solved):
        above, below = Quotient.of(ring, above, below, [*values])([*values.values()])
        if not ring.formula(below):
            raise InputError(f"the equations do not determine {names}")
        divisors.append(below)
        values[k] = _cancelled(ring, above, below)
    known = [Quotient.of(ring, p, ring.one, [*values])([*values.values()])[0] for p in divisors]
    if not all(known):
        raise InputError(f"the only {names} that the equations allow makes a denominator vanish")
    formulas = {
        ring.atoms[k]: ring.formula(above) / ring.formula(below) for k, (above, below) in values.items()
    }
    return RationalSolution(
        {s: formulas[s] for s in wanted}, [*map(ring.formula, ring.distinct_factors(known))]
    )


def _cancelled(ring: PolynomialRing, above: Polynomial, below: Polynomial) -> tuple[Polynomial, Polynomial]:
    if any(isinstance(atom, Radical) for atom in ring.atoms):  # whose squares a formula replaces
        above, below = (ring.polynomial(ring.formula(part)) for part in (above, below))
    _, above, below = ring.cofactors(above, below) if above else (below, above, ring.one)
    return above, below


class SolvedMap:
    """The step of a map, which takes each member of the `state` to its image.

    The state is each unknown from its lowest shift to one below its highest. InputError says why if the
    equations do not give the highest shifts rationally.

    >>> lyness = SolvedMap(System("x(n+1)*x(n-1) = x(n) + a"), Algebra())
    >>> lyness.images, lyness.inverse.values[lyness.state[0]]
    ([<Formula x(n)>, <Formula (a + x(n))/x(n - 1)>], <Formula (a + x(n))/x(n + 1)>)
    """

    def __init__(self, system: System, algebra: Algebra) -> None:
        if len(system.equations) != len(system.unknowns):
            raise InputError(
                f"a map has one equation for each unknown, but there are {len(system.equations)} "
                f"for {', '.join(system.unknowns)}; --unknowns overrides what was inferred"
            )
        self.system, self.algebra = system, algebra
        highest = {name: max(shifts) for name, shifts in self._shifts(system.equations).items()}
        if len(highest) < len(system.unknowns) or not all(self._shifts([e]) for e in system.equations):
            raise InputError("an unknown or an equation of this map cancels")
        # An equation that holds no latest value, such as a definition, is taken at a later step.
        gaps = (min(highest[u] - max(own) for u, own in self._shifts([e]).items()) for e in system.equations)
        self._equations = [
            shifted(e, system.site, gap) for e, gap in zip(system.equations, gaps, strict=True)
        ]
        latest = [Symbol(name, (), system.site, highest[name]) for name in system.unknowns]
        values, self.divisors = rational_solution(self._equations, latest, algebra)
        lowest = {name: min(shifts) for name, shifts in self._shifts(values.values()).items()}
        self.state = [
            s._replace(shift=k) for s in latest for k in range(lowest.get(s.name, s.shift), s.shift)
        ]
        if not self.state:
            raise InputError("these equations are no map: they hold each unknown at one site only")
        self.images = [values.get(after := s.shifted(1), Formula.of(after)) for s in self.state]

    def _shifts(self, formulas: Iterable[Formula]) -> dict[str, set[int]]:
        found: dict[str, set[int]] = {}
        for symbol in (
            s for formula in formulas for s in formula.symbols() if s.name in self.system.unknowns
        ):
            found.setdefault(symbol.name, set()).add(symbol.shift)
        return found

    @cached_property
    def inverse(self) -> RationalSolution | None:
        """The earliest value of each unknown from the later ones, if that is seen to be rational."""
        earliest = [s for s in self.state if s.shifted(-1) not in self.state]
        steps = [Formula.of(s.shifted(1)) - image for s, image in zip(self.state, self.images, strict=True)]
        # The user's own equations are the shorter, and often linear where the solved ones are not.
        lowest = {name: min(shifts) for name, shifts in self._shifts(self._equations).items()}
        is_plain = lowest == {s.name: s.shift for s in earliest}
        for equations in [self._equations] * is_plain + [[*filter(None, steps)]]:
            with suppress(InputError):
                return rational_solution(equations, earliest, self.algebra)
        return None

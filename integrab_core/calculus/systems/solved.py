"""Equations solved for one jet each, so that every function has one normal form on their solutions.

That needs a ranking in which each such leader exceeds all that its value holds. Riquier's rankings give a
weight to each unknown and each variable, so whether one exists is a question of linear programming. Leaders
of different unknowns have no condition of compatibility. Others do, and that is checked.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from integrab_core.algebra import Algebra, Variety, maximise
from integrab_core.algebra.simplex import Constraint
from integrab_core.algebra.ties import specialised
from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.expression import Expression
from integrab_core.data.differentiation import prolonged
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Atom, Call, Formula, Radical, Symbol, atom_key
from integrab_core.reading.system import System

from .defects import singular_bases
from .locus import Locus, Precedence


class SolvedSystem(NamedTuple):
    """Equations as `rules`, each leader = value. What was divided by to solve them is in `divisors`."""

    system: System
    rules: Mapping[Symbol, Formula]
    divisors: tuple[Formula, ...]
    algebra: Algebra
    leaders: tuple[Symbol, ...]  # of the equations, in their order
    exponents: tuple[str, ...] = ()  # parameters that are solved for before the others

    @property
    def notes(self) -> tuple[str, ...]:
        listed = " and by ".join(
            str(divisor) for divisor in dict.fromkeys(self.divisors) if _may_vanish(divisor)
        )
        return (
            (f"Solving the equations divides by {listed}, which is taken to be nonzero.",) if listed else ()
        )

    def knows(self, formulas: Iterable[Formula]) -> bool:
        """Whether some formulas hold only the system's names, differentiated and shifted as those can be."""
        declarations, site = self.system.declarations, self.system.site
        for symbol in (symbol for formula in formulas for symbol in formula.symbols()):
            own = declarations.arguments(symbol.name)
            is_sited = bool(site) and any(site in (name, *declarations.arguments(name)) for name in own)
            if symbol.name not in declarations.names() or symbol.site != site * is_sited:
                return False
            if not {*dict(symbol.derivatives)} <= {*own} - {site}:
                return False
        return True

    def with_exponent(self, name: str) -> SolvedSystem:
        wider = self.system.restated(parameters=(*self.system.parameters, name))
        return self._replace(system=wider, exponents=(*self.exponents, name))

    def differential_equations(self, field: DifferentialField) -> list[Expression]:
        """The equations, less those that only give an unknown, as m = u - u_xx does."""
        pairs = zip(self.system.equations, self.leaders, strict=True)
        return [field.read(equation) for equation, leader in pairs if leader.order]

    @property
    def is_evolution(self) -> bool:
        """Whether the rules are u_t = F for each unknown, with time the last variable."""
        rate, unknowns = ((self.system.variables[-1], 1),), self.system.unknowns
        return sorted(s.name for s in self.rules if s.derivatives == rate) == sorted(unknowns) and len(
            self.rules
        ) == len(unknowns)

    def space(self) -> Variety:
        """The values of the parameters at which the equations make sense, and can be solved so."""
        return parameter_space(self.system, self.algebra, self.divisors, self.exponents)

    def is_defined_on(self, space: Variety) -> bool:
        """False if a divisor vanishes identically on a variety, as a + b·t does at a = b = 0."""
        if not (self.divisors and space.relations):
            return True
        try:
            field = self.field(space, on_solutions=False)
            return all(field.read(f) for f in self.divisors)
        except ZeroDivisionError:
            return False

    def field(self, space: Variety | None = None, on_solutions: bool = True) -> DifferentialField:
        """The field of functions on the solutions, at a generic point of a space of the parameters.

        Values that the space gives go into exponents, since they may make functions alike. Off the solutions,
        an unknown that an equation just gives is still replaced.
        """
        system, space = self.system, space or self.space()
        rules = {
            s: specialised(value, space) for s, value in self.rules.items() if on_solutions or not s.order
        }
        field = DifferentialField(self.algebra, system.declarations, system.site, space, rules)
        for atom in (atom for atom in system.atoms() if isinstance(atom, Call)):
            field.read(Formula.of(atom))  # so that its own functions become the generators
        return field


def _may_vanish(formula: Formula) -> bool:
    """False for a number times exponentials, and True for any other formula with a symbol."""
    ((product, _), *others) = formula.terms
    factors = (atom for atom, _ in product if not (isinstance(atom, Call) and atom.function == "exp"))
    return bool(formula.symbols()) and (bool(others) or any(Formula.of(atom).symbols() for atom in factors))


def parameter_space(
    system: System, algebra: Algebra, divisors: Iterable[Formula] = (), exponents: Sequence[str] = ()
) -> Variety:
    """All values of a system's constants at which its denominators, and some other divisors, are not zero."""
    atoms: set[Atom] = set(map(Symbol, system.parameters))
    atoms |= {a for a in system.atoms() if isinstance(a, Radical) and _holds_only(a, system.parameters)}
    field = DifferentialField(
        algebra, system.declarations, system.site, Variety.whole(algebra.ring(sorted(atoms, key=atom_key)))
    )
    for equation in system.equations:
        field(equation).derivative(system.variables[-1])
    factors = [
        f.formula()
        for d in (*divisors, *(e.denominator for e in system.equations))
        for f, _ in field(d).factored()[1]
    ]
    generators = field.generators
    atoms |= {
        a
        for k, a in enumerate(generators.atoms)
        if isinstance(a, Call) and generators.is_constant(a) and k not in generators.bases
    }
    ring = algebra.ring(sorted(atoms, key=atom_key))
    numbers = system.declarations.transcendental
    nonzero = [*(Formula.of(Symbol(name)) for name in (*system.nonzero, *numbers)), *factors]
    nonzero += (Formula.of(a) for a in ring.atoms if isinstance(a, Call) and a.function in ("exp", "power"))
    holders = [*system.equations, *map(Formula.of, ring.atoms)]
    nonzero += (base.numerator for formula in holders for base in singular_bases(formula))
    tiers = {ring.position[Symbol(name)]: 1 for name in exponents}
    return Variety.whole(ring, [ring.strict_polynomial(f) for f in nonzero if {*f.atoms()} <= atoms], tiers)


def everywhere(system: System, algebra: Algebra) -> Locus[Precedence]:
    """All values of the parameters, and all given functions."""
    atoms: set[Atom] = set(map(Symbol, system.parameters))
    radicals = (Formula.of(a) for a in system.atoms() if isinstance(a, Radical))
    atoms |= {a for radical in radicals if radical.names() <= {*system.parameters} for a in radical.atoms()}
    nonzero = [Formula.of(Symbol(name)) for name in system.nonzero]
    with suppress(InputError):  # a function that cannot be decided; then few tests apply
        if system.parameters and system.kind not in ("map", "quad"):
            space = parameter_space(system, algebra)
            atoms, nonzero = {*space.ring.atoms}, [*space.case(system.declarations).inequations]
    return Locus.whole(Precedence(system.declarations, frozenset(atoms)), algebra, atoms, nonzero)


def _holds_only(radical: Radical, names: Iterable[str]) -> bool:
    radicand = radical.radicand
    return not any(isinstance(atom, Call) for atom in radicand.atoms()) and radicand.names() <= {*names}


def solved_form(system: System, algebra: Algebra | None = None) -> SolvedSystem:
    """Solve each equation for one of its highest derivatives, or raise InputError with the reason.

    Time derivatives are preferred, and then leaders that need no division.

    >>> [*map(Formula.of, *solved_form(System("u_t - u_xxt + u*u_x")).rules.items())]
    [<Formula u_xxt>, <Formula u_t + u*u_x>]
    """
    if system.kind in ("map", "quad"):
        raise InputError(f"this is a {system.kind.replace('quad', 'quad equation')}: it has no derivative")
    if len(system.equations) < len(system.unknowns):
        raise InputError(
            f"there must be an equation for each unknown, but there are {len(system.equations)} "
            f"for {', '.join(system.unknowns)}; --unknowns overrides what was inferred"
        )
    solver = _Solver(system, algebra or Algebra())
    # Equations with no time derivative go first: they may give an unknown, as m = u - u_xx does.
    time = system.variables[-1]
    equations = sorted(system.equations, key=lambda e: any(time in dict(s.derivatives) for s in e.symbols()))
    for rules, divisors in solver.solutions(equations, {}, [], ()):
        leaders = dict(zip(equations, rules, strict=True))
        return SolvedSystem(
            system, rules, divisors, solver.algebra, tuple(leaders[e] for e in system.equations)
        )
    raise InputError(solver.obstacle)


class _Solver:
    def __init__(self, system: System, algebra: Algebra) -> None:
        self.system, self.algebra, self.obstacle = system, algebra, ""
        self._space, self._tries = parameter_space(system, algebra), 200

    def _field(self, rules: Mapping[Symbol, Formula]) -> DifferentialField:
        return DifferentialField(self.algebra, self.system.declarations, self.system.site, self._space, rules)

    def solutions(
        self,
        equations: Sequence[Formula],
        rules: dict[Symbol, Formula],
        ranking: list[Constraint],
        divisors: tuple[Formula, ...],
    ) -> Iterator[tuple[dict[Symbol, Formula], tuple[Formula, ...]]]:
        field = self._field(rules)
        if not equations:
            if self._is_passive(field):
                yield {leader: field(value).formula() for leader, value in rules.items()}, divisors
            return
        equation, self._tries = field(equations[0].numerator), self._tries - 1
        choices = self._leaders(field, equation, equations[1:])
        if not choices:
            cause = "is linear in none of its highest derivatives" if equation else "follows from the others"
            rates = [jet._replace(shift=0) for jet in equation.jets() if jet.order]
            if len(rates) > len(set(rates)):
                cause = "holds one derivative at several sites, and cannot be solved for it"
            self.obstacle = self.obstacle or f"the equation {equations[0]} = 0 {cause}"
        for leader, slope in choices if self._tries > 0 else ():
            wider = [
                *ranking,
                *(self._exceeds(field, leader, jet) for jet in equation.jets() if jet != leader),
            ]
            if maximise([0] * len(wider[0][0]), wider) if wider else True:
                value = (field(leader) - equation / slope).formula()
                divided = divisors if slope.formula().is_rational else (*divisors, slope.formula())
                yield from self.solutions(equations[1:], rules | {leader: value}, wider, divided)
            else:
                self.obstacle = (
                    self.obstacle or f"{equations[0]} = 0 cannot be solved for a highest derivative"
                )

    def _leaders(
        self, field: DifferentialField, equation: Expression, later: Sequence[Formula]
    ) -> list[tuple[Symbol, Expression]]:
        """The jets in which an equation is linear, the best first."""
        time, jets, found = self.system.variables[-1], equation.jets(), []
        evolving = {s.name for e in later for s in e.symbols() if time in dict(s.derivatives)}
        arguments = {name for names in self.system.functions.values() for name in names}
        for jet in jets:
            slope, times = equation.partial(jet), jet.order_in(time)
            is_shifted = any(j != jet and j._replace(shift=jet.shift) == jet for j in jets)
            if (
                slope
                and jet not in slope.jets()
                and not is_shifted
                and (jet.order or jet.name not in arguments)
            ):
                is_taken = any(leader.name == jet.name for leader in field.rules)
                is_needed = not times and bool(jet.order) and jet.name in evolving
                key = (
                    is_taken,
                    is_needed,
                    -times,
                    bool(slope.jets()),
                    bool(jet.order) and not times,
                    bool(slope.atoms()),
                )
                found.append((key, -jet.order, self.system.unknowns.index(jet.name), jet, slope))
        return [(jet, slope) for *_, jet, slope in sorted(found, key=lambda item: item[:4])]

    def _exceeds(self, field: DifferentialField, leader: Symbol, jet: Symbol) -> Constraint:
        """The inequality that ranks a leader above a jet. A variable's weight is taken less 1."""
        names = [int(name == jet.name) - int(name == leader.name) for name in self.system.unknowns]
        pairs = zip(field.variables, field.steps_of(jet), field.steps_of(leader), strict=True)
        steps = [own - other for variable, own, other in pairs if variable != field.site]
        return [*names, *steps], -1 - sum(steps)

    def _is_passive(self, field: DifferentialField) -> bool:
        arguments = self.system.declarations.arguments
        for first, second in (pair for pair in combinations(field.rules, 2) if pair[0].name == pair[1].name):
            common = field.jet(first.name, list(map(max, field.steps_of(first), field.steps_of(second))))
            one, other = (field(prolonged(field.rules[s], s, common, arguments)) for s in (first, second))
            if one != other:
                self.obstacle = (
                    f"the equations agree on {Formula.of(common)} only if {(one - other).formula()} = 0; "
                    "add that condition of compatibility, or use it to remove an unknown"
                )
                return False
        if free := [name for name in self.system.unknowns if all(s.name != name for s in field.rules)]:
            self.obstacle = self.obstacle or f"no equation determines {free[0]}"
        return not free

"""A family of evolution equations, and its member at a generic point of a locus."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice
from math import factorial

from integrab_core import InputError, System
from integrab_core.algebra import Algebra, Relation, Variety, solved_values
from integrab_core.calculus import DifferentialField, Expression, Locus, Operator, Problem
from integrab_core.plugin import Call, Formula, Radical, Root, Symbol, with_unknowns

from ._vanishing import SplittingRanking, Undecided

_MOST_TERMS = 6  # of a polynomial f(u) on a lattice

ROOT = Symbol("#root")
"""A constant that is algebraic over the others, for an irrational eigenvalue."""


class FlowFamily:
    def __init__(self, system: System, algebra: Algebra) -> None:
        problem = Problem(system, algebra)
        self.solved, self.system, self.algebra = problem.solved, problem.system, algebra
        if not self.solved.is_evolution:  # a first-order form would have no simple nonzero eigenvalue
            rules = self.solved.rules
            odd = next((s for s in rules if s.derivatives != ((problem.time, 1),)), next(iter(rules)))
            raise InputError(
                f"the formal test needs each first derivative by {problem.time} as a function of the "
                f"unknowns, but this is an equation for {Formula.of(odd)}"
            )
        constants = [*self.solved.space().ring.atoms]
        if len(system.unknowns) > 1:  # eigenvalues may be imaginary
            constants += Formula.of(-1).sqrt().atoms()
        self.roles = SplittingRanking(self.system.declarations, frozenset(constants))
        nonzero = [Formula.of(Symbol(name)) for name in system.nonzero]
        nonzero += (e.denominator for e in system.equations if {*e.denominator.atoms()} <= {*constants})
        nonzero += (
            Formula.of(a) for a in constants if isinstance(a, Call) and a.function in ("exp", "power")
        )
        self.everywhere = Locus.whole(self.roles, algebra, constants, nonzero)

    @property
    def usual_depth(self) -> int:
        """u_t = u_nx + u u_x first fails at 2n - 1, and terms of a lower order delay that."""
        jets = [s for rate in self.solved.rules.values() for s in rate.symbols()]
        jets = [s for s in jets if s.name in self.system.unknowns]
        if self.system.site:
            has_poles = any(len(rate.denominator) > 1 for rate in self.solved.rules.values())
            has_poles |= any(len(equation.denominator) > 1 for equation in self.system.equations)
            return max((abs(s.shift) for s in jets), default=0) + (1 if has_poles else 2)
        return 2 * max((s.order for s in jets), default=0) + (3 if len(self.system.unknowns) == 1 else 1)


class MemberFlow:
    """Its field holds `spare` functions of t, and takes D_t on solutions.

    The constants are those of the locus, or else those of an `extension` of it, which holds `ROOT` too.
    """

    def __init__(
        self, family: FlowFamily, locus: Locus[SplittingRanking], spare: int, extension: Variety | None = None
    ) -> None:
        self.system = system = family.system
        self.locus, self.roles = locus, family.roles
        self._family, self._spare, self._extension = family, spare, extension
        self.space, self.time = system.variables
        self.spare = list(islice(system.declarations.unused("c", ()), spare))
        names = system.declarations
        names = replace(names, functions=(*names.functions, *((c, (self.time,)) for c in self.spare)))
        values, constants = _constants(family, locus)
        if extension:
            constants = extension
            self.roles = SplittingRanking(self.roles.declarations, self.roles.constants | {ROOT})
        try:
            rules = {s: f.substitute(values) if values else f for s, f in family.solved.rules.items()}
            rules |= _function_rules(locus)
            self.meanings = _as_polynomials(rules, locus) if system.site else {}
            self.field = field = DifferentialField(family.algebra, names, system.site, constants, rules)
            for atom in (a for a in system.atoms() if isinstance(a, Call)):
                field(Formula.of(atom).substitute(values))  # its own functions become the generators
            for divisor in (*family.solved.divisors, *(e.denominator for e in system.equations)):
                if self.time not in {v for s in divisor.symbols() for v, _ in s.derivatives}:
                    field(divisor.substitute(values)).inverse()
            self.rates = [field(field.jet(u).differentiated(self.time)) for u in system.unknowns]
        except ZeroDivisionError:
            raise Undecided("it is not an evolution equation there") from None
        self.linearisation = Operator.linearisation(field, self.rates)

    def afresh(self) -> MemberFlow:
        """The same in a new field, with no spare functions."""
        return MemberFlow(self._family, self.locus, 0, self._extension)

    def extended(self, polynomial: Formula) -> list[MemberFlow]:
        """The same with `ROOT` among its constants, for each irreducible factor of a polynomial in it."""
        space = self.field.space
        ring = self._family.algebra.ring([*space.ring.atoms, ROOT])
        base = space.embedded(ring, [0] * len(space.ring.atoms) + [1])
        parts = base.intersect(ring.strict_polynomial(polynomial))
        general = (p for p in parts if p.dimension == space.dimension and ring.position[ROOT] in p.bound)
        return [MemberFlow(self._family, self.locus, self._spare, part) for part in general]

    def written(self, formula: Formula) -> Formula:
        """With a value for `ROOT`, by radicals if its degree is 2."""
        if ROOT not in formula.symbols():
            return formula
        coefficients = tuple(map(self.field.space.ring.formula, self._minimal.coefficients))
        match coefficients:
            case b, a:
                value = -b / a
            case c, b, a:
                value = ((b * b - 4 * a * c).sqrt() - b) / (2 * a)
            case _:
                value = Formula.of(Root(coefficients, 0))
        return formula.substitute({ROOT: value})

    @property
    def _minimal(self) -> Relation:
        space = self.field.space
        return next(r for r in space.relations if space.ring.atoms[r.generator] == ROOT)

    def _norm(self, condition: Formula) -> Formula:
        """A polynomial free of `ROOT`, which vanishes wherever the condition does for one of its values."""
        if ROOT not in condition.symbols():
            return condition
        minimal = self.field.space.ring.formula(self._minimal.polynomial)
        ring = self._family.algebra.ring(dict.fromkeys([*minimal.atoms(), *condition.atoms()]))
        left, right = map(ring.strict_polynomial, (minimal, condition))
        return ring.formula(ring.resultant(left, right, ring.position[ROOT]))

    def divisors(self) -> list[Expression]:
        """All that was divided by, or rooted. The work holds wherever none of them vanishes identically."""
        atoms = [atom for atom in self.field.generators.atoms if atom not in self.roles.constants]
        bases = [a.arguments[0] for a in atoms if isinstance(a, Call) and a.function in ("power", "log")]
        return list(map(self.field, (*bases, *(a.radicand for a in atoms if isinstance(a, Radical)))))

    def conditions(self, function: Expression) -> list[Formula]:
        """Some that it needs in order to vanish identically, and that do not hold here."""
        found = map(self._norm, self.roles.conditions(self.field, function, self.meanings))
        return [f for f in found if not self.locus.vanishes(f)]

    def is_constant(self, function: Expression) -> bool:
        """Whether it is a polynomial in the constants."""
        return self.roles.constants.issuperset(function.atoms())

    def is_nonzero(self, function: Expression) -> bool:
        """A stricter test than the field's, which takes no account of algebraic exponents."""
        return bool(self.conditions(function))

    def is_of_time(self, function: Expression) -> bool:
        """Whether its form shows that it depends on time alone."""
        return not any(
            self.roles.varies(s, self.space) for a in function.atoms() for s in Formula.of(a).symbols()
        )


def _constants(family: FlowFamily, locus: Locus[SplittingRanking]) -> tuple[dict[Symbol, Formula], Variety]:
    """The parameters that are rational in the others, and the variety of the other constants."""
    variety, ring, constants = locus.variety, locus.ring, family.roles.constants
    own = [relation for relation in variety.relations if ring.atoms[relation.generator] in constants]
    within = {s for atom in constants for s in Formula.of(atom).symbols() if s != atom}
    values = solved_values(variety, constants - within)
    smaller = family.algebra.ring(a for a in ring.atoms if a in constants and a not in values)
    kept = [relation for relation in own if ring.atoms[relation.generator] not in values]
    parts = Variety.whole(smaller).intersect(*(smaller.convert(r.polynomial, ring) for r in kept))
    initials = [smaller.convert(relation.initial, ring) for relation in kept]
    return values, next(part for part in parts if not any(map(part.vanishes, initials)))


def _function_rules(locus: Locus[SplittingRanking]) -> dict[Symbol, Formula]:
    rules = {}
    for atom, equation in locus.basis.items():
        if isinstance(atom, Symbol) and atom not in locus.chart.constants:
            if any(power > 1 for product, _ in equation.terms for a, power in product if a == atom):
                raise Undecided(f"the condition {equation} = 0 is not linear in {Formula.of(atom)}")
            rest = equation.substitute({atom: Formula.of(0)})
            rules[atom] = -rest / ((equation - rest) / Formula.of(atom))
    return rules


def _as_polynomials(rules: dict[Symbol, Formula], locus: Locus[SplittingRanking]) -> dict[Symbol, Formula]:
    """Write out each f(u) that is any sum of some powers of u, and give the meanings of its coefficients.

    The rule alone would not say that it is the same polynomial at every site.
    """
    meanings, roles = dict[Symbol, Formula](), locus.chart
    for leader in [s for s in rules if s.name in roles.functions]:
        name, *others = roles.arguments(leader.name)
        if others or name not in roles.declarations.unknowns:
            continue
        f, u = leader._replace(derivatives=()), Formula.of(Symbol(name, site=leader.site))
        residual = Formula.of(leader) - rules[leader]
        size = next(
            (k for k in range(_MOST_TERMS) if locus.vanishes(Formula.of(f.differentiated(name, k)))), 0
        )
        taylor = {  # its coefficients, by Taylor's formula about u
            i: Formula.sum(
                Formula.of(f.differentiated(name, i + k)) * (-u) ** k / (factorial(i) * factorial(k))
                for k in range(size - i)
            )
            for i in range(size)
        }
        names = {i: Symbol(f"{f.name}#{i}") for i, c in taylor.items() if not locus.vanishes(c.numerator)}
        value = Formula.sum(Formula.of(c) * u**i for i, c in names.items())
        if names and not with_unknowns(residual.numerator, {f: value}, roles.arguments):
            del rules[leader]
            rules[f] = value
            meanings |= {c: taylor[i] for i, c in names.items()}
    return meanings

"""The differential field: jets in any number of variables, shifts, and given and elementary functions."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import prod

from integrab_core.algebra import Algebra, Polynomial, Variety
from integrab_core.algebra.ties import specialised
from integrab_core.data.declarations import Declarations
from integrab_core.data.differentiation import partial_derivative, shifted, total_derivative
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Atom, Call, Formula, Root, Symbol, inside

from .directions import Derivation, Direction, Shift
from .elementary import ElementaryFunctions
from .expression import Expression
from .presentation import presented
from .quotient_ring import QuotientRing


class DifferentialField:
    """Functions of the jets, with total derivatives and the shift of the lattice variable `site`.

    Constants lie at a generic point of a `space`. With `rules`, each a jet and its value, the functions are
    taken on the solutions of those equations: no such jet, and no derivative or shift of one, is left in
    them.

    >>> from integrab_core import System
    >>> system = System("u_xt = sin(u)")
    >>> u, u_x = Symbol("u"), Symbol("u").differentiated("x")
    >>> sine = {u_x.differentiated("t"): Formula.of(u).call("sin")}
    >>> field = DifferentialField(Algebra(), system.declarations, rules=sine)
    >>> field(u_x).derivative("x").derivative("t")
    <Expression u_x*cos(u)>
    >>> field(Formula.of(u).call("tan")).partial(u) == 1 / field(Formula.of(u).call("cos")) ** 2
    True
    """

    def __init__(
        self,
        algebra: Algebra,
        declarations: Declarations,
        site: str = "",
        space: Variety | None = None,
        rules: Mapping[Symbol, Formula] | None = None,
    ) -> None:
        self.algebra, self.declarations, self.site = algebra, declarations, site
        self.variables, self.rules = declarations.variables, dict(rules or {})
        self.directions: list[Direction] = [(Shift if v == site else Derivation)(v) for v in self.variables]
        self.space = space or Variety.whole(algebra.ring(map(Symbol, declarations.parameters)))
        varying = declarations.names() - {*declarations.parameters}
        self.generators = QuotientRing(algebra, self.space, varying)
        self.zero, self.one = (Expression(self, self.generators.ring.constant(k)) for k in (0, 1))
        self.elementary = ElementaryFunctions(self, self)
        self._values: dict[Atom, Expression] = {}
        self._images: dict[tuple[int, Hashable], Expression] = {}
        self._jets: dict[Atom, frozenset[Symbol]] = {}

    def __call__(self, value: Formula | Atom | Fraction | int) -> Expression:
        """The element that a formula stands for. InputError is raised if its identities cannot be decided."""
        if isinstance(value, tuple):
            return self._value(value)
        formula = Formula.of(value)
        if not formula.is_polynomial:
            return (self(formula.numerator) / self(formula.denominator)).simplified()
        # In a fixed order, since the generators' places must not depend on how sets are hashed.
        present = {atom for product, _ in formula.terms for atom, _ in product}
        values = {atom: self._value(atom) for atom in formula.atoms() if atom in present}
        ring, position = self.generators.ring, self.generators.position
        plain = {
            a for a, v in values.items() if a in position and v.polynomial == ring.generators[position[a]]
        }
        groups: dict[frozenset[tuple[Atom, int]], dict[tuple[int, ...], Polynomial]] = {}
        for product, c in formula.terms:
            monomial = tuple(sorted(position[a] for a, k in product if a in plain for _ in range(k)))
            others = frozenset(factor for factor in product if factor[0] not in plain)
            groups.setdefault(others, {})[monomial] = ring.native.number(c)
        parts = []
        for others, terms in groups.items():
            parts.append(ring.native.from_terms(terms))
            for atom, power in others:
                parts[-1] = parts[-1] * values[atom].polynomial ** power
        return Expression(self, ring.sum(parts)).simplified()

    def read(self, formula: Formula) -> Expression:
        """The element for a formula of the whole family, with this case's values put into its functions."""
        return self(self.specialised(formula))

    def specialised(self, formula: Formula) -> Formula:
        return specialised(formula, self.space)

    def with_unknowns(self, names: Iterable[str], rules: Mapping[Symbol, Formula]) -> DifferentialField:
        """A new field over the same constants, with more unknowns and with other rules."""
        declarations = replace(self.declarations, unknowns=(*self.declarations.unknowns, *names))
        return DifferentialField(self.algebra, declarations, self.site, self.space, rules)

    def formula(self, expression: Expression) -> Formula:
        """An element as a paper prints it, with exp(-u) and u**(5/2) for powers of generators."""
        generators, native = self.generators, self.generators.ring.native
        terms = native.terms(generators.rewritten(expression.polynomial)).items()
        products = ((generators.product(monomial), native.fraction(c)) for monomial, c in terms)
        return Formula(dict(products)) if self._is_polynomial(expression) else presented(products)

    def quotient(self, expression: Expression) -> Formula:
        """An element as one quotient of polynomials in the generators, such as cos(u)**2/exp(u)."""
        generators, native = self.generators, self.generators.ring.native
        above, below = (
            Formula({generators.product(m): native.fraction(c) for m, c in native.terms(part).items()})
            for part in generators.fraction(expression.polynomial)
        )
        return above / below

    def written(self, expression: Expression) -> Formula:
        """The shorter of `formula` and `quotient`, where a sum is in a denominator, as in v/(u*v + 1)."""
        expression, generators = expression.cancelled(), self.generators
        bases = (generators.bases.get(k) for k in generators.used(expression.polynomial))
        if not any(base and base.ring.native.size(base.polynomial) > 1 for base in bases):
            return self.formula(expression)
        return min(self.quotient(expression), self.formula(expression), key=lambda formula: len(str(formula)))

    def sum(self, expressions: Iterable[Expression]) -> Expression:
        parts = list(expressions)  # making them may outgrow the ring
        return Expression(self, self.generators.ring.sum(part.polynomial for part in parts))

    def product(self, atoms: Iterable[Atom]) -> Expression:
        values = list(map(self._value, atoms))  # meeting them may outgrow the ring
        return Expression(self, prod((value.polynomial for value in values), start=self.generators.ring.one))

    def dot(self, left: Iterable[Expression], right: Iterable[Expression]) -> Expression:
        return self.sum(a * b for a, b in zip(left, right, strict=True)).simplified()

    def along(self, variable: str | None = None) -> Direction:
        """The direction of a variable. By default it is the first, which is space."""
        return self.directions[self.variables.index(variable) if variable else 0]

    def jet(self, unknown: str, steps: Sequence[int] = ()) -> Symbol:
        """The symbol of an unknown with so many derivatives, or such a shift, in each variable."""
        symbol = Symbol(unknown, site=self.site)
        for direction, count in zip(self.directions, steps, strict=False):
            symbol = direction.moved(symbol, count)
        return symbol

    def steps_of(self, jet: Symbol) -> tuple[int, ...]:
        """The inverse of `jet`."""
        return tuple(direction.count(jet) for direction in self.directions)

    def jets_in(self, atom: Atom) -> frozenset[Symbol]:
        """The jets on which a generator depends. For sin(u_x) that is u_x, and for f(u) it is u."""
        if atom not in self._jets:
            unknowns, symbols = self.declarations.unknowns, Formula.of(atom).symbols()
            within = (
                Symbol(u, (), s.site, s.shift) for s in symbols for u in self.declarations.arguments(s.name)
            )
            self._jets[atom] = frozenset(s for s in (*symbols, *within) if s.name in unknowns)
        return self._jets[atom]

    def derivative(self, expression: Expression, variable: str) -> Expression:
        rule = partial(total_derivative, variable=variable, arguments=self.declarations.arguments)
        return self._derived(expression, variable, rule)

    def partial(self, expression: Expression, jet: Symbol) -> Expression:
        rule = partial(partial_derivative, jet=jet, arguments=self.declarations.arguments)
        generators = self.generators
        if jet.name in self.declarations.unknowns and self._is_polynomial(expression):
            k = generators.position.get(jet)
            slope = generators.ring.zero if k is None else generators.ring.partial(expression.polynomial, k)
            return Expression(self, slope).simplified()
        return self._derived(expression, jet, rule)

    def _is_polynomial(self, expression: Expression) -> bool:
        """Whether an element is a polynomial in the jets, the variables and the parameters."""
        atoms = map(self.generators.atoms.__getitem__, self.generators.used(expression.polynomial))
        return not self.declarations.functions and all(isinstance(atom, Symbol) for atom in atoms)

    def shift(self, expression: Expression, steps: int) -> Expression:
        def image(atom: Atom) -> Expression:
            if isinstance(atom, Symbol) and atom.site:
                return self(atom.shifted(steps))
            return self(shifted(Formula.of(atom), self.site, steps))

        images = self._images_for(expression, steps, image)
        return Expression(self, self.generators.substituted(expression.polynomial, images)).simplified()

    def stepped(self, expression: Expression, steps: Sequence[int]) -> Expression:
        """The expression differentiated, or shifted, so many times in each variable."""
        for direction, count in zip(self.directions, steps, strict=False):
            expression = direction.step(expression, count)
        return expression

    def divergence(self, expression: Expression, variable: str) -> Expression:
        """The total derivative, or on a lattice the forward difference."""
        return self.along(variable).difference(expression)

    def _derived(
        self, expression: Expression, key: Hashable, rule: Callable[[Formula], Formula]
    ) -> Expression:
        def image(atom: Atom) -> Expression:
            if isinstance(key, Symbol) and isinstance(atom, Symbol) and key not in self.jets_in(atom):
                return self.one if atom == key else self.zero  # most generators, in a partial derivative
            if self.generators.position[atom] in self.generators.bases:  # spares factoring the base again
                return -self(rule(inside(atom)[0])) * self(atom) ** 2
            return self(rule(Formula.of(atom)))

        images = {k: p for k, p in self._images_for(expression, key, image).items() if p}
        if not images:
            return self.zero
        return Expression(self, self.generators.ring.derive([expression.polynomial], images)[0]).simplified()

    def _images_for(
        self, expression: Expression, key: Hashable, image: Callable[[Atom], Expression]
    ) -> dict[int, Polynomial]:
        used = self.generators.used(expression.polynomial)
        for k in used:
            if (k, key) not in self._images:
                self._images[k, key] = image(self.generators.atoms[k])
        return {k: self._images[k, key].polynomial for k in used}

    def _value(self, atom: Atom) -> Expression:
        if atom not in self._values:
            self._values[atom] = self._new_value(atom)
        return self._values[atom]

    def _new_value(self, atom: Atom) -> Expression:
        if isinstance(atom, Symbol) and (leader := self._leader_of(atom)):
            if atom.shift != leader.shift:
                return self._value(atom._replace(shift=leader.shift)).shifted(atom.shift - leader.shift)
            for variable, count in atom.derivatives:
                if count > leader.order_in(variable):
                    lower = self._value(atom.differentiated(variable, -1))
                    if variable in self.declarations.unknowns:  # a rule for a function such as f(u)
                        return lower.partial(Symbol(variable, (), atom.site, atom.shift))
                    return lower.derivative(variable)
            return self(self.rules[leader])
        if isinstance(atom, Symbol) or (atom in self.space.ring.position and not isinstance(atom, Call)):
            k = self.generators.index(atom)
            return Expression(self, self.generators.ring.generators[k])
        if isinstance(atom, Root):
            raise InputError(
                f"cannot decide identities that hold {Formula.of(atom)}: put a parameter in its place"
            )
        formula = Formula.of(atom)
        if bound := {s: self._value(s).formula() for s in formula.symbols() if self._leader_of(s)}:
            return self(formula.substitute(bound))
        return self.elementary.value(atom)

    def is_principal(self, jet: Symbol) -> bool:
        """Whether the rules give the value of a jet, so that it never occurs in an element."""
        return self._leader_of(jet) is not None

    def _leader_of(self, symbol: Symbol) -> Symbol | None:
        return next((leader for leader in self.rules if symbol.is_derivative_of(leader)), None)

"""Substitution by the chain rule, which confirms a change and brings formulas back through it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property

from integrab_core.algebra import Algebra
from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.expression import Expression
from integrab_core.calculus.operators.matrices import Matrix, determinant, inverse
from integrab_core.calculus.operators.operator import Operator, Tail
from integrab_core.calculus.operators.quadrature import slope
from integrab_core.calculus.operators.written import Written
from integrab_core.calculus.systems.solved import solved_form
from integrab_core.data.case import Case
from integrab_core.data.formula import Formula, Symbol, inside
from integrab_core.results.change import Change


def substitution(
    field: DifferentialField,
    images: Mapping[str, Expression],
    derivative: Callable[[Expression, str], Expression] = Expression.derivative,
) -> Callable[[Formula], Expression]:
    """The map that puts images for some names. A jet becomes a shift and a `derivative` of an image."""

    @cache
    def value(symbol: Symbol) -> Expression:
        for variable, _ in symbol.derivatives:
            return derivative(value(symbol.differentiated(variable, -1)), variable)
        return images[symbol.name].shifted(symbol.shift) if symbol.name in images else field(symbol)

    def image(formula: Formula) -> Expression:
        own = (s for s in formula.symbols() if s.name in images or s.name in field.declarations.unknowns)
        within = {s for atom in formula.atoms() for part in inside(atom) for s in part.symbols()}
        return field(
            formula.substitute({s: (field.quotient if s in within else field.formula)(value(s)) for s in own})
        )

    return image


def differentials(
    field: DifferentialField, images: Mapping[str, Expression], integrals: Mapping[str, Expression]
) -> dict[tuple[str, str], Expression]:
    """The derivative of each new variable by each old one."""
    time = field.variables[-1]
    return {
        (new, old): (images[new].derivative(old) if new in images else field(int(new == old)))
        + (integrals[new] if new in integrals and old == time else 0)
        for new in field.variables
        for old in field.variables
    }


class Pullback:
    """Writes what belongs to the system after a change in the variables before it, on the solutions.

    ArithmeticError is raised for a formula that holds a variable which is known only as an integral.

    >>> from integrab_core import System
    >>> from integrab_core.calculus import Problem
    >>> ((change,),) = [form.changes for form in Problem(System("u_t = u_xx + u_x^2")).forms]
    >>> Pullback(change, Algebra()).symmetry([Formula.of(1)])
    (<Formula exp(-u)>,)
    """

    def __init__(self, change: Change, algebra: Algebra, functions: Sequence[str] = ()) -> None:
        """Some more `functions` of the variables may be named, which the change leaves as they are."""
        self.change, self.solved = change, solved_form(change.before, algebra)
        self.field = self.solved.field()
        if functions:
            self.field = self.field.with_unknowns(functions, self.solved.rules)
        field, names = self.field, change.before.declarations
        self._images = {name.symbols()[0].name: field(image) for name, image in change.images}
        self.rates = differentials(field, self._images, {v: field(rate) for v, rate in change.integrals})
        self._lost = {v for v, _ in change.integrals}
        self._lost |= {name for name, own in names.functions if self._images.keys() & own}
        self._value = substitution(field, self._images, self._derivative)

    def __call__(self, formula: Formula) -> Expression:
        if any(symbol.name in self._lost for symbol in formula.symbols()):
            raise ArithmeticError(f"{formula} has no closed form in the variables before the change")
        return self._value(formula)

    def _derivative(self, function: Expression, new: str) -> Expression:
        """The derivative by a new variable. Each depends on its old self, and one of space also on time."""
        *space, time = self.field.variables
        moving = (v for v in space if new == time and self.rates[v, time])
        carried = self.field.sum(self.rates[v, time] * self._derivative(function, v) for v in moving)
        return ((function.derivative(new) - carried) / self.rates[new, new]).simplified()

    @cached_property
    def jacobian(self) -> Matrix:
        """The derivatives of the new unknowns by the old, for a point change."""
        field, jets = self.field, [self.field.jet(name) for name in self.change.before.unknowns]
        return [[slope(field, self(Formula.of(new)), old) for old in jets] for new in jets]

    @property
    def divisors(self) -> list[Expression]:
        """The functions that must not vanish, if a point change is to be invertible."""
        return [determinant(self.field, self.jacobian), *(self.rates[v, v] for v in self.field.variables)]

    def case(self, case: Case) -> Case:
        """A case, less the values at which the change fails."""
        return replace(case, inequations=tuple(dict.fromkeys([*case.inequations, *self.change.assumes])))

    def symmetry(self, components: Sequence[Formula]) -> tuple[Formula, ...]:
        back = self.backward(list(map(self, components)))
        return tuple(map(self.field.written, back))

    @cached_property
    def backward(self) -> Operator:
        """The operator that takes a variation of the new unknowns to that of the old."""
        return Operator.matrix(self.field, inverse(self.field, self.jacobian))

    def operator(self, written: Written) -> Operator:
        """The same operator, which still acts on the new unknowns, with the old derivative for the new."""
        field, names, x = self.field, self.change.after.unknowns, self.field.variables[0]
        size, stretch = (len(names),) * 2, self.rates[x, x]
        tails = (Tail([*map(self, g)], [self(f) * stretch for f in h]) for g, h in written.nonlocal_terms)
        total, step = Operator(field, size, tails=tails), Operator.step(field, 1, len(names)) * (1 / stretch)
        for row, column, c, k in written.local:
            term = Operator(
                field, size, {(names.index(row), names.index(column), (k * bool(field.site),)): self(c)}
            )
            for _ in range(0 if field.site else k):
                term @= step
            total += term
        return total

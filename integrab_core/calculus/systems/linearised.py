"""An evolution equation u_t = F with its linearisation F', at a generic point of a case of its parameters.

A symmetry G solves D_t G = F'[G], a cosymmetry γ solves D_t γ = -F'†[γ], and a recursion operator R solves
D_t R = [F', R]. Each defect is linear, so it takes a whole ansatz as well as one formula.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TypeAlias

from integrab_core.algebra import Variety
from integrab_core.algebra.ties import specialised
from integrab_core.calculus.fields.expression import Expression
from integrab_core.calculus.operators.operator import Operator
from integrab_core.data.formula import Formula, Symbol

from .solved import SolvedSystem

Functions: TypeAlias = Sequence[Expression]


class Linearised:
    """A flow in one case of its parameters, with its `rates` F and their linearisation `operator`.

    >>> from integrab_core import System
    >>> from integrab_core.calculus import Problem
    >>> flow = Problem(System("u_t = u_xxx + 6*u*u_x")).linearised()
    >>> u = flow.field(Symbol("u"))
    >>> flow.has_symmetry([u.derivative("x")]), flow.symmetry_defect([u])
    (True, [<Expression -6*u*u_x>])
    """

    def __init__(self, solved: SolvedSystem, variety: Variety) -> None:
        self.system, self.variety, self.field = solved.system, variety, solved.field(variety)
        self.unknowns, self._time = self.system.unknowns, self.system.variables[-1]
        self.rates = [self.field(self.field.jet(name, (0, 1))) for name in self.unknowns]
        self.operator = Operator.linearisation(self.field, self.rates)
        self.order = max((abs(steps[0]) for _, _, steps in self.operator.terms), default=0)

    def rate(self, function: Expression) -> Expression:
        return function.derivative(self._time)

    def symmetry_defect(self, vector: Functions) -> list[Expression]:
        return [self.rate(g) - f for g, f in zip(vector, self.operator(vector), strict=True)]

    def cosymmetry_defect(self, vector: Functions) -> list[Expression]:
        return [self.rate(g) + f for g, f in zip(vector, self._adjoint(vector), strict=True)]

    def operator_defect(self, r: Operator) -> Operator:
        return r.derived(self.rate) - self.operator @ r + r @ self.operator

    def lie_derivative(self, skew: Operator) -> Operator:
        """D_t P - F' P - P F'†, which vanishes just if the flow preserves a skew operator P."""
        pushed = self.operator @ skew
        return skew.derived(self.rate) - pushed + pushed.adjoint()

    def has_symmetry(self, vector: Functions) -> bool:
        return len(vector) == len(self.unknowns) and not any(self.symmetry_defect(vector))

    def image(self, r: Operator, symmetry: Functions) -> list[Expression] | None:
        """What an operator makes of a symmetry, or None unless that is found to be a local symmetry."""
        try:
            image = [g.cancelled() for g in r(symmetry)]
        except ArithmeticError:
            return None
        return image if self.has_symmetry(image) else None

    @cached_property
    def _adjoint(self) -> Operator:
        return self.operator.adjoint()

    def read(self, formulas: Iterable[Formula]) -> list[Expression]:
        """The values of a result's formulas in this case.

        ArithmeticError is raised if one holds a foreign symbol or a time derivative, or has a pole here.
        """
        formulas = list(formulas)
        for symbol in {symbol for formula in formulas for symbol in formula.symbols()}:
            if not self._is_own(symbol):
                raise ArithmeticError(f"{Formula.of(symbol)} has no place in a symmetry of this equation")
        return [self.field(specialised(formula, self.variety)) for formula in formulas]

    def is_constant(self, formula: Formula) -> bool:
        return all(symbol.name in self.system.parameters for symbol in formula.symbols())

    def _is_own(self, symbol: Symbol) -> bool:
        if symbol.name in self.unknowns:
            return symbol == self.field.jet(symbol.name, self.field.steps_of(symbol)[:1])
        system = self.system
        return symbol.name in system.functions or (
            symbol == Symbol(symbol.name) and symbol.name in (*system.parameters, *system.variables)
        )

"""The constants of integration, which are functions of t, and what the conditions demand of them.

A condition is an obstruction only if no choice of them meets it. So they stay unknown until an equation
forces a value, or a derivative, on one of them. If an equation is too hard for that, one of them is put to
zero: a pass is then still a pass, but a failure proves nothing.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import prod

from integrab_core.calculus import Expression
from integrab_core.plugin import Symbol

from ._equation import MemberFlow
from ._vanishing import Undecided


class IntegrationConstants:
    def __init__(self, equation: MemberFlow) -> None:
        self._equation, self._field = equation, equation.field
        self._place: dict[str, int] = {}
        self._rules: dict[str, tuple[Symbol, Expression]] = {}
        self._were_guessed = False

    def new(self) -> Expression:
        name = self._equation.spare.pop(0)
        self._place[name] = len(self._place)
        return self._field(Symbol(name))

    def within(self, expression: Expression) -> list[Symbol]:
        """The latest last, and so its highest derivative."""
        own = (a for a in expression.atoms() if isinstance(a, Symbol) and a.name in self._place)
        return sorted(own, key=lambda c: (self._place[c.name], c.order))

    def reduced(self, expression: Expression) -> Expression:
        """With the values that are known by now."""
        while self._rules and (known := [c for c in self.within(expression) if self._is_known(c)]):
            leader, value = self._rules[known[-1].name]
            value = value.derivative(self._equation.time, known[-1].order - leader.order)
            expression = self._substituted(expression, known[-1], value)
        return expression

    def chosen(self, expression: Expression) -> Expression:
        """With zero for those that are free to be zero."""
        expression = self.reduced(expression)
        for c in self.within(expression):
            if self._may_vanish(c.name):
                expression = self._substituted(expression, c, self._field.zero)
        return expression

    def impose(self, conditions: Iterable[Expression]) -> list[Expression]:
        """Make them vanish. If that is impossible, some functions free of constants that would have to."""
        earlier = dict(self._rules)
        broken = next(filter(None, map(self._impose, conditions)), [])
        if broken and not self._is_choice(earlier):
            self._rules = earlier  # the obstruction is shown for values that the constants can really have
        return broken

    def _is_choice(self, earlier: dict[str, tuple[Symbol, Expression]]) -> bool:
        """Whether the values depend on time alone, and keep the rules that earlier conditions gave."""
        field, values = self._field, (self.reduced(value) for _, value in self._rules.values())
        return not any(field.divergence(value, self._equation.space) for value in values) and not any(
            self.reduced(field(leader) - value) for leader, value in earlier.values()
        )

    def _impose(self, condition: Expression) -> list[Expression]:
        def rank(equation: Expression) -> tuple[int, int, int]:
            leader = self.within(equation)[-1]
            return self._place[leader.name], leader.order, len(equation)

        pending = self._split(self.reduced(condition))
        while pending := list(filter(None, map(self.reduced, pending))):
            if broken := [equation for equation in pending if not self.within(equation)]:
                if self._were_guessed:
                    raise Undecided("it could not solve the equations for the constants of integration")
                return broken
            pending.sort(key=rank)
            solution = next((found for equation in pending for found in self._solution(equation)), None)
            if solution is None:
                self._were_guessed = True
                solution = Symbol(self.within(pending[0])[-1].name), self._field.zero
            pending += self._adopt(*solution)
        return []

    def _is_known(self, c: Symbol) -> bool:
        return c.name in self._rules and c.order >= self._rules[c.name][0].order

    def _may_vanish(self, name: str) -> bool:
        if name not in self._rules:
            return True
        value = self.reduced(self._rules[name][1])
        for c in self.within(value):
            if c.name == name or self._may_vanish(c.name):
                value = self._substituted(value, c, self._field.zero)
        return not value

    def _split(self, condition: Expression) -> list[Expression]:
        if not condition:
            return []
        numerator = self._field.quotient(condition).numerator
        return list(map(self._field, self._equation.roles.split(numerator, with_time=False)))

    def _solution(self, condition: Expression) -> Iterator[tuple[Symbol, Expression]]:
        """The value of its highest constant, if it forces one."""
        factors = [f for f, _ in condition.factored()[1]]
        holding = [f for f in factors if self.within(f)]
        if len(holding) == 1:
            leader = self.within(holding[0])[-1]
            slope = holding[0].partial(leader)
            if not self.within(slope):
                pivot = prod((f for f in factors if not self.within(f)), start=slope)
                if self._equation.is_nonzero(pivot):
                    pivot.inverse()  # makes it a divisor
                    yield leader, (self._field(leader) - holding[0] / slope).simplified()

    def _adopt(self, leader: Symbol, value: Expression) -> list[Expression]:
        """What follows from a new rule: an older one still holds, and the value depends on t alone."""
        older = self._rules.get(leader.name)
        self._rules[leader.name] = leader, value
        consequences = self._split(self._field.divergence(value, self._equation.space))
        return consequences + (self._split(self._field(older[0]) - older[1]) if older else [])

    def _substituted(self, expression: Expression, c: Symbol, value: Expression) -> Expression:
        generators = self._field.generators
        images = {generators.position[c]: value.polynomial}
        return Expression(self._field, generators.substituted(expression.polynomial, images)).simplified()

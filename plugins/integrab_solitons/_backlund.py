"""A Bäcklund transformation from the truncated Painlevé expansion u + a(∂) log f.

The coefficient of each power of 1/f in the equations must vanish. Each is solved for its highest derivative
of f, and the system is completed. It counts only if that ends with no condition on the solution u.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations, islice, permutations

from integrab_core.algebra import ALLOWANCES, Exhausted
from integrab_core.calculus import DifferentialField, Expression, SolvedSystem, substitution
from integrab_core.plugin import Formula, Symbol

from ._findings import Backlund

_MOST_RULES, _MOST_ROUNDS, _MOST_RANKINGS = 4, 12, 3


def backlund(
    solved: SolvedSystem, base: DifferentialField, poles: Mapping[str, Formula], f: str
) -> Backlund | None:
    """The transformation that adds a pole, given in the jets of f, to each unknown, if its equations close.

    The `base` has f among its unknowns.
    """
    field = base.with_unknowns((), solved.rules)
    new = {u: field(field.jet(u)) + field(pole) for u, pole in poles.items()}
    put, conditions = substitution(field, new), list[Formula]()
    for equation in solved.system.equations:
        powers = field.quotient(put(equation)).collected(lambda atom: atom == field.jet(f))
        conditions += (powers[key] for key in sorted(powers, key=lambda key: sum(k for _, k in key)))
    *space, time = field.variables
    rankings = [(time, *order) for order in permutations(space[::-1])]
    for ranking in islice(rankings, _MOST_RANKINGS):
        with suppress(Exhausted, ZeroDivisionError):
            if rules := _Completion(solved, base, f, ranking).of(conditions):
                images = tuple((u, field.written(value)) for u, value in new.items())
                return Backlund(images, tuple((Formula.of(jet), value) for jet, value in rules.items()))
    return None


def cross_conditions(field: DifferentialField, rules: Mapping[Symbol, Formula]) -> Iterator[Expression]:
    """For each two rules for one function, the difference of their values for a mixed derivative."""
    for pair in combinations(rules, 2):
        steps = list(map(field.steps_of, pair))
        top = list(map(max, *steps))
        first, second = (
            field.stepped(field(rules[jet]), [a - b for a, b in zip(top, own, strict=True)])
            for jet, own in zip(pair, steps, strict=True)
        )
        yield first - second


class _Completion:
    """The rules for f under a lexicographic ranking of the variables."""

    def __init__(self, solved: SolvedSystem, base: DifferentialField, f: str, ranking: Sequence[str]) -> None:
        self._solved, self._base, self._f, self._ranking = solved, base, f, ranking
        self._rules: dict[Symbol, Formula] = {}

    def of(self, conditions: Sequence[Formula]) -> dict[Symbol, Formula] | None:
        for _ in range(_MOST_ROUNDS):
            field = self._base.with_unknowns((), {**self._solved.rules, **self._rules})
            left = next(filter(None, map(field, conditions)), None)
            if not (left := left or next(filter(None, cross_conditions(field, self._rules)), None)):
                return {jet: field.written(field(value)) for jet, value in self._rules.items()}
            if len(left) > ALLOWANCES["terms of a transformation"] or not (rule := self._rule(field, left)):
                return None
            leader, value = rule
            lost = [jet for jet in self._rules if jet.is_derivative_of(leader)]
            conditions = [*conditions, *(Formula.of(jet) - self._rules.pop(jet) for jet in lost)]
            self._rules[leader] = value
            if len(self._rules) > _MOST_RULES:
                return None
        return None

    def _rule(self, field: DifferentialField, condition: Expression) -> tuple[Symbol, Formula] | None:
        """A factor of a condition, other than a single jet, solved for its highest derivative of f."""
        for factor, power in reversed(condition.factored()[1]):
            jets = [jet for jet in factor.jets() if jet.name == self._f]
            if power > 0 and jets and len(factor) > 1:
                leader = max(jets, key=lambda jet: [*map(jet.order_in, self._ranking)])
                parts = factor.coefficients(leader)
                if leader.order and parts.keys() == {0, 1}:
                    return leader, field.quotient(-parts[0] / parts[1])
        return None

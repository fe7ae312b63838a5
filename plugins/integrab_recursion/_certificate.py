"""Whether a hereditary operator certifies its equation.

It must make new symmetries of a higher order, which R = u does not for u_t = u·u_x. And it must do so for the
whole system, which diag(R, 0) does not for KdV beside any other equation. There its symbol, the matrix with a
number z in place of D or the shift, has an eigenvalue that does not vary with z.
"""

from collections.abc import Sequence
from contextlib import suppress

from integrab_core import Case, InputError, calculus
from integrab_core.calculus import (
    Expression,
    Functions,
    Linearised,
    Operator,
    characteristic_resultant,
    sample_point,
)
from integrab_core.plugin import Formula, Symbol

_MOST_STEPS = 4
_POINTS = 3  # so that no value of the parameters is special by the accident of one point


def certifies(flow: Linearised, r: Operator, chains: Sequence[Sequence[Functions]]) -> bool:
    """At a generic point of the flow's case."""
    return (r.shape[0] == 1 or bool(_resultant(r, 0))) and bool(_rising_terms(flow, r, chains))


def exceptions(flow: Linearised, r: Operator, chains: Sequence[Sequence[Functions]]) -> list[Case]:
    """The special values at which an operator that certifies in general is not shown to.

    For u_t = a·u_xxx + u·u_x the operator still holds at a = 0, but its symmetries are all of order 1 there.
    """
    field, found = flow.field, list[Case]()
    witnesses = [_rising_terms(flow, r, chains)]
    witnesses += [[_resultant(r, trial) for trial in range(_POINTS)]] if r.shape[0] > 1 else []
    for functions in witnesses:
        conditions: set[Formula] = set()
        for numerator in (field.quotient(function).numerator for function in functions):
            with suppress(InputError):  # fewer conditions make the exception wider
                conditions.update(
                    calculus.identities(numerator, lambda s: s.name not in flow.system.parameters)
                )
        if all(condition.symbols() for condition in conditions):
            found.append(Case(tuple(sorted(conditions, key=Formula.sort_key)), (), flow.system.declarations))
    return found


def _rising_terms(flow: Linearised, r: Operator, chains: Sequence[Sequence[Functions]]) -> list[Expression]:
    """The slopes of the first images by jets beyond the order of their seeds, and beyond the order 1.

    From a seed as low as a phase rotation, that takes more than one step.
    """
    ends = [(max(_order(r, chain[0]), 1), chain[-1]) for chain in chains if chain]
    for _ in range(_MOST_STEPS):
        high = ((g, jet) for start, last in ends for g in last for jet in g.jets() if _height(r, jet) > start)
        if slopes := [slope for g, jet in high if (slope := g.partial(jet))]:
            return slopes
        ends = [(start, image) for start, last in ends if (image := flow.image(r, last))]
    return []


def _height(r: Operator, jet: Symbol) -> int:
    return abs(r.field.steps_of(jet)[0])


def _order(r: Operator, symmetry: Functions) -> int:
    return max((_height(r, jet) for g in symmetry for jet in g.jets()), default=0)


def _resultant(r: Operator, trial: int) -> Expression:
    """At one point of the jets. It is zero if the symbols for two values of z share an eigenvalue."""
    field = r.field
    functions = [*r.terms.values(), *(f for tail in r.tails for vector in tail for f in vector)]
    point = sample_point(functions, trial)

    def value(function: Expression) -> Expression:
        return field(function.formula().substitute(point))

    try:
        a, b = (r.symbol(field(z), value) for z in (2 + trial, 7 + 3 * trial))
    except ZeroDivisionError:
        return field.zero
    return characteristic_resultant(field, a, b)

"""Whether the equations w[u] = W(x) for the unknowns are a Lie system, whatever the functions W.

Written as y' = Σ a(x)·Y(y), they are one if the vector fields Y generate a Lie algebra of finite dimension.
By Lie's theorem they then come down to linear equations and quadratures. Riccati equations of any order are
such systems, in any unknowns, and so are the Miura maps. A driven pendulum is not.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

from integrab_core.calculus.fields.combination import independent
from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.expression import Expression
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Atom, Formula, Symbol
from integrab_core.reading.system import System

from .solved import solved_form

_Vector: TypeAlias = list[Expression]

_MOST_COORDINATES = 6


def is_lie_system(field: DifferentialField, functions: Sequence[Expression], variable: str) -> bool:
    """Whether the unknowns follow from some functions of them by a Lie system in one variable.

    There must be as many functions as they hold unknowns, and no derivative by another variable.

    >>> field = solved_form(System("u_t = u_xxx")).field()
    >>> u = field(Symbol("u"))
    >>> [is_lie_system(field, [u.derivative("x") + u**k], "x") for k in (2, 3)]
    [True, False]
    """
    jets = {jet for function in functions for jet in function.jets()}
    unknowns = tuple(sorted({jet.name for jet in jets}))
    if len(unknowns) != len(functions) or any(
        jet.site or {*dict(jet.derivatives)} - {variable} for jet in jets
    ):
        return False
    given = [f"#{k}" for k in range(len(functions))]
    names = replace(
        field.declarations,
        unknowns=unknowns,
        variables=(variable,),
        functions=tuple((name, (variable,)) for name in given),
    )
    equations = (f.formula() - Formula.of(Symbol(name)) for f, name in zip(functions, given, strict=True))
    try:
        rules = solved_form(System.from_formulas(equations, names), field.algebra).rules
        own = DifferentialField(field.algebra, names, "", field.space, rules)
        coordinates = [own.jet(leader.name, [k]) for leader in rules for k in range(leader.order)]
        rates = [own(y).derivative(variable) for y in coordinates]
        return len(coordinates) <= _MOST_COORDINATES and _closes(own, coordinates, _split(own, rates))
    except (InputError, ArithmeticError):
        return False


def _split(field: DifferentialField, rates: _Vector) -> Iterator[_Vector]:
    """The vector field that goes with each product of the given functions."""

    def holds_given(atom: Atom) -> bool:
        is_given = not Formula.of(atom).names().isdisjoint(dict(field.declarations.functions))
        if is_given and field.jets_in(atom):
            raise ArithmeticError("the given functions cannot be taken apart from the unknowns")
        return is_given

    parts = [rate.collected(holds_given) for rate in rates]
    for product in dict.fromkeys(product for part in parts for product in part):
        yield [part.get(product, field.zero).cancelled() for part in parts]


def _closes(field: DifferentialField, coordinates: Sequence[Symbol], vectors: Iterator[_Vector]) -> bool:
    """Whether brackets lead to no more dimensions than the projective group of those coordinates has."""

    def along(vector: _Vector, function: Expression) -> Expression:
        return field.dot(vector, map(function.partial, coordinates))

    basis, pending = list[_Vector](), list(vectors)
    for vector in pending:  # it grows
        if len(basis) in independent(field, [*basis, vector]):
            if len(basis) == len(coordinates) * (len(coordinates) + 2):
                return False
            for other in basis:
                pairs = zip(vector, other, strict=True)
                pending.append([(along(vector, b) - along(other, a)).cancelled() for a, b in pairs])
            basis.append(vector)
    return True

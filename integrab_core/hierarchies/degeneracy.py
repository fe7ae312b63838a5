"""Whether some symmetries, or the multipliers of some laws, speak of a whole system.

KdV beside any other equation keeps its hierarchy. But the linearisations of those vectors are singular
matrices, however the unknowns are mixed linearly. One regular value of their symbol rules that out. If they
are mixed by any change of the unknowns alone, the vectors themselves all lie in a smaller space at each
point.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import prod

from integrab_core.algebra import Variety, echelon_form
from integrab_core.calculus.candidates.grading import weight_of
from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.expression import Expression
from integrab_core.calculus.fields.samples import sample_point
from integrab_core.calculus.operators.operator import Operator
from integrab_core.calculus.systems.solved import SolvedSystem
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Formula, Symbol


def heaviest(formulas: Sequence[Formula], weights: Mapping[str, Fraction]) -> list[Formula]:
    """The terms of the highest rank, in a density or a symmetry. A basis may mix lower ones in.

    The weights begin with those of the unknowns.
    """
    pairs = zip(formulas, weights.values(), strict=False)
    ranked = [[(weight_of(term, weights) - own, term) for term in f.summands()] for f, own in pairs]
    top = max(rank for terms in ranked for rank, _ in terms)
    return [Formula.sum(term for rank, term in terms if rank == top) for terms in ranked]


def are_dependent(solved: SolvedSystem, variety: Variety, vectors: Sequence[Sequence[Formula]]) -> bool:
    """Whether there are more vectors than equations, and yet at a point of the jets they miss a direction."""
    if len(vectors) <= (size := _size(solved)):
        return False
    field = solved.field(variety, on_solutions=False)
    values = [[field.read(f) for f in vector] for vector in vectors]
    point = sample_point(c for vector in values for c in vector)
    rows = ({j: v for j, c in enumerate(vector) if (v := _value(field, c, point))} for vector in values)
    return len(echelon_form(rows)) < size


def are_degenerate(solved: SolvedSystem, variety: Variety, vectors: Sequence[Sequence[Formula]]) -> bool:
    """Whether a combination of some vectors has a singular linearisation, at one point of the jets."""
    field = solved.field(variety, on_solutions=False)
    combination = [
        field.sum(field.read(f) * (k * k + 1) for k, f in enumerate(components))
        for components in zip(*vectors, strict=True)
    ]
    terms = Operator.linearisation(field, combination).terms
    point = sample_point(terms.values())
    rows: list[dict[int, Expression]] = [{} for _ in combination]
    for (i, j, steps), c in terms.items():
        symbol = prod(Fraction(4 * k + 3) ** power for k, power in enumerate(steps))
        rows[i][j] = rows[i].get(j, field.zero) + _value(field, c, point) * symbol
    rank = len(echelon_form({j: c for j, c in row.items() if c} for row in rows))
    return rank < _size(solved)


def _size(solved: SolvedSystem) -> int:
    return sum(bool(leader.order) for leader in solved.leaders)


def _value(field: DifferentialField, function: Expression, point: Mapping[Symbol, Formula]) -> Expression:
    try:
        return field(function.formula().substitute(point))
    except (ZeroDivisionError, InputError):  # it has no value there, and serves as it is
        return function

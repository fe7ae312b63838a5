"""Whether the conditions that a system has passed said anything of all its unknowns.

In Bakirov's system u_t = u_4x + v², v_t = v_4x/5 every canonical density is a constant, so it passes whatever
stands in the place of v². A system that is triangular in other unknowns shows it in the same way: the
gradients of its densities do not span every direction.
"""

from collections.abc import Iterator, Sequence
from math import prod

from integrab_core.algebra import echelon_form
from integrab_core.calculus import Expression
from integrab_core.plugin import Formula

from ._equation import ROOT, MemberFlow
from ._riccati import Riccati


def see_every_unknown(equation: MemberFlow, sequences: Sequence[Riccati], depth: int) -> bool:
    rows: list[dict[int, Expression]] = []
    for index in range(-1, depth + 1):
        for sequence in sequences:
            vectors = _rational_parts(sequence.equation, sequence.gradient(index))
            new = ({j: c for j, f in enumerate(vector) if (c := equation.field(f))} for vector in vectors)
            if len(rows := echelon_form([*rows, *filter(None, new)])) == len(equation.rates):
                return True
    return False


def _rational_parts(equation: MemberFlow, vector: Sequence[Expression]) -> Iterator[list[Formula]]:
    """Vectors free of `ROOT`, which span the same as a vector and its conjugates."""
    field = equation.field
    quotients = list(map(field.quotient, vector))
    scale = prod(
        {field(q.denominator).formula() for q in quotients if ROOT in q.symbols()}, start=Formula.of(1)
    )
    entries = [(c * field(scale)).cancelled().coefficients(ROOT) for c in vector]
    for power in sorted({power for entry in entries for power in entry}):
        yield [entry.get(power, field.zero).formula() for entry in entries]

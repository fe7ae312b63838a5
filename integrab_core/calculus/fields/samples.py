"""One point of the jets, at which a rank or a resultant is cheap to find."""

from collections.abc import Iterable
from fractions import Fraction

from integrab_core.data.formula import Call, Formula, Symbol

from .expression import Expression


def sample_point(functions: Iterable[Expression], trial: int = 0) -> dict[Symbol, Formula]:
    """A value for each jet of some functions. In an exponent it is a logarithm: powers of e would swell."""
    atoms = [(function.field, atom) for function in functions for atom in function.atoms()]
    jets = sorted({jet for field, atom in atoms for jet in field.jets_in(atom)})
    calls = (inner for _, atom in atoms for inner in Formula.of(atom).atoms() if isinstance(inner, Call))
    exponents = {s for call in calls if call.function == "exp" for s in Formula.of(call).symbols()}
    point = {jet: Formula.of(Fraction(2 * k * k + 5, k + 3 + trial)) for k, jet in enumerate(jets)}
    return point | {jet: point[jet].call("log") for jet in jets if jet in exponents}

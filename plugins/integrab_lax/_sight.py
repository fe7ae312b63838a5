"""Whether a true pair speaks of the unknowns themselves, or only of some combinations of them."""

from integrab_core.algebra import Descent
from integrab_core.calculus import Sight, SolvedSystem, sight
from integrab_core.plugin import Atom, Formula, Symbol

from ._matrices import Matrix
from ._pair import LaxPair
from ._truth import components


def sight_of(solved: SolvedSystem, pair: LaxPair) -> Sight:
    """That at general values of its case. But the unknowns follow only if they do so throughout the case."""
    lam, found = Symbol(pair.parameter), list[Sight]()

    def holds_lam(atom: Atom) -> bool:
        return lam in Formula.of(atom).symbols()

    for space in (descent := Descent(components(solved, pair.case, pair.x, pair.t))):
        field = solved.field(space)
        entries = [c for rows in (pair.x, pair.t) for c in Matrix.read(field, rows).entries()]
        own, special = sight(field, (part for c in entries for part in c.collected(holds_lam).values()))
        if not own.follows:
            return own
        found.append(own)
        descent.add(v for v in special if v.satisfies(pair.case) and v.possible_parts(field.declarations))
    return found[0]

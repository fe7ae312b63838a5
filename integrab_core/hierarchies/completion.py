"""Candidates that no product of letters within a weight need give, each from a source of its own.

They are tried last, so what the main search finds keeps its place and its form.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations_with_replacement, product

from integrab_core.algebra import Variety
from integrab_core.calculus.candidates.ordinary import OrdinaryEquation
from integrab_core.calculus.fields.combination import Combination, basis_among
from integrab_core.calculus.systems.solved import SolvedSystem
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Formula, Symbol

from .conditions import Condition, Solutions, Vector

_MOST_UNKNOWNS = 3  # each component is tried as a function of each


class Completion:
    """Solves a `condition` among given vectors. Its `notes` tell of solutions that have no closed form."""

    def __init__(self, solved: SolvedSystem, condition: Condition, space: Variety) -> None:
        self._solved, self._condition, self._space, self.notes = solved, condition, space, dict[str, None]()
        self._field = condition.field(solved, space)
        self._width = sum(bool(leader.order) for leader in solved.leaders)
        self._unknowns = [u for u in solved.system.unknowns if self._field.jet(u) not in solved.rules]

    def of_one_unknown(self) -> Iterator[Formula]:
        """Each function of one unknown that is a solution, alone in its component, in general."""
        system = self._solved.system
        is_open = system.kind == "pde" and len(self._unknowns) <= _MOST_UNKNOWNS
        for name, place in product(self._unknowns if is_open else (), range(self._width)):
            wider = system.restated(functions=(*system.declarations.functions, ("#f", (name,))))
            solved = self._solved._replace(system=wider)
            field = self._condition.field(solved, self._space)
            vector = [field(Symbol("#f")) * int(k == place) for k in range(self._width)]
            with suppress(InputError):
                residuals = self._condition.residuals(solved, field, vector)
                equation = OrdinaryEquation(field, residuals, "#f", Symbol(name))
                yield from (found := [f.formula() for f in equation.solutions()])
                if len(found) < len(equation.coefficients) - 1:
                    terms = (
                        c.formula() * Formula.of(Symbol("f").differentiated(name, k))
                        for k, c in enumerate(equation.coefficients)
                    )
                    self.notes[
                        f"There are more of order 0, from the f({name}) with {Formula.sum(terms)} = 0."
                    ] = None

    def of_points(self, functions: Iterable[Formula], order: int, explicit: int) -> list[Vector]:
        """Some functions, the unknowns and at order 1 their first derivatives, times powers of the variables.

        Every derivative has order 1 here, whatever its weight, so these span the usual point symmetries.
        """
        field, rules = self._field, self._solved.field(self._space)
        jets = [field.jet(name) for name in self._unknowns]
        rates = (jet.differentiated(v) for jet in jets for v in field.variables if order and v != field.site)
        own = (jet for jet in rates if field.is_principal(jet) or not rules.is_principal(jet))
        letters = [*map(Formula.of, own), *functions, *map(Formula.of, jets), Formula.of(1)]
        powers = (
            c for k in range(explicit, -1, -1) for c in combinations_with_replacement(field.variables, k)
        )
        factors = [field.product(map(Symbol, names)).formula() for names in powers]
        return [
            tuple(letter * factor * int(k == place) for k in range(self._width))
            for factor, letter, place in product(factors, letters, range(self._width))
        ]

    def solutions(self, candidates: Sequence[Vector]) -> list[Solutions]:
        """The solutions that some candidates span. Each holds an early candidate only if it must."""
        field, ansatz = self._field, Combination(self._field)
        if not (vectors := basis_among(field, [[*map(field, vector)] for vector in candidates[::-1]])[::-1]):
            return []
        cases = ansatz.solve(self._condition.residuals(self._solved, field, ansatz.of_vectors(vectors)))
        return [
            Solutions(
                variety, assumes, [tuple(f.formula() for f in ansatz.vector(vectors, c)) for c in basis]
            )
            for variety, assumes, basis in cases
        ]

"""One ansatz that grows order by order, within a budget.

A factor such as exp(k·t), t^k or u^k may multiply it, and k need not be known. It is taken as one more
parameter, and the cases of the linear system give its values.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from integrab_core.algebra import ALLOWANCES, Element, Polynomial, Variety
from integrab_core.calculus.candidates.letters import Alphabet, Level
from integrab_core.calculus.fields.combination import Combination
from integrab_core.calculus.fields.expression import Expression
from integrab_core.calculus.operators.integration import Term
from integrab_core.calculus.systems.solved import SolvedSystem
from integrab_core.data.formula import Formula, Symbol

from .conditions import Condition, Solutions, Vector

_SAMPLE, LEAST_DEGREE = 6, 2
_LONG = 10_000  # terms of determining equations


def raised(base: Formula, exponent: Formula, time: str) -> Formula:
    """A base to a power, where the base 0 stands for exp(t)."""
    return base.power(exponent) if base else (exponent * Formula.of(Symbol(time))).call("exp")


class GrowingAnsatz:
    """The candidates of the orders so far. With a `base`, each is multiplied by an unknown power of that."""

    def __init__(
        self,
        solved: SolvedSystem,
        alphabet: Alphabet,
        condition: Condition,
        base: Formula | None = None,
        effort: int = 1,
    ) -> None:
        self._alphabet, self._condition, self.factor = alphabet, condition, None
        self._space, self._effort = alphabet.field.space, effort
        self.exponents: list[Formula] = []  # those that gave solutions
        self.unstated: dict[str, None] = {}  # notes on solutions whose exponent cannot be given
        if base is not None:
            self._k = Symbol(next(solved.system.declarations.unused("k", "k")))
            solved = solved.with_exponent(self._k.name)
            self._space = solved.space()
            self.factor = raised(base, Formula.of(self._k), solved.system.variables[-1])
        self._solved, self._field = solved, condition.field(solved, self._space)
        self.weights = condition.weights(solved, alphabet.weights)
        self._known: list[dict[Term, Expression]] = [{} for _ in self.weights]
        self._spread = 1  # the terms that a candidate is expected to give

    @property
    def budget(self) -> int:
        """How many candidates the next order can afford. Parameters make them dearer."""
        dearness = 2 if self._space.ring.atoms else 1
        plain, raised = ALLOWANCES["candidates of an order"], ALLOWANCES["candidates with an exponent"]
        most = plain // dearness**2 if self.factor is None else raised
        return self._effort * min(most, ALLOWANCES["terms of an order"] // (self._spread * dearness))

    def gauge(self, level: Level) -> None:
        """Estimate a candidate's cost from a sample, since with denominators the last order is no guide."""
        field, ansatz = self._field, Combination(self._field)
        samples = [list(map(field.product, level.sample(weight, _SAMPLE))) for weight in self.weights]
        residuals = self._condition.residuals(self._solved, field, list(map(ansatz.of, samples)))
        terms = sum(len(r.cleared()) for r in residuals)
        self._spread = max(self._spread, terms // (ansatz.size + 1))

    def degree(self, level: Level) -> int:
        """The highest number of letters in a word that is within the budget and still adds a candidate."""
        degree, size = LEAST_DEGREE, level.count(self.weights, LEAST_DEGREE, self.budget)
        while degree < self._alphabet.most_degree:
            if not size < (size := level.count(self.weights, degree + 1, self.budget)) <= self.budget:
                break
            degree += 1
        return degree

    def solve(self, level: Level, degree: int) -> tuple[int, list[list[Solutions]]]:
        """The number of candidates, and the solutions that hold a new one.

        Those come as groups of cases, in each of which the longest that applies is whole.
        """
        field, place = self._field, self._alphabet.place
        old, new = [list(known.values()) for known in self._known], []
        for known, weight in zip(self._known, self.weights, strict=True):
            fresh = sorted(level.terms(weight, degree) - known.keys(), key=place, reverse=True)
            known |= {term: field.product(term) for term in fresh}
            new.append([known[term] for term in fresh])
        if not any(new):
            return sum(map(len, old)), []
        factor, groups = field.one if self.factor is None else field(self.factor), [*new, *old]

        def joined(parts: Sequence[Expression]) -> list[Expression]:
            return [(a + b) * factor for a, b in zip(parts, parts[len(new) :], strict=False)]

        # The ring is grown on a small sample first, since that means rewriting all that is in it.
        atoms = sorted({(atom,) for known in self._known for term in known for atom in term}, key=place)
        self._condition.residuals(
            self._solved, field, [field.sum(map(field.product, atoms)) * factor] * len(new)
        )

        def posed(groups: list[list[Expression]]) -> tuple[Combination, list[int], Sequence[Expression]]:
            ansatz, starts = Combination(field), list(accumulate(map(len, groups), initial=0))
            general = joined(list(map(ansatz.of, groups)))
            return ansatz, starts, self._condition.residuals(self._solved, field, general)

        ansatz, starts, residuals = posed(groups)
        size, spread = ansatz.size, sum(map(len, residuals))
        residuals = [residual.cleared() for residual in residuals]
        terms = sum(map(len, residuals))
        self._spread = max(2 * spread, terms) // size + 1
        if terms > _LONG:  # to read all its equations is dearer than to pose it again without most candidates
            zeros, numbered = ansatz.forced_zeros(residuals), map(enumerate, groups, starts)
            groups = [[f for k, f in group if k not in zeros] for group in numbered]
            ansatz, starts, residuals = posed(groups)

        def vector(solution: dict[int, Element]) -> Vector:
            parts = [ansatz.value(group, solution, k) for group, k in zip(groups, starts, strict=False)]
            return tuple(component.formula() for component in joined(parts))

        cases = ansatz.solve(residuals, starts[len(new)])
        found = [Solutions(case.variety, case.assumes, [*map(vector, case.basis)]) for case in cases]
        return size, [found] if self.factor is None else list(map(self._evaluated, found))

    def _evaluated(self, case: Solutions) -> list[Solutions]:
        """The solutions with its value put for the exponent, if that is rational in the parameters."""
        variety, ring = case.variety, case.variety.ring
        space: Variety = self._alphabet.field.space
        relation = next((r for r in variety.relations if ring.atoms[r.generator] == self._k), None)
        if not self._solved.is_defined_on(variety):
            return []
        if relation is None or relation.degree > 1:
            # Partial fractions make the candidates dependent, so a solution may be zero.
            field = self._condition.field(self._solved, variety)
            if any(field.read(f) for vector in case.vectors for f in vector):
                how = "any value" if relation is None else "an irrational value"
                note = f"There are more with the factor {self.factor}, for {how} of {self._k.name}."
                self.unstated[note] = None
            return []
        value = {self._k: variety.element(ring.generator(self._k)).formula()}
        self.exponents.append(value[self._k])

        def lowered(polynomial: Polynomial) -> Polynomial:
            return space.ring.strict_polynomial(ring.formula(polynomial).substitute(value).numerator)

        assumes = list(map(lowered, [*case.assumes, relation.initial]))
        parts = space.intersect(*(lowered(r.polynomial) for r in variety.relations if r is not relation))
        vectors = [tuple(f.substitute(value) for f in vector) for vector in case.vectors]
        return [
            Solutions(part, [f for p in assumes for f in part.critical_factors(p)], vectors)
            for part in parts
            if not any(map(part.vanishes, assumes))
        ]

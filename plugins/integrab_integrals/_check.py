"""The check of one result, from its formulas alone. They are differentiated as they are written."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations

from integrab_core.calculus import Dynamics, Expression, Matrix, determinant, independent_rows
from integrab_core.plugin import Atom, Call, Formula, Radical, Symbol, partial_derivative, total_derivative

from ._brackets import bracket, obeys_jacobi
from ._findings import Bracket, Certificate, Integrals


class Check:
    """ArithmeticError is raised if a claim is false at general values of the parameters.

    Otherwise every claim is true wherever no polynomial in `assumes` vanishes.
    """

    def __init__(self, dynamics: Dynamics, found: Integrals) -> None:
        self._dynamics, self._field, self._found = dynamics, dynamics.field, found
        self._arguments = dynamics.solved.system.declarations.arguments
        self.assumes: list[Formula] = []
        self._keep_finite([*(rate.formula() for rate in dynamics.rates), *found.integrals])
        require(not any(map(self._rate, found.integrals)), "an integral is not conserved")
        self._gradients = list(map(self._gradient, found.integrals))
        require(self._rank(self._gradients) == len(found.integrals), "the integrals are dependent")
        for polynomial, cofactor in found.darboux:
            self._keep_finite([polynomial, cofactor])
            value, ratio = self._read(polynomial), self._read(cofactor)
            require(
                self._rank([dynamics.gradient(value)]) == 1 and is_darboux(value, ratio),
                "no Darboux polynomial",
            )
            require(self._rate(polynomial) == ratio * value, "a cofactor is wrong")
        if found.multiplier is not None:
            self._keep_finite([found.multiplier])
            self._keep_nonzero(rest := self._read(_parted(found.multiplier)[1]))
            require(not self._rate(found.multiplier) + rest * dynamics.divergence, "no Jacobi multiplier")
        matrix = self._matrix(found.poisson) if found.poisson else None
        if found.certificate:
            self._certify(found.certificate, matrix)

    def _read(self, formula: Formula) -> Expression:
        return self._field.read(formula)

    def _slope(self, formula: Formula, derivation: Callable[[Formula], Formula]) -> Expression:
        """The derivative, divided by the exponentials and powers that are factors of the whole formula."""
        factors, rest = _parted(formula)
        slopes = []
        for atom, times in factors.items():
            match atom:
                case Call("exp", (argument,)):
                    slopes.append(self._read(derivation(argument)) * times)
                case Call("power", (base, exponent)):
                    slopes.append(
                        self._read(derivation(base)) * self._read(exponent) / self._read(base) * times
                    )
                case Radical(base):
                    slopes.append(self._read(derivation(base)) / self._read(base) * Fraction(times, 2))
        parts = (self._read(derivation(part)) for part in _separated(rest))
        return (
            self._field.sum(parts) + (self._read(rest) * self._field.sum(slopes) if slopes else 0)
        ).simplified()

    def _rate(self, formula: Formula) -> Expression:
        return self._slope(
            formula, partial(total_derivative, variable=self._dynamics.time.name, arguments=self._arguments)
        )

    def _gradient(self, formula: Formula) -> list[Expression]:
        slopes = (
            partial(partial_derivative, jet=jet, arguments=self._arguments) for jet in self._dynamics.state
        )
        return [self._slope(formula, slope) for slope in slopes]

    def _keep_finite(self, formulas: Iterable[Formula]) -> None:
        for formula in formulas:
            require(self._dynamics.solved.knows([formula]), "a formula holds a stranger")
            for atom in formula.atoms():
                parts = (
                    atom.arguments
                    if isinstance(atom, Call)
                    else (atom.radicand,)
                    if isinstance(atom, Radical)
                    else ()
                )
                is_base = isinstance(atom, Radical) or (
                    isinstance(atom, Call) and atom.function in ("log", "power")
                )
                for part in (*parts[:is_base], *(part.denominator for part in parts)):
                    self._keep_nonzero(self._read(part))
            self._keep_nonzero(self._read(formula.denominator))

    def _keep_nonzero(self, *functions: Expression) -> None:
        """Assume the simplest thing under which one of some functions is not zero identically."""
        variety = self._dynamics.variety
        parts = (
            c
            for f in functions
            for c in f.cleared().collected(lambda a: a not in variety.ring.position).values()
        )
        choices = [variety.critical_factors(variety.ring.strict_polynomial(c.formula())) for c in parts if c]
        require(bool(choices), "something that must not vanish does")
        least = min(choices, key=lambda factors: (len(factors), [*map(variety.ring.sort_key, factors)]))
        self.assumes += (f for f in map(variety.ring.formula, least) if f not in self.assumes)

    def _rank(self, rows: Matrix) -> int:
        """The rank in general. It stays so while some largest minor does not vanish identically."""
        pivots, variety = independent_rows(rows), self._dynamics.variety
        held = {
            atom for row in rows for entry in row for a in entry.atoms() for atom in Formula.of(a).atoms()
        }
        if pivots and variety.dimension and not held.isdisjoint(variety.ring.atoms):
            chosen = [rows[k] for k in pivots]
            self._keep_nonzero(*(determinant(self._field, minor) for minor in _minors(chosen)))
        return len(pivots)

    def _matrix(self, poisson: Bracket) -> Matrix:
        dynamics, size = self._dynamics, len(self._dynamics.state)
        state, matrix = (
            list(map(Formula.of, dynamics.state)),
            [[self._field.zero] * size for _ in range(size)],
        )
        values = [value for *_, value in poisson.brackets]
        self._keep_finite([poisson.hamiltonian, *values])
        for left, right, value in poisson.brackets:
            matrix[state.index(left)][state.index(right)] += self._read(value)
            matrix[state.index(right)][state.index(left)] -= self._read(value)
        require(dynamics.are_steady(values) and obeys_jacobi(dynamics, matrix), "no Poisson bracket")
        factors, rest = _parted(poisson.hamiltonian)
        scale = self._read(poisson.hamiltonian / rest) if factors else self._field.one
        slope = [entry * scale for entry in self._gradient(poisson.hamiltonian)]
        require([self._field.dot(row, slope) for row in matrix] == dynamics.rates, "the flow is another")
        return matrix

    def _certify(self, certificate: Certificate, matrix: Matrix | None) -> None:
        dynamics, uses, found = self._dynamics, certificate.uses, self._found
        require({*uses} <= {*range(len(found.integrals))} and len({*uses}) == len(uses), "no such integrals")
        size = len(dynamics.state)
        if certificate.kind == "liouville":
            pairs = combinations((self._gradients[k] for k in uses), 2)
            require(
                matrix is not None and not any(bracket(dynamics, matrix, *pair) for pair in pairs),
                "not in involution",
            )
            needed = size - self._rank(matrix or []) // 2
        else:
            has_multiplier = certificate.kind == "multiplier"
            require(
                certificate.kind == "integrals" or (has_multiplier and bool(found.multiplier)),
                "no multiplier",
            )
            needed = size - has_multiplier - (dynamics.is_autonomous and dynamics.are_steady(found.used()))
        require(len(uses) >= needed, "the integrals are too few")


def is_darboux(polynomial: Expression, cofactor: Expression) -> bool:
    """Whether it is a polynomial in the state, on whose zeros the cofactor has no pole."""
    is_constant = polynomial.field.generators.is_constant
    if not all(isinstance(atom, Symbol) or is_constant(atom) for atom in polynomial.atoms()):
        return False
    below = [factor for factor, power in cofactor.cancelled().factored()[1] if power < 0] if cofactor else []
    return not any(f.jets() and (f in below or -f in below) for f, _ in polynomial.factored()[1])


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise ArithmeticError(otherwise)


def _parted(formula: Formula) -> tuple[dict[Atom, int], Formula]:
    """The exponentials and powers that are factors of the whole formula, and the rest of it."""
    factors: dict[Atom, int] = {}
    for part, sign in ((formula, 1), (formula.denominator, -1)):
        first, *others = [dict(term) for term, _ in part.terms] or [{}]
        for atom in first:
            is_power = isinstance(atom, Radical) or (
                isinstance(atom, Call) and atom.function in ("exp", "power")
            )
            if is_power and (times := min(term.get(atom, 0) for term in (first, *others))):
                factors[atom] = times * sign
    above, below = (
        Formula(
            {
                frozenset((a, k - abs(factors.get(a, 0))) for a, k in term if k > abs(factors.get(a, 0))): c
                for term, c in part.terms
            }
        )
        for part in (formula, formula.denominator)
    )
    return factors, above / below


def _separated(formula: Formula) -> list[Formula]:
    """Parts of a sum with one logarithm each at most, whose derivatives need no common denominator."""
    parts = formula.collected(lambda atom: not isinstance(atom, Symbol))
    return [Formula({key: Fraction(1)}) * c / formula.denominator for key, c in parts.items()]


def _minors(rows: Matrix) -> Iterator[Matrix]:
    """A few regular square parts of some independent rows, with their pivots sought from either end."""
    for turned in ([list(row) for row in rows], [list(row)[::-1] for row in rows]):
        columns = sorted(independent_rows(turned).values())
        yield [[row[k] for k in columns] for row in turned]

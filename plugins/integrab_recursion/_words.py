"""What an operator of an order may be made of, for any equations: the words of their alphabet."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from itertools import product

from integrab_core.algebra import ALLOWANCES
from integrab_core.calculus import Alphabet, Expression, Functions, Linearised, basis_among, independent

from ._determining import Local, OutOfReach, Terms, cosymmetries, logarithms


class Words:
    def __init__(
        self,
        flow: Linearised,
        weights: Mapping[str, Fraction] | None = None,
        window: int | None = None,
        degree: int | None = None,
        effort: int = 1,
    ) -> None:
        self._flow, self._window, self._degree = flow, window, degree
        self._alphabet, self._is_lattice = Alphabet(flow.field, weights), bool(flow.system.site)
        self._step = flow.field.along().weight
        self._weights = [self._alphabet.weights[name] for name in flow.unknowns]
        self._most = effort * ALLOWANCES["candidates of an operator"]
        self._functions = cache(self._find_functions)
        self.usual_order = 2 if self._is_lattice else self._alphabet.reach + 1

    @property
    def description(self) -> str:
        alphabet, steps = self._alphabet, "shifts" if self._is_lattice else "derivatives"
        letters = [alphabet.field.product(term).formula() for term in alphabet.functions]
        letters += (base.formula.power(Fraction(-1, base.root)) for base in alphabet.denominators)
        most = "the order + 2" if self._degree is None else self._degree
        weights = ", ".join(f"w({name}) = {weight}" for name, weight in alphabet.weights.items())
        window = f"{alphabet.reach} for each order" if self._window is None else self._window
        text = f"coefficients and cosymmetries of degree at most {most} in "
        text += f"{', '.join(['the unknowns', *map(str, letters)])} and their {steps}"
        text += f" (up to {window})" * self._is_lattice
        text += f", of no higher weight than the order gives for {weights}"
        return text + ", and the gradients of conserved logarithms" * self._is_lattice

    def terms(self, order: int) -> Terms:
        lower, every = self._entries(order - 1), self._entries(order)
        return Terms([entry for key, entry in every.items() if key not in lower], [*lower.values()])

    def cosymmetries(self, order: int) -> list[Functions]:
        flow, size = self._flow, len(self._weights)
        vectors: list[Functions] = [
            [f if i == j else flow.field.zero for i in range(size)]
            for j, weight in enumerate(self._weights)
            for f in self._functions(order + self._step, -weight)
        ]
        vectors += logarithms(flow) if self._is_lattice else []
        return cosymmetries(flow, basis_among(flow.field, vectors))

    def _entries(self, order: int) -> dict[object, Local]:
        """The highest powers come first."""
        window = order * self._alphabet.reach if self._window is None or not order else self._window
        powers = range(-window, window + 1) if self._is_lattice else range(order + 1)
        found, weights = dict[object, Local](), list(enumerate(self._weights))
        for k, (i, own), (j, weight) in product(reversed(powers), weights, weights):
            for f in self._functions(order, own - weight - k * self._step):
                found[i, j, k, f.formula()] = {(i, j, (k,)): f}
            self._check_size(len(found))
        return found

    def _find_functions(self, order: int, weight: Fraction) -> list[Expression]:
        alphabet, degree = self._alphabet, order + 2 if self._degree is None else self._degree
        level = alphabet.level(order, alphabet.denominators, 0, self._window if order else None)
        self._check_size(level.count([weight], degree, self._most))
        functions = list(map(alphabet.field.product, sorted(level.terms(weight, degree), key=alphabet.place)))
        return [functions[k] for k in reversed(independent(alphabet.field, [[f] for f in functions]))]

    def _check_size(self, size: int) -> None:
        if size > self._most:
            raise OutOfReach(
                f"it has more than {self._most} candidates; a lower --degree or --window makes fewer"
            )

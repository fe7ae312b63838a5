"""The Schouten bracket of weakly nonlocal operators, in a normal form.

A skew P satisfies the Jacobi identity if [P, P] = 0, and two such are compatible if [P, Q] = 0, where

    [P, Q](a, b, c) = ∫ ⟨a, P'[Q b] c⟩ + ⟨a, Q'[P b] c⟩ + the cyclic permutations of a, b and c.

In each term of the integrand a covector a stands as a derivative or shift of a component, or as a potential
D⁻¹⟨G, a⟩. Integration by parts frees the first covector that is no potential from derivatives and shifts.
The only total derivatives that survive this are those of products of three potentials. So, for independent
G, the bracket vanishes just if its normal form is a constant combination of theirs.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple, TypeAlias

from integrab_core.calculus import (
    Combination,
    DifferentialField,
    Expression,
    Operator,
    basis_among,
    independent,
)

from ._flow import Vector, aligned


class Slot(NamedTuple):
    """How a covector occurs: by a component, with a power of D or T, or by one of the potentials."""

    is_potential: bool
    number: int
    power: int = 0


Key: TypeAlias = tuple[Slot, ...]
Form: TypeAlias = dict[Key, Expression]
"""Linear in each of some covectors."""
Terms: TypeAlias = Iterable[tuple[Key, Expression]]


class Schouten:
    """The brackets among some skew operators."""

    def __init__(self, field: DifferentialField, operators: Sequence[Operator]) -> None:
        self.field, self._operators = field, operators
        vectors = [vector for operator in operators for tail in operator.tails for vector in tail]
        self._basis = basis_among(field, vectors)
        self._tails = [
            [(g, h, self._potential(g), self._potential(h)) for g, h in o.tails] for o in operators
        ]
        self._image = cache(self._make_image)

    def bracket(self, first: int, second: int) -> Form:
        """Of the operators at two positions; half of it if they are the same."""
        orders = dict.fromkeys([(first, second), (second, first)])
        total = self._collected(term for p, q in orders for term in self._varied(p, q))
        return self._normal((key[k:] + key[:k], c) for key, c in total.items() for k in range(3))

    def null_forms(self) -> list[Form]:
        """The normal forms whose integral vanishes."""
        forms = []
        for numbers in product(range(len(self._basis)), repeat=3):
            key = tuple(Slot(True, k) for k in numbers)
            forms.append(self._normal(t for t in self._stepped(key, self.field.one, 1) if t[0] != key))
        return forms

    def vanishes(self, first: int, second: int) -> bool:
        if not (form := self.bracket(first, second)):
            return True
        null = self.null_forms()
        return len(null) not in independent(self.field, aligned(self.field, [*null, form]))

    def _varied(self, p: int, q: int) -> Iterator[tuple[Key, Expression]]:
        """⟨a, P'[Q b] c⟩."""
        field = self.field

        def variation(function: Expression) -> Form:
            return self._collected(
                (key, slope * c)
                for jet in function.jets()
                for slope in [function.partial(jet)]
                for key, c in self._image(
                    q, field.declarations.unknowns.index(jet.name), field.steps_of(jet)[0]
                ).items()
            )

        for (i, j, steps), function in self._operators[p].terms.items():
            for b, c in variation(function).items():
                yield (Slot(False, i), *b, Slot(False, j, steps[0])), c
        for left, right, of_left, of_right in self._tails[p]:
            # The adjoint of D⁻¹ is -D⁻¹, and on a lattice -T D⁻¹.
            adjoint = self._step(of_left, 1) if field.site else of_left
            for i, (g, h) in enumerate(zip(left, right, strict=True)):
                for (b, x), (last, y) in product(variation(g).items(), of_right.items()):
                    yield (Slot(False, i), *b, *last), x * y
                for (a, x), (b, y) in product(adjoint.items(), variation(h).items()):
                    yield (*a, *b, Slot(False, i)), -x * y

    def _make_image(self, q: int, row: int, power: int) -> Form:
        """A derivative or shift of a component of Q b."""
        if power:
            sign = 1 if power > 0 else -1
            return self._step(self._image(q, row, power - sign), sign)
        local = self._operators[q].terms.items()
        terms: list[tuple[Key, Expression]] = [
            ((Slot(False, j, steps[0]),), c) for (i, j, steps), c in local if i == row
        ]
        terms += ((key, left[row] * c) for left, _, _, form in self._tails[q] for key, c in form.items())
        return self._collected(terms)

    def _potential(self, vector: Vector) -> Form:
        """D⁻¹⟨vector, a⟩ in the potentials of the basis."""
        field, ansatz = self.field, Combination(self.field)
        (relation,) = ansatz.basis(ansatz.of_vectors([[-f for f in vector], *self._basis]))
        return {(Slot(True, k - 1),): field((c / relation[0]).formula()) for k, c in relation.items() if k}

    def _step(self, form: Form, sign: int) -> Form:
        return self._collected(term for key, c in form.items() for term in self._stepped(key, c, sign))

    def _stepped(self, key: Key, c: Expression, sign: int) -> Iterator[tuple[Key, Expression]]:
        """The derivative of a term, or its shift by one site."""
        if not self.field.site:
            yield key, c.derivative(self.field.variables[0])
            for k, slot in enumerate(key):
                for new, factor in self._moved(slot, 1):
                    yield (*key[:k], new, *key[k + 1 :]), c if factor is None else c * factor
            return
        c = c.shifted(sign)
        for choice in product(*([(s, None)] * s.is_potential + self._moved(s, sign) for s in key)):
            term = c
            for _, factor in choice:
                term = term if factor is None else term * factor
            yield tuple(slot for slot, _ in choice), term

    def _moved(self, slot: Slot, sign: int) -> list[tuple[Slot, Expression | None]]:
        """What a step makes of a component, or adds to a potential. None stands for the factor 1."""
        if not slot.is_potential:
            return [(slot._replace(power=slot.power + sign), None)]
        return [
            (Slot(False, j), g) if sign > 0 else (Slot(False, j, -1), -g.shifted(-1))
            for j, g in enumerate(self._basis[slot.number])
            if g
        ]

    def _normal(self, terms: Terms) -> Form:
        """Each step of integration by parts lowers the `_height`, so like terms are moved together."""
        levels: dict[tuple[int, int], list[tuple[Key, Expression]]] = {}
        normal: Form = {}
        while True:
            for term in terms:
                levels.setdefault(_height(term[0]), []).append(term)
            if not levels:
                return normal
            level = self._collected(levels.pop(height := max(levels)))
            terms = [term for key, c in level.items() for term in self._by_parts(key, c)] if height[1] else []
            normal |= {} if height[1] else level

    def _by_parts(self, key: Key, c: Expression) -> Terms:
        k = _first_component(key)
        if self.field.site:
            return self._stepped(key, c, -1 if key[k].power > 0 else 1)
        lowered = key[k]._replace(power=key[k].power - 1)
        others = self._stepped(key[:k] + key[k + 1 :], -c, 1)
        return (((*rest[:k], lowered, *rest[k:]), value) for rest, value in others)

    def _collected(self, terms: Terms) -> Form:
        groups: dict[Key, list[Expression]] = {}
        for key, c in terms:
            groups.setdefault(key, []).append(c)
        sums = ((key, self.field.sum(parts).simplified()) for key, parts in groups.items())
        return {key: c for key, c in sums if c}


def _first_component(key: Key) -> int:
    return next(k for k, slot in enumerate(key) if not slot.is_potential)


def _height(key: Key) -> tuple[int, int]:
    return sum(slot.is_potential for slot in key), abs(key[_first_component(key)].power)

"""The polynomials P among some monomials that T: P → (P∘φ)/C keeps there for ever, and the eigenspaces of T.

An eigenvector is a Darboux polynomial, whose cofactor is its eigenvalue times C. So C is needed only up to a
constant. The quotient of two eigenvectors of Tᵏ with one eigenvalue returns to its value after k steps.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from integrab_core.algebra import Element, Monomial, echelon_form, kernel_at
from integrab_core.algebra.cases import rational_kernel
from integrab_core.calculus.systems.step import ModularStep, Step

from .orbits import PERIODS, SPARE, Monomials

Vector: TypeAlias = dict[int, Any]
Relations: TypeAlias = Callable[[Sequence[Vector]], list[Vector]]  # a basis of those among some vectors


class Eigenspace(NamedTuple):
    """On these polynomials, the first power of T that is constant is the `period`, with that `value`."""

    period: int
    value: Element
    polynomials: list[Element]


def coefficient_rows(step: Step, functions: Sequence[Element]) -> list[Vector]:
    """The linear equations for the constant weights with which a sum of some functions vanishes."""
    rows: dict[Monomial, Vector] = {}
    for k, numerator in enumerate(step.field.common_denominator(functions)[0]):
        for monomial, c in step.ring.collected(numerator, step.places).items():
            rows.setdefault(monomial, {})[k] = Element(step.field, c, step.ring.one)
    return [rows[monomial] for monomial in sorted(rows)]


def modular_space(sample: ModularStep, monomials: Monomials, cofactor: Element) -> list[Vector]:
    """A basis of the space modulo a prime. It shows which monomials the exact one holds."""
    prime, residues, rows = sample.prime, sample.residues(cofactor), []
    for _ in range(2 * len(monomials) + SPARE):
        orbit = sample.orbit(state := sample.random_state())
        _, image = next(orbit), next(orbit)
        rows.append(
            monomials.values(image, prime) + monomials.values(state, prime, -sample.value(residues, state))
        )

    def relations(vectors: Sequence[Vector]) -> list[Vector]:
        return sample.kernel([[v.get(k, 0) for v in vectors] for k in sorted(set().union(*vectors))])

    return _stable(sample.kernel(rows), len(monomials), relations, lambda c: c % prime)[0]


def _combined(
    weights: Vector, vectors: Sequence[Vector], normal: Callable[[Any], Any] = lambda c: c
) -> Vector:
    total: Vector = {}
    for j, weight in weights.items():
        for k, c in vectors[j].items() if j < len(vectors) else ():
            total[k] = total[k] + weight * c if k in total else weight * c
    return {k: value for k, c in total.items() if (value := normal(c))}


def _stable(
    pairs: list[Vector], width: int, relations: Relations, normal: Callable[[Any], Any] = lambda c: c
) -> tuple[list[Vector], list[Vector]]:
    """From the pairs of P and TP side by side, a basis of the largest space that T keeps, and its image."""
    basis = [{k: c for k, c in pair.items() if k < width} for pair in pairs]
    images = [{k - width: c for k, c in pair.items() if k >= width} for pair in pairs]
    while basis and len(kept := relations([*images, *basis])) < len(basis):
        basis, images = ([_combined(weights, own, normal) for weights in kept] for own in (basis, images))
    return basis, images


class StableSpace:
    """The space for one cofactor within some words, exactly. The map must have J ≠ 0.

    >>> from integrab_core import System
    >>> from integrab_core.algebra import Algebra, Variety
    >>> from integrab_core.calculus import SolvedMap
    >>> solved = SolvedMap(System("u(n+1) = 6*u(n) - 8*u(n-1)"), Algebra())
    >>> step = Step(solved, Variety.whole(Algebra().ring([])))
    >>> for own in StableSpace(step, [(0,), (1,)], step.field.one).eigenspaces():
    ...     print(own.value, own.polynomials)
    <Element 4> [<Element 2*u(n - 1) - u(n)>]
    <Element 2> [<Element 4*u(n - 1) - u(n)>]
    """

    def __init__(self, step: Step, spelt: Sequence[Monomial], cofactor: Element) -> None:
        self._step, self._field = step, step.field
        self._words = [step.word(word) for word in reversed(spelt)]  # so that a pivot is a leading term
        functions = [*map(step.after, self._words), *(-cofactor * word for word in self._words)]
        pairs = self._kernel(coefficient_rows(step, functions), len(functions))
        self._basis, images = _stable(pairs, len(spelt), self._relations)
        size = len(self._basis)
        self._matrix = [
            {k - size: -c for k, c in row.items() if k >= size}
            for row in echelon_form(self._relations([*images, *self._basis]))
        ]

    def _kernel(self, rows: Iterable[Vector], width: int) -> list[Vector]:
        if not (self._step.variety.dimension or self._field.algebraic):
            return rational_kernel(self._field, rows, width)
        return [vector for case in kernel_at(self._field, rows, width) for vector in case.basis]

    def _relations(self, vectors: Sequence[Vector]) -> list[Vector]:
        keys = sorted(set().union(*vectors))
        return self._kernel(({j: v[k] for j, v in enumerate(vectors) if k in v} for k in keys), len(vectors))

    def _powers(self, vector: Vector, count: int) -> list[Vector]:
        found = [vector]
        while len(found) < count:
            found.append(_combined(found[-1], self._matrix))
        return found

    def _annihilators(self) -> Iterator[Element]:
        """Polynomials in λ with all the eigenvalues among their roots. The first member stands for λ."""
        field, left = self._field, set(range(len(self._basis)))
        while left:
            block = {min(left)}
            while more := {j for k in block for j in self._matrix[k]} - block:
                block |= more
            left -= block
            powers = self._powers({k: field.constant(k * k + k + 41) for k in block}, len(block) + 1)
            lowest = echelon_form(self._relations(powers[::-1]))[-1]
            yield field.dot((c, self._step.state[0] ** (len(block) - k)) for k, c in lowest.items())

    def eigenspaces(self) -> Iterator[Eigenspace]:
        """One for each irreducible factor of the minimal polynomial that divides some λᵏ - c."""
        field, ring, size, place = self._field, self._step.ring, len(self._basis), self._step.places[0]
        roots = {root.key: root for f in self._annihilators() for root in field.adjoining(f.numerator, place)}
        for root in roots.values():
            powers = ((k, root.element(ring.generators[place] ** k)) for k in (1, *PERIODS))
            period, value = next(
                ((k, c) for k, c in powers if not self._step.varies(c.numerator)), (0, field.zero)
            )
            if period:
                factor = dict(enumerate(map(field.element, root.relations[-1].coefficients)))
                images = [_combined(factor, self._powers({k: field.one}, len(factor))) for k in range(size)]
                vectors = echelon_form(_combined(weights, self._basis) for weights in self._relations(images))
                polynomials = (
                    field.dot((c, self._words[k]) for k, c in v.items()).numerator for v in vectors[::-1]
                )
                value = field.element(value.numerator, value.denominator)
                yield Eigenspace(period, value, [field.element(ring.primitive(p)) for p in polynomials])

"""A backend's polynomial ring with atoms for generators, and one normal form for what its hooks return."""

from __future__ import annotations

from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any

from integrab_core.data.errors import InputError
from integrab_core.data.formula import Atom, Formula, Product, Radical
from integrab_core.data.plain import plain_atom

from .backends import Backend, fallback_backend
from .hookspecs import Kernel, LinearSystem
from .ring import Monomial, Number, Polynomial, Ring

# A split into cases meets the same few short polynomials again and again. So many are remembered, of so many
# terms at most.
_MOST_RECORDS, _MOST_TERMS = 4096, 64


@dataclass(eq=False, slots=True)
class _Record:
    """What has been worked out about a polynomial."""

    polynomial: Polynomial
    key: tuple[Any, ...] | None = None
    factors: list[tuple[Polynomial, int]] | None = None


class PolynomialRing:
    """Polynomials stay in the backend's own type. A generator is named by its position in `atoms`.

    `native` is the backend's ring, which has `terms`, `from_terms`, `degrees`, `coefficients` and the like.
    """

    def __init__(self, backend: Backend, atoms: Iterable[Atom]) -> None:
        self._backend, self._hooks = backend, backend.hooks
        self.atoms = tuple(atoms)
        self.position = {atom: k for k, atom in enumerate(self.atoms)}
        # Not every library has a ring with no generator.
        self.native: Ring = self._hooks.polynomial_ring(names=[plain_atom(a) for a in self.atoms] or ["1"])
        self.zero = self.native.from_terms({})
        self.one = self.zero + 1
        self._records: dict[Hashable, _Record] = {}

    @cached_property
    def generators(self) -> list[Polynomial]:
        return self.native.generators()[: len(self.atoms)]

    def generator(self, atom: Atom) -> Polynomial:
        return self.generators[self.position[atom]]

    def extended(self, atoms: Iterable[Atom]) -> PolynomialRing:
        """The ring with more generators after these."""
        return PolynomialRing(self._backend, [*self.atoms, *atoms])

    def constant(self, value: Fraction | int) -> Polynomial:
        return self.one * self.native.number(value)

    def polynomial(self, formula: Formula) -> Polynomial:
        """The numerator of a formula. `strict_polynomial` never drops a denominator."""
        factors = set[tuple[Atom, int]]().union(*(product for product, _ in formula.terms))
        run, number = {f: (self.position[f[0]],) * f[1] for f in factors}.__getitem__, self.native.number
        return self.native.from_terms({sum(sorted(map(run, p)), ()): number(c) for p, c in formula.terms})

    def strict_polynomial(self, formula: Formula) -> Polynomial:
        """The formula itself; an ArithmeticError if it has a denominator, or an atom that is not here."""
        if not formula.is_polynomial:
            raise ArithmeticError(f"{formula} is not a polynomial")
        try:
            return self.polynomial(formula)
        except KeyError as error:
            raise ArithmeticError(f"{plain_atom(error.args[0])} is no generator of this ring") from None

    def product(self, monomial: Monomial) -> Product:
        return frozenset([(self.atoms[k], monomial.count(k)) for k in set(monomial)])

    def formula(self, polynomial: Polynomial) -> Formula:
        return self.formula_of_terms(self.native.terms(polynomial))

    def formula_of_terms(self, terms: Mapping[Monomial, Number]) -> Formula:
        formula = Formula({self.product(m): self.native.fraction(c) for m, c in terms.items()})
        # Multiplying out replaces the squares of radicals.
        return formula * 1 if any(isinstance(atom, Radical) for atom in self.atoms) else formula

    def convert(self, polynomial: Polynomial, source: PolynomialRing) -> Polynomial:
        """A polynomial of another ring of this backend, whose atoms, as far as they occur, are here too."""
        terms = source.native.terms(polynomial).items()
        return self.native.from_terms(
            {tuple(sorted(self.position[source.atoms[k]] for k in monomial)): c for monomial, c in terms}
        )

    def collected(
        self, polynomial: Polynomial, generators: Container[int], into: PolynomialRing | None = None
    ) -> dict[Monomial, Polynomial]:
        """The coefficient of each monomial in some generators, perhaps in a ring that this one extends."""
        groups: dict[Monomial, dict[Monomial, Number]] = {}
        for monomial, c in sorted(self.native.terms(polynomial).items()):
            rest = tuple(k for k in monomial if k not in generators)
            groups.setdefault(tuple(k for k in monomial if k in generators), {})[rest] = c
        return {key: (into or self).native.from_terms(terms) for key, terms in groups.items()}

    def from_coefficients(self, coefficients: Sequence[Polynomial], generator: int) -> Polynomial:
        return self._horner(coefficients, self.generators[generator])

    def substitute(self, polynomial: Polynomial, generator: int, value: Polynomial) -> Polynomial:
        return self._horner(self.native.coefficients(polynomial, generator), value)

    def _horner(self, coefficients: Sequence[Polynomial], value: Polynomial) -> Polynomial:
        total = coefficients[-1] if coefficients else self.zero
        for coefficient in reversed(coefficients[:-1]):
            total = total * value + coefficient
        return total

    def sum(self, polynomials: Iterable[Polynomial]) -> Polynomial:
        """Added in pairs, so that no term is copied more than logarithmically often."""
        parts = list(polynomials) or [self.zero]
        while len(parts) > 1:
            parts = [a + b for a, b in zip(parts[::2], parts[1::2], strict=False)] + parts[len(parts) & ~1 :]
        return parts[0]

    def monic(self, polynomial: Polynomial) -> Polynomial:
        return polynomial * (1 / self.native.leading_coefficient(polynomial))

    def primitive(self, polynomial: Polynomial) -> Polynomial:
        """The multiple of a nonzero polynomial with coprime integer coefficients, the first positive."""
        polynomial = self.monic(polynomial)
        if self.native.size(polynomial) == 1:
            return polynomial
        scale = lcm(*(self.native.fraction(c).denominator for c in self.native.terms(polynomial).values()))
        return polynomial if scale == 1 else polynomial * scale

    def content(self, polynomial: Polynomial) -> Fraction:
        """A nonzero polynomial over its primitive multiple, which is the product of its factors."""
        leading = map(self.native.leading_coefficient, (polynomial, self.primitive(polynomial)))
        return Fraction(*map(self.native.fraction, leading))

    def sort_key(self, polynomial: Polynomial) -> tuple[Any, ...]:
        """A hashable key, the same on every backend, by which simpler polynomials come first."""
        record = self._record(polynomial)
        record.key = record.key or self._sort_key(polynomial)
        return record.key

    def _sort_key(self, polynomial: Polynomial) -> tuple[Any, ...]:
        fractions = ((m, self.native.fraction(c)) for m, c in self.native.terms(polynomial).items())
        terms = sorted((m, c.numerator if c.denominator == 1 else c) for m, c in fractions)  # ints hash fast
        return (max((len(m) for m, _ in terms), default=-1), len(terms), tuple(terms))

    def _record(self, polynomial: Polynomial) -> _Record:
        if self.native.size(polynomial) > _MOST_TERMS:
            return _Record(polynomial)
        # A backend owes its polynomials neither a hash nor a faithful text, so a label is only a hint.
        label = polynomial if isinstance(polynomial, Hashable) else repr(polynomial)
        record = self._records.get(label)
        if record is None or record.polynomial != polynomial:
            if len(self._records) >= _MOST_RECORDS:
                self._records.clear()
            record = self._records[label] = _Record(polynomial)
        return record

    def derive(self, polynomials: Sequence[Polynomial], images: Mapping[int, Polynomial]) -> list[Polynomial]:
        """The derivation with these images of generators, applied to each polynomial."""
        return list(self._hooks.differentiate(ring=self.native, polynomials=polynomials, images=images))

    def partial(self, polynomial: Polynomial, generator: int) -> Polynomial:
        return self.derive([polynomial], {generator: self.one})[0]

    def rename(self, polynomials: Sequence[Polynomial], renaming: Mapping[int, int]) -> list[Polynomial]:
        return list(self._hooks.shift(ring=self.native, polynomials=polynomials, renaming=renaming))

    def solve(self, system: LinearSystem) -> Kernel:
        kernel: Kernel = self._hooks.solve_linear_system(system=system)
        return kernel

    def roots(self, polynomial: Polynomial, generator: int) -> list[tuple[Polynomial, int]]:
        """The irreducible factors that hold a generator, with multiplicities: primitive, simplest first."""
        return self._factors("polynomial_roots", polynomial, generator=generator)

    def factor(self, polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
        """The irreducible factors over Q, with multiplicities: primitive, simplest first."""
        record = self._record(polynomial)
        if record.factors is None:
            record.factors = self._factor(polynomial)
        return list(record.factors)

    def distinct_factors(self, polynomials: Iterable[Polynomial]) -> list[Polynomial]:
        """The irreducible factors of some polynomials, each once, simplest first."""
        factors = [f for polynomial in polynomials for f, _ in self.factor(polynomial)]
        if len(factors) < 2:
            return factors
        found = {self.sort_key(f): f for f in factors}
        return [found[key] for key in sorted(found)]

    def _factor(self, polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
        degrees = self.native.degrees(polynomial)
        if not degrees or self.native.size(polynomial) == 1:
            return [(self.generators[k], degrees[k]) for k in sorted(degrees)]
        if self.native.size(polynomial) <= len(degrees) + 1 and self.sort_key(polynomial)[0] == 1:
            return [(self.primitive(polynomial), 1)]
        return self._factors("factor", polynomial)

    def cofactors(self, left: Polynomial, right: Polynomial) -> Sequence[Polynomial]:
        """A gcd g of nonzero polynomials, fixed only up to a number; left/g; and right/g."""
        if left == self.one or right == self.one:
            return self.one, left, right
        found: Sequence[Polynomial] | None = self._hooks.cofactors(ring=self.native, left=left, right=right)
        if found is not None:
            return found
        other = self._fallback
        parts = other.cofactors(other._foreign(left, self), other._foreign(right, self))
        return [self._foreign(part, other) for part in parts]

    def divide(self, polynomial: Polynomial, divisor: Polynomial) -> Polynomial:
        """The quotient of a division that leaves no remainder."""
        if not polynomial or divisor == self.one:
            return polynomial
        if polynomial == divisor:
            return self.one
        _, quotient, unit = self.cofactors(polynomial, divisor)
        if self.native.degrees(unit):
            raise ArithmeticError("the division leaves a remainder")
        return quotient * (1 / self.native.leading_coefficient(unit))

    def resultant(self, left: Polynomial, right: Polynomial, generator: int) -> Polynomial:
        """The resultant, up to sign, of two polynomials that hold the generator."""
        found = self._hooks.resultant(ring=self.native, left=left, right=right, generator=generator)
        if found is not None:
            return found
        other = self._fallback
        found = other.resultant(other._foreign(left, self), other._foreign(right, self), generator)
        return self._foreign(found, other)

    def _factors(self, hook: str, polynomial: Polynomial, **arguments: int) -> list[tuple[Polynomial, int]]:
        found = getattr(self._hooks, hook)(ring=self.native, polynomial=polynomial, **arguments)
        if found is None and hook == "factor" and self._is_monic_linear(polynomial):
            return [(self.primitive(polynomial), 1)]  # which spares the import of another backend
        if found is None:
            other = self._fallback
            found = other._factors(hook, other._foreign(polynomial, self), **arguments)
            return [(self._foreign(factor, other), times) for factor, times in found]
        normal = [(self.primitive(factor), int(times)) for factor, times in found]
        return sorted(normal, key=lambda item: self.sort_key(item[0])) if len(normal) > 1 else normal

    def _is_monic_linear(self, polynomial: Polynomial) -> bool:
        """Whether it is c*x + (terms without x) for a generator x and a number c, and so irreducible."""
        degrees = self.native.degrees
        return any(
            d == 1 and not degrees(self.partial(polynomial, k)) for k, d in degrees(polynomial).items()
        )

    @cached_property
    def _fallback(self) -> PolynomialRing:
        backend = fallback_backend()
        if backend is None or backend.name == self._backend.name:
            raise InputError(f"the backend {self._backend.name} needs a fallback here, and none is installed")
        return PolynomialRing(backend, self.atoms)

    def _foreign(self, polynomial: Polynomial, source: PolynomialRing) -> Polynomial:
        """A polynomial in the same atoms from another backend."""
        here, there = self.native, source.native
        return here.from_terms(
            {m: here.number(there.fraction(c)) for m, c in there.terms(polynomial).items()}
        )

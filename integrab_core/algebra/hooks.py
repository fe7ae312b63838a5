"""The chosen backend, through which every algorithm does its algebra."""

from collections.abc import Iterable, Sequence
from typing import Any

from integrab_core.data.formula import Atom, Formula

from .backends import Backend, find_backend
from .polynomials import PolynomialRing


class Algebra:
    def __init__(self, backend: str | Backend | None = None) -> None:
        self._backend = backend if isinstance(backend, Backend) else find_backend(backend)
        self.name = self._backend.name

    def ring(self, atoms: Iterable[Atom]) -> PolynomialRing:
        """Polynomials over Q in these atoms, which the ring treats as independent."""
        return PolynomialRing(self._backend, atoms)

    def factors(self, polynomial: Formula) -> list[Formula]:
        """The distinct irreducible factors of a polynomial in its atoms, simplest first.

        >>> from integrab_core.plugin import Symbol
        >>> a = Formula.of(Symbol("a"))
        >>> Algebra().factors(2 * a**3 - 2 * a**2)
        [<Formula a>, <Formula a - 1>]
        """
        ring = self.ring(polynomial.atoms())
        return [ring.formula(factor) for factor, _ in ring.factor(ring.strict_polynomial(polynomial))]

    def modular_polynomial(self, coefficients: Sequence[int], prime: int) -> Any:
        """A polynomial in one variable modulo a prime, with + - * // %, `degree()` and `gcd(other)`.

        >>> f, g = (Algebra().modular_polynomial(c, 101) for c in ([-1, 0, 1], [1, 2, 1]))
        >>> (f * g).degree(), f.gcd(g).degree()
        (4, 1)
        """
        residues = [c % prime for c in coefficients]
        found = self._backend.hooks.modular_polynomial(coefficients=residues, prime=prime)
        if found is None:
            from .dense import ModularPolynomial

            found = ModularPolynomial(residues, prime)
        return found

    def modular_kernel(self, rows: Sequence[Sequence[int]], prime: int) -> list[dict[int, int]]:
        """The solutions of a dense system of residues. Each ends in a 1, in a column that no other holds.

        >>> Algebra().modular_kernel([[1, 2, 3], [2, 4, 6]], 7)
        [{0: 5, 1: 1}, {0: 4, 2: 1}]
        """
        found = self._backend.hooks.modular_echelon_form(rows=rows, prime=prime)
        if found is None:
            from .dense import echelon_modulo

            found = echelon_modulo(rows, prime)
        echelon = {row.index(1): row for row in found}
        free = (k for k in range(len(rows[0])) if k not in echelon)
        return [{j: prime - row[k] for j, row in echelon.items() if row[k]} | {k: 1} for k in free]

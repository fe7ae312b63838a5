"""The chosen backend, through which every algorithm does its algebra."""

from collections.abc import Iterable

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

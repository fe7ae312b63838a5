"""The grading by all scalings and sign changes of the unknowns alone that leave the equation as it is.

A charge is a vector of degrees, modulo the lattice spanned by what each term of F adds to its unknown.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

from integrab_core.algebra import Lattice
from integrab_core.plugin import Formula, Symbol

Charge: TypeAlias = tuple[int, ...]


class Charges:
    """Without `rates`, every charge is zero."""

    def __init__(self, unknowns: Sequence[str], rates: Sequence[Formula] | None) -> None:
        self._unknowns, size = unknowns, len(unknowns)
        if rates is None:
            rows = [[int(i == j) for j in range(size)] for i in range(size)]
        else:
            rows = [degrees for i, rate in enumerate(rates) for degrees in self._degrees(rate, [i])]
        self._lattice = Lattice([*map(Fraction, row)] for row in rows)

    def of(self, formula: Formula, less: Iterable[int] = ()) -> Charge:
        """That of a polynomial of one charge, divided by some unknowns."""
        return self.sum(self._degrees(formula.numerator, [*less])[0])

    def of_gradient(self, components: Iterable[Formula]) -> set[Charge]:
        """The charges of the operators that may take a gradient to F."""
        return {
            self.sum([below - d - (k == i) for k, (d, below) in enumerate(zip(above, under, strict=True))])
            for i, f in enumerate(components)
            for above in self._degrees(f.numerator, [])
            for under in self._degrees(f.denominator, [])[:1]
        }

    def sum(self, *charges: Sequence[int]) -> Charge:
        total = (Fraction(sum(charge[k] for charge in charges)) for k in range(len(self._unknowns)))
        return tuple(map(int, self._lattice.reduced(total)))

    def _degrees(self, polynomial: Formula, less: Sequence[int]) -> list[list[int]]:
        return [
            [
                sum(k for atom, k in product if isinstance(atom, Symbol) and atom.name == name)
                - less.count(i)
                for i, name in enumerate(self._unknowns)
            ]
            for product, _ in polynomial.terms
        ]

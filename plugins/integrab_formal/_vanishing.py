"""What parameters and coefficient functions must satisfy for an expression to vanish identically.

Monomials in the generators are independent in general, but u^p meets u², f(u) meets u, and the root of
u² + a becomes rational. So coefficients are compared only for generators that no such choice can tie
together. Every condition that is given is necessary; one that cannot be found is left out.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress

from integrab_core import InputError, calculus
from integrab_core.calculus import DifferentialField, Expression, Precedence
from integrab_core.plugin import Atom, Call, Formula, Radical, Symbol


class Undecided(Exception):
    """Its text completes "The test cannot decide, because"."""


class SplittingRanking(Precedence):
    """A ranking that splits a condition by the jets and the variables."""

    def demands(self, condition: Formula) -> list[Formula]:
        return self.split(condition, with_time=True)

    def varies(self, symbol: Symbol, space: str) -> bool:
        """Whether it depends on the unknowns or on the space variable."""
        return not {space, *self.declarations.unknowns}.isdisjoint(
            (symbol.name, *self.arguments(symbol.name))
        )

    def split(self, polynomial: Formula, with_time: bool) -> list[Formula]:
        """The coefficients by jets, x and perhaps t, as far as those are independent in every case."""
        free = set(self.variables) - (set() if with_time else {self.declarations.variables[-1]})
        atoms = {atom: Formula.of(atom).symbols() for product, _ in polynomial.terms for atom, _ in product}
        depends = {
            atom: {s for s in symbols if s.name in free}
            | {self._argument(s, name) for s in symbols for name in self.arguments(s.name) if name in free}
            for atom, symbols in atoms.items()
        }
        tied: set[Symbol] = set()
        rigid = {a for a, symbols in atoms.items() if symbols and all(s.name in free for s in symbols)}
        while more := {s for atom in atoms.keys() - rigid for s in depends[atom]} - tied:
            tied |= more
            rigid = {atom for atom in rigid if tied.isdisjoint(depends[atom])}
        return sorted(set(polynomial.collected(rigid.__contains__).values()), key=Formula.sort_key)

    def _argument(self, function: Symbol, name: str) -> Symbol:
        is_unknown = name in self.declarations.unknowns
        return Symbol(name, (), function.site, function.shift) if is_unknown else Symbol(name)

    def conditions(
        self, field: DifferentialField, expression: Expression, meanings: Mapping[Symbol, Formula]
    ) -> Iterator[Formula]:
        """Polynomials in the atoms of a locus, which vanish wherever the expression does identically.

        Some constants of the field may have `meanings` in those atoms.
        """
        for whole in self.demands(field.quotient(expression).numerator):
            for part in self.demands(_without_units(whole, self.constants)):
                others = [a for a in part.atoms() if not isinstance(a, Symbol) and a not in self.constants]
                functions = [s for s in part.symbols() if s.name in self.functions]
                if meanings.keys() & part.symbols():
                    if not (functions or others):
                        yield part.substitute(meanings)
                elif functions and not others:
                    yield from self._on_one_site(field, part)
                elif not functions and all(self._is_tame(atom, field.site) for atom in others):
                    with suppress(InputError):
                        found = calculus.identities(part, lambda s: s.name in self.variables)
                        yield from (f for f in found if {*f.atoms()} <= self.constants and f.is_polynomial)

    def _is_tame(self, atom: Atom, site: str) -> bool:
        """Whether parameters stand only in exponents and angles, where `identities` follows them."""
        if Symbol(site) in Formula.of(atom).symbols():  # exp(a n) is 1 at more values than a = 0
            return False
        if isinstance(atom, Call) and atom.function not in ("power", "log"):
            return True
        base = atom.arguments[0] if isinstance(atom, Call) else Formula.of(atom)
        return all(s.name in self.variables for s in base.symbols())

    def _on_one_site(self, field: DifferentialField, condition: Formula) -> Iterator[Formula]:
        """One that holds f(u) at several sites must hold, with its derivatives, where their u are equal."""
        sited = [s for s in condition.symbols() if s.site]
        if any(field.site in self.arguments(s.name) for s in sited):
            return  # a difference equation for a(n) is no locus
        derivatives = [condition]
        for _ in range(2 * (len({s.shift for s in sited}) > 1)):
            values = list(map(field, derivatives))
            slopes = (value.partial(jet) for value in values for jet in value.jets())
            derivatives = [condition, *dict.fromkeys(field.quotient(s).numerator for s in slopes)]
        for f in derivatives:
            equal = f.substitute({s: Formula.of(s._replace(shift=0)) for s in f.symbols() if s.shift})
            yield from filter(None, self.demands(equal))


def _without_units(polynomial: Formula, constants: frozenset[Atom]) -> Formula:
    """Less the exponentials, powers and roots that divide each term. Their bases are among the divisors."""
    products = [dict(product) for product, _ in polynomial.terms]
    for atom in products[0].keys() - constants if products else ():
        if isinstance(atom, Radical) or (isinstance(atom, Call) and atom.function in ("exp", "power")):
            polynomial /= Formula.of(atom) ** min(product.get(atom, 0) for product in products)
    return polynomial

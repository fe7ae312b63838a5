"""The solitons as a paper prints them, with a name for each factor that two waves bring in."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from math import prod
from typing import NamedTuple

from integrab_core.algebra import Element
from integrab_core.plugin import Factored, Formula, Radical, Symbol, bracketed, read_formula

from ._findings import Soliton
from ._series import Exponents, Terms
from ._waves import Waves

_ONE = Formula.of(1)


class _Product(NamedTuple):
    """A number times powers of irreducible polynomials."""

    number: Fraction
    powers: dict[Formula, int]

    @classmethod
    def of(cls, element: Element) -> _Product:
        ring, found = element.field.ring, cls(Fraction(1), {})
        for part, sign in ((element.numerator, 1), (element.denominator, -1)):
            powers = {ring.formula(f): k for f, k in ring.factor(part)}
            found = found.times(cls(ring.content(part), powers), sign)
        return found

    def times(self, other: _Product, power: int = 1) -> _Product:
        powers = {
            f: self.powers.get(f, 0) + power * other.powers.get(f, 0) for f in {**self.powers, **other.powers}
        }
        number = self.number * other.number**power
        for factor, k in powers.items():
            if (
                isinstance(root := factor.atoms()[-1], Radical)
                and len(factor) == 1
                and root.radicand.is_rational
            ):
                number, powers[factor] = number * root.radicand.as_fraction() ** (k // 2), k % 2
        return _Product(number, {f: k for f, k in powers.items() if k})

    def formula(self) -> Factored:
        above, below = (
            prod((bracketed(f, k * sign) for f, k in self.powers.items() if k * sign > 0), start=_ONE)
            for sign in (1, -1)
        )
        return Factored(above * self.number / below)


class Train:
    """Some solitons of one kind, from the exact tau functions of as many, or of two.

    Two give three where each coefficient is a product over the pairs of its waves. That is a guess, which the
    caller must check, and KeyError is raised where it gives nothing.
    """

    def __init__(self, waves: Waves, known: Waves, taus: Sequence[Terms], phases: int) -> None:
        self._waves, self._known, self._phases = waves, known, phases
        self._let: dict[str, Factored] = {}
        self._named: dict[frozenset[int], list[tuple[str, _Product]]] = {}
        self._owners = {symbol.name: j for j, own in enumerate(waves.symbols) for symbol in own}
        singles = [tuple(int(i == j) for i in range(len(known.modes))) for j in range(len(known.modes))]
        # The coefficients of single exponentials are kept apart, since I would hide them in a product.
        self._slopes = [
            [tau[e] for e in singles] if phases == 1 and singles[0] in tau else [] for tau in taus
        ]
        self._rests = [
            {
                e: _Product.of(prod((s**-k for s, k in zip(slopes, e, strict=False)), start=c))
                for e, c in tau.items()
            }
            for tau, slopes in zip(taus, self._slopes, strict=True)
        ]

    def soliton(self, names: Sequence[str], support: Sequence[Terms]) -> Soliton:
        """The tau functions with the terms of a support."""
        waves, phases = self._waves, dict(self._phases_of_waves())
        first = len(self._let)  # the names before this are those of the waves
        exponentials, sums = list(map(Formula.of, waves.exponentials)), [list[Formula]() for _ in names]
        terms = [(j, exponents) for j, tau in enumerate(support) for exponents in tau]
        for j, exponents in sorted(terms, key=lambda term: (sum(term[1]), term[0], term[1][::-1])):
            factors = [self._written(self._rest(j, exponents))]
            for phase, power in enumerate(exponents):
                if power and self._slopes[j]:
                    slope = self._renamed(_Product.of(self._slopes[j][0]), [phase] * len(self._known.modes))
                    factors.append(self._written(slope) ** power)
                factors.append(exponentials[phase] ** power)
            sums[j].append(self._reduced(prod(factors, start=_ONE)))
        items = list(self._let.items())
        let = [*items[:first], *sorted(items[first:], key=lambda item: (len(item[0]), item[0]))]
        return Soliton((*let,), (*phases.items(),), (*zip(names, map(Formula.sum, sums), strict=True),))

    def _phases_of_waves(self) -> Iterator[tuple[str, Formula]]:
        waves, setting = self._waves, self._waves.setting
        for j, (own, solved) in enumerate(zip(waves.symbols, waves.solved, strict=True)):
            terms = []
            for symbol, variable in zip(own, setting.system.variables, strict=False):
                component = Formula.of(symbol)
                if variable == setting.system.site:
                    component = Formula.of(Symbol(f"{setting.names.wave_number}{j + 1}"))
                    self._let[symbol.name] = Factored(component.call("exp"))
                terms.append(component * Formula.of(Symbol(variable)))
            self._let[solved.name] = self._solution(solved)
            yield waves.exponentials[j].name, Formula.sum(terms)

    def _solution(self, symbol: Symbol) -> Factored:
        """The component that the dispersion relation determines."""
        waves = self._waves
        relation = next(r for r in waves.field.relations if r.generator == waves.ring.position[symbol])
        c, b, *a = map(waves.field.element, relation.coefficients)
        if not a:
            return _Product.of(-c / b).formula()
        middle = -b / (a[0] * 2)
        root, constant, rest = waves.split_square(middle * middle - c / a[0])
        value = middle.formula() + root.formula() * (constant * rest).sqrt()
        return Factored(read_formula(str(value), waves.setting.system.declarations, factored=True))

    def _rest(self, tau: int, exponents: Exponents) -> _Product:
        size, slots = self._phases, len(self._known.modes) // self._phases
        held = [[j for j in range(mode, len(exponents), size) if exponents[j]] for mode in range(size)]
        if all(len(own) <= slots for own in held):
            # Waves on one mode may change places, so these are among the first.
            places = [[*own, *[mode] * slots] for mode, own in enumerate(held)]
            chosen = [places[mode][slot] for slot in range(slots) for mode in range(size)]
            key = (
                exponents[held[m][s]] if s < len(held[m]) else 0 for s in range(slots) for m in range(size)
            )
            return self._renamed(self._rests[tau][tuple(key)], chosen)
        if any(len(own) < 2 for own in held):
            raise KeyError(exponents)
        last, middle = ({own[k] for own in held} for k in (-1, -2))
        first = {*range(len(exponents))} - last - middle
        signed = [(tau, first | last, 1), (tau, first | middle, 1), (tau, first, -1)]
        signed += [(0, last | middle, 1), (0, last, -1), (0, middle, -1)]
        found = _Product(Fraction(1), {})
        for own, kept, sign in signed:
            found = found.times(
                self._rest(own, tuple(k * (j in kept) for j, k in enumerate(exponents))), sign
            )
        return found

    def _renamed(self, product: _Product, phases: Sequence[int]) -> _Product:
        ring, renaming = self._waves.ring, self._waves.renaming(self._known, phases)
        number, powers = product.number, {}
        for factor, power in product.powers.items():
            polynomial = ring.strict_polynomial(factor.replaced(renaming))
            primitive = ring.primitive(polynomial)
            number, powers[ring.formula(primitive)] = (
                number * (1 if primitive == polynomial else -1) ** abs(power),
                power,
            )
        return _Product(number, powers)

    def _groups(self, product: _Product) -> dict[frozenset[int], dict[Formula, int]]:
        """The factors by the phases that they hold."""
        groups: dict[frozenset[int], dict[Formula, int]] = {}
        for factor, power in product.powers.items():
            held = frozenset(self._owners[name] for name in factor.names() if name in self._owners)
            groups.setdefault(held, {})[factor] = power
        return groups

    def _written(self, product: _Product) -> Formula:
        """A product as a monomial, in names that are new where no earlier one serves."""
        found = _ONE
        while groups := {
            held: powers
            for held, powers in self._groups(product).items()
            if any(len(factor) > 1 or power < 0 for factor, power in powers.items())
        }:
            known = (
                (name, value)
                for held in sorted(groups, key=len, reverse=True)
                for name, value in self._named.get(held, ())
                if all(0 < k / (groups[held].get(f) or -k) <= 1 for f, k in self._groups(value)[held].items())
                if self._groups(value)[held].keys() == groups[held].keys()
                if len(held) > 1 or all(len(other) <= len(held) for other in groups)
            )
            name, value = next(known, None) or self._new_name(product, groups)
            found, product = found * Formula.of(Symbol(name)), product.times(value, -1)
        return found * product.formula()

    def _new_name(
        self, product: _Product, groups: dict[frozenset[int], dict[Formula, int]]
    ) -> tuple[str, _Product]:
        held = max(groups, key=lambda own: (len(own), sorted(own)))
        value = _Product(Fraction(1), groups[held])
        if all(other <= held for other in groups):
            within = (powers for other, powers in self._groups(product).items() if other <= held)
            value = _Product(product.number, reduce(dict.__or__, within))
        digits = "".join(str(j + 1) for j in sorted(held)) or "0"
        stems = self._waves.setting.names.spare("A" if len(held) > 1 else "a")
        name = next(stem + digits for stem in stems if stem + digits not in self._let)
        self._let[name] = value.formula()
        self._named.setdefault(held, []).append((name, value))
        return name, value

    def _reduced(self, monomial: Formula) -> Formula:
        """With I·I as -1."""
        roots = self._waves.setting.state.variety
        ((rest, constant),) = monomial.collected(lambda atom: atom not in roots.ring.position).items()
        value = roots.element_of(constant).formula()
        return Formula({rest: Fraction(1)}) * value if value.is_polynomial else monomial

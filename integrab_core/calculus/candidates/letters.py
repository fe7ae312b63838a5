"""The functions of which candidates are made, for any solved system.

The letters are the jets that the equations leave free, and the functions that the equations themselves hold.
A candidate is a product of letters over powers of a few *bases*, the denominators and Darboux polynomials.
Weights under which no term of an equation outranks its leader keep the candidates of each order finite and
few.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations_with_replacement, islice, product
from math import floor, lcm, prod
from typing import Any, NamedTuple

from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.expression import Expression
from integrab_core.calculus.operators.integration import Term, terms_of
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Atom, Call, Formula, Radical, Symbol, as_root, atom_key

from .grading import even_weights
from .sources import function_of, own_functions
from .words import words

_MOST_DEGREE = 12


class Base(NamedTuple):
    """A polynomial whose powers a candidate of order N may hold, down to -N - depth in steps of 1/root."""

    formula: Formula
    depth: int = 0
    root: int = 1


class _Letter(NamedTuple):
    value: Expression
    weight: Fraction
    order: int  # of its highest derivative


class Word(NamedTuple):
    """A candidate, before it is multiplied out."""

    letters: tuple[int, ...]
    divisor: int
    variables: tuple[str, ...]


class Alphabet:
    """The letters, bases and weights of the equations that are the rules of a field.

    >>> from integrab_core import System
    >>> from integrab_core.calculus import solved_form
    >>> alphabet = Alphabet(field := solved_form(System("u_xt = sin(u)")).field())
    >>> level = alphabet.level(order=1, bases=[], explicit=0)
    >>> sorted(str(field.product(word).formula()) for word in level.terms(weight=Fraction(1), degree=1))
    ['1', 'cos(u)', 'sin(u)', 'u', 'u_t', 'u_x']
    """

    def __init__(self, field: DifferentialField, given: Mapping[str, Fraction] | None = None) -> None:
        self.field, unknowns = field, field.declarations.unknowns
        self._terms = {leader: terms_of(field(leader)) for leader in field.rules}
        atoms = sorted(
            {atom for terms in self._terms.values() for term in terms for atom in term}, key=atom_key
        )
        powers = [a.arguments[0] for a in atoms if isinstance(a, Call) and a.function == "power"]
        powers += (a.radicand for a in atoms if isinstance(a, Radical))
        alone = {*atoms, *(symbol for base in powers for symbol in _as_symbol(base))}
        self.bare = {a.name for a in alone if isinstance(a, Symbol) and a.name in unknowns and not a.order}
        found = [
            Base(field(base).centred().formula(), 1, _exponent_of(a).denominator)
            for a in atoms
            if (base := self._as_base(a))
        ]
        # The derivatives of u^p hold 1/u.
        symbolic = (
            a.arguments[0] for a in atoms if isinstance(a, Call) and a.arguments[1:] and not as_root(a)
        )
        found += (Base(field(base).centred().formula()) for base in symbolic if field(base).jets())
        self.denominators = [b for k, b in enumerate(found) if all(b[::2] != a[::2] for a in found[:k])]
        self.functions = own_functions(field, self._is_letter)
        self.weights, self._function_weights = self._weighed(given or {})
        jets = [s for leader in field.rules for s in (leader, *field(leader).jets())]
        self.reach = max(abs(s.shift) if field.site else s.order for s in jets) or 1
        rises = (self.weight(leader) - self.weights[leader.name] for leader in field.rules)
        self.is_pde = len(field.variables) > 1 and not field.site
        self.slope = max(Fraction(1), *(rise / self.reach for rise in rises)) if self.is_pde else Fraction(1)
        self._place_of = cache(self._placed)

    @cached_property
    def most_degree(self) -> int:
        """The most letters in a word. Letters of weight 0 would otherwise go on without end."""
        if all(self.weights[name] for name in self.bare):
            return _MOST_DEGREE
        return max(4, 2 * max(len(term) for terms in self._terms.values() for term in terms))

    def place(self, term: Term) -> tuple[int, list[tuple[Any, ...]]]:
        """The key that orders a basis: words with more of x and t come first, then those with higher jets."""
        places = sorted(map(self._place_of, term), reverse=True)
        return sum(not place[0] for place in places), places

    def _placed(self, atom: Atom) -> tuple[Any, ...]:
        jets = ((jet.order, abs(jet.shift)) for jet in self.field.jets_in(atom))
        return max(jets, default=()), isinstance(atom, Symbol), str(Formula.of(atom))

    def window(self, order: int, given: int | None) -> int:
        """The farthest shift in the words of an order: that many times the equations' own, unless given."""
        return order * self.reach if given is None else given

    def _as_base(self, atom: Atom) -> Formula | None:
        """The base of an atom that is a power of a polynomial in the letters, and otherwise None.

        The inverse of a base that holds no letter is a letter itself, as 1/(u(n + 1) - u(n)) is.
        """
        base, exponent = as_root(atom) or (None, 1)
        if base is None or (len(base) == 1 and exponent.denominator > 1):
            return None
        if not all(isinstance(a, Symbol) for a in base.atoms()):
            return None
        return base if any(s.order or s.name in self.bare for s in self.field.jets_in(atom)) else None

    def _is_jet(self, atom: Atom) -> bool:
        return isinstance(atom, Symbol) and atom.name in self.field.declarations.unknowns

    def _is_letter(self, atom: Atom) -> bool:
        return self._is_jet(atom) or self._as_base(atom) is not None

    def _weighed(self, given: Mapping[str, Fraction]) -> tuple[dict[str, Fraction], list[Fraction]]:
        field, unknowns = self.field, self.field.declarations.unknowns
        names = [*unknowns, *(f"D_{v}" for v in field.variables if v != field.site)]
        if strangers := sorted(given.keys() - {*names}):
            raise InputError(f"--weights names {strangers[0]}; it can name {', '.join(names)}")
        size = len(names) + len(set(self.functions.values()))

        def vector(term: Term) -> list[Fraction]:
            total = [Fraction(0)] * size
            for atom in term:
                base, power = self._as_base(atom), _exponent_of(atom)
                for jet, k in _leading_jets(base, unknowns) if base else [(atom, 1)] * self._is_jet(atom):
                    assert isinstance(jet, Symbol)
                    for name, count in ((jet.name, 1), *((f"D_{v}", n) for v, n in jet.derivatives)):
                        total[names.index(name)] += power * k * count
            if function := function_of(field, term, self._is_letter):
                total[len(names) + self.functions.get(function, 0)] += 1
            return total

        def place(term: Term) -> tuple[int, int]:
            return -max((jet.order for atom in term for jet in field.jets_in(atom)), default=0), -len(term)

        pairs = sorted(
            ((t, leader) for leader, terms in self._terms.items() for t in terms), key=lambda p: place(p[0])
        )
        gaps = [
            [a - b for a, b in zip(vector(term), vector((leader,)), strict=True)] for term, leader in pairs
        ]
        fixed = {name: Fraction(0) for name in unknowns if name not in self.bare}
        fixed |= {names[len(unknowns)]: Fraction(1), **given}
        weights = even_weights(size, {names.index(name): w for name, w in fixed.items()}, gaps)
        return dict(zip(names, weights, strict=False)), weights[len(names) :]

    def weight(self, jet: Symbol) -> Fraction:
        return self.weights[jet.name] + sum(self.weights[f"D_{v}"] * count for v, count in jet.derivatives)

    def _weight_of(self, base: Formula) -> Fraction:
        jets = _leading_jets(base, self.field.declarations.unknowns)
        return sum((self.weight(jet) * k for jet, k in jets), Fraction(0))

    def level(self, order: int, bases: Sequence[Base], explicit: int, window: int | None = None) -> Level:
        """The candidates of an order."""
        field, window = self.field, self.window(order, window)
        highest = order if self.is_pde else max(leader.order for leader in field.rules)
        ranges = (
            range(-window, window + 1) if v == field.site else range(highest + 1) for v in field.variables
        )
        jets = (field.jet(u, steps) for steps in product(*ranges) for u in field.declarations.unknowns)
        free = [jet for jet in jets if jet.order <= highest and not field.is_principal(jet)]
        letters = [_Letter(field(j), self.weight(j), j.order) for j in free if j.order or j.name in self.bare]
        for function, number in self.functions.items():
            for value in self._shifts(self.field.product(function), window):
                order_of = max((jet.order for jet in value.jets()), default=0)
                letters.append(_Letter(value, self._function_weights[number], order_of))
        divisors = [[_Letter(field.one, Fraction(0), 0)]]
        for base in bases:
            weight = self._weight_of(base.formula)
            inverse = field(base.formula.power(Fraction(1, base.root))) ** -1
            is_denominator = any(other.formula == base.formula for other in self.denominators)
            depth = base.depth + (order if self.is_pde or is_denominator else 0)
            # The gradient of a logarithm needs only those shifts of its base that hold the site n.
            span = max(jet.shift for jet in inverse.jets())
            for value in self._shifts(inverse, window if is_denominator else span):
                own = max(jet.order for jet in value.jets())
                # Not every positive root is a word: u_x/√(1 + u_x) is rewritten as a sum that holds it.
                powers = [*range(1, depth * base.root + 1)]
                powers[1:1] = range(-1, -base.root, -1) if len(base.formula) > 1 else ()
                divisors.append(
                    [_Letter((value**k).simplified(), -weight * k / base.root, own) for k in powers]
                )
        alone = [field(jet) for jet in free if not jet.order and not jet.shift and jet.name not in self.bare]
        return Level(
            self, order, letters, _combined(divisors, len(self.denominators), order + 1), alone, explicit
        )

    def _shifts(self, value: Expression, window: int) -> list[Expression]:
        span = max((jet.shift for jet in value.jets()), default=None)
        is_moving = self.field.site and span is not None
        return [value.shifted(k) for k in range(-window, window - (span or 0) + 1)] if is_moving else [value]


class Level:
    """The products of letters with at most so many derivatives, beyond those of their divisor."""

    def __init__(
        self,
        alphabet: Alphabet,
        order: int,
        letters: list[_Letter],
        divisors: list[tuple[int, _Letter]],
        alone: list[Expression],
        explicit: int,
    ) -> None:
        self.field, self._order, self._is_pde = alphabet.field, order, alphabet.is_pde
        self.rise = order * alphabet.slope
        self._letters = [*letters, *(_Letter(value, Fraction(0), 0) for value in alone)]
        self._count, self._divisors = len(letters), divisors
        self._unit = lcm(*(letter.weight.denominator for letter in letters))  # whole numbers compare faster
        self._partners = cache(self._find_partners)
        variables = self.field.variables
        self._explicit = [c for k in range(explicit + 1) for c in combinations_with_replacement(variables, k)]

    def words(self, weight: Fraction, degree: int) -> Iterator[Word]:
        """The words of at most `degree` letters, no heavier than a weight plus what the order adds."""
        for variables in self._explicit:
            yield from (Word((k,), 0, variables) for k in range(self._count, len(self._letters)))
            for k, (count, divisor) in enumerate(self._divisors):
                if count <= degree:
                    spare, (places, costs) = max(self._order - divisor.order, 0), self._partners(k)
                    room = floor((weight + self.rise - divisor.weight) * self._unit)
                    for word in words(costs, (room, spare, degree)):
                        yield Word(tuple(places[j] for j in word), k, variables)

    def _find_partners(self, divisor: int) -> tuple[list[int], list[tuple[int, int, int]]]:
        """The letters that a divisor does not cancel, with their costs in weight, order and degree."""
        below, _, base = self._divisors[divisor][1]
        costs = {
            k: (int(weight * self._unit), max(order - base, 0) * self._is_pde, 1)
            for k, (value, weight, order) in enumerate(self._letters[: self._count])
            if not divisor or len(below * value - (below * value).simplified()) == 0
        }
        return [*costs], [*costs.values()]

    def count(self, weights: Iterable[Fraction], degree: int, most: int) -> int:
        """The number of words for some weights. The count stops just past `most`."""
        return sum(1 for _ in islice((w for weight in weights for w in self.words(weight, degree)), most + 1))

    def fits(self, weights: Iterable[Fraction], degree: int, most: int) -> bool:
        return self.count(weights, degree, most) <= most

    def terms(self, weight: Fraction, degree: int) -> set[Term]:
        """The distinct candidates, multiplied out. One that a relation makes a sum of others is left out."""
        return self._multiplied(self.words(weight, degree))

    def sample(self, weight: Fraction, size: int) -> list[Term]:
        """A few candidates of low degree, with divisors of every kind, by which to gauge the cost of all."""
        low = list(self.words(weight, 2))
        return [term for word in low[:: -1 - len(low) // size] for term in self._multiplied([word])]

    def _multiplied(self, spelt: Iterable[Word]) -> set[Term]:
        found = set()
        for letters, divisor, variables in spelt:
            factors = [self._letters[k].value for k in letters] + [self.field(Symbol(v)) for v in variables]
            value = prod(factors, start=self._divisors[divisor][1].value).simplified()
            if len(value) == 1:
                found.update(terms_of(value))
        return found


def _combined(groups: list[list[_Letter]], mixing: int, most: int) -> list[tuple[int, _Letter]]:
    """The products of powers of different bases, each with its degree. Only denominators are mixed."""
    found = [(0, groups[0][0])]
    for group in groups[1:]:
        partners = [item for item in found if item[0] < most] if mixing else found[:1]
        for (count, a), (power, b) in product(partners, enumerate(group, 1)):
            if not count or count + power <= most:
                letter = _Letter(a.value * b.value, a.weight + b.weight, max(a.order, b.order))
                found.append((count + (power if count else 1), letter))
    return found


def _as_symbol(formula: Formula) -> list[Symbol]:
    return [symbol for symbol in formula.symbols() if formula == Formula.of(symbol)]


def _exponent_of(atom: Atom) -> Fraction:
    return root[1] if (root := as_root(atom)) else Fraction(1)


def _leading_jets(base: Formula, unknowns: Sequence[str]) -> list[tuple[Symbol, int]]:
    """The factors of the term with the highest derivative, and then the highest degree."""
    terms = [
        [(a, k) for a, k in term if isinstance(a, Symbol) and a.name in unknowns] for term, _ in base.terms
    ]
    return max(
        terms,
        key=lambda term: (max((a.order for a, _ in term), default=0), sum(k for _, k in term), sorted(term)),
    )

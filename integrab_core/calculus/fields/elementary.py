"""Elementary functions, as polynomials in generators that are independent but for stated relations.

The base of a root, a power or a logarithm is split into irreducible polynomials and primes, each taken as
positive. A base has one logarithm and one root. Exponentials, circular and hyperbolic functions and symbolic
powers are products of those of a few *angles*, which are linearly independent over Q.

Roots of coprime squarefree polynomials are independent by Kummer's theory. Such logarithms and exponentials
are algebraically independent by Risch's structure theorem, for general values of the parameters. That covers
no function of a function, such as sin(exp(u)), so those are refused.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from math import lcm, prod
from typing import NamedTuple

from integrab_core.algebra import echelon_form
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Atom, Call, Formula, Product, Radical, Symbol

from .expression import Calculus, Expression

_ONE, _I = Formula.of(1), Formula.of(-1).sqrt()
_PAIRS = {"exp": ("exp",), "cos": ("cos", "sin"), "cosh": ("cosh", "sinh")}
_STYLES = {"sin": "cos", "tan": "cos", "sinh": "cosh", "tanh": "cosh"}


class Angle(NamedTuple):
    """base^exponent, for which the generators are those of a style: exp, cos with sin, or cosh with sinh."""

    base: Formula | None  # None for e
    exponent: Formula
    style: str

    @property
    def atoms(self) -> list[Call]:
        if self.base is not None:
            return [Call("power", (self.base, self.exponent))]
        argument = self.exponent / _I if self.style == "cos" else self.exponent
        return [Call(function, (argument,)) for function in _PAIRS[self.style]]


class ElementaryFunctions:
    """It writes each root, power, logarithm and sine in the generators that a field has chosen so far."""

    def __init__(self, field: Calculus, element: Callable[[Formula], Expression]) -> None:
        self._field, self._generators, self._element = field, field.generators, element
        self.angles: list[Angle] = []
        self._refused: dict[Atom, str] = {}
        self._degrees: dict[Formula, int] = {}  # of the root of each base
        self.moduli: list[tuple[Formula, Formula]] = []  # each f and e for which |f|^e was taken to be f^e

    def value(self, atom: Radical | Call) -> Expression:
        if atom not in self._refused:
            try:
                return self._value(atom).simplified()
            except _Undecided as cause:
                self._refused[atom] = f"cannot decide identities that hold {Formula.of(atom)}: {cause}"
        raise InputError(self._refused[atom])

    def _value(self, atom: Radical | Call) -> Expression:
        match atom:
            case Radical(radicand):
                return self._power(radicand, Formula.of(Fraction(1, 2)))
            case Call("power", (base, exponent)):
                return self._power(base, exponent)
            case Call("log", (argument,)):
                logs = (
                    self._generator(Call("log", (b,))) * k for b, k in self._bases(argument, signed=False)
                )
                return sum(logs, self._element(Formula.of(0)))
            case Call("exp", (argument,)):
                return self._exponential(None, argument, "exp")
        function, (argument,) = atom
        style = _STYLES.get(function, function)
        turn = _I if style == "cos" else _ONE
        up, down = (self._exponential(None, argument * turn * sign, style) for sign in (1, -1))
        even, odd = (up + down) / 2, (up - down) * self._element(1 / turn) / 2
        return even if function == style else odd if function.startswith("sin") else odd / even

    def _generator(self, atom: Atom) -> Expression:
        k = self._generators.index(atom)
        return Expression(self._field, self._generators.ring.generators[k])

    def _define(self, atom: Atom, degree: int, value: Expression) -> None:
        self._generators.define(self._generators.index(atom), degree, value.held)

    def _power(self, base: Formula, exponent: Formula) -> Expression:
        result = self._element(_ONE)
        if exponent.is_rational and exponent.as_fraction().denominator == 1:
            return self._element(base) ** int(exponent.as_fraction())
        for piece, times in self._bases(base, signed=exponent.is_rational and _is_whole(exponent * 2)):
            if _is_modulus(times, exponent):
                self.moduli.append((piece, exponent * times))
            rational = self._rational_part(piece, exponent)
            result *= self._root(piece, rational * times)
            result *= self._exponential(piece, (exponent - rational) * times, "exp")
        return result

    def _rational_part(self, base: Formula, exponent: Formula) -> Fraction:
        """What is left of an exponent beside the angles of its base, or else its constant term."""
        known = [angle.exponent for angle in self.angles if angle.base == base]
        found = _combination(exponent, [_ONE, *known])
        return (
            found[0]
            if found
            else sum((t.as_fraction() for t in _terms(exponent) if t.is_rational), Fraction(0))
        )

    def _root(self, base: Formula, exponent: Fraction) -> Expression:
        old = self._degrees.setdefault(base, 1)
        degree = self._degrees[base] = lcm(old, exponent.denominator)
        whole, part = divmod(int(exponent * degree), degree)
        if degree != old:
            self._define(_root_atom(base, degree), degree, self._element(base))
            if old > 1:
                self._define(_root_atom(base, old), 1, self._root(base, Fraction(1, old)))
        result = self._element(base) ** whole
        return result * self._generator(_root_atom(base, degree)) ** part if part else result

    def _sign(self, piece: Formula) -> int:
        """The sign of a polynomial in π. Anything else may have either sign, and gets 0."""
        if not piece.names() <= {*self._field.declarations.transcendental}:
            return 0
        from integrab_core.data.enclosure import sign

        return sign(piece)

    def _bases(self, formula: Formula, signed: bool) -> list[tuple[Formula, int]]:
        """The irreducible factors and primes of a formula, with powers. Only if `signed` may -1 be one."""
        if not all(isinstance(atom, Symbol) for atom in formula.atoms()):
            raise _Undecided("it is a function of a function, or of a root")
        pieces: dict[Formula, int] = {}
        for part, sign in ((formula.numerator, 1), (formula.denominator, -1)):
            ring = self._generators.algebra.ring(part.atoms())
            for factor, times in ring.factor(ring.strict_polynomial(part)):
                piece = ring.formula(factor)
                is_new = piece not in self._degrees
                piece = -piece if -piece in self._degrees or (is_new and self._sign(piece) < 0) else piece
                pieces[piece] = pieces.get(piece, 0) + sign * times
        rest = self._element(formula) / prod((self._element(p) ** k for p, k in pieces.items()), start=1)
        number = self._number(rest)
        turnable = [piece for piece, times in pieces.items() if times % 2 and piece not in self._degrees]
        turnable = [piece for piece in turnable if signed or not self._sign(piece)]
        if number < 0 and turnable:  # 1 - u² is (1 - u)·(1 + u)
            turned = min(turnable, key=lambda piece: dict(piece.terms).get(frozenset(), Fraction(0)))
            number, pieces[-turned] = -number, pieces.pop(turned)
        if number < 0 and (pieces or not signed):
            raise _Undecided("its branch is in doubt, since its base is negative, or occurs with both signs")
        self._degrees |= {piece: 1 for piece in pieces if piece not in self._degrees}
        primes = [*_primes(abs(number.numerator), 1), *_primes(number.denominator, -1)]
        return [*pieces.items(), *primes, *[(-_ONE, 1)] * (number < 0)]

    def _number(self, expression: Expression) -> Fraction:
        """The value of an expression that is known to be a rational number."""
        above, below = self._generators.fraction(expression.polynomial)
        native = self._generators.ring.native
        return native.fraction(native.leading_coefficient(above) / native.leading_coefficient(below))

    def _exponential(self, base: Formula | None, exponent: Formula, style: str) -> Expression:
        """The constant part of an exponent is kept apart, so that no product of the others is a constant."""
        result, groups = self._element(_ONE), dict[bool, list[Formula]]()
        below = exponent.denominator
        if len(below) > 1 and not all(map(self._generators.is_constant, below.atoms())):
            raise _Undecided("its argument has a sum for a denominator")
        for term in _terms(exponent):
            functions = [a for a in term.atoms() if not isinstance(a, Symbol) and not _is_surd(a)]
            if base is None and len(functions) == 1 and functions[0][0] == "log":
                (log,), factor = functions, term / Formula.of(functions[0])
                if (
                    isinstance(log, Call)
                    and log not in factor.atoms()
                    and (style == "exp" or factor.is_rational)
                ):
                    result *= self._power(log.arguments[0], factor)
                    continue
            if functions:
                raise _Undecided("it is a function of a function, or of a root")
            groups.setdefault(all(map(self._generators.is_constant, term.atoms())), []).append(term)
        for _, terms in sorted(groups.items(), key=lambda group: group[0]):
            for angle, times in self._coordinates(Angle(base, Formula.sum(terms), style)):
                result *= self._unit(angle, 1 if times > 0 else -1) ** abs(times)
        return result

    def _coordinates(self, wanted: Angle) -> list[tuple[Angle, int]]:
        """An exponent as a whole combination of the angles, which are added to or divided if need be."""
        angles = [angle for angle in self.angles if angle.base == wanted.base]
        if (found := _combination(wanted.exponent, [angle.exponent for angle in angles])) is None:
            shown = wanted.atoms[0].arguments[-1]
            sign = -1 if all(c < 0 for _, c in shown.terms) else 1
            return [(self._added(wanted._replace(exponent=wanted.exponent * sign)), sign)]
        finer = (
            self._divided(a, c.denominator) if c.denominator > 1 else a
            for a, c in zip(angles, found, strict=True)
        )
        return [(angle, c.numerator) for angle, c in zip(finer, found, strict=True) if c]

    def _added(self, angle: Angle) -> Angle:
        self.angles.append(angle)
        even, *odd = map(self._generator, angle.atoms)
        if odd:
            self._define(angle.atoms[1], 2, (1 - even**2) * (1 if angle.style == "cos" else -1))
        return angle

    def _divided(self, angle: Angle, parts: int) -> Angle:
        self.angles.remove(angle)
        finer = self._added(angle._replace(exponent=angle.exponent / parts))
        for atom in angle.atoms:
            self._define(atom, 1, self._value(atom).simplified())
        return finer

    def _unit(self, angle: Angle, sign: int) -> Expression:
        first, *second = map(self._generator, angle.atoms)
        if not second:
            return first**sign
        return first + second[0] * self._element((_I if angle.style == "cos" else _ONE) * sign)


class _Undecided(Exception):
    pass


def _root_atom(base: Formula, degree: int) -> Atom:
    return Radical(base) if degree == 2 else Call("power", (base, Formula.of(Fraction(1, degree))))


def _is_modulus(times: int, exponent: Formula) -> bool:
    """Whether (f^times)^exponent differs from f^(times·exponent) where f is negative, as sqrt(u²) does."""
    if not exponent.is_rational:
        return times % 2 == 0 != times
    value = exponent.as_fraction()
    return times % 2 == value.denominator % 2 == 0 and (value * times).numerator % 2 == 1


def _is_whole(formula: Formula) -> bool:
    return formula.as_fraction().denominator == 1


def _is_surd(atom: Atom) -> bool:
    return isinstance(atom, Radical) and atom.radicand.is_rational


def _terms(formula: Formula) -> list[Formula]:
    return sorted(formula.summands(), key=Formula.sort_key)


def _combination(target: Formula, basis: Iterable[Formula]) -> list[Fraction] | None:
    """The rational c with target = Σ c·basis, for a basis that is independent."""
    rows: dict[Product, dict[int, Fraction]] = {}
    vectors = [*basis, target]
    denominators = {formula.denominator for formula in vectors}
    for k, formula in enumerate(vectors):
        for product, c in prod(denominators - {formula.denominator}, start=formula.numerator).terms:
            rows.setdefault(product, {})[k] = c
    solved = echelon_form(rows.values())
    last = len(vectors) - 1
    return None if len(solved) > last else [row.get(last, Fraction(0)) for row in solved]


def _primes(n: int, sign: int) -> Iterator[tuple[Formula, int]]:
    p = 2
    while n > 1:
        p, times = p if p * p <= n else n, 0
        if p > 10**6 and p != n:
            raise _Undecided("it holds a number that is too large to factor")
        while n % p == 0:
            n, times = n // p, times + 1
        yield from [(Formula.of(p), sign * times)] * bool(times)
        p += 1

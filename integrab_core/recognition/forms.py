"""A system as polynomials in numbered unknowns and variables, and a signature that no change alters.

Denominators are cleared. What is not polynomial gets a symbol: the exponential of each unknown, and at most
one root, one power q**n and one given function of time. The definitions of the root and the power join the
equations.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Any
from zlib import crc32

from integrab_core.algebra import Algebra, Element, Variety
from integrab_core.data.differentiation import shifted
from integrab_core.data.formula import Atom, Call, Formula, Product, Radical, Symbol, as_root
from integrab_core.reading.system import System

from .constants import IMAGINARY, Constants, Unsuitable, is_varying, monomial

UNKNOWN, EXPONENTIAL, VARIABLE, ROOT, POWER, GIVEN = "#u", "#e", "#x", "#r", "#q", "#f"

_I, _ONE = Formula.of(IMAGINARY), Formula.of(1)
_LARGEST_POWER = 24  # of an exponential or a root; far beyond any entry's


def role(atom: Atom) -> str:
    return atom.name[:2] if isinstance(atom, Symbol) else ""


def number(name: str) -> int:
    return int(name[2:])


class Form:
    """`Unsuitable` if the system has functions of another kind."""

    def __init__(self, system: System, variety: Variety, algebra: Algebra) -> None:
        self.system, self.algebra = system, algebra
        self.variables = [f"{VARIABLE}{j}" for j in range(len(system.variables))]
        self.names = dict(zip(system.variables, self.variables, strict=True))
        self.names |= {name: f"{UNKNOWN}{i}" for i, name in enumerate(system.unknowns)}
        self.site = self.names.get(system.site, "")
        self.meanings: dict[Symbol, Formula] = {}  # of the root, the power and the given function
        self.angles: dict[int, tuple[Element, Element]] = {}  # k and c, where the symbol is exp(k*(u + c))

        given = [_with_primitive_radicands(equation) for equation in system.equations]
        atoms = list(dict.fromkeys(atom for equation in given for atom in equation.atoms()))
        varying = [atom for atom in atoms if self._varies(Formula.of(atom))]
        roots = [atom for atom in atoms if atom not in varying and not isinstance(atom, Symbol)]
        circular = any(isinstance(a, Call) and a.function in ("sin", "cos", "tan") for a in varying)
        self.constants = Constants(variety, algebra, [*roots, *[IMAGINARY] * circular])

        self._images: dict[Atom, Formula] = {a: self._symbol(a) for a in varying if isinstance(a, Symbol)}
        calls = [atom for atom in varying if isinstance(atom, Call) and atom.function != "power"]
        self._exponentials(calls)
        root = self._root([atom for atom in varying if as_root(atom)])
        definitions = self._power([atom for atom in varying if atom not in self._images])

        quotients = [self.constants.reduced(e.replaced(self._images)) for e in given]
        equations = [self._cancelled(q.numerator, q.denominator) for q in quotients]
        if not all(equations):
            raise Unsuitable
        if root:
            equations = [self._with_least_root(equation, *root) for equation in equations]
            definitions.append(Formula.of(Symbol(ROOT)) ** root[1] - root[0])
        self.equations = [aligned(e, self.site) for e in self._with_primitive_angles(equations) + definitions]

    @property
    def signature(self) -> str:
        """What every member of a family shares, and after a colon a checksum of finer invariants."""
        outlines = sorted(map(self._outline, self.equations))
        order = max((max(orders, default=0) for outline, *_ in outlines for orders, _ in outline), default=0)
        degree = max(degree for outline, *_ in outlines for _, degree in outline)
        sizes = len(self.variables), len(self.system.unknowns), len(outlines), len(self.angles), order, degree
        checksum = crc32(repr(outlines).encode()) % 16**4
        return f"{self.system.kind} {' '.join(map(str, sizes))}:{checksum:04x}"

    def _outline(self, equation: Formula) -> tuple[Any, ...]:
        """The highest degree that goes with each list of orders, and on a lattice how far the terms reach."""
        terms = [
            [
                s
                for s, power in key
                if isinstance(s, Symbol) and role(s) in (UNKNOWN, ROOT)
                for _ in range(power)
            ]
            for key in equation.collected(is_varying)
        ]
        degrees: dict[tuple[int, ...], int] = {}
        for term in terms:
            orders = tuple(sorted(s.order for s in term if s.order))
            degrees[orders] = max(degrees.get(orders, 0), len(term))
        if not self.site:
            return (sorted(degrees.items()),)
        shifts: dict[str, set[int]] = {}
        for symbol in equation.symbols():
            if role(symbol) in (UNKNOWN, EXPONENTIAL):
                shifts.setdefault(symbol.name[2:], set()).add(symbol.shift)
        highest = sum(len(term) == max(degrees.values()) for term in terms)
        return sorted(degrees.items()), sorted(max(s) - min(s) for s in shifts.values()), highest

    def _varies(self, formula: Formula) -> bool:
        return any(symbol.name not in self.system.parameters for symbol in formula.symbols())

    def _symbol(self, symbol: Symbol) -> Formula:
        if symbol.name in self.names:
            return Formula.of(renamed(symbol, self.names))
        if symbol.order or symbol.site or self.system.functions != {symbol.name: self.system.variables[-1:]}:
            raise Unsuitable
        self.meanings[Symbol(GIVEN)] = Formula.of(symbol)
        return Formula.of(Symbol(GIVEN))

    def _argument(self, formula: Formula) -> Formula:
        """A polynomial over the constants that holds no function."""
        if self._varies(formula.denominator) or any(
            not isinstance(atom, Symbol) and self._varies(Formula.of(atom)) for atom in formula.atoms()
        ):
            raise Unsuitable
        return self.constants.reduced(formula.replaced(self._images))

    def _exponentials(self, calls: Sequence[Call]) -> None:
        """Every argument must be a sum of rational multiples of one k*(u + c) for each unknown."""
        constants, zero = self.constants, self.constants.field.zero
        exponents: list[tuple[dict[Symbol, Element], Element]] = []
        for function, (argument,) in calls:
            linear = self._argument(argument * _I if function in ("sin", "cos", "tan") else argument)
            terms = {key: c / constants(linear.denominator) for key, c in constants.terms(linear).items()}
            free = terms.pop(frozenset(), zero)
            slopes = {s: terms[key] for s in linear.symbols() if (key := frozenset({(s, 1)})) in terms}
            if (
                function == "log"
                or len(slopes) < len(terms)
                or any(role(s) != UNKNOWN or s.order for s in slopes)
            ):
                raise Unsuitable
            exponents.append((slopes, free))
        for name in sorted({s.name for slopes, _ in exponents for s in slopes}):
            own = [
                (k, free, len(slopes))
                for slopes, free in exponents
                for s, k in slopes.items()
                if s.name == name
            ]
            unit = own[0][0] / lcm(*(_rational(k / own[0][0]).denominator for k, _, _ in own))
            unit = -unit if all(c < 0 for _, c in unit.formula().terms) else unit
            self.angles[number(name)] = unit, next((free / k for k, free, size in own if size == 1), zero)
        for call, (slopes, free) in zip(calls, exponents, strict=True):
            up = _ONE
            for symbol, k in slopes.items():
                unit, offset = self.angles[number(symbol.name)]
                if abs(power := int(_rational(k / unit))) > _LARGEST_POWER:
                    raise Unsuitable
                up *= Formula.of(symbol._replace(name=EXPONENTIAL + symbol.name[2:])) ** power
                free -= k * offset
            if free:
                raise Unsuitable
            even, odd = (up + 1 / up) / 2, (up - 1 / up) / 2
            values = {"exp": up, "cosh": even, "cos": even, "sinh": odd, "sin": odd / _I}
            self._images[call] = (values | {"tanh": odd / even, "tan": odd / even / _I})[call.function]

    def _with_primitive_angles(self, equations: list[Formula]) -> list[Formula]:
        """So that sin(u)*cos(u) and sin(2*u) have one form."""
        equations = [with_exponents(equation, lambda _, power: power) for equation in equations]
        powers = [factor for equation in equations for product, _ in equation.terms for factor in product]
        divisors = {}
        for i, (unit, offset) in list(self.angles.items()):
            name = f"{EXPONENTIAL}{i}"
            divisors[name] = gcd(*(k for s, k in powers if isinstance(s, Symbol) and s.name == name))
            self.angles[i] = unit * divisors[name], offset
            if not divisors[name]:
                del self.angles[i]
        return [with_exponents(e, lambda s, power: power // divisors[s.name]) for e in equations]

    def _root(self, atoms: Sequence[Atom]) -> tuple[Formula, int] | None:
        """The radicand and the degree."""
        powers = {atom: root for atom in atoms if (root := as_root(atom))}
        if not powers:
            return None
        base, *others = {base for base, _ in powers.values()}
        degree = lcm(*(exponent.denominator for _, exponent in powers.values()))
        radicand, exponents = self._argument(base), {a: int(e * degree) for a, (_, e) in powers.items()}
        if others or self.site or not radicand or max(degree, *map(abs, exponents.values())) > _LARGEST_POWER:
            raise Unsuitable
        self.meanings[Symbol(ROOT)] = base.power(Fraction(1, degree))
        self._images |= {atom: Formula.of(Symbol(ROOT)) ** k for atom, k in exponents.items()}
        return radicand, degree

    def _with_least_root(self, equation: Formula, radicand: Formula, degree: int) -> Formula:
        """The simplest of its multiples by powers of the root."""
        root, multiples = Formula.of(Symbol(ROOT)), []
        parts = equation.collected(lambda atom: role(atom) == ROOT)
        for extra in range(degree):
            powers = ((sum(k for _, k in key) + extra, part) for key, part in parts.items())
            multiple = Formula.sum(
                part * radicand ** (k // degree) * root ** (k % degree) for k, part in powers
            )
            if not (multiple := self.constants.reduced(multiple).numerator):
                raise Unsuitable
            while multiple != (smaller := self._cancelled(multiple, radicand.numerator)):
                multiple = smaller
            multiples.append(multiple)
        return min(multiples, key=self._outline)

    def _power(self, atoms: Sequence[Atom]) -> list[Formula]:
        """The recurrence that defines q**n."""
        definitions, symbol = [], Symbol(POWER, site=self.site)
        for atom in atoms:
            if not isinstance(atom, Call) or not self.site or self._varies(base := atom.arguments[0]):
                raise Unsuitable
            n = Formula.of(Symbol(self.system.site))
            steps, meaning = atom.arguments[1] - n, base.power(n)
            if not steps.is_rational or steps.as_fraction().denominator > 1:
                raise Unsuitable
            if self.meanings.setdefault(symbol, meaning) != meaning or not self.constants(base):
                raise Unsuitable
            self._images[atom] = Formula.of(symbol.shifted(int(steps.as_fraction())))
            recurrence = Formula.of(symbol.shifted(1)) - base * Formula.of(symbol)
            definitions = [self.constants.reduced(recurrence).numerator]
        return definitions

    def _cancelled(self, above: Formula, below: Formula) -> Formula:
        """The first without the factor that it shares with the second."""
        if not above or not any(map(is_varying, below.atoms())):
            return above
        ring = self.algebra.ring(dict.fromkeys([*above.atoms(), *below.atoms()]))
        common, rest, _ = ring.cofactors(ring.polynomial(above), ring.polynomial(below))
        return ring.formula(rest) if ring.native.degrees(common) else above


def _with_primitive_radicands(equation: Formula) -> Formula:
    """(4*u + 4)**(3/2) as 8*(u + 1)**(3/2), since the reader has already done so for a square root."""
    images = {}
    for atom in equation.atoms():
        if isinstance(atom, Call) and (root := as_root(atom)) and root[1].denominator == 2:
            base, exponent = root
            for inner in base.sqrt().atoms() if base.is_polynomial else ():
                if isinstance(inner, Radical) and not (factor := base.sqrt() / Formula.of(inner)).symbols():
                    images[atom] = factor**exponent.numerator * inner.radicand.power(exponent)
    return equation.replaced(images) if images else equation


def _rational(value: Element) -> Fraction:
    if (fraction := value.as_fraction()) is None:
        raise Unsuitable
    return fraction


def renamed(symbol: Symbol, names: Mapping[str, str]) -> Symbol:
    derivatives = tuple(sorted((names.get(name, name), count) for name, count in symbol.derivatives))
    return Symbol(
        names.get(symbol.name, symbol.name), derivatives, names.get(symbol.site, symbol.site), symbol.shift
    )


def symbols_of(products: Iterable[Product]) -> set[Symbol]:
    return {atom for product in products for atom, _ in product if isinstance(atom, Symbol)}


def with_exponents(equation: Formula, exponent: Callable[[Symbol, int], int]) -> Formula:
    """With other exponents for the exponentials, and then divided by the lowest power of each."""
    groups = equation.collected(lambda atom: role(atom) == EXPONENTIAL)
    if not (symbols := symbols_of(groups)):
        return equation
    rows = [{s: exponent(s, dict(key).get(s, 0)) for s in symbols} for key in groups]
    lowest = {s: min(row[s] for row in rows) for s in symbols}
    keys = (frozenset((s, k - lowest[s]) for s, k in row.items() if k > lowest[s]) for row in rows)
    return Formula.sum(monomial(key) * part for key, part in zip(keys, groups.values(), strict=True))


def with_symbols(equation: Formula, image: Callable[[Symbol], Symbol]) -> Formula:
    """With its varying symbols mapped one to one."""
    images: dict[Atom, Atom] = {
        s: image(s) for s in symbols_of(p for p, _ in equation.terms) if is_varying(s)
    }
    return Formula({frozenset((images.get(a, a), k) for a, k in p): c for p, c in equation.terms})


def aligned(equation: Formula, site: str) -> Formula:
    """Moved along the lattice until its lowest shift is 0."""
    if not site:
        return equation
    symbols = symbols_of(product for product, _ in equation.terms)
    steps = -min((symbol.shift for symbol in symbols if symbol.site), default=0)
    if Symbol(site) in symbols:
        return shifted(equation, site, steps)
    return with_symbols(equation, lambda symbol: symbol.shifted(steps) if symbol.site else symbol)

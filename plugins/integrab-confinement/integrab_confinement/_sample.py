"""Random values modulo a prime for the coefficients of a difference equation, and for its first unknowns."""

from collections.abc import Iterable, Mapping, Sequence
from random import Random
from typing import Any, TypeAlias

from integrab_core import InputError, System
from integrab_core.algebra import Algebra, Budget, ModularPoint, Quotient, Variety
from integrab_core.plugin import Atom, Call, Formula, Radical, Root, Symbol

Pair: TypeAlias = tuple[Any, Any]  # a numerator and a denominator


def why_not_rational(system: System) -> str | None:
    """The coefficients may hold the sites, functions of them, square roots of constants, and powers as qⁿ."""
    for name, arguments in system.functions.items():
        if {*arguments} & {*system.unknowns}:
            return f"the degrees need the function {name}({', '.join(arguments)}) written out"
    constants = {*system.parameters}
    for atom in system.atoms():
        match atom:
            case Root():
                return "a difference equation can hold no root(...); write a parameter in its place"
            case Radical(radicand) if not radicand.names() <= constants:
                return f"it is not rational: {Formula.of(atom)} may hold only numbers and parameters"
            case Call("power", (base, exponent)) if base.names() <= constants and _is_whole(exponent, system):
                continue
            case Call() if Formula.of(atom).names() <= constants:
                return f"it holds {Formula.of(atom)}; write the coefficients in parameters and square roots"
            case Call():
                powers = f"powers such as q**{system.site}, with whole exponents"
                return f"the degrees take no function but {powers}, and this holds {Formula.of(atom)}"
    return None


def _is_whole(exponent: Formula, system: System) -> bool:
    is_integral = exponent.is_polynomial and all(c.denominator == 1 for _, c in exponent.terms)
    return is_integral and {*exponent.atoms()} <= {*map(Symbol, system.sites)}


def degree(value: Pair) -> int:
    return int(max(part.degree() for part in value))


class Rule:
    """Some rational functions of the `arguments`. Every other atom is a coefficient."""

    def __init__(self, formulas: Iterable[Formula], arguments: Sequence[Symbol], algebra: Algebra) -> None:
        formulas, self.algebra = list(formulas), algebra
        self.coefficients = [
            a for a in dict.fromkeys(a for f in formulas for a in f.atoms()) if a not in arguments
        ]
        ring = algebra.ring([*self.coefficients, *arguments])
        self.space, places = Variety.whole(ring), [ring.position[argument] for argument in arguments]
        self.quotients = [
            Quotient.of(ring, ring.polynomial(f), ring.polynomial(f.denominator), places) for f in formulas
        ]

    def point(self, dice: Random) -> ModularPoint:
        """Random constants, and a prime modulo which their square roots exist."""
        try:
            return ModularPoint.drawn(self.space, dice)
        except ArithmeticError:
            cause = "the coefficients hold too many square roots; write parameters in their place"
            raise InputError(cause) from None


class Sample:
    """A rule at random values of its constants, and of its coefficient functions at every site."""

    def __init__(self, rule: Rule, sites: Sequence[str], seed: int) -> None:
        self._rule, self._sites, self._dice = rule, sites, Random(seed)
        self._constants = rule.point(self._dice)
        self._origin = [
            60 * self._dice.randrange(10**6, 10**7) for _ in sites
        ]  # so (-1)ⁿ starts alike in all
        self._functions: dict[Symbol, int] = {}
        self._is_steady = not any(map(self._varies, rule.coefficients))
        self._steady = self._quotients(self._constants)

    def initial(self) -> Pair:
        """A random (a·z + b)/(c·z + d)."""
        prime = self._constants.prime
        above, below = ([self._dice.randrange(1, prime) for _ in range(2)] for _ in range(2))
        return self._polynomial(above), self._polynomial(below)

    def __call__(self, values: Sequence[Pair], place: Sequence[int], budget: Budget) -> list[Pair]:
        """The rule's values in lowest terms, at a place on the lattice."""
        quotients = self._steady if self._is_steady else self._quotients(self._at(place))
        budget.reserve(sum(k * degree(v) for q in quotients for k, v in zip(q.degrees, values, strict=True)))
        return [_reduced(*quotient(values)) for quotient in quotients]

    def _polynomial(self, coefficients: Sequence[int]) -> Any:
        return self._rule.algebra.modular_polynomial(coefficients, self._constants.prime)

    def _quotients(self, point: ModularPoint) -> list[Quotient]:
        return [q.mapped(lambda c: self._polynomial([point.value(c)])) for q in self._rule.quotients]

    def _varies(self, atom: Atom) -> bool:
        return any(s.site or s.name in self._sites for s in Formula.of(atom).symbols())

    def _at(self, place: Sequence[int]) -> ModularPoint:
        sites = {v: start + k for v, start, k in zip(self._sites, self._origin, place, strict=True)}
        values = {
            k: self._value(atom, sites) if self._varies(atom) else self._constants.coordinate(k)
            for k, atom in enumerate(self._rule.coefficients)
        }
        return ModularPoint(self._rule.space, self._dice, self._constants.prime, values)

    def _value(self, atom: Atom, sites: Mapping[str, int]) -> int:
        prime = self._constants.prime
        if isinstance(atom, Call):
            base, exponent = atom.arguments
            power = exponent.substitute({Symbol(v): Formula.of(k) for v, k in sites.items()}).as_fraction()
            return pow(self._constants.image(self._rule.space.element_of(base)), int(power), prime)
        assert isinstance(atom, Symbol)
        if not atom.site:
            return sites[atom.name] % prime
        key = atom.at({v: sites[v] + k for v, k in atom.sites.items()})
        return self._functions.setdefault(key, self._dice.randrange(1, prime))


def _reduced(above: Any, below: Any) -> Pair:
    if not below:
        raise InputError("division by zero: a denominator vanishes on every orbit")
    common = above.gcd(below)
    return (above // common, below // common) if common.degree() else (above, below)

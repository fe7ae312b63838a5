"""Values of functions at one jet, with λ and the parameters left as they are."""

from fractions import Fraction
from functools import partial
from operator import methodcaller
from random import Random

from integrab_core import InputError
from integrab_core.algebra import Element, Monomial, Polynomial
from integrab_core.calculus import DifferentialField, Expression
from integrab_core.plugin import Atom, Call, Formula, Radical, Symbol

from ._matrices import Matrix

_S = Symbol("#s")


class Point:
    """Each jet and variable has a fixed whole value. One within a function is 0 or 1, where that is rational.

    So it is a true point whatever the parameters are, as independent values for exp(a·u) and exp(u) would not
    be. Where no function holds a parameter, exponentials and logarithms are independent of all else, and get
    values of their own. On a *curve*, the values are multiplied by powers of a further symbol s. A case of a
    smaller dimension gets other values, so that those which made it special do not judge it.
    """

    def __init__(self, field: DifferentialField, lam: Symbol, is_curve: bool = False) -> None:
        self.field, self.divisors, self._is_curve = field, list[Element](), is_curve
        atoms = field.space.ring.atoms
        self._space = field.space.embedded(field.algebra.ring([*atoms, _S]), [0] * (len(atoms) + 1))
        self._powers: dict[Atom, int] = {lam: 1, Call("power", (Formula.of(lam), Formula.of(-1))): -1}
        self._images, self._constants = dict[Atom, Expression](), dict[Monomial, Element]()
        self._within: dict[Symbol, int] = {}
        functions = [a for a in field.generators.atoms if not isinstance(a, Symbol) and not _is_inverse(a)]
        varying = [atom for atom in functions if self._arguments(atom)]
        self._is_rigid = all(Formula.of(atom).symbols() == self._arguments(atom) for atom in varying)
        for atom in (atom for atom in varying if not self._is_free(atom)):
            is_power = isinstance(atom, Radical) or atom[0] in ("power", "log")
            self._within |= {jet._replace(shift=0): int(is_power) for jet in self._arguments(atom)}

    def _is_free(self, atom: Atom) -> bool:
        return (
            self._is_rigid
            and isinstance(atom, Call)
            and atom.function in ("exp", "log")
            and bool(self._arguments(atom))
        )

    def _arguments(self, atom: Atom) -> list[Symbol]:
        names = (*self.field.declarations.unknowns, *self.field.variables)
        return [symbol for symbol in Formula.of(atom).symbols() if symbol.name in names]

    def matrix(self, matrix: Matrix) -> Matrix:
        return matrix.map(self._value)

    def cleared(self, matrix: Matrix) -> Matrix:
        """Times its denominators, but for λ."""
        field, generators = self.field, self.field.generators

        def without(entry: Expression, atom: Call, power: int) -> Expression:
            y, base = generators.position[atom], field(atom.arguments[0])
            polynomial, used = generators.cleared(entry.simplified().polynomial, [y])
            return Expression(field, polynomial) * base ** (power - used[y])

        for atom in self._inverses(matrix):
            power = max(k for entry in matrix.entries() for k in entry.parts(methodcaller("count", atom)))
            matrix = matrix.map(partial(without, atom=atom, power=power))
        return matrix

    def note_denominators(self, matrix: Matrix) -> None:
        bases = (self._value(self.field(atom.arguments[0])) for atom in self._inverses(matrix))
        self.divisors += map(self._constant, bases)

    def witness(self, value: Element) -> Polynomial:
        """A short polynomial in the parameters, off whose zeros a value's numerator is not zero for all s."""
        ring = self._space.ring
        parts = filter(None, ring.native.coefficients(value.numerator, ring.position[_S]))
        return self.field.space.ring.convert(
            min(parts, key=lambda p: (ring.native.size(p), ring.sort_key(p))), ring
        )

    def _inverses(self, matrix: Matrix) -> list[Call]:
        atoms = dict.fromkeys(atom for entry in matrix.entries() for atom in entry.atoms())
        return [a for a in atoms if isinstance(a, Call) and _is_inverse(a) and a not in self._powers]

    def coefficients(self, value: Expression) -> dict[int, Element]:
        """Those of the powers of λ in a value. InputError if it is no Laurent polynomial."""
        space, generators = self._space, self.field.generators
        native, atoms = generators.ring.native, generators.atoms
        products: dict[int, list[tuple[Element, Element]]] = {}
        for monomial, c in native.terms(value.polynomial).items():
            rest = tuple(k for k in monomial if atoms[k] not in self._powers)
            if rest not in self._constants:
                product = Formula({generators.product(rest): Fraction(1)})
                self._constants[rest] = self._constant(self.field(product))
            power = sum(self._powers.get(atoms[k], 0) for k in monomial)
            products.setdefault(power, []).append((space.constant(native.fraction(c)), self._constants[rest]))
        return {power: space.dot(pairs) for power, pairs in products.items()}

    def _value(self, expression: Expression) -> Expression:
        generators = self.field.generators
        images = {generators.position[atom]: self._image(atom) for atom in expression.atoms()}
        native, others = generators.ring.native, {k: image.polynomial for k, image in images.items()}
        plain = [k for k, image in others.items() if not native.degrees(image)]
        numbers = {k: native.terms(others.pop(k)).get((), native.number(0)) for k in plain}
        polynomial = native.evaluated(expression.simplified().polynomial, numbers)
        return Expression(self.field, generators.substituted(polynomial, others))

    def _image(self, atom: Atom) -> Expression:
        if atom not in self._images:
            if self._is_free(atom):
                value = self.field(self._random(atom))
            elif isinstance(atom, Call) and _is_inverse(atom) and self._arguments(atom):
                value = 1 / self._value(self.field(atom.arguments[0]))
            else:
                value = self.field(
                    Formula.of(atom).substitute({s: self._coordinate(s) for s in self._arguments(atom)})
                )
            self._images[atom] = value
        return self._images[atom]

    def _coordinate(self, jet: Symbol) -> Formula:
        if (still := jet._replace(shift=0)) in self._within:
            return Formula.of(self._within[still])
        return self._random(jet)

    def _random(self, atom: Atom) -> Formula:
        unknowns = self.field.declarations.unknowns
        power = (
            max((1 + unknowns.index(jet.name) for jet in self.field.jets_in(atom)), default=0)
            * self._is_curve
        )
        seed = str(Formula.of(atom)) + "'" * len(self.field.space.relations)
        return Formula.of(_S) ** power * Random(seed).randrange(2, 1000)

    def _constant(self, value: Expression) -> Element:
        space, quotient = self._space, self.field.quotient(value)
        if not {*quotient.atoms()} <= {*space.ring.atoms}:
            raise InputError(f"cannot decide whether a pair that holds {quotient} is true")
        return space.element_of(quotient)


def _is_inverse(atom: Atom) -> bool:
    return isinstance(atom, Call) and atom.arguments[1:] == (Formula.of(-1),)

"""What the values of some symbols say of the functions that hold them.

In a ring, a and cos(a) are two generators. Left so, a = 0 and cos(a) = 0 would have a point in common.
"""

from collections.abc import Collection, Container
from contextlib import suppress

from integrab_core.data.errors import InputError
from integrab_core.data.formula import Atom, Call, Formula, Symbol

from .field import FunctionField
from .ring import Polynomial

_HIGHEST_POWER = 200


class Ties:
    """Those of a field, from each symbol for which a relation can be solved without a function.

    >>> from integrab_core.algebra import Algebra, Variety
    >>> a = Formula.of(Symbol("a"))
    >>> ring = Algebra().ring([Symbol("a"), Call("exp", (a,))])
    >>> (point,) = Variety.whole(ring).intersect(ring.strict_polynomial(a), tied=False)
    >>> [str(ring.formula(demand)) for demand in Ties(point).demands()]
    ['-1 + exp(a)']
    """

    def __init__(self, field: FunctionField) -> None:
        self._field, self._ring = field, field.ring
        values = solved_values(field, field.ring.position)
        self._values = {s: value for s, value in values.items() if not holds_function(value)}

    def demands(self) -> list[Polynomial]:
        """Each function less its value, if the ring can hold that value."""
        ring = self._ring
        calls = (Formula.of(atom) for atom in ring.atoms if isinstance(atom, Call))
        differences = ((call - self.at_values(call)).numerator for call in calls)
        return [ring.strict_polynomial(f) for f in differences if all(a in ring.position for a in f.atoms())]

    def are_possible(self, transcendental: Collection[str]) -> bool:
        """Whether no relation is shown to be false, if the symbols with the given names stand for π.

        A relation is false if it equates a nonzero number to 0, or makes a transcendental number algebraic.
        """
        for atom in self._ring.atoms:
            is_known = isinstance(atom, Call) or (isinstance(atom, Symbol) and atom.name in transcendental)
            if is_known and self._algebraic(Formula.of(atom)) is not None and self._is_transcendental(atom):
                return False
        formulas = [self._ring.formula(relation.polynomial) for relation in self._field.relations]
        formulas += [self.at_values(formula) for formula in formulas if holds_function(formula)]
        return not any(is_nonzero_constant(formula, transcendental) for formula in formulas)

    def _is_transcendental(self, atom: Atom) -> bool:
        """Whether π or a function's value is so, by the theorem of Lindemann or of Gelfond and Schneider."""
        if not isinstance(atom, Call):
            return True
        match atom.function, [self._algebraic(argument) for argument in atom.arguments]:
            case "power", [Formula() as base, Formula() as exponent]:
                return base not in (Formula.of(0), Formula.of(1)) and not exponent.is_rational
            case "log", [Formula() as argument]:
                return argument != Formula.of(1)
            case _, [Formula() as argument]:
                return bool(argument)
        return False

    def _algebraic(self, formula: Formula) -> Formula | None:
        """The value of a formula in the field, if that is an algebraic number."""
        field, ring = self._field, self._ring
        if not all(atom in ring.position for atom in formula.atoms()):
            return None
        above, below = map(ring.strict_polynomial, (formula.numerator, formula.denominator))
        if field.vanishes(below):
            return None
        value = field.element(above, below)
        is_algebraic = field.is_number(value.numerator) and field.is_number(value.denominator)
        return value.formula() if is_algebraic else None

    def at_values(self, formula: Formula) -> Formula:
        """With the values put in, if they fix its functions and give no pole or huge power.

        A function that holds a free symbol, as exp(k·t) does, stays a generator of its own.
        """
        calls = [atom for atom in formula.atoms() if isinstance(atom, Call)]
        if not all(symbol in self._values for call in calls for symbol in Formula.of(call).symbols()):
            return formula
        with suppress(ZeroDivisionError, InputError):
            exponents = (e.substitute(self._values) for call in calls for e in call.arguments[1:])
            if not any(e.is_rational and abs(e.as_fraction()) > _HIGHEST_POWER for e in exponents):
                return formula.substitute(self._values)
        return formula


def solved_values(field: FunctionField, wanted: Container[Atom]) -> dict[Symbol, Formula]:
    """The values of the wanted symbols for which a relation of the field can be solved."""
    ring = field.ring
    solved = (ring.atoms[relation.generator] for relation in field.relations if relation.degree == 1)
    symbols = (atom for atom in solved if isinstance(atom, Symbol) and atom in wanted)
    return {symbol: field.element(ring.generator(symbol)).formula() for symbol in symbols}


def is_nonzero_constant(formula: Formula, numbers: Collection[str]) -> bool:
    """Whether a formula that holds a function or π, which `numbers` names, is shown to be a nonzero number.

    Algebraic numbers are left to the relations, which know more of a root than its principal value.
    """
    names = formula.names()
    if not names <= {*numbers} or not (names or holds_function(formula)):
        return False
    from integrab_core.data.enclosure import is_nonzero_number

    return is_nonzero_number(formula)


def holds_function(formula: Formula) -> bool:
    return any(isinstance(atom, Call) for atom in formula.atoms())


def specialised(formula: Formula, space: FunctionField) -> Formula:
    """With the rational values that a space gives to parameters, if any of those stands within a function.

    A constant such as cos(a) stays as it is where the space has functions of a, since it knows them by name.
    """
    ring = space.ring
    named = {s for atom in ring.atoms if isinstance(atom, Call) for s in Formula.of(atom).symbols()}
    held = {atom: {*Formula.of(atom).symbols()} for atom in formula.atoms() if not isinstance(atom, Symbol)}
    kept = {atom for atom, own in held.items() if own & named and all(s in ring.position for s in own)}
    within = {s for atom, own in held.items() if atom not in ring.position and atom not in kept for s in own}
    values = solved_values(space, within)
    return formula.substitute(values, kept) if values else formula

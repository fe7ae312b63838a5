"""Elementary functions in the coefficients, as generators that are independent but for stated relations.

The core's field chooses them: exp(2·t) and exp(t/2) become powers of one, and sin² is 1 - cos². One that
holds a parameter, as exp(k·t) does, is independent of the others only at general values of it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from integrab_core import calculus
from integrab_core.algebra import Algebra, Variety
from integrab_core.plugin import Atom, Call, Declarations, Formula, Radical, Symbol

CIRCULAR = ("sin", "cos", "tan")
_PARTNERS = {"sin": "cos", "cos": "sin", "sinh": "cosh", "cosh": "sinh"}


def generators_in(atoms: Iterable[Atom], declarations: Declarations) -> list[Call | Radical]:
    """All functions but square roots of constants, which every variety knows."""
    return [
        atom
        for atom in atoms
        if isinstance(atom, Call) or (isinstance(atom, Radical) and not _is_surd(atom, declarations))
    ]


def _is_surd(root: Radical, declarations: Declarations) -> bool:
    return all(
        isinstance(atom, Radical) or (isinstance(atom, Symbol) and atom.name in declarations.parameters)
        for atom in root.radicand.atoms()
    )


def atoms_of(formulas: Iterable[Formula]) -> list[Atom]:
    return list(dict.fromkeys(atom for formula in formulas for atom in formula.atoms()))


def field_for(
    formulas: Sequence[Formula], declarations: Declarations, algebra: Algebra
) -> calculus.DifferentialField:
    """The core's field, which has met the formulas, so that its generators no longer change.

    Each angle is met in parts, exp(x - k·t) as exp(x) and exp(-k·t), so that conditions split on each
    variable. Functions of unknowns are met as exponentials.
    """
    atoms = atoms_of(formulas)
    surds = [Formula.of(a) for a in atoms if isinstance(a, Radical) and _is_surd(a, declarations)]
    constants = algebra.ring(dict.fromkeys([*map(Symbol, declarations.parameters), *atoms_of(surds)]))
    field = calculus.DifferentialField(algebra, declarations, space=Variety.whole(constants))
    for call in (a for a in atoms if isinstance(a, Call) and a.function not in ("log", "power")):
        (angle,), turn = call.arguments, Formula.of(-1 if call.function in CIRCULAR else 1).sqrt()
        if not generators_in(angle.atoms(), declarations):
            for monomial, factor in angle.numerator.collected(lambda a: a not in constants.position).items():
                part = factor * Formula({monomial: Fraction(1)}) / angle.denominator
                if field.jets_in(Call("exp", (part,))):
                    for term in part.summands():
                        field((term * turn).call("exp"))
                else:
                    field(part.call(call.function))
    for formula in formulas:
        field(formula)
    return field


def in_generators(formulas: Sequence[Formula], declarations: Declarations, algebra: Algebra) -> list[Formula]:
    if not generators_in(atoms_of(formulas), declarations):
        return list(formulas)
    field = field_for(formulas, declarations, algebra)
    return [field.quotient(field(formula)) for formula in formulas]


def with_companions(atoms: Iterable[Atom], declarations: Declarations) -> Iterator[Atom]:
    """With the generators that their derivatives and relations hold."""
    constants = set(map(Symbol, declarations.parameters))
    for atom in atoms:
        yield atom
        match atom:
            case Call("power", (base, exponent)) if not {*exponent.symbols()} <= constants:
                yield from base.call("log").atoms()
            case Call(function, arguments) if function in _PARTNERS:
                yield Call(_PARTNERS[function], arguments)


def is_root(atom: Atom) -> bool:
    return Variety.definition(atom) is not None and atom[0] not in _PARTNERS


def base_of(atom: Atom) -> Formula | None:
    """That of a root, a logarithm or a power."""
    if isinstance(atom, Radical):
        return atom.radicand
    return atom.arguments[0] if isinstance(atom, Call) and atom.function in ("log", "power") else None


def centred(polynomial: Formula, variable: Symbol) -> Formula:
    """With t for a·t + b, if that is the base of every generator that holds the variable."""
    z, atoms = Formula.of(variable), [a for a in polynomial.atoms() if not isinstance(a, Symbol)]
    holders = [atom for atom in atoms if variable in Formula.of(atom).symbols()]
    base, *others = set(map(base_of, holders)) or {None}
    if base is None or others or variable not in base.symbols() or not any(map(is_exponential, holders)):
        return polynomial
    start = base.substitute({variable: Formula.of(0)})
    exponents = atoms_of(f for atom in holders if isinstance(atom, Call) for f in atom.arguments[1:])
    if variable in (slope := (base - start) / z).symbols() or variable in exponents:
        return polynomial
    values: dict[Atom, Formula] = {variable: (z - start) / slope}
    for atom in holders:
        values[atom] = (
            Formula.of(atom._replace(arguments=(z, *atom.arguments[1:])))
            if isinstance(atom, Call)
            else z.sqrt()
        )
    return polynomial.replaced(values).numerator


def is_exponential(atom: Atom) -> bool:
    """Whether it is of a kind that is never zero."""
    return isinstance(atom, Call) and atom.function in ("exp", "power") and not Variety.definition(atom)


def with_same_zeros(polynomial: Formula) -> Formula:
    """A single term without its exponentials, and with bases in place of its roots."""
    atoms = [atom for product, _ in polynomial.terms for atom, _ in product] if len(polynomial) == 1 else []
    values = {atom: Formula.of(1) for atom in atoms if is_exponential(atom)}
    values |= {atom: base for atom in atoms if is_root(atom) and (base := base_of(atom)) and base.symbols()}
    return polynomial.replaced(values) if values else polynomial


def with_whole_roots(formula: Formula) -> Formula:
    """The rule for derivatives gives t^(-2/3), where the generator is t^(1/3)."""
    values: dict[Atom, Formula] = {}
    for atom in {a for part in (formula, formula.denominator) for p, _ in part.terms for a, _ in p}:
        if isinstance(atom, Call) and atom.function == "power" and atom.arguments[1].is_rational:
            base, exponent = atom.arguments[0], atom.arguments[1].as_fraction()
            values[atom] = base.power(exponent / exponent.numerator) ** exponent.numerator
    return formula.replaced(values) if values else formula

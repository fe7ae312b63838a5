"""What the parameters must satisfy for a formula to vanish whatever the values of its other symbols.

Monomials in independent generators are independent, so each coefficient must vanish. But exp(k·t) and exp(t),
or u^p and u², are dependent at special values. A sum of N exponentials vanishes just if its first N Taylor
coefficients do, and those are polynomials in the parameters.
"""

from collections.abc import Callable, Iterator
from math import prod

from integrab_core.data.differentiation import derived
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Atom, Call, Formula, Product, Symbol


def identities(polynomial: Formula, is_arbitrary: Callable[[Symbol], bool]) -> list[Formula]:
    """The conditions on the parameters for a polynomial to vanish whatever its arbitrary symbols are.

    The polynomial is one in the generators of a field, such as the numerator of its `quotient`.

    >>> k, t = Formula.of(Symbol("k")), Formula.of(Symbol("t"))
    >>> identities(t * (k * t).call("exp") - t * t.call("exp"), Symbol("t").__eq__)
    [<Formula k - 1>]
    """
    return sorted(set(filter(None, _coefficients(polynomial, is_arbitrary))), key=Formula.sort_key)


def _coefficients(polynomial: Formula, is_arbitrary: Callable[[Symbol], bool]) -> Iterator[Formula]:
    def varying(formula: Formula) -> list[Symbol]:
        return list(filter(is_arbitrary, formula.symbols()))

    tuned = [
        atom
        for atom in polynomial.atoms()
        if isinstance(atom, Call) and atom.function != "log" and varying(Formula.of(atom))
        if varying(atom.arguments[-1]) != atom.arguments[-1].symbols()
    ]
    if not tuned:
        yield from polynomial.collected(lambda atom: bool(varying(Formula.of(atom)))).values()
        return
    z = varying(Formula.of(tuned[0]))[0]
    holders = [atom for atom in polynomial.atoms() if z in Formula.of(atom).symbols()]
    is_power = tuned[0].function == "power" and z in tuned[0].arguments[0].symbols()
    moving = {atom for atom in holders if _moves(atom, z, is_power)}
    if any(atom in holders and atom not in moving for atom in tuned):
        raise InputError(f"cannot tell at which values of the parameters {Formula.of(tuned[0])} is special")
    rate, start = (Formula.of(z), 1) if is_power else (Formula.of(1), 0)
    for part in polynomial.collected(lambda atom: atom in holders and atom not in moving).values():
        for _ in range(sum(map(_exponentials, part.collected(moving.__contains__)))):
            yield from _coefficients(part.substitute({z: Formula.of(start)}), is_arbitrary)
            part = derived(part, lambda symbol: rate * int(symbol == z))


def _moves(atom: Atom, z: Symbol, is_power: bool) -> bool:
    """Whether an atom is a power of z, or else a sum of exponentials of linear functions of z."""
    if not isinstance(atom, Call):
        return is_power and Formula.of(z) in (Formula.of(atom), Formula.of(atom) ** 2)
    if is_power or atom.function == "log" or (atom.function == "power" and z in atom.arguments[0].symbols()):
        return (
            is_power
            and atom.function == "power"
            and atom.arguments[0] == Formula.of(z)
            and z not in atom.arguments[1].symbols()
        )
    return z not in derived(atom.arguments[-1], lambda symbol: Formula.of(int(symbol == z))).symbols()


def _exponentials(monomial: Product) -> int:
    """An upper bound on the number of exponentials of which a monomial in sines and the like is a sum."""
    return prod(
        k + 1 for atom, k in monomial if isinstance(atom, Call) and atom.function not in ("exp", "power")
    )

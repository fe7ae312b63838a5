"""Equations that look well formed, and of which no test can speak."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from integrab_core.algebra import Algebra
from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.identities import identities
from integrab_core.data.case import Case
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Call, Formula, Symbol, inside
from integrab_core.reading.system import System


def hidden_defect(system: System, algebra: Algebra) -> str | None:
    """What an identity between its functions makes wrong with a system, if anything.

    Its denominator may be zero, or the whole of it. Or it may hold a modulus, which is not analytic: the
    tests would prove things of the equation that agrees with it where the base is positive.

    >>> print(hidden_defect(System("u_t = sqrt(u^2)*u_x"), Algebra()))
    the equation holds the modulus |u|, which is not analytic at 0; for the solutions with u > 0, write u
    """
    field = DifferentialField(algebra, system.declarations, system.site)
    for equation in system.equations:
        with suppress(InputError):  # a test that needs these identities says so itself
            try:
                if not field(equation):
                    return f"the equation {equation} = 0 says nothing: an identity makes it zero"
            except ZeroDivisionError:
                return f"division by zero: an identity makes a denominator vanish in {equation} = 0"
    for base, exponent in field.elementary.moduli:
        if base.names() - {*system.parameters}:
            power = "" if exponent == Formula.of(1) else f" to the power {exponent}"
            return (
                f"the equation holds the modulus |{base}|{power}, which is not analytic at 0; "
                f"for the solutions with {base} > 0, write {base.power(exponent)}"
            )
    return None


def void_cases(system: System) -> Iterator[Case]:
    """The values of the parameters and given functions at which a denominator, or an equation, is zero.

    >>> [case.to_dict()["where"] for case in void_cases(System("u_t = u_xx/(a + b*t)"))]
    [['a', 'b']]
    """
    for part in dict.fromkeys(part for equation in system.equations for part in nonzero_parts(equation)):
        with suppress(InputError, ZeroDivisionError):
            if conditions := vanishing(system, part):
                yield Case(tuple(conditions), (), system.declarations)


def vanishing(system: System, polynomial: Formula) -> list[Formula]:
    """What parameters and given functions must satisfy to make a polynomial zero. Empty if nothing can."""
    # A given function may cancel a term in its own arguments.
    tied = {argument for s in polynomial.symbols() for argument in system.functions.get(s.name, ())}
    conditions = identities(polynomial, partial(_is_arbitrary, system, tied))
    return conditions if all(f.symbols() and f.is_polynomial for f in conditions) else []


def nonzero_parts(equation: Formula) -> Iterator[Formula]:
    """The polynomials that must not vanish identically, if a formula is to have a value other than zero."""
    yield from (equation.numerator, equation.denominator)
    yield from (inner.denominator for atom in equation.atoms() for inner in inside(atom))
    yield from (base.numerator for base in singular_bases(equation))


def singular_bases(equation: Formula) -> Iterator[Formula]:
    """What must not vanish if the functions in a formula are to have values.

    Those are the arguments of logarithms, the bases of powers such as qⁿ, and the cosine of a tangent.
    """
    for atom in equation.atoms():
        match atom:
            case Call("log", (base,)):
                yield base
            case Call("tan" | "tanh" as function, (angle,)):
                yield angle.call(function.replace("tan", "cos"))
            case Call("power", (base, exponent)) if not exponent.is_rational or exponent.as_fraction() < 0:
                yield base


def _is_arbitrary(system: System, tied: set[str], symbol: Symbol) -> bool:
    is_variable = symbol.name in (*system.unknowns, *system.variables)
    return is_variable and (bool(symbol.order) or symbol.name not in tied)

"""What a law or a symmetry may hold powers and logarithms of, beside the equation's denominators.

Apart from t and exp(t), these are the Darboux polynomials: the P with D_t P + Σ c·D_x P = K·P, whose zeros
move with the solution. Dym's u, Camassa and Holm's u - u_xx, the depth of a fluid and 1 + u·v in the
Ablowitz-Ladik lattice are such.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.expression import Expression
from integrab_core.calculus.operators.integration import Term, terms_of
from integrab_core.calculus.operators.operator import Operator
from integrab_core.data.formula import PARTNERS, Atom, Call, Formula, Symbol

_LONGEST = 6  # terms of a factor


def darboux_factors(field: DifferentialField) -> list[Formula]:
    """The Darboux polynomials among the factors of the rates and of their linearisation.

    >>> from integrab_core import System
    >>> from integrab_core.calculus import solved_form
    >>> darboux_factors(solved_form(System("@camassa-holm")).field())
    [<Formula u - u_xx>]
    """
    found: dict[Formula, None] = {}
    for source in filter(None, _sources(field)):
        for factor, power in source.factored()[1]:
            is_plain = all(isinstance(atom, Symbol) for atom in factor.atoms()) and len(factor) <= _LONGEST
            if power > 0 and is_plain and factor.jets():
                factor = factor.centred()
                if (formula := _oriented(factor.formula())) not in found and _divides(
                    factor, _transported(field, factor)
                ):
                    found[formula] = None
    return sorted(found, key=Formula.sort_key)


def own_functions(field: DifferentialField, is_letter: Callable[[Atom], object]) -> dict[Term, int]:
    """The functions in the terms of the equations, moved to the site n, with those in their derivatives.

    A term's function is the product of its factors that are no letters already. Partners share a number.

    >>> from integrab_core import System
    >>> from integrab_core.calculus import solved_form
    >>> field = solved_form(System("u_xt = u*sin(u)")).field()
    >>> [(field.product(f), k) for f, k in own_functions(field, lambda atom: atom == Symbol("u")).items()]
    [(<Expression sin(u)>, 0), (<Expression cos(u)>, 0)]
    """
    found: dict[Term, int] = {}
    terms = (term for leader in field.rules for term in terms_of(field(leader)))
    for function in filter(None, (function_of(field, term, is_letter) for term in terms)):
        number, value = found.setdefault(function, len({*found.values()})), field.product(function)
        if any(isinstance(atom, Symbol) or atom[0] in PARTNERS for atom in function):
            rates = (value.derivative(v) for v in field.variables if v != field.site)
            for slope in [value.partial(jet) for jet in value.jets()] or rates:
                partners = (function_of(field, term, is_letter) for term in terms_of(slope))
                found |= {f: number for f in partners if f and f not in found}
    return found


def function_of(field: DifferentialField, term: Term, is_letter: Callable[[Atom], object]) -> Term:
    return max(terms_of(field.product(atom for atom in term if not is_letter(atom)).centred()), key=len)


def time_factors(field: DifferentialField) -> list[Formula]:
    """The functions of time to try to an unknown power. The formula 0 stands for exp(t).

    They are t if the equations hold it, and exp(t) if they hold that, or a term such as u or x·u_x.
    """
    time, is_damped, timed = Symbol(field.variables[-1]), False, set[Atom]()
    for leader in field.rules:
        terms = terms_of(field(leader))
        timed |= {atom for term in terms for atom in term if time in Formula.of(atom).symbols()}
        if time.name in dict(leader.derivatives):
            own = leader.differentiated(time.name, -1)
            stretching = [{Symbol(v), own.differentiated(v)} for v in field.variables[:-1]]
            is_damped |= (own,) in terms or any(len(term) == 2 and {*term} in stretching for term in terms)
    exponential = {a for a in timed if isinstance(a, Call) and a.function not in ("power", "log")}
    return [Formula.of(time)] * bool(timed - exponential) + [Formula.of(0)] * bool(is_damped or exponential)


def _oriented(formula: Formula) -> Formula:
    """The polynomial or its negative, so that its lowest term is positive, as in u - u_xx and 1 - u·v."""
    _, c = min(
        formula.terms,
        key=lambda term: sorted(((a.order, a) for a, _ in term[0] if isinstance(a, Symbol)), reverse=True),
    )
    return formula if c > 0 else -formula


def _sources(field: DifferentialField) -> Iterator[Expression]:
    time = field.variables[-1]
    for leader in field.rules:
        rate = field(leader)
        yield rate
        yield from Operator.linearisation(field, [rate]).terms.values()
        if time in dict(leader.derivatives):  # the equation is D_t M = ..., as with M = u - u_xx
            slopes = ((jet, rate.partial(jet)) for jet in rate.jets() if time in dict(jet.derivatives))
            others = (field(jet.differentiated(time, -1)) * c for jet, c in slopes if not c.jets())
            momentum = field(leader.differentiated(time, -1)) - field.sum(others)
            yield from (momentum, _transported(field, momentum))


def _transported(field: DifferentialField, function: Expression) -> Expression:
    """D_t P + Σ c·D_x P, with the c that remove the highest jets of the D_x P."""
    *space, time = field.variables
    rate = function.derivative(time)
    for variable in (v for v in space if v != field.site and function.jets()):
        slope = function.derivative(variable)
        top = max(slope.jets(), key=lambda jet: (jet.order, jet), default=None)
        if top is not None and (speed := rate.partial(top)):
            rate -= speed * slope / slope.partial(top)
    return rate.simplified()


def _divides(factor: Expression, function: Expression) -> bool:
    return not function or any(
        power > 0 and (f == factor or f == -factor) for f, power in function.factored()[1]
    )

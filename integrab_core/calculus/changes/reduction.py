"""An equation that differentiates in fewer directions than it has variables, written in fewer variables.

The linearised equations have a symbol in the wave vector k. If c·∂/∂k annihilates it, then no derivative
leaves the planes on which c·x is constant. So c·x is a mere label, and each plane has a copy of one equation.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import product

from integrab_core.algebra import Algebra, Element, echelon_form
from integrab_core.calculus.fields.combination import Combination
from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.expression import Expression
from integrab_core.calculus.systems.cramer import distinct_factors
from integrab_core.calculus.systems.evolution import oriented
from integrab_core.calculus.systems.solved import parameter_space
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Formula, Symbol
from integrab_core.reading.system import System
from integrab_core.results.change import Change

from .substitution import substitution


def reduction(system: System, algebra: Algebra) -> Change | None:
    """The change to fewer variables, if it leaves time and some space, and no coefficient holds a lost one.

    >>> change = reduction(System("u_t + 2*u_y + u*u_x + u_xxx"), Algebra())
    >>> print(change, change.after)
    -2*t + y held fixed System(['u_t + u*u_x + u_xxx'])
    """
    found = labels(system, algebra) if len(system.variables) > 2 else {}
    kept = tuple(v for v in system.variables if v not in found)
    held = {
        v
        for s in system.symbols()
        if s.name not in system.unknowns
        for v in (s.name, *system.declarations.arguments(s.name))
    }
    if not found or len(kept) < 2 or system.variables[-1] in found or held & found.keys():
        return None
    slopes = {label: {v: c.formula() for v, c in form.items()} for label, form in found.items()}
    lost = {s: Formula.of(0) for s in system.symbols() if any(map(s.order_in, found))}
    with suppress(ArithmeticError, InputError):
        after = system.restated([equation.substitute(lost) for equation in system.equations], variables=kept)
        _confirm(system, slopes, after, algebra)
        images = tuple(
            (Formula.of(Symbol(label)), Formula.sum(c * Formula.of(Symbol(v)) for v, c in form.items()))
            for label, form in slopes.items()
        )
        assumes = distinct_factors(
            (c.denominator for form in slopes.values() for c in form.values()), algebra
        )
        return Change("reduction", system, oriented(after, algebra), images, assumes=tuple(assumes))
    return None


def _confirm(system: System, slopes: dict[str, dict[str, Formula]], after: System, algebra: Algebra) -> None:
    """ArithmeticError is raised unless the chain rule leads to the other system."""
    field = DifferentialField(algebra, system.declarations, system.site, parameter_space(system, algebra))

    def derivative(function: Expression, variable: str) -> Expression:
        across = (
            function.derivative(label) * field(form[variable])
            for label, form in slopes.items()
            if variable in form
        )
        return field.sum([*across, field.zero if variable in slopes else function.derivative(variable)])

    changed = map(substitution(field, {}, derivative), system.equations)
    if any((old / field(new)).cancelled().jets() for old, new in zip(changed, after.equations, strict=True)):
        raise ArithmeticError("substitution does not confirm this change")


def labels(system: System, algebra: Algebra) -> dict[str, dict[str, Element]]:
    """A basis of the linear forms in the variables that no derivative moves, at general parameters.

    Each is given by the variable for which it stands, and no other holds that. Time and x are kept if they
    can be.

    >>> labels(System("u_t + 2*u_y + u*u_x + u_xxx"), Algebra())
    {'y': {'t': <Element -2>, 'y': <Element 1>}}
    """
    *space, time = system.variables
    order = [v for v in (time, *space) if v != system.site]
    with suppress(InputError, ZeroDivisionError):
        field = DifferentialField(algebra, system.declarations, system.site, parameter_space(system, algebra))
        equations, ansatz = list(map(field, system.equations)), Combination(field)
        rows = []
        for equation in equations:
            jets = equation.jets()
            lower = {j.differentiated(v, -1) for j, v in product(jets, order) if j.order_in(v)}
            for jet in sorted(lower):
                higher = [(jet.differentiated(v), jet.order_in(v) + 1) for v in order]
                rows.append([equation.partial(own) * k if own in jets else field.zero for own, k in higher])
        basis = ansatz.basis(ansatz.of_vectors([*zip(*rows, strict=True)])) if rows else []
        # The columns are reversed, so that the last variables are the pivots.
        echelon = echelon_form({-k: c for k, c in vector.items() if c} for vector in basis)
        return {order[-min(row)]: {order[-k]: row[k] for k in sorted(row)[::-1]} for row in echelon}
    return {}

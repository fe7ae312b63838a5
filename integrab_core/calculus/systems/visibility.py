"""How much of a system is seen by the functions of which a Lax pair or a hierarchy is made.

With m = u_xx + sin u, KdV's pair is a true pair of m_t = m_xxx + 6 m m_x. But it holds only m, and u is a
driven pendulum. So a proof speaks of the unknowns only if they follow from what it sees: by algebra, or by a
chain of steps that are each a quadrature, a system of linear equations or a Riccati equation.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from math import prod
from typing import Annotated, NamedTuple

from integrab_core.algebra import ALLOWANCES, Exhausted, Variety
from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.expression import Expression
from integrab_core.calculus.fields.identities import identities
from integrab_core.calculus.fields.subfield import Subfield
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Formula

from .lie_systems import is_lie_system


class Sight(NamedTuple):
    """`combinations` names the functions w[u] that alone are seen. It is empty if all the unknowns are."""

    combinations: Annotated[tuple[tuple[str, Formula], ...], "sees"] = ()
    follows: Annotated[bool, "certifies"] = True  # whether the unknowns were shown to follow from them

    def __str__(self) -> str:
        return " and ".join(f"{name} = {value}" for name, value in self.combinations)


def sight(
    field: DifferentialField, functions: Iterable[Expression], work: int = ALLOWANCES["terms of a sight"]
) -> tuple[Sight, list[Variety]]:
    """What some functions on the solutions see of the unknowns, and the cases in which they may see less.

    If that takes more `work` than so many products of terms, nothing is named, and nothing follows.

    >>> from integrab_core import System
    >>> from integrab_core.calculus import solved_form
    >>> from integrab_core.plugin import Symbol
    >>> for definition in "u_x + u^2", "u_xx + sin(u)":
    ...     field = solved_form(System(f"m_t = m_xxx + 6*m*m_x; m = {definition}")).field()
    ...     found, _ = sight(field, [field(Symbol("m"))])
    ...     print(found, found.follows)
    m = u**2 + u_x True
    m = u_xx + sin(u) False
    """
    try:
        return _sight(known := Subfield(field, work), functions), _special(known)
    except Exhausted:
        return Sight((), False), []


def _sight(known: Subfield, functions: Iterable[Expression]) -> Sight:
    field, seen = known.field, list[Expression]()
    unknowns = [field(field.jet(name)) for name in field.declarations.unknowns]
    for function in sorted(filter(Expression.jets, functions), key=_size):
        if function not in known:
            known.add(function)
            seen.append(function)
            if all(u in known for u in unknowns):
                return Sight()
    follows = False
    with suppress(Exhausted):
        follows = _follow(known, seen, unknowns)
    return Sight(tuple(_named(field, seen)), follows)


def _follow(known: Subfield, seen: list[Expression], unknowns: list[Expression]) -> bool:
    """Whether steps lead to the unknowns. What they find on the way becomes known."""
    field, order = known.field, max((_size(function)[0] for function in seen), default=0)
    whole = (
        [field(field.jet(name)) for name in {jet.name for function in seen for jet in function.jets()}]
        for variable in field.variables
        if is_lie_system(field, seen, variable)
    )
    while not all(u in known for u in unknowns):
        if not (found := next(filter(None, _steps(known, order, whole)), None)):
            return False
        for function in found:
            known.add(function)
    return True


def _size(function: Expression) -> tuple[int, int, int]:
    jets = function.jets()
    shifts = [jet.shift for jet in jets]
    return max(jet.order for jet in jets) + max(shifts) - min(shifts), len(function), sum(map(abs, shifts))


def _named(field: DifferentialField, functions: list[Expression]) -> Iterator[tuple[str, Formula]]:
    """Name each combination. One that an equation defines, as m = u - u_xx does, keeps its name and scale."""
    defined = {leader.name: field(leader) for leader in field.rules if not leader.order}
    fresh = field.declarations.unused("w", "w" * (len(functions) < 2))
    for plain in (_plain(field, function) for function in functions):
        given = (name for name, value in defined.items() if value.jets() and _plain(field, value) == plain)
        name = next(given, None) or next(fresh)
        yield name, defined.get(name, plain).formula()


def _plain(field: DifferentialField, function: Expression) -> Expression:
    """The function without its constant term and its constant factor."""
    varying = function.parts(lambda atoms: any(map(field.jets_in, atoms)))[True]
    return prod((f**k for f, k in varying.factored()[1] if f.jets()), start=field.one).simplified()


def _special(known: Subfield) -> list[Variety]:
    """The cases in which a pivot vanishes identically, as far as conditions on the constants can say."""
    field, found = known.field, list[Variety]()
    ring, constants = field.space.ring, {*field.space.ring.atoms}
    for pivot in known.pivots if field.space.dimension else ():
        with suppress(InputError):
            numerator = field.quotient(pivot).numerator
            conditions = identities(numerator, lambda symbol: symbol.name in field.declarations.unknowns)
            own = (f.numerator for f in conditions if {*f.atoms()} <= constants)
            found += (
                v for v in field.space.intersect(*map(ring.strict_polynomial, own)) if v is not field.space
            )
    return found


def _steps(known: Subfield, order: int, whole: Iterator[list[Expression]]) -> Iterator[list[Expression]]:
    """Attempts at a step, the cheapest first. Each gives the new functions that follow, or none."""
    field = known.field
    jets = [
        field(jet)
        for name in field.declarations.unknowns
        for k in range(order + 1)
        for jet in dict.fromkeys([field.jet(name, (0, k)), field.jet(name, (k * field.along().weight, 0))])
        if not field.is_principal(jet)
    ]

    def unknown(functions: Iterable[Expression]) -> Iterator[tuple[Expression, str]]:
        return ((y, variable) for y in functions if y not in known for variable in field.variables)

    yield from ([y] for y, variable in unknown(jets) if _is_riccati(known, y, variable))
    for y, variable in unknown(jets):
        yield _linear_system(known, y, variable, order, is_logarithmic=False)
        yield _linear_system(known, y, variable, order, is_logarithmic=True) if variable == field.site else []
    yield from whole
    ratios = (ratio for jet in jets for ratio in _ratios(field, jet))
    yield from ([y] for y, variable in unknown(ratios) if _is_riccati(known, y, variable))


def _ratios(field: DifferentialField, y: Expression) -> Iterator[Expression]:
    """The invariants of y → a y and y → a y + b, which lower the order of an equation that has them."""
    for function in (y, field.along().difference(y)) if field.site else (y,):
        if function:
            yield from (function, (field.along().step(function) / function).cancelled())


def _slopes(known: Subfield, function: Expression, y: Expression) -> list[Expression]:
    """The first three derivatives by y of a function of y and of what is known, or none if it is not one."""
    slopes = [function]
    for _ in range(3):
        form, base = known.variation(slopes[-1]), known.variation(y)
        jet = max(base)
        slope = (form.get(jet, known.field.zero) / base[jet]).cancelled()
        if form.keys() - base.keys() or any(
            form.get(j, known.field.zero) != slope * c for j, c in base.items()
        ):
            return []
        slopes.append(slope)
    return slopes[1:]


def _is_riccati(known: Subfield, y: Expression, variable: str) -> bool:
    """Whether y' = F is quadratic in y, or y(n + 1) = F is a Möbius map of y or of some function z of y."""
    if not (slopes := _slopes(known, known.field.along(variable).step(y), y)):
        return False
    f1, f2, f3 = slopes
    if variable != known.field.site:
        return not f3
    schwarzian = f3 * f1 - f2**2 * 3 / 2  # times f1²
    if not schwarzian or len(jets := y.jets()) != 1:
        return not schwarzian
    p = (f1.partial(jets[0]) / f1).cancelled()  # z''/z', if the equation is one for z(n + 1) - z(n)
    q = p.partial(jets[0]) - p**2 / 2
    return schwarzian == (q - q.shifted(1) * f1**2) * f1**2


def _linear_system(
    known: Subfield, y: Expression, variable: str, order: int, is_logarithmic: bool
) -> list[Expression]:
    """The jets on which y depends, if they or their logarithms obey known linear equations."""
    field, jets = known.field, sorted(known.variation(y))
    for jet in jets:  # it grows
        if jet.order > order or abs(jet.shift) > order + 1:
            return []
        image = field.along(variable).step(field(jet))
        for other, c in known.variation(image).items():
            if is_logarithmic:
                c = c * field(other) / image
            if c.cancelled() not in known:
                return []
            jets += [other] * (other not in jets)
    return list(map(field, jets))

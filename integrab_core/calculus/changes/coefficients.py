"""The point changes that the coefficients of some equations call for.

Each function reads one kind of coefficient, and gives the moves that would make it plain. A move is only a
proposal: it is carried out and confirmed elsewhere, and kept if the equations become simpler.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import islice, product
from typing import NamedTuple

from integrab_core.algebra import echelon_form
from integrab_core.calculus.fields.expression import Expression
from integrab_core.calculus.operators.quadrature import exponential, integral, power, slope
from integrab_core.calculus.systems.solved import SolvedSystem
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Atom, Call, Formula, Symbol, inside

from .point import Move

_MOST_CHOICES = 6  # of changes for all the unknowns at once


class TermEntry(NamedTuple):
    """A term of the equation for a leader, as a function of the variables times a product of jets."""

    leader: Symbol
    jets: tuple[Symbol, ...]
    coefficient: Expression


class Coefficients:
    """The equations leader = value, with the terms that are polynomial in the jets as `entries`."""

    def __init__(self, solved: SolvedSystem) -> None:
        self.solved, self.field = solved, solved.field(on_solutions=False)
        field, self.unknowns, self.time = self.field, solved.system.unknowns, solved.system.variables[-1]
        self.space = [name for name in field.variables[:-1] if name != field.site]
        self.values = {leader: field(value) for leader, value in solved.rules.items()}
        self.entries = [
            TermEntry(leader, jets, part.cancelled())
            for leader, value in self.values.items()
            for atoms, part in value.collected(field.jets_in).items()
            if (jets := self._as_jets(atoms)) is not None
        ]

    def _as_jets(self, atoms: Iterable[Atom]) -> tuple[Symbol, ...] | None:
        jets = [atom for atom in atoms if isinstance(atom, Symbol) and atom.name in self.unknowns]
        return tuple(sorted(jets)) if len(jets) == len([*atoms]) else None

    def of(self, leader: Symbol, *jets: Symbol) -> Expression:
        """The coefficient of a product of jets."""
        own = (entry.coefficient for entry in self.entries if entry[:2] == (leader, tuple(sorted(jets))))
        return next(own, self.field.zero)

    def rate(self, function: Expression, variable: str) -> Expression:
        """The logarithmic derivative by a variable, with the jets held fixed."""
        return (slope(self.field, function, Symbol(variable)) / function).cancelled()

    def still(self, leader: Symbol) -> Symbol | None:
        """The jet of which a leader is the first derivative in time, if it is one."""
        return leader.differentiated(self.time, -1) if dict(leader.derivatives).get(self.time) == 1 else None

    def unknown(self, name: str) -> Formula:
        return Formula.of(self.field.jet(name))

    def solution(self, rows: Iterable[dict[int, Expression]]) -> dict[str, Expression]:
        """A value z for each unknown, with Σ row[k]·z[k] + row[n] = 0 in each row that earlier ones allow."""
        kept, size = list[dict[int, Expression]](), len(self.unknowns)
        for row in rows:
            wider = echelon_form([*kept, {k: c for k, c in row.items() if c}]) if len(kept) < size else kept
            kept = wider if all(min(own) < size for own in wider) else kept
        return {self.unknowns[min(row)]: -row[size].cancelled() for row in kept if size in row}


def straightened_unknowns(table: Coefficients) -> Iterator[Move]:
    """New unknowns φ(u), in which the highest jets enter as they do in a linear equation.

    Putting φ(u) into u_xxx gives φ'·(u_xxx + 3 g u_x u_xx + …), with g = φ''/φ'. So the coefficient of
    u_x u_xx gives g, and two quadratures give φ. On a lattice, φ' is the slope by the farthest neighbour.

    >>> from integrab_core import System
    >>> from integrab_core.calculus import solved_form
    >>> table = Coefficients(solved_form(System("u_t(n) = exp(2*u(n+1)) - exp(2*u(n-1))")))
    >>> [move.images for move in straightened_unknowns(table)]
    [{'u': <Formula exp(2*u(n))>}]
    """
    choices: list[list[Move]] = []
    for name in table.unknowns:
        own = {g.formula(): g for g in _curvatures(table, name)}.values()
        choices.append(
            [*(move for g in own for move in _with_curvature(table, table.field.jet(name), g)), Move({})]
        )
    for moves in islice(product(*choices), _MOST_CHOICES):
        if images := {name: image for move in moves for name, image in move.images.items()}:
            yield Move(images, {name: back for move in moves for name, back in move.inverses.items()})


def _curvatures(table: Coefficients, name: str) -> Iterator[Expression]:
    """The values of φ''/φ' from an unknown's highest jets, and then from its exponentials and logarithms."""
    for leader, value in table.values.items():
        equation = table.field(leader) - value
        jets = [jet for jet in value.jets() if jet.name == name]
        tops = [max(jets, key=lambda jet: (jet.order, abs(jet.shift), jet))] if jets else []
        for top in [*tops, *[leader] * (leader.name == name)]:
            base, lead = top._replace(derivatives=()), equation.partial(top)
            if top.order > 1:
                variable, count = top.derivatives[0]
                lower = equation.partial(top.differentiated(variable, -1))
                bend = lower.partial(base.differentiated(variable)) / count
            elif top.shift or leader.name != name:
                bend = lead.partial(base)
            else:
                continue
            if lead and (g := (bend / lead).cancelled()) and {*g.jets()} <= {base}:
                yield g.shifted(-base.shift)
    u = table.field.jet(name)
    atoms = (a for value in table.values.values() for a in table.field.quotient(value).atoms())
    functions = (table.field(a) for a in atoms if isinstance(a, Call) and a.function in ("exp", "log"))
    for own in (f for f in functions if f.jets() == [u]):
        yield (own.partial(u).partial(u) / own.partial(u)).cancelled()


def _with_curvature(table: Coefficients, symbol: Symbol, g: Expression) -> Iterator[Move]:
    """The function φ of a symbol with φ''/φ' = g, if it is found. Where 1/g is affine, φ has an inverse."""
    field, old = table.field, Formula.of(symbol)
    with suppress(ArithmeticError, InputError):
        rise = slope(field, 1 / g, symbol).cancelled()
        if not rise:
            image, back = (g.formula() * old).call("exp"), old.call("log") / field.quotient(g)
        elif not slope(field, rise, symbol):
            offset = field.quotient((1 / g / rise - field(symbol)).cancelled())
            m = field.quotient(1 + 1 / rise)
            image = (old + offset).power(m) if m else (old + offset).call("log")
            back = (old.power(1 / m) if m else old.call("exp")) - offset
        else:
            image = field.written(integral(field, exponential(field, g, symbol), symbol))
            yield Move({symbol.name: image})
            return
        yield Move({symbol.name: image}, {symbol.name: back})


def _leading(table: Coefficients, variable: str) -> tuple[Expression, int]:
    """The slope of the first equation by its highest jet of another order in a variable, and that gap."""
    leader, value = next(iter(table.values.items()))
    gaps = {j: leader.order_in(variable) - j.order_in(variable) for j in value.jets()}
    top = max(
        filter(gaps.__getitem__, gaps), key=lambda j: (abs(gaps[j]), j.order, abs(j.shift), j), default=None
    )
    return (value.partial(top), gaps[top]) if top else (table.field.one, 1)


def straightened_space(table: Coefficients) -> Iterator[Move]:
    """A new x, in which the separant is free of x: for u_t = c(x)·u_xxx + …, the integral of c^(-1/3)."""
    for x in table.space:
        separant, gap = _leading(table, x)
        if (g := table.rate(separant, x) / gap) and not g.jets():
            yield from _with_curvature(table, Symbol(x), g)


def steady_time(table: Coefficients) -> Iterator[Move]:
    """A new time, in which the separant is free of t: for u_t = c(t)·(…), the integral of c."""
    field, time = table.field, Symbol(table.time)
    separant, gap = _leading(table, table.time)
    factors = [(f, k) for f, k in separant.factored()[1] if not f.jets() and slope(field, f, time)]
    if factors and not any(f.derivative(x) for f, _ in factors for x in table.space):
        yield _integrated(table, table.time, field.zero, power(field, factors, Fraction(1, gap)))


def _integrated(table: Coefficients, name: str, image: Expression, rate: Expression) -> Move:
    """The new variable image + ∫ rate dt, in closed form if one is found."""
    field = table.field
    try:
        return Move({name: field.written(image + integral(field, rate, Symbol(table.time)))})
    except (ArithmeticError, InputError):
        return Move({name: field.written(image)}, integrals={name: field.written(rate)})


def space_gauge(table: Coefficients) -> Iterator[Move]:
    """New unknowns g(x, t)·u, in which the leading nonlinear terms have coefficients that are free of x.

    That leaves the phase of NLS free. The linear terms of the second highest order fix it.
    """
    field, size = table.field, len(table.unknowns)
    for x in table.space:
        rows = []
        for leader, jets, c in sorted(
            table.entries, key=lambda e: (-len(e.jets), -sum(j.order for j in e.jets))
        ):
            if [jet.name for jet in jets] not in ([], [leader.name]):
                degrees = (sum(j.name == u for j in jets) - (u == leader.name) for u in table.unknowns)
                rows.append({**dict(enumerate(map(field, degrees))), size: -table.rate(c, x)})
        rows += _second_highest(table, x)
        rates = {u: rate for u, rate in table.solution(rows).items() if rate}
        if any(slope(field, entry.coefficient, Symbol(x)) for entry in table.entries) and rates:
            yield _gauge(table, rates, x)


def site_gauge(table: Coefficients) -> Iterator[Move]:
    """A new unknown rⁿ·u on a lattice, where a term of degree d grows by r^(d - 1) at each site."""
    site = table.field.site
    for leader, jets, c in table.entries if site and len(table.unknowns) == 1 else ():
        ratio = table.field.quotient((c.shifted(1) / c).cancelled())
        if len(jets) > 1 and ratio != Formula.of(1) and ratio.names().isdisjoint(table.field.variables):
            yield Move(
                {
                    leader.name: ratio.power(Formula.of(Symbol(site)) / (len(jets) - 1))
                    * table.unknown(leader.name)
                }
            )
            return


def _second_highest(table: Coefficients, x: str) -> Iterator[dict[int, Expression]]:
    """Rows that remove u_xx beside u_xxx. Beside u_xx they only make u_x the same for all, as a frame."""
    size, first = len(table.unknowns), None
    for leader in table.values:
        own = [e for e in table.entries if e.leader == leader and [j.name for j in e.jets] == [leader.name]]
        top = max(own, key=lambda entry: entry.jets[0].order, default=None)
        if top and (order := top.jets[0].order_in(x)) > 1:
            below = table.of(leader, top.jets[0].differentiated(x, -1))
            row = {table.unknowns.index(leader.name): -order * top.coefficient, size: below}
            if order > 2:
                yield row
            elif first := first or row:
                yield {k: row.get(k, table.field.zero) - first.get(k, 0) for k in {*row, *first}}


def time_gauge(table: Coefficients) -> Iterator[Move]:
    """New unknowns g·u, with no term linear in u itself: for u_t = c·u + …, g is exp(-∫ c dt).

    The rate c may be linear in x or n, as the potential of NLS is. A frame then removes what that leaves.
    In an equation of order k in time, the term that goes is that of order k - 1, and the rate is c/k.
    """
    orders = {s: order for s in table.values if (order := table.field.steps_of(s)[-1])}
    rates = {
        s.name: -c / k for s, k in orders.items() if (c := table.of(s, s.differentiated(table.time, -1)))
    }
    if rates and not any(
        d.difference(d.difference(c)) for c in rates.values() for d in table.field.directions[:-1]
    ):
        yield _gauge(table, rates, table.time)


def _gauge(table: Coefficients, rates: dict[str, Expression], variable: str) -> Move:
    field = table.field
    images = {
        u: exponential(field, rate, Symbol(variable)) * field(field.jet(u)) for u, rate in rates.items()
    }
    return Move({u: field.written(image) for u, image in images.items()})


def moving_frame(table: Coefficients) -> Iterator[Move]:
    """A new x = a(t)·x + b(t), with no term (α(t)·x + β(t))·u_x."""
    field, leader = table.field, next(iter(table.values))
    for x in table.space if (still := table.still(leader)) else ():
        speed = table.of(leader, (still or leader).differentiated(x))
        stretch = speed.derivative(x)
        drift = speed - stretch * field(Symbol(x))
        if speed and not any(f.derivative(v) for f in (stretch, drift) for v in table.space):
            scale = exponential(field, stretch, Symbol(table.time))
            yield _integrated(table, x, scale * field(Symbol(x)), scale * drift)


def centred(table: Coefficients) -> Iterator[Move]:
    """New unknowns u + s(x, t), in which the terms just below the highest degree vanish.

    So a cubic loses its square, and 6·(u + x²)·u_x its x². A root or a denominator u + s gives a shift too.
    On a lattice s may also be a multiple of n, which adds a constant to a difference.
    """
    field = table.field
    for degree in range(1 + bool(field.site)):
        ramp = field(Symbol(field.variables[0])) if degree else field.one
        if shifts := {u: s for u, s in table.solution(_below_the_top(table, degree)).items() if s}:
            yield Move({u: table.unknown(u) + field.written(s * ramp) for u, s in shifts.items()})
    bases = (field(inside(a)[0]) for value in table.values.values() for a in value.atoms() if inside(a))
    affine = (
        (f, j) for f in bases for j in f.jets() if f.jets() == [field.jet(j.name)] and not f.partial(j).jets()
    )
    if images := {j.name: field.written(g) for f, j in affine if (g := f / f.partial(j)) != field(j)}:
        yield Move(images)


def _below_the_top(table: Coefficients, degree: int) -> list[dict[int, Expression]]:
    """The equations for s, if shifts by s·n^degree are to remove the terms below the highest."""
    field, size, rows = table.field, len(table.unknowns), dict[tuple[Symbol, ...], dict[int, Expression]]()
    for leader, jets, c in table.entries:
        if len(jets) == max(2, *(len(entry.jets) for entry in table.entries if entry.leader == leader)):
            for k in (k for k, jet in enumerate(jets) if not jet.order):
                rest, column = jets[:k] + jets[k + 1 :], table.unknowns.index(jets[k].name)
                row = rows.setdefault((leader, *rest), {size: -table.of(leader, *rest)})
                row[column] = row.get(column, field.zero) + c * jets[k].shift ** degree
    order = sorted(rows, key=lambda key: (-len(key), -sum(j.order + abs(j.shift) for j in key[1:]), key))
    return [rows[key] for key in order]


def unforced(table: Coefficients) -> Iterator[Move]:
    """New unknowns u - ∫ f dt, with no free term f(t) in u_t = f + …. An f with x is left to `centred`."""
    field, time = table.field, Symbol(table.time)
    forces = {s.name: f for s in table.values if s.derivatives == ((table.time, 1),) and (f := table.of(s))}
    if forces and not any(f.derivative(x) for f in forces.values() for x in table.space):
        yield Move({u: table.unknown(u) - field.written(integral(field, f, time)) for u, f in forces.items()})


def mismatch(table: Coefficients) -> dict[tuple[Symbol, ...], Expression]:
    """How differently the coefficients will vary in time, once the frame and the gauge have been applied.

    A new time can make them all constant only if these differences vanish.
    """
    field, x, rates = table.field, table.space[0], {}

    def at_origin(function: Expression) -> Expression:
        return field(function.formula().substitute({Symbol(x): Formula.of(0)}))

    stills = {leader: table.still(leader) or leader for leader in table.values}
    growth = {s.name: at_origin(table.of(s, still)) for s, still in stills.items()}
    for leader, jets, c in table.entries:
        if jets not in ((), (stills[leader],), (along := stills[leader].differentiated(x),)):
            stretch = table.of(leader, along).derivative(x) * (sum(j.order for j in jets) - leader.order + 1)
            gauge = field.sum(growth[jet.name] for jet in jets) - growth[leader.name]
            rates[leader, *jets] = table.rate(c, table.time) + stretch + gauge
    terms = sorted(rates, key=lambda term: (-sum(jet.order for jet in term), term))
    return {term: rates[term] - rates[terms[0]] for term in terms}


def lenses(table: Coefficients) -> list[Callable[..., Iterator[Move]]]:
    """The moves, of any `strength`, that stretch x and scale the unknowns in another ratio than a frame does.

    They are a shift by strength·x, which takes cylindrical KdV to KdV, and for NLS a phase in strength·x².
    """
    field, x = table.field, table.field(Symbol(table.space[0]))
    spreads = {s.name: table.of(s, field.jet(s.name, [2])) for s in table.values}

    def shift(name: str, _: Coefficients, strength: Expression) -> Iterator[Move]:
        yield Move({name: table.unknown(name) + field.written(strength * x)})

    def phase(_: Coefficients, strength: Expression) -> Iterator[Move]:
        yield _gauge(table, {u: strength * x / c for u, c in spreads.items()}, table.space[0])

    return (
        [phase] if len(spreads) > 1 and all(spreads.values()) else [partial(shift, u) for u in table.unknowns]
    )

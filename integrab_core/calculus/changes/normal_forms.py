"""The normal forms of a system: the same equations in the plainest variables that their coefficients show.

Moves are made in a fixed order, each from the coefficients that the earlier ones leave. Where there is a
choice, each way is followed. Of all the systems that are met, the simplest is kept. A derivative or a
potential then leads to another equation, which is treated in the same way.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain, pairwise
from typing import NamedTuple, TypeAlias

from integrab_core.algebra import ALLOWANCES, Algebra
from integrab_core.calculus.systems.cramer import distinct_factors
from integrab_core.calculus.systems.defects import nonzero_parts, vanishing
from integrab_core.calculus.systems.evolution import first_order_form
from integrab_core.calculus.systems.solved import SolvedSystem, solved_form
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Formula, Symbol, as_root
from integrab_core.reading.system import System
from integrab_core.results.change import Change

from . import coefficients
from .coefficients import Coefficients
from .point import Move, moved
from .potentials import derivative, potential
from .reduction import reduction
from .substitution import Pullback, substitution

Source: TypeAlias = Callable[[Coefficients], Iterable[Move]]


class Intricacy(NamedTuple):
    """Of two systems, the one with less of this is the simpler."""

    is_nonlinear: bool
    is_varying: bool  # whether it holds a variable, or a given function
    has_poles: bool
    has_functions: bool
    terms: int

    @property
    def flaws(self) -> tuple[bool, ...]:
        """What keeps a system from being polynomial with constant coefficients."""
        return self.is_varying, self.has_poles, self.has_functions


class NormalForm:
    """A system that some `changes` lead to. The given one has none."""

    def __init__(self, solved: SolvedSystem, changes: tuple[Change, ...] = ()) -> None:
        self.solved, self.system, self.changes = solved, solved.system, changes
        self.table = Coefficients(solved)

    @property
    def is_invertible(self) -> bool:
        return all(change.kind == "point" for change in self.changes)

    @cached_property
    def intricacy(self) -> Intricacy:
        field, values = self.table.field, self.table.values.values()
        atoms = {atom for value in values for atom in value.atoms()}
        functions = [a for a in atoms if field.jets_in(a) and not isinstance(a, Symbol)]
        bases = {a: root[0] for a in functions if (root := as_root(a)) and root[1] == -1}
        names = {s.name for atom in atoms for s in Formula.of(atom).symbols()}
        return Intricacy(
            bool(functions) or any(len(entry.jets) > 1 for entry in self.table.entries),
            not names <= {*self.system.unknowns, *self.system.parameters},
            any(len(base) > 1 or base.atoms() == base.symbols() for base in bases.values()),  # not exp(-u)
            any(base is None or base.atoms() != base.symbols() for base in map(bases.get, functions)),
            sum(len(value.collected(field.jets_in)) for value in values),
        )

    def after(self, source: Source) -> list[NormalForm]:
        """The forms to which the moves of a source lead. One that cannot be carried out is passed over."""
        found, most = [], ALLOWANCES["terms of a move"]
        with suppress(ArithmeticError, InputError):
            for move in (m for m in source(self.table) if all(len(f) <= most for f in m.images.values())):
                with suppress(ArithmeticError, InputError):
                    system = self.system.restated(moved(self.solved, move))
                    images = tuple((self._named(name), image) for name, image in move.images.items())
                    found.append(
                        self.then(Change("point", self.system, system, images, (*move.integrals.items(),)))
                    )
        return found

    def beyond(self, step: Callable[[SolvedSystem], Iterable[Change]]) -> list[NormalForm]:
        """The forms to which a derivative or a potential leads, if there is one."""
        with suppress(ArithmeticError, InputError):
            return list(map(self.then, step(self.solved)))
        return []

    def _named(self, name: str) -> Formula:
        return self.table.unknown(name) if name in self.system.unknowns else Formula.of(Symbol(name))

    def then(self, change: Change) -> NormalForm:
        return NormalForm(solved_form(change.after, self.solved.algebra), (*self.changes, change))


def normal_forms(solved: SolvedSystem) -> Iterator[NormalForm]:
    """The forms other than the given one, each confirmed by substitution. An invertible one comes first.

    >>> (form,) = normal_forms(solved_form(System("u_t(n) = u(n)*(u(n+1) - u(n-1) - 1)")))
    >>> form.system
    System(['u_t(n) + u(n - 1)*u(n) - u(n)*u(n + 1)'])
    >>> print(*form.changes)
    new u(n) = u(n)*exp(t), new t = -exp(-t)
    """
    system = solved.system
    arguments = {name for own in system.functions.values() for name in own}
    if not all(leader.order for leader in solved.leaders) or not arguments.isdisjoint(system.unknowns):
        return
    form = untouched = NormalForm(solved)
    for step in (None, derivative, potential) if len(system.variables) == 2 else (None,):
        if not form.intricacy.is_nonlinear:
            return
        # If it does as well, a step is taken before any point change, since those can be undone after it.
        starts = (
            [form] if step is None else [s for f in dict.fromkeys([untouched, form]) for s in f.beyond(step)]
        )
        with suppress(ArithmeticError, InputError):
            best = min(map(_simplest, starts), key=lambda own: own.intricacy, default=form)
            if best is not form:
                joined = _joined(best.changes, solved.algebra)
                best.changes = tuple(_confirmed(change, solved.algebra) for change in joined)
                untouched, form = starts[0] if step else untouched, best
                yield best


def _simplest(start: NormalForm) -> NormalForm:
    """The least intricate of the forms to which point changes lead from a start. It may be the start."""
    best = start
    for branch in _branches(start):
        for form in chain([branch], _moved_forms(branch)):
            best = min(best, form, key=lambda own: (own.intricacy, len(own.changes)))
            if not best.intricacy.is_nonlinear:
                return best
        if best is not start and not any(best.intricacy.flaws):
            break
    return best


def _branches(start: NormalForm) -> Iterator[NormalForm]:
    """The forms with each choice of new unknowns, in a new x. Each comes with a gauge, and then without."""
    for form in [*start.after(coefficients.straightened_unknowns), start]:
        form = next(iter(form.after(coefficients.straightened_space)), form)
        yield from (*form.after(coefficients.space_gauge), *form.after(coefficients.site_gauge), form)


def _moved_forms(branch: NormalForm) -> Iterator[NormalForm]:
    """The forms after a shift, a lens and the frames, or some of those. Each is also given a new time."""
    for shifted in [*branch.after(coefficients.centred), branch]:
        for form in [shifted, *_focused(shifted)]:
            yield from (form, *form.after(coefficients.steady_time))
            for source in _FRAMES:
                if later := form.after(source):
                    form = later[0]
                    yield from (form, *form.after(coefficients.steady_time))


# Each may call for the others again: a gauge in x·t gives a drift, and a frame a term in u.
_FRAMES = (coefficients.time_gauge, coefficients.moving_frame, coefficients.unforced) * 2


def _focused(form: NormalForm) -> Iterator[NormalForm]:
    """The form after the lens that lets a frame, a gauge and a new time make all coefficients constant.

    The mismatch is affine in the strength of a lens, so one trial with the strength 1 gives the right one.
    """
    table = form.table
    with suppress(ArithmeticError, InputError):
        errors = coefficients.mismatch(table) if form.intricacy.is_varying and len(table.space) == 1 else {}
        for term, error in [item for item in errors.items() if item[1]][:1]:
            for lens in coefficients.lenses(table):
                for trial in form.after(partial(lens, strength=table.field.one)):
                    left = coefficients.mismatch(trial.table).get(term, trial.table.field.zero)
                    if effect := error - table.field(left.formula()):
                        yield from form.after(partial(lens, strength=(error / effect).cancelled()))


def _joined(changes: Sequence[Change], algebra: Algebra) -> list[Change]:
    """The same changes, with each run of point changes made one as far as their formulas allow."""
    joined = list(changes[:1])
    for second in changes[1:]:
        first = joined[-1]
        if first.kind == second.kind == "point":
            back = Pullback(first, algebra)
            with suppress(ArithmeticError, InputError):
                images = dict(first.images) | {s: back.field.written(back(f)) for s, f in second.images}
                integrals = first.integrals + second.integrals
                own = tuple((s, f) for s, f in images.items() if s != f or str(s) in dict(integrals))
                joined[-1] = Change("point", first.before, second.after, own, integrals)
                continue
        joined.append(second)
    return joined


def _confirmed(change: Change, algebra: Algebra) -> Change:
    """The change with what it assumes. ArithmeticError is raised unless substitution confirms it."""
    if change.kind == "potential":
        field = solved_form(change.after, algebra).field()
        stills = {old.symbols()[0]: new for old, new in change.images}
        value = substitution(field, {jet.name: field(new) for jet, new in stills.items() if not jet.order})
        residuals, divisors = list(map(value, change.before.equations)), []
    else:
        back = Pullback(change, algebra)
        residuals = list(map(back, change.after.equations))
        divisors = (
            [back.field.quotient(f.cancelled()) for f in back.divisors] if change.kind == "point" else []
        )
    if any(residuals) or not all(divisors):
        raise ArithmeticError("substitution does not confirm this change")
    formulas = [*divisors, *(f for _, f in (*change.images, *change.integrals)), *change.after.equations]
    parts = (part for formula in filter(None, formulas) for part in nonzero_parts(formula))
    assumes = (min(own, key=len) for part in parts if (own := vanishing(change.after, part)))
    return replace(change, assumes=tuple(distinct_factors(assumes, algebra)))


def leads_to(changes: Sequence[Change], system: System, algebra: Algebra) -> bool:
    """Whether some changes lead to a system, or to one of which it is the first-order form.

    Each must be confirmed by substitution, and state all that it assumes.
    """
    for change in changes:
        if change.kind == "reduction":
            found = reduction(change.before, algebra)
            if not (
                found and found.after.is_same(change.after) and replace(found, after=change.after) == change
            ):
                return False
            continue
        before, after = (solved_form(system, algebra) for system in (change.before, change.after))
        if change.kind == "point":
            jets = (s for pair in change.images for formula in pair for s in formula.symbols())
            is_sound = before.rules.keys() == after.rules.keys() and _is_triangular(change)
            is_sound &= change.after.is_same(change.before.restated(change.after.equations))
            is_sound &= not any(s.order or s.shift for s in jets if s.name in change.before.unknowns)
        else:
            own = (derivative if change.kind == "derivative" else potential)(before)
            is_sound = any(step.images == change.images and step.after.is_same(change.after) for step in own)
        if not is_sound or not {*_confirmed(change, algebra).assumes} <= {*change.assumes}:
            return False
    last = changes[-1].after
    is_chain = all(first.after.is_same(second.before) for first, second in pairwise(changes))
    return is_chain and (system.is_same(last) or system.is_same(first_order_form(last)))


def _is_triangular(change: Change) -> bool:
    """Whether each new variable depends only on its old self and on time, as the chain rule here assumes."""
    system = change.before
    varying = [(str(name), image) for name, image in change.images if str(name) in system.variables]
    for name, formula in [*varying, *((system.variables[-1], rate) for _, rate in change.integrals)]:
        held = {v for s in formula.symbols() for v in (s.name, *system.declarations.arguments(s.name))}
        if name == system.site or held & {*system.unknowns, *system.variables[:-1]} - {name}:
            return False
    return True

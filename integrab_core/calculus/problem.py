"""One object for the equations that were given, which every test asks for the form that it needs."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property, lru_cache

from integrab_core.algebra import Algebra, Variety
from integrab_core.data.case import Case
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Formula, Symbol
from integrab_core.data.limits import current_limits
from integrab_core.reading.system import System
from integrab_core.results.change import Change

from .changes.normal_forms import NormalForm, normal_forms
from .changes.reduction import labels, reduction
from .systems.evolution import Evolution, evolution_form, first_order_form, oriented
from .systems.linearised import Linearised
from .systems.solved import SolvedSystem, solved_form


class Problem:
    """A system with its forms, each of which is worked out once. `system` has time as its last variable.

    >>> problem = Problem(System("u_z = u_ttt + exp(u)*u_t"))
    >>> problem.time, problem.polynomial
    ('z', None)
    >>> problem.linearised().operator.coefficient(1)
    <Expression exp(u)>
    """

    def __init__(self, given: System, algebra: Algebra | None = None) -> None:
        self.given, self.algebra = given, algebra or Algebra()
        self.system = oriented(given, self.algebra)
        self.time = self.system.variables[-1]

    @cached_property
    def solved(self) -> SolvedSystem:
        """The equations, each solved for a highest derivative. InputError says why if they cannot be."""
        return solved_form(self.system, self.algebra)

    @cached_property
    def polynomial(self) -> Evolution | None:
        """The form for the fast path, if the equations are a polynomial evolution in one space variable."""
        with suppress(InputError):
            return evolution_form(self.given, self.algebra)
        return None

    @cached_property
    def first_order(self) -> SolvedSystem:
        """The form u_t = F, with a new unknown for each lower derivative in time, or else an InputError."""
        system = first_order_form(self.system)
        if form := self.polynomial:
            leaders = (Symbol(name, site=system.site).differentiated(self.time) for name in system.unknowns)
            rules = {s: rate / form.denominator for s, rate in zip(leaders, form.rates, strict=True)}
            return SolvedSystem(system, rules, form.nonzero, self.algebra, tuple(rules))
        solved = self.solved if system is self.system else solved_form(system, self.algebra)
        if not solved.is_evolution:
            found = ", ".join(str(Formula.of(leader)) for leader in solved.rules)
            wanted = ", ".join(f"{name}_{self.time}" for name in system.unknowns)
            raise InputError(f"an evolution equation u_t = F is needed: this gives {found}, not {wanted}")
        return solved

    @property
    def stated(self) -> System:
        """The first-order form as a result gives it. A polynomial one keeps the user's order of variables."""
        return (self.polynomial or self.first_order).system

    @cached_property
    def space(self) -> Variety:
        """The values of the parameters at which the first-order form makes sense."""
        return self.polynomial.parameter_space(self.algebra) if self.polynomial else self.first_order.space()

    @cached_property
    def dimension(self) -> int:
        """The number of independent directions in which the equations differentiate or shift."""
        return len(self.system.variables) - len(labels(self.system, self.algebra))

    @cached_property
    def reduction(self) -> Change | None:
        """The change to as many variables as there are such directions, if those are fewer."""
        return reduction(self.system, self.algebra)

    @cached_property
    def forms(self) -> list[NormalForm]:
        """The normal forms, each with the changes that lead to it. A plain equation has none."""
        paths = _paths(self.given, id(self.given), self.algebra.name, *current_limits().values())
        return [NormalForm(solved_form(path[-1].after, self.algebra), path) for path in paths]

    def components(self, case: Case) -> list[Variety]:
        """The varieties that cover a case; none unless it is stated by polynomials in the constants."""
        stated, constants = (*case.equations, *case.inequations), {*self.space.ring.atoms}
        is_own = all(
            f.is_polynomial and {a for term, _ in f.terms for a, _ in term} <= constants for f in stated
        )
        return self.space.components(case) if is_own else []

    def linearised(self, variety: Variety | None = None) -> Linearised:
        """The flow with its linearisation, at a generic point of a case, or of all the parameters."""
        return Linearised(self.first_order, variety or self.space)


@lru_cache(maxsize=8)
def _paths(system: System, identity: int, backend: str, *limits: int) -> list[tuple[Change, ...]]:
    """The changes to each normal form, which all the tests of a `check` ask for.

    Equal systems may differ in the user's SymPy objects, so the `identity` is part of the key.
    """
    with suppress(InputError):
        if system.kind in ("pde", "lattice"):
            return [form.changes for form in normal_forms(Problem(system, Algebra(backend)).solved)]
    return []


def flow_objection(system: System, sought: str) -> str | None:
    """Why something that is `sought` for a flow in one space variable cannot be, by the kind of a system."""
    if system.kind in ("ode", "map"):
        kind = "an ODE" if system.kind == "ode" else "a map"
        return f"{sought} needs an evolution PDE or a lattice, and this is {kind}"
    if len(system.variables) > 2:
        return f"{sought} needs one space variable, not {', '.join(system.variables[:-1])}"
    return None

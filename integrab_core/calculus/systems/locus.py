"""Irreducible sets of parameter values and coefficient functions, and the cases that cover some of them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import product
from typing import Any, Generic, Protocol, Self, TypeVar

from integrab_core.algebra import Algebra, PolynomialRing, Variety
from integrab_core.data.case import INTEGER, Case
from integrab_core.data.declarations import Declarations
from integrab_core.data.differentiation import shifted, total_derivative
from integrab_core.data.formula import Atom, Formula, Radical, Symbol


class Ranking(Protocol):
    """What a locus must know of its atoms. An equation is solved for the one of the highest `rank`."""

    declarations: Declarations
    variables: tuple[str, ...]  # all that the functions depend on
    leading: list[Symbol]  # among atoms of one rank, these stay free the longest

    def arguments(self, name: str) -> tuple[str, ...]: ...

    def derivative(self, formula: Formula, variable: str) -> Formula: ...

    def rank(self, atom: Atom) -> tuple[Any, ...]: ...

    def demands(self, condition: Formula) -> list[Formula]:
        """What parameters and functions must satisfy for a polynomial to vanish identically."""


class Precedence:
    """The plain ranking: numbers, parameters, variables, and then derivatives of given functions."""

    def __init__(self, declarations: Declarations, constants: frozenset[Atom]) -> None:
        self.declarations, self.constants, self.leading = declarations, constants, list[Symbol]()
        self.functions = dict(declarations.functions)
        self.variables: tuple[str, ...] = (*declarations.variables, *declarations.unknowns)

    def arguments(self, name: str) -> tuple[str, ...]:
        return self.functions.get(name, ())

    def derivative(self, formula: Formula, variable: str) -> Formula:
        return total_derivative(formula, variable, self.arguments)

    def rank(self, atom: Atom) -> tuple[Any, ...]:
        if isinstance(atom, Symbol) and atom.name in self.functions:
            counts = dict(atom.derivatives)
            shift = atom.shift * (atom.site in self.arguments(atom.name))
            return (3, atom.order + shift, atom.name, *(counts.get(v, 0) for v in self.variables))
        if not Formula.of(atom).symbols():
            return (0,)
        return (1,) if atom in self.constants else (2,)

    def demands(self, condition: Formula) -> list[Formula]:
        return [condition]


R = TypeVar("R", bound=Ranking)


class Locus(Generic[R]):
    """A variety in parameters and jets of given functions, whose equations hold for all x, n and t.

    So its equations may be differentiated and shifted. The variety has those results that bear on its atoms.
    """

    def __init__(self, chart: R, algebra: Algebra, variety: Variety) -> None:
        self.chart, self.algebra, self.variety, self.ring = chart, algebra, variety, variety.ring

    @classmethod
    def whole(cls, chart: R, algebra: Algebra, atoms: Iterable[Atom], nonzero: Sequence[Formula]) -> Self:
        ring, tiers = _ranked_ring(chart, algebra, set(atoms))
        return cls(
            chart, algebra, Variety.whole(ring, map(ring.strict_polynomial, nonzero), dict(enumerate(tiers)))
        )

    def where(self, formulas: Sequence[Formula]) -> list[Self]:
        """Loci that cover the points here at which the formulas vanish identically."""
        atoms = dict.fromkeys(atom for formula in formulas for atom in formula.atoms())
        wider = self._embedded(atoms)
        ring = wider.ring
        # A root that the formulas bring along, as a test's own I, is a free generator until it is defined.
        roots = (atom for atom in atoms if isinstance(atom, Radical))
        definitions = (ring.generator(r) ** 2 - ring.strict_polynomial(r.radicand) for r in roots)
        parts = map(wider.on, wider.variety.intersect(*definitions, *map(ring.strict_polynomial, formulas)))
        return [closed for part in parts if part.is_movable for closed in part._closed()]

    def real_points(self, formulas: Sequence[Formula]) -> list[Self]:
        """The loci that `where` gives, cut down so that real names stay real and π stays π."""
        found: list[Self] = []
        for part in self.where(formulas):
            real = part.variety.possible_parts(self.chart.declarations)
            whole = real == [part.variety]
            found += [part] if whole else (p for v in real for p in part.on(v).real_points(()))
        return found

    def meet(self, other: Self) -> list[Self]:
        """Loci that cover the points here which lie in another locus too."""
        return list(filter(other.contains, self.where(other.case.equations)))

    def including(self, atoms: Iterable[Atom], nonzero: Sequence[Symbol] = ()) -> Self:
        """The same locus in a ring with more atoms."""
        wider = self._embedded(atoms, nonzero)
        if wider is self:
            return self
        # Differentiating an equation also brings in its singular solutions, which bind more of the old atoms.
        return min(wider._closed(), key=lambda part: len(part.bound & set(self.ring.atoms)), default=wider)

    def on(self, variety: Variety) -> Self:
        return type(self)(self.chart, self.algebra, variety)

    def vanishes(self, formula: Formula) -> bool:
        if not self.variety.relations:
            return not formula
        wider = self.including(formula.atoms())
        return wider.variety.vanishes(wider.ring.strict_polynomial(formula))

    def satisfies(self, case: Case) -> bool:
        """Whether a generic point lies in a case."""
        is_inside = all(map(self.vanishes, case.equations)) and not any(map(self.vanishes, case.inequations))
        return is_inside and self.exceptions(case.unless) is not None

    def exceptions(self, unless: Iterable[Formula]) -> tuple[Formula, ...] | None:
        """The factors of a case's polynomials in Z that may have an integer root at some points here.

        The result is None if one has such a root at every point.
        """
        found = []
        for formula in unless:
            wider = self.including(formula.atoms())
            ring, variety = wider.ring, wider.variety
            if not (reduced := variety.reduce(ring.strict_polynomial(formula))[0]):
                return None
            for factor, _ in ring.factor(reduced):
                parts = (
                    ring.native.coefficients(factor, ring.position[INTEGER])
                    if INTEGER in ring.position
                    else [factor]
                )
                if parts[1:] == [ring.one] and not ring.native.degrees(parts[0]):
                    return None
                if not all(map(variety.is_number, parts)) and factor not in variety.units:
                    found.append(ring.formula(factor))
        return tuple(dict.fromkeys(found))

    def contains(self, other: Self) -> bool:
        return other.satisfies(self.case)

    @cached_property
    def bound(self) -> set[Atom]:
        return {self.ring.atoms[k] for k in self.variety.bound}

    @property
    def is_movable(self) -> bool:
        """Whether the variables are left arbitrary."""
        return not any(isinstance(atom, Symbol) and atom.name in self.chart.variables for atom in self.bound)

    @cached_property
    def basis(self) -> dict[Atom, Formula]:
        """The equations of which the others are derivatives, by the atom for which each is solved."""
        ring, symbols = self.ring, [atom for atom in self.bound if isinstance(atom, Symbol)]
        derived = {s for s in symbols for other in symbols if s != other and _is_derivative(s, other)}
        relations = sorted(self.variety.relations, key=lambda relation: relation.generator)
        solved = ((ring.atoms[r.generator], r.polynomial) for r in relations if not self.variety.defines(r))
        equations = {atom: ring.formula(ring.primitive(p)) for atom, p in solved if atom not in derived}
        return {atom: equation for atom, equation in equations.items() if equation}

    def excluding(self, exceptions: Iterable[Self]) -> Case:
        """A case that holds a generic point here, and no point of some smaller loci."""
        pending, assumed = list(exceptions), list[Formula]()
        while pending:
            exception = _pop_largest(pending)
            if not any(map(exception.vanishes, assumed)):
                separating = [f for f in exception.case.equations if not self.vanishes(f)]
                assumed += sorted(separating, key=len)[:1]
        case = self.case
        needed = (f for f in case.inequations if not any(part.is_rational for part in self.chart.demands(f)))
        return Case(case.equations, tuple(dict.fromkeys([*needed, *assumed])), case.declarations)

    @classmethod
    def cover(cls, chosen: Sequence[Self], others: Sequence[Self]) -> tuple[Case, ...]:
        """Cases that cover the points of the chosen loci, but for those in smaller ones among the others."""
        pending = list(chosen)
        excepted = {locus.key: list(filter(locus.contains, others)) for locus in pending}
        seen, cases = {locus.key for locus in (*chosen, *others)}, list[Case]()
        while pending:
            locus = _pop_largest(pending)
            exceptions = excepted[locus.key]
            case = next(filter(locus.satisfies, cases), None)
            if case is None:
                cases.append(case := locus.excluding(exceptions))
            # What the inequations of that case leave out of the locus needs cases of its own.
            for part in (part for f in case.inequations for part in locus.real_points([f])):
                if part.key not in seen and not any(other.contains(part) for other in exceptions):
                    seen.add(part.key)
                    pending.append(part)
                    excepted[part.key] = [piece for other in exceptions for piece in part.meet(other)]
        return tuple(cases)

    @cached_property
    def case(self) -> Case:
        declarations = self.chart.declarations
        return Case(tuple(self.basis.values()), self.variety.case(declarations).inequations, declarations)

    @cached_property
    def key(self) -> tuple[Any, ...]:
        """Hashable, and the same on every backend. Loci with fewer equations sort first."""
        return (len(self.basis), *sorted(map(str, self.basis.values())))

    def _embedded(self, atoms: Iterable[Atom], nonzero: Sequence[Symbol] = ()) -> Self:
        wanted = {*self.ring.atoms, *atoms, *nonzero}
        if len(wanted) == len(self.ring.atoms):
            return self
        ring, tiers = _ranked_ring(self.chart, self.algebra, wanted)
        return self.on(self.variety.embedded(ring, tiers, map(ring.generator, nonzero)))

    def _closed(self) -> list[Self]:
        consequences = self._consequences()
        known = all(atom in self.ring.position for f in consequences for atom in f.atoms())
        if known and all(self.variety.vanishes(self.ring.strict_polynomial(f)) for f in consequences):
            return [self]
        return self.where(consequences)

    def _consequences(self) -> list[Formula]:
        """Those derivatives of the equations that bind an atom of the ring, or may constrain lower atoms."""
        chart, ring = self.chart, self.ring
        solved = [
            (atom, relation.polynomial)
            for relation in self.variety.relations
            if isinstance(atom := ring.atoms[relation.generator], Symbol) and chart.arguments(atom.name)
        ]
        if not solved:
            return []
        leaders = [atom for atom in self.basis if isinstance(atom, Symbol)]
        targets = [atom for atom in ring.atoms if isinstance(atom, Symbol)]
        targets += [_common_derivative(a, b) for a in leaders for b in leaders if a.name == b.name]
        found = []
        for (atom, polynomial), v in product(solved, chart.variables):
            equation, is_argument = ring.formula(polynomial), v in chart.arguments(atom.name)
            if is_argument and v == atom.site:
                # A condition is stated from the site n on, so it is shifted back only as far as that.
                steps = [1] * any(_is_derivative(target, atom.shifted(1)) for target in targets)
                steps += [-1] * all(symbol.shift > 0 for symbol in equation.symbols() if symbol.site)
                found += [shifted(equation, v, k).numerator for k in steps]
            elif not is_argument and any(v in symbol.sites for symbol in equation.symbols()):
                found.append(
                    shifted(equation, v, int(all(s.sites.get(v, 0) <= 0 for s in equation.symbols())))
                )
            elif not is_argument or any(_is_derivative(t, atom.differentiated(v)) for t in targets):
                found.append(chart.derivative(equation, v).numerator)
        return list(filter(None, found))


L = TypeVar("L", bound=Locus[Any])


def _pop_largest(loci: list[L]) -> L:
    """Take out a locus that no other contains. With differential equations, a count cannot tell which."""
    loci.sort(key=lambda locus: locus.key)
    largest = loci[0]
    for other in loci[1:]:
        if other.chart.declarations.functions and other.contains(largest):
            largest = other
    loci.remove(largest)
    return largest


def _is_derivative(symbol: Symbol, other: Symbol) -> bool:
    """Whether a symbol is a derivative of another, where a shift forward counts as a derivative."""
    return symbol.shift >= other.shift and symbol.is_derivative_of(other)


def _common_derivative(symbol: Symbol, other: Symbol) -> Symbol:
    for variable, count in other.derivatives:
        symbol = symbol.differentiated(variable, max(0, count - symbol.order_in(variable)))
    return symbol


def _ranked_ring(chart: Ranking, algebra: Algebra, atoms: set[Atom]) -> tuple[PolynomialRing, list[int]]:
    """A ring with the highest rank first, and the tiers of its generators."""
    ranks = {atom: chart.rank(atom) for atom in atoms}
    levels = {rank: level for level, rank in enumerate(sorted(set(ranks.values())))}

    def place(atom: Atom) -> tuple[Any, ...]:
        # Among equals the first is solved for, so the leading coefficient of the first unknown stays free.
        late = -chart.leading.index(atom) if atom in chart.leading else 0
        name = atom if isinstance(atom, Symbol) else (str(Formula.of(atom)),)
        return (-levels[ranks[atom]], late, name)

    ordered = sorted(atoms, key=place)
    return algebra.ring(ordered), [levels[ranks[atom]] for atom in ordered]

"""The values of the parameters at which generators are dependent, as exp(k·t) and exp(t) are at k = 2.

A computation in independent generators sees such a value only as an equation that would bind a generator or a
variable. That equation is split by `identities`. Where it leads, the value goes into the functions.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import prod

from integrab_core import InputError
from integrab_core.algebra import Variety
from integrab_core.plugin import Atom, Call, Formula, Radical, Symbol

from .chart import Tier
from .generators import atoms_of, base_of, generators_in, in_generators, is_root
from .locus import ChartLocus
from .problem import ChartedSystem, everywhere


class Dependent(InputError):
    """No independent generators are known on a locus."""


def _tuned(locus: ChartLocus, more: Sequence[Formula] = ()) -> list[Call | Radical]:
    """The generators that hold a parameter."""
    generators = generators_in({*locus.ring.atoms, *atoms_of(more)}, locus.chart.declarations)
    return [atom for atom in generators if Tier.PARAMETER in locus.chart.roles(atom)]


def demanded(fixed: ChartLocus) -> list[list[Formula]]:
    """For a locus that is not movable, the equations in the parameters under which it is so after all."""
    if not _tuned(fixed) or Tier.MANIFOLD in map(fixed.chart.tier, fixed.bound):
        return []
    return [[part for equation in fixed.equations(Tier.VARIABLE) for part in fixed.chart.demands(equation)]]


def coincidences(locus: ChartLocus, equations: Sequence[Formula]) -> Iterator[list[Formula]]:
    """Systems in the parameters, at whose solutions the equations may hold beyond `locus.where`."""
    if _tuned(locus):
        wider = locus.including(atoms_of(equations))
        for part in map(wider.on, wider.variety.intersect(*map(wider.ring.strict_polynomial, equations))):
            yield from () if part.is_movable else demanded(part)


def common_bases(locus: ChartLocus) -> Iterator[list[Formula]]:
    """Systems under which the bases of roots, logarithms and powers meet, vanish or lose a degree."""
    chart, ring = locus.chart, locus.ring
    constants = (atom for atom in ring.atoms if chart.tier(atom) == Tier.PARAMETER and not is_root(atom))
    yield from ([base] for base in map(base_of, constants) if base)
    bases = dict.fromkeys(
        b for atom in ring.atoms if chart.tier(atom) == Tier.VARIABLE and (b := base_of(atom))
    )
    if not any(chart.tier(symbol) == Tier.PARAMETER for base in bases for symbol in base.symbols()):
        return
    for z in (z for z in map(Symbol, chart.variables) if z in atoms_of(bases)):
        k, product = ring.position[z], prod((b for b in bases if z in b.symbols()), start=Formula.of(1))
        whole = ring.strict_polynomial(product)
        slope = ring.partial(whole, k)
        critical = ring.resultant(whole, slope, k) if k in ring.native.degrees(slope) else slope
        yield from (chart.demands(ring.formula(factor)) for factor, _ in ring.factor(critical))


def specialised(problem: ChartedSystem, locus: ChartLocus) -> tuple[ChartedSystem, ChartLocus]:
    """In generators that are independent on the locus."""
    if not (tuned := _tuned(locus, problem.given)):
        return problem, locus
    chart, ring, variety = locus.chart, locus.ring, locus.variety
    within = (s for s in atoms_of(map(Formula.of, tuned)) if chart.tier(s) == Tier.PARAMETER)
    values = {s: variety.element(ring.generator(s)).formula() for s in within if isinstance(s, Symbol)}
    has_roots = all(atom in locus.bound for atom in tuned if Variety.definition(atom))
    if not has_roots or any(value != Formula.of(symbol) for symbol, value in values.items()):
        groups = (problem.given, locus.case.equations, locus.case.inequations)
        bases = (base_of(atom) for atom in tuned if not is_root(atom))
        if not all(base.substitute(values) for base in bases if base):
            raise Dependent("the base of a power or a logarithm is zero")
        try:
            images: dict[Atom, Formula] = {atom: Formula.of(atom).substitute(values) for atom in tuned}
            formulas = [formula.replaced(images) for group in groups for formula in group]
            formulas = [f.numerator for f in in_generators(formulas, chart.declarations, locus.algebra)]
            rest = iter(formulas)
            equations, demands, nonzero = ([next(rest) for _ in group] for group in groups)
            parts = everywhere(formulas, nonzero, chart, locus.algebra).where(demands) if all(nonzero) else []
        except (InputError, ZeroDivisionError) as error:
            raise Dependent(str(error)) from None
        if len(parts) != 1:
            raise Dependent("cannot put the values of the parameters into the functions")
        problem, locus = ChartedSystem(chart, locus.algebra, equations), parts[0]
    if not _is_independent(locus):
        raise Dependent("cannot tell whether the functions are independent at irrational parameters")
    return problem, locus


def _is_independent(locus: ChartLocus) -> bool:
    """An irrational value cannot go into a function. It is harmless if there is but one varying angle."""
    chart, ring = locus.chart, locus.ring
    generators = generators_in(ring.atoms, chart.declarations)
    # An equation such as exp(k) = 2 gives k such a value too.
    bound = (ring.atoms[r.generator] for r in locus.variety.relations if not locus.variety.defines(r))
    hidden = atoms_of(Formula.of(a) for a in bound if isinstance(a, Call) and chart.tier(a) == Tier.PARAMETER)
    fixed = {atom: {*locus.bound, *hidden * (chart.tier(atom) > Tier.PARAMETER)} for atom in _tuned(locus)}
    if all(symbols.isdisjoint(Formula.of(atom).symbols()) for atom, symbols in fixed.items()):
        return True
    calls = [atom for atom in generators if isinstance(atom, Call) and not base_of(atom)]
    varying = all(chart.tier(atom) == Tier.VARIABLE for atom in generators)
    return varying and calls == generators and len({call.arguments for call in calls}) == 1

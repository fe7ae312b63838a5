"""Conditions that hold for every n: varieties that contain the shifts of their own relations."""

from collections.abc import Iterator
from math import comb, prod

from integrab_core.algebra import Descent, Exhausted, Polynomial, Variety
from integrab_core.plugin import Case, Formula

from ._budget import OrbitBudget
from ._family import MapFamily
from ._powers import exponents, generator

_MOST_TERMS = 80
_HIGHEST_DEGREE = 6  # of the field of a case over the rational functions in its free parameters
_COST = 600  # of one intersection


def impose(
    family: MapFamily, variety: Variety, conditions: list[Polynomial], budget: OrbitBudget
) -> list[Variety]:
    """Varieties that cover the points at which the conditions vanish for every n."""
    ring, found = family.ring, {}
    for part in (descent := Descent([variety])):
        # A relation for n holds at a few steps only.
        if family.index in part.bound or not part.admits(family.system.declarations.transcendental):
            continue
        budget.require(_degree(part) // _degree(family.space), _HIGHEST_DEGREE)
        candidates = (_reduced(part, p, budget) for p in (*conditions, *_neighbours(family, part)))
        unmet = next(filter(None, candidates), None)
        if unmet is None:
            unmet = next(filter(None, (part.reduce(p)[0] for p in _power_laws(family, part))), None)
        if unmet is None:
            found[part.key] = part
            continue
        budget.require(ring.native.size(unmet), _MOST_TERMS)
        budget.require(sum(ring.native.degrees(unmet).values()), 4 * _MOST_TERMS)
        budget.spend(_COST + sum(20 * ring.native.size(relation.polynomial) for relation in part.relations))
        descent.add(part.intersect(unmet))
    return [found[key] for key in sorted(found)]


def _reduced(variety: Variety, polynomial: Polynomial, budget: OrbitBudget) -> Polynomial:
    """Refused beforehand if it may be huge, as the shifts of a nonlinear condition soon are."""
    native = variety.ring.native
    degrees = native.degrees(polynomial)
    used = [
        (native.size(r.polynomial) - 1, degrees[r.generator])
        for r in variety.relations
        if r.generator in degrees
    ]
    budget.require(prod(comb(max(terms, 1) + power - 1, power) for terms, power in used), _MOST_TERMS**2)
    return variety.reduce(polynomial)[0]


def _degree(variety: Variety) -> int:
    return prod(relation.degree for relation in variety.algebraic)


def _neighbours(family: MapFamily, variety: Variety) -> Iterator[Polynomial]:
    """The relations one step later and one step earlier, as far as the window has room."""
    for relation in sorted(variety.relations, key=lambda relation: relation.generator):
        if shifts := family.shifts(relation.polynomial):
            for offset in (-1, 1):
                if min(shifts) + offset in family.window and max(shifts) + offset in family.window:
                    yield family.shifted(relation.polynomial, offset)
        elif relation.generator in family.bases:
            yield family.shifted(relation.polynomial, 1)


def _power_laws(family: MapFamily, variety: Variety) -> Iterator[Polynomial]:
    """Where p = q², p^n = (q^n)². Under any other condition on the bases, the search does not go on.

    The powers may then be related in a way that it cannot state: q^n is 1 at every second step if q = -1.
    """
    ring, site = family.ring, family.system.site
    for k, base in family.bases.items():
        if variety.bound.isdisjoint(ring.native.degrees(base)):
            continue
        factors = exponents(variety.element(base).formula())
        if factors is None or any(ring.position[s] in variety.bound for b in factors for s in b.symbols()):
            raise Exhausted
        powers = [Formula.of(generator(b, site)) ** count for b, count in factors.items()]
        if all(atom in ring.position for power in powers for atom in power.atoms()):
            yield ring.polynomial((Formula.of(ring.atoms[k]) - prod(powers, start=Formula.of(1))).numerator)
        elif len(family.bases) > 1:
            raise Exhausted


def leaders(family: MapFamily, variety: Variety) -> list[Polynomial]:
    """The relations of which the others are shifts, or consequences of shifts."""
    lowest: dict[str, int] = {}
    kept = []
    for relation in sorted(variety.relations, key=lambda relation: relation.generator):
        if relation.generator in family.bases:  # it follows from one on the bases
            continue
        if value := family.values.get(relation.generator):
            if relation.degree >= lowest.get(value.name, relation.degree + 1):
                continue
            lowest[value.name] = relation.degree
        kept.append(relation.polynomial)
    return kept


def case_of(family: MapFamily, variety: Variety, assumes: list[Polynomial]) -> Case:
    """The variety as a result states it: each condition once, starting from a(n)."""
    ring = family.ring
    equations = leaders(family, variety)
    initials = [relation.initial for relation in variety.relations if relation.polynomial in equations]
    nonzero = [f for p in (*initials, *assumes, *family.nonzero) for f, _ in ring.factor(p)]
    nonzero = [f for f in nonzero if family.is_adjustable(variety.reduce(f)[0]) and not variety.is_number(f)]
    nonzero = [f for f in nonzero if all(f != ring.generators[k] for k in family.bases)]
    nonzero.sort(key=ring.sort_key)
    # The definition of a radical reads 0 = 0 as a formula.
    where, assumed = (
        tuple(dict.fromkeys(filter(None, map(family.formula_from_n, ps)))) for ps in (equations, nonzero)
    )
    return Case(where, assumed, family.system.declarations)

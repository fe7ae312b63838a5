"""Sums of rational functions on a lattice, whose terms may hold sites that cancel in the whole.

If f = J(n + 1) - J(n) lies on the sites 0 to s, then the sum of its first s shifts is J(n + s) - J(n). Those
two parts share no site, so in lowest terms the sum falls apart into them.
"""

from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.expression import Expression


def telescoped(field: DifferentialField, function: Expression) -> Expression | None:
    """The J whose difference is a function that holds no site below n, or None if none is found."""
    generators, span = field.generators, max((jet.shift for jet in function.jets()), default=0)
    if not span or not generators.bases.keys() & generators.used(function.polynomial):
        return None
    total = field.sum(function.shifted(k) for k in range(span))
    sides = total.parts(lambda atoms: frozenset(j.shift >= span for a in atoms for j in field.jets_in(a)))
    found = -sides.get(frozenset([False]), field.zero)
    if mixed := sides.get(frozenset([False, True])):
        found -= _near_part(field, mixed, span)
    found = found.parts(lambda atoms: all(map(generators.is_constant, atoms))).get(False, field.zero)
    return found if found.shifted(1) - found == function else None


def _near_part(field: DifferentialField, function: Expression, cut: int) -> Expression:
    """From a/b + c/d, where c and d hold just the sites from `cut` on, get a/b plus a constant."""
    generators = field.generators
    native = generators.ring.native
    _, above, below = generators.ring.cofactors(*generators.fraction(function.polynomial))
    for k in sorted({*generators.used(above), *generators.used(below)}):
        if any(jet.shift >= cut for jet in field.jets_in(generators.atoms[k])):
            *lower, below = native.coefficients(below, k)
            above = next(iter(native.coefficients(above, k)[len(lower) :]), generators.ring.zero)
    return Expression(field, above) / Expression(field, below)

"""Conditions on the parameters, solved first for those that the dispersion relation does not hold."""

from collections.abc import Iterator
from fractions import Fraction

from integrab_core.algebra import kernel_by_cases
from integrab_core.backend import LinearSystem
from integrab_core.calculus import Dispersion, Lead
from integrab_core.plugin import Formula


def untangled(dispersion: Dispersion, lead: Lead) -> Iterator[Lead]:
    """Leads that cover a given one, and are far easier to solve if some parameters are in the dispersion.

    An amplitude has a high degree in those, and a low one in the other parameters, the couplings. So its
    conditions are taken as linear equations for the products of couplings, and are solved case by case.
    """
    ring, locus = dispersion.ring, dispersion.circuit.locus
    atoms = {atom for formula in lead for atom in formula.atoms()}
    couplings = atoms - {ring.atoms[k] for k in ring.native.degrees(dispersion.whole.polynomial)}
    if len(lead) < 2 or couplings in (atoms, set()) or not atoms <= {*locus.ring.atoms}:
        yield lead
        return
    rows = [formula.collected(couplings.__contains__) for formula in sorted(lead, key=Formula.sort_key)]
    products = sorted({Formula({key: Fraction(1)}) for row in rows for key in row}, key=Formula.sort_key)
    column = {key: k for k, product in enumerate(products) for key, _ in product.terms}
    entries = ({column[key]: locus.variety.element_of(c) for key, c in row.items()} for row in rows)
    yield frozenset(products)
    for part, _, basis in kernel_by_cases(locus.variety, entries, len(products)):
        equations = [part.ring.formula(relation.polynomial) for relation in part.relations]
        for normal in part.ring.solve(
            LinearSystem(list(map(dict, basis)), len(products), part.one, False)
        ).basis:
            numerators = map(part.ring.formula, part.common_denominator([*normal.values()])[0])
            equations.append(Formula.sum(products[k] * c for k, c in zip(normal, numerators, strict=True)))
        yield frozenset(filter(None, equations))

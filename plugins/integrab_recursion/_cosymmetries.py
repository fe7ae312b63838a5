"""Cosymmetries: the γ with D_t γ + F'†[γ] = 0, such as the gradients of conserved densities."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import floor

from integrab_core.algebra import Polynomial, Variety
from integrab_core.calculus import Ansatz, Flow, Search
from integrab_core.plugin import Formula

from ._tangent import Vector


def polynomial_cosymmetries(search: Search, variety: Variety, rank: Fraction) -> list[Vector]:
    """Those with the rank of the gradient of a density of this rank."""
    weights, reach = search.scaling.unknowns, search.evolution.reach
    if search.kind == "lattice":
        window = search.shifts(rank - min(weights))
        orders, room = range(-window, window + 1), range(-max(window, reach), max(window, reach) + 1)
    else:
        orders = range(max(floor(rank - 2 * min(weights)), 0) + 1)
        room = range(max(orders.stop, reach + 1))
    flow = search.flow(room)
    ansatz = Ansatz(flow.jets)
    components, leading = ansatz.vector([search.candidates(flow.jets, rank - w, orders) for w in weights])
    defect = _adjoint_defect(flow, [gamma.polynomial for gamma in components])
    return [
        tuple(ansatz.value(gamma, solution, variety) for gamma in components)
        for case in ansatz.solve(defect, variety, leading, generic=True)
        for solution in case.basis
    ]


def _adjoint_defect(flow: Flow, components: Sequence[Polynomial]) -> list[Polynomial]:
    defect = [flow.time_derivative(gamma) for gamma in components]
    for (i, j, k), coefficient in flow.linearisation.items():
        defect[j] = defect[j] + flow.jets.adjoint_step(coefficient * components[i], k)
    return defect


def logarithmic_cosymmetries(search: Search, variety: Variety) -> list[Vector]:
    """The gradients of a lattice's conserved Σ c·log P, such as 1/u(n), for P at one site."""
    flow = search.flow(range(-search.evolution.reach, search.evolution.reach + 1))
    jets, ring, ansatz = flow.jets, flow.ring, Ansatz(flow.jets)
    factors = list(_darboux_factors(flow, variety))
    change = ring.sum([ansatz.coefficient() * cofactor for _, cofactor in factors])
    cases = ansatz.solve([jets.integrate_by_parts(change)[1]], variety, generic=True)

    def slope(p: Polynomial, component: int) -> Formula:
        return ring.formula(ring.partial(p, jets.jet(component, 0))) / ring.formula(p)

    return [
        tuple(
            Formula.sum(c.formula() * slope(factors[k][0], j) for k, c in sorted(solution.items()))
            for j in range(jets.width)
        )
        for case in cases
        for solution in case.basis
    ]


def _darboux_factors(flow: Flow, variety: Variety) -> Iterator[tuple[Polynomial, Polynomial]]:
    """The P and K with D_t P = K·P, among the factors of F and of the coefficients of F'."""
    jets, ring, field = flow.jets, flow.ring, flow.jets.field(variety)
    reduced = (field.reduce(p)[0] for p in (*flow.rates, *flow.linearisation.values()))
    factors = {ring.sort_key(f): f for p in reduced for f, _ in ring.factor(p)}
    for _, factor in sorted(factors.items()):
        if {jets.locate(jet)[1] for jet in jets.jets_in(factor)} == {0}:
            cofactor = field.element(flow.time_derivative(factor), factor)
            if cofactor.denominator == ring.one:
                yield factor, cofactor.numerator

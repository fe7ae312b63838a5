"""Densities that follow from invariants which hold at each point, with no flux."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import floor

from integrab_core.algebra import Polynomial, Variety, echelon_form
from integrab_core.calculus import Ansatz, Flow, Search
from integrab_core.plugin import Formula

from ._result import ConservationLaw


def with_pointwise_marked(
    laws: list[ConservationLaw], search: Search, rank: Fraction, orders: range, variety: Variety
) -> list[ConservationLaw]:
    """The basis again, changed so that the laws which are no evidence stand apart, and are marked.

    Those are the densities equivalent to an I with D_t I = 0. Every first integral of an ODE is such an I,
    so there it is the products of lower ones.
    """
    if len(search.scaling.unknowns) == 1 and search.kind != "ode":  # the highest jet of D_t I cannot cancel
        return laws
    if search.kind == "pde":
        orders = range(max(floor(rank + search.depth - min(search.scaling.unknowns)), 0) + 1)
    flow = search.flow(orders)
    if _has_regular_symbol(flow, variety) or _spreads(flow, orders, variety):
        return laws
    if search.kind == "ode":
        invariants = list(_products(search, flow, rank, variety))
    else:
        invariants = _invariants(search, flow, rank, orders, variety)
    if not invariants:
        return laws

    # Find Σ c·ρ + Σ c·I = 0, modulo the image of D and lower ranks.
    jets, ring, ansatz = flow.jets, flow.ring, Ansatz(flow.jets)
    formulas = [law.density_formula for law in laws] + invariants
    total = ring.sum([ansatz.coefficient() * ring.strict_polynomial(formula) for formula in formulas])
    lower = ansatz.unknown(search.candidates(jets, rank, orders).lower).polynomial
    wanted, total = ansatz.size, total + lower
    residual = total + jets.divergence(ansatz.unknown(jets.primitives(ansatz.support(total))).polynomial)
    laws = list(laws)
    for relation in _relations(ansatz, residual, variety, len(laws), wanted):
        own = sorted(k for k in relation if k < len(laws))
        if relation[own[0]].is_rational:  # the exchange keeps a basis at every point of the case
            density = Formula.sum(
                -c * formulas[k] for k, c in relation.items() if len(laws) <= k < len(formulas)
            )
            laws[own[0]] = ConservationLaw(density, Formula.of(0), laws[0].declarations, pointwise=True)
        elif len(own) == 1:
            laws[own[0]] = replace(laws[own[0]], pointwise=True)
    return laws


def _relations(
    ansatz: Ansatz, residual: Polynomial, variety: Variety, leading: int, wanted: int
) -> list[dict[int, Formula]]:
    cases = ansatz.solve([residual], variety, leading, wanted, generic=True)
    return [{k: c.formula() for k, c in v.items() if k < wanted} for case in cases for v in case.basis]


def _has_regular_symbol(flow: Flow, variety: Variety) -> bool:
    """Whether the highest jets enter the rates through an invertible matrix, which rules out any I."""
    top = max((order for _, _, order in flow.linearisation), default=0)
    rows = [
        [flow.linearisation.get((i, j, top), flow.ring.zero) for j in range(flow.jets.width)]
        for i in range(flow.jets.width)
    ]
    field = flow.jets.field(variety)
    return top > 0 and len(
        echelon_form({j: e for j, p in enumerate(r) if (e := field.element(p))} for r in rows)
    ) == len(rows)


def _spreads(flow: Flow, orders: range, variety: Variety) -> bool:
    """Whether the jets are ruled out of an I one by one, as Toda's are from the edge of the window inwards.

    I cannot hold a jet whose rate is the only one to bring in some other jet, which I lacks.
    """
    jets, field = flow.jets, flow.jets.field(variety)
    own = (jets.jet(i, k) for i in range(jets.width) for k in orders)
    rates = {k: {*jets.jets_in(field.reduce(flow.time_derivative(flow.ring.generators[k]))[0])} for k in own}
    while True:
        counts = Counter(jet for held in rates.values() for jet in held - rates.keys())
        if not (lone := [k for k, held in rates.items() if any(counts[jet] == 1 for jet in held)]):
            return not rates
        rates = {k: held for k, held in rates.items() if k not in lone}


def _invariants(search: Search, flow: Flow, rank: Fraction, orders: range, variety: Variety) -> list[Formula]:
    """The I of a rank with D_t I = 0, at a generic point of the variety."""
    leading, lower = (sorted(filter(None, part)) for part in search.candidates(flow.jets, rank, orders))
    ansatz = Ansatz(flow.jets)
    invariant = ansatz.unknown(leading + lower)
    cases = ansatz.solve([flow.time_derivative(invariant.polynomial)], variety, len(leading), generic=True)
    return [ansatz.value(invariant, vector, variety) for case in cases for vector in case.basis]


def _products(search: Search, flow: Flow, rank: Fraction, variety: Variety) -> Iterator[Formula]:
    ranks = (k * search.unit for k in range(1, floor(rank / search.unit)))
    lower = {own: _invariants(search, flow, own, range(1), variety) for own in ranks}
    for own, firsts in lower.items():
        if 2 * own <= rank:
            yield from (first * second for first in firsts for second in lower[rank - own])

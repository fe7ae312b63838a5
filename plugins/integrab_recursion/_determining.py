"""The determining equations of cosymmetries and of recursion operators, for given candidates.

A nonlocal term G D⁻¹ γ of a symmetry and a cosymmetry has a local defect, so only the local part of
D_t R - [F', R] has to be solved for.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations_with_replacement, product
from typing import NamedTuple, TypeAlias

from integrab_core.algebra import Element
from integrab_core.calculus import (
    Combination,
    Expression,
    Functions,
    Linearised,
    Operator,
    Tail,
    basis_among,
    independent,
)
from integrab_core.plugin import Formula

from ._nilpotency import is_nilpotent

Pair: TypeAlias = tuple[Functions, Functions]
"""A symmetry and a cosymmetry."""

Local: TypeAlias = Mapping[tuple[int, int, tuple[int, ...]], Expression]
"""The terms of a local operator, by row, column and power."""


class OutOfReach(Exception):
    """Why the candidates of an order cannot be listed."""


class Terms(NamedTuple):
    """Candidates for the local part. An operator holds a leading one, and the first that it can is monic."""

    leading: list[Local]
    lower: list[Local]


def cosymmetries(
    flow: Linearised, leading: Sequence[Functions], lower: Sequence[Functions] = ()
) -> list[Functions]:
    """Those that some independent vectors span, modulo those that the lower ones do."""
    if not leading:
        return []
    ansatz, vectors = Combination(flow.field), [*leading, *lower]
    basis = ansatz.basis(flow.cosymmetry_defect(ansatz.of_vectors(vectors)), len(leading))
    return [ansatz.vector(vectors, solution) for solution in basis]


def logarithms(flow: Linearised) -> list[Functions]:
    """The gradients of log P, such as 1/u(n), for each factor P of F or of F' that divides D_t P."""
    field, functions = flow.field, filter(None, (*flow.rates, *flow.operator.terms.values()))
    factors = {p.formula(): p for f in functions for p, _ in f.factored()[1] if p.jets()}
    gradients = []
    for p in map(factors.__getitem__, sorted(factors, key=Formula.sort_key)):
        inverse = 1 / p
        if not {*inverse.atoms()} & {*(flow.rate(p) * inverse).cancelled().atoms()}:
            gradients.append(Operator.linearisation(field, [p]).adjoint()([inverse]))
    return basis_among(field, gradients)


def operators_among(flow: Linearised, terms: Terms, pairs: Sequence[Pair]) -> tuple[list[Operator], bool]:
    """Those that the terms and the G D⁻¹ γ of the pairs span.

    Nilpotent ones are left out, and the flag tells whether there were any.
    """
    if not terms.leading:
        return [], False
    field, size = flow.field, len(flow.unknowns)
    entries = [*terms.leading, *terms.lower]
    entries += _renumbered(flow, pairs, entries)

    def combined(weights: Mapping[int, Expression]) -> Operator:
        local = ((p, c * weights[n]) for n, own in enumerate(entries) if n in weights for p, c in own.items())
        tails: dict[int, Tail] = {}  # one for each cosymmetry
        for n, (symmetry, cosymmetry) in enumerate(pairs, len(entries)):
            if n in weights:
                known, _ = tails.get(id(cosymmetry), Tail([field.zero] * size, cosymmetry))
                left = [(f + g * weights[n]).simplified() for f, g in zip(known, symmetry, strict=True)]
                tails[id(cosymmetry)] = Tail(left, cosymmetry)
        return Operator(field, (size, size), local, tails.values())

    def operator(solution: Mapping[int, Element]) -> Operator:
        return combined({n: field(c.formula()) for n, c in solution.items() if c})

    ansatz = Combination(field)
    general = combined({n: ansatz.of([field.one]) for n in range(len(entries) + len(pairs))})
    basis = ansatz.basis([*flow.operator_defect(general).terms.values()], len(terms.leading))
    kept = [r for r in map(operator, basis) if not is_nilpotent(r)]
    if kept or len(basis) < 2:
        return kept, len(kept) < len(basis)
    # Rⁿ is a form of degree n in the coefficients of the basis, so it is zero if it is at all these points.
    for parts in combinations_with_replacement(basis, size):
        total = {k: sum((p[k] for p in parts if k in p), flow.variety.zero) for k in set().union(*parts)}
        if not is_nilpotent(mixed := operator(total)):
            return [mixed], True
    return [], True


def _renumbered(flow: Linearised, pairs: Sequence[Pair], entries: Sequence[Local]) -> Iterator[Local]:
    """The further local terms that an operator gains if the sites of one unknown are numbered otherwise.

    Off the diagonal, G (T - 1)⁻¹ γ becomes G Tᵐ (T - 1)⁻¹ γ, which differs from it by terms G Tᵏ γ.
    """
    if not flow.system.site:
        return
    known: dict[tuple[int, int, int], list[Expression]] = {}
    for (i, j, steps), c in (term for entry in entries for term in entry.items()):
        known.setdefault((i, j, steps[0]), []).append(c)
    indices, powers = range(len(flow.unknowns)), sorted({k for _, _, k in known})
    for i, j, k in product(indices, indices, powers):
        if i != j and (new := [g[i] * gamma[j].shifted(k) for g, gamma in pairs if g[i] and gamma[j]]):
            old = known.get((i, j, k), [])
            kept = independent(flow.field, [[c] for c in (*old, *new)])
            for n in kept:
                if n >= len(old):
                    yield {(i, j, (k,)): new[n - len(old)]}

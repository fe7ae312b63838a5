"""The operators L and M that a pair in companion form stands for."""

from integrab_core.calculus import Expression, Operator
from integrab_core.plugin import Symbol

from ._matrices import Matrix, companion, in_powers
from ._pair import ScalarForm, ScalarTerm, Terms


def scalar_form(x: Matrix, t: Matrix, lam: Symbol) -> ScalarForm | None:
    """None unless the equation for ψ is Lψ = λψ, T is polynomial in λ, and L_t + [L, M] = 0."""
    field, n = x.field, len(x.rows)
    last, first = ([in_powers(entry, lam) for entry in row] for row in (x.rows[-1], t.rows[0]))
    spectral = [(j, k) for j, powers in enumerate(last) for k in powers if k]
    if x - companion(field, x.rows[-1], t.rows[0])[0] or len(spectral) != 1:
        return None
    ((column, power),) = spectral
    if power != 1 or (column and not field.site) or any(k < 0 for powers in first for k in powers):
        return None

    def operator(terms: dict[int, Expression]) -> Operator:
        return Operator(field, (1, 1), {(0, 0, (k,)): c for k, c in terms.items()})

    # On a lattice, L acts on the component that λ multiplies.
    lower = {j - column: -powers[0] for j, powers in enumerate(last) if 0 in powers}
    lax = operator({n - column: field.one} | lower) * (1 / last[column][1])
    own = [in_powers(entry, lam) for entry in t.rows[column]]
    evolution = operator({})
    for k in range(max((k for powers in own for k in powers), default=0), -1, -1):
        evolution = evolution @ lax + operator({j - column: c[k] for j, c in enumerate(own) if k in c})
    if lax.derived(lambda c: c.derivative(field.variables[-1])) + lax @ evolution - evolution @ lax:
        return None
    return ScalarForm(_terms(lax), _terms(evolution))


def _terms(operator: Operator) -> Terms:
    return tuple(ScalarTerm(steps[0], c.formula()) for (_, _, steps), c in reversed(operator.terms.items()))

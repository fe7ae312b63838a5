"""Branches with fewer resonances than the order. Their other perturbations are essentially singular.

As Musette and Conte showed, the equation linearised about an exact solution can still prove branching. By
Liouville's formula, its Wronskian has the logarithmic derivative -c[N-1]/c[N], where Σ c[k]·r^k is its
symbol. Unless the residue of that is whole, some perturbation is branched. A series that diverges proves
nothing: a parabolic cylinder function is single-valued, and has any power in its asymptotic series.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from integrab_core.algebra import Element
from integrab_core.plugin import Formula, Symbol
from integrab_painleve._balances.balance import Balance
from integrab_painleve._setting.chart import ADJUSTABLE
from integrab_painleve._setting.field import SeriesField, in_series_field

from .expansion import Series, series_in
from .truncated import Truncated

_TERMS = (8, 24)


def is_branched(balance: Balance, resonances: Sequence[Fraction]) -> bool:
    """Whether that is proved, for a Laurent series of an ODE, whatever the parameters."""
    frame, chart = balance.frame, balance.frame.chart
    jets = [s for equation in frame.problem.equations for s in equation.symbols() if chart.is_jet(s)]
    orders = {name: max((s.order for s in jets if s.name == name), default=0) for name in chart.unknowns}
    if chart.along or any(frame.depths) or sum(orders.values()) != frame.order:
        return False

    def work(terms: int, field: SeriesField) -> bool:
        series = series_in(field, balance, resonances, Fraction(1), terms)
        if not (_ends(balance, series) or _is_fuchsian_but_for_constants(balance, series, orders)):
            return False
        symbol = (series.substitution(balance).value(frame.problem.symbol(frame.order - k)) for k in (1, 0))
        if (residue := _residue(field, *symbol)) is None:
            return False
        value = field.formula(residue.numerator, residue.denominator)
        if value.is_rational:
            return value.as_fraction().denominator > 1
        return ADJUSTABLE.isdisjoint(map(chart.tier, value.atoms()))

    within = partial(in_series_field, chart, frame.locus.algebra, balance.variety)
    return any(within(partial(work, terms)) for terms in _TERMS)


def _ends(balance: Balance, series: Series) -> bool:
    """Whether the terms that are known are an exact solution, as they are if no power is left out."""
    if any(any(row[-3:]) for row in series.coefficients):
        return False
    equations, count = balance.frame.problem.equations, len(series.coefficients[0])
    degree = max(equation.degree() for equation in equations)
    padded = [row + [series.field.zero] * count * degree for row in series.coefficients]
    return all(map(series._replace(coefficients=padded).substitution(balance).solves, equations))


def _is_fuchsian_but_for_constants(balance: Balance, series: Series, orders: dict[str, int]) -> bool:
    """Whether some unknowns are constant, and the others have all their resonances, and so converge."""
    frame, field = balance.frame, series.field
    constant = {
        j: field.formula(row[0].numerator, row[0].denominator)
        for j, row in enumerate(series.coefficients)
        if not any(row[1:]) and not (row[0] and balance.rational[j])
    }
    values: dict[Symbol, Formula] = {}
    for j, value in constant.items():
        name, x = frame.chart.unknowns[j], frame.chart.variable
        values |= {Symbol(name).differentiated(x, k): value * int(k == 0) for k in range(orders[name] + 1)}
    rows = [i for i, f in enumerate(frame.problem.equations) if not field.element_of(f.substitute(values))]
    entries = (balance.matrix[i][j] for i in rows for j in constant)
    algebraic = all(len(balance.variety.coefficients(entry, frame.r)) < 2 for entry in entries)
    others = sum(order for j, order in enumerate(orders.values()) if j not in constant)
    return len(rows) == len(constant) and algebraic and len(balance.determinant) - 1 == others


def _residue(field: SeriesField, above: Truncated, below: Truncated) -> Element | None:
    """That of a quotient; None if too few terms are known."""
    first, last = above.valuation, below.valuation - 1
    if not below.terms or above.error <= last or below.error - below.valuation <= last - first:
        return None
    quotient: dict[int, Element] = {}
    for power in range(first, last + 1):
        known = field.dot((c, below.terms.get(power - p, field.zero)) for p, c in quotient.items())
        rest = above.terms.get(power, field.zero) - known
        quotient[power - below.valuation] = rest / below.terms[last + 1]
    return quotient.get(-1, field.zero)

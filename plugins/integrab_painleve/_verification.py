"""A check of a result that owes nothing to the recursion: its series are put into the equations as given.

Each series carries the power of g from which it is unknown. Sums, products and derivatives keep track of that
power, and whatever an equation gives below it must be zero.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cache, reduce
from math import ceil
from typing import Any, NamedTuple

from integrab_core import Result
from integrab_core.algebra import Algebra, Element, FunctionField, Relation
from integrab_core.plugin import Atom, Formula, Radical, Root, Symbol

from ._branch import Branch
from ._chart import Chart
from ._field import DifferentialField, in_differential_field
from ._formulas import collect
from ._problem import chart_for
from ._result import PainleveResult
from ._test import run

_EXACT = Fraction(10**9)  # the error of a series that has no further terms


def verify(result: PainleveResult, backend: str) -> bool:
    algebra, system = Algebra(backend), result.system
    chart = chart_for(system, result.settings.manifold == "general")
    if not all(solves(branch, system.equations, chart, algebra) for branch in result.branches):
        return False
    if not result.complete:
        return bool(result.branches) and result.verdict == "inconclusive"
    *_, again = run(system, algebra, **result.settings._asdict())
    return isinstance(again, Result) and _findings(again.json_fields()) == _findings(result.json_fields())


def _findings(data: Any) -> Any:
    """JSON without its sentences, which a later release may word otherwise."""
    if isinstance(data, dict):
        return {key: _findings(value) for key, value in data.items() if key != "reason"}
    return list(map(_findings, data)) if isinstance(data, list) else data


def solves(branch: Branch, equations: Iterable[Formula], chart: Chart, algebra: Algebra) -> bool:
    """Whether the terms before the first unmet condition satisfy the equations, as far as they reach.

    Powers with irrational exponents cannot be put in order, so such a branch has no series to check.
    """
    exact = branch.formulas
    if not all(exponent.is_rational for exponent in exact.exponents):
        return True
    count = next((int(level / branch.step) for level, found in exact.conditions if found), None)
    rows = [row[:count] for row in exact.coefficients]
    if branch.notation.position:
        position = {Symbol(chart.manifold): Formula.of(Symbol(chart.variable))}
        rows = [
            tuple(c.substitute(position) if position.keys() & c.symbols() else c for c in row) for row in rows
        ]
    if not any(row[0] for row in rows):
        return False
    numerators = [equation.numerator for equation in equations]
    formulas = [*numerators, *exact.regular, *(c for row in rows for c in row)]

    def work(field: DifferentialField) -> bool:
        calculus = _Calculus(field, len(rows[0]) * branch.step)
        series = {}
        for name, exponent, row, regular in zip(
            chart.unknowns, exact.exponents, rows, exact.regular, strict=True
        ):
            first = exponent.as_fraction()
            terms = {first + k * branch.step: calculus.element(c) for k, c in enumerate(row)}
            singular = _Series(terms, first + len(row) * branch.step)
            series[name] = calculus.sum([singular, calculus.taylor(regular, singular.error)])
        return not any(calculus.substituted(numerator, series).terms for numerator in numerators)

    return in_differential_field(
        chart, algebra, _base_field(chart, algebra, formulas, exact.constraints), work
    )


def _base_field(
    chart: Chart, algebra: Algebra, formulas: list[Formula], constraints: Iterable[Formula]
) -> FunctionField:
    """It has the roots that the formulas hold, and obeys the constraints."""
    atoms = dict.fromkeys(atom for formula in (*formulas, *constraints) for atom in formula.atoms())
    roots = sorted((a for a in atoms if not isinstance(a, Symbol)), key=lambda a: len(Formula.of(a).atoms()))
    inner = [atom for formula in (*map(Formula.of, roots), *constraints) for atom in formula.atoms()]
    ring = algebra.ring(dict.fromkeys(inner))

    def relation(atom: Atom, coefficients: Iterable[Formula]) -> Relation:
        parts, k = list(map(ring.polynomial, coefficients)), ring.position[atom]
        parts = [part * (1 / ring.native.leading_coefficient(parts[-1])) for part in parts]
        return Relation(k, parts, ring.from_coefficients(parts, k))

    relations = []
    for root in roots:
        if isinstance(root, Radical):
            relations.append(relation(root, [-root.radicand, Formula.of(0), Formula.of(1)]))
        elif isinstance(root, Root):
            relations.append(relation(root, root.coefficients))
    for constraint in reversed(list(constraints)):
        leader = max(constraint.symbols(), key=chart.rank)
        parts = ring.native.coefficients(ring.polynomial(constraint), ring.position[leader])
        relations.append(relation(leader, map(ring.formula, parts)))
    return FunctionField(ring, relations)


class _Series(NamedTuple):
    """Σ terms[p]·g^p + O(g^error)."""

    terms: dict[Fraction, Element]
    error: Fraction

    @property
    def valuation(self) -> Fraction:
        return min(self.terms, default=self.error)


class _Calculus:
    def __init__(self, field: DifferentialField, length: Fraction) -> None:
        self._field, self._length = field, length

    def element(self, formula: Formula) -> Element:
        field = self._field
        values = {atom: field.value(atom) for atom in formula.atoms()}

        def polynomial(part: Formula) -> Element:
            if all(atom in field.atoms for atom in values):
                return field.element(field.polynomial(part))
            return field.dot(
                (field.constant(c), reduce(Element.__mul__, (values[a] ** k for a, k in product), field.one))
                for product, c in part.terms
            )

        return polynomial(formula.numerator) / polynomial(formula.denominator)

    def taylor(self, formula: Formula, error: Fraction) -> _Series:
        """A function of the variables about the manifold."""
        field, terms, value = self._field, {}, self.element(formula)
        for k in range(max(0, ceil(error))):
            terms[Fraction(k)] = value
            value = (
                field.zero if field.chart.general else field.partial(value, field.chart.variable) / (k + 1)
            )
        return self.sum([_Series(terms, Fraction(len(terms)) if value else _EXACT)])

    def sum(self, parts: list[_Series]) -> _Series:
        one, error = self._field.one, min(part.error for part in parts)
        return self._gathered(((p, c, one) for part in parts for p, c in part.terms.items()), error)

    def product(self, left: _Series, right: _Series) -> _Series:
        error = min(left.error + right.valuation, right.error + left.valuation)
        return self._gathered(
            ((p + q, a, b) for p, a in left.terms.items() for q, b in right.terms.items()), error
        )

    def derivative(self, series: _Series, variable: str) -> _Series:
        field, terms = self._field, series.terms.items()
        slope = self.element(field.chart.slope(variable))
        parts = [(p - 1, c, slope * field.constant(p)) for p, c in terms]
        if variable in field.chart.along:
            parts += [(p, field.tangential(c, variable), field.one) for p, c in terms if p < series.error - 1]
        return self._gathered(parts, series.error - 1)

    def substituted(self, equation: Formula, series: dict[str, _Series]) -> _Series:
        @cache
        def jet(symbol: Symbol) -> _Series:
            if not symbol.derivatives:
                return series[symbol.name]
            variable = symbol.derivatives[-1][0]
            return self.derivative(jet(symbol.differentiated(variable, -1)), variable)

        parts = []
        monomials = collect(equation, lambda atom: isinstance(atom, Symbol) and atom.name in series)
        for monomial, coefficient in monomials.items():
            factors = [jet(atom) for atom, power in monomial for _ in range(power)]
            reach = max((factor.error - factor.valuation for factor in factors), default=self._length + 1)
            parts.append(reduce(self.product, factors, self.taylor(coefficient, max(reach, self._length))))
        return self.sum(parts)

    def _gathered(self, products: Iterable[tuple[Fraction, Element, Element]], error: Fraction) -> _Series:
        groups: dict[Fraction, list[tuple[Element, Element]]] = {}
        for power, left, right in products:
            if power < error:
                groups.setdefault(power, []).append((left, right))
        return _Series({p: c for p, pairs in groups.items() if (c := self._field.dot(pairs))}, error)

"""The canonical densities of u_t = F, of order n ≥ 2, by the Riccati recursion of Chen, Lee and Liu.

A formal symmetry has an eigenfunction ψ = φ·e that solves ψ_t = F'[ψ], where one component of e is 1 and

    φ_x/φ = p = ρ₋₁ z + ρ₀ + ρ₁/z + …,        φ_t/φ = σ = κ(t) zⁿ + σ₋₁ z + σ₀ + σ₁/z + …

Any constants in σ can be had by a change of z that depends on t. The price is that z then moves, as
z_t = v = c₀ z + c₁ + c₂/z + … with unknown functions of t. So the conditions are p_t + v p_z = σ_x, and

    Σ F_i (D + p)^i e = σ e + e_t + v e_z

gives each ρ_k from the fluxes before it. Every list here holds a series from its highest power down.
"""

from __future__ import annotations

from integrab_core.calculus import Expression, Matrix, adjugate, by_parts, euler, inverse

from ._constants import IntegrationConstants
from ._equation import MemberFlow
from ._primitives import first_density, flux
from ._sequence import Defect
from ._spectrum import eigenvalues, leading_matrix
from ._vanishing import Undecided

_GAPS = (
    "it cannot find every eigenvalue of the leading matrix",
    "the leading matrix has the eigenvalue 0",
    "the leading matrix has a repeated eigenvalue",
)


def sequences(equation: MemberFlow) -> tuple[list[Riccati], str]:
    """One for each simple nonzero eigenvalue of the leading matrix, and why there are no more."""
    if equation.linearisation.order < 2:
        raise Undecided("the theorem needs an equation of order 2 or more")
    found, gaps = [], set[int]()
    for pair in list(eigenvalues(equation)):
        if pair is None:
            gaps.add(0)
        elif not pair[1]:
            gaps.add(1)
        elif not _is_simple(*pair):
            gaps.add(2)
        else:
            found.append(pair)
    return [Riccati(*pair) for pair in found], _GAPS[min(gaps)] if gaps else ""


def _shifted(equation: MemberFlow, eigenvalue: Expression) -> Matrix:
    rows = enumerate(leading_matrix(equation))
    return [[c - eigenvalue * int(i == j) for j, c in enumerate(row)] for i, row in rows]


def _is_simple(equation: MemberFlow, eigenvalue: Expression) -> bool:
    """The trace of the adjugate is the slope of the characteristic polynomial."""
    projector = adjugate(equation.field, _shifted(equation, eigenvalue))
    return bool(equation.field.sum(row[i] for i, row in enumerate(projector)))


class Riccati:
    reach = 0

    def __init__(self, equation: MemberFlow, eigenvalue: Expression) -> None:
        self.equation, self._field, self.constants = equation, equation.field, IntegrationConstants(equation)
        field, size = equation.field, range(len(equation.rates))
        self._n = n = equation.linearisation.order
        self.eigenvalue = eigenvalue.formula() if len(size) > 1 else None
        first = first_density(equation, eigenvalue, n)
        kappa = (eigenvalue * first**n).simplified()
        shifted = _shifted(equation, eigenvalue)
        # The adjugate has rank 1: its columns are eigenvectors, and its trace is not zero.
        projector = adjugate(field, shifted)
        self._unit = unit = next(i for i in size if projector[i][i])
        vector = [(projector[i][unit] / projector[unit][unit]).simplified() for i in size]
        # What a new ρ, in the column of the unit, and the new components of e add to the equation.
        step = [
            [n * kappa / first * vector[i] if j == unit else shifted[i][j] * first**n for j in size]
            for i in size
        ]
        self._inverse = inverse(field, step)
        self._p, self._v, self._divergences = [first], list[Expression](), list[Expression]()
        self._sigma = [kappa, *[field.zero] * (n - 2)]
        self._powers = [(first**i).simplified() for i in range(n + 1)]
        # For each unknown and each i, the series (D + p)^i e.
        self._y = [[[(c * factor).simplified()] for factor in self._powers] for c in vector]

    def condition(self, index: int) -> list[Expression]:
        if index >= 0:
            self._extend()
        self._v.append(self.constants.new())
        self._divergences.append(self.constants.reduced(self._rate(self._p[-1]) + self._correction()))
        return euler(self._field, self._divergences[-1])

    def evidence(self) -> Defect:
        chosen = self.constants.chosen
        density, correction = chosen(self._p[-1]), chosen(self._correction())
        plain = by_parts(self._field, density)[1]
        remainder = by_parts(self._field, chosen(self._rate(plain)) + correction)[1]
        return Defect(plain.formula(), by_parts(self._field, correction)[1].formula(), remainder.formula())

    def gradient(self, index: int) -> list[Expression]:
        """The variational derivatives of a density that has been found."""
        return euler(self._field, self.constants.chosen(self._p[index + 1]))

    def _rate(self, function: Expression) -> Expression:
        return function.derivative(self.equation.time)

    def _correction(self) -> Expression:
        """The last term of v p_z."""
        return self._field.dot(reversed(self._v), (rho * (1 - b) for b, rho in enumerate(self._p)))

    def _extend(self) -> None:
        field, n, a, reduced = self._field, self._n, len(self._p), self.constants.reduced
        p, sigma, v, operator = self._p, self._sigma, self._v, self.equation.linearisation
        is_stale = any(map(self.constants.within, (*p, *(c for y in self._y for c in y[0]))))
        for series in (sigma, v, *([p, *(series for y in self._y for series in y)] if is_stale else ())):
            series[:] = map(reduced, series)
        if a >= n - 1:
            sigma.append(flux(field, reduced(self._divergences[a - n + 1])))
        for y in self._y:  # first as if the new terms of p and e were zero
            y[0].append(field.zero)
            for i in range(n):
                y[i + 1].append(y[i][a - 1].derivative(field.variables[0]) + field.dot(p, y[i][:0:-1]))
        misfits = []
        for row, (e, *_) in enumerate(self._y):
            terms = [field.dot(sigma[1 : a + 1], e[a - 1 :: -1])]
            if a >= n:
                terms += [self._rate(e[a - n]), *(v[a - n - b] * e[b] * -b for b in range(1, a - n + 1))]
            for (i, j, (k, _)), c in operator.terms.items():
                if i == row and a >= n - k:
                    terms.append(-c * self._y[j][k][a - n + k])
            misfits.append(reduced(field.sum(terms)))
        new = [field.dot(row, misfits) for row in self._inverse]
        p.append(new[self._unit])
        new[self._unit] = field.zero
        for y, change in zip(self._y, new, strict=True):
            for i, series in enumerate(y):
                gain = self._powers[i] * change + self._powers[max(i - 1, 0)] * p[a] * y[0][0] * i
                series[a] = (series[a] + gain).simplified()

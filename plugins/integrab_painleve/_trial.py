"""One balance put through steps 2 and 3: its resonances, its series, and what they say."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import prod

from integrab_core.algebra import Element, Polynomial
from integrab_core.plugin import Formula

from ._balances import Balance
from ._branch import Outcome
from ._chart import Tier
from ._series import Series, expand, step_of

MOST_LEVELS = 400
_ADJUSTABLE = {Tier.PARAMETER, Tier.FUNCTION}


class Trial:
    """The outcome stands once `complete` has been called; before that, only a "fail" does."""

    def __init__(self, balance: Balance, order: int) -> None:
        self.balance, self.frame, self.variety = balance, balance.frame, balance.variety
        self.resonances: list[Fraction] = []  # the rational ones, as often as they are roots
        self.irrational: list[Polynomial] = []  # the factors that give the others
        self._find_resonances()
        self.series: Series | None = None
        self.remedy: list[Formula] | None = None  # equations in the parameters that mend the first fault
        self.broken_at: Fraction | None = None

        fixed = [e for e in balance.rational if e is not None]
        self.is_rational = len(fixed) == self.frame.size and not self.irrational
        self.is_whole = all(number.denominator == 1 for number in (*fixed, *self.resonances))
        self.is_full = len(balance.determinant) - 1 == order
        negative = [r for r in self.resonances if r < 0]
        self.principal = self.is_rational and self.is_full and negative == [-1]
        self.varies = False  # whether some values of the parameters may make all the numbers whole
        self.outcome: Outcome = "pass" if self.is_whole else "weak"
        self.reason = (
            "it meets every condition" if self.is_whole else "its Puiseux series meets every condition"
        )
        if not self.is_rational:
            self._judge_irrational()
        elif balance.free < self.resonances.count(Fraction(0)):
            self._too_few(Fraction(0), balance.free)

    @property
    def depth(self) -> Fraction:
        return max(self.resonances, default=Fraction(0))

    def _find_resonances(self) -> None:
        ring, r, determinant = self.frame.ring, self.frame.r, self.balance.determinant
        scale = determinant[-1].inverse()
        monic, _ = self.variety.common_denominator([c * scale for c in determinant])
        for factor, times in ring.roots(ring.from_coefficients(monic, r), r) if len(monic) > 1 else ():
            if ring.native.degrees(factor) == {r: 1}:
                terms = {m: ring.native.fraction(c) for m, c in ring.native.terms(factor).items()}
                self.resonances += [-terms.get((), Fraction(0)) / terms[r,]] * times
            else:
                self.irrational += [factor] * times
        self.resonances.sort()

    def _judge_irrational(self) -> None:
        variety, r = self.variety, self.frame.r
        exponents = [variety.element(e) for e in self.balance.exponents]
        quantities = [("an exponent", [e]) for e in exponents if e.as_fraction() is None]
        for factor in self.irrational:
            *lower, top = variety.coefficients(factor, r)
            quantities.append(("a resonance", [c / top for c in lower]))
        findings = []
        for name, values in quantities:
            roles = set().union(
                *(self.frame.roles(p, variety) for v in values for p in (v.numerator, v.denominator))
            )
            if not roles:
                findings.append((0, f"{name} is irrational or complex"))
            elif not roles & _ADJUSTABLE:
                findings.append((1, f"{name} varies with the arbitrary data of the solution"))
            elif roles - _ADJUSTABLE and (remedy := self._to_be_constant(values)):
                findings.append((2, f"{name} varies with the arbitrary data of the solution"))
                self.remedy = remedy
            else:
                findings.append((3, f"{name} depends on the parameters, and is not rational in general"))
        kind, self.reason = min(findings)
        self.varies, self.remedy = kind == 3, self.remedy if kind == 2 else None
        self.outcome = "fail" if self.balance.certain else "inconclusive"
        if not self.balance.certain:
            self.reason += ", but the balance exists only where the real parts of its exponents allow"

    def _to_be_constant(self, values: list[Element]) -> list[Formula]:
        """Equations for rational functions to be free of arbitrary data, or none if they are algebraic."""
        ring, tiers = self.frame.ring, self.frame.tiers
        used = {k for v in values for p in (v.numerator, v.denominator) for k in ring.native.degrees(p)}
        data = sorted(k for k in used if tiers[k] > Tier.FUNCTION)
        if not self.variety.bound.isdisjoint(data):
            return []
        slopes = (
            ring.partial(v.numerator, k) * v.denominator - v.numerator * ring.partial(v.denominator, k)
            for v in values
            for k in data
        )
        reduced = (ring.formula(self.variety.reduce(slope)[0]) for slope in slopes)
        return [part for slope in reduced for part in self.frame.chart.demands(slope)]

    def complete(self, terms: int = 0, thorough: bool = False) -> None:
        """Expand the series, if it has one, and take its conditions into the outcome."""
        if None in self.balance.rational or (self.varies and not terms):
            return
        step = step_of(self.balance, self.resonances)
        if self.depth / step > MOST_LEVELS:
            if self.outcome != "fail":
                self.outcome = "inconclusive"
                self.reason = f"its last resonance lies more than {MOST_LEVELS} levels deep"
            return
        self.series = series = expand(self.balance, self.resonances, step, terms, thorough)
        for level, resonance in series.resonances.items():
            if self.outcome == "fail":
                break
            if resonance.free < self.resonances.count(level):
                self._too_few(level, resonance.free)
            elif resonance.residuals:
                self.outcome, self.broken_at = "fail", level
                self.reason = f"the compatibility condition at level {level} does not hold"
                self.remedy = list(resonance.remedy)

    def _too_few(self, level: Fraction, free: int) -> None:
        self.outcome, self.broken_at = "fail", level
        self.reason = (
            f"the resonance {level} has multiplicity {self.resonances.count(level)}, "
            f"but {free} free coefficient{'s' * (free != 1)}"
        )

    def degenerations(self, hopeful: bool) -> Iterator[list[Formula]]:
        """Systems of equations in the parameters, outside whose solutions this trial runs the same way.

        If only `hopeful` ones are wanted, isolated conjugates are not followed to where they merge. That
        gives a resonance 0 with no free coefficient.
        """
        frame, variety, ring = self.frame, self.variety, self.frame.ring
        critical = [*frame.leading, self.balance.determinant[-1].numerator]
        for relation in variety.relations:
            tier = frame.tiers[relation.generator]
            if tier >= Tier.FUNCTION:
                critical.append(relation.initial)
                if relation.degree > 1 and not (hopeful and tier == Tier.SERIES and not self.balance.free):
                    critical.append(ring.partial(relation.polynomial, relation.generator))
        if self.series:
            terms = self.series.field.ring.native.terms
            pivots = (p for resonance in self.series.resonances.values() for p in resonance.pivots)
            critical += [ring.native.from_terms(terms(pivot.numerator)) for pivot in pivots]
        norms = (variety.norm(variety.reduce(polynomial)[0]) for polynomial in critical)
        for factor in _distinct(f for norm in norms for f, _ in ring.factor(norm)):
            if frame.roles(factor) & _ADJUSTABLE:
                yield frame.chart.demands(ring.formula(factor))

    @property
    def varying_factor(self) -> Polynomial:
        return prod(self.irrational, start=self.frame.ring.one)


def _distinct(polynomials: Iterable[Polynomial]) -> list[Polynomial]:
    found: list[Polynomial] = []
    for polynomial in polynomials:
        if polynomial not in found:
            found.append(polynomial)
    return found

"""One balance put through steps 2 and 3: its resonances, its series, and what they say."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from integrab_core.plugin import Formula

from ._balances import Balance
from ._branch import Outcome
from ._chart import ADJUSTABLE, Tier
from ._resonances import Dependence, resonances_of, worst_irrationality
from ._series import Series, expand, step_of

MOST_LEVELS = 400


class Trial:
    """The outcome stands once `complete` has been called; before that, only a "fail" does."""

    def __init__(self, balance: Balance, order: int) -> None:
        self.balance, self.frame, self.variety = balance, balance.frame, balance.variety
        self.resonances, self.irrational = resonances_of(balance)
        self.depth = max(self.resonances, default=Fraction(0))
        self.series: Series | None = None
        self.broken_at: Fraction | None = None

        flaw = worst_irrationality(balance, self.irrational)
        self.is_rational = flaw is None
        self.varies = flaw is not None and flaw.dependence == Dependence.PARAMETERS
        self.remedy = flaw.remedy if flaw else None  # equations in the parameters that mend the first fault
        self.is_whole = all(n is None or n.denominator == 1 for n in (*balance.rational, *self.resonances))
        self.is_full = len(balance.determinant) - 1 == order
        self.principal = self.is_rational and self.is_full and [r for r in self.resonances if r < 0] == [-1]

        self.outcome: Outcome = "pass" if self.is_whole else "weak"
        self.reason = f"its {'Laurent' if self.is_whole else 'Puiseux'} series meets every condition"
        if flaw and balance.certain:
            self.outcome, self.reason = "fail", flaw.reason
        elif flaw:
            self.outcome = "inconclusive"
            self.reason = f"{flaw.reason}, but the balance exists only if its exponents' real parts allow"
        elif balance.free < self.resonances.count(Fraction(0)):
            self._too_few(Fraction(0), balance.free)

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
        if series := self.series:
            pivots = (pivot for resonance in series.resonances.values() for pivot in resonance.pivots)
            critical += [ring.convert(pivot.numerator, series.field.ring) for pivot in pivots]
        norms = (variety.norm(variety.reduce(polynomial)[0]) for polynomial in critical)
        factors = (f for norm in norms for f, _ in ring.factor(norm) if frame.roles(f) & ADJUSTABLE)
        return map(frame.chart.demands, dict.fromkeys(map(ring.formula, factors)))

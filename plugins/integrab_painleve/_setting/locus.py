"""Irreducible sets of parameter values and coefficient functions, with the data of a series above them."""

from integrab_core import calculus
from integrab_core.plugin import Formula

from .chart import ADJUSTABLE, Chart, Tier


class ChartLocus(calculus.Locus[Chart]):
    @property
    def has_freedom(self) -> bool:
        """Whether a parameter or a function is left to be chosen."""
        free = (atom for atom in self.ring.atoms if atom not in self.bound)
        return any(self.chart.tier(atom) in ADJUSTABLE for atom in free)

    @property
    def is_movable(self) -> bool:
        """Whether the variables and the manifold are left arbitrary."""
        return not any(map(self.chart.is_arbitrary, self.bound))

    def equations(self, highest: Tier) -> list[Formula]:
        """Those of the projection on the tiers up to the highest."""
        return [equation for atom, equation in self.basis.items() if self.chart.tier(atom) <= highest]

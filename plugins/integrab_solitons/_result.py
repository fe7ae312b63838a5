"""The findings, with their report, their check and their picture."""

from __future__ import annotations

from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING

from integrab_core.plugin import Block, Declarations, Heading, Paragraph, Symbol, listed_cases, verification

from ._findings import SolitonFindings, declared, operators
from ._report import family_blocks, outline

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MEANINGS = {
    "pass": "A pass is evidence of integrability, and no proof.",
    "conditional": "A pass is evidence of integrability, and no proof.",
    "fail": "This is evidence against integrability, and no proof. Special wave vectors do not count.",
    "inconclusive": "This shows nothing about integrability, either way.",
}


class SolitonResult(SolitonFindings):
    """The verdict, the cases that pass or are undecided, and in `results` the formulas of each case."""

    @verification
    def verify(self, backend: str | None = None) -> bool:
        """Put each formula into the equations, and find the verdict and its cases anew."""
        from ._search import verify

        return verify(self, backend)

    def plot(self, path: str | PathLike[str] | None = None) -> Figure:
        """Draw two solitons that collide, or one if there are no more. With a path, save the figure."""
        from ._plot import plot_collision

        return plot_collision(self, path)

    def report_declarations(self) -> Declarations:
        names = declared(self.system.declarations, self.results)
        shown = (name for name in names.parameters if Symbol(name) not in operators(names))
        return replace(names, parameters=tuple(shown))

    def summary(self) -> list[Block]:
        general = [family for family in self.results[:1] if not family.case.equations]
        return [
            *self._verdict(),
            *(block for f in general for block in outline(f, self.report_declarations())),
        ]

    def report(self) -> list[Block]:
        blocks = [*self._verdict(), Paragraph(_MEANINGS[self.verdict])]
        for family in self.results:
            peers = [other for other in self.results if other.case == family.case]
            where = family.case.conditions(self.system.nonzero)
            kind = f"Kind {peers.index(family) + 1}" * (len(peers) > 1)
            if kind or where:
                blocks.append(Heading([kind, *([", if " if kind else "If ", *where] if where else [])], 2))
            blocks += family_blocks(family, self.system, self.report_declarations())
        return blocks

    def _verdict(self) -> list[Block]:
        groups = {"It passes": self.passes_when, "The test is inconclusive": self.undecided_when}
        return [
            Paragraph(f"Verdict: {self.verdict}. {self.reason}"),
            *listed_cases(groups, self.system.nonzero),
        ]

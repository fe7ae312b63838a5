"""The findings, with their report and their check."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from integrab_core.algebra import Algebra
from integrab_core.plugin import (
    Block,
    Call,
    Display,
    Formula,
    Heading,
    Inline,
    Math,
    Paragraph,
    Symbol,
    Table,
    joined,
    verification,
)

from ._findings import Integrals, IntegralsFindings

_MOST_SHOWN = 12  # cases
_MULTIPLIER: list[Inline] = [
    *("A Jacobi multiplier, with ", Math("D_t M = -M div f", r"D_t M = -M \operatorname{div} f"), ", is")
]
_MEASURE = "An invariant measure has the density"


class IntegralsResult(IntegralsFindings):
    """The integrals of each case, with Darboux polynomials, a multiplier, a bracket and a certificate."""

    @verification
    def verify(self, backend: str | None = None) -> bool:
        """Put each formula into its definition, count the integrals, and check what each case assumes."""
        from integrab_core.calculus import Dynamics, Problem, SolvedMap, Step, everywhere

        from ._check import Check
        from ._maps import MapCheck

        algebra = Algebra(backend)
        problem, start = Problem(self.system, algebra), everywhere(self.system, algebra)
        for found in self.results:
            loci = [locus for locus in start.real_points(found.case.equations) if locus.satisfies(found.case)]
            for locus in loci:
                if self.system.kind == "map":
                    assumes = MapCheck(Step(SolvedMap(self.system, algebra), locus.variety), found).assumes
                else:
                    assumes = Check(Dynamics(problem.solved, locus.variety), found).assumes
                if any(part.satisfies(found.case) for f in assumes for part in locus.real_points([f])):
                    return False
            if not loci:
                return False
        return True

    def summary(self) -> list[Block]:
        general = self.best(lambda case: not case.equations)
        return list(self._shown(general, briefly=True)) if general else [Paragraph("None was found.")]

    def report(self) -> list[Block]:
        blocks: list[Block] = (
            []
            if self.best(lambda case: not case.equations)
            else [Paragraph("None was found" + " in general" * bool(self.results) + ".")]
        )
        shown = sorted(
            self.results, key=lambda own: (bool(own.case.equations), not own.certificate, not own.integrals)
        )[:_MOST_SHOWN]
        for found in (found for found in self.results if found in shown):
            where = found.case.conditions(self.system.nonzero)
            blocks += [Heading(["If ", *where] if where else "In general", 2)] * bool(
                where or self.results[1:]
            )
            blocks += self._shown(found, briefly=False)
        if more := len(self.results) - len(shown):
            blocks.append(Paragraph(f"The JSON has {more} more cases."))
        return [*blocks, Paragraph(self._searched())]

    def _shown(self, found: Integrals, briefly: bool) -> Iterator[Block]:
        if found.certificate:
            yield Paragraph(f"Certified: {self.statement(found)}.")
        elif not found.integrals:
            yield Paragraph("No integral was found.")
        names = map(Symbol, self.system.declarations.unused("P", first=()))
        for k, integral in enumerate(found.integrals, 1):
            if parts := _exponential_factor(integral):
                name = Formula.of(next(names))
                yield Display(name, parts[1])
                integral = name * parts[0]
            yield Display(Math(f"I{k}", f"I_{{{k}}}"), integral)
        for integral, period in found.periodic if not briefly else ():
            yield Paragraph(f"This returns to its value every {period} steps:")
            yield Display(Math(f"K{period}", f"K_{{{period}}}"), integral)
        if found.multiplier is not None and not (briefly and found.multiplier not in found.used()):
            yield Paragraph(_MEASURE if self.system.kind == "map" else _MULTIPLIER)
            yield Display(Math("M", "M"), found.multiplier)
        if found.poisson and not briefly:
            brackets: list[list[Inline]] = [
                [Math("{", r"\{"), left, Math(", ", ","), right, Math("} = ", r"\} ="), value]
                for left, right, value in found.poisson.brackets
            ]
            yield Paragraph(["The flow is Hamiltonian with the brackets ", *joined(brackets), ", and"])
            yield Display(Math("H", "H"), found.poisson.hamiltonian)
        if found.darboux and not briefly:
            yield Table(["Darboux polynomial", "cofactor"], [[*pair] for pair in found.darboux])

    def _searched(self) -> list[Inline]:
        letters, weight, degree, degrees, missing = self.bounds
        text: list[Inline] = ["Each formula was checked against its definition. " * bool(self.results)]
        if degrees:
            pairs = "; ".join(
                f"{total}" + f", with {each} in each" * (each < total) for total, each in degrees
            )
            others = (
                f"up to {missing} more could not be written down"
                if missing
                else "there is no other independent one"
            )
            text += [
                "The search took numerators and denominators in ",
                *joined(letter for letter, _ in letters),
            ]
            text.append(
                f" up to the degrees {pairs}. Within those, an orbit at random values shows that {others}. "
            )
        elif letters:
            weights = {own for _, own in letters}
            measure = "degree" if weights == {1} else "weight"
            named: list[list[Inline]] = [[letter, f" ({own})" * (weights != {1})] for letter, own in letters]
            text += [f"The search took products up to {measure} {weight} of ", *joined(named)]
            text.append(f", and every Darboux polynomial up to degree {degree}" * bool(degree) + ". ")
        return [*text, "More integrals may exist; --weight and --effort search further."]


def _exponential_factor(integral: Formula) -> tuple[Formula, Formula] | None:
    """An exponential that all the terms of a long integral share, and the rest of it."""
    parts = integral.collected(lambda atom: isinstance(atom, Call) and atom.function == "exp")
    (factor, rest), *others = parts.items()
    is_shared = factor and not others and len(rest) > 2 and integral.is_polynomial
    return (Formula({factor: Fraction(1)}), rest) if is_shared else None

"""Hamiltonian structures as a result."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Annotated, Any

from integrab_core import Case, Result, System
from integrab_core.calculus import Problem, Written, describe_weights, indexed
from integrab_core.plugin import (
    Block,
    Declarations,
    Display,
    Evidence,
    Heading,
    Inline,
    Math,
    Paragraph,
    Text,
    verification,
)

from ._structure import CompatiblePair, HamiltonianStructure, StructureAttempt

_FLOW = Math("u_t = P δH/δu", r"u_t = P\,\delta H/\delta u")


@dataclass(frozen=True, kw_only=True, repr=False)
class HamiltonianResult(Result):
    """Each pair in `compatible` is a certificate. Those in `discounted` are compatible, but prove nothing."""

    test = "hamiltonian"
    title = "Hamiltonian structures"

    scaling: Annotated[tuple[tuple[str, Fraction], ...], "weights"]
    window: int | None  # on a lattice, how far apart the sites of one term may be
    degree: int | None  # the bound on the degree in unknowns and functions of weight 0, if there are any
    candidates: int  # the most in one linear system
    structures: tuple[HamiltonianStructure, ...] = ()
    compatible: tuple[CompatiblePair, ...] = ()
    discounted: tuple[CompatiblePair, ...] = ()
    searched: tuple[StructureAttempt, ...] = ()

    @property
    def weights(self) -> dict[str, Fraction]:
        return dict(self.scaling)

    @property
    def bihamiltonian(self) -> bool:
        """Whether general parameters have a certificate."""
        return any(not pair.case.equations for pair in self.compatible)

    @verification
    def verify(self, backend: str | None = None) -> bool:
        from ._verification import verify

        return verify(self.system, self.structures, self.compatible, self.discounted, backend)

    def json_fields(self) -> dict[str, Any]:
        return {"bihamiltonian": self.bihamiltonian, **super().json_fields()}

    def headline(self) -> str:
        general = str(self.finding(lambda case: not case.equations))
        cases = len({pair.case.equations for pair in self.compatible})
        return general if self.bihamiltonian or not cases else f"a compatible pair in {cases} of its cases"

    def special_cases(self) -> Sequence[Case]:
        return [pair.case for pair in self.compatible]

    def evidence(self, applies: Callable[[Case], bool]) -> Evidence | None:
        is_certified = any(applies(pair.case) for pair in self.compatible)
        return (
            Evidence("certificate", "it has two compatible Hamiltonian operators") if is_certified else None
        )

    def finding(self, applies: Callable[[Case], bool]) -> Text:
        if any(applies(pair.case) for pair in self.compatible):
            return "a compatible pair"
        cases = [structure.case.equations for structure in self.structures if applies(structure.case)]
        count = max(map(cases.count, cases), default=0)
        found = f"{count} found, no certificate" if count else "none found"
        is_cut = any(attempt.unfinished and applies(attempt.case) for attempt in self.searched)
        return found + " (search cut short)" * is_cut

    def report(self) -> list[Block]:
        blocks: list[Block] = [Paragraph(["Weights: ", *describe_weights(self.weights), "."])]
        idle: list[StructureAttempt] = []
        for attempt in self.searched:
            own = self._positions(attempt.case)
            if attempt.case.equations and not own:
                idle.append(attempt)
                continue
            if self.system.parameters:
                where = ["If ", *self._described(attempt.case)]
                blocks.append(Heading(where if attempt.case.equations else "For general parameters", 2))
            for k in own:
                blocks += self._proviso(f"Structure {k + 1}", self.structures[k].case, attempt.case)
                blocks += structure_blocks(self.system, self.structures[k], k + 1)
            blocks += [*self._pairs(attempt.case, own), Paragraph(_scope(attempt))]
        blocks += [Heading("Other cases", 2)] if idle else []
        blocks += (
            Paragraph(["If ", *self._described(a.case), ", no more was found. ", _scope(a)]) for a in idle
        )
        return [*blocks, Paragraph(self._bounds()), *self._meaning()]

    def report_declarations(self) -> Declarations:
        """Space comes first, also in an evolution in z."""
        return Problem(self.system).first_order.system.declarations

    def summary(self) -> list[Block]:
        blocks: list[Block] = []
        for pair in {pair.case.equations: pair for pair in reversed(self.compatible)}.values():
            if pair.case.equations:
                blocks.insert(
                    0, Paragraph(["If ", *self._described(pair.case), ", there is a compatible pair."])
                )
        if general := next((pair for pair in self.compatible if not pair.case.equations), None):
            lead: list[Block] = [Paragraph(["Two compatible structures ", _FLOW, " make a new symmetry:"])]
            for number, k in enumerate(general.positions, 1):
                lead += structure_blocks(self.system, self.structures[k], number)
            return [*lead, *self._proviso("This", general.case, self.searched[0].case)]
        count = len(self._positions(Case()))
        found = (
            f"Structures found: {count}, but no pair that certifies" if count else "No structure was found"
        )
        text = found + " for general parameters" * bool(self.system.parameters) + "."
        if any(attempt.unfinished for attempt in self.searched):
            text += " A bound on the work cut the search short; hamiltonian --candidates N raises it."
        return [Paragraph(text), *blocks]

    def _positions(self, case: Case) -> list[int]:
        return [
            k for k, structure in enumerate(self.structures) if structure.case.equations == case.equations
        ]

    def _described(self, case: Case) -> list[Inline]:
        return case.describe(self.system.nonzero)

    def _proviso(self, subject: str, case: Case, within: Case) -> list[Block]:
        more = tuple(f for f in case.inequations if f not in within.inequations or not within.equations)
        more = tuple(f for f in more if str(f) not in self.system.nonzero)
        return [Paragraph([f"{subject} assumes ", *self._described(Case((), more)), "."])] if more else []

    def _pairs(self, case: Case, own: Sequence[int]) -> Iterator[Block]:
        good, flawed = ([p for p in ps if p.positions[0] in own] for ps in (self.compatible, self.discounted))
        if good:
            text = f"Compatible: {_named(good)}. The equation is bi-Hamiltonian."
            yield Paragraph(f"{text} The first pair makes the symmetry")
            for name, component in zip(self.system.unknowns, good[0].symmetry, strict=True):
                yield Display(indexed(Math("G", "G"), self.system, name), component)
            yield from self._proviso("That pair", good[0].case, case)
        for flaw in dict.fromkeys(pair.flaw for pair in flawed):
            named = _named([pair for pair in flawed if pair.flaw == flaw])
            yield Paragraph(f"Compatible, but no certificate, because {flaw}: {named}.")
        if not good and not flawed:
            lack = ["No structure was found.", "One structure alone is no sign of integrability."]
            yield Paragraph(lack[len(own)] if len(own) < 2 else "No two of these are compatible.")

    def _bounds(self) -> str:
        text = "Only terms made of the unknowns and the equation's own functions were tried"
        text += "" if self.degree is None else f", of degree at most {self.degree} in those of weight 0"
        text += "" if self.window is None else f", with sites at most {self.window} apart"
        return f"{text}, at most {self.candidates} at a time. Other structures may exist."

    def _meaning(self) -> list[Block]:
        step = "T stands for the shift" if self.system.site else "D stands for the total derivative in space"
        text: list[Inline] = [
            f"{step}. It was checked exactly that each P is skew, satisfies the Jacobi identity, "
            "is preserved by the flow and gives ",
            _FLOW,
            ".",
        ]
        if self.compatible:
            text.append(
                " For each pair that certifies it was checked that every combination is Hamiltonian and "
                "nondegenerate, and that one operator makes a new local symmetry from the other's "
                "Hamiltonian. That the whole hierarchy stays local is not proved."
            )
        return [Paragraph(text)] if self.structures else []


def _named(pairs: Sequence[CompatiblePair]) -> str:
    return "; ".join(" and ".join(f"P{k + 1}" for k in pair.positions) for pair in pairs)


def _scope(attempt: StructureAttempt) -> str:
    parts = (
        ("Searched: Hamiltonians of rank {}.", attempt.ranks),
        ("Only local operators were tried at rank {}.", attempt.local_only),
        ("A bound on the work cut the search short at rank {}.", attempt.unfinished),
    )
    return " ".join(text.format(", ".join(map(str, sorted(ranks)))) for text, ranks in parts if ranks)


def structure_blocks(system: System, structure: HamiltonianStructure, number: int) -> list[Block]:
    """The entries of the operator that are not zero, and the Hamiltonian."""
    operator, hamiltonian = (Math(f"{letter}{number}", f"{letter}_{{{number}}}") for letter in "PH")
    blocks: list[Block] = [
        Display(indexed(operator, system, row, column), entry)
        for (i, row), (j, column) in product(enumerate(system.unknowns), repeat=2)
        if (entry := Written(structure.local, structure.nonlocal_terms).entry(system, i, j))
    ]
    inverse = Math("(T - 1)^-1", "(T-1)^{-1}") if system.site else Math("D^-1", "D^{-1}")
    proviso = Paragraph(["which gives the flow for suitable constants of integration in ", inverse, "."])
    return [
        *blocks,
        Display(hamiltonian, structure.hamiltonian_formula),
        *[proviso] * structure.needs_constants,
    ]

"""Recursion operators as a result."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Annotated, NamedTuple

from integrab_core import Case, Result
from integrab_core.algebra import Algebra
from integrab_core.calculus import Linearised, Problem, Written, describe_weights, indexed
from integrab_core.plugin import (
    Block,
    Declarations,
    Display,
    Evidence,
    Formula,
    Heading,
    Inline,
    Math,
    Paragraph,
    Text,
    verification,
)

from ._certificate import certifies, exceptions
from ._hereditary import is_hereditary
from ._hierarchies import is_hierarchy
from ._operator import RecursionOperator, checked, in_field


class OrdersSearched(NamedTuple):
    """What was searched by order, beyond polynomials."""

    orders: tuple[int, ...]
    candidates: str
    obstacle: str | None = None  # why it ended early


class Reached(NamedTuple):
    rank: Fraction
    order: int  # the highest derivative or the farthest shift that was tried


class Attempt(NamedTuple):
    """What was searched at a generic point of one case."""

    case: Case
    ranks: tuple[Reached, ...]
    symmetry_ranks: tuple[Fraction, ...]
    nilpotent_ranks: tuple[Fraction, ...] = ()  # at which operators were left out
    wider: OrdersSearched | None = None
    obstacle: str | None = None  # why the search by rank ended early


@dataclass(frozen=True, kw_only=True, repr=False)
class RecursionResult(Result):
    test = "recursion"
    title = "Recursion operators"

    scaling: Annotated[tuple[tuple[str, Fraction], ...], "weights"]
    degree: int | None  # the bound on the degree in unknowns of weight 0, if there are any
    operators: tuple[RecursionOperator, ...] = ()
    searched: tuple[Attempt, ...] = ()

    @property
    def weights(self) -> dict[str, Fraction]:
        return dict(self.scaling)

    @verification
    def verify(self, backend: str | None = None) -> bool:
        problem = Problem(self.system, Algebra(backend))
        for operator in self.operators:
            flows = [problem.linearised(part) for part in problem.components(operator.case)]
            if not flows or not all(_is_right(operator, flow) for flow in flows):
                return False
        return True

    def report(self) -> list[Block]:
        weights = [Paragraph(["Weights: ", *describe_weights(self.weights), "."])] if self.scaling else []
        return [*weights, *self._findings(briefly=False)]

    def report_declarations(self) -> Declarations:
        """Space comes first, also in an evolution in z."""
        return Problem(self.system).first_order.system.declarations

    def summary(self) -> list[Block]:
        return self._findings(briefly=True)

    def headline(self) -> str:
        general = [operator for operator in self.operators if not operator.case.equations]
        if general or not self.operators:
            return f"rank {general[0].rank}" if general else "none"
        return f"in {len({operator.case for operator in self.operators})} of its cases"

    def special_cases(self) -> Sequence[Case]:
        return [operator.case for operator in self.operators]

    def evidence(self, applies: Callable[[Case], bool]) -> Evidence | None:
        if any(applies(case) and not any(map(applies, special)) for case, special in self._certified):
            return Evidence("certificate", "it has a hereditary recursion operator that makes new symmetries")
        return None

    @cached_property
    def _certified(self) -> list[tuple[Case, list[Case]]]:
        """The case of each operator that certifies, with the exceptions to that."""
        found = []
        for operator in (operator for operator in self.operators if operator.certifies):
            special: list[Case] = []
            if self.system.parameters:
                problem = Problem(self.system, Algebra())
                for flow in (problem.linearised(v) for v in problem.components(operator.case)):
                    chains = [[*map(flow.read, chain)] for chain in operator.hierarchies]
                    special += exceptions(flow, in_field(operator, flow), chains)
            found.append((operator.case, special))
        return found

    def finding(self, applies: Callable[[Case], bool]) -> Text:
        ranks = [operator.rank for operator in self.operators if applies(operator.case)]
        tried = any(attempt.case.equations and applies(attempt.case) for attempt in self.searched)
        return f"rank {min(ranks)}" if ranks else "none found" if tried else "none in general"

    def _findings(self, briefly: bool) -> list[Block]:
        blocks: list[Block] = []
        for attempt in self.searched:
            operators = [
                operator for operator in self.operators if operator.case.equations == attempt.case.equations
            ]
            if self.system.parameters and not briefly:
                where = attempt.case.describe(self.system.nonzero) if attempt.case.equations else None
                blocks.append(Heading(["If ", *where] if where else "For general parameters", 2))
            if not (briefly and attempt.case.equations):
                brief = f"Found, of rank {operators[0].rank}:" if operators else "None was found."
                blocks.append(Paragraph(brief if briefly else self._scope(attempt, operators)))
                for k, operator in enumerate(operators):
                    blocks += [Paragraph("Another of that rank:")] if k else []
                    blocks += self._display(operator, briefly)
                    if more := tuple(
                        f for f in operator.case.inequations if f not in attempt.case.inequations
                    ):
                        blocks.append(Paragraph(["It assumes ", *Case((), more).describe(), "."]))
            elif operators:
                where = attempt.case.describe(self.system.nonzero)
                blocks.append(Paragraph(["If ", *where, f", there is one of rank {operators[0].rank}."]))
        return blocks if briefly else [*blocks, Paragraph(self._meaning())]

    def _scope(self, attempt: Attempt, found: Sequence[RecursionOperator]) -> str:
        sentences = [self._ranks_searched(attempt)] if self.scaling else []
        sentences += [attempt.obstacle] if attempt.obstacle else []
        if wider := attempt.wider:
            sentences += [self._orders_searched(attempt, wider)] if wider.orders else []
            sentences += [wider.obstacle] if wider.obstacle else []
        if nilpotent := _listed(attempt.nilpotent_ranks):
            sentences.append(f"Nilpotent ones, of rank {nilpotent}, make no hierarchy and are left out.")
        none = "No other was found." if nilpotent else "None was found."
        return " ".join([*sentences, f"Found, of rank {found[0].rank}:" if found else none])

    def _ranks_searched(self, attempt: Attempt) -> str:
        if not attempt.ranks:
            return "No rank was searched: fewer than two ranks have symmetries, so there is no gap to bridge."
        ranks, orders = map(_listed, zip(*attempt.ranks, strict=True))
        clauses = [f"Searched: operators of rank {ranks}"]
        clauses += [f"with shifts up to {orders}"] if self.system.site else []
        if self.degree is not None:
            clauses.append(f"of degree at most {self.degree} in the unknowns of weight 0")
        return self._with_symmetries(clauses, attempt)

    def _orders_searched(self, attempt: Attempt, wider: OrdersSearched) -> str:
        scope = f"operators of order {_listed(wider.orders)}, with {wider.candidates}"
        return (
            f"Also searched: {scope}."
            if attempt.ranks
            else self._with_symmetries([f"Searched: {scope}"], attempt)
        )

    def _with_symmetries(self, clauses: list[str], attempt: Attempt) -> str:
        if symmetries := _listed(attempt.symmetry_ranks):
            clauses.append(f"with nonlocal terms from the symmetries of rank {symmetries}")
        if self.system.parameters and not attempt.case.equations:
            clauses.append("for general parameters")
        return ", ".join(clauses) + "."

    def _display(self, operator: RecursionOperator, briefly: bool) -> list[Block]:
        names, blocks = self.system.unknowns, list[Block]()
        for i, row in enumerate(names):
            for j, column in enumerate(names):
                entry = Written(operator.local, operator.nonlocal_terms).entry(self.system, i, j)
                blocks.append(
                    Display(indexed(Math("R", "R"), self.system, row, column), entry or Formula.of(0))
                )
        if operator.hereditary is not None:
            blocks.append(Paragraph(f"It is {'' if operator.hereditary else 'not '}hereditary."))
        for chain in () if briefly else operator.hierarchies:
            blocks.append(Paragraph("From a seed:"))
            for k, symmetry in enumerate(chain):
                for name, component in zip(names, symmetry, strict=True):
                    blocks.append(Display(indexed(Math(f"G{k}", f"G_{{{k}}}"), self.system, name), component))
        return blocks

    def _meaning(self) -> list[Inline]:
        notation = (
            "T stands for the shift" if self.system.site else "D stands for the total derivative in space"
        )
        if not self.operators:
            return [
                "Only operators with simple nonlocal terms, and with coefficients that are polynomial or as "
                "stated, were searched; others may exist."
            ]
        return [
            f"{notation}. Each operator was checked against ",
            Math("D_t R = [F', R]", "D_t R = [F', R]"),
            ", so it maps symmetries to symmetries. That all the images stay local is not proved.",
            " A hereditary one has no Nijenhuis torsion, which was checked exactly: the symmetries that it "
            "makes from a seed whose flow preserves it, such as the equation's own, commute."
            * any(operator.hereditary for operator in self.operators),
        ]


def _is_right(operator: RecursionOperator, flow: Linearised) -> bool:
    r = checked(operator, flow)
    return (
        r is not None
        and all(is_hierarchy(flow, r, chain) for chain in operator.hierarchies)
        and (operator.hereditary is None or operator.hereditary == is_hereditary(r))
        and (
            not operator.certifies
            or (
                bool(operator.hereditary)
                and certifies(flow, r, [[*map(flow.read, c)] for c in operator.hierarchies])
            )
        )
    )


def _listed(values: Iterable[object]) -> str:
    return ", ".join(map(str, values))

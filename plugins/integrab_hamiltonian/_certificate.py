"""What makes an operator a Hamiltonian structure of a flow, and a pair of them a sign of integrability.

A compatible pair gives the hereditary recursion operator R = Q P⁻¹. That says nothing of a part of the
system on which R is a constant, and nothing at all if R makes no symmetries. A constant eigenvalue λ of R is
a degenerate member Q - λP of the pencil. So no member may be degenerate, and then no polynomial in R
vanishes.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from integrab_core.calculus import Expression, Operator, Written, determinant, euler
from integrab_core.plugin import Formula, Symbol

from ._cone import Cone
from ._flow import CaseFlow, Vector, coordinates
from ._schouten import Schouten
from ._structure import HamiltonianStructure

_SYMBOL, _PENCIL = Symbol("#z"), Symbol("#pencil")


class Poisson(NamedTuple):
    """A structure in the field of a flow."""

    operator: Operator
    hamiltonian: Expression

    @classmethod
    def of(cls, structure: HamiltonianStructure, flow: CaseFlow) -> "Poisson":
        operator = Written(structure.local, structure.nonlocal_terms).operator(flow.field)
        return cls(operator, flow.field(structure.hamiltonian_formula))


def is_structure(flow: CaseFlow, poisson: Poisson, needs_constants: bool) -> bool:
    """Whether the operator is skew, is preserved, satisfies the Jacobi identity and gives the flow."""
    operator = poisson.operator
    if not operator or operator + operator.adjoint() or flow.lie_derivative(operator):
        return False
    if (image := _image(flow, operator, poisson.hamiltonian)) is None:
        return False
    rest = [f - g for f, g in zip(flow.rates, image, strict=True)]
    lefts = free_constants(flow, operator) if needs_constants else []
    return bool(flow.relations([rest, *lefts], 1)) and Schouten(flow.field, [operator]).vanishes(0, 0)


def free_constants(flow: CaseFlow, operator: Operator) -> list[Sequence[Expression]]:
    """What the constants of integration may add to an image.

    Tails alone may not give the flow by them: F D⁻¹ F would do so for any F of first order.
    """
    lefts = [tail.left for tail in operator.tails]
    return [] if not operator.terms and flow.relations([flow.rates, *lefts], 1) else lefts


def are_compatible(flow: CaseFlow, first: Poisson, second: Poisson) -> bool:
    return Schouten(flow.field, [first.operator, second.operator]).vanishes(0, 1)


def judge(flow: CaseFlow, first: Poisson, second: Poisson) -> Vector | str:
    """The new symmetry that a compatible pair makes, or why the pair is no sign of integrability.

    The values of the parameters at which the answer may be another are added to the flow's `special`.
    """
    operators = first.operator, second.operator
    if not flow.order:
        return "the equation does not couple different points"
    if _are_constant(flow, flow.operator.terms.values()):
        return "the equation is linear"
    if _are_constant(flow, (c for vector in coordinates(operators) for c in vector)):
        return "both operators are constant, and any two such are compatible"
    if not _is_nondegenerate(flow, *operators):
        return "a combination of the two may be degenerate, and then they speak of only a part of the system"
    known = [flow.rates, *(vector for operator in operators for tail in operator.tails for vector in tail)]
    if not flow.field.site:
        known.append([flow.field(flow.field.jet(name, (1,))) for name in flow.unknowns])
    for one, other in ((second, first), (first, second)):
        image = _image(flow, one.operator, other.hamiltonian)
        if image is None or any(flow.symmetry_defect(image)):
            continue
        slopes = Operator.linearisation(flow.field, image).terms
        highest = [c for (_, _, steps), c in slopes.items() if abs(steps[0]) >= flow.order]
        if highest and not flow.relations([highest]) and not flow.relations([image, *known], 1):
            return image
    return "neither operator makes a new local symmetry from the other's Hamiltonian"


def _image(flow: CaseFlow, operator: Operator, density: Expression) -> Vector | None:
    with suppress(ArithmeticError):
        return operator(euler(flow.field, density))
    return None


def _are_constant(flow: CaseFlow, functions: Iterable[Expression]) -> bool:
    slopes = [f.partial(jet) for f in functions for jet in f.jets()]
    return not slopes or bool(flow.relations([slopes]))


def _is_nondegenerate(flow: CaseFlow, p: Operator, q: Operator) -> bool:
    """Whether no combination of two operators is degenerate. For a system, False may mean unproved.

    At a constant state an operator is a matrix of functions of z, and its rank there can only be lower.
    """
    if len(flow.unknowns) == 1:
        return not flow.relations(coordinates([p, q]))
    pencil = flow.field(_PENCIL)
    try:
        rows = zip(_at_rest(flow, p), _at_rest(flow, q), strict=True)
        matrix = [[a + pencil * b for a, b in zip(*pair, strict=True)] for pair in rows]
    except (ArithmeticError, ValueError):  # a coefficient has no constant value there
        return False
    size, parts = len(matrix), determinant(flow.field, matrix).coefficients(_PENCIL)
    form = {(0,) * (size - k) + (1,) * k: [parts[k]] for k in sorted(parts)}
    cone = Cone(flow, 2)
    return bool(form) and not list(cone.components(cone.equations(form)))


def _at_rest(flow: CaseFlow, operator: Operator) -> list[list[Expression]]:
    """The symbol at a constant state, times that of D, which clears the tails' denominator."""
    field = flow.field
    z = field(_SYMBOL)

    def value(function: Expression) -> Expression:
        state = {s: Formula.of(0 if s.order else Symbol(f"#{s.name}")) for s in function.jets()}
        constant = field(function.formula().substitute(state))
        if field.along().difference(constant):
            raise ArithmeticError("this coefficient varies even at a constant state")
        return constant

    return [[(c * field.along().symbol(z)).simplified() for c in row] for row in operator.symbol(z, value)]

"""Matrices of differential, difference, weakly nonlocal and truncated pseudo-differential operators."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from math import prod
from operator import add, sub
from typing import Any, NamedTuple, TypeAlias

from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.expression import Expression
from integrab_core.data.differentiation import partial_derivative
from integrab_core.data.formula import Formula

from .integration import primitive

Steps: TypeAlias = tuple[int, ...]
Place: TypeAlias = tuple[int, int, Steps]
"""A row, a column, and the power of the derivative or the shift in each variable."""


class Tail(NamedTuple):
    """left·D⁻¹⟨right, ·⟩, where D is the derivative or the forward difference in the first variable."""

    left: Sequence[Expression]
    right: Sequence[Expression]


class Operator:
    """A matrix of operators. It has ``+ -``, ``*`` by a function on the left, ``@``, and an exact truth.

    Its `terms` are local, and its `tails` are the weakly nonlocal part. With a `floor`, it is a series in the
    first variable whose powers below that are not known.

    >>> from integrab_core import System
    >>> from integrab_core.calculus import solved_form
    >>> field = solved_form(System("u_t = u_xx")).field()
    >>> u = field(field.jet("u"))
    >>> product = Operator.step(field, 2) @ Operator.matrix(field, [[u]])
    >>> [product.coefficient(k) for k in (2, 1, 0)]
    [<Expression u>, <Expression 2*u_x>, <Expression u_xx>]
    >>> product.adjoint()([u])
    [<Expression u*u_xx>]
    """

    def __init__(
        self,
        field: DifferentialField,
        shape: tuple[int, int],
        terms: Mapping[Any, Expression] | Iterable[tuple[Place, Expression]] = (),
        tails: Iterable[Tail] = (),
        floor: int | None = None,
    ) -> None:
        self.field, self.shape, self.tails, self.floor = field, shape, tuple(tails), floor
        groups: dict[Place, list[Expression]] = {}
        padding = (0,) * len(field.variables)
        for (i, j, steps), c in terms.items() if isinstance(terms, Mapping) else terms:
            if floor is None or steps[0] >= floor:
                groups.setdefault((i, j, (*steps, *padding)[: len(padding)]), []).append(c)
        sums = ((place, field.sum(parts).simplified()) for place, parts in sorted(groups.items()))
        self.terms = {place: c for place, c in sums if c}

    @classmethod
    def step(
        cls, field: DifferentialField, power: int = 1, size: int = 1, floor: int | None = None
    ) -> Operator:
        """A power of the first variable's derivative or shift. A negative derivative needs a floor."""
        return cls(field, (size, size), {(i, i, (power,)): field.one for i in range(size)}, floor=floor)

    @classmethod
    def matrix(cls, field: DifferentialField, rows: Sequence[Sequence[Expression]]) -> Operator:
        """The operator that multiplies by a matrix of functions."""
        entries = {(i, j, (0,)): c for i, row in enumerate(rows) for j, c in enumerate(row)}
        return cls(field, (len(rows), len(rows[0])), entries.items())

    @classmethod
    def linearisation(cls, field: DifferentialField, functions: Sequence[Formula | Expression]) -> Operator:
        """The Fréchet derivative. A formula is put on the field's solutions only after it is taken."""
        unknowns, terms = field.declarations.unknowns, []
        for i, f in enumerate(functions):
            for jet in sorted({jet for atom in f.atoms() for jet in field.jets_in(atom)}):
                slope = (
                    field(partial_derivative(f, jet, field.declarations.arguments))
                    if isinstance(f, Formula)
                    else f.partial(jet)
                )
                terms.append(((i, unknowns.index(jet.name), field.steps_of(jet)), slope))
        return cls(field, (len(functions), len(unknowns)), terms)

    @property
    def order(self) -> int:
        """The highest power of the first variable's step that the operator may have."""
        below = [-1] * bool(self.tails) + ([] if self.floor is None else [self.floor - 1])
        return max([*(steps[0] for _, _, steps in self.terms), *below], default=0)

    def coefficient(self, power: int, row: int = 0, column: int = 0) -> Expression:
        """The coefficient of a power of the first variable's step, with no step in any other."""
        if self.floor is not None and power < self.floor:
            raise ArithmeticError(f"this series is known only down to the power {self.floor}")
        return self.terms.get((row, column, (power, *[0] * (len(self.field.variables) - 1))), self.field.zero)

    def __add__(self, other: Operator) -> Operator:
        floor = max((o.floor for o in (self, other) if o.floor is not None), default=None)
        left, right = (self, other) if floor is None else (self.series(floor), other.series(floor))
        terms = [*left.terms.items(), *right.terms.items()]
        return Operator(self.field, self.shape, terms, left.tails + right.tails, floor)

    def __mul__(self, factor: Expression | Fraction | int) -> Operator:
        tails = (Tail([c * factor for c in left], right) for left, right in self.tails)
        return Operator(
            self.field, self.shape, {p: c * factor for p, c in self.terms.items()}, tails, self.floor
        )

    def __neg__(self) -> Operator:
        return self * -1

    def __sub__(self, other: Operator) -> Operator:
        return self + -other

    def __bool__(self) -> bool:
        """Whether the operator is not zero. By Wronski's criterion, m tails show within m powers."""
        lowest = min([0, *(steps[0] for _, _, steps in self.terms)])
        return bool((self.series(lowest - len(self.tails)) if self.tails else self).terms)

    def __call__(self, vector: Sequence[Expression]) -> list[Expression]:
        """The image of a vector of functions. ArithmeticError is raised if that is not local."""
        if self.floor is not None:
            raise ArithmeticError("a truncated series does not act on functions")
        moved = _steps_of(self.field, vector)
        rows: list[list[Expression]] = [[] for _ in range(self.shape[0])]
        for (i, j, steps), c in self.terms.items():
            rows[i].append(c * moved(j, steps))
        for left, right in self.tails:
            potential = primitive(self.field, self.field.dot(right, vector))
            for row, c in zip(rows, left, strict=True):
                row.append(c * potential)
        return [self.field.sum(row).simplified() for row in rows]

    def __matmul__(self, other: Operator) -> Operator:
        """The composition. ArithmeticError is raised if two tails do not give a weakly nonlocal operator."""
        field, shape = self.field, (self.shape[0], other.shape[1])
        ends = [a.floor + b.order for a, b in ((self, other), (other, self)) if a.floor is not None]
        if ends:
            floor = max(ends)
            left, right = self.series(floor - other.order), other.series(floor - self.order)
            return Operator(field, shape, left._composed(right, floor), floor=floor)
        total = Operator(field, shape, self._composed(other, None))
        for tail in other.tails:
            total += self._local._after(tail)
        for tail in self.tails:
            own = Operator(field, self.shape, tails=[tail])
            total += (other._local.adjoint() @ own.adjoint()).adjoint()
            total += Operator(
                field, shape, tails=(t for second in other.tails for t in self._joined(tail, second))
            )
        return total

    def adjoint(self) -> Operator:
        """The formal adjoint, by which ⟨a, P b⟩ and ⟨P†a, b⟩ differ by a divergence."""
        field, terms = self.field, list[tuple[Place, Expression]]()
        for (i, j, steps), c in self.terms.items():
            signs, turned = zip(
                *(d.adjoint(k) for d, k in zip(field.directions, steps, strict=True)), strict=True
            )
            factor = Operator.matrix(field, [[c * prod(signs)]])
            moved = Operator(field, (1, 1), {(0, 0, turned): field.one})._composed(factor, self.floor)
            terms += (((j, i, place[2]), value) for place, value in moved)
        if field.site and self.floor is not None:
            raise ArithmeticError("the adjoint of a series in falling shifts is one in rising shifts")
        for left, right in self.tails if field.site else ():  # (T⁻¹ - 1)⁻¹ = -1 - (T - 1)⁻¹
            terms += (((j, i, (0,)), -a * b) for i, a in enumerate(left) for j, b in enumerate(right))
        tails = (Tail([-c for c in right], left) for left, right in self.tails)
        return Operator(field, self.shape[::-1], terms, tails, self.floor)

    def derived(self, derivation: Callable[[Expression], Expression]) -> Operator:
        """The operator with a derivation that commutes with D, such as D_t, applied to its coefficients."""
        tails = [Tail(list(map(derivation, left)), right) for left, right in self.tails]
        tails += [Tail(left, list(map(derivation, right))) for left, right in self.tails]
        terms = {place: derivation(c) for place, c in self.terms.items()}
        return Operator(self.field, self.shape, terms, tails, self.floor)

    def symbol(self, z: Expression, value: Callable[[Expression], Expression]) -> list[list[Expression]]:
        """The matrix with z in place of the first variable's step, and a `value` for each coefficient."""
        entries = [[self.field.zero] * self.shape[1] for _ in range(self.shape[0])]
        for (i, j, steps), c in self.terms.items():
            entries[i][j] += value(c) * z ** steps[0]
        for (left, right), i, j in product(self.tails, range(self.shape[0]), range(self.shape[1])):
            entries[i][j] += value(left[i]) * value(right[j]) / self.field.along().symbol(z)
        return entries

    def series(self, floor: int) -> Operator:
        """The operator with its tails expanded in falling powers, down to a floor."""
        field, terms = self.field, list(self.terms.items())
        floor = floor if self.floor is None else max(floor, self.floor)
        for left, right in self.tails:
            powers = range(floor, 0) if field.site else [-1]
            inverse = Operator(
                field, (len(left), 1), [((i, 0, (k,)), c) for i, c in enumerate(left) for k in powers]
            )
            terms += inverse._composed(Operator.matrix(field, [right]), floor)
        return Operator(field, self.shape, terms, floor=floor)

    @property
    def _local(self) -> Operator:
        return Operator(self.field, self.shape, self.terms)

    def _composed(self, other: Operator, floor: int | None) -> Iterator[tuple[Place, Expression]]:
        """The terms of the product of the local parts, by Leibniz's rule."""
        field, right = self.field, list(other.terms.items())
        moved = _steps_of(field, [c for _, c in right])
        for ((i, j, first), a), (n, ((row, k, second), _)) in product(self.terms.items(), enumerate(right)):
            if j != row:
                continue
            total, choices = tuple(map(add, first, second)), []
            for place, (direction, count) in enumerate(zip(field.directions, first, strict=True)):
                is_series = floor is not None and not place
                if count * direction.weight < 0 and not is_series:
                    raise ArithmeticError("a negative power of a derivative needs a floor")
                choices.append(direction.leibniz(count, total[0] - (floor or 0) if is_series else count))
            for choice in product(*choices):
                taken, lost, numbers = zip(*choice, strict=True)
                yield (i, k, tuple(map(sub, total, lost))), a * moved(n, taken) * prod(numbers)

    def _after(self, tail: Tail) -> Operator:
        """This local operator after a tail. A∘left is Q∘D + A(left), which gives Q∘right + A(left)·D⁻¹."""
        field, quotient = self.field, list[tuple[Place, Expression]]()
        for (i, _, (k, *rest)), c in (self @ Operator.matrix(field, [[c] for c in tail.left])).terms.items():
            if any(rest):
                raise ArithmeticError("a tail can be composed only with operators in the first variable")
            quotient += (((i, 0, (m,)), c * sign) for m, sign in field.along().quotient(k))
        local = Operator(field, (self.shape[0], 1), quotient) @ Operator.matrix(field, [tail.right])
        return Operator(field, local.shape, local.terms, [Tail(self(tail.left), tail.right)])

    def _joined(self, first: Tail, second: Tail) -> list[Tail]:
        w = primitive(self.field, self.field.dot(first.right, second.left))
        later = self.field.along().sigma(w)
        return [
            Tail([c * w for c in first.left], second.right),
            Tail(first.left, [-c * later for c in second.right]),
        ]


def euler(field: DifferentialField, density: Expression) -> list[Expression]:
    """The variational derivatives of a density. In a field with no rules, they vanish just for a divergence.

    >>> from integrab_core import System
    >>> from integrab_core.calculus import solved_form
    >>> field = solved_form(System("u_t = u_xx")).field()
    >>> u = field(field.jet("u"))
    >>> euler(field, u**3 - u.derivative("x") ** 2 / 2)
    [<Expression 3*u**2 + u_xx>]
    """
    slopes: list[dict[Steps, Expression]] = [{} for _ in field.declarations.unknowns]
    for jet in density.jets():
        slopes[field.declarations.unknowns.index(jet.name)][field.steps_of(jet)] = density.partial(jet)
    return [adjoint_sum(field, terms) for terms in slopes]


def adjoint_sum(field: DifferentialField, terms: Mapping[Steps, Expression]) -> Expression:
    """Σ (D^steps)† term, by Horner's scheme, so that sums are differentiated and not each term."""
    pending = dict(terms)
    while deepest := max(
        (steps for steps in pending if any(steps)), key=lambda s: (sum(map(abs, s)), s), default=None
    ):
        k = max(k for k, count in enumerate(deepest) if count)
        direction, term = field.directions[k], pending.pop(deepest)
        sign, turned = direction.adjoint(count := direction.weight or deepest[k])  # a shift is made in one go
        lower = (*deepest[:k], deepest[k] - count, *deepest[k + 1 :])
        pending[lower] = pending.get(lower, field.zero) + direction.step(term, turned) * sign
    return field.sum(pending.values())


def _steps_of(
    field: DifferentialField, functions: Sequence[Expression]
) -> Callable[[int, Steps], Expression]:
    """The derivatives and shifts of some functions, each computed once."""

    @cache
    def moved(index: int, steps: Steps) -> Expression:
        for k, direction in reversed(list(enumerate(field.directions))):
            if steps[k] * direction.weight:
                return direction.step(moved(index, (*steps[:k], steps[k] - 1, *steps[k + 1 :])))
        return field.stepped(functions[index], steps)

    return moved

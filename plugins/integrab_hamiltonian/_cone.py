"""The constants c at which a vector that is homogeneous in c lies in a given span.

Linear algebra turns that into a few polynomial equations, which are solved in the charts c = (0, …, 0, 1, …).
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import prod
from typing import TypeAlias

from integrab_core.algebra import Polynomial, Variety, echelon_form
from integrab_core.plugin import Formula, Symbol

from ._flow import CaseFlow, Vector

Homogeneous: TypeAlias = Mapping[tuple[int, ...], Vector]
"""Σ c[i]·c[j]·…·vector, by (i, j, …)."""


class Cone:
    def __init__(self, flow: CaseFlow, size: int) -> None:
        self._flow, old = flow, flow.space.ring.atoms
        self._ring = flow.field.algebra.ring([*old, *(Symbol(f"#c{k}") for k in range(size))])
        self._first, self._unknowns = len(old), self._ring.generators[len(old) :]
        self._whole = flow.space.embedded(self._ring, [0] * len(old) + [1] * size)

    def equations(self, form: Homogeneous, span: Sequence[Vector] = ()) -> list[Polynomial]:
        """They say that the monomials in c are a combination of the linear relations among the vectors."""
        whole, size = self._whole, len(form)
        monomials = [whole.element(prod(self._unknowns[k] for k in key)) for key in form]
        relations = self._flow.relations([*form.values(), *span], size)
        residuals = list(monomials)
        for row in echelon_form({k: c for k, c in r.items() if k < size} for r in relations):
            for k, c in row.items():
                parts = (self._ring.convert(p, self._flow.space.ring) for p in (c.numerator, c.denominator))
                residuals[k] -= monomials[min(row)] * whole.element(*parts)
        return [residual.numerator for residual in residuals if residual]

    def components(self, equations: Sequence[Polynomial]) -> Iterator[Variety]:
        """Those that exist at a generic point of the parameters. The flow is told of the others."""
        space = self._flow.space
        for k, c in enumerate(self._unknowns):
            (chart,) = self._whole.intersect(*self._unknowns[:k], c - 1)
            for part in chart.intersect(*equations):
                if conditions := self._conditions(part):
                    self._flow.special += filter(space.contains, space.intersect(*conditions))
                else:
                    yield part

    def points(self, component: Variety) -> list[list[Formula]]:
        """The simplest point and two more, free of denominators; none that needs a new root."""
        found = []
        for start in (lambda _: 0, lambda k: k + 1, lambda k: 1 - 2 * k):
            part = component
            for k, c in enumerate(self._unknowns):
                if self._first + k not in part.bound:
                    part = next(self._slices(part, c, range(start(k), start(k) + 4)), part)
            degrees = [r.degree for r in part.relations if r.generator >= self._first]
            if degrees == [1] * len(self._unknowns):
                numerators, _ = part.common_denominator([part.element(c) for c in self._unknowns])
                found.append([self._ring.formula(numerator) for numerator in numerators])
        return found

    def _slices(self, part: Variety, c: Polynomial, values: Iterable[int]) -> Iterator[Variety]:
        return (cut for value in values for cut in part.intersect(c - value) if not self._conditions(cut))

    def _conditions(self, part: Variety) -> list[Polynomial]:
        """What a part asks of the parameters."""
        space = self._flow.space
        own = (self._ring.formula(r.polynomial) for r in part.relations if r.generator < self._first)
        return [p for p in map(space.ring.strict_polynomial, own) if not space.vanishes(p)]

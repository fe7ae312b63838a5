"""The solitons of one kind: how many combine, and their formulas."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from integrab_core import Case, InputError
from integrab_core.algebra import Budget, Element, Exhausted
from integrab_core.calculus import solved_form
from integrab_core.plugin import Formula

from ._backlund import backlund
from ._bilinear import BilinearSearch
from ._collision import Collision, alone, collided
from ._findings import Backlund, Family, Soliton
from ._formulas import Train
from ._one import OneSoliton
from ._series import Terms, degrees
from ._shapes import Part, Shape, logarithmic_parts, shape_of
from ._substituted import Substituted
from ._verification import Check
from ._waves import Waves

_SHARE = 8  # of the budget, for three solitons that are no product over the pairs


class _Exact(NamedTuple):
    waves: Waves
    taus: list[Terms]


class Solitons:
    """The tau functions of up to three solitons of a shape, `found` modulo the prime as far as they exist."""

    def __init__(self, one: OneSoliton, shape: Shape) -> None:
        self.one, self.shape, self.substituted = one, shape, Substituted(shape)
        self._samples, self.found = [shape.waves.sample() for _ in range(3)], list[list[Terms]]()
        self.elements: list[Element] = []  # the exact coefficients that the formulas rest on
        self.divisors: list[Formula] = []  # and the other denominators in them
        taus: list[Terms] | None = alone(shape, self._samples[-1])
        while taus and self.substituted.is_solved_by(taus, self._samples[2 - len(self.found) :]):
            self.found.append(taus)
            taus = collided(shape, self._samples[2 - self.count :], taus)[0] if self.count < 3 else None

    @classmethod
    def best(cls, one: OneSoliton) -> Solitons | None:
        """Those of the first substitution in which the most solitons combine."""
        tried: list[Solitons] = []
        for own, shape in _shapes(one):
            with suppress(InputError):  # a function of the substitution whose identities cannot be decided
                tried.append(cls(own, shape))
            if tried and tried[-1].count == 3:
                break
        best = max(tried, key=lambda solitons: solitons.count, default=None)
        return best if best and best.count else None

    @property
    def count(self) -> int:
        return len(self.found)

    @property
    def is_resonant(self) -> bool:
        """Whether two solitons merge, so that no term of a denominator holds both."""
        phases, numerators = self.one.phases, self.shape.numerators
        terms = (
            e for taus in self.found[1:2] for j, tau in enumerate(taus) if j not in numerators for e in tau
        )
        return self.count > 1 and not any(any(e[:phases]) and any(e[phases:]) for e in terms)

    def family(self, effort: int) -> Family | None:
        """The formulas that were confirmed. None if the frequency needs a root of degree three or more."""
        waves, field, system = self.shape.waves, self.substituted.field, self.shape.waves.setting.system
        if any(relation.degree > 2 for relation in waves.field.relations[-len(waves.modes) :]):
            return None
        exact = [_Exact(waves, self.shape.taus)]
        with suppress(Exhausted):
            exact += [self._exact(exact[0])] if self.count > 1 else []
        solitons = [self._written(own.waves, own) for own in exact]
        images = self.substituted.images
        family = Family(
            Case(), tuple((u, field.written(image)) for u, image in images.items()), solitons=(*solitons,)
        )
        self.elements += (c for own in exact for tau in own.taus for c in tau.values())
        self.elements += (waves.field.lifted(c) for part in self.shape.parts for c in part.operator.values())
        with suppress(Exhausted):
            if bilinear := BilinearSearch(self.substituted, *exact[-1]).find():
                family = family._replace(
                    bilinear=bilinear.forms, equations=(*map(field.written, bilinear.equations),)
                )
                self.divisors += (field.quotient(e).denominator for e in bilinear.equations)
                self.divisors += (f.denominator for _, terms in bilinear.forms for _, f in terms)
        check = Check(system, field.algebra, waves.setting.circuit.locus.variety, family)
        checked = [own for soliton in solitons if (own := check.soliton(soliton, effort))]
        if len(checked) < len(solitons) or not check.forms_hold():
            raise ArithmeticError("a soliton that was found modulo a prime is not exact")
        if self.count == 3 and len(exact) == 2:
            thirds = (check.soliton(third, effort) for third in self._thirds(exact[-1]))
            checked += filter(None, [next(filter(None, thirds), None)])
        if self.count == 3 and (transformation := self._backlund()) and check.transforms(transformation):
            family = family._replace(backlund=transformation)
            self.divisors += (field.quotient(field(f)).denominator for _, f in transformation.solved)
        return family._replace(solitons=(*checked,))

    def _exact(self, fewer: _Exact, budget: Budget | None = None) -> _Exact:
        """The exact tau functions of one more soliton."""
        shape, phases = self.shape, self.one.phases
        count = len(fewer.waves.modes) // phases + 1
        waves, support = (
            Waves(shape.waves.setting, shape.waves.modes * count, budget=budget),
            self.found[count - 1],
        )
        _, reach = collided(shape, self._samples[-count:], self.found[count - 2], support)
        samples = [waves.placed(shape.waves, k * phases) for k in range(count)]
        image = waves.placed(fewer.waves, phases).image
        others = [{exponents: image(c) for exponents, c in tau.items()} for tau in fewer.taus]
        if not (taus := Collision(shape, waves.medium(), samples, reach, support).taus(others)):
            raise ArithmeticError("solitons that combine modulo a prime do not combine exactly")
        return _Exact(waves, taus)

    def _written(self, waves: Waves, known: _Exact) -> Soliton:
        support = self.found[len(waves.modes) // self.one.phases - 1]
        return Train(waves, *known, self.one.phases).soliton(self.substituted.taus, support)

    def _thirds(self, two: _Exact) -> Iterator[Soliton]:
        """Three solitons as a product over the pairs, and then from their own expansion."""
        if max(degrees(self.shape.bounds())) == 1:
            with suppress(KeyError):
                yield self._written(Waves(two.waves.setting, self.shape.waves.modes * 3), two)
        with suppress(Exhausted):
            if self.one.phases == 1 and two.waves.field.relations[-1].degree == 1:
                budget = two.waves.setting.budget
                three = self._exact(two, Budget(budget.left // _SHARE, budget))
                yield self._written(three.waves, three)

    def _backlund(self) -> Backlund | None:
        substituted, system = self.substituted, self.substituted.setting.system
        poles: dict[str, Formula] = {}
        for u, part in zip(system.unknowns, self.shape.parts, strict=True):
            own = {key: c for key, c in part.operator.items() if key[0] == 0}
            if system.site or part.numerator is not None or not all(any(steps) for _, steps in own):
                return None
            poles[u] = substituted.field.written(substituted.value(part._replace(operator=own)))
        with suppress(InputError):
            solved = solved_form(system, substituted.field.algebra)
            if solved.is_defined_on(substituted.setting.circuit.locus.variety):
                return backlund(solved, substituted.field, poles, substituted.taus[0])
        return None


def _shapes(one: OneSoliton) -> Iterator[tuple[OneSoliton, Shape]]:
    """The substitutions to try. Logarithms come first, even with a square root, and quotients last."""
    parts, waves = logarithmic_parts(one), one.waves
    candidates: list[tuple[OneSoliton, Sequence[Part | None]]] = [(one, parts)]
    root = None if all(parts) else one.splitting_root()
    if root and (wider := OneSoliton.find(Waves(waves.setting.widened(root), waves.modes))):
        split = logarithmic_parts(wider)
        candidates.insert(0 if split.count(None) < parts.count(None) else 1, (wider, split))
    candidates += [(one, [None] * len(parts))] * any(parts)
    return ((own, shape) for own, chosen in candidates if (shape := shape_of(own, chosen)))

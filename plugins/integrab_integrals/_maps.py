"""The invariants of a map as a result states them, and their check."""

from __future__ import annotations

from integrab_core import Case, System
from integrab_core.algebra import Element, Polynomial, determinant
from integrab_core.calculus import Invariants, ModularStep, Step
from integrab_core.plugin import Formula, Radical, Symbol, shifted

from ._check import require
from ._findings import Bounds, Certificate, Darboux, Integrals, Periodic


def objection(system: System) -> str | None:
    for atom in system.atoms():
        names = Formula.of(atom).names()
        if not names.isdisjoint([system.site, *system.functions]):
            return f"invariants are sought for an autonomous map, and this one holds {Formula.of(atom)}"
        if not (isinstance(atom, Symbol) or (isinstance(atom, Radical) and names <= {*system.parameters})):
            return f"invariants are sought for a rational map, and this one holds {Formula.of(atom)}"
    return None


def found_for_map(search: Invariants, case: Case) -> tuple[Integrals, Bounds]:
    """All that holds at general values of a case, checked, and with what that assumes of the parameters."""
    state = search.step.solved.state
    found = Integrals(
        case,
        tuple(integral.formula() for integral in search.integrals),
        tuple(Darboux(polynomial.formula(), cofactor.formula()) for polynomial, cofactor in search.darboux),
        search.multiplier.formula() if search.multiplier else None,
        certificate=Certificate("integrals", (*range(len(state) - 1),)) if search.is_enough else None,
        periodic=tuple(Periodic(search.periodic[k].formula(), k) for k in sorted(search.periodic)),
    )
    letters, degrees = (
        ((Formula.of(s), 1) for s in state),
        sorted((m.degree, m.each) for m in search.searched),
    )
    bounds = Bounds((*letters,), degrees[-1][0], 0, (*degrees,), search.missing)
    return found.assuming(MapCheck(search.step, found).assumes), bounds


class MapCheck:
    """The check of one result, from its formulas. ArithmeticError is raised if a claim is false in general.

    Otherwise every claim is true wherever no polynomial in `assumes` vanishes.
    """

    def __init__(self, step: Step, found: Integrals) -> None:
        self._step, self._sample, self.assumes = step, ModularStep(step), list[Formula]()
        self._keep_nonzero(*step.divisors, *(image.denominator for image in step.images))
        if step.jacobian:  # then nothing that is not zero becomes so after a step
            self._keep_nonzero(step.jacobian.numerator)
        integrals = list(map(self._read, found.integrals))
        require(
            all(step.after(integral) == integral for integral in integrals), "an integral is not invariant"
        )
        self._keep_independent(integrals)
        for formula, period in found.periodic:
            later = first = self._read(formula)
            for _ in range(period - 1):
                later = step.after(later)
                self._keep_nonzero((later - first).numerator)
            require(period > 1 and step.after(later) == first, "a period is wrong")
        for formulas in found.darboux:
            polynomial, cofactor = map(self._read, formulas)
            require(not step.varies(polynomial.denominator), "no Darboux polynomial")
            require(step.after(polynomial) == cofactor * polynomial, "a cofactor is wrong")
            self._keep_independent([polynomial])
        if found.multiplier is not None:
            self._keep_nonzero((density := self._read(found.multiplier)).numerator)
            require(step.after(density) * step.jacobian in (density, -density), "no invariant measure")
        require(not found.poisson, "a map has no bracket")
        if found.certificate:
            kind, uses = found.certificate
            require(kind == "integrals" and {*uses} <= {*range(len(integrals))}, "no such integrals")
            require(len({*uses}) + 1 >= len(step.state), "the integrals are too few")
            require(found.multiplier is not None or self._is_invertible(), "no measure, and no inverse")

    def _read(self, formula: Formula) -> Element:
        step = self._step
        self._keep_nonzero(below := step.ring.strict_polynomial(formula.denominator))
        if not step.jacobian:
            self._keep_nonzero(step.after(step.field.element(below)).numerator)
        return step.field.element_of(formula)

    def _keep_nonzero(self, *polynomials: Polynomial) -> None:
        """Assume the simplest thing under which none of them is zero identically."""
        field, variety = self._step.field, self._step.variety
        for polynomial in polynomials:
            require(not field.vanishes(polynomial), "something that must not vanish does")
            guards = map(variety.ring.formula, variety.guards(field, polynomial))
            self.assumes += [guard for guard in guards if guard not in self.assumes]

    def _keep_independent(self, functions: list[Element]) -> None:
        """A sample shows a minor that is not zero. Only with parameters must it be written down."""
        step, sample = self._step, self._sample
        pivots = sample.independent(list(map(sample.gradient, functions)))
        require(len(pivots) == len(functions), "the integrals are dependent")
        if functions and step.variety.dimension:
            places = [step.places[k] for k in pivots.values()]
            rows = [step.field.common_denominator([*map(f.partial, places)])[0] for f in functions]
            self._keep_nonzero(determinant(step.ring, rows))

    def _is_invertible(self) -> bool:
        step, inverse = self._step, self._step.solved.inverse
        if not (inverse and step.jacobian):
            return False
        earlier = {s: self._read(shifted(value, s.site, -1)) for s, value in inverse.values.items()}
        return all(step.after(value) == step.field.element_of(Formula.of(s)) for s, value in earlier.items())

"""The values of the parameters at which the outcome may differ from that in general."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import product

from integrab_core.algebra import ALLOWANCES, Element, Exhausted, determinant
from integrab_core.calculus import Box, Fibration, Lead
from integrab_core.plugin import Formula

from ._collision import excess
from ._one import OneSoliton
from ._waves import Mode, Setting, Waves

_TERMS = 7  # of one wave, which make three Hankel determinants of size 3


def zeros(setting: Setting, elements: Iterable[Element], numerators: bool = True) -> set[Lead]:
    """Where one of some elements becomes infinite, or zero, for all waves."""
    leads = set[Lead]()
    for element in elements:
        family = Fibration(setting.dispersion, element.field.ring, setting.budget)
        for part in (element.denominator, element.numerator)[: 1 + (numerators and bool(element))]:
            leads |= family.split(family.coefficients(part))
    return leads


def formula_zeros(setting: Setting, polynomials: Iterable[Formula]) -> set[Lead]:
    """Where one of some polynomials in the parameters and in other things vanishes identically."""
    known = setting.circuit.locus.ring.position
    systems = (polynomial.collected(lambda atom: atom not in known).values() for polynomial in polynomials)
    return {frozenset(system) for system in systems if not any(f.is_rational for f in system)}


def combining(one: OneSoliton, others: Sequence[Mode]) -> set[Lead]:
    """Where the layer of some other waves on a soliton may be rational, though it is not in general."""
    setting, first = one.waves.setting, one.waves
    waves = Waves(setting, [*first.modes, *others], on_a_line=True)
    samples = [waves.placed(Waves(setting, [mode]), one.phases + k) for k, mode in enumerate(others)]
    may_grow = any(mode not in first.modes for mode in others)  # a pass has no such growth within a kind
    if not (terms := excess(one, waves.medium(), waves.placed(first, 0), samples, may_grow)):
        raise ZeroDivisionError("the line of waves is special")
    family = Fibration(setting.dispersion, waves.ring, setting.budget)
    numerators = [c for term in terms for c in family.coefficients(term.numerator)]
    return family.split(numerators) | zeros(setting, terms, numerators=False)


def existing(setting: Setting, kind: Sequence[Mode]) -> set[Lead]:
    """Where one wave may sum to a soliton with one pole or two, though it does not in general.

    The coefficients of a(∂) log f are then n^e times one or two geometric series, so Hankel determinants
    vanish.
    """
    leads, waves = set[Lead](), Waves(setting, kind, on_a_line=True)
    family, field, ring = Fibration(setting.dispersion, waves.ring, setting.budget), waves.field, waves.ring
    with suppress(Exhausted, ZeroDivisionError):
        expansion = setting.series(waves.medium(), [waves.at(lambda element: element)], Box.of((_TERMS,)))
        series = next(own for own in expansion if any(own[2:]))
        for size, power in product((2, 3), range(-1, 4)):
            entries, _ = field.common_denominator(
                [series[n] * field.constant(n) ** -power for n in range(1, _TERMS + 1)]
            )
            setting.budget.reserve(max(map(ring.native.size, entries)) ** 2)
            minors = (
                determinant(ring, [entries[k : k + size] for k in range(j, j + size)]) for j in range(3)
            )
            coefficients = [c for minor in minors for c in family.coefficients(field.reduce(minor)[0]) if c]
            found = family.split(coefficients) if coefficients else set()
            leads |= {lead for lead in found if sum(map(len, lead)) <= ALLOWANCES["terms of a lead"]}
    return leads

"""The solitons of a normal form, written in the variables before the change."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from integrab_core import Case, InputError
from integrab_core.algebra import Algebra
from integrab_core.calculus import Expression, Pullback, everywhere, substitution
from integrab_core.plugin import Change, Formula, Symbol

from ._backlund import backlund
from ._bilinear import through
from ._findings import Family, Named, SolitonFindings, operators
from ._verification import Check

F = TypeVar("F", bound=SolitonFindings)


def brought_back(result: F, changes: Sequence[Change], algebra: Algebra) -> F | None:
    """None unless each change is linear in the unknowns, and each formula holds after it."""
    note = f"The search was made with {', then '.join(map(str, changes))}."
    with suppress(ArithmeticError, InputError):
        for change in reversed(changes):
            system, back = change.before, Pullback(change, algebra)
            void = (Case((f,), declarations=system.declarations) for f in change.assumes)
            result = replace(
                result,
                system=system,
                passes_when=tuple(map(back.case, result.passes_when)),
                undecided_when=(*result.undecided_when, *void),
                results=tuple(_family(family, change, algebra) for family in result.results),
            )
        return replace(result, notes=(*result.notes, note))
    return None


def _family(family: Family, change: Change, algebra: Algebra) -> Family:
    system, back = change.before, Pullback(change, algebra, [*family.taus, *dict(family.bilinear)])
    field, olds = back.field, [back.field(back.field.jet(u)) for u in change.before.unknowns]
    if any(entry.jets() for row in back.jacobian for entry in row):
        raise ArithmeticError("the change is not linear in the unknowns")

    def unknowns(images: Named) -> Named:
        """The old unknowns, where the new ones have some values."""
        gaps = [back(image) - back(Formula.of(field.jet(u))) for u, image in images]
        pairs = zip(system.unknowns, olds, back.backward(gaps), strict=True)
        return tuple((u, field.written((old + step).simplified())) for u, old, step in pairs)

    def phases(own: Named) -> Named:
        return tuple((name, field.written(back(phase))) for name, phase in own)

    found = Family(
        back.case(family.case),
        unknowns(family.substitution),
        solitons=tuple(soliton._replace(phases=phases(soliton.phases)) for soliton in family.solitons),
    )
    if family.bilinear:
        # Hirota's derivatives change as plain ones do, unless the stretch varies. The check tells.
        rates, symbols = back.rates, operators(system.declarations)
        new: dict[Symbol, Expression] = {}
        for symbol, v in symbols.items():
            carried = field.sum(rates[symbols[other], v] * value for other, value in new.items())
            new[symbol] = (field(symbol) - carried) / rates[v, v]
        values = {symbol: field.quotient(value) for symbol, value in new.items()}
        forms = [
            (name, tuple((key, field.written(field(f.substitute(values)))) for key, f in terms))
            for name, terms in family.bilinear
        ]
        put = substitution(field, {u: field(image) for u, image in found.substitution})
        if not (bilinear := through(field, family.taus, forms, list(map(put, system.equations)))):
            raise ArithmeticError("the bilinear form is none in these variables")
        found = found._replace(bilinear=bilinear.forms, equations=(*map(field.written, bilinear.equations),))
    for locus in everywhere(system, algebra).where(found.case.equations)[:1]:
        check = Check(system, algebra, locus.variety, found)
        if family.backlund:
            pairs = zip(unknowns(family.backlund.new), olds, strict=True)
            poles = {u: field.written(field(image) - old) for (u, image), old in pairs}
            found = found._replace(backlund=backlund(back.solved, check.field, poles, family.taus[0]))
        solitons = tuple(filter(None, map(check.soliton, found.solitons)))
        is_closed = found.backlund is None or check.transforms(found.backlund)
        if len(solitons) == len(found.solitons) and check.forms_hold() and is_closed:
            return found._replace(solitons=solitons)
    raise ArithmeticError("the formulas do not hold in these variables")

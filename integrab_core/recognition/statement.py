"""A match in the names of the entry and of the user, with what it assumes and how far it is from real."""

from __future__ import annotations

from enum import IntEnum

from integrab_core.data.formula import Formula, Symbol, as_root
from integrab_core.reading.catalogue import Entry

from .constants import IMAGINARY, is_varying
from .forms import EXPONENTIAL, GIVEN, ROOT, UNKNOWN, Form, renamed
from .known import Known
from .match import Match

_ONE, _I = Formula.of(1), Formula.of(IMAGINARY)


class Reality(IntEnum):
    REAL = 0
    FOR_SOME_SIGNS = 1  # of the parameters
    COMPLEX = 2


def stated(match: Match, entry: Entry) -> tuple[Known, Reality]:
    ours, theirs, written = match.entry, match.form, match.roots.written
    change, realities = [], [Reality.REAL]
    values = [(Formula.of(name), written(value)) for name, value in match.values.items()]
    for i, j in enumerate(match.labelling.unknowns):
        name = f"{UNKNOWN}{i}"
        image = match.change.images[name]
        if i in ours.angles:
            image += match.scales[name] * theirs.angles[j][1].formula() - ours.angles[i][1].formula()
        realities.append(_reality(image := written(image)))
        if i in ours.angles:
            factor, unit = written(match.scales[f"{EXPONENTIAL}{i}"]), ours.angles[i][0].formula()
            image += factor.call("log") / unit
            if IMAGINARY not in unit.atoms():
                realities.append(_positivity(factor))
            elif factor**4 != _ONE:
                realities.append(Reality.COMPLEX)
        change.append((_named(Formula.of(Symbol(name, site=ours.site)), ours), _named(image, theirs)))
    for name in ours.variables:
        realities.append(_reality(image := written(match.change.images[name])))
        change.append((_named(Formula.of(Symbol(name)), ours), _named(image, theirs)))
    for symbol, meaning in ours.meanings.items():
        factor = written(match.scales[symbol.name])
        pair = meaning, factor * theirs.meanings[symbol]
        if symbol.name == GIVEN:
            values.append(pair)
        elif symbol.name == ROOT and _positivity(factor) != Reality.REAL:  # perhaps on another branch
            change.append(pair)
            realities.append(_positivity(factor))
        elif symbol.name != ROOT and factor != _ONE:
            change.append(pair)
    reality = max(realities + [_reality(value) for _, value in values])
    change = [(old, new) for old, new in change if old != new]
    known = Known(entry.name, entry.title, tuple(change), tuple(values), _assumed(match), (), not reality)
    return known, reality


def _assumed(match: Match) -> tuple[Formula, ...]:
    roots = match.roots
    nonzero = [*match.scales.values(), *(match.values[Symbol(name)] for name in match.entry.system.nonzero)]
    units = [c for value in nonzero for c in roots.terms(roots.reduced(value)).values()]
    units += [radicand for radicand, _ in roots.radicands.values()]
    finite = [*map(roots.reduced, nonzero), *match.values.values(), *match.change.images.values()]
    below = (
        formula.denominator for formula in finite if not any(map(is_varying, formula.denominator.atoms()))
    )
    return match.form.constants.critical_factors([*(c.formula().numerator for c in units), *below])


def _named(formula: Formula, form: Form) -> Formula:
    names = {new: old for old, new in form.names.items()}
    return formula.replaced({s: Formula.of(renamed(s, names)) for s in formula.symbols() if is_varying(s)})


def _reality(formula: Formula) -> Reality:
    roots = filter(None, map(as_root, formula.atoms()))
    return max((_positivity(base) for base, _ in roots), default=Reality.REAL)


def _positivity(formula: Formula) -> Reality:
    """How far its logarithm is from real."""
    if formula.symbols():
        return max(Reality.FOR_SOME_SIGNS, _reality(formula))
    return _reality(formula) if all(c > 0 for _, c in formula.terms) else Reality.COMPLEX

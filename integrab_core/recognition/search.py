"""The best entry for a system: a single equation before a family, a real change before a complex one."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from integrab_core.algebra import Algebra, Variety
from integrab_core.data.formula import Call, Symbol
from integrab_core.reading.catalogue import Entry, catalogue
from integrab_core.reading.system import System

from .centring import Moved, centred, moved, places, unmoved
from .constants import Unsuitable
from .definitions import eliminations, specialised
from .forms import Form
from .known import Known
from .labellings import labellings, pairings
from .match import Match
from .statement import Reality, stated

_MOST_TERMS = 400  # far beyond any entry, however it is shifted


class Cost(NamedTuple):
    """Of two matches, that with the lower cost is given."""

    family: bool
    mixes_conjugates: bool
    reality: Reality
    eliminated: int
    length: int


def recognise(system: System, variety: Variety, algebra: Algebra) -> Known | None:
    """The entry that the system is at a generic point of a variety of its parameters, if one is found.

    >>> algebra = Algebra()
    >>> known = recognise(System("w_t = 3*w*w_x - w_xxx/4"), Variety.whole(algebra.ring([])), algebra)
    >>> known.name, known.to_dict()["change"]
    ('kdv', {'u': '-2*w', 't': '-t/4'})
    """
    found: list[tuple[Cost, Known]] = []
    if sum(map(len, system.equations)) > _MOST_TERMS or system.kind == "quad":
        return None
    with suppress(Unsuitable):
        for smaller, eliminated in eliminations(specialised(system, variety)):
            form = Form(smaller, variety, algebra)
            for cost, known in _matches(form):
                found.append(
                    (cost._replace(eliminated=len(eliminated)), replace(known, eliminated=eliminated))
                )
            if any(not any(cost[:3]) for cost, _ in found):
                break
    return min(found, key=lambda item: item[0])[1] if found else None


def _matches(form: Form) -> Iterator[tuple[Cost, Known]]:
    """Those of the plainest kind that fits: single entries before families, scalings before shifts."""
    signature = form.signature
    singles = [entry for entry in catalogue().values() if entry.signature == signature]
    families = [entry for entry in catalogue().values() if entry.signature == signature.partition(":")[0]]
    for entries, centring in product((singles, families), (False, True)):
        best: Cost | None = None
        for entry in entries:
            for cost, known in matches_with(entry, form, centring):
                yield cost, known
                best = min(cost, best or cost)
                if not cost.mixes_conjugates and not cost.reality and not _has_logarithm(known):
                    return
                if cost.mixes_conjugates and not best.mixes_conjugates:
                    break
        if best:
            return


def _has_logarithm(known: Known) -> bool:
    """Another labelling may spare it, as x <-> t spares a shift by π."""
    return any(isinstance(a, Call) and a.function == "log" for _, new in known.change for a in new.atoms())


def matches_with(entry: Entry, form: Form, centring: bool) -> Iterator[tuple[Cost, Known]]:
    """The confirmed changes from one entry: scalings alone, or with shifts and a Galilean change."""
    ours = entry_form(entry.name, form.algebra)
    family = is_family(ours.system)

    @cache
    def general(side: Form, time: str) -> Moved:
        return moved(side, time) if centring else unmoved(side)

    wanted = general(ours, ours.variables[-1])
    own = places(ours.equations)
    centre = cache(lambda: centred(wanted, own, ours.constants))
    for labelling in labellings(ours, form):
        change, equations = general(form, labelling.variables[-1])
        equations = [labelling.applied(equation, form) for equation in equations]
        for order in pairings(wanted.equations, equations, family):
            with suppress(Unsuitable):
                move, given = centred(Moved(change, [equations[k] for k in order]), own, form.constants)
                match = Match(ours, form, labelling, centre()[1], given, (centre()[0], move))
                if match.is_confirmed(order):
                    known, reality = stated(match, entry)
                    length = sum(len(str(new)) + 3 for old, new in known.change + known.values if old != new)
                    yield Cost(family, not match.keeps_conjugates, reality, 0, length), known


def is_family(system: System) -> bool:
    return bool(system.parameters or system.functions)


@lru_cache(maxsize=32)
def entry_form(name: str, algebra: Algebra) -> Form:
    system = System(f"@{name}")
    return Form(system, Variety.whole(algebra.ring(map(Symbol, system.parameters))), algebra)

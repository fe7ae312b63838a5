"""The check of what a search says beyond its formulas: that a basis is whole, and that a hierarchy goes on.

No definition can show that there is nothing more, so the search is run again, and the two are compared by
what they span.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

from integrab_core.algebra import Algebra, Variety
from integrab_core.calculus.fields.combination import independent
from integrab_core.calculus.systems.solved import SolvedSystem, solved_form

from .options import as_typed
from .result import RankedResult, Trend

_Ranked: TypeAlias = RankedResult[Any]


def is_found_again(stated: _Ranked, backend: str | None = None) -> bool:
    """Whether the test of a result, run again, confirms each basis, count and trend in it.

    A result that was cut short may be any step of that run.
    """
    if not (stated.searched or stated.results or stated.families):
        return True

    @cache
    def usual() -> _Ranked:
        return [*stated._again(backend, {})][-1]

    for options in _options(stated):
        steps = stated._again(backend, options)
        alike = (step for step in steps if _is_completed(stated) or not _is_completed(step))
        for found in [*alike][-1:] if stated.complete else steps:
            if _bounds(found) == _bounds(stated) and _agree(stated, found, usual, Algebra(backend)):
                return True
            if len(found.searched) > len(stated.searched):
                break
    return False


def _is_completed(result: _Ranked) -> bool:
    """Whether a result claims to have tried the last sources of candidates. Older files do not."""
    return result.wider is not None and result.wider.is_completed


def _options(result: _Ranked) -> Iterator[dict[str, Any]]:
    """The options of a result's run. If its file lacks them, the defaults and then its bounds are given."""
    if result.options is not None:
        yield dict(result.options)
        return
    ranks, windows = [s.rank for s in result.searched], {s.window for s in result.searched}
    weights = as_typed({name: w for name, w in result.scaling if name in result.system.unknowns})
    choices = [None] * bool(result.wider) + [f"{ranks[0]}..{ranks[-1]}", ranks]
    for fixed in (None, weights):
        for window in dict.fromkeys([None, *(windows if len(windows) == 1 else ())]):
            given = {"explicit": result.explicit, "degree": result.degree, "weights": fixed, "window": window}
            order = int(ranks[-1]) if result.wider and result.wider.is_alone else None
            yield from (given | {"rank": rank, "order": rank and order} for rank in choices)


def _bounds(result: _Ranked) -> tuple[Any, ...]:
    searched = [(searched.rank, searched.window) for searched in result.searched]
    return searched, result.scaling, result.explicit, result.degree, result.wider is None


def _agree(stated: _Ranked, found: _Ranked, usual: Callable[[], _Ranked], algebra: Algebra) -> bool:
    """Whether two results say the same. A trend that too few ranks hide counts if the `usual` run has it."""
    if stated.results == found.results and stated.families in ((), found.families):
        return True
    solved = solved_form(stated.system, algebra)
    cases = [
        *(e.case for e in (*stated.results, *found.results)),
        *(f.case for f in stated.families + found.families),
    ]
    parts = [solved.space().components(case) for case in dict.fromkeys(cases)]
    varieties = {variety.key: variety for own in parts for variety in own}.values()
    return all(parts) and all(
        _have_same_bases(stated, found, solved, v)
        and ((trend := _trend(stated, v)) in ("open", _trend(found, v)) or trend == _trend(usual(), v))
        for v in varieties
    )


def _have_same_bases(stated: _Ranked, found: _Ranked, solved: SolvedSystem, variety: Variety) -> bool:
    own, other = _bases(stated, variety), _bases(found, variety)
    counts, expected = (
        tuple(sum(map(stated.is_evidence, bases.get(s.rank, ()))) for s in stated.searched)
        for bases in (own, other)
    )
    listed = (family.counts for family in stated.families if variety.satisfies(family.case))
    if not counts == expected == max(listed, key=sum, default=counts) or own.keys() != other.keys():
        return False
    field = solved.field(variety)
    for rank in (rank for rank in own if own[rank] != other[rank]):
        lower = [item for k, basis in other.items() if k < rank for item in basis]
        items = (*lower, *own[rank], *other[rank])
        vectors = [[field.read(f) for f in stated.whole_vector(item)] for item in items]
        new = [k - len(lower) for k in independent(field, vectors) if k >= len(lower)]
        if new != list(range(len(own[rank]))) or len(own[rank]) != len(other[rank]):
            return False
    return True


def _bases(result: _Ranked, variety: Variety) -> dict[Fraction, Sequence[Any]]:
    """The basis of each rank on a variety, which is the longest that applies there."""
    entries = (entry for entry in result.results if variety.satisfies(entry.case))
    return {entry.rank: entry.basis for entry in sorted(entries, key=lambda entry: len(entry.basis))}


def _trend(result: _Ranked, variety: Variety) -> Trend:
    """The trend of a result on a variety, as the evidence of `check` takes it."""
    trends = {family.trend for family in result.families if variety.satisfies(family.case)}
    order: tuple[Trend, ...] = ("keeps", "open", "stops", "none")
    return next((trend for trend in order if trend in trends), "open")

"""The degrees of any rational map, and of a quad equation, by iterating fractions in z modulo a prime."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import count

from integrab_core import VerificationError
from integrab_core.algebra import ALLOWANCES, Algebra, Budget, Exhausted
from integrab_core.calculus import SolvedMap

from ._growth import Growth, fitted_growth
from ._sample import Pair, Rule, Sample, degree

_MOST_TERMS = 200
_CHEAP = 20_000  # the work within which terms are cheaper than the search for a recurrence


def map_growth(solved: SolvedMap, iterates: int | None, effort: int) -> Growth:
    """Each member of the state starts as its own Möbius function of z. The latest values count.

    >>> from integrab_core import System
    >>> somos = System("u(n+4)*u(n) = u(n+3)*u(n+1) + u(n+2)^2")
    >>> growth = map_growth(SolvedMap(somos, Algebra()), None, 1)
    >>> growth.degrees[:7], growth.power
    ((1, 5, 7, 12, 19, 25, 35), 2)
    """
    state = solved.state
    latest = [k for k, member in enumerate(state) if member.shifted(1) not in state]
    rule = Rule((solved.images[k] for k in latest), state, solved.algebra)

    def degrees(seed: int, budget: Budget) -> Iterator[int]:
        sample = Sample(rule, solved.system.sites, seed)
        values = [sample.initial() for _ in state]
        for step in count():
            yield sum(degree(values[k]) for k in latest)
            new = dict(zip(latest, sample(values, [step], budget), strict=True))
            values = [new.get(k) or values[k + 1] for k in range(len(state))]

    return _growth(degrees, len(state), iterates, effort, solved.algebra)


def staircase_growth(
    rule: Rule, sites: Sequence[str], corner: tuple[int, int], iterates: int | None, effort: int
) -> Growth:
    """The growth toward a corner. The rule gives it from the opposite one, and then the two beside it.

    Each step widens the staircase by two random values, which reach one more diagonal.
    """
    size, (i, j) = len(rule.quotients), corner

    def degrees(seed: int, budget: Budget) -> Iterator[int]:
        sample = Sample(rule, sites, seed)

        def initial() -> list[Pair]:
            return [sample.initial() for _ in range(size)]

        column = [initial()]  # from the staircase up
        for step in count():
            yield sum(map(degree, column[-1]))
            old, column = [initial(), *column], [initial()]
            for k in range(step + 1):
                place = [step if i else -step, k - step if j else step - k]
                column.append(sample([*old[k], *column[k], *old[k + 1]], place, budget))

    return _growth(degrees, 0, iterates, effort, rule.algebra)


def _growth(
    degrees: Callable[[int, Budget], Iterator[int]],
    order: int,
    iterates: int | None,
    effort: int,
    algebra: Algebra,
) -> Growth:
    """Take terms until they confirm a recurrence, or the work is spent. A second sample checks the first."""
    budget, terms, tried = Budget(ALLOWANCES["terms of iterates"] * effort), list[int](), 0.0
    growth = Growth((), 0)
    with suppress(Exhausted):
        for term in degrees(1, budget):
            terms.append(term)
            if len(terms) == (iterates or _MOST_TERMS):
                break
            if not iterates and (len(terms) % 8 == 0 or budget.spent > max(_CHEAP, 2 * tried)):
                growth, tried = fitted_growth(terms, order, algebra, budget.spent > _CHEAP), budget.spent
                if growth.kind != "unknown":
                    break
    with suppress(Exhausted):
        for k, (term, again) in enumerate(zip(terms, degrees(2, Budget(_CHEAP)), strict=False)):
            if term != again:
                raise VerificationError(f"two samples give the degrees {term} and {again} at step {k}")
    return growth if growth.kind != "unknown" else fitted_growth(terms, order, algebra, True)

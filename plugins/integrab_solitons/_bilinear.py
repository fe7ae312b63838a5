"""Hirota's bilinear form: the simplest one that the solitons obey, and that implies the equations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement, islice, product
from math import lcm, prod
from typing import Any, NamedTuple

from integrab_core.algebra import ALLOWANCES, Element
from integrab_core.calculus import Arithmetic, Box, DifferentialField, Exact, Expression, Medium
from integrab_core.plugin import Formula, Symbol

from ._findings import Named, expanded, operators
from ._series import Exponents, Terms, degrees
from ._substituted import Substituted
from ._waves import Waves, symbol_of

_SPARE_FORMS = 3  # that are tried beyond one for each tau function
_MOST_TERMS = 180  # from which forms are made


class _Term(NamedTuple):
    """D^steps of two tau functions, each at its own shift."""

    steps: tuple[int, ...]
    taus: tuple[int, int]
    shifts: tuple[int, int] = (0, 0)


class Bilinear(NamedTuple):
    forms: tuple[tuple[str, Named], ...]
    equations: list[Expression]  # the given ones, through the forms


class BilinearSearch:
    """The forms with constant coefficients that vanish on the `taus` of some waves."""

    def __init__(self, substituted: Substituted, waves: Waves, taus: Sequence[Terms]) -> None:
        self._substituted, self._waves, self._taus = substituted, waves, taus
        self._setting, self._field = waves.setting, substituted.field
        self._box = Box.of(degrees(e for tau in taus for e in tau))

    def find(self) -> Bilinear | None:
        """The first forms, no more than there are tau functions, from which the equations follow."""
        size, forms = len(self._taus), list[dict[_Term, Element]]()
        for form in islice(filter(None, map(self._exact, self._supports())), size + _SPARE_FORMS):
            for others in combinations(forms, size - 1):
                if found := self._implying([*others, form]):
                    return found
            forms.append(form)
        return None

    def _candidates(self) -> Iterator[_Term]:
        setting, numerators = self._setting, self._substituted.shape.numerators
        is_discrete, steps = setting.dispersion.is_discrete, setting.medium.steps
        most = (
            max(sum(k for k, is_shift in zip(own, is_discrete, strict=True) if not is_shift) for own in steps)
            + 1
        )
        reach = max(
            (max(own) - min(own) for own, s in zip(zip(*steps, strict=True), is_discrete, strict=True) if s),
            default=0,
        )
        shifts = [(a, centre - a) for centre in range(1 + bool(reach)) for a in range(-reach, reach + 1)]
        for own in product(*(range(1 if is_shift else most + 1) for is_shift in is_discrete)):
            for a, b in combinations_with_replacement(range(len(self._taus)), 2):
                if sum(own) <= (1 if {a, b} <= numerators else most):
                    taus = (b, a) if b in numerators and a not in numerators else (a, b)
                    for left, right in shifts:
                        if a != b or left > right or (left == right and sum(own) % 2 == 0):
                            yield _Term(own, taus, (left, right))

    def _supports(self) -> Iterator[list[_Term]]:
        """The terms of a basis of the forms, modulo the prime. Lower orders come first."""
        setting, numbers = self._setting, self._setting.medium.numbers
        terms = sorted(
            self._candidates(), key=lambda t: (sum(t.steps), t.steps[::-1], abs(t.shifts[0] - t.shifts[1]))
        )
        del terms[_MOST_TERMS:]

        def drawn() -> list[list[int]]:
            sample = self._waves.sample()
            taus = [{e: sample.image(c) for e, c in tau.items()} for tau in self._taus]
            return [row for row in self._rows(terms, setting.medium, sample.vectors, taus) if any(row)]

        rows, samples = [[0] * len(terms)], 0
        while new := drawn():
            rows, samples = rows + new, samples + 1
            if samples.bit_count() == 1 and len(rows) > len(terms) // 2:
                kernel, check = (
                    numbers.kernel(rows)[0],
                    [setting.dice.randrange(setting.point.prime) for _ in new],
                )
                mixed = [numbers.dot(check, column) for column in zip(*drawn(), strict=True)]
                if not any(numbers.dot(mixed, vector) for vector in kernel):
                    yield from (
                        [term for term, c in zip(terms, vector, strict=True) if c] for vector in kernel
                    )
                    return

    def _rows(
        self, terms: Sequence[_Term], medium: Medium, waves: Sequence[Sequence[Any]], taus: Sequence[Terms]
    ) -> Iterator[list[Any]]:
        """The coefficient of each product of the exponentials in each term, lower degrees first."""
        numbers: Arithmetic = medium.numbers
        is_discrete = self._setting.dispersion.is_discrete
        vectors = dict(zip(self._box.exponents, medium.sums(waves, self._box), strict=True))
        pairs: dict[Exponents, dict[tuple[int, int], list[tuple[Exponents, Exponents]]]] = {}
        for a, b in {term.taus for term in terms}:
            for left, right in product(taus[a], taus[b]):
                total = tuple(map(sum, zip(left, right, strict=True)))
                pairs.setdefault(total, {}).setdefault((a, b), []).append((left, right))

        def factor(term: _Term, left: Sequence[Any], right: Sequence[Any]) -> Any:
            value = symbol_of(
                numbers, is_discrete, [a - b for a, b in zip(left, right, strict=True)], term.steps
            )
            for vector, shift in zip((left, right), term.shifts, strict=True):
                value = (
                    value * symbol_of(numbers, is_discrete, vector, [shift * s for s in is_discrete])
                    if shift
                    else value
                )
            return value

        for total in sorted(pairs, key=lambda exponents: (sum(exponents), exponents)):
            weights = {
                own: [taus[own[0]][a] * taus[own[1]][b] for a, b in parts]
                for own, parts in pairs[total].items()
            }
            yield [
                numbers.dot(
                    weights[t.taus], [factor(t, vectors[a], vectors[b]) for a, b in pairs[total][t.taus]]
                )
                if t.taus in weights
                else numbers.zero
                for t in terms
            ]

    def _exact(self, terms: Sequence[_Term]) -> dict[_Term, Element] | None:
        """The form with some terms, from as few of the conditions as determine it."""
        waves, constants = self._waves, Exact(self._setting.state.variety, self._setting.budget)
        equations, kernel = [[constants.zero] * len(terms)], list[list[Element]]()
        for row in self._rows(terms, waves.medium(), waves.vectors, self._taus):
            equations += waves.identities(row)
            if len(kernel := constants.kernel(equations)[0]) < 2:
                break
        if len(kernel) != 1:
            return None
        unit = max(zip(terms, kernel[0], strict=True), key=lambda item: (item[0].steps[::-1], bool(item[1])))[
            1
        ]
        if not unit:
            return None
        form = {term: c / unit for term, c in zip(terms, kernel[0], strict=True)}
        is_single = len({(term.taus, term.shifts) for term in terms}) == 1
        scale = lcm(*((c.as_fraction() or 1).denominator for c in form.values())) if is_single else 1
        return {term: c * scale for term, c in form.items()}

    def _written(self, form: dict[_Term, Element]) -> Named:
        field, sums = self._field, dict[str, Formula]()
        symbols = list(map(Formula.of, operators(field.declarations)))
        for term, c in reversed(form.items()):
            pairs = zip(term.taus, term.shifts, strict=True)
            key = ".".join(str(Formula.of(field.jet(self._substituted.taus[j]).shifted(s))) for j, s in pairs)
            power = prod((d**k for d, k in zip(symbols, term.steps, strict=True)), start=c.formula())
            sums[key.replace(" ", "")] = sums.get(key.replace(" ", ""), Formula.of(0)) + power
        return (*sums.items(),)

    def _implying(self, forms: Sequence[dict[_Term, Element]]) -> Bilinear | None:
        field, written = self._field, list(map(self._written, forms))
        names = self._substituted.forms[: len(forms)] if len(forms) == 1 else self._substituted.forms[1:]
        named = tuple(zip(names, written, strict=False))
        return through(field, self._substituted.taus, named, self._substituted.equations)


def through(
    field: DifferentialField,
    taus: Sequence[str],
    forms: Sequence[tuple[str, Named]],
    equations: Sequence[Expression],
) -> Bilinear | None:
    """Some equations written through those of some forms that they need, if they vanish with them."""
    reduction = _Reduction(
        field, taus, {name: field(expanded(terms, field.declarations)) for name, terms in forms}
    )
    found = []
    for equation in equations:
        if (reduced := reduction(equation)) is None:
            return None
        found.append(reduced)
    used = {jet.name for equation in found for jet in equation.jets()}
    return Bilinear(tuple(form for form in forms if form[0] in used), found)


class _Reduction:
    """Ritt's reduction by some forms, which keeps their names where it uses them."""

    def __init__(self, field: DifferentialField, taus: Sequence[str], forms: dict[str, Expression]) -> None:
        self._field, self._taus, self._forms = field, taus, forms
        leaders = ((max(form.jets(), key=self._rank), name) for name, form in forms.items())
        self._leaders = sorted(leaders, key=lambda item: self._rank(item[0]), reverse=True)

    def _rank(self, jet: Symbol) -> tuple[Any, ...]:
        return (
            jet.order_in(self._field.variables[-1]),
            jet.order,
            jet.derivatives,
            self._taus.index(jet.name),
            jet.shift,
        )

    def __call__(self, equation: Expression) -> Expression | None:
        """The equation through the forms, if it vanishes with them."""
        field, shifts = self._field, [jet.shift for jet in equation.jets()] or [0]
        while step := next(self._steps(equation, range(min(shifts), max(shifts) + 1)), None):
            jet, value = step
            parts = equation.coefficients(jet)
            equation = field.dot(parts.values(), [value**power for power in parts])
            if len(equation) > 20 * ALLOWANCES["terms of a transformation"]:
                return None
        rest = equation.collected(lambda atom: isinstance(atom, Symbol) and atom.name in self._forms).get(())
        return None if rest else equation

    def _steps(self, equation: Expression, sites: range) -> Iterator[tuple[Symbol, Expression]]:
        """Each jet that a form gives, with its value. On a lattice the form must stay within some `sites`."""
        field, jets = (
            self._field,
            (a for a in equation.atoms() if isinstance(a, Symbol) and a.name in self._taus),
        )
        for jet, (leader, name) in product(sorted(jets, key=self._rank, reverse=True), self._leaders):
            own = [
                j.shift + jet.shift - leader.shift
                for j in self._forms[name].jets()
                if not leader.order or j[:2] == leader[:2]
            ]
            if (
                jet.is_derivative_of(leader)
                and (leader.order or not jet.order)
                and min(own) in sites
                and max(own) in sites
            ):
                steps = [a - b for a, b in zip(field.steps_of(jet), field.steps_of(leader), strict=True)]
                parts = field.stepped(self._forms[name], steps).coefficients(jet)
                if parts.keys() <= {0, 1} and all(j.order == 0 for j in parts[1].jets()):
                    yield jet, (field(field.jet(name, steps)) - parts.get(0, field.zero)) / parts[1]

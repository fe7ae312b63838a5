"""From a trial to its branches: conjugates one by one, in radicals or numbered roots."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import prod

from integrab_core.algebra import Polynomial, Variety
from integrab_core.plugin import Atom, Formula, Radical, Root, Symbol

from ._branch import Branch, Formulas, Notation
from ._chart import Chart, Tier
from ._formulas import replaced
from ._result import Untested, with_symbols
from ._series import Resonance, Series
from ._trial import Trial

Values = dict[Atom, Formula]


def notation_for(chart: Chart, formulas: Iterable[Formula] = ()) -> Notation:
    """It declares the made-up names that the formulas hold."""
    atoms = {atom for formula in formulas for atom in _atoms(formula)}
    names = {chart.manifold, *(atom.name for atom in atoms if isinstance(atom, Symbol))}
    symbols = {name: chart.arguments(name) for name in names - chart.declarations.names()}
    x, manifold = (Formula.of(Symbol(name)) for name in (chart.variable, chart.manifold))
    g = manifold if chart.general else x - manifold
    return Notation(with_symbols(chart.declarations, symbols), chart.variable, g)


def list_branches(
    chart: Chart, trials: Sequence[Trial], untested: Sequence[Untested], terms: int | None
) -> tuple[Notation, tuple[Branch, ...]]:
    """Poles come before zeros, and principal branches before the others."""

    def place(trial: Trial) -> tuple[object, ...]:
        exponents = [(e is None, e or 0) for e in trial.balance.rational]
        return (trial.frame.depths, min(exponents) >= (False, 0), not trial.principal, exponents)

    bare = notation_for(chart)
    branches = [branch for trial in sorted(trials, key=place) for branch in _conjugates(trial, bare, terms)]
    formulas = [exponent for item in untested for exponent in item.exponents]
    notation = notation_for(chart, [*formulas, *(f for branch in branches for f in branch.formulas.each())])
    return notation, tuple(replace(branch, notation=notation) for branch in branches)


def _atoms(formula: Formula) -> Iterable[Atom]:
    found = {atom for product, _ in formula.terms for atom, _ in product}
    plain = formula.is_polynomial and all(isinstance(atom, Symbol) for atom in found)
    return found if plain else formula.atoms()


def _conjugates(trial: Trial, notation: Notation, terms: int | None) -> Iterator[Branch]:
    frame, variety, series = trial.frame, trial.variety, trial.series
    chart, ring, locus = frame.chart, frame.ring, frame.locus.on(trial.variety)
    x, position = Symbol(chart.variable), notation.position

    def of(symbol: Symbol) -> Formula:
        return (
            variety.element(ring.generator(symbol)).formula()
            if symbol in ring.position
            else Formula.of(symbol)
        )

    def on_manifold(formula: Formula) -> Formula:
        return (
            formula.substitute({x: position})
            if position and x in ring.position and x in formula.symbols()
            else formula
        )

    exponents = [variety.element(exponent).formula() for exponent in trial.balance.exponents]
    coefficients = _coefficients(series, terms) if series else [[of(symbol)] for symbol in chart.leading]
    resonances = series.resonances if series else {}
    conditions = {r: _conditions(trial, series, found) for r, found in resonances.items() if series}
    free = ((Fraction(0), trial.balance.free), *((r, found.free) for r, found in resonances.items()))
    regular = [
        of(c) if depth else Formula.of(0) for c, depth in zip(chart.regular, frame.depths, strict=True)
    ]
    basis = locus.basis.items() if any(frame.depths) else ()
    constraints = [
        f for a, f in basis if isinstance(a, Symbol) and a.derivatives and chart.tier(a) == Tier.REGULAR
    ]
    step = series.step if series else Fraction(1)

    for values in _algebraic_values(trial):
        powers = [replaced(exponent, values) for exponent in exponents]
        if any(_is_negative(form, powers) for form in trial.balance.cell.positive):
            continue
        others = [root for factor in trial.irrational for root in _roots(variety, factor, frame.r, values)]
        formulas = Formulas(
            exponents=tuple(map(on_manifold, powers)),
            coefficients=tuple(tuple(on_manifold(replaced(c, values)) for c in row) for row in coefficients),
            resonances=(*map(Formula.of, trial.resonances), *map(on_manifold, others)),
            conditions=tuple(
                (r, tuple(replaced(f, values) for f in found)) for r, found in conditions.items()
            ),
            regular=tuple(replaced(c, values) for c in regular),
            constraints=tuple(replaced(f, values).numerator for f in constraints),
        )
        yield Branch(
            formulas, notation, step, free, trial.principal, trial.outcome, trial.reason, trial.broken_at
        )


def _coefficients(series: Series, terms: int | None) -> list[list[Formula]]:
    """Unless more are asked for, they end before the first condition that does not hold."""
    unmet = (int(level / series.step) for level, found in series.resonances.items() if found.residuals)
    count = terms or next(unmet, None)
    return [
        [series.field.formula(c.numerator, c.denominator) for c in row[:count]] for row in series.coefficients
    ]


def _conditions(trial: Trial, series: Series, resonance: Resonance) -> list[Formula]:
    """Split on the arbitrary data. A condition that no parameter can meet is shown whole."""
    if not resonance.residuals:
        return []
    frame, variety, field, ring = trial.frame, trial.variety, series.field, series.field.ring
    units = [ring.native.from_terms(frame.ring.native.terms(unit)) for unit in variety.units]
    units += [ring.generators[k] for k, tier in enumerate(frame.tiers) if tier == Tier.NUMBER]
    constants = [
        frame.ring.atoms[relation.generator]
        for relation in variety.algebraic
        if frame.roles(frame.ring.generators[relation.generator], variety) <= {Tier.PARAMETER}
    ]

    def factors(formula: Formula) -> frozenset[Formula]:
        return frozenset(
            field.formula(f) for f, _ in ring.factor(field.polynomial(formula)) if f not in units
        )

    shown = {field.formula(ring.primitive(residual.numerator)) for residual in resonance.residuals}
    parts = {part for formula in shown for part in frame.chart.demands(formula, constants)}
    if not any(part.is_rational for part in parts) and all(found := set(map(factors, parts))):
        shown = {
            prod(part, start=Formula.of(1)) for part in found if not any(other < part for other in found)
        }
    return sorted(shown, key=lambda part: (len(part), part.sort_key()))


def _algebraic_values(trial: Trial) -> list[Values]:
    """Each choice of roots for the algebraic leading coefficients and exponents."""
    frame, choices = trial.frame, [Values()]
    for relation in trial.variety.algebraic:
        atom = frame.ring.atoms[relation.generator]
        if isinstance(atom, Symbol) and not atom.derivatives:
            choices = [
                values | {atom: root}
                for values in choices
                for root in _roots(trial.variety, relation.polynomial, relation.generator, values)
            ]
    return choices


def _roots(variety: Variety, polynomial: Polynomial, generator: int, values: Values) -> list[Formula]:
    ring = variety.ring
    parts = ring.native.coefficients(polynomial, generator)
    c = [replaced(ring.formula(part), values) for part in parts]
    if len(parts) == 2:
        return [-c[0] / c[1]]
    if len(parts) == 3:
        root = _square_root(variety, parts[1] * parts[1] - parts[0] * parts[2] * 4, values)
        return [(root * sign - c[1]) / (c[2] * 2) for sign in (1, -1)]
    denominators = {part.denominator for part in c}
    cleared = tuple(prod(denominators - {part.denominator}, start=part.numerator) for part in c)
    return [Formula.of(Root(cleared, k)) for k in range(len(parts) - 1)]


def _square_root(variety: Variety, polynomial: Polynomial, values: Values) -> Formula:
    """With every square taken out from under the sign."""
    ring, value = variety.ring, variety.element(polynomial)
    radicand = value.numerator * value.denominator
    outside = prod((f ** (times // 2) for f, times in ring.factor(radicand) if times > 1), start=ring.one)
    inside = replaced(ring.formula(ring.divide(radicand, outside * outside)), values)
    root = (inside.numerator * inside.denominator).sqrt() / inside.denominator
    return root * replaced(variety.element(outside, value.denominator).formula(), values)


def _is_negative(form: tuple[int, ...], exponents: list[Formula]) -> bool:
    """Whether a function of the exponents is p + q·sqrt(n) with rationals, and has a negative real part."""
    if all(exponent.is_rational for exponent in exponents):
        return False
    value = Formula.sum(e * a for e, a in zip([*exponents, Formula.of(1)], form, strict=True))
    if not all(isinstance(atom, Radical) and atom.radicand.is_rational for atom in value.atoms()):
        return False
    unit = (Radical(Formula.of(-1)), 1)
    real = [(c, Formula({product: c}) ** 2) for product, c in value.terms if unit not in product]
    return len(real) < 3 and sum(square.as_fraction() * (1 if c > 0 else -1) for c, square in real) < 0

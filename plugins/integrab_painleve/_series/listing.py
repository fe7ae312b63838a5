"""From a trial to its branches: conjugates one by one, in radicals or numbered roots."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import prod

from integrab_core.plugin import Atom, Formula, Symbol
from integrab_painleve._result.branch import Branch, Formulas, Notation
from integrab_painleve._result.findings import Untested, with_symbols
from integrab_painleve._setting.chart import Chart, Tier
from integrab_painleve._setting.generators import atoms_of
from integrab_painleve._setting.reduction import with_values

from .expansion import Series
from .radicals import Values, conjugates, is_negative, roots
from .trial import Trial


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
        return (
            bool(trial.frame.problem.substitution),
            trial.frame.depths,
            min(exponents) >= (False, 0),
            not trial.principal,
            exponents,
        )

    bare = notation_for(chart)
    branches = dict.fromkeys(b for trial in sorted(trials, key=place) for b in _branches(trial, bare, terms))
    formulas = [f for item in untested for f in (*item.exponents, *dict(item.substitution).values())]
    notation = notation_for(chart, [*formulas, *(f for branch in branches for f in branch.formulas.each())])
    return notation, tuple(replace(branch, notation=notation) for branch in branches)


def _atoms(formula: Formula) -> Iterable[Atom]:
    found = {atom for product, _ in formula.terms for atom, _ in product}
    plain = formula.is_polynomial and all(isinstance(atom, Symbol) for atom in found)
    return found if plain else formula.atoms()


def _branches(trial: Trial, notation: Notation, terms: int | None) -> Iterator[Branch]:
    balance, series, shared = trial.balance, trial.series, _shared_formulas(trial, terms)
    levels = series.resonances.items() if series else ()
    free = ((Fraction(0), balance.free), *((level, resonance.free) for level, resonance in levels))
    step = series.step if series else Fraction(1)
    judgement = (trial.principal, trial.outcome, trial.reason, trial.broken_at, trial.perturbed)
    for values in conjugates(trial.variety):
        formulas = _conjugate(trial, shared, values, notation)
        if not any(is_negative(form, formulas.exponents) for form in balance.cell.positive):
            yield Branch(formulas, notation, step, free, *judgement)


def _shared_formulas(trial: Trial, terms: int | None) -> Formulas:
    """With symbols for algebraic quantities, and without the irrational resonances."""
    frame, variety, series, chart = trial.frame, trial.variety, trial.series, trial.frame.chart

    def value(symbol: Symbol) -> Formula:
        return variety.element(frame.ring.generator(symbol)).formula()

    basis = frame.locus.basis.items() if Tier.REGULAR in frame.tiers else ()
    changed = frame.problem.substitution.items()
    regular = zip(chart.regular, frame.depths, strict=True)
    return Formulas(
        exponents=trial.balance.exponent_formulas,
        coefficients=_coefficients(series, terms) if series else tuple((value(u0),) for u0 in chart.leading),
        resonances=tuple(map(Formula.of, trial.resonances)),
        conditions=tuple((r, _conditions(trial, series, r)) for r in series.resonances) if series else (),
        regular=tuple(value(c) if depth else Formula.of(0) for c, depth in regular),
        constraints=tuple(f for a, f in basis if isinstance(a, Symbol) and a.derivatives),
        substitution=tuple((name, with_values(frame.locus, new, {})) for name, new in changed),
    )


def _conjugate(trial: Trial, shared: Formulas, values: Values, notation: Notation) -> Formulas:
    """One choice of the algebraic quantities. Conditions keep x; in the series it is x0 or h."""
    x, position = Symbol(notation.variable), notation.position

    def chosen(formulas: Iterable[Formula]) -> tuple[Formula, ...]:
        return tuple(formula.replaced(values) for formula in formulas)

    def on_manifold(formulas: Iterable[Formula]) -> tuple[Formula, ...]:
        if position is None or x not in trial.frame.ring.position:
            return chosen(formulas)
        return tuple(f.substitute({x: position}) if x in f.symbols() else f for f in chosen(formulas))

    others = (r for factor in trial.irrational for r in roots(trial.variety, factor, trial.frame.r, values))
    return Formulas(
        exponents=on_manifold(shared.exponents),
        coefficients=tuple(map(on_manifold, shared.coefficients)),
        resonances=(*shared.resonances, *on_manifold(others)),
        conditions=tuple((level, chosen(found)) for level, found in shared.conditions),
        regular=chosen(shared.regular),
        constraints=tuple(constraint.numerator for constraint in chosen(shared.constraints)),
        substitution=tuple((name, new.replaced(values)) for name, new in shared.substitution),
    )


def _coefficients(series: Series, terms: int | None) -> tuple[tuple[Formula, ...], ...]:
    """Unless more are asked for, they end before the first condition that does not hold."""
    count, formula = terms or series.solved, series.field.formula
    return tuple(tuple(formula(c.numerator, c.denominator) for c in u[:count]) for u in series.coefficients)


def _conditions(trial: Trial, series: Series, level: Fraction) -> tuple[Formula, ...]:
    """Split on the arbitrary data. A condition that no parameter can meet is shown whole."""
    residuals = series.resonances[level].residuals
    if not residuals:
        return ()
    frame, variety, field, ring = trial.frame, trial.variety, series.field, series.field.ring
    units = [ring.convert(unit, frame.ring) for unit in variety.units]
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

    shown = {field.formula(ring.primitive(residual.numerator)) for residual in residuals}
    if any(len(frame.chart.roles(atom) & {Tier.PARAMETER, Tier.VARIABLE}) > 1 for atom in atoms_of(shown)):
        return tuple(sorted(shown, key=Formula.sort_key))  # it splits in other ways at special exponents
    parts = {part for formula in shown for part in frame.chart.demands(formula, constants)}
    if not any(part.is_rational for part in parts) and all(found := set(map(factors, parts))):
        shown = {
            prod(part, start=Formula.of(1)) for part in found if not any(other < part for other in found)
        }
    return tuple(sorted(shown, key=lambda part: (len(part), part.sort_key())))

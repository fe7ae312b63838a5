"""The nonlinear equations that some bilinear ones stand for.

With f = exp(w/2) and g = q·f, a bilinear expression over f² is a polynomial in the derivatives of w and q.
Where an equation gives a derivative of w, that is put into the others. Otherwise the unknown is w_xx if two
derivatives of the equations by x allow it, or else w_x, or else w.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice

from integrab_core.data.declarations import Declarations
from integrab_core.data.differentiation import total_derivative
from integrab_core.data.formula import Formula, Symbol
from integrab_core.data.hirota import hirota
from integrab_core.data.names import bar
from integrab_core.data.places import NOWHERE, Refusal

from .tokens.pairs import LEFT, RIGHT
from .tokens.token import PAIR

_ONE, _W = Formula.of(1), "#w"


def nonlinear(
    equations: Sequence[Formula], declarations: Declarations, written: set[str], notes: list[str]
) -> tuple[list[Formula], Declarations]:
    """From equations whose pairs are marked. A conjugate that is not among the `written` names was added."""
    operators = {Symbol(f"D{variable}"): variable for variable in declarations.variables}
    marks = [PAIR, *(symbol.name for symbol in operators)]
    pairs = [pair for equation in equations for _, *pair in _terms(equation, declarations, operators)]
    squared = [left.name for left, right in pairs if left == right]
    f = squared[0] if squared else pairs[0][1].name
    is_real = bool(squared) and bar(f) not in written
    given = replace(declarations, parameters=tuple(p for p in declarations.parameters if p not in marks))
    ratios, names = dict[str, str](), given.unused("q", "qrps")
    for tau in (name for name in given.unknowns if name != f and not (is_real and name == bar(f))):
        conjugate = next((own for own in ratios if bar(own) == tau and is_real), None)
        ratios[tau] = bar(ratios[conjugate]) if conjugate else next(names)
    u, x = next(given.unused("u", "uvw")), given.variables[0]
    given = replace(given, unknowns=(*ratios.values(), _W))

    def derivative(formula: Formula, variable: str) -> Formula:
        return total_derivative(formula, variable, given.arguments)

    @cache
    def over_f(jet: Symbol) -> Formula:
        for variable, _ in jet.derivatives:
            lower = over_f(jet.differentiated(variable, -1))
            return derivative(lower, variable) + lower * Formula.of(Symbol(_W).differentiated(variable)) / 2
        return Formula.of(Symbol(ratios[jet.name])) if jet.name in ratios else _ONE

    forms = (_multiplied_out(equation, declarations, operators) for equation in equations)
    values = (
        form.substitute({s: over_f(s) for s in form.symbols() if s.name in declarations.unknowns})
        for form in forms
    )
    found, meanings = list(dict.fromkeys(values)), {ratio: f"{tau}/{f}" for tau, ratio in ratios.items()}
    if (shorter := _eliminated(found, derivative)) is None:
        order, shorter = next(_lowered(found, u, x, derivative))
        meanings[u] = f"2 (log {f})_{x * order}" if order else f"2 log {f}"
    if not all(equation.names() & meanings.keys() for equation in shorter):
        raise Refusal(NOWHERE, "no derivative is left in this bilinear equation")
    notes[:] = filter(None, (_without(marks, note) for note in notes))
    steps = ", ".join(f"{name} = {meaning}" for name, meaning in meanings.items())
    notes.append(f"D is read as Hirota's derivative. These are the equations for {steps}.")
    real = tuple(name for name in given.real if name in given.names())
    return shorter, replace(given, unknowns=tuple(meanings), real=real)


def _without(marks: Sequence[str], note: str) -> str:
    """A note that lists names, such as the real ones, less the marks. Empty if it lists no others."""
    if PAIR not in note:
        return note
    heading, _, listed = note.rstrip(".").rpartition(": ")
    names = [name for name in listed.split(", ") if name not in marks]
    return f"{heading}: {', '.join(names)}." if names else ""


def _multiplied_out(
    equation: Formula, declarations: Declarations, operators: Mapping[Symbol, str]
) -> Formula:
    terms = _terms(equation, declarations, operators)
    form = Formula.sum(hirota(operator, operators, left, right) for operator, left, right in terms)
    form += equation.numerator.substitute({Symbol(PAIR): Formula.of(0)})
    if not form:
        raise Refusal(NOWHERE, "this bilinear equation says nothing: an odd power of D gives 0 on f·f")
    for term in form.collected(lambda atom: bool(Formula.of(atom).names() & {*declarations.unknowns})):
        if sum(k for _, k in term) != 2 or not all(isinstance(atom, Symbol) for atom, _ in term):
            raise Refusal(
                NOWHERE, "each term of a bilinear equation must hold just two functions, as f·g does"
            )
    return form


def _terms(
    equation: Formula, declarations: Declarations, operators: Mapping[Symbol, str]
) -> Iterator[tuple[Formula, Symbol, Symbol]]:
    """Each pair of functions, after the operator that acts on it."""
    first, pair = min(v for d, v in operators.items() if d.name in declarations.parameters), Symbol(PAIR)
    within = (Formula.of(atom) for atom in equation.atoms() if not isinstance(atom, Symbol))
    if any({*f.symbols()} & {*operators, pair} for f in (equation.denominator, *within)):
        raise Refusal(NOWHERE, "only a polynomial in Hirota's derivatives is read")
    parts = equation.collected(
        lambda a: isinstance(a, Symbol) and (a == pair or a.name in declarations.unknowns)
    )
    for term, operator in parts.items():
        marks = {a.order_in(first): Symbol(a.name) for a, _ in term if isinstance(a, Symbol) and a != pair}
        if (pair, 1) in term and marks.keys() == {LEFT, RIGHT} and len(term) == 3:
            yield operator, marks[LEFT], marks[RIGHT]
        elif pair in dict(term) or operators.keys() & operator.symbols():
            raise Refusal(NOWHERE, "Hirota's derivative acts on one pair of functions, as in D_x^2 f·f")


def _eliminated(
    equations: list[Formula], derivative: Callable[[Formula, str], Formula]
) -> list[Formula] | None:
    """The other equations, if one gives a derivative of w from which all theirs follow."""
    for k, equation in sorted(enumerate(equations), key=lambda item: len(item[1])):
        jets, others = [s for s in equation.symbols() if s.name == _W], equations[:k] + equations[k + 1 :]
        needed = {s for other in others for s in other.symbols() if s.name == _W}
        if (
            others
            and len(jets) == 1
            and equation.degree({*jets}.__contains__) == 1
            and all(s.is_derivative_of(jets[0]) for s in needed)
        ):
            rest = equation.substitute({jets[0]: Formula.of(0)})
            values = dict.fromkeys(needed, -rest / (equation.substitute({jets[0]: _ONE}) - rest))
            for jet in needed:
                for variable in (
                    v for v, count in jet.derivatives for _ in range(count - jets[0].order_in(v))
                ):
                    values[jet] = derivative(values[jet], variable)
            return [other.substitute(values) for other in others]
    return None


def _lowered(
    equations: list[Formula], u: str, x: str, derivative: Callable[[Formula, str], Formula]
) -> Iterator[tuple[int, list[Formula]]]:
    """The equations for each derivative u of w by x that has some, the highest first."""

    def derivatives(equation: Formula) -> Iterator[Formula]:
        while equation:
            yield equation
            equation = derivative(equation, x)

    for order in (2, 1, 0):
        found = []
        for equation in equations:
            for own in islice(derivatives(equation), 3):
                jets = [jet for jet in own.symbols() if jet.name == _W]
                if all(jet.order_in(x) >= order for jet in jets):
                    lower = {
                        jet: (jet.differentiated(x, -order) if order else jet)._replace(name=u)
                        for jet in jets
                    }
                    found.append(own.substitute({jet: Formula.of(new) for jet, new in lower.items()}))
                    break
        if len(found) == len(equations):
            yield order, found

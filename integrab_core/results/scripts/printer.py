"""Formulas and values as code, with each function applied to its arguments."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import chain, count, takewhile
from math import prod

from integrab_core.data.declarations import Declarations
from integrab_core.data.digits import written
from integrab_core.data.formula import Atom, Call, Formula, Radical, Root, Symbol
from integrab_core.data.plain import Factors, ordered_terms

from .languages import Language
from .values import MatrixValue, OperatorValue, RelationValue, Step, Value, Words, formulas_in

_ONE = Formula.of(1)


class Printer:
    """For a set of formulas, whose names it settles all at once.

    A name that is not declared depends on whatever it is differentiated by or shifted in, anywhere.
    """

    def __init__(self, language: Language, declarations: Declarations, formulas: Iterable[Formula]) -> None:
        self._language, self._declarations = language, declarations
        atoms = {atom for formula in formulas for atom in formula.atoms()}
        symbols = [atom for atom in atoms if isinstance(atom, Symbol)]
        self.has_roots = any(isinstance(atom, Root) for atom in atoms)
        moved: dict[str, set[str]] = {name: set() for name in declarations.names()}
        for symbol in symbols:
            moved.setdefault(symbol.name, set()).update(symbol.sites, dict(symbol.derivatives))
        self._arguments = {
            name: declarations.arguments(name) or tuple(self._in_order(variables))
            for name, variables in moved.items()
        }
        names = sorted({*moved}.union(*self._arguments.values()) - {*declarations.transcendental})
        has_partials = any(symbol.derivatives and self._is_composite(symbol.name) for symbol in symbols)
        self._taken = {*names}
        self.spellings: dict[str, str] = {}
        for name in names:
            letters = re.sub("[^A-Za-z0-9]", "", name)
            is_taken = name == "Pi" and declarations.transcendental
            spelling = None if is_taken else language.spelling(name, has_partials)
            self.spellings[name] = spelling or self.fresh(f"my{letters}")
        self._atom = cache(self._spelt)
        self._bound = next(self._unused("Z"))
        self._taken |= {self._bound} if self.has_roots else set()

    def _in_order(self, variables: set[str]) -> list[str]:
        return [
            v for v in dict.fromkeys([*self._declarations.variables, *sorted(variables)]) if v in variables
        ]

    def _is_composite(self, name: str) -> bool:
        return bool({*self._arguments[name]} & {*self._declarations.unknowns})

    def _unused(self, letter: str) -> Iterator[str]:
        return (name for k in count() if (name := f"{letter}{k or ''}") not in self._taken)

    def fresh(self, label: str) -> str:
        """A name to assign to: the label, or else its second version, and so on."""
        stem = re.sub("[^A-Za-z0-9]", "", label)
        if self._language.spelling(stem, True) != stem:
            lower = stem[:1].lower() + stem[1:]
            stem = lower if self._language.spelling(lower, True) == lower else f"my{stem}"
        versions = chain([stem], (f"{stem}v{k}" for k in count(2)))
        name = next(name for name in versions if name not in self._taken)
        self._taken.add(name)
        return name

    def value(self, value: Value) -> str:
        language = self._language
        match value:
            case Formula():
                return self.formula(value)
            case RelationValue(left, right, is_equation):
                sign = language.equal if is_equation else language.unequal
                return f"{self.formula(left)} {sign} {self.formula(right)}"
            case MatrixValue(rows):
                return language.matrix.format(self._rows(self.value([*row]) for row in rows))
            case OperatorValue(rows):
                names = self._unused("f")
                operands = [next(names) for _ in range(len(rows[0]) + (len(rows[0]) > 1))][-len(rows[0]) :]
                images = [self._image(zip(row, operands, strict=True)) for row in rows]
                body = self._rows(images) if rows[1:] else images[0]
                return language.function.format(", ".join(operands), body)
        items = [self.value(item) for item in value]
        return self._rows(items) if sum(map(len, items)) > 60 else language.listed.format(", ".join(items))

    def _rows(self, items: Iterable[str]) -> str:
        return self._language.listed.format("\n" + ",\n".join(items))

    def formula(self, formula: Formula) -> str:
        above = _sum(self._term(*term) for term in ordered_terms(formula.numerator))
        if formula.is_polynomial:
            return above
        return f"{above if len(formula) == 1 else f'({above})'}/{self._operand(formula.denominator)}"

    def _term(self, factors: Factors, coefficient: Fraction) -> str:
        parts = [
            self._atom(atom) if power == 1 else f"{self._operand(Formula.of(atom))}^{power}"
            for atom, power in factors
        ]
        if abs(coefficient.numerator) != 1 or not parts:
            parts.insert(0, written(abs(coefficient.numerator)))
        below = f"/{written(coefficient.denominator)}" * (coefficient.denominator != 1)
        return "-" * (coefficient < 0) + "*".join(parts) + below

    def _operand(self, formula: Formula) -> str:
        """In brackets, unless it can stand on either side of ^ without."""
        match list(formula.terms) if formula.is_polynomial else None:
            case [(product, c)] if not product and c > 0 and c.denominator == 1:
                return written(c)
            case [(product, 1)] if len(product) == 1:
                ((atom, power),) = product
                if power == 1 and not (isinstance(atom, Call) and atom.function == "power"):
                    return self._atom(atom)
        return f"({self.formula(formula)})"

    def _spelt(self, atom: Atom) -> str:
        language = self._language
        match atom:
            case Symbol(name) if name in self._declarations.transcendental:
                return "Pi"
            case Symbol():
                return self._symbol(atom)
            case Radical(radicand) if radicand == -_ONE:
                return "I"
            case Radical(radicand):
                return language.applied.format(language.elementary("sqrt"), self.formula(radicand))
            case Call("power", arguments):
                return "^".join(map(self._operand, arguments)).removesuffix("^1")
            case Call(function, arguments):
                return language.applied.format(language.elementary(function), self.formula(arguments[0]))
        z = self._bound
        powers = (f"{z}^{k}" if k > 1 else z * k for k in range(len(atom.coefficients)))
        terms = [self._times(c, power) for c, power in zip(atom.coefficients, powers, strict=True) if c]
        return language.root.format(variable=z, polynomial=_sum(reversed(terms)), number=atom.number + 1)

    def _symbol(self, symbol: Symbol) -> str:
        language, name, arguments = self._language, self.spellings[symbol.name], self._arguments[symbol.name]
        if not arguments:
            return name
        places = [
            self._symbol(symbol._replace(name=argument, derivatives=()))
            if argument in self._declarations.unknowns
            else self._site(argument, symbol.sites.get(argument, 0))
            for argument in arguments
        ]
        if symbol.derivatives and self._is_composite(symbol.name):
            orders = [symbol.order_in(argument) for argument in arguments]
            return language.applied.format(language.partial(name, orders), ", ".join(places))
        code = language.applied.format(name, ", ".join(places))
        steps = [(self.spellings[variable], order) for variable, order in symbol.derivatives]
        return language.derivative(code, steps) if steps else code

    def _site(self, variable: str, shift: int) -> str:
        return self.spellings[variable] + (f"{shift:+}" if shift else "")

    def _times(self, factor: Formula, code: str) -> str:
        """`code` is a product with no sign, or is empty."""
        if not code:
            return self.formula(factor)
        if factor in (_ONE, -_ONE):
            return "-" * (factor != _ONE) + code
        is_bare = len(factor) == 1 and factor.is_polynomial
        return f"{self.formula(factor) if is_bare else f'({self.formula(factor)})'}*{code}"

    def _image(self, row: Iterable[tuple[Words, str]]) -> str:
        """Integrals with one coefficient are joined, since often only their sum has a closed form."""
        terms: list[str] = []
        integrals: dict[tuple[Formula, Step], list[tuple[Words, str]]] = {}
        for words, operand in row:
            for word in words:
                factors = [*takewhile(lambda factor: isinstance(factor, Formula), word)]
                outer = prod(formulas_in(factors), start=_ONE)
                match word[len(factors) :]:
                    case [Step() as step, *rest] if outer and step.power < 0 and step.kind != "shift":
                        if (-outer, step) in integrals:
                            outer, rest = -outer, [-_ONE, *rest]
                        integrals.setdefault((outer, step), []).append(([rest], operand))
                    case [Step() as step, *rest] if outer:
                        terms.append(
                            self._times(outer, self._stepped(step, self._image([([rest], operand)])))
                        )
                    case [] if outer:
                        terms.append(self._times(outer, operand))
        for (outer, step), inner in integrals.items():
            terms.append(self._times(outer, self._stepped(step, self._image(inner))))
        return _sum(terms)

    def _stepped(self, step: Step, code: str) -> str:
        language, variable = self._language, self.spellings[step.variable]
        if step.kind == "shift":
            return language.shift.format(code, variable, self._site(step.variable, step.power))
        if step.power >= 0:
            return language.derivative(code, [(variable, step.power)]) if step.power else f"({code})"
        for _ in range(-step.power):
            code = (language.integral if step.kind == "derivative" else language.summation).format(
                code, variable
            )
        return code


def _sum(terms: Iterable[str]) -> str:
    text = "".join(f" - {term[1:]}" if term.startswith("-") else f" + {term}" for term in terms)
    return "-" * text.startswith(" -") + text[3:] or "0"

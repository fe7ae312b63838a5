"""Equations in: text in the plain notation."""

import re
import sys
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import parsy

from ..declarations import Declarations
from ..errors import InputError
from ..formula import Formula, Root, Symbol


class Reading(NamedTuple):
    equations: tuple[Formula, ...]
    declarations: Declarations
    nonzero: tuple[str, ...]
    notes: tuple[str, ...]


def _parse(text: str, calls: dict[str, tuple[str, ...]]) -> Formula:
    def symbol(name: str, first: str, site: str, shift: str, arguments: str, last: str) -> Formula:
        if name == "I":
            return Formula.of(-1).sqrt()
        if arguments:
            calls[name] = tuple(arguments.split(","))
        result = Symbol(name, (), site or "", int(shift or 0))
        for count, variable in re.findall(r"(\d*)([a-z])", (first or "") + (last or "")):
            result = result.differentiated(variable, int(count or 1))
        return Formula.of(result)

    def root(polynomial: Formula, variable: Formula, number: Formula) -> Formula:
        z = variable.symbols()[0]
        terms = [(dict(p).get(z, 0), Formula({frozenset(f for f in p if f[0] != z): c})) for p, c in polynomial.terms]
        degree = max(k for k, _ in terms)
        parts = tuple(Formula.sum(t for j, t in terms if j == k) for k in range(degree + 1))
        return Formula.of(Root(parts, int(number.as_fraction())))

    s, r = parsy.string, parsy.regex
    total = parsy.forward_declaration()
    name = r"([A-Za-z][A-Za-z0-9]*(?:_\d+(?![a-z\d]))?)(?:_(\w+))?(?:\((?:(n)([-+]\d+)?|([xyzt](?:,[xyzt])*))\))?(?:_(\w+))?"
    atom = (
        s("sqrt(") >> total.map(Formula.sqrt) << s(")")
        | s("root(") >> total.sep_by(s(",")).combine(root) << s(")")
        | s("(") >> total << s(")")
        | r(r"\d+(\.\d+)?").map(Fraction).map(Formula.of)
        | r(name, group=(1, 2, 3, 4, 5, 6)).combine(symbol)
    )
    power = parsy.seq(atom, r(r"(?:\*\*|\^)(-?\d+)", group=1).optional("1")).combine(lambda b, e: b ** int(e))
    factor = s("/") >> power.map(lambda f: f**-1) | s("*").optional() >> power
    term = factor.at_least(1).map(lambda factors: reduce(Formula.__mul__, factors))
    total.become((s("-") >> term.map(Formula.__neg__) | s("+").optional() >> term).at_least(1).map(Formula.sum))
    try:
        sides = total.sep_by(s("="), min=1, max=2).parse(re.sub(r"\s+", "", text))
    except parsy.ParseError as error:
        raise InputError(f"cannot read {text!r}: {error}") from None
    return sides[0] - sides[1] if len(sides) > 1 else sides[0]  # type: ignore[no-any-return]


def read_formula(text: str, declarations: Declarations) -> Formula:
    return _parse(text, {})


def read_names(value: Any) -> tuple[str, ...]:
    items = value.split(",") if isinstance(value, str) else value or ()
    return tuple(name for item in items if (name := str(item).strip()))


def read_system(
    equations: Any, unknowns: Any, parameters: Any, variables: Any, functions: Any, values: Any, nonzero: Any
) -> Reading:
    text = equations if isinstance(equations, str) else ";".join(equations)
    calls: dict[str, tuple[str, ...]] = {}
    formulas = [_parse(part, calls) for part in re.split(r"[;\n]", text) if part.strip()]
    if isinstance(values, str):
        values = dict(item.split("=") for item in values.split(",") if item)
    given = {Symbol(str(name).strip()): _parse(str(value), {}) for name, value in (values or {}).items()}
    formulas = [formula.substitute(given) for formula in formulas]
    symbols = [symbol for formula in formulas for symbol in formula.symbols()]
    moved = [s for s in symbols if s.derivatives] or [s for s in symbols if s.shift]
    moved += [s for s in symbols if s.shift] if any(s.derivatives for s in symbols) else []
    found = read_names(unknowns) or tuple(sorted({s.name for s in moved} - calls.keys()))
    calls |= {s.name: (s.site,) for s in symbols if s.site and s.name not in found}
    letters = {v for s in symbols for v in (*dict(s.derivatives), s.site) if v}
    letters |= {s.name for s in symbols if s.name in ("x", "y", "z", "t", "n") and s.name not in found}
    ordered = read_names(variables) or tuple(sorted(letters, key=lambda v: (v == "t", v)))
    others = tuple(sorted({s.name for s in symbols} - {*found, *ordered, *calls}))
    declarations = Declarations(found, ordered, others, tuple(sorted(calls.items())))
    return Reading(tuple(formulas), declarations, read_names(nonzero), ())


def decode(data: bytes, source: str, encoding: str | None = None) -> str:
    return data.decode(encoding or "utf-8-sig")


def read_file(path: Any, encoding: str | None = None) -> str:
    if path == "-":
        return decode(sys.stdin.buffer.read(), "standard input", encoding)
    with open(path, "rb") as file:
        return decode(file.read(), str(path), encoding)

"""Scripts for Mathematica and Maple. Neither is run: our reader and SymPy's parser stand in for them."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from math import prod

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.parsing.mathematica import parse_mathematica

from integrab_core import InputError, Result, System, limits
from integrab_core.cli import main
from integrab_core.data.blocks import Display, Math, Paragraph, Table, pieces
from integrab_core.data.declarations import Declarations
from integrab_core.data.formula import FUNCTIONS, Formula, Root, Symbol
from integrab_core.data.printed import read_formula
from integrab_core.reading.catalogue import catalogue
from integrab_core.reading.expressions import read_declared
from integrab_core.results.scripts.languages import LANGUAGES
from integrab_core.results.scripts.printer import Printer
from integrab_core.results.scripts.statements import Assignment, Statements
from integrab_core.results.scripts.values import formulas_in

both = pytest.mark.parametrize("language", LANGUAGES)


def script(result, language):
    return getattr(result, f"to_{language}")()


def code(text, language):
    """Without the comments, which in Mathematica nest, and must all close."""
    if language == "maple":
        assert not re.search(r"\\$|\(\*", text, re.M)
        return re.sub(r"(?m)^#.*", "", text)
    kept, depth = "", 0
    for part in re.split(r"(\(\*|\*\))", text):
        depth += part == "(*"
        kept += "" if depth else part
        depth -= part == "*)"
        assert depth >= 0
    assert not depth
    return kept


def assigned(result, language):
    text = script(result, language)
    assert text.isascii()
    statements = [" ".join(s.split()) for s in re.split(r"[;:]$", code(text, language), flags=re.M)]
    rest = [s for s in statements if not re.match(r"Clear\[|local |unassign\(|$", s)]
    pairs = [re.fullmatch(r"([A-Za-z][A-Za-z0-9]*) :?= (.*)", s).groups() for s in rest]
    assert len(dict(pairs)) == len(pairs)
    assert not dict(pairs).keys() & {*result.system.declarations.names(), *"DIO"}
    return {name: re.sub(r"(?<=[\[{]) ", "", value) for name, value in pairs}


@dataclass(frozen=True, kw_only=True, repr=False)
class Outside(Result):
    """The result of a third party's test, which reports whatever it is given."""

    test = title = "outside"
    verify = json_fields = read_fields = None
    blocks: tuple

    def report(self):
        return list(self.blocks)


def outside(*blocks, equation="u_t = a*u_xx", **more):
    return Outside(system=System(equation), backend="flint", blocks=blocks, **more)


def plain(text):
    return read_formula(text, Declarations())


@cache
def run(test, equation, **options):
    return System(equation).run(test, **options)


@both
def test_the_script_of_each_equation_of_the_catalogue_reads_back_whole(language):
    for name in catalogue():
        system = System(f"@{name}")
        text = script(Outside(system=system, backend="flint", blocks=()), language)
        again = System(text, unknowns=system.unknowns, variables=system.variables)
        assert again.equations == system.equations, name
        assert (again.parameters, again.functions) == (system.parameters, system.functions)


@both
def test_reserved_names_read_back_undeclared(language, capsys):
    equation = "u_t = N*u_xx + (C + D + K + O + Re + Gamma + Pi + lambda)*u + gamma(t)*u_x + E^2"
    assert main(["show", equation, "--format", language]) == 0
    text = capsys.readouterr().out
    assert System(text).equations == System(equation).equations
    if language == "maple":
        assert "local D, Gamma, O, Pi, Re, gamma:" in text
    else:
        assert not re.search(r"(?<![\w\]])([CDEKNO]|Re|Gamma|Pi)\b(?!\[)", code(text, language))


RESULTS = [
    ("painleve", "u_t + u*u_x + b(t)*u_xxx", {"terms": 8}),
    ("painleve", "@lorenz", {}),
    ("densities", "@hirota-satsuma", {"rank": 4}),
    ("densities", "@sine-gordon-light-cone", {}),
    ("symmetries", "@toda", {"rank": 3}),
    ("recursion", "@volterra", {}),
    ("formal", "u_t = u_xxx + u^3*u_x", {}),
    ("lax", "@nls", {}),
    ("hamiltonian", "@nls", {}),
    ("check", "u_t = gamma*u*u_x + u_xx", {}),
]


@both
@pytest.mark.parametrize(("test", "equation", "options"), RESULTS)
def test_each_formula_of_a_result_is_assigned_and_reads_back(test, equation, options, language):
    result = run(test, equation, **options)
    names = assigned(result, language)
    assert not [name for name in names if name.startswith("part")]
    for section in result._sections():
        values = [s.value for s in Statements(section, Counter()) if isinstance(s, Assignment)]
        formulas = {*formulas_in(values)}
        displays = [block for block in section.blocks if isinstance(block, Display)]
        assert {
            piece for d in displays for piece in pieces(d.right) if isinstance(piece, Formula)
        } <= formulas
        given = section.declarations
        others = {symbol.name for formula in formulas for symbol in formula.symbols()} - given.names()
        declarations = replace(given, parameters=(*given.parameters, *others))
        printer = Printer(LANGUAGES[language], declarations, formulas)
        for formula in formulas:
            assert read_declared(printer.formula(formula), declarations, result.system.sites) == formula


PDE = Declarations(
    ("u", "N"),
    ("x", "t"),
    ("E", "Re", "a", "e", "gamma", "i"),
    (("b", ("t",)), ("f", ("u",)), ("g", ("x", "u"))),
)
LATTICE = Declarations(
    ("u",), ("n", "t"), ("D", "Pi", "a", "lambda"), (("b", ("n",)), ("f", ("u",)), ("g", ("n", "u")))
)
NAMES = {
    PDE: "u N u_x N_4xt x t E Re a e gamma i b b_tt f f_uu g g_ux",
    LATTICE: "u(n) u(n+1) u_t(n-11) n t Pi a lambda b(n-1) f(n) f_u(n+1) g(n-1) g_uu(n+2)",
}


def sums(factors):
    numbers = st.sampled_from([1, 1, -1, 2, Fraction(-3, 2), 10**30]).map(Formula.of)
    terms = st.builds(lambda c, parts: prod(parts, start=c), numbers, st.lists(factors, max_size=3))
    return st.lists(terms, min_size=1, max_size=3).map(Formula.sum).filter(bool)


@st.composite
def examples(draw):
    declarations = draw(st.sampled_from([PDE, LATTICE]))
    names = st.sampled_from([read_formula(name, declarations) for name in NAMES[declarations].split()])
    fractions = st.sampled_from([Fraction(1, 3), Fraction(-1, 3), Fraction(-3, 2)]).map(Formula.of)
    numbers = st.sampled_from(
        [plain(text) for text in ("I", "sqrt(6)", "sqrt(a - 1)", "root(Z**3 - a*Z/2 + 1, Z, 2)")]
    )
    varying = names.filter(lambda f: f.symbols()[0].name not in declarations.parameters)
    factors = (
        names
        | numbers
        | st.builds(Formula.call, names | sums(names), st.sampled_from(FUNCTIONS)).filter(bool)
        | st.builds(Formula.power, varying | st.builds(Formula.__sub__, varying, numbers), fractions)
        | st.builds(Formula.power, names | fractions, names | names.map(Formula.__neg__))
        | varying.map(Formula.sqrt)
    )
    return declarations, draw(sums(factors)) / draw(st.just(Formula.of(1)) | names | sums(names))


@settings(max_examples=60)
@given(examples(), st.sampled_from(sorted(LANGUAGES)))
def test_any_formula_reads_back(example, language):
    declarations, formula = example
    text = Printer(LANGUAGES[language], declarations, [formula]).formula(formula)
    assert not re.search(r"[-+*/^] ?-", text.replace(" - ", "~"))  # Maple refuses two signs in a row
    assert not read_declared(text, declarations, "n" * (declarations is LATTICE)) - formula


@pytest.mark.parametrize(
    "text",
    [
        "-a**2/3",
        "(-2)**a",
        "(1/2)**(-a)",
        "(a**b)**2",
        "a**(b**c)",
        "a**(-1/3)*b",
        "1/(a*b**2)",
        "(a + 1)**(-2)",
    ],
)
def test_precedence_by_another_parser(text):
    printed = Printer(LANGUAGES["mathematica"], Declarations(), [plain(text)]).formula(plain(text))
    point = {sympy.Symbol(name): value for name, value in zip("abc", (5, 3, 2), strict=True)}
    assert parse_mathematica(printed).subs(point) == sympy.sympify(text).subs(point)


def maple_value(text):
    """The code evaluated by SymPy, whose calls are near enough to Maple's."""
    text = re.sub(r"(\w)\$(\d+)", r"\1, \2", text).replace("^", "**")
    text = re.sub(r"\(([\w, ]+)\) ->", r"lambda \1:", re.sub(r"n = (n[-+]\d+)", r"\1", text))
    calls = {"int": sympy.integrate, "eval": lambda f, site: f.subs(sympy.Symbol("n"), site)}
    names = {name: sympy.Function(name) for name in ("u", "q", "qbar")} | {
        s.name: s for s in sympy.symbols("x z t n lam")
    }
    return eval(re.sub(r"(?<![\w.])(\d+)/", r"Integer(\1)/", text), {**vars(sympy), **calls, **names})


@pytest.mark.parametrize("equation", ["@kdv", "u_z = u_ttt + 6*u*u_t"])
def test_a_recursion_operator_makes_the_next_symmetry(equation):
    values = {
        name: maple_value(v)
        for name, v in assigned(run("recursion", equation), "maple").items()
        if name != "equations"
    }
    assert sympy.expand(values["R"](values["G0"]) - values["G1"]) == 0


def test_a_hamiltonian_operator_takes_the_derivative_in_space():
    assert assigned(run("hamiltonian", "u_z = u_ttt + 6*u*u_t"), "maple")["P1"] == "(f) -> diff(f, t)"


def test_the_operators_of_a_lattice_satisfy_the_lax_equation():
    names = assigned(run("lax", "@volterra"), "maple")
    lax, m = maple_value(names["L"]), maple_value(names["M"])
    n, t = sympy.symbols("n t")
    psi, u = sympy.Function("psi")(n), sympy.Function("u")
    rate = u(n, t) * (u(n + 1, t) - u(n - 1, t))
    assert sympy.expand(lax(psi).diff(t).subs(u(n, t).diff(t), rate) + lax(m(psi)) - m(lax(psi))) == 0


def test_matrices_and_their_operators():
    assert assigned(run("lax", "@nls"), "maple")["X"] == "Matrix([[lam, q(x, t)], [qbar(x, t), -lam]])"
    names = assigned(run("hamiltonian", "@nls"), "mathematica")
    assert names["P1"] == "Function[{f1, f2}, {f2, -f1}]"
    assert "D[f2, x] + 2*q[x, t]*Integrate[q[x, t]*f1 - qbar[x, t]*f2, x]" in names["P2"]


def test_cases_and_free_functions():
    names = assigned(run(*RESULTS[0][:2], terms=8), "maple")
    assert names["case1"] == "[diff(b(t), t$2) = 0, b(t) <> 0]"
    names = assigned(run("painleve", "@kdv", terms=9), "maple")
    assert not re.search(r"u4(?!\(t\))", names["eqs1"]) and "u4(t)" in names["eqs1"]


@both
def test_prose_cannot_leave_its_comment(language):
    hostile = "a *) Quit[] (* (*) \\[Oops\nquit; \r \u2028 é 中 \\"
    result = outside(
        Paragraph(hostile),
        Table([hostile], [[hostile]]),
        Display("x *)", hostile),
        notes=(hostile,),
        complete=False,
    )
    assert list(assigned(result, language)) == ["equations"]
    assert "INCOMPLETE" in script(result, language)


@both
def test_labels_become_distinct_names_with_no_meaning(language):
    labels = ["a", "a", "D", "I", "K", "γ", "Sin", "end", "ρ_1", "f", "equations"]
    names = assigned(outside(*(Display(Math(label, ""), plain("u")) for label in labels)), language)
    assert len(names) == 1 + len(labels)
    assert not names.keys() & ({"end"} if language == "maple" else {"K", "Sin"})


def test_names_that_cannot_be_kept_are_changed_and_told():
    result = outside(Display(Math("G", "G"), Formula.of(Symbol("c_1")) + plain("myc1 + to")))
    assert assigned(result, "mathematica")["G"] == "myc1v2 + myc1 + to"
    assert assigned(result, "maple")["G"] == "c_1 + myc1 + myto"
    assert "c_1 is myc1v2" in result.to_mathematica() and "to is myto" in result.to_maple()


@both
def test_notation_that_is_not_understood_is_never_assigned_as_if_whole(language):
    display = Display(Math("G", "G"), [plain("2*a"), Math(" ∫ ", r"\int"), plain("u**2")])
    sentence = Paragraph(["So ", plain("a"), " = ", plain("3*a**2"), " + O(1)."])
    assert list(assigned(outside(display, sentence), language)) == ["equations", "part1", "part2", "part3"]


@both
def test_long_numbers_and_long_sums(language):
    formula = Formula.sum(plain(f"a**{k}") for k in range(90)) * Fraction(1, 7) + 10**5000
    result = outside(Display(Math("G", "G"), formula))
    assert all(
        re.search(r"[-+,;:\[{]$|^$", line) for line in code(script(result, language), language).split("\n")
    )
    with limits(power=6000):
        assert read_declared(assigned(result, language)["G"], result.system.declarations, "") == formula


def test_roots_are_counted_from_one_and_are_no_part_of_an_equation():
    result = outside(Display(Math("G", "G"), Formula.of(Root(tuple(map(Formula.of, (1, -1, 0, 1))), 0))))
    assert assigned(result, "mathematica")["G"] == "Root[Function[Z, Z^3 - Z + 1], 1]"
    assert assigned(result, "maple")["G"] == "RootOf(Z^3 - Z + 1, Z, index = 1)"
    with pytest.raises(InputError, match="root of a polynomial"):
        System("u_t = RootOf(Z^3 - Z + 1, Z, index = 1)*u_x")
    with pytest.raises(InputError, match="no polynomial in Z with a root number 4"):
        read_declared("RootOf(Z^3 - Z + 1, Z, index = 4)", result.system.declarations, "")


@both
def test_the_command_prints_the_script(language, capsys):
    assert main(["densities", "@kdv", "--rank", "4", "--format", language]) == 0
    assert capsys.readouterr().out == script(run("densities", "@kdv", rank=4), language) + "\n"


def test_the_script_of_check_holds_each_report_in_full():
    result = run(*RESULTS[-1][:2])
    values = {*assigned(result, "maple").values()}
    for report in result.reports:
        assert {*assigned(report, "maple").values()} <= values

"""Solitons against published verdicts and formulas, and against the equations in SymPy's own calculus."""

import json
import pickle
from functools import cache
from random import Random

import pytest
import sympy as sp

import integrab
from integrab import InputError, System, load

KDV, KP = "u_t + 6*u*u_x + u_xxx", "(u_t + 6*u*u_x + u_xxx)_x + 3*u_yy"
NLS, TODA = "i q_t + q_xx + 2|q|^2 q = 0", "u_tt(n) = exp(u(n+1)) - 2*exp(u(n)) + exp(u(n-1))"
SHALLOW = "u_xxxt + a*u_x*u_xt + 2*u_xx*u_t - u_xt - u_xx"
DAMPED = "u_t + 6*exp(t)*u*u_x + u_xxx + u"
solitons = cache(integrab.solitons)


def vanishes(expressions):
    dice = Random(1)
    symbols = sorted(set().union(*(e.free_symbols for e in expressions)), key=str)
    point = {s: sp.Float(dice.randint(30, 170), 50) / 100 for s in symbols}
    return all(abs(e.xreplace(point).evalf(50)) < 1e-30 for e in expressions)


def residuals(system, solution):
    places = [sp.Symbol(v) for v in system.variables]
    found = []
    for equation in system.to_sympy():
        calls = equation.atoms(sp.core.function.AppliedUndef)
        values = {c: solution[c.name].xreplace(dict(zip(places, c.args, strict=True))) for c in calls}
        slopes = {d: values[d.expr].diff(*d.variable_count) for d in equation.atoms(sp.Derivative)}
        found.append((equation.lhs - equation.rhs).xreplace(slopes | values))
    return found


@pytest.mark.parametrize(
    ("equations", "verdict", "count", "is_bilinear", "has_transformation"),
    [
        (KDV, "pass", 3, True, True),
        (KP, "pass", 3, True, True),
        ("@mkdv", "pass", 3, True, True),
        ("@sine-gordon-light-cone", "pass", 3, True, False),
        ("@boussinesq", "pass", 3, True, False),
        ("@lax", "pass", 3, False, True),
        ("@kaup-kupershmidt", "pass", 3, False, True),
        ("@volterra", "pass", 3, True, False),
        ("@ablowitz-ladik", "pass", 3, True, False),
        ("@thirring", "pass", 3, True, False),
        (NLS, "pass", 3, True, False),
        (TODA, "pass", 3, True, False),
        (DAMPED, "pass", 3, True, True),
        ("@jimbo-miwa", "fail", 2, True, False),
        ("@bbm", "fail", 1, False, False),
        ("@zakharov-kuznetsov", "fail", 1, False, False),
        ("@phi4", "fail", 1, True, False),
        ("@burgers", "inconclusive", 3, False, True),
    ],
)
def test_published_verdicts(equations, verdict, count, is_bilinear, has_transformation):
    result = solitons(equations)
    (family,) = result.results
    assert (result.verdict, len(family.solitons)) == (verdict, count)
    assert (bool(family.bilinear), bool(family.backlund)) == (is_bilinear, has_transformation)
    assert load(result.to_json()) == result == pickle.loads(pickle.dumps(result))


@pytest.mark.parametrize(
    ("equations", "count"),
    [
        (KDV, 2),
        ("@potential-kdv", 3),
        (KP, 1),
        (NLS, 2),
        (TODA, 3),
        (DAMPED, 2),
        ("@volterra", 2),
        ("@gardner", 1),
        ("@bbm", 1),
    ],
)
def test_solutions_solve_the_equations(equations, count):
    result = solitons(equations)
    solution = result.results[0].solution(count)
    assert vanishes(residuals(result.system, solution))
    assert not vanishes(residuals(result.system, {u: 2 * value for u, value in solution.items()}))


def test_phase_shifts_are_the_published_ones():
    k1, k2, l1, l2 = sp.symbols("k1 k2 l1 l2")
    skew = (k1 * l2 - k2 * l1) ** 2
    published = {
        KDV: (k1 - k2) ** 2 / (k1 + k2) ** 2,
        KP: ((k1 * k2 * (k1 - k2)) ** 2 - skew) / ((k1 * k2 * (k1 + k2)) ** 2 - skew),
        "@sawada-kotera": (k1 - k2) ** 3 * (k1**3 + k2**3) / ((k1 + k2) ** 3 * (k1**3 - k2**3)),
    }
    for equation, shift in published.items():
        assert sp.cancel(solitons(equation).results[0].to_sympy()["solitons"][1]["let"]["A12"] - shift) == 0


@pytest.mark.parametrize("equations", ["@camassa-holm", "@quartic-kdv", "@spherical-kdv", "u_t = u_xxx"])
def test_no_soliton_is_no_failure(equations):
    result = solitons(equations)
    assert (result.verdict, result.results) == ("inconclusive", ())


def test_kinds_that_merge_do_not_fail_together():
    assert solitons("@broer-kaup").verdict == "inconclusive"
    assert solitons("@broer-kaup").resonant


@pytest.mark.parametrize(
    ("equations", "passes"),
    [
        (SHALLOW, [["a - 2"], ["a - 4"]]),
        ("@hirota-satsuma", [["2*a - 1"]]),
        ("(D_x^6 + a*D_x^3*D_y + b*D_y^2 + D_x*D_t) f·f = 0", [["a**2 + 5*b"]]),
        (
            "u_t + a*u^2*u_x + b*u_x*u_xx + 10*u*u_xxx + u_5x",
            [["a - 20", "b - 10"], ["a - 20", "b - 25"], ["a - 30", "b - 20"]],
        ),
    ],
)
def test_families(equations, passes):
    result = solitons(equations)
    assert result.verdict == "conditional"
    assert sorted(case.to_dict()["where"] for case in result.passes_when) == passes


def test_formulas_are_not_claimed_where_they_are_infinite():
    result = solitons("u_t + a*u*u_x + b*u_xxx").to_dict()
    assert result["results"][0]["assumes"] == result["passes_when"][0]["assumes"] == ["a", "b"]


@pytest.mark.parametrize(
    "equations",
    [
        "f_t + k1*f*f_x + E1*f_xxx",
        "w_z - 2*w*w_s + w_sss/3 + w_s",
        "v_t = v_xxx + v_x^2",
        "@cylindrical-kdv-evolution",
    ],
)
def test_kdv_passes_in_any_names_and_variables(equations):
    result = solitons(equations)
    assert result.verdict == "pass"
    assert len(result.results[0].solitons) == 3
    assert result.verify()


@pytest.mark.parametrize("equations", ["@mkdv", "@bbm"])
def test_each_backend_agrees(equations, backend):
    assert integrab.solitons(equations, backend=backend).results == solitons(equations).results


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"verdict": "pass"', '"verdict": "fail"'),
        ("(k1 - k3)**2", "(k1 - k3)**4"),
        ("-k1**3", "k1**3"),
        ("Dx**4 + Dt*Dx", "Dx**4 - Dt*Dx"),
        ("-2*B*f_x", "-B*f_x"),
        ("-6*u*f_x**2", "-5*u*f_x**2"),
        ('"dimension": 2', '"dimension": 1'),
    ],
)
def test_an_altered_result_does_not_verify(old, new):
    text = json.dumps(solitons(KDV).to_dict())
    assert old in text
    assert load(text).verify()
    assert not load(text.replace(old, new)).verify()


def test_exports_hold_the_formulas():
    result = solitons(KDV)
    assert "A12 == (k1 - k2)^2/((k1 + k2)^2)" in result.to_mathematica()
    assert "A12 = (k1 - k2)^2/((k1 + k2)^2)" in result.to_maple()
    assert r"D_{x}^{4}" in result.to_latex()
    with pytest.raises(InputError, match="1 to 3 solitons"):
        result.results[0].solution(4)


def test_check_takes_it_as_evidence_and_only_where_nothing_is_proved():
    assert dict(integrab.check(KDV).skipped)["solitons"] == "there is a proof"
    assert solitons(KDV).evidence(lambda case: True).weight == "for"
    assert solitons("@bbm").evidence(lambda case: True).weight == "against"
    with pytest.raises(InputError, match="an ODE"):
        solitons("u_tt = u^3")


@pytest.mark.parametrize(("equations", "labels"), [(KDV, "xt"), (KP, "xy"), (NLS, "xt"), (TODA, "nt")])
def test_pictures(equations, labels, tmp_path):
    pytest.importorskip("matplotlib")
    figure = solitons(equations).plot(tmp_path / "collision.png")
    picture = figure.axes[0]
    assert picture.get_xlabel() + picture.get_ylabel() == labels
    assert "k1 = 1" in figure.get_suptitle()
    assert 0.1 < picture.images[0].get_array().max() < 10
    assert (tmp_path / "collision.png").stat().st_size


def test_a_singular_soliton_is_not_drawn_and_the_report_is_kept(tmp_path):
    pytest.importorskip("matplotlib")
    result = System("i q_t + q_xx - 2|q|^2 q = 0").run("solitons", plot=tmp_path / "collision.png")
    assert result.verdict == "pass"
    assert "no real and regular soliton" in result.notes[-1]
    assert not list(tmp_path.iterdir())

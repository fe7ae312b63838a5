"""Branches, series and verdicts from the literature."""

import pytest
import sympy as sp

from integrab_core import System
from integrab_painleve import painleve_test

FIFTH_ORDER = "u_t + a*u^2*u_x + b*u_x*u_xx + c*u*u_xxx + u_5x = 0"
CYLINDRICAL_KDV = "u_xt + a(t)*u_x + 6*u*u_xx + 6*u_x^2 + u_4x = 0"
HIROTA_SATSUMA = "u_t - 6*a*u*u_x + 6*v*v_x - a*u_xxx = 0; v_t + 3*u*v_x + v_xxx = 0"
REAL_NLS = "u_t - v_xx + 2*v*(u^2 + v^2) = 0; v_t + u_xx - 2*u*(u^2 + v^2) = 0"
x, t = sp.symbols("x t")


def table(result):
    return [(*b.exponents.values(), b.leading["u"], list(b.resonances), b.breaks_at) for b in result.branches]


@pytest.mark.parametrize(
    ("values", "verdict", "branches"),
    [
        ("a=30,b=20,c=10", "pass", [(-2, [-1, 2, 5, 6, 8], None), (-6, [-3, -1, 6, 8, 10], None)]),
        ("a=5,b=5,c=5", "pass", [(-6, [-1, 2, 3, 6, 10], None), (-12, [-2, -1, 5, 6, 12], None)]),
        (
            "a=20,b=25,c=10",
            "pass",
            [(sp.S(-3) / 2, [-1, 3, 5, 6, 7], None), (-12, [-7, -1, 6, 10, 12], None)],
        ),
        ("a=2,b=6,c=3", "fail", [(-6, [-1, 3, 4, 6, 8], 4), (-30, [-5, -1, 6, 8, 12], 12)]),
    ],
    ids=["Lax", "Sawada-Kotera", "Kaup-Kupershmidt", "Ito"],
)
def test_fifth_order_equations(values, verdict, branches, backend):
    result = painleve_test(System(FIFTH_ORDER, values=values), backend=backend)
    assert result.verdict == verdict
    assert table(result) == [(-2, *branch) for branch in branches]
    assert [branch.principal for branch in result.branches] == [True, False]


def test_cylindrical_kdv_on_a_general_manifold(backend):
    result = painleve_test(CYLINDRICAL_KDV, manifold="general", terms=4, backend=backend)
    g, a = sp.Function("g")(x, t), sp.Function("a")(t)
    g1, g2, g3, g4 = (g.diff(x, k) for k in range(1, 5))
    g_t, g_xt = g.diff(t), g.diff(x, t)
    expected = [
        -2 * g1**2,
        2 * g2,
        -(4 * g1 * g3 - 3 * g2**2 + g_t * g1) / (6 * g1**2),
        (a * g1**3 + g1**2 * g4 - 4 * g1 * g2 * g3 + 3 * g2**3 - g_t * g1 * g2 + g_xt * g1**2) / (6 * g1**4),
    ]
    (branch,) = result.branches
    assert [sp.cancel(c - e) for c, e in zip(branch.coefficients["u"], expected, strict=True)] == [0] * 4
    assert branch.conditions == {4: (), 5: (), 6: (a.diff(t) + 2 * a**2,)}
    assert result.verify()


def test_nls_series():
    branch = painleve_test(REAL_NLS).branches[0]
    u0, h, v3 = (sp.Function(name)(t) for name in ("u0", "h", "v3"))
    v0, u, v = sp.sqrt(1 - u0**2), branch.coefficients["u"], branch.coefficients["v"]
    assert (branch.resonances, branch.free) == ((-1, 0, 3, 4), {0: 1, 3: 1, 4: 1})
    assert (u[1], v[1]) == (v0 * h.diff(t) / 2, -u0 * h.diff(t) / 2)
    assert sp.expand(v[2] + (v0 * h.diff(t) ** 2 + 2 * u0.diff(t)) / 12) == 0
    assert sp.expand(u[3] + (h.diff(t, 2) + 8 * v0 * v3) / (8 * u0)) == 0


def test_first_painleve_transcendent_to_any_depth():
    (branch,) = painleve_test("u_xx = 6*u^2 + x", terms=10).branches
    x0, u6 = sp.symbols("x0 u6")
    assert branch.coefficients["u"] == (1, 0, 0, 0, -x0 / 10, -sp.S(1) / 6, u6, 0, x0**2 / 300, x0 / 150)


def test_hirota_satsuma_has_a_principal_branch_with_an_indicial_exponent():
    a = sp.Symbol("a")
    first, second, third, *_ = painleve_test(HIROTA_SATSUMA).branches
    assert (first.exponents, first.resonances) == ({"u": -2, "v": -1}, (-1, 0, 1, 4, 5, 6))
    assert first.principal
    assert first.conditions[5] == (2 * a - 1,)
    assert second.resonances == third.resonances == (-2, -1, 3, 4, 6, 8)
    assert second.leading["v"] == -third.leading["v"] == 2 * sp.sqrt(2) * sp.sqrt(a)


def test_kuramoto_sivashinsky_fails_on_a_complex_pair(backend):
    result = painleve_test("u_t + u*u_x + u_xx + u_4x = 0", backend=backend)
    pair = [(13 + sign * sp.sqrt(71) * sp.I) / 2 for sign in (1, -1)]
    assert (result.verdict, table(result)) == ("fail", [(-3, 120, [-1, 6, *pair], None)])


def test_chazy_three_has_no_principal_branch():
    result = painleve_test("u_xxx = 2*u*u_xx - 3*u_x^2")
    assert result.verdict == "inconclusive"
    assert [(b.exponents["u"], b.resonances) for b in result.branches] == [(-2, (-1, 0)), (-1, (-3, -2, -1))]


def test_sixth_painleve_equation_has_branches_at_its_four_singular_values():
    result = painleve_test(
        "w_zz = (1/w + 1/(w-1) + 1/(w-z))*w_z^2/2 - (1/z + 1/(z-1) + 1/(w-z))*w_z"
        " + w*(w-1)*(w-z)/(z^2*(z-1)^2)*(a + b*z/w^2 + c*(z-1)/(w-1)^2 + d*z*(z-1)/(w-z)^2)"
    )
    places = {
        (branch["exponents"]["w"], branch["regular"].get("w")) for branch in result.to_dict()["branches"]
    }
    assert places == {("-1", None), ("1", None), ("1", "1"), ("1", "z")}
    assert [case.to_dict() for case in result.passes_when] == [{"where": [], "assumes": []}]
    assert result.verify()


def test_camassa_holm_branches_where_it_moves_with_the_manifold():
    result = painleve_test("u_t - u_xxt + 3*u*u_x = 2*u_x*u_xx + u*u_xxx")
    (branch,) = result.to_dict()["branches"]
    assert (result.verdict, branch["regular"], branch["exponents"]) == ("weak", {"u": "h_t"}, {"u": "2/3"})
    assert branch["resonances"] == ["-1", "0", "2/3"]


def test_kowalevskis_top_has_her_exponents_though_one_leading_coefficient_is_zero(backend):
    top = "2*p_t = q*r; 2*q_t = -p*r - w; r_t = v; u_t = r*v - q*w; v_t = p*w - r*u; w_t = q*u - p*v"
    result = painleve_test(top, backend=backend)
    principal = [(b.resonances, b.leading["w"]) for b in result.branches if b.principal]
    assert (result.verdict, principal) == ("pass", [((-1, 0, 1, 2, 3, 4), 0)] * 2)
    assert result.verify()


VERDICTS = {
    "pass": {
        "Painlevé II": "w_zz = 2*w^3 + z*w + a",
        "Painlevé III": "w_zz = w_z^2/w - w_z/z + (a*w^2 + b)/z + c*w^3 + d/w",
        "Painlevé IV": "w_zz = w_z^2/(2*w) + 3*w^3/2 + 4*z*w^2 + 2*(z^2 - a)*w + b/w",
        "Painlevé V": "w_zz = (1/(2*w) + 1/(w-1))*w_z^2 - w_z/z"
        " + (w-1)^2/z^2*(a*w + b/w) + c*w/z + d*w*(w+1)/(w-1)",
        "Riccati": "u_x = u^2 + x",
        "Weierstrass": "u_x^2 = 4*u^3 - a*u - b",
        "Chazy IX": "u_xxx = 12*u_x^2 + 72*u^2*u_x + 54*u^4",
        "Euler top": "p_t = q*r; q_t = -2*p*r; r_t = p*q",
        "Toda": "a_t = a*(v - u); b_t = b*(w - v); c_t = c*(u - w); u_t = a - c; v_t = b - a; w_t = c - b",
        "Burgers": "u_t + u*u_x = u_xx",
        "mKdV": "u_t + 6*u^2*u_x + u_xxx",
        "KP": "u_xt + 6*u*u_xx + 6*u_x^2 + u_4x + 3*u_yy",
        "Boussinesq system": "u_t + v_x + u*u_x; v_t + u_xxx + (u*v)_x",
        "sine-Gordon": "2*u*u_xt - 2*u_x*u_t = u^3 - u",
        "Tzitzeica": "u*u_xt - u_x*u_t = u^3 - 1",
        "Manakov": "I*p_t + p_xx + 2*(|p|^2 + |q|^2)*p; I*q_t + q_xx + 2*(|p|^2 + |q|^2)*q",
        "derivative NLS": "I*q_t + q_xx + I*(q^2*r)_x; -I*r_t + r_xx - I*(r^2*q)_x",
        "Heisenberg": "u_t = u_xx - 2*v*u_x^2/(1 + u*v); v_t = -v_xx + 2*u*v_x^2/(1 + u*v)",
        "Davey-Stewartson": "q_t = q_xx + q_yy + q*v; -r_t = r_xx + r_yy + r*v; v_xy = (q*r)_xx + (q*r)_yy",
        "particle system": "u*u_xt - u_x*u_t + v_x*v_t; u*v_xt - u_t*v_x - u_x*v_t",
        "Krichever-Novikov": "u_t = u_xxx - 3*u_xx^2/(2*u_x) + (4*u^3 - u - 1)/u_x",
        "Lax, seventh order": "u_t + (35*u^4 + 70*u*u_x^2 + 70*u^2*u_xx"
        " + 21*u_xx^2 + 28*u_x*u_xxx + 14*u*u_4x + u_6x)_x",
    },
    "weak": {
        "Dym": "u_t = u^3*u_xxx",
        "Abel": "u_x = u^3 + x",
        "Degasperis-Procesi": "u_t - u_xxt + 4*u*u_x = 3*u_x*u_xx + u*u_xxx",
        "Hénon-Heiles": "u_tt + u/16 + 2*u*v; v_tt + v + u^2 + 16*v^2",
    },
    "fail": {
        "Painlevé I with x^2": "u_xx = 6*u^2 + x^2",
        "double leading root": "u_xx + 4*u*u_x + 2*u^3",
        "BBM": "u_t + u_x + u*u_x - u_xxt",
        "KdV-Burgers": "u_t + u*u_x - u_xx + u_xxx",
        "Zakharov-Kuznetsov": "u_t + u*u_x + u_xxx + u_xyy",
        "KP in three space dimensions": "u_xt + 6*u*u_xx + 6*u_x^2 + u_4x + u_yy + u_zz",
        "double sine-Gordon": "u*u_xt - u_x*u_t = u^4 + u^3 - u - 1",
        "Zakharov": "I*q_t + q_xx = v*q; -I*r_t + r_xx = v*r; v_tt - v_xx = (q*r)_xx",
    },
    "inconclusive": {
        "heat": "u_t = u_xx",
        "Airy": "u_xx = x*u",
        "Halphen": "u_t = v*w - u*(v + w); v_t = u*w - v*(u + w); w_t = u*v - w*(u + v)",
    },
}


@pytest.mark.parametrize(
    ("equations", "verdict"),
    [
        pytest.param(text, verdict, id=name)
        for verdict, named in VERDICTS.items()
        for name, text in named.items()
    ],
)
def test_verdict(equations, verdict):
    result = painleve_test(equations)
    assert result.verdict == verdict
    assert result.verify()

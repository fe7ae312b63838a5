"""The symmetries of Hereman, Göktaş, Colagrosso and Miller, and others from the literature."""

from dataclasses import replace

import pytest

from definitions import Definitions, counts_at
from equations import (
    ABLOWITZ_LADIK,
    FIFTH_ORDER,
    HIROTA_SATSUMA,
    KDV,
    RELATIVISTIC_TODA,
    VECTOR_MKDV,
    VOLTERRA,
    lotka_volterra,
    sites,
)
from integrab_core.testing import assert_result_conforms
from integrab_symmetries import symmetries


def check(equations, result, *known):
    definitions = Definitions(equations)
    assert all(definitions.has_symmetry(symmetry.components) for symmetry in result.basis)
    for components in known:
        assert definitions.spans_symmetry(result.basis, *sites(components).split(";")), components


def test_kdv(backend):
    assert [str(g.formulas[0]) for g in symmetries(KDV, range(1, 10), backend=backend).basis] == [
        "u_x",
        "6*u*u_x + u_xxx",
        "30*u**2*u_x + 10*u*u_xxx + 20*u_x*u_xx + u_5x",
        "140*u**3*u_x + 70*u**2*u_xxx + 280*u*u_x*u_xx + 70*u_x**3 + 14*u*u_5x"
        " + 42*u_x*u_4x + 70*u_xx*u_xxx + u_7x",
    ]


def test_volterra(backend):
    known = "u[0]*u[1]*(u[0] + u[1] + u[2]) - u[-1]*u[0]*(u[-2] + u[-1] + u[0])"
    check(VOLTERRA, symmetries(VOLTERRA, 3, backend=backend), known)


def test_vector_mkdv_has_no_higher_one():
    assert counts_at(symmetries(VECTOR_MKDV, "1..8")) == {"1": 1, "2": 1, "4": 1}


LOTKA_VOLTERRA = {
    3: [
        "u[0]**2*(u[1] + u[2] - u[-2] - u[-1]) + u[0]*((u[1] + u[2])**2 - (u[-2] + u[-1])**2)"
        "+ u[0]*(u[1]*u[3] + u[2]*u[3] + u[2]*u[4] - (u[-4]*u[-2] + u[-3]*u[-2] + u[-3]*u[-1]))"
    ],
    # The printed formula has a wrong sign at u[-4]*u[-2], and a stray u[0] before the second square.
    4: [
        "u[0]*(u[1]*u[4] + u[2]*u[4] + u[3]*u[4] + u[2]*u[5] + u[3]*u[5] + u[3]*u[6]"
        "- (u[-6]*u[-3] + u[-5]*u[-3] + u[-4]*u[-3] + u[-5]*u[-2] + u[-4]*u[-2] + u[-4]*u[-1]))"
        "+ u[0]*((u[1] + u[2] + u[3])**2 - (u[-3] + u[-2] + u[-1])**2)"
        "+ u[0]**2*(u[1] + u[2] + u[3] - (u[-3] + u[-2] + u[-1]))"
    ],
    5: [],
}


@pytest.mark.parametrize("k", LOTKA_VOLTERRA)
def test_lotka_volterra_has_two_higher_ones(k):
    assert counts_at(symmetries(lotka_volterra(k), "1..4")) == dict.fromkeys("234", 1)
    check(lotka_volterra(k), symmetries(lotka_volterra(k), 3), *LOTKA_VOLTERRA[k])


def test_relativistic_toda():
    assert counts_at(symmetries(RELATIVISTIC_TODA, "2..4")) == dict.fromkeys("234", 1)
    first = "u[0]*(u[1] - u[-1] + v[1] - v[0]); v[0]*(u[0] - u[-1])"
    second = (
        "u[0]**2*(u[1] - u[-1] + v[1] - v[0])"
        "+ u[0]*((u[1] + v[1])**2 - (u[-1] + v[0])**2 + u[1]*(u[2] + v[2]) - u[-1]*(u[-2] + v[-1]));"
        "v[0]**2*(u[0] - u[-1])"
        "+ v[0]*(u[0]**2 - u[-1]*u[-2] - u[-1]**2 + u[0]*u[1] - u[-1]*v[-1] + u[0]*v[1])"
    )
    check(RELATIVISTIC_TODA, symmetries(RELATIVISTIC_TODA, "2..3"), first, second)


@pytest.mark.parametrize(
    ("equations", "options", "known"),
    [
        (KDV, {"rank": "0..2", "explicit": 1}, ["6*t*u_x + 1", "2*u + x*u_x + 3*t*(6*u*u_x + u_xxx)"]),
        (VOLTERRA, {"rank": 1, "explicit": 1}, ["u[0] + t*u[0]*(u[1] - u[-1])"]),
        ("u_t = 3*u_x**2 + u_xxx", {"rank": "0..4"}, ["1", "u_x", "3*u_x**2 + u_xxx"]),
        ("u_t = u_xx + u_x**2", {"rank": 3}, ["u_xxx + 3*u_x*u_xx + u_x**3"]),
        (
            ABLOWITZ_LADIK,
            {"rank": "1/2..3/2"},
            ["u[0]; -v[0]", "(1 + u[0]*v[0])*u[1]; -(1 + u[0]*v[0])*v[-1]"],
        ),
        ("u_t = u_xxx + u*u_x; v_t = v_x", {"rank": "1..3"}, ["0; v"]),
    ],
)
def test_other_kinds_of_equation(equations, options, known):
    check(equations, symmetries(equations, **options), *known)


def test_the_fifth_order_family_keeps_three_members():
    result = symmetries(FIFTH_ORDER, nonzero="a,b,c")
    assert [family.trend for family in result.families] == ["stops", "keeps", "keeps", "keeps"]
    assert counts_at(result, a=2, b=6, c=3) == {"3": 1, "7": 1}  # Ito
    assert counts_at(result, a=20, b=25, c=10) == {"3": 1, "7": 1, "9": 1, "13": 1}
    assert_result_conforms(result)


def test_hirota_satsuma():
    result = symmetries(HIROTA_SATSUMA, "3..7", nonzero="a")
    assert [e.case.to_dict()["where"] for e in result.results if e.rank == 7] == [["2*a - 1"]]


def test_verify_sees_a_wrong_symmetry():
    result = symmetries(KDV, 5)
    (entry,) = result.results
    wrong = replace(entry.basis[0], formulas=(entry.basis[0].formulas[0] + 1,))
    assert not replace(result, results=(replace(entry, basis=(wrong,)),)).verify()

"""What a bound on the work leaves out is stated, and many cases are folded without loss."""

import pytest
import sympy as sp

from integrab_core import Case, System, load
from integrab_core.algebra import ALLOWANCES
from integrab_core.plugin import read_formula
from integrab_painleve import painleve_test
from integrab_painleve._cases import analysis
from integrab_painleve._cases import search as cases
from integrab_painleve._result.families import folded


def test_a_fluid_ends_with_its_reason():
    result = painleve_test(
        "u_t + u*u_x + v*u_y + w_x; v_t + u*v_x + v*v_y + w_y; w_t + u*w_x + v*w_y + 2*w*(u_x + v_y)"
    )
    assert result.complete
    assert result.verdict == "inconclusive"
    assert any(item.serious and "bound on the work" in item.reason for item in result.untested)


def test_a_search_that_is_cut_gives_no_pass(monkeypatch):
    fifth = "w'' = (1/(2*w) + 1/(w - 1))*w'^2 + w*(w + 1)/(w - 1) + (w - 1)^2*w"
    assert painleve_test(fifth).verdict == "pass"
    monkeypatch.setitem(ALLOWANCES, "finite values", 0)
    assert painleve_test(fifth).verdict == "inconclusive"


def test_special_values_that_are_not_tested_are_not_said_to_pass(monkeypatch):
    assert not painleve_test("u'' = a*u^3 + u^2").undecided_when
    monkeypatch.setattr(analysis, "_MOST_WORK", 0)
    result = painleve_test("u'' = a*u^3 + u^2")
    assert [case.to_dict() for case in result.passes_when] == [{"where": [], "assumes": ["a"]}]
    assert [case.to_dict()["where"] for case in result.undecided_when] == [["a"]]
    assert "not tested" in result.reason


CHAZY_XII = "u_xxx = 2*u*u_xx - 3*u_x^2 + k*(6*u_x - u^2)^2"
FIFTH_ORDER = "u_t + a*u^2*u_x + b*u_x*u_xx + 10*u*u_xxx + u_5x"


def covers(found, point):
    return any(
        not any(f.subs(point) for f in case.where) and all(f.subs(point) for f in case.assumes)
        for case in found
    )


@pytest.mark.parametrize("work", [0, 15, 30])
def test_a_search_that_runs_out_of_work_says_so_and_loses_no_pass(monkeypatch, work):
    monkeypatch.setitem(ALLOWANCES, "balances", work)
    result = painleve_test(FIFTH_ORDER)
    assert (result.stopped, result.exhaustive) == (True, False)
    assert result.verdict == ("conditional" if result.passes_when else "inconclusive")
    assert "bound on the work" in result.reason
    assert load(result.to_json()) == result
    for a, b in [(30, 20), (20, 25), (20, 10)]:
        assert covers((*result.passes_when, *result.undecided_when), {"a": a, "b": b})


def test_a_bound_that_is_given_lifts_the_bound_on_the_work(monkeypatch):
    monkeypatch.setitem(ALLOWANCES, "balances", 0)
    result = painleve_test(CHAZY_XII, bound=3, perturbation=0)
    assert (result.stopped, result.bound, result.verdict) == (False, 3, "conditional")


def test_a_bound_that_cannot_rise_is_stated_with_its_own_cases(monkeypatch):
    monkeypatch.setitem(ALLOWANCES, "cases of resonances", 12)
    result = painleve_test(CHAZY_XII, perturbation=0)
    assert 2 <= result.bound < 20
    assert not result.stopped
    assert result.passes_when == painleve_test(CHAZY_XII, bound=result.bound, perturbation=0).passes_when


def test_the_passes_of_derivative_nls_lie_on_the_published_family(monkeypatch):
    monkeypatch.setattr(cases, "_DENOMINATORS", ())
    result = painleve_test("I*q_t + q_xx + I*a*abs(q)^2*q_x + I*b*q^2*conj(q)_x + c*abs(q)^4*q", bound=2)
    a, b, c = sp.symbols("a b c")
    for case in result.passes_when:
        assert sp.groebner(case.where, a, b, c).contains(4 * c - b * (2 * b - a))
    assert "c = -a*b/4 + b**2/2, b ≠ 0; a = b*k for k one of 0, 1/2, 2/3, 3/2, 2" in str(result)


def said(*given):
    system = System("u_t = a*u + b*u_x + k*u_xx")
    read = [Case(*(tuple(read_formula(f, system.declarations) for f in fs) for fs in case)) for case in given]
    return ["".join(str(getattr(piece, "text", piece)) for piece in text) for text in folded(read, system)]


def test_cases_on_one_family_are_sorted_and_folded():
    values = ["b - 3", "2*b + 5", "b", "b + 9"]
    assert said(*(([f], []) for f in values), (["a"], [])) == ["a = 0", "b is one of -9, -5/2, 0, 3"]
    assert said(([], ["a", *values])) == ["a ≠ 0; b is none of -9, -5/2, 0, 3"]
    lines = ["a - b", "a + b", "2*a - b", "a"]
    assert said(*((["k", f], ["b"]) for f in lines)) == ["k = 0, b ≠ 0; a = b*m for m one of -1, 0, 1/2, 1"]


def test_cases_with_other_assumptions_are_not_folded():
    assert len(said((["b - 1"], ["a"]), (["b - 2"], []), (["b - 3"], []), (["b - 4"], []))) == 4


def test_cases_on_one_curve_are_folded_and_others_are_not():
    parabola = [([f"a - {n}", f"b - {n * n}"], []) for n in (7, 1, 2, 3, 4, 5, 6)]
    assert said(*parabola, (["a - 8", "b - 1"], [])) == [
        "a = 8, b = 1",
        "b = a**2; a is one of 1, 2, 3, 4, 5, 6, 7",
    ]
    assert len(said(*(([f"a - {n}", f"b - {2**n}"], []) for n in range(8)))) == 8

"""The summary says "stops" or "has none" only where the search supports it, and otherwise says why not."""

import pytest

from equations import BOUSSINESQ, KDV, SAWADA_KOTERA, TODA, VOLTERRA
from integrab_core import System, load

FOUR_FIELDS = (
    "u_t(n) = p(n)*v(n-1) - p(n+1)*v(n); v_t(n) = p(n)*w(n-1) - p(n+2)*w(n); "
    "w_t(n) = p(n+3) - p(n); p_t(n) = (u(n-1) - u(n))*p(n)"
)
HENON_HEILES = "p_tt = -2*p*q; q_tt = -p**2 - 16*q**2"  # its second integral has rank 12


def assert_open(result, why):
    (family,), ((case, reason),) = result.families, result.doubts
    assert (family.trend, family.case) == ("open", case) and why in reason
    assert result.to_dict()["families"][0]["reason"] == reason
    assert load(result.to_json()).doubts == result.doubts
    assert f"cannot tell, because {reason}." in " ".join(str(result).split())
    assert result.finding(lambda _: True).endswith("(cannot tell)")


@pytest.mark.parametrize(
    ("equations", "test", "options", "why"),
    [
        (KDV, "densities", {"rank": "2,4,6,9"}, "rank 7 was not searched"),
        (KDV, "densities", {"rank": "7,9,11"}, "rank 2 was not searched"),
        (KDV, "symmetries", {"rank": "3..5,12"}, "rank 6 was not searched"),
        (KDV, "symmetries", {"rank": "0..2"}, "would have to reach rank 7"),
        ("u_t = u_xxx + u**3*u_x", "symmetries", {"rank": "0..20/3"}, "would have to reach rank 23/3"),
        (FOUR_FIELDS, "symmetries", {}, "window"),
        (VOLTERRA, "densities", {"rank": "3..5", "window": 1}, "window"),
        ("u_t = u_xx + u_x**2", "densities", {}, "degree"),
        (HENON_HEILES, "densities", {}, "ODE"),
    ],
)
def test_a_range_or_a_bound_that_falls_short(equations, test, options, why):
    assert_open(System(equations).run(test, **options), why)


def test_an_ode_has_an_integral_far_above_the_others():
    assert [entry.rank for entry in System(HENON_HEILES).run("densities", rank="1..12").results] == [6, 12]
    assert sum(System(HENON_HEILES).run("densities", rank=12).families[0].counts) == 1


@pytest.mark.parametrize("test", ["densities", "symmetries"])
@pytest.mark.parametrize(
    ("equations", "why"),
    [
        ("u_t = u_xxx + 6*u*u_x + t", "equation holds t"),
        ("u_t = u_xxx + 6*u*u_x + x", "equation holds x"),
        ("u_t = u_xxx + 6*u*u_x + 1", "law that holds t"),
        ("u_tt = u_4x + (u**2)_xx", "law that holds t"),
        ("u_t = v; v_t = u_4x + (u**2)_xx", "law that holds t"),
        ("u_t = w - u**2; w_t = u_4x + (u**2)_xx + 2*u*(w - u**2)", "law that holds t"),
        ("u_t(n) = u(n)*(u(n+1) - u(n-1) + 1)", "law that holds t"),
    ],
)
def test_an_integrable_equation_whose_hierarchy_is_out_of_sight(equations, why, test, backend):
    assert_open(System(equations).run(test, backend=backend), why)


@pytest.mark.parametrize("test", ["densities", "symmetries"])
def test_dym_shows_its_hierarchy_only_beyond_the_usual_polynomials(test):
    assert_open(System("u_t = u**3*u_xxx").run(test, rank="0..9"), "varying coefficient")
    assert [family.trend for family in System("u_t = u**3*u_xxx").run(test).families] == ["keeps"]


@pytest.mark.parametrize("test", ["densities", "symmetries"])
@pytest.mark.parametrize(("equations", "top"), [(KDV, 11), (SAWADA_KOTERA, 14), (BOUSSINESQ, 9), (TODA, 4)])
def test_no_range_makes_a_hierarchy_stop(equations, top, test):
    ranges = [f"{low}..{high}" for high in range(1, top + 1) for low in {0, high // 2, high}]
    results = (System(equations).run(test, rank=rank) for rank in ranges)
    assert {family.trend for result in results for family in result.families} <= {"open", "keeps"}


@pytest.mark.parametrize(
    ("equations", "densities"),
    [
        ("u_t = u_xxx + u**3*u_x", "stops"),
        ("u_t + u*u_x + u_xxx - u_5x = 0", "stops"),
        ("u_t + u*u_x + u_xx + u_4x = 0", "stops"),
        ("u_t + 2*u**2*u_x + 6*u_x*u_xx + 3*u*u_xxx + u_5x = 0", "stops"),
        ("u_tt = u_xx + u**3", "stops"),
        ("I*q_t + q_xx + |q|**4*q = 0", "stops"),
        ("u_t = u_xx + u*(1 - u)", "none"),
        ("u_t(n) = u(n)*(u(n+1) - 2*u(n-1))", "none"),
    ],
)
def test_the_defaults_show_an_end_where_there_is_one(equations, densities):
    results = [System(equations).run(test) for test in ("densities", "symmetries")]
    assert [(r.families[0].trend, r.doubts) for r in results] == [(densities, ()), ("stops", ())]


def test_a_rank_with_nothing_to_search_need_not_be_asked_for():
    assert System("u_t = u_xx + u**2").run("densities", rank="1..9").families[0].trend == "none"


def test_each_case_has_its_own_reason():
    result = System("u_t = u_xxx + u**3*u_x + a*t").run("densities")
    assert [family.trend for family in result.families] == ["open", "stops"]
    result = System("u_t = u_xxx + u**3*u_x + a*t").run("densities", rank="0..4")
    text = " ".join(str(result).split())
    assert "(1), because the equation holds t" in text and "(2), because the search ends" in text

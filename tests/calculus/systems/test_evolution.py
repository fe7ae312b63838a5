from itertools import permutations

import pytest

from integrab_core import InputError, System
from integrab_core.algebra import Algebra
from integrab_core.calculus import evolution_form
from integrab_core.plugin import Symbol


@pytest.mark.parametrize(
    ("equations", "rates", "denominator"),
    [
        ("u_xxx - 2*u_t = u*u_x", ["-u*u_x/2 + u_xxx/2"], "1"),
        ("I*u_t = u_xx", ["-I*u_xx"], "1"),
        ("a*u_t = u_xx", ["u_xx"], "a"),
        ("u_t + v_t = u_x; u_t - v_t = v_x", ["u_x/2 + v_x/2", "u_x/2 - v_x/2"], "1"),
        ("u_tt + u_xt = u*u_xx", ["v", "u*u_xx - v_x"], "1"),
        ("I*q_z + q_tt + q**3", ["I*q_tt + I*q**3"], "1"),
        ("u_ttt = v*u", ["w", "p", "u*v"], "1"),
        ("u_t(n+1) = n*u(n)", ["n*u(n - 1) - u(n - 1)"], "1"),
    ],
)
def test_evolution_form_is_found(equations, rates, denominator):
    evolution = evolution_form(System(equations))
    assert [str(rate) for rate in evolution.rates] == rates
    assert str(evolution.denominator) == denominator


@pytest.mark.parametrize(
    ("equations", "assumed", "denominator"),
    [
        (["(a + 1)*u_t + v_t = u_xx", "u_t = v_x"], [], "1"),
        (["a*u_t + v_t = u_x", "u_t + a*v_t = v_x"], ["a - 1", "a + 1"], "-a**2 + 1"),
        (["(a + 1)*u_t = v_x", "(a + 1)*v_t = u_x"], ["a + 1"], "a + 1"),
        (["a*u_t = a*v_x", "v_t = u_x"], ["a"], "1"),
        (["u_t/(a + 1) = v_x", "v_t/u = u_x"], ["a + 1"], "1"),
        (["(a + I)*u_t + v_t = u_x", "I*v_t = v_x"], ["I*a - 1"], "-I*a + 1"),
        (["(1 + I)*u_t + v_t = u_x", "u_t + 2*v_t = v_x"], [], "1 + 2*I"),
        (["a*u_t + b*v_t + w_t = u_x", "b*u_t + v_t = v_x", "u_t = w_x"], [], "1"),
        (["a*u_t + v_t = w_x", "b*v_t + w_t = u_x", "u_t + w_t = v_x"], ["a*b + 1"], "a*b + 1"),
    ],
)
def test_every_order_of_the_equations_assumes_the_same(equations, assumed, denominator, backend):
    systems = [
        System("; ".join(order), unknowns=list("uvw")[: len(order)]) for order in permutations(equations)
    ]
    first, *others = (evolution_form(system, Algebra(backend)) for system in systems)
    assert all(other[1:] == first[1:] for other in others)
    assert (list(map(str, first.nonzero)), str(first.denominator)) == (assumed, denominator)
    values = {
        Symbol(name).differentiated("t"): rate / first.denominator
        for name, rate in zip("uvw", first.rates, strict=False)
    }
    assert not any(equation.substitute(values) for equation in systems[0].equations)


@pytest.mark.parametrize("test", ["densities", "symmetries"])
def test_no_order_of_the_equations_loses_a_case(test):
    f, g = "6*a*u*u_x - 6*v*v_x + a*u_xxx", "-3*u*v_x - v_xxx"
    mixed = [f"(a + 1)*u_t + v_t = (a + 1)*({f}) + ({g})", f"u_t = {f}"]
    plain, *others = (
        System("; ".join(order), unknowns=["u", "v"]).run(test, rank="2..5", nonzero="a").json_fields()
        for order in ([f"u_t = {f}", f"v_t = {g}"], *permutations(mixed))
    )
    for fields in (plain, *others):  # they belong to the equations as those are written
        for item in (item for entry in fields["results"] for item in entry["basis"]):
            item.pop("multipliers", None)
    assert others == [plain, plain]
    assert test != "densities" or ["a + 1"] in [entry["where"] for entry in plain["results"]]


def test_a_factor_of_the_determinant_is_stated_even_if_it_cancels():
    result = System("a*u_t = a*u_xxx + a*u*u_x").run("densities", rank=2)
    assert result.results[0].case.to_dict() == {"where": [], "assumes": ["a"]}
    assert "divides by a, which is taken to be nonzero" in result.notes[0]


def test_a_rewriting_is_stated():
    assert "v = u_t" in evolution_form(System("u_tt = u*u_xx")).system.notes[-1]


@pytest.mark.parametrize(
    ("equations", "cause"),
    [
        ("u_t - u_xxt + u*u_x", "not an evolution equation: it holds u_xxt"),
        ("u_t**2 = u_x", "not linear"),
        ("u_t = u_xx/u", "divides by u"),
        ("u_t = v_x; v_x = u", "no evolution equation for v"),
        ("u_t = v_x", "equation"),
        ("u_t + v_t = u; 2*u_t + 2*v_t = v", "cannot be solved"),
        ("a*u_t + v_t = u; a**2*u_t + a*v_t = v", "cannot be solved"),
        ("sqrt(a)*u_t + v_t = u; a*u_t + sqrt(a)*v_t = v", "cannot be solved"),
        ("u_t = u_xx + u_yy", "one space variable"),
        ("u_t = a(t)*u_x", "given function a"),
        ("x(n+1) + x(n-1) = 1/x(n)", "map"),
    ],
)
def test_anything_else_is_refused_with_the_reason(equations, cause):
    with pytest.raises(InputError, match=cause):
        evolution_form(System(equations))

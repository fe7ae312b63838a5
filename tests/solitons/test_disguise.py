"""Equations that differentiate in fewer directions than they have variables."""

import json

import pytest

import integrab
from integrab import System, load
from integrab_core.calculus import Problem

KDV = "u_t + 2*u_y + 6*u*u_x + u_xxx"
KP = "u_xt + 2*u_xz + 2*u_x*u_xx + u_4x - u_yy + 4*u_yz - 4*u_zz"


@pytest.mark.parametrize(
    ("equations", "dimension", "change"),
    [
        (KDV, 2, "-2*t + y held fixed"),
        (KP, 3, "-2*t + 2*y + z held fixed"),
        ("u_t + u^3*(u_x + a*u_y) + u_xxx + 3*a*u_xxy + 3*a^2*u_xyy + a^3*u_yyy", 2, "-a*x + y held fixed"),
        ("u_t(n) = u(n)*(u(n+1) - u(n-1))", 2, "None"),
        ("u_t + u_y + y*u*u_x + u_xxx", 2, "None"),
        ("u_t + u*u_y + u_xxx", 3, "None"),
        ("u_t + u_y = u_xx + v^2; v_t + 2*v_y = v_xx", 3, "None"),
        ("@jimbo-miwa", 4, "None"),
    ],
)
def test_directions(equations, dimension, change):
    problem = Problem(System(equations))
    assert (problem.dimension, str(problem.reduction)) == (dimension, change)


def test_a_test_that_needs_one_space_variable_takes_the_shorter_equation():
    result = integrab.recursion_operators(KDV)
    assert result.operators
    assert [step.kind for step in result.change] == ["reduction"]
    text = json.dumps(result.to_dict())
    assert load(text).verify()
    assert not load(text.replace('"-2*t + y"', '"-3*t + y"')).verify()


@pytest.mark.parametrize(("equations", "name"), [(KDV, "kdv"), (KP, "potential-kp")])
def test_check_names_and_certifies_it(equations, name):
    result = integrab.check(equations)
    assert (result.conclusion[0].status, result.conclusion[0].known_as) == ("certified", name)
    assert f"@{name}" in result.system.notes[-1]
    assert load(result.to_json()).verify()

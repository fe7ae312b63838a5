"""Negative resonances, and branches with too few."""

from random import Random

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from integrab_core import load
from integrab_core.algebra.primes import random_prime, root_modulo
from integrab_painleve import painleve_test

BUREAU = "u'''' + 3*u*u'' - 4*u'^2 = 0"
MIXMASTER = "; ".join(
    f"{a}*{a}'' - {a}'^2 = {a}^2*({a}^2 - ({b} - {c})^2)" for a, b, c in ("ABC", "BCA", "CAB")
)


@pytest.mark.parametrize(
    ("equations", "resonances", "order"),
    [
        (BUREAU, (-3, -2, -1, 20), 7),
        (MIXMASTER, (-1, -1, -1, 2, 2, 2), 2),
        ("v''' = 2*v*v'' - 3*v'^2 + v", (-3, -2, -1), 2),
        ("(1/w)''' = 2*(1/w)*(1/w)'' - 3*((1/w)')^2 + 1/w", (-3, -2, -1), 2),
    ],
    ids=["Bureau", "Mixmaster", "Chazy with a linear term", "the same in 1/v"],
)
def test_the_first_logarithm_comes_at_its_published_order(equations, resonances, order, backend):
    result = painleve_test(equations, backend=backend)
    failing = {(b.resonances, b.perturbation.order) for b in result.branches if b.verdict == "fail"}
    assert (result.verdict, failing) == ("fail", {(resonances, order)})
    assert load(result.to_json()) == result


def test_the_option_sets_the_order_and_the_result_states_it():
    result = painleve_test(BUREAU, perturbation=6)
    (perturbed,) = (b.to_dict() for b in result.branches if b.exponents["u"] == -2)
    assert (perturbed["verdict"], perturbed["perturbation"]) == ("pass", {"order": 6, "breaks_at": None})
    assert "to order 6" in str(result) and "random data" in str(result)
    assert result.verify()


def test_chazy_three_has_no_logarithm():
    result = painleve_test("u_xxx = 2*u*u_xx - 3*u_x^2")
    assert [(b.perturbation.order, b.verdict) for b in result.branches] == [(0, "inconclusive"), (7, "pass")]


def test_a_pde_is_perturbed_with_functions_along_the_manifold():
    assert painleve_test("u_xxx = 2*u*u_xx - 3*u_x^2 + u_t").verdict == "fail"
    kaup_kupershmidt = painleve_test("u_t + 20*u^2*u_x + 25*u_x*u_xx + 10*u*u_xxx + u_5x")
    assert [(b.perturbation.order, b.verdict) for b in kaup_kupershmidt.branches] == [
        (0, "pass"),
        (2, "pass"),
    ]


def test_the_condition_of_a_perturbation_is_solved_for_the_parameters():
    result = painleve_test("(1/w)''' = 2*(1/w)*(1/w)'' - 3*((1/w)')^2 + a/w")
    assert result.verdict == "fail"
    assert [case.where for case in result.undecided_when] == [(sp.Symbol("a"),)]


@pytest.mark.parametrize(("k", "verdict"), [("1/2", "fail"), ("1", "inconclusive")])
def test_an_essential_singularity_fails_only_if_it_is_branched(k, verdict):
    # 1/w = 1 + C*g^(-k)*exp(-1/g)
    assert painleve_test(f"u' = u^2; w' = (u^2 + {k}*u)*w*(w - 1)").verdict == verdict


@given(st.integers(0, 1000), st.lists(st.integers(-9, 9), min_size=1, max_size=4))
def test_roots_modulo_a_prime(seed, roots):
    prime, z = random_prime(Random(seed)), sp.Symbol("z")
    assert sp.isprime(prime)
    polynomial = sp.Poly(sp.prod(z - root for root in roots), z)
    found = root_modulo([int(c) for c in reversed(polynomial.all_coeffs())], prime)
    assert found in [root % prime for root in roots]

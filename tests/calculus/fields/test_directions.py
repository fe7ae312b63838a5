"""The identities that derivations and shifts share."""

from itertools import combinations_with_replacement

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from integrab_core import System
from integrab_core.calculus import Combination, solved_form

EQUATIONS = ["u_t = u*u_x", "u_t(n) = u(n)*u(n+1)"]


def setting(equations):
    field = solved_form(System(equations)).field()
    u, space = field(field.jet("u")), field.along()
    return field, space, u**2 + space.step(u), 1 / (1 + u)


@pytest.mark.parametrize("equations", EQUATIONS)
@settings(max_examples=6)
@given(st.integers(0, 3))
def test_the_rules_of_a_direction_hold_on_functions(equations, power):
    field, d, f, g = setting(equations)
    assert d.difference(f * g) == d.difference(f) * g + d.sigma(f) * d.difference(g)
    parts = (d.step(f, j) * d.step(g, power - k) * c for j, k, c in d.leibniz(power, power))
    assert d.step(f * g, power) == field.sum(parts)
    rest = d.step(f, power) - field.sum(d.step(d.difference(f), k) * c for k, c in d.quotient(power))
    assert rest == (field.zero if d.weight and power else f)


def test_the_sieve_drops_only_coefficients_that_vanish_in_every_solution():
    field = solved_form(System("u_t = u_xxx + 6*u*u_x")).field()
    u, u_x, *_ = jets = [field(field.jet("u", [k])) for k in range(8)]
    ansatz = Combination(field)
    g = ansatz.of([a * b * c for a, b, c in combinations_with_replacement([field.one, *jets], 3)])
    residual = g.derivative("t") - g.derivative("x", 3) - 6 * (u * g.derivative("x") + u_x * g)
    zeros, (case,) = ansatz.forced_zeros([residual.cleared()]), ansatz.solve([residual])
    assert zeros and len(case.basis) == 3 and all(map(zeros.isdisjoint, case.basis))

"""Identities of the jet calculus, on random polynomials."""

from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from equations import NLS_PAIR, TODA
from integrab_core import System
from integrab_core.algebra import Algebra
from integrab_core.calculus import Flow, evolution_form

pytestmark = pytest.mark.parametrize("equations", [NLS_PAIR, TODA])

factors = st.tuples(st.integers(0, 1), st.integers(0, 2)) | st.sampled_from(["space", "time"])
terms = st.lists(st.tuples(st.integers(-4, 4), st.lists(factors, max_size=4)), max_size=4)
quick = settings(max_examples=20)


def build(equations, backend, terms):
    lowest = -1 if "(n" in equations else 0
    flow = Flow(Algebra(backend), evolution_form(System(equations)), range(4 * lowest, 7))
    jets, ring = flow.jets, flow.ring

    def generator(f):
        return ring.generators[getattr(jets, f) if isinstance(f, str) else jets.jet(f[0], f[1] + lowest)]

    return flow, ring.sum(prod(map(generator, monomial), start=c * ring.one) for c, monomial in terms)


@quick
@given(terms=terms)
def test_euler_of_a_divergence_is_zero(equations, backend, terms):
    flow, p = build(equations, backend, terms)
    assert not any(flow.jets.euler(flow.jets.divergence(p)))


@quick
@given(terms=terms)
def test_integration_inverts_differentiation(equations, backend, terms):
    flow, p = build(equations, backend, terms)
    primitive, remainder = flow.jets.integrate_by_parts(flow.jets.divergence(p))
    assert not remainder
    assert flow.ring.native.degrees(primitive - p).keys() <= {flow.jets.time}


@quick
@given(terms=terms)
def test_the_remainder_is_reduced_and_zero_just_if_euler_is(equations, backend, terms):
    flow, p = build(equations, backend, terms)
    jets, terms_of = flow.jets, flow.ring.native.terms
    primitive, remainder = jets.integrate_by_parts(p)
    assert jets.divergence(primitive) + remainder == p
    assert all(map(jets.is_reduced, terms_of(remainder)))
    assert bool(remainder) == any(jets.euler(p))
    assert terms_of(primitive).keys() <= set(jets.primitives(terms_of(p)))


@quick
@given(terms=terms)
def test_a_step_commutes_with_the_flow(equations, backend, terms):
    flow, p = build(equations, backend, terms)
    assert flow.jets.step(flow.time_derivative(p)) == flow.time_derivative(flow.jets.step(p))


def test_leaving_the_ring_is_an_error(equations):
    flow, p = build(equations, "flint", [(1, [(0, 2)])])
    with pytest.raises(OverflowError):
        flow.jets.step(p, 20)

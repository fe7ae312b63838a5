from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from integrab_core.plugin import Formula, Symbol

a, b = Formula.of(Symbol("a")), Formula.of(Symbol("b"))
I = Formula.of(-1).sqrt()  # noqa: E741

formulas = st.recursive(
    st.sampled_from([a, b, I, Formula.of(6).sqrt(), Formula.of(Fraction(-2, 3))]),
    lambda inner: st.builds(Formula.__add__, inner, inner) | st.builds(Formula.__mul__, inner, inner),
    max_leaves=6,
)


@given(formulas, formulas, formulas)
def test_field_axioms(f, g, h):
    assert (f + g) * h == f * h + g * h
    assert f**3 == f * f * f
    if h:
        assert not (f / h + g) * h - f - g * h


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (I * I, "-1"),
        (1 / I, "-I"),
        (Formula.of(Fraction(-8, 3)).sqrt(), "2*sqrt(6)*I/3"),
        (Formula.of(2).sqrt() * Formula.of(6).sqrt(), "2*sqrt(3)"),
        ((4 * a + 4).sqrt() ** 3, "8*sqrt(a + 1)*a + 8*sqrt(a + 1)"),
        (a * b / (2 * a * a), "b/2/a"),
        ((a - 1) / (a * b), "(a - 1)/(a*b)"),
    ],
)
def test_normal_forms(formula, text):
    assert str(formula) == text


def test_substitution_is_simultaneous_and_reaches_under_roots():
    assert (a / b + a.sqrt()).substitute({Symbol("a"): Formula.of(4), Symbol("b"): a}) == 4 / a + 2

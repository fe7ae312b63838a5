"""Matrices of expressions, against SymPy's."""

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from integrab_core import System
from integrab_core.algebra import Algebra
from integrab_core.calculus import DifferentialField, adjugate, determinant, share_an_eigenvalue
from integrab_core.plugin import read_formula

SYSTEM = System("u_t = I*u*u_x")
ENTRIES = st.sampled_from(["0", "0", "1", "-1", "2", "I", "u", "1/u"])
PAIRS = st.integers(1, 3).flatmap(lambda n: st.tuples(*[st.tuples(*[st.tuples(*[ENTRIES] * n)] * n)] * 2))


def read(field, matrix):
    return [[field(read_formula(str(entry), SYSTEM.declarations)) for entry in row] for row in matrix]


def new_field(backend=None):
    return DifferentialField(Algebra(backend), SYSTEM.declarations, None)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(PAIRS)
def test_they_agree_with_sympy(pair):
    field = new_field()
    (a, b), (left, right) = (read(field, m) for m in pair), map(sympy.Matrix, pair)
    assert [[determinant(field, a)]] == read(field, [[left.det()]])
    assert adjugate(field, a) == read(field, left.adjugate().tolist())
    z = sympy.Symbol("z")
    polynomials = (sympy.expand((sympy.eye(len(a)) * z - m).det()) for m in (left, right))
    assert share_an_eigenvalue(field, a, b) == (sympy.simplify(sympy.resultant(*polynomials, z)) == 0)


@pytest.mark.parametrize(("b", "shared"), [([["I", 1], [0, 2]], True), ([["2*I", 1], [0, 2]], False)])
def test_an_eigenvalue_that_no_entry_shows(b, shared, backend):
    field = new_field(backend)
    assert share_an_eigenvalue(field, read(field, [[0, 1], [-1, 0]]), read(field, b)) == shared

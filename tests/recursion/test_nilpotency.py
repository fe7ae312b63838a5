"""A nilpotent operator is no answer, and does not end the search."""

from fractions import Fraction

import pytest

from definitions import Definitions
from integrab_core import Case, System
from integrab_core.algebra import Algebra
from integrab_core.calculus import Linearised, solved_form
from integrab_core.plugin import read_formula
from integrab_core.testing import assert_result_conforms
from integrab_recursion import LocalTerm, NonlocalTerm, RecursionOperator, recursion_operators
from integrab_recursion._nilpotency import is_nilpotent
from integrab_recursion._operator import in_field

TRIANGULAR = "u_t = u_xx + v**2; v_t = v_xx"
LATTICE = "u_t(n) = v(n) - v(n-1); v_t(n) = v(n)*(u(n+1) - u(n))"


def test_the_search_goes_on_to_an_operator_with_a_hierarchy(backend):
    result, definitions = recursion_operators(TRIANGULAR, backend=backend), Definitions(TRIANGULAR)
    (operator,) = result.operators
    assert (operator.rank, result.searched[0].nilpotent_ranks) == (1, (Fraction(1, 2),))
    chain = [operator.apply(["u_x", "v_x"], times) for times in range(3)]
    assert definitions.has_symmetry(chain[-1]) and not definitions.spans(chain[:-1], chain[-1])
    assert_result_conforms(result)


def test_a_rank_with_only_nilpotent_operators_has_none():
    result = recursion_operators(TRIANGULAR, "1/2")
    assert not result.operators and result.headline() == "none"
    assert "Nilpotent ones, of rank 1/2" in " ".join(str(result).split())


def test_a_nilpotent_operator_beside_another_is_left_out():
    result = recursion_operators(TRIANGULAR, weights="u=2,v=2")
    assert [operator.rank for operator in result.operators] == list(result.searched[0].nilpotent_ranks) == [1]


def test_a_sum_of_nilpotent_operators_may_be_an_answer():
    (operator,) = recursion_operators("u_t = u_xx; v_t = v_xx", weights="u=1,v=3/2").operators
    assert [(t.row, t.column, t.power) for t in operator.local] == [("u", "v", 0), ("v", "u", 1)]


@pytest.mark.parametrize(
    ("equations", "local", "nonlocal_terms", "expected"),
    [
        (TRIANGULAR, [("u", "v", "v_x", 3)], [], True),
        (TRIANGULAR, [("u", "v", "1", 0), ("v", "u", "v", 2)], [], False),
        (TRIANGULAR, [("u", "v", "1", 0)], [("0,u", "v,0")], False),
        (TRIANGULAR, [("u", "v", "1", 0)], [("0,u", "v,0"), ("0,-v", "u,0")], False),
        # (1, D)ᵀ(-D, 1)
        (
            TRIANGULAR,
            [("u", "u", "-1", 1), ("u", "v", "1", 0), ("v", "u", "-1", 2), ("v", "v", "1", 1)],
            [],
            True,
        ),
        # (1, u)ᵀ D⁻¹ (u, -1), plus a local part of the same shape.
        (
            TRIANGULAR,
            [("u", "u", "u", 0), ("u", "v", "-1", 0), ("v", "u", "u**2", 0), ("v", "v", "-u", 0)],
            [("1,u", "u,-1")],
            True,
        ),
        # The symbol of this one is nilpotent, but D does not commute with u.
        (
            TRIANGULAR,
            [("u", "u", "u", 1), ("u", "v", "-1", 1), ("v", "u", "u**2", 1), ("v", "v", "-u", 1)],
            [],
            False,
        ),
        (LATTICE, [("u", "v", "v(n)", -1)], [("u(n),0", "0,1/v(n)")], True),
        (LATTICE, [("u", "v", "v(n)", -1)], [("0,v(n)", "1/u(n),0")], False),
        # (1, T - 1)ᵀ(1, -(T - 1)⁻¹)
        (
            LATTICE,
            [("u", "u", "1", 0), ("v", "u", "1", 1), ("v", "u", "-1", 0), ("v", "v", "-1", 0)],
            [("-1,0", "0,1")],
            True,
        ),
        # (1, D)ᵀ(1, -D⁻¹)
        (TRIANGULAR, [("u", "u", "1", 0), ("v", "u", "1", 1), ("v", "v", "-1", 0)], [("-1,0", "0,1")], True),
    ],
)
def test_nilpotency_is_decided(equations, local, nonlocal_terms, expected, backend):
    system = System(equations)

    def vector(text):
        return tuple(read_formula(part, system.declarations) for part in text.split(","))

    operator = RecursionOperator(
        Fraction(1),
        tuple(LocalTerm(row, column, *vector(c), power) for row, column, c, power in local),
        tuple(NonlocalTerm(*map(vector, term)) for term in nonlocal_terms),
        Case(),
        system,
    )
    solved = solved_form(system, Algebra(backend))
    assert is_nilpotent(in_field(operator, Linearised(solved, solved.space()))) == expected

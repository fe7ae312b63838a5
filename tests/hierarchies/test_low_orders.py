"""At the lowest orders the dependence on u is solved for, and not guessed."""

import pytest

from definitions import Definitions
from integrab import conserved_densities, symmetries
from integrab_core.testing import assert_result_conforms


@pytest.mark.parametrize(
    ("equations", "density"),
    [
        ("u_t = u_xx + 3*u_x^2", "exp(3*u)"),
        ("u_t = u_xx - u_x^2/2", "exp(-u/2)"),
        ("u_t = u_xx + 2*u_x^2/u", "u**3"),
        ("u_t = u_xxx + u_x^3/2", "cos(u)"),
        ("u_t(n) = u(n)*(u(n+1) - u(n-1))", "log(u(n))"),
        ("u_t(n) = (1 + u(n)^2)*(u(n+1) - u(n-1))", "log(1 + u(n)**2)"),
    ],
)
def test_a_density_may_be_any_function_of_the_unknown(equations, density):
    result = conserved_densities(equations)
    definitions = Definitions(result.system)
    assert definitions.spans_density(result.basis, density)
    assert all(definitions.conserves(law.density, law.flux) for law in result.basis)
    assert_result_conforms(result)


def test_schwarzian_kdv_has_the_projective_group(backend):
    result = symmetries("u_t = u_xxx - 3*u_xx^2/(2*u_x) + u_x", order=0, backend=backend)
    assert len(result.basis) == 3
    assert all(Definitions(result.system).spans_symmetry(result.basis, g) for g in ("1", "u", "u**2"))


def test_order_one_has_the_point_symmetries_of_kdv():
    result = symmetries("u_t = u_xxx + 6*u*u_x", order=1, explicit=1)
    flow = "(u_xxx + 6*u*u_x)"
    expected = ["u_x", flow, "1 + 6*t*u_x", f"2*u + x*u_x + 3*t*{flow}"]
    assert len(result.basis) == 4
    assert all(Definitions(result.system).spans_symmetry(result.basis, g) for g in expected)


def test_every_first_derivative_has_order_one():
    result = symmetries("u_t = u_xxx + u_xyy + u*u_x", order=1)
    assert {"u_x", "u_y", "u*u_x + u_xyy + u_xxx"} == {str(*g.formulas) for g in result.basis}


@pytest.mark.parametrize("equations", ["@kdv", "@sawada-kotera", "@harry-dym", "@potential-burgers"])
def test_an_order_misses_nothing_that_the_default_finds_within_it(equations):
    usual, asked = symmetries(equations), symmetries(equations, order=3)
    within = [g for g in usual.basis if all(s.order <= 3 for s in g.formulas[0].symbols())]
    assert within and all(
        Definitions(asked.system).spans_symmetry(asked.basis, str(*g.formulas)) for g in within
    )


def test_solutions_with_no_closed_form_are_mentioned():
    result = conserved_densities("u_t = u_xx + u*u_x^2 + u_x^2/(1 + u^2)")
    assert any("of order 0" in note or "left out" in note for note in result.notes)

import pytest

from integrab import InputError, check, linearity
from integrab_core.testing import assert_result_conforms


@pytest.mark.parametrize(
    ("equations", "change"),
    [
        ("u_t = u_xx + u_yy + x*u", ""),
        ("u_t(n) = u(n+1) - n*u(n) + 1", ""),
        ("u_t = u_xx + u_yy + u_x^2 + u_y^2", "new u = exp(u)"),
        ("u_tt - u_xx = u_x^2 - u_t^2", "new u = exp(u)"),
    ],
)
def test_a_linear_equation_is_certified_in_any_unknown(equations, change, backend):
    result = linearity(equations, backend=backend)
    assert result.headline() == "yes" and "".join(map(str, result.change)) == change
    assert_result_conforms(result)


@pytest.mark.parametrize("equations", ["@kdv", "@burgers", "u_t = u_xx + u_yy + u_x^2 + 2*u_y^2", "@phi4"])
def test_no_point_change_makes_these_linear(equations):
    result = linearity(equations)
    assert not result.linear_when and not result.change and result.evidence(lambda case: True) is None


def test_a_family_is_certified_just_where_it_is_linear():
    conclusions = check("u_t = u_xx + (a - 1)*u^2 + u").conclusion
    assert [(list(map(str, c.case.equations)), c.status) for c in conclusions] == [
        ([], "obstructed"),
        (["a - 1"], "certified"),
    ]


@pytest.mark.parametrize(
    ("equations", "where"),
    [
        ("u_t = u_xx + a*u_x^2", "a"),
        ("u_t = u_xx + u_yy + a*u_x^2 + u_y^2", "a - 1"),
        ("u_t = u_xx + b(t)*u^2", "b"),
    ],
)
def test_a_case_is_certified_though_it_needs_another_change_than_the_family(equations, where):
    applying = [c for c in check(equations).conclusion if {*map(str, c.case.equations)} <= {where}]
    assert applying[-1].status == "certified"


def test_an_ode_is_refused():
    with pytest.raises(InputError, match="only a PDE or a lattice"):
        linearity("u'' = x*u")

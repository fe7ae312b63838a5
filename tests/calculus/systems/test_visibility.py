"""Whether the unknowns follow from some functions of them."""

import pytest

from integrab_core import System
from integrab_core.algebra import Algebra
from integrab_core.calculus import Sight, sight, solved_form
from integrab_core.plugin import read_expression

PDE, SYSTEM, LATTICE = "u_t = u_xxx", "u_t = u_xx; v_t = v_xx", "u_t(n) = u(n+2)^3"
FOLLOW = [
    (PDE, ["u_x"]),
    (PDE, ["u - u_xx"]),
    (PDE, ["u_x + u^2"]),
    (PDE, ["u_x + sin(u)"]),
    (PDE, ["u_x + exp(u) + exp(-u)"]),
    (PDE, ["exp(u)*(1 - u_xx - u_x^2)"]),
    (PDE, ["u_xx + 3*u*u_x + u^3"]),
    (PDE, ["u_xxx/u_x - 3*u_xx^2/u_x^2/2"]),
    (PDE, ["u_x^3 + u_x"]),
    (SYSTEM, ["u_x + u^2", "v_x + exp(u)*v"]),
    (SYSTEM, ["u_x + u*v", "v_x + v^2 + u"]),
    (LATTICE, ["u(n)*u(n+1)"]),
    (LATTICE, ["u(n)*u(n+1)*u(n+2)"]),
    (LATTICE, ["exp(u(n+1) - u(n))"]),
    (LATTICE, ["u(n+1)^3 + u(n+1) - u(n)^3 - u(n)"]),
    (LATTICE, ["(u(n+3) - u(n+2))*(u(n+1) - u(n))/((u(n+3) - u(n+1))*(u(n+2) - u(n)))"]),
]
DO_NOT = [
    (PDE, ["u_xx + sin(u)"]),
    (PDE, ["u_xx + u^2"]),
    (PDE, ["u_x + u^3"]),
    (PDE, ["u_xxx + u_x^2"]),
    (SYSTEM, ["u + v^2"]),
    (SYSTEM, ["u_x + v^2", "v_x + u^2"]),
    (LATTICE, ["u(n+1) + u(n)^2"]),
    (LATTICE, ["u(n+1) + u(n-1) + 1/u(n)^2"]),
]


def seen(equations, texts, backend=None, **options):
    system = System(equations)
    field = solved_form(system, Algebra(backend)).field()
    return sight(field, [field(read_expression(text, system)) for text in texts], **options)[0]


@pytest.mark.parametrize(("equations", "texts"), FOLLOW + DO_NOT, ids=str)
def test_only_linear_and_riccati_equations_and_quadratures_lead_on(equations, texts):
    found = seen(equations, texts)
    assert found.follows == ((equations, texts) in FOLLOW) and len(found.combinations) == len(texts)


def test_the_simplest_function_is_named_on_each_backend(backend):
    w = "(u_xx + sin(u))"
    assert str(seen(PDE, [f"{w}_x + {w}^2", f"3*{w} - 1", "7"], backend)) == "w = u_xx + sin(u)"


@pytest.mark.parametrize(
    ("equations", "texts"),
    [(PDE, ["u_xx + sin(u)", "u_xx"]), (SYSTEM, ["u/(1 + u*v)", "v/(1 + u*v)"]), (LATTICE, ["u(n+2)^2"])],
)
def test_functions_from_which_the_unknowns_follow_by_algebra_see_everything(equations, texts):
    assert seen(equations, texts) == Sight()


def test_nothing_is_claimed_past_the_bound_on_the_work():
    assert seen(PDE, ["u_x + u^2"], work=1) == Sight((), False)

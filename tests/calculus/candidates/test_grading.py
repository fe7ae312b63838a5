import pytest

from equations import ABLOWITZ_LADIK, BOUSSINESQ, HEISENBERG, KDV, LORENZ, NLS_PAIR, TODA
from integrab_core import InputError, System
from integrab_core.calculus import evolution_form, find_scaling


def scaling(equations, **given):
    return find_scaling(evolution_form(System(equations)), given)


@pytest.mark.parametrize(
    ("equations", "weights", "said"),
    [
        (KDV, "2 3", ""),
        (TODA, "1 2 1", ""),
        ("u_t = u**3*u_x + u_xxx", "2/3 3", ""),
        ("u_t = u_xx + u_x**2", "0 2", ""),
        ("u_t = x*u*u_x + u_xx", "2 2", ""),
        (NLS_PAIR, "1 1 2", "free"),
        ("u_t = u**3*u_xxx", "1 6", "free"),
        (BOUSSINESQ, "2 3 2", "-u_x by 2"),
        (HEISENBERG, "1 1 1 3", "fall short"),
        (ABLOWITZ_LADIK, "1/2 1/2 1", "fall short"),
        (LORENZ, "1 2 2 1", "fall short"),
        ("u_t = u_xxx + 6*u*u_x + 6*u**2*u_x", "1 3", "6*u*u_x by 1"),
        ("u_t = u_xx + u_x**3", "1 5", "u_xx by 3"),
    ],
)
def test_weights_need_no_hint(equations, weights, said):
    found = scaling(equations)
    assert " ".join(map(str, (*found.unknowns, found.time))) == weights
    assert said in " ".join(found.notes) and bool(said) == bool(found.notes)


def test_given_weights_win():
    assert scaling(NLS_PAIR, q=2).unknowns == (2, 0)
    assert scaling(KDV, u=1).period == 1
    assert scaling("u_t = u_xxx + a*u*u_x", a=1).unknowns == (1,)


def test_clashing_terms_are_named():
    with pytest.raises(InputError, match=r"u\(n\)\*v\(n\).* outranks"):
        scaling(TODA, u=2, v=3)
    with pytest.raises(InputError, match="u_xxx outranks"):
        scaling(KDV, D_t=2)
    with pytest.raises(InputError, match="names q"):
        scaling(KDV, q=1)

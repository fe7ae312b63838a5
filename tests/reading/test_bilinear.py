"""Hirota's notation stands for the nonlinear equations that the books give."""

import pytest

from integrab import InputError, System

KDV = "u_t + 6*u*u_x + u_xxx"


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (r"(D_x D_t + D_x^4) f \cdot f = 0", KDV),
        ("(D_xD_t+D_x^4)f·f=0", KDV),
        ("(D_x*D_t + D_x^4) f.f = 0", KDV),
        (r"D_x(D_t + D_x^3)(\tau\cdot\tau) = 0", KDV),
        ("D_xD_tf·f + D^4_x f·f = 0", KDV),
        (r"\left(D_{x}D_{t}+D_{x}^{4}+3D_{y}^{2}\right)f\cdot f=0,", f"({KDV})_x + 3*u_yy"),
        ("(D_x^3D_y + 2D_yD_t - 3D_xD_z) f·f = 0", "u_xxxy + 3*u_y*u_xx + 3*u_x*u_xy + 2*u_yt - 3*u_xz"),
        ("(D_x D_t + a(t) D_x^4) f·f", "u_t + a(t)*(6*u*u_x + u_xxx)"),
        (r"(iD_t + D_x^2) g\cdot f = 0, \quad D_x^2 f\cdot f = 2|g|^2", "i q_t + q_xx + 2|q|^2 q"),
        (r"(D_t + D_x^3) f\cdot \bar{f} = 0; D_x^2 f \cdot f^* = 0", "q_t + q_xxx - 3*q_x*q_xx/q"),
        ("u_t + D_x(u^2) + a·u = 0", "u_t + 2*u*u_x + a*u"),
    ],
)
def test_it_is_read_as(written, meant):
    assert System(written).is_same(System(meant))


def test_a_note_gives_the_substitution():
    assert "u = 2 (log f)_xx" in System("(D_x D_t + D_x^4) f·f").notes[-1]


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("D_t f·f = 0", "says nothing"),
        ("(D_x D_t + D_x^4) f·f + f = 0", "just two functions"),
        ("D_x^2 f·f + D_t g = 0", "one pair"),
        ("exp(D_x) f·f = D_t^2 f·f", "only a polynomial"),
        (r"(D_t^2 - 4\sinh^2(D_n/2)) f·f = 0", "continuous variable"),
    ],
)
def test_refusals(written, cause):
    with pytest.raises(InputError, match=cause):
        System(written)

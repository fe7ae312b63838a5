"""The densities of Hereman, Göktaş, Colagrosso and Miller, and others from the literature."""

import pytest

from definitions import Definitions, bases_at, counts_at
from equations import (
    ABLOWITZ_LADIK,
    BOUSSINESQ,
    HEISENBERG,
    KDV,
    NLS_PAIR,
    RELATIVISTIC_TODA,
    VECTOR_MKDV,
    VOLTERRA,
    lotka_volterra,
    sites,
)
from integrab_core import System
from integrab_densities import conserved_densities


def check(equations, result, densities):
    definitions = Definitions(equations)
    assert all(definitions.conserves(law.density, law.flux) for law in result.basis)
    for density in densities:
        assert definitions.spans_density(result.basis, sites(density)), density


def test_kdv_with_fluxes(backend):
    result = conserved_densities(KDV, range(1, 7), backend=backend)
    assert [(str(law.density_formula), str(law.flux_formula)) for law in result.basis] == [
        ("u", "-3*u**2 - u_xx"),
        ("u**2", "-4*u**3 - 2*u*u_xx + u_x**2"),
        ("u**3 - u_x**2/2", "-9*u**4/2 - 3*u**2*u_xx + 6*u*u_x**2 + u_x*u_xxx - u_xx**2/2"),
    ]


def test_kdv_has_one_at_each_even_rank():
    assert counts_at(conserved_densities(KDV, "1..30")) == {str(rank): 1 for rank in range(2, 31, 2)}


def test_volterra_with_fluxes(backend):
    result = conserved_densities(VOLTERRA, "1..3", backend=backend)
    check(VOLTERRA, result, ["u[0]**2/2 + u[0]*u[1]", "u[0]**3/3 + u[0]*u[1]*(u[0] + u[1] + u[2])"])
    assert str(result.basis[0].flux_formula) == "-u(n - 1)*u(n)"


def test_vector_mkdv():
    result = conserved_densities(VECTOR_MKDV, "1..8")
    assert counts_at(result) == {"1": 2, "2": 1, "4": 1}
    check(VECTOR_MKDV, result, ["u", "v", "u**2 + v**2", "(u**2 + v**2)**2/2 - u_x**2 - v_x**2"])
    explicit = "x*(u**2 + v**2)/3 - t*(u**2 + v**2)**2/2 + t*(u_x**2 + v_x**2)"
    check(VECTOR_MKDV, conserved_densities(VECTOR_MKDV, 1, explicit=1), [explicit])


LENGTH, GRADIENT = "u**2 + v**2 + w**2", "u_x**2 + v_x**2 + w_x**2"


@pytest.mark.parametrize(
    ("alpha", "beta", "extra"),
    [(2, 3, ""), (2, 2, "u"), (2, 1, "v"), (1, 3, "w"), (2, 0, ""), (1, 0, "w"), (1, 1, "uvw")],
)
def test_heisenberg(alpha, beta, extra):
    bases = bases_at(conserved_densities(HEISENBERG, "1..4"), alpha=alpha, beta=beta)
    assert {rank: len(basis) for rank, basis in bases.items() if rank != "3"} == {"2": 1, "4": 2} | (
        {"1": len(extra)} if extra else {}
    )
    system = System(HEISENBERG, values={"alpha": alpha, "beta": beta})
    energy = f"(1 - {alpha})*v**2 + (1 - {beta})*w**2 + {GRADIENT}"
    hamiltonian = f"u**2 + {alpha}*v**2 + {beta}*w**2 + u*u_xx + v*v_xx + w*w_xx"
    check(system, conserved_densities(system, "1..4"), [LENGTH, energy, hamiltonian, *extra])


LOTKA_VOLTERRA = {
    3: [
        "u[0]**2/2 + u[0]*(u[1] + u[2])",
        "u[0]**3/3 + u[0]**2*(u[1] + u[2]) + u[0]*(u[1] + u[2])**2+ u[0]*(u[1]*u[3] + u[2]*u[3] + u[2]*u[4])",
    ],
    4: [
        "u[0]**2/2 + u[0]*(u[1] + u[2] + u[3])",
        "u[0]**3/3 + u[0]**2*(u[1] + u[2] + u[3]) + u[0]*(u[1] + u[2] + u[3])**2"
        "+ u[0]*(u[1]*u[4] + u[2]*u[4] + u[3]*u[4] + u[2]*u[5] + u[3]*u[5] + u[3]*u[6])",
    ],
    5: ["u[0]**2/2 + u[0]*(u[1] + u[2] + u[3] + u[4])"],
}


@pytest.mark.parametrize("k", LOTKA_VOLTERRA)
def test_lotka_volterra_has_five(k):
    assert counts_at(conserved_densities(lotka_volterra(k), "1..5")) == dict.fromkeys("12345", 1)
    check(lotka_volterra(k), conserved_densities(lotka_volterra(k), "1..3"), ["u[0]", *LOTKA_VOLTERRA[k]])


def test_relativistic_toda():
    assert counts_at(conserved_densities(RELATIVISTIC_TODA, "1..5")) == dict.fromkeys("12345", 1)
    third = (
        "(u[0]**3 + v[0]**3)/3 + u[0]**2*(u[1] + v[0] + v[1])"
        "+ u[0]*((u[1] + v[1])**2 + u[1]*u[2] + u[1]*v[0] + u[1]*v[2] + v[0]*v[1] + v[0]**2)"
    )
    known = ["u[0] + v[0]", "(u[0]**2 + v[0]**2)/2 + u[0]*(u[1] + v[0] + v[1])", third]
    check(RELATIVISTIC_TODA, conserved_densities(RELATIVISTIC_TODA, "1..3"), known)


@pytest.mark.parametrize(
    ("equations", "options", "densities"),
    [
        (KDV, {"rank": 1, "explicit": 1}, ["x*u + 3*t*u**2"]),
        (NLS_PAIR, {"rank": "2..4"}, ["q*r", "r*q_x", "q**2*r**2 + q_x*r_x"]),
        ("I*q_t = q_xx - 2*q**2*r; I*r_t = -r_xx + 2*r**2*q", {"rank": 4}, ["q**2*r**2 + q_x*r_x"]),
        (BOUSSINESQ, {"rank": "2..6"}, ["u", "v", "u*v", "u**2 - u**3 + v**2 + alpha*u_x**2"]),
        (ABLOWITZ_LADIK, {"rank": 1}, ["u[0]*v[-1]", "u[0]*v[1]"]),
        ("u_t(n) = u(n)*(u(n+1)*u(n+2) - u(n-1)*u(n-2))", {"rank": 1}, ["u[0]*u[1]"]),
        ("u_t(n) = u(n+1) - 2*u(n) + u(n-1)", {"rank": 1, "explicit": 2}, ["n*u[0]", "u[0]"]),
        ("u_t = u_xx + 1", {"rank": "0..2"}, ["u"]),
        ("u_t = u_xxx + u_x**3", {"rank": "0..4"}, ["u_x**2", "u_x**4 - 2*u_xx**2"]),
        ("a*u_t = u_xxx/(b + 1) + u*u_x", {"rank": 6}, ["(b + 1)*u**3 - 3*u_x**2"]),
    ],
)
def test_other_kinds_of_equation(equations, options, densities):
    check(equations, conserved_densities(equations, **options), densities)


def test_a_second_order_equation_gets_its_energy():
    result = conserved_densities("u_tt = u_xx - u**3", "1..4")
    check(result.system, result, ["v*u_x", "v**2 + u_x**2 + u**4/2"])

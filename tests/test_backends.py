"""The hook contracts, and that no backend leans on another library."""

import subprocess
import sys
from types import SimpleNamespace

import pytest

import integrab_flint
from definitions import BACKENDS, without_backend
from equations import (
    ABLOWITZ_LADIK,
    BOUSSINESQ,
    FIFTH_ORDER,
    HEISENBERG,
    HIROTA_SATSUMA,
    KDV,
    LORENZ,
    RELATIVISTIC_TODA,
    VECTOR_MKDV,
)
from integrab_core import System
from integrab_core.backend import hookimpl
from integrab_core.testing import BackendConformance


class TestFlint(BackendConformance):
    backend = "flint"


class TestSymengine(BackendConformance):
    backend = "symengine"


class TestSympy(BackendConformance):
    backend = "sympy"


def test_the_kit_catches_a_wrong_hook():
    @hookimpl
    def shift(polynomials):
        return list(polynomials)

    class Wrong(BackendConformance):
        backend = SimpleNamespace(**vars(integrab_flint) | {"shift": shift})

    Wrong().test_differentiate()
    with pytest.raises(AssertionError):
        Wrong().test_shift()


@pytest.mark.parametrize("test", ["densities", "symmetries"])
@pytest.mark.parametrize(
    ("equations", "options"),
    [
        (KDV, {"rank": "0..12", "explicit": 1}),
        (VECTOR_MKDV, {"rank": "1..5"}),
        (RELATIVISTIC_TODA, {"rank": "1..3"}),
        (ABLOWITZ_LADIK, {"rank": "1/2..3/2"}),
        (FIFTH_ORDER, {"rank": "2..10"}),
        (HIROTA_SATSUMA, {"rank": "2..7"}),
        (HEISENBERG, {"rank": "1..4"}),
        (BOUSSINESQ, {"rank": "2..6"}),
        (LORENZ, {"rank": "1..3"}),
        ("I*q_t = q_xx + sqrt(2)*a*q**2*r; -I*r_t = r_xx + b*r**2*q", {"rank": "1..4"}),
    ],
)
def test_all_backends_print_the_same(test, equations, options):
    results = [System(equations).run(test, backend=name, **options) for name in BACKENDS]
    assert results[0].results
    assert len({without_backend(result) for result in results}) == 1


@pytest.mark.parametrize(
    ("name", "tests"), [("flint", ["check"]), ("symengine", ["densities", "symmetries"])]
)
def test_a_run_imports_no_other_library(name, tests):
    program = (
        "import sys; from integrab_core import System\n"
        f"for test in {tests}: str(System({KDV!r}).run(test, backend={name!r}))\n"
        "print(*{'flint', 'symengine', 'sympy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == [name]

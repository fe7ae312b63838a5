"""`verify()` on falsified results: never a wrong True, and never an exception."""

from dataclasses import replace
from functools import cache

import pytest

from equations import HIROTA_SATSUMA, KDV, TODA, VOLTERRA
from integrab_core import Case, InputError, System
from integrab_core.algebra import Algebra
from integrab_core.plugin import Formula, Symbol
from integrab_recursion import LocalTerm

a, c, n, t, u, x = (Formula.of(Symbol(name)) for name in "acntux")
u_x, u_t = (Formula.of(Symbol("u").differentiated(variable)) for variable in "xt")
u_n = Formula.of(Symbol("u", site="n"))

# Each has the case a = 1/2 last.
FAMILY = "u_t = u_xxx + u*u_x + (2*a - 1)*u**3*u_x"
SPOILERS = [1 / u, 1 / (u + 1), 1 / x, 1 / t, 1 / (2 * a - 1), 2 * a - 1, c, 1 / c, u_t, u_n, u.sqrt()]


@cache
def found(equations, test, rank=None):
    result = System(equations).run(test, rank=rank)
    assert result.verify()
    return result


def with_item(result, **changes):
    entry = result.results[-1]
    return replace(result, results=(replace(entry, basis=(replace(entry.basis[0], **changes),)),))


def with_operator(result, **changes):
    return replace(result, operators=(replace(result.operators[-1], **changes),))


def test_the_strict_conversion_drops_nothing(backend):
    ring = Algebra(backend).ring([Symbol("a"), Symbol("u")])
    assert ring.formula(ring.strict_polynomial(a * u / 2)) == a * u / 2
    assert ring.formula(ring.polynomial(a / u)) == a
    with pytest.raises(ArithmeticError, match="a/u is not a polynomial"):
        ring.strict_polynomial(a / u)
    with pytest.raises(ArithmeticError, match="c is no generator"):
        ring.strict_polynomial(c)


@pytest.mark.parametrize("factor", SPOILERS, ids=str)
def test_a_symmetry(factor, backend):
    result = found(FAMILY, "symmetries", "17/3")
    assert result.results[-1].case.equations == (2 * a - 1,)
    assert not with_item(result, formulas=(u_x * factor,)).verify(backend)


@pytest.mark.parametrize("factor", SPOILERS, ids=str)
def test_a_law(factor):
    result = found(FAMILY, "densities", "16/3")
    assert result.results[-1].case.equations == (2 * a - 1,)
    law = result.results[-1].basis[0]
    density, flux = (
        {"density_formula": law.density_formula * factor},
        {"flux_formula": law.flux_formula * factor},
    )
    assert not any(with_item(result, **changes).verify() for changes in (density, flux, density | flux))


def test_a_constant_denominator_is_kept():
    result = found(HIROTA_SATSUMA, "symmetries", 3)
    first, second = result.results[-1].basis[0].formulas
    assert with_item(result, formulas=(first / (a + 7), second / (a + 7))).verify()
    assert not with_item(result, formulas=(first / (a + 7), second)).verify()


@pytest.mark.parametrize(
    ("equations", "formulas"),
    [
        (KDV, ()),
        (KDV, (u_x, u_x)),
        (HIROTA_SATSUMA, (u_x,)),
        (VOLTERRA, (u_x,)),
        ("u_t = u**2", (u_x,)),
        ("u_t = u**2", (u**2 / (u + 1),)),
    ],
)
def test_a_vector_that_does_not_fit(equations, formulas):
    assert not with_item(found(equations, "symmetries", "2..3"), formulas=formulas).verify()


@pytest.mark.parametrize("test", ["densities", "symmetries", "recursion"])
def test_a_case_or_a_system_that_does_not_fit(test):
    result = found(FAMILY, test)
    field = "operators" if test == "recursion" else "results"
    for case in Case((c,)), Case((), (u,)), Case(((2 * a - 1) / (4 * a**2 - 1),)), Case((a,), (a,)):
        assert not replace(result, **{field: (replace(getattr(result, field)[-1], case=case),)}).verify()
    for equations in "u_t**2 = u_x", "u_t = u**2", "w_t = w_xx":
        assert not replace(result, system=System(equations)).verify()


@pytest.mark.parametrize(
    ("equations", "factor"),
    [(FAMILY, f) for f in (*SPOILERS, 1 / (a + 1))] + [(VOLTERRA, f) for f in (1 / u_n, 1 / n, 1 / t, u, c)],
    ids=str,
)
def test_each_part_of_an_operator(equations, factor):
    result = with_operator(found(equations, "recursion"), hierarchies=(), certifies=False)
    (first, *others), (term,) = result.operators[0].local, result.operators[0].nonlocal_terms
    assert result.verify()
    for changes in (
        {"local": (first._replace(coefficient=first.coefficient * factor), *others)},
        {"nonlocal_terms": (term._replace(left=(term.left[0] * factor,)),)},
        {"nonlocal_terms": (term._replace(right=(term.right[0] * factor,)),)},
    ):
        assert not with_operator(result, **changes).verify()


def test_an_operator_of_the_wrong_shape():
    result = with_operator(found(KDV, "recursion"), hierarchies=(), certifies=False)
    local, (term,) = result.operators[0].local, result.operators[0].nonlocal_terms
    for extra in LocalTerm("w", "u", u, 0), LocalTerm("u", "w", u, 0), LocalTerm("u", "u", u, -1):
        assert not with_operator(result, local=(*local, extra)).verify()
    for wrong in term._replace(left=()), term._replace(right=term.right * 2):
        assert not with_operator(result, nonlocal_terms=(wrong,)).verify()
    assert not with_operator(result, local=(LocalTerm("u", "u", u - u, 0),), nonlocal_terms=()).verify()


@pytest.mark.parametrize("equations", [FAMILY, TODA])
def test_a_hierarchy(equations):
    result = found(equations, "recursion")
    seed, image = result.operators[-1].hierarchies[-1]
    assert with_operator(result, hierarchies=((seed, tuple(3 * f for f in image)),)).verify()
    spoiled = [(seed, tuple(f * factor for f in image)) for factor in SPOILERS]
    for chain in (*spoiled, (image, seed), (seed, seed), (seed, ()), ()):
        assert not with_operator(result, hierarchies=(chain,)).verify()


@pytest.mark.parametrize("text", ["u_x/u", "u_t"])
def test_an_operator_is_not_applied_to_a_part_of_a_formula(text):
    with pytest.raises(InputError):
        found(KDV, "recursion").operators[0].apply(text)

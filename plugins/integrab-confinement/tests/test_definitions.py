"""Random maps, against the definitions computed in the plainest way."""

from itertools import product

import pytest
import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from integrab_confinement import singularity_confinement
from integrab_confinement._growth import infer_growth, shortest_recurrence
from integrab_core import InputError, System
from integrab_core.algebra import Algebra

quick = settings(max_examples=25, derandomize=True, deadline=None, database=None)
quadratics = st.lists(st.sampled_from([0, 0, 0, 1, 1, -1, 2]), min_size=3, max_size=3)
maps = st.tuples(quadratics, quadratics, quadratics, quadratics)
PRIME = 2**31 - 1


def analysed(entries, **options):
    a, b, c, d = (f"({p} + {q}*x(n) + {r}*x(n)^2)".replace("+ -", "- ") for p, q, r in entries)
    try:
        return singularity_confinement(f"x(n+1)*({c}*x(n-1) + {d}) = {a}*x(n-1) + {b}", **options)
    except InputError:
        return assume(False)


def iterate(entries, previous, current, count):
    """The next values, each as a coprime numerator and denominator."""
    for _ in range(count):
        (w, v), (x, y) = previous, current
        a, b, c, d = (p * y**2 + q * x * y + r * x**2 for p, q, r in entries)
        previous, current = current, (a * w + b * v).cofactors(c * w + d * v)[1:]
        yield current


def in_one_variable():
    ring, z = sp.ring("z", sp.GF(PRIME))
    return ring.one, z


@quick
@given(maps)
def test_degrees_are_those_of_the_iterates(entries):
    result, (one, z) = analysed(entries), in_one_variable()
    found = [max(f.degree() for f in x) for x in iterate(entries, (one * 987654321, one), (z, one), 5)]
    assert list(result.degrees[2:7]) == found


@quick
@given(maps)
def test_patterns_are_the_limits_of_the_iterates(entries):
    result, (one, epsilon) = analysed(entries), in_one_variable()
    for pattern in result.singularities:
        if pattern.root_of or len(pattern.values) < 2:
            continue
        start, *limits = pattern.limits[:6]
        first = (one, epsilon) if start is None else (one * start.p + epsilon * start.q, one * start.q)
        for free in (123456789, 55555):
            orbit = iterate(entries, (one * free, one), first, len(limits))
            for limit, (above, below) in zip(limits, orbit, strict=True):
                value = limit if limit is None else limit.subs(sp.Function("x")(sp.Symbol("n") - 1), free)
                p, q = (1, 0) if value is None else (value.p, value.q)
                assert not above(0) * q - below(0) * p


@pytest.mark.parametrize(
    "equation",
    [
        "x(n+1) = x(n-1)*(x(n) - a)/(x(n) - b) + 1",
        "x(n+1) + x(n-1) = a*x(n) + b/x(n)^2",
        "x(n+1)*x(n-1) = (x(n) - a)/(x(n) - b)",
    ],
)
def test_cases_agree_with_the_verdict_at_each_point(equation):
    family = singularity_confinement(equation, steps=4)
    assert family.exhaustive_steps == 4
    for a, b in product(range(-1, 3), repeat=2):
        point = {sp.Symbol("a"): a, sp.Symbol("b"): b}
        inside = any(
            not any(f.subs(point) for f in case.where) and all(f.subs(point) for f in case.assumes)
            for case in family.passes_when
        )
        try:
            member = singularity_confinement(System(equation, values={"a": a, "b": b}), steps=4)
        except InputError:
            assert not inside
            continue
        fates = {pattern.fate for pattern in member.singularities}
        if inside:
            assert fates <= {"confined", "cyclic", "anticonfined"}
        else:
            assert not fates <= {"confined", "cyclic"}


@quick
@given(st.lists(st.integers(-3, 3), min_size=1, max_size=5), st.randoms(use_true_random=False))
def test_the_shortest_recurrence_holds_and_is_no_longer_than_the_true_one(coefficients, random):
    terms = [random.randint(-5, 5) for _ in coefficients]
    while len(terms) < 16:
        terms.append(sum(c * t for c, t in zip(coefficients, terms[-len(coefficients) :], strict=True)))
    found = shortest_recurrence(terms)
    assert len(found) <= len(coefficients) + 1
    assert found[-1] == 1
    assert not any(sum(c * terms[m + k] for k, c in enumerate(found)) for m in range(17 - len(found)))


@pytest.mark.parametrize(
    ("terms", "kind", "power"),
    [
        ([0, 1, 2, 1, 2, 1, 2, 1, 2, 1, 2], "bounded", 0),
        ([m * m // 7 for m in range(24)], "polynomial", 2),
        ([m * m // 7 for m in range(19)], "unknown", None),  # fitted, but not confirmed
        ([2**m + m for m in range(10)], "exponential", None),
        ([2**m for m in range(9)] + [511], "unknown", None),
        ([10**6 + (-2) ** m for m in range(10)], "unknown", None),  # it would turn negative
    ],
)
def test_growth_is_stated_only_when_further_terms_confirm_it(terms, kind, power):
    growth = infer_growth(terms, len(terms), Algebra())
    assert (growth.kind, growth.power) == (kind, power)

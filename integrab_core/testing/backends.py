"""The contracts of the hooks, as tests on seeded random input."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import prod
from random import Random
from typing import Any, ClassVar

from integrab_core.algebra import Algebra, Polynomial, PolynomialRing, Variety, echelon_form
from integrab_core.algebra.backends import backend_from
from integrab_core.algebra.hookspecs import LinearSystem
from integrab_core.data.formula import Formula, Symbol

_SYMBOLS = (Symbol("a"), Symbol("lambda"), Symbol("u", site="n", shift=-1), Symbol("u").differentiated("x"))
_PRIME = 2**30 - 35


class BackendConformance:
    """Subclass this where pytest collects it::

        class TestMine(BackendConformance):
            backend = "mine"    # its entry point's name, or the module that has its hooks

    The references are `Formula` and `Fraction`, which share no code with any backend.
    """

    backend: ClassVar[Any]
    trials: ClassVar[int] = 25

    def _algebra(self) -> Algebra:
        backend = self.backend
        return Algebra(backend if isinstance(backend, str) else backend_from(backend, "under test"))

    def _ring(self) -> PolynomialRing:
        return self._algebra().ring(_SYMBOLS)

    def _samples(self, count: int) -> Iterator[list[Formula]]:
        yield [Formula.of(0)] * count
        yield [Formula.of(Fraction(-3, 2))] * count
        random = Random(count)
        for _ in range(self.trials):
            yield [_formula(random) for _ in range(count)]

    def test_numbers(self) -> None:
        ring = self._ring().native
        x, y = Fraction(-(10**30), 7), Fraction(2, 3)
        p, q = ring.number(x), ring.number(y)
        found = [p + q, p - q, p * q, p / q, 1 / q, -p, q * 2 + 1]
        assert [ring.fraction(n) for n in found] == [x + y, x - y, x * y, x / y, 1 / y, -x, y * 2 + 1]
        assert p and not p - p and not ring.number(0) and p != q and q == ring.number(y)

    def test_arithmetic(self) -> None:
        ring = self._ring()
        for f, g in self._samples(2):
            p, q, half = (
                ring.strict_polynomial(f),
                ring.strict_polynomial(g),
                ring.native.number(Fraction(1, 2)),
            )
            found = [p, p + q, p - q, p * q, -p, (p + 7) ** 2, 1 - 2 * p, p * half]
            expected = [f, f + g, f - g, f * g, -f, (f + 7) ** 2, 1 - 2 * f, f / 2]
            assert list(map(ring.formula, found)) == expected
            assert not (p + q) * (p - q) - p * p + q * q
            assert bool(p) == bool(f) and (p == q) == (f == g)

    def test_terms(self) -> None:
        ring = self._ring()
        assert [ring.formula(g) for g in ring.native.generators()] == list(map(Formula.of, _SYMBOLS))
        for (f,) in self._samples(1):
            p, native = ring.strict_polynomial(f), ring.native
            terms = native.terms(p)
            assert native.size(p) == len(terms) == len(f)
            assert all(monomial == tuple(sorted(monomial)) for monomial in terms)
            used = {k for monomial in terms for k in monomial}
            assert native.degrees(p) == {k: max(monomial.count(k) for monomial in terms) for k in used}
            assert set(native.occurring(p)) == used
            if terms:
                first = max(terms, key=lambda monomial: [monomial.count(k) for k in range(len(_SYMBOLS))])
                assert native.leading_coefficient(p) == terms[first]
            point = {0: Fraction(0), 2: Fraction(-1, 3)}
            value = native.evaluated(p, {k: native.number(c) for k, c in point.items()})
            assert ring.formula(value) == f.substitute({_SYMBOLS[k]: Formula.of(c) for k, c in point.items()})
            parts = native.coefficients(p, 1)
            assert ring.from_coefficients(parts, 1) == p and (not parts or parts[-1])
            assert not any(1 in native.degrees(part) for part in parts)

    def test_division_by_a_monomial(self) -> None:
        ring = self._ring()
        native, one = ring.native, ring.native.number(1)
        for f, g in self._samples(2):
            for monomial in [(1,), (0, 2), (0, 0, 1), (1, 3)]:
                divisor = native.from_terms({monomial: one})
                p = ring.strict_polynomial(f) * divisor + ring.strict_polynomial(g)
                quotient, rest = native.divided(p, monomial)
                assert quotient * divisor + rest == p
                assert all(any(m.count(k) < monomial.count(k) for k in monomial) for m in native.terms(rest))

    def test_tags(self) -> None:
        ring = self._ring()
        native, (a, b, _, tag) = ring.native, ring.generators
        tagged = native.tagged([(0, 0, 1), (), (1,)], 9)
        assert tagged == a * a * b * tag**9 + tag**10 + b * tag**11
        rows = native.untagged(tagged * (1 - 3 * b))
        bare = native.untagged_rows(tagged * (1 - 3 * b))
        assert len(bare) == len(rows) and all(row in bare for row in rows.values())
        assert {m: {k: native.fraction(c) for k, c in row.items()} for m, row in rows.items()} == {
            (): {10: 1},
            (1,): {10: -3, 11: 1},
            (1, 1): {11: -3},
            (0, 0, 1): {9: 1},
            (0, 0, 1, 1): {9: -3},
        }
        assert not native.tagged([], 2) and native.untagged(ring.zero) == {}

    def test_differentiate(self) -> None:
        ring = self._ring()
        for formulas in self._samples(5):
            p, q, *values = map(ring.strict_polynomial, formulas)
            images = dict(zip((0, 1, 3), values, strict=True))
            assert ring.derive([*ring.generators, ring.one], images) == [
                *values[:2],
                ring.zero,
                values[2],
                ring.zero,
            ]
            dp, dq, of_sum, of_product = ring.derive([p, q, p + 3 * q, p * q], images)
            assert of_sum == dp + 3 * dq and of_product == dp * q + p * dq

    def test_shift(self) -> None:
        ring = self._ring()
        for renaming in ({0: 1, 1: 2, 2: 0}, {1: 3, 3: 1}, {}):
            values = {_SYMBOLS[k]: Formula.of(_SYMBOLS[j]) for k, j in renaming.items()}
            for formulas in self._samples(2):
                found = ring.rename(list(map(ring.strict_polynomial, formulas)), renaming)
                assert list(map(ring.formula, found)) == [f.substitute(values) for f in formulas]
        a, b, c, _ = ring.generators
        assert ring.rename([a * b**2 + 1], {0: 1, 1: 2}) == [b * c**2 + 1]

    def test_solve_over_the_rationals(self) -> None:
        ring, random = self._ring(), Random(0)
        shapes = [
            (0, 0, 1.0),
            (0, 3, 1.0),
            (28, 31, 1.0),
            *((random.randrange(9), 7, 0.4) for _ in range(self.trials)),
        ]
        for height, width, density in shapes:
            rows = [
                {
                    k: Fraction(random.choice([-2, -1, 1, 3]), 2)
                    for k in range(width)
                    if random.random() < density
                }
                for _ in range(height)
            ]
            rows += rows[:2]
            native = [{k: ring.native.number(c) for k, c in row.items()} for row in rows]
            kernel = ring.solve(LinearSystem(native, width, ring.native.number(1)))
            basis = [{k: ring.native.fraction(c) for k, c in vector.items()} for vector in kernel.basis]
            _assert_is_kernel(basis, rows, width)

    def test_solve_with_parameters(self) -> None:
        ring = self._ring()
        space, (a, b, _, _) = Variety.whole(ring), ring.generators
        matrix = [[a, b, a + b], [b, 2 * a, 2 * a + b], [a * b, b * b, a * b + b * b]]
        rows = [dict(enumerate(map(space.element, row))) for row in matrix]
        kernel = ring.solve(LinearSystem([dict(row) for row in rows], 3, space.one, numeric=False))
        _assert_is_kernel(kernel.basis, rows, 3)
        minor = prod(kernel.pivots, start=space.one) / space.element(2 * a * a - b * b)
        assert any(minor == space.element(unit) for unit in (ring.one, -ring.one, b, -b))

    def test_polynomial_roots(self) -> None:
        ring = self._ring()
        r, a, _, _ = ring.generators
        for factors in (
            [(r, 1), (r + 1, 2), (3 * r - 10**20, 3)],
            [(r + 1, 1), (r**5 - r + 1, 1)],
            [(r - 6, 1), (r**2 - 13 * r + 60, 1)],
            [(r**2 - 2, 2), (r**2 + 1, 1)],
            [(r - a, 2), (a * r**2 + 1, 1)],
            [],
        ):
            product = prod((f**k for f, k in factors), start=ring.constant(Fraction(-5, 3)))
            assert _keyed(ring, ring.roots(product, 0)) == _keyed(ring, factors)
            assert _keyed(ring, ring.roots(product * (a + 1), 0)) == _keyed(ring, factors)

    def test_factor(self) -> None:
        ring = self._ring()
        a, b, c, _ = ring.generators
        factors = [(a * b - c, 2), (a**2 + b**2, 1), (c, 3), (2 * b + 1, 1)]
        assert _keyed(ring, ring.factor(-prod(f**k for f, k in factors))) == _keyed(ring, factors)

    def test_cofactors(self) -> None:
        ring = self._ring()
        for formulas in filter(all, self._samples(2)):
            common, p = map(ring.strict_polynomial, formulas)
            found, left, right = ring.cofactors(common * p, common * (p * p + 1))
            assert found * left == common * p and found * right == common * (p * p + 1)
            assert ring.monic(found) == ring.monic(common)

    def test_resultant(self) -> None:
        ring = self._ring()
        a, x, b, _ = ring.generators
        expected = (a * a - 4 * b * b) * (a * a - 1)
        assert ring.resultant(x * x - a * a, (x - 2 * b) * (x + 1), 1) in (expected, -expected)
        assert ring.resultant(x * x - 2, x - 3, 1) in (ring.constant(7), ring.constant(-7))

    def test_modular_polynomial(self) -> None:
        algebra, random = self._algebra(), Random(0)
        for size in (2, 7, 300):
            f, g = (algebra.modular_polynomial(random.choices(range(_PRIME), k=size), _PRIME) for _ in "fg")
            other = g * g + algebra.modular_polynomial([-1], _PRIME)
            common = (f * g).gcd(f * other * 3)
            assert common.degree() == f.degree() == size - 1 and not f % common
            assert not (f * other + g) // other - f and not (f * other + g) % other - g

    def test_modular_echelon_form(self) -> None:
        random = Random(0)
        for rank in (0, 1, 5, 9):
            spanning = [random.choices(range(_PRIME), k=9) for _ in range(rank)]
            rows = [*spanning, [sum(row[k] for row in spanning) % _PRIME for k in range(9)]]
            kernel = self._algebra().modular_kernel(rows, _PRIME)
            assert list(map(max, kernel)) == list(range(rank, 9))
            assert not any(sum(row[k] * c for k, c in v.items()) % _PRIME for v in kernel for row in rows)


def _formula(random: Random) -> Formula:
    def term() -> Formula:
        factors = (Formula.of(random.choice(_SYMBOLS)) for _ in range(random.randrange(4)))
        return prod(factors, start=Formula.of(Fraction(random.randint(-9, 9), random.randint(1, 4))))

    return Formula.sum(term() for _ in range(random.randint(1, 9)))


def _assert_is_kernel(basis: list[dict[int, Any]], rows: list[dict[int, Any]], width: int) -> None:
    assert all(all(vector.values()) for vector in basis), "a zero entry is stored"
    assert not any(sum(c * v[k] for k, c in row.items() if k in v) for v in basis for row in rows), (
        "A·ker ≠ 0"
    )
    assert len(echelon_form(basis)) == len(basis) == width - len(echelon_form(rows)), "rank + nullity ≠ width"


def _keyed(ring: PolynomialRing, factors: list[tuple[Polynomial, int]]) -> list[tuple[Any, int]]:
    return sorted((ring.sort_key(ring.primitive(factor)), times) for factor, times in factors)

"""Hirota's derivatives: D_x f·g = f_x·g - f·g_x, and likewise for any polynomial in them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from itertools import product
from math import comb, prod

from .formula import Formula, Symbol


def hirota(operator: Formula, variables: Mapping[Symbol, str], left: Symbol, right: Symbol) -> Formula:
    """A polynomial in some symbols, each of which is the D of its variable, applied to two functions.

    >>> d, f = Symbol("Dx"), Symbol("f")
    >>> hirota(Formula.of(d) ** 2, {d: "x"}, f, f)
    <Formula 2*f*f_xx - 2*f_x**2>
    """

    def jet(function: Symbol, steps: list[int]) -> Formula:
        pairs = ((v, k) for v, k in zip(variables.values(), steps, strict=True) if k)
        return Formula.of(reduce(lambda symbol, pair: symbol.differentiated(*pair), pairs, function))

    terms = []
    for monomial, c in operator.collected(variables.__contains__).items():
        orders = [dict(monomial).get(symbol, 0) for symbol in variables]
        for steps in product(*(range(order + 1) for order in orders)):
            rest = [order - k for order, k in zip(orders, steps, strict=True)]
            weight = prod(map(comb, orders, steps)) * (-1) ** sum(rest)
            terms.append(c * weight * jet(left, [*steps]) * jet(right, rest))
    return Formula.sum(terms) / operator.denominator

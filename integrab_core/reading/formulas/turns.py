"""Functions of an angle that holds π, such as sin(u + π/2) and exp(I π).

Elsewhere π is computed with as a symbol, which is exact because it is transcendental. In an angle it is not
enough, so a rational multiple of π is taken out here, by the addition theorems.
"""

from fractions import Fraction

from integrab_core.data.declarations import Declarations
from integrab_core.data.formula import Formula, Symbol
from integrab_core.data.places import Refusal

PI = Symbol("pi")

_I, _ONE = Formula.of(-1).sqrt(), Formula.of(1)
_PARAMETER = "put a parameter in its place"


def called_with_pi(function: str, argument: Formula, names: Declarations, site: str, at: int) -> Formula:
    """The function of an argument in which the symbol pi is the number.

    >>> u, names = Formula.of(Symbol("u")), Declarations(("u",), ("t",))
    >>> print(called_with_pi("sin", u + Formula.of(PI) / 3, names, "", 0))
    sqrt(3)*cos(u)/2 + sin(u)/2
    """
    unit = _ONE if function in ("sin", "cos", "tan") else _I
    varying = names.names() - {*names.parameters, site}
    turns = Fraction(0)
    for term in argument.summands():
        held = term.names()
        if (ratio := term / (Formula.of(PI) * unit)).is_rational:
            turns += ratio.as_fraction()
        elif PI.name in held and len(held) > 1 and not held & varying:
            cause = (
                f"cannot compute exactly with pi in {function}({argument}), which is special at whole values"
            )
            raise Refusal(at, f"{cause} of {min(held - {PI.name})}: {_PARAMETER}")
    if not turns:
        return argument.call(function)
    if (12 * turns).denominator != 1:
        cause = f"cannot compute exactly with pi in {function}({argument}), only with multiples of pi/12"
        raise Refusal(at, f"{cause}: {_PARAMETER}")
    rest = argument - Formula.of(PI) * unit * turns
    even, odd = _cosine(int(12 * turns)), _cosine(int(12 * turns) - 6) * unit
    if function == "exp":
        return rest.call("exp") * (even + odd)
    suffix = "h" * (unit == _I)
    cos, sin = (
        (_ONE, rest.call(function)) if "tan" in function else (rest.call(f + suffix) for f in ("cos", "sin"))
    )
    cos, sin = cos * even - sin * odd * unit**2, sin * even + cos * odd
    if "tan" in function and not cos:
        raise Refusal(at, f"division by zero: {function}({argument}) has no value")
    return sin / cos if "tan" in function else sin if "sin" in function else cos


def _cosine(twelfths: int) -> Formula:
    """That of so many twelfths of π."""
    k = min(twelfths % 24, -twelfths % 24)
    if k > 6:
        return -_cosine(12 - k)
    two, three = Formula.of(2).sqrt(), Formula.of(3).sqrt()
    return (_ONE * 4, two * (three + 1), three * 2, two * 2, _ONE * 2, two * (three - 1), _ONE * 0)[k] / 4

"""Refusals that point at a place in the text."""

import re
from decimal import Decimal
from fractions import Fraction

from ..errors import InputError, LimitError
from ..limits import check_limit

NOWHERE = -1  # the place of what came from SymPy or from an option
_EXACT_DIGITS = 12  # of a float; one with more is taken to be rounded
_MARGIN = 60  # characters quoted on either side of the caret


class Refusal(Exception):
    """A cause and its place. Whoever holds the text turns it into an `InputError`."""

    def __init__(self, at: int, cause: str, error: type[InputError] = InputError) -> None:
        super().__init__(at, cause)
        self.at, self.cause, self.error = at, cause, error

    def pointing_into(self, text: str) -> InputError:
        """The cause, with the line and a caret below it."""
        if self.at == NOWHERE:
            return self.error(self.cause)
        start = text.rfind("\n", 0, self.at) + 1
        before, after = text[start : self.at], text[self.at :].partition("\n")[0]
        before = before if len(before) <= _MARGIN else "..." + before[-_MARGIN:]
        after = after if len(after) <= _MARGIN else after[:_MARGIN] + "..."
        line = "".join(c if c.isprintable() else " " for c in before + after).rstrip()
        column = len(re.sub("[\u0300-\u036f]", "", before))  # accents take no room
        number = text.count("\n", 0, start) + 1
        where = f"line {number}: " if "\n" in text.strip() else ""
        return self.error(f"{where}{self.cause}\n    {line}\n    {' ' * column}^")


def ambiguous(at: int, written: str, first: str, second: str) -> Refusal:
    return Refusal(at, f"{written} is ambiguous: {first}, or {second}")


def not_polynomial(at: int, what: str, hint: str = "") -> Refusal:
    cause = f"{what} is not polynomial, and equations must be polynomial or rational"
    return Refusal(at, f"{cause}; {hint}" if hint else cause)


def transcendental(at: int, function: str) -> Refusal:
    """The refusal of a function, with the substitution that usually removes it."""
    name = function.lower()
    if name in ("exp", "sinh", "cosh", "tanh", "coth", "sech", "csch"):
        return not_polynomial(at, function, "put v = exp(u), so that u_x = v_x/v")
    if name in ("sin", "cos", "tan", "cot", "sec", "csc"):
        return not_polynomial(at, function, "put v = exp(I*u), so that sin(u) = (v - 1/v)/(2*I)")
    if name in ("log", "ln"):
        return not_polynomial(at, function, "differentiate it away: the derivative of log(u) is u_x/u")
    return not_polynomial(at, function)


def within_limit(at: int, name: str, value: int, what: str) -> None:
    try:
        check_limit(name, value, what)
    except LimitError as error:
        raise Refusal(at, str(error), LimitError) from None


def exact_number(text: str, at: int) -> Fraction:
    """The value of a decimal, whose digits count as a power of ten."""
    if len(text) < 10 and text.isdigit():
        return Fraction(int(text))
    digits, _, exponent = text.lower().partition("e")
    size = len(digits) - 1 + int(exponent.lstrip("+-").lstrip("0")[:12] or 0)
    within_limit(at, "power", size, f"a number of some {size} digits")
    return Fraction(Decimal(text))


def check_not_rounded(number: object) -> None:
    """Refuse a float such as Python's 1/3, which would miss every case that needs the exact value."""
    digits = re.sub("[^0-9]", "", str(number).lower().partition("e")[0]).strip("0")
    if len(digits) > _EXACT_DIGITS:
        raise InputError(f"the float {number} is rounded: give the exact number, as in sympy.Rational(1, 3)")

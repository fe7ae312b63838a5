"""Names, and the letters that have a role by convention."""

import re

from ..errors import InputError

_SMALL = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma sigma "
    "tau upsilon phi chi psi omega"
)
GREEK_LETTERS = {
    **{chr(ord("α") + k): name for k, name in enumerate(_SMALL.split())},
    **{chr(ord("Α") + k): name.title() for k, name in enumerate(_SMALL.split()) if name != "varsigma"},
    "ϵ": "varepsilon",
    "ϑ": "vartheta",
    "ϰ": "varkappa",
    "ϖ": "varpi",
    "ϱ": "varrho",
    "ϕ": "varphi",
    "\N{MICRO SIGN}": "mu",
}
GREEK = frozenset(GREEK_LETTERS.values())
ACCENTS = ("bar", "hat", "tilde")  # an accented name ends in one: qbar

CONTINUOUS = frozenset("xyzt")
TIMES = ("t", "tau", "T")
INDICES = frozenset("ijklmn")


def spelt_out(text: str) -> str:
    return text if text.isascii() else "".join(GREEK_LETTERS.get(letter, letter) for letter in text)


def is_variable_name(name: str) -> bool:
    """Whether a subscript can hold the name with no doubt about where it ends."""
    return len(name) == 1 or name in GREEK


def read_name(written: str) -> str:
    """A name on its own, in its one spelling: α and \\alpha are alpha, and u_1 is u1."""
    text = written.strip()
    if not text.isascii():
        from .unicode import transliterated

        text = spelt_out(transliterated(text)[0])
        text = text.removeprefix("var") if text.partition("_")[0] in GREEK else text
    text = text.replace("\\var", "").replace("\\", "")
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+|_\{[A-Za-z0-9]+\})?", text):
        raise InputError(f"{written!r} is not a name: a name is a letter followed by letters and digits")
    return re.sub("[_{}]", "", text)


def longest_names(text: str, names: frozenset[str] | set[str]) -> list[str]:
    """The text cut into the longest of the `names` at each step, and else into single characters."""
    lengths = sorted({len(name) for name in names}, reverse=True)
    pieces, start = [], 0
    while start < len(text):
        piece = next(
            (text[start : start + k] for k in lengths if text[start : start + k] in names), text[start]
        )
        pieces.append(piece)
        start += len(piece)
    return pieces

"""Equations in: plain text, Unicode, LaTeX, Mathematica, Maple and SymPy.

Text becomes tokens (`tokens`), which passes make unambiguous (`text` lists them in order), and then a tree
(`grammar`). Names get their roles (`variables`, `roles`), and trees become formulas (`expansion`).
Where two readings are both likely, the input is refused; where one is chosen, a note says so.
"""

from ..declarations import Declarations
from ..formula import Formula
from .files import decode, read_file
from .options import read_names
from .systems import Reading, read_system

__all__ = ["Reading", "decode", "read_file", "read_formula", "read_names", "read_system"]


def read_formula(text: str, declarations: Declarations) -> Formula:
    """The formula that prints as `text`. Names need not be declared, and no limit applies.

    >>> read_formula("h_t/6 + sqrt(8)*u4", Declarations())
    <Formula h_t/6 + 2*sqrt(2)*u4>
    """
    from .printed import read_printed

    return read_printed(text, declarations)

"""What a test computes with: fields of functions, operators, the forms of a system, and candidates.

The public names are those in `__init__.pyi`, which type checkers read too. Each is imported when it is first
used, so that a command pays only for the floors on which its test stands.
"""

import os
import re
from importlib import import_module
from typing import Any

with open(os.path.join(os.path.dirname(__file__), "__init__.pyi"), encoding="utf-8") as _stub:
    _HOMES = {name: home for home, name in re.findall(r"from (\S+) import \(?\s*(\w+)", _stub.read())}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return globals().setdefault(name, getattr(import_module(_HOMES[name], __name__), name))


def __dir__() -> list[str]:
    return __all__

"""Modules that stored pickles name, and where their classes are now."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_MOVED = {
    "integrab_core.calculus.ranked": "integrab_core.hierarchies.result",
    "integrab_core.case": "integrab_core.data.case",
    "integrab_core.check": "integrab_core.running.check",
    "integrab_core.declarations": "integrab_core.data.declarations",
    "integrab_core.errors": "integrab_core.data.errors",
    "integrab_core.formula": "integrab_core.data.formula",
    "integrab_core.system": "integrab_core.reading.system",
}


class _Forwarding(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(import_module(_MOVED[self.__name__]), name)


sys.modules.update({name: _Forwarding(name) for name in _MOVED})

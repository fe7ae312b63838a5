"""The names that the formulas bring in. None of them is one of the user's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, count
from string import ascii_lowercase, ascii_uppercase, digits

from integrab_core import System
from integrab_core.plugin import Symbol


class Names:
    """Stems, to which the number of a phase is added, and the names of the tau functions.

    >>> names = Names(System("u_t + k*u*u_x + u_xxx + u_y"), [])
    >>> names.components, names.exponential, names.taus[:2]
    (['l', 'm', 'w'], 'E', ['f', 'g'])
    """

    def __init__(self, system: System, constants: Iterable[str]) -> None:
        self._taken = {name.rstrip(digits) for name in (*system.declarations.names(), *constants)} | {*"eiDI"}
        self.taus = [self._stem("fghpqrs") for _ in range(3)]
        self.taus += (f"{self.taus[1]}{k}" for k in range(1, 40))
        self.exponential, self.form, frequency = self._stem("E"), self._stem("B"), self._stem("w")
        space = system.variables[:-1]
        self.components = [*(self._stem("z" if v == system.site else "klm") for v in space), frequency]
        self.wave_number = self._stem("klm") if system.site else ""  # the logarithm of z
        self.ratios = [self._stem("pqrs") for _ in system.unknowns[1:]]
        self.line = Symbol(self._stem("s"))

    def _stem(self, wanted: str) -> str:
        stem = next(self.spare(wanted))
        self._taken.add(stem)
        return stem

    def spare(self, wanted: str) -> Iterator[str]:
        """The stems that are not in use: the wanted ones, and then others of the same case."""
        letters = ascii_uppercase if wanted.isupper() else ascii_lowercase.replace("o", "")
        longer = (letter * size for size in count(2) for letter in letters)
        return (stem for stem in chain(dict.fromkeys(wanted + letters), longer) if stem not in self._taken)

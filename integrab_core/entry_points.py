"""The entry points of installed distributions.

Importing `importlib.metadata` takes a sixth of a short run. So the metadata of distributions in plain folders
is read here, and the library is left the installations that have anything else.
"""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, reduce
from importlib import import_module
from importlib.machinery import PathFinder
from typing import NamedTuple

_PREFIX = "integrab."


class EntryPoint(NamedTuple):
    group: str
    name: str
    value: str  # module, or module:attribute, perhaps with [extras]

    def load(self) -> object:
        module, _, attributes = self.value.partition("[")[0].partition(":")
        return reduce(getattr, re.findall(r"\w+", attributes), import_module(module.strip()))


@cache
def entry_points() -> list[EntryPoint]:
    """Those of integrab's groups, by group and name."""
    finders = (f for f in sys.meta_path if f is not PathFinder and hasattr(f, "find_distributions"))
    archives = (path for path in sys.path if os.path.isfile(path) or path.endswith(".egg"))
    return sorted(set(from_library() if any(finders) or any(archives) else from_folders()))


def from_library() -> Iterator[EntryPoint]:
    from importlib import metadata

    installed = metadata.entry_points()
    for group in installed.groups:
        if group.startswith(_PREFIX):
            yield from (EntryPoint(group, entry.name, entry.value) for entry in installed.select(group=group))


def from_folders() -> Iterator[EntryPoint]:
    """Of two copies of one distribution, the first on the path counts."""
    seen = set()
    for path in sys.path:
        with suppress(OSError):
            for folder in sorted(os.listdir(path or ".")):
                stem, suffix = os.path.splitext(folder.lower())
                name = stem.partition("-")[0].replace(".", "_")
                if suffix in (".dist-info", ".egg-info") and name not in seen:
                    seen.add(name)
                    yield from _listed_in(os.path.join(path, folder, "entry_points.txt"))


def _listed_in(path: str) -> Iterator[EntryPoint]:
    group = ""
    with suppress(OSError), open(path, encoding="utf-8", errors="replace") as lines:
        for line in map(str.strip, lines):
            name, equals, value = line.partition("=")
            if line.startswith("["):
                group = line.strip("[]")
            elif group.startswith(_PREFIX) and equals and not line.startswith("#"):
                yield EntryPoint(group, name.strip(), value.strip())

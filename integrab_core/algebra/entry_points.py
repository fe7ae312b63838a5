"""Finds plugins through entry points. A broken one costs one warning."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import Distribution, EntryPoint, distributions
from typing import NamedTuple, TypeVar

import pluggy

T = TypeVar("T")

BACKENDS, TESTS = "integrab.backends", "integrab.tests"


class PluginWarning(UserWarning):
    """A plugin could not be loaded."""


class BrokenPlugin(NamedTuple):
    group: str
    name: str
    cause: str


@cache
def _installed() -> list[EntryPoint]:
    """Distribution by distribution, since one with malformed metadata would stop `entry_points()`."""
    found: dict[str, list[EntryPoint]] = {}
    for distribution in filter(_is_plugin, distributions()):
        with suppress(OSError, ValueError):
            try:
                ours = [entry for entry in distribution.entry_points if entry.group in (BACKENDS, TESTS)]
                found.setdefault(distribution.name, ours)  # of two copies, the first on the path counts
            except (TypeError, ValueError):
                message = f"the entry points of {distribution.name} are malformed and left out"
                warnings.warn(message, PluginWarning, stacklevel=2)
    return sorted({entry for ours in found.values() for entry in ours}, key=lambda e: (e.name, e.value))


def _is_plugin(distribution: Distribution) -> bool:
    """A glance at the text spares parsing the entry points of every other package."""
    with suppress(OSError, ValueError):
        return "[integrab." in (distribution.read_text("entry_points.txt") or "")
    return False


def entries(group: str) -> list[EntryPoint]:
    return [entry for entry in _installed() if entry.group == group]


def hooks_of(plugin: object, specifications: type) -> pluggy.HookRelay:
    # A manager for each plugin, so that none answers for another.
    manager = pluggy.PluginManager("integrab")
    manager.add_hookspecs(specifications)
    manager.register(plugin)
    manager.check_pending()
    return manager.hook


def loaded(entry: EntryPoint, make: Callable[[object], T]) -> T | BrokenPlugin:
    try:
        return make(entry.load())
    except (Exception, SystemExit) as error:  # whatever a stranger's module does, the rest must work
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        warnings.warn(f"the plugin {entry.name} is broken and left out: {cause}", PluginWarning, stacklevel=2)
        return BrokenPlugin(entry.group, entry.name, cause)

"""The installed tests."""

from collections.abc import Sequence
from functools import cache
from importlib.metadata import EntryPoint

from integrab_core.algebra.backends import installed_backends
from integrab_core.algebra.entry_points import TESTS, BrokenPlugin, entries, hooks_of, loaded
from integrab_core.algebra.hookspecs import hookspec
from integrab_core.data.errors import InputError
from integrab_core.results.contract import IntegrabilityTest


class IntegrabilityTestHooks:
    @hookspec(firstresult=True)
    def integrability_tests(self) -> Sequence[IntegrabilityTest] | None:
        """The tests that a plugin adds."""


def _tests_from(plugin: object) -> tuple[IntegrabilityTest, ...]:
    found = tuple(hooks_of(plugin, IntegrabilityTestHooks).integrability_tests() or ())
    if not found or not all(isinstance(test, IntegrabilityTest) for test in found):
        raise TypeError("its hook integrability_tests must return a list of IntegrabilityTest")
    return found


@cache
def _load(entry: EntryPoint) -> tuple[IntegrabilityTest, ...] | BrokenPlugin:
    return loaded(entry, _tests_from)


def broken_plugins() -> list[BrokenPlugin]:
    return [
        item
        for item in (*installed_backends(), *map(_load, entries(TESTS)))
        if isinstance(item, BrokenPlugin)
    ]


def _tests_in(chosen: list[EntryPoint]) -> list[IntegrabilityTest]:
    return [test for found in map(_load, chosen) if not isinstance(found, BrokenPlugin) for test in found]


def tests() -> list[IntegrabilityTest]:
    """The working tests, in the order of a report."""
    return sorted(_tests_in(entries(TESTS)), key=lambda test: (test.position, test.name))


def missing_package(command: str) -> str | None:
    """How to get one of the tests for discrete equations, if it is not installed."""
    if command not in ("confinement", "quad") or any(test.command == command for test in tests()):
        return None
    return (
        f"{command} is in the package integrab-confinement, which is not installed, or is too old. "
        "In a clone of integrab, run: pip install ./plugins/integrab-confinement"
    )


def find_test(name: str) -> IntegrabilityTest:
    """A test by its name or its command."""
    # The entry point of that name is tried alone first: start-up need not pay for the others.
    for chosen in ([entry for entry in entries(TESTS) if entry.name == name], entries(TESTS)):
        for test in _tests_in(chosen):
            if name in (test.name, test.command):
                return test
    if missing := missing_package(name):
        raise InputError(f"the test {missing}")
    raise InputError(f"there is no test named {name!r}; installed: {', '.join(t.command for t in tests())}")

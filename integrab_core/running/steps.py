"""One test on one system, step by step, all on one backend."""

from collections.abc import Iterator, Mapping
from typing import Any

from integrab_core.algebra import Algebra
from integrab_core.algebra.backends import chosen_backend
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Symbol
from integrab_core.reading.system import System
from integrab_core.results.contract import IntegrabilityTest, Progress
from integrab_core.results.result import Result


def defect_of(system: System, algebra: Algebra) -> str | None:
    """Why no test may run on a system. A rational one hides nothing, and is spared the import."""
    if all(isinstance(atom, Symbol) for atom in system.atoms()):
        return None
    from integrab_core.calculus.systems.defects import hidden_defect

    return hidden_defect(system, algebra)


def steps_of(
    test: IntegrabilityTest, system: System, backend: str, options: Mapping[str, Any]
) -> Iterator[Result | Progress]:
    """The options are parsed ones. The choice of backend lapses between steps, while the caller works."""
    with chosen_backend(backend):
        if objection := defect_of(system, Algebra(backend)) or test.why_not(system):
            raise InputError(objection)
        steps = iter(test.run(system, Algebra(backend), **options))
    while True:
        try:
            with chosen_backend(backend):
                step = next(steps)
        except StopIteration:
            return
        yield step

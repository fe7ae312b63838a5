"""The check of a result by a second run of its test."""

from collections.abc import Iterable
from dataclasses import replace

from integrab_core import Result
from integrab_core.plugin import Progress


def is_repeated(stated: Result, steps: Iterable[Result | Progress]) -> bool:
    """Whether a run ends in a result. One that was cut short may be any step of that run."""
    is_same = False
    for step in (step for step in steps if isinstance(step, Result)):
        is_same = (
            replace(step, backend=stated.backend, complete=stated.complete, notes=stated.notes) == stated
        )
        if is_same and not stated.complete:
            break
    return is_same

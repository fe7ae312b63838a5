"""The degrees as a figure. Matplotlib is an optional dependency."""

from __future__ import annotations

from math import log10
from os import PathLike
from typing import TYPE_CHECKING

from integrab_core.plugin import new_figure, saved

from ._growth import growth_phrase
from ._report import main_cases

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ._result import ConfinementResult


def plot_degrees(result: ConfinementResult, path: str | PathLike[str] | None) -> Figure:
    """On a logarithmic scale, where exponential growth is a straight line."""
    special = [(f"case {k}", c.sequence) for k, c in enumerate(main_cases(result), 1) if c.case.equations]
    figure = new_figure()
    axes = figure.subplots()
    for name, growth in [("in general", result.sequence), *special]:
        # A degree may be too large for a float, though its logarithm is not.
        points = [(m, log10(degree)) for m, degree in enumerate(growth.degrees) if degree]
        label = f"{name}: {growth_phrase(growth)}" if special else growth_phrase(growth)
        axes.plot(*zip(*points, strict=True), marker="o", markersize=4, label=label)
    whose = " and ".join(f"{name}(m)" for name in result.system.unknowns)
    axes.set(xlabel="m", ylabel=f"log₁₀ of the degree of {whose}")
    axes.locator_params(axis="x", integer=True)
    axes.legend()
    return saved(figure, path)

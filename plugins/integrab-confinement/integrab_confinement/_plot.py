"""The degrees as a figure. Matplotlib is an optional dependency."""

from __future__ import annotations

from importlib.util import find_spec
from math import log10
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from integrab_core import InputError

from ._report import growth_phrase, main_cases

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ._result import ConfinementResult


def plot_path(value: Any) -> Path:
    """The parser of --plot, which refuses before the work what would fail after it."""
    _require_matplotlib()
    from matplotlib.backend_bases import FigureCanvasBase

    path, formats = Path(value), FigureCanvasBase.get_supported_filetypes()
    if path.suffix[1:].lower() not in formats:
        raise ValueError(f"the name {path} must end in the format of the figure: {', '.join(formats)}")
    if not path.parent.is_dir():
        raise ValueError(f"there is no folder {path.parent}")
    return path


def plot_degrees(result: ConfinementResult, path: str | PathLike[str] | None) -> Figure:
    """On a logarithmic scale, where exponential growth is a straight line."""
    _require_matplotlib()
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    special = [(f"case {k}", c.sequence) for k, c in enumerate(main_cases(result), 1) if c.case.equations]
    figure = Figure(layout="constrained")
    axes = figure.subplots()
    for name, growth in [("in general", result.sequence), *special]:
        # A degree may be too large for a float, though its logarithm is not.
        points = [(m, log10(degree)) for m, degree in enumerate(growth.degrees) if degree]
        label = f"{name}: {growth_phrase(growth)}" if special else growth_phrase(growth)
        axes.plot(*zip(*points, strict=True), marker="o", markersize=4, label=label)
    axes.set(xlabel="m", ylabel=f"log₁₀ of the degree of {result.system.unknowns[0]}(m)")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend()
    if path is not None:
        try:
            figure.savefig(Path(path))
        except OSError as error:
            raise InputError(f"cannot write the plot to {path}: {error.strerror}") from error
    return figure


def _require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise InputError("a plot needs Matplotlib: pip install matplotlib")

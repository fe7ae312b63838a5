"""What a test needs to draw its findings. Matplotlib is an optional dependency."""

from __future__ import annotations

from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from integrab_core.data.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figure_path(value: Any) -> Path:
    """The parser of an option such as --plot, which refuses before the work what would fail after it."""
    _require_matplotlib()
    from matplotlib.backend_bases import FigureCanvasBase

    path, formats = Path(value), FigureCanvasBase.get_supported_filetypes()
    if path.suffix[1:].lower() not in formats:
        raise ValueError(f"the name {path} must end in the format of the figure: {', '.join(formats)}")
    if not path.parent.is_dir():
        raise ValueError(f"there is no folder {path.parent}")
    return path


def new_figure(**options: Any) -> Figure:
    """An empty Matplotlib figure that opens no window, and that a notebook shows as a picture."""
    _require_matplotlib()
    from io import BytesIO

    from matplotlib.figure import Figure

    def png() -> bytes:
        figure.savefig(buffer := BytesIO(), format="png")
        return buffer.getvalue()

    figure = Figure(layout="constrained", **options)
    vars(figure)["_repr_png_"] = png  # a notebook draws figures only once pyplot has been imported
    return figure


def saved(figure: Figure, path: str | PathLike[str] | None) -> Figure:
    """The figure, after it was written to the file if there is one."""
    if path is not None:
        try:
            figure.savefig(Path(path))
        except OSError as error:
            raise InputError(f"cannot write the plot to {path}: {error.strerror}") from error
    return figure


def _require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise InputError("a plot needs Matplotlib: pip install matplotlib")

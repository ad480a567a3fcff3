"""Turning plots into SVG, PDF or PNG with Matplotlib."""

import io
import warnings
from collections.abc import Iterator
from typing import Any

from mcpls.errors import import_extra
from mcpls.report.measures import Comparison
from mcpls.report.plots import PLOTS, Plot
from mcpls.report.styles import styles_for

_SETTINGS = {
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "grid.color": "#e6e6e6",
    "font.size": 9.5,
    "lines.linewidth": 1.4,
    "pdf.fonttype": 42,  # publishers reject Type 3 fonts
    "svg.fonttype": "none",
    "svg.hashsalt": "mcpls",
    "text.usetex": False,
}
_NO_METADATA = {
    "svg": dict.fromkeys(["Creator", "Date", "Format", "Type"]),
    "pdf": {"CreationDate": None},
    "png": {"Software": None},
}


def draw_plots(comparison: Comparison, format: str) -> Iterator[tuple[Plot, bytes]]:
    """Every plot that the rows have data for."""
    matplotlib = import_extra("matplotlib", "report")
    figure_type = import_extra("matplotlib.figure", "report").Figure
    styles = styles_for(comparison.algorithms)
    for plot in PLOTS if comparison.pairs else []:
        with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure = figure_type(figsize=(5.4, 3.9))
            axes = figure.add_subplot()
            if not plot.draw(axes, comparison, styles):
                continue
            _add_legend(axes)
            image = io.BytesIO()
            options = {"dpi": 150, "bbox_inches": "tight", "metadata": _NO_METADATA[format]}
            figure.savefig(image, format=format, **options)
        yield plot, image.getvalue()


def _add_legend(axes: Any) -> None:
    # Matplotlib would hide a name that starts with _, and typeset one between dollar signs.
    lines = [line for line in axes.lines if not line.get_label().startswith("_child")]
    place = {"loc": "center left", "bbox_to_anchor": (1.01, 0.5), "frameon": False}
    legend = axes.legend(lines, ["?"] * len(lines), handlelength=3, **place)
    for text, line in zip(legend.get_texts(), lines, strict=True):
        text.set(text=line.get_label(), parse_math=False)

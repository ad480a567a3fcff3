"""Turning plots into SVG, PDF or PNG, with a legend, a footnote and readable axes."""

import io
import math
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mcpls.report.grid import printable
from mcpls.report.measures import Comparison
from mcpls.report.plots import Plot, plots_for
from mcpls.report.styles import styles_for
from mcpls.support.errors import import_extra

_SETTINGS = {
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "grid.color": "#e6e6e6",
    "font.size": 9.5,
    "lines.linewidth": 1.4,
    "pdf.fonttype": 42,  # publishers reject Type 3 fonts
    "svg.fonttype": "none",
    "svg.hashsalt": "mcpls",  # with this and without dates, the same rows give the same file
    "text.usetex": False,
}
_LEAST_LOG_RANGE = 1.04  # between closer limits, all labels would read the same
_CREATOR = "mcpls report"  # in a file's metadata, it shows that the plot may be replaced
_METADATA = {
    "svg": {"Creator": _CREATOR} | dict.fromkeys(["Date", "Format", "Type"]),
    "pdf": {"Creator": _CREATOR, "CreationDate": None},
    "png": {"Software": _CREATOR},
}


def is_own_plot(path: Path) -> bool:
    """Tell whether `draw_plots` made the picture in a file."""
    return _CREATOR.encode() in path.read_bytes()


def draw_plots(comparison: Comparison, format: str) -> Iterator[tuple[Plot, bytes]]:
    """Yield every plot that the rows have data for, with its picture."""
    matplotlib = import_extra("matplotlib", "report")
    for plot in plots_for(comparison):
        with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            # Times that differ only by rounding cause this, and their axis is widened anyway.
            warnings.filterwarnings("ignore", "Attempting to set identical low and high")
            figure = draw_figure(plot, comparison)
            if figure is None:
                continue
            image = io.BytesIO()
            figure.savefig(
                image, format=format, dpi=150, bbox_inches="tight", metadata=_METADATA[format]
            )
        yield plot, image.getvalue()


def draw_figure(plot: Plot, comparison: Comparison) -> Any:
    """Return a plot as Matplotlib's figure, or None if the rows have no data for it."""
    figure = import_extra("matplotlib.figure", "report").Figure(figsize=(5.4, 3.9))
    axes = figure.add_subplot()
    if not plot.draw(axes, comparison, styles_for(comparison.algorithms)):
        return None
    # Matplotlib calls a line without a label "_child0", and so on.
    lines = [line for line in axes.lines if not line.get_label().startswith("_child")]
    if len(lines) < 2:
        return None  # one curve compares nothing
    _add_legend(axes, lines)
    if axes.get_xscale() == "log":
        _label_log_axis(axes.xaxis, axes.get_xlim(), axes.set_xlim)
    if axes.get_yscale() == "log":
        _label_log_axis(axes.yaxis, axes.get_ylim(), axes.set_ylim)
    axes.annotate(
        plot.footnote(comparison),
        xy=(0, 0),
        xycoords="axes fraction",
        xytext=(0, -38),
        textcoords="offset points",
        va="top",
        size=8,
        color="#595959",
        parse_math=False,
    )
    return figure


def _label_log_axis(axis: Any, limits: tuple[float, float], set_limits: Any) -> None:
    """Give a logarithmic axis a few labels, and widen it with `set_limits` if it is very short.

    On a short axis, Matplotlib by itself would label the minor ticks, and those labels overlap.
    """
    ticker = import_extra("matplotlib.ticker", "report")
    low, high = limits
    if high < _LEAST_LOG_RANGE * low:
        low, high = set_limits(low / _LEAST_LOG_RANGE, high * _LEAST_LOG_RANGE)
    decades = math.log10(high / low)
    axis.set_minor_formatter(ticker.NullFormatter())
    if decades > 2.5:
        axis.set_major_locator(ticker.LogLocator(numticks=8))
        return
    if decades > 1.5:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 3), numticks=20))
    elif decades > 0.7:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5), numticks=20))
    else:
        axis.set_major_locator(ticker.MaxNLocator(4, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))


def _add_legend(axes: Any, lines: list[Any]) -> None:
    """Put a legend of the lines to the right of the axes, with each label as it stands."""
    # Matplotlib would hide a name that starts with _, and set one between dollars as a formula.
    # So the legend is made with placeholders, and gets its texts afterwards.
    placeholders = ["?"] * len(lines)
    legend = axes.legend(
        lines,
        placeholders,
        loc="center left",
        bbox_to_anchor=(1.01, 0.5),
        frameon=False,
        handlelength=4,
    )
    for text, line in zip(legend.get_texts(), lines, strict=True):
        text.set(text=printable(line.get_label()), parse_math=False)

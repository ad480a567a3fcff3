"""One look for each algorithm, in colours that colour-blind readers tell apart (Okabe and Ito)."""

from typing import Any

from mcpls.report.paper import CONSTRUCTIONS

_COLOURS = ["#E69F00", "#56B4E9", "#009E73", "#CC79A7", "#0072B2", "#D55E00", "#000000", "#999999"]
_MARKERS = "osD^vPX*h<>p"
_DASHES = ["-", "--", ":", "-."]
# A construction's variants share its colour and marker, and differ in line and fill.
_SEARCHES = {"LS_1_k_": ("-", "full"), "": ("--", "none"), "LS_1_2_": (":", "left")}


def _style(colour: int, marker: int, dashes: str, fill: str) -> dict[str, Any]:
    return {
        "color": _COLOURS[colour % len(_COLOURS)],
        "marker": _MARKERS[marker % len(_MARKERS)],
        "linestyle": dashes,
        "fillstyle": fill,
    }


_FIXED = {
    prefix + name: _style(i, i, *look)
    for i, name in enumerate(CONSTRUCTIONS)
    for prefix, look in _SEARCHES.items()
} | {"anytime": _style(5, 5, "-", "full"), "exact": _style(6, 6, "-", "full")}


def styles_for(algorithms: list[str]) -> dict[str, dict[str, Any]]:
    """Keywords for Matplotlib's `plot`. A built-in algorithm looks the same in every report."""
    styles = {name: _FIXED[name] for name in algorithms if name in _FIXED}
    taken = {style["color"] for style in styles.values()}
    colours = sorted([4, 2, 0, 3, 1, 7, 6, 5], key=lambda i: _COLOURS[i] in taken)
    for i, name in enumerate(name for name in algorithms if name not in _FIXED):
        dashes = _DASHES[(3 + i // len(colours)) % len(_DASHES)]
        styles[name] = _style(colours[i % len(colours)], 7 + i, dashes, "full")
    return styles

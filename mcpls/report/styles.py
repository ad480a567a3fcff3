"""The colour, marker and line of each algorithm in the plots.

The colours are from the palette of Okabe and Ito, which colour-blind readers can tell apart.
"""

from typing import Any, TypeAlias

from mcpls.report.paper import CONSTRUCTIONS

Style: TypeAlias = dict[str, Any]  # keywords for Matplotlib's `plot`

_COLOURS = ["#E69F00", "#56B4E9", "#009E73", "#CC79A7", "#0072B2", "#D55E00", "#000000", "#999999"]
_PREFERRED_COLOURS = [4, 2, 0, 3, 1, 7, 6, 5]  # the order in which other solvers get them
_MARKERS = "osD^vPX*<p>dh"
_FIRST_FREE_MARKER = 7  # those before it belong to the built-in algorithms
# Other solvers differ in all three, so that they can be told apart in grey too. The numbers of
# colours, markers and these lines differ, so a combination takes long to recur.
_LINES_OF_OTHERS = ["--", "-.", ":", (0, (7, 2)), (0, (4, 1.5, 1, 1.5, 1, 1.5))]
# A construction's variants share its colour and marker. Their prefix decides the line and the fill.
_LINE_AND_FILL = {"LS_1_k_": ("-", "full"), "": ("--", "none"), "LS_1_2_": (":", "left")}


def styles_for(algorithms: list[str]) -> dict[str, Style]:
    """Return a style for each algorithm. A built-in one looks the same in every report."""
    built_in = _built_in_styles()
    styles = {name: built_in[name] for name in algorithms if name in built_in}
    taken = {style["color"] for style in styles.values()}
    colours = sorted(_PREFERRED_COLOURS, key=lambda colour: _COLOURS[colour] in taken)
    others = [name for name in algorithms if name not in built_in]
    for i, name in enumerate(others):
        styles[name] = _style(
            colour=colours[i % len(colours)],
            marker=_FIRST_FREE_MARKER + i,
            line=_LINES_OF_OTHERS[i % len(_LINES_OF_OTHERS)],
        )
    return styles


def _built_in_styles() -> dict[str, Style]:
    styles = {"anytime": _style(colour=5, marker=5), "exact": _style(colour=6, marker=6)}
    for i, name in enumerate(CONSTRUCTIONS):
        for prefix, (line, fill) in _LINE_AND_FILL.items():
            styles[prefix + name] = _style(colour=i, marker=i, line=line, fill=fill)
    return styles


def _style(*, colour: int, marker: int, line: object = "-", fill: str = "full") -> Style:
    return {
        "color": _COLOURS[colour],
        "marker": _MARKERS[marker % len(_MARKERS)],
        "linestyle": line,
        "fillstyle": fill,
    }

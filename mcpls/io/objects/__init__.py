"""Adapters for the data that a program holds. Each returns a raw graph.

This module tells the kinds of data apart, without importing any of their libraries.
"""

from collections.abc import Collection, Hashable, Iterator, Mapping
from typing import Any

import numpy as np

from mcpls.io.objects import arrays, frames, libraries, pairs
from mcpls.io.options import ReadOptions
from mcpls.io.raw import RawGraph
from mcpls.support.errors import InputError


def adapt(data: Any, options: ReadOptions, vertices: list[Hashable] | None = None) -> RawGraph:
    """Return what `data` says. `vertices` names the rows of a matrix that has no labels."""
    if isinstance(data, np.ndarray):
        return arrays.from_array(data, options, vertices)
    origins = {kind.__module__.partition(".")[0] for kind in type(data).__mro__}
    if "pandas" in origins and hasattr(data, "columns"):
        return frames.from_frame(data, options)
    if options.columns:
        raise InputError("columns applies to a DataFrame or an array of edges")
    if "scipy" in origins and hasattr(data, "tocoo"):
        return arrays.from_scipy(data, vertices)
    if "networkx" in origins and hasattr(data, "edges"):
        return libraries.from_networkx(data)
    if "rustworkx" in origins and hasattr(data, "edge_list"):
        return libraries.from_rustworkx(data)
    if "igraph" in origins:
        return libraries.from_igraph(data)
    # Some mappings, such as networkx's `edges`, have the pairs as their keys.
    if isinstance(data, dict) or (isinstance(data, Mapping) and not all(map(pairs.is_row, data))):
        return pairs.from_neighbours(data)
    if not isinstance(data, Collection | Iterator) or isinstance(data, str | bytes):
        raise TypeError(
            f"cannot solve a {type(data).__name__}: pass the result of mcpls.read(), a networkx, "
            "igraph or rustworkx graph, an adjacency matrix, pairs, or a dict of neighbours"
        )
    return pairs.from_rows(list(data))

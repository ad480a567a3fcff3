"""`read` and `as_graph`, which make a `Graph` of a file and of data in memory."""

from __future__ import annotations  # so that help() shows the names of the types

import os
import warnings
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from mcpls.graph import Graph
from mcpls.graph.notices import Notice
from mcpls.io.build import build
from mcpls.io.build.isolated import add_named
from mcpls.io.objects import adapt
from mcpls.io.objects.kinds import GraphData
from mcpls.io.options import FormatName, ReadOptions, parse_columns
from mcpls.support.errors import InputError, InputWarning

_NO_OPTIONS = ReadOptions(is_for_object=True)


def read(
    path: str | os.PathLike[str],
    format: FormatName | None = None,
    *,
    allow_truncated: bool = False,
    columns: str | Sequence[int | str] | None = None,
    header: bool | None = None,
    min_value: float | None = None,
    max_value: float | None = None,
    absolute: bool = False,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Graph:
    """Read a graph file, which may be compressed, in an archive, or a workbook.

    Direction and repeated edges are ignored, and the graph's `notices` say what was dropped.
    `min_value` and `max_value` make a *range* that chooses the edges by their values. By default
    there is none, and every listed edge counts.

    Args:
        path: The file, or "-" for standard input.
        format: By default, the file's content or suffix shows the format. Otherwise one of:
            - "dimacs", "dimacs-binary", "pace", "metis", "lad" or "mtx" (Matrix Market).
            - "edges" for a table with a row for each edge, or "names" to allow any text as an id.
            - "matrix", or its "triangle" with the diagonal, or its "strict-triangle" without.
            - "adjlist" for rows of a vertex and its neighbours, or Cytoscape's "sif".
            - "npy" for NumPy's and SciPy's .npy and .npz.
            - "graphml", "gexf", "gml", "pajek", "json" or "graph6" (also sparse6).
        allow_truncated: Whether to go on if the file lists fewer edges than its header promises. By
            default that is an error.
        columns: A table's columns of the two ends and perhaps of a value, each by its heading or
            its number from 1, such as (2, 3) or "from,to,weight". By default, the ends are the
            columns whose headings name a pair, or else the first two.
        header: Whether a table's first row is a header or counts. By default, its content decides.
        min_value: Keep only the edges or cells of at least this value. All vertices stay.
        max_value: Keep only those of at most this value.
        absolute: Whether the range applies to a value without its sign. By default it does not.
        encoding: The encoding of the text, such as "cp1251". By default it is detected.
        sheet: The name of a workbook's sheet. By default it is the only one with cells.

    Returns:
        A `Graph` for `solve`, whose labels are the file's own ids.

    Raises:
        InputError: An argument is bad, or the file is missing, damaged, ambiguous or too large for
            the memory. The message names the line, and any option that would help as the command
            spells it: `--min-value` is `min_value` here.

    Warns:
        InputWarning: The range dropped pairs that have no value.

    >>> import pathlib, tempfile, mcpls
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "scores.csv")
    ...     _ = path.write_text("from,to,score\\nann,bob,0.9\\nbob,cy,0.2\\n")
    ...     graph = mcpls.read(path, min_value=0.5)
    >>> graph.n, graph.m
    (3, 1)
    >>> mcpls.solve(graph).vertices
    ['ann', 'bob']
    """
    from mcpls.io.files.formats import load

    options = ReadOptions(
        format=format,
        allow_truncated=allow_truncated,
        columns=None if columns is None else parse_columns(columns),
        header=header,
        min_value=min_value,
        max_value=max_value,
        absolute=absolute,
        encoding=encoding,
        sheet=sheet,
    )
    graph = load(os.fspath(path), options)
    warn_of(graph.dropped)
    return graph


def as_graph(
    data: GraphData,
    *,
    vertices: Iterable[Hashable] | None = None,
    columns: str | Sequence[int | str] | None = None,
    min_value: float | None = None,
    max_value: float | None = None,
    absolute: bool | None = None,
) -> Graph:
    """Turn data in memory into a `Graph`, which can be solved many times.

    It follows the same rules as `read`. `min_value` and `max_value` make a *range* that chooses the
    edges by their values. By default there is none, which is an error if every pair has a score.

    Args:
        data: One of these:
            - A square NumPy array, SciPy sparse matrix or pandas DataFrame. Rows count from 0, or
              have the frame's labels.
            - Rows (u, v) or (u, v, value), as a collection, an iterator, an array or a DataFrame.
            - A dict from each vertex to its neighbours, or to a dict from those to values.
            - A networkx, igraph or rustworkx graph. A range applies to its edges' "weight".
            - A `Graph`.
        vertices: All vertices in the order wanted, or only the isolated ones that `data` lacks.
            For a NumPy or SciPy matrix, they name its rows in order, and any more are isolated.
            By default, the vertices are those that `data` has.
        columns: The columns of the two ends and perhaps of a value in a DataFrame or an array, by
            heading or by number from 1. By default they are found as in a file.
        min_value: Keep only the edges or cells of at least this value. All vertices stay.
        max_value: Keep only those of at most this value.
        absolute: Whether the range applies to a value without its sign. By default it does not.

    Returns:
        A `Graph` for `solve`.

    Raises:
        InputError: The data is bad or ambiguous, or has no values for the range.
        TypeError: `data` is of none of these kinds.

    Warns:
        InputWarning: The range dropped pairs that have no value.

    >>> import numpy, mcpls
    >>> scores = numpy.array([[1, -0.9, 0.1], [-0.9, 1, 0.2], [0.1, 0.2, 1]])
    >>> alike = mcpls.as_graph(scores, vertices=["x", "y", "z"], min_value=0.8, absolute=True)
    >>> mcpls.solve(alike, "mis", weights=[1, 2, 1]).vertices
    ['y', 'z']
    >>> mcpls.as_graph([(0, 1)], vertices=range(5)).n
    5
    """
    options = ReadOptions(
        columns=None if columns is None else parse_columns(columns),
        min_value=min_value,
        max_value=max_value,
        absolute=False if absolute is None else absolute,
        is_for_object=True,
    )
    listed = None if vertices is None else _listed(vertices)
    if isinstance(data, Graph):
        if options != _NO_OPTIONS:
            raise InputError("a Graph has no values; give the range to mcpls.read or with the data")
        return data if listed is None else add_named(data, listed)
    graph = build(adapt(data, options, listed), options, listed)
    warn_of(graph.dropped)
    return graph


def to_graph(data: Any) -> Graph:
    """Return the graph of anything that `solve` takes, with no options."""
    if isinstance(data, Graph):
        return data
    if isinstance(data, str | os.PathLike):
        return open_graph(os.fspath(data), ReadOptions())
    return build(adapt(data, _NO_OPTIONS), _NO_OPTIONS)


def open_graph(name: str, options: ReadOptions) -> Graph:
    """Read a file, or else find the generated or downloaded graph of that name."""
    from mcpls.io.files.formats import load
    from mcpls.suites.named import locate

    found = locate(name)
    if isinstance(found, str | os.PathLike):
        return load(found, options)
    if options != ReadOptions(encoding=options.encoding):
        raise InputError("reading options apply to files, and this graph is generated", name)
    return found.build()


def warn_of(notices: Iterable[Notice]) -> None:
    """Warn of what is unexpected. A public function calls this, so its caller's line is named."""
    for notice in notices:
        if notice.is_unexpected:
            warnings.warn(str(notice), InputWarning, stacklevel=3)


def _listed(vertices: Iterable[Hashable]) -> list[Hashable]:
    """Check the argument `vertices` of `as_graph`, and return it as a list of Python's values."""
    if isinstance(vertices, str | bytes) or not isinstance(vertices, Iterable):
        raise InputError(f"vertices takes a collection, such as range(5), not {vertices!r:.60}")
    listed = [vertex.item() if isinstance(vertex, np.generic) else vertex for vertex in vertices]
    for vertex in listed:
        if vertex is None or not isinstance(vertex, Hashable) or vertex != vertex:
            raise InputError(f"{vertex!r:.60} cannot be a vertex")
    return listed

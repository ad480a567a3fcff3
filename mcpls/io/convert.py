"""Writing a graph for `convert`, so that its vertices can be traced back."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

from mcpls.graph import Graph
from mcpls.graph.weights import Weights
from mcpls.io.files import edge_list, formats
from mcpls.support.errors import InputError
from mcpls.support.files import replacing
from mcpls.support.naming import graph_suffix
from mcpls.support.text import plural, shorten

_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_DELIMITERS = {".csv": ",", ".tsv": "\t"}


def output_format(path: Path, given: str | None) -> str:
    """Return the format to write: the one `given`, or else the one that the suffix names."""
    try:
        format = formats.format_name(given or graph_suffix(path.name)[1:])
    except InputError:
        if given:
            raise
        cause = f"the suffix names no format; say --to with one of {', '.join(formats.WRITTEN)}"
        raise InputError(cause, path) from None
    formats.writer(format)  # refuses a format that is only read, before any work is done
    return format


def export(graph: Graph, weights: Weights | None, path: Path, format: str, about: str) -> list[str]:
    """Write the graph to `path`, and return notices of what the format could not keep.

    `about` describes the graph in a comment. The path `-` is standard output.
    """
    write = formats.writer(format, weights)
    with opened(path) as stream:
        if format != "edges":
            old_ids, notices = _renumbering(graph)
            write(graph, stream, "\n".join([shorten(about, 200), *old_ids]))
            return notices
        edge_list.write_own_ids(graph, stream, _DELIMITERS.get(graph_suffix(path.name), " "))
    isolated = edge_list.count_isolated(graph)
    if isolated:
        return [f"an edge list has no row for {plural(isolated, 'isolated vertex')}, only a count"]
    return []


def _renumbering(graph: Graph) -> tuple[list[str], list[str]]:
    """Return the comments that record how ids change when they become 1 to n, and the notices."""
    if _counts_from(graph, 1):
        return [], []
    if _counts_from(graph, 0):
        notices = ["renumbered the vertices: each is its old id plus 1"]
        return notices, notices
    old_ids = [
        f"vertex {v} was {' '.join(str(id).split())}" for v, id in enumerate(graph.labels, 1)
    ]
    return old_ids, [f"renumbered the vertices 1 to {graph.n}; comments list their old ids"]


def _counts_from(graph: Graph, first: int) -> bool:
    """Tell whether the graph's ids are `first`, `first + 1` and so on."""
    numbers = range(first, first + graph.n)
    if isinstance(graph.labels, range):
        return graph.labels == numbers
    return list(graph.labels) == list(numbers)


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """Open standard output or a file for writing, with the compression that its suffix names."""
    with replacing(path) as stream:
        module = _COMPRESSORS.get(path.suffix.lower())
        if module:
            with import_module(module).open(stream, "wb") as packed:
                yield packed
        else:
            yield stream

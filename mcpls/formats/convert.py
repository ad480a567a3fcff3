"""Writing a graph for `convert`, so that its vertices can be traced back."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

from mcpls import formats
from mcpls.errors import InputError
from mcpls.files import replacing
from mcpls.formats import edge_list
from mcpls.graph import Graph
from mcpls.graph.weights import Weights
from mcpls.naming import graph_suffix
from mcpls.text import plural, shorten

_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_DELIMITERS = {".csv": ",", ".tsv": "\t"}


def output_format(path: Path, given: str | None) -> str:
    try:
        format = formats.format_name(given or graph_suffix(path.name)[1:])
    except InputError:
        if given:
            raise
        cause = f"the suffix names no format; say --to with one of {', '.join(formats.WRITTEN)}"
        raise InputError(cause, path) from None
    formats.writer(format)
    return format


def export(graph: Graph, weights: Weights | None, path: Path, format: str, about: str) -> list[str]:
    """Returns what the format could not keep."""
    write = formats.writer(format, weights)
    with _opened(path) as stream:
        if format != "edges":
            old_ids, notices = _renumbering(graph)
            write(graph, stream, "\n".join([shorten(about, 200), *old_ids]))
            return notices
        edge_list.write_own_ids(graph, stream, _DELIMITERS.get(graph_suffix(path.name), " "))
    if isolated := edge_list.count_isolated(graph):
        return [f"an edge list has no row for {plural(isolated, 'isolated vertex')}, only a count"]
    return []


def _renumbering(graph: Graph) -> tuple[list[str], list[str]]:
    """The comments that record it, and the notice."""
    labels = graph.labels if isinstance(graph.labels, range) else list(graph.labels)
    for first in (1, 0):
        numbers = range(first, first + graph.n)
        if labels == (numbers if isinstance(labels, range) else list(numbers)):
            notices = [] if first else ["renumbered the vertices: each is its old id plus 1"]
            return notices, notices
    old_ids = [f"vertex {v} was {' '.join(str(id).split())}" for v, id in enumerate(labels, 1)]
    return old_ids, [f"renumbered the vertices 1 to {graph.n}; comments list their old ids"]


@contextmanager
def _opened(path: Path) -> Iterator[BinaryIO]:
    if str(path) == "-":
        yield sys.stdout.buffer
        sys.stdout.flush()
        return
    with replacing(path) as stream:
        if module := _COMPRESSORS.get(path.suffix.lower()):
            with import_module(module).open(stream, "wb") as packed:
                yield packed
        else:
            yield stream

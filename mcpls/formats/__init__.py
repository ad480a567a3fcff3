"""Graph files: one module for each format, and the table that ties them together."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO

from mcpls.errors import InputError, TooLargeError, suggest
from mcpls.files import replacing
from mcpls.formats import dimacs, dimacs_binary, edge_list, matrix_market, metis, named_edges
from mcpls.formats.source import Source, load_bytes, open_source
from mcpls.graph import Graph
from mcpls.naming import graph_name, graph_suffix


@dataclass(frozen=True)
class Format:
    suffix: str
    parse: Callable[[Source], Graph]
    write: Callable[[Graph, BinaryIO, str], None] | None = None
    recognise: Callable[[Source], bool] | None = None


# Content is tried in this order.
FORMATS = {
    "dimacs-binary": Format(
        ".clq.b", dimacs_binary.parse, dimacs_binary.write, dimacs_binary.recognise
    ),
    "mtx": Format(".mtx", matrix_market.parse, matrix_market.write, matrix_market.recognise),
    "dimacs": Format(".clq", dimacs.parse, dimacs.write, dimacs.recognise),
    "pace": Format(".gr", dimacs.parse, dimacs.write_pace),
    "metis": Format(".graph", metis.parse, metis.write, metis.recognise),
    "edges": Format(".edges", edge_list.parse, edge_list.write),
    "names": Format(".edges", named_edges.parse),
}
_ALIASES = {
    **dict.fromkeys(["binary", "dimacs-bin", "b"], "dimacs-binary"),
    **dict.fromkeys(["clq", "col", "dimacs-text"], "dimacs"),
    **dict.fromkeys(["matrix-market", "matrixmarket", "mm"], "mtx"),
    **dict.fromkeys(["edgelist", "edge-list", "csv", "tsv", "snap"], "edges"),
    "gr": "pace",
    "graph": "metis",
}


def format_name(spelling: str) -> str:
    key = spelling.strip().lower().replace("_", "-")
    if (name := _ALIASES.get(key, key)) not in FORMATS:
        raise InputError(f"unknown format '{spelling}'; {suggest(spelling, FORMATS)}")
    return name


def read(
    path: str | os.PathLike[str], format: str | None = None, *, allow_truncated: bool = False
) -> Graph:
    """Read a graph file, plain or compressed; `-` is standard input.

    The format is recognised by content unless `format` names one. A file with fewer edges than its
    header promises is an error unless `allow_truncated` is set. Bad input raises `InputError`.
    """
    name = "stdin" if str(path) == "-" else os.fspath(path)
    try:
        return parse(name, load_bytes(os.fspath(path)), format, allow_truncated)
    except (TooLargeError, MemoryError) as error:
        cause = str(error) or "the graph does not fit in memory"
        raise TooLargeError(cause, None if cause.startswith(name) else name) from None


def parse(
    name: str, data: bytes, format: str | None = None, allow_truncated: bool = False
) -> Graph:
    """Like `read`, for the content of a file called `name`."""
    chosen = FORMATS[format_name(format)].parse if format else None
    source = open_source(name, data, allow_truncated)
    graph = (chosen or _detect(source))(source)
    graph.name, graph.notices = graph_name(name), source.notices
    return graph


def write(graph: Graph, path: Path, format: str, comment: str = "") -> None:
    """Write a graph with its vertices numbered from 1."""
    writer = FORMATS[format_name(format)].write
    if writer is None:
        raise InputError(f"mcpls does not write the format '{format}'")
    with replacing(path) as stream:
        writer(graph, stream, comment)


def _detect(source: Source) -> Callable[[Source], Graph]:
    for candidate in FORMATS.values():
        if candidate.recognise and candidate.recognise(source):
            return candidate.parse
    suffix = graph_suffix(source.name)
    if suffix == ".b":
        return dimacs_binary.parse
    if suffix == ".mtx":
        return matrix_market.parse
    if suffix in (".graph", ".metis") and metis.could_be(source):
        return metis.parse
    if suffix in (".clq", ".col", ".mis", ".dimacs", ".gr") and not edge_list.has_numbers(source):
        return dimacs.parse
    return partial(edge_list.parse, may_have_size_line=True)

"""The formats of graph files: how each is recognised, read and written."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

from mcpls.graph import Graph
from mcpls.graph.weights import Weights
from mcpls.io.build import build
from mcpls.io.files import dimacs, dimacs_binary
from mcpls.io.files.source import Source, open_source
from mcpls.io.files.workbooks import is_workbook
from mcpls.io.options import ReadOptions
from mcpls.support.errors import InputError, TooLargeError, suggest
from mcpls.support.files import replacing
from mcpls.support.naming import graph_name


@dataclass(frozen=True)
class Format:
    """How a format is recognised, read and written.

    The reader and the writer are named as `module:function`, so that only the one in use is
    imported.
    """

    suffix: str
    reader: str
    writer: str | None = None
    recognise: Callable[[Source], bool] | None = None
    is_table: bool = False  # it takes --columns and --header


def _starts(pattern: bytes) -> Callable[[Source], bool]:
    """Return a test of whether a file starts with the regular expression `pattern`."""
    return lambda source: bool(re.match(pattern, source.data[:65536]))


def _is_array(source: Source) -> bool:
    """Tell whether unpacked data is .npy, or a zip archive of those."""
    return source.data.startswith((b"\x93NUMPY", b"PK\x03\x04")) and not is_workbook(source.data)


# All that may stand before the name of the root element.
# Groups are atomic and not possessive, which Python matches wrongly before 3.11.5.
_XML = rb"(?is)(?>(\s|<\?.*?\?>|<!--.*?-->|<!doctype[^\[>]*+(\[.*?\]\s*)?>)*)<(\w+:)?"
_GML = rb'(?>(\s|#[^\n]*+|(?!graph\b)\w++\s++("[^"]*+"|[\d.]++))*)graph\s*\['
_PAJEK = rb"(?i)(?>(\s|[%#][^\r\n]*+)*)\*(vertices|network|partition|vector)\b"
_JSON = rb'\s*(\{\s*["}]|\[\s*[\[{\]])'
# The keywords are tried in this order.
FORMATS = {
    "npy": Format(".npy", "npy:parse", is_table=True),
    "dimacs-binary": Format(".clq.b", "dimacs_binary:parse", "dimacs_binary:write"),
    "mtx": Format(
        ".mtx", "matrix_market:parse", "matrix_market:write", _starts(rb"(?i)\s*%*\s*matrixmarket")
    ),
    "dimacs": Format(".clq", "dimacs:parse", "dimacs:write", dimacs.recognise),
    "pace": Format(".gr", "dimacs:parse", "dimacs:write_pace"),
    "graphml": Format(
        ".graphml", "attributed.graphml:parse", recognise=_starts(_XML + rb"graphml\b")
    ),
    "gexf": Format(".gexf", "attributed.gexf:parse", recognise=_starts(_XML + rb"gexf\b")),
    "gml": Format(".gml", "attributed.gml:parse", recognise=_starts(_GML)),
    "pajek": Format(".net", "attributed.pajek:parse", recognise=_starts(_PAJEK)),
    "graph6": Format(
        ".g6", "attributed.graph6:parse", recognise=_starts(rb"\s*>>(graph|sparse)6<<")
    ),
    "json": Format(".json", "attributed.json_graphs:parse", recognise=_starts(_JSON)),
    "metis": Format(".graph", "metis:parse", "metis:write"),
    "edges": Format(".edges", "table.edges:parse", "edge_list:write", is_table=True),
    "names": Format(".edges", "table.edges:parse", is_table=True),
    "matrix": Format(".csv", "table.matrix:parse", is_table=True),
    "triangle": Format(".txt", "table.triangle:parse", is_table=True),
    "strict-triangle": Format(".txt", "table.triangle:parse_strict", is_table=True),
    "lad": Format(".lad", "lad:parse"),
    "adjlist": Format(".adjlist", "table.adjacency:parse_lists", is_table=True),
    "sif": Format(".sif", "table.adjacency:parse_sif", is_table=True),
}
_ANY_TABLE = Format("", "table:parse", is_table=True)
# These formats have no keyword, so only their suffix or `--format` shows them.
_BY_SUFFIX = {
    **{".graph": "metis", ".metis": "metis", ".lad": "lad", ".adjlist": "adjlist", ".sif": "sif"},
    **{".king": "strict-triangle", ".rel": "triangle", ".g6": "graph6", ".s6": "graph6"},
    **{".mtx": "mtx"},
}
# These would pass for a table.
_UNSUPPORTED = (".dot", ".gv", ".gdf", ".lgl", ".tgf", ".hgr", ".nt", ".ttl")
# So would networkx's two forms of adjacency lists, and LGL, which names a vertex in each comment.
_LISTS = re.compile(rb"(?s)#[^\n]*\n# GMT \w{3} \w{3} |# \d+\r?\n\d.*\n# \d+\r?\n")
_FAILED_DOWNLOAD = re.compile(
    rb"(?i)\s*(<(!doctype|html|head|body|\?xml)|version https://git-lfs"
    rb"|[45]0\d:? [a-z]+ [a-z]+\s*$)"
)
_ALIASES = {
    **dict.fromkeys(["binary", "dimacs-bin", "b"], "dimacs-binary"),
    **dict.fromkeys(["clq", "col", "mis", "wclq", "mwvc", "dimacs-text"], "dimacs"),
    **dict.fromkeys(["matrix-market", "matrixmarket", "mm"], "mtx"),
    **dict.fromkeys(["edgelist", "edge-list", "el", "csv", "tsv", "snap"], "edges"),
    **dict.fromkeys(["sparse6", "g6", "s6"], "graph6"),
    **{"gr": "pace", "graph": "metis", "npz": "npy", "node-link": "json"},
    **dict.fromkeys(["net", "paj"], "pajek"),
    **{"adjacency-list": "adjlist", "adjacency-matrix": "matrix"},
}
WITH_WEIGHTS = ("dimacs", "dimacs-binary", "metis")
WRITTEN = [name for name, format in FORMATS.items() if format.writer]


def format_name(spelling: str) -> str:
    """Return the key in `FORMATS` for a format's name or alias, in any letter case."""
    key = spelling.strip().lower().replace("_", "-")
    name = _ALIASES.get(key, key)
    if name not in FORMATS:
        raise InputError(f"unknown format '{spelling}'; {suggest(spelling, FORMATS)}")
    return name


def load(path: str | Path, options: ReadOptions, data: bytes | None = None) -> Graph:
    """Return the graph in a file. `data` is the file's content, if that is already at hand."""
    name = "stdin" if str(path) == "-" else str(path)
    if options.format:
        options = replace(options, format=format_name(options.format))
    try:
        source = open_source(path, options, data)
        graph = build(_import_function(_choose_format(source).reader)(source), options)
    except InputError as error:
        raise error.in_file(name) from None
    except MemoryError:
        raise TooLargeError("the graph does not fit in memory", name) from None
    graph.name = graph_name(name)
    return graph


def write(
    graph: Graph, path: Path, format: str, comment: str = "", weights: Weights | None = None
) -> None:
    """Write a graph to `path` with its vertices numbered from 1, below a `comment`."""
    write_to = writer(format, weights)
    with replacing(path) as stream:
        write_to(graph, stream, comment)


def writer(format: str, weights: Weights | None = None) -> Callable[[Graph, BinaryIO, str], None]:
    """Return a function that takes a graph, a stream and a comment, and writes them in `format`.

    Raise `InputError` if mcpls does not write that format, or if it cannot hold the `weights`.
    """
    format = format_name(format)
    name = FORMATS[format].writer
    if not name:
        raise InputError(f"mcpls does not write '{format}'; choose from {', '.join(WRITTEN)}")
    if weights is None:
        return _import_function(name)
    require_weighted(format)
    if format == "metis" and (weights.denominator > 1 or (weights.numerators < 0).any()):
        raise InputError("METIS has only whole weights from 0 up; use dimacs, or --unweighted")
    return partial(_import_function(name), weights=weights)


def require_weighted(format: str) -> None:
    """Raise `InputError` unless vertex weights can be written in `format`."""
    if format not in WITH_WEIGHTS:
        raise InputError(f"'{format}' has no vertex weights; use {', '.join(WITH_WEIGHTS)}")


def _import_function(name: str) -> Any:
    module, _, function = name.partition(":")
    return getattr(import_module(f"{__package__}.{module}"), function)


def _choose_format(source: Source) -> Format:
    """Return the format that the options name or the file shows. Text is decoded on the way."""
    options = source.options
    name = options.format
    is_told_table = bool(options.columns) or options.header is not None
    if _is_array(source) and name in (None, "edges", "matrix"):
        name = "npy"
    elif not name and (dimacs_binary.recognise(source) or source.suffix == ".b"):
        name = "dimacs-binary"
    if name not in ("npy", "dimacs-binary"):
        source.decode()
    name = name or _recognise(source, is_told_table)
    if name and is_told_table and not FORMATS[name].is_table:
        raise InputError(
            f"--columns and --header are for tables, and this is read as {name}; leave them out, "
            "or say --format edges",
            source.name,
        )
    return FORMATS[name] if name else _ANY_TABLE


def _recognise(source: Source, is_told_table: bool) -> str | None:
    """Return the format that a keyword or else the suffix shows, if any does."""
    for name, format in FORMATS.items():
        if format.recognise and format.recognise(source):
            return name
    if _FAILED_DOWNLOAD.match(source.data[:4096]):
        raise source.error(f"{source.quote(0)} is no graph; did a download fail?", 0)
    if source.suffix in _UNSUPPORTED and not is_told_table:
        cause = f"mcpls does not read {source.suffix}; export the graph as GraphML or an edge list"
        raise InputError(cause, source.name)
    if source.suffix not in _BY_SUFFIX and not is_told_table and _LISTS.match(source.data[:4096]):
        cause = "the comments show lists of neighbours; if each is one line, say --format adjlist"
        raise source.error(cause, 0)
    return _BY_SUFFIX.get(source.suffix)

"""Reading and writing graph files.

`load` unpacks and decodes a file into a `Source`, chooses a format by the content, and calls that
format's reader. A reader takes the `Source` and returns a `Graph`. It raises `InputError` for what
it cannot explain, and adds a *notice* to the source for what it assumed or dropped. Text that does
not show its format goes to `table/`.
"""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO, Literal, TypeAlias

from mcpls.compiling.ahead import READING, TREE_SEARCH, anticipating
from mcpls.formats import dimacs, dimacs_binary
from mcpls.formats.options import ReadOptions, parse_columns
from mcpls.formats.source import Source, load_bytes, open_source
from mcpls.graph import Graph
from mcpls.graph.weights import Weights
from mcpls.support.errors import InputError, TooLargeError, suggest
from mcpls.support.files import replacing
from mcpls.support.naming import graph_name

FormatName: TypeAlias = Literal[
    "dimacs",
    "dimacs-binary",
    "pace",
    "metis",
    "mtx",
    "edges",
    "names",
    "matrix",
    "triangle",
    "strict-triangle",
    "lad",
    "adjlist",
    "sif",
    "npy",
    "graphml",
    "gexf",
    "json",
    "gml",
    "pajek",
    "graph6",
]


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


def _is_graph6(source: Source) -> bool:
    """Tell whether the file is graph6 or sparse6.

    Any word is made of graph6's letters, so the line must also have the right length for the number
    of vertices that it starts with.
    """
    line = source.line_at(0).rstrip()
    has_other_text = re.search(rb"[^\s\x1a:?-~]|\S \S", source.data[:4096])
    if has_other_text or not re.fullmatch(rb":?[?-~]+", line):
        return line.startswith((b">>graph6<<", b">>sparse6<<"))
    digits = line[:1] if line[:1] != b"~" else line[1:4]
    n = sum((byte - 63) << 6 * place for place, byte in enumerate(reversed(digits)))
    size_length = len(digits) + 1 if len(digits) > 1 else len(digits)
    has_right_length = len(line) == size_length + (n * (n - 1) // 2 + 5) // 6
    return has_right_length or line[:1] == b":" or source.suffix in (".g6", ".s6")


_is_array = _starts(rb"\x93NUMPY|PK\x03\x04")  # any other zip archive is unpacked by now
# All that may stand before the name of the root element.
_XML = rb"(?is)(\s|<\?.*?\?>|<!--.*?-->|<!doctype[^\[>]*+(\[.*?\]\s*)?>)*+<(\w+:)?"
_GML = rb'(\s|#[^\n]*+|(?!graph\b)\w++\s++("[^"]*+"|[\d.]++))*+graph\s*\['
_PAJEK = rb"(?i)(\s|[%#][^\r\n]*+)*+\*(vertices|network|partition|vector)\b"
_JSON = rb'\s*(\{\s*["}]|\[\s*[\[{\]])'
# The formats are tried in this order. What none recognises is a table.
FORMATS = {
    "npy": Format(".npy", "arrays:parse", recognise=_is_array, is_table=True),
    "dimacs-binary": Format(
        ".clq.b", "dimacs_binary:parse", "dimacs_binary:write", dimacs_binary.recognise
    ),
    "mtx": Format(
        ".mtx", "matrix_market:parse", "matrix_market:write", _starts(rb"(?i)\s*%*\s*matrixmarket")
    ),
    "dimacs": Format(".clq", "dimacs:parse", "dimacs:write", dimacs.recognise),
    "pace": Format(".gr", "dimacs:parse", "dimacs:write_pace"),
    "graphml": Format(
        ".graphml", "networkx_readers.graphml:parse", recognise=_starts(_XML + rb"graphml\b")
    ),
    "gexf": Format(".gexf", "networkx_readers.gexf:parse", recognise=_starts(_XML + rb"gexf\b")),
    "gml": Format(".gml", "networkx_readers.gml:parse", recognise=_starts(_GML)),
    "pajek": Format(".net", "networkx_readers.pajek:parse", recognise=_starts(_PAJEK)),
    "graph6": Format(".g6", "networkx_readers.graph6:parse", recognise=_is_graph6),
    "json": Format(".json", "networkx_readers.node_link:parse", recognise=_starts(_JSON)),
    "metis": Format(".graph", "metis:parse", "metis:write"),
    "edges": Format(".edges", "table.edges:parse", "edge_list:write", is_table=True),
    "names": Format(".edges", "table.edges:parse", is_table=True),
    "matrix": Format(".csv", "table.matrix:parse", is_table=True),
    "triangle": Format(".txt", "table.triangle:parse", is_table=True),
    "strict-triangle": Format(".txt", "table.triangle:parse", is_table=True),
    "lad": Format(".lad", "lad:parse"),
    "adjlist": Format(".adjlist", "table.adjacency:parse", is_table=True),
    "sif": Format(".sif", "table.sif:parse", is_table=True),
}
_ANY_TABLE = Format("", "table:parse", is_table=True)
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
_WITH_WEIGHTS = ("dimacs", "dimacs-binary", "metis")
WRITTEN = [name for name, format in FORMATS.items() if format.writer]


def format_name(spelling: str) -> str:
    """Return the key in `FORMATS` for a format's name or alias, in any letter case."""
    key = spelling.strip().lower().replace("_", "-")
    name = _ALIASES.get(key, key)
    if name not in FORMATS:
        raise InputError(f"unknown format '{spelling}'; {suggest(spelling, FORMATS)}")
    return name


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
) -> Graph:
    """Read a graph file, which may be compressed or the only graph in an archive.

    Direction, loops and repeated edges are ignored. The graph's `notices` say what was assumed or
    dropped. `min_value` and `max_value` make a *range* that chooses the edges by their values. By
    default there is none, and every listed edge or cell other than zero counts.

    Args:
        path: The file, or "-" for standard input.
        format: By default, the format is recognised by the file's content. Otherwise one of:
            - "dimacs", "dimacs-binary", "pace", "metis", "lad" or "mtx" (Matrix Market).
            - "edges" for a table with a row for each edge, or "names" to allow any text as an id.
            - "matrix", or its "triangle" with the diagonal, or its "strict-triangle" without.
            - "adjlist" for rows of a vertex and its neighbours, or Cytoscape's "sif".
            - "npy" for NumPy's and SciPy's .npy and .npz.
            - "graphml", "gexf", "gml", "pajek", "json" (node-link) or "graph6" (also sparse6).
        allow_truncated: Whether to go on if the file lists fewer edges than its header promises. By
            default that is an error.
        columns: A table's columns of the two ends and perhaps of a value, each by its heading or
            its number from 1, such as (2, 3) or "from,to,weight". By default, the ends are the
            columns whose headings name a pair, or else the first two.
        header: Whether a table's first row is a header. By default, its content decides.
        min_value: Keep only the edges or cells of at least this value. All vertices stay.
        max_value: Keep only those of at most this value.
        absolute: Whether the range applies to a value without its sign. By default it does not, and
            there is a notice if that matters.

    Returns:
        A `Graph` for `solve`, whose labels are the file's own ids.

    Raises:
        InputError: An argument is bad, or the file is missing, damaged, ambiguous or too large for
            the memory. The message names the line, and any option that would help as the command
            spells it: `--min-value` is `min_value` here.

    >>> import pathlib, tempfile, mcpls
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "scores.csv")
    ...     _ = path.write_text("from,to,score\\nann,bob,0.9\\nbob,cy,0.2\\n")
    ...     graph = mcpls.read(path, min_value=0.5)
    >>> graph.n, graph.m, graph.notices
    (3, 1, ["took 'from,to,score' for a header"])
    >>> mcpls.solve(graph).vertices
    ['ann', 'bob']
    """
    options = ReadOptions(
        format=format,
        allow_truncated=allow_truncated,
        columns=None if columns is None else parse_columns(columns),
        header=header,
        min_value=min_value,
        max_value=max_value,
        absolute=absolute,
    )
    with anticipating(READING, TREE_SEARCH):
        return load(path, options)


def load(path: str | os.PathLike[str], options: ReadOptions, data: bytes | None = None) -> Graph:
    """Return the graph in a file. `data` is the file's content, if that is already at hand."""
    return load_with_source(path, options, data)[0]


def load_with_source(
    path: str | os.PathLike[str], options: ReadOptions, data: bytes | None = None
) -> tuple[Graph, Source]:
    """Do what `load` does, and also return the `Source` with all that its reader noted."""
    name = "stdin" if str(path) == "-" else os.fspath(path)
    if options.format:
        options = replace(options, format=format_name(options.format))
    try:
        source = open_source(name, load_bytes(os.fspath(path)) if data is None else data, options)
        graph: Graph = _import_function(_choose_format(source).reader)(source)
    except (TooLargeError, MemoryError) as error:
        cause = str(error) or "the graph does not fit in memory"
        raise TooLargeError(cause, None if cause.startswith(name) else name) from None
    graph.name, graph.notices = graph_name(name), source.notices
    return graph, source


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
        raise InputError("METIS has only whole weights from 0 up; use dimacs")
    return partial(_import_function(name), weights=weights)


def require_weighted(format: str) -> None:
    """Raise `InputError` unless vertex weights can be written in `format`."""
    if format not in _WITH_WEIGHTS:
        raise InputError(f"'{format}' has no vertex weights; use {', '.join(_WITH_WEIGHTS)}")


def _import_function(name: str) -> Any:
    module, _, function = name.partition(":")
    return getattr(import_module(f"{__name__}.{module}"), function)


def _choose_format(source: Source) -> Format:
    """Return the format that the options name or the content shows, or else any table."""
    options = source.options
    is_array = _is_array(source)
    if not is_array and not dimacs_binary.recognise(source):
        source.narrow_digits()
    if is_array and options.format in (None, "edges", "matrix"):
        return FORMATS["npy"]
    name = options.format or _recognise(source)
    if name and not FORMATS[name].is_table and (options.columns or options.header is not None):
        raise InputError(
            f"--columns and --header are for tables, and this is read as {name}; leave them out, "
            "or say --format edges",
            source.name,
        )
    return FORMATS[name] if name else _ANY_TABLE


def _recognise(source: Source) -> str | None:
    """Return the name of the format that the content or the suffix shows, if any does."""
    for name, format in FORMATS.items():
        if format.recognise and format.recognise(source):
            return name
    from mcpls.formats.unsupported import refuse_unsupported

    refuse_unsupported(source)
    return {".b": "dimacs-binary", ".mtx": "mtx"}.get(source.suffix)

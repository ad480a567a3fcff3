"""Edge lists whose ids are names. Vertices are numbered as they first appear."""

import re
from collections.abc import Iterator
from itertools import islice
from unicodedata import normalize

import numpy as np

from mcpls.formats.columns import Layout, find_layout, is_comment
from mcpls.formats.pairs import NUMBER, fields_of, reconcile
from mcpls.formats.renumber import close_gaps
from mcpls.formats.source import Source
from mcpls.graph import Graph, from_edges
from mcpls.kernels.jit import Array
from mcpls.machine import require_memory
from mcpls.text import LEGACY_ENCODING, decode

_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_MEMORY_PER_BYTE = 12
_SAMPLE_LINES = 1000


def has_many_names(source: Source, start: int) -> bool:
    """Tells a list of names, some of them numbers, from a list of numbers with a slip."""
    lines = islice(source.lines(start), _SAMPLE_LINES)
    rows = [fields_of(line)[:2] for _, line in lines if line[:1] not in b"#%"]
    named = sum(not all(map(NUMBER.fullmatch, row)) for row in rows)
    return named > max(1, len(rows) // 4)


def parse(source: Source) -> Graph:
    require_memory(_MEMORY_PER_BYTE * len(source.data), "reading it")
    if control := _CONTROL.search(source.data):
        cause = f"the byte {control[0][0]:#04x} is no text; is this a binary file?"
        raise source.error(cause, control.start())
    numbers: dict[str, int] = {}  # by normal form: systems store accents in two ways
    names: list[str] = []
    ends: list[int] = []
    for name in _ids(source, find_layout(source)):
        ends.append(numbers.setdefault(normalize("NFC", name), len(names)))
        if len(numbers) > len(names):
            names.append(name)
    if not ends:
        raise source.error("found no edge", 0)
    if any(not name.isascii() for name in names) and decode(source.data).encode() != source.data:
        source.notices.append(f"not UTF-8; read the names as {LEGACY_ENCODING}")
    edges: Array = np.array(ends, np.int32).reshape(-1, 2)
    if all(re.fullmatch(r"0|[1-9][0-9]{0,17}", name) for name in names):
        edges = np.array(names, np.int64)[edges]
        labels = close_gaps(edges)
        graph = from_edges(len(labels), edges, labels)
    else:
        graph = from_edges(len(names), edges, names)
    reconcile(source, graph, len(edges), int((edges[:, 0] == edges[:, 1]).sum()), None)
    return graph


def _ids(source: Source, layout: Layout) -> Iterator[str]:
    """The two ends of each edge in turn."""
    widths = []
    for offset, line in source.lines(layout.body):
        row = [] if is_comment(line) else layout.cells(line)
        if not any(row):
            continue
        ids = [row[column] for column in layout.id_columns if column < len(row) and row[column]]
        if len(ids) < 2:
            raise source.error(f"{source.quote(offset)} is no edge: it needs two ids", offset)
        widths.append(len(row))
        # Without a delimiter, only the shape tells extra columns from a sentence.
        if layout.delimiter == " " and len(row) > 2 and row[2][:1].isalpha():
            is_alone = len(widths) == 1 and not next(source.lines(offset + len(line)), None)
            if len(row) > 4 or len(row) != widths[0] or is_alone:
                raise source.error(f"{source.quote(offset)} is no edge", offset)
        yield from ids
    if max(widths, default=0) > 2:
        source.notices.append("ignored weights or other extra values")

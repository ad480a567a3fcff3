"""Rows of a vertex and its neighbours: adjacency lists, and Cytoscape's SIF."""

import re
from dataclasses import replace

import numpy as np

from mcpls.graph import OtherIds
from mcpls.io.files import metis
from mcpls.io.files.source import Source
from mcpls.io.files.table.names import Names
from mcpls.io.files.table.rows import Table
from mcpls.io.raw import Pairs, RawGraph
from mcpls.io.renumber import close_gaps

_COLON_AFTER_VERTEX = re.compile(rb"(?m)^([ \t]*[^\s:#%][^:\r\n]*):(?=\s|\Z)")
_LEADING_ZERO = re.compile(rb"0(?<!\d0)\d")


def parse_lists(source: Source) -> RawGraph:
    """Read rows such as `a b c` or `a: b, c`."""
    if b":" in source.data:
        gap = b"," if b"," in source.data else b" "
        source = replace(source, data=_COLON_AFTER_VERTEX.sub(rb"\1" + gap, source.data))
    table = Table(source)
    start = table.sample[0].end if source.options.header and table.sample else 0
    heads, _, arcs, stop = metis.scan_rows(source.data, start)
    if stop < len(source.data) or not len(heads) or _LEADING_ZERO.search(source.data, start):
        return _read_names(table, start, has_relation=False)
    arcs[:, 0] = heads[arcs[:, 0]]
    ends = np.concatenate([arcs, np.column_stack((heads, heads))])
    ids = close_gaps(ends)
    pairs = Pairs(ends[: len(arcs)], are_lists=True)
    return source.raw_graph(ids, pairs, other_ids=OtherIds.ISOLATED)


def parse_sif(source: Source) -> RawGraph:
    """Read rows `VERTEX RELATION VERTEX...`."""
    table = Table(source)
    start = table.sample[0].end if source.options.header and table.sample else 0
    return _read_names(table, start, has_relation=True)


def _read_names(table: Table, start: int, has_relation: bool) -> RawGraph:
    source, names, ends = table.source, Names(table), []
    for row in table.rows(start):
        first, *rest = row.filled
        if not row.cells[0] or (has_relation and len(rest) == 1):
            form = "VERTEX RELATION VERTEX..." if has_relation else "VERTEX NEIGHBOUR..."
            raise source.error(f"{source.quote(row.offset)} should read '{form}'", row.offset)
        v = names[first]
        ends += [(v, names[other]) for other in rest[has_relation:]]
    if not names.names:
        raise source.error("found no vertex", 0)
    if not has_relation and not source.options.format:  # networkx has a multiline form too
        names.refuse_non_names()
    ids, arcs = names.labelled(np.array(ends, np.int32))
    return source.raw_graph(ids, Pairs(arcs, are_lists=True), other_ids=OtherIds.ISOLATED)

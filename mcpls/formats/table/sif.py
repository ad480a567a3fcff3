"""Cytoscape's SIF: a vertex, a kind of relation, and one or more other vertices."""

from functools import partial

import numpy as np

from mcpls.formats.build import as_labels, build, in_order
from mcpls.formats.fields import is_number, is_word
from mcpls.formats.source import Source
from mcpls.formats.table.claim import Claim
from mcpls.formats.table.header import find_header
from mcpls.formats.table.names import Names, require_ids
from mcpls.formats.table.rows import Table
from mcpls.graph import Graph

_RELATIONS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts", "interacts with"}
_ARROWS = {"-", "--", "---", "->", "-->", "<-", "<->", "=>", "~", ":", "\u2192", "\u2014"}


def claim(table: Table) -> Claim | None:
    header = find_header(table)
    if header.headings and not header.is_commented:
        return None
    rows = [row.filled for row in table.sample[bool(table.source.options.header) :]]
    linked = [cells for cells in rows if len(cells) > 1]
    relations = {cells[1] for cells in linked}
    if not linked or any(len(cells) == 2 and cells[1] not in _ARROWS for cells in linked):
        return None
    sources, targets = {c[0] for c in rows}, {cell for cells in linked for cell in cells[2:]}
    if any(map(is_number, relations)) or not relations.isdisjoint(sources | targets):
        return None
    claim = Claim("sif", "SIF", partial(read, table), is_certain=True)
    if relations <= _RELATIONS | _ARROWS or table.source.suffix == ".sif":
        return claim
    are_names = any(map(is_word, sources))
    if len(linked) < 2 or are_names != any(map(is_word, targets)):
        return None
    if not sources.isdisjoint(targets) and len(relations) < len(linked):
        claim.is_certain = are_names or len(relations) == 1
        return claim
    claim.is_certain = False
    return claim if len(relations) == 1 < len(targets) else None


def parse(source: Source) -> Graph:
    return read(Table(source), source)


def read(table: Table, source: Source) -> Graph:
    source.refuse_range("SIF")
    names, ends = Names(table), []
    for row in table.rows(table.sample[0].end if source.options.header and table.sample else 0):
        first, *rest = row.filled
        if not row.cells[0] or (len(rest) == 1 and rest[0] not in _ARROWS):
            cause = f"{source.quote(row.offset)} should read 'VERTEX RELATION VERTEX...'"
            raise source.error(cause, row.offset)
        v = names.number(first, row)
        ends += [(v, names.number(other, row)) for other in rest[1:]]
    if not names.names:
        raise source.error("found no vertex", 0)
    require_ids(source, names)
    source.notices.append("read as SIF: the second cell of a row is a relation, and no vertex")
    names.note_encoding(source)
    pairs = np.array(ends, np.int32).reshape(-1, 2)
    return build(source, *in_order(as_labels(source, names.names), pairs))

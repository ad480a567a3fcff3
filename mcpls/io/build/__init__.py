"""Making a `Graph` of a raw graph. Ranges, loops and isolated vertices are decided only here.

This module has the lists of edges, `rows` the dense matrices, and `weights` the vertex weights.
"""

from collections.abc import Hashable

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph import DenseGraph, Graph, OtherIds, from_edges
from mcpls.graph.notices import Kind, Notice
from mcpls.io.build import faults
from mcpls.io.build.isolated import add_named, fill_stated_count
from mcpls.io.build.rows import from_rows
from mcpls.io.options import ReadOptions
from mcpls.io.raw import Bits, Entries, Pairs, RawGraph, Rows
from mcpls.support.text import plural


def build(raw: RawGraph, options: ReadOptions, vertices: list[Hashable] | None = None) -> Graph:
    """Return the graph of the edges in the range. `vertices` is as `as_graph` describes it."""
    edges = raw.edges
    if isinstance(edges, Rows):
        graph = from_rows(raw, edges, options)
    elif isinstance(edges, Bits):
        graph = _from_bits(raw, edges, options)
    else:
        graph = _from_pairs(raw, edges, options)
    graph.dropped = raw.notices
    graph.read_weights, graph.has_weights = raw.read_weights, raw.has_weights
    if len(graph.loops):
        graph.dropped.append(Notice(Kind.LOOPS, len(graph.loops)))
    return graph if vertices is None else add_named(graph, vertices)


def _from_bits(raw: RawGraph, bits: Bits, options: ReadOptions) -> Graph:
    if options.has_range:
        raise faults.no_values(raw, options)
    graph = DenseGraph(bits.matrix, raw.ids)
    graph.loops = bits.loops
    _check_count(raw, graph.m + len(bits.loops), len(bits.loops), options)
    return graph


def _from_pairs(raw: RawGraph, pairs: Pairs, options: ReadOptions) -> Graph:
    loops = _rows_of_loops(pairs.ends)
    _check_count(raw, len(pairs.ends), len(loops), options)
    ends = _chosen_ends(raw, pairs, options)
    if ends is not pairs.ends:
        loops = _rows_of_loops(ends)
    labels, ends, unnamed = fill_stated_count(raw.ids, ends, raw.stated_n)
    graph = from_edges(len(labels), ends, labels)
    graph.unnamed = unnamed
    is_counted = raw.stated_n == graph.n and not unnamed
    graph.other_ids = OtherIds.REFUSED if is_counted else raw.other_ids
    if len(loops) and not isinstance(pairs, Entries):
        graph.loops = np.unique(ends[loops, 0]).astype(np.int64)
    repeats = len(ends) - len(loops) - graph.m
    if repeats not in (0, graph.m):  # listing each edge both ways is usual
        if isinstance(pairs, Entries):
            raw.notices.append(Notice(Kind.DIRECTION))
        elif not pairs.are_lists:
            raw.notices.append(Notice(Kind.REPEATS, repeats))
    return graph


def _rows_of_loops(ends: Array) -> Array:
    return (ends[:, 0] == ends[:, 1]).nonzero()[0]


def _chosen_ends(raw: RawGraph, pairs: Pairs, options: ReadOptions) -> Array:
    """Return the rows of the pairs that are edges or loops."""
    ends, is_matrix = pairs.ends, isinstance(pairs, Entries)
    if pairs.read_values is None:
        if options.has_range and len(ends):
            raise faults.no_values(raw, options)
        return ends
    # A list of three edges that make a triangle is too ordinary to be a table of all pairs.
    may_be_scores = not options.has_range and (len(ends) > 3 or is_matrix)
    has_every_pair = may_be_scores and _has_every_pair(len(raw.ids), ends)
    may_hold_zero = isinstance(pairs, Entries) and pairs.may_hold_zero
    if not (options.has_range or has_every_pair or may_hold_zero):
        return ends
    values = pairs.read_values()
    if is_matrix:
        ends, values = _add_up_repeats(ends, values)
    is_missing = values != values
    if options.has_range:
        if len(values) and is_missing.all():
            raise faults.no_values(raw, options)
        if is_missing.any():
            raw.notices.append(Notice(Kind.MISSING_VALUES, int(is_missing.sum())))
        return ends[options.in_range(values)]
    if is_matrix and is_missing.any():
        raise faults.missing_cell(raw, int(ends[is_missing][0, 0]), options)
    if has_every_pair:
        # In a list, a zero is as much a value as any other. In a matrix it is no edge.
        is_score = ~is_missing & (ends[:, 0] != ends[:, 1]) & ((values != 0) | (not is_matrix))
        if len(np.unique(values[is_score])) > 1:
            raise faults.needs_range(raw, options, bool((values[is_score] < 0).any()))
    return ends[values != 0] if is_matrix else ends


def _has_every_pair(n: int, ends: Array) -> bool:
    pair_count = n * (n - 1) // 2
    return n > 2 and len(ends) >= pair_count and from_edges(n, ends).m == pair_count


def _add_up_repeats(ends: Array, values: Array) -> tuple[Array, Array]:
    """Return each cell off the diagonal once, with the sum of its entries, as SciPy reads it."""
    is_off_diagonal = ends[:, 0] != ends[:, 1]
    if not is_off_diagonal.all():
        ends, values = ends[is_off_diagonal], values[is_off_diagonal]
    if not repeats_a_cell(ends):
        return ends, values
    keys = _cell_keys(ends)
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    wide = np.int64 if values.dtype.kind in "iu" else values.dtype  # small integers would wrap
    with np.errstate(all="ignore"):
        return ends[order[firsts]], np.add.reduceat(values[order], firsts, dtype=wide)


def repeats_a_cell(ends: Array) -> bool:
    """Tell whether a row and a column occur together twice."""
    keys = _cell_keys(ends)
    return not ((keys[1:] > keys[:-1]).all() or np.diff(np.sort(keys)).all())


def _cell_keys(ends: Array) -> Array:
    return ends[:, 0].astype(np.int64) << 32 | ends[:, 1].astype(np.int64)


def _check_count(raw: RawGraph, listed: int, loops: int, options: ReadOptions) -> None:
    """Refuse a file that lists fewer edges than it states. It may have counted each edge twice."""
    stated = raw.stated_m
    if stated is not None and listed < stated and stated not in (2 * listed, 2 * listed - loops):
        cause = f"the header promises {plural(stated, 'edge')}, but the file lists {listed:,}"
        line = raw.last_line() if raw.last_line else None
        raw.notices.append(options.excuse_truncation(cause, raw.file, line))

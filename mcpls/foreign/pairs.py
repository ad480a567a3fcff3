"""Graphs that are given as pairs of vertices, as an array of those, or as a dict of neighbours."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.foreign.edges import Edges, edge_values, number_pairs
from mcpls.foreign.remarks import Remarks
from mcpls.foreign.selection import HOW_TO_SELECT
from mcpls.support.errors import InputError

_AS_MATRIX = "pass a matrix as numpy.array(rows)"


def is_row(row: Any, length: int = 2) -> bool:
    """Tell whether `row` is a tuple, a list or the like, of this length."""
    if type(row) is tuple:
        return len(row) == length
    is_listing = isinstance(row, Collection) and not isinstance(row, str | bytes | Mapping)
    return is_listing and len(row) == length


def from_pairs(pairs: Collection[Any], remarks: Remarks) -> Edges:
    """Return the edges of rows (u, v). The vertices are the ends that occur."""
    for pair in pairs:
        if not is_row(pair):
            with_values = f"; if the third is a value, {HOW_TO_SELECT}" if is_row(pair, 3) else ""
            raise InputError(f"{pair!r:.60} is no pair of vertices; {_AS_MATRIX}{with_values}")
    edges = _number(pairs, ())
    fraction = next((end for end in edges.labels if _is_fraction(end)), None)
    if fraction is not None:
        remarks.guess(
            f"took {fraction} for the name of a vertex; if the pairs are coordinates, pass the "
            "pairs of points that are near each other"
        )
    return edges


def from_triples(rows: Collection[Any]) -> Edges:
    """Return the edges of rows (u, v, value)."""
    for row in rows:
        if not is_row(row, 3) or any(map(_is_fraction, list(row)[:2])):
            raise InputError(f"a range needs rows (u, v, value), not {row!r:.60}; {_AS_MATRIX}")
    triples = [tuple(row) for row in rows]
    edges = _number([row[:2] for row in triples], ())
    edges.values = edge_values(row[2] for row in triples)
    return edges


def from_array(array: Array) -> Edges:
    """Return the edges of an array of whole numbers with rows (u, v) or (u, v, value)."""
    ids = array[:, :2]
    if ids.dtype.kind == "f":
        if not ((np.abs(ids) < 2.0**53) & (ids == np.floor(ids))).all():
            raise InputError(
                f"an array of shape {array.shape} is no square matrix, and its ids are not whole "
                "numbers; if it holds coordinates, pass the pairs of points that are close"
            )
        ids = ids.astype(np.int64)
    labels, ends = np.unique(ids, return_inverse=True)
    return Edges(labels, ends.reshape(-1, 2), array[:, 2] if array.shape[1] > 2 else None)


def from_neighbours(neighbours: Mapping[Any, Any], has_range: bool, remarks: Remarks) -> Edges:
    """Return the edges of a dict from each vertex to its neighbours, which may map to values."""
    pairs, payloads = [], []
    is_table = len(neighbours) > 1  # so far, each vertex has as many items as there are vertices
    for vertex, others in neighbours.items():
        if isinstance(others, str | bytes) or not isinstance(others, Iterable):
            raise InputError(
                f"the neighbours of {vertex!r:.60} must be a collection, not {others!r:.60}; "
                "pass a dict whose keys are pairs as list(keys)"
            )
        listed = list(others.items()) if hasattr(others, "items") else [(v, None) for v in others]
        pairs += [(vertex, other) for other, _ in listed]
        payloads += [payload for _, payload in listed]
        is_table = is_table and len(listed) == len(neighbours) and not hasattr(others, "items")
    edges = _number(pairs, neighbours)
    is_repeating = is_table and len(set(pairs)) < len(pairs)
    if is_repeating or any(_is_fraction(end) and end not in neighbours for end in edges.labels):
        raise InputError(f"this dict seems to hold the rows of a matrix; {_AS_MATRIX}")
    if has_range:
        edges.values = edge_values(payloads)
        return edges
    # Bare numbers are the cells of a matrix, as from DataFrame.to_dict().
    cells = np.array([x if isinstance(x, Real | np.bool_) else 1 for x in payloads], float)
    if ((cells != 0) & (cells != 1)).any():
        remarks.guess(f"every neighbour whose value is not zero makes an edge; {HOW_TO_SELECT}")
    edges.ends = edges.ends[cells != 0]
    return edges


def _number(pairs: Collection[Any], known: Iterable[Hashable]) -> Edges:
    """Return the edges of `pairs`, with the vertices numbered as they occur, `known` ones first.

    If none is known and all are ints, they are sorted, since the algorithms break ties by number.
    """
    if not set(map(type, chain.from_iterable(pairs))) <= {int, str}:
        pairs = [[_plain(end, pair) for end in pair] for pair in pairs]
    in_turn = chain((_plain(vertex, vertex) for vertex in known), chain.from_iterable(pairs))
    vertices = list(dict.fromkeys(in_turn))
    if not known and set(map(type, vertices)) == {int}:
        vertices.sort()
    return number_pairs(pairs, vertices)


def _plain(end: Any, place: Any) -> Any:
    """Return a vertex as one of Python's own values. An error names the `place` that held it."""
    if type(end) in (int, str):
        return end
    if end is None or not isinstance(end, Hashable) or end != end:
        raise InputError(f"the pair {place!r:.60} has an end that cannot be a vertex")
    return end.item() if isinstance(end, np.generic) else end


def _is_fraction(end: Any) -> bool:
    return isinstance(end, float | np.floating) and not float(end).is_integer()

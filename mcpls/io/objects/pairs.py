"""Graphs that are given as rows of Python's values, or as a dict of neighbours."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from decimal import Decimal
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph import OtherIds
from mcpls.graph.notices import Kind, Notice
from mcpls.io.headings import PLAIN_PAIRS
from mcpls.io.raw import Entries, Pairs, RawGraph
from mcpls.support.errors import InputError

_AS_MATRIX = "pass a matrix as numpy.array(rows)"
_NUMBERS = (Real, Decimal, np.bool_)


def is_row(row: Any, length: int = 2) -> bool:
    """Tell whether `row` is a tuple, a list or the like, of this length."""
    if type(row) is tuple:
        return len(row) == length
    is_listing = isinstance(row, Collection) and not isinstance(row, str | bytes | Mapping)
    return is_listing and len(row) == length


def from_rows(rows: list[Any]) -> RawGraph:
    """Return the edges of rows that are all (u, v), or all (u, v, value)."""
    length = 3 if rows and is_row(rows[0], 3) else 2
    for row in rows:
        if not is_row(row, length) or (length == 3 and not _has_value(row)):
            wanted = "row (u, v, value)" if length == 3 else "pair of vertices"
            raise InputError(f"{row!r:.60} is no {wanted}; {_AS_MATRIX}")
    if length == 2:
        return from_pairs(rows)
    if len(rows) == 3 and (rows[0][1], rows[0][0]) == (rows[1][0], rows[1][1]):
        raise InputError(f"these three rows could be edges or a matrix; {_AS_MATRIX}")
    raw = from_pairs([(u, v) for u, v, _ in rows])
    assert isinstance(raw.edges, Pairs)
    raw.edges.read_values = lambda: edge_values(value for _, _, value in rows)
    raw.notices.append(Notice(Kind.EDGE_VALUES))
    return raw


def _has_value(row: Any) -> bool:
    is_ordered = not isinstance(row, set | frozenset)
    return is_ordered and isinstance(list(row)[2], (*_NUMBERS, Mapping, type(None)))


def from_pairs(pairs: Collection[Any], known: Collection[Hashable] = ()) -> RawGraph:
    """Return the edges of `pairs`, with the vertices numbered as they occur, `known` ones first.

    If none is known and all are ints, they are sorted, since the algorithms break ties by number.
    """
    if not set(map(type, chain.from_iterable(pairs))) <= {int, str}:
        pairs = [[_plain(end, pair, known) for end in pair] for pair in pairs]
    in_turn = chain((_plain(vertex, vertex, known) for vertex in known), chain.from_iterable(pairs))
    vertices = list(dict.fromkeys(in_turn))
    if not known and set(map(type, vertices)) == {int}:
        vertices.sort()
    ids, ends = number_pairs(pairs, vertices)
    return RawGraph(ids, Pairs(ends), OtherIds.ISOLATED)


def from_neighbours(neighbours: Mapping[Any, Any]) -> RawGraph:
    """Return the edges of a dict from each vertex to its neighbours, which may map to values."""
    pairs, payloads = [], []
    is_square = len(neighbours) > 1  # so far, each vertex has as many items as there are vertices
    for vertex, others in neighbours.items():
        if isinstance(others, str | bytes) or not isinstance(others, Iterable):
            raise InputError(
                f"the neighbours of {vertex!r:.60} must be a collection, not {others!r:.60}"
            )
        listed = list(others.items()) if hasattr(others, "items") else [(v, None) for v in others]
        pairs += [(vertex, other) for other, _ in listed]
        payloads += [payload for _, payload in listed]
        is_square = is_square and len(listed) == len(neighbours) and not hasattr(others, "items")
    raw = from_pairs(pairs, neighbours)
    if is_square and len(set(pairs)) < len(pairs):
        raise InputError(f"these lists seem to be the rows of a matrix; {_AS_MATRIX}")
    for names in PLAIN_PAIRS:
        if all(name in neighbours for name in names) and not any(v in neighbours for _, v in pairs):
            raise InputError(
                f"'{names[0]}' and '{names[1]}' seem to be columns; make a table of them"
            )
    assert isinstance(raw.edges, Pairs)
    # Bare numbers are the cells of a matrix, as from DataFrame.to_dict().
    are_cells = payloads and all(isinstance(payload, _NUMBERS) for payload in payloads)
    form = Entries if are_cells else Pairs
    raw.edges = form(raw.edges.ends, lambda: edge_values(payloads), are_lists=True)
    return raw


def number_pairs(pairs: Iterable[Any], vertices: Iterable[Hashable]) -> tuple[list[Any], Array]:
    """Return the distinct `vertices` as a list, and the `pairs` as positions in it."""
    numbers = {vertex: v for v, vertex in enumerate(vertices)}
    ends = np.fromiter(map(numbers.__getitem__, chain.from_iterable(pairs)), np.int64)
    return list(numbers), ends.reshape(-1, 2)


def edge_values(payloads: Iterable[Any]) -> Array:
    """Return the number that each edge carries, as it is or under the key "weight", or else NaN."""
    values = []
    for payload in payloads:
        value = payload.get("weight") if isinstance(payload, Mapping) else payload
        values.append(value if isinstance(value, _NUMBERS) else np.nan)
    listed = np.array(values)  # which keeps 32-bit values in their own precision
    return listed if listed.dtype.kind in "biuf" else listed.astype(float)


def _plain(end: Any, place: Any, known: Collection[Hashable]) -> Any:
    """Return a vertex as one of Python's own values. An error names the `place` that held it."""
    if type(end) in (int, str):
        return end
    if end is None or not isinstance(end, Hashable) or end != end:
        raise InputError(f"the pair {place!r:.60} has an end that cannot be a vertex")
    if isinstance(end, float | np.floating) and not float(end).is_integer() and end not in known:
        raise InputError(
            f"the id {end} is no whole number; if the pairs are coordinates, pass the pairs of "
            "points that are close, and if they are names, pass them as strings"
        )
    return end.item() if isinstance(end, np.generic) else end

"""The vertices that no edge shows: those of a stated count, and those that the user names."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph import Graph, Labels, from_edges, require_room
from mcpls.graph.weights import Weights
from mcpls.support.errors import InputError
from mcpls.support.machine import require_memory
from mcpls.support.text import plural

_BYTES_PER_NAME = 200


def fill_stated_count(ids: Labels, ends: Array, n: int | None) -> tuple[Labels, Array, int]:
    """Return `n` labels, `ends` as positions among them, and the number of made-up labels.

    Numbers fill the gaps in 1 to n or 0 to n - 1 if they fit there. Otherwise the further vertices
    follow the largest number, or among names are called `isolated1` and so on.
    """
    if n is None or n <= len(ids):
        return ids, ends, 0
    require_room(n, len(ends))
    lacking = n - len(ids)
    if len(ids) and isinstance(ids[0], str):
        require_memory(_BYTES_PER_NAME * n, f"naming {n:,} vertices")
        taken = set(ids)
        fresh = [name for name in (f"isolated{i + 1}" for i in range(n)) if name not in taken]
        return [*ids, *fresh[:lacking]], ends, lacking
    numbers = np.asarray(ids, np.int64)
    if not ids_fit(numbers, n):
        return np.append(numbers, numbers[-1] + np.arange(1, lacking + 1)), ends, lacking
    first = 0 if 0 in numbers[:1] else 1
    return range(first, first + n), (numbers - first).astype(np.int32)[ends], 0


def ids_fit(ids: Array, n: int) -> bool:
    """Tell whether the ids are within 1 to n, or within 0 to n - 1."""
    return not ids.size or int(ids.max()) - min(1, int(ids.min())) < n


def add_named(graph: Graph, vertices: list[Hashable]) -> Graph:
    """Return the graph with `vertices`: all of its own in a new order, or only further ones."""
    own = graph.labels_of(np.arange(graph.n))
    named = dict.fromkeys(vertices)
    unnamed = [label for label in own if label not in named]
    spellings = set(map(str, named)) if unnamed else set()
    if 0 < len(unnamed) < len(own) or any(str(label) in spellings for label in unnamed):
        raise InputError(
            f"`vertices` lacks {plural(len(unnamed), 'vertex')} of the data, such as "
            f"{unnamed[0]!r:.60}; name all as the data spells them, or only the isolated ones"
        )
    return relabelled(graph, [*unnamed, *named])


def relabelled(graph: Graph, labels: list[Any], kept: int | None = None) -> Graph:
    """Return the graph on `labels`, which hold those of its first `kept` vertices, or of all."""
    numbers = {label: v for v, label in enumerate(labels)}
    own = graph.labels_of(np.arange(graph.n if kept is None else kept))
    places = np.array([numbers[label] for label in own], np.int64)
    larger = from_edges(len(labels), places[graph.edges()], labels)
    larger.name, larger.dropped, larger.other_ids = graph.name, graph.dropped, graph.other_ids
    larger.loops = np.sort(places[graph.loops])
    if graph.read_weights:
        larger.read_weights = partial(_moved_weights, graph.read_weights, places, labels)
        larger.has_weights = graph.has_weights
    return larger


def _moved_weights(
    read: Callable[[str], Weights], places: Array, labels: list[Any], name: str
) -> Weights:
    weights = read(name)
    if len(places) < len(labels):
        added = labels[np.setdiff1d(np.arange(len(labels)), places)[0]]
        raise InputError(f"the weight of vertex {added!s:.60} is missing")
    return weights.take(np.argsort(places))

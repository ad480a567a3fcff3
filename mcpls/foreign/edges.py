"""The form that all data but a dense matrix passes through: labels, and pairs of their numbers."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.foreign.remarks import Remarks
from mcpls.foreign.selection import Selection
from mcpls.graph import Graph, Labels, from_edges
from mcpls.graph.foreign_weights import of_attribute
from mcpls.graph.weights import Weights
from mcpls.support.text import plural


@dataclass(slots=True)
class Edges:
    """A graph as it was given, with its loops, its repeats and the values of its edges."""

    labels: Labels
    ends: Array  # rows of two positions in `labels`
    values: Array | None = None  # one for each row, if a range is to choose; NaN if it has none
    attributes: Sequence[Any] | None = None  # for each vertex, a mapping that may hold its weight

    def to_graph(
        self, vertices: list[Hashable] | None, selection: Selection | None, remarks: Remarks
    ) -> Graph:
        """Return the graph of the edges in the range, with the further `vertices`."""
        if selection:
            values = np.full(len(self.ends), np.nan) if self.values is None else self.values
            self.ends = self.ends[selection.choose(values, "edge", remarks)]
        if vertices is not None:
            self._add_vertices(vertices, remarks)
        graph = from_edges(len(self.labels), self.ends, self.labels)
        if graph.m < len(self.ends):
            loops = int(np.count_nonzero(self.ends[:, 0] == self.ends[:, 1]))
            repeats = len(self.ends) - loops - graph.m
            remarks.note_dropped(loops, 0 if repeats == graph.m else repeats)  # both ways is usual
        if self.attributes is not None:
            graph.read_weights = partial(_read_weights, self.attributes, self.labels)
        return graph

    def _add_vertices(self, vertices: list[Hashable], remarks: Remarks) -> None:
        """If `vertices` has all labels, it gives their order. Otherwise new ones go to the end."""
        own = self.labels.tolist() if isinstance(self.labels, np.ndarray) else list(self.labels)
        numbers = {vertex: v for v, vertex in enumerate(dict.fromkeys(vertices))}
        unnamed = [label for label in own if label not in numbers]
        if unnamed:
            # Some but not all, or 7 beside "7", hints at two ways of naming the same things.
            spellings = set(map(str, numbers))
            if len(unnamed) < len(own) or any(str(label) in spellings for label in unnamed):
                remarks.guess(
                    f"added {plural(len(unnamed), 'vertex')} that the data has and `vertices` "
                    f"lacks, such as {unnamed[0]!r:.60}; name all, or only the isolated ones"
                )
            numbers = {vertex: v for v, vertex in enumerate(dict.fromkeys([*own, *vertices]))}
        places = np.array([numbers[label] for label in own], np.int64)
        if self.attributes is not None:
            by_label = dict(zip(own, self.attributes, strict=True))
            self.attributes = [by_label.get(vertex) for vertex in numbers]
        self.labels = list(numbers)
        self.ends = places[self.ends]


def number_pairs(pairs: Iterable[Any], vertices: Iterable[Hashable]) -> Edges:
    """Return the edges of `pairs`, whose ends are all among the distinct `vertices`."""
    numbers = {vertex: v for v, vertex in enumerate(vertices)}
    ends = np.fromiter(map(numbers.__getitem__, chain.from_iterable(pairs)), np.int64)
    return Edges(list(numbers), ends.reshape(-1, 2))


def edge_values(payloads: Iterable[Any]) -> Array:
    """Return the number that each edge carries, as it is or under the key "weight", or else NaN."""
    values = []
    for payload in payloads:
        value = payload.get("weight") if isinstance(payload, Mapping) else payload
        values.append(value if hasattr(value, "__float__") else np.nan)
    listed = np.array(values)  # which keeps 32-bit values in their own precision
    return listed if listed.dtype.kind in "biuf" else listed.astype(float)


def _read_weights(attributes: Sequence[Any], labels: Labels, name: str) -> Weights:
    return of_attribute(attributes, name, labels)

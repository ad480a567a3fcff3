"""Writing edge lists. `table/` reads them."""

import csv
import io
from typing import Any, BinaryIO

import numpy as np

from mcpls.graph import Graph
from mcpls.io.files.write_pairs import write_pairs


def write(graph: Graph, stream: BinaryIO, comment: str) -> None:
    """Write a line for each edge, with the vertices numbered from 1."""
    stream.write("".join(f"# {line}\n" for line in comment.splitlines()).encode())
    write_pairs(graph, stream)


def count_isolated(graph: Graph) -> int:
    occurs = np.zeros(graph.n, bool)
    for edges in graph.edge_blocks():
        occurs[edges] = True
    return graph.n - int(occurs.sum())


def write_own_ids(graph: Graph, stream: BinaryIO, delimiter: str) -> None:
    """Write a row for each edge, with the graph's own ids.

    A header or a count comes first, so that no reader takes the first edge for one of those.
    """
    are_numbers = all(isinstance(label, int | np.integer) for label in graph.labels)
    if delimiter == " " or count_isolated(graph):
        stream.write(f"# Nodes: {graph.n} Edges: {graph.m}\n".encode())
    if delimiter != " " or not are_numbers:
        stream.write(f"source{delimiter}target\n".encode())
    # Without quotes, a row that starts with such a mark would be a comment.
    has_marks = not are_numbers and any(str(label)[:1] in "#%" for label in graph.labels)
    for edges in graph.edge_blocks():
        text = io.StringIO()
        quoting: Any = csv.QUOTE_ALL if has_marks else csv.QUOTE_MINIMAL
        writer = csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=quoting)
        writer.writerows(zip(*map(graph.labels_of, edges.T), strict=True))
        stream.write(text.getvalue().encode(errors="replace"))

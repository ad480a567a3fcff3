"""QE, the paper's quasi-exact clique, which is exact on six vertices at a time.

It takes the first six vertices of a list, looks up a maximum clique among them in a table, and
drops from the list every vertex that is not adjacent to all of that clique. It repeats this until
the list is empty.
"""

from itertools import combinations

import numpy as np

from mcpls.compiling.jit import Array, inline
from mcpls.kernels.bits import contains

_GROUP = 6  # vertices; their 15 pairs are the bits of an index into the table


def _build_table() -> Array:
    """Return, for each graph on six positions, the smallest bit mask of a maximum clique.

    The edge between positions i > j is bit i(i-1)/2 + j of the index.
    """
    graphs = np.arange(1 << 15, dtype=np.uint16)
    table = np.zeros(len(graphs), np.uint8)
    # Each clique overwrites those before it, so the preferred ones come last.
    for mask in sorted(range(1, 1 << _GROUP), key=lambda mask: (mask.bit_count(), -mask)):
        positions = [i for i in range(_GROUP) if mask >> i & 1]
        edges = sum(1 << (i * (i - 1) // 2 + j) for j, i in combinations(positions, 2))
        table[graphs & edges == edges] = mask
    return table


TABLE = _build_table()


@inline
def _table_index(adjacency: Array, group: Array) -> int:
    index = 0
    for i in range(1, len(group)):
        for j in range(i):
            index |= contains(adjacency[group[i]], group[j]) << (i * (i - 1) // 2 + j)
    return index


@inline
def quasi_exact(adjacency: Array, vertices: Array) -> int:
    """Move QE(vertices) to the front of that ascending list and return its size."""
    size = 0
    first, end = 0, len(vertices)  # the part of the list that is still to be looked at
    while first < end:
        rest = min(first + _GROUP, end)
        mask = TABLE[_table_index(adjacency, vertices[first:rest])]
        for i in range(first, rest):
            if mask >> (i - first) & 1:
                v = vertices[i]
                vertices[size] = v
                size += 1
                kept = rest
                for u in vertices[rest:end]:
                    vertices[kept] = u
                    kept += contains(adjacency[v], u)
                end = kept
        first = rest
    return size

"""QE, the quasi-exact clique: exact on six vertices at a time, by table look-up."""

from itertools import combinations

import numpy as np

from mcpls.kernels.bits import contains
from mcpls.kernels.jit import Array, inline

_GROUP = 6


def _build_table() -> Array:
    """For each graph on six positions, the smallest bit mask of a maximum clique.

    The edge between positions i > j is bit i(i-1)/2 + j of the index.
    """
    graphs = np.arange(1 << 15, dtype=np.uint16)
    table = np.zeros(len(graphs), np.uint8)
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
    size, first, end = 0, 0, len(vertices)
    while first < end:
        rest = min(first + _GROUP, end)
        mask = TABLE[_table_index(adjacency, vertices[first:rest])]
        for i in range(first, rest):
            if mask >> (i - first) & 1:
                v = vertices[size] = vertices[i]
                size += 1
                kept = rest
                for u in vertices[rest:end]:
                    vertices[kept] = u
                    kept += contains(adjacency[v], u)
                end = kept
        first = rest
    return size

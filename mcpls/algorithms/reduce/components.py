"""Connected components."""

import numpy as np

from mcpls.graph.lists import Lists
from mcpls.kernels.jit import Array, kernel


@kernel
def find_components(lists: Lists) -> tuple[Array, Array, Array]:
    """The component of each vertex, the vertices by component, and where each component starts."""
    n = len(lists.starts) - 1
    part_of, found = np.empty(n, np.int32), np.empty(n, np.int64)
    starts, seen = np.zeros(n + 1, np.int64), np.zeros(n, np.uint8)
    parts = size = 0
    for root in range(n):
        if not seen[root]:
            seen[root], found[size] = 1, root
            done, size = size, size + 1
            while done < size:
                v = found[done]
                part_of[v] = parts
                done += 1
                for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
                    if not seen[u]:
                        seen[u], found[size] = 1, u
                        size += 1
            parts += 1
            starts[parts] = size
    return part_of, found, starts[: parts + 1]

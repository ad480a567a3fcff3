"""The networkx backend `mcpls`, as in `nx.max_weight_clique(G, backend="mcpls")`.

networkx imports this module whenever it is itself imported, so nothing here may import Numba. It
imports `functions` only for a call that uses the backend.
"""

from typing import Any

STEPS = 100_000  # of an approximation; a count, so that a call gives the same set each time

_SHORT_SEARCH = f"The best set of a search of {STEPS:,} steps."
_DESCRIPTIONS = {
    "max_weight_clique": "A proved optimum, by branch and bound.",
    "find_cliques": "The same cliques, in another order.",
    "node_clique_number": "The same numbers, without holding all cliques in memory.",
    "max_clique": _SHORT_SEARCH,
    "large_clique_size": _SHORT_SEARCH,
    "maximum_independent_set": _SHORT_SEARCH,
    "min_weighted_vertex_cover": f"{_SHORT_SEARCH} It is never heavier than networkx's own.",
}


def describe() -> dict[str, Any]:
    """Return what networkx wants to know of a backend, and shows in each function's help."""
    return {
        "backend_name": "mcpls",
        "project": "mcpls",
        "package": "mcpls",
        "short_summary": "Compiled searches for cliques, independent sets and vertex covers.",
        "functions": {name: {"additional_docs": text} for name, text in _DESCRIPTIONS.items()},
    }

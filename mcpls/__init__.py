"""Find large cliques and independent sets.

`solve` takes a file or data in memory, and returns a `Solution`. `maximal_sets` and `count_sets`
list and count all sets. `read` and `as_graph` make a `Graph` of an input that needs options, such
as a threshold. Bad or ambiguous input raises `InputError`.

>>> import mcpls
>>> mcpls.solve([("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]).vertices
['a', 'b', 'c']

The names in `__all__` are the public API. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mcpls.support.errors import InputError, InputWarning

if TYPE_CHECKING:
    from mcpls.api.graphs import as_graph, read
    from mcpls.api.listing import count_sets, maximal_sets
    from mcpls.api.solution import Solution
    from mcpls.api.solver import solve
    from mcpls.graph import Graph

__version__ = "0.4.0"
__all__ = [
    "Graph",
    "InputError",
    "InputWarning",
    "Solution",
    "as_graph",
    "count_sets",
    "maximal_sets",
    "read",
    "solve",
]

# The module of each public name that is imported only when it is first used.
_HOMES = {
    "Graph": "graph",
    "Solution": "api.solution",
    "as_graph": "api.graphs",
    "count_sets": "api.listing",
    "maximal_sets": "api.listing",
    "read": "api.graphs",
    "solve": "api.solver",
}


def __getattr__(name: str) -> Any:
    # Importing Numba takes most of a second, which `--help` and `report` must not pay.
    if name in _HOMES:
        found = getattr(import_module(f"mcpls.{_HOMES[name]}"), name)
        globals()[name] = found
        return found
    raise AttributeError(f"module 'mcpls' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

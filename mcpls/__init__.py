"""Find large cliques and independent sets.

The names in `__all__` are the public API. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mcpls.errors import InputError

if TYPE_CHECKING:
    from mcpls.formats import read
    from mcpls.graph import Graph
    from mcpls.solver import Solution, solve

__version__ = "0.1.0"
__all__ = ["Graph", "InputError", "Solution", "read", "solve"]

_HOMES = {"Graph": "graph", "Solution": "solver", "read": "formats", "solve": "solver"}


def __getattr__(name: str) -> Any:
    # Importing Numba takes most of a second, which `--help` and `report` must not pay.
    if name in _HOMES:
        found = globals()[name] = getattr(import_module(f"mcpls.{_HOMES[name]}"), name)
        return found
    raise AttributeError(f"module 'mcpls' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

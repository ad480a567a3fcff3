"""The types of the data that `solve` and `as_graph` take.

A class of another library is described by a method that it has, so that none must be installed.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Protocol, SupportsFloat, TypeAlias

from mcpls.compiling.jit import Array
from mcpls.graph import Graph


class NetworkxOrIgraph(Protocol):
    def is_directed(self) -> bool: ...


class Rustworkx(Protocol):
    def node_indices(self) -> object: ...


class ScipySparse(Protocol):
    def tocsr(self) -> object: ...


class Pandas(Protocol):
    def to_numpy(self) -> object: ...


Rows: TypeAlias = Iterable[Iterable[Hashable]]  # (u, v) or (u, v, value)
# The keys are vertices. Hashable would refuse a dict[str, ...], since keys are invariant.
Neighbours: TypeAlias = Mapping[Any, Iterable[Hashable]]
GraphData: TypeAlias = (
    Graph | NetworkxOrIgraph | Rustworkx | Array | ScipySparse | Pandas | Rows | Neighbours
)
VertexWeights: TypeAlias = (
    bool | str | Mapping[Any, SupportsFloat] | Sequence[SupportsFloat] | Array | Pandas
)

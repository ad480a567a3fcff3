"""A generated graph that is not built yet."""

from collections.abc import Callable
from dataclasses import dataclass

from mcpls.graph import Graph
from mcpls.suites.catalog import Record


@dataclass(frozen=True)
class Recipe:
    name: str  # spells out every parameter, so equal names mean equal graphs
    n: int
    density: float  # expected, or an upper estimate
    about: str
    make: Callable[[], Graph]  # must survive pickling
    record: Record | None = None

    def build(self) -> Graph:
        graph = self.make()
        graph.name = self.name
        return graph

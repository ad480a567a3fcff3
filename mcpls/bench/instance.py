"""An instance is one graph of a benchmark, with the way to read it and the problems to solve."""

from dataclasses import dataclass, field
from pathlib import Path

from mcpls.io.options import ReadOptions
from mcpls.suites.recipe import Recipe
from mcpls.support.naming import graph_name

OWN_WEIGHTS = "weighted"  # the weights are those in the graph's file
MOD_200 = "mod200"  # vertex i, counted from 1, weighs i mod 200 + 1
RENUMBERED = "~renumbered"  # ends the name of an instance whose vertices are shuffled


@dataclass(frozen=True)
class GraphFile:
    path: Path
    options: ReadOptions = field(default_factory=ReadOptions)
    content: bytes | None = None  # for a worker that does not share the disk


@dataclass(frozen=True)
class Instance:
    """A graph as the config describes it. Only the worker that gets it loads the graph itself."""

    suite: str
    name: str  # unique within its suite
    source: GraphFile | Recipe
    problems: tuple[str, ...] = ()
    renumber: bool = False
    weights: str = ""  # OWN_WEIGHTS, MOD_200, or empty for none

    @property
    def graph_name(self) -> str:
        """The name of the graph itself, without the path or the suffixes that `name` may have."""
        source = self.source
        return source.name if isinstance(source, Recipe) else graph_name(source.path.name)

    @property
    def record_names(self) -> tuple[str, str]:
        """The two names under which a config's `best_known` may list it, the preferred one first.

        Renumbering keeps a record, but weights do not.
        """
        if self.weights:
            return self.name, self.name.removesuffix(RENUMBERED)
        return self.name, self.graph_name

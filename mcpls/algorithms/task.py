"""What an algorithm is given, and what it returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from threading import Event

from mcpls.graph import Graph, SparseGraph
from mcpls.graph.matrix import matrix_bytes, write_complement
from mcpls.graph.weights import Exact, Weights
from mcpls.kernels.jit import Array
from mcpls.machine import require_memory
from mcpls.problems import MCP
from mcpls.seeds import DEFAULT_SEED

DEFAULT_TIME_LIMIT = 10.0
MOST_OPTIMA, MOST_THREADS = 10_000, 1024


@dataclass
class Task:
    graph: Graph
    problem: str
    weights: Weights | None = None

    @property
    def conflicts(self) -> int:
        """The number of pairs that cannot both be in a set."""
        return self.graph.complement_m if self.problem == MCP else self.graph.m

    @property
    def total(self) -> Exact:
        """The value of all vertices together."""
        return self.weights.total() if self.weights else self.graph.n

    def value_of(self, vertices: Array) -> Exact:
        return self.weights.total(vertices) if self.weights else len(vertices)

    @cached_property
    def adjacency(self) -> Array:
        """The matrix whose cliques are the solutions, or what a cover leaves out."""
        graph = self.graph
        if isinstance(graph, SparseGraph):
            require_memory(
                matrix_bytes(graph.n),
                f"this algorithm works on the adjacency matrix, which for {graph.n:,} vertices",
                "use 'anytime' or 'exact', which do without it",
            )
            matrix = graph.matrix()
            if self.problem != MCP:
                write_complement(matrix, matrix)
            return matrix
        return (graph if self.problem == MCP else graph.complement()).matrix()


@dataclass(slots=True)
class Options:
    time_limit: float | None = None
    steps: int | None = None
    target: Exact | None = None
    seed: int = DEFAULT_SEED
    threads: int | None = 1  # None for all cores
    stall: float | None = None
    most_optima: int | None = None  # None lists none, and 0 takes the usual cap
    times_carefully: bool = False  # repeats a short run of the paper's algorithms
    stop: Event | None = None  # set it to end a search early
    watch: Callable[[Exact, float], None] | None = None  # gets the best size and the seconds so far

    @property
    def has_limit(self) -> bool:
        return (self.time_limit, self.steps, self.target, self.stall) != (None, None, None, None)

    def with_default_limit(self) -> "Options":
        """That of `anytime`. A target alone may never be reached, so it does not replace it."""
        if (self.time_limit, self.steps, self.stall) == (None, None, None):
            return replace(self, time_limit=DEFAULT_TIME_LIMIT)
        return self


@dataclass
class Answer:
    """Not yet checked. Vertices are in range(n). With weights, sizes are weights."""

    vertices: Array
    seconds: float
    upper_bound: Exact | None = None
    history: Sequence[tuple[float, Exact]] = ()
    steps: int | None = None
    stopped_by: str | None = None
    notices: tuple[str, ...] = ()
    optima: list[Array] | None = None
    all_found: bool | None = None

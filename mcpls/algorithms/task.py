"""What an algorithm is given, and what it returns."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral, Real
from threading import Event

from mcpls.errors import InputError
from mcpls.graph import Graph, SparseGraph
from mcpls.graph.matrix import matrix_bytes, write_complement
from mcpls.graph.weights import Exact, Weights
from mcpls.kernels.jit import Array
from mcpls.machine import require_memory
from mcpls.problems import MCP
from mcpls.seeds import DEFAULT_SEED

_MAX_THREADS = 1024


@dataclass
class Task:
    graph: Graph
    problem: str
    weights: Weights | None = None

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


@dataclass(frozen=True)
class Options:
    time_limit: float | None = None
    steps: int | None = None
    target: Exact | None = None
    seed: int = DEFAULT_SEED
    threads: int = 1
    stop: Event = field(default_factory=Event)  # set it to end a search early
    watch: Callable[[Exact, float], None] | None = None  # gets the best size and the seconds so far

    def __post_init__(self) -> None:
        limit = self.time_limit
        if limit is not None and not (isinstance(limit, Real) and 0 <= limit < math.inf):
            raise InputError(f"the time limit must be a number of seconds, not {limit!r}")
        for name, least in [("steps", 0), ("seed", 0), ("threads", 1)]:
            value = getattr(self, name)
            if value is not None and not (isinstance(value, Integral) and int(value) >= least):
                raise InputError(f"{name} must be a whole number from {least} up, not {value!r}")
        if self.threads > _MAX_THREADS:
            raise InputError(f"threads must be at most {_MAX_THREADS}, not {self.threads}")

    @property
    def has_limit(self) -> bool:
        return (self.time_limit, self.steps, self.target) != (None, None, None)


@dataclass
class Answer:
    """Not yet checked. Vertices are in range(n). With weights, sizes are weights."""

    vertices: Array
    seconds: float
    upper_bound: Exact | None = None
    history: Sequence[tuple[float, Exact]] = ()
    steps: int | None = None
    stopped_by: str | None = None
    notices: Sequence[str] = ()

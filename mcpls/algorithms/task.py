"""What an algorithm is given, and what it returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from threading import Event
from typing import Any, TypeAlias

from mcpls.compiling.jit import Array
from mcpls.graph import Graph, SparseGraph
from mcpls.graph.matrix import matrix_bytes, write_complement
from mcpls.graph.notices import Notice
from mcpls.graph.weights import Exact, Weights
from mcpls.support.machine import require_memory
from mcpls.support.problems import MCP, MVC
from mcpls.support.seeds import DEFAULT_SEED

DEFAULT_TIME_LIMIT = 10.0  # seconds, for an `anytime` that was given no limit
MOST_OPTIMA = 10_000  # that are listed unless the user names a cap; a graph may have countless ones
MOST_THREADS = 1024  # more than this is taken for a mistake

Watch: TypeAlias = Callable[[Exact, Exact, float], None]  # the best value, the bound, the seconds


@dataclass
class Task:
    """A problem on a graph.

    If the graph is only a part of the user's, the vertices outside it that every answer must hold
    are called *fixed*.
    """

    graph: Graph
    problem: str
    weights: Weights | None = None
    fixed_size: int = 0  # the number of fixed vertices, which will be added to the answer
    fixed_value: Exact = 0  # their value together
    notices: Sequence[Notice] = ()  # of what its input had and it does not use
    _adjacency: Array | None = field(default=None, init=False, repr=False)

    @property
    def conflicts(self) -> int:
        """The number of pairs that cannot both be in a set."""
        return self.graph.complement_m if self.problem == MCP else self.graph.m

    @property
    def total(self) -> Exact:
        """The value of all vertices together."""
        return self.weights.total() if self.weights else self.graph.n

    def value_of(self, vertices: Array) -> Exact:
        """Return the weight of a set, or without weights its size."""
        return self.weights.total(vertices) if self.weights else len(vertices)

    def is_better(self, first: Array, second: Array) -> bool:
        """Tell whether the first of two answers is strictly the better one."""
        one, other = self.value_of(first), self.value_of(second)
        return one < other if self.problem == MVC else one > other

    @property
    def adjacency(self) -> Array:
        """The matrix whose cliques are the solutions, or for a cover the vertices it leaves out."""
        if self._adjacency is None:
            self._adjacency = self._build_adjacency()
        return self._adjacency

    def _build_adjacency(self) -> Array:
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
    """The limits of a run, and how it keeps in touch with its caller."""

    time_limit: float | None = None  # in seconds
    steps: int | None = None  # the most moves and tree nodes
    target: Exact | None = None  # a set of this value, or a better one, ends the search
    seed: int = DEFAULT_SEED
    threads: int | None = 1  # None for all cores
    without: frozenset[str] = frozenset()  # the stages and workers to leave out of the plan
    stall: float | None = None  # this many seconds without a better set end the search
    most_optima: int | None = None  # the most optima to list; None lists none, and 0 the usual cap
    times_carefully: bool = False  # repeat a short run of the paper's algorithms to time it
    stop: Event | None = None  # set it to end a search early
    watch: Watch | None = None  # is called often, for a display
    start: Array | None = None  # a valid set to begin from
    # This is called with better answers during the search, and may keep and change them.
    on_gain: Callable[["Answer"], None] | None = None
    on_plan: Callable[[Any, Any], object] | None = None  # gets the plan and its subproblem

    @property
    def has_limit(self) -> bool:
        return (self.time_limit, self.steps, self.target, self.stall) != (None, None, None, None)

    @property
    def is_open_ended(self) -> bool:
        """Whether no limit is sure to end a search. A target may never be reached."""
        return self.time_limit is None and self.steps is None and self.stall is None

    def with_default_limit(self) -> "Options":
        """Return these options, with the default time limit of `anytime` if they need one."""
        return replace(self, time_limit=DEFAULT_TIME_LIMIT) if self.is_open_ended else self


@dataclass
class Answer:
    """What an algorithm returns, before it is checked. Vertices are in range(n).

    The fields are those of `Solution`, which explains them.
    """

    vertices: Array
    seconds: float
    upper_bound: Exact | None = None
    history: Sequence[tuple[float, Exact]] = ()
    steps: int | None = None
    stopped_by: str | None = None
    notices: tuple[str, ...] = ()
    optima: list[Array] | None = None
    all_found: bool | None = None

    def with_set(self, vertices: Array, history: Sequence[tuple[float, Exact]]) -> "Answer":
        """Return a copy that holds another set, and lists no optima beside it."""
        other = replace(self, vertices=vertices, history=history)
        if self.optima:
            other.optima, other.all_found = [vertices], False
        return other


Solver: TypeAlias = Callable[[Task, Options], Answer]

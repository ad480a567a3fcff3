"""From a set of the reduced graph back to one of the whole.

Every rule logs records of one form: *v joins the set if any, or if none, of these vertices is in
it*. Lifting plays them backwards. In the log, a record consists of those vertices, their count, the
condition (`IF_ANY` or `IF_NONE`) and v, in that order.
"""

from dataclasses import dataclass, replace

import numpy as np

from mcpls.algorithms.reduce.editable import Editable, remaining
from mcpls.algorithms.weights import weights_of
from mcpls.compiling.jit import Array, hot_kernel, inline
from mcpls.graph.lists import Lists, induced_lists
from mcpls.graph.traversal import find_components
from mcpls.support.pausable import Pausable

IF_NONE, IF_ANY = range(2)


@dataclass
class Reduction:
    """A reduced graph, with all that is needed to lift its sets to the original one."""

    graph: Lists
    weights: Array | None
    offset: int  # what lifting adds to the value of any set
    ids: Array  # of its vertices in the edited graph
    _log: Array
    _n: int  # the number of original vertices, which have the first ids
    _id_count: int  # with the vertices that rules added

    def in_search_order(self) -> Pausable["Reduction"]:
        """Return a copy that is numbered breadth first, so that neighbours are near in memory."""
        order = find_components(self.graph)[1]
        graph = yield from induced_lists(self.graph, order)
        return replace(
            self, graph=graph, weights=weights_of(self.weights, order), ids=self.ids[order]
        )

    def lift(self, vertices: Array) -> Array:
        """Return the set of the original graph that a set of the reduced one stands for."""
        chosen = np.zeros(self._id_count, bool)
        chosen[self.ids[vertices]] = True
        _play_back(self._log, chosen)
        return np.flatnonzero(chosen[: self._n])


def unreduced(lists: Lists, weights: Array | None) -> Reduction:
    """Return the reduction that leaves a graph as it is."""
    n = len(lists.starts) - 1
    return Reduction(lists, weights, 0, np.arange(n), np.empty(0, np.int32), n, n)


def reduction_of(graph: Editable, weights: Array | None, original: Lists) -> Reduction:
    """Return the reduction that the edits so far amount to. Later ones do not change it."""
    state, n = graph.state[0], len(original.starts) - 1
    if state["ids"] == state["n"] == n:
        return unreduced(original, weights_of(weights, np.arange(n)))
    left, kept = remaining(graph)
    log = graph.log[: state["logged"]]
    return Reduction(
        left, weights_of(weights, kept), int(state["offset"]), kept, log, n, int(state["ids"])
    )


@inline
def log_vertex(graph: Editable, v: int) -> None:
    graph.log[np.uint64(graph.state[0].logged)] = v
    graph.state[0].logged += 1


@inline
def log_rule(graph: Editable, v: int, condition: int, count: int) -> None:
    """End a record: v joins the set on a condition about the last `count` vertices logged."""
    log_vertex(graph, count)
    log_vertex(graph, condition)
    log_vertex(graph, v)


@hot_kernel
def _play_back(log: Array, chosen: Array) -> None:
    """Decide the removed vertices in the mask `chosen`, from the last record to the first."""
    end = len(log)
    while end:
        count, condition, v = log[end - 3], log[end - 2], log[end - 1]
        end -= 3 + count
        is_any = False
        for at in range(end, end + count):
            is_any |= chosen[log[at]]
        chosen[v] = is_any == (condition == IF_ANY)

"""Checking a vertex set against the graph as it was read.

A bug in a search must not be able to hide itself here. So this module reads the graph's arrays with
NumPy and plain Python only: it calls no compiled code, and no search calls it.

Two vertices are *in conflict* if they cannot both be in a set: for a clique if they are not
adjacent, and for an independent set if they are. A vertex cover is checked as the independent set
that it leaves out, and must also hold every vertex with a loop.
"""

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph import DenseGraph, Graph
from mcpls.support.errors import InvalidAnswerError
from mcpls.support.problems import MCP, MIS, MVC, SET_NAMES

_ROWS_AT_A_TIME = 1024  # limits the part of a matrix that is copied
_FEW = 256  # up to this many vertices, plain Python is quicker than NumPy


def check_answer(graph: Graph, problem: str, chosen: Array) -> None:
    """Raise `InvalidAnswerError` unless the sorted array `chosen` is a valid set for `problem`."""
    if len(chosen) and (chosen[0] < 0 or chosen[-1] >= graph.n):
        raise InvalidAnswerError("the answer holds a vertex that is not in the graph")
    has_loops = problem == MVC and len(graph.loops)
    if not has_loops and _passes_quick_check(graph, problem, chosen):
        return
    if (chosen[1:] == chosen[:-1]).any():
        raise InvalidAnswerError("the answer holds a vertex twice")
    conflict = describe_conflict(graph, problem, chosen)
    if conflict:
        raise InvalidAnswerError(f"the answer is no {SET_NAMES[problem]}: {conflict}")


def describe_conflict(graph: Graph, problem: str, chosen: Array) -> str | None:
    """Return words that name a pair which makes `chosen` invalid, or None if it is valid."""
    if problem == MVC:
        uncovered = graph.labels_of(np.setdiff1d(graph.loops, chosen)[:1])
        if uncovered:
            return f"{uncovered[0]} has a loop, and is not in it"
        edge = describe_conflict(graph, MIS, _left_out(graph, chosen))
        return f"{edge}, and neither is in it" if edge else None
    offenders = chosen[_in_conflict_with(graph, problem, chosen)[chosen]]
    if not len(offenders):
        return None
    partners = offenders[_in_conflict_with(graph, problem, offenders[:1])[offenders]]
    first, second = graph.labels_of(np.array([offenders[0], partners[0]]))
    return f"{first} and {second} are {'not ' if problem == MCP else ''}adjacent"


def addable_vertices(graph: Graph, problem: str, chosen: Array) -> Array:
    """Return the vertices that could join a valid set, or for a cover, that could leave it."""
    if problem == MVC:
        return np.setdiff1d(addable_vertices(graph, MIS, _left_out(graph, chosen)), graph.loops)
    is_barred = _in_conflict_with(graph, problem, chosen)
    is_barred[chosen] = True
    return np.flatnonzero(~is_barred)


def _left_out(graph: Graph, chosen: Array) -> Array:
    return np.flatnonzero(~_mask_of(graph, chosen))


def _mask_of(graph: Graph, vertices: Array) -> Array:
    mask = np.zeros(graph.n, bool)
    mask[vertices] = True
    return mask


def _in_conflict_with(graph: Graph, problem: str, chosen: Array) -> Array:
    """Return a mask of the vertices in conflict with any of the distinct vertices `chosen`."""
    if isinstance(graph, DenseGraph):
        return _conflicts_in_matrix(graph.matrix(), problem, chosen)
    starts, targets = graph.lists()
    is_chosen = _mask_of(graph, chosen)
    neighbours = targets[np.repeat(is_chosen, np.diff(starts))]
    if problem == MCP:
        return np.bincount(neighbours, minlength=graph.n) + is_chosen < len(chosen)
    return _mask_of(graph, neighbours)


def _conflicts_in_matrix(matrix: Array, problem: str, chosen: Array) -> Array:
    """Do what `_in_conflict_with` does, on a bit matrix."""
    conflicts = np.zeros(matrix.shape[1], np.uint64)
    for first in range(0, len(chosen), _ROWS_AT_A_TIME):
        part = chosen[first : first + _ROWS_AT_A_TIME]
        rows = matrix[part]
        if problem == MCP:
            # A vertex is not adjacent to itself, and yet is in no conflict with itself.
            own_bits = np.uint64(1) << (part % 64).astype(np.uint64)
            rows[np.arange(len(part)), part // 64] |= own_bits
            rows = ~rows
        conflicts |= np.bitwise_or.reduce(rows)
    return np.unpackbits(conflicts.view(np.uint8), count=len(matrix), bitorder="little").view(bool)


def _passes_quick_check(graph: Graph, problem: str, chosen: Array) -> bool:
    """Confirm a valid set in plain Python if it or the graph is small. False decides nothing."""
    if isinstance(graph, DenseGraph):
        return graph.n <= _FEW and _is_valid_in_matrix(graph.matrix(), problem, chosen.tolist())
    if problem == MVC or len(chosen) > _FEW:
        return False
    # Reading only the lists of the chosen vertices spares a pass over all the others.
    starts, targets = graph.lists()
    members = set(chosen.tolist())
    wanted = len(members) - 1 if problem == MCP else 0
    return len(members) == len(chosen) and all(
        len(members.intersection(targets[starts[v] : starts[v + 1]].tolist())) == wanted
        for v in members
    )


def _is_valid_in_matrix(matrix: Array, problem: str, members: list[int]) -> bool:
    """Tell whether `members` are distinct and a valid set, with Python's integers as bitsets."""
    bitset = 0
    for v in members:
        bitset |= 1 << v
    if bitset.bit_count() < len(members):
        return False
    if problem == MVC:
        bitset = ~bitset
        members = [v for v in range(len(matrix)) if (bitset >> v) & 1]
    rows = matrix.tobytes()
    width = 8 * matrix.shape[1]
    for v in members:
        neighbours = int.from_bytes(rows[v * width : (v + 1) * width], "little")
        wanted = bitset ^ (1 << v) if problem == MCP else 0
        if neighbours & bitset != wanted:
            return False
    return True

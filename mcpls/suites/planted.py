"""Graphs in the style of BHOSLIB, with a hidden independent set that is known to be largest.

The vertices form disjoint cliques. Each *constraint* picks two of them, and makes edges of a random
share of the pairs between them. One vertex of each clique is hidden: no edge joins two of those.
This is Model RB of Xu and Li, "Exact Phase Transitions in Random Constraint Satisfaction Problems"
(2000), with a planted solution.

Users keep seeds in place of graphs, so the numbers drawn here must never change.
"""

from decimal import Decimal
from functools import partial
from hashlib import shake_128

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph import DenseGraph, Graph
from mcpls.graph.matrix import add_edges, empty_matrix
from mcpls.suites.catalog import Record
from mcpls.suites.recipe import Recipe
from mcpls.support.errors import InputError
from mcpls.support.problems import MIS

# The number and the size of the cliques, as in the names of the BHOSLIB graphs.
_SHAPES = [(30, 15), (35, 17), (40, 19), (45, 21), (50, 23), (53, 24), (56, 25), (59, 26)]
_LARGEST = 1000  # cliques, and vertices in each; that matrix would take 125 GB
_FORBIDDEN_SHARE = Decimal("0.25")  # of the pairs between two cliques, for each constraint


def planted(seed: int) -> list[Recipe]:
    """Return the recipes of the collection: five graphs of each shape."""
    return [planted_recipe(*shape, index, seed) for shape in _SHAPES for index in range(1, 6)]


def planted_recipe(cliques: int, size: int, index: int, seed: int) -> Recipe:
    """Return the recipe of graph number `index` with `cliques` cliques of `size` vertices."""
    name = f"planted-rb{cliques}-{size}-{index}_s{seed}"
    if not (2 <= cliques <= _LARGEST and 2 <= size <= _LARGEST):
        raise InputError(f"{name}: the number and the size of the cliques must be 2 to {_LARGEST}")
    n = cliques * size
    edges = n * (size - 1) / 2 + _constraint_count(cliques, size) * size**2 / 4
    return Recipe(
        name=name,
        n=n,
        density=min(1, 2 * edges / (n * (n - 1))),
        about=f"BHOSLIB-style graph by mcpls, not an original; independence number {cliques}",
        make=partial(_model_rb, name, cliques, size),
        record=Record(MIS, cliques, proven=True, source="planted optimum"),
    )


def _constraint_count(cliques: int, size: int) -> int:
    """Return the number of constraints at the model's phase transition, where it is hardest.

    Decimal's logarithm, unlike that of floats, is rounded alike on every machine.
    """
    return round(cliques * Decimal(size).ln() / -(1 - _FORBIDDEN_SHARE).ln())


def _draw(count: int, *key: object) -> Array:
    """Return `count` random 32-bit numbers that depend on `key` alone."""
    stream = shake_128("/".join(map(str, key)).encode())
    return np.frombuffer(stream.digest(4 * count), "<u4").astype(np.int64)


def _model_rb(name: str, cliques: int, size: int) -> Graph:
    matrix = empty_matrix(cliques * size)
    cells = np.arange(size * size)
    pairs = np.column_stack((cells // size, cells % size))
    for clique in range(cliques):
        add_edges(matrix, (pairs + clique * size).astype(np.int32))
    hidden = _draw(cliques, name, "spared") % size
    for constraint in range(_constraint_count(cliques, size)):
        draws = _draw(len(cells) + 2, name, constraint)
        first = draws[-1] % cliques
        second = (first + 1 + draws[-2] % (cliques - 1)) % cliques
        shuffled = np.argsort(draws[:-2], kind="stable")
        shuffled = shuffled[shuffled != hidden[first] * size + hidden[second]]
        forbidden = pairs[shuffled[: round(_FORBIDDEN_SHARE * len(cells))]]
        add_edges(matrix, (forbidden + np.array([first, second]) * size).astype(np.int32))
    return DenseGraph(matrix)

"""BHOSLIB-style graphs: Xu's Model RB with a planted independent set.

Users keep seeds in place of graphs, so the numbers drawn here must never change.
"""

from decimal import Decimal
from functools import partial
from hashlib import shake_128

import numpy as np

from mcpls.errors import InputError
from mcpls.graph import DenseGraph, Graph
from mcpls.graph.matrix import add_edges, empty_matrix
from mcpls.kernels.jit import Array
from mcpls.problems import MIS
from mcpls.suites.catalog import Record
from mcpls.suites.recipe import Recipe

_SHAPES = [(30, 15), (35, 17), (40, 19), (45, 21), (50, 23), (53, 24), (56, 25), (59, 26)]
_LARGEST = 1000
_FORBIDDEN_SHARE = Decimal("0.25")


def planted(seed: int) -> list[Recipe]:
    return [planted_recipe(*shape, index, seed) for shape in _SHAPES for index in range(1, 6)]


def planted_recipe(cliques: int, size: int, index: int, seed: int) -> Recipe:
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
    """At the model's phase transition, where it is hardest. Decimal rounds alike everywhere."""
    return round(cliques * Decimal(size).ln() / -(1 - _FORBIDDEN_SHARE).ln())


def _draw(count: int, *key: object) -> Array:
    stream = shake_128("/".join(map(str, key)).encode())
    return np.frombuffer(stream.digest(4 * count), "<u4").astype(np.int64)


def _model_rb(name: str, cliques: int, size: int) -> Graph:
    matrix = empty_matrix(cliques * size)
    cells = np.arange(size * size)
    pairs = np.column_stack((cells // size, cells % size))
    for clique in range(cliques):
        add_edges(matrix, (pairs + clique * size).astype(np.int32))
    spared = _draw(cliques, name, "spared") % size
    for constraint in range(_constraint_count(cliques, size)):
        draws = _draw(len(cells) + 2, name, constraint)
        first = draws[-1] % cliques
        second = (first + 1 + draws[-2] % (cliques - 1)) % cliques
        shuffled = np.argsort(draws[:-2], kind="stable")
        shuffled = shuffled[shuffled != spared[first] * size + spared[second]]
        forbidden = pairs[shuffled[: round(_FORBIDDEN_SHARE * len(cells))]]
        add_edges(matrix, (forbidden + np.array([first, second]) * size).astype(np.int32))
    return DenseGraph(matrix)

"""Weights as a program passes them: a flag, an attribute's name, a mapping or a sequence."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mcpls.graph import Graph, Labels
from mcpls.graph.weights import ATTRIBUTE, MOST_WEIGHT, Weights, exact_number
from mcpls.support.errors import InputError
from mcpls.support.text import plural

_NO_SEQUENCES = (set, frozenset, bytes)  # these have a length, but are no list of weights


def as_weights(given: Any, graph: Graph) -> Weights:
    """Return the weights that the argument `weights` of `solve` gives to the graph's vertices."""
    if given is True or isinstance(given, str):
        name = ATTRIBUTE if given is True else given
        if graph.read_weights:
            return graph.read_weights(name)
        return of_attribute([], name, graph.labels)
    if type(given) is np.ndarray and given.shape == (graph.n,):
        return _of_values(given, graph.labels)
    if hasattr(given, "items"):  # a pandas Series too
        given = _in_order(list(given.items()), graph)
    elif not _is_sequence(given):
        raise InputError(
            f"weights must be True, an attribute's name, a mapping or a sequence, not {given!r:.60}"
        )
    if len(given) != graph.n:
        raise InputError(f"{plural(graph.n, 'vertex')} cannot take {plural(len(given), 'weight')}")
    return _of_values(given, graph.labels)


def of_attribute(nodes: Sequence[Any], name: str, labels: Labels) -> Weights:
    """Return the weights in the attribute `name`. `nodes` has a mapping for each vertex."""
    values = [data.get(name) if isinstance(data, Mapping) else None for data in nodes]
    if len(labels) and all(value is None for value in values):
        wanted = "vertex weights" if name == ATTRIBUTE else f"node attribute '{name}'"
        raise InputError(f"this graph has no {wanted}")
    return _of_values(values, labels)


def _is_sequence(given: object) -> bool:
    is_scalar_array = getattr(given, "ndim", 1) == 0
    return hasattr(given, "__len__") and not (is_scalar_array or isinstance(given, _NO_SEQUENCES))


def _in_order(items: list[tuple[Any, Any]], graph: Graph) -> list[Any]:
    """Return the values of pairs (label, value) in the order of the vertices, None where missing.

    Labels that the graph lacks are ignored, since one mapping may serve many subgraphs.
    """
    by_label = dict(items)
    if len(by_label) < len(items):
        raise InputError("the weights name a vertex twice")
    return [by_label.get(label) for label in graph.labels_of(np.arange(graph.n))]


def _of_values(values: Any, labels: Labels) -> Weights:
    """Return the weights for one value per vertex, or raise `InputError` for a bad value."""
    is_array = type(values) is np.ndarray
    kinds = set() if is_array else set(map(type, values))
    if kinds == {int} and max(map(abs, values)) < MOST_WEIGHT:
        return Weights.of_whole(list(values), 1)
    if is_array or kinds in ({float}, {np.float64}):
        weights = Weights.of_array(np.asarray(values))
        if weights:
            return weights
    # Going through the values one by one is slow, but takes any mixture and can name a bad one.
    exact = []
    for v, value in enumerate(values):
        try:
            exact.append(exact_number(value))
        except ValueError as fault:
            cause = "is missing" if value is None else f"{fault}: {value!s:.40}"
            raise InputError(f"the weight of vertex {labels[v]!s:.60} {cause}") from None
    return Weights.of(exact)

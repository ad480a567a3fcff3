"""Joining a graph and its vertex weights, wherever those come from."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from mcpls.graph import Graph, Labels, OtherIds
from mcpls.graph.notices import Kind, Notice
from mcpls.graph.weights import ATTRIBUTE, MOST_WEIGHT, Weights, exact_number
from mcpls.io.build.isolated import relabelled
from mcpls.io.fields import TOTALS, is_missing
from mcpls.support.errors import InputError
from mcpls.support.text import plural

_NO_SEQUENCES = (set, frozenset, bytes)  # these have a length, but are no list of weights


class WeightsById(NamedTuple):
    """A mapping from a program, or the rows of a table."""

    values: Mapping[Hashable, Any]
    # Takes a cause and the id to blame, or None for the whole, and adds the place in a file.
    error: Callable[[str, Hashable], InputError] = lambda cause, _: InputError(cause)


def weigh(graph: Graph, given: Any) -> tuple[Graph, Weights, list[Notice]]:
    """Return the graph, which the weights may have given isolated vertices, and its weights.

    `given` is True, an attribute's name, a mapping, a `WeightsById` or a sequence.
    """
    if given is True or isinstance(given, str):
        name = ATTRIBUTE if given is True else given
        if graph.read_weights:
            return graph, graph.read_weights(name), []
        return graph, of_attribute([], name, graph.labels), []
    if type(given) is np.ndarray and given.shape == (graph.n,):
        return graph, _of_values(given, graph.labels), []
    if hasattr(given, "items"):  # a pandas Series too
        values = dict(given.items())
        if len(values) < len(given):
            raise InputError("the weights name a vertex twice")
        given = WeightsById(values)
    if isinstance(given, WeightsById):
        return _join(graph, given)
    is_scalar_array = getattr(given, "ndim", 1) == 0
    if not hasattr(given, "__len__") or is_scalar_array or isinstance(given, _NO_SEQUENCES):
        raise InputError(
            f"weights must be True, an attribute's name, a mapping or a sequence, not {given!r:.60}"
        )
    if len(given) != graph.n:
        raise InputError(f"{plural(graph.n, 'vertex')} cannot take {plural(len(given), 'weight')}")
    return graph, _of_values(given, graph.labels), []


def _join(graph: Graph, given: WeightsById) -> tuple[Graph, Weights, list[Notice]]:
    labels = graph.labels_of(np.arange(graph.n))
    known = set(labels[: graph.n - graph.unnamed])
    others = [id for id in given.values if id not in known]
    if others and graph.other_ids is OtherIds.REFUSED:
        raise given.error(f"{others[0]!r:.60} has a weight, but is no vertex", others[0])
    if others and graph.other_ids is OtherIds.ISOLATED and len(others) >= graph.unnamed:
        _require_all(labels[: len(known)], given)
        graph = _with_isolated(graph, labels[: len(known)], others, given)
        labels, others = graph.labels_of(np.arange(graph.n)), []
    _require_all(labels, given)
    notices = [Notice(Kind.STRAY_WEIGHTS, len(others), f"{others[0]!r:.60}")] if others else []
    return graph, _of_values([given.values[label] for label in labels], labels), notices


def _require_all(labels: list[Any], given: WeightsById) -> None:
    lacking = [label for label in labels if label not in given.values]
    if lacking:
        more = f", as are those of {plural(len(lacking) - 1, 'other')}" if len(lacking) > 1 else ""
        raise given.error(f"the weight of vertex {lacking[0]!s:.60} is missing{more}", None)


def _with_isolated(graph: Graph, own: list[Any], others: list[Any], given: WeightsById) -> Graph:
    """Return the graph with the `others` as isolated vertices, in place of any unnamed ones."""
    others = [id.item() if isinstance(id, np.generic) else id for id in others]
    are_numbers = all(type(label) is int for label in own)
    for id in others:
        is_no_name = id is None or is_missing(str(id)) or str(id).lower() in TOTALS
        if is_no_name or (own and are_numbers and type(id) is not int):
            raise given.error(f"{id!r:.60} has a weight, but is no vertex", id)
    labels = own + others
    return relabelled(graph, sorted(labels) if own and are_numbers else labels, kept=len(own))


def of_attribute(
    nodes: Sequence[Any], name: str, labels: Labels, file: str | None = None
) -> Weights:
    """Return the weights in the attribute `name`. `nodes` has a mapping for each vertex."""
    values = [data.get(name) if isinstance(data, Mapping) else None for data in nodes]
    if len(labels) and all(value is None for value in values):
        wanted = "vertex weights" if name == ATTRIBUTE else f"node attribute '{name}'"
        raise InputError(f"this graph has no {wanted}", file)
    return _of_values(values, labels, file)


def have_weights(nodes: Sequence[Any]) -> bool:
    """Tell whether any of the mappings `nodes` has a weight under the usual name."""
    return any(isinstance(data, Mapping) and data.get(ATTRIBUTE) is not None for data in nodes)


def _of_values(values: Any, labels: Labels, file: str | None = None) -> Weights:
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
            raise InputError(f"the weight of vertex {labels[v]!s:.60} {cause}", file) from None
    return Weights.of(exact)

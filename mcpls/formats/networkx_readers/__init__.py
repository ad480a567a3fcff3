"""The formats whose nodes and edges have attributes, which are read into a networkx graph.

Where networkx's own reader is used, the module adds the checks that it lacks.
"""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from mcpls.formats.build import as_labels, build, in_order
from mcpls.formats.fields import value_of
from mcpls.formats.pairs import IGNORED_VALUES
from mcpls.formats.source import Source
from mcpls.formats.vertex_weights import IGNORED_WEIGHTS
from mcpls.graph import Graph, Labels
from mcpls.graph.foreign_weights import of_attribute
from mcpls.graph.weights import ATTRIBUTE, Weights
from mcpls.support.errors import InputError
from mcpls.support.machine import require_memory
from mcpls.support.text import plural, shorten

_MEMORY_PER_BYTE = 40
_VALUE_NAMES = ("weight", "value")


@contextmanager
def parsing(source: Source, format: str) -> Iterator[None]:
    """Check that there is memory to parse `format`, and turn any failure into an `InputError`."""
    require_memory(_MEMORY_PER_BYTE * len(source.data), f"reading {format}")
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except RecursionError:
        raise InputError(f"the {format} is nested too deeply", source.name) from None
    except Exception as error:  # on a damaged file, networkx fails with whatever comes first
        cause = str(error) or repr(error)
        if isinstance(error, KeyError):
            cause = f"it lacks {error}"
        raise InputError(f"broken {format}: {shorten(cause, 150)}", source.name) from None


def several_graphs(source: Source, count: int) -> InputError:
    """Return the error for a file that holds `count` graphs."""
    cause = f"the file holds {count:,} graphs, and mcpls reads one at a time; save each alone"
    return InputError(cause, source.name)


def convert(
    source: Source, parsed: Any, names: Sequence[Any] | None = None, has_unit_weights: bool = False
) -> Graph:
    """Return the graph of the networkx graph `parsed`.

    `names` replace its nodes, in their order. With `has_unit_weights`, the format gives the weight
    1 to an edge that states none.
    """
    numbers = {node: v for v, node in enumerate(parsed)}
    edges = list(parsed.edges(data=True))
    ends = np.array([(numbers[u], numbers[v]) for u, v, _ in edges], np.int32).reshape(-1, 2)
    default = _default(parsed, "edge_default")
    attributes = [data | (default | data) for *_, data in edges]  # an edge's own keys come first
    if has_unit_weights and source.options.has_range:
        _add_unit_weights(source, attributes)
    values = np.array([_value(data) for data in attributes])
    if not source.options.has_range and (np.nan_to_num(values, nan=1) != 1).any():
        source.notices.append(IGNORED_VALUES)
    listed = as_labels(source, list(parsed) if names is None else names)
    graph = build(source, *in_order(listed, ends), values=values)
    default = _default(parsed, "node_default")
    if default or any(parsed.nodes.values()):
        nodes = dict(zip(listed, parsed.nodes.values(), strict=True))
        in_turn = [_with_weight(default | nodes[label]) for label in graph.labels]
        graph.read_weights = partial(_read_weights, source.name, in_turn, graph.labels)
        if any(ATTRIBUTE in data for data in in_turn):
            source.notices.append(IGNORED_WEIGHTS)
    return graph


def _add_unit_weights(source: Source, attributes: list[dict[str, Any]]) -> None:
    """Give the weight 1 to the edges without one, unless the file's values go by another name."""
    names = [{str(key).lower() for key in data} for data in attributes]
    if any("value" in each for each in names):
        return
    lacking = [data for data, each in zip(attributes, names, strict=True) if "weight" not in each]
    for data in lacking:
        data["weight"] = 1
    if lacking:
        source.notices.append(f"gave the weight 1 to {plural(len(lacking), 'edge')} without one")


def _default(parsed: Any, key: str) -> dict[str, Any]:
    """Return the default attributes that the graph keeps under `key`, or none."""
    default = parsed.graph.get(key) if isinstance(parsed.graph, dict) else None
    return default if isinstance(default, dict) else {}


def _with_weight(data: dict[str, Any]) -> dict[str, Any]:
    """Return a node's attributes with `weight` in lower case too, as Gephi writes `Weight`."""
    return {key.lower(): x for key, x in data.items() if str(key).lower() == ATTRIBUTE} | data


def _read_weights(file: str, nodes: list[dict[str, Any]], labels: Labels, name: str) -> Weights:
    try:
        return of_attribute(nodes, name, labels)
    except InputError as error:
        raise InputError(str(error), file) from None


def _value(data: dict[str, Any]) -> float:
    """Return the number in an edge's attribute `weight` or `value`, or NaN without one."""
    found = (value for key, value in data.items() if str(key).lower() in _VALUE_NAMES)
    value = value_of(str(next(found, "")).strip())
    return np.nan if value is None else value

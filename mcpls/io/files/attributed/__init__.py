"""The formats whose nodes and edges have attributes, which are read into a networkx graph.

Where networkx's own reader is used, the module adds the checks that it lacks.
"""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from mcpls.graph import OtherIds
from mcpls.graph.weights import ATTRIBUTE
from mcpls.io.build.weights import have_weights, of_attribute
from mcpls.io.fields import value_of
from mcpls.io.files.source import Source
from mcpls.io.raw import Pairs, RawGraph
from mcpls.io.renumber import of_texts
from mcpls.support.errors import InputError
from mcpls.support.machine import require_memory
from mcpls.support.text import shorten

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
) -> RawGraph:
    """Return the graph of the networkx graph `parsed`.

    `names` replace its nodes, in their order. With `has_unit_weights`, the format gives the weight
    1 to an edge that states none.
    """
    numbers = {node: v for v, node in enumerate(parsed)}
    edges = list(parsed.edges(data=True))
    ends = np.array([(numbers[u], numbers[v]) for u, v, _ in edges], np.int32).reshape(-1, 2)
    default = _default(parsed, "edge_default")
    attributes = [data | (default | data) for *_, data in edges]  # an edge's own keys come first
    has_value = any(str(key).lower() == "value" for data in attributes for key in data)
    fallback = 1 if has_unit_weights and not has_value else np.nan
    values = np.array([_value(data, fallback) for data in attributes])
    if (np.nan_to_num(values, nan=1) != 1).any():
        source.note_values()
    ids, places = of_texts(list(parsed) if names is None else names, np.arange(len(parsed)))
    default = _default(parsed, "node_default")
    in_file_order = list(parsed.nodes.values())
    nodes = [_with_weight(default | in_file_order[v]) for v in np.argsort(places).tolist()]
    return source.raw_graph(
        ids,
        Pairs(places[ends], lambda: values),
        other_ids=OtherIds.UNUSED,
        read_weights=partial(of_attribute, nodes, labels=ids, file=source.name),
        has_weights=have_weights(nodes),
    )


def _default(parsed: Any, key: str) -> dict[str, Any]:
    """Return the default attributes that the graph keeps under `key`, or none."""
    default = parsed.graph.get(key) if isinstance(parsed.graph, dict) else None
    return default if isinstance(default, dict) else {}


def _with_weight(data: dict[str, Any]) -> dict[str, Any]:
    """Return a node's attributes with `weight` in lower case too, as Gephi writes `Weight`."""
    return {key.lower(): x for key, x in data.items() if str(key).lower() == ATTRIBUTE} | data


def _value(data: dict[str, Any], fallback: float) -> float:
    """Return the number in an edge's attribute `weight` or `value`, or `fallback` without one."""
    found = (value for key, value in data.items() if str(key).lower() in _VALUE_NAMES)
    value = value_of(str(next(found, fallback)).strip())
    return np.nan if value is None else value

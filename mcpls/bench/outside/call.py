"""The process in which a Python solver runs. It stays clear of Numba, to start quickly."""

import inspect
import json
import operator
import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from pathlib import Path
from time import perf_counter
from types import SimpleNamespace
from typing import Any

import numpy as np


def main(here: str, name: str, request_file: str = "", reply_file: str = "") -> None:
    """Without a request, only check that the function loads."""
    sys.path.insert(0, here)
    sys.dont_write_bytecode = True  # Python would miss a second edit within one second
    module, _, attribute = name.partition(":")
    function = operator.attrgetter(attribute)(import_module(module))
    if not request_file:
        return
    request = json.loads(Path(request_file).read_text())
    weights = request["offered"].get("weights")
    graph = _build(request["input"], request["n"], np.load(request["edges"]), weights)
    keywords = _accepted(function, request["offered"]) | request["options"]
    if weights and request["input"] == "matrix" and "weights" not in keywords:
        sys.exit(f"a matrix has no vertex weights; give {name} a parameter 'weights'")
    start = perf_counter()
    result = function(graph, **keywords)
    Path(reply_file).write_text(json.dumps(_reply(result, start)))


def _build(kind: str, n: int, edges: np.ndarray, weights: list[float] | None) -> Any:
    if kind == "networkx":
        graph = import_module("networkx").empty_graph(n)
        graph.add_edges_from(edges.tolist())
        graph.add_nodes_from((v, {"weight": x}) for v, x in enumerate(weights or ()))
        return graph
    if kind == "igraph":
        attributes = {"weight": weights} if weights else {}
        return import_module("igraph").Graph(n, edges.tolist(), vertex_attrs=attributes)
    if kind == "matrix":
        matrix = np.zeros((n, n), bool)
        matrix[edges[:, 0], edges[:, 1]] = matrix[edges[:, 1], edges[:, 0]] = True
        return matrix
    return SimpleNamespace(n=n, m=len(edges), edges=edges, weights=weights)


def _accepted(function: Callable[..., Any], offered: dict[str, Any]) -> dict[str, Any]:
    try:
        parameters = inspect.signature(function).parameters
    except ValueError:  # a compiled function need not have a signature
        return {}
    # Only by name: networkx's functions take **kwargs, and then reject them.
    return {key: value for key, value in offered.items() if key in parameters}


def _reply(result: Any, start: float) -> dict[str, Any]:
    told = result if isinstance(result, Mapping) else {"vertices": result}
    try:
        vertices = list(told["vertices"])  # a generator does its work here
        seconds = perf_counter() - start
        return {
            "vertices": [operator.index(v) for v in vertices],
            "seconds": float(told.get("seconds", seconds)),
            "optimal": bool(told.get("optimal", False)),
            "time_to_best": float(told["time_to_best"]) if "time_to_best" in told else None,
        }
    except (KeyError, TypeError, ValueError):
        return {"fault": f"the function returned {result!r:.100}, not a list of vertex numbers"}

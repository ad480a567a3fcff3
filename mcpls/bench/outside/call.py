"""The process in which a Python solver runs. It stays clear of Numba, to start quickly.

The solver is imported, gets its graph and is warmed up before its time starts. The process tells
its parent that it has come so far by creating a file.

The two talk through JSON files. The *request* has the fields of `spec.Function`, the names of the
other files, and under `offered` the keywords that the function gets if it has parameters for them.
The *reply* has the vertices, the time of the call and the function's other `figures`, or a `fault`.
"""

import inspect
import json
import operator
import sys
from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module
from numbers import Integral, Real
from pathlib import Path
from time import perf_counter
from types import SimpleNamespace
from typing import Any

import numpy as np

CLIQUES = "cliques"  # the input of the peers that work on a cover of the edges by cliques
_WARM_UP_VERTICES = 20
_WARM_UP_SECONDS = 0.05


def main(request_file: str) -> None:
    """Do what the request asks. One that names no graph only checks that the call is possible."""
    request = json.loads(Path(request_file).read_text())
    sys.path.insert(0, request["here"])
    sys.dont_write_bytecode = True  # Python would miss a second edit within one second
    module, _, attribute = request["function"].partition(":")
    function = operator.attrgetter(attribute)(import_module(module))
    if "graph_file" not in request:
        _check_keywords(function, request["options"])
        if request["is_peer"]:  # only its library knows which options it takes
            edge = {"n": 2, "edges": np.array([[0, 1]]), "starts": np.array([0, 2])}
            _bind(
                function,
                request,
                edge | {"members": np.arange(2, dtype=np.int32)},
                request["offered"],
            )()
        return

    if request["warm_up"]:
        _warm_up(function, request)
    call = _bind(function, request, dict(np.load(request["graph_file"])), request["offered"])
    if request["is_peer"]:
        call = call()  # a peer's adapter builds its model, and returns the call that solves it
    Path(request["ready_file"]).touch()
    start = perf_counter()
    reply = _reply(call(), start)
    Path(request["reply_file"]).write_text(json.dumps(reply, default=_as_json))


def _bind(
    function: Callable[..., Any],
    request: dict[str, Any],
    arrays: dict[str, Any],
    offered: dict[str, Any],
) -> Callable[[], Any]:
    """Build the graph in the form that the function wants, and return the call, ready to make."""
    weights = offered.get("weights")
    keywords = _accepted(function, offered) | request["options"]
    if weights and request["input"] == "matrix" and "weights" not in keywords:
        sys.exit(
            f"a matrix has no vertex weights; give {request['function']} a parameter 'weights'"
        )
    return partial(function, _build_graph(request["input"], arrays, weights), **keywords)


def _build_graph(kind: str, arrays: dict[str, Any], weights: list[float] | None) -> Any:
    """Return the graph in the form `kind`, which is the entry's `input`."""
    n = int(arrays["n"])
    if kind == CLIQUES:
        return SimpleNamespace(
            n=n, starts=arrays["starts"], members=arrays["members"], weights=weights
        )
    edges = arrays["edges"]
    if kind == "networkx":
        networkx = import_module("networkx")
        # If the user's environment prefers mcpls as a backend, mcpls would run under this name.
        preferred = networkx.config.backend_priority
        preferred.algos = [backend for backend in preferred.algos if backend != "mcpls"]
        graph = networkx.empty_graph(n)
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


def _warm_up(function: Callable[..., Any], request: dict[str, Any]) -> None:
    """Call the function on a small graph. Each argument keeps its type, for a compiler's sake."""
    n = _WARM_UP_VERTICES
    edges = [(u, v) for u in range(n) for v in range(u + 1, n) if (u * v + u + v) % 5 < 3]
    offered = dict(request["offered"])
    if offered["time_limit"]:
        offered["time_limit"] = min(offered["time_limit"], _WARM_UP_SECONDS)
    if offered["target"]:
        offered["target"] = type(offered["target"])(1)
    if offered.get("weights"):
        weight_type = type(offered["weights"][0])
        offered["weights"] = [weight_type(1 + v % 3) for v in range(n)]
    call = _bind(function, request, {"n": n, "edges": np.array(edges, np.int64)}, offered)
    try:
        _reply(call(), perf_counter())
    except Exception as error:
        raise RuntimeError(f"the warm-up call on {n} vertices failed: {error!r}") from error


def _signature(function: Callable[..., Any]) -> inspect.Signature | None:
    try:
        return inspect.signature(function)
    except ValueError:  # a compiled function need not have one
        return None


def _check_keywords(function: Callable[..., Any], options: dict[str, Any]) -> None:
    """Raise a TypeError if the function has no parameter for one of the options."""
    signature = _signature(function)
    if signature:
        signature.bind_partial(None, **options)


def _accepted(function: Callable[..., Any], offered: dict[str, Any]) -> dict[str, Any]:
    """Return those of the `offered` keywords that the function has a parameter for."""
    signature = _signature(function)
    parameters = signature.parameters if signature else ()
    # Only by name: networkx's functions take **kwargs, and then reject them.
    return {key: value for key, value in offered.items() if key in parameters}


def _reply(result: Any, start: float) -> dict[str, Any]:
    """Return the reply for the parent, given the result of a call that began at `start`."""
    figures = dict(result) if isinstance(result, Mapping) else {"vertices": result}
    if "vertices" not in figures:
        return _fault(result)
    returned = figures.pop("vertices")
    try:
        iterator = iter(() if returned is None else returned)
    except TypeError:
        return _fault(result)
    vertices = list(iterator)  # a generator does its work here
    wall_seconds = perf_counter() - start
    try:
        numbers = [operator.index(v) for v in vertices]
    except TypeError:
        return _fault(result)
    return {
        "vertices": None if returned is None else numbers,
        "wall_seconds": wall_seconds,
        "figures": {str(key): value for key, value in figures.items() if _is_storable(value)},
    }


def _fault(result: Any) -> dict[str, Any]:
    return {"fault": f"the function returned {result!r:.100}, not a list of vertex numbers"}


def _is_storable(value: Any) -> bool:
    """Tell whether JSON can hold a value. A function may return anything beside its answer."""
    try:
        json.dumps(value, default=_as_json)
    except (TypeError, ValueError):
        return False
    return True


def _as_json(value: Any) -> Any:
    """Convert what JSON does not know, such as NumPy's numbers and arrays."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value)
    return repr(value)

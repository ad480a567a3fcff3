"""The entries under `algorithms:`: built-in algorithms, commands and Python functions."""

import json
import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from glob import glob
from pathlib import Path
from typing import Any

from mcpls.algorithms.registry import ANYTIME, NO_WEIGHTED_FORM, find_algorithm, find_algorithms
from mcpls.algorithms.task import DEFAULT_TIME_LIMIT, MOST_THREADS
from mcpls.bench.outside.spec import (
    COMMAND_KEYS,
    FUNCTION_KEYS,
    TIME_UNITS,
    Command,
    Function,
    fill,
    parse_command,
    parse_function,
)
from mcpls.bench.yaml_nodes import Value
from mcpls.errors import InputError
from mcpls.formats import require_weighted
from mcpls.problems import parse_problem

BEST_KNOWN = "best_known"
NO_ANSWER = "no valid answer within"
_SIZE_UNITS = {"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40}

_COMMON_KEYS = ("name", "label", "options", "repeats", "time_limit", "target")
_BUILT_IN_KEYS = (*_COMMON_KEYS, "steps", "threads", "command", "function")
_OUTSIDE_KEYS = (
    *_COMMON_KEYS,
    "solves",
    "memory_limit",
    "grace",
    "randomised",
    "sources",
    "time_resolution",
)


@dataclass(frozen=True)
class BuiltIn:
    name: str
    steps: int | None = None
    threads: int = 1


@dataclass(frozen=True)
class Entrant:
    label: str
    solver: BuiltIn | Command | Function
    repeats: int = 1
    time_limit: float | None = None
    target: int | float | str | None = None
    memory_limit: int | None = None
    grace: float = 0.0  # seconds past the time limit until an outside solver is killed
    sources: tuple[Path, ...] = ()
    time_resolution: float | None = None

    @property
    def longest_time(self) -> float | None:
        return None if self.time_limit is None else self.time_limit + self.grace

    @property
    def timeout_cause(self) -> str:
        return f"{NO_ANSWER} {self.time_limit or 0:g} s and a grace of {self.grace:g} s"

    def settings(self) -> dict[str, Any]:
        """All that can change a finished run's result. Stored rows are matched by it."""
        settings = asdict(self.solver) | {"time_limit": self.time_limit, "target": self.target}
        return {key: value for key, value in settings.items() if value is not None}


def parse_entrants(value: Value | None, repeats: int, is_weighted: bool) -> list[Entrant]:
    if value is None and is_weighted:
        return [_built_in(ANYTIME, {}, repeats)]
    if value is None:
        return [Entrant(a.name, BuiltIn(a.name)) for a in find_algorithms("paper")]
    entrants: dict[str, Entrant] = {}
    for item in value.items():
        for entrant in _parse_item(item, repeats):
            if is_weighted:
                with item.blamed():
                    _require_weighted(entrant.solver)
            elif isinstance(entrant.target, float):
                raise item.error(
                    f"without weights the target is a whole number, not {entrant.target}"
                )
            entrants.setdefault(json.dumps([entrant.label, entrant.settings()]), entrant)
    counts = Counter(entrant.label for entrant in entrants.values())
    named = [_with_options(e) if counts[e.label] > 1 else e for e in entrants.values()]
    for label, count in Counter(entrant.label for entrant in named).items():
        if count > 1:
            raise value.error(f"two entries are called '{label}'; give each a name of its own")
    return named


def _require_weighted(solver: BuiltIn | Command | Function) -> None:
    if isinstance(solver, Command):
        require_weighted(solver.format)
    elif isinstance(solver, BuiltIn) and not find_algorithm(solver.name).is_search:
        raise InputError(NO_WEIGHTED_FORM)


def _with_options(entrant: Entrant) -> Entrant:
    settings = entrant.settings()
    shown = [
        f"{key}={settings[key]:g}" if key == "time_limit" else f"{key}={settings[key]}"
        for key in ("time_limit", "steps", "target", "threads")
        if key in settings and (key, settings[key]) != ("threads", 1)
    ]
    return replace(entrant, label=f"{entrant.label}({','.join(shown)})") if shown else entrant


def _parse_item(item: Value, repeats: int) -> list[Entrant]:
    if not item.is_mapping:
        return [_built_in(a.name, {}, repeats) for a in item.parsed(find_algorithms)]
    keys = {key.lower() for key in item.entries()}
    if "command" in keys:
        return [_outside(item, item.entries(_OUTSIDE_KEYS + COMMAND_KEYS), repeats)]
    if "function" in keys:
        return [_outside(item, item.entries(_OUTSIDE_KEYS + FUNCTION_KEYS), repeats)]
    entries = item.entries(_BUILT_IN_KEYS)
    if "options" in entries:
        entries |= entries.pop("options").entries(("time_limit", "steps", "target", "threads"))
    name = _required(item, entries, "name", "anytime").parsed(find_algorithm).name
    return [_built_in(name, entries, repeats)]


def _required(item: Value, entries: dict[str, Value], key: str, example: str) -> Value:
    if key not in entries:
        raise item.error(f"the key '{key}' is missing; add, for example, '{key}: {example}'")
    return entries[key]


def _built_in(name: str, entries: dict[str, Value], repeats: int) -> Entrant:
    algorithm = find_algorithm(name)
    label = entries["label"].word() if "label" in entries else name
    if not algorithm.is_search:
        for key in entries.keys() - {"name", "label"}:
            raise entries[key].error(f"{name} takes no such option; remove it, or use anytime")
        return Entrant(label, BuiltIn(name))
    steps = entries["steps"].whole() if "steps" in entries else None
    threads = entries["threads"].whole(1) if "threads" in entries else 1
    if threads > MOST_THREADS:
        raise entries["threads"].error(f"at most {MOST_THREADS} are possible")
    entrant = _with_limits(Entrant(label, BuiltIn(name, steps, threads), repeats), entries)
    if entrant.time_limit is None and steps is None and name == ANYTIME:
        return replace(entrant, time_limit=DEFAULT_TIME_LIMIT)
    return entrant


def _with_limits(entrant: Entrant, entries: dict[str, Value]) -> Entrant:
    if "repeats" in entries:
        entrant = replace(entrant, repeats=entries["repeats"].whole(1))
    if "time_limit" in entries:
        entrant = replace(entrant, time_limit=entries["time_limit"].number())
    if target := entries.get("target"):
        if target.word()[0] not in "+-0123456789":
            return replace(entrant, target=target.choice([BEST_KNOWN]))
        return replace(entrant, target=target.amount() if "." in target.word() else target.whole())
    return entrant


def _outside(item: Value, entries: dict[str, Value], repeats: int) -> Entrant:
    name = entries.get("label") or _required(item, entries, "name", "my-solver")
    solves = _required(item, entries, "solves", "mcp").parsed(parse_problem)
    solver = (parse_command if "command" in entries else parse_function)(entries, solves)
    randomised = isinstance(solver, Function) or solver.uses("seed")
    if "randomised" in entries:
        randomised = entries["randomised"].flag()
    entrant = _with_limits(Entrant(name.word(), solver, repeats if randomised else 1), entries)
    usual_grace = 2 + 0.1 * (entrant.time_limit or 0)
    return replace(
        entrant,
        grace=entries["grace"].number() if "grace" in entries else usual_grace,
        memory_limit=_bytes(entries["memory_limit"]) if "memory_limit" in entries else None,
        sources=tuple(_sources(entries["sources"])) if "sources" in entries else (),
        time_resolution=_seconds(entries["time_resolution"])
        if "time_resolution" in entries
        else None,
    )


def _sources(value: Value) -> Iterator[Path]:
    here = value.file.parent.resolve()
    for item in value.items():
        pattern = os.path.expanduser(fill(item.word(), {"here": here}))
        found = (
            [pattern] if (here / pattern).exists() else glob(pattern, root_dir=here, recursive=True)
        )
        if not found:
            raise item.error(f"nothing matches '{pattern}'; paths start at the config's folder")
        yield from (here / name for name in sorted(found) if "__pycache__" not in name)


def _seconds(value: Value) -> float:
    """A number of seconds, or one with a unit, such as 10ms."""
    match = re.fullmatch(r"(\d+\.?\d*)?\s*([mu]?s)", value.word())
    return float(match[1] or 1) * TIME_UNITS[match[2]] if match else value.number()


def _bytes(value: Value) -> int:
    match = re.fullmatch(r"(\d+\.?\d*)\s*([kmgt])(i?b)?", value.word().lower())
    if not match:
        raise value.error(f"expected a size with a unit, such as 500M or 2G, not '{value.word()}'")
    return int(float(match[1]) * _SIZE_UNITS[match[2]])

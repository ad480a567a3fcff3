"""Reading the entries under `algorithms:`: built-in algorithms, peers, commands and functions."""

import json
import math
import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from glob import glob
from itertools import product
from pathlib import Path

from mcpls.algorithms.registry import (
    ALGORITHMS,
    ANYTIME,
    NO_WEIGHTED_FORM,
    find_algorithm,
    find_algorithms,
)
from mcpls.algorithms.task import DEFAULT_TIME_LIMIT, MOST_THREADS
from mcpls.api.solver import parse_without
from mcpls.bench.entrant import BEST_KNOWN, BuiltIn, Entrant
from mcpls.bench.labels import as_text, told_apart, with_details
from mcpls.bench.outside.spec import (
    COMMAND_KEYS,
    FUNCTION_KEYS,
    TIME_UNITS,
    Command,
    Function,
    fill,
    parse_command,
    parse_function,
    parse_options,
)
from mcpls.bench.peers import PEERS
from mcpls.bench.yaml_nodes import Value
from mcpls.io.files.formats import require_weighted
from mcpls.support.errors import InputError, suggest
from mcpls.support.problems import parse_problem

Entries = dict[str, Value]
_SIZE_UNITS = {"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40}
# A larger sweep is taken for a mistake, and would be slow even to plan.
_MOST_COMBINATIONS = 10_000

_LIMIT_KEYS = ("time_limit", "target")
_SEARCH_KEYS = (*_LIMIT_KEYS, "steps", "threads", "without")
_COMMON_KEYS = ("name", "label", "options", "repeats", "sweep", *_LIMIT_KEYS)
_BUILT_IN_KEYS = (*_COMMON_KEYS, "steps", "threads", "without", "command", "function")
_PEER_KEYS = (*_COMMON_KEYS, "threads", "memory_limit", "grace")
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
class Defaults:
    """What the top of a config says about all its algorithms."""

    repeats: int
    time_limit: Value | None
    is_weighted: bool  # whether any instance has weights


def parse_entrants(value: Value | None, defaults: Defaults) -> list[Entrant]:
    """Return an entrant for each entry, or for each combination of its `sweep`.

    Of entrants with the same label, `settings` and `allowances`, only the first is kept. Without
    `value`, the entrants are the paper's algorithms, or `anytime` if any instance has weights.
    """
    if value is None and defaults.is_weighted:
        return [_built_in(ANYTIME, {}, defaults)]
    if value is None:
        return [Entrant(each.name, BuiltIn(each.name)) for each in find_algorithms("paper")]
    distinct: dict[str, Entrant] = {}
    for item in value.items():
        for entrant in _parse_item(item, defaults):
            with item.locating_errors():
                _check_against_weights(entrant, defaults.is_weighted)
            identity = json.dumps([entrant.label, entrant.settings(), entrant.allowances()])
            distinct.setdefault(identity, entrant)
    entrants = told_apart(list(distinct.values()))
    for label, count in Counter(entrant.label for entrant in entrants).items():
        if count > 1:
            raise value.error(f"two entries are called '{label}'; give each a name of its own")
    return entrants


def parse_time_limit(value: Value) -> float | None:
    """Read seconds, or `none` for no limit."""
    return None if value.text().strip().lower() == "none" else value.positive()


def _check_against_weights(entrant: Entrant, is_weighted: bool) -> None:
    """Raise an `InputError` if the entrant cannot run on the config's kind of graphs."""
    solver = entrant.solver
    if not is_weighted:
        if isinstance(entrant.target, float):
            raise InputError(f"without weights the target is a whole number, not {entrant.target}")
    elif entrant.peer and not PEERS[entrant.peer].most_weight:
        raise InputError(f"{entrant.peer} takes no vertex weights")
    elif isinstance(solver, Command):
        require_weighted(solver.format)
    elif isinstance(solver, BuiltIn) and not find_algorithm(solver.name).is_search:
        raise InputError(NO_WEIGHTED_FORM)


def _parse_item(item: Value, defaults: Defaults) -> list[Entrant]:
    """Return the entrants of one item of the list, which is a plain name or has keys."""
    if not item.is_mapping:
        names = item.parsed(_known_names)
        return [_named(name, entries={}, swept={}, defaults=defaults) for name in names]

    given = {key.lower(): value for key, value in item.entries().items()}
    name = None
    # Sweeping one of these sets a key of the entry. Any other swept key is passed to the solver.
    own_keys: tuple[str, ...] = _LIMIT_KEYS
    if "command" in given:
        entries = item.entries(_OUTSIDE_KEYS + COMMAND_KEYS)
    elif "function" in given:
        entries = item.entries(_OUTSIDE_KEYS + FUNCTION_KEYS)
    else:
        is_peer = "name" in given and _peer_name(given["name"].word()) in PEERS
        entries = item.entries(_PEER_KEYS if is_peer else _BUILT_IN_KEYS)
        name = _required(item, entries, "name", "anytime").parsed(_one_known_name)
        own_keys = (*_LIMIT_KEYS, "threads") if is_peer else _SEARCH_KEYS
        if "options" in entries and not is_peer:
            entries |= entries.pop("options").entries(_SEARCH_KEYS)

    entrants = []
    for combination in _combinations(entries.pop("sweep", None), own_keys):
        own = {key: value for key, value in combination.items() if key in own_keys}
        swept = {key: value for key, value in combination.items() if key not in own_keys}
        if name:
            entrant = _named(name, entries | own, swept, defaults)
        else:
            entrant = _command_or_function(item, entries | own, swept, defaults)
        details = {key: _label_text(value) for key, value in combination.items()}
        entrants.append(with_details(entrant, details))
    return entrants


def _combinations(sweep: Value | None, own_keys: tuple[str, ...]) -> list[Entries]:
    """List each choice of one value for every swept key. `own_keys` are those of the entry."""
    if sweep is None:
        return [{}]
    choices = {}
    for key, values in sweep.entries().items():
        usual_spelling = key.lower().replace("-", "_")
        if usual_spelling in ("seed", "repeats"):
            raise values.error("this cannot be swept; 'repeats: N' runs an entry with N seeds")
        choices[usual_spelling if usual_spelling in own_keys else key] = values.items()
    count = math.prod(map(len, choices.values()))
    if count > _MOST_COMBINATIONS:
        raise sweep.error(f"{count:,} combinations are too many; {_MOST_COMBINATIONS:,} at most")
    return [dict(zip(choices, values, strict=True)) for values in product(*choices.values())]


def _label_text(value: Value) -> str:
    return as_text(value.plain()) if value.is_list or value.is_mapping else value.text().strip()


def _peer_name(name: str) -> str:
    return re.sub("[-_]", "", name.lower())


def _known_names(name: str) -> list[str]:
    """Return the usual spelling of a peer or an algorithm, or the ten names for `paper`."""
    if _peer_name(name) in PEERS:
        return [_peer_name(name)]
    try:
        return [algorithm.name for algorithm in find_algorithms(name)]
    except InputError:
        known = [*(algorithm.name for algorithm in ALGORITHMS), "paper", *PEERS]
        raise InputError(f"unknown algorithm '{name}'; {suggest(name, known)}") from None


def _one_known_name(name: str) -> str:
    first, *others = _known_names(name)
    if others:
        raise InputError(f"'{name}' stands for several algorithms; write it without 'name:'")
    return first


def _required(item: Value, entries: Entries, key: str, example: str) -> Value:
    if key not in entries:
        raise item.error(f"the key '{key}' is missing; add, for example, '{key}: {example}'")
    return entries[key]


def _named(name: str, entries: Entries, swept: Entries, defaults: Defaults) -> Entrant:
    """Read the entry of a peer or a built-in algorithm. `swept` has values for the solver."""
    if name in PEERS:
        return _peer(name, entries, swept, defaults)
    if swept:
        key = next(iter(swept))
        advice = suggest(key, _SEARCH_KEYS)
        raise swept[key].error(f"{name} has no such setting to sweep; {advice}")
    return _built_in(name, entries, defaults)


def _built_in(name: str, entries: Entries, defaults: Defaults) -> Entrant:
    label = entries["label"].word() if "label" in entries else name
    if not find_algorithm(name).is_search:
        unusable = entries.keys() - {"name", "label"}
        if unusable:
            first = entries[min(unusable)]
            raise first.error(f"{name} takes no such option; remove it, or use anytime")
        return Entrant(label, BuiltIn(name))
    steps = entries["steps"].whole() if "steps" in entries else None
    solver = BuiltIn(name, steps, _threads(entries), _without(entries.get("without")))
    entrant = _with_limits(Entrant(label, solver, defaults.repeats), entries, defaults)
    if entrant.time_limit is None and steps is None and name == ANYTIME:
        if "time_limit" in entries:
            raise entries["time_limit"].error("anytime needs a limit on its time or its steps")
        return replace(entrant, time_limit=DEFAULT_TIME_LIMIT)
    return entrant


def _without(value: Value | None) -> list[str] | None:
    """Read the workers and stages to leave out. A sweep says `none` for the whole plan."""
    if value is None or value.plain() in ([], None) or str(value.plain()).lower() == "none":
        return None
    return sorted({name for item in value.items() for name in item.parsed(parse_without)})


def _threads(entries: Entries) -> int:
    threads = entries["threads"].whole(1) if "threads" in entries else 1
    if threads > MOST_THREADS:
        raise entries["threads"].error(f"at most {MOST_THREADS} are possible")
    return threads


def _peer(name: str, entries: Entries, swept: Entries, defaults: Defaults) -> Entrant:
    peer = PEERS[name]
    if not peer.takes_options:
        given = swept | {key: entries[key] for key in ("options", "threads") if key in entries}
        if given:
            first = next(iter(given.values()))
            raise first.error(f"{name} takes no such option; remove it")
    options = parse_options(entries, swept)
    if _threads(entries) > 1:
        options["threads"] = _threads(entries)
    solver: Command | Function
    if peer.library:
        solver = Function(f"mcpls.bench.peers.{name}:prepare", peer.solves, peer.input, options)
    else:
        solver = Command(
            list(peer.command), peer.solves, format=peer.input, answer=peer.answer, optimal=True
        )
    label = entries["label"].word() if "label" in entries else name
    repeats = defaults.repeats if peer.is_randomised else 1
    entrant = Entrant(label, solver, repeats, time_limit=DEFAULT_TIME_LIMIT, peer=name)
    return _with_process_limits(_with_limits(entrant, entries, defaults), entries)


def _command_or_function(
    item: Value, entries: Entries, swept: Entries, defaults: Defaults
) -> Entrant:
    name = entries.get("label") or _required(item, entries, "name", "my-solver")
    solves = _required(item, entries, "solves", "mcp").parsed(parse_problem)
    parse = parse_command if "command" in entries else parse_function
    solver = parse(entries, solves, swept)
    is_randomised = isinstance(solver, Function) or solver.uses("seed")
    if "randomised" in entries:
        is_randomised = entries["randomised"].flag()
    entrant = Entrant(name.word(), solver, defaults.repeats if is_randomised else 1)
    entrant = _with_process_limits(_with_limits(entrant, entries, defaults), entries)
    if isinstance(solver, Command) and solver.uses("time_limit") and entrant.time_limit is None:
        raise entries["command"].error(
            "{time_limit} is used but not set; add, for example, 'time_limit: 10'"
        )
    if "sources" in entries:
        entrant = replace(entrant, sources=tuple(_sources(entries["sources"])))
    if "time_resolution" in entries:
        entrant = replace(entrant, time_resolution=_seconds(entries["time_resolution"]))
    return entrant


def _with_limits(entrant: Entrant, entries: Entries, defaults: Defaults) -> Entrant:
    """Return the entrant with the `repeats`, `time_limit` and `target` that the config gives it."""
    if "repeats" in entries:
        entrant = replace(entrant, repeats=entries["repeats"].whole(1))
    time_limit = entries.get("time_limit", defaults.time_limit)
    if time_limit:
        entrant = replace(entrant, time_limit=parse_time_limit(time_limit))
    if "target" in entries:
        entrant = replace(entrant, target=_target(entries["target"]))
    return entrant


def _target(value: Value) -> int | float | str:
    if value.word()[0] not in "+-0123456789":
        return value.choice([BEST_KNOWN])
    return value.amount() if "." in value.word() else value.whole()


def _with_process_limits(entrant: Entrant, entries: Entries) -> Entrant:
    """Return the entrant with its `grace` and `memory_limit`.

    Call this after `_with_limits`, since the default grace depends on the time limit.
    """
    usual_grace = 2 + 0.1 * (entrant.time_limit or 0)
    return replace(
        entrant,
        grace=entries["grace"].positive() if "grace" in entries else usual_grace,
        memory_limit=_bytes(entries["memory_limit"]) if "memory_limit" in entries else None,
    )


def _sources(value: Value) -> Iterator[Path]:
    """Yield the files and folders that `sources` names or matches."""
    here = value.file.parent.resolve()
    for item in value.items():
        pattern = os.path.expanduser(fill(item.word(), {"here": here}))
        if (here / pattern).exists():  # its name may hold [ or *
            found = [pattern]
        else:
            found = glob(pattern, root_dir=here, recursive=True)
        if not found:
            raise item.error(f"nothing matches '{pattern}'; paths start at the config's folder")
        yield from (here / name for name in sorted(found) if "__pycache__" not in name)


def _seconds(value: Value) -> float:
    """Read a time such as 0.01 or 10ms, and return it in seconds."""
    match = re.fullmatch(r"(\d+\.?\d*)?\s*([mu]?s)", value.word())
    return float(match[1] or 1) * TIME_UNITS[match[2]] if match else value.positive()


def _bytes(value: Value) -> int:
    match = re.fullmatch(r"(\d+\.?\d*)\s*([kmgt])(i?b)?", value.word().lower())
    if not match:
        raise value.error(f"expected a size with a unit, such as 500M or 2G, not '{value.word()}'")
    return int(float(match[1]) * _SIZE_UNITS[match[2]])

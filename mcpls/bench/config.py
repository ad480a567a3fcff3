"""A benchmark's config, read and checked in full before any work starts."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from mcpls.algorithms.registry import find_algorithms
from mcpls.bench import yaml_nodes
from mcpls.bench.code import code_of
from mcpls.bench.entrant import Entrant
from mcpls.bench.entrants import Defaults, parse_entrants, parse_time_limit
from mcpls.bench.instance import Instance
from mcpls.bench.instances import Lookup, parse_instances, parse_problems
from mcpls.bench.marks import Code
from mcpls.bench.peers import PEERS
from mcpls.bench.yaml_nodes import Value
from mcpls.runs.rows import Amount
from mcpls.support.errors import InputError, suggest
from mcpls.support.problems import ALL_PROBLEMS, PROBLEMS
from mcpls.support.seeds import DEFAULT_SEED

_KEYS = (
    "name",
    "problems",
    "algorithms",
    "seed",
    "repeats",
    "time_limit",
    "instances",
    "best_known",
)


@dataclass(frozen=True)
class Config:
    """The algorithms and the graphs of a benchmark, with all sweeps and patterns expanded."""

    path: Path
    name: str
    seed: int
    problems: tuple[str, ...]
    entrants: list[Entrant]
    instances: list[Instance]
    best_known: dict[str, dict[str, Amount]]  # by graph, then by problem
    instance_entries: list[Any]  # the list under `instances:` as it was written, for run.json
    _code: dict[str, Code] = field(default_factory=dict, init=False, compare=False)

    @property
    def folder(self) -> Path:
        """The folder of the config's file. Paths in the config start there."""
        return self.path.parent.resolve()

    @property
    def code(self) -> dict[str, Code]:
        """The code of each entrant by its label, hashed when this is first asked for."""
        if not self._code:
            self._code.update({each.label: code_of(each, self.folder) for each in self.entrants})
        return self._code

    def labels(self, names: Iterable[str]) -> set[str]:
        """Return the labels of the entrants that `names` select.

        Each name is a label, the name of an entry with a sweep, or a built-in algorithm.
        """
        found = set()
        for name in names:
            matches = self._labels_meant_by(name)
            if not matches:
                advice = suggest(name, [entrant.label for entrant in self.entrants])
                raise InputError(f"no algorithm is called '{name}'; {advice}", self.path)
            found |= matches
        return found

    def _labels_meant_by(self, name: str) -> set[str]:
        labels = {entrant.label for entrant in self.entrants}
        equal = {label for label in labels if label.lower() == name.lower()}
        swept = {label for label in labels if label.lower().startswith(f"{name.lower()}(")}
        if equal or swept:
            return equal or swept
        try:
            built_in = [algorithm.name for algorithm in find_algorithms(name)]
        except InputError:
            return set()
        return {each.label for each in self.entrants if each.settings().get("name") in built_in}

    def resolved(self) -> dict[str, Any]:
        """Return the config as run.json stores it, with the defaults filled in."""
        return {
            "name": self.name,
            "seed": self.seed,
            "problems": list(self.problems),
            "algorithms": [self._resolved_entry(entrant) for entrant in self.entrants],
            "instances": self.instance_entries,
            "best_known": self.best_known,
        }

    def _resolved_entry(self, entrant: Entrant) -> dict[str, Any]:
        optional = {
            "memory_limit": entrant.memory_limit,
            "grace": entrant.grace,
            "time_resolution": entrant.time_resolution,
            "can_prove": entrant.peer and PEERS[entrant.peer].can_prove,
            "code": self.code[entrant.label].hashes,
        }
        always = {"label": entrant.label, **entrant.settings(), "repeats": entrant.repeats}
        return always | {key: value for key, value in optional.items() if value}


def load_config(
    path: Path,
    data: Path | None = None,
    seed: int | None = None,
    generated_only: bool = False,
    encoding: str | None = None,
) -> Config:
    """Read a config, or raise an `InputError` that names the line of its first fault.

    `data`, the folder of the fetched suites, and `seed` override those of the config.
    `generated_only` leaves out the graphs that are in files.
    """
    try:
        root = yaml_nodes.load(path, encoding)
        entries = root.entries(_KEYS)
        if "instances" not in entries:
            raise root.error("no graphs; add, for example, 'instances: [{collection: sloane}]'")
        if seed is None:
            seed = entries["seed"].whole() if "seed" in entries else DEFAULT_SEED
        problems = parse_problems(entries["problems"]) if "problems" in entries else PROBLEMS
        repeats = entries["repeats"].whole(1) if "repeats" in entries else 1
        instances = parse_instances(
            entries["instances"], problems, Lookup(seed, data, generated_only)
        )
        is_weighted = any(instance.weights for instance in instances)
        if "time_limit" in entries:
            parse_time_limit(entries["time_limit"])  # it is checked even if no entry takes it
        records = None if generated_only else entries.get("best_known")
        defaults = Defaults(repeats, entries.get("time_limit"), is_weighted)
        return Config(
            path=path,
            name=_folder_name(entries["name"]) if "name" in entries else path.stem,
            seed=seed,
            problems=problems,
            entrants=parse_entrants(entries.get("algorithms"), defaults),
            instances=instances,
            best_known=_best_known(records, problems, instances),
            instance_entries=[item.plain() for item in entries["instances"].items()],
        )
    except RecursionError:
        raise InputError("the YAML is nested too deeply, or refers to itself", path) from None


def _folder_name(value: Value) -> str:
    if re.search(r"[/\\\0]|^\.+$", value.word()):
        raise value.error("it names a folder under results/, so it cannot be a path; use -o")
    return value.word()


def _best_known(
    value: Value | None, problems: tuple[str, ...], instances: list[Instance]
) -> dict[str, dict[str, Amount]]:
    """Read `best_known:`, and return its sizes or weights by graph and then by problem."""
    if value is None:
        return {}
    unweighted = {name for each in instances if not each.weights for name in each.record_names}
    known: dict[str, dict[str, Amount]] = {}
    names = {name for each in instances for name in each.record_names}
    for name, sizes in value.entries().items():
        if name not in names:
            raise sizes.error(_no_such_graph(name, instances))
        if not sizes.is_mapping and len(problems) > 1:
            raise sizes.error(f"say which problem it is for, as in {{mcp: {sizes.text()}}}")
        by_problem = sizes.entries(ALL_PROBLEMS) if sizes.is_mapping else {problems[0]: sizes}
        known[name] = {
            problem: size.whole(1) if name in unweighted else size.amount()
            for problem, size in by_problem.items()
        }
    return known


def _no_such_graph(name: str, instances: list[Instance]) -> str:
    """Return the cause of the error for a key of `best_known` that matches no graph."""
    for each in instances:
        if each.weights and each.graph_name == name:
            return f"with its weights, this graph is called '{each.record_names[1]}'"
    close = get_close_matches(name, [each.name for each in instances], n=1, cutoff=0)
    advice = f"did you mean '{close[0]}'?" if close else "remove it"
    return f"best_known names no graph of this config; {advice}"

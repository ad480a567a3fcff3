"""Reading the entries under `instances:`: files, collections and random graphs (GenRn)."""

import glob
import os
import shlex
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any

from mcpls.bench.instance import MOD_200, OWN_WEIGHTS, RENUMBERED, GraphFile, Instance
from mcpls.bench.shipped import IN_WHEEL
from mcpls.bench.yaml_nodes import Value
from mcpls.io.files.formats import format_name
from mcpls.io.options import Columns, ReadOptions, parse_columns
from mcpls.suites import catalog, public
from mcpls.suites.generated import COLLECTIONS, collection_name, find_recipes
from mcpls.suites.genrn import GenRn, parse_densities, parse_sizes
from mcpls.suites.recipe import Recipe
from mcpls.support.errors import InputError, suggest
from mcpls.support.naming import graph_name
from mcpls.support.problems import ALL_PROBLEMS, parse_problem
from mcpls.support.text import shorten, some

_KINDS = ("files", "collection", "genrn")
_READING: dict[str, Callable[[Value], Any]] = {
    "format": lambda value: value.parsed(format_name),
    "allow_truncated": Value.flag,
    "columns": lambda value: _columns(value),
    "header": Value.flag,
    "min_value": Value.real,
    "max_value": Value.real,
    "absolute": Value.flag,
    "encoding": Value.word,
    "sheet": Value.word,
}
_KEYS = (*_KINDS, "suite", "problems", "renumber", "weighted", "data", *_READING)


@dataclass(frozen=True)
class Lookup:
    """What it takes to find the graphs that an entry names."""

    seed: int  # of the random graphs
    data: Path | None  # the folder of the fetched suites, if it is not the default one
    generated_only: bool  # whether to leave out the graphs that are in files


def parse_problems(value: Value) -> tuple[str, ...]:
    parse = partial(parse_problem, allowed=ALL_PROBLEMS)
    return tuple(dict.fromkeys(item.parsed(parse) for item in value.items()))


def parse_instances(value: Value, problems: tuple[str, ...], lookup: Lookup) -> list[Instance]:
    """Return the graphs of all entries. `problems` is for the entries that name none.

    A graph that several entries list in the same way is returned once, with all their problems.
    """
    found: dict[tuple[str, object, bool, str], Instance] = {}
    for item in value.items():
        entries = item.entries(_KEYS)
        if sum(kind in entries for kind in _KINDS) != 1:
            raise item.error("each entry needs exactly one of 'files', 'collection' and 'genrn'")
        for instance in _graphs_of_entry(entries, lookup):
            instance = _with_entry_options(instance, entries, problems)
            source = instance.source
            origin = source.name if isinstance(source, Recipe) else source
            key = (instance.suite, origin, instance.renumber, instance.weights)
            earlier = found[key].problems if key in found else ()
            found[key] = replace(
                instance, problems=tuple(dict.fromkeys(earlier + instance.problems))
            )
    return _with_unique_names(list(found.values()), value.file.parent)


def _graphs_of_entry(entries: dict[str, Value], lookup: Lookup) -> list[Instance]:
    if "genrn" in entries:
        recipes = _genrn(entries["genrn"], lookup.seed)
        return [Instance("genrn", recipe.name, recipe) for recipe in recipes]
    if "files" in entries:
        patterns = [] if lookup.generated_only else entries["files"].items()
        paths = [path for pattern in patterns for path in _matching_files(pattern)]
        return [Instance("files", graph_name(path.name), GraphFile(path)) for path in paths]
    if lookup.data is None and "data" in entries:
        data = entries["data"].file.parent / Path(entries["data"].word()).expanduser()
        lookup = replace(lookup, data=data)
    instances = []
    for name in entries["collection"].items():
        instances += _collection(name, lookup)
    return instances


def _with_entry_options(
    instance: Instance, entries: dict[str, Value], problems: tuple[str, ...]
) -> Instance:
    """Return the instance with its entry's suite, problems, weights and reading options."""
    source = instance.source
    if isinstance(source, GraphFile):
        given = {key: parse(entries[key]) for key, parse in _READING.items() if key in entries}
        first = next(iter(entries.values()))
        # Most options that do not go together involve the upper end of the range.
        with entries.get("max_value", first).locating_errors():
            source = GraphFile(source.path, ReadOptions(**given))
    else:
        unusable = entries.keys() & (_READING.keys() - {"format", "allow_truncated"})
        if unusable:
            raise entries[min(unusable)].error("this applies to files, not to generated graphs")
    return Instance(
        suite=entries["suite"].word() if "suite" in entries else instance.suite,
        name=instance.name,
        source=source,
        problems=parse_problems(entries["problems"]) if "problems" in entries else problems,
        renumber="renumber" in entries and entries["renumber"].flag(),
        weights=_weights(entries["weighted"], source) if "weighted" in entries else "",
    )


def _weights(value: Value, source: GraphFile | Recipe) -> str:
    """Read `weighted`, and return OWN_WEIGHTS, MOD_200, or "" for no weights."""
    if value.text().lower().replace(" ", "") in (MOD_200, "imod200+1"):
        return MOD_200
    try:
        is_weighted = value.flag()
    except InputError:
        raise value.error(
            f"expected true, false or {MOD_200}, not '{shorten(value.text())}'"
        ) from None
    if is_weighted and isinstance(source, Recipe):
        raise value.error(f"a generated graph has no weights of its own; {MOD_200} gives it some")
    return OWN_WEIGHTS if is_weighted else ""


def _columns(value: Value) -> Columns:
    words = [item.word() for item in value.items()]
    with value.locating_errors():
        return parse_columns(words if value.is_list else words[0])


def _genrn(value: Value, seed: int) -> list[Recipe]:
    entries = value.entries(("repeats", "n", "density", "seed"))
    if "n" not in entries or "density" not in entries:
        raise value.error("give both n and density, such as {n: [250, 250, 999], density: 0.5}")
    ranges = {key: ":".join(x.word() for x in entries[key].items()) for key in ("n", "density")}
    with entries["n"].locating_errors():
        sizes = parse_sizes(ranges["n"])
    with entries["density"].locating_errors():
        densities = parse_densities(ranges["density"])
    repeats = entries["repeats"].whole(1) if "repeats" in entries else 1
    seed = entries["seed"].whole() if "seed" in entries else seed
    with value.locating_errors():
        return GenRn(repeats, sizes, densities).recipes(seed)


def _matching_files(value: Value) -> list[Path]:
    """Return the absolute paths of the files that a pattern matches, which must be some."""
    pattern, here = os.path.expanduser(value.word()), value.file.parent
    if (here / pattern).is_file():  # its name may hold [ or *
        return [Path(os.path.abspath(here / pattern))]
    pattern = pattern.replace("\\", "/")
    if value.file.is_relative_to(IN_WHEEL) and pattern.startswith("../graphs/"):
        pattern, here = pattern.removeprefix("../"), Path()  # graphs that the user brings
    if (here / pattern).is_dir():
        raise value.error(f"'{pattern}' is a folder; write '{pattern.rstrip('/')}/*'")
    paths = [here / name for name in sorted(glob.glob(pattern, root_dir=here, recursive=True))]
    files = [Path(os.path.abspath(path)) for path in paths if not path.is_dir()]
    if files:
        return files
    cause = f"no file matches '{pattern}'; patterns start at the config's folder, {here.resolve()}"
    nearby = sorted(path.name for path in (here / pattern).parent.glob("*"))[:5]
    if nearby:
        cause += f", and that place holds {', '.join(nearby)}"
    raise value.error(cause)


def _collection(value: Value, lookup: Lookup) -> list[Instance]:
    """Return the graphs of a suite, of a collection, of one name or of a pattern of names."""
    name = value.word()
    if name.lower() in public.SUITES:
        suite = [entry for entry in catalog.entries() if entry.suite == name.lower()]
        return [] if lookup.generated_only else _public_graphs(value, suite, lookup.data)

    recipes = value.parsed(lambda word: find_recipes(word, lookup.seed))
    if recipes is not None:
        suite_name = collection_name(name) if collection_name(name) in COLLECTIONS else "generated"
        return [Instance(suite_name, recipe.name, recipe) for recipe in recipes]

    matches = catalog.matching(name)
    if not matches:
        known = [*COLLECTIONS, *public.SUITES]
        close = get_close_matches(name, [entry.name for entry in catalog.entries()], n=1)
        advice = suggest(name, known + close)
        raise value.error(f"no collection or public graph is called '{name}'; {advice}")
    generated, fetched = [], []
    for entry in matches:
        recipes = find_recipes(entry.name, lookup.seed)
        if recipes:
            generated.append(Instance("generated", recipes[0].name, recipes[0]))
        elif not lookup.generated_only:
            fetched.append(entry)
    return generated + _public_graphs(value, fetched, lookup.data)


def _public_graphs(value: Value, wanted: list[catalog.Entry], data: Path | None) -> list[Instance]:
    """Find the files that `fetch` saved, or say how to get them."""
    folder, instances = public.data_folder(data), []
    for suite in dict.fromkeys(entry.suite for entry in wanted):
        files = [
            (entry, path) for entry, path in public.suite_files(suite, folder) if entry in wanted
        ]
        missing = [entry.name for entry, path in files if path is None]
        if missing:
            command = f"mcpls fetch {suite}"
            if data:
                command += f" -o {shlex.quote(str(folder))}"
            raise value.error(
                f"{len(missing)} of the {len(files)} {suite} graphs ({some(missing, 1)}) cannot be "
                f"found in {folder / suite}; run `{command}`, or name their folder with --data"
            )
        for entry, path in files:
            assert path
            instances.append(Instance(suite, entry.name, GraphFile(path.absolute())))
    return instances


def _with_unique_names(instances: list[Instance], here: Path) -> list[Instance]:
    """Return the instances under names that differ within each suite.

    Files of the same name are called by their paths, and several readings of one file by their
    options too. Weights and renumbering add a suffix.
    """

    def group(each: Instance, key: object) -> object:
        return each.suite, key, each.renumber, each.weights

    counts = Counter(group(each, each.name) for each in instances)
    files = [(each, each.source) for each in instances if isinstance(each.source, GraphFile)]
    readings = Counter(group(each, file.path) for each, file in files)
    unweighted = {each.name for each in instances if not each.weights}
    named = []
    for each in instances:
        name = each.name
        if counts[group(each, name)] > 1 and isinstance(each.source, GraphFile):
            name = os.path.relpath(each.source.path, here)
            if readings[group(each, each.source.path)] > 1:
                name += each.source.options.describe()
        if each.weights == MOD_200 or (each.weights and each.name in unweighted):
            name += f"~{each.weights}"
        if each.renumber:
            name += RENUMBERED
        named.append(replace(each, name=name))
    return named

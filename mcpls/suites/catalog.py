"""The public benchmark graphs: their sizes, best known values, sources and addresses."""

import csv
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cache, lru_cache
from pathlib import Path

from mcpls.support.problems import other_problem


@dataclass(frozen=True)
class Record:
    """The best known size of a set for one problem, and whether it is proven to be optimal."""

    problem: str
    size: int
    proven: bool = False
    source: str = ""


@dataclass(frozen=True)
class Entry:
    """A public graph of n vertices and m edges: one row of catalog.csv."""

    name: str
    suite: str
    n: int
    m: int
    record: Record | None
    url: str
    git_blob: str  # the id that git gives to the file, which serves as its checksum

    @property
    def file_name(self) -> str:
        return self.url.rpartition("/")[2]


@cache
def entries() -> list[Entry]:
    with Path(__file__).with_name("catalog.csv").open(newline="", encoding="utf-8") as stream:
        return [_entry(row) for row in csv.DictReader(stream)]


def _entry(row: dict[str, str]) -> Entry:
    record = None
    if row["best_known"]:
        record = Record(
            problem=row["problem"],
            size=int(row["best_known"]),
            proven=row["proven"] == "yes",
            source=row["source"],
        )
    return Entry(
        name=row["name"],
        suite=row["suite"],
        n=int(row["n"]),
        m=int(row["m"]),
        record=record,
        url=row["url"],
        git_blob=row["git_blob"],
    )


@lru_cache(64)  # a benchmark asks again for each of its runs
def find_record(name: str, n: int, m: int) -> Record | None:
    """Return the record of the graph with this name, n vertices and m edges, if there is one.

    If m is that of the catalogued graph's complement, the record is for the other problem.
    """
    for entry in entries():
        if entry.record and entry.n == n and is_named(entry, name):
            if entry.m == m:
                return entry.record
            if entry.m == n * (n - 1) // 2 - m:
                return replace(entry.record, problem=other_problem(entry.record.problem))
    return None


def matching(pattern: str) -> list[Entry]:
    """Return the graphs whose names match a pattern such as `brock*`, one for each name."""
    found: dict[str, Entry] = {}
    for entry in entries():
        if fnmatchcase(_key(entry.name), _key(pattern)):
            found.setdefault(entry.name, entry)
    return list(found.values())


def is_named(entry: Entry, name: str) -> bool:
    return _key(entry.name) == _key(name)


def _key(name: str) -> str:
    """Return a form of `name` to compare. Mirrors write C125.9 as C125-9, MANN_a9 as MANN-a9."""
    return name.lower().replace(".", "-").replace("_", "-")

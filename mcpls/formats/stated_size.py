"""The size that a list of edges states in words, and the isolated vertices that follow from it."""

import re
from dataclasses import dataclass

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.formats.build import as_labels, build
from mcpls.formats.pairs import Pairs
from mcpls.formats.renumber import close_gaps
from mcpls.formats.source import Source
from mcpls.graph import Graph, Labels, require_room
from mcpls.support.text import decode, plural

_NOUN = r"(?:(?:number|num|no\.?|#) ?(?:of )?|n_?|num_)?(nodes|vertices|edges|links|arcs)"
_COUNTS = [
    re.compile(rf"(?i){_NOUN}\s*[:=]?\s*(\d{{1,18}})\b"),
    re.compile(rf"(?i)\b(\d{{1,18}})\s+{_NOUN}"),
]
_FILLER = re.compile(r"(?i)(\W|and|with|(un)?directed|graph)*")
_KONECT = re.compile(rb"%\s*(sym|asym|bip)\b")
_KONECT_SIZE = re.compile(rb"%\s*(\d{1,18})(?:\s+(\d{1,18})\s+(\d{1,18}))?\s*")


@dataclass
class Size:
    """The numbers of vertices and edges that a file states."""

    n: int | None = None
    m: int | None = None
    sides: tuple[int, int] | None = None  # of a bipartite graph whose columns number apart
    is_range: bool = False  # the ids are known to be 1 to n, or 0 to n - 1


def size_in_words(comments: list[bytes], titles: list[str]) -> Size:
    """Return the size in KONECT's header, or in counts with nouns such as `# Nodes: 5 Edges: 4`."""
    kind = _KONECT.match(b"".join(comments[:1]))
    if kind:
        counts = _KONECT_SIZE.fullmatch(b"".join(comments[1:2]))
        m, left, right = map(int, counts.groups(b"0")) if counts else (0, 0, 0)
        if kind[1] == b"bip":
            return Size(m=m or None, sides=(left, right))
        return Size(left if left == right > 0 else None, m or None)
    size = Size()
    for line in [*map(decode, comments[:1000]), *titles]:
        for pattern in _COUNTS:
            if _FILLER.fullmatch(pattern.sub("", line[:200])):  # not a sentence about another graph
                for found in pattern.findall(line):
                    noun, count = sorted(found, key=str.isdecimal)
                    if noun[0] in "nNvV":
                        size.n = int(count)
                    else:
                        size.m = int(count)
    return Size() if size.n is None else size


def ids_fit(ids: Array, n: int) -> bool:
    """Tell whether the ids are within 1 to n, or within 0 to n - 1."""
    return not len(ids) or int(ids.max()) - min(1, int(ids.min())) < n


def build_sized(source: Source, pairs: Pairs, size: Size) -> Graph:
    """Return the graph of the pairs, with isolated vertices up to the stated size."""
    ends, names = pairs.ends, pairs.names
    if size.sides and len(ends) and not names:
        return _build_bipartite(source, pairs, size.m, *size.sides)
    require_room((10 if names else 1) * (size.n or 0), len(ends))  # a name takes more room
    labels: Labels = as_labels(source, names)
    if not names and len(ends):
        if pairs.isolated:  # these are numbered along with the edges, as if they were loops
            ends = np.concatenate([ends, np.array([(v, v) for v in pairs.isolated], np.int64)])
        labels = close_gaps(ends)
        ends = ends[: len(pairs.ends)]
    source.named_vertices = len(labels)
    if size.n is not None and size.n < len(labels):
        stated = plural(size.n, "vertex")
        source.notices.append(f"the header says {stated}, but {len(labels):,} occur")
    elif size.n is not None and size.n > len(labels):
        if names:
            labels = _add_names(source, names, size.n)
        else:
            ids = np.array(labels, np.int64)
            labels, ends = _add_numbers(source, ids, ends, size.n, size.is_range)
    return build(source, labels, ends, size.m, pairs.values)


def _add_names(source: Source, names: list[str], n: int) -> list[str]:
    """Return the names, followed by new ones for isolated vertices up to `n` in all."""
    taken = set(names)
    fresh = (f"isolated{i + 1}" for i in range(n))
    added = [name for name in fresh if name not in taken][: n - len(names)]
    kept = plural(len(added), "isolated vertex")
    source.notices.append(f"kept {kept}, named from '{added[0]}' on")
    return names + added


def _add_numbers(
    source: Source, ids: Array, ends: Array, n: int, is_range: bool
) -> tuple[Labels, Array]:
    """Return `n` ids that include the sorted `ids`, and `ends` as positions among them.

    Isolated vertices fill the gaps if that makes 1 to n or 0 to n - 1, and else follow the last id.
    """
    kept = f"kept {plural(n - len(ids), 'isolated vertex')}"
    if not ids_fit(ids, n):
        source.notices.append(f"{kept}, numbered from {ids[-1] + 1} for lack of ids")
        return np.append(ids, ids[-1] + np.arange(1, n - len(ids) + 1)), ends
    first = 0 if 0 in ids[:1] else 1
    source.named_vertices = n
    if not is_range or (first == 1 and n not in ids[-1:]):
        source.notices.append(f"{kept}, taking the ids for {first} to {first + n - 1}")
    return range(first, first + n), (ids - first).astype(np.int32)[ends]


def _build_bipartite(source: Source, pairs: Pairs, m: int | None, *sides: int) -> Graph:
    """Return the graph of two columns that each count from 1. `sides` are their stated sizes."""
    left, right = np.maximum(sides, pairs.ends.max(axis=0)).tolist()
    if pairs.ends.min() == 0:
        raise source.error("KONECT's bipartite graphs number each side from 1, but a 0 occurs", 0)
    require_room(left + right, len(pairs.ends))
    source.notices.append(
        f"bipartite: the second side's 1 to {right} are the vertices {left + 1} to {left + right}"
    )
    ends = pairs.ends + np.array([-1, left - 1])
    return build(source, range(1, left + right + 1), ends, m, pairs.values)

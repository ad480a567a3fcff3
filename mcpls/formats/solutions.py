"""Solution files: DIMACS, PACE, lists of ids, 0/1 columns and MIP variables.

Throughout, `index` maps each id of the graph, as text, to its vertex.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.formats.build import index_by_id
from mcpls.formats.source import Source, load_bytes, open_source
from mcpls.graph import Graph
from mcpls.graph.check import addable_vertices, describe_conflict
from mcpls.support.files import write_text
from mcpls.support.problems import MCP, MIS, MVC, SET_NAMES
from mcpls.support.text import decode, plural, shorten

_PROBLEM_NOTE = "c problem: "
_SIZE_LINE = re.compile(r"(?i)s\s+[a-z]+\s+(?:\d+\s+)?(\d{1,18})\s*$")
_COVER_LINE = re.compile(rb"(?i)(?<![^\r\n])[ \t]*s[ \t]+vc[ \t]+(\d{1,18})[ \t]+\d")
_VERTEX_LINE = re.compile(r"(?i)v\s+\d+$")
_WORD = re.compile(r""""([^"]*)"|([^\s,;\[\]{}()'"\x1a]+)""")

# Gurobi and HiGHS write `x#1 1`, SCIP adds `(obj:1)`, and CBC puts a row number in front.
_VARIABLE = re.compile(
    r"(?:\d+\s+)?(?P<name>(?P<stem>[A-Za-z]+[#_$\[(]|(?![sv]\s)[A-Za-z]+(?=\d))"
    r"(?P<id>[^\s\])]{1,200})[\])]?)[\s,;=]+(?P<value>[-+]?\d+\.?\d*(?:[eE][-+]?\d+)?)"
    r"(?:\s+(?:\(obj:\S*\)|[-+.\de]+))?"
)
_MIP_REMARK = re.compile(r"(?i)(=obj=|objective|solution status|optimal|model status|feasible)")
_MIP_TOLERANCE = 1e-4
_FROM_ZERO = "the solution numbers vertices from 0; added 1 to each"


class _Text(NamedTuple):
    """A line or an id, with the offset of its line."""

    offset: int
    text: str


@dataclass
class SolutionFile:
    """The sorted vertices in a file, the problem that they are to solve, and what was assumed."""

    vertices: Array
    problem: str
    notices: list[str]


def write_solution(
    path: Path, graph: Graph, problem: str, labels: Sequence[object], algorithm: str
) -> None:
    """Write the vertices `labels`: a cover in PACE's form, any other set in that of DIMACS."""
    if problem == MVC:
        lines = [f"s vc {graph.n} {len(labels)}", *map(str, labels)]
    else:
        about = f"c {SET_NAMES[problem]} of {graph.name}, by mcpls {algorithm}"
        lines = [about, _PROBLEM_NOTE + problem, f"s cqu {len(labels)}"]
        lines += [f"v {label}" for label in labels]
    write_text(path, "".join(f"{line}\n" for line in lines))


def read_solution(path: str, graph: Graph, problem: str | None) -> SolutionFile:
    """Read a set of the graph's vertices, without checking that it is valid.

    Without `problem`, it is the one that the file names, or else the clique problem.
    """
    source = open_source(path, load_bytes(path))
    source.narrow_digits()
    cover = _COVER_LINE.search(source.data)
    if cover and int(cover[1]) != graph.n:
        cause = (
            f"this cover is for {plural(int(cover[1]), 'vertex')}, and {graph.name} has {graph.n:,}"
        )
        raise source.error(cause, cover.start())
    problem = problem or _stated_problem(source)
    lines = [_Text(offset, decode(line).strip()) for offset, line in source.lines()]
    index = index_by_id(graph.labels)
    variables = _chosen_variables(source, lines, index)
    if variables is not None:
        vertices = _resolve(source, variables, graph, problem, index)
    elif any(_SIZE_LINE.match(line) or _VERTEX_LINE.match(line) for _, line in lines):
        ids = _dimacs_ids(source, lines, index)
        vertices = _resolve(source, ids, graph, problem, index, may_guess=not cover)
    else:
        ids = list(_listed_ids(lines, index))
        if _starts_with_size(source, ids, graph, problem, index):
            size = ids.pop(0).text
            source.notices.append(f"took the first line, {size}, for the size and not a vertex")
        if _is_column(ids, graph):
            source.notices.append("read as a 0/1 column")
            vertices = np.flatnonzero([word == "1" for _, word in ids])
        else:
            vertices = _resolve(source, ids, graph, problem, index)
    return SolutionFile(vertices, problem, source.notices)


def _stated_problem(source: Source) -> str:
    if _COVER_LINE.search(source.data):
        return MVC
    return MIS if (_PROBLEM_NOTE + MIS).encode() in source.data else MCP


def _words(text: str, index: dict[str, int]) -> list[str]:
    if text in index:  # a name may hold spaces or commas
        return [text]
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def _listed_ids(lines: list[_Text], index: dict[str, int]) -> Iterator[_Text]:
    """Yield every word that is not in a comment."""
    for offset, line in lines:
        is_comment = line[:1] in "#%" or (line.split()[:1] == ["c"] and "c" not in index)
        if not is_comment:
            yield from (_Text(offset, word) for word in _words(line, index))


def _dimacs_ids(source: Source, lines: list[_Text], index: dict[str, int]) -> list[_Text]:
    """Return the ids of a DIMACS or PACE solution, which must be as many as its size line says."""
    ids: list[_Text] = []
    size, size_offset = None, 0
    for offset, line in lines:
        size_line = _SIZE_LINE.match(line)
        if size_line:
            size, size_offset = int(size_line[1]), offset
        elif line.isdigit() or (size is not None and line in index):  # PACE has no tag
            ids.append(_Text(offset, line))
        elif line[:2].lower().strip() == "v":
            ids += (_Text(offset, word) for word in _words(line[1:].strip(), index))
    if size is not None and size != len(ids):
        cause = f"the size line says {plural(size, 'vertex')}, but the file lists {len(ids)}"
        raise source.error(cause, size_offset)
    return ids


def _chosen_variables(
    source: Source, lines: list[_Text], index: dict[str, int]
) -> list[_Text] | None:
    """Return the ids of the variables at 1, or None if the lines are not a MIP solver's.

    Variables at 0 may be left out.
    """
    rows = [(o, line) for o, line in lines if line[:1] not in "#%" and not _MIP_REMARK.match(line)]
    matches = [(offset, _VARIABLE.fullmatch(line)) for offset, line in rows]
    first = matches[0][1] if matches else None
    if not first or (first["name"] in index and first["value"] in index and len(rows) == 1):
        return None
    chosen, stem = [], first["stem"]
    for offset, match in matches:
        if not match or match["stem"] != stem:
            raise source.error(f"{source.quote(offset)} is no row '{stem}ID VALUE'", offset)
        value = float(match["value"])
        if min(abs(value), abs(value - 1)) > _MIP_TOLERANCE:
            raise source.error(f"{match['name']} is {match['value']}, neither 0 nor 1", offset)
        id = match["name"] if match["name"] in index else match["id"]
        chosen.append((offset, id, value > 0.5))
    # A variable 0, even at 0, shows that the ids are one below those of the graph.
    if "0" not in index and any(id == "0" for _, id, _ in chosen):
        source.notices.append(_FROM_ZERO)
        chosen = [(o, str(int(id) + 1) if id.isdecimal() else id, x) for o, id, x in chosen]
    for offset, id, _ in chosen:
        if id not in index:
            raise source.error(f"'{shorten(id)}' is no vertex of the graph", offset)
    source.notices.append("read as a MIP solver's variables")
    return [_Text(offset, id) for offset, id, is_chosen in chosen if is_chosen]


def _starts_with_size(
    source: Source, ids: list[_Text], graph: Graph, problem: str, index: dict[str, int]
) -> bool:
    """Tell whether the first of `ids` stands alone on its line and counts the others.

    With an id on each line, that may be chance. It is then the size only if it spoils the set.
    """
    is_alone = len(ids) > 1 and ids[0].offset != ids[1].offset
    if not is_alone or not re.fullmatch(r"[1-9][0-9]{0,17}", ids[0].text):
        return False
    first, *rest = (word for _, word in ids)
    if _is_column(ids[1:], graph):
        return int(first) in (graph.n, rest.count("1"))
    if int(first) != len(rest) or _is_column(ids, graph):
        return False
    shares_lines = len({offset for offset, _ in ids}) < len(ids)
    if shares_lines or first not in index or first in rest:
        return True
    if not set(rest) <= index.keys():
        return False
    without = np.unique([index[word] for word in rest])
    if problem == MVC:
        is_size = not describe_conflict(graph, problem, without)
    else:
        is_size = bool(describe_conflict(graph, problem, np.union1d(without, [index[first]])))
    is_ascending = all(index[u] < index[v] for u, v in pairwise([first, *rest]))
    if is_size and is_ascending:  # a sorted list with one wrong vertex must not pass for valid
        is_size = not len(addable_vertices(graph, problem, without))
    if not is_size:
        source.notices.append(f"took the first line, {first}, for a vertex and not the size")
    return is_size


def _is_column(ids: list[_Text], graph: Graph) -> bool:
    """Tell whether there is a 0 or 1 for each vertex, and these cannot be the ids 0 and 1."""
    words = [word for _, word in ids]
    is_list_too = len(set(words)) == len(words) and 0 in graph.labels[:1]
    return len(words) == graph.n and set(words) <= {"0", "1"} and not is_list_too


def _resolve(
    source: Source,
    ids: list[_Text],
    graph: Graph,
    problem: str,
    index: dict[str, int],
    may_guess: bool = False,
) -> Array:
    """Return the sorted vertices with these `ids`, and refuse an unknown or repeated one.

    The ids may count from 0 where the graph's count from 1; see `_counted_from_zero`.
    """
    words = [word for _, word in ids]
    if len(words) > 2 and set(words) <= {"0", "1"}:
        cause = (
            f"a 0/1 column needs {plural(graph.n, 'value')}, one for each vertex, not {len(words)}"
        )
        raise source.error(cause, ids[-1].offset)
    is_own = _PROBLEM_NOTE.encode() in source.data
    if isinstance(graph.labels, range) and graph.labels.start == 1 and not is_own:
        shifted = _counted_from_zero(words, graph, problem, may_guess)
        if shifted is not None:
            source.notices.append(_FROM_ZERO)
            return shifted
    seen: set[int] = set()
    for offset, word in ids:
        if word not in index:
            raise source.error(f"'{shorten(word)}' is no vertex of {graph.name}", offset)
        if index[word] in seen:
            raise source.error(f"vertex {shorten(word)} is listed twice", offset)
        seen.add(index[word])
    return np.array(sorted(seen), np.int64)


def _counted_from_zero(
    words: list[str], graph: Graph, problem: str, may_guess: bool
) -> Array | None:
    """Return the vertices if the ids `words` count from 0, and otherwise None.

    They do if a 0 is among them. With `may_guess`, they also do if the set is invalid when read
    from 1, and valid and maximal when read from 0.
    """
    if not all(word.isdecimal() and len(word) < 18 for word in words):
        return None
    shifted = np.unique(np.array([int(word) for word in words], np.int64))
    if not words or len(shifted) < len(words) or shifted[-1] >= graph.n:
        return None
    if shifted[0] == 0:
        return shifted
    if not may_guess or not describe_conflict(graph, problem, shifted - 1):
        return None
    if describe_conflict(graph, problem, shifted) or len(addable_vertices(graph, problem, shifted)):
        return None
    return shifted

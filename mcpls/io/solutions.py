"""Solution files: CSV, JSON, DIMACS, PACE, lists of ids, 0/1 columns and MIP variables.

Throughout, `index` maps each id of the graph, as text, to its vertex.
"""

import csv
import io
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph import Graph
from mcpls.graph.check import addable_vertices, describe_conflict
from mcpls.io.convert import opened
from mcpls.io.files.source import Source, open_source, text_of
from mcpls.io.options import ReadOptions
from mcpls.io.renumber import index_by_id, spelling
from mcpls.support.cells import csv_text, unguard
from mcpls.support.decoding import detect_encoding
from mcpls.support.errors import InputError
from mcpls.support.naming import graph_suffix
from mcpls.support.problems import MCP, MIS, MVC, SET_NAMES
from mcpls.support.text import plural, shorten

_PROBLEM_NOTE = "c problem: "
_SIZE_LINE = re.compile(r"(?i)s\s+[a-z]+\s+(?:\d+\s+)?(\d{1,18})\s*$")
_COVER_LINE = re.compile(rb"(?i)(?<![^\r\n])[ \t]*s[ \t]+vc[ \t]+(\d{1,18})[ \t]+\d")
_SAVED_SIZE_LINE = re.compile(r"s\s+(cqu|vc\s+\d+)\s+\d+")
_HEADINGS = {name: problem for problem, name in SET_NAMES.items()}  # of the column in a CSV file
_OTHER_HEADINGS = ("vertex", "vertices", "node", "id", "name")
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
class SolutionFile(Source):
    """The text of a set, with the problem that it names and what its reader had to change."""

    problem: str | None = None
    saved_ids: list[_Text] | None = None  # if it is CSV or JSON as mcpls saves them
    remarks: list[str] = field(default_factory=list)

    def texts(self) -> list[_Text]:
        return [_Text(offset, spelling(text_of(line).strip())) for offset, line in self.lines()]


def write_solution(path: Path, answer: dict[str, Any]) -> None:
    """Write the object that --json prints: whole, as a column of CSV, or as DIMACS or PACE do."""
    problem, labels, suffix = answer["problem"], answer["vertices"], graph_suffix(path.name)
    if suffix == ".json":
        text = json.dumps(answer) + "\n"
    elif suffix in (".csv", ".tsv"):
        text = csv_text([label] for label in [SET_NAMES[problem], *labels])
    elif problem == MVC:
        text = "".join(f"{line}\n" for line in [f"s vc {answer['n']} {len(labels)}", *labels])
    else:
        about = f"c {SET_NAMES[problem]} of {answer['instance']}, by mcpls {answer['algorithm']}"
        lines = [about, _PROBLEM_NOTE + problem, f"s cqu {len(labels)}"]
        text = "".join(f"{line}\n" for line in [*lines, *(f"v {label}" for label in labels)])
    with opened(path) as stream:
        stream.write(text.encode(errors="replace"))


def open_solution(path: str, encoding: str | None = None) -> SolutionFile:
    """Return the text of a set. It is in the `encoding` of the user's files, or in mcpls's own."""
    source = open_source(path, ReadOptions())
    file = SolutionFile(source.name, source.data)
    if encoding:
        file.options = ReadOptions(encoding=detect_encoding(file.data, path, ["utf-8", encoding]))
    if file.data.strip():
        file.decode()
    heading = text_of(next(file.lines(), (0, b""))[1]).strip('",; \t')
    if heading.startswith('{"') or (file.suffix == ".json" and heading.startswith("{")):
        _read_json(file)
    elif heading in _HEADINGS and (file.suffix in (".csv", ".tsv") or path == "-"):
        rows = csv.reader(io.StringIO(text_of(file.data), newline=""))
        starts = [0, *(end.end() for end in re.finditer(rb"\r\n?|\n", file.data))]
        cells = [_Text(starts[rows.line_num - 1], unguard(row[0])) for row in rows if any(row)]
        file.problem, file.saved_ids = _HEADINGS[heading], cells[1:]
    elif _COVER_LINE.search(file.data):
        file.problem = MVC
    elif (_PROBLEM_NOTE + MIS).encode() in file.data:
        file.problem = MIS
    return file


def _read_json(file: SolutionFile) -> None:
    try:
        answer = json.loads(file.data)
    except json.JSONDecodeError as error:
        raise InputError(f"broken JSON: {error.msg}", file.name, error.lineno) from None
    if not isinstance(answer.get("vertices"), list):
        raise file.error("this JSON has no list 'vertices'", 0)
    file.problem = next((each for each in SET_NAMES if each == answer.get("problem")), MCP)
    file.saved_ids = [_Text(0, str(label)) for label in answer["vertices"]]


def read_solution(source: SolutionFile, graph: Graph, problem: str) -> Array:
    """Return the sorted vertices of a set, without checking that it is valid."""
    index = index_by_id(graph.labels)
    if source.saved_ids is not None:
        return _look_up(source, source.saved_ids, graph, index)
    cover = _COVER_LINE.search(source.data)
    if cover and int(cover[1]) != graph.n:
        cause = (
            f"this cover is for {plural(int(cover[1]), 'vertex')}, and {graph.name} has {graph.n:,}"
        )
        raise source.error(cause, cover.start())
    lines = source.texts()
    if not lines:
        raise source.error("the file is empty", 0)
    variables = _chosen_variables(source, lines, index)
    if variables is not None:
        return _resolve(source, variables, graph, problem, index)
    if any(_SIZE_LINE.match(line) or _VERTEX_LINE.match(line) for _, line in lines):
        ids = _dimacs_ids(source, lines, index)
        return _resolve(source, ids, graph, problem, index, may_guess=not cover)
    ids = list(_listed_ids(lines, index))
    if _starts_with_size(source, ids, graph, problem, index):
        source.remarks.append(f"took the first line, {ids.pop(0).text}, for the size")
    if _is_column(ids, graph):
        return np.flatnonzero([word == "1" for _, word in ids])
    return _resolve(source, ids, graph, problem, index)


def read_vertex_list(source: SolutionFile, graph: Graph, problem: str) -> Array:
    """Return the vertices of a saved solution, or of a list of ids that is taken as it stands.

    `read_solution` tells whether a first number is the size by what makes a valid set. These lists
    need not be one.
    """
    lines = source.texts()
    if source.saved_ids is not None or any(_SAVED_SIZE_LINE.fullmatch(x) for _, x in lines):
        return read_solution(source, graph, problem)
    index = index_by_id(graph.labels)
    ids = list(_listed_ids(lines, index))
    if len(ids) > 2 and {word for _, word in ids} <= {"0", "1"}:
        raise InputError("list the ids of the vertices, not a 0 or 1 for each", source.name)
    return _look_up(source, list({id.text: id for id in ids}.values()), graph, index)


def _words(text: str, index: dict[str, int]) -> list[str]:
    if text in index:  # a name may hold spaces or commas
        return [text]
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def _listed_ids(lines: list[_Text], index: dict[str, int]) -> Iterator[_Text]:
    """Yield every word that is neither in a comment nor a heading."""
    for position, (offset, line) in enumerate(lines):
        is_comment = line[:1] in "#%" or (line.split()[:1] == ["c"] and "c" not in index)
        is_heading = not position and line.strip('",;').lower() in (*_HEADINGS, *_OTHER_HEADINGS)
        if line in index or not (is_comment or is_heading):
            yield from (_Text(offset, word) for word in _words(line, index))


def _dimacs_ids(source: SolutionFile, lines: list[_Text], index: dict[str, int]) -> list[_Text]:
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
    source: SolutionFile, lines: list[_Text], index: dict[str, int]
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
        source.remarks.append(_FROM_ZERO)
        chosen = [(o, str(int(id) + 1) if id.isdecimal() else id, x) for o, id, x in chosen]
    for offset, id, _ in chosen:
        if id not in index:
            raise source.error(f"'{shorten(id)}' is no vertex of the graph", offset)
    return [_Text(offset, id) for offset, id, is_chosen in chosen if is_chosen]


def _starts_with_size(
    source: SolutionFile, ids: list[_Text], graph: Graph, problem: str, index: dict[str, int]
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
        source.remarks.append(f"took the first line, {first}, for a vertex and not the size")
    return is_size


def _is_column(ids: list[_Text], graph: Graph) -> bool:
    """Tell whether there is a 0 or 1 for each vertex, and these cannot be the ids 0 and 1."""
    words = [word for _, word in ids]
    is_list_too = len(set(words)) == len(words) and 0 in graph.labels[:1]
    return len(words) == graph.n and set(words) <= {"0", "1"} and not is_list_too


def _resolve(
    source: SolutionFile,
    ids: list[_Text],
    graph: Graph,
    problem: str,
    index: dict[str, int],
    may_guess: bool = False,
) -> Array:
    """Return the sorted vertices of `ids`, which may count from 0; see `_counted_from_zero`."""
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
            source.remarks.append(_FROM_ZERO)
            return shifted
    return _look_up(source, ids, graph, index)


def _look_up(source: SolutionFile, ids: list[_Text], graph: Graph, index: dict[str, int]) -> Array:
    """Return the sorted vertices with these `ids`, and refuse an unknown or repeated one."""
    seen: set[int] = set()
    for offset, text in ids:
        word = spelling(text)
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

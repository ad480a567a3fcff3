"""Files that mcpls knows by sight and does not read, with the way out for each."""

import re
from itertools import islice

from mcpls.formats.fields import fields_of, is_distinct, is_number, is_running_number
from mcpls.formats.source import Source
from mcpls.support.text import decode

_EXPORT = "export the graph as GraphML or as an edge list"
_SIGNS = {
    rb"(?i)\s*<(!doctype|html|head|body|\?xml|title|h1|!--)": (
        "an HTML or XML page, not a graph in a known format; did a download fail?"
    ),
    rb"version https://git-lfs": "a Git LFS pointer, not a graph; run `git lfs pull`",
    rb"(?i)\s*(40[0-9]|50[0-9]):? (not found|forbidden|unauthorized|bad|internal|service)": (
        "an error page, not a graph; did a download fail?"
    ),
    rb"(?is)(\s|/\*.*?\*/|//[^\n]*+|#[^\n]*+)*+(strict\s+)?(di)?graph\b\s*(\"[^\"]*\"|\w+)?\s*\{": (
        f"Graphviz's DOT, which mcpls does not read; {_EXPORT}"
    ),
    rb"(?i)\s*nodedef>": f"GDF, which mcpls does not read; {_EXPORT}",
    rb"(?i)\s*dl[\s,]+n\s*=": f"UCINET's DL, which mcpls does not read; {_EXPORT}",
    rb"(?i)\s*\*(node|tie) data": f"NetDraw's VNA, which mcpls does not read; {_EXPORT}",
    rb"(\s|#[^\n]*+)*+LEDA\.GRAPH": f"LEDA's format, which mcpls does not read; {_EXPORT}",
    rb"\s*t (# )?\d+( \d+)?\s+v \d+ ": (
        "gSpan's format, which mcpls does not read; keep the two ids of each 'e' line"
    ),
    rb"(\s|#[^\n]*+)*+(@prefix |(<[^>\s]+>|_:\w+)\s+<[^>\s]+>\s[^\n]*\.\s)": (
        f"RDF, which mcpls does not read; {_EXPORT}"
    ),
    rb"\s*\(tlp\s": f"Tulip's format, which mcpls does not read; {_EXPORT}",
    rb">>digraph6<<|&[?-~]+\s*\Z": f"digraph6, which mcpls does not read; {_EXPORT}",
    rb"\xd0\xcf\x11\xe0": "a spreadsheet or other office file; save it as CSV",
    rb"\x80[\x02-\x05]": f"a Python pickle, which could run code and is never loaded; {_EXPORT}",
    rb"PAR1\x15|ARROW1\0": "a Parquet or Arrow table; save it as CSV",
    rb"\x89HDF|MATLAB \d\.\d MAT": "an HDF5 or MATLAB file; save it as Matrix Market or CSV",
    rb"RD[AX]\d\n|X\n\0\0\0": "R's own format; save the table with write.csv",
    rb"%PDF-": "a PDF document, not a graph",
}


def refuse_unsupported(source: Source) -> None:
    """Refuse a file that starts as one of another format does."""
    head = source.data[:4096]
    for sign, kind in _SIGNS.items():
        if re.match(sign, head):
            raise source.error(f"this is {kind}", 0)


def is_from_networkx(source: Source) -> bool:
    """Tell whether a comment dates the file, as only networkx's writers of adjacency lists do."""
    return bool(re.match(rb"\s*#[^\r\n]*\s+# GMT \w{3} \w{3} ", source.data[:4096]))


def refuse_vertex_lines(source: Source, start: int) -> None:
    """Refuse formats in which a vertex has a line that would pass for an edge or a comment.

    `start` is the offset of the first row that would be read as an edge.
    """
    if is_from_networkx(source):
        cause = "this is networkx's multiline adjacency list; save it with write_adjlist"
        raise source.error(cause, start)
    if _is_tgf(source, start):
        cause = "a list of vertices stands above the edges, as in TGF; keep the edges alone"
        raise source.error(cause, start)
    if _is_lgl(source):
        cause = f"each comment seems to name a vertex above its neighbours, as in LGL; {_EXPORT}"
        raise source.error(cause, 0)


def _cells(line: bytes) -> list[str]:
    return [decode(field) for field in fields_of(line)]


def _is_tgf(source: Source, start: int) -> bool:
    """Tell whether numbered vertices come first, with labels or up to a line `#`, then edges."""
    id, label, *_ = [*_cells(source.line_at(start)), "0", "0"]
    has_labels = id.isdecimal() and not is_number(label)
    mark = source.data.find(b"#", start)
    has_mark = mark >= 0 and source.line_at(mark).strip() == b"#"
    if not has_labels and not has_mark:
        return False
    listed: dict[str, None] = {}
    ends: list[str] = []
    for offset, line in source.uncommented_lines(start):
        head = "".join(_cells(line)[:1])
        if head in listed or (has_mark and offset > mark):
            edges = islice(source.uncommented_lines(offset), 20)
            ends = [cell for _, edge in edges for cell in _cells(edge)[:2]]
            break
        listed[head] = None
    is_list = len(listed) > 1 and (has_labels or is_running_number(list(listed)))
    return is_list and (has_mark or bool(ends)) and listed.keys() >= set(ends)


def _is_lgl(source: Source) -> bool:
    """Tell whether each comment is a name, above lines with a neighbour and perhaps a weight."""
    lists: list[tuple[str, list[list[str]]]] = []
    for _, line in islice(source.lines(), 200):
        if re.fullmatch(rb"# \S+\s*", line):
            lists.append((decode(line.split()[1]), []))
        elif not lists or line.startswith(b"#") or not 1 <= len(_cells(line)) <= 2:
            return False
        else:
            lists[-1][1].append(_cells(line))
    heads, rows = [head for head, _ in lists], [row for _, below in lists for row in below]
    weights = [row[1] for row in rows if len(row) > 1]
    is_one_kind = len({is_number(name) for name in heads + [row[0] for row in rows]}) == 1
    are_lists = all(is_distinct([row[0] for row in below]) for _, below in lists)
    # A single comment may give the number of the edges or of the vertices.
    counts = {str(len(rows)), str(len({cell for row in rows for cell in row}))}
    is_size = bool(weights) and len(heads) == 1 < len(rows) and heads[0] in counts
    is_size = is_size and source.suffix != ".lgl"
    return is_one_kind and are_lists and all(map(is_number, weights)) and not is_size

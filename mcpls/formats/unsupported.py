"""Files that mcpls knows by sight and does not read, with the way out for each."""

import re

from mcpls.formats.source import Source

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
    head = source.data[:4096]
    for sign, kind in _SIGNS.items():
        if re.match(sign, head):
            raise source.error(f"this is {kind}", 0)

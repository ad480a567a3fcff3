"""A table as CSV, JSON, Markdown or LaTeX. In each, a name stays text."""

import json
import re
from functools import cache

from mcpls.report.tables import Table
from mcpls.runs.cells import csv_text

_LATEX = {
    **{symbol: "\\" + symbol for symbol in "&%$#_{}"},
    **{symbol: "{" + symbol + "}" for symbol in "[]*`"},  # [ and * would extend a preceding \\
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "\n": " ",
}
_MARKDOWN = {"<": "&lt;", ">": "&gt;", "&": "&amp;", "\n": " "}
_ROWS_ON_A_PAGE = 45


def to_csv(table: Table, notes: list[str]) -> str:
    rows = (
        [
            float(f"{value:.6g}") if isinstance(value, float) and not column.is_exact else value
            for column, value in zip(table.columns, row, strict=True)
        ]
        for row in table.rows
    )
    return csv_text([[column.key for column in table.columns], *rows])


def to_json(table: Table, notes: list[str]) -> str:
    keys = [column.key for column in table.columns]
    rows = ",\n".join("  " + json.dumps(dict(zip(keys, row, strict=True))) for row in table.rows)
    head = json.dumps({"title": table.title, "notes": notes})[:-1]
    return f'{head}, "rows": [\n{rows}\n]}}\n'


def _markdown(text: str) -> str:
    # An underscore inside a word is no markup, and R_P reads better without a backslash.
    text = re.sub(r"[\\`*\[\]|$~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)
    return text.translate(str.maketrans(_MARKDOWN))


def to_markdown(table: Table, notes: list[str]) -> str:
    escape = cache(_markdown)
    lines = [
        [column.heading for column in table.columns],
        ["---" if column.is_text else "---:" for column in table.columns],
        *(map(escape, row) for row in table.shown()),
    ]
    body = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    return body + "".join(f"\n{_markdown(note)}\n" for note in notes)


def _latex(text: str) -> str:
    return text.translate(str.maketrans(_LATEX)).replace("--", "-{}-")


def to_latex(table: Table, notes: list[str]) -> str:
    """Needs the package booktabs and, for a table longer than a page, longtable."""
    escape = cache(_latex)
    kind = "tabular" if len(table.rows) <= _ROWS_ON_A_PAGE else "longtable"
    headings = [re.sub(r"R\\_([PT])", r"$R_\1$", _latex(c.heading)) for c in table.columns]
    packages = "booktabs" if kind == "tabular" else "booktabs,longtable"
    comments = [table.title, *notes, f"Needs \\usepackage{{{packages}}}"]
    lines = [
        *("% " + " ".join(comment.split()) for comment in comments),
        f"\\begin{{{kind}}}{{{''.join('l' if c.is_text else 'r' for c in table.columns)}}}",
        r"\toprule",
        " & ".join(headings) + r" \\",
        r"\midrule" if kind == "tabular" else r"\midrule \endhead",
        *(" & ".join(map(escape, row)) + r" \\" for row in table.shown()),
        r"\bottomrule",
        f"\\end{{{kind}}}",
    ]
    return "\n".join(lines) + "\n"


RENDERERS = {"csv": to_csv, "markdown": to_markdown, "latex": to_latex, "json": to_json}

"""Writing a table as CSV, JSON, Markdown or LaTeX.

A graph or an algorithm may have any name, and no format takes that for markup or a formula.
"""

import json
import re
from functools import cache

from mcpls.report.grid import PROOF, Cell, Table
from mcpls.report.latex import to_latex
from mcpls.support.cells import csv_text

# An underscore inside a word is no markup, and R_P reads better without a backslash.
_MARKDOWN_MARKUP = re.compile(r"[\\`*\[\]|$~]|(?<![^\W_])_|_(?![^\W_])")
_MARKDOWN_REPLACEMENTS = str.maketrans(
    {"<": "&lt;", ">": "&gt;", "&": "&amp;", "\n": " ", "\r": " "}
)


def to_csv(table: Table, notes: list[str]) -> str:
    """Return the keys and values, with six digits except in sizes. CSV has no place for notes."""
    rows = (
        [
            float(f"{value:.6g}") if isinstance(value, float) and not column.is_exact else value
            for column, value in zip(table.columns, row, strict=True)
        ]
        for row in table.values()
    )
    return csv_text([[column.key for column in table.columns], *rows])


def to_json(table: Table, notes: list[str]) -> str:
    """Return an object with the title, notes, legend and rows. Each row has a line of its own."""
    keys = [column.key for column in table.columns]
    lines = (json.dumps(dict(zip(keys, row, strict=True))) for row in table.values())
    rows = ",\n".join("  " + line for line in lines)
    legend = list(filter(None, [table.setting, *table.legend]))
    head = json.dumps({"title": table.title, "notes": notes, "legend": legend} | table.facts)
    open_head = head.removesuffix("}")
    return f'{open_head}, "rows": [\n{rows}\n]}}\n'


def _escape_markdown(text: str) -> str:
    return _MARKDOWN_MARKUP.sub(r"\\\g<0>", text).translate(_MARKDOWN_REPLACEMENTS)


def _markdown_marks(text: str, cell: Cell) -> str:
    if cell.is_bold:
        text = f"**{text}**"
    return text + _escape_markdown(PROOF) if cell.is_proved else text


def to_markdown(table: Table, notes: list[str]) -> str:
    """Return the table, followed by its title and legend and by a paragraph for each note."""
    table = table.for_people()
    # Markdown has one line of headings, so each of a group's columns carries the group's name.
    lines = [
        [_escape_markdown(f"{column.group} {column.heading}".strip()) for column in table.columns],
        ["---" if column.is_text else "---:" for column in table.columns],
        *table.written_rows(cache(_escape_markdown), _markdown_marks),
    ]
    body = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    caption = " ".join([f"{table.title}.", *table.full_legend()])
    return body + "".join(f"\n{_escape_markdown(text)}\n" for text in [caption, *notes])


RENDERERS = {"csv": to_csv, "markdown": to_markdown, "latex": to_latex, "json": to_json}

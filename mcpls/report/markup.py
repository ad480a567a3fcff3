"""Writing a table as HTML, with what the page's script needs to print it and to save it."""

import base64
import gzip
import json
import re
from collections.abc import Iterable, Sequence
from functools import cache
from html import escape

from mcpls.report.grid import PROOF, Cell, Table, spans, split_into_blocks
from mcpls.report.latex import to_latex
from mcpls.report.render import to_csv

_PRINTED_CHARACTERS = 105  # so many fit across A4 or letter paper, in the type that page.css sets
_PADDING_CHARACTERS = 2
_MOST_LATEX_ROWS = 500  # no paper prints more
_FIRST_ROWS = 500  # a browser is slow to lay out more, so the script shows the others on request
_LONG_NUMBER = re.compile(r"(?<![\d.,])\d{4,}")


def save_button(label: str, file_name: str, content: bytes) -> str:
    """Return a button that saves a file, which it carries compressed."""
    packed = base64.b64encode(gzip.compress(content, compresslevel=3, mtime=0)).decode()
    return (
        f'<button class="save" aria-label="Save {escape(file_name)}" '
        f'data-name="{escape(file_name)}" data-file="{packed}">Save as {label}</button>'
    )


def to_html(table: Table, name: str, tags: Sequence[str] = ()) -> str:
    """Return a table with its title, its legend, and buttons that save it under `name`.

    `tags` has words for each row that is no summary, by which the page's filter finds it.
    """
    table.name = name
    buttons = save_button("CSV", f"{name}.csv", to_csv(table, []).encode())
    if len(table.rows) <= _MOST_LATEX_ROWS:
        buttons += save_button("LaTeX", f"{name}.tex", to_latex(table, []).encode())
    table = table.for_people()
    plain_columns = table.written_columns(str)
    classes = _classes(table)
    rows = _written_rows(table)
    first_summary = len(rows) - table.summary_rows
    lines = _lines("td", classes, rows[:first_summary])
    if tags:
        tagged = zip(lines, tags, strict=True)
        lines = [f'<tr data-tags="{escape(tag)}"{line.removeprefix("<tr")}' for line, tag in tagged]
    shown = _FIRST_ROWS if tags else len(lines)
    rest = f"<template>{''.join(lines[shown:])}</template>" if lines[shown:] else ""
    foot = "".join(_lines("td", classes, rows[first_summary:]))
    legend = " ".join(text for text in table.full_legend() if text != table.setting)
    return (
        f'<p class="title">{escape(table.title)} {buttons}</p><div class="scroll" tabindex="0">'
        f'<table id="{name}" aria-label="{escape(table.title)}" '
        f'data-blocks="{json.dumps(_printed_blocks(table, plain_columns))}">'
        f"<thead>{_head(table, classes)}</thead><tbody>{''.join(lines[:shown])}</tbody>"
        f'<tfoot>{foot}</tfoot>{rest}</table></div><p class="hint">{escape(legend)}</p>'
    )


def _classes(table: Table) -> list[str]:
    """Return the attribute that styles the cells of each column."""
    names = ["text" if column.is_text else "" for column in table.columns]
    for group, members in spans(table.columns):
        if group:
            names[members[0]] = "first"
    keys = [column.key for column in table.columns]
    for key in ("instance", "algorithm"):
        if key in keys:
            names[keys.index(key)] = "text name"
            break
    return [f' class="{name}"' if name else "" for name in names]


def _head(table: Table, classes: list[str]) -> str:
    (headings,) = _lines("th", classes, [[escape(column.heading) for column in table.columns]])
    if not table.has_groups:
        return headings
    cells = (
        f'<th colspan="{len(members)}"{classes[members[0]]}><span>{escape(group)}</span></th>'
        for group, members in spans(table.columns)
    )
    return f'<tr class="groups">{"".join(cells)}</tr>{headings}'


@cache
def _grouped(text: str) -> str:
    """Return a figure with commas between its thousands."""
    return _LONG_NUMBER.sub(lambda digits: f"{int(digits[0]):,}", text)


def _written_rows(table: Table) -> list[tuple[str, ...]]:
    names = table.written_columns(escape, _marked)
    columns = [
        texts if column.is_text else list(map(_grouped, texts))
        for column, texts in zip(table.columns, names, strict=True)
    ]
    return list(zip(*columns, strict=True))


def _marked(text: str, cell: Cell) -> str:
    if cell.is_bold:
        text = f'<b class="best">{text}</b>'
    return f'{text}<span class="mark">{PROOF}</span>' if cell.is_proved else text


def _lines(tag: str, classes: list[str], rows: Iterable[Sequence[str]]) -> list[str]:
    """Return rows of escaped texts, as cells of this tag with their column's class."""
    lines = []
    for row in rows:
        cells = (f"<{tag}{each}>{text}</{tag}>" for each, text in zip(classes, row, strict=True))
        lines.append(f"<tr>{''.join(cells)}</tr>\n")
    return lines


def _printed_blocks(table: Table, texts: list[list[str]]) -> list[list[int]]:
    """Return the columns of each part in which the table is printed, given each column's texts."""
    widths = []
    for column, own in zip(table.columns, texts, strict=True):
        cells = set(own) if column.is_text else set(map(_grouped, set(own)))
        longest = max(map(len, [*cells, *column.heading.split(" ")]))
        # A long name is wrapped.
        widths.append(min(longest, _PRINTED_CHARACTERS // 3) + _PADDING_CHARACTERS)
    naming = table.section_columns + table.naming_columns
    return split_into_blocks(table.columns, widths, naming, _PRINTED_CHARACTERS)

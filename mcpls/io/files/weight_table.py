"""The table of `--weights`: a row for each vertex, with its id and its weight."""

from collections.abc import Hashable, Iterator
from itertools import pairwise

import numpy as np

from mcpls.graph import Graph
from mcpls.graph.weights import Exact
from mcpls.io.build.weights import WeightsById
from mcpls.io.fields import is_count, is_missing, is_number, is_whole, value_of
from mcpls.io.files.source import open_source
from mcpls.io.files.table.rows import TITLE_ROWS, Row, Table
from mcpls.io.files.vertex_weights import parse_weight
from mcpls.io.options import ReadOptions
from mcpls.io.renumber import spelling
from mcpls.support.errors import InputError
from mcpls.support.text import shorten

_HEADINGS = ("weight", "weights", "w", "value")


def read_weight_table(path: str, graph: Graph, encoding: str | None = None) -> WeightsById:
    """Return the table's weights, under the labels that `graph` has for their ids."""
    source = open_source(path, ReadOptions(encoding=encoding))
    source.decode()
    labels = {spelling(label): label for label in graph.labels_of(np.arange(graph.n))}
    are_numbers = all(type(label) is int for label in labels.values())
    values: dict[Hashable, Exact] = {}
    offsets: dict[Hashable, int] = {}
    entries = list(_entries(Table(source), labels))
    has_commas = any("," in weight and is_number(weight) for _, _, weight in entries)
    for offset, id, weight in entries:
        if has_commas and "." in weight and "," not in weight:
            cause = f"'{shorten(weight)}' has a point, though other weights have a decimal comma"
            raise source.error(f"{cause}; remove separators of thousands", offset)
        if not id:
            raise source.error("the id is missing", offset)
        label = labels.get(spelling(id), id)
        if are_numbers and is_whole(id):  # in any spelling, such as 7.0
            label = int(id) if is_count(id) else source.whole_number(id, offset)
        if label in values:
            raise source.error(f"vertex {shorten(id)} is given a weight twice", offset)
        values[label], offsets[label] = parse_weight(source, weight, offset), offset

    def error(cause: str, label: Hashable) -> InputError:
        line = source.last_line() if label is None else source.line_number(offsets[label])
        may_be_garbled = not encoding and not all(map(str.isascii, labels))
        advice = "; if the names look wrong, give --encoding" if may_be_garbled else ""
        return InputError(cause + advice, source.name, line)

    return WeightsById(values, error)


def _entries(table: Table, labels: dict[str, Hashable]) -> Iterator[tuple[int, str, str]]:
    """Yield the offset, the id and the weight of each row below the title and the header."""
    source, rows, header = table.source, table.sample, _find_named_header(table, labels)
    id_column, column, width = 0, 1, 2
    if header is None:
        top = _count_titles(rows, labels)
    else:
        headings = [cell.lower() for cell in rows[header].cells]
        top, width = header + 1, len(headings)
        column = next(headings.index(name) for name in _HEADINGS if name in headings)
        others = [i for i in range(width) if i != column]
        # The ids are in the column `id`, or else in the first that has a heading.
        id_column = min(others, key=lambda i: (headings[i] != "id", not headings[i]))
    if top == len(rows):
        raise source.error("the table has no rows 'id,weight'", 0)
    for row in table.rows(rows[top - 1].end if top else 0, with_marked=True):
        if row.is_marked and row.cells[0] not in labels:
            continue
        if any(row.cells[width:]) or len(row.cells) == len(rows[top].cells) == 1:
            cause = f"{source.quote(row.offset)} should read 'ID,WEIGHT'"
            raise source.error(f"{cause}; a wider table needs a column 'weight'", row.offset)
        cells = row.cells + [""] * width
        yield row.offset, cells[id_column], cells[column]


def _find_named_header(table: Table, labels: dict[str, Hashable]) -> int | None:
    """Return the position of the row that has a heading such as `weight`, if there is one."""
    for i, (row, below) in enumerate(pairwise(table.sample[: TITLE_ROWS + 2])):
        if row.cells[0] in labels and row.cells[0] != "id":
            break
        has_heading = len(row.cells) > 1 and any(cell.lower() in _HEADINGS for cell in row.cells)
        # Between spaces, a title may hold that word too. It does not fit the row below it.
        fits = len(below.cells) == len(row.cells) and any(map(is_number, below.cells))
        if has_heading and (fits or table.delimiter != " "):
            return i
    return None


def _count_titles(rows: list[Row], labels: dict[str, Hashable]) -> int:
    """Count the rows of text at the top, which start with no vertex and hold no weight."""
    for i, row in enumerate(rows[: TITLE_ROWS + 1]):
        id, weight, *_ = [*row.cells, ""]
        if row.cells[:2] == ["", "0"]:  # as pandas heads a Series
            return i + 1
        has_weight = bool(weight) and (value_of(weight) is not None or is_missing(weight))
        is_sentence = len(row.filled) > len(rows[-1].filled) == 2
        if id in labels or is_number(id) or (has_weight and not is_sentence):
            return i
    return 0

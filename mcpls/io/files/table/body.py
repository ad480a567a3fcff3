"""Reading the rows of an edge table, once it is known which columns hold what."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph.notices import Kind, Notice
from mcpls.io.fields import LARGEST_ID, TOTALS, is_number, is_word
from mcpls.io.files.scan import count_line_ends
from mcpls.io.files.table.names import AS_NAMES, Names
from mcpls.io.files.table.rows import Row, Table
from mcpls.io.files.table.scan import scan_rows
from mcpls.support.errors import InputError
from mcpls.support.machine import require_memory
from mcpls.support.text import shorten

ANY_WIDTH = 1 << 40


@dataclass
class Edges:
    """The rows of a table. Without `names`, the ends and the isolated vertices are the ids."""

    ends: Array
    isolated: list[int] = field(default_factory=list)
    names: Names | None = None
    values: Array | None = None
    closing_text: int | None = None  # the offset of any text below the last edge


@dataclass(frozen=True)
class Body:
    """Where the rows of an edge table start, and the shape that each must have."""

    table: Table
    start: int
    columns: tuple[int, int]  # of the two ends
    widths: tuple[int, int]  # the fewest and the most cells
    usual: Row
    header: Row | None

    def read(self, value_column: int | None) -> Edges:
        """Return the edges, with the values in `value_column` if one is given."""
        has_numbers = self._is_edge(self.usual) and all(map(is_number, self._ends(self.usual)))
        may_scan = has_numbers and self.table.source.options.format != "names"
        edges = self._read_numbers(value_column) if may_scan else None
        return edges or self._read_names(value_column)

    def note_closing_text(self, edges: Edges) -> None:
        if edges.closing_text is not None:
            source = self.table.source
            source.notices.append(Notice(Kind.CLOSING_TEXT, 0, source.quote(edges.closing_text)))

    def _read_numbers(self, value_column: int | None) -> Edges | None:
        """Read ids that are whole numbers. Return None at one with a leading zero, a name."""
        table, source = self.table, self.table.source
        text = np.frombuffer(source.data, np.uint8)
        capacity = count_line_ends(text)
        require_memory(
            (8 if value_column is None else 24) * capacity, f"reading {capacity:,} lines"
        )
        edges = Edges(np.empty((capacity, 2), np.int32))
        offsets = np.empty(0 if value_column is None else capacity, np.int64)
        margin, (first, second), (fewest, most) = table.margin, self.columns, self.widths
        columns, widths = (margin + first, margin + second), (margin + fewest, margin + most)
        line, count, count_at_text = self.start, 0, 0
        while line < len(text):
            highest = min(LARGEST_ID, np.iinfo(edges.ends.dtype).max)
            line, count = scan_rows(
                text,
                line,
                ord(table.delimiter),
                columns,
                widths,
                highest,
                edges.ends,
                offsets,
                count,
            )
            row = table.row_at(line, source.line_at(line))
            line = row.end + 1
            if row.is_marked or not any(row.cells):
                continue
            if not any(map(is_number, self._ends(row))) and not self._is_edge(row):
                if edges.closing_text is None:
                    edges.closing_text, count_at_text = row.offset, count
                continue
            ids = self._ids(row)
            if any(len(id) > 1 and id[0] == "0" and id.isdecimal() for id in ids):
                return None
            numbers = [self._number(id, row) for id in ids]
            if len(numbers) == 1:
                edges.isolated += numbers
                continue
            if max(numbers) > highest:
                edges.ends = edges.ends.astype(np.int64)
            edges.ends[count], offsets[count : count + 1] = numbers, row.offset
            count += 1
        if edges.closing_text is not None and count > count_at_text:
            raise self._unlike(next(table.rows(edges.closing_text)))
        edges.ends = edges.ends[:count]
        if value_column is not None:
            edges.values = self._values_at(offsets[:count], value_column)
        return edges

    def _values_at(self, offsets: Array, column: int) -> Array:
        from mcpls.io.files.values import read_column

        table, source = self.table, self.table.source
        if not self.usual.cells[-1].startswith("{"):
            return read_column(source, offsets, table.delimiter, table.margin + column)
        rows = (table.row_at(offset, source.line_at(offset)) for offset in offsets.tolist())
        return np.array([self._value(row, column) for row in rows])

    def _read_names(self, value_column: int | None, takes_marked: bool = False) -> Edges:
        """Read any ids. `takes_marked` says that rows such as `#tag,other` are no comments."""
        table, source = self.table, self.table.source
        names = Names(table)
        ends: list[int] = []
        values: list[float] = []
        lone: list[Row] = []
        marked: list[Row] = []
        (first, second), (fewest, most) = self.columns, self.widths
        for row in table.rows(self.start, with_marked=True):
            cells = row.cells
            if row.is_marked:
                if not self._is_edge(row) or is_number(cells[0][1:]):
                    continue
                if not takes_marked:
                    marked.append(row)
                    continue
            is_routine = (
                fewest <= len(cells) <= most and cells[-1] and cells[first] and cells[second]
            )
            if is_routine or len(self._ids(row)) == 2:
                ends += (
                    names.number(cells[first], row.offset),
                    names.number(cells[second], row.offset),
                )
                if value_column is not None:
                    values.append(self._value(row, value_column))
            else:
                lone.append(row)
        if marked and self._are_edges(marked, names):
            return self._read_names(value_column, takes_marked=True)
        edges = Edges(np.array(ends, np.int32).reshape(-1, 2), names=names)
        edges.values = None if value_column is None else np.array(values)
        self._add_isolated(edges, names, lone)
        if source.options.format != "names":
            self._refuse_doubtful_names(names, edges.ends)
        return edges

    def _add_isolated(self, edges: Edges, names: Names, rows: list[Row]) -> None:
        """Add the vertices of rows such as `ann,`. A spreadsheet pads a remark in the same way."""
        has_spaces = bool(rows) and any(" " in name for name in names.names)
        for row in rows:
            (name,) = self._ids(row)
            if name.lower() in TOTALS or (" " in name and not has_spaces):
                raise self._unlike(row)
            edges.isolated.append(names.number(name, row.offset))

    def _are_edges(self, marked: list[Row], names: Names) -> bool:
        """Tell whether rows such as `#tag,other` are edges or comments, or else refuse them."""
        source = self.table.source
        others = [*names.names, *(cell for row in marked for cell in row.cells[1:])]
        if source.options.format == "names" or any(name[:1] in ("#", "%") for name in others):
            return True
        unknown = [row for row in marked if row.cells[0][1:] not in names.numbers]
        # A program that writes a header hardly puts comments among the rows.
        if not unknown or (self.header and len(unknown) == len(marked)):
            return bool(unknown)
        raise source.error(
            f"{source.quote(unknown[0].offset)} could be a comment or an edge; put a space after "
            f"the {unknown[0].cells[0][0]} of a comment, or {AS_NAMES}",
            unknown[0].offset,
        )

    def _refuse_doubtful_names(self, names: Names, ends: Array) -> None:
        source = self.table.source
        names.refuse_non_names(source)
        if self.header:
            heads = [names.numbers.get(cell, -1) for cell in self._ends(self.header)]
            if (ends == heads).all(axis=1).any():
                raise source.error("the header is repeated here", names.first_rows[max(heads)])
        is_numeric = np.array([not name[:1].isalpha() and is_number(name) for name in names.names])
        for v in np.flatnonzero(is_numeric).tolist():
            if not names.names[v].isdecimal() and is_numeric[ends].all(axis=0).any():
                self._number(names.names[v], Row(names.first_rows[v], 0, []))
        if is_numeric[ends].all(axis=1).any() and not is_numeric.all():
            v = int(np.argmin(is_numeric))
            self._number(names.names[v], Row(names.first_rows[v], 0, []))

    def _ends(self, row: Row) -> list[str]:
        return ["".join(row.cells[column : column + 1]) for column in self.columns]

    def _is_edge(self, row: Row) -> bool:
        return all(self._ends(row)) and self.widths[0] <= row.width <= self.widths[1]

    def _ids(self, row: Row) -> list[str]:
        """Return the two ends of a row, or the one id of a row such as `7,`. Refuse any other."""
        if self._is_edge(row):
            return self._ends(row)
        left = min(self.columns)
        is_cut_off = row.end == len(self.table.source.data)  # no line break follows
        if row.width == left + 1 < len(row.cells) and not (is_cut_off and self._is_only_lone(row)):
            return [row.cells[left]]
        raise self._unlike(row)

    def _is_only_lone(self, last: Row) -> bool:
        return all(row.width != last.width or row == last for row in self.table.sample)

    def _number(self, id: str, row: Row) -> int:
        source = self.table.source
        if is_word(id):
            is_first = row.offset <= self.table.sample[0].offset
            advice = (
                f"if the row is a header, say --header, and {AS_NAMES}" if is_first else AS_NAMES
            )
            raise source.error(f"'{shorten(id)}' stands among numeric ids; {advice}", row.offset)
        try:
            return source.whole_number(id, row.offset)
        except InputError as error:
            if not is_number(id):
                raise
            advice = "--columns names other ends, and --format matrix or names another layout"
            raise error.advising(advice) from None

    def _value(self, row: Row, column: int) -> Any:
        return self.table.source.value("".join(row.cells[column : column + 1]), row.offset)

    def _unlike(self, row: Row) -> InputError:
        """Return the error for a row that is no edge, beside a row that shows the table's shape."""
        source = self.table.source
        model = self.header if self.header and not self._is_edge(self.usual) else self.usual
        cause = f"{source.quote(row.offset)} is unlike the row {source.quote(model.offset)}"
        if model is self.header and row.width == model.width + 1:
            cause += "; its ends are --columns 2,3 if it starts with a row name, and else 1,2"
            return source.error(cause, row.offset)
        if not all(self._ends(row)):
            cause = f"{source.quote(row.offset)} is no edge, since it lacks two ids"
        return source.error(
            f"{cause}; correct the row, or say how to read the file: --columns A,B if each row is "
            "an edge, or --format with adjlist, lad, sif, metis, graph6, matrix, triangle or "
            "strict-triangle",
            row.offset,
        )

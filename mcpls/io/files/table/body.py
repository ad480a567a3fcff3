"""The shape that the rows of an edge table must have, once it is known which columns hold what."""

from dataclasses import dataclass, field

from mcpls.compiling.jit import Array
from mcpls.io.fields import is_number, is_word
from mcpls.io.files.table.names import AS_NAMES, Names
from mcpls.io.files.table.rows import Row, Table
from mcpls.support.errors import InputError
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

    def ends(self, row: Row) -> list[str]:
        return [row.cells[column] if column < len(row.cells) else "" for column in self.columns]

    def is_edge(self, row: Row) -> bool:
        return all(self.ends(row)) and self.widths[0] <= row.width <= self.widths[1]

    def ids(self, row: Row) -> list[str]:
        """Return the two ends of a row, or the one id of a row such as `7,`. Refuse any other."""
        ends = self.ends(row)
        if all(ends) and self.widths[0] <= row.width <= self.widths[1]:
            return ends
        left = min(self.columns)
        is_cut_off = row.end == len(self.table.source.data)  # no line break follows
        if row.width == left + 1 < len(row.cells) and not (is_cut_off and self._is_only_lone(row)):
            return [row.cells[left]]
        raise self.unlike(row)

    def _is_only_lone(self, last: Row) -> bool:
        return all(row.width != last.width or row == last for row in self.table.sample)

    def number(self, id: str, row: Row) -> int:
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

    def value(self, row: Row, column: int) -> float:
        return self.table.source.value("".join(row.cells[column : column + 1]), row.offset)

    def unlike(self, row: Row) -> InputError:
        """Return the error for a row that is no edge, beside a row that shows the table's shape."""
        source = self.table.source
        model = self.header if self.header and not self.is_edge(self.usual) else self.usual
        cause = f"{source.quote(row.offset)} is unlike the row {source.quote(model.offset)}"
        if model is self.header and row.width == model.width + 1:
            cause += "; its ends are --columns 2,3 if it starts with a row name, and else 1,2"
            return source.error(cause, row.offset)
        if not all(self.ends(row)):
            cause = f"{source.quote(row.offset)} is no edge, since it lacks two ids"
        return source.error(
            f"{cause}; correct the row, or say how to read the file: --columns A,B if each row is "
            "an edge, or --format with adjlist, lad, sif, metis, graph6, matrix, triangle or "
            "strict-triangle",
            row.offset,
        )

"""Reading text that has no keyword of a format.

It is METIS if its stated counts fit exactly, a matrix if it is a square, and else a table of edges.
docs/formats.md has all the rules. A *row* is a line of cells, and a *heading* a cell of the header.
"""

from mcpls.io.files import metis
from mcpls.io.files.source import Source
from mcpls.io.files.table import edges, matrix
from mcpls.io.files.table.rows import Table
from mcpls.io.raw import RawGraph


def parse(source: Source) -> RawGraph:
    options, table = source.options, Table(source)
    if options.columns:
        return edges.read(table)
    as_metis = metis.parse_if_exact(source) if options.header is None else None
    return as_metis or matrix.read_if_square(table) or edges.read(table)

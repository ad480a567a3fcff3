"""The claims of METIS, LAD and Matrix Market without its banner: numbers below a size line."""

from contextlib import suppress
from dataclasses import replace

from mcpls.formats import lad, matrix_market, metis
from mcpls.formats.fields import fields_of, is_count, is_distinct
from mcpls.formats.options import ReadOptions
from mcpls.formats.source import Source
from mcpls.formats.table.adjacency import count_mirrored
from mcpls.formats.table.claim import Claim, Verdict
from mcpls.formats.table.rows import Table, column_of
from mcpls.formats.unsupported import is_from_networkx
from mcpls.graph import Graph
from mcpls.support.errors import InputError

_SUFFIXES = (".graph", ".metis")
_SAMPLE_BYTES = 1 << 16
_FEWEST_MIRRORED = 6  # so many arcs are hardly listed back by chance


def claim_metis(table: Table) -> Claim | None:
    """Claim lists that mirror each other, or that hold as many edges as their size line says."""
    source = table.source
    trial = replace(source, options=ReadOptions(), notices=[])
    header = graph = tally = None
    if source.options.header is not False and not is_from_networkx(source):
        with suppress(InputError):
            header = metis.read_header(source)
            if header.fits(source):
                graph, tally = metis.read(trial, header)
    if not header:
        return None

    def read(source: Source) -> Graph:
        if graph is None or source.options.has_range:
            return metis.parse(source)
        source.notices += trial.notices
        return graph

    verdict = _judge_metis(table, header, graph.m, tally) if graph and tally else None
    return Claim(verdict or _judge_damaged_metis(table, header), "metis", "METIS", read, _SUFFIXES)


def _judge_metis(table: Table, header: metis.Header, m: int, tally: metis.Tally) -> Verdict | None:
    """Judge a file that reads as METIS with `m` edges. Return None if its counts do not tell."""
    widths = _widths(table)
    is_regular = widths <= {len(table.sample[0].cells)}
    if widths and is_regular and (tally.loops or not m):
        return Verdict.NO
    if tally.is_symmetric and tally.has_promised_edges:
        is_certain = m > 0 or tally.lines == header.n
    elif tally.has_promised_edges and len(widths) > 1:
        is_certain = 4 * tally.one_way <= m
    elif tally.is_symmetric and m > 1:
        is_certain = m >= _FEWEST_MIRRORED
    else:
        return None
    has_suffix = table.source.suffix in _SUFFIXES and not is_regular
    return Verdict.CERTAIN if is_certain or has_suffix else Verdict.POSSIBLE


def _judge_damaged_metis(table: Table, header: metis.Header) -> Verdict:
    """Judge by the first lines, so that a file that is damaged further down gets METIS's error."""
    source, widths = table.source, _widths(table)
    lines = source.data[header.body : header.body + _SAMPLE_BYTES].splitlines()[:-1][:1000]
    rows = [fields_of(line) for line in lines if not line.startswith((b"%", b"#"))]
    ids = slice(header.vertex_values, None, 2 if header.edge_weights else 1)
    lists = {str(v): [u.decode("latin-1") for u in row[ids]] for v, row in enumerate(rows, 1)}
    mirrored, arcs = count_mirrored(lists)
    if len(rows) <= header.n and mirrored >= max(_FEWEST_MIRRORED, 0.95 * arcs):
        return Verdict.CERTAIN
    if source.suffix in _SUFFIXES:
        return Verdict.CERTAIN if len(widths) > 1 else Verdict.POSSIBLE
    may_be_adjlist = is_distinct(column_of(table.sample, 0))
    is_ragged = len(widths) >= 3 and len(table.sample) <= header.n + 1
    return Verdict.POSSIBLE if is_ragged and not may_be_adjlist else Verdict.NO


def _widths(table: Table) -> set[int]:
    """Return the widths of the sampled rows that start with a number, except the first row."""
    return {len(row.cells) for row in table.sample[1:] if row.cells[0].isdecimal()}


def claim_mtx(table: Table) -> Claim | None:
    """Claim a line `N N M` above entries without values."""
    first, *rest = [row.filled for row in table.sample] or [[]]
    is_size = len(first) == 3 and first[0] == first[1] and all(map(str.isdecimal, first))
    widths = {len(row) for row in rest[:-1] or rest if row[0].isdecimal()}
    if not is_size or widths != {2} or table.source.options.header is False:
        return None
    return Claim(Verdict.CERTAIN, "mtx", "Matrix Market", matrix_market.parse)


def claim_lad(table: Table) -> Claim | None:
    """Claim a count above rows that each start with the number of their other cells."""
    first, *rows = [row.filled for row in table.sample] or [[]]
    if not rows or len(first) > 2 or not all(map(is_count, first)):
        return None
    has_degrees = all(row[0] == str(len(row) - 1) for row in rows[:-1] + rows[:5])
    if not has_degrees or table.source.options.header is False:
        return None
    verdict = Verdict.POSSIBLE if len(first) == 1 else Verdict.NO
    is_ragged = len(rows) > 3 and len(set(map(len, rows))) > 2
    is_ragged &= all(is_distinct(row[1:]) and is_count(row[-1]) for row in rows)
    for lowest in (0, 1):
        mirrored, arcs = count_mirrored({str(v): row[1:] for v, row in enumerate(rows, lowest)})
        is_complete = len(rows) == int(first[0]) and mirrored == sum(len(row) - 1 for row in rows)
        if is_ragged or is_complete or mirrored >= max(_FEWEST_MIRRORED, arcs):
            verdict = Verdict.CERTAIN
    return Claim(verdict, "lad", "LAD", lad.parse, (".lad",))

"""The command `mcpls list`."""

import json
import sys
from collections.abc import Hashable
from contextlib import closing, suppress
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Any, BinaryIO

import click

from mcpls.cli.output import FAILED, INTERRUPTED, PATH, notice, problem_option, stopping_on_signals
from mcpls.cli.reading import Reading, input_files, read_task, reading_options, show_notices
from mcpls.cli.steering import Steering
from mcpls.support.cells import csv_text
from mcpls.support.files import STANDARD_STREAM, check_output, replacing
from mcpls.support.problems import MVC
from mcpls.support.text import plural

if TYPE_CHECKING:
    from mcpls.algorithms.listing.streams import Progress
    from mcpls.api.listing import Listing

_TEXT, _CSV, _JSON = "text", "csv", "json"
_FORMATS = {".csv": _CSV, ".json": _JSON, ".jsonl": _JSON, ".ndjson": _JSON}
_POSITIVE = click.IntRange(1)


class _Stopped(Exception):
    """The time limit or Ctrl-C has ended the listing."""


@click.command("list")
@click.argument("file")
@problem_option("mcp", "clique", with_cover=False)
@click.option(
    "--min-size", type=click.IntRange(0), metavar="K", help="Only sets of at least K vertices."
)
@click.option("--max-size", type=_POSITIVE, metavar="K", help="Only sets of at most K vertices.")
@click.option("--size", type=_POSITIVE, metavar="K", help="All sets of exactly K, maximal or not.")
@click.option(
    "--top", type=_POSITIVE, metavar="K", help="Only the K largest or heaviest, best first."
)
@click.option("--count", is_flag=True, help="Show how many sets have each size instead.")
@click.option(
    "--by-vertex", is_flag=True, help="Show each vertex's number of sets and largest size."
)
@click.option("--include", metavar="FILE", help="Vertices that every set must hold.")
@click.option("--exclude", metavar="FILE", help="Vertices to take out of the graph first.")
@click.option(
    "--time-limit", type=click.FloatRange(0), metavar="S", help="Give up after S seconds."
)
@click.option("--threads", type=_POSITIVE, metavar="N", help="[default: all cores]")
@click.option("-o", "--output", type=PATH, help="Write to this file: .csv, .jsonl, or else text.")
@reading_options
def list_sets(
    file: str,
    problem: str,
    min_size: int | None,
    max_size: int | None,
    size: int | None,
    top: int | None,
    count: bool,
    by_vertex: bool,
    include: str | None,
    exclude: str | None,
    time_limit: float | None,
    threads: int | None,
    output: Path | None,
    reading: Reading,
) -> None:
    """List or count the maximal cliques or independent sets.

    FILE is a graph, as for solve. Each set is printed on a line as soon as it is found. If a time
    limit or Ctrl-C leaves the list incomplete, the exit status is not 0.

    \b
      mcpls list graph.txt --min-size 10 -o cliques.csv
      mcpls list graph.txt --top 100
      mcpls list graph.txt --size 5 --count
    """
    from mcpls.api.listing import Listing, Wanted
    from mcpls.cli.progress import share_progress
    from mcpls.compiling.clock import now

    if problem == MVC:
        raise click.UsageError("use -p mis: a minimal cover is all but a maximal independent set")
    wanted = Wanted(min_size=min_size, max_size=max_size, size=size, top=top, threads=threads)
    steering = Steering(include, exclude, None)
    steering.check((file,), reading.weights)
    if output:
        check_output(output, [*input_files(file, reading), include, exclude])
    task = read_task(file, problem, reading, uses_own_weights=top is not None)
    show_notices(task.graph.name, task.notices)
    included, excluded, _ = steering.read(task, reading.options.encoding)
    listing = Listing(task, wanted, included, excluded)
    format = _FORMATS.get(output.suffix.lower(), _TEXT) if output else _TEXT
    path = output or Path(STANDARD_STREAM)
    is_table = count or by_vertex
    # A bar would get between the lines of a list on the same terminal.
    has_bar = is_table or output is not None or not sys.stdout.isatty()
    stop, start = Event(), now()
    table, written = None, 0
    with stopping_on_signals(stop), share_progress("listing", has_bar) as show:

        def progress(share: float) -> None:
            if stop.is_set() or (time_limit is not None and now() - start >= time_limit):
                raise _Stopped
            show(share)

        if is_table:
            with suppress(_Stopped):
                table = _by_vertex(listing, progress) if by_vertex else _by_size(listing, progress)
            is_whole = table is not None
        else:
            with replacing(path) as stream:
                written, is_whole = write_sets(listing, progress, format, stream)
    if table:
        with replacing(path) as stream:
            stream.write(
                _table_text(table, format, has_total=not by_vertex).encode(errors="replace")
            )
    if not is_whole:
        cause = "Ctrl-C" if stop.is_set() else "the time limit"
        kept = "so no count is shown" if is_table else f"and has only {plural(written, 'set')}"
        notice(f"the list is incomplete: it was stopped by {cause}, {kept}")
        sys.exit(INTERRUPTED if stop.is_set() else FAILED)
    if output and str(output) != STANDARD_STREAM:
        notice(f"wrote {output}" if is_table else f"wrote {plural(written, 'set')} to {output}")


def _labels(listing: "Listing") -> list[Hashable]:
    import numpy as np

    return listing.graph.labels_of(np.arange(listing.graph.n))


def _as_text(label: Hashable, format: str) -> str:
    from mcpls.runs.rows import format_vertices

    if type(label) is int:
        return str(label)
    if format == _JSON:
        return json.dumps(str(label), ensure_ascii=False)
    return csv_text([[label]]).removesuffix("\n") if format == _CSV else format_vertices([label])


def write_sets(
    listing: "Listing", progress: "Progress", format: str, stream: BinaryIO
) -> tuple[int, bool]:
    """Write a line for each set, and return their number and whether those are all."""
    from mcpls.algorithms.listing.batches import Lines

    marks = {_TEXT: (" ",), _CSV: (",",), _JSON: (", ", "[", "]")}[format]
    lines = Lines([_as_text(label, format) for label in _labels(listing)], *marks)
    written = 0
    with suppress(_Stopped), closing(listing.batches(progress)) as batches:
        for sets in batches:
            text = lines.of(sets)
            while text:  # under `python -u`, a signal can cut a write short
                text = text[stream.write(text) :]
            stream.flush()
            written += len(sets.ends) - 1
        return written, True
    return written, False


def _by_size(listing: "Listing", progress: "Progress") -> list[tuple[Any, ...]]:
    return [("size", "sets"), *listing.counts(progress).items()]


def _by_vertex(listing: "Listing", progress: "Progress") -> list[tuple[Any, ...]]:
    columns = listing.by_vertex(progress)
    return [("vertex", "sets", "largest"), *zip(_labels(listing), *columns, strict=True)]


def _table_text(table: list[tuple[Any, ...]], format: str, has_total: bool) -> str:
    """Return a table whose first row has the headings. Only people get the total of its sets."""
    headings, *rows = table
    if format == _CSV:
        return csv_text(table)
    if format == _JSON:
        records = (dict(zip(headings, row, strict=True)) for row in rows)
        return "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records)
    total = [("total", sum(row[1] for row in rows))] if has_total else []
    texts = [[_as_text(cell, _TEXT) for cell in row] for row in [*table, *total]]
    first, *widths = (max(map(len, column)) for column in zip(*texts, strict=True))
    return "".join(
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) + "\n"
        for name, *cells in texts
    )

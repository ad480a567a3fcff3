"""Writing the whole report as one HTML page that needs no network. Its template is in assets/."""

import json
import math
import re
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from string import Template

import numpy as np

from mcpls.report import tables
from mcpls.report.figures import draw_plots
from mcpls.report.grid import PROOF, Cell, Table, spans
from mcpls.report.matrices import Array
from mcpls.report.measures import Comparison
from mcpls.report.reported import numbers_table
from mcpls.report.results import Results
from mcpls.report.wide import wide_table
from mcpls.runs.folder import StoredRun

_ASSETS = Path(__file__).with_name("assets")
_MOST_WIDE_ROWS = 500  # a longer wide table slows a browser down, so it must be asked for


def to_page(
    results: Results, comparison: Comparison, *, by: str | None, paper: bool, wide: bool
) -> str:
    """Return the page's HTML.

    `by` names the grouping whose table starts unfolded. `paper` adds the published figures to the
    summary, and `wide` includes the wide table however long it is.
    """
    names = [
        str(run.description.get("config", {}).get("name") or run.folder.name)
        for run in results.runs
    ]
    return Template(_asset("page.html")).substitute(
        title=escape(", ".join(names)),
        style=_asset("page.css"),
        script=_asset("instances.js"),
        notes="".join(f'<p class="note">{escape(note)}</p>' for note in comparison.notes),
        summary=_table(tables.summary_table(comparison, intervals=True, paper=paper)),
        breakdowns="\n".join(_breakdowns(comparison, by)),
        figures="\n".join(
            f"<figure><h3>{escape(plot.title)}</h3>{_inline_svg(svg.decode(), plot.name)}"
            f"<figcaption>{escape(plot.caption)}</figcaption></figure>"
            for plot, svg in draw_plots(comparison, "svg")
        ),
        side_by_side=_side_by_side(comparison, is_wanted=wide),
        time_legend=escape(" ".join(comparison.times.legend())),
        runs="\n".join(map(_provenance, results.runs)),
        data=_instance_data(comparison),
    )


def _breakdowns(comparison: Comparison, by: str | None) -> list[str]:
    """Return the folded tables below the summary. That of the grouping `by` is first, and open."""
    found = []
    for grouping in dict.fromkeys([by, "problem", "suite", "n", "density"]):
        if grouping not in (None, "instance"):
            table = tables.summary_table(comparison, grouping)
            found.append(_details(f"By {grouping}", _table(table), is_open=grouping == by))
    if len(comparison.algorithms) > 1:
        found.append(_details("Head to head", _table(tables.pairwise_table(comparison))))
    if comparison.best_known.any():
        found.append(_details("Against the records", _table(tables.record_table(comparison))))
    numbers = numbers_table(comparison)
    if numbers.rows:
        found.append(_details("Steps, bounds and further numbers", _table(numbers)))
    return found


def _side_by_side(comparison: Comparison, is_wanted: bool) -> str:
    """Return the wide table if it is wanted or short, and else a hint on how to get it."""
    if is_wanted or len(comparison.pairs) <= _MOST_WIDE_ROWS:
        return _details("All figures side by side", _table(wide_table(comparison)), is_open=True)
    return (
        '<p class="hint">With <code>--by instance --wide</code>, '
        "the page also has all figures side by side.</p>"
    )


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def _details(summary: str, body: str, *, is_open: bool = False) -> str:
    """Return the HTML `body` in a section that a click on the text `summary` folds or unfolds."""
    tag = "<details open>" if is_open else "<details>"
    return f"{tag}<summary>{escape(summary)}</summary>{body}</details>"


def _marked(text: str, cell: Cell) -> str:
    if cell.is_bold:
        text = f'<b class="best">{text}</b>'
    return f'{text}<span class="mark">{PROOF}</span>' if cell.is_proved else text


def _table(table: Table) -> str:
    """Return the HTML of a table, with its title and its legend."""
    table = table.for_people()
    groups = spans(table.columns)
    attributes = [' class="text"' if column.is_text else "" for column in table.columns]
    for group, members in groups:
        if group:
            attributes[members[0]] = ' class="first"'

    head = _rows("th", attributes, [[escape(column.heading) for column in table.columns]])
    if table.has_groups:
        names = (f'<th colspan="{len(each)}">{escape(group)}</th>' for group, each in groups)
        head = f'<tr class="groups">{"".join(names)}</tr>{head}'
    rows = table.written_rows(escape, _marked)
    first_summary = len(rows) - table.summary_rows
    body = _rows("td", attributes, rows[:first_summary])
    foot = _rows("td", attributes, rows[first_summary:])
    tag = '<table class="wide">' if table.has_groups else "<table>"
    return (
        f'<p>{escape(table.title)}</p><div class="scroll">{tag}<thead>{head}</thead>'
        f"<tbody>{body}</tbody><tfoot>{foot}</tfoot></table></div>"
        f'<p class="hint">{escape(" ".join(table.full_legend()))}</p>'
    )


def _rows(tag: str, attributes: list[str], rows: Iterable[Sequence[str]]) -> str:
    """Return rows of escaped texts, as cells of this tag with their column's attributes."""
    lines = []
    for row in rows:
        cells = (f"<{tag}{each}>{text}</{tag}>" for each, text in zip(attributes, row, strict=True))
        lines.append(f"<tr>{''.join(cells)}</tr>")
    return "\n".join(lines)


def _inline_svg(svg: str, name: str) -> str:
    """Return an SVG file as an element. Its ids start with `name`, as all plots share one page."""

    def rename_ids(tag: re.Match[str]) -> str:
        return re.sub(r'( id="|href="#|url\(#)', rf"\1{name}-", tag[0])

    picture = re.sub(r"(?s)<metadata>.*?</metadata>", "", svg[svg.index("<svg") :])
    return re.sub(r"<[^>]*>", rename_ids, picture)


def _provenance(run: StoredRun) -> str:
    """Return HTML that says when, where and with which config a run was made."""
    about = run.description
    row_count = f"{len(run.rows):,}"
    if run.missing:
        row_count += f" of {len(run.rows) + run.missing:,}"
    facts = {
        "Folder": run.folder.name,
        "Rows": row_count,
        "Started": about.get("started"),
        "Finished": about.get("finished"),
        "Wall time": about.get("wall_seconds") and f"{about['wall_seconds']:,} s",
        "CPU": "; ".join(sorted({row.cpu for row in run.rows} - {""})) or about.get("cpu"),
        "System": about.get("system"),
        "Versions": ", ".join(f"{k} {v}" for k, v in about.get("versions", {}).items()),
    }
    listed = "".join(f"<dt>{k}</dt><dd>{escape(str(v))}</dd>" for k, v in facts.items() if v)
    config = escape(json.dumps(about.get("config", {}), indent=2, ensure_ascii=False))
    return f"<dl>{listed}</dl>" + _details("Config", f"<pre>{config}</pre>")


def _instance_data(comparison: Comparison) -> str:
    """Return the JSON from which instances.js draws the table of instances."""
    times = comparison.measured_times()
    mean_format = ".2f" if np.nanmin(comparison.mean_size, initial=1) >= 1 else ".6g"
    data = {
        "algorithms": comparison.algorithms,
        "pairs": [
            [pair.instance, pair.suite, pair.problem, pair.n, pair.m, record]
            for pair, record in zip(comparison.pairs, comparison.records(), strict=True)
        ],
        "best": _compact(comparison.best_size, ".17g"),
        "mean": _compact(comparison.mean_size, mean_format),
        "success": _compact(comparison.success, ".3g"),
        "time": _compact(times.seconds, ".3g"),
        # These are rare, so each lists its cells, which are numbered row by row.
        "timedOut": np.flatnonzero(comparison.timed_out).tolist(),
        "failed": np.flatnonzero(comparison.failed).tolist(),
        "lowerBound": np.flatnonzero(times.is_lower_bound).tolist(),
        "partial": np.flatnonzero(times.is_partial).tolist(),
    }
    # Without a bare <, no name can close the <script> element that holds the data.
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def _compact(matrix: Array, precision: str) -> list[list[float | None]]:
    """Return a matrix as lists, with fractions rounded to keep the page small and None for NaN."""

    def short(value: float) -> float | None:
        if math.isnan(value):
            return None
        return int(value) if value == int(value) else float(format(value, precision))

    return [list(map(short, row)) for row in matrix.tolist()]

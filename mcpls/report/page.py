"""The report as one HTML page that needs no network."""

import json
import re
from collections.abc import Iterable
from html import escape
from pathlib import Path
from string import Template

import numpy as np

from mcpls.report import tables
from mcpls.report.figures import draw_plots
from mcpls.report.measures import Comparison
from mcpls.report.results import Results
from mcpls.report.tables import Table
from mcpls.runs.folder import StoredRun

_ASSETS = Path(__file__).with_name("assets")


def to_page(results: Results, comparison: Comparison, by: str | None, paper: bool) -> str:
    names = [
        str(run.description.get("config", {}).get("name") or run.folder.name)
        for run in results.runs
    ]
    groupings = dict.fromkeys([by, "problem", "suite", "n", "density"])
    breakdowns = [
        _details(f"By {column}", _table(tables.summary_table(comparison, column)), column == by)
        for column in groupings
        if column not in (None, "instance")
    ]
    if len(comparison.algorithms) > 1:
        breakdowns.append(_details("Head to head", _table(tables.duel_table(comparison)), False))
    return Template(_asset("page.html")).substitute(
        title=escape(", ".join(names)),
        style=_asset("page.css"),
        script=_asset("instances.js"),
        notes="".join(f'<p class="note">{escape(note)}</p>' for note in comparison.notes),
        summary=_table(tables.summary_table(comparison, intervals=True, paper=paper)),
        breakdowns="\n".join(breakdowns),
        figures="\n".join(
            f"<figure><h3>{escape(plot.title)}</h3>{_inline_svg(svg.decode(), plot.name)}"
            f"<figcaption>{escape(plot.caption)}</figcaption></figure>"
            for plot, svg in draw_plots(comparison, "svg")
        ),
        runs="\n".join(map(_provenance, results.runs)),
        data=_instance_data(comparison),
    )


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def _details(summary: str, body: str, is_open: bool) -> str:
    return f"<details{' open' * is_open}><summary>{escape(summary)}</summary>{body}</details>"


def _table(table: Table) -> str:
    kinds = [' class="text"' * column.is_text for column in table.columns]

    def line(tag: str, cells: Iterable[str]) -> str:
        pairs = zip(kinds, cells, strict=True)
        return f"<tr>{''.join(f'<{tag}{kind}>{escape(cell)}</{tag}>' for kind, cell in pairs)}</tr>"

    head = line("th", [column.heading for column in table.columns])
    body = "\n".join(line("td", row) for row in table.shown())
    return (
        f'<p>{escape(table.title)}</p><div class="scroll">'
        f"<table><thead>{head}</thead><tbody>{body}</tbody></table></div>"
    )


def _inline_svg(svg: str, name: str) -> str:
    """Ids get the plot's name, since all plots share one document."""
    return re.sub(
        r"<[^>]*>",
        lambda tag: re.sub(r'( id="|href="#|url\(#)', rf"\1{name}-", tag[0]),
        svg[svg.index("<svg") :],
    )


def _provenance(run: StoredRun) -> str:
    about = run.description
    facts = {
        "Folder": run.folder.name,
        "Rows": f"{len(run.rows):,}" + f" of {len(run.rows) + run.missing:,}" * bool(run.missing),
        "Started": about.get("started"),
        "Finished": about.get("finished"),
        "Wall time": about.get("wall_seconds") and f"{about['wall_seconds']:,} s",
        "CPU": "; ".join(sorted({row.cpu for row in run.rows} - {""})) or about.get("cpu"),
        "System": about.get("system"),
        "Versions": ", ".join(f"{k} {v}" for k, v in about.get("versions", {}).items()),
    }
    listed = "".join(f"<dt>{k}</dt><dd>{escape(str(v))}</dd>" for k, v in facts.items() if v)
    config = escape(json.dumps(about.get("config", {}), indent=2, ensure_ascii=False))
    return f"<dl>{listed}</dl>" + _details("Config", f"<pre>{config}</pre>", False)


def _instance_data(c: Comparison) -> str:
    matrices = {"best": c.best_size, "mean": c.mean_size, "success": c.success, "time": c.seconds}
    data = {
        "algorithms": c.algorithms,
        "pairs": [
            [
                pair.instance,
                pair.suite,
                pair.problem,
                pair.n,
                pair.m,
                tables.plain_amount(known) or None,
            ]
            for pair, known in zip(c.pairs, c.best_known, strict=True)
        ],
    } | {key: _compact(matrix) for key, matrix in matrices.items()}
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def _compact(matrix: np.ndarray) -> list[list[float | None]]:
    def short(value: float) -> float | None:
        if value != value:
            return None
        return (
            int(value)
            if value == int(value)
            else round(value, 2)
            if value > 1
            else float(f"{value:.3g}")
        )

    return [list(map(short, row)) for row in matrix.tolist()]

"""Writing the whole report as one HTML page that needs no network. Its template is in assets/."""

import json
import re
from collections.abc import Sequence
from html import escape
from pathlib import Path
from string import Template

from mcpls.report import tables
from mcpls.report.figures import draw_plots
from mcpls.report.markup import save_button, to_html
from mcpls.report.measures import Comparison
from mcpls.report.pairwise import pairwise_table
from mcpls.report.plots import Plot
from mcpls.report.reported import numbers_table
from mcpls.report.results import Results
from mcpls.report.verdict import winner_sentences
from mcpls.report.wide import wide_table
from mcpls.runs.folder import StoredRun
from mcpls.support.problems import SET_NAMES
from mcpls.support.text import plural, some

_ASSETS = Path(__file__).with_name("assets")
# The colours of a plot that follow the page's, so that it is dark in dark mode.
_THEMED = {"#000000": "ink", "#ffffff": "paper", "#e6e6e6": "grid", "#595959": "faint"}
_NAMES_SHOWN = 6


def to_page(
    results: Results,
    comparison: Comparison,
    *,
    by: str | None,
    paper: bool,
    columns: Sequence[str],
    against: str | None,
) -> str:
    """Return the page's HTML.

    `by` names the grouping whose table starts unfolded, and `paper` adds the published figures to
    the summary. `columns` is for the table of graphs, and `against` for that of the tests.
    """
    names = [
        str(run.description.get("config", {}).get("name") or run.folder.name)
        for run in results.runs
    ]
    summary = tables.summary_table(comparison, intervals=True, paper=paper)
    return Template(_asset("page.html")).substitute(
        title=escape(", ".join(names)),
        style=_asset("page.css"),
        script="".join(map(_asset, ["graphs.js", "print.js", "save.js"])),
        what_ran=escape(_what_ran(comparison)),
        setting=escape(comparison.setting),
        winner=escape(winner_sentences(comparison)),
        notes="".join(f'<p class="note">{escape(note)}</p>' for note in comparison.notes),
        summary=to_html(summary, "summary"),
        breakdowns="\n".join(_breakdowns(comparison, by, against)),
        figures="\n".join(_figure(plot, svg) for plot, svg in draw_plots(comparison, "svg")),
        graphs=to_html(wide_table(comparison, columns), "graphs", _tags(comparison)),
        runs="\n".join(map(_provenance, results.runs)),
    )


def _what_ran(comparison: Comparison) -> str:
    pairs = comparison.pairs
    if not pairs:
        return "There are no runs to compare."
    graphs = plural(len({(pair.suite, pair.instance) for pair in pairs}), "graph")
    suites = some(list(dict.fromkeys(pair.suite for pair in pairs)), _NAMES_SHOWN)
    sets = " and ".join(dict.fromkeys(f"{SET_NAMES[pair.problem]}s" for pair in pairs))
    return (
        f"{some(comparison.algorithms, _NAMES_SHOWN)} searched for {sets} in {graphs} ({suites})."
    )


def _tags(comparison: Comparison) -> list[str]:
    """Return for each pair the words besides its name by which the filter finds it."""
    is_proved = comparison.places.total(comparison.is_proved).sum(axis=1) > 0
    timed_out, failed = comparison.timed_out.sum(axis=1), comparison.failed.sum(axis=1)
    tags = []
    for i, pair in enumerate(comparison.pairs):
        applies = {
            "timed out": timed_out[i],
            "failed": failed[i],
            "proved": is_proved[i],
            "open": not is_proved[i],
            "weighted": pair.weighted,
        }
        tags.append("|".join([pair.suite, pair.problem, *filter(applies.get, applies)]))
    return tags


def _breakdowns(comparison: Comparison, by: str | None, against: str | None) -> list[str]:
    """Return the folded tables below the summary. That of the grouping `by` is first, and open."""
    found = []
    for grouping in dict.fromkeys([by, "problem", "suite", "n", "density"]):
        if grouping not in (None, "instance"):
            table = tables.summary_table(comparison, grouping)
            if grouping == by or len(table.rows) > len(comparison.algorithms):
                body = to_html(table, f"by-{grouping}")
                found.append(_details(f"By {grouping}", body, is_open=grouping == by))
    if len(comparison.algorithms) > 1:
        body = to_html(pairwise_table(comparison, against), "pairwise")
        found.append(_details("Head to head", body, is_open=against is not None))
    if comparison.best_known.any():
        body = to_html(tables.record_table(comparison), "records")
        found.append(_details("Against the records", body))
    numbers = numbers_table(comparison)
    if numbers.rows:
        found.append(_details("Steps, bounds and further numbers", to_html(numbers, "numbers")))
    return found


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def _details(summary: str, body: str, *, is_open: bool = False) -> str:
    """Return the HTML `body` in a section that a click on the text `summary` folds or unfolds."""
    tag = "<details open>" if is_open else "<details>"
    return f"{tag}<summary>{escape(summary)}</summary>{body}</details>"


def _figure(plot: Plot, svg: bytes) -> str:
    button = save_button("SVG", f"{plot.name}.svg", svg)
    return (
        f"<figure><h3>{escape(plot.title)} {button}</h3>{_inline_svg(svg.decode(), plot)}"
        f"<figcaption>{escape(plot.caption)}</figcaption></figure>"
    )


def _inline_svg(svg: str, plot: Plot) -> str:
    """Return an SVG file as an element. Its ids get the plot's name, as all share one page."""

    def adapt(tag: re.Match[str]) -> str:
        text = re.sub(r'( id="|href="#|url\(#)', rf"\1{plot.name}-", tag[0])
        for colour, name in _THEMED.items():
            text = text.replace(f": {colour}", f": var(--{name})")
        return text

    picture = re.sub(r"(?s)<metadata>.*?</metadata>", "", svg[svg.index("<svg") :])
    named = f'<svg role="img" aria-label="{escape(plot.title)}"'
    return named + re.sub(r"<[^>]*>", adapt, picture).removeprefix("<svg")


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

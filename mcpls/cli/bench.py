"""`mcpls bench`, which runs a config and tells the user how it goes."""

import os
import sys
from contextlib import closing
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING

import click

from mcpls.cli.compiling import announce_compiling
from mcpls.cli.output import FAILED, PATH, notice
from mcpls.cli.report import for_terminal
from mcpls.support.errors import InputError
from mcpls.support.text import plural

if TYPE_CHECKING:
    from mcpls.bench.config import Config
    from mcpls.bench.journal import Journal
    from mcpls.bench.plan import Job
    from mcpls.runs.rows import Row

_ERRORS_SHOWN = 5


@click.command()
@click.argument("config_file", metavar="CONFIG", type=PATH)
@click.option("-o", "--output", type=PATH, help="The run's folder.  [default: results/NAME]")
@click.option(
    "-j", "--jobs", type=click.IntRange(1), metavar="N", help="Local processes.  [default: 1]"
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
@click.option("--data", type=PATH, metavar="DIR", help="The folder with the fetched suites.")
@click.option("--redo", multiple=True, metavar="NAME", help="Run this algorithm again; repeatable.")
@click.option("--encoding", metavar="NAME", help="Of the config.  [default: detected]")
@click.option("--dry-run", is_flag=True, help="Only count the graphs and runs.")
def bench(
    config_file: Path,
    output: Path | None,
    jobs: int | None,
    scheduler: str | None,
    data: Path | None,
    redo: tuple[str, ...],
    encoding: str | None,
    dry_run: bool,
) -> None:
    """Run a config's algorithms on its graphs, and compare them.

    CONFIG is a YAML file, such as `mcpls init` writes, or the name of a config that comes with
    mcpls, such as quick or paper.

    Rows are saved as they finish. The same command resumes a run that was stopped, retries the runs
    that failed, and runs a solver again if its code has changed. A config can name programs and
    Python functions, which then run as you.
    """
    if os.name != "posix":  # before the imports, some of which need it
        raise InputError("bench needs a POSIX system, such as Linux or macOS; on Windows, use WSL")

    from mcpls.bench.config import load_config
    from mcpls.bench.journal import Journal, locked
    from mcpls.bench.notices import records_of_other_problems, summarise_notices
    from mcpls.bench.plan import make_plan
    from mcpls.bench.shipped import find_config
    from mcpls.runs.folder import RESULTS

    if scheduler and jobs:
        raise click.UsageError("-j is for local processes; a cluster has its own workers")
    config = load_config(find_config(config_file), data, encoding=encoding)
    plan = make_plan(config)
    labels = config.labels(redo)
    folder = output or RESULTS / config.name
    if dry_run:
        _preview(plan, Journal(folder, config, plan, labels).pending_jobs(), jobs or 1)
        return
    _check_solvers(config, is_remote=bool(scheduler))
    with locked(folder, notice):
        journal = Journal(folder, config, plan, labels)
        _execute(journal, jobs or 1, scheduler)
        rows = journal.rows()
        for text in summarise_notices(rows) + records_of_other_problems(plan, rows):
            notice(text)
        _summarise(folder, rows)
    for text in journal.code_changes:
        notice(text)
    has_failures = _report_failures(folder, rows, planned=sum(len(job.runs) for job in plan))
    if has_failures or journal.pending_jobs():
        sys.exit(FAILED)


def _check_solvers(config: "Config", is_remote: bool) -> None:
    """Raise an `InputError` that names all solvers which this machine lacks.

    If the runs go to a cluster, whose workers may have those solvers, there is only a notice.
    """
    from mcpls.bench.outside.installed import check_installed

    faults, checked = [], set()
    for entrant in config.entrants:
        # Loading a function takes a while, and the entrants of a sweep differ only in values.
        call = entrant.call_signature()
        if call in checked:
            continue
        checked.add(call)
        try:
            check_installed(entrant, config.folder)
        except InputError as error:
            faults.append(str(error))
            if is_remote:
                notice(f"{entrant.label} is not installed here, so a change to it needs --redo")
    if faults and not is_remote:
        raise InputError("\nerror: ".join(faults))


def _preview(plan: list["Job"], pending: list["Job"], processes: int) -> None:
    """Print the counts of graphs and runs, and the most time that the pending runs may take."""
    limits_by_job = [[run.entrant.longest_time for run in job.runs] for job in pending]
    total = sum(len(job.runs) for job in plan)
    done = total - sum(len(job.runs) for job in pending)
    counts = f"{plural(len(plan), 'graph')}, {plural(total, 'run')}"
    if done:
        counts += f", {done:,} of them done"
    click.echo(counts)

    seconds_by_job = [sum(filter(None, limits)) for limits in limits_by_job]
    seconds = sum(seconds_by_job)
    if seconds:
        duration = timedelta(seconds=round(seconds))
        text = f"the time limits allow at most {seconds:,.0f} s ({duration})"
        if processes > 1:
            # At worst, the longest job starts when the processes have shared all the others.
            shared = (seconds + (processes - 1) * max(seconds_by_job)) / processes
            text += f", or {timedelta(seconds=round(shared))} with -j {processes}"
        click.echo(text)

    unlimited = sum(limits.count(None) for limits in limits_by_job)
    if unlimited:
        click.echo(f"{plural(unlimited, 'run')} without a time limit")


def _execute(journal: "Journal", processes: int, scheduler: str | None) -> None:
    """Do the runs that the journal lacks, here or on a cluster, and record them."""
    from mcpls.bench.cluster import run_on_cluster
    from mcpls.bench.local import run_locally
    from mcpls.cli.progress import work_progress
    from mcpls.runs.folder import SUPERSEDED

    pending = journal.pending_jobs()
    seconds = {run.run_id: job.expected_seconds(run) for job in pending for run in job.runs}
    planned = [seconds[run.run_id] for job in pending for run in job.runs]
    if journal.reused:
        notice(f"resuming: {plural(journal.reused, 'run')} done, {len(planned):,} to go")
    for text in journal.reruns:
        notice(text)
    if journal.set_aside:
        notice(
            f"the config or the graphs no longer ask for {plural(journal.set_aside, 'row')}; "
            f"kept in {journal.folder / SUPERSEDED}"
        )
    if scheduler:
        outcomes = run_on_cluster(pending, scheduler, notice)
    else:
        outcomes = run_locally(pending, processes, announce_compiling)
    try:
        with (
            closing(outcomes),
            closing(journal.record(outcomes)) as rows,
            work_progress("runs", len(planned), sum(planned)) as advance,
        ):
            for row in rows:
                advance(seconds[row.run_id])
    except (KeyboardInterrupt, OSError):
        notice(f"the finished rows are in {journal.folder}; the same command resumes")
        raise


def _summarise(folder: Path, rows: list["Row"]) -> None:
    """Print the table that compares the algorithms, and save it as summary.csv."""
    from mcpls.report import measures, render, results, tables
    from mcpls.runs.folder import SUMMARY, StoredRun, read_description
    from mcpls.support.files import write_text

    run = StoredRun(folder, read_description(folder), rows)
    comparison = measures.compare(results.gather([run]))
    table = tables.summary_table(comparison)
    write_text(folder / SUMMARY, render.to_csv(table, []))
    click.echo(for_terminal(table), nl=False)
    if comparison.best_known.any():
        click.echo()
        click.echo(for_terminal(tables.record_table(comparison)), nl=False)
    for note in comparison.notes:
        notice(note)
    notice(f"results are in {folder}")


def _report_failures(folder: Path, rows: list["Row"], planned: int) -> bool:
    """Show some of the `planned` runs that failed, and return whether there are any."""
    from mcpls.runs.rows import RESULTS

    failed = [row for row in rows if row.status not in RESULTS]
    one_for_each_error = {row.error: row for row in failed}
    for row in list(one_for_each_error.values())[:_ERRORS_SHOWN]:
        notice(f"{row.status}: {row.algorithm} on {row.instance}: {row.error}")
        if row.log:
            notice(f"  its output is in {folder / row.log}")
    if failed:
        notice(f"{len(failed):,} of {plural(planned, 'run')} failed; the same command retries them")
    return bool(failed)

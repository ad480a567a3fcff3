"""The command `mcpls fetch`, which downloads the public suites."""

import sys
from pathlib import Path

import click

from mcpls.cli.output import FAILED, PATH, notice
from mcpls.support.text import plural

_SILENT_FAILURES = 2  # in a row, before the server counts as unreachable


@click.command()
@click.argument(
    "suite", type=click.Choice(["dimacs", "coloring", "bhoslib", "all"], case_sensitive=False)
)
@click.option(
    "-o", "--output", type=PATH, help="Data folder.  [default: $MCPLS_DATA_DIR, or a per-user one]"
)
@click.option(
    "--mirror",
    metavar="URL",
    envvar="MCPLS_MIRROR",
    help="Download URL/SUITE/FILE instead.  [default: $MCPLS_MIRROR]",
)
@click.option(
    "--timeout",
    type=click.FloatRange(0, 3600, min_open=True),
    default=30,
    metavar="S",
    help="Seconds to wait for a silent server.  [default: 30]",
)
def fetch(suite: str, output: Path | None, mirror: str | None, timeout: float) -> None:
    """Download a public benchmark suite.

    Files go to a folder for each suite, where `collection:` in a config finds them. Each is checked
    against its checksum, and those already there are skipped.
    """
    from mcpls.cli.progress import work_progress
    from mcpls.suites import catalog, download, public

    folder = public.data_folder(output)
    suites = public.SUITES if suite == "all" else [suite]
    wanted = {e: folder / e.suite / e.file_name for e in catalog.entries() if e.suite in suites}
    missing = [entry for entry, path in wanted.items() if not download.is_intact(entry, path)]
    fetched = silent = 0
    with work_progress("files", len(missing), len(missing)) as advance:
        for entry in missing:
            try:
                url = download.address(entry, mirror)
                download.download(entry, url, wanted[entry], timeout, notice)
                fetched += 1
                silent = 0
            except download.DownloadError as error:
                notice(f"failed: {error}")
                if error.must_wait:
                    break
                silent = 0 if error.server_answered else silent + 1
                if silent == _SILENT_FAILURES:
                    notice("the server does not answer; check the network, or use --mirror")
                    break
            advance(1)
    click.echo(f"{folder}: {fetched} downloaded, {len(wanted) - len(missing)} already there")
    if fetched < len(missing):
        notice(f"{plural(len(missing) - fetched, 'file')} missing; the same command tries again")
        sys.exit(FAILED)

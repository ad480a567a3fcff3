"""`mcpls init`, which copies the files of mcpls/starter into the user's folder."""

import shlex
from pathlib import Path

import click

from mcpls.cli.output import PATH
from mcpls.support.files import check_output, replacing, require_own

_STARTER = Path(__file__).parents[1] / "starter"
_CONFIG = "experiment.yaml"
_FILES = (_CONFIG, "my_function.py", "my_command.py")


@click.command()
@click.argument("folder", metavar="[DIR]", type=PATH, default=".")
def init(folder: Path) -> None:
    """Start a benchmark of your own: write a config and two sample solvers.

    They go to DIR, or to the current folder, and run as they stand. Nothing is overwritten.
    """
    for name in _FILES:
        require_own(folder / name)
        check_output(folder / name)
    for name in _FILES:
        with replacing(folder / name) as stream:
            stream.write((_STARTER / name).read_bytes())
        click.echo(f"wrote {folder / name}")
    click.echo(f"next: mcpls bench {shlex.quote(str(folder / _CONFIG))}")

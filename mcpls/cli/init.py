"""`mcpls init`, which copies the files of mcpls/starter into the user's folder."""

import os
import shlex
from pathlib import Path

import click

from mcpls.cli.output import PATH, check_writable
from mcpls.support.errors import InputError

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
        if os.path.lexists(folder / name):
            raise InputError(
                "this exists already, so nothing was written; name another folder", folder / name
            )
        check_writable(folder / name)
    folder.mkdir(parents=True, exist_ok=True)
    for name in _FILES:
        with (folder / name).open("xb") as stream:
            stream.write((_STARTER / name).read_bytes())
        click.echo(f"wrote {folder / name}")
    click.echo(f"next: mcpls bench {shlex.quote(str(folder / _CONFIG))}")

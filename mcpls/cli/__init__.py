"""The command line. Commands import the rest of the package late, to keep `--help` quick."""

import gc
import os
import signal
import sys
import threading
from typing import Any, NoReturn

import click

from mcpls import __version__
from mcpls.cli.bench import bench
from mcpls.cli.compile import compile_all
from mcpls.cli.convert import convert
from mcpls.cli.fetch import fetch
from mcpls.cli.gen import gen
from mcpls.cli.init import init
from mcpls.cli.list import list_sets
from mcpls.cli.output import BAD_INPUT, FAILED, INTERRUPTED, escape_unprintable, notice
from mcpls.cli.report import report
from mcpls.cli.solve import solve
from mcpls.cli.verify import verify
from mcpls.support.errors import InputError, InvalidAnswerError
from mcpls.support.machine import DETACHED_THREAD

_BAD_PATHS = (
    FileNotFoundError,
    FileExistsError,
    NotADirectoryError,
    IsADirectoryError,
    PermissionError,
)


class _Commands(click.Group):
    """The group of all commands. It turns their errors into one line and an exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        escape_unprintable()
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            notice("interrupted")
            sys.exit(INTERRUPTED)
        except InputError as error:
            _fail(error, BAD_INPUT)
        except InvalidAnswerError as error:
            _fail(f"{error}; this is a bug in mcpls", FAILED)
        except MemoryError:
            _fail("out of memory", BAD_INPUT)
        except BrokenPipeError:
            raise  # click ends quietly
        except OSError as error:
            cause = ": ".join(
                str(part) for part in (error.filename, error.strerror or error) if part
            )
            _fail(cause, BAD_INPUT if isinstance(error, _BAD_PATHS) else FAILED)


def _fail(cause: object, status: int) -> NoReturn:
    notice(f"error: {cause}")
    sys.exit(status)


@click.group(
    cls=_Commands,
    commands=[solve, list_sets, verify, convert, gen, fetch, init, bench, report, compile_all],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="mcpls")
def commands() -> None:
    """Find large cliques and independent sets, and benchmark the algorithms that do so."""


def main() -> None:
    """Run the program `mcpls` with the arguments of this process."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # mcpls uses one, so more would only idle
    gc.set_threshold(1_000_000)  # imports and rows are many objects with few cycles among them
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it acts as Ctrl-C does
    try:
        commands(prog_name="mcpls")
    except SystemExit as end:
        # Python would wait for a thread that `solve` left inside compiled code.
        if any(thread.name.startswith(DETACHED_THREAD) for thread in threading.enumerate()):
            sys.stdout.flush()
            os._exit(int(end.code or 0))
        raise
    finally:
        gc.freeze()  # spares a last collection, which takes a fifth of a short command's time

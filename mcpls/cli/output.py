"""What all commands share: exit statuses, options, and notices on standard error."""

import io
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event
from typing import Any

import click

from mcpls.support.problems import ALL_PROBLEMS, SPELLINGS

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
PATH = click.Path(path_type=Path)


def problem_option(
    default: str | None, shown_default: str, with_cover: bool = True
) -> Callable[[Any], Any]:
    """Return the decorator for the option -p. `--help` gives `shown_default` as its default."""
    choices = "clique (mcp), independent-set (mis) or cover (mvc)"
    if not with_cover:
        choices = "clique (mcp) or independent-set (mis)"
    return click.option(
        "-p",
        "--problem",
        type=click.Choice([*ALL_PROBLEMS, *SPELLINGS], case_sensitive=False),
        metavar="NAME",
        default=default,
        callback=lambda context, option, name: SPELLINGS.get(name, name),
        help=f"{choices}.  [default: {shown_default}]",
    )


def escape_unprintable() -> None:
    """Make standard output write a letter that its encoding lacks as an escape, and not fail."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def notice(text: str) -> None:
    """Print a line on standard error."""
    print(text, file=sys.stderr)  # not click.echo: a progress bar may have redirected the stream


@contextmanager
def showing_log(is_verbose: bool) -> Iterator[None]:
    """Within the block, print what the logger `mcpls` says if `is_verbose`, and else nothing."""
    import logging

    class Printer(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if record.levelno < logging.WARNING:  # a warning is among the solution's notices too
                notice(record.getMessage())

    logger, printer = logging.getLogger("mcpls"), Printer()
    level = logger.level
    logger.setLevel(logging.INFO if is_verbose else logging.WARNING)
    logger.addHandler(printer)
    try:
        yield
    finally:
        logger.removeHandler(printer)
        logger.setLevel(level)


@contextmanager
def stopping_on_signals(stop: Event) -> Iterator[None]:
    """Make Ctrl-C and SIGTERM set `stop` and not end the program, so that results are kept."""
    signals = (signal.SIGINT, signal.SIGTERM)
    previous = [signal.signal(each, lambda *_: stop.set()) for each in signals]
    try:
        yield
    finally:
        for each, handler in zip(signals, previous, strict=True):
            signal.signal(each, handler)

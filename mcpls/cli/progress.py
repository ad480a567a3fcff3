"""Progress on standard error: a bar in a terminal, and an occasional line in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import timedelta
from itertools import cycle
from time import monotonic
from typing import TYPE_CHECKING, Any

from mcpls.cli.output import notice
from mcpls.support.text import format_gap

if TYPE_CHECKING:
    from mcpls.algorithms.task import Watch

_LOG_SECONDS = 30  # between two lines outside a terminal, so that a log stays short
_QUIET_SECONDS = 0.2  # a search that ends sooner shows no bar


def _bar(label: str, status: str, width: int = 24) -> Any:
    """Return a progress bar between two texts, which are templates for rich's `TextColumn`."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn

    columns = [
        SpinnerColumn("line"),
        TextColumn(label, markup=False),
        BarColumn(width),
        TextColumn(status, markup=False),
    ]
    console = Console(stderr=True)
    return Progress(
        *columns, console=console, transient=True, refresh_per_second=5, redirect_stdout=False
    )


def show_compiling() -> None:
    """From now on, show a ticking line while Numba compiles, and erase it before other output."""
    from mcpls.compiling.clock import while_stopped

    start = monotonic()
    symbols = cycle("-\\|/")

    def show(text: str) -> None:
        if sys.stderr is sys.__stderr__:  # else a bar has the line, and ticks itself
            print(f"\r{text:20}\r", end="", file=sys.stderr, flush=True)

    while_stopped(
        lambda: show(f"{next(symbols)} compiling, {monotonic() - start:.0f} s"), lambda: show("")
    )


@contextmanager
def work_progress(noun: str, count: int, weight: float) -> Iterator[Callable[[float], None]]:
    """Show the progress through `count` items, such as graphs, and an estimate of the time left.

    An item's weight is its share of the work, and `weight` is that of all. Yield a function to call
    with the weight of each item that is done.
    """
    start = logged = monotonic()
    items = 0
    done = 0.0  # the weight of those items
    untimed = 0.0  # the weight that was done before `start`
    bar = _bar(noun, "{task.description}") if sys.stderr.isatty() else None
    task = bar.add_task(f"0/{count:,}", total=weight) if bar else None

    def advance(item_weight: float) -> None:
        nonlocal start, logged, items, done, untimed
        items += 1
        done += item_weight
        status = f"{items:,}/{count:,}"
        if items == 1:  # its time may be mostly start-up and compiling
            start = logged = monotonic()
            untimed = done
        else:
            left = (monotonic() - start) * max(0, weight - done) / (done - untimed)
            status += f", about {timedelta(seconds=round(left))} left"
        if bar:
            bar.update(task, completed=done, description=status)
        elif monotonic() - logged > _LOG_SECONDS:
            notice(f"{noun} {status}")
            logged = monotonic()

    with bar or nullcontext():
        yield advance


@contextmanager
def search_progress(time_limit: float | None) -> Iterator["Watch | None"]:
    """In a terminal, yield a function to call with the best value, the bound and the seconds."""
    if not sys.stderr.isatty():
        yield None
        return
    bar = _bar(
        "best so far: {task.fields[size]:,}, gap {task.fields[gap]}", "{task.description}", 12
    )
    task = bar.add_task("", total=time_limit, size=0, gap="")

    def show(value: Any, bound: Any, seconds: float) -> None:
        clock = f"{seconds:.0f} s"
        if time_limit is not None:
            clock = f"{max(0, time_limit - seconds):.1f} s left"
        bar.update(
            task,
            completed=seconds,
            size=value if isinstance(value, int) else float(value),
            gap=format_gap(value, bound),
            description=f"{clock}; Ctrl-C keeps it",
        )
        if seconds > _QUIET_SECONDS and not bar.live.is_started:
            bar.start()

    try:
        yield show
    finally:
        bar.stop()


@contextmanager
def share_progress(label: str, is_wanted: bool) -> Iterator[Callable[[float], None]]:
    """Yield a function to call with the share that is done. A terminal shows it as a bar."""
    if not (is_wanted and sys.stderr.isatty()):
        yield lambda _: None
        return
    bar, start = _bar(label, "{task.description}"), monotonic()
    task = bar.add_task("", total=1)

    def show(share: float) -> None:
        seconds = monotonic() - start
        bar.update(task, completed=share, description=f"{seconds:.0f} s; Ctrl-C stops")
        if seconds > _QUIET_SECONDS and not bar.live.is_started:
            bar.start()

    try:
        yield show
    finally:
        bar.stop()

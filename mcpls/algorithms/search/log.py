"""What a search says about its work, to the standard logger `mcpls` at the level INFO."""

import logging
import threading

from mcpls.algorithms.task import Task
from mcpls.graph.weights import Exact
from mcpls.support.problems import MVC
from mcpls.support.text import format_gap

_LOGGER = logging.getLogger("mcpls")


class Log:
    """Each line starts with the seconds of the search. Values are in the user's own terms."""

    def __init__(self, task: Task | None = None) -> None:
        """Without a task, it says nothing."""
        self._task = task
        self.is_on = task is not None and _LOGGER.isEnabledFor(logging.INFO)
        self._at_work: dict[int, str] = {}  # by thread
        self._total = task.total if task and self.is_on else 0

    def announce(self, name: str) -> None:
        """Name the stage or the worker that gets the credit for this thread's next results."""
        self._at_work[threading.get_ident()] = name

    def say(self, seconds: float, text: str) -> None:
        _LOGGER.info("%8.3f s  %s", seconds, text)

    def progress(self, seconds: float, news: str, value: Exact, bound: Exact) -> None:
        """Report a better `news`, which is "set" or "bound". A cover's figures are turned round."""
        assert self._task
        if self._task.problem == MVC:
            value, bound = self._total - value, self._total - bound
        value, bound = value + self._task.fixed_value, bound + self._task.fixed_value
        show = self._task.weights.shown if self._task.weights else int
        finder = self._at_work.get(threading.get_ident(), "the search")
        self.say(
            seconds,
            f"better {news:5}  best {show(value)}  bound {show(bound)}  "
            f"gap {format_gap(value, bound)}  by {finder}",
        )

"""The threads of a search. Kernels release the GIL, so they are plain Python threads."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing

from mcpls.algorithms.search.incumbent import Incumbent
from mcpls.algorithms.search.scheduler import Scheduler
from mcpls.support.machine import DETACHED_THREAD
from mcpls.support.pausable import Pausable, Result

_POLL_SECONDS = 0.01  # a limit is noticed this soon while another thread runs the stages


def run_stages(stages: Pausable[Result], incumbent: Incumbent, is_huge: bool) -> Result | None:
    """Return the result of the stages, or None if the search ends first.

    One pass over a huge graph takes seconds. So another thread then makes the passes, and is left
    to finish the current one if the time runs out.
    """
    abandoned = threading.Event()

    def work() -> Result | None:
        try:
            while not abandoned.is_set() and not incumbent.reason_to_stop(count_steps=False):
                next(stages)
                if not is_huge:
                    incumbent.report()
        except StopIteration as end:
            return end.value
        return None

    if not is_huge:
        return work()
    pool = ThreadPoolExecutor(1, DETACHED_THREAD)
    try:
        working = pool.submit(work)
        while not wait([working], _POLL_SECONDS).done:
            incumbent.report()
            if incumbent.reason_to_stop(count_steps=False) in ("time_limit", "stall", "interrupt"):
                return None
        return working.result()
    finally:
        abandoned.set()
        pool.shutdown(wait=False)


def run_schedulers(schedulers: list[Scheduler], incumbent: Incumbent, solo_seconds: float) -> None:
    """Run each scheduler on a thread until the search ends.

    The first runs on the caller's thread, since only that one sees Ctrl-C and may call callbacks.
    It works alone until the search has taken `solo_seconds`.
    """
    must_stop = threading.Event()
    first, *others = schedulers

    def work(scheduler: Scheduler, until: float = math.inf) -> None:
        while not must_stop.is_set() and not incumbent.reason_to_stop():
            if incumbent.budget.elapsed() >= until or not scheduler.give_turn():
                return
            if scheduler is first:
                incumbent.report()

    def work_and_close(scheduler: Scheduler) -> None:
        try:
            with closing(scheduler):
                work(scheduler)
        except BaseException:
            must_stop.set()
            raise

    with closing(first), ThreadPoolExecutor(len(schedulers)) as pool:
        try:
            work(first, until=solo_seconds)
            working = [pool.submit(work_and_close, scheduler) for scheduler in others]
            work_and_close(first)
            for other in working:
                other.result()
        finally:
            must_stop.set()

"""Calling the user's function with each better solution, and stopping the search at its word."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event
from typing import TypeAlias

from mcpls.algorithms.task import Answer, Options, Solver
from mcpls.api.solution import Judge, Solution

Callback: TypeAlias = Callable[[Solution], object]


def solve_with_callback(
    solver: Solver, judge: Judge, options: Options, callback: Callback
) -> Solution:
    """Run `solver` on the judge's task, and return the set that `callback` was given last.

    Each set that the callback gets is strictly better than the one before. Once it has returned
    true, it is not called again.
    """
    task = judge.task
    stop = options.stop or Event()
    last: Answer | None = None
    has_asked_to_stop = False

    def on_gain(answer: Answer) -> None:
        nonlocal last, has_asked_to_stop
        # A search that rounds the weights may take a lighter set for a better one.
        if has_asked_to_stop or (last and not task.is_better(answer.vertices, last.vertices)):
            return
        last = answer
        try:
            has_asked_to_stop = bool(callback(judge.solution(answer)))
        except StopIteration as error:  # the search would take it for the end of a stage
            raise RuntimeError("the callback raised StopIteration") from error
        if has_asked_to_stop:
            stop.set()

    final = solver(task, replace(options, stop=stop, on_gain=on_gain))
    if last and (has_asked_to_stop or task.is_better(last.vertices, final.vertices)):
        # Other threads may have gone further, but this set is the one that the user chose.
        final = final.with_set(last.vertices, last.history)
    if has_asked_to_stop:
        final.stopped_by = "callback"
    solution = judge.solution(final)
    if not last or task.is_better(final.vertices, last.vertices):
        callback(solution)
    return solution

"""Solving one task by way of another.

A cover is found by way of an independent set, and a graph with fixed vertices by way of the rest of
it. The sets and values in the options and in the answer are translated between the *outer* task,
which the caller has, and the *inner* one, which is solved.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mcpls.algorithms.task import Answer, Options, Solver, Task
from mcpls.compiling.jit import Array
from mcpls.graph import induced
from mcpls.graph.weights import Exact


@dataclass(slots=True)
class _Translation:
    """How the sets and values of an inner task correspond to those of the outer one."""

    lift: Callable[[Array], Array]  # from an inner set to an outer one
    lower: Callable[[Array], Array]  # from an outer set to an inner one
    offset: Exact  # the outer value of the empty inner set
    sign: int  # -1 if the outer value falls as the inner one rises

    def solve(self, solver: Solver, inner: Task, options: Options) -> Answer:
        return self._outer_answer(solver(inner, self._inner_options(options)))

    def _outer_value(self, value: Exact) -> Exact:
        return self.offset + value if self.sign > 0 else self.offset - value

    def _inner_options(self, options: Options) -> Options:
        watch, on_gain = options.watch, options.on_gain
        if options.target is None and options.start is None and not watch and not on_gain:
            return options
        inner = replace(options)
        if options.target is not None:
            inner.target = self.sign * (options.target - self.offset)
        if options.start is not None:
            inner.start = self.lower(options.start)
        if watch:
            inner.watch = lambda value, bound, seconds: watch(
                self._outer_value(value), self._outer_value(bound), seconds
            )
        if on_gain:
            inner.on_gain = lambda answer: on_gain(self._outer_answer(answer))
        return inner

    def _outer_answer(self, answer: Answer) -> Answer:
        """Translate an answer in place, since a copy would show in the time of a tiny graph."""
        answer.vertices = self.lift(answer.vertices)
        answer.history = [(seconds, self._outer_value(value)) for seconds, value in answer.history]
        if answer.upper_bound is not None:
            answer.upper_bound = self._outer_value(answer.upper_bound)
        if answer.optima:
            answer.optima = [self.lift(vertices) for vertices in answer.optima]
        return answer


def solve_cover(solver: Solver, task: Task, options: Options) -> Answer:
    """Return the cover that is left by the independent set which `solver` finds.

    Every value is turned round, so the answer's `upper_bound` is a lower bound on covers.
    """

    def others(vertices: Array) -> Array:
        return np.delete(np.arange(task.graph.n), vertices)

    translation = _Translation(lift=others, lower=others, offset=task.total, sign=-1)
    return translation.solve(solver, task, options)


def solve_part(solver: Solver, task: Task, options: Options, free: Array, fixed: Array) -> Answer:
    """Return the answer that `solver` finds among the vertices `free`, joined by `fixed`.

    `free` is sorted. Every answer on it must be valid in the whole graph once `fixed` is added.
    """

    def lift(vertices: Array) -> Array:
        return np.concatenate((free[vertices], fixed))

    def lower(vertices: Array) -> Array:
        is_member = np.zeros(task.graph.n, bool)
        is_member[vertices] = True
        return is_member[free].nonzero()[0]

    offset = task.value_of(fixed)
    part = Task(
        induced(task.graph, free),
        task.problem,
        task.weights.take(free) if task.weights else None,
        fixed_size=task.fixed_size + len(fixed),
        fixed_value=task.fixed_value + offset,
    )
    return _Translation(lift, lower, offset, sign=1).solve(solver, part, options)

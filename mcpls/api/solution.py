"""What `solve` returns, and the checks that an algorithm's answer passes on its way there."""

import reprlib
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Literal, TypeAlias, cast

from mcpls.algorithms.task import Answer, Task
from mcpls.api.constraints import Restriction
from mcpls.compiling.jit import Array
from mcpls.graph.check import check_answer
from mcpls.graph.weights import Exact, Shown
from mcpls.support.errors import InvalidAnswerError
from mcpls.support.problems import MVC, SET_NAMES, Problem
from mcpls.support.text import format_seconds, shorten

AlgorithmName: TypeAlias = Literal[
    "anytime",
    "exact",
    "FV_BIO",
    "SD_WON",
    "SD_ext_WON",
    "LD_BIO",
    "LD_BIN",
    "LS_1_k_FV_BIO",
    "LS_1_k_SD_WON",
    "LS_1_k_SD_ext_WON",
    "LS_1_k_LD_BIO",
    "LS_1_k_LD_BIN",
    "LS_1_2_FV_BIO",
    "LS_1_2_SD_WON",
    "LS_1_2_SD_ext_WON",
    "LS_1_2_LD_BIO",
    "LS_1_2_LD_BIN",
]
StopReason: TypeAlias = Literal[
    "proof", "target", "steps", "time_limit", "stall", "callback", "interrupt", "rounding"
]
_BRIEF = reprlib.Repr()
_BRIEF.maxlist, _BRIEF.maxlevel = 12, 2


@dataclass(frozen=True, repr=False)
class Solution:
    """A clique, an independent set or a vertex cover, checked against the graph.

    The *value* of a set is its weight, or its size if there are no weights. With `include` or
    `exclude`, the bounds and `optimal` speak only of the sets that obey them. *The paper's
    algorithms* are all but "anytime" and "exact": they make one quick pass, and prove nothing.

    Attributes:
        problem: "mcp", "mis" or "mvc".
        algorithm: The name of the algorithm that ran.
        vertices: The set, in the graph's own labels and order.
        size: The number of vertices in the set.
        optimal: Whether this run proved that no better set exists.
        time_to_best: The seconds after which the set was found.
        seconds: The time of the search, without reading, converting, compiling and the last check.
        upper_bound: No set has a higher value. None for a cover, and for the paper's algorithms.
        history: The seconds and the value at each improvement. Empty for the paper's algorithms.
        steps: The moves and tree nodes of the search. None for the paper's algorithms.
        stopped_by: Why the search ended. It is "proof" if the set is optimal; "target", "steps",
            "time_limit", "stall" or "callback" for that argument of `solve`; "interrupt" for Ctrl-C
            in the command; or "rounding" if the weights have too many digits for a proof. It is
            None while the search goes on, and for the paper's algorithms.
        lower_bound: No cover has a lower value. None for the other problems, and for the paper's
            algorithms.
        weight: The sum of the set's weights; an int if all weights are whole. None without weights.
        notices: What was dropped in making the graph, and what the search could not do.
        optima: With `all_optima`, the best sets that were found. Otherwise None.
        all_found: Whether those are proved to be all optimal sets. None without `all_optima`.

    >>> import mcpls
    >>> found = mcpls.solve([("a", "b"), ("b", "c")], "mis", weights={"a": 2, "b": 3, "c": 2})
    >>> found.vertices, found.size, found.weight, found.upper_bound, found.optimal
    (['a', 'c'], 2, 4, 4, True)
    """

    problem: Problem
    algorithm: AlgorithmName
    vertices: list[Hashable]
    seconds: float
    upper_bound: int | float | None
    history: list[tuple[float, int | float]]
    steps: int | None
    stopped_by: StopReason | None
    lower_bound: int | float | None = None
    weight: int | float | None = None
    notices: tuple[str, ...] = ()
    optima: list[list[Hashable]] | None = None
    all_found: bool | None = None

    def __repr__(self) -> str:
        """Return a few lines, however large the set and the history are."""
        weight = "" if self.weight is None else f" and weight {self.weight}"
        verdict = "proved optimal" if self.optimal else "not proved"
        side, bound = "upper", self.upper_bound
        if self.problem == MVC:
            side, bound = "lower", self.lower_bound
        ending = f", stopped by {self.stopped_by}" if self.stopped_by else ""
        lines = [
            f"Solution: {SET_NAMES[self.problem]} of size {self.size}{weight}, {verdict}",
            f"{side} bound: {'unknown' if bound is None else bound}",
            f"algorithm: {self.algorithm}, {format_seconds(self.seconds)}{ending}",
            f"vertices: {_BRIEF.repr(self.vertices)}",
        ]
        if self.optima:
            completeness = "and no others" if self.all_found else "not known to be all"
            lines.append(f"optima: {len(self.optima):,}, {completeness}")
        if self.notices:
            lines.append(f"notices: {shorten('; '.join(self.notices), 200)}")
        return "<" + "\n  ".join(lines) + ">"

    @property
    def size(self) -> int:
        """The number of vertices in the set."""
        return len(self.vertices)

    @property
    def optimal(self) -> bool:
        """Whether this run proved that no better set exists."""
        value = self.size if self.weight is None else self.weight
        return value in (self.upper_bound, self.lower_bound)

    @property
    def time_to_best(self) -> float:
        """The seconds after which the set was found."""
        return self.history[-1][0] if self.history else self.seconds


@dataclass(slots=True)
class Judge:
    """Checks the answers of one run against its task, and turns them into solutions."""

    task: Task
    algorithm: str
    restriction: Restriction | None = None
    notices: tuple[str, ...] = ()  # those that come before the search's own

    def solution(self, answer: Answer) -> Solution:
        """Return the answer in the user's terms, or raise `InvalidAnswerError` if it is wrong."""
        task = self.task
        is_cover = task.problem == MVC
        vertices = self._checked_labels(answer.vertices)
        value = task.value_of(answer.vertices)
        optima = None
        if answer.optima:
            if any(task.value_of(each) != value for each in answer.optima):
                raise InvalidAnswerError("the optima are not equally good")
            optima = [self._checked_labels(each) for each in answer.optima]
        show = task.weights.shown if task.weights else int
        bound = self._checked_bound(answer.upper_bound, value)
        return Solution(
            problem=cast("Problem", task.problem),
            algorithm=cast("AlgorithmName", self.algorithm),
            vertices=vertices,
            seconds=answer.seconds,
            upper_bound=None if is_cover else bound,
            lower_bound=bound if is_cover else None,
            history=[(seconds, show(size)) for seconds, size in answer.history],
            steps=answer.steps,
            stopped_by=cast("StopReason | None", answer.stopped_by),
            weight=show(value) if task.weights else None,
            notices=self.notices + answer.notices,
            optima=optima,
            all_found=answer.all_found,
        )

    def _checked_bound(self, bound: Exact | None, value: Exact) -> Shown | None:
        """Check that a set of this `value` does not refute `bound`, and return it for the user."""
        if bound is None:
            return None
        is_refuted = value < bound if self.task.problem == MVC else value > bound
        if is_refuted:
            raise InvalidAnswerError("the answer is better than its own bound")
        weights = self.task.weights
        if not weights:
            return int(bound)
        return weights.shown(bound) if bound == value else weights.shown_bound(bound, value)

    def _checked_labels(self, vertices: Array) -> list[Hashable]:
        """Check a set, and return its labels in the order of the graph."""
        in_order = vertices.copy()
        in_order.sort()
        check_answer(self.task.graph, self.task.problem, in_order)
        if self.restriction:
            self.restriction.check(in_order)
        return self.task.graph.labels_of(in_order)

"""After a proof: listing all optima, and deciding between the sets that rounding made alike."""

from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from mcpls.algorithms.search.budget import Budget
from mcpls.algorithms.search.plan import Plan
from mcpls.algorithms.search.ties import Ties, find_ties
from mcpls.algorithms.search.units import Units
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.task import MOST_OPTIMA, Answer, Task
from mcpls.compiling.jit import Array
from mcpls.graph import SMALL_GRAPH
from mcpls.support.problems import MVC

_MOST_LISTED = 10**7  # vertices in all sets together, unless the user names a cap
_UNLISTED = (
    f"not all optima are listed: a component has over {SMALL_GRAPH:,} vertices, or too many sets "
    "round to the same weight"
)
# The user did not ask for the exact weighing, so it has limits of its own in each part.
_MOST_TIES = 1000  # sets of exactly the best weight
_TURNS_PER_PART = 200
_STEPS_PER_TURN = 100  # this many steps of the search, or vertices, earn one more turn


def settle_rounding(
    task: Task, whole: Subproblem, plan: Plan, units: Units, answer: Answer, budget: Budget
) -> None:
    """After a proof in rounded units, weigh exactly the few sets that come within the rounding.

    The answer is changed in place. It gets the heaviest of those sets, and its bound becomes exact
    if all were weighed. Otherwise it gets a notice about the rounding.
    """
    value = task.value_of(answer.vertices)
    if answer.stopped_by == "proof" and answer.upper_bound != value:
        parts = []
        most_turns = _TURNS_PER_PART + (budget.steps + task.graph.n) // _STEPS_PER_TURN
        for ties, work in find_ties(whole, plan, units, answer.vertices, budget, _MOST_TIES):
            parts.append(ties)
            for _ in islice(work, most_turns):
                if budget.exhausted():
                    break
            if not ties.is_complete:
                answer.stopped_by = budget.exhausted() or "rounding"
                break
        answer.vertices = next(_combine(answer.vertices, parts))
        answer.seconds, answer.steps = budget.elapsed(), budget.steps
        if task.value_of(answer.vertices) > value:
            value = task.value_of(answer.vertices)
            answer.history = [*answer.history, (answer.seconds, value)]
        if answer.stopped_by == "proof":
            answer.upper_bound = value
    if answer.upper_bound != value:
        answer.notices += (
            "the weights need more than 62 bits, so the search rounded them up to multiples of "
            f"{float(units.weight_of(1)):.3g}; the bound holds, but a proof is only that precise",
        )


def list_optima(
    task: Task, whole: Subproblem, plan: Plan, units: Units | None, answer: Answer, budget: Budget
) -> None:
    """Put into an answer the sets that are as good as its own, and whether those are all.

    Without a proof, that is only its own set.
    """
    answer.optima = [answer.vertices]
    answer.all_found = False
    watch = budget.options.watch
    value = task.value_of(answer.vertices)
    if answer.upper_bound != value:
        return
    most = budget.options.most_optima or _default_cap(task, answer)
    parts = []
    count = 1  # of the combinations of the parts' sets
    reason = None  # the limit that ended the listing
    budget.note_gain()
    for ties, work in find_ties(whole, plan, units, answer.vertices, budget, most):
        parts.append(ties)
        for _ in work:
            if watch:
                watch(value, value, budget.elapsed())
            reason = budget.exhausted()
            if reason:
                break
        count *= len(ties.sets)
        if count > most or reason:
            break

    answer.optima = []
    already_found = max((len(ties.sets) for ties in parts), default=1)
    for vertices in islice(_combine(answer.vertices, parts), most):
        answer.optima.append(vertices)
        # A few components can have more combinations than any time would list.
        if len(answer.optima) > already_found and budget.exhausted(count_steps=False):
            break
    is_complete = not reason and all(ties.is_complete for ties in parts)
    answer.all_found = len(answer.optima) == count and is_complete
    answer.seconds, answer.steps = budget.elapsed(), budget.steps
    if answer.all_found:
        return
    reason = reason or budget.exhausted(count_steps=False)
    if len(answer.optima) == most < count:
        answer.notices += (
            f"there are more optima than the cap of {most:,}; --max-optima raises it",
        )
    elif reason:
        answer.stopped_by = reason
    else:
        answer.notices += (_UNLISTED,)


def _default_cap(task: Task, answer: Answer) -> int:
    """Return how many optima to list if the user named no cap. It is lower for large sets."""
    # A cover is made later from the set that was searched for, and may hold nearly all vertices.
    size = task.fixed_size + (task.graph.n if task.problem == MVC else len(answer.vertices))
    return max(1, min(MOST_OPTIMA, _MOST_LISTED // max(1, size)))


def _combine(best: Array, parts: list[Ties]) -> Iterator[Array]:
    """Yield each set that takes one of each part's sets, and is `best` outside the parts.

    The first is `best` itself, unless a part has found a heavier set.
    """
    varying = [
        ties for ties in parts if len(ties.sets) > 1 or ties.first.tobytes() not in ties.sets
    ]
    rest = np.setdiff1d(best, np.concatenate([best[:0], *(ties.first for ties in varying)]))
    choices = product(*(ties.sets.values() for ties in varying))
    return (np.concatenate([rest, *sets]) for sets in choices)

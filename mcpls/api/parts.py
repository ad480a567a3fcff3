"""Which parts of `warmup` another core should compile while this one reads or searches.

Reading and the searches know nothing of this. It is started from above them.
"""

from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from mcpls.compiling.ahead import compiling_ahead

if TYPE_CHECKING:
    from mcpls.algorithms.search.plan import Plan
    from mcpls.algorithms.subproblem import Subproblem

WARMUP = "mcpls.api.warmup"
# The parts that are named neither after a stage nor after a kind of worker.
SMALL_SEARCH, TREE_SEARCH, LIFTING = "small search", "tree search", "crowns and lifting"


def part_name(name: str, is_weighted: bool) -> str:
    """Return the name of a part that exists with and without weights."""
    return f"weighted {name}" if is_weighted else name


def ahead_of_reading(is_weighted: bool) -> AbstractContextManager[None]:
    """Compile what a search is likely to need first, while its graph is not yet known."""
    names = (SMALL_SEARCH, TREE_SEARCH)
    return compiling_ahead(WARMUP, lambda: [part_name(name, is_weighted) for name in names])


def ahead_of_plan(plan: "Plan", subproblem: "Subproblem") -> AbstractContextManager[None]:
    """Compile what a plan needs later."""
    return compiling_ahead(WARMUP, lambda: later_parts(plan, subproblem))


def later_parts(plan: "Plan", subproblem: "Subproblem") -> list[str]:
    """Name the parts that a plan needs, in the order in which another core should compile them.

    The search itself compiles its first set, its reductions and its first local search. The tree
    search takes longest to compile. It comes first in a sweep or on a matrix, and otherwise last,
    since a large graph may have no component that is small enough for it.
    """
    from mcpls.algorithms.exact.branching import Branching
    from mcpls.algorithms.search.plan import Route

    workers = [
        worker for worker in plan.workers if subproblem.fits_matrix or not worker.needs_matrix
    ]
    kinds = list(dict.fromkeys(worker.kind for worker in workers))
    if plan.route is Route.SWEEP:
        names = [TREE_SEARCH, plan.stages[-1].name]
    elif subproblem.fits_matrix:
        # The search compiles its workers from the front, so the other core starts from the back.
        # The workers that use floats come last, since they may never start.
        programs = [worker.kind for worker in workers if worker.uses_floats]
        others = [kind for kind in kinds[1:] if kind not in programs]
        names = [TREE_SEARCH, *reversed(others), *programs]
    else:
        branching = Branching().kind
        names = [LIFTING, *(kind for kind in kinds if kind != branching), branching]
    return [part_name(name, subproblem.weights is not None) for name in names]

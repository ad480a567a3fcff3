"""The plan of a search: its stages and its workers, chosen by the structure of the graph.

Solving, listing the optima, compiling ahead and `--verbose` all read the plan. To add a worker, put
it in the list of each route on which it helps.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from mcpls.algorithms.bounds.colouring import count_colours
from mcpls.algorithms.bounds.eigenvalue import Eigenvalue
from mcpls.algorithms.bounds.partitioning import Partitioning
from mcpls.algorithms.exact.branching import Branching
from mcpls.algorithms.exact.dynamic_program import DynamicProgram
from mcpls.algorithms.exact.learning import ClauseLearning
from mcpls.algorithms.exact.propagation import Propagation
from mcpls.algorithms.linear.branch_and_cut import BranchAndCut
from mcpls.algorithms.linear.narrowing import Guessing, Narrowing
from mcpls.algorithms.linear.pricing import Pricing
from mcpls.algorithms.local import greedy, push, tabu
from mcpls.algorithms.local.evolution import Evolution
from mcpls.algorithms.local.forcing import Forcing
from mcpls.algorithms.local.penalties import Penalties
from mcpls.algorithms.local.transversal import Transversal
from mcpls.algorithms.search.stages import COLOUR, REDUCE, SPLIT, SWEEP, TWINS, Stage
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.worker import Worker
from mcpls.kernels.bits import members_of
from mcpls.support.errors import InputError, suggest

_DENSEST_SWEPT = 1 / 3  # up to this density, a neighbourhood is far smaller than the graph
_MOST_SWEPT_EDGES = 4_000_000  # up to this size, a sweep that settles nothing has cost little
_MOST_LISTED = 50_000_000  # the adjacency lists of this many conflicts take 400 MB
_COUNTLESS = 1 << 100  # only a search without a limit on its steps may make this many
_SAMPLE = 8  # the number of vertices at which `_is_local` looks


class Route(Enum):
    """How a graph is approached. The value says which graphs that is for."""

    SWEEP = "few pairs are compatible"
    REDUCE = "conflicts are few or local"
    DIRECT = "conflicts and compatible pairs are both many"


@dataclass(frozen=True)
class Plan:
    """What a search does on one route: it offers a first set, runs stages, and starts workers."""

    route: Route
    offer_first_set: Callable[[Subproblem], None]  # it runs whatever the limits are
    stages: tuple[Stage, ...]
    workers: tuple[Worker, ...]  # a sweep has none, and each part that it leaves gets its own plan
    without: frozenset[str] = frozenset()  # the names that are left out, also of the parts' plans


_LINEAR_PROGRAMS = (Pricing(), Narrowing(), Guessing(), BranchAndCut())
# Of the local searches that start, the last is the *explorer*. It gets most of their turns when the
# others are stuck.
PLANS = (
    Plan(Route.SWEEP, greedy.offer_greedy_around_hub, (SWEEP,), ()),
    Plan(
        Route.REDUCE,
        greedy.offer_greedy,
        (COLOUR, TWINS, REDUCE, SPLIT),
        (
            *tabu.SEARCHES,
            tabu.DRIFTING,
            Penalties(),
            *push.SEARCHES,
            Forcing(),
            Evolution(),
            Transversal(),
            Partitioning(),
            Branching(),
            DynamicProgram(),
            Propagation(),
            ClauseLearning(),
            Eigenvalue(),
            *_LINEAR_PROGRAMS,
        ),
    ),
    Plan(
        Route.DIRECT,
        greedy.offer_greedy,
        (COLOUR,),
        (
            *tabu.SEARCHES,
            Evolution(densest=1 / 4, fewest_vertices=3000),
            Penalties(),
            *push.SEARCHES,
            Partitioning(head_start=8, most_ratio=1.5),
            Branching(),
            Propagation(),
            ClauseLearning(),
            Eigenvalue(),
            *_LINEAR_PROGRAMS,
        ),
    ),
)


def names_in_plans() -> list[str]:
    """Return the names of all stages and workers."""
    return list(dict.fromkeys(each.name for plan in PLANS for each in plan.stages + plan.workers))


def parse_names(words: Iterable[str]) -> frozenset[str]:
    """Return the names of the stages and workers that a user lists, with - or _ for a space."""
    known = {name.replace(" ", "-"): name for name in names_in_plans()}
    names = set()
    for word in (part for each in words for part in str(each).split(",")):
        key = "-".join(word.lower().replace("_", " ").split())
        if key not in known:
            raise InputError(f"no worker or stage is called '{word}'; {suggest(key, known)}")
        names.add(known[key])
    return frozenset(names)


def make_plan(
    subproblem: Subproblem, without: frozenset[str] = frozenset(), may_sweep: bool = True
) -> Plan:
    """Return the plan for a subproblem. `may_sweep` is False for a region that a sweep has left."""
    if SWEEP.name in without and subproblem.compatible.is_sparse and not subproblem.fits_matrix:
        raise InputError(f"this graph is too large for a matrix, so it needs the {SWEEP.name}")
    route = choose_route(subproblem, may_sweep and SWEEP.name not in without)
    return plan_for_route(route, subproblem, without)


def plan_for_route(
    route: Route, subproblem: Subproblem, without: frozenset[str] = frozenset()
) -> Plan:
    """Return a route's plan, with those of its workers that suit the weights and the limits."""
    plan = next(plan for plan in PLANS if plan.route is route)
    is_weighted = subproblem.weights is not None
    workers = [
        each for each in plan.workers if each.can_work(is_weighted) and each.name not in without
    ]
    has_step_limit = subproblem.steps.allow(_COUNTLESS) < _COUNTLESS
    if has_step_limit:  # such a run must be the same on every machine, and floats may not be
        workers = [worker for worker in workers if not worker.uses_floats]
    stages = tuple(stage for stage in plan.stages if stage.name not in without)
    return replace(plan, stages=stages, workers=tuple(workers), without=without)


def choose_route(subproblem: Subproblem, may_sweep: bool) -> Route:
    compatible, conflicts = subproblem.compatible, subproblem.conflicts
    is_thin = compatible.density <= _DENSEST_SWEPT and compatible.m <= _MOST_SWEPT_EDGES
    if may_sweep and subproblem.n and (compatible.is_sparse or is_thin):
        return Route.SWEEP
    if conflicts.is_sparse or _has_few_conflicts(subproblem):
        return Route.REDUCE
    if conflicts.m <= _MOST_LISTED and (_is_local(subproblem) or _needs_matching(subproblem)):
        return Route.REDUCE
    return Route.DIRECT


def _has_few_conflicts(subproblem: Subproblem) -> bool:
    """Tell whether the mean degree is low enough for the rules, and for moves on lists."""
    n = subproblem.n
    highest_mean_degree = min(64, max(8, n // 16))
    return 2 * subproblem.conflicts.m <= n * highest_mean_degree


def _is_local(subproblem: Subproblem) -> bool:
    """Tell whether conflicts are local, as in geometric graphs.

    They are if, from a typical vertex, paths of two conflicts reach less than half of the graph.
    """
    n = subproblem.n
    if subproblem.conflicts.density > 1 / 4:
        return False
    compatible = subproblem.compatible.matrix()
    sample = range(n // (2 * _SAMPLE), n, max(1, n // _SAMPLE))
    unreached = 0
    for v in sample:
        neighbours = members_of(~compatible[v])
        neighbours = neighbours[neighbours < n]  # the last word of a row has spare bits
        compatible_with_all = np.bitwise_and.reduce(compatible[neighbours])
        unreached += len(members_of(compatible_with_all))
    return 2 * unreached > n * len(sample)


def _needs_matching(subproblem: Subproblem) -> bool:
    """Tell whether the matching that the reductions compute could beat the colouring's bound.

    A matching's bound is at least n/2, so it can help only if the colouring's is at least n/2 too.
    """
    if subproblem.weights is not None:
        return False
    return 2 * count_colours(subproblem.compatible.matrix(), None) >= subproblem.n

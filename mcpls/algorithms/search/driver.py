"""Carrying out a plan: the first set, the stages, and then the workers on their threads."""

from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from mcpls.algorithms.local.greedy import offer_greedy_on_matrix
from mcpls.algorithms.search.incumbent import Incumbent
from mcpls.algorithms.search.plan import Plan, Route, make_plan, plan_for_route
from mcpls.algorithms.search.scheduler import SEARCH, Focus, Runner, Scheduler
from mcpls.algorithms.search.stages import REDUCE
from mcpls.algorithms.search.threads import run_schedulers, run_stages
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.worker import Patience, Turn, Turns, Worker
from mcpls.graph import NO_VERTICES
from mcpls.support.machine import core_count
from mcpls.support.pausable import Pausable
from mcpls.support.seeds import derive_seed

_PARTS_AT_A_TIME = 16  # each has matrices of several megabytes while it is worked on
_TRIAL_TURNS = 60  # the search of a narrowed subproblem is urgent for at least this many turns
_MOST_FOR_PAPER = 10_000  # vertices; a larger sparse graph gets no matrix
_HUGE = 1_000_000  # with more vertices and edges together, one pass is too long for a turn


class _Assignment(NamedTuple):
    worker: Worker
    subproblem: Subproblem


class Driver:
    """Runs plans. The sets and bounds that they find go to the incumbent."""

    def __init__(self, incumbent: Incumbent, focus: Focus) -> None:
        self._incumbent, self._focus = incumbent, focus
        self._budget, self._log = incumbent.budget, incumbent.log

    def solve(self, whole: Subproblem, plan: Plan) -> None:
        """Work on the whole graph until the incumbent has a reason to stop."""
        self._begin(whole, plan)
        is_huge = whole.n + min(whole.conflicts.m, whole.compatible.m) > _HUGE
        parts = run_stages(self._shrink(whole, plan), self._incumbent, is_huge) or []
        self._match_paper(whole)
        for first in range(0, len(parts), _PARTS_AT_A_TIME):
            assigning = self._assign(parts[first : first + _PARTS_AT_A_TIME], plan)
            assignments = run_stages(assigning, self._incumbent, is_huge)
            if assignments:
                threads = self._budget.options.threads or core_count()
                schedulers = self._deal_out(assignments, plan, threads)
                run_schedulers(schedulers, self._incumbent, self._focus.solo_seconds)

    def _solve_narrowed(self, without: frozenset[str], narrowed: Subproblem) -> Turns:
        """Search the vertices that a worker has chosen by their prices, on one thread."""
        if self._log.is_on:
            self._say(f"chosen by prices: {narrowed}")
        # These reductions may use all the time that is left.
        focus = replace(self._focus, least_reducing=1, most_reducing=1)
        plan, urgent = plan_for_route(Route.REDUCE, narrowed, without), Turn(is_urgent=True)
        if narrowed.is_guess:  # a proof would be of no use, so the local searches start at once
            focus, plan = (
                SEARCH,
                replace(plan, stages=tuple(each for each in plan.stages if each is not REDUCE)),
            )
        driver = Driver(self._incumbent, focus)
        parts = yield from urgent.during(driver._shrink(narrowed, plan))
        assignments = yield from urgent.during(driver._assign(parts, plan))
        patience = Patience(max(_TRIAL_TURNS, narrowed.n // 2 if narrowed.is_guess else 0))
        with closing(driver._deal_out(assignments, plan, threads=1)[0]) as scheduler:
            while scheduler.give_turn():
                yield patience.turn(narrowed.gap)

    def _begin(self, subproblem: Subproblem, plan: Plan) -> None:
        """Log the plan, and offer its first set."""
        if self._log.is_on:
            stages = ", ".join(stage.name for stage in plan.stages) or "no stage"
            then = (
                "a plan for each part that is left" if plan.route is Route.SWEEP else "the workers"
            )
            self._say(f"plan: {plan.route.value}, so {stages}, and then {then}")
        self._log.announce("the first set")
        plan.offer_first_set(subproblem)

    def _shrink(self, subproblem: Subproblem, plan: Plan) -> Pausable[list[Subproblem]]:
        """Run the plan's stages, and return the parts that they leave."""
        parts = [subproblem]
        for stage in plan.stages:
            self._log.announce(stage.name)
            left: list[Subproblem] = []
            for part in parts:
                left += yield from stage.run(part, self._budget, self._focus)
            if self._log.is_on and left != parts:
                self._say(f"{stage.name}: {'; '.join(map(str, left)) or 'nothing'} left")
            parts = left
        return parts

    def _match_paper(self, whole: Subproblem) -> None:
        """Offer the set of LS_1_k_LD_BIN, unless it was offered or cannot be of use.

        A search that ends without a proof must not do worse than the paper's best algorithm.
        """
        is_affordable = whole.weights is None and (whole.fits_matrix or whole.n <= _MOST_FOR_PAPER)
        is_offered = whole.fits_matrix and whole.first_set is not NO_VERTICES
        if is_affordable and not is_offered and not whole.is_settled:
            self._log.announce("the paper's search")
            offer_greedy_on_matrix(whole)

    def _assign(self, parts: list[Subproblem], plan: Plan) -> Pausable[list[_Assignment]]:
        """Pair each unsettled part with the workers that suit it.

        After a sweep, each part first goes through the stages of a plan of its own.
        """
        assignments = []
        for part in parts:
            if part.is_settled:
                continue
            if plan.route is not Route.SWEEP:
                workers = [worker for worker in plan.workers if worker.suits(part)]
                if self._log.is_on:
                    self._say(f"workers: {', '.join(worker.name for worker in workers)}")
                assignments += [_Assignment(worker, part) for worker in workers]
                assignments += [
                    _Assignment(worker, part.unreduced)
                    for worker in plan.workers
                    if part.unreduced and worker.works_unreduced and worker.suits(part.unreduced)
                ]
            else:
                own_plan = make_plan(part, plan.without, may_sweep=False)
                self._begin(part, own_plan)
                pieces = yield from self._shrink(part, own_plan)
                assignments += yield from self._assign(pieces, own_plan)
            yield
        return assignments

    def _deal_out(
        self, assignments: list[_Assignment], plan: Plan, threads: int
    ) -> list[Scheduler]:
        """Start the workers, and return a scheduler for each thread."""
        options = self._budget.options
        runners: list[list[Runner]] = [[] for _ in range(threads)]
        next_thread = 0  # the provers that use one thread each are dealt round the threads
        for worker, subproblem in assignments:
            may_use_all = worker.is_local_search or self._focus.proves_on_all_threads
            usable = threads if may_use_all else 1
            seeds = [derive_seed(options.seed, worker.name, thread) for thread in range(usable)]
            started = worker.start(subproblem, seeds)
            first = 0 if len(started) == usable else next_thread % usable
            for thread, turns in enumerate(started, first):
                runners[thread].append(Runner(worker, subproblem, turns))
            next_thread += len(started)
        return [
            Scheduler(
                own,
                self._focus,
                announce=self._log.announce,
                work_on=partial(self._solve_narrowed, plan.without),
                count_gains=self._incumbent.count_own_gains,
            )
            for own in runners
        ]

    def _say(self, text: str) -> None:
        self._log.say(self._budget.elapsed(), text)

"""The plan and the scheduler, with stand-in workers, and what a search says about itself."""

import logging
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import groupby, repeat

import networkx as nx
import numpy as np
import pytest

import mcpls
from mcpls.algorithms.search import plan as plans
from mcpls.algorithms.search.driver import Driver
from mcpls.algorithms.search.plan import Route, make_plan
from mcpls.algorithms.search.scheduler import PROOF, SEARCH, Runner, Scheduler
from mcpls.algorithms.worker import IDLE, Patience, Turn, Worker
from mcpls.api.parts import later_parts
from mcpls.api.warmup import PARTS
from tests.helpers import graph_of, random_edges, sparse_graph_of, subproblem_of

GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 20))
DISCS = nx.random_geometric_graph(600, 0.17, seed=1)


@dataclass(frozen=True, kw_only=True)
class Prover(Worker):
    turn: Turn = Turn()  # noqa: RUF009
    count: int = 10**9

    def turns(self, subproblem, seed):
        yield from repeat(self.turn, self.count)


class Search(Prover):
    is_local_search = True


@dataclass(frozen=True, kw_only=True)
class Finder(Worker):
    """A prover in one of whose turns a better set is found, on its own thread or on another."""

    lucky_turn: int
    on_own_thread: bool = True

    def turns(self, subproblem, seed):
        yield from repeat(Turn(), self.lucky_turn)
        if self.on_own_thread:
            subproblem.offer(np.arange(2))
        else:
            with ThreadPoolExecutor(1) as other_thread:
                other_thread.submit(subproblem.offer, np.arange(2)).result()
        yield from repeat(Turn())


def scheduler_of(runners, focus, announce=lambda name: None, work_on=None, count_gains=lambda: 0):
    return Scheduler(runners, focus, announce, work_on, count_gains)


def shares(workers, focus=SEARCH, turns=3200):
    """The share of the turns after the opening in which each worker is asked."""
    subproblem, incumbent = subproblem_of(graph_of(9, []))
    names = []
    runners = [Runner(worker, subproblem, worker.turns(subproblem, 1)) for worker in workers]
    scheduler = scheduler_of(runners, focus, names.append, count_gains=incumbent.count_own_gains)
    for _ in range(focus.opening_turns):
        scheduler.give_turn()
    names.clear()
    for _ in range(turns):
        scheduler.give_turn()
    return Counter({name: count / turns for name, count in Counter(names).items()})


@pytest.mark.parametrize("form", [graph_of, sparse_graph_of])
@pytest.mark.parametrize(
    ("n", "edges", "problem", "route"),
    [
        (400, list(GRID.edges), "mcp", Route.SWEEP),
        (400, list(GRID.edges), "mis", Route.REDUCE),
        (600, list(DISCS.edges), "mis", Route.REDUCE),
        (300, random_edges(300, 0.5, 1), "mcp", Route.DIRECT),
        (300, random_edges(300, 0.9, 1), "mis", Route.SWEEP),
        (300, random_edges(300, 0.99, 1), "mcp", Route.REDUCE),
    ],
    ids=["grid mcp", "grid mis", "discs", "half", "dense mis", "dense mcp"],
)
def test_the_route_follows_the_structure_and_not_the_form(form, n, edges, problem, route):
    assert make_plan(subproblem_of(form(n, edges), problem)[0]).route is route


@pytest.mark.parametrize("weights", [None, np.arange(1, 401)])
@pytest.mark.parametrize("problem", ["mcp", "mis"])
def test_a_plan_has_the_workers_for_its_weights_and_all_can_be_compiled_ahead(problem, weights):
    subproblem = subproblem_of(graph_of(400, list(GRID.edges)), problem, weights)[0]
    plan = make_plan(subproblem)
    assert ("Push" in {each.kind for each in plan.workers}) == (
        weights is not None and problem == "mis"
    )
    assert set(later_parts(plan, subproblem)) <= set(PARTS)


@pytest.mark.parametrize(
    ("focus", "turn", "share"),
    [
        (SEARCH, Turn(), 1 / 32),
        (PROOF, Turn(), 15 / 16),
        (PROOF, Turn(is_nearly_proved=True), 1 / 2),
    ],
)
def test_the_focus_sets_the_share_of_the_provers(focus, turn, share):
    found = shares([Search(name="search"), Prover(name="prover", turn=turn)], focus)
    assert found["prover"] == pytest.approx(share, abs=0.005)


def test_provers_share_by_their_claims_and_an_idle_one_passes_its_turn_on():
    provers = [Prover(name="one"), Prover(name="three", turn=Turn(claim=3))]
    found = shares([*provers, Prover(name="idle", turn=IDLE)], PROOF)
    assert (found["one"], found["three"]) == pytest.approx((0.25, 0.75), abs=0.03)
    assert found["idle"] > 0


def test_an_urgent_worker_gets_half_of_the_turns():
    urgent = Prover(name="urgent", turn=Turn(is_urgent=True))
    found = shares([Search(name="search"), Prover(name="prover"), urgent])
    assert found["urgent"] == pytest.approx(0.5, abs=0.01)


def test_an_urgent_prover_with_a_high_claim_also_gets_its_share_of_the_provers_turns():
    eager = Prover(name="eager", turn=Turn(claim=3, is_urgent=True))
    found = shares([eager, Prover(name="prover")], PROOF)
    assert found["eager"] == pytest.approx(7 / 8, abs=0.01)


@pytest.mark.parametrize(
    ("finder", "extra_turns"),
    [
        (Finder(name="finder", lucky_turn=80), 60),
        (Finder(name="finder", lucky_turn=0), 0),
        (Finder(name="finder", lucky_turn=80, on_own_thread=False), 0),
    ],
    ids=["later", "in the opening", "on another thread"],
)
def test_a_prover_earns_turns_by_finding_a_better_set_after_the_opening(finder, extra_turns):
    found = shares([Search(name="search"), finder], turns=3200)
    assert found["finder"] * 3200 == pytest.approx(100 + extra_turns, abs=3)


def test_higher_peaks_earn_more_turns_unless_the_leader_is_stuck_and_the_explorer_is_close():
    peaks = {"leader": 100, "laggard": 90}
    searches = [Search(name=name, turn=Turn(peak)) for name, peak in peaks.items()]
    found = shares([*searches, Search(name="explorer", turn=Turn(90))])
    assert found["leader"] > 3 * found["laggard"] > 0
    assert shares([*searches, Search(name="explorer", turn=Turn(99))])["explorer"] > 0.8


def test_workers_that_end_or_whose_subproblem_is_settled_get_no_more_turns():
    subproblem = subproblem_of(graph_of(9, []))[0]
    short, endless = Prover(name="short", count=2), Search(name="endless")
    runners = [Runner(each, subproblem, each.turns(subproblem, 1)) for each in (short, endless)]
    scheduler = scheduler_of(list(runners), PROOF)
    assert all(scheduler.give_turn() for _ in range(50)) and runners[0].count == 2
    subproblem.bound(0)
    assert not scheduler.give_turn()


def test_a_narrowed_subproblem_is_searched_in_place_of_the_one_before():
    whole, first, second = (subproblem_of(graph_of(9, []))[0] for _ in range(3))
    searched = []

    def work_on(narrowed):
        while True:
            searched.append(narrowed)
            yield Turn()

    turns = (turn for each in (first, second) for turn in [Turn(narrowed=each), *[Turn()] * 5])
    scheduler = scheduler_of([Runner(Prover(name="one"), whole, turns)], PROOF, work_on=work_on)
    for _ in range(40):
        scheduler.give_turn()
    assert [each for each, _ in groupby(searched)] == [first, second]


def test_patience_lasts_while_the_gap_falls_and_then_the_claim_fades():
    patience = Patience(10)
    assert all(patience.turn(10**6 >> turn // 4).is_urgent for turn in range(40))
    later = [patience.turn(10**6 >> 9) for _ in range(400)]
    assert not later[40].is_urgent and 1 > later[40].claim > later[-1].claim > 0


def test_a_run_that_counts_steps_has_no_worker_that_uses_floats():
    graph = graph_of(400, list(GRID.edges))
    timed, counted = (make_plan(subproblem_of(graph, steps=n)[0]) for n in (None, 10**15))
    assert any(worker.uses_floats for worker in timed.workers)
    assert not any(worker.uses_floats for worker in counted.workers)


@dataclass(frozen=True, kw_only=True)
class Oracle(Worker):
    name: str = "the oracle"

    def turns(self, subproblem, seed):
        subproblem.offer(np.arange(0, 400, 2) + np.arange(200) // 10 % 2)
        subproblem.bound(200)
        yield Turn()


def test_a_new_worker_needs_only_a_place_in_a_plan():
    subproblem, incumbent = subproblem_of(graph_of(400, list(GRID.edges)), threads=2)
    plan = replace(plans.PLANS[-1], offer_first_set=lambda _: None, stages=(), workers=(Oracle(),))
    subproblem.first_set = np.array([0])
    Driver(incumbent, SEARCH).solve(subproblem, plan)
    assert (incumbent.reason_to_stop(), len(incumbent.answer().vertices)) == ("proof", 200)


def test_the_log_has_the_plan_what_is_left_and_who_found_what(caplog):
    graph = nx.random_regular_graph(6, 120, 1)
    with caplog.at_level(logging.INFO, "mcpls"):
        cover = mcpls.solve(graph, "mvc", "exact", threads=1)
    assert "plan: conflicts are few or local" in caplog.messages[0]
    assert any("reductions: 120 vertices with 360 conflicts left" in m for m in caplog.messages)
    assert sum("better set" in m for m in caplog.messages) == len(cover.history)
    assert caplog.messages[-1].endswith(
        f"best {cover.size}  bound {cover.size}  gap 0%  by branch and bound"
    )


def test_verbose_prints_the_log_and_only_then(cli):
    said = cli("solve", "1dc.256", "-p", "mis", "--steps", 10**5, "--verbose", "--json")
    assert "plan: " in said.stderr and "better bound" in said.stderr
    assert "plan: " not in said.stdout + cli("solve", "1dc.256", "--steps", 10).stderr
    assert "plan: " in cli("solve", "1dc.64", "-v").stderr

"""The worker that asks a SAT solver how many cliques of a partition a set must miss.

It first asks for a set that misses none. If there is no such set, each further refutation has a
*core*: cliques of which one must be missed. That lowers the bound by one, and the core is then
allowed one miss.

Source: A. Morgado, C. Dodaro and J. Marques-Silva, "Core-guided MaxSAT with soft cardinality
constraints", 2014.
"""

from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from math import comb
from typing import Any

import numpy as np

from mcpls.algorithms.exact.formula import Formula
from mcpls.algorithms.local.greedy import round_fractions
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.worker import IDLE, Patience, Turn, Turns, Worker
from mcpls.compiling.clock import CLOCK, now
from mcpls.support.pausable import Pausable

_TURN_SECONDS = 0.004
_CALL_SECONDS = 0.015  # each call restarts the solver, so it lasts for several turns
_FEWEST_CONFLICTS = 50
_WAITING = Turn(claim=0, is_urgent=True)  # lets one turn of any other worker pass


@dataclass(frozen=True, kw_only=True)
class ClauseLearning(Worker):
    """A prover that starts once the best set misses few cliques of the subproblem's partition."""

    name: str = "clause learning"
    works_with_weights = False
    works_unreduced = True
    uses_floats = True
    most_conflicts: int = 2_000_000  # the formula of more would take seconds to write
    most_missed: int = 2  # it starts when the best set misses so many cliques, and this share
    most_missed_share: float = 0.05
    # The branching ends most proofs on few large cliques before the formula would be written. So
    # it gets a turn for this many conflicts per clique first.
    conflicts_per_turn: int = 15
    most_head_start: int = 100
    # Its *trial* is the turns for which it is urgent. The more cliques there are, the better it
    # does beside the branching, so the trial has a turn for this many pairs of cliques.
    pairs_per_turn: int = 100
    fewest_trial_turns: int = 24  # these are enough to find a small unsatisfiable part
    most_trial_turns: int = 500
    # Each core is harder than the last. After this many, it has only the shortest trial left.
    cores_in_trial: int = 4

    def suits(self, subproblem: Subproblem) -> bool:
        return subproblem.conflicts.m <= self.most_conflicts

    def turns(self, subproblem: Subproblem, seed: int) -> Turns:
        while not self._is_near(subproblem):
            yield IDLE
        count = subproblem.clique_count
        head_start = subproblem.conflicts.m // (self.conflicts_per_turn * count)
        for _ in range(2 + min(head_start, self.most_head_start)):
            yield _WAITING
        trial_turns = comb(count, 2) // self.pairs_per_turn
        patience = Patience(min(max(trial_turns, self.fewest_trial_turns), self.most_trial_turns))
        late_patience = Patience(self.fewest_trial_turns)
        # It starts again if another worker finds a partition with fewer cliques before it is done.
        while True:
            count = subproblem.clique_count
            yield _WAITING
            if subproblem.clique_count < count:
                continue
            with closing(_miss_fewest(subproblem)) as work:
                for is_writing in work:
                    if count - subproblem.goal >= self.cores_in_trial:
                        patience = late_patience
                    yield Turn(is_urgent=True) if is_writing else patience.turn(subproblem.gap)
                    if subproblem.clique_count < count:
                        break
                else:
                    return

    def _is_near(self, subproblem: Subproblem) -> bool:
        count = subproblem.clique_count
        return 0 < count <= subproblem.to_beat + self.most_missed + self.most_missed_share * count


def _miss_fewest(subproblem: Subproblem) -> Generator[bool | None, None, None]:
    """Settle the subproblem. A pause yields True while the formula is being written."""
    formula = Formula(subproblem.conflicts.lists(), subproblem.partition)
    count = len(formula.misses)
    if subproblem.goal >= count:
        with _new_solver() as solver:
            yield from solver.write(formula)
            solver.add([[-miss] for miss in formula.misses])
            if (yield from solver.solve([])):
                _offer_model(subproblem, formula, solver)
                return
        subproblem.bound(count - 1)
        yield None
    with _new_solver() as solver:
        yield from solver.write(formula)
        cores = _Cores(solver, formula.misses)
        while not (yield from solver.solve(cores.assumptions())):
            cores.allow_a_miss((yield from solver.small_core()))
            subproblem.bound(count - cores.count)
            yield None
        _offer_model(subproblem, formula, solver)


def _offer_model(subproblem: Subproblem, formula: Formula, solver: "_Solver") -> None:
    """Offer one true vertex of each clique that has any."""
    is_true = np.isin(formula.variables, solver.model())
    subproblem.offer(round_fractions(subproblem.conflicts.lists(), is_true))


class _Solver:
    """CaDiCaL, a few conflicts at a time."""

    def __init__(self, cadical: Any, pool: ThreadPoolExecutor) -> None:
        self._cadical, self._pool = cadical, pool
        self._conflicts = _FEWEST_CONFLICTS
        self._owed = 0.0  # seconds that were used beyond the turns given

    def write(self, formula: Formula) -> Iterator[bool]:
        for batch in formula.clauses():
            self.add(batch)
            yield True

    def add(self, clauses: list[list[int]]) -> None:
        for clause in clauses:
            self._cadical.add_clause(clause)

    def solve(self, assumptions: list[int]) -> Pausable[bool]:
        """Tell whether the clauses can be satisfied together with these literals."""
        while True:
            while self._owed > 0:
                self._owed -= _TURN_SECONDS
                yield
            self._cadical.conf_budget(self._conflicts)
            began = now()
            verdict = self._pool.submit(self._cadical.solve_limited, assumptions).result()
            seconds = now() - began
            self._owed += seconds
            if verdict is not None:
                return bool(verdict)
            factor = 1.5 if seconds < _CALL_SECONDS else 0.7
            self._conflicts = max(_FEWEST_CONFLICTS, int(factor * self._conflicts))

    def small_core(self) -> Pausable[list[int]]:
        """Return the assumptions that the last refutation needed, after refuting only those."""
        core = self._cadical.get_core()
        while len(core) > 1:
            yield from self.solve(core[::-1])
            core, before = self._cadical.get_core(), core
            if len(core) == len(before):
                break
        return list(core)

    def model(self) -> list[int]:
        return list(self._cadical.get_model())


@contextmanager
def _new_solver() -> Iterator[_Solver]:
    """Yield a solver with a thread of its own. On the main thread, it would take over Ctrl-C."""
    with CLOCK.stopped():
        from pysat.solvers import Cadical195

    with Cadical195() as cadical, ThreadPoolExecutor(1) as pool:
        yield _Solver(cadical, pool)


class _Cores:
    """The misses that are still forbidden, as variables that are assumed to be false."""

    def __init__(self, solver: _Solver, misses: list[int]) -> None:
        self.count = 0
        self._solver = solver
        self._top = misses[-1]  # the highest variable in use
        # A variable that says that more than k of a core are true has that core's counter, and k.
        self._forbidden: dict[int, tuple[Any, int] | None] = dict.fromkeys(misses)

    def assumptions(self) -> list[int]:
        return [-variable for variable in self._forbidden]

    def allow_a_miss(self, core: list[int]) -> None:
        """Allow one variable of a core to be true, and forbid a second."""
        from pysat.card import ITotalizer

        self.count += 1
        variables = [-literal for literal in core]
        for counted in filter(None, [self._forbidden.pop(each) for each in variables]):
            counter, allowed = counted
            known = len(counter.cnf.clauses)
            counter.increase(ubound=allowed + 1, top_id=self._top)
            self._forbid_more(counter, allowed + 1, known)
        if len(variables) > 1:
            self._forbid_more(ITotalizer(variables, ubound=1, top_id=self._top), 1, known=0)

    def _forbid_more(self, counter: Any, allowed: int, known: int) -> None:
        """Forbid a count above `allowed`. The solver has the first `known` of its clauses."""
        self._top = max(self._top, counter.top_id)
        self._solver.add(counter.cnf.clauses[known:])
        if allowed < len(counter.rhs):
            self._forbidden[counter.rhs[allowed]] = counter, allowed

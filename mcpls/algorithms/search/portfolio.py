"""Sharing time between the strategies and the proof.

Every choice depends on step counts and sizes, never on the clock, so that a run can be repeated.
"""

from contextlib import ExitStack, closing
from enum import Enum
from itertools import count

from mcpls.algorithms.local.board import conflict_matrix
from mcpls.algorithms.local.penalties import penalty_moves
from mcpls.algorithms.local.tabu import Setting, tabu_moves
from mcpls.algorithms.local.walks import walk
from mcpls.algorithms.paper.variants import LD_BIN, SWAP_1_K, run_variant
from mcpls.algorithms.search.incumbent import Lifted
from mcpls.algorithms.search.proof import Proof, Prover
from mcpls.algorithms.search.scheduler import Scheduler
from mcpls.algorithms.search.workers import Workers
from mcpls.algorithms.subproblem import Strategy, Turns
from mcpls.kernels.jit import Array

SETTINGS = [
    Setting(tenure=8, patience=80, gentle=True),  # calm: BHOSLIB
    Setting(tenure=5, patience=25, gentle=True),  # random graphs
    Setting(tenure=2, patience=12, gentle=True),  # restless: Keller and large code graphs
    Setting(tenure=3, patience=25, gentle=False),  # leaves wide plateaus: san, small code graphs
]
# Where conflicts are few, a walk can drift far on swaps alone, and kicks undo that.
SPARSE_SETTINGS = [*SETTINGS, Setting(tenure=8, patience=1000, gentle=False)]


class Focus(Enum):
    SEARCH = 1
    PROOF = 2

    def is_proof_turn(self, turn: int, is_tight: bool) -> bool:
        """Under a tight bound, a better set is as likely to end the proof as the branching is."""
        if self is Focus.PROOF:
            return turn % (2 if is_tight else 16) != 1 if turn >= 24 else turn % 4 == 1
        return turn % (4 if turn < 256 else 32) == 3


def paper_start(adjacency: Array, subproblem: Lifted) -> Array:
    start = run_variant(adjacency, LD_BIN, SWAP_1_K)
    subproblem.offer(start)
    return start


def matrix_strategies(
    conflicts: Array, start: Array, subproblem: Lifted, thread: int, settings: list[Setting]
) -> list[Strategy]:
    moves = [*map(tabu_moves, settings), penalty_moves(len(conflicts))]
    return [
        walk(each, conflicts, start, subproblem, subproblem.seed(thread, i))
        for i, each in enumerate(moves)
    ]


def dense_workers(adjacency: Array, start: Array, subproblem: Lifted, focus: Focus) -> Workers:
    conflicts, proof = conflict_matrix(adjacency), Proof(adjacency, subproblem)
    return lambda thread: take_turns(
        matrix_strategies(conflicts, start, subproblem, thread, SETTINGS), proof, focus, thread
    )


def take_turns(strategies: list[Strategy], proof: Prover, focus: Focus, thread: int) -> Turns:
    """The last strategy is the explorer: see `Scheduler`."""
    scheduler = Scheduler(len(strategies))
    proof_turns = proof.turns() if focus is Focus.PROOF or not thread else iter(())
    with ExitStack() as stack:
        for strategy in strategies:
            stack.enter_context(closing(strategy))
        for turn in count():
            if not (focus.is_proof_turn(turn, proof.is_tight) and next(proof_turns, False)):
                if proof.is_done:
                    return
                chosen = scheduler.choose()
                scheduler.record(chosen, next(strategies[chosen]))
            yield

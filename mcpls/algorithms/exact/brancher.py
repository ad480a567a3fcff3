"""One tree of a branch and bound, and the open nodes that trees hand to each other."""

from dataclasses import dataclass

import numpy as np

from mcpls.algorithms.bounds.clauses import Formula, new_formula
from mcpls.algorithms.bounds.weighted_node_colouring import Classes, new_classes
from mcpls.algorithms.exact.branch import branch
from mcpls.algorithms.exact.tree import AT_ROOT, NO_THINNING, new_tree, path_of, set_root
from mcpls.algorithms.weights import weigh
from mcpls.compiling.jit import Array
from mcpls.graph.weights import MOST_WEIGHT
from mcpls.kernels.bits import members_of


@dataclass
class Node:
    """A piece of the search that no tree has taken yet: the ways to extend `clique`."""

    clique: Array
    candidates: Array
    branches: Array | None = None  # None until they are known
    base_bound: int = 0  # no clique of candidates that avoids the branches is worth more

    def branch_value(self, weights: Array | None) -> int:
        """Return the value of all branches together. Until they are known, any candidate is one."""
        return weigh(weights, self.candidates if self.branches is None else self.branches)

    def bound(self, weights: Array | None) -> int:
        """Return a value that no clique in this piece exceeds."""
        return weigh(weights, self.clique) + self.base_bound + self.branch_value(weights)


def root_node(n: int) -> Node:
    """Return the node that holds the whole search of a graph of n vertices."""
    return Node(np.empty(0, np.int64), np.arange(n))


def new_colouring(n: int, colours: int, weights: Array | None) -> Formula | Classes:
    """Return the arrays in which `branch` colours the candidates of a node."""
    return new_formula(n, colours) if weights is None else new_classes(n)


class Brancher:
    """One thread's search for cliques in a matrix. It works on one `Node` at a time."""

    def __init__(
        self,
        matrix: Array,
        weights: Array | None,
        colours: int,
        *,
        may_sort: bool,
        thins: bool = False,
    ) -> None:
        """Make room for a search in which no clique has more than `colours` vertices.

        `may_sort` lets nodes change the order of the vertices. `thins` makes the root's children
        drop their candidates of low degree, which pays in a sparse matrix.
        """
        n = len(matrix)
        self._matrix = matrix.reshape(-1)
        self._weights = weights
        self._highest_value = colours if weights is None else MOST_WEIGHT
        thinning_depth = 1 if thins else NO_THINNING
        self._tree = new_tree(n, colours, may_sort=may_sort, thinning_depth=thinning_depth)
        self._colouring = new_colouring(n, colours, weights)
        self._state = self._tree.state[0]
        self._clique = np.empty(0, np.int64)  # of the node at the tree's root
        self._clique_value = 0

    @property
    def is_busy(self) -> bool:
        return bool(self._state["depth"] >= 0)

    @property
    def work(self) -> int:
        return int(self._state["work"])

    def start(self, node: Node) -> None:
        self._clique = node.clique
        self._clique_value = weigh(self._weights, node.clique)
        branch_value = node.branch_value(self._weights)
        set_root(self._tree, node.candidates, node.branches, node.base_bound, branch_value)

    def advance(self, to_beat: int, most_nodes: int, most_work: int) -> tuple[int, Array | None]:
        """Search until a limit is reached, or a clique is worth more than `to_beat`.

        Return the number of nodes visited, and that clique or None.
        """
        tree = self._tree
        needed = min(to_beat, self._highest_value) - self._clique_value
        visited = branch(
            self._matrix, self._weights, tree, self._colouring, needed, most_nodes, most_work
        )
        if not self._state["found"]:
            return visited, None
        return visited, np.append(self._clique, path_of(tree, self._state["found"]))

    def bound(self) -> int:
        """Return a value that no clique in the open part of the tree exceeds."""
        if not self.is_busy:
            return 0
        root = self._tree.levels[0]
        is_in_branch = self._state["depth"] > 0
        bound = root["bound"] if is_in_branch else root["base_bound"] + root["branch_value"]
        return self._clique_value + int(bound)

    def split(self) -> Node | None:
        """Give away half of the spare branches of the shallowest level that has any.

        They are the half that would have come next. Return None if no branch can be spared.
        """
        tree = self._tree
        spare = (tree.levels["end"] - tree.levels["first"])[: self._state["depth"] + 1]
        # The current node keeps a branch, or two trees could pass one back and forth for ever.
        if len(spare) and spare[-1] > 0:
            spare[-1] -= 1
        if not spare.any():
            return None
        depth = int(np.argmax(spare > 0))
        level = tree.levels[depth]
        given = (spare[depth] + 1) // 2
        candidates = members_of(tree.candidates[depth, : level["words"]])
        branches = tree.branches[level["end"] - given : level["end"]].astype(np.int64)

        # The other tree finds every clique that holds one of these, so they leave the candidates.
        level["end"] -= given
        masks = ~(np.uint64(1) << (branches & 63).astype(np.uint64))
        np.bitwise_and.at(tree.candidates[depth], branches >> 6, masks)
        if level["ids_at"] != AT_ROOT:
            root_ids = tree.pool[level["ids_at"] :].view(np.int64)
            candidates, branches = root_ids[candidates], root_ids[branches]
        level["branch_value"] -= weigh(self._weights, branches)
        clique = np.append(self._clique, path_of(tree, depth))
        return Node(clique, candidates, branches, int(level["base_bound"] + level["branch_value"]))

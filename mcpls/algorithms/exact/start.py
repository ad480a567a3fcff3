"""Where a proof starts: a first bound, and the order of the vertices that suits the graph.

The order is smallest-last, unless there is a *tight* colouring: one with hardly more colours than
the best set has vertices. The graphs of constraint problems have those, with a class for each
variable. The vertices are then listed class by class, so that the nodes find the same classes
again.
"""

from dataclasses import dataclass

import numpy as np

from mcpls.algorithms.bounds.colouring import count_colours, find_classes
from mcpls.algorithms.bounds.partition import count_parts, improve_partition
from mcpls.algorithms.subproblem import Subproblem
from mcpls.compiling.jit import Array
from mcpls.graph.cores import smallest_last
from mcpls.graph.matrix import in_order
from mcpls.support.pausable import Pausable

# `improve_partition` works on lists of the conflicts, so it is used only if those are few.
_MOST_CONFLICTS = 500_000
_MOST_CONFLICT_SHARE = 0.3  # of all pairs
# A graph of up to this many vertices is proved sooner than a better colouring is found.
_LARGEST_EASY = 64
_TIGHT_GAP = 3  # a colouring is tight if it exceeds the best set by at most this many colours,
_TIGHT_SHARE = 0.02  # or by this share of its colours


@dataclass
class Start:
    order: Array
    matrix: Array  # in that order
    colours: int  # no clique has more vertices
    is_tight: bool  # whether the order lists the classes of a tight colouring


def find_start(subproblem: Subproblem) -> Pausable[Start | None]:
    """Bound a subproblem by colourings, and return the start of its branch and bound.

    Return None if a colouring has shown that no branching is needed.
    """
    adjacency, weights = subproblem.compatible.matrix(), subproblem.weights
    colours = count_colours(adjacency, weights)
    subproblem.bound(colours)
    if colours <= subproblem.to_beat:
        return None
    order = yield from smallest_last(adjacency)
    matrix = yield from in_order(adjacency, order)
    colours_in_order = count_colours(matrix, None)
    if weights is not None:
        subproblem.bound(count_colours(matrix, weights[order]))
        return Start(order, matrix, colours_in_order, is_tight=False)
    colours = min(colours, colours_in_order)
    subproblem.bound(colours)
    if subproblem.n <= _LARGEST_EASY:
        return Start(order, matrix, colours, is_tight=False)

    classes = None
    if _can_list_conflicts(subproblem):
        # A clique of conflicts is a colour class of the compatible pairs.
        for better in improve_partition(subproblem.conflicts.lists()):
            if better is None:
                yield
            else:
                classes = better
                colours = min(colours, count_parts(classes))
                subproblem.bound_by_partition(classes)
            if colours <= subproblem.to_beat:
                return None
    else:
        classes = yield from find_classes(adjacency, subproblem.to_beat + _TIGHT_GAP)
    if classes is not None:
        subproblem.bound_by_partition(classes)
    if subproblem.clique_count:
        classes = subproblem.partition
        class_count = count_parts(classes)
        colours = min(colours, class_count)
        gap = class_count - subproblem.to_beat
        if class_count < colours_in_order and gap <= max(_TIGHT_GAP, _TIGHT_SHARE * colours):
            # The largest classes come first, so that the last one makes few branches.
            order = np.lexsort((classes, -np.bincount(classes)[classes]))
            matrix = yield from in_order(adjacency, order)
            return Start(order, matrix, colours, is_tight=True)
    return Start(order, matrix, colours, is_tight=False)


def _can_list_conflicts(subproblem: Subproblem) -> bool:
    pairs = subproblem.n * (subproblem.n - 1) // 2
    return subproblem.conflicts.m <= min(_MOST_CONFLICTS, _MOST_CONFLICT_SHARE * pairs)

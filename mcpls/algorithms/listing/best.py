"""The few largest or heaviest cliques."""

import heapq
import math
from dataclasses import replace
from fractions import Fraction
from itertools import count

import numpy as np

from mcpls.algorithms.listing.ranks import rank_by_peeling
from mcpls.algorithms.listing.streams import Progress
from mcpls.algorithms.listing.walker import Query, Walker
from mcpls.algorithms.search.units import Units
from mcpls.compiling.jit import Array
from mcpls.graph.lists import Lists
from mcpls.graph.weights import Exact, Weights

_FIRST_GAP = 16  # with weights, the first pass looks this many times less than a vertex down


def best_sets(
    lists: Lists,
    query: Query,
    weights: Weights | None,
    top: int,
    optimum: Exact,
    progress: Progress,
) -> list[Array]:
    """Return the `top` best of the wanted sets, the best first. None is worth more than `optimum`.

    A high floor prunes well, so each pass looks twice as far below the optimum as the last, until
    one finds enough. It uses one thread, since the floor rises on the way and ties must not vary.
    """
    units = None
    if weights:  # the bounds need positive weights, and may overrate a set
        units = Units(
            Weights.of_whole(np.maximum(weights.numerators, 1).tolist(), weights.denominator)
        )
    unit = units.weight_of(1) if units else 1
    heaviest = int(units.counts.max()) if units else 1
    gap = max(1, int(units.counts.mean()) // _FIRST_GAP) if units else min(2, top)
    while True:
        floor = max(0, math.ceil(Fraction(optimum) / unit) - gap)
        ranks = rank_by_peeling(lists, max(query.least, floor // heaviest + 1))
        walker = Walker(
            ranks, replace(query, floor=floor, weights=units.counts if units else None), stores=True
        )
        kept: list[
            tuple[Exact, int, Array]
        ] = []  # a heap; of equals, the last one found goes first
        ages = count(0, -1)
        while not walker.is_done and not (len(kept) == top and kept[0][0] >= optimum):
            progress(len(kept) / top)
            for vertices in walker.turn().each():
                value = weights.total(vertices) if weights else len(vertices)
                if value > floor * unit or not floor:
                    keep = heapq.heappush if len(kept) < top else heapq.heappushpop
                    keep(kept, (value, next(ages), vertices.copy()))
            if len(kept) == top:
                walker.raise_floor(math.floor(Fraction(kept[0][0]) / unit))
        if len(kept) == top or not floor:
            return [vertices for _, _, vertices in sorted(kept, reverse=True)]
        gap *= 2

"""Seeded edge lists without a header, which no other layout may claim."""

import random
from itertools import combinations


def _shape(chance):
    """Return the edges of a random small graph, on vertices from 0."""
    kind = chance.choice(["star", "inward star", "matching", "path", "cycle", "tree", "random"])
    m = chance.choice([1, 2, 2, 3, 3, 3, 4, 4, 5, 6, 8, 12, 30, 300])
    if kind == "random":
        pairs = list(combinations(range(chance.randrange(3, 4 + min(m, 40))), 2))
        return sorted(chance.sample(pairs, min(m, len(pairs))))
    edge = {
        "star": lambda i: (0, i + 1),
        "inward star": lambda i: (i + 1, 0),
        "matching": lambda i: (2 * i, 2 * i + 1),
        "path": lambda i: (i, i + 1),
        "cycle": lambda i: (i, (i + 1) % max(m, 3)),
        "tree": lambda i: (i + 1, chance.randrange(i + 1)),
    }[kind]
    return [edge(i) for i in range(m)]


def edge_lists(count, seed=1):
    """Yield `count` pairs of a file's text and its edges."""
    chance = random.Random(seed)
    values = [
        lambda: 1,
        lambda: chance.randrange(1, 10),
        lambda: chance.randrange(1, 1000),
        lambda: chance.choice([-1, 1]),
        lambda: round(chance.random(), 3),
        lambda: chance.randrange(10**9, 2 * 10**9),
    ]
    for _ in range(count):
        first, step = chance.choice([(0, 1), (1, 1), (1, 1), (10, 1), (100, 7)])
        edges = [(first + step * u, first + step * v) for u, v in _shape(chance)]
        if chance.random() < 0.3:
            chance.shuffle(edges)
        if chance.random() < 0.1:
            edges += [(v, u) for u, v in edges]
        if len(edges) == 1 and edges[0][1] == 0:
            continue  # this is also METIS without edges
        further = chance.choices(values, k=chance.choice([0, 1, 1, 1, 2, 2, 3, 4]))
        delimiter = chance.choice("  \t,;")
        rows = [[*edge, *(value() for value in further)] for edge in edges]
        yield "".join(delimiter.join(map(str, row)) + "\n" for row in rows), edges

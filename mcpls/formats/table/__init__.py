"""Reading text that does not name its format.

A *layout* is a way to arrange a graph in rows. Each in turn looks at the `Table`, and returns a
`Claim` or None, or refuses the file by raising `InputError`. The first certain claim is taken.
Otherwise all possible ones try to read the file, the edge table among them. The file is refused if
all fail, or if they read different graphs and its suffix does not decide.

Here a *row* is a line of cells, an *end* is a vertex of an edge, and a *value* is the number that
an edge or a cell holds. A *head* is a row's first cell, and a *heading* is a cell of the header.
What an option states is *told*, as opposed to guessed.
"""

from dataclasses import replace
from typing import NamedTuple

from mcpls.formats.source import Source
from mcpls.formats.table import adjacency, edges, matrix, numbered, sif, triangle
from mcpls.formats.table.claim import Claim, Verdict
from mcpls.formats.table.rows import Table
from mcpls.graph import Graph
from mcpls.support.errors import InputError, TooLargeError
from mcpls.support.text import plural

_LAYOUTS = [
    numbered.claim_metis,
    numbered.claim_mtx,
    numbered.claim_lad,
    triangle.claim,
    matrix.claim,
    sif.claim,
    adjacency.claim,
]


class _Reading(NamedTuple):
    claim: Claim
    graph: Graph
    source: Source  # a copy, with the notices of this reading alone


def parse(source: Source) -> Graph:
    """Return the graph of the one layout that explains the text."""
    table = Table(source)
    possible = []
    layouts = [] if source.options.columns else _LAYOUTS  # only an edge table has such columns
    for layout in layouts:
        claim = layout(table)
        if claim and claim.verdict is Verdict.CERTAIN:
            return claim.read(source)
        if claim and claim.verdict is Verdict.POSSIBLE:
            possible.append(claim)
    readings, errors = [], []
    for claim in [*possible, edges.claim(table)]:
        attempt = replace(source, notices=[])
        try:
            readings.append(_Reading(claim, claim.read(attempt), attempt))
        except TooLargeError:
            raise
        except InputError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    chosen = _choose(source, readings)
    source.notices += chosen.source.notices
    source.named_vertices = chosen.source.named_vertices
    return chosen.graph


def _choose(source: Source, readings: list[_Reading]) -> _Reading:
    """Return the reading that all agree on or that the suffix names, or else refuse the file."""
    if len(readings) == 1 or len({_contents(each.graph) for each in readings}) == 1:
        return readings[-1]
    for reading in readings:
        if source.suffix in reading.claim.suffixes:
            return reading
    choices = [
        f"{claim.what} with {plural(graph.n, 'vertex')} and {plural(graph.m, 'edge')} "
        f"(--format {claim.format})"
        for claim, graph, _ in readings
    ]
    raise InputError(f"this could be {' or '.join(choices)}; say which", source.name)


def _contents(graph: Graph) -> tuple[frozenset[object], frozenset[frozenset[object]]]:
    edges = frozenset(frozenset(graph.labels_of(edge)) for edge in graph.edges())
    return frozenset(graph.labels), edges

"""Text that does not name its format.

It is split into rows once. Each layout says whether it explains every row and every column, and
the one that does is taken. None is a fallback: what no layout or two layouts explain is refused.
"""

from dataclasses import replace

from mcpls.errors import InputError, TooLargeError
from mcpls.formats import metis
from mcpls.formats.source import Source
from mcpls.formats.table import adjacency, edges, matrix, numbered, sif
from mcpls.formats.table.claim import Claim
from mcpls.formats.table.rows import Table
from mcpls.graph import Graph
from mcpls.text import plural

_LAYOUTS = [numbered.claim_metis, numbered.claim_mtx, matrix.claim, sif.claim, adjacency.claim]


def parse(source: Source) -> Graph:
    table = Table(source)
    claims = []
    for layout in [] if source.options.columns else _LAYOUTS:
        if claim := layout(table):
            if claim.is_certain:
                return claim.read(source)
            claims.append(claim)
    readings: list[tuple[Claim, Graph]] = []
    errors: list[InputError] = []
    for claim in [*claims, edges.claim(table)]:
        attempt = replace(source, notices=[])
        try:
            readings.append((claim, claim.read(attempt)))
            readings[-1][1].notices = attempt.notices
        except TooLargeError:
            raise
        except InputError as error:
            errors.append(error)
    if not readings:
        if not claims and numbered.resembles_metis(table):
            return metis.parse(source)
        raise errors[0]
    graph = _choose(source, readings)
    source.notices += graph.notices
    return graph


def _choose(source: Source, readings: list[tuple[Claim, Graph]]) -> Graph:
    last = readings[-1][1]
    if len(readings) == 1 or len({_shape(graph) for _, graph in readings}) == 1:
        return last
    for claim, graph in readings:
        if source.suffix in claim.suffixes:
            return graph
    choices = [
        f"{claim.what} with {plural(graph.n, 'vertex')} and {plural(graph.m, 'edge')} "
        f"(--format {claim.format})"
        for claim, graph in readings
    ]
    raise InputError(f"this could be {' or '.join(choices)}; say which", source.name)


def _shape(graph: Graph) -> tuple[frozenset[object], frozenset[frozenset[object]]]:
    edges = frozenset(frozenset(graph.labels_of(edge)) for edge in graph.edges())
    return frozenset(graph.labels), edges

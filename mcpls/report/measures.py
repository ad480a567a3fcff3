"""R_P and R_T, on the (graph, problem) pairs that all algorithms have rows for.

A run without an answer scores 0 in both, so that giving none never pays. Repeats are scored one by
one and then averaged, so every pair weighs the same.
"""

from collections import Counter
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mcpls.report.proofs import are_proved
from mcpls.report.results import Results
from mcpls.runs.rows import OK, TIMEOUT, UNREADABLE, Row
from mcpls.text import format_seconds, plural, some

Array: TypeAlias = NDArray[Any]
_SHORTEST_TIME = 1e-9


@dataclass
class Comparison:
    """The matrices have a row for each pair and a column for each algorithm.

    On a weighted instance, a size is a weight.
    """

    algorithms: list[str]
    pairs: list[Row]  # a row of each pair, for its graph and problem
    rows: list[Row]  # all those that count
    goals: Array  # of each row: the best known size or, without one, the best found
    best_known: Array  # of each pair; 0 for none
    r_p: Array
    r_t: Array
    runs: Array
    failed: Array
    timed_out: Array  # without an answer
    best_size: Array  # this, the mean size and the time are over the runs with an answer
    mean_size: Array
    seconds: Array  # as measured
    times: Array  # as compared: at least the resolution
    resolution: float  # of the coarsest clock
    proved: Array  # the share of runs; NaN for an algorithm that never proves
    par2: Array  # the time to a proof, or twice the pair's longest time limit
    proof_times: list[Array]  # of each algorithm's runs with a proof
    success: Array  # the share of runs that reached the goal
    against_records: bool
    notes: list[str]

    def typical_times(self, chosen: Array | slice = slice(None)) -> Array:
        """Geometric means, over those of the chosen pairs that all algorithms answered."""
        timed = self.times[chosen][~np.isnan(self.times[chosen]).any(axis=1)]
        return np.exp(np.log(timed).mean(axis=0)) if len(timed) else np.full(timed.shape[1], np.nan)


def compare(results: Results, against_records: bool = False) -> Comparison:
    rows, pair, algorithm, notes = _common_rows(results)
    shape = (pair.max(initial=-1) + 1, len(results.algorithms))
    ok = np.array([row.status == OK for row in rows], bool)
    # Python's own numbers keep weights exact that are too large for a float.
    kind = object if any(row.weighted for row in rows) else float
    size = np.array([row.value if row.status == OK else 0 for row in rows], kind)
    measured = np.array([row.seconds or 0 for row in rows], float)
    clocks = {name: results.resolutions.get(name, 0) for name in results.algorithms}
    resolution = max(_SHORTEST_TIME, *clocks.values())
    time = np.maximum(measured, resolution)
    if (blurred := np.count_nonzero(ok & (measured < resolution))) and any(clocks.values()):
        notes.append(
            f"the clock of {max(clocks, key=clocks.__getitem__)} has a resolution of "
            f"{format_seconds(resolution)}; shorter times, in "
            f"{plural(int(blurred), 'run')}, are ties at that"
        )

    def over_cells(combine: np.ufunc, values: Array, start: float = 0) -> Array:
        values = values if values.dtype == object else values.astype(float)
        cells = np.full(shape[0] * shape[1], start, values.dtype)
        combine.at(cells, pair * shape[1] + algorithm, values)
        return cells.reshape(shape)

    runs, finished = over_cells(np.add, np.ones(len(rows))), over_cells(np.add, ok)
    best_size = over_cells(np.maximum, size)
    best_found = best_size.max(axis=1)
    records = np.array([row.best_known or 0 for row in rows], kind)
    best_known = over_cells(np.maximum, records).max(axis=1)
    q_max = (np.maximum(best_found, best_known) if against_records else best_found)[pair]
    quality = np.where(
        q_max > 0, np.maximum(size, 0) / np.where(q_max > 0, q_max, 1), ok & (size >= 0)
    )
    least_time = over_cells(np.minimum, np.where(ok, time, np.inf), np.inf).min(axis=1)[pair]
    goals = np.where(best_known > 0, best_known, best_found)[pair]
    only_finished = np.where(finished > 0, finished, np.nan)
    timed_out = over_cells(np.add, np.array([row.status == TIMEOUT for row in rows]))
    can_prove = np.array([name in results.provers for name in results.algorithms])
    proved = are_proved(rows) if can_prove.any() else np.zeros(len(rows), bool)
    limits = over_cells(np.maximum, np.array([row.time_limit or 0 for row in rows])) * can_prove
    penalty = 2 * np.where(limits.any(axis=1), limits.max(axis=1), np.nan)[pair]
    only_provers = np.where(can_prove, runs, np.nan)
    described = {p: row for p, row in zip(pair.tolist(), rows, strict=True) if row.n is not None}
    return Comparison(
        algorithms=results.algorithms,
        pairs=[
            described.get(p, rows[i]) for p, i in enumerate(np.unique(pair, return_index=True)[1])
        ],
        rows=rows,
        goals=goals,
        best_known=best_known,
        r_p=over_cells(np.add, quality.astype(float)) / runs,
        r_t=over_cells(np.add, np.where(ok, least_time / time, 0)) / runs,
        runs=runs,
        failed=runs - finished - timed_out,
        timed_out=timed_out,
        best_size=np.where(finished > 0, best_size, np.nan),
        mean_size=over_cells(np.add, size.astype(float)) / only_finished,
        seconds=over_cells(np.add, measured * ok) / only_finished,
        times=over_cells(np.add, time * ok) / only_finished,
        resolution=resolution,
        proved=over_cells(np.add, proved) / only_provers,
        par2=over_cells(np.add, np.where(proved, time, penalty)) / only_provers,
        proof_times=[time[proved & (algorithm == i)] for i in range(shape[1])],
        success=over_cells(np.add, ok & (size >= goals)) / runs,
        against_records=against_records,
        notes=results.notes + notes + _failure_notes(rows),
    )


def _common_rows(results: Results) -> tuple[list[Row], Array, Array, list[str]]:
    """The rows that count, the pair and algorithm of each as numbers, and what was left out."""
    rows = results.rows
    numbers: dict[tuple[str, str, str, str], int] = {}
    pair = np.array(
        [
            numbers.setdefault((r.suite, r.instance, r.graph_id, r.problem), len(numbers))
            for r in rows
        ]
    )
    columns = {name: column for column, name in enumerate(results.algorithms)}
    algorithm = np.array([columns[row.algorithm] for row in rows])
    present = np.zeros((len(numbers), len(columns)), bool)
    present[pair, algorithm] = True
    readable = np.bincount(pair, np.array([row.status != UNREADABLE for row in rows])) > 0
    complete = present.all(axis=1)
    names = [f"{instance} {problem}" for _, instance, _, problem in numbers]
    lacking = [name for name, column in columns.items() if not present[readable, column].all()]
    notes = [
        f"left out {left.sum():,} of {plural(len(names), '(graph, problem) pair')}, {why}: "
        + some([names[p] for p in np.flatnonzero(left)])
        for left, why in [
            (~readable, "whose graph is unreadable"),
            (readable & ~complete, f"which lack rows for {some(lacking)}"),
        ]
        if left.any()
    ]
    counts = readable & complete
    kept = np.flatnonzero(counts[pair])
    renumbered = (np.cumsum(counts) - 1)[pair[kept]]
    return [rows[i] for i in kept.tolist()], renumbered, algorithm[kept], notes


def _failure_notes(rows: list[Row]) -> list[str]:
    failures = Counter((row.algorithm, row.status) for row in rows if row.status != OK)
    return [
        f"{algorithm}: no answer within the time limit in {plural(count, 'run')}, scored 0"
        if status == TIMEOUT
        else f"{algorithm}: {plural(count, 'failed run')} ({status}), scored 0"
        for (algorithm, status), count in failures.items()
    ]

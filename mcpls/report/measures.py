"""Scoring the runs, on the (graph, problem) pairs that all algorithms have rows for.

The two main measures are those of Lavnikevich's paper. On one pair, R_P is the size of a run's set
over the largest size that any run found, and R_T is the least time of any run over the run's time.
For a cover, R_P is the least size over the run's size.

A run without an answer scores 0 in both, so that giving none never pays. Repeats are scored one by
one and then averaged, so every pair weighs the same.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mcpls.report.grid import plain_amount
from mcpls.report.matching import Pair, pair_of
from mcpls.report.matrices import Array, Places
from mcpls.report.proofs import are_proved
from mcpls.report.quoted import Quotes, read_quotes
from mcpls.report.results import Results
from mcpls.report.setting import describe_setting
from mcpls.report.times import Times, mean_times
from mcpls.runs.rows import OK, TIMEOUT, UNREADABLE, Row
from mcpls.support.amounts import int_if_whole
from mcpls.support.text import format_seconds, plural, some

_SHORTEST_TIME = 1e-9  # keeps ratios and logarithms of times finite


@dataclass
class Comparison:
    """The scores from which all tables and plots are made.

    On a weighted instance, a size is a weight. A *record* is the best known size of a pair.
    """

    algorithms: list[str]
    exact_solvers: set[str]
    clocks: Array  # the tick of each algorithm's own clock; 0 for a fine one
    resolution: float  # the tick of the coarsest clock
    pairs: list[Row]  # one row of each pair, for the facts about its graph and problem
    best_known: Array  # the record of each pair; 0 for none
    against_records: bool  # whether R_P divides by a record that no run has reached
    signs: Array  # of each pair: 1 if a larger size is better, and -1 for a cover
    notes: list[str]
    setting: str  # the limits, repeats, CPU and filters, for a caption
    selection: str  # the filters alone
    quotes: Quotes  # the results of other papers

    # These have an item for each run that counts.
    rows: list[Row]
    places: Places
    sizes: Array  # 0 without an answer
    goals: Array  # the record or, without one, the best size in the folders, whatever the filters
    is_success: Array  # whether it reached the goal
    is_answered: Array
    is_proved: Array
    spent: Array  # seconds as measured; without an answer the time limit, or else NaN

    # These are matrices, with a row for each pair and a column for each algorithm.
    r_p: Array
    r_t: Array
    runs: Array  # the number of repeats
    failed: Array  # how many of them have no answer, for another reason than the time limit
    timed_out: Array  # how many have no answer because of the time limit
    late: Array  # how many ran past the limit, with or without an answer that counts
    best_size: Array  # this and the mean size are over the runs with an answer, or else NaN
    mean_size: Array
    times: Times  # each run counts as at least `resolution`
    proved: Array  # the share of the runs with a proof; NaN for an algorithm that never proves
    par2: Array  # the mean time to a proof, with twice its time limit for a run without one
    success: Array  # the share of the runs that reached the goal

    @property
    def has_provers(self) -> bool:
        """Whether any of the algorithms can prove a set optimal."""
        return not np.isnan(self.proved).all()

    def counted_pairs(self) -> str:
        """Return words such as "12 (graph, problem) pairs"."""
        return plural(len(self.pairs), "(graph, problem) pair")

    def records(self) -> list[float | None]:
        """Return the record of each pair as a number of Python's, or None where it has none."""
        return [plain_amount(record) or None for record in self.best_known]

    @property
    def is_one_graph(self) -> bool:
        return len({(pair.suite, pair.instance) for pair in self.pairs}) == 1

    @property
    def has_equal_repeats(self) -> bool:
        """Whether all algorithms have as many runs on each pair, so that their best are alike."""
        return bool((self.runs == self.runs[:, :1]).all())

    @property
    def counting_rule(self) -> str:
        """Words that say how `count_pairs` counts."""
        if self.has_equal_repeats:
            return "by the best of the repeats"
        return "for one run on average, as the repeats differ"

    def count_pairs(self, shares: Array) -> list[float]:
        """Count each algorithm's pairs with a hit, given the share of its runs that hit on each.

        The best of three runs would beat a single run by luck. So if the repeats differ, the count
        is that of an average run.
        """
        counts = (shares > 0 if self.has_equal_repeats else shares).sum(axis=0)
        return [int_if_whole(round(count, 9)) for count in counts.tolist()]

    def records_reached(self, chosen: Array | slice = slice(None)) -> list[float]:
        """Count for each algorithm the `chosen` pairs whose record it reached."""
        return self.count_pairs(self.success[chosen][self.best_known[chosen] > 0])

    def qualities(self, best: Array) -> Array:
        """Return each run's R_P, if `best` has the best size of each pair."""
        pair = self.places.pair
        return _r_p_of_runs(self.sizes, best[pair], self.signs[pair], self.is_answered)

    def measured_times(self) -> Times:
        """Return the mean times as measured, even where they are below `resolution`."""
        return mean_times(self.places, self.spent, self.is_answered)

    def proof_times(self, algorithm: int) -> Array:
        """Return the time of each run in which the algorithm of this column gave a proof."""
        chosen = self.is_proved & (self.places.algorithm == algorithm)
        return np.maximum(self.spent[chosen], self.resolution)


def compare(
    results: Results, against_records: bool = False, quoted: Sequence[Path] = ()
) -> Comparison:
    """Score the runs. With `against_records`, R_P is taken against a record that no run reached.

    `quoted` has files with the results of other papers.
    """
    notes = list(results.notes)
    rows, places = _common_rows(results, notes)
    pairs = _row_of_each_pair(rows, places)
    is_answered = np.array([row.status == OK for row in rows], bool)
    unanswered = np.flatnonzero(~is_answered).tolist()
    is_timed_out = np.zeros(len(rows), bool)
    is_timed_out[unanswered] = [rows[i].status == TIMEOUT for i in unanswered]
    runs = places.total(np.ones(len(rows)))
    answered = places.total(is_answered)
    timed_out = places.total(is_timed_out)

    # Python's own numbers keep weights exact that are too large for a float.
    size_type = object if any(row.weighted for row in pairs) else float
    size = np.array([row.value for row in rows], size_type)
    size[~is_answered] = 0
    # A merit is a size with the sign that makes larger better.
    signs = np.array([row.sign for row in pairs], int)
    merit = size * signs[places.pair]
    best_merit = places.greatest(np.where(is_answered, merit, -np.inf))
    records = np.array([row.best_known or 0 for row in rows], size_type)
    best_known = places.greatest(records).max(axis=1, initial=0)
    has_record = best_known > 0
    best_found = best_merit.max(axis=1, initial=-np.inf)
    best_found[(best_found == -np.inf) | ((signs > 0) & (best_found < 0))] = 0
    reference = best_found
    if against_records:
        reference = np.where(has_record, np.maximum(best_found, best_known * signs), best_found)
    best_of_all = best_found * signs
    if results.best_of_all:
        best_of_all = np.array(
            [results.best_of_all.get(pair_of(row), 0) for row in pairs], size_type
        )
    goals = np.where(has_record, best_known, best_of_all)[places.pair]
    is_success = is_answered & (merit >= goals * signs[places.pair])
    r_p = _r_p_of_runs(size, (reference * signs)[places.pair], signs[places.pair], is_answered)

    spent = np.array([row.seconds or 0 for row in rows], float)
    spent[unanswered] = [_least_time_to_answer(rows[i]) for i in unanswered]
    clocks = np.array([results.resolutions.get(name, 0) for name in results.algorithms], float)
    resolution = float(clocks.max(initial=_SHORTEST_TIME))
    time = np.maximum(spent, resolution)
    notes += _coarse_clock_notes(results.algorithms, clocks, resolution, spent[is_answered])

    can_prove = np.array([name in results.provers for name in results.algorithms], bool)
    runs_of_provers = np.where(can_prove, runs, np.nan)
    if can_prove.any():
        is_proved = are_proved(rows)
        penalty = 2 * np.array([row.time_limit for row in rows], float)
        notes += _unequal_limit_notes(places.mean(penalty)[:, can_prove])
    else:
        is_proved = np.zeros(len(rows), bool)
        penalty = np.full(len(rows), np.nan)

    notes += _failure_notes([rows[i] for i in unanswered])
    repeats = {
        name: set(own)
        for name, own in zip(results.algorithms, runs.T.astype(int).tolist(), strict=True)
    }
    return Comparison(
        algorithms=results.algorithms,
        exact_solvers=results.exact_solvers,
        clocks=clocks,
        resolution=resolution,
        pairs=pairs,
        best_known=best_known,
        against_records=against_records,
        signs=signs,
        notes=notes,
        setting=describe_setting(results, rows, repeats),
        selection=results.selection,
        quotes=read_quotes(list(quoted), pairs, notes),
        rows=rows,
        places=places,
        sizes=size,
        goals=goals,
        is_success=is_success,
        is_answered=is_answered,
        is_proved=is_proved,
        spent=spent,
        r_p=places.total(r_p) / runs,
        r_t=places.total(_r_t_of_runs(time, places, is_answered)) / runs,
        runs=runs,
        failed=runs - answered - timed_out,
        timed_out=timed_out,
        late=places.total(np.array([row.late for row in rows], bool)),
        best_size=np.where(answered > 0, best_merit * signs[:, None], np.nan),
        mean_size=places.mean(np.where(is_answered, size.astype(float), np.nan)),
        times=mean_times(places, time, is_answered),
        proved=places.total(is_proved) / runs_of_provers,
        par2=places.total(np.where(is_proved, time, penalty)) / runs_of_provers,
        success=places.total(is_success) / runs,
    )


def _r_p_of_runs(size: Array, best: Array, signs: Array, is_answered: Array) -> Array:
    """Return each run's `size` over the `best` of its pair, or for a cover the inverse.

    Where either is not positive, a ratio means nothing. A run then scores 1 if it is as good as the
    best, and else 0.
    """
    are_positive = (size > 0) & (best > 0)
    numerators, denominators = np.where(signs > 0, size, best), np.where(signs > 0, best, size)
    ratios = numerators / np.where(are_positive, denominators, 1)
    return np.where(are_positive, ratios, is_answered & (size * signs >= best * signs)).astype(
        float
    )


def _r_t_of_runs(time: Array, places: Places, is_answered: Array) -> Array:
    """Return the least time to an answer on each run's pair, over the run's own `time`."""
    least = places.least(np.where(is_answered, time, np.inf)).min(axis=1, initial=np.inf)
    return np.where(is_answered, least[places.pair] / time, 0)


def _least_time_to_answer(row: Row) -> float:
    """Return a lower bound on the time that a run without an answer needs, or NaN if none is known.

    Such a run has not answered within its limit, even if it gave up or crashed sooner.
    """
    if row.time_limit is None or row.status == UNREADABLE:
        return np.nan
    return max(row.time_limit, row.seconds or 0)


def _row_of_each_pair(rows: list[Row], places: Places) -> list[Row]:
    """Return one row of each pair, if possible one that has the graph's size."""
    _, first_rows = np.unique(places.pair, return_index=True)
    chosen = [rows[i] for i in first_rows.tolist()]
    if any(row.n is None for row in chosen):
        for pair, row in zip(places.pair.tolist(), rows, strict=True):
            if row.n is not None:
                chosen[pair] = row
    return chosen


def _common_rows(results: Results, notes: list[str]) -> tuple[list[Row], Places]:
    """Return the rows that count and their places, and note what was left out.

    A row counts if its graph could be read, and every algorithm has a row for its pair.
    """
    rows = results.rows
    # A pair gets the next number when it is first looked up.
    numbers: dict[Pair, int] = defaultdict(itertools.count().__next__)
    pair = np.fromiter(map(numbers.__getitem__, map(pair_of, rows)), int, len(rows))
    columns = {name: column for column, name in enumerate(results.algorithms)}
    algorithm = np.array([columns[row.algorithm] for row in rows], int)

    has_rows = np.zeros((len(numbers), len(columns)), bool)
    has_rows[pair, algorithm] = True
    is_complete = has_rows.all(axis=1)
    is_readable = np.zeros(len(numbers), bool)
    is_readable[pair[np.array([row.status != UNREADABLE for row in rows], bool)]] = True
    is_kept = is_readable & is_complete

    names = [f"{instance} {problem}" for _, instance, _, problem in numbers]
    lacking = [name for name, column in columns.items() if not has_rows[is_readable, column].all()]
    notes += _left_out_notes(names, ~is_readable, "whose graph is unreadable")
    notes += _left_out_notes(
        names, is_readable & ~is_complete, f"which lack rows for {some(lacking)}"
    )
    if rows and not is_kept.any():
        notes.append("warning: no (graph, problem) pair is left to compare")

    kept_rows = np.flatnonzero(is_kept[pair])
    new_numbers = np.cumsum(is_kept) - 1
    places = Places(
        pair=new_numbers[pair[kept_rows]],
        algorithm=algorithm[kept_rows],
        shape=(int(is_kept.sum()), len(columns)),
    )
    if len(kept_rows) < len(rows):
        rows = [rows[i] for i in kept_rows.tolist()]
    return rows, places


def _left_out_notes(names: list[str], is_left_out: Array, reason: str) -> list[str]:
    """Return a note that names the pairs which the mask `is_left_out` selects, if there are any."""
    left_out = [names[pair] for pair in np.flatnonzero(is_left_out)]
    if not left_out:
        return []
    all_pairs = plural(len(names), "(graph, problem) pair")
    return [f"left out {len(left_out):,} of {all_pairs}, {reason}: {some(left_out)}"]


def _coarse_clock_notes(
    algorithms: list[str], clocks: Array, resolution: float, seconds: Array
) -> list[str]:
    """Return a note if some of the `seconds` are below one tick of the coarsest clock."""
    too_short = int(np.count_nonzero(seconds < resolution))
    if not too_short or not clocks.any():
        return []
    return [
        f"the clock of {algorithms[clocks.argmax()]} has a resolution of "
        f"{format_seconds(resolution)}; shorter times, in "
        f"{plural(too_short, 'run')}, are ties at that"
    ]


def _unequal_limit_notes(penalties: Array) -> list[str]:
    """Return a note if the PAR-2 penalties differ within a row of this matrix, NaN aside."""
    if (np.fmax.reduce(penalties, axis=1) > 1.001 * np.fmin.reduce(penalties, axis=1)).any():
        return ["the time limits differ, and PAR-2 charges each algorithm twice its own"]
    return []


def _failure_notes(unanswered: list[Row]) -> list[str]:
    """Return a note for each algorithm and each way in which its runs ended without an answer."""
    notes = []
    failures = Counter((row.algorithm, row.status) for row in unanswered)
    for (algorithm, status), count in failures.items():
        if status == TIMEOUT:
            what = f"no answer within the time limit in {plural(count, 'run')}"
        else:
            what = f"{plural(count, 'failed run')} ({status})"
        notes.append(f"{algorithm}: {what}, scored 0")
    return notes

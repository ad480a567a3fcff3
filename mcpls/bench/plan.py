"""From a config to jobs. A job is one graph with all its runs, and stays on one worker."""

import json
import socket
from dataclasses import dataclass
from hashlib import file_digest
from pathlib import Path
from typing import Any

from mcpls.bench.config import Config
from mcpls.bench.entrant import BEST_KNOWN, Entrant
from mcpls.bench.ids import make_id
from mcpls.bench.instance import Instance
from mcpls.bench.marks import Code
from mcpls.graph.matrix import matrix_bytes
from mcpls.runs.rows import WITH_LOOPS, Amount, Row
from mcpls.suites.catalog import Record, find_record
from mcpls.suites.recipe import Recipe
from mcpls.support.machine import cpu_name
from mcpls.support.problems import MIS, MVC
from mcpls.support.seeds import derive_seed

_TYPICAL_N = 3000  # assumed for a file, whose size is not known until it is read
_WORKER_BYTES = 250 << 20  # what a worker takes before it has a graph
# Reading a file takes about this many bytes of memory for each byte on the disk, by its suffix.
_BYTES_PER_FILE_BYTE = {".gz": 30, ".bz2": 40, ".xz": 50}
_BYTES_PER_PLAIN_BYTE = 6


@dataclass(frozen=True, slots=True)
class Run:
    """One entrant with one seed, on one problem of a job's graph. It gives one row."""

    problem: str
    entrant: Entrant
    seed: int
    algorithm_id: str
    code: Code
    run_id: str


@dataclass(frozen=True)
class Job:
    """A graph and the runs to do on it. It holds all that a worker needs to know."""

    instance: Instance
    runs: list[Run]
    graph_id: str
    seed: int  # the config's, which decides the renumbering
    own_records: dict[str, Amount]  # the config's `best_known` for this graph, by problem
    here: Path  # the config's folder

    def best_known(
        self, problem: str, n: int | None, m: int | None, has_loops: bool
    ) -> Amount | None:
        """Return the config's record, or else the public one if `n` and `m` agree with it."""
        if problem in self.own_records or self.instance.weights or n is None or m is None:
            return self.own_records.get(problem)
        if problem == MVC:  # the best independent set may hold a vertex with a loop
            independent = None if has_loops else self.best_known(MIS, n, m, has_loops)
            return None if independent is None else n - independent
        record = self.public_record(n, m)
        return record.size if record and record.problem == problem else None

    def public_record(self, n: int, m: int) -> Record | None:
        """Return the record of the graph without weights, for whichever problem it has one."""
        source = self.instance.source
        record = source.record if isinstance(source, Recipe) else None
        return record or find_record(self.instance.graph_name, n, m)

    def labelled(self, run: Run, row: Row) -> Row:
        """Return `row` with the names and the record that the config gives it today."""
        return row._replace(
            suite=self.instance.suite,
            instance=self.instance.name,
            algorithm=run.entrant.label,
            best_known=self.best_known(
                run.problem, row.n, row.m, row.content_id.startswith(WITH_LOOPS)
            ),
        )

    def row(self, run: Run, **values: Any) -> Row:
        """Return the row of a run on this machine. `values` has its results, by column."""
        row = Row(
            problem=run.problem,
            seed=run.seed,
            weighted=bool(self.instance.weights),
            time_limit=run.entrant.time_limit,
            graph_id=self.graph_id,
            algorithm_id=run.algorithm_id,
            code_id=run.code.mark,
            run_id=run.run_id,
            host=socket.gethostname(),
            cpu=cpu_name(),
        )
        return self.labelled(run, row._replace(**values))

    def expected_seconds(self, run: Run) -> float:
        """Guess how long a run takes. The progress bar needs only the ratios between runs."""
        source = self.instance.source
        n = source.n if isinstance(source, Recipe) else _TYPICAL_N
        return (run.entrant.time_limit or 0) / 2 + 1e-3 + 1e-10 * n * n

    def memory(self) -> int:
        """Estimate the most bytes that a worker needs for this job."""
        source = self.instance.source
        if isinstance(source, Recipe):
            graph = 2 * matrix_bytes(source.n)
        else:
            size = source.path.stat().st_size if source.path.is_file() else 0
            graph = size * _BYTES_PER_FILE_BYTE.get(source.path.suffix, _BYTES_PER_PLAIN_BYTE)
        return _WORKER_BYTES + graph + max(run.entrant.memory_limit or 0 for run in self.runs)


def make_plan(config: Config) -> list[Job]:
    """Return a job for each graph of the config, with every run that the config asks for."""
    seeded_entrants = [
        (entrant, make_id("a", json.dumps(entrant.settings(), sort_keys=True)), seed)
        for entrant in config.entrants
        for seed in _seeds(config.seed, entrant.repeats)
    ]
    here = config.folder
    jobs = []
    for instance in config.instances:
        graph_id = graph_id_of(instance, config.seed)
        name, general_name = instance.record_names
        records = config.best_known.get(name) or config.best_known.get(general_name, {})
        runs = []
        for problem in instance.problems:
            for entrant, algorithm_id, seed in seeded_entrants:
                # A record that serves as the target changes the result, and so belongs in the id.
                target = records.get(problem) if entrant.target == BEST_KNOWN else None
                if entrant.target == BEST_KNOWN and problem == MVC and target is None:
                    target = records.get(MIS)  # from which the record of the cover follows
                run_id = make_id("r", graph_id, problem, algorithm_id, seed, target)
                code = config.code[entrant.label]
                runs.append(Run(problem, entrant, seed, algorithm_id, code=code, run_id=run_id))
        jobs.append(Job(instance, runs, graph_id, seed=config.seed, own_records=records, here=here))
    return jobs


def _seeds(seed: int, repeats: int) -> list[int]:
    """Return a seed for each repeat: the config's own, and then some that fit in a C `int`."""
    return [seed] + [derive_seed("repeat", seed, repeat) % 2**31 for repeat in range(1, repeats)]


def graph_id_of(instance: Instance, seed: int) -> str:
    """Return the `graph_id` of an instance's rows. `seed` is the config's."""
    source_id = _source_id(instance, seed)
    return make_id("g", source_id, instance.weights) if instance.weights else source_id


def _source_id(instance: Instance, seed: int) -> str:
    """Return an id for a recipe, or for a file's bytes and the way in which they are read."""
    source = instance.source
    renumbering = seed if instance.renumber else None
    if isinstance(source, Recipe):
        return make_id("g", source.name, renumbering)
    try:
        with source.path.open("rb") as stream:
            content = file_digest(stream, "sha256").hexdigest()
    except OSError:
        content = str(source.path)  # the worker says what is wrong with it
    options = source.options
    parts: list[object] = [content, options.format, options.allow_truncated, renumbering]
    # Runs were stored before the other options existed. To keep their ids, each group of newer
    # options goes into an id only if it is used.
    table_options = [options.columns, options.header, options.min_value, options.max_value]
    if any(option is not None for option in table_options):
        parts += table_options
    if options.absolute:
        parts.append(True)
    if options.encoding or options.sheet is not None:
        parts += [options.encoding, options.sheet]
    return make_id("g", *parts)

"""Every algorithm, by name."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module

from mcpls.algorithms.paper import variants
from mcpls.algorithms.task import Answer, Options, Task
from mcpls.errors import InputError, suggest

DEFAULT = "LS_1_k_LD_BIN"
ANYTIME = "anytime"
DEFAULT_TIME_LIMIT = 10.0
NO_WEIGHTED_FORM = "the paper's algorithms have no weighted form; use anytime or exact"


@dataclass(frozen=True)
class Algorithm:
    name: str
    run: Callable[[Task, Options], Answer]
    is_search: bool = False  # takes limits, a seed and threads
    default_time_limit: float | None = None


def _run_variant(construction: int, search: int, task: Task, options: Options) -> Answer:
    if task.weights:
        raise InputError(NO_WEIGHTED_FORM)
    return Answer(*variants.time_variant(task.adjacency, construction, search))


def _run_search(function: str, task: Task, options: Options) -> Answer:
    # Imported late: the default `solve` should not pay for defining these kernels.
    return getattr(import_module("mcpls.algorithms.search"), function)(task, options)


def _variants(*searches: tuple[str, int]) -> list[Algorithm]:
    return [
        Algorithm(prefix + name, partial(_run_variant, construction, search))
        for name, construction in variants.CONSTRUCTIONS.items()
        for prefix, search in searches
    ]


PAPER = _variants(("", variants.NO_SEARCH), ("LS_1_k_", variants.SWAP_1_K))
ALGORITHMS = [
    *PAPER,
    *_variants(("LS_1_2_", variants.SWAP_1_2)),
    Algorithm(ANYTIME, partial(_run_search, "anytime"), True, DEFAULT_TIME_LIMIT),
    Algorithm("exact", partial(_run_search, "exact"), True),
]


def _normalise(name: str) -> str:
    """Folds case and the paper's spellings: `fvsLD_BIN`, `SD_WON_f`."""
    key = name.strip().lower().replace("-", "_").replace("fvs_", "").replace("fvs", "")
    return key.replace("sd_won_f", "sd_ext_won")


def find_algorithm(name: str) -> Algorithm:
    for algorithm in ALGORITHMS:
        if _normalise(algorithm.name) == _normalise(name):
            return algorithm
    raise InputError(f"unknown algorithm '{name}'; {suggest(name, (a.name for a in ALGORITHMS))}")


def find_algorithms(name: str) -> list[Algorithm]:
    """One algorithm, or the paper's ten for `all` and `paper`."""
    return PAPER if _normalise(name) in ("all", "paper") else [find_algorithm(name)]

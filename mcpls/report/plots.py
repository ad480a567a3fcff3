"""What the plots show. Each function draws on axes, or returns False if it has no data."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from mcpls.report.measures import Array, Comparison
from mcpls.report.paper import CONSTRUCTIONS
from mcpls.runs.rows import OK

Styles: TypeAlias = dict[str, dict[str, Any]]
_MOST_POINTS = 400  # of a curve; more would only swell the page
_MOST_SIZES = 30


@dataclass(frozen=True)
class Plot:
    name: str
    title: str
    caption: str
    draw: Callable[[Any, Comparison, Styles], bool]


def pareto_front(times: Array, qualities: Array) -> list[int]:
    """The points that no other beats in both, from the fastest on."""
    front: list[int] = []
    for i in np.lexsort((-qualities, times)).tolist():
        if np.isfinite(times[i]) and (not front or qualities[i] > qualities[front[-1]]):
            front.append(i)
    return front


def _quality_against_time(axes: Any, c: Comparison, styles: Styles) -> bool:
    times, qualities = c.typical_times(), c.r_p.mean(axis=0)
    if np.isnan(times).any():
        return False
    for i, name in enumerate(c.algorithms):
        style = styles[name] | {"linestyle": "none"}
        axes.plot(times[i], qualities[i], label=name, markersize=9, **style)
    front = pareto_front(times, qualities)
    line = {"color": "#999999", "linewidth": 1, "zorder": 1, "drawstyle": "steps-post"}
    axes.plot(times[front], qualities[front], label="Pareto front", **line)
    axes.set(xscale="log", xlabel="time in seconds (geometric mean)", ylabel="mean R_P")
    return True


def _cumulative(axes: Any, values: dict[str, Array], styles: Styles, start: float) -> None:
    """For each algorithm, the share of its values up to x. An infinite value is never reached."""
    finite = {name: np.sort(each[np.isfinite(each)]) for name, each in values.items()}
    end = max([start * 1.05, *(each[-1] for each in finite.values() if len(each))])
    end *= (end / start) ** 0.03
    for i, (name, reached) in enumerate(finite.items()):
        x = np.unique(reached)
        if len(x) > _MOST_POINTS:
            x = np.geomspace(x[0], x[-1], _MOST_POINTS)
        x = np.concatenate(([start], x, [end]))
        y = np.searchsorted(reached, x * (1 + 1e-9)) / len(values[name])
        marks = {"markevery": (0.02 * i, 0.25), "markersize": 5}
        axes.plot(x, y, label=name, drawstyle="steps-post", **marks, **styles[name])
    axes.set(xlim=(start, end), ylim=(-0.02, 1.02))


def _profile(axes: Any, c: Comparison, costs: Array, styles: Styles) -> bool:
    costs = np.where(np.isnan(costs) | (c.failed + c.timed_out > 0), np.inf, costs)
    least = costs.min(axis=1, keepdims=True)
    ratios = costs / np.where(np.isfinite(least), least, 1)
    _cumulative(axes, dict(zip(c.algorithms, ratios.T, strict=True)), styles, 1)
    axes.set_ylabel("share of (graph, problem) pairs")
    return True


def _time_profile(axes: Any, c: Comparison, styles: Styles) -> bool:
    axes.set(xscale="log", xlabel="time at most this many times the fastest")
    return _profile(axes, c, c.times, styles)


def _size_profile(axes: Any, c: Comparison, styles: Styles) -> bool:
    _profile(axes, c, 1 / np.maximum(c.mean_size, 1e-300), styles)
    axes.set(xlabel="largest size at most this many times the algorithm's")
    axes.set_xlim(right=min(2, axes.get_xlim()[1]))
    return True


def _time_against_n(axes: Any, c: Comparison, styles: Styles) -> bool:
    sizes = np.array([max(1, pair.n or 0) for pair in c.pairs])
    bins = sizes if len(set(sizes)) <= _MOST_SIZES else np.floor(2 * np.log2(sizes))
    for i, name in enumerate(c.algorithms):
        timed = ~np.isnan(c.times[:, i])
        groups = [timed & (bins == each) for each in np.unique(bins[timed])]
        x, y = ([np.median(values[g]) for g in groups] for values in (sizes, c.times[:, i]))
        axes.plot(x, y, label=name, markersize=4, **styles[name])
    if np.isnan(c.times).all():
        return False
    axes.set(xscale="log", yscale="log", xlabel="vertices", ylabel="median time in seconds")
    return True


def _swap_gain(axes: Any, c: Comparison, styles: Styles) -> bool:
    quality = dict(zip(c.algorithms, c.r_p.mean(axis=0), strict=True))
    families = {
        base: [name for name in (base, f"LS_1_2_{base}", f"LS_1_k_{base}") if name in quality]
        for base in CONSTRUCTIONS
        if base in quality
    }
    families = {base: names for base, names in families.items() if len(names) > 1}
    for row, (base, names) in enumerate(families.items()):
        low, high = quality[base], quality[names[-1]]
        axes.plot([low, high], [row, row], color=styles[base]["color"], linewidth=2, alpha=0.5)
        for name in names:
            style = styles[name] | {"linestyle": "none"}
            axes.plot(quality[name], row, label=name, markersize=9, **style)
        offset = {"xytext": (0, 9), "textcoords": "offset points", "ha": "center"}
        axes.annotate(f"{high - low:+.3f}", ((low + high) / 2, row), **offset)
    axes.set_yticks(range(len(families)), list(families))
    axes.set(xlabel="mean R_P", ylim=(len(families) - 0.5, -0.7))
    return bool(families)


def _targets_over_time(axes: Any, c: Comparison, styles: Styles) -> bool:
    limited = {row.algorithm for row in c.rows if row.time_limit or row.history}
    times = defaultdict(list)
    for row, goal in zip(c.rows, c.goals.tolist(), strict=True):
        if row.algorithm in limited:
            steps = row.improvements() if row.status == OK else []
            first = next((seconds for seconds, size in steps if size >= goal), np.inf)
            times[row.algorithm].append(max(first, c.resolution))
    if not times:
        return False
    soonest = min(min(each) for each in times.values())
    start = max(c.resolution, float(np.clip(soonest / 2, 1e-4, 0.1)))
    _cumulative(
        axes, {name: np.maximum(each, start) for name, each in times.items()}, styles, start
    )
    axes.set(xscale="log", xlabel="seconds", ylabel="share of runs at the target")
    return True


def _cactus(axes: Any, c: Comparison, styles: Styles) -> bool:
    for i, name in enumerate(c.algorithms):
        if len(times := np.sort(c.proof_times[i])):
            counts = np.arange(1, len(times) + 1) / c.runs[:, i].mean()
            shown = np.unique(np.linspace(0, len(times) - 1, _MOST_POINTS).astype(int))
            marks = {"markevery": 0.05 if len(times) > 30 else 1, "markersize": 4}
            axes.plot(counts[shown], times[shown], label=name, **marks, **styles[name])
    axes.set(yscale="log", xlabel=f"pairs proved, of {len(c.pairs):,}", ylabel="seconds for each")
    axes.set_xlim(left=0)
    axes.xaxis.get_major_locator().set_params(integer=True)
    return any(map(len, c.proof_times))


PLOTS = [
    Plot(
        "quality-time",
        "Quality against time",
        "Up and to the left is better. No algorithm beats one on the front in both.",
        _quality_against_time,
    ),
    Plot(
        "targets",
        "Targets reached over time",
        "The target is the best known size or, without one, the largest that any run found.",
        _targets_over_time,
    ),
    Plot(
        "cactus",
        "Proofs within a time",
        "Each algorithm's proofs, from its quickest on. Down and to the right is better.",
        _cactus,
    ),
    Plot(
        "profile-size",
        "Performance profile of size",
        "Dolan-Mor\u00e9: at 1, the share of pairs on which an algorithm finds the largest set.",
        _size_profile,
    ),
    Plot(
        "profile-time",
        "Performance profile of time",
        "Dolan-Mor\u00e9: at 1, the share of pairs on which an algorithm is the fastest.",
        _time_profile,
    ),
    Plot(
        "scaling",
        "Time against the number of vertices",
        "On log axes, a slope of 2 means quadratic time.",
        _time_against_n,
    ),
    Plot(
        "swap-gain",
        "What the swap search adds",
        "From each construction (hollow) to the same with the search (filled).",
        _swap_gain,
    ),
]

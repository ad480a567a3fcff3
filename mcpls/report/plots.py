"""What the plots show. `figures.py` adds the legend and the footnote, and saves them.

Each function that a `Plot` names draws on Matplotlib's `axes`, and returns whether the comparison
had any data for it.

The performance profiles are those of Elizabeth D. Dolan and Jorge J. Moré, "Benchmarking
Optimization Software with Performance Profiles" (2001), arXiv:cs/0102001.
"""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from mcpls.report.families import scaling_pairs
from mcpls.report.grid import AT_LEAST, printable
from mcpls.report.matrices import Array
from mcpls.report.measures import Comparison
from mcpls.report.paper import CONSTRUCTIONS
from mcpls.report.styles import Style
from mcpls.report.targets import times_to_target, untimed_algorithms
from mcpls.report.times import Times
from mcpls.support.text import plural, some

Styles: TypeAlias = dict[str, Style]  # by algorithm
_MOST_POINTS = 400  # of a curve; more would only swell the page
_UNANSWERED = "A run without an answer"
_PROFILE = "Dolan-Mor\u00e9: at 1, the share of pairs on which an algorithm"


@dataclass(frozen=True, kw_only=True)
class Plot:
    """One kind of plot."""

    name: str  # of its file
    title: str  # on the page, like the caption
    caption: str
    draw: Callable[[Any, Comparison, Styles], bool]
    coverage: str = ""  # how it treats a run without an answer
    scope: Callable[[Comparison], str] | None = None  # says what it covers, if not all pairs

    def footnote(self, comparison: Comparison) -> str:
        """Return what the plot covers. This goes into the picture, as a file has no caption."""
        sentences = [(self.scope or _all_pairs)(comparison), comparison.selection]
        if not comparison.is_answered.all():
            sentences.append(self.coverage)
        return "\n".join(textwrap.fill(printable(text), 95) for text in sentences if text)


def _all_pairs(comparison: Comparison) -> str:
    if comparison.is_one_graph:
        return f"Over the runs on {comparison.pairs[0].instance}."
    return f"Over {comparison.counted_pairs()}."


def _timed_runs(comparison: Comparison) -> str:
    untimed = untimed_algorithms(comparison, times_to_target(comparison))
    left_out = f" Left out, as they do not say when they found their sets: {some(untimed)}."
    return _all_pairs(comparison) + (left_out if untimed else "")


def _one_family(comparison: Comparison) -> str:
    pairs = [comparison.pairs[index] for index in scaling_pairs(comparison.pairs)]
    names = list(dict.fromkeys(pair.instance for pair in pairs))
    return f"Over {plural(len(names), 'graph')} of one family: {some(names, 2)}."


def pareto_front(times: Array, qualities: Array) -> list[int]:
    """Return the indices of the points that none beats in time and quality, the fastest first."""
    front: list[int] = []
    for i in np.lexsort((-qualities, times)).tolist():
        if np.isfinite(times[i]) and (not front or qualities[i] > qualities[front[-1]]):
            front.append(i)
    return front


def _timed_label(comparison: Comparison, means: Times, algorithm: int) -> str:
    """Return an algorithm's name, with a remark if its mean time is a bound or leaves out runs."""
    remarks = []
    if means.is_lower_bound[algorithm]:
        remarks.append(f"time {AT_LEAST}")
    if means.is_partial[algorithm]:
        untimed = np.count_nonzero(
            np.isnan(comparison.spent[comparison.places.algorithm == algorithm])
        )
        remarks.append(f"{plural(int(untimed), 'run')} untimed")
    name = comparison.algorithms[algorithm]
    return f"{name} ({', '.join(remarks)})" if remarks else name


def _quality_against_time(axes: Any, comparison: Comparison, styles: Styles) -> bool:
    """Draw a point for each algorithm, with an arrow if its time is only a lower bound."""
    means = comparison.times.geometric_means()
    qualities = comparison.r_p.mean(axis=0)
    times = means.seconds
    timed = np.flatnonzero(~np.isnan(times)).tolist()
    if len(timed) < 2:
        return False
    for i in timed:
        name = comparison.algorithms[i]
        style = styles[name] | {"linestyle": "none"}
        axes.plot(
            times[i], qualities[i], label=_timed_label(comparison, means, i), markersize=9, **style
        )
        if means.is_lower_bound[i]:
            offset = {"xytext": (7, 0), "textcoords": "offset points", "va": "center"}
            axes.annotate("\u2192", (times[i], qualities[i]), color=style["color"], **offset)
    # A time over fewer pairs cannot be set against the others.
    front = pareto_front(np.where(means.is_partial, np.nan, times), qualities)
    line = {"color": "#999999", "linewidth": 1, "zorder": 1, "drawstyle": "steps-post"}
    if len(front) > 1:
        axes.plot(times[front], qualities[front], label="Pareto front", **line)
    axes.set(xscale="log", xlabel="time in seconds (geometric mean)", ylabel="mean R_P")
    return True


def _cumulative(axes: Any, values: dict[str, Array], styles: Styles, start: float) -> None:
    """Draw for each algorithm the share of its values that are at most x, from x = `start` on.

    An infinite value is never reached.
    """
    finite = {name: np.sort(each[np.isfinite(each)]) for name, each in values.items()}
    end = max([start * 1.05, *(each[-1] for each in finite.values() if len(each))])
    end *= (end / start) ** 0.03  # a margin, so that the last step shows
    for i, (name, reached) in enumerate(finite.items()):
        x = np.unique(reached)
        if len(x) > _MOST_POINTS:
            x = np.geomspace(x[0], x[-1], _MOST_POINTS)
        x = np.concatenate(([start], x, [end]))
        y = np.searchsorted(reached, x * (1 + 1e-9)) / len(values[name])
        marks = {"markevery": (0.02 * i, 0.25), "markersize": 5}
        axes.plot(x, y, label=name, drawstyle="steps-post", **marks, **styles[name])
    axes.set(xlim=(start, end), ylim=(-0.02, 1.02))


def _profile(axes: Any, comparison: Comparison, ratios: Array, styles: Styles) -> bool:
    """Draw a performance profile, given each algorithm's ratio to the best one on each pair.

    An algorithm whose ratios are NaN is left out.
    """
    by_name = dict(zip(comparison.algorithms, ratios.T, strict=True))
    known = {name: own for name, own in by_name.items() if not np.isnan(own).any()}
    _cumulative(axes, known, styles, start=1)
    axes.set_ylabel("share of (graph, problem) pairs")
    return len(comparison.pairs) > 1 and any(np.isfinite(own).any() for own in known.values())


def _time_profile(axes: Any, comparison: Comparison, styles: Styles) -> bool:
    times = comparison.places.mean(times_to_target(comparison))
    least = np.fmin.reduce(times, axis=1, keepdims=True)
    axes.set(xscale="log", xlabel="time to the target at most this many times the least")
    return _profile(axes, comparison, times / np.where(np.isfinite(least), least, 1), styles)


def _size_profile(axes: Any, comparison: Comparison, styles: Styles) -> bool:
    is_solved = comparison.failed + comparison.timed_out == 0
    qualities = np.where(is_solved, comparison.r_p, 0)
    best = qualities.max(axis=1, keepdims=True)
    ratios = np.divide(best, qualities, out=np.full(qualities.shape, np.inf), where=qualities > 0)
    is_drawn = _profile(axes, comparison, ratios, styles)
    axes.set(xlabel="size within this factor of the best")
    axes.set_xlim(right=min(2, axes.get_xlim()[1]))
    return is_drawn


def _time_against_n(axes: Any, comparison: Comparison, styles: Styles) -> bool:
    """Draw each algorithm's median time for each size in a family of graphs."""
    family = np.array(scaling_pairs(comparison.pairs), int)
    if not len(family):
        return False
    sizes = np.array([comparison.pairs[index].n for index in family])
    means = comparison.times.geometric_means(family)
    for i, name in enumerate(comparison.algorithms):
        times = comparison.times.seconds[family, i]
        is_known = ~np.isnan(times)
        x = np.unique(sizes[is_known])
        if len(x):
            y = [np.median(times[is_known & (sizes == n)]) for n in x]
            axes.plot(x, y, label=_timed_label(comparison, means, i), markersize=4, **styles[name])
    axes.set(xscale="log", xlabel="vertices", yscale="log", ylabel="median time in seconds")
    return True


def _swap_gain(axes: Any, comparison: Comparison, styles: Styles) -> bool:
    """Draw a line for each greedy construction, from its own R_P to that with a swap search."""
    quality = dict(zip(comparison.algorithms, comparison.r_p.mean(axis=0), strict=True))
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


def _targets_over_time(axes: Any, comparison: Comparison, styles: Styles) -> bool:
    """Draw for each algorithm the share of its runs that have reached their target."""
    if not any(row.history or row.time_to_best is not None for row in comparison.rows):
        return False
    seconds, columns = times_to_target(comparison), comparison.places.algorithm
    times = {name: seconds[columns == i] for i, name in enumerate(comparison.algorithms)}
    times = {name: own for name, own in times.items() if not np.isnan(own).any()}
    if not np.isfinite(seconds).any():
        return False
    soonest = min(min(each) for each in times.values())
    start = max(comparison.resolution, float(np.clip(soonest / 2, 1e-4, 0.1)))
    from_start = {name: np.maximum(each, start) for name, each in times.items()}
    _cumulative(axes, from_start, styles, start)
    axes.set(xscale="log", xlabel="seconds", ylabel="share of runs at the target")
    return True


def _cactus(axes: Any, comparison: Comparison, styles: Styles) -> bool:
    """Draw each algorithm's proof times in rising order, against the number of pairs proved."""
    if not comparison.is_proved.any():
        return False
    for i, name in enumerate(comparison.algorithms):
        times = np.sort(comparison.proof_times(i))
        if len(times):
            counts = np.arange(1, len(times) + 1) / comparison.runs[:, i].mean()
            shown = np.unique(np.linspace(0, len(times) - 1, _MOST_POINTS).astype(int))
            marks = {"markevery": 0.05 if len(times) > 30 else 1, "markersize": 4}
            axes.plot(counts[shown], times[shown], label=name, **marks, **styles[name])
    axes.set(
        yscale="log",
        xlabel=f"pairs proved, of {len(comparison.pairs):,}",
        ylabel="seconds for each",
    )
    axes.set_xlim(left=0)
    axes.xaxis.get_major_locator().set_params(integer=True)
    return True


_PLOTS = [
    Plot(
        name="quality-time",
        title="Quality against time",
        caption="Up and to the left is better. No algorithm beats one on the front in both.",
        draw=_quality_against_time,
        coverage=f"{_UNANSWERED} scores 0, and takes at least its limit (\u2192).",
    ),
    Plot(
        name="targets",
        title="Targets reached over time",
        caption=("The target is the best known size or, without one, the best that any run found."),
        draw=_targets_over_time,
        coverage=f"{_UNANSWERED} never reaches the target.",
        scope=_timed_runs,
    ),
    Plot(
        name="cactus",
        title="Proofs within a time",
        caption="Each algorithm's proofs, from its quickest on. Down and to the right is better.",
        draw=_cactus,
    ),
    Plot(
        name="profile-size",
        title="Performance profile of size",
        caption=f"{_PROFILE} finds the best set.",
        draw=_size_profile,
        coverage=f"{_UNANSWERED} makes its pair count as never solved.",
    ),
    Plot(
        name="profile-time",
        title="Performance profile of time",
        caption=f"{_PROFILE} is first at the target. A run that misses it never solves its pair.",
        draw=_time_profile,
        scope=_timed_runs,
        coverage=f"{_UNANSWERED} makes its pair count as never solved.",
    ),
    Plot(
        name="scaling",
        title="Time against the number of vertices",
        caption="On log axes, a slope of 2 means quadratic time.",
        draw=_time_against_n,
        scope=_one_family,
        coverage=f"{_UNANSWERED} takes at least its limit ({AT_LEAST}).",
    ),
    Plot(
        name="swap-gain",
        title="What the swap search adds",
        caption="From each construction (hollow) to the same with the search (filled).",
        draw=_swap_gain,
        coverage=f"{_UNANSWERED} scores 0.",
    ),
]


def plots_for(comparison: Comparison) -> list[Plot]:
    """List the kinds of plot, or none if there is nothing to compare."""
    return _PLOTS if comparison.pairs else []

"""What the plots show. `figures.py` adds the legend and the footnote, and saves them.

Each function that a `Plot` names draws on Matplotlib's `axes`, and returns whether the comparison
had any data for it.

The performance profiles are those of Elizabeth D. Dolan and Jorge J. Moré, "Benchmarking
Optimization Software with Performance Profiles" (2001), arXiv:cs/0102001.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from mcpls.report.grid import AT_LEAST, printable
from mcpls.report.matrices import Array
from mcpls.report.measures import Comparison
from mcpls.report.paper import CONSTRUCTIONS
from mcpls.report.reported import EXTRA, ReportedNumber, reported_numbers
from mcpls.report.styles import Style
from mcpls.report.times import Times
from mcpls.runs.rows import OK
from mcpls.support.text import plural

Styles: TypeAlias = dict[str, Style]  # by algorithm
_MOST_POINTS = 400  # of a curve; more would only swell the page
_MOST_SIZES = 30  # more distinct numbers of vertices than this are put into bins
_MOST_EXTRAS = 12  # that get a plot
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

    def footnote(self, comparison: Comparison) -> str:
        """Return what the plot covers. This goes into the picture, as a file has no caption."""
        text = f"Over {comparison.counted_pairs()}."
        if comparison.is_answered.all() or not self.coverage:
            return text
        return f"{text}\n{self.coverage}"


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
    if np.isnan(means.seconds[algorithm]):
        remarks.append("no time")
    elif means.is_partial[algorithm]:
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
    if np.isnan(times).all():
        return False
    for i, name in enumerate(comparison.algorithms):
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


def _profile(axes: Any, comparison: Comparison, ratios: Array, styles: Styles) -> None:
    """Draw a performance profile, given each algorithm's ratio to the best one on each pair."""
    _cumulative(axes, dict(zip(comparison.algorithms, ratios.T, strict=True)), styles, start=1)
    axes.set_ylabel("share of (graph, problem) pairs")


def _time_profile(axes: Any, comparison: Comparison, styles: Styles) -> bool:
    times = np.where(comparison.failed + comparison.timed_out > 0, np.inf, comparison.times.seconds)
    least = times.min(axis=1, keepdims=True)
    axes.set(xscale="log", xlabel="time at most this many times the fastest")
    _profile(axes, comparison, times / np.where(np.isfinite(least), least, 1), styles)
    return True


def _size_profile(axes: Any, comparison: Comparison, styles: Styles) -> bool:
    is_solved = comparison.failed + comparison.timed_out == 0
    sizes = np.where(is_solved, comparison.mean_size, -np.inf)
    largest = sizes.max(axis=1, keepdims=True)
    # No factor takes an empty set to a larger one, but it ties with another empty set.
    ratios = np.divide(largest, sizes, out=np.full(sizes.shape, np.inf), where=sizes > 0)
    ratios[is_solved & (sizes == largest)] = 1
    _profile(axes, comparison, ratios, styles)
    axes.set(xlabel="largest size at most this many times the algorithm's")
    axes.set_xlim(right=min(2, axes.get_xlim()[1]))
    return True


def _medians_against_n(
    axes: Any, comparison: Comparison, values: Array, labels: list[str], styles: Styles
) -> bool:
    """Draw the median of each algorithm's column of `values` for each number of vertices.

    NaNs and graphs of unknown size are left out. Return False if nothing is left.
    """
    sizes = np.array([pair.n or 0 for pair in comparison.pairs])
    is_known = ~np.isnan(values) & (sizes > 0)[:, None]
    if not is_known.any():
        return False
    bins = sizes
    if len(set(sizes)) > _MOST_SIZES:
        bins = np.floor(2 * np.log2(np.maximum(sizes, 1)))  # two bins for each doubling
    for i in np.flatnonzero(is_known.any(axis=0)).tolist():
        groups = [is_known[:, i] & (bins == each) for each in np.unique(bins[is_known[:, i]])]
        x = [np.median(sizes[group]) for group in groups]
        y = [np.median(values[group, i]) for group in groups]
        axes.plot(x, y, label=labels[i], markersize=4, **styles[comparison.algorithms[i]])
    axes.set(xscale="log", xlabel="vertices")
    return True


def _time_against_n(axes: Any, comparison: Comparison, styles: Styles) -> bool:
    means = comparison.times.geometric_means()
    labels = [_timed_label(comparison, means, i) for i in range(len(comparison.algorithms))]
    if not _medians_against_n(axes, comparison, comparison.times.seconds, labels, styles):
        return False
    axes.set(yscale="log", ylabel="median time in seconds")
    return True


def _number_against_n(
    number: ReportedNumber, axes: Any, comparison: Comparison, styles: Styles
) -> bool:
    means = comparison.places.mean(number.values)
    pairs_reporting = (~np.isnan(means)).sum(axis=0).tolist()
    labels = [
        name if count == len(comparison.pairs) else f"{name} (on {plural(count, 'pair')})"
        for name, count in zip(comparison.algorithms, pairs_reporting, strict=True)
    ]
    if not _medians_against_n(axes, comparison, means, labels, styles):
        return False
    if 0 < 10 * np.nanmin(means) < np.nanmax(means):
        axes.set_yscale("log")
    what = "gap, as a share of the bound" if number.key == "gap" else number.title
    axes.set_ylabel(printable(f"median {what}"), parse_math=False)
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
    """Draw for each algorithm with a limit or a history the share of its runs at their goal."""
    limited = {
        row.algorithm
        for row in comparison.rows
        if row.time_limit or row.history or row.time_to_best
    }
    times = defaultdict(list)
    for row, goal in zip(comparison.rows, comparison.goals.tolist(), strict=True):
        if row.algorithm in limited:
            history = row.improvements() if row.status == OK else []
            first = next((seconds for seconds, size in history if size >= goal), np.inf)
            times[row.algorithm].append(max(first, comparison.resolution))
    if not times:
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
        caption=(
            "The target is the best known size or, without one, the largest that any run found."
        ),
        draw=_targets_over_time,
        coverage=f"{_UNANSWERED} never reaches the target.",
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
        caption=f"{_PROFILE} finds the largest set.",
        draw=_size_profile,
        coverage=f"{_UNANSWERED} makes its pair count as never solved.",
    ),
    Plot(
        name="profile-time",
        title="Performance profile of time",
        caption=f"{_PROFILE} is the fastest.",
        draw=_time_profile,
        coverage=f"{_UNANSWERED} makes its pair count as never solved.",
    ),
    Plot(
        name="scaling",
        title="Time against the number of vertices",
        caption="On log axes, a slope of 2 means quadratic time.",
        draw=_time_against_n,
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
    """List the standard plots, and one each for the steps, the gap and the solvers' extras."""
    if not comparison.pairs:
        return []
    numbers = reported_numbers(comparison)
    extras = [number for number in numbers if number.key.startswith(EXTRA)]
    standard = [number for number in numbers if number.key in ("steps", "gap")]
    plots = list(_PLOTS)
    for number in standard + extras[:_MOST_EXTRAS]:
        # An extra may have any name, and the plot's becomes that of a file.
        name = re.sub(r"[^a-z0-9]+", "-", number.key.lower())[:60].strip("-")
        if any(plot.name == name for plot in plots):
            name += f"--{len(plots)}"
        plots.append(
            Plot(
                name=name,
                title=f"Reported {number.title} against the number of vertices",
                caption="The mean of the repeats, and then the median of the graphs of one size.",
                draw=partial(_number_against_n, number),
                coverage=f"{_UNANSWERED} is left out.",
            )
        )
    return plots

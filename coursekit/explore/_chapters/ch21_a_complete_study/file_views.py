"""What the explorer of the student's own file draws: one column, or a whole log."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from coursekit import _checks, data, plots, queues
from coursekit._drawing.style import BLUE, ORANGE, headroom
from coursekit._types import Floats, Keywords
from coursekit.explore._frame import announce
from coursekit.explore._frame.wording import counted, significant

# Arguments for the reader, in a form that a cache can keep.
Options = tuple[tuple[str, object], ...]
Columns = tuple[int | tuple[int, int], ...]  # positions, each perhaps after that of a date

_RUNS, _LONGEST_RUN = 100, 5000
_FEWEST_ROWS = 21  # data.fit takes 20 interarrival times


def _keywords(options: Options) -> Keywords:
    return dict(options)


def _amount(value: float, unit: str) -> str:
    """Write a value to three significant digits, with its unit if that is known."""
    return f"{significant(value)} {unit}".strip()


def _axis_label(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def _unit_note(unit: str) -> str:
    return "" if unit else " These numbers are in the file's own unit."


def _chosen(fits: data.Fits, family: str) -> data.Fit:
    if family not in ["best", *(fit.name for fit in fits)]:
        raise ValueError(f"the {family} distribution is too far from these values to be fitted")
    return fits.best if family == "best" else fits[family]


def _finish(axes: Sequence[Axes], remarks: list[str]) -> None:
    for axis in (axis for ax in axes for axis in (ax.xaxis, ax.yaxis)):
        if axis.get_scale() == "linear":  # the panels are narrow, and the values of any size
            axis.set_major_locator(MaxNLocator(4))
            axis.set_major_formatter(lambda value, _: f"{value:.4g}".replace("e+0", "e"))
    for remark in remarks:
        _checks.warn(remark)


@lru_cache(maxsize=4)
def _fitted_column(
    content: bytes, column: int, differences: bool, options: Options
) -> tuple[Floats, data.Fits, list[str]]:
    """Read and fit once, so that looking through the distributions is quick."""
    announce("Reading the file, and fitting five distributions")
    with _checks.collected_warnings() as remarks:
        x = data.read_column(content, column, **_keywords(options))
        if differences:
            if (np.diff(x) < 0).any():
                _checks.warn("the column is not in order, so it was sorted to take its differences")
            x = np.diff(np.sort(x))
        return x, data.fit(x, rng=1, resamples=99), remarks


def draw_column(
    axes: Sequence[Axes],
    content: bytes,
    column: int,
    differences: bool,
    family: str,
    options: Options,
    unit: str,
) -> str:
    """Show how a column's mean changes, and compare its values with a fitted distribution."""
    left, middle, right = axes
    x, fits, remarks = _fitted_column(content, column, differences, options)
    chosen = _chosen(fits, family)
    chosen = chosen if chosen.pvalue else fits[0]
    if chosen.pvalue is None:
        raise ValueError("none of the five distributions can be fitted to these values")
    parts = np.array_split(x, min(40, len(x) // 5))
    left.plot(np.cumsum([len(part) for part in parts]), [part.mean() for part in parts], ".-")
    left.axhline(x.mean(), **plots.THEORY)
    left.set(xlabel="row", title=_axis_label("means of successive parts", unit))
    plots.quantiles(x, chosen.law, label=chosen.name, title="Q–Q plot", ax=middle)
    middle.set_ylabel("")
    plots.tail(x, lambda t: 1 - chosen.law.cdf(t), label=chosen.name, title="tail plot", ax=right)
    right.set_ylabel("")
    _finish(axes, remarks)
    or_less = " or less" if chosen.pvalue <= 0.01 else ""
    return (
        f"{len(x):,} values, with mean {_amount(x.mean(), unit)} and standard deviation "
        f"{_amount(x.std(), unit)}. The {chosen.name} distribution has mean "
        f"{_amount(chosen.law.mean, unit)}, and a p-value of {chosen.pvalue:.2f}{or_less}."
        + _unit_note(unit)
    )


@lru_cache(maxsize=4)
def _fitted_log(
    content: bytes, columns: Columns, options: Options
) -> tuple[data.Log, dict[str, data.Fits], list[str]]:
    announce("Reading the log, and fitting distributions to its interarrival and service times")
    with _checks.collected_warnings() as remarks:
        log = data.read_log(content, *columns, **_keywords(options))
    if len(log.arrivals) < _FEWEST_ROWS:
        count = f"a fit needs {_FEWEST_ROWS} sound rows, and there are {len(log.arrivals)}"
        raise ValueError(". ".join([count, *remarks]))
    fits = {}
    for name, x in {"interarrival times": log.gaps, "service times": log.services}.items():
        if np.ptp(x) == 0:
            raise ValueError(f"the {name} are all {x[0]:g}: is each of the three columns right?")
        with _checks.collected_warnings() as about_fit:
            fits[name] = data.fit(x, rng=1, resamples=99)
        # The caption names the distributions, so it can do without these warnings' advice.
        causes = (said.split(". ")[0] for said in about_fit if not said.startswith("none of"))
        remarks += [f"in the {name}, {cause}" for cause in causes]
    return log, fits, remarks


def _mean_waits(
    interarrival: data.Fit, service: data.Fit, servers: int, sizes: list[int]
) -> Floats:
    """Simulate logs whose sessions have these numbers of customers. Each session starts empty."""
    means = []
    for seed in range(_RUNS):
        if seed % 20 == 0:
            announce(f"Simulating {_RUNS} runs", seed / _RUNS)
        run = queues.simulate(
            interarrival.law, service.law, servers, customers=sum(sizes), rng=seed
        )
        if len(sizes) > 1:
            # A pause that is long enough for all the services empties the queue between sessions.
            pauses = np.repeat(np.arange(len(sizes)), sizes) * run.services.sum()
            run = queues.replay(run.arrivals + pauses, run.services, servers)
        means.append(run.mean_wait)
    return np.array(means)


def _session_sizes(log: data.Log, count: int) -> list[int]:
    """Return how many of the log's first ``count`` customers are in each session."""
    totals = np.cumsum([len(session.arrivals) for session in log.sessions]).clip(max=count)
    return np.diff(totals, prepend=0).tolist()


def draw_log(
    axes: Sequence[Axes],
    content: bytes,
    columns: Columns,
    servers: int | None,
    family: str,
    options: Options,
    unit: str,
) -> str:
    """Test the mechanism by a replay, and the distributions by runs that are as long as the log."""
    left, middle, right = axes
    log, fits, remarks = _fitted_log(content, columns, options)
    interarrival, service = fits["interarrival times"].best, _chosen(fits["service times"], family)
    servers, count = servers or log.servers, min(len(log.waits), _LONGEST_RUN)
    waits = log.waits[:count]
    replayed = queues.replay(log.arrivals[:count], log.services[:count], servers).waits
    left.plot(waits, replayed, ".", color=BLUE, markersize=4)
    left.axline((0, 0), slope=1, **plots.THEORY)
    left.set(xlabel=_axis_label("measured wait", unit), title="replay")
    left.set_ylabel(_axis_label("replayed wait", unit))

    shown = service if service.pvalue else fits["service times"][0]
    title = "service time fit" + " (rejected)" * (0 < (shown.pvalue or 0) <= 0.01)
    plots.quantiles(log.services, shown.law, label=shown.name, title=title, ax=middle)
    middle.set_ylabel("")

    means = _mean_waits(interarrival, service, servers, _session_sizes(log, count))
    low, high = np.quantile(means, [0.025, 0.975])
    counts, _, _ = right.hist(means, 20, range=(0, 1.3 * max(high, waits.mean()) or 1), color=BLUE)
    right.vlines(waits.mean(), 0, np.max(counts), color=ORANGE, linewidth=2, label="measured")
    right.set(xlabel=_axis_label("mean wait", unit), title=f"{_RUNS} runs of the model")
    headroom(right, float(np.max(counts)))
    _finish(axes, remarks)
    whose = f" of the first {count:,}" if count < len(log.waits) else ""
    result = "agrees with" if low <= waits.mean() <= high else "disagrees with"
    return (
        f"{len(log.waits):,} customers, {counted(servers, 'server')}. The mean wait{whose} is "
        f"{_amount(waits.mean(), unit)} as measured, and {_amount(replayed.mean(), unit)} as "
        f"replayed. With {interarrival.name} interarrival times and {service.name} service times, "
        f"95% of runs give {_amount(low, unit)} to {_amount(high, unit)}. So the model {result} "
        "the log." + _unit_note(unit)
    )

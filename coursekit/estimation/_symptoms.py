"""Signs of trouble in one run: an odd start, a trend, too few events, or a heavy tail."""

from __future__ import annotations

import math

import numpy as np

from coursekit._arrays import means_of_batches
from coursekit._types import Floats

_SLICES = 100  # the start of a run is examined a hundredth at a time
_TREND = 0.85  # a rank correlation with time that 20 settled batches all but never reach
_LATER = 3  # values, from a jump on, that must all stay high for it to count as slow to go


def clear_transient(values: Floats) -> int:
    """Return how many values to delete: none, unless the run opens far outside its later range.

    A rule that is keener to delete also cuts genuine congestion, which lowers the mean and the
    spread together, and so spoils the interval.
    """
    if len(values) < 2 * _SLICES:
        return 0
    size = len(values) // _SLICES
    slices = means_of_batches(values[: size * _SLICES], _SLICES)
    away = slices - np.median(slices[_SLICES // 2 :])
    usual = np.abs(away[_SLICES // 2 :]).max()
    # A crowd that arrives at once takes a moment to show, so the second slice is looked at too.
    first = int(np.abs(away[:2]).argmax())
    if abs(away[first]) <= (1 + first) * usual:
        return 0
    crossing = first + int(np.argmax(away[first:] * away[first] <= 0))
    return size * min(crossing, _SLICES // 2)


def trend(means: Floats) -> str:
    """Return a warning if the batch means keep rising or falling, and otherwise no text."""
    if np.ptp(means) == 0:
        return ""
    ranks = np.sort(means).searchsorted(means)
    correlation = float(np.corrcoef(ranks, np.arange(len(means)))[0, 1])
    if abs(correlation) <= _TREND:
        return ""
    direction = "rising" if correlation > 0 else "falling"
    return (
        f"the run is not reaching a steady state: it keeps {direction} until its end, so the "
        "interval has no meaning. Run for longer. For a queue, check that the load is below 1"
    )


def mostly_alike(means: Floats) -> bool:
    """Tell whether half of the batches sit at the very bottom, or at the very top."""
    ends = (np.abs(means - end) < 1e-9 * np.ptp(means) for end in (means.min(), means.max()))
    return any(np.count_nonzero(at_end) >= len(means) / 2 for at_end in ends)


def heavy_jumps(values: Floats) -> str:
    """Return a warning if the run's rises have a heavy tail and are slow to go; else no text.

    In a queue, a long service shows as a rise of about its own length, and holds up those behind
    it. If such rises have a tail index below 3, the waits have no variance. The index shows even
    in a run that met no disaster, which is the kind of run whose interval misses.
    """
    count = min(100, len(values) // 200)
    if count < 25:  # among fewer, an exponential tail could pass for a heavy one
        return ""
    rises = np.diff(values[: 1 - _LATER])
    places = np.argpartition(rises, -4 * count)[-4 * count :]
    places = places[rises[places].argsort()[::-1]]  # of the largest rises, in order
    index, top = _power_index(rises[places], count), places[:count]
    if index > 3 - 10 / count:  # the limit is lower for a short run, whose estimate is less sure
        return ""
    lowest = values[top[:, None] + np.arange(1, _LATER + 1)].min(axis=1)
    # Half must keep half of their height, and three quarters a little of it.
    if (np.quantile((lowest - values[top]) / rises[top], [0.5, 0.25]) < [0.5, 0.05]).any():
        return ""
    return (
        f"the upward jumps of this run have a heavy tail, with an index of about {index:.1f}. "
        "If the index is below 3, the mean depends on jumps that are too rare to appear in the "
        "run, and the interval is often too low. A longer run helps little. Report a quantile "
        "instead, with steady_state_quantile"
    )


def _power_index(largest: Floats, count: int) -> float:
    """Return Hill's index of the first ``count`` values, or infinity if they are no power law."""
    if largest[-1] <= 0 or len(np.unique(largest[:count])) < 15:  # small counts show no tail
        return math.inf
    index = 1 / float(np.log(largest[:count] / largest[count]).mean())
    # A power law has the same index further down. The tail of rare breakdowns, say, steepens.
    steepening = index * math.log(largest[count] / largest[-1]) / math.log(len(largest) / count)
    return index if steepening < 1.8 else math.inf

"""Step functions of time, such as the number present, and the spans of time that we average over.

A set of *spans* is an array with one row (start, end) for each interval of time. The rows are in
order, and they do not overlap.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coursekit._types import Array, Floats, Integers
from coursekit.queues._model.schedules import JUST_BELOW


@dataclass(frozen=True, eq=False)
class StepFunction:
    """A function that equals ``values[i]`` from ``times[i]`` until ``times[i + 1]``.

    The times increase from 0 to the horizon of the run.
    """

    times: Floats
    values: Array

    def at(self, times: Floats) -> Array:
        """Return the value at each time, after any step that happens at that time."""
        return self.values[self.times.searchsorted(times, "right") - 1]

    def area(self, spans: Floats) -> float:
        """Return the integral of the function over the spans."""
        return float(np.diff(np.interp(spans, self.times, self._area_so_far)).sum())

    def combine(
        self, other: StepFunction, operation: Callable[[Array, Array], Array]
    ) -> StepFunction:
        """Return the step function that equals ``operation(self, other)`` at every time."""
        times = np.union1d(self.times, other.times)
        return StepFunction(times, operation(self.at(times), other.at(times)))

    @cached_property
    def _area_so_far(self) -> Floats:
        return np.append(0.0, np.cumsum(self.values[:-1] * np.diff(self.times)))


def count_between(starts: Floats, ends: Floats, horizon: float) -> StepFunction:
    """Count the intervals that contain each time. An interval whose end is NaN has not ended."""
    starts = np.sort(starts)
    ends = np.sort(ends[~np.isnan(ends)])
    times = np.unique(np.concatenate([[0.0, horizon], starts, ends]))
    begun = starts.searchsorted(times, "right")
    return StepFunction(times, begun - ends.searchsorted(times, "right"))


def overlap(spans: Floats | None, others: Floats) -> Floats:
    """Return the time that is in both sets of spans. None stands for all time."""
    if spans is None:
        return others
    first = others[:, 1].searchsorted(spans[:, 0], "right")
    last = np.maximum(first, others[:, 0].searchsorted(spans[:, 1], "left"))
    # Pair each span with every span of the other set that overlaps it.
    mine = np.repeat(spans, last - first, axis=0)
    theirs = others[joined_ranges(first, last)]
    starts = np.maximum(mine[:, 0], theirs[:, 0])
    return np.column_stack([starts, np.minimum(mine[:, 1], theirs[:, 1])])


def indices_in(times: Floats, spans: Floats) -> Integers:
    """Return the indices of the sorted times that are in the spans. A span excludes its end."""
    first, last = times.searchsorted(spans * JUST_BELOW).T
    return joined_ranges(first, last)


def joined_ranges(first: Integers, last: Integers) -> Integers:
    """Return ``range(first[0], last[0])``, then ``range(first[1], last[1])``, and so on.

    Examples
    --------
    >>> joined_ranges(np.array([2, 7]), np.array([4, 10]))
    array([2, 3, 7, 8, 9])
    """
    lengths = last - first
    return np.arange(lengths.sum()) + np.repeat(last - lengths.cumsum(), lengths)

"""Intervals from a run that now and then starts afresh."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit.estimation._intervals import Interval, critical_value, mean_and_error, observations

_FEW_CYCLES = 30


@dataclass(frozen=True, repr=False)
class Regenerative(Interval):
    """An interval from independent cycles.

    Attributes
    ----------
    cycles : int
        The number of complete cycles behind it.
    """

    cycles: int


def regenerative_mean(
    x: ArrayLike,
    starts: ArrayLike,
    confidence: float = 0.95,
    *,
    durations: ArrayLike | None = None,
) -> Regenerative:
    """Return an interval for the long-run mean, as the total of the cycles over their length.

    Parameters
    ----------
    x : array of float
        In order of time.
    starts : array of bool
        True where the process starts afresh, as for a customer who finds the system empty:
        ``trace.found_on_arrival() == 0``. With several servers, a wait of 0 is not enough.
        Whatever is before the first start, or from the last one on, is left out.
    confidence : float
    durations : array of float, optional
        How long each value lasted, for a time average. By default each counts once.

    Warns
    -----
    CourseWarning
        With fewer than 30 cycles. At a high load even hundreds may be too few.

    Examples
    --------
    >>> from coursekit import queues
    >>> trace = queues.mm1(0.5, 1, customers=100_000, rng=1)
    >>> 2 in regenerative_mean(trace.sojourns, starts=trace.waits == 0)
    True
    """
    values, marks = observations("x", x), np.asarray(starts)
    _checks.not_masked("starts", starts)
    if marks.dtype != bool or marks.ndim != 1:
        raise TypeError(
            "starts must hold True or False for each value, as trace.found_on_arrival() == 0 does; "
            f"got {_checks.shown(starts)}"
        )
    weights = np.ones_like(values) if durations is None else observations("durations", durations)
    _checks.same_length(x=values, starts=marks)
    _checks.same_length(x=values, durations=weights)
    borders = np.flatnonzero(marks)
    if (cycles := len(borders) - 1) < 2:
        raise ValueError(
            f"starts marks {max(cycles, 0)} complete cycle{'s' * (cycles != 1)}, and at least 2 "
            "are needed: run for longer, or use steady_state_mean, which needs none"
        )
    origin = float(values[borders[0]])  # so that a large offset costs no accuracy
    totals, lengths = (
        np.add.reduceat(y, borders)[:-1] for y in (weights * (values - origin), weights)
    )
    if weights.min() < 0 or lengths.sum() == 0:
        raise ValueError("durations must be at least 0, and not all 0")
    ratio = float(totals.sum() / lengths.sum())
    reach = (
        critical_value(confidence)
        * mean_and_error(totals - ratio * lengths)[1]
        / float(lengths.mean())
    )
    if cycles < _FEW_CYCLES:
        _checks.warn(
            f"with only {cycles} cycles the interval is too narrow, and biased; run longer"
        )
    mean = origin + ratio
    return Regenerative(mean, mean - reach, mean + reach, confidence, cycles)

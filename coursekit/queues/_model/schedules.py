"""What changes as time passes: the servers on duty, the rate of arrivals, and breakdowns."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._types import FloatOrArray, Floats
from coursekit.queues._model.durations import checked_sampler
from coursekit.variates import SamplerLike

MOST_SLICES = 10**6
# As floats, 3 × 0.1 is a little more than 0.3. So we multiply the edge of a slice by this number
# before we compare a time with that edge. The time 0.3 then falls in the slice that starts there.
JUST_BELOW = 1 - 1e-12


class _Steps:
    """A step function that repeats. Before its first step, the last one still holds."""

    def __init__(self, steps: Mapping[float, float], period: float) -> None:
        self.period = _checks.positive("period", period)
        for time in steps:
            if not 0 <= _checks.real("each time", time) < self.period:
                raise ValueError(
                    f"the time {time:g} is outside the period: times must be at least 0, and less "
                    f"than {self.period:g}"
                )
        ordered = sorted(({0: steps[max(steps)]} | dict(steps)).items())
        self.times, self.values = np.array(ordered, float).T
        self._edges = np.append(self.times, self.period)
        self._areas = np.append(0, np.cumsum(self.values * np.diff(self._edges)))

    @property
    def mean(self) -> float:
        """The average over a period."""
        return float(self._areas[-1] / self.period)

    def at(self, time: ArrayLike) -> FloatOrArray:
        """Return the value at a time, or at each of an array."""
        return self.values[self.times.searchsorted(np.mod(time, self.period), "right") - 1]

    def integral(self, time: ArrayLike) -> FloatOrArray:
        """Return the area under the steps, from 0 to a time or to each of an array."""
        periods, rest = np.divmod(time, self.period)
        return periods * self._areas[-1] + np.interp(rest, self._edges, self._areas)

    def __repr__(self) -> str:
        steps = [f"{t:g}: {value:.4g}" for t, value in zip(self.times, self.values, strict=True)]
        shown = ", ".join(steps if len(steps) <= 8 else [*steps[:6], "…", steps[-1]])
        return f"{type(self).__name__}({{{shown}}}, period={self.period:g})"


def _require_steps(name: str, steps: object, example: str) -> None:
    if not isinstance(steps, Mapping) or not 0 < len(steps) <= MOST_SLICES:
        raise TypeError(
            f"{name} must be a dictionary of 1 to {MOST_SLICES:,} times, such as {example}; got "
            f"{_checks.shown(steps)}"
        )


class Shifts(_Steps):
    """A rota: from each time, how many servers are on duty. Give it in place of ``servers``.

    A service starts only while fewer than that are in progress, and one in progress is finished.

    Parameters
    ----------
    on_duty : dict
        From a time within the period to a number of servers, which may be 0.
    period : float
        After which it repeats. Before its first time, the last shift is still on.

    Attributes
    ----------
    times, values : ndarray
        The start of each shift, from 0 on, and its number of servers.
    period : float

    Examples
    --------
    >>> from coursekit.queues import replay
    >>> office = Shifts({8: 1, 17: 0}, period=24)
    >>> replay(arrivals=[7, 16, 16.5], services=[1, 2, 1], servers=office).departures
    array([ 9., 18., 33.])
    """

    def __init__(self, on_duty: Mapping[float, int], period: float) -> None:
        _require_steps("on_duty", on_duty, "{0: 2, 8: 5}")
        for time, count in on_duty.items():
            _checks.integer(f"the number on duty from {_checks.shown(time)}", count, 0, 10**9)
        super().__init__(on_duty, period)
        if not self.values.any():
            raise ValueError("the rota never has a server on duty, so nobody would be served")

    def _steps_before(self, end: float) -> tuple[Floats, Floats]:
        """Return the start of each shift that begins before ``end``, and its number of servers."""
        periods = math.ceil(end / self.period) if np.ptp(self.values) else 1
        _checks.integer("the number of shifts in the run", periods * len(self.times), high=10**7)
        starts = (self.period * np.arange(periods)[:, None] + self.times).ravel()
        is_before = starts < end
        return starts[is_before], np.tile(self.values, periods)[is_before]

    def _end_of_day(self, closing_time: float) -> float:
        """Return when the rota ends, in a run whose arrivals stop at ``closing_time``.

        The rota ends when all its servers go home. It also ends with its period, if the arrivals
        stop at that time or if the servers never all go home.
        """
        today = math.ceil(closing_time / self.period * JUST_BELOW) - 1
        days = np.arange(max(0, today - 1), today + 2)
        starts = (self.period * days[:, None] + self.times).ravel()
        is_staffed = np.tile(self.values, len(days)) > 0
        going_home = np.flatnonzero(is_staffed[:-1] & ~is_staffed[1:]) + 1
        at_closing = starts.searchsorted(closing_time * JUST_BELOW) - 1
        earlier, later = going_home[going_home <= at_closing], going_home[going_home > at_closing]
        if earlier.size and not is_staffed[at_closing]:
            return float(starts[earlier[-1]])
        period_end = (today + 1) * self.period
        if later.size and closing_time < period_end * JUST_BELOW:
            return float(starts[later[0]])
        return period_end


class Rates(_Steps):
    """Poisson arrivals whose rate changes through the day. Give it in place of ``interarrival``.

    Parameters
    ----------
    rates : dict
        From a time within the period to the rate from then on, which may be 0.
    period : float
        After which it repeats.

    Attributes
    ----------
    times, values : ndarray
        The start of each step, from 0 on, and its rate.
    period : float

    See Also
    --------
    estimate_rates : From a log.
    coursekit.processes.thinned_arrivals : For a rate that is given by a formula.

    Examples
    --------
    >>> day = Rates({0: 0, 9: 30, 12: 60, 14: 0}, period=24)
    >>> float(day.at(13)), float(day.integral(24))
    (60.0, 210.0)
    """

    def __init__(self, rates: Mapping[float, float], period: float) -> None:
        _require_steps("rates", rates, "{0: 10, 8: 45.5}")
        for time, rate in rates.items():
            _checks.between(f"the rate from {_checks.shown(time)}", rate, 0, 1e100)
        super().__init__(rates, period)
        if self.mean < 1e-100:
            raise ValueError("the rate is always 0, so nobody would arrive")

    def _times_of(self, expected: Floats) -> Floats:
        """Invert `integral`. This maps arrival times at rate 1 to arrival times at our rates."""
        periods, rest = np.divmod(expected, self._areas[-1])
        # This never chooses a step whose rate is 0.
        step = self._areas.searchsorted(rest, "right") - 1
        within = (rest - self._areas[step]) / self.values[step]
        return periods * self.period + self.times[step] + within


@dataclass(frozen=True)
class Breakdowns:
    """A station that works for a while, is out of order for a while, and so on.

    The whole station stops, whether or not it is busy, and its services go on afterwards from
    where they were. For machines that fail one by one, make each a station.

    Parameters
    ----------
    uptime, repair : Sampler
        The lengths of those two spells. The station starts in working order.

    Examples
    --------
    >>> from coursekit.queues import simulate
    >>> from coursekit.variates import Constant
    >>> faults = Breakdowns(uptime=Constant(5), repair=Constant(2))
    >>> simulate(Constant(4), Constant(3), breakdowns=faults, customers=1, rng=1).departures
    array([9.])
    """

    uptime: SamplerLike
    repair: SamplerLike

    def __post_init__(self) -> None:
        for name in ("uptime", "repair"):
            object.__setattr__(self, name, checked_sampler(name, getattr(self, name)))
        if getattr(self.uptime, "mean", None) == 0:
            raise ValueError("uptime is always 0, so nobody would be served")

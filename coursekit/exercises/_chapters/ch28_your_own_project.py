"""Exercises of chapter 28: your own project."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable

import numpy as np

from coursekit._types import Floats
from coursekit.exercises._frame import (
    Exercise,
    Wrong,
    as_numbers,
    explained,
    generator,
    require_cases,
)


def _gaps(sessions: list[int], times: list[float]) -> list[float]:
    rows = itertools.pairwise(zip(sessions, times, strict=True))
    return [later - time for (first, time), (second, later) in rows if first == second]


def _session_gaps(function: Callable[..., object]) -> str:
    cases = [
        ([1, 1, 2, 2], [3.0, 8.0, 1.0, 2.5]),
        ([1, 1, 1, 2, 2], [1.0, 4.0, 6.0, 7.0, 11.0]),  # The clock does not go back.
        ([1, 1, 1, 2, 3, 3], [2.0, 2.0, 900.0, 5.0, 1.0, 4.0]),  # It has a tie and a lone row.
        ([7, 7, 7, 3, 3], [5.0, 6.0, 9.0, 2.0, 8.0]),
        ([1, 1, 1], [2.0, 3.0, 7.0]),
    ]
    rng = generator()
    for rows in (8, 20, 40):
        sessions = np.sort(rng.integers(1, 5, rows))
        cases.append((sessions.tolist(), rng.integers(1, 9, rows).cumsum().astype(float).tolist()))
    mistakes = {
        "Your list includes the time between two sessions. Compare the rows' sessions first.": (
            lambda _, times: np.diff(times).tolist()
        ),
        "The clock need not go back when a session begins, and two customers may arrive together. "
        "Compare the rows' sessions, and not their times.": (
            lambda _, times: [gap for gap in np.diff(times).tolist() if gap >= 0]
        ),
    }
    require_cases(function, cases, _gaps, mistakes, read=lambda x: list(as_numbers(x, None)))
    return "A log with n rows in k sessions has n − k interarrival times."


def _pharmacy(answer: object) -> str:
    mean, probability = as_numbers(answer, 2)
    if not math.isclose(mean, 6, abs_tol=0.01):
        mistakes = {
            "The first number is the most likely time, but the mean is larger.": 4,
            "The first number is the middle of the range. The mean also depends on the most likely "
            "time.": 7,
            "Give the mean first, and the probability second.": 0.2,
        }
        raise Wrong(explained(mean, mistakes) or "The first number, the mean, is not right.")
    if not math.isclose(probability, 0.2, abs_tol=0.002):
        mistakes = {
            "The second number is the probability of at most 8 minutes.": 0.8,
            "The second number is right for a uniform distribution, but the density falls.": 0.4,
            "Give the probability as a fraction, and not as a percentage.": 20,
        }
        advice = "The mean is right. For the probability, find the area under the density after 8."
        raise Wrong(explained(probability, mistakes) or advice)
    return "One order in five takes more than twice the most likely time."


def _busy(starts: Floats, ends: Floats, warm_up: float, horizon: float) -> float:
    return float((ends.clip(warm_up, horizon) - starts.clip(warm_up, horizon)).sum())


def _utilisation_after(function: Callable[..., object]) -> str:
    cases = [
        (np.array([0.0, 3.0, 8.0]), np.array([1.0, 6.0, 9.0]), 4.0, 10.0),
        (np.array([1.0, 7.0, 13.0]), np.array([5.0, 12.0, 15.0]), 2.0, 10.0),
        (np.array([1.0]), np.array([20.0]), 2.0, 10.0),
        (np.array([1.0]), np.array([2.0]), 3.0, 10.0),
    ]
    rng = generator()
    for count in (5, 10, 30):
        times = rng.exponential(size=2 * count).cumsum()
        cases.append((times[::2], times[1::2], times[2:4].mean(), times[-4:-2].mean()))
    mistakes = {
        "Divide by the time from `warm_up` to `horizon`, and not by the whole run.": (
            lambda starts, ends, a, b: _busy(starts, ends, a, b) / b
        ),
        "You leave out a service that began before `warm_up`. Count the part of it that is "
        "later.": lambda starts, ends, a, b: (
            _busy(starts[starts >= a], ends[starts >= a], a, b) / (b - a)
        ),
        "You count work after `horizon`. Cut each service off at that time.": (
            lambda starts, ends, a, b: _busy(starts, ends, a, math.inf) / (b - a)
        ),
    }
    require_cases(function, cases, lambda x, y, a, b: _busy(x, y, a, b) / (b - a), mistakes)
    return "A time average counts everyone who is present, whenever they arrived."


def _fitted_line_at(waits: Floats, work: Floats, point: float) -> float:
    """Return the height of the least-squares line. At the known mean, it is the corrected mean."""
    return float(np.polyval(np.polyfit(work, waits, 1), point))


def _corrected_mean(function: Callable[..., object]) -> str:
    cases = [(np.array([2.0, 4.0, 9.0]), np.array([10.0, 20.0, 30.0]), 18.0)]
    rng = generator()
    for days in (4, 6, 10, 25):
        work = rng.gamma(9, 10, days)
        cases.append((work / 5 + rng.exponential(4, days), work, 80.0 + days))

    def scaled_correction(waits: Floats, work: Floats, known: float, factor: float) -> float:
        return waits.mean() + factor * (_fitted_line_at(waits, work, known) - waits.mean())

    mistakes = {
        "That is the plain mean. Subtract `known_mean` from the work, and not the work's own "
        "mean.": lambda waits, work, known: float(waits.mean()),
        "The correction has the wrong sign. A day with extra work must get a lower wait.": (
            lambda waits, work, known: scaled_correction(waits, work, known, -1)
        ),
        "By default, `np.cov` divides by n − 1, but `np.var` divides by n. Give `np.var` the "
        "argument `ddof=1`.": lambda waits, work, known: scaled_correction(
            waits, work, known, len(work) / (len(work) - 1)
        ),
    }
    require_cases(function, cases, _fitted_line_at, mistakes, tolerance=1e-7)
    return "The corrected mean is the height of the fitted line at the known mean of the work."


EXERCISES = {
    "28.1": Exercise(
        "session_gaps",
        _session_gaps,
        hints=(
            "Look at each row together with the row before it.",
            "Keep `times[i] - times[i - 1]` only if `sessions[i] == sessions[i - 1]`.",
        ),
        explanation="The first arrival of a session has no earlier arrival in that session, so it "
        "gives no interarrival time.",
        code='''
        def session_gaps(sessions, times):
            """Return the interarrival times, from each row's entry in `sessions` and `times`."""
            gaps = []
            for i in range(1, len(times)):
                # Skip the first row of each session.
                if sessions[i] == sessions[i - 1]:
                    gaps.append(times[i] - times[i - 1])
            return gaps
        ''',
    ),
    "28.2": Exercise(
        "pharmacy",
        _pharmacy,
        hints=(
            "Draw the density. It is a triangle with the area 1, so its height is 2/(12 − 2).",
            "The area to the right of 8 is a smaller triangle. Its base is 4, and its height is "
            "half of the density's greatest height.",
        ),
        explanation="The mean is $(2 + 4 + 12)/3 = 6$. The density is 0.2 at 4 and 0 at 12, so it "
        "is 0.1 at 8. The area to the right of 8 is therefore $4 \\times 0.1/2 = 0.2$.",
        code="""
        pharmacy = ((2 + 4 + 12) / 3, 4 * 0.1 / 2)
        """,
    ),
    "28.3": Exercise(
        "utilisation_after",
        _utilisation_after,
        hints=(
            "For each service, find the part that is between `warm_up` and `horizon`.",
            "That part lasts from `max(start, warm_up)` to `min(end, horizon)`. If its length is "
            "negative, then the whole service is outside the interval.",
        ),
        explanation="We cut every service to the interval that we observe. Then utilisation = "
        "(total length of the cut services) / (length of the interval).",
        code='''
        def utilisation_after(starts, ends, warm_up, horizon):
            """Return the utilisation from `warm_up` to `horizon`, given `starts` and `ends`."""
            busy = 0
            for start, end in zip(starts, ends):
                # A service that is completely outside the interval adds 0.
                busy += max(0, min(end, horizon) - max(start, warm_up))
            return busy / (horizon - warm_up)
        ''',
    ),
    "28.4": Exercise(
        "corrected_mean",
        _corrected_mean,
        hints=(
            "`np.cov(waits, work)` is a 2 × 2 table. Its entry `[0, 1]` is the covariance, and its "
            "entry `[1, 1]` is the variance of the work.",
            "Corrected mean = (mean wait) − b × (mean work − `known_mean`).",
        ),
        explanation="If the simulated days had more work than usual, then their mean wait is "
        "probably too high. The slope says how much we should subtract.",
        code='''
        import numpy as np

        def corrected_mean(waits, work, known_mean):
            """Return the mean of `waits`, corrected by `work`, whose mean is `known_mean`."""
            slope = np.cov(waits, work)[0, 1] / np.var(work, ddof=1)
            return waits.mean() - slope * (work.mean() - known_mean)
        ''',
    ),
}

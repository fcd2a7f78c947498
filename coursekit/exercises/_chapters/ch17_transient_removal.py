"""Exercises of chapter 17: removing the transient."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from coursekit import estimation, plots, queues
from coursekit.exercises._frame import (
    Exercise,
    Version,
    Wrong,
    as_integer,
    as_parts,
    as_shares,
    explained,
    generator,
    require_cases,
)


def _loads(answer: object) -> str:
    if any(isinstance(part, bool) for part in as_parts(answer, 3)):
        raise Wrong("Give the three loads themselves, as numbers.")
    right = np.array([50 * 3.5 / 60 / 3, 1.04, 0.9 / (1 - 0.15)])
    given = as_shares(answer, 3, most=20)
    if np.allclose(given, right, atol=0.006):
        return "Only the first system reaches a steady state, and at a load of 0.97 that is slow."
    # One very large value makes all three look like percentages, though the others are not.
    if np.isclose(100 * given, right, atol=0.006).any():
        given = 100 * given
    wrong = int(np.argmin(np.isclose(given, right, atol=0.006)))
    mistakes = [
        {
            "That is the load for one agent. Divide the work among the three agents.": 3 * right[0],
            "The rate is per hour, so convert the 3.5 minutes to hours.": 60 * right[0],
        },
        {"A byte is 8 bits. How many bits arrive per second?": 0.13},
        {
            "The parts that fail also add to the work of the machine.": 0.9,
            "A part that is processed a second time may fail again.": 0.9 * 1.15,
        },
    ]
    advice = explained(given[wrong], mistakes[wrong], rel_tol=0.006)
    raise Wrong(f"The load of system {wrong + 1} is not {given[wrong]:.4g}. {advice}".strip())


def _truncated(function: Callable[..., object]) -> str:
    rng, cases = generator(), [(np.array([[1.0, 2, 6], [3, 4, 8]]), 1)]
    for shape, cut in [((6, 10), 4), ((8, 5), 0), ((1, 4), 2), ((2, 50), 49)]:
        cases.append((rng.exponential(size=shape) + np.arange(shape[1]), cut))
    mistakes: dict[str, Version] = {
        "You divide by the whole length. Divide by the number of observations that you keep.": (
            lambda runs, cut: runs[:, cut:].sum() / runs.size
        ),
        "You divide by the number of runs. Divide by the number of observations that you keep.": (
            lambda runs, cut: runs[:, cut:].sum() / len(runs) ** 2
        ),
        "You delete whole runs, which are rows. Delete the first columns instead.": (
            lambda runs, cut: runs[cut:].mean()
        ),
        "You keep one observation too many.": lambda runs, cut: runs[:, cut - 1 :].mean(),
    }
    require_cases(function, cases, lambda runs, cut: runs[:, cut:].mean(), mistakes)
    return "To test any average, give it constant data. The result must be that constant."


def _mser(answer: object) -> str:
    given, y = as_integer(answer), [14, 10, 7, 4, 6, 5, 3, 6, 4, 5]
    if given == estimation.mser(y, batch=1).cut:
        return "MSER also deletes the 7, although it is only a little above the later values."
    if not 0 <= given <= 5:
        raise Wrong("The rule deletes at most half of the run, so the cut is from 0 to 5.")
    value = estimation.mser(y, batch=1).curve[given]
    raise Wrong(
        f"A cut of {given} has a score of {value:.3f}, but another cut has a smaller score. If you "
        "found a different score for this cut, compare your calculation with the formula."
    )


def _design(answer: object) -> str:
    start, deleted = (as_integer(part, "Each value") for part in as_parts(answer, 2))
    if not (0 <= start <= 1000 and 0 <= deleted <= 100):
        raise Wrong("Start with 0 to 1,000 customers, and delete 0 to 100 observations.")
    times = np.arange(1, 301)
    means = queues.theory.mm1_transient(0.9, 1, times, start)
    biases = np.array([means[cut:].mean() - 9 for cut in range(101)])
    bias = biases[deleted]
    if abs(bias) < 0.05:
        return f"The bias is {bias:+.3f}. From an empty start, no allowed cut could achieve this."

    def draw(ax: Axes) -> None:
        ax.axvspan(0, deleted, color="0.9")
        ax.plot(times, means, label="exact mean", **plots.THEORY)
        ax.axhline(9, color="0.5")
        ax.set(xlabel="time", ylabel="mean number in the system")

    good_cuts = np.flatnonzero(np.abs(biases) < 0.05)
    if good_cuts.size:
        direction = "more" if deleted < good_cuts[0] else "fewer"
        advice = f"Keep this starting state, and delete {direction} observations."
    else:
        direction = "more" if bias < 0 else "fewer"
        advice = f"No allowed cut works for this starting state. Start with {direction} customers."
    if start == 9:
        advice += " Even from the stationary mean of 9, the expected number first falls."
    raise Wrong(f"The bias is {bias:+.4f}. {advice}", draw)


EXERCISES = {
    "17.1": Exercise(
        "three_loads",
        _loads,
        hints=(
            "Load = (work that arrives per unit of time) / (work that the servers can do per unit "
            "of time).",
            "For the machine, first find how many times a part is processed, on average.",
        ),
        explanation="In each hour, the three agents receive $50 \\times 3.5 / 60$ hours of calls. "
        "The link receives $1300 \\times 8000$ bits per second. The number of times that a part is "
        "processed is geometric, with mean $1/0.85$.",
        code="three_loads = (50 * 3.5 / 60 / 3, 1300 * 8000 / 10e6, 0.9 / 0.85)",
    ),
    "17.2": Exercise(
        "truncated_mean",
        _truncated,
        hints=(
            "What does the faulty function return if every observation is 1?",
            "The sum has one term for each observation that is kept. How many terms is that?",
        ),
        explanation="The averaged run has $n$ values, and we keep $n - l$ of them. So we must "
        "divide their sum by $n - l$, but the faulty function divides it by $n$.",
        code='''
        def truncated_mean(runs, deleted):
            """Return the mean of `runs` without their first `deleted` observations."""
            averaged = runs.mean(axis=0)  # the averaged run
            # Divide by the number of observations that are kept.
            return averaged[deleted:].sum() / (len(averaged) - deleted)
        ''',
    ),
    "17.3": Exercise(
        "best_cut",
        _mser,
        hints=(
            "For each cut $l$ from 0 to 5, find the mean of the values that are kept. Then add up "
            "their squared differences from that mean, and divide by $(10 - l)^2$.",
            "For $l = 2$, the mean is 5 and the sum of squares is 12, so the score is $12/64$.",
        ),
        explanation="For $l = 0$ to 5, the scores are 0.984, 0.422, 0.188, 0.152, 0.190 and "
        "0.208. The smallest score is at $l = 3$.",
        code="best_cut = 3",
    ),
    "17.4": Exercise(
        "start_and_deleted",
        _design,
        hints=(
            "`queues.theory.mm1_transient(0.9, 1, np.arange(1, 301), start)` gives the expected "
            "value of each observation. The bias is the mean of the values that you keep, minus 9.",
            "If the runs start with 9 customers or fewer, every cut gives an estimate that is too "
            "low. Try starting with 12 to 15 customers, and try several cuts for each.",
        ),
        explanation="The expected number of customers falls at first, because this queue shrinks "
        "at the rate $\\mu - \\lambda$ until it first becomes empty. From a start of 13, the "
        "expected number begins above 9 and later falls below 9. With a cut of about 25, these two "
        "errors cancel. A real study has no exact formula, so you should start from a typical "
        "state, and also delete a warm-up.",
        code="start_and_deleted = (13, 25)",
    ),
}

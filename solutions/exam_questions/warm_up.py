"""Choose a warm-up from a plot, and compute the truncated mean."""

import math

import numpy as np
from matplotlib.axes import Axes

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
We make 200 independent runs of a queue. Each run starts empty, and records the number of customers
at the times 1 to 1000. The figure shows the average of the runs at each time. We want the mean
number of customers in the steady state.
"""

TASKS = [
    Task(
        "How many observations would you delete from the start of each run? Justify your choice, "
        "and say what you lose if you delete far more.",
        [
            Part(
                2,
                "The curve becomes flat near time <<knee>>. Accept any cut **from <<earliest>> "
                "to <<latest>>** that is justified in this way.",
            ),
            Part(
                1,
                "A much larger cut removes no more bias. It leaves fewer observations, so the "
                "variance grows.",
            ),
        ],
    ),
    Task(
        "A colleague deletes the first <<cut>> values, whose mean is <<early>>. The mean of all "
        "1000 plotted values is <<overall>>. Compute the truncated mean of this colleague. Also "
        "compute its relative change from the mean of all the values.",
        [
            Part(
                2,
                "The truncated mean is (1000 × <<overall>> − <<cut>> × <<early>>) / (1000 − "
                "<<cut>>) = **<<truncated>>**.",
            ),
            Part(
                1,
                "The relative change is (<<truncated>> − <<overall>>) / <<overall>> = "
                "**<<change>>**.",
            ),
        ],
    ),
    Task(
        "Another colleague deletes nothing, and makes 20,000 runs. Does this give the "
        "steady-state mean? Explain.",
        [
            Part(
                2,
                "No. Every run starts empty, so every run is biased downwards. More runs reduce "
                "only the sampling error, and give a narrow interval around the wrong value.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "Choosing a warm-up", chapters=[17], minutes=8, text=TEXT, tasks=TASKS, kind="explain"
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a curve that reaches its final level at a known time, and add noise to it."""
    knee, level = int(rng.choice([150, 200, 250, 300])), int(rng.integers(5, 13))
    time = np.arange(1, 1001)
    noise = np.convolve(rng.normal(size=1019), np.ones(20), mode="valid") / math.sqrt(20)
    curve = level * (1 - (1 - np.minimum(time / knee, 1)) ** 2) * (1 + 0.015 * noise)
    # The colleague's cut is too small, so it does not give away the answer to part (a).
    cut = int(rng.choice([40, 50, 80]))
    overall, early = round(curve.mean(), 2), round(curve[:cut].mean(), 2)
    truncated = (1000 * overall - cut * early) / (1000 - cut)
    return {
        "curve": curve,
        "overall": overall,
        "cut": cut,
        "early": early,
        "knee": knee,
        "earliest": round(0.7 * knee, -1),
        "latest": knee + 150,
        "truncated": truncated,
        "change": (truncated - overall) / overall,
    }


def figure(ax: Axes, variant: dict[str, object]) -> None:
    """Plot the averaged run."""
    ax.plot(range(1, 1001), np.asarray(variant["curve"]), "k", linewidth=1)
    ax.set(xlim=(0, 1000), xticks=range(0, 1001, 100), xlabel="time", ylabel="mean number present")
    ax.set_ylim(bottom=0)
    ax.grid()

"""Thin a stream of candidates, with a rate that is read from a plot."""

import numpy as np
from matplotlib.axes import Axes

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
The figure shows the arrival rate $\lambda(t)$ at a shop. We simulate the arrivals by thinning. The
candidates form a Poisson process with the rate <<bound>> per hour. Each candidate gets a uniform
$u$, and is kept if $u$ is small enough. Here are four of the candidates.

<<table>>
"""

TASKS = [
    Task(
        "Which of these four candidates are kept? Show the comparisons.",
        [
            Part(
                2,
                r"A candidate is kept with probability $\lambda(t)/<<bound>>$. These "
                "probabilities are <<probabilities>>.",
            ),
            Part(1, "The kept candidates are **<<kept>>**."),
        ],
    ),
    Task(
        "What is the expected number of arrivals in the eight hours? What fraction of all the "
        "candidates are kept, in the long run?",
        [
            Part(2, "The expected number is the area under the rate, which is **<<area>>**."),
            Part(1, "We expect 8 × <<bound>> candidates, so the fraction is **<<fraction>>**."),
        ],
    ),
    Task(
        "To save time, a colleague generates the candidates at the rate <<low>> per hour, and "
        "uses this rate in the comparisons too. What goes wrong?",
        [
            Part(
                2,
                r"Wherever $\lambda(t)$ is above <<low>>, every candidate is kept, but the "
                "simulated rate is only <<low>>. So the busiest hours get too few arrivals.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "Arrivals at a varying rate", chapters=[13], minutes=8, text=TEXT, tasks=TASKS
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a rate for each two hours, and four candidates of which two are kept."""
    step = int(rng.choice([5, 10]))
    rates, bound = step * rng.permutation([1, 2, int(rng.choice([3, 4])), 5]), 6 * step
    times = np.arange(0, 8, 2) + rng.integers(3, 18, size=4) / 10
    while True:
        u = rng.choice(range(6, 100, 5), size=4, replace=False) / 100
        if np.sum(u < rates / bound) == 2 and np.all(abs(u - rates / bound) > 0.03):
            break
    names = np.array([*"ABCD"])
    return {
        "rates": rates,
        "bound": bound,
        "table": [["Candidate", *names], ["Time t", *times], ["u", *u]],
        "low": 3 * step,
        "probabilities": rates / bound,
        "kept": names[u < rates / bound],
        "area": 2 * rates.sum(),
        "fraction": rates.mean() / bound,
    }


def figure(ax: Axes, variant: dict[str, object]) -> None:
    """Plot the rate."""
    rates = np.asarray(variant["rates"])
    ax.stairs(rates, range(0, 10, 2), color="black", linewidth=2, baseline=None, zorder=3)
    ax.set(
        xlim=(0, 8),
        yticks=rates.min() * np.arange(7),
        xlabel="time t (hours)",
        ylabel="arrivals per hour",
    )
    ax.grid()

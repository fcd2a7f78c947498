"""Judge a run without hits, and weight the draws of a proposal."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
A delay $X$ has the density $e^{-x}$ for $x \ge 0$. We want to estimate $\gamma = P(X > <<limit>>)$
by simulation.
"""

TASKS = [
    Task(
        "A plain simulation makes <<trials>> draws of $X$, and none of them is above <<limit>>. "
        r"What can we conclude about $\gamma$, with 95% confidence?",
        [
            Part(
                2,
                r"We can conclude only that $\gamma$ is below about 3/<<trials>> = **<<bound>>**. "
                "We cannot conclude that it is 0.",
            )
        ],
    ),
    Task(
        "We now draw from an exponential proposal with the mean <<mean>>. Give the weight $w(x)$ "
        "of a draw $x$, in its simplest form.",
        [
            Part(
                2,
                r"The weight is (true density) / (proposal density), which is $e^{-x} \big/ "
                r"\big(e^{-x/<<mean>>}/<<mean>>\big) = <<mean>>\,e^{-<<decay>>x}$.",
            )
        ],
    ),
    Task(
        "The proposal gives the five draws <<draws>>. Compute the importance-sampling estimate "
        r"of $\gamma$.",
        [
            Part(2, "Only two draws are above <<limit>>. Their weights are <<weights>>."),
            Part(
                1,
                "The other draws count as 0, so we divide the sum by 5. The estimate is "
                "**<<estimate>>**.",
            ),
        ],
    ),
    Task(
        "A colleague proposes the uniform distribution from <<limit>> to <<end>>, so that every "
        "draw is a hit. Why is the resulting estimate biased, and in which direction?",
        [
            Part(
                2,
                "This proposal never gives a value above <<end>>, although such values belong to "
                "the event. So the estimate is too low on average.",
            )
        ],
    ),
]

QUESTION = ExamQuestion("A rare event", chapters=[12], minutes=9, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw five values, of which exactly two are hits."""
    limit, mean = int(rng.integers(7, 10)), int(rng.choice([5, 8, 10]))
    hits = limit + rng.choice(range(1, 7), size=2, replace=False) / 2
    draws = rng.permutation([*hits, *(rng.choice(range(1, 13), size=3, replace=False) / 2)])
    weights = mean * np.exp(-(1 - 1 / mean) * draws[draws > limit])
    trials = int(rng.choice([200, 250, 400, 500, 600]))
    return {
        "limit": limit,
        "trials": trials,
        "mean": mean,
        "draws": draws,
        "end": limit + 1,
        "bound": 3 / trials,
        "decay": 1 - 1 / mean,
        "weights": weights,
        "estimate": weights.sum() / 5,
    }

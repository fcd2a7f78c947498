"""Find the lowest box for a rejection sampler, and compute the cost of a draw."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
We draw from the density $f(x) = <<constant>>\,x^{<<k>>}(1 - x)$ on [0, 1], by rejection from a box
of height $c$. Each trial draws two uniforms, $x$ and $v$, and accepts $x$ if $c\,v < f(x)$. One
uniform costs <<uniform_cost>> operations, and one evaluation of $f$ costs <<f_cost>> operations.
Ignore all other costs.
"""

TASKS = [
    Task(
        "Find the smallest height $c$ that gives correct draws. Use this height in the other "
        "parts.",
        [
            Part(
                2,
                "The derivative of $f$ is 0 at $x = <<k>>/<<k_plus_1>>$, and $f$ is largest there.",
            ),
            Part(1, "So c = **<<c>>**."),
        ],
    ),
    Task(
        "A trial draws $x = <<x>>$ and $v = <<v>>$. Is $x$ accepted?",
        [
            Part(
                2,
                r"We have $c\,v = <<height>>$ and $f(x) = <<density>>$, so $x$ is "
                "**<<decision>>**.",
            )
        ],
    ),
    Task(
        "What fraction of the trials are accepted? What is the mean cost of one accepted draw?",
        [
            Part(1, "The fraction is $1/c$ = **<<accepted>>**."),
            Part(
                2,
                "A trial costs <<trial_cost>> operations, and a draw needs $c$ trials on "
                "average. So the mean cost is **<<cost>> operations**.",
            ),
        ],
    ),
    Task(
        "A colleague uses a box that is twice as high. What happens to the distribution of the "
        "draws, and what happens to their cost?",
        [
            Part(
                2,
                "The distribution is still exactly right. Only half as many trials are accepted, "
                "so the cost doubles.",
            )
        ],
    ),
]

QUESTION = ExamQuestion("The cost of rejection", chapters=[8], minutes=10, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a beta density, and a trial that is not close to the curve."""
    k = int(rng.integers(2, 7))
    constant, peak = (k + 1) * (k + 2), k / (k + 1)
    c = constant * peak**k * (1 - peak)
    uniform_cost, f_cost = 10 * int(rng.integers(2, 7)), 10 * int(rng.integers(8, 16))
    while True:
        x, v = int(rng.integers(4, 10)) / 10, int(rng.integers(2, 10)) / 10
        density = constant * x**k * (1 - x)
        if abs(c * v - density) > 0.1:
            break
    trial_cost = 2 * uniform_cost + f_cost
    return {
        "constant": constant,
        "k": k,
        "uniform_cost": uniform_cost,
        "f_cost": f_cost,
        "x": x,
        "v": v,
        "k_plus_1": k + 1,
        "c": c,
        "height": c * v,
        "density": density,
        "decision": "accepted" if c * v < density else "rejected",
        "accepted": 1 / c,
        "trial_cost": trial_cost,
        "cost": c * trial_cost,
    }

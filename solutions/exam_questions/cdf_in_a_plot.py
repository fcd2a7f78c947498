"""Invert a plotted CDF that has a jump and a flat part."""

import numpy as np
from matplotlib.axes import Axes

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
The figure shows the CDF $F$ of a delay $X$, in seconds. The graph consists of straight lines, and
all their ends are at crossings of the grid.
"""

TASKS = [
    Task(
        "Which draws does inversion give for the uniforms <<uniforms>>?",
        [
            Part(
                3,
                "Go from each uniform on the vertical axis across to the graph, and then down. "
                "The second uniform falls in the jump. The draws are **<<draws>>**.",
            )
        ],
    ),
    Task(
        "One value of $X$ has a positive probability. Give that value and its probability.",
        [
            Part(
                1,
                "The CDF jumps at **x = <<jump_at>>**. The probability is the height of the "
                "jump, **<<jump>>**.",
            )
        ],
    ),
    Task(
        "Between 0 and 10 there is an interval in which no draw ever falls. Give that interval, "
        "and explain why.",
        [
            Part(
                2,
                "No draw is strictly between **<<flat_from>> and <<flat_to>>**. The CDF is flat "
                "there, so the interval has probability 0.",
            )
        ],
    ),
]

QUESTION = ExamQuestion("Inversion from a plot", chapters=[7], minutes=6, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a CDF that rises, jumps, stays flat and rises again. Its heights are in tenths."""
    jump_at, flat_to = int(rng.integers(2, 5)), int(rng.integers(6, 9))
    below, jump = int(rng.choice([2, 4])), int(rng.integers(2, 5))
    above = below + jump
    # The first and the last uniform are half-way up a slope, so they are easy to read.
    uniforms = [below / 20, (below + 1) / 10, (above + 10) / 20]
    corners = [[0, jump_at, jump_at, flat_to, 10], [0, below / 10, above / 10, above / 10, 1]]
    return {
        "corners": corners,
        "uniforms": uniforms,
        "draws": [jump_at / 2, jump_at, (flat_to + 10) / 2],
        "jump_at": jump_at,
        "jump": jump / 10,
        "flat_from": jump_at,
        "flat_to": flat_to,
    }


def figure(ax: Axes, variant: dict[str, object]) -> None:
    """Plot the CDF, with a dotted line for its jump."""
    x, height = np.asarray(variant["corners"])
    ax.plot(x[:2], height[:2], "k", x[1:3], height[1:3], "k:", x[2:], height[2:], "k")
    ax.plot(x[1], height[1], "ko", markerfacecolor="white")
    ax.plot(x[2], height[2], "ko")
    ax.set(xlim=(0, 10), ylim=(0, 1), xticks=range(11), yticks=np.arange(11) / 10)
    ax.set(xlabel="x (seconds)", ylabel="F(x)")
    ax.grid()

"""Find a box that is lower than the density, and measure the error that it causes."""

import numpy as np
from matplotlib.axes import Axes

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
This function should draw from the density $f(x) = x/<<divisor>>$ for $0 \le x \le <<end>>$, which
the figure shows.

```python
def draw(rng):
    while True:
        x = <<end>> * rng.random()
        y = <<height>> * rng.random()
        if y < x / <<divisor>>:
            return x
```
"""

TASKS = [
    Task(
        "What is the mistake, and how do you correct it? In the figure, shade the region in "
        "which the faulty function's accepted points $(x, y)$ lie.",
        [
            Part(
                2,
                "The box is lower than the peak of the density. Its height must be at least "
                "**<<peak>>**.",
            ),
            Part(
                2,
                "The region is under $f$ and also under the line $y = <<height>>$. This line "
                "meets $f$ at $x = <<corner>>$.",
            ),
        ],
    ),
    Task(
        "Compute $P(X > <<cut>>)$ for the density $f$. Then compute the same probability for the "
        "faulty function's draws.",
        [
            Part(1, "For $f$, the probability is $1 - (<<cut>>/<<end>>)^2$ = **<<right>>**."),
            Part(
                3,
                "The shaded region has the area <<area>>. Its part to the right of <<cut>> is a "
                "rectangle with the area <<rectangle>>.",
            ),
            Part(
                1,
                "The accepted points are uniform in the region, so the probability is the ratio, "
                "**<<wrong>>**.",
            ),
        ],
    ),
    Task(
        "Which check inside the loop would have revealed the mistake?",
        [Part(1, "Raise an error if $f(x)$ is greater than the height of the box.")],
    ),
]

QUESTION = ExamQuestion(
    "A rejection sampler", chapters=[8], minutes=10, text=TEXT, tasks=TASKS, kind="debug"
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a triangular density, and a box that cuts off its top."""
    end, fraction = int(rng.choice([4, 5, 8, 10, 20])), float(rng.choice([0.4, 0.5, 0.6]))
    height, corner = round(fraction * 2 / end, 6), fraction * end
    cut = end * float(rng.choice([0.7, 0.75, 0.8]))
    area, rectangle = height * (end - corner / 2), height * (end - cut)
    return {
        "divisor": end**2 / 2,
        "end": end,
        "height": height,
        "cut": cut,
        "peak": 2 / end,
        "corner": corner,
        "right": 1 - (cut / end) ** 2,
        "area": area,
        "rectangle": rectangle,
        "wrong": rectangle / area,
    }


def figure(ax: Axes, variant: dict[str, object]) -> None:
    """Plot the density on a grid."""
    end, peak = np.array([variant["end"], variant["peak"]])
    ax.plot([0, end, end], [0, peak, 0], "k")
    ax.set(xlim=(0, 1.05 * end), ylim=(0, 1.1 * peak), xlabel="x", ylabel="f(x)")
    ax.set(xticks=np.linspace(0, end, 11), yticks=np.linspace(0, peak, 6))
    ax.grid()


def key_figure(ax: Axes, variant: dict[str, object]) -> None:
    """Shade the region of the accepted points."""
    corner, end, height = np.array([variant["corner"], variant["end"], variant["height"]])
    ax.fill_between([0, corner, end], [0, height, height], color="lightgrey")

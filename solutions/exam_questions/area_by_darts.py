"""Estimate an area with darts, and use the square-root law for the error."""

import math

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
A lake lies inside a square whose side is <<side>> km. A program throws <<darts>> darts uniformly at
the square, and <<hits>> of them land in the lake. With this number of darts, the typical error of
the estimated area is about <<error>> km².
"""

TASKS = [
    Task(
        "Estimate the area of the lake.",
        [
            Part(
                2,
                "Area = (fraction of hits) × (area of the square) = <<hits>>/<<darts>> × "
                "<<square>> = **<<area>> km²**.",
            )
        ],
    ),
    Task(
        "How many darts are needed for a typical error of <<wanted>> km²?",
        [
            Part(
                1,
                r"The error is proportional to $1/\sqrt{n}$, and it must be divided by "
                "<<factor>>.",
            ),
            Part(
                2,
                "So the number of darts must be multiplied by <<factor>>², which gives "
                "**<<needed>> darts**. A student who computes the error afresh may get a result "
                "that differs by up to 10%.",
            ),
        ],
    ),
    Task(
        "A colleague runs the program twice with the same seed, and gets exactly the same area "
        "both times. Does this show that the estimate is accurate? Explain, and describe a "
        "better check.",
        [
            Part(
                1,
                "No. The seed determines every dart, so the second run only repeats the first "
                "run and its error.",
            ),
            Part(
                1,
                "Run the program with several different seeds, and see how much the results vary.",
            ),
        ],
    ),
]

QUESTION = ExamQuestion("The area of a lake", chapters=[0], minutes=7, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a lake that covers 25% to 70% of the square."""
    side, darts = int(rng.integers(4, 10)), int(rng.choice([400, 500, 800, 1000, 2000]))
    hits = darts * int(rng.integers(25, 71)) // 100
    fraction, factor = hits / darts, int(rng.choice([3, 4, 5, 6, 8]))
    wanted = float(f"{side**2 * math.sqrt(fraction * (1 - fraction) / darts) / factor:.2g}")
    return {
        "side": side,
        "darts": darts,
        "hits": hits,
        "error": factor * wanted,
        "wanted": wanted,
        "square": side**2,
        "area": fraction * side**2,
        "factor": factor,
        "needed": darts * factor**2,
    }

"""Find a test that reads more bits than the generator makes."""

import math

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
The function `draw()` is a perfect source of independent integers, which are uniform from 0 to
<<largest>>. This program applies the monobit test to it. The call `format(x, "0<<width>>b")` writes
`x` in binary with <<width>> digits, including leading zeros.

```python
bits = "".join(format(draw(), "0<<width>>b") for _ in range(<<count>>))
s = bits.count("1") - bits.count("0")
z = abs(s) / np.sqrt(len(bits))
print("fails" if z > 2.576 else "passes")
```

The program prints “fails” for almost every seed.
"""

TASKS = [
    Task(
        "Explain why the source fails the test.",
        [
            Part(
                2,
                "The integers need only **<<needed>> bits**, so the first of the <<width>> bits "
                "is always 0. The fault is in the test, and not in the source.",
            )
        ],
    ),
    Task(
        "Compute the expected value of `s`, and the value of `z` that it gives.",
        [
            Part(
                2,
                "The fair bits add 0 on average, and each leading zero adds −1. So the expected "
                "value is **−<<count>>**.",
            ),
            Part(
                1,
                r"There are <<total>> bits, so $z = <<count>>/\sqrt{<<total>>}$ = **<<z>>**, "
                "which is far above 2.576.",
            ),
        ],
    ),
    Task(
        "Correct the program. For what fraction of the seeds should it then print “fails”?",
        [
            Part(1, "Write each integer with <<needed>> digits."),
            Part(
                2,
                "For about **1%** of the seeds, because a standard normal value has "
                "$P(|Z| > 2.576) = 0.01$. Even a perfect source sometimes fails.",
            ),
        ],
    ),
]

QUESTION = ExamQuestion(
    "A good source that always fails",
    chapters=[6],
    minutes=8,
    text=TEXT,
    tasks=TASKS,
    kind="debug",
    tables=["normal"],
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a source whose outputs are read with one bit too many."""
    needed, count = int(rng.integers(9, 16)), int(rng.choice([600, 800, 1000, 1500, 2000]))
    total = count * (needed + 1)
    return {
        "largest": 2**needed - 1,
        "width": needed + 1,
        "count": count,
        "needed": needed,
        "total": total,
        "z": count / math.sqrt(total),
    }

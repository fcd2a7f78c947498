"""Find a choice that uses the low bits of an LCG."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
This program should send each request to one of four servers, which are numbered from 0 to 3. The
servers should be equally likely, and the choices should look independent. The LCG has the full
period $2^{32}$.

```python
x = <<seed>>
for request in requests:
    x = (<<a>> * x + <<c>>) % 2**32
    server = x % 4
    send(request, server)
```
"""

TASKS = [
    Task(
        "Which servers get the first six requests? You do not need to multiply any large numbers.",
        [
            Part(
                2,
                "Because 4 divides $2^{32}$, we can work modulo 4. Then the multiplier is 1, the "
                "increment is <<step>>, and the seed is <<start>>.",
            ),
            Part(1, "The servers are **<<servers>>**."),
        ],
    ),
    Task(
        "A colleague counts the requests at each server, and finds that each server gets exactly "
        "a quarter. What is still wrong, and what causes it?",
        [
            Part(
                2,
                "The choices repeat with period 4, so each choice determines the next one. The "
                "cause is that the low bits of an LCG have short periods when the modulus is a "
                "power of two.",
            )
        ],
    ),
    Task(
        "Correct the program by changing one line. Keep the same LCG.",
        [Part(2, "Use the high bits: `server = int(4 * x / 2**32)`, or `server = x >> 30`.")],
    ),
]

QUESTION = ExamQuestion(
    "Choosing a server", chapters=[2], minutes=7, text=TEXT, tasks=TASKS, kind="debug"
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw an LCG that meets the Hull–Dobell conditions."""
    a, c = 8 * int(rng.integers(10_000, 90_000)) + 5, 2 * int(rng.integers(500, 5000)) + 1
    seed = int(rng.integers(100, 1000))
    return {
        "a": a,
        "c": c,
        "seed": seed,
        "step": c % 4,
        "start": seed % 4,
        "servers": [(seed + n * c) % 4 for n in range(1, 7)],
    }

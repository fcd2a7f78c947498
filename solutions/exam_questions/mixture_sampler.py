"""Find a mixture sampler that uses one uniform twice."""

import math

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
A request is found in a cache with probability <<p>>. Its response time is then exponential, with
the mean <<fast>> ms. Otherwise its response time is exponential, with the mean <<slow>> ms. This
function should draw a response time.

```python
def response_time(rng):
    u = rng.random()
    if u < <<p>>:
        return -<<fast>> * np.log(1 - u)
    return -<<slow>> * np.log(1 - u)
```
"""

TASKS = [
    Task(
        "Compute the true mean response time.",
        [Part(1, "The mean is <<p>> × <<fast>> + (1 − <<p>>) × <<slow>> = **<<mean>> ms**.")],
    ),
    Task(
        "What is the mistake, and how do you correct it?",
        [
            Part(
                2,
                "One uniform both chooses the component and makes the draw. After the choice, "
                "`u` is no longer uniform on [0, 1).",
            ),
            Part(1, "Draw a second uniform, and use it inside the logarithm."),
        ],
    ),
    Task(
        "The faulty function never returns a value in a certain interval of positive times. Find "
        "that interval.",
        [
            Part(
                3,
                r"The first branch gives values below $-<<fast>>\ln(1 - <<p>>)$, and the second "
                r"branch gives values from $-<<slow>>\ln(1 - <<p>>)$ upwards. The interval is "
                "**from <<low>> to <<high>> ms**.",
            )
        ],
    ),
    Task(
        "What is the true probability that a response time is longer than <<time>> ms?",
        [
            Part(
                2,
                r"It is $<<p>>\,e^{-<<time>>/<<fast>>} + (1 - <<p>>)\,e^{-<<time>>/<<slow>>}$ = "
                "**<<tail>>**.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "Response times of a cache", chapters=[11], minutes=9, text=TEXT, tasks=TASKS, kind="debug"
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a mixture of two exponential distributions."""
    p, fast, slow = (
        int(rng.integers(12, 19)) / 20,
        int(rng.integers(2, 7)),
        10 * int(rng.integers(2, 7)),
    )
    time = fast * int(rng.integers(2, 4))
    return {
        "p": p,
        "fast": fast,
        "slow": slow,
        "time": time,
        "mean": p * fast + (1 - p) * slow,
        "low": -fast * math.log(1 - p),
        "high": -slow * math.log(1 - p),
        "tail": p * math.exp(-time / fast) + (1 - p) * math.exp(-time / slow),
    }

"""Make a fair choice from coin tosses, and measure the bias of a shortcut."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
We must choose one of <<n>> people fairly, and we have only a fair coin. The people are numbered
from 0 to <<last>>. We toss the coin $k$ times, and read the tosses as a binary number $x$. These
$k$ tosses are one trial. If $x$ is the number of a person, we choose that person. Otherwise we make
a new trial.
"""

TASKS = [
    Task(
        "What is the smallest $k$ that works? With this $k$, what is the mean number of tosses "
        "for one choice?",
        [
            Part(1, r"We need $2^k \ge <<n>>$, so **k = <<k>>**."),
            Part(
                2,
                "A trial succeeds with probability <<n>>/<<outcomes>>. So the mean is <<k>> × "
                "<<outcomes>>/<<n>> = **<<tosses>> tosses**.",
            ),
        ],
    ),
    Task(
        "What is the probability that we need more than two trials?",
        [
            Part(
                1,
                "The first two trials must both fail, which has the probability "
                "$(1 - <<n>>/<<outcomes>>)^2$ = **<<slow>>**.",
            )
        ],
    ),
    Task(
        r"A colleague makes only one trial, and chooses person $x \bmod <<n>>$, with the same "
        "$k$. Explain why this choice is unfair. Which people does it favour, and how many times "
        "as likely are they as the others?",
        [
            Part(
                3,
                "The <<outcomes>> values of $x$ cannot be divided equally among <<n>> people. "
                "**People 0 to <<favoured>>** each get two values of $x$, so they are **twice** "
                "as likely as the others.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "A fair choice from coin tosses",
    chapters=[8],
    minutes=7,
    text=TEXT,
    tasks=TASKS,
    kind="explain",
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a number of people that is not close to a power of two."""
    n = int(rng.choice([10, 11, 12, 13, *range(19, 28)]))
    k = n.bit_length()
    return {
        "n": n,
        "last": n - 1,
        "k": k,
        "outcomes": 2**k,
        "tosses": k * 2**k / n,
        "slow": (1 - n / 2**k) ** 2,
        "favoured": 2**k - n - 1,
    }

"""Do the monobit test and the runs test on 36 bits."""

import numpy as np
from scipy import stats

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
A generator gives this sequence of $n = 36$ bits. The spaces are only there to help you count, so a
run can continue across a space.

```text
<<bits>>
```

Use the normal approximation and two-sided p-values. Round each $z$ to two decimals, and use the 1%
level.
"""

TASKS = [
    Task(
        "Do the monobit test. Give its statistic, its p-value and its result.",
        [
            Part(
                2,
                r"There are <<ones>> ones, so $|S| = <<excess>>$, and $z = |S|/\sqrt{36}$ = "
                "**<<z_monobit>>**.",
            ),
            Part(
                2,
                r"The p-value is $2(1 - \Phi(z))$ = **<<p_monobit>>**, so the sequence "
                "**passes**.",
            ),
        ],
    ),
    Task(
        "Do the runs test, and give its statistic, its p-value and its result. If there are $V$ "
        "runs, and the fraction of ones is $f$, the statistic is "
        r"$z = \big(V - 2nf(1 - f)\big) \big/ \big(2\sqrt{n}\,f(1 - f)\big)$.",
        [
            Part(1, "There are **<<runs>>** runs."),
            Part(2, "With $f = <<ones>>/36$, we expect <<expected>> runs, and z = **<<z_runs>>**."),
            Part(
                2, r"The p-value is $2(1 - \Phi(|z|))$ = **<<p_runs>>**, so the sequence **fails**."
            ),
        ],
    ),
    Task(
        "What does each of the two tests measure? Say in words what your results show about this "
        "sequence.",
        [
            Part(
                2,
                "The monobit test counts the ones, and ignores their order. The runs test counts "
                "the changes of bit. These bits are balanced, but they change **too "
                "<<defect>>**.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "Two tests of bits", chapters=[6], minutes=11, text=TEXT, tasks=TASKS, tables=["normal"]
)


def p_value(z: float) -> float:
    """Return the two-sided p-value that the printed table gives."""
    return 2 * (1 - round(float(stats.norm.cdf(abs(z))), 4))


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw bits that pass the monobit test, and have too many or too few runs."""
    change = float(rng.choice([0.25, 0.75]))
    while True:
        bits = np.cumsum(rng.random(36) < change) % 2
        ones, runs = int(bits.sum()), 1 + np.count_nonzero(np.diff(bits))
        expected = 2 * ones * (36 - ones) / 36
        if 1 <= abs(ones - 18) <= 5 and 2.7 < abs(z := 6 * (runs - expected) / expected) < 3.25:
            break
    excess, text = abs(2 * ones - 36), "".join(map(str, bits))
    z_monobit, z_runs = round(excess / 6, 2), round(z, 2)
    return {
        "bits": " ".join(text[i : i + 6] for i in range(0, 36, 6)),
        "ones": ones,
        "excess": excess,
        "z_monobit": z_monobit,
        "p_monobit": p_value(z_monobit),
        "runs": runs,
        "expected": expected,
        "z_runs": z_runs,
        "p_runs": p_value(z_runs),
        "defect": "often" if z > 0 else "seldom",
    }

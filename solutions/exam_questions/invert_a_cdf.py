"""Normalise a density, and invert its CDF."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
A random variable $X$ has the density $f(x) = C\,(x - <<low>>)^{<<power>>}$ for
$<<low>> \le x \le <<high>>$. The density is 0 elsewhere, and $C$ is a constant.
"""

TASKS = [
    Task(
        r"Find $C$, and the CDF $F(x)$ for $<<low>> \le x \le <<high>>$.",
        [
            Part(
                2,
                r"The integral of $f$ is $C \times <<width>>^{<<k>>}/<<k>>$, and it must be 1. So "
                "C = <<k>>/<<scale>> = **<<constant>>**.",
            ),
            Part(1, r"$F(x) = \big((x - <<low>>)/<<width>>\big)^{<<k>>}$."),
        ],
    ),
    Task(
        "Give a formula that turns a uniform $u$ into a draw of $X$, by inversion.",
        [Part(2, r"Solve $F(x) = u$, which gives $x = <<low>> + <<width>>\,u^{1/<<k>>}$.")],
    ),
    Task(
        "Which draws come from the uniforms <<uniforms>>?",
        [Part(2, "The draws are **<<draws>>**.")],
    ),
    Task(
        "Let $U$ be uniform. Show that $F^{-1}(U)$ has the CDF $F$.",
        [
            Part(
                2,
                r"Because $F$ is increasing, $P(F^{-1}(U) \le x) = P(U \le F(x))$. This equals "
                "$F(x)$, because $U$ is uniform.",
            )
        ],
    ),
]

QUESTION = ExamQuestion("Sampling by inversion", chapters=[7], minutes=9, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a density that is a shifted power."""
    low, width, k = int(rng.integers(1, 8)), int(rng.integers(2, 6)), int(rng.integers(3, 6))
    uniforms = np.array([rng.integers(11, 45), rng.integers(55, 90)]) / 100
    return {
        "low": low,
        "high": low + width,
        "power": k - 1,
        "uniforms": uniforms,
        "width": width,
        "k": k,
        "scale": width**k,
        "constant": k / width**k,
        "draws": low + width * uniforms ** (1 / k),
    }

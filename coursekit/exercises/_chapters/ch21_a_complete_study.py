"""Exercises of chapter 21: a complete study."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from coursekit.exercises._frame import Exercise, Wrong, as_number, as_numbers, call


def _lognormal(function: Callable[..., object]) -> str:
    x = np.random.default_rng(1).lognormal(1.5, 0.8, 500)
    mu, sigma = as_numbers(call(function, x.copy()), 2, "The result")
    logs = np.log(x)
    if math.isclose(mu, math.log(x.mean())) or math.isclose(mu, x.mean()):
        raise Wrong("Take the logarithms first, and then their mean.")
    if not math.isclose(mu, logs.mean(), abs_tol=1e-6):
        raise Wrong(f"On my sample μ is {logs.mean():.3f}, not {mu:.3f}. Use natural logarithms.")
    if not math.isclose(sigma, logs.std(), rel_tol=0.002):
        raise Wrong("μ is right. σ is the standard deviation of the logarithms, not a variance.")
    return "A lognormal sample is a normal one in disguise, so that is all there is to the fit."


def _valid_pvalue(function: Callable[..., object]) -> str:
    rng = np.random.default_rng(1)
    found = np.array(
        [as_number(call(function, rng.exponential(3, 30), rng), "The result") for _ in range(150)]
    )
    if not ((found >= 0) & (found <= 1)).all():
        raise Wrong("A p-value is a share, from 0 to 1.")
    if found.mean() > 0.6:
        raise Wrong(
            f"On samples that really are exponential, your p-values average {found.mean():.2f}, "
            "and not 0.5. The real sample was compared with its own fit. Is each new one?"
        )
    if found.mean() < 0.4 or found.std() < 0.2:
        raise Wrong("On exponential samples the p-values should be spread evenly from 0 to 1.")
    if as_number(call(function, rng.uniform(2, 3, 30), rng), "The result") > 0.05:
        raise Wrong("A sample far from exponential passes. Count the distances that are larger.")
    return "The imitation must go through every step that the real sample did."


def _fastest_rate(answer: object) -> str:
    given, mean, square = as_number(answer), 0.004, 0.004**2 + 0.008**2
    right = 0.046 / (square / 2 + 0.046 * mean)
    if abs(given - right) <= 1:
        return "That is a load of 0.82. M/M/1 would have allowed 0.92."
    if abs(given - 230) <= 1:
        raise Wrong("That is the answer for M/M/1. These services vary more than exponential ones.")
    if abs(given - 0.05 / (square / 2 + 0.05 * mean)) <= 1:
        raise Wrong("The response includes the service itself, so the wait may be only 46 ms.")
    if abs(given - 0.046 / (0.008**2 / 2 + 0.046 * mean)) <= 1:
        raise Wrong("E[S²] is the variance plus the square of the mean.")
    raise Wrong("Work in seconds, and solve λ E[S²] / (2 (1 − λ E[S])) = 0.046 for λ.")


def _resampled(function: Callable[..., object]) -> str:
    rng, x = np.random.default_rng(1), np.arange(200.0)
    first, second = (as_numbers(call(function, x.copy(), rng), 200, "The result") for _ in range(2))
    if not np.isin(first, x).all():
        raise Wrong("Every value must be one of the measured ones.")
    if len(set(first)) == 200:
        raise Wrong(
            "Each value appears once, so the mean and the variance never change. Draw with "
            "replacement."
        )
    many = np.concatenate([call(function, x.copy(), rng) for _ in range(50)])
    if (first == second).all() or len(set(many)) < 200:
        raise Wrong("Use rng, and give each measurement the same chance, the last one included.")
    return "About 63% of the values appear in each resample, some of them several times."


EXERCISES = {
    "21.1": Exercise(
        "fit_lognormal",
        _lognormal,
        hints=(
            "If $X$ is lognormal, what is the law of $\\ln X$?",
            "For a normal law, the most likely parameters are the sample's mean and its standard "
            "deviation.",
        ),
        explanation="The logarithms are normal, with mean $\\mu$ and standard deviation $\\sigma$.",
        code="""
        import numpy as np

        def fit_lognormal(x):
            return np.log(x).mean(), np.log(x).std()
        """,
    ),
    "21.2": Exercise(
        "exponential_pvalue",
        _valid_pvalue,
        hints=(
            "Which mean was the real sample compared with? Which are the imitations compared with?",
            "Each imitation must be compared with the law that is fitted to that imitation.",
        ),
        explanation="A sample is always closer to its own fit than to the true law. The faulty "
        "version gives that advantage to the real sample alone.",
        code="""
        import numpy as np

        def exponential_pvalue(x, rng):
            def from_own_fit(sample):
                n, shares = len(sample), 1 - np.exp(-np.sort(sample) / sample.mean())
                return np.abs(shares - (np.arange(n) + 0.5) / n).max() + 0.5 / n

            imitations = rng.exponential(x.mean(), (99, len(x)))
            return (1 + sum(from_own_fit(y) >= from_own_fit(x) for y in imitations)) / 100
        """,
    ),
    "21.3": Exercise(
        "resample",
        _resampled,
        hints=(
            "This is `len(x)` draws from the empirical law of `x`.",
            "Draw `len(x)` positions, each from 0 to `len(x) - 1`, and index `x` by them.",
        ),
        explanation="The log stands in for the true law, and a resample for another log.",
        code="""
        def resample(x, rng):
            return x[rng.integers(len(x), size=len(x))]
        """,
    ),
    "21.4": Exercise(
        "fastest_rate",
        _fastest_rate,
        hints=(
            "The mean wait may be $50 - 4 = 46$ ms, and $E[S^2] = 4^2 + 8^2 = 80$ ms².",
            "$\\lambda E[S^2] = 2 W (1 - \\lambda E[S])$ is linear in $\\lambda$.",
        ),
        explanation="$\\lambda = W/(E[S^2]/2 + W E[S]) = 46/(40 + 184)$ per millisecond.",
        code="fastest_rate = 1000 * 46 / (40 + 46 * 4)",
    ),
}

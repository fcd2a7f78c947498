"""Exercises of chapter 21: a complete study."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from coursekit import variates
from coursekit._types import Floats, Integers
from coursekit.exercises._frame import (
    ONLY_RNG,
    Exercise,
    Rule,
    Version,
    Wrong,
    are_flat,
    as_number,
    as_numbers,
    call_on_each,
    equally_common,
    follows,
    generator,
    not_flat,
    pvalues_of,
    require_cases,
    scaled,
)


def _lognormal(function: Callable[..., object]) -> str:
    def moments(x: Floats) -> list[float]:
        return [x.mean(), x.std()]

    mistakes: dict[str, Version] = {
        "You return the mean and standard deviation of x. Take the logarithms first.": moments,
        "Take the logarithms first, and then their mean and standard deviation.": lambda x: np.log(
            moments(x)
        ).tolist(),
        "Use natural logarithms, with np.log.": lambda x: moments(np.log10(x)),
        "σ is a standard deviation, not a variance.": lambda x: [np.log(x).mean(), np.log(x).var()],
        "Return μ first, and then σ.": lambda x: moments(np.log(x))[::-1],
    }
    # So many values, and this tolerance, make dividing by n and by n − 1 both right.
    cases = [(generator().lognormal(mu, sigma, 2000),) for mu, sigma in [(1.5, 0.8), (-2, 1.5)]]
    require_cases(function, cases, lambda x: moments(np.log(x)), mistakes, tolerance=1e-3)
    return "The logarithms are normal, so we only had to fit a normal distribution to them."


def _valid_pvalue(function: Callable[..., object]) -> str:
    rng = generator()
    p = pvalues_of(function, ((rng.exponential(3, 30), rng) for _ in range(scaled(800))))
    if not are_flat(p, slack=0.03):  # p moves in steps, of 1 over the number of bootstrap samples
        refit = (
            "The real sample is compared with its own fit. Do the same for each bootstrap sample."
        )
        raise not_flat(p, refit if 0.63 < p.mean() < 0.78 and p.std() > 0.1 else "")
    far, ideal = rng.uniform(2, 3, 30), -3 * np.log((np.arange(30) + 0.5) / 30)
    for_far, for_ideal = pvalues_of(function, [(far, rng), (ideal, rng)])
    if for_far > 0.05:
        advice = "Count the distances that are larger than the real sample's distance."
        raise Wrong(
            f"A sample that is far from exponential gets a p-value of {for_far:.2f}, which should "
            f"be near 0. {advice if for_ideal < 0.05 else ''}"
        )
    if for_ideal < 0.98:
        raise Wrong(f"A sample that fits perfectly should get a p-value of 1, not {for_ideal:.2f}.")
    # Try another size and mean. The sample with only four different values has D = 0.16, which
    # is far too large for 200 values, but is usual for 30.
    ideal = -500 * np.log((np.arange(200) + 0.5) / 200)
    cases = [(ideal, rng), (ideal.reshape(4, 50).mean(axis=1).repeat(50), rng)]
    for_ideal, for_far = pvalues_of(function, cases)
    if for_ideal < 0.98 or for_far > 0.05:
        raise Wrong(
            "Your function is right for 30 values with mean 3, but wrong for 200 values with a "
            "larger mean. The bootstrap samples must have the same size as x, and no mean may be "
            "fixed in advance."
        )
    return "Each bootstrap sample must be treated in exactly the same way as the real sample."


def _fastest_rate(answer: object) -> str:
    given, mean, square = as_number(answer), 0.004, 0.004**2 + 0.008**2
    right = 0.046 / (square / 2 + 0.046 * mean)
    if round(given) == round(right):
        return (
            "This rate gives a load of 0.82. The M/M/1 formula would have allowed a load of 0.92."
        )
    if abs(given - right) <= 1:
        raise Wrong("You are close. Round only at the end, and round to the nearest integer.")
    if abs(given - 230) <= 1:
        raise Wrong("That is the answer for M/M/1. These service times have a larger variance.")
    if abs(given - 0.05 / (square / 2 + 0.05 * mean)) <= 1:
        raise Wrong("The response time includes the service itself, so the mean wait is 46 ms.")
    if abs(given - 0.046 / (0.008**2 / 2 + 0.046 * mean)) <= 1:
        raise Wrong("E[S²] is not the variance. It equals variance + mean².")
    if abs(1000 * given - right) <= 10:
        raise Wrong("That is the rate per millisecond. Give the number of requests per second.")
    if not 0 < given < 1 / mean:
        raise Wrong("The rate must be from 0 to 250 per second, so that the load is below 1.")
    response = mean + given * square / (2 * (1 - given * mean))
    raise Wrong(
        f"With {given:g} requests per second, the mean response time is {1000 * response:.3g} ms, "
        "and not 50 ms."
    )


def _resampled(function: Callable[..., object]) -> str:
    rng = generator()

    def positions(size: int, count: int) -> Integers:
        """Return, for each of many bootstrap samples, the places in x that it took."""
        x = 0.5 + np.arange(size) ** 2
        results = call_on_each(function, ((x.copy(), rng) for _ in range(scaled(count))))
        found = np.array([as_numbers(result, size, "The result") for result in results])
        if not np.isin(found, x).all():
            raise Wrong("Every value that you return must be one of the measured values in x.")
        return x.searchsorted(found)

    long = positions(200, 500)
    if (np.sort(long) == np.arange(200)).all():
        raise Wrong(
            "Each value appears exactly once, so every sample has the same mean and variance. "
            "Draw with replacement."
        )
    short = positions(3, 60_000)
    if not (equally_common(short.ravel(), 3) and equally_common(long.ravel(), 200)):
        advice = ""
        if 199 not in long and 198 in long:
            advice = "You never draw the last value of x."
        elif 0 not in long and 1 in long:
            advice = "You never draw the first value of x."
        raise Wrong(f"Each measurement must have the same probability of being drawn. {advice}")
    if not follows((short == 0).sum(axis=1), variates.Binomial(3, 1 / 3)):
        raise Wrong("The measurements are equally likely, but your draws are not independent.")
    tied = np.array([7.0, 2.0, 7.0, 7.0])
    results = call_on_each(function, ((tied.copy(), rng) for _ in range(scaled(500))))
    sevens = np.array([(as_numbers(result, 4, "The result") == 7).sum() for result in results])
    if not follows(sevens, variates.Binomial(4, 3 / 4)):
        raise Wrong(
            "For x = [7, 2, 7, 7], each value that you draw must be 7 with probability 3/4."
        )
    return "A bootstrap sample contains about 63% of the measurements, and repeats some of them."


EXERCISES = {
    "21.1": Exercise(
        "fit_lognormal",
        _lognormal,
        hints=(
            "If $X$ is lognormal, what is the distribution of $\\ln X$?",
            "Fit a normal distribution to `np.log(x)`, by computing its mean and its standard "
            "deviation.",
        ),
        explanation="The logarithms are normal, with mean $\\mu$ and standard deviation $\\sigma$. "
        "So we estimate $\\mu$ and $\\sigma$ by the mean and standard deviation of the logarithms.",
        code='''
        import numpy as np

        def fit_lognormal(x):
            """Return the fitted (mu, sigma), for the array of positive values `x`."""
            return np.log(x).mean(), np.log(x).std()
        ''',
    ),
    "21.2": Exercise(
        "exponential_pvalue",
        _valid_pvalue,
        hints=(
            "Which mean does the faulty function use for the distance of the real sample? Which "
            "mean does it use for the distance of a bootstrap sample?",
            "Each bootstrap sample must be compared with the distribution that is fitted to it.",
        ),
        explanation="A sample tends to be closer to its own fit than to the true distribution. "
        "The faulty version fits only the real sample, so its p-values are too large.",
        code='''
        import numpy as np

        def exponential_pvalue(x, rng):
            """Return a p-value for the hypothesis that `x` is exponential, using `rng`."""

            def from_own_fit(sample):
                """Return the distance D between `sample` and the exponential fitted to it."""
                # shares is the fitted CDF at each sorted value.
                n, shares = len(sample), 1 - np.exp(-np.sort(sample) / sample.mean())
                return np.abs(shares - (np.arange(n) + 0.5) / n).max() + 0.5 / n

            # Draw 99 bootstrap samples, one in each row.
            imitations = rng.exponential(x.mean(), (99, len(x)))
            # Fit each sample again, and count the large distances. The real sample adds 1.
            return (1 + sum(from_own_fit(y) >= from_own_fit(x) for y in imitations)) / 100
        ''',
        rules=(ONLY_RNG,),
    ),
    "21.3": Exercise(
        "resample",
        _resampled,
        hints=(
            "A bootstrap sample consists of `len(x)` values drawn from `x` with replacement.",
            "Draw an array of `len(x)` positions, each from 0 to `len(x) - 1`. Then "
            "`x[positions]` gives the values at those positions.",
        ),
        explanation="We use the log as our estimate of the true distribution. Independent draws "
        "from the log then simulate a second log.",
        code='''
        def resample(x, rng):
            """Return a bootstrap sample of the array `x`, using the generator `rng`."""
            # Draw positions with replacement, and take the values at those positions.
            return x[rng.integers(len(x), size=len(x))]
        ''',
        rules=(
            ONLY_RNG,
            Rule("Write that resampling yourself", without=("Empirical",)),
        ),
    ),
    "21.4": Exercise(
        "fastest_rate",
        _fastest_rate,
        hints=(
            "The mean wait is $W = 50 - 4 = 46$ ms, and $E[S^2] = 4^2 + 8^2 = 80$ ms².",
            "The formula gives $\\lambda E[S^2] = 2 W (1 - \\lambda E[S])$. Solve this linear "
            "equation for $\\lambda$.",
        ),
        explanation="The rate is $\\lambda = W/(E[S^2]/2 + W E[S]) = 46/(40 + 184)$ requests per "
        "millisecond. Multiplying by 1,000 gives about 205 requests per second.",
        code="fastest_rate = 1000 * 46 / (40 + 46 * 4)",
    ),
}

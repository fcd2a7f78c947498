"""Exercises of chapter 12: Monte Carlo."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from coursekit._types import FloatOrArray, Size
from coursekit.exercises._frame import (
    ONLY_RNG,
    STANDARD_ERRORS,
    Case,
    Exercise,
    Version,
    Wrong,
    all_numbers,
    as_number,
    as_numbers,
    as_shares,
    call,
    call_on_each,
    explained,
    generator,
    require_cases,
    scaled,
)


def _integrate(function: Callable[..., object]) -> str:
    # Each row has an integrand, its antiderivative, an interval, and the standard deviation of an
    # estimate from one point.
    for f, antiderivative, low, high, deviation in [
        (np.exp, math.exp, 0.0, 1.0, 0.49197),
        (np.square, lambda x: x**3 / 3, 2.0, 5.0, 18.298),
        (np.negative, lambda x: -(x**2) / 2, -0.1, 0.4, 0.072169),
    ]:
        n = scaled(200_000, least=2000)
        mean, error = as_numbers(call(function, f, low, high, n, generator()), 2, "The result")
        exact = antiderivative(high) - antiderivative(low)
        due, width, where = deviation / math.sqrt(n), high - low, f"From {low:g} to {high:g}"
        if abs(mean - exact) > STANDARD_ERRORS * due:
            # The mean of f if the points cover only a width of 1, and if they start from 0.
            too_narrow = antiderivative(low + 1) - antiderivative(low)
            from_zero = (antiderivative(width) - antiderivative(0)) / width
            mistakes = {
                "Your value is the mean height of f. An area is a height times a width.": (
                    exact / width
                ),
                "Your points lie between low and low + 1. They must be uniform between low and "
                "high.": too_narrow,
                "You multiply by the width, but your points still lie between low and low + 1.": (
                    width * too_narrow
                ),
                "Your points start from 0. They must start from low.": width * from_zero,
            }
            advice = explained(mean, mistakes, right=exact, rel_tol=0.02)
            raise Wrong(
                f"{where}, your estimate for np.{f.__name__} is {mean:.4g}, but the integral is "
                f"{exact:.4g}. {advice}"
            )
        if not math.isclose(error, due, rel_tol=STANDARD_ERRORS / math.sqrt(n)):
            mistakes = {
                "Multiply the standard error by the width too.": due / width,
                "Divide the standard deviation by √n.": deviation,
                "Return the standard error itself, without the factor 1.96.": 1.96 * due,
            }
            raise Wrong(
                f"{where}, your estimate is right. But its standard error is about {due:.3g}, and "
                f"you return {error:.3g}. {explained(error, mistakes, right=due, rel_tol=0.05)}"
            )
    first, second = (
        as_numbers(call(function, np.exp, 0.0, 1.0, 2, rng), 2, "With two points, the result")
        for rng in (generator(), generator(1))
    )
    if first[0] == second[0]:
        raise Wrong("Your estimate is the same for two different seeds. Draw the points with rng.")
    return "A test from 0 to 1 could not show the bug, because that interval has a width of 1."


def _without_the_middle(answer: object) -> str:
    given, right = as_shares(answer, 2), np.array([1 - (1 - 0.81) ** 2, (1 - 0.01) ** 2])
    if np.allclose(given, right, atol=6e-5):
        return "Together they give the bridge's reliability: 0.1 × 0.9639 + 0.9 × 0.9801 = 0.97848."
    if np.allclose(given, right[::-1], atol=6e-5):
        raise Wrong("The values are swapped. Give first the value for a broken middle link.")
    if np.isclose(given, [right.round(digits) for digits in (2, 3, 4)]).any(axis=0).all():
        raise Wrong("Your values are right, but rounded too much. Give four decimal places.")
    if np.isclose(1 - given, right, atol=0.001).any():
        raise Wrong("Give the probability that the network works, and not that it fails.")
    if abs(given[0] - right[0]) > 6e-5:
        raise Wrong(
            "The first value is wrong. Without the middle link, there are two routes of two links "
            "each. What is the probability that both routes fail?"
        )
    raise Wrong(
        "The first value is right. If the middle link always works, you can treat a and b as one "
        "node."
    )


def _project_end(
    start: Callable[[list[float]], float] = max, whole: Callable[[list[float]], float] = max
) -> Version:
    """Return a version that makes a task's start, and the project's end, from lists of ends."""

    def version(durations: dict[str, float], before: dict[str, list[str]]) -> float:
        ends: dict[str, float] = {}
        for task, duration in durations.items():
            ends[task] = duration + start([0.0, *(ends[other] for other in before[task])])
        return whole(list(ends.values()))

    return version


def _finish(function: Callable[..., object]) -> str:
    cases: list[Case] = [
        ({"a": 2.0}, {"a": []}),
        ({"a": 2.0, "b": 3.0}, {"a": [], "b": ["a"]}),
        ({"a": 2.0, "b": 3.0, "c": 1.0}, {"a": [], "b": [], "c": ["a", "b"]}),
        ({"a": 3.0, "b": 2.0, "c": 1.0}, {"a": [], "b": [], "c": ["a", "b"]}),
        ({"a": 1.0, "b": 9.0, "c": 1.0}, {"a": [], "b": ["a"], "c": ["a"]}),
        (dict.fromkeys("abcd", 2.0), {"a": [], "b": ["a"], "c": ["b"], "d": ["a", "c"]}),
    ]
    # The order of the tasks is not the alphabetical order of their names.
    cases.append(({"walls": 4.0, "roof": 2.0}, {"walls": [], "roof": ["walls"]}))
    rng, tasks = generator(), "abcdefghijklmnop"
    for _ in range(10):
        before = {
            task: [x for x in tasks[:i] if rng.random() < 0.3] for i, task in enumerate(tasks)
        }
        cases.append(({task: round(1 + 9 * rng.random(), 1) for task in tasks}, before))
    mistakes: dict[str, Version] = {
        "A task starts at the latest end time of the tasks that it waits for. Do not add up these "
        "end times.": _project_end(sum),
        "The last task in the dictionary is not always the last to end.": _project_end(
            whole=lambda ends: ends[-1]
        ),
        "A task must wait for all the tasks in its list, and not only for the last of them.": (
            _project_end(start=lambda ends: ends[-1])
        ),
        "Do not add up all the durations. Tasks that do not wait for each other run at the same "
        "time.": lambda days, _: sum(days.values()),
        "Use the end times of the earlier tasks, and not their durations.": lambda days, before: (
            max(
                days[task] + max((days[other] for other in before[task]), default=0)
                for task in days
            )
        ),
    }
    require_cases(function, cases, _project_end(), mistakes)
    return "To get the whole simulator, call your function on many sets of random durations."


def _trials(answer: object) -> str:
    given = as_number(answer)
    if 3.8e8 <= given <= 4.01e8:
        return "You need about 400 hits for any small p, so the cost is proportional to 1/p."
    if 0.9e8 <= given <= 1.1e8:
        raise Wrong(
            "With that many trials, the standard error is 10% of p. But a 95% interval extends "
            "about twice as far on each side."
        )
    if 380 <= given <= 401:
        raise Wrong("That is the number of hits that you need. How many trials give so many hits?")
    raise Wrong(
        "The interval extends 1.96 √(p/n) on each side, and this must equal p/10. Solve for n."
    )


class _Stratified(np.random.Generator):
    """A generator whose next simple draw is the quantile ``level`` of its distribution.

    Going through evenly spread levels takes almost all the chance out of the mean of a one-draw
    answer, and leaves the mean of any answer unbiased.
    """

    level: float | None = None

    def random(self, size: Size | None = None) -> FloatOrArray:  # type: ignore[override]
        if self.level is None or size not in (None, 1):
            return super().random(size)
        u, self.level = self.level, None
        return u if size is None else np.array([u])

    def uniform(self, low: float = 0, high: float = 1, size: Size | None = None) -> FloatOrArray:  # type: ignore[override]
        return low + (high - low) * self.random(size)

    def exponential(self, scale: float = 1, size: Size | None = None) -> FloatOrArray:  # type: ignore[override]
        u = self.random(size)
        return -scale * (math.log1p(-u) if size is None else np.log1p(-u))


def _rare(function: Callable[..., object]) -> str:
    rng, strata = _Stratified(generator().bit_generator), scaled(250_000, least=1000)

    def trials() -> Iterator[Case]:
        for rng.level in (
            (np.arange(strata).repeat(2) + generator(1).random(2 * strata)) / strata
        ).tolist():
            yield (rng,)

    results = all_numbers(call_on_each(function, trials()))
    if not results.any():
        raise Wrong("Every call gives 0. Draw from a proposal under which X > 20 is common.")
    if results.max() >= 1:
        if 0 < results.min() < 1e-6:
            advice = "You never return 0. A draw that is not above 20 must give 0."
        else:
            advice = "The weight is (true density) / (proposal density), which is tiny for a hit."
        raise Wrong(
            f"One of your results is {results.max():.3g}, but the probability is only "
            f"{math.exp(-20):.3g}. {advice}"
        )
    found = results.clip(-1, 1) / math.exp(-20)
    # Two trials in each stratum show its variance. They can miss a jump, so allow for a few.
    error = math.sqrt(((found[::2] - found[1::2]) ** 2).sum()) / len(found)
    if abs(found.mean() - 1) > STANDARD_ERRORS * error + 4 * np.abs(found).max() / strata:
        hits = found[found != 0]
        advice = ""
        if hits.std() < 1e-9 * abs(hits.mean()) and len(hits) < len(found):
            advice = (
                "All your hits have the same weight. The weight is (true density) / (proposal "
                "density), at the value that you drew."
            )
        elif 0.5 < found.mean() < 1 and hits.min() > 1e-4 * hits.max() and hits.std() > 1e-6:
            advice = "Can your proposal reach every x above 20?"
        raise Wrong(f"Your mean is {found.mean():.5g} times the true probability. {advice}")
    if found.std() > 7:
        raise Wrong(
            "Your mean may be right, but your results vary too much. Choose a proposal that gives "
            "more values just above 20."
        )
    if rng.level is not None and rng.bit_generator.state == generator().bit_generator.state:
        raise Wrong("Draw a value from your proposal with rng, and compute its weight.")
    if found.var() < 1e-12:
        return "Your variance is 0, because your proposal is the distribution of X given X > 20."
    return (
        f"If p is the probability, your variance is {found.var():.2g} × p². The variance of plain "
        "sampling is 490 million × p²."
    )


EXERCISES = {
    "12.1": Exercise(
        "integrate",
        _integrate,
        hints=(
            "What does the faulty function return for the constant function 1, from 2 to 5? What "
            "should it return?",
            "The points must be uniform on the whole interval. You must also multiply both results "
            "by the width of the interval.",
        ),
        explanation="If the points are uniform on the interval, the mean of $f$ is (integral) / "
        "(width). So we multiply each value by the width, which also scales the standard error.",
        code='''
        def integrate(f, low, high, n, rng):
            """Return an estimate of the integral of `f`, and its standard error.

            The integral is from `low` to `high`. It uses `n` points from the generator `rng`.
            """
            # Evaluate f at uniform points of the interval, and multiply by the width.
            values = (high - low) * f(low + (high - low) * rng.random(n))
            return values.mean(), values.std(ddof=1) / n**0.5
        ''',
        rules=(ONLY_RNG,),
    ),
    "12.2": Exercise(
        "broken_and_perfect",
        _without_the_middle,
        hints=(
            "Links in series work if all of them work. Links in parallel work if at least one of "
            "them works.",
            "If the middle link is broken, there are two routes in parallel, and each works with "
            "probability 0.81. If it always works, there are two stages in series, and each stage "
            "has two links in parallel.",
        ),
        explanation="If the middle link is broken, the network fails only if both routes fail, so "
        "the reliability is $1 - (1 - 0.81)^2 = 0.9639$. If the middle link always works, we need "
        "one of the two links at $s$, and one of the two links at $t$. So the reliability is "
        "$(1 - 0.1^2)^2 = 0.9801$.",
        code="broken_and_perfect = (0.9639, 0.9801)",
    ),
    "12.3": Exercise(
        "finish_date",
        _finish,
        hints=(
            "Go through the tasks in order, and keep a dictionary of the times at which they end.",
            "A task starts when all the tasks that it waits for have ended. If it waits for no "
            "task, `max(..., default=0)` gives it the start time 0.",
        ),
        explanation="A task starts at the latest end time of the tasks that it waits for. Its own "
        "end time is its start time plus its duration. The project ends at the latest end time.",
        code='''
        def finish_date(durations, before):
            """Return the time at which the project ends.

            `durations` gives each task's duration, and `before` gives the tasks that it waits for.
            """
            ends = {}
            for task, duration in durations.items():
                # The task starts when all the tasks that it waits for have ended.
                ends[task] = duration + max((ends[other] for other in before[task]), default=0)
            return max(ends.values())
        ''',
    ),
    "12.4": Exercise(
        "trials_needed",
        _trials,
        hints=(
            "For a small $p$, the fraction of hits has a standard error of about $\\sqrt{p/n}$.",
            "A 95% interval extends 1.96 standard errors on each side. So solve "
            "$1.96\\sqrt{p/n} = p/10$ for $n$.",
        ),
        explanation="We need $1.96\\sqrt{p/n} = p/10$. This gives $n = 19.6^2/p$, which is 384 "
        "million trials.",
        code="trials_needed = 19.6**2 / 1e-6",
    ),
    "12.5": Exercise(
        "one_weighted_trial",
        _rare,
        hints=(
            "As your proposal, try an exponential distribution with a mean of about 20.",
            "This proposal has the density $e^{-x/20}/20$, and the true density is $e^{-x}$. So "
            "the weight is $20\\,e^{-x + x/20}$.",
        ),
        explanation="If the proposal is exponential with mean 20, more than a third of the draws "
        "are hits. An even better proposal is 20 plus an exponential value with mean 1. Every draw "
        "is then a hit, and every weight is exactly $e^{-20}$.",
        code='''
        import math

        def one_weighted_trial(rng):
            """Return the weighted result of one trial, using the generator `rng`."""
            # Draw from the proposal, which has mean 20.
            x = rng.exponential(20)
            # A hit counts as its weight: the true density divided by the proposal density.
            return (x > 20) * math.exp(-x) / (math.exp(-x / 20) / 20)
        ''',
        rules=(ONLY_RNG,),
    ),
}

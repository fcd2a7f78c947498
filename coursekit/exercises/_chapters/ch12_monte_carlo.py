"""Exercises of chapter 12: Monte Carlo."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from coursekit.exercises._frame import Exercise, Wrong, as_number, as_numbers, call


def _integrate(function: Callable[..., object]) -> str:
    for f, low, high, exact, spread in [
        (np.exp, 0.0, 1.0, math.e - 1, 0.492),
        (np.square, 2.0, 5.0, 39, 18.3),
    ]:
        rng = np.random.default_rng(1)
        mean, error = as_numbers(call(function, f, low, high, 20_000, rng), 2, "The result")
        due, where = spread / 20_000**0.5, f"From {low:g} to {high:g}"
        if abs(mean - exact) > 6 * due:
            advice = "The points must be spread from low to high."
            if abs(mean * (high - low) - exact) < 6 * due:
                advice = "That is the mean height. An area is a height times a width."
            raise Wrong(f"{where} you give {mean:.4g}, and the integral is {exact:.4g}. {advice}")
        if not math.isclose(error, due, rel_tol=0.1):
            raise Wrong(
                f"{where} the estimate is right, but its standard error is about {due:.2g}, and "
                f"not {error:.2g}. It is s/√n, scaled just as the estimate is."
            )
    return "A test on [0, 1] could never have shown the fault, as the width is 1."


def _without_the_middle(answer: object) -> str:
    given, right = as_numbers(answer, 2), [1 - (1 - 0.81) ** 2, (1 - 0.01) ** 2]
    if np.allclose(given, right, atol=6e-5):
        return "Weighted by 0.1 and 0.9 they give 0.97848, the reliability of the bridge."
    if np.allclose(given, right[::-1], atol=6e-5):
        raise Wrong("Give first the value when the middle link is broken.")
    if np.allclose(given, right, atol=0.0045):
        raise Wrong("That is close. Give four decimal places.")
    if any(np.allclose(other, right, atol=0.001) for other in (given / 100, 1 - given)):
        raise Wrong("Give the probability that the network works, from 0 to 1.")
    if abs(given[0] - right[0]) > 6e-5:
        raise Wrong("With no middle link there are two routes of two links. When do both fail?")
    raise Wrong("The first is right. With a perfect middle link, a and b are as good as one node.")


def _finish(function: Callable[..., object]) -> str:
    cases = [
        ({"a": 2.0, "b": 3.0}, {"a": [], "b": ["a"]}, 5, "A task starts when those before it end."),
        (
            {"a": 2.0, "b": 3.0, "c": 1.0},
            {"a": [], "b": [], "c": ["a", "b"]},
            4,
            "It waits for the latest of them.",
        ),
        (
            {"a": 1.0, "b": 9.0, "c": 1.0},
            {"a": [], "b": ["a"], "c": ["a"]},
            10,
            "The last in the list need not end last.",
        ),
        (
            dict.fromkeys("abcd", 2.0),
            {"a": [], "b": ["a"], "c": ["b"], "d": ["a", "c"]},
            8,
            "Use the dates at which they end, and not their durations.",
        ),
    ]
    for durations, before, right, advice in cases:
        given = as_number(call(function, dict(durations), dict(before)), "The result")
        if given != right:
            raise Wrong(
                f"With {durations} and {before} you give {given:g}, and it is {right}. {advice}"
            )
    return "Call it on many random sets of durations, and you have the whole simulator."


def _trials(answer: object) -> str:
    given = as_number(answer)
    if 3.6e8 <= given <= 4.2e8:
        return "About 400 hits, whatever the probability: the cost is inversely proportional to it."
    if 0.9e8 <= given <= 1.1e8:
        raise Wrong("That makes the standard error 10%. The half-width is about twice that.")
    raise Wrong("The half-width is 1.96 √(p/n), and it must be a tenth of p. Solve for n.")


def _rare(function: Callable[..., object]) -> str:
    rng, exact = np.random.default_rng(1), math.exp(-20)
    found = (
        np.array([as_number(call(function, rng), "The result") for _ in range(20_000)]).clip(-1, 1)
        / exact
    )
    if not found.any():
        raise Wrong("Every call gives 0. Draw from a law under which X > 20 is common.")
    if abs(found.mean() - 1) > 6 * found.std() / 20_000**0.5 + 1e-6:
        raise Wrong(
            f"Your mean is {found.mean():.3g} times the truth. The weight is the density that X "
            "should have had, over the one that you drew it from; and 0 unless X > 20. Can "
            "your proposal reach every x above 20?"
        )
    if found.std() > 7:
        raise Wrong("The mean may be right, but the values vary too much. Aim nearer to 20.")
    if rng.random() == np.random.default_rng(1).random():
        raise Wrong("Make your draw with rng, and work out its weight.")
    if found.var() < 1e-12:
        return "Your variance is 0: the proposal is exactly the law of X given that X > 20."
    return f"Your variance is {found.var():.2g} times p², where plain sampling has 490 million."


EXERCISES = {
    "12.1": Exercise(
        "integrate",
        _integrate,
        hints=(
            "Try the faulty function on the constant 1, from 2 to 5.",
            "The points must cover the interval, and both results must be multiplied by its width.",
        ),
        explanation="The mean of $f$ at uniform points is the integral divided by the width.",
        code="""
        def integrate(f, low, high, n, rng):
            values = (high - low) * f(low + (high - low) * rng.random(n))
            return values.mean(), values.std(ddof=1) / n**0.5
        """,
    ),
    "12.2": Exercise(
        "broken_and_perfect",
        _without_the_middle,
        hints=(
            "Links in series all have to work. Of links in parallel, one is enough.",
            "Broken: two routes, each working with probability 0.81. Perfect: two stages, each of "
            "two links side by side.",
        ),
        explanation="$1 - (1 - 0.81)^2 = 0.9639$, and $(1 - 0.1^2)^2 = 0.9801$.",
        code="broken_and_perfect = (0.9639, 0.9801)",
    ),
    "12.3": Exercise(
        "finish_date",
        _finish,
        hints=(
            "Go through the tasks in order, and keep a dictionary of the dates at which they end.",
            "`max(..., default=0)` deals with a task that waits for nothing.",
        ),
        explanation="A task ends at the latest end of those before it, plus its own duration.",
        code="""
        def finish_date(durations, before):
            ends = {}
            for task, duration in durations.items():
                ends[task] = duration + max((ends[other] for other in before[task]), default=0)
            return max(ends.values())
        """,
    ),
    "12.4": Exercise(
        "trials_needed",
        _trials,
        hints=(
            "For a small $p$, the standard error of the share is about $\\sqrt{p/n}$.",
            "$1.96\\sqrt{p/n} = p/10$.",
        ),
        explanation="$n = 19.6^2/p$, which is 384 million.",
        code="trials_needed = 19.6**2 / 1e-6",
    ),
    "12.5": Exercise(
        "one_weighted_trial",
        _rare,
        hints=(
            "Draw $X$ from an exponential law with a mean of about 20.",
            "Its density is $e^{-x/20}/20$, so the weight is $20\\,e^{-x + x/20}$.",
        ),
        explanation="With a mean of 20, more than a third of the draws hit. Drawing 20 plus an "
        "exponential is better still: every weight is then exactly $e^{-20}$.",
        code="""
        import math

        def one_weighted_trial(rng):
            x = rng.exponential(20)
            return (x > 20) * math.exp(-x) / (math.exp(-x / 20) / 20)
        """,
    ),
}

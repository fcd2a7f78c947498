"""Exercises of chapter 08: rejection."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable

import numpy as np

from coursekit import plots, variates
from coursekit._arrays import BELOW_ONE
from coursekit._formulas import Formula
from coursekit._types import FloatOrArray, Floats
from coursekit.exercises._frame import (
    GENERATORS,
    ONLY_UNIFORMS,
    Exercise,
    ExerciseRng,
    Rule,
    Wrong,
    as_number,
    as_numbers,
    call,
    draws,
    equally_common,
    require_draws,
    scaled,
    too_many,
)


def _fair_toss(function: Callable[..., object]) -> str:
    for p, count in [(0.7, 150_000), (0.04, 20_000)]:
        rng = ExerciseRng()

        def coin(p: float = p, rng: ExerciseRng = rng) -> int:
            return int(rng.random() < p)

        tosses = draws(function, coin, count=count)
        if not np.isin(tosses, [0, 1]).all():
            raise Wrong("Your function must return 0 or 1.")
        if not equally_common(tosses, 2):
            raise Wrong(
                f"With a coin that shows 1 with probability {p}, your function returns 1 in "
                f"{tosses.mean():.1%} of the calls. A pair of tosses has four possible results. "
                "Which two of them are equally likely? After any other result, make two new tosses."
            )
        if not equally_common(2 * tosses[:-1:2] + tosses[1::2], 4):
            raise Wrong("Half of your results are 1, but each result depends on the previous one.")
    if len(tosses) >= 100:  # a smaller round cannot yet reveal the faults above, which come first
        for side in (0, 1):
            _require_no_limit_on_tosses(function, side)
    return (
        "Your method does not need to know the probability p of a 1. A pair of tosses has two "
        "different results with probability 2p(1 − p)."
    )


def _require_no_limit_on_tosses(function: Callable[..., object], side: int) -> None:
    """Refuse an answer that decides after seeing only one side, which no exact method can do."""
    repeats = 400  # few enough for a recursive answer
    tosses = 0
    rng = ExerciseRng()

    def coin() -> int:
        nonlocal tosses
        tosses += 1
        return side if tosses <= repeats else int(rng.random() < 0.5)

    call(function, coin)
    if 0 < tosses <= repeats:
        raise Wrong(
            f"Your function returned a result after {tosses} tosses that were all {side}. With a "
            "very biased coin, it would nearly always return that result. Do not limit the number "
            "of tosses."
        )


def _best_box(answer: object) -> str:
    c, uniforms = as_numbers(answer, 2)
    if math.isclose(c, 2 / 3, rel_tol=0.005):
        raise Wrong("2/3 is the position of the peak. The box must have the height of the peak.")
    if not math.isclose(c, 16 / 9, rel_tol=0.005):
        fault = "cuts off the peak" if c < 16 / 9 else "is higher than necessary"
        raise Wrong(f"A box of height {c:g} {fault}. The peak is where the derivative of f is 0.")
    if c < 16 / 9 - 1e-12:
        raise Wrong(f"A box of height {c:g} is very slightly below the peak. Round c up.")
    if math.isclose(uniforms, 16 / 9, rel_tol=0.005):
        raise Wrong(
            "Your c is correct. It is the mean number of trials, but each trial uses two uniforms."
        )
    if not math.isclose(uniforms, 32 / 9, rel_tol=0.005):
        raise Wrong(
            "Your c is correct, but your second number is not. A draw needs c trials on average. "
            "How many uniforms does each trial use?"
        )
    return "This box keeps a fraction 1/c = 9/16 of the darts."


def _require_outline(draw: Callable[[ExerciseRng], float], low: float, density: Formula) -> None:
    """Trace the edge of the region in which darts are kept, in a box that ends at x = 1.

    This finds a fault too small to show in a sample. It applies to an answer that makes a dart from
    two uniforms, in either order, and leaves any other method alone.
    """

    def is_kept(across: float, up: float, order: int) -> bool:
        x = draw(ExerciseRng(first=[across, up][::order]))
        return math.isclose(x, low + (1 - low) * across, abs_tol=1e-12)

    for order in (1, -1):
        kept = functools.partial(is_kept, order=order)
        if not (kept(0.3, 1e-9) and kept(0.9, 1e-9)) or kept(0.9, BELOW_ONE):
            continue
        unlucky = ExerciseRng(first=[*[0.9, BELOW_ONE][::order] * 100, *[0.3, 1e-9][::order]])
        if math.isclose(draw(unlucky), low + (1 - low) * 0.9):
            raise Wrong(
                "After many rejections, your function returns a rejected dart. It must continue "
                "until a dart is accepted."
            )
        below, above = 0.0, 1.0
        for _ in range(30):
            middle = (below + above) / 2
            below, above = (middle, above) if kept(0.9, middle) else (below, middle)
        count = scaled(100)
        for across in ((np.arange(count) + 0.5) / count).tolist():
            x, reference = low + (1 - low) * across, low + (1 - low) * 0.9
            edge = below * density(x) / density(reference)
            if edge > 1 + 1e-6:
                raise Wrong(f"Your box is too low: at x = {x:.3g}, the density is above it.")
            if not kept(across, edge * (1 - 1e-6)) or (edge < 0.999 and kept(across, edge + 1e-6)):
                raise Wrong(
                    "A dart must be kept if and only if it is under the density at its own x. "
                    f"Your probabilities of keeping x = {x:.3g} and x = {reference:.3g} do not "
                    "have the same ratio as the densities at these two points."
                )


def _retry(function: Callable[..., object]) -> str:
    beta = variates.Beta(2, 4)
    _require_outline(lambda rng: as_number(call(function, rng)), 0, lambda x: x * (1 - x) ** 3)
    mistakes = {
        "Your draws are uniform, because no x is ever rejected. Draw a new x in each trial.": (
            variates.Uniform()
        ),
    }
    invertible = variates.NumericalInverse(beta.cdf, 0, 1)
    require_draws(function, (ExerciseRng(),), invertible, mistakes, count=200_000)
    return (
        "After a rejection, both x and the height must be drawn again. The faulty function never "
        "rejected an x, so its draws were uniform."
    )


def _gamma(x: Floats) -> Floats:
    return 2 * np.sqrt(x / math.pi) * np.exp(-x)


def _envelope(answer: object) -> str:
    rate, c = as_numbers(answer, 2)
    if not (1e-3 < rate < 1e3 and 0 < c < 1e6):
        raise Wrong("Give the rate and then c. Both must be positive, and neither is far from 1.")
    if c < 1 <= rate:
        raise Wrong("Give the rate first, and c second. The constant c is never below 1.")
    if rate >= 1:
        raise Wrong(
            f"With a rate of {rate:g}, the ratio f(x)/g(x) grows without limit, so no c is enough. "
            "Choose a rate below 1."
        )
    peak = 1 / (2 * (1 - rate))
    needed = 2 * math.sqrt(peak / math.pi / math.e) / rate
    if c < needed:
        raise Wrong(
            f"Your envelope is below the density at x = {peak:.3g}. This rate needs c = "
            f"{math.ceil(1e4 * needed) / 1e4:g}. Always round c up.",
            lambda ax: plots.rejection(
                [peak],
                [c * rate * math.exp(-rate * peak)],
                _gamma,
                lambda x: c * rate * np.exp(-rate * x),
                span=(0, 6),
                ax=ax,
            ),
        )
    if c > 1.3:
        if needed <= 1.3:
            advice = "Lower c, and keep this rate."
        else:
            advice = f"This rate needs c = {needed:.3g}, so try another rate."
        raise Wrong(f"Your envelope is valid, but c must be at most 1.3. {advice}")
    return (
        "The smallest possible c is 1.2574, with a rate of 2/3. That proposal has the same mean "
        "as the target."
    )


def _thrifty(function: Callable[..., object]) -> str:
    calls = 0

    def f(x: FloatOrArray) -> FloatOrArray:
        nonlocal calls
        calls += np.size(x)
        return np.cos(x)

    count = scaled(300_000)
    mistakes = {"No draw is negative. Propose x uniformly from -1 to 1.": lambda x: x.min() >= 0}
    cosine = variates.Inversion(lambda u: np.arcsin((2 * u - 1) * math.sin(1)))
    require_draws(function, (f, ExerciseRng()), cosine, mistakes, count=count)
    if too_many(min(calls, count), count, 1 / 20):
        message = f"Your function calls f {calls / count:.2f} times per draw, which is too often."
        if 0.15 < calls / count < 0.25:
            message += " You can reject a dart above the upper bound without calling f."
        raise Wrong(message)
    if not calls and count >= 20_000:
        raise Wrong(
            "Your function never calls f. If a dart is between the two bounds, only f can tell "
            "whether to accept it."
        )
    remark = f"Your function called f {calls:,} times in {count:,} draws."
    _require_outline(lambda rng: as_number(call(function, f, rng)), -1, np.cos)
    return remark


EXERCISES = {
    "08.1": Exercise(
        "fair_toss",
        _fair_toss,
        hints=(
            "Let $p$ be the probability of a 1. Toss the coin twice, and write down the "
            "probability of each of the four possible results.",
            "The results (0, 1) and (1, 0) both have probability $p(1 - p)$. Reject the other two "
            "results.",
        ),
        explanation="Make pairs of tosses until the two tosses of a pair are different, and "
        "return the first toss of that pair. The pairs (0, 1) and (1, 0) are equally likely for "
        "any bias, so the result is fair. John von Neumann invented this method.",
        code='''
        def fair_toss(coin):
            """Return 0 or 1 with equal probability, by calling the biased `coin`."""
            while True:
                first, second = coin(), coin()
                if first != second:  # accept (0, 1) and (1, 0), and reject the other pairs
                    return first
        ''',
        if_endless="Does your loop make new tosses each time that it repeats?",
        rules=(Rule("Using no other source of randomness", repeatable=True, without=GENERATORS),),
    ),
    "08.2": Exercise(
        "c_and_uniforms",
        _best_box,
        hints=(
            "The lowest box has the same height as the peak of $f$. Find where $f'(x) = 0$.",
            "The derivative is $f'(x) = 12x(2 - 3x)$. A draw needs $c$ trials on average.",
        ),
        explanation="The peak is at $x = 2/3$, where $f(x) = 16/9$. So $c = 16/9$, and a draw "
        "needs $16/9$ trials on average. Each trial uses two uniforms, so a draw uses "
        "$32/9 \\approx 3.56$ uniforms on average.",
        code="c_and_uniforms = (16 / 9, 32 / 9)",
    ),
    "08.3": Exercise(
        "beta_draw",
        _retry,
        hints=(
            "Suppose that $x$ is 0.95, where $f$ is tiny. What does the faulty function return?",
            "The faulty function tries new heights until one is under the curve, so it eventually "
            "accepts every $x$.",
        ),
        explanation="The faulty function never rejects an $x$, so its draws have the uniform "
        "distribution of the proposal. Both $x$ and the height must be drawn inside the loop.",
        code='''
        def beta_draw(rng):
            """Return one draw from Beta(2, 4), using the generator `rng`."""
            while True:
                x, y = rng.random(), 2.11 * rng.random()  # a new dart in the box
                if y < 20 * x * (1 - x) ** 3:  # accept it if it is under the density
                    return x
        ''',
        if_endless="Do you draw a new x inside the loop? If f(x) is tiny, almost every height is "
        "rejected.",
        rules=(ONLY_UNIFORMS,),
    ),
    "08.4": Exercise(
        "rate_and_c",
        _envelope,
        hints=(
            "For a rate $r < 1$, the smallest valid $c$ is the maximum of $f(x) / (r e^{-rx})$. "
            "You can find this maximum on a fine grid of $x$, and try several rates.",
            "The maximum is at $x = 1/(2(1 - r))$, and equals $\\sqrt{2/(\\pi e (1 - "
            "r))}\\,/\\,r$.",
        ),
        explanation="For a rate $r$, the smallest valid constant is "
        "$c = \\sqrt{2/(\\pi e(1 - r))}/r$. This is smallest when $r^2(1 - r)$ is largest, which "
        "happens at $r = 2/3$. The constant is then 1.2574, after rounding up.",
        code="rate_and_c = (2 / 3, 1.258)",
    ),
    "08.5": Exercise(
        "thrifty_draw",
        _thrifty,
        hints=(
            "Throw darts into the box $[-1, 1] \\times [0, 1]$. The two bounds divide the box "
            "into three regions.",
            "If the dart is below the lower bound, return $x$. If it is above the upper bound, "
            "start again. Call `f` only if the dart is between the bounds.",
        ),
        explanation="Only a dart between the two bounds needs a call of `f`. That region has the "
        "area $1/60$, and the area under the curve is $2 \\sin 1 = 1.68$. The mean number of calls "
        "per draw is the ratio of these areas, which is about $1/100$.",
        code='''
        def thrifty_draw(f, rng):
            """Return one draw, using the generator `rng` and rarely calling the cosine `f`."""
            while True:
                x, y = 2 * rng.random() - 1, rng.random()  # a new dart in the box
                lower = 1 - x**2 / 2
                # Python stops as soon as it knows the result of "or" and "and",
                # so it calls f only if y is between the two bounds.
                if y < lower or (y < lower + x**4 / 24 and y < f(x)):
                    return x
        ''',
        rules=(
            ONLY_UNIFORMS,
            Rule("computes no cosine or sine in any other way", without=("cos", "sin")),
        ),
    ),
}

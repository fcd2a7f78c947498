"""Exercises of chapter 19: comparing systems."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable

import numpy as np

from coursekit import estimation, queues
from coursekit._checks import shown
from coursekit._types import Floats
from coursekit.exercises._frame import (
    ONLY_RNG,
    STANDARD_ERRORS,
    Exercise,
    Version,
    Wrong,
    all_numbers,
    as_limits,
    as_numbers,
    as_parts,
    as_unordered,
    call_on_each,
    generator,
    require_cases,
    scaled,
)

_STUDIES = [
    (True, "Each query is run on both databases, so its two times belong together."),
    (False, "Nothing links the tenth failure of one disk to the tenth failure of the other disk."),
    (True, "Each seed gives both schedulers the same day, and different days are independent."),
    (
        False,
        "The delays of successive packets are correlated, so the pairs are not independent. The "
        "two routers may also lose different packets.",
    ),
]


def _which_are_paired(answer: object) -> str:
    for letter, given, (right, reason) in zip("ABCD", as_parts(answer, 4), _STUDIES, strict=True):
        if not isinstance(given, int | np.bool_) or given not in (0, 1):
            raise Wrong(f"Answer True or False for each study. You gave {shown(given)}.")
        if given != right:
            raise Wrong(f"Look again at study {letter}. {reason}")
    return "In study D, you could use many seeds, and pair the two mean delays of each seed."


def _paired(function: Callable[..., object]) -> str:
    def ends(interval: object) -> list[float]:
        return as_limits(interval).tolist()

    def by_formula(differences: Floats, quantile: float, ddof: int) -> list[float]:
        half_width = quantile * differences.std(ddof=ddof) / math.sqrt(len(differences))
        return [differences.mean() - half_width, differences.mean() + half_width]

    rng, cases = generator(), [(np.array([5.0, 9, 4]), np.array([3.0, 4, 5]))]
    for size in (6, 25):
        x = rng.exponential(10, size)
        cases.append((x, x + rng.normal(1, 3, size)))
    mistakes: dict[str, Version] = {
        "Your interval is for y − x. It should be for x − y.": lambda x, y: ends(
            estimation.paired(y, x)
        ),
        "Sorting x and y separately breaks the pairs.": lambda x, y: ends(
            estimation.paired(sorted(x), sorted(y))
        ),
        "You treat the samples as independent. Subtract within each pair first.": lambda x, y: ends(
            estimation.unpaired(x, y)
        ),
        "You return the 90% interval. Return the 95% interval.": lambda x, y: ends(
            estimation.paired(x, y, confidence=0.9)
        ),
        "You use 1.96. Use Student's quantile.": lambda x, y: by_formula(x - y, 1.96, ddof=1),
        "Your variance divides by n. Use ddof=1 to divide by n − 1.": lambda x, y: by_formula(
            x - y, estimation.critical_value(0.95, len(x) - 1), ddof=0
        ),
    }
    require_cases(
        function,
        cases,
        lambda x, y: ends(estimation.paired(x, y)),
        mistakes,
        read=ends,
        tolerance=1e-4,
    )
    return "Sorting put similar values together, so the differences varied too little."


def _in_step(function: Callable[..., object]) -> str:
    def days(balk: float, count: int) -> Floats:
        cases = ((balk, generator(day)) for day in range(scaled(count, least=100)))
        found = all_numbers(call_on_each(function, cases)).clip(-1e9, 1e9)
        due = _mean_waits(balk)
        # A day's mean wait is skewed, so allow a little more than for a normal one.
        error = 1.2 * due.std() * math.sqrt(1 / len(found) + 1 / len(due))
        if abs(found.mean() - due.mean()) > STANDARD_ERRORS * error:
            raise Wrong(
                f"With balk = {balk}, your mean wait is {found.mean():.2f} on average. It "
                f"should be {due.mean():.2f}. Your function must simulate the same model as `shop`."
            )
        return found

    few, more, _ = days(0.1, 3000), days(0.15, 500), days(0.85, 1000)
    correlation = np.corrcoef(few[: len(more)], more)[0, 1]
    if not correlation > 0.9:  # more days will show whether this is only sampling error
        more = days(0.15, 3000)
        correlation = np.corrcoef(few, more)[0, 1]
    # On Fisher's scale, a sample's correlation has a standard error of about 1/√n.
    if not correlation > math.tanh(math.atanh(0.9) - STANDARD_ERRORS / math.sqrt(len(more))):
        raise Wrong(
            "Your mean waits are right. But with the same seed, the results for balk = 0.1 and "
            f"balk = 0.15 have a correlation of only {correlation:.2f}. Does visitor number 50 use "
            "the same random numbers in both runs, for arriving, for balking and for the service?"
        )
    return f"With the same seeds, your two sets of results have a correlation of {correlation:.2f}."


@functools.cache
def _mean_waits(balk: float, days: int = 40_000) -> Floats:
    """Simulate many days of the shop side by side."""
    rng = np.random.default_rng(0)
    work, waited, stayed = np.zeros((3, days))
    for _ in range(200):
        work = np.maximum(0, work - rng.exponential(size=days))
        stays = rng.random(days) >= balk
        waited, stayed = waited + stays * work, stayed + stays
        work += stays * rng.exponential(size=days)
    return waited / stayed


def _counterexample(answer: object) -> str:
    times = as_unordered(answer, None)
    if not 1 <= len(times) <= 1000:
        raise Wrong(f"Give from 1 to 1,000 arrival times. You gave {len(times):,}.")
    if times[0] < 0 or times[-1] > 1e6:
        raise Wrong("Every arrival time must be between 0 and 1,000,000.")
    small, large = (queues.replay(times, np.ones_like(times), capacity=size) for size in (1, 2))
    if (alone := times[small.admitted & ~large.admitted]).size:
        return f"At time {alone[0]:g}, the smaller system is empty and the larger system is full."
    raise Wrong(
        f"Capacity 1 loses the customers who arrive at {shown(times[~small.admitted].tolist())}, "
        f"and capacity 2 loses those at {shown(times[~large.admitted].tolist())}. You need an "
        "arrival at a moment when the smaller system is empty and the larger system is full. This "
        "is possible only if their services end at different times."
    )


def _effects(answer: object) -> str:
    given, right = as_numbers(answer, 3), np.array([-8, -6, 4])
    if np.allclose(given, right):
        return "The interaction is positive: each improvement saves less when the other is present."
    if np.allclose(given[:2], right[:2]):
        if math.isclose(abs(given[2]), 8):
            advice = "Subtract the means of two rows, not their sums."
        else:
            advice = (
                "Its + rows are those in which the two signs are equal: the first and the last."
            )
        raise Wrong(f"The two effects are right, but the interaction is not. {advice}")
    mistakes = {
        (-12, -10): "You compared each factor with the first row only. Use all four rows.",
        (8, 6): "The signs are wrong. An effect is (mean at +) − (mean at −).",
        (-6, -8): "Give the effect of the cache first, and then the effect of the disk.",
        (-16, -12): "You subtracted the sums of two rows. Subtract their means.",
        (-4, -3): "Your effects are half as large as ours, which are (mean at +) − (mean at −).",
    }
    for effects, advice in mistakes.items():
        if np.allclose(given[:2], effects):
            raise Wrong(advice)
    factor = "disk" if math.isclose(given[0], right[0]) else "cache"
    raise Wrong(
        f"The effect of the {factor} is not right. It is (mean of its two + rows) − (mean of its "
        "two − rows)."
    )


EXERCISES = {
    "19.1": Exercise(
        "may_pair",
        _which_are_paired,
        hints=(
            "Before you see the results, is there a reason why each value belongs with one "
            "particular value of the other list?",
            "The pairs must also be independent of each other.",
        ),
        explanation=" ".join(
            f"**{x}.** {why}" for x, (_, why) in zip("ABCD", _STUDIES, strict=True)
        ),
        code="may_pair = [True, False, True, False]",
    ),
    "19.2": Exercise(
        "paired_interval",
        _paired,
        hints=(
            "In the faulty function, which value of `y` is subtracted from `x[0]`?",
            "Subtract within the original pairs, and give the differences to "
            "`estimation.mean_interval`.",
        ),
        explanation="Sorting does not change the mean difference. But it replaces the true pairs "
        "by pairs of similar values, so the differences vary too little. The new pairs are also "
        "not independent.",
        code='''
        from coursekit import estimation

        def paired_interval(x, y):
            """Return (low, high), the 95% paired interval for the mean of `x` - `y`."""
            # Subtract within each pair, and apply Student's interval to the differences.
            interval = estimation.mean_interval(x - y)
            return interval.low, interval.high
        ''',
    ),
    "19.3": Exercise(
        "shop_in_step",
        _in_step,
        hints=(
            "In `shop`, a visitor who balks uses two random numbers, but a visitor who stays uses "
            "three.",
            "Draw a service time for every visitor, even for a visitor who balks. Or give each "
            "source of randomness its own stream, from `rng.spawn(3)`.",
        ),
        explanation="Every visitor uses three random numbers, whether or not the visitor balks. So "
        "visitor $k$ has the same arrival time and the same service time in both runs. A separate "
        "stream for each source of randomness works nearly as well.",
        code='''
        def shop_in_step(balk, rng):
            """Return the mean wait of `shop`, but use `rng` in the same way for every `balk`."""
            clock, free_at, waits = 0.0, 0.0, []
            for _ in range(200):
                # Draw all three numbers, even if the visitor will balk.
                interarrival = rng.exponential()
                u = rng.random()
                service = rng.exponential()
                clock += interarrival
                if u >= balk:  # the visitor stays
                    waits.append(max(0.0, free_at - clock))
                    free_at = clock + waits[-1] + service
            return sum(waits) / len(waits)
        ''',
        rules=(ONLY_RNG,),
    ),
    "19.4": Exercise(
        "arrival_dates",
        _counterexample,
        hints=(
            "Let the first customer arrive at 0, and the second during the first service. Only the "
            "larger system admits the second customer, and its services then end at 1, 2, 3, ….",
            "Let the third customer arrive at about 1.5, so that the smaller system is busy until "
            "2.5. Then fill the larger system just after time 2.",
        ),
        explanation="The larger system admits the first four customers, and is full from time 2.2 "
        "until time 3. The smaller system admits the customers who arrive at 0 and 1.5, and is "
        "empty again at 2.5. So only the smaller system admits the customer who arrives at 2.7.",
        code="arrival_dates = [0, 0.5, 1.5, 2.2, 2.7]",
    ),
    "19.5": Exercise(
        "three_effects",
        _effects,
        hints=(
            "The effect of the cache is (mean of the two rows with a cache) − (mean of the two "
            "rows without a cache).",
            "For the interaction, multiply the two signs in each row. Treat the product as the "
            "sign of a third factor, and compute its effect.",
        ),
        explanation="The effect of the cache is $(8 + 6)/2 - (20 + 10)/2 = -8$. The effect of the "
        "disk is $(10 + 6)/2 - (20 + 8)/2 = -6$. The interaction is "
        "$(20 + 6)/2 - (8 + 10)/2 = 4$.",
        code="three_effects = (-8, -6, 4)",
    ),
}

"""Exercises of chapter 06: testing generators."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from coursekit import generators, plots, randomness
from coursekit._types import Integers
from coursekit.exercises._frame import (
    GENERATORS,
    Exercise,
    Rule,
    Wrong,
    are_flat,
    as_integers,
    as_numbers,
    as_pvalue,
    call,
    catches,
    explained,
    generator,
    not_flat,
    pvalues_of,
    require_cases,
    scaled,
    too_many,
)
from coursekit.generators import HasRandom


def _by_hand(answer: object) -> str:
    statistic, count = as_numbers(answer, 2)
    if not math.isclose(statistic, 1, abs_tol=0.005):
        mistakes = {
            "That is S. Divide it by √n, where n is the number of bits.": 4,
            "Divide by √n, and not by n.": 1 / 4,
            "Write each value with four bits, leading zeros included.": 7 / math.sqrt(13),
        }
        raise Wrong(f"The monobit statistic is not {statistic:g}. {explained(statistic, mistakes)}")
    if count != 8:
        mistakes = {
            "The number of runs is (number of changes) + 1.": 7,
            "Join the four values, because a run can continue from one value into the next.": 10,
        }
        raise Wrong(
            f"The statistic is right, but the number of runs is not {count:g}. "
            f"{explained(count, mistakes)}"
        )
    return "The 16 bits have 10 ones and 8 runs. Neither number is unusual for fair bits."


def _runs(function: Callable[..., object]) -> str:
    def version(
        extra: int = 1, long_root: bool = False, divisor: float = 2
    ) -> Callable[[Integers], float]:
        def pvalue(bits: Integers) -> float:
            n, variance = len(bits), bits.mean() * (1 - bits.mean())
            excess = extra + np.count_nonzero(np.diff(bits)) - 2 * n * variance
            z = excess / (2 * math.sqrt(n) * (math.sqrt(variance) if long_root else variance))
            return math.erfc(abs(z) / math.sqrt(divisor))

        return pvalue

    rng, samples = generator(), [np.array([1, 0, 0, 1, 1, 0, 1, 0, 1, 1])]
    samples += [rng.permutation(np.arange(200) < ones).astype(int) for ones in (100, 108, 91, 103)]
    mistakes = {
        "The standard deviation of the number of runs is 2√n·π(1 − π).": version(long_root=True),
        "The number of runs is (number of changes) + 1.": version(extra=0),
        "Your z is right. The p-value is erfc(|z|/√2).": version(divisor=1),
        "Your z is right, but the p-value must include both tails.": lambda bits: (
            version()(bits) / 2
        ),
    }
    require_cases(function, list(zip(samples)), version(), mistakes, read=as_pvalue, tolerance=1e-4)
    return "The bug made |z| too small. To find such a bug, plot the p-values of a good source."


def _patterned(answer: object) -> str:
    bits = as_integers(answer, None)
    if len(bits) < 1000:
        raise Wrong(f"Your list needs at least 1,000 bits, but it has {len(bits)}.")
    if not set(bits) <= {0, 1}:
        raise Wrong("Each entry must be 0 or 1.")
    if randomness.monobit(bits, 1).pvalue < 0.01:
        raise Wrong(f"Monobit rejects your list, because {np.mean(bits):.1%} of its bits are ones.")
    if (outcome := randomness.runs(bits, 1)).pvalue < 0.01:
        raise Wrong(
            f"The runs test rejects your list. It has {outcome.statistic:.0f} runs, and should "
            f"have about {len(bits) // 2}."
        )
    if (p := randomness.approximate_entropy(bits, 1, m=2).pvalue) > 1e-6:
        raise Wrong(
            f"Your list passes monobit and runs. But approximate entropy gives p = {p:.2g}, which "
            "is not below 1e-6. Make each bit easier to guess from the two previous bits."
        )
    return "Monobit counts single bits, and runs counts pairs. Only triples reveal this defect."


def _own_generator(function: Callable[..., object]) -> str:
    size = 40_000

    def sample(seed: int) -> HasRandom:
        rng = call(function, seed)
        if not callable(getattr(rng, "random", None)):
            raise Wrong("Return a generator, such as generators.from_function(step, seed, m).")
        return rng

    def first(rng: HasRandom) -> list[float]:
        return as_numbers(call(rng.random, 20), 20, "The result of random(20)").tolist()

    start = first(sample(12345))
    if first(sample(12345)) != start:
        raise Wrong("The same seed must give the same values every time.")
    if first(sample(54321)) == start:
        raise Wrong("The seeds 12345 and 54321 give the same values. Each seed must give its own.")
    # A card fails a good generator once in 40,000 times, so only a failure on both counts.
    cards = [
        call(lambda s=seed: randomness.report_card(sample(s), size)) for seed in (12345, 54321)
    ]
    if all(card.failures for card in cards):
        largest = np.max(call(sample(12345).random, 1000))
        advice = (
            f"Its first 1,000 values are at most {largest:.2g}. The argument m of from_function "
            "must be the number of possible outputs."
        )
        raise Wrong(
            f"Your generator fails these tests: {', '.join(cards[0].failures)}. "
            f"{advice if largest < 0.6 else ''}",
            lambda ax: plots.report_cards({"seed 12345": cards[0], "seed 54321": cards[1]}, ax=ax),
        )
    return "Its card on 40,000 values has no failure. Other tests may still find a defect."


def _lag_test(function: Callable[..., object]) -> str:
    rng = generator()
    p = pvalues_of(function, ((rng.random(5000),) for _ in range(scaled(8000))))
    # The slack is wide because a test may count as few as 89 triples.
    if not are_flat(p, slack=0.03, may_be_cautious=True):
        raise not_flat(p)
    if too_many((p < 0.6).sum(), len(p), 0.8):
        advice = "Your results hardly vary. Do you return a fraction, and not a p-value?"
        raise not_flat(p, advice if p.std() < 0.1 else "")
    seeds = rng.integers(2**32, size=20).tolist()
    if not catches(function, (generators.named("mitchell-moore", n).random(5000) for n in seeds)):
        raise Wrong(
            "Your test is valid, but Mitchell–Moore passes it. The defect appears only when "
            "exactly the three values u[n − 55], u[n − 24] and u[n] are examined together."
        )
    return "Anyone who knows the recurrence of a generator can write a test that rejects it."


EXERCISES = {
    "06.1": Exercise(
        "statistic_and_runs",
        _by_hand,
        hints=(
            "With four bits each, 13 is 1101 and 3 is 0011.",
            "The sequence is 1101 0011 1110 0110. Ignore the spaces.",
        ),
        explanation="1101001111100110 has 10 ones and 6 zeros, so the statistic is "
        "$4/\\sqrt{16} = 1$. Its runs are 11, 0, 1, 00, 11111, 00, 11, 0.",
        code="statistic_and_runs = (1, 8)",
    ),
    "06.2": Exercise(
        "runs_test",
        _runs,
        hints=(
            "For fair bits, the bit changes with probability 1/2 at each of about $n$ places. What "
            "is the standard deviation of the number of changes?",
            "That standard deviation is $\\sqrt{n}/2$. Compare it with the faulty denominator when "
            "$\\pi = 1/2$.",
        ),
        explanation="The square root must cover only $n$. If it also covers $\\pi(1 - \\pi)$, the "
        "denominator is about twice as large as it should be. So $|z|$ is too small, and the test "
        "almost never rejects.",
        code='''
        import math

        def runs_test(bits):
            """Return the p-value of the runs test, for an array of `bits`."""
            n, share = len(bits), bits.mean()  # share is π, the fraction of ones
            count = 1 + (bits[1:] != bits[:-1]).sum()  # each change starts a new run
            # The square root covers only n.
            z = (count - 2 * n * share * (1 - share)) / (2 * math.sqrt(n) * share * (1 - share))
            return math.erfc(abs(z) / math.sqrt(2))
        ''',
    ),
    "06.3": Exercise(
        "patterned_bits",
        _patterned,
        hints=(
            "Half of the bits must be ones, and the runs must have a mean length of 2.",
            "Repeat a pattern of four bits.",
        ),
        explanation="Exactly half of the bits are ones, and the bit changes at every second step, "
        "so monobit and runs pass. But any two successive bits determine the next bit.",
        code="patterned_bits = [0, 0, 1, 1] * 250",
    ),
    "06.4": Exercise(
        "my_generator",
        _own_generator,
        hints=(
            "A good LCG with modulus $2^{64}$ has a lattice that is too fine for these tests.",
            "The low bits of that LCG are not random, so output only the top 32 bits. To do so, "
            "pass `output=lambda x: x >> 32` and `m=2**32` to `from_function`.",
        ),
        explanation="This is Knuth's 64-bit LCG, which outputs only the top 32 bits of its state. "
        "You could also combine two small generators, as in chapter 03.",
        code='''
        from coursekit import generators

        def my_generator(seed):
            """Return a 64-bit LCG that starts from `seed`, and outputs its top 32 bits."""

            def step(x):
                """Return the state that follows `x`."""
                return (6364136223846793005 * x + 1442695040888963407) % 2**64

            # `lambda x: x >> 32` is a short function that removes the lowest 32 bits of x.
            return generators.from_function(step, seed, m=2**32, output=lambda x: x >> 32)
        ''',
        rules=(
            Rule(
                "a generator of your own design, made with `from_function`",
                without=(
                    *GENERATORS,
                    "named",
                    "KISS",
                    "MRG32k3a",
                    "MT19937",
                    "PCG64",
                    "LEcuyer88",
                    "getrandbits",
                ),
                using=("from_function",),
            ),
        ),
    ),
    "06.5": Exercise(
        "lag_test",
        _lag_test,
        hints=(
            "Build triples $(u_{n-55}, u_{n-24}, u_n)$, and apply the order test to them.",
            "Cut the sample into rows of 56. Columns 0, 31 and 55 of a row are such a triple, and "
            "no two rows share a value.",
        ),
        explanation="For Mitchell–Moore, the last value of such a triple is never between the "
        "other two. So two of the six orders never occur, and the order test rejects. The rows "
        "share no values, so a good generator gives independent triples.",
        code='''
        from coursekit import randomness

        def lag_test(u):
            """Apply the order test to triples (u[n - 55], u[n - 24], u[n]) from the array `u`."""
            # Cut the sample into rows of 56 values, and drop the values that are left over.
            rows = u[: len(u) // 56 * 56].reshape(-1, 56)
            # Take one triple from each row, and join the triples into one sequence.
            return randomness.order(rows[:, [0, 31, 55]].ravel(), d=3).pvalue
        ''',
    ),
}

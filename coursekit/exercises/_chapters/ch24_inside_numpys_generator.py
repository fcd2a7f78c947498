"""Exercises of chapter 24: inside NumPy's generator."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from coursekit import variates
from coursekit._types import Floats
from coursekit.exercises._frame import (
    Exercise,
    Wrong,
    as_number,
    as_shares,
    call,
    generator,
    require_cases,
)


def _float_advice(function: Callable[..., object]) -> str:
    word = 3 * 2**40 + 3 * 2**10  # each of these mistakes gives a different result for this word
    given = as_number(call(function, word), "The result")
    if given == word / 2**64:
        return "Drop the low 11 bits before you divide, so that nothing has to be rounded."
    if given in ((word >> 11) / 2**64, (word >> 11) / (2**53 - 1)):
        return "You have kept the right 53 bits. Divide them by exactly 2**53."
    return ""


def _to_float(function: Callable[..., object]) -> str:
    words = [2**64 - 1, 0, 2**63, 2047, 2048, 3 * 2**10 + 2**40]
    for word in [*words, *generator().integers(2**64, size=14, dtype=np.uint64).tolist()]:
        given, due = as_number(call(function, word), "The result"), (word >> 11) / 2**53
        if given != due:
            advice = _float_advice(function)
            raise Wrong(f"to_float({word}) gives {given!r}, and should give {due!r}. {advice}")
    return "The largest word now gives 1 − 2⁻⁵³, so the logarithm of 1 − u is always finite."


def _biased_shares(answer: object) -> str:
    right, given = np.array([7 * 5536, 6 * 4464]) / 65536, as_shares(answer, 2)
    if np.allclose(given, [0.5536, 0.4464], atol=0.0002):
        raise Wrong(
            "Those would be the fractions if all codes were equally likely. But some codes come "
            "from 7 words, and the others come from 6."
        )
    if np.allclose(given, right[::-1], atol=0.0002):
        raise Wrong("Give the fraction of the codes below 5,536 first.")
    if not np.allclose(given, right, atol=0.0002):
        raise Wrong("65,536 is 6 × 10,000 + 5,536. Count the words that give each code.")
    return "Even with a perfect generator, a small code is 7/6 times as likely as a large one."


def _lemire(word: int, n: int) -> int:
    high, low = divmod(word * n, 2**32)
    return high if low >= 2**32 % n else -1


def _bounded(function: Callable[..., object]) -> str:
    rng, cases = generator(), [(2**31, 2), (0, 3), (1, 3), (2**32 - 1, 6), (0, 4)]
    for n in (7, 1001, 2**31 + 1, 3 * 2**30 + 1):  # the words on each side of the limit
        cases += [((2**32 % n + gap) * pow(n, -1, 2**32) % 2**32, n) for gap in (-1, 0)]
    cases += [(word, 3 * 2**30) for word in rng.integers(2**32, size=7).tolist()]
    mistakes = {
        "Your function never rejects a word, so it is as biased as a remainder.": (
            lambda word, n: word * n >> 32
        ),
        "Your function returns the remainder, which is biased. Start from word * n.": (
            lambda word, n: word % n
        ),
        "Keep the word if its low half is exactly equal to the limit.": (
            lambda word, n: word * n >> 32 if word * n % 2**32 > 2**32 % n else -1
        ),
    }
    require_cases(function, cases, _lemire, mistakes)
    return "Every result now comes from the same number of words."


def _undone(y: int, shift: int) -> int:
    return y and y ^ _undone(y >> shift, shift)


def _undo(function: Callable[..., object]) -> str:
    words = generator().integers(2**31, 2**32, size=8).tolist()
    cases = [(2, 1), (4, 1), (255, 2), (0, 1)]
    cases += [(words[0], shift) for shift in range(2, 33)]
    cases += [(y, shift) for shift in (11, 1) for y in words]
    mistakes = {
        "One step recovers only the highest 2 × shift bits, so you need more steps.": (
            lambda y, shift: y ^ (y >> shift)
        )
    }
    require_cases(function, cases, _undone, mistakes)
    return "A left shift is undone in the same way, so all of the tempering can be undone."


def _quick_share(function: Callable[..., object]) -> str:
    def by_length(widths: Floats) -> float:
        return float(widths[1:].sum() / widths[:-1].sum())

    mistakes = {
        "Each layer is chosen equally often, whatever its width.": by_length,
        "Include the top layer in the mean. Its probability of keeping a dart in step 3 is 0.": (
            lambda w: float(np.mean(w[1:-1] / w[:-2]))
        ),
    }
    cases = [(variates.ziggurat(layers),) for layers in (4, 8, 64, 256)]
    require_cases(function, cases, lambda w: float(np.mean(w[1:] / w[:-1])), mistakes)
    return "With NumPy's 256 layers, this probability is 98.5%."


EXERCISES = {
    "24.1": Exercise(
        "to_float",
        _to_float,
        hints=(
            "Try the faulty function on `2**64 - 1`.",
            "A float stores 53 significant bits. A longer number is rounded to the nearest float, "
            "which may be 1.",
        ),
        explanation="A float stores every integer below $2^{53}$ exactly, and dividing by a power "
        "of two is exact too. So the result is never rounded up to 1.",
        code='''
        def to_float(word):
            """Return the float that NumPy makes from a 64-bit `word`."""
            # Drop the lowest 11 bits, and divide the remaining 53 bits.
            return (word >> 11) / 2**53
        ''',
    ),
    "24.2": Exercise(
        "small_and_large",
        _biased_shares,
        hints=(
            "The words from 0 to 59,999 give each code six times. Which codes do the rest give?",
            "Each of the first 5,536 codes comes from 7 words, and each other code from 6.",
        ),
        explanation="The fractions are 0.5913 and 0.4087. If all codes were equally likely, they "
        "would be 0.5536 and 0.4464.",
        code="small_and_large = (7 * 5536 / 65536, 6 * 4464 / 65536)",
    ),
    "24.3": Exercise(
        "bounded",
        _bounded,
        hints=(
            "`divmod(word * n, 2**32)` gives the high half and the low half of the product.",
            "Reject the word if the low half is less than `2**32 % n`.",
        ),
        explanation="After the rejection, the number of positions in each block is a multiple of "
        "$n$. So every block contains the same number of products.",
        code='''
        def bounded(word, n):
            """Return an integer below `n` from a 32-bit `word`, or -1 if it is rejected."""
            # Step 1: multiply, and split the product into its two halves.
            high, low = divmod(word * n, 2**32)
            # Steps 2 and 3: return the high half, unless the low half is below the limit.
            return high if low >= 2**32 % n else -1
        ''',
    ),
    "24.4": Exercise(
        "undo",
        _undo,
        hints=(
            "The highest `shift` bits of `y` equal those of `x`. Also, `x = y ^ (x >> shift)`.",
            "Start from the guess `x = y`. Each time that you apply `x = y ^ (x >> shift)`, "
            "another `shift` bits become correct.",
        ),
        explanation="Substitute `x = y ^ (x >> shift)` into itself repeatedly. This shows that `x` "
        "is the exclusive or of `y`, `y >> shift`, `y >> 2 * shift`, and so on.",
        code='''
        def undo(y, shift):
            """Return the 32-bit word x for which x ^ (x >> `shift`) equals `y`."""
            x = 0
            # Combine y, y >> shift, y >> 2 * shift, ... until no bits are left.
            while y:
                x ^= y
                y >>= shift
            return x
        ''',
    ),
    "24.5": Exercise(
        "quick_share",
        _quick_share,
        hints=(
            "In layer `i`, the dart's `x` is uniform from 0 to `widths[i]`.",
            "Step 3 keeps the dart if `x` is below `widths[i + 1]`. Find this probability for "
            "each layer, and average over the layers.",
        ),
        explanation="In each layer, the probability is (width of the layer above) / (own width). "
        "The layers are equally likely, so the answer is the mean of these ratios.",
        code='''
        def quick_share(widths):
            """Return the probability that step 3 keeps a dart, for these `widths`."""
            # Divide the width of the layer above by the width of each layer, and average.
            return (widths[1:] / widths[:-1]).mean()
        ''',
    ),
}

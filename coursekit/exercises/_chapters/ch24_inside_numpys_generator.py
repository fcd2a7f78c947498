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


def _to_float(function: Callable[..., object]) -> str:
    words = [2**64 - 1, 0, 2**63, 2047, 2048, 3 * 2**10 + 2**40]
    for word in [*words, *generator().integers(2**64, size=14, dtype=np.uint64).tolist()]:
        given, due = as_number(call(function, word), "The result"), (word >> 11) / 2**53
        if given != due:
            advice = "Drop the low 11 bits before you divide, so that nothing has to be rounded."
            raise Wrong(f"to_float({word}) gives {given!r}, and should give {due!r}. {advice}")
    return "The largest word now gives 1 − 2⁻⁵³, so the logarithm of 1 − u is always finite."


def _biased_shares(answer: object) -> str:
    right, given = np.array([7 * 5536, 6 * 4464]) / 65536, as_shares(answer, 2)
    if np.allclose(given, [0.5536, 0.4464], atol=0.0002):
        raise Wrong(
            "Those are the fair shares. Some remainders come from 7 words, and others from 6."
        )
    if np.allclose(given, right[::-1], atol=0.0002):
        raise Wrong("Give the share of the small remainders first.")
    if not np.allclose(given, right, atol=0.0002):
        raise Wrong("65,536 is 6 × 10,000 + 5,536. Count the words that give each remainder.")
    return "A small number is a sixth more likely than a large one, with a perfect generator."


def _lemire(word: int, n: int) -> int:
    high, low = divmod(word * n, 2**32)
    return high if low >= 2**32 % n else -1


def _bounded(function: Callable[..., object]) -> str:
    rng, cases = generator(), [(2**31, 2), (0, 3), (1, 3), (2**32 - 1, 6), (0, 4)]
    for n in (7, 1001, 2**31 + 1, 3 * 2**30 + 1):  # the words on each side of the limit
        cases += [((2**32 % n + gap) * pow(n, -1, 2**32) % 2**32, n) for gap in (-1, 0)]
    cases += [(word, 3 * 2**30) for word in rng.integers(2**32, size=7).tolist()]
    mistakes = {
        "That never rejects, so it is as biased as a remainder.": lambda word, n: word * n >> 32,
        "That is the remainder, whose bias is what we want to cure.": lambda word, n: word % n,
    }
    require_cases(function, cases, _lemire, mistakes)
    return "Every result now comes from the same number of words."


def _undone(y: int, shift: int) -> int:
    return y and y ^ _undone(y >> shift, shift)


def _undo(function: Callable[..., object]) -> str:
    words = generator().integers(2**31, 2**32, size=8).tolist()
    cases = [(2, 1), (4, 1), (255, 2), *((y, shift) for shift in (11, 1) for y in words)]
    mistakes = {"One turn recovers only the top 2 × shift bits.": lambda y, shift: y ^ (y >> shift)}
    require_cases(function, cases, _undone, mistakes)
    return "With this and its mirror image, you can undo all of the Twister's tempering."


def _quick_share(function: Callable[..., object]) -> str:
    def by_length(widths: Floats) -> float:
        return float(widths[1:].sum() / widths[:-1].sum())

    mistakes = {
        "Each layer is chosen equally often, whatever its width.": by_length,
        "The top layer counts too, with a share of 0.": lambda w: float(np.mean(w[1:-1] / w[:-2])),
    }
    cases = [(variates.ziggurat(layers),) for layers in (4, 8, 64, 256)]
    require_cases(function, cases, lambda w: float(np.mean(w[1:] / w[:-1])), mistakes)
    return "With NumPy's 256 layers it is 98.5%."


EXERCISES = {
    "24.1": Exercise(
        "to_float",
        _to_float,
        hints=(
            "Try the faulty function on `2**64 - 1`.",
            "A float holds 53 bits. Given more, it rounds to the nearest, which may be 1.",
        ),
        explanation="A whole number below $2^{53}$ is an exact float, and so is its quotient by a "
        "power of two.",
        code="""
        def to_float(word):
            return (word >> 11) / 2**53
        """,
    ),
    "24.2": Exercise(
        "small_and_large",
        _biased_shares,
        hints=(
            "The words go round the remainders six whole times, and then start a seventh.",
            "Each of the first 5,536 remainders comes from 7 words.",
        ),
        explanation="The shares are 0.5913 and 0.4087, where they should be 0.5536 and 0.4464.",
        code="small_and_large = (7 * 5536 / 65536, 6 * 4464 / 65536)",
    ),
    "24.3": Exercise(
        "bounded",
        _bounded,
        hints=(
            "`divmod(word * n, 2**32)` gives the high half and the low half.",
            "Reject if the low half is less than `2**32 % n`.",
        ),
        explanation="What is left of each stretch is a whole multiple of $n$ long.",
        code="""
        def bounded(word, n):
            high, low = divmod(word * n, 2**32)
            return high if low >= 2**32 % n else -1
        """,
    ),
    "24.4": Exercise(
        "undo",
        _undo,
        hints=(
            "The top `shift` bits of `y` are those of `x`. And `x` is `y ^ (x >> shift)`.",
            "Start from the guess `x = y`. Each use of that equation puts `shift` more bits right.",
        ),
        explanation="Putting the equation into itself again and again gives the exclusive or of "
        "`y`, `y >> shift`, `y >> 2 * shift`, and so on.",
        code="""
        def undo(y, shift):
            x = 0
            while y:
                x ^= y
                y >>= shift
            return x
        """,
    ),
    "24.5": Exercise(
        "quick_share",
        _quick_share,
        hints=(
            "In layer `i`, the dart's `x` is uniform from 0 to `widths[i]`.",
            "It is kept at once if it is below `widths[i + 1]`. Average over the layers.",
        ),
        explanation="The layers are equally likely, so it is the plain mean of their ratios.",
        code="""
        def quick_share(widths):
            return (widths[1:] / widths[:-1]).mean()
        """,
    ),
}

"""Judging the rolls of a die."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from coursekit._checks import shown
from coursekit._judging.answers import Wrong, as_integer
from coursekit._judging.counts import equally_common
from coursekit.exercises._frame.calls import call, scaled

_PROBES = 2**13  # the values of x at which we look for a change of face
_LARGEST_BIAS = 0.001  # between the commonest face and the rarest, relative to the mean


def require_fair_die(rolls: list[int], advice: str = "") -> None:
    """Refuse rolls that are not from 1 to 6, or whose faces are not equally common."""
    if not set(rolls) <= set(range(1, 7)):
        low, high = shown(min(rolls)), shown(max(rolls))
        raise Wrong(f"A die shows 1 to 6, but your rolls go from {low} to {high}.")
    if not equally_common(np.subtract(rolls, 1), 6):
        counts = np.bincount(rolls, minlength=7)[1:].tolist()
        raise Wrong(f"The die is not fair: 1 to 6 came up {counts} times. {advice}")


def rolls_are_independent(rolls: list[int], lag: int) -> bool:
    """Test fair rolls against those ``lag`` steps later, using no roll twice."""
    usable = len(rolls) // (2 * lag) * 2 * lag
    blocks = np.reshape(rolls[:usable], (-1, 2, lag)) - 1
    return equally_common((6 * blocks[:, 0] + blocks[:, 1]).ravel(), 36)


def require_equal_counts(
    die: Callable[..., object], size: int, inputs: list[int], rolls: list[int]
) -> None:
    """Refuse a die whose faces get unequal numbers of the integers from 0 to ``size - 1``.

    A sample cannot show a bias such as 43/256 against 42/256, so this counts the integers. That
    is possible if the die repeats a pattern in which the face changes at most a few thousand
    times. ``size`` is a power of two, and ``rolls`` are the die's results for ``inputs``.
    """
    if scaled(_PROBES) < _PROBES:
        return  # there is no time for it in this round

    def face(x: int) -> int:
        return as_integer(call(die, x), "Each roll")

    # A die that ignores the high bits of x repeats its pattern, so one repetition is enough.
    samples = list(zip(inputs[:200], rolls, strict=False))
    while size > 2 and all(face(x % (size // 2)) == roll for x, roll in samples):
        size //= 2
    starts = _starts_of_faces(face, size)
    faces = np.array([face(x) for x in starts])
    predicted = faces[np.searchsorted(starts, np.remainder(inputs, size), side="right") - 1]
    if not np.array_equal(predicted, rolls) or not set(faces) <= set(range(1, 7)):
        return  # the face changes too often to be followed, so the sample has to decide
    counts = np.bincount(faces, weights=np.diff([*starts, size]), minlength=7)[1:].astype(int)
    if np.ptp(counts) > _LARGEST_BIAS * counts.mean():
        raise Wrong(
            f"The die is slightly unfair. Counted over all values of x, face {counts.argmax() + 1} "
            f"has probability {counts.max() / counts.sum():.5f} and face {counts.argmin() + 1} has "
            f"{counts.min() / counts.sum():.5f}. Their ratio is {counts.max() / counts.min():.4f}. "
            "Six faces cannot divide a small number of values equally, so use more bits of x."
        )


def _starts_of_faces(face: Callable[[int], int], size: int) -> list[int]:
    """Return 0 and each x at which the face changes, or only 0 if it changes too often."""
    probes = [*range(0, size - 1, max(1, size // _PROBES)), size - 1]
    faces = [face(x) for x in probes]
    changes = np.flatnonzero(np.diff(faces)).tolist()
    if len(changes) > _PROBES // 2:
        return [0]
    starts = [0]
    for index in changes:
        low, high = probes[index], probes[index + 1]
        while high - low > 1:  # bisection, in which low keeps the old face
            middle = (low + high) // 2
            if face(middle) == faces[index]:
                low = middle
            else:
                high = middle
        starts.append(high)
    return starts

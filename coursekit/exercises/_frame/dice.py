"""Judging the rolls of a die."""

from __future__ import annotations

import numpy as np

from coursekit._checks import shown
from coursekit._judging.counts import equally_common
from coursekit.exercises._frame.exercise import Wrong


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

"""Judging the rolls of a die."""

from __future__ import annotations

import numpy as np

from coursekit._checks import shown
from coursekit.exercises._frame.exercise import Wrong
from coursekit.exercises._frame.sampling import fits_law


def require_faces(rolls: list[int]) -> None:
    """Refuse a roll that no die shows."""
    if not set(rolls) <= set(range(1, 7)):
        low, high = shown(min(rolls)), shown(max(rolls))
        raise Wrong(f"A die shows 1 to 6, but your rolls go from {low} to {high}.")


def require_fair(rolls: list[int], advice: str = "") -> None:
    """Refuse rolls whose faces are not equally common."""
    counts = np.bincount(rolls, minlength=7)[1:]
    if not fits_law(counts, np.full(6, 1 / 6)):
        raise Wrong(
            f"The die is not fair: 1 to 6 came up {counts.tolist()} times. {advice}".strip()
        )


def rolls_are_independent(rolls: list[int], lag: int) -> bool:
    """Test fair rolls against those ``lag`` steps later, using no roll twice."""
    usable = len(rolls) // (2 * lag) * 2 * lag
    blocks = np.reshape(rolls[:usable], (-1, 2, lag)) - 1
    pairs = np.bincount((6 * blocks[:, 0] + blocks[:, 1]).ravel(), minlength=36)
    return fits_law(pairs, np.full(36, 1 / 36))

"""A finite buffer in slotted time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._display import Result
from coursekit._types import Integers

_LARGEST = 10**9


@dataclass(frozen=True, repr=False, eq=False)
class Buffer(Result):
    """The history of a slotted buffer.

    Attributes
    ----------
    batches, content, losses : ndarray
        For each slot: the packets that came, those held at its end, and those turned away.
    """

    batches: Integers
    content: Integers
    losses: Integers

    @property
    def loss_rate(self) -> float:
        """The share of the packets that were lost; 0 if none came."""
        return float(self.losses.sum() / max(self.batches.sum(), 1))

    def _summary(self) -> dict[str, object]:
        return {
            "slots": len(self.content),
            "mean_content": self.content.mean(),
            "loss_rate": self.loss_rate,
        }


def slotted_buffer(batches: ArrayLike, size: int, start: int = 0) -> Buffer:
    """Iterate X' = min(size, max(0, X - 1) + A): in each slot one packet leaves, then A arrive.

    Parameters
    ----------
    batches : array of int
        The number of packets that arrive in each slot. Giving two buffers the same batches
        compares them path by path.
    size : int
        The most packets that the buffer holds.
    start : int
        Its content before the first slot.

    Examples
    --------
    >>> buffer = slotted_buffer([3, 0, 4, 1], size=3)
    >>> buffer.losses, buffer.loss_rate
    (array([0, 0, 2, 0]), 0.25)
    """
    counts = _checks.finite_array("batches", batches)
    if (odd := np.flatnonzero((counts < 0) | (counts > _LARGEST) | (counts % 1 != 0))).size:
        raise ValueError(
            f"batches must be whole numbers from 0 to {_LARGEST:,}, but batches[{odd[0]}] is "
            f"{counts[odd[0]]:g}"
        )
    size = _checks.integer("size", size, low=1, high=_LARGEST)
    held = start = _checks.integer("start", start, low=0, high=size)
    arriving, history = counts.astype(np.int64), []
    for batch in arriving.tolist():
        held = held - 1 + batch if held else batch
        if held > size:
            held = size
        history.append(held)
    content = np.array(history)
    offered = (np.append(start, content[:-1]) - 1).clip(0) + arriving
    return Buffer(arriving, content, offered - content)

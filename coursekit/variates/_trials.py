"""The loop behind every rejection method: try again until enough has been accepted."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from coursekit._arrays import BLOCK
from coursekit._types import Array, Floats
from coursekit.variates._cost import Meter

MOST_REJECTIONS = 10**6  # in a row
_MANY_REJECTIONS = 1000
_STUCK = 64  # this many equal uniforms in a row are no accident, even from a coarse generator


def until_accepted(
    count: int, width: int, trials: Callable[[Floats, Meter], Array], meter: Meter
) -> Array:
    """Collect ``count`` results of ``trials``, which keeps some of the rows of uniforms it gets.

    A round makes only as many trials as there are results still missing, so it takes exactly the
    uniforms that a loop would. After a thousand rejections in a row the rounds grow, so that a
    hopeless case is found out quickly; surplus results are then thrown away.
    """
    found: list[Array] = []
    missing, rejections = count, 0
    while missing > 0 or not found:
        attempts = (
            missing if rejections < _MANY_REJECTIONS else max(missing, min(rejections, BLOCK))
        )
        u = meter.rows(attempts, width)
        require_moving(u.ravel())
        found.append(trials(u, meter)[:missing])
        missing -= len(found[-1])
        rejections = 0 if len(found[-1]) else rejections + attempts
        if rejections > MOST_REJECTIONS:
            raise ValueError(f"nothing was accepted in {MOST_REJECTIONS:,} trials: {_reason(u)}")
    return np.concatenate(found)


def require_moving(u: Floats) -> None:
    """Refuse to go on with a generator that now gives one value again and again."""
    if len(u) >= _STUCK and (u[-_STUCK:] == u[-1]).all():
        raise ValueError(
            f"rng is stuck: its last {_STUCK} values were all {u[-1]:g}; use another generator "
            "or another seed"
        )


def _reason(u: Floats) -> str:
    if (distinct := len(np.unique(u))) < u.size / 4:
        return f"rng is stuck in a cycle of {distinct} values; use another generator or seed"
    return "the density is 0 wherever the proposals fall, or c is far too large"

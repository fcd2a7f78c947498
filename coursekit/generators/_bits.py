"""Reading one binary digit of a generator's outputs."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._types import Integers


def bit(values: ArrayLike, position: int) -> Integers:
    """Return one binary digit of each value.

    Parameters
    ----------
    values : array of int
        Integers of any size, at least 0, such as a generator's ``raw`` outputs.
    position : int
        1 for the lowest bit, which tells odd from even; bit l is worth 2**(l - 1).

    Examples
    --------
    >>> bit([4, 5, 6, 7], position=2)
    array([0, 0, 1, 1])
    """
    position = _checks.integer("position", position, low=1)
    array = _checks.natural_array("values", values)
    if array.dtype != object and position > 8 * array.itemsize:
        return np.zeros(array.shape, dtype=np.int64)
    return np.asarray((array >> (position - 1)) & 1, dtype=np.int64)

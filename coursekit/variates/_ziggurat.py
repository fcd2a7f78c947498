"""The layers of equal area with which NumPy covers the normal density."""

from __future__ import annotations

import math

import numpy as np

from coursekit import _checks
from coursekit._types import Floats


def ziggurat(layers: int) -> Floats:
    """Return the widths of layers of equal area that cover exp(-x²/2), for x above 0.

    Layer i is ``widths[i]`` wide, and is wholly under the curve as far as ``widths[i + 1]``. Layer
    0 is the lowest. It stands for a rectangle together with the tail beyond ``widths[1]``.

    Parameters
    ----------
    layers : int
        From 2 to 4,096. NumPy has 256.

    Returns
    -------
    ndarray
        One width for each layer, from the bottom up, and then 0.

    References
    ----------
    Marsaglia and Tsang (2000), "The ziggurat method for generating random variables", Journal of
    Statistical Software 5.

    Examples
    --------
    >>> ziggurat(4).round(3)
    array([2.35 , 1.915, 1.437, 0.982, 0.   ])
    """
    layers = _checks.integer("layers", layers, low=2, high=4096)
    low, high = 0.1, 6.0
    # If the tail starts too soon, the layers are too thick, and the top is reached with too few.
    while low < (middle := (low + high) / 2) < high:
        if len(_stacked(middle, layers)) <= layers:
            low = middle
        else:
            high = middle
    return np.array([*_stacked(high, layers)[:layers], 0.0])


def _stacked(tail: float, layers: int) -> list[float]:
    """Start the tail here, and stack layers of the lowest one's area while they are below 1."""
    height = math.exp(-(tail**2) / 2)
    area = tail * height + math.sqrt(math.pi / 2) * math.erfc(tail / math.sqrt(2))
    widths = [area / height, tail]
    while len(widths) <= layers and (height := height + area / widths[-1]) < 1:
        widths.append(math.sqrt(-2 * math.log(height)))
    return widths

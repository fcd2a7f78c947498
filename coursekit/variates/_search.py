"""Finding the first entry of a table of cumulative probabilities that is above a uniform.

All the searches give the same answer, so NumPy's compiled one may find it. They differ in the
comparisons that they make on the way, which are counted for each draw from where it ends.
"""

from __future__ import annotations

import numpy as np

from coursekit._types import Floats, Integers
from coursekit.variates._cost import Meter


def sequential(table: Floats, u: Floats, meter: Meter) -> Integers:
    """Try each entry in turn. The last needs no test."""
    found = table.searchsorted(u, "right")
    if meter.counting:
        meter.comparisons += int(np.minimum(found + 1, len(table) - 1).sum())
    return found


def binary(table: Floats, u: Floats, meter: Meter) -> Integers:
    """Test the middle of the entries that are left, and keep one half."""
    if not meter.counting:
        return table.searchsorted(u, "right")
    low, high = np.zeros(len(u), np.intp), np.full(len(u), len(table) - 1)
    while undecided := np.count_nonzero(low < high):
        meter.comparisons += int(undecided)
        middle = (low + high) // 2
        below = u < table[middle]
        low, high = np.where(below, low, middle + 1), np.where(below, middle, high)
    return low


class Guide:
    """Cut [0, 1) into equal cells, and note where a sequential search may start for each."""

    def __init__(self, table: Floats, cells: int) -> None:
        self._table, self._cells = table, cells
        # The table is multiplied just as u will be, so rounding cannot put a start too far on.
        self._starts = (table * cells).searchsorted(np.arange(cells), "left")

    def search(self, u: Floats, meter: Meter) -> Integers:
        """Look up the cell of each uniform, and search on from its start."""
        found = self._starts.take((u * self._cells).astype(np.intp))
        late = np.flatnonzero(u >= self._table.take(found))
        ends = self._table.searchsorted(u[late], "right")
        meter.comparisons += len(u) + int((ends - found[late]).sum())
        found[late] = ends
        return found

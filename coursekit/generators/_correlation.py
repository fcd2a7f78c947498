"""The exact correlation between successive values of a full-period LCG."""

from __future__ import annotations

from fractions import Fraction

from coursekit.generators import _affine
from coursekit.generators._periods import hull_dobell


def serial_correlation(a: int, c: int, m: int) -> float:
    """Return the correlation of each output with the next, over a whole period.

    The sum over all m states is done exactly, in about log(m) operations.

    Parameters
    ----------
    a, c, m : int
        The parameters of an LCG of full period, with m at least 2.

    Examples
    --------
    >>> round(serial_correlation(a=2**34 + 1, c=1, m=2**35), 6)
    0.25
    """
    a, c, m = _affine.parameters(a, c, m)
    if m < 2 or not hull_dobell(a, c, m):
        raise ValueError(
            "a, c and m must give a full period of at least 2 (see hull_dobell); "
            "for any other generator, measure the correlation on a sample"
        )
    total, squares = _power_sums(m - 1)
    # The successor of x is ax + c - m⌊(ax + c)/m⌋, and x takes every value once.
    products = a * squares + c * total - m * _weighted_floor_sum(a, c, m, m - 1)
    return float(Fraction(m * products - total**2, m * squares - total**2))


def _power_sums(n: int) -> tuple[int, int]:
    """Return the sums of x and of x² for x = 0 … n."""
    return n * (n + 1) // 2, n * (n + 1) * (2 * n + 1) // 6


def _weighted_floor_sum(a: int, c: int, m: int, n: int) -> int:
    """Return the sum of x·q(x) for x = 0 … n, where q(x) = ⌊(ax + c)/m⌋.

    The sum of q counts the grid points under a line. Counting them by rows instead of by columns
    gives a sum of the same kind with a and m exchanged, so the numbers shrink as in Euclid's
    algorithm. The sums of x·q and q² turn into one another, so all three are carried along.
    """
    levels = []
    while n >= 0:
        (slope, a), (shift, c) = divmod(a, m), divmod(c, m)
        rows = (a * n + c) // m
        levels.append((slope, shift, n, rows))
        a, c, m, n = m, m - c - 1, a, rows - 1

    plain = weighted = squared = 0
    for slope, shift, n, rows in reversed(levels):
        total, squares = _power_sums(n)
        # From rows back to columns.
        plain, weighted, squared = (
            n * rows - plain,
            rows * total - (squared + plain) // 2,
            n * rows**2 - 2 * weighted - plain,
        )
        # Put back the whole part, slope·x + shift, that divmod took out of q.
        squared += slope**2 * squares + 2 * slope * shift * total + shift**2 * (n + 1)
        squared += 2 * slope * weighted + 2 * shift * plain
        weighted += slope * squares + shift * total
        plain += slope * total + shift * (n + 1)
    return weighted

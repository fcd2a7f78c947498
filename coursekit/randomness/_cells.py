"""Tests that sort values into equally likely cells, and count."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._arrays import BELOW_ONE
from coursekit._types import Floats, Integers
from coursekit.randomness._chi_square import equal_cells
from coursekit.randomness._outcome import Outcome, checked_uniforms

_BYTES_PER_CELL = 20  # the count, and the floats made from it


def cell_numbers(u: Floats, dim: int, bins: int, overlap: bool = False) -> Integers:
    """Return the number of the cell in which each tuple falls, reading its bins as digits."""
    digits = (u * bins).astype(np.int64)
    # The product can round across an edge: 0.29 * 100 is just under 29. The edges decide.
    digits += (digits + 1) / bins <= u
    digits -= digits / bins > u
    count, stride = (len(u) - dim + 1, 1) if overlap else (len(u) // dim, dim)
    cells = np.zeros(count, dtype=np.int64)
    for place in range(dim):
        cells = cells * bins + digits[place::stride][:count]
    return cells


def cell_counts(u: ArrayLike, dim: int, bins: int, *, overlap: bool = False) -> Integers:
    """Cut the unit cube into ``bins**dim`` equal cells, and count the tuples in each.

    Parameters
    ----------
    u : array of float
        In [0, 1). Values left over after the last whole tuple are ignored.
    dim, bins : int
        The length of the tuples, and the number of bins along each axis. At most 100 million cells.
    overlap : bool
        Start a tuple at every value. The counts are then dependent, and not fit for `chi_square`.

    Examples
    --------
    >>> cell_counts([0.1, 0.9, 0.2, 0.7, 0.6, 0.3], dim=2, bins=2)
    array([[0, 2],
           [1, 0]])
    """
    dim, bins = _checks.integer("dim", dim, 1, 32), _checks.integer("bins", bins, low=2)
    _checks.fits_in_memory("the number of cells, bins**dim,", bins**dim, _BYTES_PER_CELL)
    cells = cell_numbers(checked_uniforms(u, fewest=dim), dim, bins, overlap)
    return np.bincount(cells, minlength=bins**dim).reshape((bins,) * dim)


def uniformity(u: ArrayLike, bins: int) -> Outcome:
    """Test by χ² that values fall equally into ``bins`` equal parts of [0, 1).

    Examples
    --------
    >>> uniformity([0.25] * 30 + [0.75] * 70, bins=2)
    Outcome(statistic=16, pvalue=6.33425e-05, dof=1)
    """
    return serial(u, 1, bins)


def serial(u: ArrayLike, dim: int, bins: int) -> Outcome:
    """Test by χ² that tuples of successive values fill the cube evenly. No value is used twice.

    The arguments are those of `cell_counts`.

    Examples
    --------
    >>> serial([0.25, 0.75] * 20, dim=2, bins=2)
    Outcome(statistic=60, pvalue=5.87823e-13, dof=3)
    """
    return equal_cells(cell_counts(u, dim, bins), advice="fewer bins")


def order(values: ArrayLike, d: int) -> Outcome:
    """Test by χ² that the d! orderings of d successive values are equally common.

    Parameters
    ----------
    values : array of int or of float
        Only their order matters. They are taken d at a time, and none is used twice. Equal values
        count as rising, so a collapsed generator fails.
    d : int
        From 2 to 10.

    Warns
    -----
    CourseWarning
        If some values are tied often enough to bias the test, as the rolls of a die would be.

    Examples
    --------
    >>> order(list(range(90)), d=3)
    Outcome(statistic=150, pvalue=1.33514e-30, dof=5)
    """
    d = _checks.integer("d", d, low=2, high=10)
    length = len(_checks.finite_array("values", values))
    if length < d:
        raise ValueError(f"values must hold at least d = {d} values, got {length}")
    # Compared as they are: 64-bit integers would be rounded as floats.
    exact = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
    rows = exact[: length - length % d].reshape(-1, d)
    # How many later values are smaller, for each place, are the digits of the ordering's number.
    numbers, tied = np.zeros(len(rows), dtype=np.int64), np.zeros(len(rows), dtype=bool)
    for place in range(d - 1):
        here, later = rows[:, place, None], rows[:, place + 1 :]
        numbers = numbers * (d - place) + (later < here).sum(axis=1)
        tied |= (later == here).any(axis=1)
    if tied.sum() > math.sqrt(len(rows)) and rows.min() != rows.max():
        _checks.warn(
            f"{tied.mean():.0%} of the tuples hold equal values, which by itself makes the order "
            "test fail; it is meant for values that are hardly ever tied"
        )
    return equal_cells(np.bincount(numbers, minlength=math.factorial(d)), advice="a smaller d")


def pvalue_uniformity(pvalues: ArrayLike, bins: int = 10) -> Outcome:
    """Test by χ² that the p-values of many runs are spread evenly from 0 to 1.

    They should be, for a good generator, if the test's statistic can take many values.

    Examples
    --------
    >>> pvalue_uniformity([1.0] * 50).pvalue < 1e-50
    True
    """
    p = _checks.finite_array("pvalues", pvalues)
    if p.min() < 0 or p.max() > 1:
        raise ValueError(f"pvalues must lie between 0 and 1, got from {p.min():g} to {p.max():g}")
    return uniformity(np.minimum(p, BELOW_ONE), bins)

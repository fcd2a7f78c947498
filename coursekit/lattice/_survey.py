"""The spectral test of every multiplier of a small modulus at once, by brute force."""

from __future__ import annotations

import numpy as np

from coursekit import _checks
from coursekit._types import Floats, Integers
from coursekit.lattice._spectral import best_nu, checked_dim

_LARGEST_MODULUS = 2**14
_BATCH = 64  # candidate normals tried together


def merit_table(m: int, dim: int) -> Floats:
    """Return the merit of every multiplier, as `spectral_test` gives it for one.

    Parameters
    ----------
    m : int
        The modulus, from 2 to 16,384.
    dim : int
        The length of the tuples, from 2 to 8.

    Returns
    -------
    ndarray
        Of length m, indexed by the multiplier.

    Examples
    --------
    >>> merits = merit_table(m=31, dim=2)
    >>> int(merits.argmax()), round(float(merits.max()), 3)
    (12, 0.9)
    """
    m = _checks.integer("the modulus m", m, low=2, high=_LARGEST_MODULUS)
    dim = checked_dim(dim)
    powers = np.array([[pow(a, j, m) for j in range(1, dim)] for a in range(m)])
    nu_squared = np.full(m, m * m)  # the normal (m, 0, …, 0) always works
    # Choose h[1:], shortest first. For each multiplier, the congruence then decides h[0].
    tails = _short_vectors(dim - 1, radius=best_nu(m, dim))
    for start in range(0, len(tails), _BATCH):
        batch = tails[start : start + _BATCH]
        lengths = (batch**2).sum(axis=1)
        unsettled = np.flatnonzero(nu_squared > lengths[0])
        if unsettled.size == 0:
            break
        heads = (powers[unsettled] @ batch.T + m // 2) % m - m // 2
        found = (heads**2 + lengths).min(axis=1)
        nu_squared[unsettled] = np.minimum(nu_squared[unsettled], found)
    return np.sqrt(nu_squared) / best_nu(m, dim)


def _short_vectors(dim: int, radius: float) -> Integers:
    """Return one of ±v for each non-zero integer vector within ``radius``, shortest first."""
    radius += 1e-9  # a lattice can reach the bound exactly, and rounding must not exclude it
    steps = np.arange(-int(radius), int(radius) + 1)
    vectors = np.zeros((1, 0), dtype=np.int64)
    for _ in range(dim):
        lengths = (vectors**2).sum(axis=1)
        rows, columns = np.nonzero(lengths[:, None] + steps**2 <= radius**2)
        vectors = np.column_stack([vectors[rows], steps[columns]])
    # They are in dictionary order: the second half holds the opposites of the first.
    vectors = vectors[len(vectors) // 2 + 1 :]
    return vectors[np.argsort((vectors**2).sum(axis=1), kind="stable")]

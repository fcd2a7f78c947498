"""Uniforms that depend on one another, to be turned into dependent inputs."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._arrays import BELOW_ONE
from coursekit._types import Floats
from coursekit.variates._normal import Normal


def gaussian_copula(u: ArrayLike, correlations: ArrayLike) -> Floats:
    """Turn rows of independent uniforms into rows of dependent ones.

    Each row is made normal, mixed by the Cholesky factor of the correlations, and made uniform
    again. Give each column to a sampler's ``inverse``, and it has that sampler's distribution.

    Parameters
    ----------
    u : array of shape (points, dim)
        From any generator, or from `coursekit.montecarlo.point_set`.
    correlations : array of shape (dim, dim)
        Those of the normal values. The uniforms, and what is made from them, have weaker ones.

    Examples
    --------
    >>> u = np.random.default_rng(1).random((100_000, 2))
    >>> tied = gaussian_copula(u, [[1, 0.5], [0.5, 1]])
    >>> print(np.corrcoef(tied.T)[0, 1].round(2))
    0.48
    """
    points = _checks.unit_array("u", u, ndim=2)
    factor, normal = _cholesky(correlations, points.shape[1]), Normal()
    return np.minimum(normal.cdf(normal.inverse(points) @ factor.T), BELOW_ONE)


def _cholesky(correlations: ArrayLike, dim: int) -> Floats:
    matrix = _checks.finite_array("correlations", correlations, ndim=2)
    if matrix.shape != (dim, dim):
        raise ValueError(
            f"u has {dim} columns, so correlations must be {dim} by {dim}; got {matrix.shape}"
        )
    if not (np.allclose(matrix, matrix.T) and np.allclose(matrix.diagonal(), 1)):
        raise ValueError("correlations must be symmetric, with 1 all along the diagonal")
    try:
        return np.linalg.cholesky(matrix).astype(float)
    except np.linalg.LinAlgError:
        raise ValueError(
            "these correlations contradict one another, or make one input a function of the "
            "others (the matrix is not positive definite): move them towards 0"
        ) from None

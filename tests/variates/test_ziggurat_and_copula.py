"""The ziggurat against NumPy's table, and the copula against its exact rank correlation."""

import numpy as np
import pytest
from scipy import stats

from coursekit import variates as v


def test_the_tail_starts_where_numpys_does():
    assert v.ziggurat(256)[1] == pytest.approx(3.6541528853610088, abs=1e-12)
    assert v.ziggurat(128)[1] == pytest.approx(3.442619855899, abs=1e-9)  # Marsaglia and Tsang


@pytest.mark.parametrize("layers", [2, 3, 16, 4096])
def test_the_layers_have_equal_areas_and_reach_the_top(layers):
    widths = v.ziggurat(layers)
    areas = widths[:-1] * np.diff(np.exp(-(widths[1:] ** 2) / 2), prepend=0)
    tail = np.sqrt(2 * np.pi) * stats.norm.sf(widths[1])
    assert len(areas) == layers
    assert areas == pytest.approx(tail + widths[1] * np.exp(-(widths[1] ** 2) / 2), rel=1e-7)


def test_a_copula_keeps_the_margins_and_has_spearmans_correlation():
    matrix = np.array([[1, 0.8, -0.3], [0.8, 1, 0], [-0.3, 0, 1]])
    u = v.gaussian_copula(np.random.default_rng(1).random((400_000, 3)), matrix)
    assert min(stats.kstest(column, "uniform").pvalue for column in u.T) > 0.001
    assert np.corrcoef(u.T) == pytest.approx(6 / np.pi * np.arcsin(matrix / 2), abs=0.006)


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        ([[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]], "contradict"),
        (np.eye(2), "3 by 3"),
        (2 * np.eye(3), "diagonal"),
    ],
)
def test_impossible_correlations_are_refused(matrix, words):
    with pytest.raises(ValueError, match=words):
        v.gaussian_copula(np.full((5, 3), 0.5), matrix)

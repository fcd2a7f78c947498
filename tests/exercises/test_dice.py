"""Counting the faces of a die without trying every input, against trying every input."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coursekit.exercises._frame import Wrong, require_equal_counts
from coursekit.exercises._frame.calls import Round

SIZE = 2**20


@settings(max_examples=12)
@given(values=st.integers(6, 3000), ignored_bits=st.integers(0, 4))
def test_a_die_is_refused_if_and_only_if_its_counts_differ(values, ignored_bits):
    size = SIZE >> ignored_bits

    def die(x):
        return (x % size) * values // size % 6 + 1

    counts = np.bincount(die(np.arange(SIZE)))[1:]
    inputs = np.random.default_rng(1).integers(SIZE, size=2000)
    with Round(math.inf, seed=1).in_progress():
        if np.ptp(counts) > 0.001 * counts.mean():
            with pytest.raises(Wrong, match=f"ratio is {counts.max() / counts.min():.4f}"):
                require_equal_counts(die, SIZE, inputs.tolist(), die(inputs).tolist())
        else:
            require_equal_counts(die, SIZE, inputs.tolist(), die(inputs).tolist())

"""The slotted buffer, against a list of packets."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit import processes

batches = st.lists(st.integers(0, 4), min_size=1, max_size=60)


@given(batches, st.integers(1, 6))
def test_against_packets_handled_one_by_one(arriving, size):
    buffer, held = processes.slotted_buffer(arriving, size, start=1), ["old"]
    for slot, batch in enumerate(arriving):
        held, lost = held[1:], 0
        for packet in range(batch):
            if len(held) < size:
                held.append(packet)
            else:
                lost += 1
        assert (buffer.content[slot], buffer.losses[slot]) == (len(held), lost)


@given(batches, st.integers(2, 6))
def test_a_larger_buffer_loses_only_where_a_smaller_one_does(arriving, size):
    large, small = (processes.slotted_buffer(arriving, b) for b in (size, size - 1))
    assert (large.losses <= small.losses).all()
    assert np.isin(large.content - small.content, [0, 1]).all()


@pytest.mark.parametrize("arguments", [([1.5], 2), ([-1], 2), ([], 2), ([1], 0), ([1], 2, 3)])
def test_bad_input(arguments):
    with pytest.raises(ValueError, match=r"batches|size|start"):
        processes.slotted_buffer(*arguments)

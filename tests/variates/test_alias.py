"""Alias tables: the worked examples, and the law that any table holds."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit import variates as v

weight = st.one_of(st.just(0.0), st.integers(1, 10), st.floats(1e-300, 1e300), st.floats(0, 1))
weights = st.lists(weight, min_size=1, max_size=40).filter(any)
methods = st.sampled_from(["vose", "walker"])


@pytest.mark.parametrize(
    ("p", "aliases", "thresholds", "moves"),
    [
        ([0.1, 0.4, 0.2, 0.3], [2, 2, 4, 4], [0.4, 0, 0.8, 0], [(1, 2, 0.15), (3, 4, 0.05)]),
        (
            [0.1, 0.2, 0.44, 0.26],
            [3, 3, 4, 4],
            [0.4, 0.8, 0.96, 0],
            [(1, 3, 0.15), (2, 3, 0.05), (3, 4, 0.01)],
        ),
    ],
)
def test_walkers_worked_tables(p, aliases, thresholds, moves):
    steps = v.walker_steps(p)
    assert [(s.shortest + 1, s.tallest + 1, round(s.moved, 9)) for s in steps] == moves
    assert steps[-1].surplus == pytest.approx(0)
    assert np.count_nonzero(steps[0].thresholds) == 1, "each step keeps its own state"
    for table in (steps[-1], v.Alias(p, method="walker")):
        assert (table.aliases + 1).tolist() == aliases
        assert table.thresholds == pytest.approx(thresholds)


@given(weights, methods)
def test_any_table_reads_back_as_its_weights(w, method):
    table, w = v.Alias(w, method), np.array(w, dtype=float)
    by_hand = np.zeros(len(w))
    for i, (threshold, alias) in enumerate(zip(table.thresholds, table.aliases, strict=True)):
        assert 0 <= threshold <= 1
        by_hand[i] += threshold / len(w)
        by_hand[alias] += (1 - threshold) / len(w)
    shares = w / w.max() / (w / w.max()).sum()
    assert table.probabilities() == pytest.approx(shares, abs=1e-11)
    assert by_hand == pytest.approx(shares, abs=1e-11)
    assert not by_hand[w == 0].any()


@pytest.mark.parametrize("method", ["vose", "walker"])
@pytest.mark.parametrize("scale", [1, 1e-320 * 2**20, 0.1, 1.7e307])
def test_ten_ten_one_one_in_any_order_and_at_any_scale(method, scale):
    for w in set(itertools.permutations([10, 10, 1, 1])):
        scaled = np.array(w) * scale
        assert v.Alias(scaled, method).probabilities() == pytest.approx(np.array(w) / 22)
        assert v.Discrete(range(4), scaled).pmf(range(4)) == pytest.approx(np.array(w) / 22)
        assert (v.Alias(scaled, method).sample(500, 1) == v.Alias(w, method).sample(500, 1)).all()


def test_a_million_weights():
    w = np.random.default_rng(1).pareto(1, 10**6) * (np.arange(10**6) % 3 > 0)
    read_back = v.Alias(w).probabilities()
    assert np.abs(read_back - w / w.sum()).max() < 1e-11
    assert not read_back[w == 0].any()


def test_a_table_neither_changes_nor_follows_the_callers_array():
    w = np.array([1.0, 3.0])
    table = v.Alias(w)
    w[0] = 9
    assert table.weights.tolist() == [0.25, 0.75]
    with pytest.raises(ValueError, match="read-only"):
        table.thresholds[0] = 1

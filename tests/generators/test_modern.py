"""The generators that are written out, against NumPy; the array forms, against their loops."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit import generators as g

PEERS = [(g.PlainPCG64, np.random.PCG64), (g.Philox, np.random.Philox)]
each_pair = pytest.mark.parametrize(("ours", "theirs"), PEERS)


@given(st.integers(0, 2**400), st.integers(1, 20))
def test_seeding_is_numpys(seed, count):
    words = np.random.SeedSequence(seed).generate_state(count, np.uint64)
    assert g.seed_words(seed, count) == words.tolist()


@each_pair
def test_a_thousand_seeds_match_bit_for_bit(ours, theirs):
    for seed in [*range(500), *(3**k for k in range(500))]:
        assert ours(seed).raw(9).tolist() == theirs(seed).random_raw(9).tolist()


@each_pair
def test_floats_match_however_they_are_asked_for(ours, theirs):
    generator = ours(7)
    floats = np.concatenate([generator.random(size) for size in (1, 2, 5, 40_001, 0, 3)])
    assert np.array_equal(floats, np.random.Generator(theirs(7)).random(len(floats)))
    assert ours(generator.state).raw() == generator.raw()


@pytest.mark.parametrize("steps", [1, 2**64 - 3, 2**128 - 3, 2**192 - 3, 2**256 - 3])
def test_jumps_match_even_where_the_counter_carries(steps):
    expected = np.random.Philox(5).advance(steps).random_raw(40)
    assert np.array_equal(g.Philox(5).jump(4 * steps).raw(40), expected)
    assert g.PlainPCG64(5).jump(steps).raw() == np.random.PCG64(5).advance(steps).random_raw()


@given(
    st.lists(st.integers(-(2**40), 2**40), min_size=1, max_size=5),
    st.sampled_from([2, 10, 2**16, 2**31 - 1, 2**32 - 1, 2**32, 2**48, 2**64, 2**61 - 1]),
)
def test_a_recurrences_array_form_is_its_definition(coefficients, m):
    x = [m - 1] * len(coefficients)
    generator = g.MRG(coefficients, m, x)
    for _ in range(401):
        x.append(sum(a * x[-lag] for lag, a in enumerate(coefficients, 1)) % m)
    assert [*generator.raw(200).tolist(), generator.raw(), *generator.raw(200).tolist()] == x[-401:]


@pytest.mark.parametrize("name", ["xorshift32", "kiss", "mrg32k3a", "mitchell-moore", "lecuyer88"])
def test_whole_blocks_are_the_values_that_come_a_few_at_a_time(name):
    slow, fast = g.named(name, 5), g.named(name, 5)
    assert np.array_equal(fast.raw(40_000), np.concatenate([slow.raw(16) for _ in range(2500)]))
    assert fast.state == slow.state


@pytest.mark.parametrize(("shifts", "bits"), [([1], 2), ([3, -5], 33), ([13, -7, 17], 64)])
def test_so_are_those_of_a_shift_register_of_any_length(shifts, bits):
    slow, fast = (g.ShiftRegister(shifts, bits, 2**bits - 1) for _ in range(2))
    assert np.array_equal(fast.raw(17_000), np.concatenate([slow.raw(50) for _ in range(340)]))


@pytest.mark.parametrize("skipped", [0, 1, 400])
def test_pythons_own_generator_is_predicted_from_any_place(skipped):
    secret = random.Random(3)
    outputs = [secret.getrandbits(32) for _ in range(3000)][skipped:]
    assert g.recover_mt19937(outputs[:630]).raw(1500).tolist() == outputs[630:2130]


def shortest_recurrence(bits):
    def fits(rule, order):
        sums = (
            sum(bits[n - 1 - j] for j in range(order) if rule >> j & 1) + bits[n]
            for n in range(order, len(bits))
        )
        return all(total % 2 == 0 for total in sums)

    return next(k for k in range(len(bits) + 1) if any(fits(rule, k) for rule in range(2**k)))


@given(st.lists(st.integers(0, 1), min_size=1, max_size=9))
def test_linear_complexity_is_what_a_search_finds(bits):
    expected = [shortest_recurrence(bits[: n + 1]) for n in range(len(bits))]
    assert g.linear_complexity(bits).tolist() == expected


def test_it_finds_the_twisters_19937_bits():
    assert g.linear_complexity(g.bit(g.MT19937(1).raw(41_000), 1))[-1] == 19937
    assert abs(g.linear_complexity(g.bit(g.PCG64(1).raw(41_000), 1))[-1] - 20_500) < 10


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: g.Philox(-1), "seed must be at least 0"),
        (lambda: g.Philox(1, rounds=21), "rounds"),
        (lambda: g.PlainPCG64((1, 2)), "odd"),
        (lambda: g.linear_complexity([0, 2]), "0 and 1"),
        (lambda: g.linear_complexity(np.zeros(10**6, int)), "at most 200000"),
        (lambda: g.recover_mt19937(range(623)), "at least 624"),
        (lambda: g.recover_mt19937(range(700)), "not successive"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()

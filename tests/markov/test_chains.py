"""Chains against linear algebra, and Metropolis–Hastings against detailed balance."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from coursekit import CourseWarning, generators, markov

SQUARE = markov.grid_graph(3, 3)


def random_matrix(n, seed, density=0.6):
    rng = np.random.default_rng(seed)
    allowed = rng.random((n, n)) < density / 2
    allowed = allowed | allowed.T | np.eye(n, k=1, dtype=bool) | np.eye(n, k=-1, dtype=bool)
    matrix = allowed * (0.01 + rng.random((n, n)))
    return matrix / matrix.sum(axis=1, keepdims=True)


def ring(n):
    return np.roll(np.eye(n), 1, axis=1)


@given(st.integers(2, 9), st.integers(0, 1000))
def test_metropolis_hastings_is_in_detailed_balance_for_any_proposal(n, seed):
    weights, q = np.random.default_rng(seed).lognormal(0, 3, n), random_matrix(n, seed)
    chain = markov.metropolis_chain(weights, q)
    for i, j in itertools.permutations(range(n), 2):
        assert weights[i] * chain.matrix[i, j] == pytest.approx(weights[j] * chain.matrix[j, i])
        assert max(chain.matrix[i, j] - q[i, j], chain.matrix[j, i] - q[j, i]) == pytest.approx(0)
    assert chain.reversible
    assert chain.invariant() == pytest.approx(weights / weights.sum())


def test_laws_and_distances_against_matrix_powers():
    chain = markov.Chain(random_matrix(7, 1))
    laws = np.array([np.linalg.matrix_power(chain.matrix, n)[2] for n in range(40)])
    limit = np.linalg.matrix_power(chain.matrix, 4096)[0]
    assert np.array([chain.law(2, n) for n in range(40)]) == pytest.approx(laws)
    assert chain.law(2, 10**12) == pytest.approx(limit)
    assert chain.distance(2, 39) == pytest.approx(np.abs(laws - limit).sum(axis=1) / 2, abs=1e-11)
    assert not chain.reversible


def test_a_chain_that_is_nearly_in_two_pieces():
    assert markov.Chain([[1, 1e-20], [3e-20, 1]]).invariant() == pytest.approx([0.75, 0.25])


def test_a_path_makes_each_move_as_often_as_it_should():
    chain = markov.Chain(random_matrix(5, 2), "abcde")
    moves = Counter(itertools.pairwise(chain.run("c", 200_000, generators.named("mrg32k3a", 1))))
    counts = np.array([[moves[a, b] for b in "abcde"] for a in "abcde"])
    assert counts / counts.sum(axis=1, keepdims=True) == pytest.approx(chain.matrix, abs=0.012)
    assert not counts[chain.matrix == 0].any()


def test_periodic_and_reducible_chains_are_reported():
    assert [markov.Chain(ring(n)).period for n in (1, 2, 6)] == [1, 2, 6]
    assert [markov.Chain((ring(n) + ring(n).T) / 2).period for n in (5, 6)] == [1, 2]
    with pytest.warns(CourseWarning, match="period 3"):
        assert markov.Chain(ring(3)).distance(0, 9) == pytest.approx(2 / 3)
    with pytest.warns(CourseWarning, match="reducible"):
        assert markov.Chain([[0.5, 0.5], [0, 1]]).invariant().tolist() == [0, 1]
    split = markov.Chain({"a": {"a": 1}, "b": {"a": 0.5, "c": 0.5}, "c": {"c": 1}})
    assert "irreducible=False" in repr(split)
    with pytest.raises(ValueError, match=r"reducible: '[ac]' and '[ac]'"):
        split.invariant()


def test_a_walk_with_an_uneven_proposal_follows_the_exact_chain():
    weights, q = [1, 5, 2, 0.5], random_matrix(4, 3, density=2)

    def propose(i, rng):
        return int(q[i].cumsum().searchsorted(rng.random()))

    walk = markov.metropolis(weights.__getitem__, propose, 0, 100_000, 1, lambda i, j: q[i, j])
    counts = np.zeros((4, 4))
    np.add.at(counts, (walk.states[:-1], walk.states[1:]), 1)
    exact = markov.metropolis_chain(weights, q).matrix
    assert counts / counts.sum(axis=1, keepdims=True) == pytest.approx(exact, abs=0.025)
    assert walk.best == 1


def test_a_continuous_target_in_logarithms_with_a_multiplying_proposal():
    def chance(x, y):
        return math.exp(-(math.log(y / x) ** 2) / 2) / y

    walk = markov.metropolis(
        lambda x: -5000 + 2 * math.log(x) - x,
        lambda x, rng: x * rng.lognormal(),
        1,
        80_000,
        1,
        chance,
        log=True,
    )
    assert stats.kstest(walk.states[::40], stats.gamma(3).cdf).pvalue > 1e-3
    assert 3 in walk.mean(confidence=0.999)


def test_annealing_sorts_a_list_that_the_proposal_changes_in_place():
    def swap(order, rng):
        i, j = rng.integers(8, size=2)
        order[i], order[j] = order[j], order[i]
        return order

    start = list(range(8))[::-1]
    walk = markov.anneal(
        lambda x: np.abs(np.subtract(x, range(8))).sum(), swap, start, np.geomspace(5, 0.1, 3000), 1
    )
    assert walk.best == walk.states[-1] == sorted(start)
    assert walk.states[0] == list(range(8))[::-1]


def test_independent_sets_against_brute_force_and_published_counts():
    graph = markov.random_graph(9, 1, p=0.3)
    every = (s for k in range(10) for s in itertools.combinations(graph, k))
    independent = {s for s in every if not any(b in graph[a] for a in s for b in s)}
    assert sorted(markov.independent_sets(graph)) == sorted(independent)
    counts = [len(markov.independent_sets(markov.grid_graph(n, n))) for n in range(1, 6)]
    assert counts == [2, 7, 63, 1234, 55447]  # OEIS A006506


@pytest.mark.parametrize("weight", [1, 0.4, 3])
def test_the_walk_among_independent_sets_has_the_weighted_law(weight):
    chain = markov.independent_set_chain(SQUARE, weight)
    law = np.array([weight ** len(s) for s in chain.states], float)
    assert chain.invariant() == pytest.approx(law / law.sum())
    assert (chain.reversible, chain.period) == (True, 1)
    rng = np.random.default_rng(1)
    ends = Counter(markov.independent_set_walk(SQUARE, 40, rng, weight).at(40) for _ in range(8000))
    seen = [ends[state] for state in chain.states]
    assert sum(seen) == 8000
    assert stats.chisquare(seen, 8000 * chain.law((), 40)).pvalue > 1e-3


def step(k, rng):
    return k + 1


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: markov.Chain({"a": {"a": 0.5, "b": 0.4}, "b": {"a": 1}}), "'a' adds up to 0.9"),
        (lambda: markov.Chain([[2, -1], [0, 1]]), "negative"),
        (lambda: markov.Chain([[0.5, 0.5]]), "square"),
        (lambda: markov.Chain({"a": {"z": 1}}), "'z', which has no row"),
        (lambda: markov.Chain(ring(2)).run("x", 5, 1), "not among the states"),
        (lambda: markov.metropolis_chain([1, 1, 1], ring(3)), "cannot be reversed.*0 to 1"),
        (lambda: markov.metropolis_chain({0: 1, 5: 1}, ring(2)), "same states"),
        (lambda: markov.metropolis(abs, step, 0, 9, 1), "probability 0"),
        (lambda: markov.metropolis(abs, step, 1, 9, 1, lambda a, b: b > a), "cannot be reversed"),
        (lambda: markov.metropolis(lambda k: -k, step, 1, 9, 1), "log=True"),
        (lambda: markov.metropolis(lambda k: math.nan, step, 1, 9, 1), "must be a number"),
        (lambda: markov.metropolis({1: 1}, step, 1, 9, 1), "must be a function"),
        (lambda: markov.anneal(abs, step, 1, [1, 0], 1), "greater than 0"),
        (lambda: markov.independent_sets(markov.grid_graph(30, 30)), "too many to list"),
        (lambda: markov.independent_sets({"a": ["z"]}), "'z', which is not a node"),
        (lambda: markov.independent_set_walk(SQUARE, 9, 1, weight=[1, 2]), "one for each step"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()


def test_a_proposal_may_change_a_nested_state_in_place():
    def flip(rows, rng):
        rows[0][int(2 * rng.random())] ^= 1
        return rows

    walk = markov.metropolis(lambda s: 4.0 ** -sum(s[0]), flip, [[0, 0], [0, 0]], 20_000, rng=1)
    assert 2 / 5 in walk.mean(lambda s: sum(s[0]), confidence=0.999)
    with pytest.raises(TypeError, match="give a function"):
        walk.mean()


def test_a_frozen_walk_says_so():
    with pytest.warns(UserWarning, match="may be stuck"):
        markov.independent_set_walk(markov.grid_graph(10, 10), 20_000, 1, 1e6).mean_size()

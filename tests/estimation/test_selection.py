"""Kim and Nelson's procedure: against the paper's formulas, its promise, and bad input."""

from functools import partial

import numpy as np
import pytest

from coursekit import CourseWarning, generators
from coursekit.estimation import ReplicationError, replicate, select_best


def system(i, mean, sd, rng):
    return mean + sd * rng.normal(size=i + 1)[i]  # each takes its own value from a common stream


def slippage(sds, gap=1):
    return {i: partial(system, i, gap * (i > 0), sd) for i, sd in enumerate(sds)}


def as_in_the_paper(x, delta, alpha=0.05, first=20):
    alive, r, runs = list(range(len(x))), first, {}
    eta = ((2 * alpha / (len(x) - 1)) ** (-2 / (first - 1)) - 1) / 2

    def w(i, j):
        s2 = np.var(x[i, :first] - x[j, :first], ddof=1)
        return max(0, delta / (2 * r) * (2 * eta * (first - 1) * s2 / delta**2 - r))

    while len(alive) > 1:
        runs |= dict.fromkeys(alive, r)
        alive = [
            i for i in alive if all(x[i, :r].mean() <= x[j, :r].mean() + w(i, j) for j in alive)
        ]
        r += 1
    return alive[0], runs


@pytest.mark.parametrize("seed", range(5))
def test_it_is_the_papers_procedure_on_replicates_runs(seed):
    models = slippage([1, 4, 2, 3])
    x = np.array([replicate(model, 600, seed) for model in models.values()])
    found = select_best(models, 1, seed)
    assert (found.best, found.runs) == as_in_the_paper(x, 1)
    assert all(np.array_equal(y, x[i, : len(y)]) for i, y in found.results.items())


@pytest.mark.sweep
@pytest.mark.parametrize("sds", [(3, 1), (1, 2, 3), (3, 2, 1)])
def test_the_promise_is_kept_when_all_rivals_are_just_delta_worse(sds):
    chosen = [select_best(slippage(sds), 1, seed, confidence=0.9).best for seed in range(1000)]
    assert 0.9 <= np.mean(np.equal(chosen, 0)) < 0.99


def test_workers_change_nothing():
    models = {"a": lambda rng: rng.normal(0, 3), "b": lambda rng: rng.normal(1, 1, 2)[1]}
    one, two = (select_best(models, 1, jobs=jobs) for jobs in (1, 2))
    assert (one.best, one.runs) == (two.best, two.runs)


@pytest.mark.parametrize("seed", [np.random.default_rng(1), generators.named("minstd", 1)])
def test_a_generator_gives_common_numbers_too(seed):
    models = {"a": lambda rng: 100 * rng.random() + 1, "b": lambda rng: 100 * rng.random()}
    assert select_best(models, 0.01, seed, budget=100).runs == {"a": 20, "b": 20}


def test_a_winner_that_never_varied_is_doubted():
    with pytest.warns(CourseWarning, match="'risky' gave 1 in every run"):
        select_best({"risky": lambda rng: 1 + 1e9 * (rng.random() < 1e-6), "safe": lambda _: 2}, 1)


def test_identical_systems_end_with_an_explanation():
    same = partial(system, 0, 0, 1)
    with pytest.warns(CourseWarning, match="'a' ties exactly with .'b'"):
        assert select_best({"a": same, "b": same}, 0.1).runs == {"a": 20, "b": 20}
    with pytest.warns(CourseWarning, match="budget of 10,000 runs is spent"):
        assert not select_best(slippage([1, 1], gap=0), 1e-6).reached
    assert "or equal, any may win" in repr(select_best(slippage([1, 1], gap=0), 0.5))


@pytest.mark.parametrize(
    ("models", "options", "error", "words"),
    [
        (slippage([1, 1]), {"delta": 0}, ValueError, "smallest difference that matters"),
        (slippage([1, 1]), {"confidence": 0.3}, ValueError, "above 0.5"),
        (slippage([1]), {}, ValueError, "at least 2"),
        ([abs, abs], {}, TypeError, "dictionary"),
        ({"a": lambda rng: 1, "b": lambda rng: np.nan}, {}, ValueError, "results of 'b'"),
        ({"a": lambda rng: 1, "b": lambda rng: 1 / 0}, {}, ReplicationError, "model 'b', run 0"),
    ],
)
def test_bad_input(models, options, error, words):
    with pytest.raises(error, match=words):
        select_best(models, **{"delta": 1} | options)

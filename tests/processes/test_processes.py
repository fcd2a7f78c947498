"""Arrivals, ruin, the buffer's law and the epidemic, against exact results and SciPy."""

import numpy as np
import pytest
from scipy import integrate, stats

from coursekit import CourseWarning, generators, processes, variates


def test_counts_are_poisson_and_dates_are_uniform():
    dates = processes.poisson_arrivals(3, 50_000, rng=1)
    counts = np.bincount(np.bincount(dates.astype(int), minlength=50_000).clip(max=9))
    expected = 50_000 * np.diff([0, *stats.poisson.cdf(range(9), 3), 1])
    assert stats.chisquare(counts, expected).pvalue > 1e-3
    assert stats.kstest(dates / 50_000, "uniform").pvalue > 1e-3
    assert processes.poisson_arrivals(1e-9, 1, rng=1).size == 0


def alternating(t):
    return 1 if t // 60 % 2 == 0 else 0.0001


def test_thinning_uses_the_rate_at_the_candidate():
    runs = [processes.thinned_arrivals(alternating, 1, 1200, seed) for seed in range(100)]
    counts = [len(run) for run in runs]
    assert np.mean(counts) == pytest.approx(600.06, abs=4 * 600**0.5 / 10)
    assert sum((run // 60 % 2 == 1).sum() for run in runs) < 20


def test_thinning_against_the_loop_and_against_the_integrated_rate():
    rng, clock, kept = generators.named("minstd", 1), 0, []
    while (clock := clock - np.log(1 - rng.random()) / 3) <= 9000:
        if 3 * rng.random() < 2 + np.sin(clock):
            kept.append(clock)
    dates = processes.thinned_arrivals(
        lambda t: 2 + np.sin(t), 3, 9000, generators.named("minstd", 1)
    )
    assert dates == pytest.approx(kept)
    assert stats.kstest(np.diff(2 * dates - np.cos(dates)), "expon").pvalue > 1e-3


@pytest.mark.parametrize("p", [0, 0.1, 0.47, 0.5, 0.5 + 1e-7, 0.5 + 1e-12, 0.8, 1])
def test_ruin_against_the_linear_equations(p):
    steps = np.eye(11) - p * np.eye(11, k=1) - (1 - p) * np.eye(11, k=-1)
    ruin, bets = np.linalg.solve(steps, np.column_stack([(1 - p) * np.eye(11)[0], np.ones(11)])).T
    exact = [processes.ruin_theory(fortune, 12, p) for fortune in range(1, 12)]
    assert [x.probability for x in exact] == pytest.approx(ruin, abs=1e-9)
    assert [x.mean_bets for x in exact] == pytest.approx(bets, rel=1e-6)


def test_ruin_paths_and_large_fortunes():
    rng = np.random.default_rng(1)
    paths = [processes.ruin_path(10, 40, 0.52, rng) for _ in range(5000)]
    exact = processes.ruin_theory(10, 40, 0.52)
    assert np.mean([path[-1] == 0 for path in paths]) == pytest.approx(exact.probability, abs=0.025)
    assert np.mean([len(path) - 1 for path in paths]) == pytest.approx(exact.mean_bets, rel=0.05)
    assert all(set(np.diff(path)) <= {1, -1} and path[:-1].min() > 0 for path in paths[:50])
    assert len(processes.ruin_path(10**6, 10**9, 0.5, 1, max_bets=999)) == 1000
    assert processes.ruin_theory(10**6, 10**9, 0.4).mean_bets == pytest.approx(5e6)


@pytest.mark.parametrize("batch", [variates.Poisson(0.9), variates.Discrete([0, 1, 6], [6, 2, 2])])
@pytest.mark.parametrize("size", [1, 2, 8])
def test_the_buffers_law_against_its_chain_and_a_run(batch, size):
    moves = np.zeros((size + 1, size + 1))
    for held in range(size + 1):
        np.add.at(
            moves[held], (max(0, held - 1) + np.arange(60)).clip(max=size), batch.pmf(range(60))
        )
    exact = processes.buffer_theory(batch, size)
    assert exact.shares == pytest.approx(np.linalg.matrix_power(moves, 4096)[0])
    assert exact.loss_rate == pytest.approx(1 - (1 - exact.shares[0]) / batch.mean)
    run = processes.slotted_buffer(batch.sample(400_000, 1), size)
    assert run.loss_rate == pytest.approx(exact.loss_rate, rel=0.08)


def test_the_epidemic_has_its_published_values_and_converges():
    def ends(**options):
        return [level[-1] for level in processes.epidemic(**options).levels.values()]

    def slope(_, x):
        table = [3, 4, 5, 6, 7, 10.5, 15.5, 24, 35, 60.5, 98]
        caught = x[0] * np.interp(10 * x[1] / sum(x), range(11), table) / 1000
        return 0.005 * x[0] - caught, caught - 0.0299 * x[1]

    limit = integrate.solve_ivp(slope, (0, 100), [1000, 1000], rtol=1e-10).y[:, -1]
    assert ends() == pytest.approx([851.67, 204.22], abs=0.005)
    assert limit == pytest.approx([852.9, 206.6], abs=0.05)
    assert ends(dt=0.3, method="runge-kutta") == pytest.approx(limit, abs=0.002)
    assert limit - ends(dt=0.1) == pytest.approx((limit - ends(dt=1)) / 10, rel=0.05)


def test_a_step_that_is_too_long_is_reported():
    with pytest.warns(CourseWarning, match="below 0"):
        processes.epidemic(dt=50, contagion=3)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: processes.thinned_arrivals(lambda t: t, 5, 10, 1), "bound of 5, but at time 9.99"),
        (lambda: processes.thinned_arrivals(np.sin, 5, 10, 1), "from 0"),
        (lambda: processes.thinned_arrivals(3, 5, 10, 1), "function"),
        (lambda: processes.poisson_arrivals(1e6, 1e6, 1), "over the limit"),
        (
            lambda: processes.poisson_arrivals(1, 1e4, generators.named("middle-square", 1234)),
            "stuck",
        ),
        (lambda: processes.ruin_theory(5, 3, 0.5), "fortune must be at most 3"),
        (lambda: processes.buffer_theory(variates.Die(), 3), "0 among them"),
        (lambda: processes.epidemic(dt=1e-9), "at most 1000000"),
        (lambda: processes.stock_and_flow({"a": 1}, {"f": ("b", None, lambda a: a)}, 1, 1), "'a'"),
        (
            lambda: processes.stock_and_flow({"a": 9}, {"f": (None, "a", lambda a: a * a)}, 99, 1),
            "blown",
        ),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()

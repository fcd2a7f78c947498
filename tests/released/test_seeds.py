"""A seed keeps its numbers. Each was given by the release that first had its call."""

import numpy as np
import pytest

from coursekit import (
    data,
    estimation,
    generators,
    lattice,
    markov,
    montecarlo,
    processes,
    queues,
    randomness,
    variates,
)

EXPONENTIAL = variates.Exponential(2)
BRIDGE = {("s", "a"): 0.9, ("s", "b"): 0.8, ("a", "b"): 0.5, ("a", "t"): 0.7, ("b", "t"): 0.6}
TASKS = {
    "dig": (EXPONENTIAL, []),
    "order": (1, []),
    "build": (variates.Uniform(1, 3), ["dig", "order"]),
}


def minstd():
    return generators.named("minstd", seed=7)


def network():
    return {
        "a": queues.Station(
            EXPONENTIAL, interarrival=variates.Exponential(0.5), routing={"b": 0.8}
        ),
        "b": queues.Station(variates.Erlang(2, 5), discipline="lifo", routing={"a": 0.3}),
    }


def waits(rng):
    return queues.mm1(0.8, 1, customers=5000, rng=rng).waits


def sum_of_squares(points):
    return (points**2).sum(axis=1)


RESULTS = [
    (lambda: generators.named("randu", seed=7).random(1000)[-1], 0.115798700135),
    (lambda: generators.named("randu16", seed=7).random(1000)[-1], 0.546112060547),
    (lambda: generators.named("minstd", seed=7).random(1000)[-1], 0.702599512275),
    (lambda: generators.named("mitchell-moore", seed=7).random(1000)[-1], 0.294048569631),
    (lambda: generators.named("lecuyer88", seed=7).random(1000)[-1], 0.933110315965),
    (lambda: generators.named("knuth-b", seed=7).random(1000)[-1], 0.594336348863),
    (lambda: generators.named("xorshift32", seed=7).random(1000)[-1], 0.801726595499),
    (lambda: generators.named("kiss", seed=7).random(1000)[-1], 0.885925871553),
    (lambda: generators.named("mrg32k3a", seed=7).random(1000)[-1], 0.0886128434053),
    (lambda: generators.named("mt19937", seed=7).random(1000)[-1], 0.913984962041),
    (lambda: generators.named("pcg64", seed=7).random(1000)[-1], 0.202723202629),
    (lambda: generators.MiddleSquare(1234).raw(5)[-1], 7210),
    (lambda: minstd().split(3)[2].random(), 0.380553300204),
    (lambda: generators.MRG32k3a(7).split(3)[2].random(), 0.866759223464),
    (lambda: lattice.spectral_test(16807, 2**31 - 1, 3).merit, 0.441184199091),
    (lambda: randomness.pvalues("mt19937", "runs", [7])[0], 0.459331257374),
    (lambda: randomness.lab_table(seeds=5, rng=7).pvalues["minstd"]["order"].sum(), 3.00481513959),
    (lambda: variates.Exponential(2).sample(999, rng=7).sum(), 487.494075717),
    (lambda: variates.Weibull(2).sample(999, rng=7).sum(), 875.127886),
    (lambda: variates.Gumbel().sample(999, rng=7).sum(), 547.256531331),
    (lambda: variates.Pareto(3).sample(999, rng=7).sum(), 1474.72396152),
    (lambda: variates.Lognormal().sample(999, rng=7).sum(), 1588.08287408),
    (lambda: variates.Gamma(2.5).sample(999, rng=7).sum(), 2460.69333756),
    (lambda: variates.Erlang(3, 2).sample(999, rng=7).sum(), 1503.85913822),
    (lambda: variates.ChiSquare(3).sample(999, rng=7).sum(), 2943.65536995),
    (lambda: variates.FisherF(3, 9).sample(999, rng=7).sum(), 1292.49328984),
    (lambda: variates.Beta(2, 3).sample(999, rng=7).sum(), 396.767114877),
    (lambda: variates.TwelveUniforms().sample(999, rng=7).sum(), 11.8612552528),
    (lambda: variates.Geometric(0.2).sample(999, rng=7).sum(), 4888),
    (lambda: variates.CoinDie().sample(999, rng=7).sum(), 3416),
    (lambda: variates.Alias([1, 2, 3, 4]).sample(999, rng=7).sum(), 1998),
    (lambda: variates.Discrete([1, 5, 9], [1, 3, 2], "sorted").sample(999, rng=7).sum(), 5755),
    (
        lambda: variates.Empirical([1, 2, 7], interpolate=True).sample(999, rng=7).sum(),
        2967.41029849,
    ),
    (
        lambda: variates.Mixture([EXPONENTIAL, variates.Normal()], [1, 2]).sample(999, rng=7).sum(),
        190.133150795,
    ),
    (
        lambda: variates.Rejection(lambda x: x * x, variates.Uniform(), 1).sample(999, rng=7).sum(),
        750.658100062,
    ),
    (lambda: variates.Truncated(variates.Normal(), 1).sample(999, rng=7).sum(), 1513.4536029),
    (lambda: variates.Binomial(20, 0.3).sample(999, rng=7).sum(), 5946),
    (lambda: variates.Binomial(20, 0.3, "bernoulli").sample(999, rng=7).sum(), 5997),
    (lambda: variates.Poisson(6).sample(999, rng=7).sum(), 5952),
    (lambda: variates.Poisson(6, "exponentials").sample(999, rng=7).sum(), 5986),
    (lambda: variates.Normal(method="inversion").sample(999, rng=7).sum(), -19.3401245738),
    (lambda: variates.Normal(method="box-muller").sample(999, rng=7).sum(), -0.350921937365),
    (lambda: variates.Normal(method="polar").sample(999, rng=7).sum(), 6.8205581932),
    (lambda: variates.Normal(method="rejection").sample(999, rng=7).sum(), 14.8067086795),
    (lambda: variates.Normal(method="trapezoid").sample(999, rng=7).sum(), 13.0347064412),
    (lambda: estimation.replicate(lambda rng: rng.random(), 5, seed=7).sum(), 3.75088029929),
    (lambda: estimation.replicate(lambda rng: rng.random(), 5, seed=minstd()).sum(), 1.70350273824),
    (lambda: estimation.steady_state_mean(waits(7)).high, 8.19113704501),
    (
        lambda: estimation.until_precise(lambda rng: rng.random(), 0.05, seed=7).estimate,
        0.48472747662,
    ),
    (lambda: montecarlo.integral(sum_of_squares, 3, 1000, rng=7).high, 1.03998087949),
    (lambda: montecarlo.antithetic(sum_of_squares, 3, 1000, rng=7).estimate, 0.998901768675),
    (
        lambda: (
            montecarlo.importance(
                sum_of_squares, EXPONENTIAL, variates.Exponential(1), 1000, rng=7
            ).estimate
        ),
        0.49597557196,
    ),
    (lambda: montecarlo.reliability(BRIDGE, "s", "t", 10_000, rng=7).estimate, 0.834),
    (lambda: montecarlo.wall(10_000, rng=7).absorbed.estimate, 0.1997),
    (lambda: montecarlo.project(TASKS, 1000, rng=7).mean.estimate, 3.07924422993),
    (lambda: markov.permutation(1000, rng=7)[500], 403),
    (lambda: np.sum(markov.labelled_tree(100, rng=7)), 9726),
    (lambda: sum(markov.Chain([[0.9, 0.1], [0.4, 0.6]]).run(0, 1000, rng=7)), 181),
    (lambda: markov.Grammar({"S": ["", "(S)S"]}).sample(200, rng=7).count("()"), 44),
    (
        lambda: markov.metropolis(
            EXPONENTIAL.pdf, lambda x, rng: x + rng.normal(), 1, 100, rng=7
        ).states[-1],
        0.0318108752155,
    ),
    (lambda: markov.independent_set_walk(markov.grid_graph(4, 4), 1000, rng=7).sizes.sum(), 4161),
    (lambda: processes.poisson_arrivals(2, 100, rng=7).sum(), 9934.95800997),
    (lambda: processes.thinned_arrivals(lambda t: t / 50, 2, 100, rng=7).sum(), 6330.371305),
    (lambda: processes.ruin_path(10, 20, 0.5, rng=7).sum(), 1013),
    (lambda: waits(7).mean(), 4.1033270481),
    (lambda: waits(minstd()).mean(), 3.92904590541),
    (lambda: waits(np.random.default_rng(7)).mean(), 4.1033270481),
    (lambda: queues.mm1(0.8, 1, horizon=500, start=3, rng=7).mean_in_system, 5.61009099359),
    (
        lambda: (
            queues.simulate(
                EXPONENTIAL, variates.Uniform(), 2, 5, "fifo", customers=999, rng=7
            ).mean_wait
        ),
        0.107399744935,
    ),
    (
        lambda: (
            queues.simulate(
                EXPONENTIAL, variates.Uniform(), 2, 5, "lifo-preemptive", customers=999, rng=7
            ).mean_wait
        ),
        0.152747451969,
    ),
    (
        lambda: (
            queues.simulate(
                EXPONENTIAL, variates.Uniform(), 2, 5, "round-robin", 0.1, customers=999, rng=7
            ).mean_wait
        ),
        0.132967076546,
    ),
    (
        lambda: (
            queues.simulate(
                EXPONENTIAL, variates.Uniform(), 2, 5, "processor-sharing", customers=999, rng=7
            ).mean_wait
        ),
        0.133173792145,
    ),
    (lambda: queues.simulate_network(network(), customers=999, rng=7).mean_sojourn, 1.49372168637),
    (
        lambda: queues.simulate_network(network(), horizon=500, rng=minstd()).mean_in_system,
        0.766033771464,
    ),
    (lambda: data.fit(EXPONENTIAL.sample(100, rng=7), rng=7)["gamma"].pvalue, 0.835),
    (lambda: data.read_column(data.worker_log(), "finish").sum(), 48912.334953),
]


@pytest.mark.parametrize(("call", "released"), RESULTS)
def test_a_seed_keeps_its_numbers(call, released):
    assert call() == pytest.approx(released, rel=1e-9)

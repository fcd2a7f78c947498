"""The ends of [0, 1), stuck generators, poor envelopes and bad arguments."""

import math
import re
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit import generators
from coursekit import variates as v

ENDS = [0.0, 5e-324, 1e-17, 0.5, 0.9999999999999993, 1 - 2.0**-53]
SEARCHES = ("sequential", "sorted", "binary", "guide")


class Repeating:
    def __init__(self, *values):
        self.values, self.at = np.array(values), 0

    def random(self, size):
        self.at += size
        return self.values[np.arange(self.at - size, self.at) % len(self.values)]


INVERTING = [
    *(v.Exponential(1), v.Weibull(0.05, 1e100), v.Gumbel(), v.Pareto(0.1, 1e100), v.Normal()),
    *(v.Lognormal(200, 10), v.Inversion(lambda u: np.log(u / (1 - u))), v.Empirical([3], True)),
    *(v.Geometric(1e-12), v.Geometric(1), v.Die(3), v.Die(2**32), v.Bernoulli(0), v.Bernoulli(1)),
    *(v.Poisson(m, way) for m in (0, 1, 4, 700) for way in ("guide", "recurrence", "table")),
    *(v.Poisson(4, "table", 500), v.Poisson(700, "table", 1), v.Poisson(1e-300)),
    *(
        v.Binomial(n, p, way)
        for n, p in [(100, 0.01), (0, 0.5), (3, 0), (3, 1), (10, 0.999999), (1000, 0.5)]
        for way in ("guide", "recurrence")
    ),
]


@pytest.mark.parametrize("law", INVERTING, ids=repr)
def test_inversion_ends_on_a_possible_value_for_every_u(law):
    x = law.sample(len(ENDS), Repeating(*ENDS))
    assert np.isfinite(x).all()
    assert (np.diff(x) >= 0).all()
    assert (x == law.inverse(ENDS)).all()
    assert (law.cdf(x) >= np.array(ENDS) - 1e-12).all()
    if hasattr(law, "pmf"):
        assert (law.pmf(x) > 0).all()
        assert (law.cdf(x - 1) <= np.array(ENDS) + 1e-12).all()


def test_the_far_tail_of_a_binomial_is_that_of_exact_arithmetic():
    u, p, total, k = Fraction(0.9999999999999993), Fraction(1, 100), 0, -1
    while total <= u:
        k += 1
        total += math.comb(100, k) * p**k * (1 - p) ** (100 - k)
    assert v.Binomial(100, 0.01).inverse(float(u)) == k
    assert abs(v.Binomial(100, 0.01, "recurrence").inverse(float(u)) - k) <= 2


@given(
    st.lists(st.sampled_from([0, 0, 0.1, 1, 3, 1e-20]), min_size=1, max_size=30).filter(any),
    st.lists(st.floats(0, 1, exclude_max=True), max_size=10),
)
def test_no_uniform_gives_an_outcome_of_weight_zero(weights, others):
    w, n = np.array(weights), len(weights)
    borders = np.concatenate([np.cumsum(w / w.sum()), np.arange(n) / n])
    u = np.concatenate([ENDS, others, borders, np.nextafter(borders, 0), np.nextafter(borders, 1)])
    u = u[u < 1]
    laws = [v.Discrete(range(n), w, search) for search in SEARCHES]
    laws += [v.Alias(w, method, k) for method in ("vose", "walker") for k in (1, 2)]
    draws = [law.sample(len(u), Repeating(*u)) for law in laws]
    assert all(w[x].all() for x in draws)
    assert (draws[0] == draws[2]).all()
    assert (draws[0] == draws[3]).all()


@pytest.mark.parametrize(
    ("weights", "words"),
    [
        ([0, 0], "all zero"),
        ([1, -1], r"weights\[1\] is -1"),
        ([1, math.nan], "NaN"),
        ([1, math.inf], "finite"),
        ([], "empty"),
        ([[1, 2]], "flat"),
        ("12", "real numbers"),
        (range(10**12), "at most 10000000"),
    ],
)
def test_impossible_weights(weights, words):
    for make in (
        v.Alias,
        v.walker_steps,
        lambda w: v.Discrete([1, 2], w),
        lambda w: v.Mixture([v.Die(), v.Die()], w),
    ):
        with pytest.raises((TypeError, ValueError), match=words):
            make(weights)


def test_a_low_envelope_is_refused_with_the_point():
    with pytest.raises(ValueError, match="below the density") as caught:
        v.Rejection(lambda x: 20 * x * (1 - x) ** 3, v.Uniform(), c=2)
    assert float(re.search(r"x = ([\d.]+),", str(caught.value))[1]) == pytest.approx(0.25, abs=1e-3)
    assert "needs c = 2.11;" in str(caught.value)


def test_a_spike_between_the_grid_points_is_caught_by_the_trial_that_meets_it():
    law = v.Rejection(lambda x: 1 + 5 * (abs(x - 0.3) < 1e-9), v.Uniform(), c=2)
    with pytest.raises(ValueError, match=r"below the density at x = 0\.3,"):
        law.sample(2, Repeating(0.1, 0.2, 0.3, 0.4))


def test_a_proposal_with_light_tails_is_caught_far_out():
    with pytest.raises(ValueError, match="heavier tails"):
        v.Rejection(lambda x: np.exp(-abs(x)) / 2, v.Normal(), c=50).sample(10, rng=1)


@pytest.mark.parametrize("size", [1, 10**6])
def test_a_sampler_that_accepts_nothing_stops(size):
    with pytest.raises(ValueError, match=r"nothing was accepted.*density is 0"):
        v.Rejection(lambda x: 0 * x, v.Uniform(), c=1).sample(size, rng=1)


LOOPING = [
    v.Rejection(lambda x: 2 * x, v.Uniform(), c=2),
    v.CoinDie(),
    v.Poisson(6, "exponentials"),
    *(v.Normal(method=method) for method in ("polar", "rejection")),
]


@pytest.mark.parametrize("law", LOOPING, ids=repr)
def test_a_stuck_generator_is_reported(law):
    for rng in (Repeating(0.0), Repeating(0.999), generators.named("middle-square", seed=1234)):
        with pytest.raises(ValueError, match="rng is stuck"):
            law.sample(1000, rng)


@pytest.mark.parametrize(
    ("law", "values"),
    [
        (LOOPING[0], [0.1, 0.9]),
        (LOOPING[1], [0.9]),
        (LOOPING[2], [0.0]),
        (LOOPING[2], [1e-9, 2e-9]),
        (LOOPING[3], [0.5]),
        (LOOPING[4], [0.999]),
        (v.Normal(method="trapezoid"), [0.999]),
    ],
)
def test_one_draw_from_a_stuck_generator_does_not_hang(law, values):
    with pytest.raises(ValueError, match="rng is stuck"):
        law.sample(1, Repeating(*values))


def test_a_rare_acceptance_is_still_drawn_rightly():
    x = v.Rejection(lambda x: 1.0 * (x < 2e-4), v.Uniform(), c=1).sample(400, rng=1)
    assert x.mean() == pytest.approx(1e-4, rel=0.12)


def test_formulas_may_be_written_for_one_number():
    law = v.Rejection(lambda x: x if x < 1 else 2 - x, v.Uniform(0, 2), c=2)
    assert (law.mean, law.variance, law.pdf(-5)) == pytest.approx((1, 1 / 6, 0))
    assert v.Rejection(lambda x: 1, v.Uniform(), c=4).acceptance == pytest.approx(0.25)
    assert v.Inversion(math.sqrt).inverse(0.25) == 0.5


def test_few_halvings_give_a_coarse_law_and_say_so():
    law = v.NumericalInverse(lambda x: x**2, 0, 1, steps=1)
    assert set(law.sample(100, rng=1)) == {0.5, 1}
    assert law.cdf([0.4, 0.5, 0.9, 1]).tolist() == [0, 0.25, 0.25, 1]


@pytest.mark.parametrize("shape", [0.5, 1, 1.5, 2, 3])
def test_a_formula_with_a_heavy_tail_has_the_infinite_moments_of_its_law(shape):
    ours, exact = v.Inversion(lambda u: (1 - u) ** (-1 / shape)), v.Pareto(shape)
    assert (ours.mean, ours.variance) == pytest.approx((exact.mean, exact.variance), rel=1e-3)
    assert math.isnan(v.Inversion(lambda u: np.tan(np.pi * (u - 0.5))).mean)


def test_a_missing_function_is_explained():
    with pytest.raises(AttributeError, match="does not draw by inversion"):
        v.Erlang(3, 2).inverse(0.5)


def test_outcomes_may_be_words():
    counts = {"left": 0, "right": 1}
    law = v.Discrete(counts.keys(), counts.values())
    assert law.sample(2, rng=1).tolist() == ["right", "right"]
    with pytest.raises(TypeError, match="not numbers"):
        law.cdf(1)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: v.Poisson(1e11), "stops at 1e"),
        (lambda: v.Poisson(746, "recurrence"), "float cannot hold"),
        (lambda: v.Poisson(-1), "mean must be from 0"),
        (lambda: v.Poisson(math.nan), "finite"),
        (lambda: v.Poisson(1, "recurrence", 5), "no table"),
        (lambda: v.Poisson(1e5, "exponentials").sample(10**6, 1), "quicker method"),
        (lambda: v.Binomial(2000, 0.5, "recurrence"), "float cannot hold"),
        (lambda: v.Binomial(10**12, 0.5), "over the limit"),
        (lambda: v.Binomial(10, 60), "p must be from 0 to 1"),
        (lambda: v.Exponential(0), "rate must be greater than 0"),
        (lambda: v.Exponential(1).sample(10**10, 1), "2 GB"),
        (lambda: v.Exponential(1).sample(-1, 1), "size must be at least 0"),
        (lambda: v.Exponential(1).sample(None, 1), "size must be an integer"),
        (lambda: v.Exponential(1).sample(5, None), "rng must be"),
        (lambda: v.Exponential(1).sample(5, Repeating(1.0)), r"\[0, 1\)"),
        (lambda: v.Exponential(1).inverse(1.5), "between 0 and 1"),
        (lambda: v.Exponential(1).cdf("2"), "x must be a number"),
        (lambda: v.Uniform(1, 1), "less than high"),
        (lambda: v.Normal(method="ziggurat"), "'box-muller'"),
        (lambda: v.Beta(0, 1), "a must be greater than 0"),
        (lambda: v.Triangular(1, 7, 6), "mode must be from 1 to 6"),
        (lambda: v.PERT(6, 2, 1), "low must be less than high"),
        (lambda: v.Discrete([1, 2, 3], [1, 1]), "same length"),
        (lambda: v.Discrete([1, "a"], [1, 1]), "all strings"),
        (lambda: v.Alias(np.ones(60_000), "walker"), "Vose"),
        (lambda: v.Inversion(lambda u: -np.log(u)), "never decrease"),
        (lambda: v.Inversion(lambda u: np.log(u - 1)), "finite numbers"),
        (lambda: v.Inversion(lambda u: math.log(u - 1)), "fails at"),
        (lambda: v.NumericalInverse(lambda x: 1 - np.exp(-x), 0, 5), "widen"),
        (lambda: v.NumericalInverse(lambda x: np.exp(-x), 0, 50), "not the density"),
        (lambda: v.Rejection(np.sin, v.Uniform(-1, 1), 9), "at least 0"),
        (lambda: v.Rejection(np.cos, v.Uniform(), 1, lambda x: 0.9), "squeeze is above"),
        (lambda: v.Rejection(np.cos, v.Die(), 1), "with a pdf"),
        (lambda: v.Mixture([1, 2], [1, 1]), "list of samplers"),
        (lambda: v.Mixture([v.Die(), v.Normal()], [1, 1]).pdf(0), "no pdf"),
        (lambda: v.normal_pairs(1.1, 5, 1), "from -1 to 1"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()

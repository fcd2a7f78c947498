"""Every sampler against scipy.stats: the law that it reports, and the law that it draws."""

import math
import pickle

import numpy as np
import pytest
from scipy import stats

from coursekit import generators
from coursekit import variates as v


def table(values, weights):
    return stats.rv_discrete(values=(values, np.divide(weights, np.sum(weights))))()


def hump(x):
    return 20 * x * (1 - x) ** 3


WEIGHTS = [3, 0, 1, 7, 0.5, 2, 0]
NORMAL_METHODS = ("inversion", "box-muller", "polar", "rejection", "trapezoid")
GAPS = stats.rv_histogram(([1, 1, 1], [1.0, 2, 5, 9]), density=False)()
STAIRS = stats.rv_histogram(([1, 3], [0.0, 1, 3]), density=False)()
CASES = [
    (v.Uniform(-2, 5), stats.uniform(-2, 7)),
    (v.Exponential(0.5), stats.expon(scale=2)),
    (v.Weibull(1.5, 3), stats.weibull_min(1.5, scale=3)),
    (v.Weibull(0.6), stats.weibull_min(0.6)),
    (v.Gamma(2.5, 3), stats.gamma(2.5, scale=3)),
    *(
        (v.Gamma(shape, 3, method="marsaglia-tsang"), stats.gamma(shape, scale=3))
        for shape in (0.3, 1, 2.5, 1e6)
    ),
    (v.Gumbel(2, 3), stats.gumbel_r(2, 3)),
    (v.Pareto(4.5, 2), stats.pareto(4.5, scale=2)),
    (v.Inversion(lambda u: np.log(u / (1 - u))), stats.logistic()),
    (v.NumericalInverse(lambda x: x * x * (3 - 2 * x), 0, 1, steps=36), stats.beta(2, 2)),
    (v.Truncated(v.Normal(1, 2), low=0), stats.truncnorm(-0.5, np.inf, 1, 2)),
    (v.Bernoulli(0.6), stats.bernoulli(0.6)),
    (v.Geometric(0.2), stats.geom(0.2)),
    (v.Die(), stats.randint(1, 7)),
    (v.CoinDie(), stats.randint(1, 7)),
    (v.CoinDie(9), stats.randint(1, 10)),
    (v.Empirical([9, 2, 2, 5]), table([2, 5, 9], [2, 1, 1])),
    (v.Empirical([9, 1, 2, 5], interpolate=True), GAPS),
    *[
        (v.Discrete([9, 8, 7, 1, 2, 3, 4], WEIGHTS, search), table([9, 8, 7, 1, 2, 3, 4], WEIGHTS))
        for search in ("sequential", "sorted", "binary", "guide")
    ],
    *[
        (v.Alias(WEIGHTS, method, uniforms), table(range(7), WEIGHTS))
        for method in ("vose", "walker")
        for uniforms in (1, 2)
    ],
    *[(v.Poisson(6, m), stats.poisson(6)) for m in ("guide", "recurrence", "table")],
    (v.Poisson(2.5, "exponentials"), stats.poisson(2.5)),
    (v.Poisson(30, table_size=7), stats.poisson(30)),
    *[(v.Poisson(mean), stats.poisson(mean)) for mean in (0.01, 746, 1000, 10**6, 10**10)],
    *[(v.Binomial(10, 0.6, m), stats.binom(10, 0.6)) for m in ("guide", "recurrence", "bernoulli")],
    (v.Binomial(1000, 0.001, "recurrence"), stats.binom(1000, 0.001)),
    *[(v.Binomial(n, p), stats.binom(n, p)) for n, p in [(1000, 0.999), (10**9, 0.3)]],
    (v.Rejection(hump, v.Uniform(), 2.11), stats.beta(2, 4)),
    (v.Rejection(lambda x: np.exp(-x * x / 2), v.Exponential(1), 1.65), stats.halfnorm()),
    (v.Rejection(np.cos, v.Uniform(-math.pi / 2, math.pi / 2), math.pi, lambda x: 1 - x * x / 2),
     stats.anglit(scale=2)),
    *[(v.Normal(3, 2, method), stats.norm(3, 2)) for method in NORMAL_METHODS],
    (v.Lognormal(1, 0.5), stats.lognorm(0.5, scale=math.e)),
    (v.Erlang(3, 2), stats.erlang(3, scale=0.5)),
    (v.ChiSquare(3), stats.chi2(3)),
    (v.FisherF(3, 9), stats.f(3, 9)),
    *[(v.Beta(a, b), stats.beta(a, b)) for a, b in [(2, 4), (0.7, 2.5), (3, 1.5), (2e5, 1e5)]],
    *[(v.Triangular(1, mode, 6), stats.triang((mode - 1) / 5, 1, 5)) for mode in (1, 2, 6)],
    *[(v.PERT(1, mode, 6), stats.beta(a, 6 - a, 1, 5)) for mode, a in [(1, 1), (2, 1.8)]],
    (v.TwelveUniforms(), stats.irwinhall(12, loc=-6)),
    (v.Mixture([v.Uniform(0, 1), v.Normal(), v.Uniform(1, 3)], [1, 0, 3]), STAIRS),
    (v.Mixture([v.Bernoulli(0.5), v.Die(2)], [1, 1]), table([0, 1, 2], [1, 2, 1])),
]  # fmt: skip
each_law = pytest.mark.parametrize(("sampler", "law"), CASES, ids=[repr(s)[:70] for s, _ in CASES])
LEVELS = np.concatenate([[1e-4, 1e-3], np.linspace(0.01, 0.99, 50), [1 - 1e-3, 1 - 1e-4]])


def fit(x, law):
    """The p-value of a χ² test whose cells reach into both tails."""
    edges = np.unique(law.ppf(LEVELS))
    expected = len(x) * np.diff([0, *law.cdf(edges), 1])
    observed = np.bincount(edges.searchsorted(x, "left"), minlength=len(expected))
    possible = expected > 1e-6
    assert not observed[~possible].any()
    return stats.chisquare(observed[possible], expected[possible]).pvalue


@each_law
def test_the_reported_law_is_scipys(sampler, law):
    assert sampler.mean == pytest.approx(law.mean(), rel=1e-8, abs=1e-9)
    assert sampler.variance == pytest.approx(law.var(), rel=1e-8)
    x = np.concatenate([law.ppf(LEVELS), law.ppf(LEVELS) + 0.37, [-1000, 1e12]])
    assert sampler.cdf(x) == pytest.approx(law.cdf(x), abs=1e-9)
    assert sampler.cdf([-np.inf, np.inf]) == pytest.approx([0, 1], abs=1e-12)
    for name in ("pdf", "pmf"):
        if hasattr(sampler, name) and hasattr(law.dist, name):
            at = x + 1e-7 * (name == "pdf")  # at a jump, a density may take either value
            assert getattr(sampler, name)(at) == pytest.approx(getattr(law, name)(at), abs=1e-9)


@each_law
def test_a_million_draws_fit_it(sampler, law):
    x = sampler.sample(1_000_000, rng=1)
    assert fit(x, law) > 1e-4
    assert abs(x.mean() - law.mean()) < 4.5 * law.std() / 1000
    assert abs(np.corrcoef(x[:-1], x[1:])[0, 1]) < 4.5 / 1000


def test_that_fit_would_see_a_small_error():
    assert fit(v.Normal(0, 1.007).sample(1_000_000, rng=1), stats.norm()) < 1e-4
    assert fit(v.Poisson(6.02).sample(1_000_000, rng=1), stats.poisson(6)) < 1e-4
    assert fit(v.TwelveUniforms().sample(1_000_000, rng=1), stats.norm()) < 1e-4


class OnlyRandom:
    def __init__(self):
        self.source, self.given = generators.named("mrg32k3a", seed=1), 0

    def random(self, size):
        self.given += size
        return self.source.random(size)


@each_law
def test_any_generator_drives_it_and_its_uniforms_are_counted(sampler, law):
    rng = OnlyRandom()
    assert sampler.cost(1000, rng).uniforms == rng.given / 1000
    assert sampler.sample((3, 5), rng).shape == (3, 5)
    assert sampler.sample(0, rng).shape == (0,)


@pytest.mark.parametrize("mean", [1000, 10**6])
def test_a_large_poisson_mean_has_the_right_variance(mean):
    x = v.Poisson(mean).sample(2_000_000, rng=2)
    assert x.var() == pytest.approx(mean, rel=4.5 * math.sqrt(2 / len(x)))


def test_the_trapezoid_has_its_published_pieces_and_exact_rare_parts():
    from coursekit.variates._normal_methods import BASE, TOP

    x, height = np.linspace(0, BASE, 200_001), stats.norm.pdf(TOP)
    left_over = stats.norm.pdf(x) - np.interp(x, [TOP, BASE], [height, 0])
    assert -1e-12 < left_over.min() <= left_over.max() <= stats.norm.pdf(BASE)
    pieces = height * (BASE + TOP), 2 * stats.norm.sf(BASE), 2 * np.trapezoid(left_over, x)
    assert (round(BASE, 5), round(TOP, 5)) == (2.11403, 0.28973)
    assert np.round(pieces, 4).tolist() == [0.9195, 0.0345, 0.0459]
    z = v.Normal(method="trapezoid").sample(8_000_000, rng=3)
    assert fit(z, stats.norm()) > 1e-4
    assert fit(np.abs(z[np.abs(z) > BASE]), stats.truncnorm(BASE, 50)) > 1e-4


@pytest.mark.parametrize(("n", "p"), [(10, 0.6), (1000, 0.001), (5, 0.0), (5, 1.0)])
def test_the_normal_approximation_reports_the_law_that_it_draws(n, p):
    rounded = v.Binomial(n, p).normal_approximation()
    z = np.random.default_rng(1).normal(n * p, math.sqrt(n * p * (1 - p)), 1_000_000)
    for x in (np.rint(z).clip(0, n).astype(int), rounded.sample(1_000_000, rng=2)):
        assert np.bincount(x, minlength=n + 1) / 1e6 == pytest.approx(
            rounded.pmf(np.arange(n + 1)), abs=0.0022
        )
        assert (x.mean(), x.var()) == pytest.approx((rounded.mean, rounded.variance), abs=0.015)


@pytest.mark.parametrize("rho", [-1, -0.3, 0.8])
def test_normal_pairs(rho):
    x, y = v.normal_pairs(rho, 500_000, rng=1).T
    assert np.corrcoef(x, y)[0, 1] == pytest.approx(rho, abs=0.006)
    assert fit(y, stats.norm()) > 1e-4
    assert fit(x - y, stats.norm(0, math.sqrt(2 - 2 * rho))) > 1e-4


def test_infinite_moments():
    assert (v.Pareto(1).mean, v.Pareto(2).variance, v.FisherF(1, 2).mean) == (math.inf,) * 3
    assert v.Mixture([v.Pareto(0.5), v.Normal()], [1, 1]).variance == math.inf


def test_values_of_the_chapters():
    law = v.Inversion(lambda u: 2 ** np.sqrt(u) - 1)
    assert law.cdf(0.3) == pytest.approx(math.log2(1.3) ** 2)

    def density(x):
        return 2 * np.log1p(x) / ((1 + x) * math.log(2) ** 2)

    for c in (2 / math.log(2) ** 2, 1 / math.log(2)):
        rejection = v.Rejection(density, v.Uniform(), c)
        assert (rejection.acceptance, rejection.mean) == pytest.approx((1 / c, law.mean))
    assert v.Beta(2, 4).pdf(0.25) == pytest.approx(2.109375)
    assert v.CoinDie().cost(1_000_000, rng=1).uniforms == pytest.approx(4, abs=0.01)
    assert v.Poisson(1).cdf(range(10)).round(8).tolist() == [
        *(0.36787944, 0.73575888, 0.91969860, 0.98101184, 0.99634015),
        *(0.99940582, 0.99991676, 0.99998975, 0.99999887, 0.99999989),
    ]
    assert round(1e8 * (1 - v.Poisson(1).cdf(9))) == 11
    assert f"{1 - v.TwelveUniforms().cdf(4):.1e} {1 - v.Normal().cdf(4):.1e}" == "8.5e-06 3.2e-05"


def test_box_muller_with_a_small_multiplier_has_no_tails():
    rng = generators.LCG(131, 0, 2**35, seed=1)
    sines = v.Normal(method="box-muller").sample(2_000_010, rng)[1::2][5:]
    assert -3.3 < sines.min() < -3.2
    assert 3.5 < sines.max() < 3.6


def test_a_sampler_can_be_sent_to_another_process():
    law = v.Mixture([v.Discrete([1, 2], [1, 3], "guide"), v.Poisson(4)], [1, 1])
    assert (pickle.loads(pickle.dumps(law)).sample(9, 1) == law.sample(9, 1)).all()


@pytest.mark.parametrize(("mean", "std"), [(10, 4), (0.001, 0.03), (5e6, 2)])
def test_a_lognormal_from_its_moments(mean, std):
    found = v.Lognormal.from_moments(mean, std)
    theirs = stats.lognorm(found.sigma, scale=np.exp(found.mu))
    assert (theirs.mean(), theirs.std()) == pytest.approx((mean, std), rel=1e-3)
    with pytest.raises(ValueError, match="std must be greater than 0"):
        v.Lognormal.from_moments(mean, 0)

"""From uniforms to any distribution. Each sampler knows its own, and can count what it costs.

>>> from coursekit import generators, variates
>>> gaps = variates.Exponential(rate=0.5)
>>> gaps.sample(3, rng=generators.named("minstd", seed=1)).round(3)
array([0.   , 0.282, 2.818])
>>> gaps.mean, gaps.variance, round(gaps.cdf(2), 3)
(2.0, 4.0, 0.632)
>>> gaps.cost(1000, rng=1)
Cost(uniforms=1, comparisons=0, evaluations=0, transcendentals=1)
"""

from coursekit.variates._alias import Alias, WalkerStep, walker_steps
from coursekit.variates._binomial import Binomial
from coursekit.variates._bounded import PERT, Beta, Triangular
from coursekit.variates._continuous import Exponential, Gumbel, Pareto, Uniform, Weibull
from coursekit.variates._convolution import ChiSquare, Erlang, FisherF, TwelveUniforms
from coursekit.variates._copula import gaussian_copula
from coursekit.variates._cost import Cost
from coursekit.variates._discrete import SEARCHES, Discrete, Empirical
from coursekit.variates._gamma import Gamma
from coursekit.variates._integers import Bernoulli, CoinDie, Constant, Die, Geometric
from coursekit.variates._inversion import Inversion, NumericalInverse, Truncated
from coursekit.variates._mixture import Mixture
from coursekit.variates._normal import Lognormal, Normal, normal_pairs
from coursekit.variates._normal_methods import TRAPEZOID
from coursekit.variates._poisson import Poisson
from coursekit.variates._rejection import Rejection
from coursekit.variates._sampler import Sampler
from coursekit.variates._scipy import SamplerLike, as_sampler
from coursekit.variates._ziggurat import ziggurat

__all__ = [
    "PERT",
    "SEARCHES",
    "TRAPEZOID",
    "Alias",
    "Bernoulli",
    "Beta",
    "Binomial",
    "ChiSquare",
    "CoinDie",
    "Constant",
    "Cost",
    "Die",
    "Discrete",
    "Empirical",
    "Erlang",
    "Exponential",
    "FisherF",
    "Gamma",
    "Geometric",
    "Gumbel",
    "Inversion",
    "Lognormal",
    "Mixture",
    "Normal",
    "NumericalInverse",
    "Pareto",
    "Poisson",
    "Rejection",
    "Sampler",
    "SamplerLike",
    "Triangular",
    "Truncated",
    "TwelveUniforms",
    "Uniform",
    "WalkerStep",
    "Weibull",
    "as_sampler",
    "gaussian_copula",
    "normal_pairs",
    "walker_steps",
    "ziggurat",
]

"""Continuous distributions whose CDF has a known inverse."""

from __future__ import annotations

import math

import numpy as np

from coursekit import _checks
from coursekit._types import Floats
from coursekit.variates import _sampler
from coursekit.variates._cost import Meter
from coursekit.variates._sampler import ABOVE_ZERO, Invertible, WithDensity


def unit_exponentials(u: Floats, meter: Meter) -> Floats:
    """Return -ln(1 - u). A generator may give 0 but never 1, so this is always finite."""
    meter.transcendentals += u.size
    return 0.0 - np.log(1 - u)  # a plain minus sign would turn 0 into -0.0


class Uniform(Invertible, WithDensity):
    """The uniform distribution from ``low`` to ``high``.

    Examples
    --------
    >>> Uniform(2, 6).inverse(0.25)
    3.0
    """

    def __init__(self, low: float = 0, high: float = 1) -> None:
        self.low, self.high = _sampler.interval(low, high)

    def _invert(self, u: Floats, meter: Meter) -> Floats:
        return self.low + (self.high - self.low) * u

    def _moments(self) -> tuple[float, float]:
        return (self.low + self.high) / 2, (self.high - self.low) ** 2 / 12

    def _cdf(self, x: Floats) -> Floats:
        return ((x - self.low) / (self.high - self.low)).clip(0, 1)

    def _pdf(self, x: Floats) -> Floats:
        return ((self.low <= x) & (x <= self.high)) / (self.high - self.low)


class Exponential(Invertible, WithDensity):
    """The exponential distribution, F(x) = 1 - exp(-rate × x), whose mean is 1/rate.

    Examples
    --------
    >>> round(Exponential(rate=0.5).inverse(0.5), 4)
    1.3863
    """

    def __init__(self, rate: float) -> None:
        self.rate = _checks.positive("rate", rate)

    def _invert(self, u: Floats, meter: Meter) -> Floats:
        return unit_exponentials(u, meter) * (1 / self.rate)

    def _moments(self) -> tuple[float, float]:
        return 1 / self.rate, 1 / self.rate**2

    def _cdf(self, x: Floats) -> Floats:
        return 0.0 - np.expm1(-self.rate * x.clip(0))

    def _pdf(self, x: Floats) -> Floats:
        return (x >= 0) * self.rate * np.exp(-self.rate * x.clip(0))


class Weibull(Invertible, WithDensity):
    """The Weibull distribution, F(x) = 1 - exp(-(x/scale)^shape), for a shape from 0.05 to 1,000.

    Examples
    --------
    >>> round(Weibull(shape=2, scale=10).mean, 3)
    8.862
    """

    def __init__(self, shape: float, scale: float = 1) -> None:
        self.shape = _checks.between("shape", shape, 0.05, 1000)
        self.scale = _checks.positive("scale", scale)

    def _invert(self, u: Floats, meter: Meter) -> Floats:
        meter.transcendentals += u.size
        return self.scale * unit_exponentials(u, meter) ** (1 / self.shape)

    def _moments(self) -> tuple[float, float]:
        first, second = (math.gamma(1 + power / self.shape) for power in (1, 2))
        return self.scale * first, self.scale**2 * (second - first**2)

    def _cdf(self, x: Floats) -> Floats:
        return 0.0 - np.expm1(-((x.clip(0) / self.scale) ** self.shape))

    def _pdf(self, x: Floats) -> Floats:
        # Beyond this bound the density is 0 as a float, and the formula would give inf × 0.
        z = (x / self.scale).clip(0, 800 ** (1 / self.shape))
        height = self.shape / self.scale * np.exp(-(z**self.shape)) * z ** (self.shape - 1)
        return np.where(x < 0, 0.0, height)


class Gumbel(Invertible, WithDensity):
    """The Gumbel distribution of maxima, F(x) = exp(-exp(-(x - location)/scale)).

    Examples
    --------
    >>> round(Gumbel().mean, 4)
    0.5772
    """

    def __init__(self, location: float = 0, scale: float = 1) -> None:
        self.location = _sampler.location("location", location)
        self.scale = _checks.positive("scale", scale)

    def _invert(self, u: Floats, meter: Meter) -> Floats:
        meter.transcendentals += 2 * u.size
        return self.location - self.scale * np.log(-np.log(np.maximum(u, ABOVE_ZERO)))

    def _moments(self) -> tuple[float, float]:
        return self.location + np.euler_gamma * self.scale, (math.pi * self.scale) ** 2 / 6

    def _cdf(self, x: Floats) -> Floats:
        return np.exp(-np.exp((self.location - x) / self.scale))

    def _pdf(self, x: Floats) -> Floats:
        z = ((x - self.location) / self.scale).clip(-100)
        return np.exp(-z - np.exp(-z)) / self.scale


class Pareto(Invertible, WithDensity):
    """The power law P(X > x) = (scale/x)^shape, from ``scale`` on, for a shape of at least 0.1.

    Its density falls as x^-(shape + 1). The mean is finite for a shape above 1, and the variance
    for a shape above 2.

    Examples
    --------
    >>> Pareto(shape=1.5).mean, Pareto(shape=1.5).variance
    (3.0, inf)
    """

    def __init__(self, shape: float, scale: float = 1) -> None:
        self.shape = _checks.between("shape", shape, 0.1, 1e6)
        self.scale = _checks.positive("scale", scale)

    def _invert(self, u: Floats, meter: Meter) -> Floats:
        meter.transcendentals += u.size
        return self.scale * (1 - u) ** (-1 / self.shape)

    def _moments(self) -> tuple[float, float]:
        a = self.shape
        mean = self.scale * a / (a - 1) if a > 1 else math.inf
        return mean, mean**2 / (a * (a - 2)) if a > 2 else math.inf

    def _cdf(self, x: Floats) -> Floats:
        return 1 - (self.scale / x.clip(self.scale)) ** self.shape

    def _pdf(self, x: Floats) -> Floats:
        inside = x.clip(self.scale)
        return (x >= self.scale) * self.shape / inside * (self.scale / inside) ** self.shape

"""The normal distribution, and two that are made from it."""

from __future__ import annotations

import math
from typing import Self

import numpy as np

from coursekit import _checks
from coursekit._types import Floats
from coursekit.generators import Rng
from coursekit.variates import _normal_methods, _sampler
from coursekit.variates._cost import Meter
from coursekit.variates._sampler import ABOVE_ZERO, Invertible, WithDensity

_OTHER_METHODS = {
    "box-muller": _normal_methods.box_muller,
    "polar": _normal_methods.polar,
    "rejection": _normal_methods.from_exponentials,
    "trapezoid": _normal_methods.trapezoid,
}


class Normal(Invertible, WithDensity):
    """The normal distribution with the given mean and standard deviation. Every method is exact.

    Parameters
    ----------
    mean, sd : float
    method : str
        - "inversion" uses SciPy's F⁻¹, which is accurate to the last digit or so.
        - "box-muller" and "polar" make pairs. If the size is odd, the last value is dropped.
        - "rejection" works under an exponential envelope.
        - "trapezoid" is Ahrens and Dieter's composition. Asked for many draws, it takes the first
          two uniforms of each, then those for the tails, then those for the rest.

    Examples
    --------
    >>> round(Normal(100, 15).inverse(0.975), 1)
    129.4
    >>> Normal(method="box-muller").cost(1000, rng=1)
    Cost(uniforms=1, comparisons=0, evaluations=0, transcendentals=1.5)
    """

    def __init__(self, mean: float = 0, sd: float = 1, method: str = "inversion") -> None:
        _checks.one_of("method", method, ("inversion", *_OTHER_METHODS))
        self._mean, self.sd = _sampler.location("mean", mean), _checks.positive("sd", sd)
        self.method = method

    def _draw(self, count: int, meter: Meter) -> Floats:
        if self.method == "inversion":
            return super()._draw(count, meter)
        return self._mean + self.sd * _OTHER_METHODS[self.method](count, meter)

    def _invert(self, u: Floats, meter: Meter) -> Floats:
        from scipy.special import ndtri  # slow to load

        meter.evaluations += u.size
        return self._mean + self.sd * ndtri(np.maximum(u, ABOVE_ZERO))

    def _moments(self) -> tuple[float, float]:
        return self._mean, self.sd**2

    def _cdf(self, x: Floats) -> Floats:
        from scipy.special import ndtr  # slow to load

        return ndtr((x - self._mean) / self.sd)

    def _pdf(self, x: Floats) -> Floats:
        return _normal_methods.bell((x - self._mean) / self.sd) / self.sd


class Lognormal(Invertible, WithDensity):
    """The distribution of exp(Y), for a normal Y.

    Parameters
    ----------
    mu, sigma : float
        The mean and standard deviation of Y, and not of the result; |mu| up to 200, sigma up to 10.
        To give the mean and standard deviation of the result, use `from_moments`.

    Examples
    --------
    >>> round(Lognormal(mu=0, sigma=1).mean, 4)
    1.6487
    """

    def __init__(self, mu: float = 0, sigma: float = 1) -> None:
        self.mu = _checks.between("mu", mu, -200, 200)
        self.sigma = _checks.between("sigma", _checks.positive("sigma", sigma), 0, 10)

    @classmethod
    def from_moments(cls, mean: float, std: float) -> Self:
        """Return the lognormal distribution whose own values have this mean and standard deviation.

        Examples
        --------
        >>> service = Lognormal.from_moments(mean=10, std=4)
        >>> round(service.mean, 6), round(service.variance, 6)
        (10.0, 16.0)
        """
        mean, std = _checks.positive("mean", mean), _checks.positive("std", std)
        sigma_squared = math.log1p(_checks.between("std / mean", std / mean, 1e-50, 1e20) ** 2)
        return cls(math.log(mean) - sigma_squared / 2, math.sqrt(sigma_squared))

    def _invert(self, u: Floats, meter: Meter) -> Floats:
        meter.transcendentals += u.size
        return np.exp(Normal(self.mu, self.sigma)._invert(u, meter))

    def _moments(self) -> tuple[float, float]:
        mean = math.exp(self.mu + self.sigma**2 / 2)
        return mean, mean**2 * math.expm1(self.sigma**2)

    def _cdf(self, x: Floats) -> Floats:
        return Normal(self.mu, self.sigma)._cdf(np.log(x.clip(0)))

    def _pdf(self, x: Floats) -> Floats:
        return Normal(self.mu, self.sigma)._pdf(np.log(x.clip(0))) / np.where(x > 0, x, 1)


def normal_pairs(correlation: float, size: int, rng: Rng) -> Floats:
    """Return ``size`` rows of two standard normal values with the given correlation.

    From independent Z1 and Z2, the pair is Z1 and ρ Z1 + √(1 - ρ²) Z2.

    Examples
    --------
    >>> x, y = normal_pairs(0.8, size=100_000, rng=1).T
    >>> print(np.corrcoef(x, y)[0, 1].round(2))
    0.8
    """
    rho = _checks.between("correlation", correlation, -1, 1)
    pairs = Normal().sample((size, 2), rng)
    pairs[:, 1] = rho * pairs[:, 0] + math.sqrt(1 - rho**2) * pairs[:, 1]
    return pairs

"""The gamma distribution, by numerical inversion or by rejection."""

from __future__ import annotations

import math

import numpy as np

from coursekit import _checks
from coursekit._types import Floats
from coursekit.variates import _sampler
from coursekit.variates._cost import Meter
from coursekit.variates._normal import Normal
from coursekit.variates._sampler import Invertible, WithDensity
from coursekit.variates._trials import until_accepted


class Gamma(Invertible, WithDensity):
    """The gamma distribution, whose density is proportional to x^(shape-1) exp(-x/scale).

    It is Erlang's distribution with any shape from 0.01 to 1e9, whole or not.

    Parameters
    ----------
    shape, scale : float
    method : str
        - "inversion" takes one uniform a draw. F has no formula, and SciPy inverts it numerically.
        - "marsaglia-tsang" cubes a normal value, and rejects under 5% of the results. It is exact
          too, and many times quicker. A trial takes two uniforms, or three for a shape below 1.

    References
    ----------
    Marsaglia and Tsang (2000), "A simple method for generating gamma variables", ACM Transactions
    on Mathematical Software 26.

    Examples
    --------
    >>> Gamma(shape=2.5, scale=2).mean
    5.0
    >>> round(Gamma(2.5, method="marsaglia-tsang").cost(100_000, rng=1).uniforms, 2)
    2.03
    """

    def __init__(self, shape: float, scale: float = 1, method: str = "inversion") -> None:
        _checks.one_of("method", method, ("inversion", "marsaglia-tsang"))
        self.shape = _checks.between("shape", shape, 0.01, 1e9)
        self.scale = _checks.positive("scale", scale)
        self.method = method

    def _draw(self, count: int, meter: Meter) -> Floats:
        if self.method == "inversion":
            return super()._draw(count, meter)
        return self.scale * until_accepted(count, 2 + (self.shape < 1), self._trials, meter)

    def _trials(self, u: Floats, meter: Meter) -> Floats:
        """Propose d (1 + cz)³ for a normal z, and keep it with the ratio of the two densities."""
        is_small = self.shape < 1
        d = self.shape + is_small - 1 / 3
        z = Normal()._invert(u[:, 0], meter)
        root = 1 + z * (1 / math.sqrt(9 * d))
        v = root * root * root
        square = z * z
        kept = u[:, 1] < 1 - 0.0331 * square * square  # a squeeze: 92% need no logarithm
        unsure = np.flatnonzero(~kept)
        tested = unsure[v[unsure] > 0]
        with np.errstate(divide="ignore"):  # a uniform of 0 passes, as it should
            log_ratio = 0.5 * square[tested] + d * (1 - v[tested] + np.log(v[tested]))
            kept[tested] = np.log(u[tested, 1]) < log_ratio
        meter.comparisons += len(u) + len(unsure) + len(tested)
        meter.transcendentals += 2 * len(tested)
        values = d * v[kept]
        if is_small:  # the draw was for a shape one higher, and a power of a uniform brings it down
            meter.transcendentals += len(values)
            values *= (1 - u[kept, 2]) ** (1 / self.shape)
        return values

    def _invert(self, u: Floats, meter: Meter) -> Floats:
        from scipy.special import gammaincinv  # slow to load

        meter.evaluations += u.size
        return self.scale * gammaincinv(self.shape, u)

    def _moments(self) -> tuple[float, float]:
        return self.shape * self.scale, self.shape * self.scale**2

    def _cdf(self, x: Floats) -> Floats:
        from scipy.special import gammainc  # slow to load

        return gammainc(self.shape, x.clip(0) / self.scale)

    def _pdf(self, x: Floats) -> Floats:
        return _sampler.scipy_law("gamma", self.shape, scale=self.scale).pdf(x)

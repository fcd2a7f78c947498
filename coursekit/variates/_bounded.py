"""Distributions between two bounds, as used for a duration that has been judged and not timed."""

from __future__ import annotations

import numpy as np

from coursekit import _checks
from coursekit._types import Floats
from coursekit.variates import _sampler
from coursekit.variates._cost import Meter
from coursekit.variates._sampler import Invertible, WithDensity

_MOST_SORTED = 100_000


class Beta(Invertible, WithDensity):
    """The beta distribution on 0 to 1, whose density is proportional to x^(a-1) (1-x)^(b-1).

    For whole a and b of at most 100,000, a draw is the a-th smallest of a + b - 1 uniforms, and its
    cost counts the comparisons of sorting them by insertion. Any other positive a and b are drawn
    by numerical inversion.

    Examples
    --------
    >>> Beta(2, 4).pdf(0.25)
    2.10937...
    >>> round(Beta(0.5, 0.5).inverse(1 / 3), 6)
    0.25
    """

    def __init__(self, a: float, b: float) -> None:
        self.a, self.b = _checks.positive("a", a), _checks.positive("b", b)
        self._sorts = all(x.is_integer() and x <= _MOST_SORTED for x in (self.a, self.b))
        if self._sorts:
            self.a, self.b = int(a), int(b)
            self._uniforms_per_draw = self.a + self.b - 1

    def _draw(self, count: int, meter: Meter) -> Floats:
        if not self._sorts:
            return super()._draw(count, meter)
        u = meter.rows(count, int(self._uniforms_per_draw))
        if meter.counting:
            _checks.integer("a + b, to count comparisons,", self.a + self.b, high=200)
            for j in range(1, u.shape[1]):
                # A value passes all the larger ones, and then meets one more, unless it is first.
                larger = (u[:, :j] > u[:, j, None]).sum(axis=1)
                meter.comparisons += int(np.minimum(larger + 1, j).sum())
        return np.sort(u, axis=1)[:, int(self.a) - 1]

    def _invert(self, u: Floats, meter: Meter) -> Floats:
        from scipy.special import betaincinv  # slow to load

        meter.evaluations += u.size
        return betaincinv(self.a, self.b, u)

    def _moments(self) -> tuple[float, float]:
        total = self.a + self.b
        return self.a / total, self.a * self.b / (total**2 * (total + 1))

    def _cdf(self, x: Floats) -> Floats:
        return _sampler.scipy_law("beta", self.a, self.b).cdf(x)

    def _pdf(self, x: Floats) -> Floats:
        return _sampler.scipy_law("beta", self.a, self.b).pdf(x)


def _three_points(low: float, mode: float, high: float) -> tuple[float, float, float]:
    low, high = _sampler.interval(low, high)
    return low, _checks.between("mode", mode, low, high), high


class Triangular(Invertible, WithDensity):
    """The distribution whose density rises in a line from ``low`` to ``mode``, then falls.

    It needs only the least, the likeliest and the greatest value. The mean is their average.

    Examples
    --------
    >>> Triangular(low=1, mode=2, high=6).mean, Triangular(1, 2, 6).cdf(2)
    (3.0, 0.2)
    """

    def __init__(self, low: float, mode: float, high: float) -> None:
        self.low, self.mode, self.high = _three_points(low, mode, high)
        self._width = self.high - self.low
        self._rising = (self.mode - self.low) / self._width  # the share that is below the mode

    def _invert(self, u: Floats, meter: Meter) -> Floats:
        meter.comparisons += u.size
        meter.transcendentals += u.size
        left = self.low + self._width * np.sqrt(u * self._rising)
        right = self.high - self._width * np.sqrt((1 - u) * (1 - self._rising))
        return np.where(u < self._rising, left, right).clip(self.low, self.high)

    def _moments(self) -> tuple[float, float]:
        mean = (self.low + self.mode + self.high) / 3
        return mean, self._width**2 * (1 - self._rising + self._rising**2) / 18

    def _cdf(self, x: Floats) -> Floats:
        # Each side is a triangle, whose area is half its base times its height.
        x = x.clip(self.low, self.high)
        left, right = (x - self.low) * self._pdf(x) / 2, (self.high - x) * self._pdf(x) / 2
        return np.where((x <= self.mode) & (x < self.high), left, 1 - right)

    def _pdf(self, x: Floats) -> Floats:
        heights = np.interp(x, [self.low, self.mode, self.high], [0, 1, 0])
        return np.where(x == self.mode, 1, heights) * 2 / self._width


class PERT(Invertible, WithDensity):
    """The beta distribution of project planning, stretched to run from ``low`` to ``high``.

    Its mean is (low + 4 × mode + high)/6, so it gives less weight to the ends than `Triangular`.

    Examples
    --------
    >>> PERT(low=1, mode=2, high=6).mean
    2.5
    """

    def __init__(self, low: float, mode: float, high: float) -> None:
        self.low, self.mode, self.high = _three_points(low, mode, high)
        self._width = self.high - self.low
        place = (self.mode - self.low) / self._width
        self._beta = Beta(1 + 4 * place, 1 + 4 * (1 - place))

    def _invert(self, u: Floats, meter: Meter) -> Floats:
        return self.low + self._width * self._beta._invert(u, meter)

    def _moments(self) -> tuple[float, float]:
        return (self.low + 4 * self.mode + self.high) / 6, self._width**2 * self._beta.variance

    def _cdf(self, x: Floats) -> Floats:
        return self._beta._cdf((x - self.low) / self._width)

    def _pdf(self, x: Floats) -> Floats:
        return self._beta._pdf((x - self.low) / self._width) / self._width

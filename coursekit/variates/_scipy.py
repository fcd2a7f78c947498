"""SciPy's distributions as samplers, drawn by inversion so that any generator can drive them."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from coursekit._types import Floats
from coursekit.variates._continuous import Exponential
from coursekit.variates._cost import Meter
from coursekit.variates._sampler import ABOVE_ZERO, Invertible, WithDensity, WithMasses


def adapted(name: str, law: Any) -> Any:
    """Return a sampler in place of one of SciPy's distributions, and anything else as it is."""
    if isinstance(law, type) or not (hasattr(law, "ppf") or hasattr(law, "icdf")):
        return law
    family = getattr(law, "dist", law)  # a frozen distribution keeps its family here
    makers = {kind.__name__ for kind in type(family).__mro__ if kind.__module__.startswith("scipy")}
    if not makers:
        return law
    _require_one_distribution(name, law)
    if "expon_gen" in makers and law.support()[0] == 0:
        return Exponential(1 / float(law.mean()))  # which the queueing formulas know
    return _Discrete(law) if makers & {"rv_discrete", "DiscreteDistribution"} else _Continuous(law)


def _require_one_distribution(name: str, law: Any) -> None:
    try:
        median = law.median()
    except TypeError:
        raise TypeError(f"{name} needs its parameters, as in stats.gamma(2, scale=3)") from None
    if np.ndim(median) or math.isnan(median):
        raise ValueError(f"{name} needs one value for each parameter, and one that SciPy allows")


class _FromScipy(Invertible):
    """The frozen style has ``ppf`` and ``var``, where the new one has ``icdf`` and ``variance``."""

    def __init__(self, law: Any) -> None:
        self._law, self._is_new = law, hasattr(law, "icdf")

    def _invert(self, u: Floats, meter: Meter) -> NDArray[Any]:
        meter.evaluations += u.size
        quantile = self._law.icdf if self._is_new else self._law.ppf
        # At 0 SciPy gives minus infinity, or a value just below those of a discrete law.
        return np.asarray(quantile(np.maximum(u, ABOVE_ZERO)))

    def _moments(self) -> tuple[float, float]:
        variance = self._law.variance() if self._is_new else self._law.var()
        return self._law.mean(), math.inf if math.isnan(variance) else variance

    def _cdf(self, x: Floats) -> Floats:
        return self._law.cdf(x)

    def __repr__(self) -> str:
        if not hasattr(self._law, "dist"):
            return " ".join(str(self._law).split())
        options = (f"{key}={value}" for key, value in self._law.kwds.items())
        return f"{self._law.dist.name}({', '.join([*map(str, self._law.args), *options])})"


class _Continuous(_FromScipy, WithDensity):
    def _pdf(self, x: Floats) -> Floats:
        return self._law.pdf(x)


class _Discrete(_FromScipy, WithMasses):
    _dtype = float  # SciPy's need not be whole numbers

    def _invert(self, u: Floats, meter: Meter) -> NDArray[Any]:
        # SciPy finds where F reaches u, and our samplers where F passes it.
        return super()._invert(np.where(u < 1 - 2**-52, np.nextafter(u, 1), u), meter)

    def _cdf(self, x: Floats) -> Floats:
        # The new style interpolates between whole numbers.
        return self._law.cdf(np.floor(x) if self._is_new else x)

    def _pmf(self, x: Floats) -> Floats:
        return self._law.pmf(x)

"""What all samplers share: drawing in blocks, counting the cost, and their exact distribution."""

from __future__ import annotations

import inspect
import math
import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, NoReturn, Protocol

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from coursekit import _arrays, _checks
from coursekit._arrays import BELOW_ONE, BLOCK
from coursekit._display import as_text
from coursekit._formulas import OfArrays
from coursekit._types import Array, FloatOrArray, Floats, Size
from coursekit.generators import Rng
from coursekit.variates._cost import Cost, Meter

MOST_UNIFORMS = 10**9  # in one call, so that a slow method refuses a job of hours
# Half the step between NumPy's uniforms. It stands in for u = 0 where that would give infinity.
ABOVE_ZERO = 2.0**-54
_REASONS = {
    "inverse": "it does not draw by inversion; NumericalInverse can invert its cdf",
    "pdf": "its distribution is discrete, or known only by its cdf",
    "pmf": "its distribution is continuous, or known only by its cdf",
}


class Sampler(ABC):
    """A way to draw from a distribution, together with that distribution.

    ``mean``, ``variance`` and ``cdf`` describe what is really drawn from perfect uniforms: an
    approximate method gives its own distribution, and not the one that it imitates. As in SciPy, a
    distribution with a density also has ``pdf``, and a discrete distribution has ``pmf``.

    Examples
    --------
    >>> from coursekit.variates import Die
    >>> die = Die()
    >>> die.sample((2, 3), rng=1)
    array([[4, 6, 1],
           [6, 2, 3]])
    >>> die.mean, die.cdf(3)
    (3.5, 0.5)
    """

    _dtype: DTypeLike = float
    _uniforms_per_draw: float = 1  # roughly how many uniforms a draw takes

    @abstractmethod
    def _draw(self, count: int, meter: Meter) -> Array:
        """Return ``count`` values, taking uniforms from the meter and adding to its tally."""

    @abstractmethod
    def _moments(self) -> tuple[float, float]:
        """Return the mean and the variance."""

    @abstractmethod
    def _cdf(self, x: Floats) -> Floats: ...

    @property
    def mean(self) -> float:
        """The exact mean, which may be infinite."""
        return float(self._moments()[0])

    @property
    def variance(self) -> float:
        """The exact variance, which may be infinite."""
        return float(self._moments()[1])

    def cdf(self, x: ArrayLike) -> FloatOrArray:
        """Return the CDF F(x) = P(X ≤ x), at a number or at each of an array."""
        return at_points(self._cdf, x)

    def sample(self, size: Size, rng: Rng) -> Array:
        """Return an array of independent draws.

        Parameters
        ----------
        size : int or tuple of int
            Its shape, filled row by row.
        rng : int or generator
            The uniforms are taken from it directly, so that its defects show.
        """
        if size is None:
            raise TypeError("size must be an integer, got None; for one value use draw(rng)")
        shape = _checks.array_shape(size, max(8, np.dtype(self._dtype).itemsize))
        return self._fill(math.prod(shape), Meter(rng)).reshape(shape)

    def draw(self, rng: Rng) -> float:
        """Return a single value as a plain number, for a model that needs one value at a time.

        Make one generator, and pass it to every call. `sample` is much faster for many values.

        Examples
        --------
        >>> from coursekit.variates import Die
        >>> rng = np.random.default_rng(1)
        >>> Die().draw(rng), Die().draw(rng)
        (4, 6)
        """
        if isinstance(rng, numbers.Integral):
            _checks.warn(
                "draw gives the same value every time that it is given the same seed. Make one "
                "generator with np.random.default_rng(seed), and pass that generator to every call"
            )
        return self.sample(1, rng).tolist()[0]

    def cost(self, size: int, rng: Rng) -> Cost:
        """Make ``size`` draws, count the work that they take, and return it per draw."""
        [size] = _checks.array_shape(_checks.integer("size", size, low=1))
        meter = Meter(rng, counting=True)
        self._fill(size, meter)
        return meter.per_draw(size)

    def _fill(self, count: int, meter: Meter) -> Array:
        each = self._uniforms_per_draw
        if count * each > MOST_UNIFORMS:
            raise ValueError(
                f"size is {count:,}, and {self!r} takes about {each:,.0f} uniforms a "
                f"draw; the limit is {MOST_UNIFORMS:,} in one call: use a quicker method"
            )
        values = np.empty(count, self._dtype)
        # Blocks stay in the processor's cache. They are even, for methods that make pairs.
        block = BLOCK if each <= 64 else 2 * math.ceil(32 * BLOCK / each)
        for start in range(0, count, block):
            values[start : start + block] = self._draw(min(block, count - start), meter)
        return values

    if TYPE_CHECKING:  # only some samplers have these three, and __getattr__ says why one has not

        def pdf(self, x: ArrayLike) -> FloatOrArray: ...

        def pmf(self, x: ArrayLike) -> FloatOrArray: ...

        def inverse(self, u: ArrayLike) -> FloatOrArray: ...

    else:

        def __getattr__(self, name: str) -> NoReturn:
            reason = f": {_REASONS[name]}" if name in _REASONS else ""
            raise AttributeError(f"{type(self).__name__} has no {name}{reason}")

    def __repr__(self) -> str:
        def spell(value: object) -> str:
            if isinstance(value, float | Sampler):
                return as_text(value)
            if isinstance(value, np.ndarray):
                return f"[{', '.join(map(spell, value[:6].tolist()))}{', ...' * (len(value) > 6)}]"
            return getattr(value, "__name__", None) or repr(value)

        given = ((name, getattr(self, name)) for name in inspect.signature(type(self)).parameters)
        items = ", ".join(f"{name}={spell(value)}" for name, value in given if value is not None)
        return f"{type(self).__name__}({items})"


class WithDensity(Sampler):
    """A sampler whose distribution has a density."""

    @abstractmethod
    def _pdf(self, x: Floats) -> Floats: ...

    def pdf(self, x: ArrayLike) -> FloatOrArray:
        """Return the density f(x), at a number or at each of an array."""
        return at_points(self._pdf, x)


class WithMasses(Sampler):
    """A sampler whose distribution is discrete."""

    _dtype: DTypeLike = np.int64

    @abstractmethod
    def _pmf(self, x: Floats) -> Floats: ...

    def pmf(self, x: ArrayLike) -> FloatOrArray:
        """Return P(X = x), at a number or at each of an array."""
        return at_points(self._pmf, x)


class Invertible(Sampler):
    """A sampler that can turn one uniform into one draw, and by default does."""

    @abstractmethod
    def _invert(self, u: Floats, meter: Meter) -> Array: ...

    def _draw(self, count: int, meter: Meter) -> Array:
        return self._invert(meter.take(count), meter)

    def inverse(self, u: ArrayLike) -> FloatOrArray:
        """Return the draw that inversion makes from ``u``: the first x at which F(x) passes u.

        Parameters
        ----------
        u : float or array of float
            From 0 to 1. A generator never gives 1, which is read as the float just below it.
        """
        levels = _checks.finite_array("u", np.ravel(u)) if np.size(u) else np.empty(0)
        if ((levels < 0) | (levels > 1)).any():
            raise ValueError(f"u must lie between 0 and 1, got {_checks.shown(u)}")
        values = self._invert(np.minimum(levels, BELOW_ONE), Meter(rng=0)).reshape(np.shape(u))
        return values if values.ndim else values.item()


def at_points(function: Callable[[Floats], Floats], x: ArrayLike) -> FloatOrArray:
    """Apply a function of flat arrays to a number or to an array of any shape."""
    _checks.not_masked("x", x)
    _checks.not_dates("x", x)
    points = _arrays.as_numbers(x)
    if points.dtype.kind not in "biuf" or np.isnan(points).any():
        raise TypeError(f"x must be a number or an array of numbers, got {_checks.shown(x)}")
    # Far out in a tail the steps of a formula may overflow, and still lead to the right 0 or 1.
    with np.errstate(over="ignore", divide="ignore"):
        flat = points.ravel().astype(float).clip(-1e300, 1e300)
        values = np.asarray(function(flat), dtype=float).reshape(points.shape)
    return values if values.ndim else float(values)


def location(name: str, value: float) -> float:
    """Return a position on the axis, small enough that its square is finite."""
    return _checks.between(name, value, -1e100, 1e100)


def interval(low: float, high: float) -> tuple[float, float]:
    """Return the two ends of an interval that is not empty."""
    ends = location("low", low), location("high", high)
    if ends[0] >= ends[1]:
        raise ValueError(f"low must be less than high, got {ends[0]:g} and {ends[1]:g}")
    return ends


class ScipyFunctions(Protocol):
    """The exact functions that our samplers borrow from a distribution of SciPy's."""

    cdf: OfArrays
    pdf: OfArrays
    pmf: OfArrays


def scipy_law(name: str, *parameters: float, **options: float) -> ScipyFunctions:
    """Return a distribution of scipy.stats, for a CDF that has no short formula."""
    from scipy import stats  # slow to load, and not needed for drawing

    return getattr(stats, name)(*parameters, **options)

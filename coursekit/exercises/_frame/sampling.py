"""Judging a sampler by the law of what it draws."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NoReturn, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from coursekit import plots
from coursekit._types import Floats, Size
from coursekit.exercises._frame.answers import as_number, call
from coursekit.exercises._frame.exercise import Wrong
from coursekit.variates import Sampler

# From a piece of advice to the law that the mistake would give, or to a test of the values.
Mistakes: TypeAlias = Mapping[str, Sampler | Callable[[Floats], object]]

_LEVELS = np.array([0.01, 0.03, *np.arange(1, 12) / 12, 0.97, 0.99])


def fits_law(observed: ArrayLike, probabilities: ArrayLike) -> bool:
    """Tell whether counts could come from these probabilities, by a χ² test.

    The level is a hundredth of the one in a million that a check may risk. That leaves room for
    several tests in one check, and for the χ² law being approximate so far out in its tail.
    """
    from scipy.stats import chisquare  # slow to load

    return bool(
        chisquare(observed, np.asarray(observed).sum() * np.asarray(probabilities)).pvalue > 1e-8
    )


class Uniforms:
    """The ``rng`` given to an answer that must work from uniforms alone. It counts them.

    It begins with the values in ``first``, which lead an answer to a case that chance seldom finds.
    """

    def __init__(self, most: float = np.inf, advice: str = "", first: Sequence[float] = ()) -> None:
        self._rng, self._most, self._advice = np.random.default_rng(1), most, advice
        self._script = list(first)
        self.used = 0

    def random(self, size: Size | None = None) -> float | Floats:
        """Return the next uniforms."""
        self.used += 1 if size is None else int(np.prod(size))
        if self.used > self._most:
            raise Wrong(self._advice)
        if not self._script:
            return self._rng.random(size)
        if size is None:
            return self._script.pop(0)
        values = self._rng.random(size)
        scripted, self._script = self._script[: values.size], self._script[values.size :]
        values.flat[: len(scripted)] = scripted
        return values

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"in this exercise rng has only random(), and no {name}")

    def __repr__(self) -> str:
        return "rng"


def draws(function: Callable[..., object], *arguments: object, count: int = 20_000) -> Floats:
    """Call an answer many times, and return the number that each call gives."""
    x = np.array([as_number(call(function, *arguments), "The result") for _ in range(count)])
    if x.min() == x.max():
        raise Wrong(
            f"Every call gives {x[0]:g}. Is rng drawn from every time, and never seeded again?"
        )
    return x


def transformed(function: Callable[..., object], *arguments: object) -> Floats:
    """Return what an answer makes of evenly spread uniforms, given as its last argument.

    With no chance in them, these show a small error that a random sample would hide.
    """
    grid = ((np.arange(20_000) + 0.5) / 20_000).tolist()
    return np.array([as_number(call(function, *arguments, u), "The result") for u in grid])


def follows(x: Floats, law: Sampler, evenly: bool = False) -> bool:
    """Tell whether values fit the law of a sampler that has an ``inverse``.

    With ``evenly`` they come from `transformed`, and each cell must be right to a few values.
    """
    edges = np.unique(law.inverse(_LEVELS))
    edges = edges[law.cdf(edges) < 1 - 1e-9]
    shares = np.diff([0, *law.cdf(edges), 1])
    counts = np.bincount(edges.searchsorted(x), minlength=len(shares))
    low, high = law.inverse([0, 1])
    slack = 1e-6 * (edges[-1] - edges[0])
    if x.min() < low - slack or x.max() > high + slack:
        return False
    if hasattr(law, "pmf") and (x % 1).any():
        return False
    return bool(np.abs(counts - len(x) * shares).max() < 5) if evenly else fits_law(counts, shares)


def require_law(
    x: Floats,
    law: Sampler,
    mistakes: Mistakes | None = None,
    *,
    otherwise: str = "",
    setting: str = "",
    evenly: bool = False,
) -> None:
    """Refuse values that do not follow ``law``, with a picture.

    ``otherwise`` is the advice if none of the ``mistakes`` fits.
    """
    if follows(x, law, evenly):
        return
    tame = x.clip(-1e100, 1e100)
    advice = next(
        (
            advice
            for advice, sign in (mistakes or {}).items()
            if (sign(tame) if callable(sign) else follows(x, sign, evenly))
        ),
        otherwise,
    )
    raise Wrong(
        f"{setting} Your values do not follow the right law: they have mean {tame.mean():.4g} and "
        f"standard deviation {tame.std():.3g}, against {law.mean:.4g} and "
        f"{law.variance**0.5:.3g}. {advice}".strip(),
        _picture(tame, law),
    )


def _picture(x: Floats, law: Sampler) -> Callable[[Axes], None]:
    low, high = law.inverse([0.001, 0.995])

    def draw(ax: Axes) -> None:
        if hasattr(law, "pmf"):
            plots.masses(x.round(), law.pmf, span=(low - 1, high + 1), ax=ax)
        else:
            plots.distribution(x.clip(2 * low - high, 2 * high - low), law.cdf, ax=ax)

    return draw

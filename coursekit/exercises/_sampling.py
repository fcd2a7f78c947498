"""Judging a sampler by the law of what it draws."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from coursekit import plots
from coursekit._types import Floats
from coursekit.exercises._exercise import Wrong, as_number, call, fits_law

_LEVELS = np.array([0.01, 0.03, *np.arange(1, 12) / 12, 0.97, 0.99])


class Uniforms:
    """The ``rng`` given to an answer that must work from uniforms alone. It counts them.

    It begins with the values in ``first``, which lead an answer to a case that chance seldom finds.
    """

    def __init__(self, most: float = np.inf, advice: str = "", first: Sequence[float] = ()) -> None:
        self._rng, self._most, self._advice = np.random.default_rng(1), most, advice
        self._script = list(first)
        self.used = 0

    def random(self, size: Any = None) -> Any:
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

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"in this exercise rng has only random(), and no {name}")

    def __repr__(self) -> str:
        return "rng"


def draws(function: Any, *arguments: Any, count: int = 20_000) -> Floats:
    """Call an answer many times, and return the number that each call gives."""
    x = np.array([as_number(call(function, *arguments), "The result") for _ in range(count)])
    if x.min() == x.max():
        raise Wrong(
            f"Every call gives {x[0]:g}. Is rng drawn from every time, and never seeded again?"
        )
    return x


def transformed(function: Any, *arguments: Any) -> Floats:
    """Return what an answer makes of evenly spread uniforms, given as its last argument.

    With no chance in them, these show a small error that a random sample would hide.
    """
    grid = ((np.arange(20_000) + 0.5) / 20_000).tolist()
    return np.array([as_number(call(function, *arguments, u), "The result") for u in grid])


def follows(x: Floats, law: Any, evenly: bool = False) -> bool:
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
    law: Any,
    slips: Mapping[str, Any] | None = None,
    *,
    otherwise: str = "",
    setting: str = "",
    evenly: bool = False,
) -> None:
    """Refuse values that do not follow ``law``, with a picture.

    ``slips`` goes from a piece of advice to the law that the mistake would give, or to a test of
    the values. ``otherwise`` is the advice if none of them fits.
    """
    if follows(x, law, evenly):
        return
    tame = x.clip(-1e100, 1e100)
    advice = next(
        (
            advice
            for advice, sign in (slips or {}).items()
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


def _picture(x: Floats, law: Any) -> Callable[[Axes], None]:
    low, high = law.inverse([0.001, 0.995])

    def draw(ax: Axes) -> None:
        if hasattr(law, "pmf"):
            plots.masses(x.round(), law.pmf, span=(low - 1, high + 1), ax=ax)
        else:
            plots.distribution(x.clip(2 * low - high, 2 * high - low), law.cdf, ax=ax)

    return draw

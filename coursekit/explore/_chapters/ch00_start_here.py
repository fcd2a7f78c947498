"""The first explorer of the course: darts for π."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes

from coursekit import generators, plots
from coursekit.explore._frame import Explorer, Scale, Seed
from coursekit.explore._frame.wording import counted, decimals

_MOST_DRAWN = 10_000


def darts(darts: int = 100, seed: int = 1) -> Explorer:
    """Throw darts at a quarter circle, and watch the estimate of π converge.

    Examples
    --------
    >>> darts(darts=10_000).settings
    {'darts': 10000, 'seed': 1}
    """
    counts = [step * 10**power for power in range(1, 6) for step in (1, 3)] + [10**6]
    controls = {"darts": Scale("darts", counts, darts), "seed": Seed(seed)}
    return Explorer(_draw_darts, controls, panels=2)


def _draw_darts(left: Axes, right: Axes, darts: int, seed: int) -> str:
    points = generators.PCG64(seed).random((darts, 2))
    hits = points[:, 0] ** 2 + points[:, 1] ** 2 < 1
    estimate = 4 * hits.mean()
    title = f"the first {_MOST_DRAWN:,} darts" if darts > _MOST_DRAWN else f"{darts:,} darts"
    plots.darts(points[:_MOST_DRAWN], hits[:_MOST_DRAWN], title=title, ax=left)
    angles = np.linspace(0, math.pi / 2, 60)
    left.plot(np.cos(angles), np.sin(angles), **plots.THEORY)
    title = f"4 × fraction of hits = {estimate:.4f}"
    plots.running_mean(4 * hits, math.pi, xlabel="darts so far", title=title, ax=right)
    error = ("+" if estimate > math.pi else "") + decimals(estimate - math.pi, 4)
    return (
        f"There {'is' if hits.sum() == 1 else 'are'} {counted(hits.sum(), 'hit')} in {darts:,} "
        f"darts. The error (estimate − π) is {error}."
    )

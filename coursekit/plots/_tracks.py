"""The tracks of particles in a wall."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from coursekit import _checks
from coursekit._drawing.style import FATE_COLOURS, TIGHT
from coursekit._types import Floats
from coursekit.plots import _style


def tracks(
    particles: Sequence[tuple[str, Floats]],
    thickness: float,
    *,
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Draw the tracks from `montecarlo.particle_tracks` in their wall, coloured by their fates.

    Examples
    --------
    >>> from coursekit.montecarlo import particle_tracks
    >>> tracks(particle_tracks(20, rng=1), thickness=3)
    """
    ax = _style.axes(ax, title)
    ax.axvspan(0, _checks.positive("thickness", thickness), color="0.93")
    for fate, colour in FATE_COLOURS.items():
        chosen = [track for own, track in particles if own == fate]
        path = np.concatenate([np.empty((0, 2)), *(np.vstack([t, [np.nan] * 2]) for t in chosen)])
        ax.plot(*path.T, color=colour, linewidth=1.6 if fate == "through" else 0.8, label=fate)
        ax.plot(*np.reshape([t[-1] for t in chosen], (-1, 2)).T, "o", color=colour, markersize=3.5)
    ax.set(xlim=(-1.2, thickness + 1.2), ylim=(-2.5, 3.4), xlabel="depth", ylabel="along the wall")
    ax.legend(loc="upper left", ncols=4, borderaxespad=0, **TIGHT)

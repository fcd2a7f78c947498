"""Explorers of lattices: lines, planes and merits."""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from coursekit import generators, lattice, plots
from coursekit._drawing.style import MOST_LINES
from coursekit._types import Floats
from coursekit.explore._frame import (
    Choice,
    Control,
    CubeExplorer,
    Explorer,
    Integer,
    Scale,
    Slider,
    zoom_scale,
)
from coursekit.explore._frame.wording import counted, percent
from coursekit.generators import LCG

_LARGEST = 2**128
_RANDU = {"a": 65539, "c": 0, "m": 2**31, "zoom": 1}
_MINSTD = {"a": 16807, "c": 0, "m": 2**31 - 1, "zoom": 1}
_PAIRS = 2000


def _lcg_controls(a: int, c: int, m: int) -> dict[str, Control]:
    return {
        "a": Integer("multiplier a", a, high=_LARGEST),
        "c": Integer("increment c", c, high=_LARGEST),
        "m": Integer("modulus m", m, low=2, high=_LARGEST),
    }


def _points_in_view(generator: LCG, dim: int, zoom: int, most: int) -> tuple[Floats, str]:
    """Return the points to draw, and a sentence on where they come from."""
    if zoom == 1:
        points = lattice.tuples(generator.random(most + dim - 1), dim)
        # Without repeats, the dots of a short period are drawn larger.
        points = points[np.unique(points[:, 0], return_index=True)[1]]
        if len(points) == 1:
            return points, "Only 1 point, which repeats, is generated from seed 1."
        return points, f"The plot shows {len(points):,} different points, generated from seed 1."
    points = lattice.corner_points(generator, dim, zoom, most, rng=1)
    if len(points) == 0:
        raise ValueError(f"no point of the lattice has every coordinate below 1/{zoom:,}; zoom out")
    share = generator.period() / lattice.lattice_modulus(generator)
    visited = "" if share > 0.999 else f" (seed 1 visits {percent(share, 0)} of the lattice)"
    return (
        points,
        f"The plot shows {len(points):,} of the lattice's points in the corner where every "
        f"coordinate is below 1/{zoom:,}{visited}.",
    )


def lines(a: int = 12, c: int = 0, m: int = 31, zoom: int = 1) -> Explorer:
    """See the pairs of any LCG, with their most widely spaced family of lines.

    Examples
    --------
    >>> lines().message
    'The plot shows 30 different points, ... The most widely spaced lines have normal (2, 5) ...'
    """
    presets = {
        "a = 3 mod 31": {"a": 3, "c": 0, "m": 31, "zoom": 1},
        "a = 65 mod 1021": {"a": 65, "c": 0, "m": 1021, "zoom": 1},
        "a = 511 mod 1021": {"a": 511, "c": 0, "m": 1021, "zoom": 1},
        "minstd": _MINSTD,
        "minstd × 2,000": _MINSTD | {"zoom": 2000},
    }
    controls = _lcg_controls(a, c, m) | {"zoom": zoom_scale(zoom, decades=9)}
    return Explorer(_draw_lines, controls, panels=2, height=3.8, presets=presets)


def _draw_lines(left: Axes, right: Axes, a: int, c: int, m: int, zoom: int) -> str:
    generator = LCG(a, c, m, seed=1)
    family = lattice.planes(generator, 2)
    points, origin = _points_in_view(generator, 2, zoom, _PAIRS)
    count = lattice.count_planes(points, family.normal)
    title = f"lines in view: {count}" if count <= MOST_LINES else "too many lines to draw: zoom in"
    plots.lines(points, family.normal, zoom=zoom, title=title, ax=left)
    plots.sequence(LCG(a, c, m, seed=1).random(60), title="the first 60 outputs", ax=right)
    right.set_ylim(-0.03, 1.03)
    cross = "crosses" if family.count == 1 else "cross"
    return (
        f"{origin} The most widely spaced lines have normal {family.normal} and spacing "
        f"{family.spacing:.3g}, and {family.count:,} of them {cross} the unit square."
    )


def cube(
    a: int = 65539, c: int = 0, m: int = 2**31, points: int = 10_000, zoom: int = 1
) -> Explorer:
    """Turn the triples of any LCG with the mouse, or swing them edge-on to their planes.

    Examples
    --------
    >>> cube().message
    'The plot shows 10,000 different points, generated from seed 1. Drag the cube, ...'
    """
    presets = {
        "RANDU": _RANDU,
        "16-bit RANDU": {"a": 259, "c": 0, "m": 2**15, "zoom": 1},
        "minstd": _MINSTD,
        "minstd × 20": _MINSTD | {"zoom": 20},
        "64 bits × 200,000": {"a": 6364136223846793005, "c": 1, "m": 2**64, "zoom": 200_000},
    }
    controls = _lcg_controls(a, c, m) | {
        "points": Scale("points", [300, 1000, 3000, 10_000, 30_000], points),
        "zoom": zoom_scale(zoom, decades=6),
    }
    return CubeExplorer(_draw_cube, controls, presets=presets)


def _draw_cube(display: Callable[..., None], a: int, c: int, m: int, points: int, zoom: int) -> str:
    generator = LCG(a, c, m, seed=1)
    family = lattice.planes(generator, 3)
    triples, origin = _points_in_view(generator, 3, zoom, points)
    display(triples, family.normal)
    if zoom == 1:  # leave the planes for the reader to find
        return f"{origin} Drag the cube, then press Edge-on."
    return f"{origin} The whole cube is cut by {counted(family.count, 'plane')}."


def merit(m: int = 1021, a: int = 90, max_dim: int = 2) -> Explorer:
    """Compare every multiplier of a prime modulus by its worst merit.

    Examples
    --------
    >>> merit(a=65, max_dim=8).message
    'a = 65 has period 1,020 and worst merit 0.691. ...'
    """
    controls = {
        "m": Choice("modulus m", [251, 509, 1021], m),
        "a": Slider("multiplier a", 2, 1020, a),
        "max_dim": Slider("dimensions 2 to", 2, 8, max_dim),
    }
    return Explorer(_draw_merit, controls, panels=2)


@functools.cache
def _survey(m: int) -> tuple[Floats, list[int]]:
    """Return the merits, indexed by [dim - 2, a], and the multipliers of period m - 1."""
    merits = np.array([lattice.merit_table(m, dim) for dim in range(2, 9)])
    return merits, [a for a in range(m) if generators.is_primitive_root(a, m)]


def _draw_merit(left: Axes, right: Axes, m: int, a: int, max_dim: int) -> str:
    if a >= m:
        raise ValueError(f"the multiplier a must be below the modulus {m}, got {a}")
    merits, roots = _survey(m)
    worst = merits[: max_dim - 1].min(axis=0)
    best = max(roots, key=lambda root: worst[root])
    title = "merit in dimension 2" if max_dim == 2 else f"worst merit in dimensions 2 to {max_dim}"
    plots.merit_by_multiplier(worst, marked=a, title=title, ax=left)
    tests = {
        name: [lattice.spectral_test(multiplier, m, dim) for dim in range(2, max_dim + 1)]
        for name, multiplier in ((f"best: a = {best}", best), (f"yours: a = {a}", a))
    }
    plots.merit_by_dimension(tests, title="merit in each dimension", ax=right)
    right.set_xlim(1.7, 8.3)
    # A multiplier's inverse and its negative have the same merits as it has.
    ties = np.isclose(worst[roots], worst[best], rtol=1e-12).sum() - 1
    tied = f" It ties with {counted(ties, 'other multiplier')}." if ties else ""
    return (
        f"a = {a} has period {generators.multiplicative_order(a, m):,} and worst merit "
        f"{worst[a]:.3f}. Of the {len(roots)} multipliers with period {m - 1:,}, "
        f"the best is {best}, with {worst[best]:.3f}.{tied}"
    )

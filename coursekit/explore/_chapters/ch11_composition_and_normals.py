"""Explorers of the ways to make normal values."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from coursekit import generators, plots, variates
from coursekit._drawing.style import BLUE, GREEN, ORANGE, RED, dots, headroom, unit_square
from coursekit.explore._frame import Choice, Explorer, Integer, Scale, Seed, Slider

_TWELVE, _SMALL_MULTIPLIER = "twelve uniforms", "131x mod 2^35"
_NORMAL = variates.Normal()


def spirals(
    a: int = 9, c: int = 1, m: int = 4096, method: str = "box-muller", pairs: int = 2000
) -> Explorer:
    """See what happens to an LCG's lines when its pairs are turned into normal values.

    Examples
    --------
    >>> spirals().message
    'The first normal value ranges from -2.41 to 3.90, and the second from ...'
    """
    controls = {
        "a": Integer("multiplier a", a),
        "c": Integer("increment c", c),
        "m": Integer("modulus m", m, low=2, high=2**128),
        "method": Choice("method", ["box-muller", "polar", "inversion"], method),
        "pairs": Scale("pairs", [200, 500, 2000, 10_000, 30_000], pairs),
    }
    presets = {
        "a = 65": {"a": 65, "c": 1, "m": 4096, "pairs": 2000},
        "a = 131, m = 2^35": {"a": 131, "c": 0, "m": 2**35, "pairs": 30_000},
        "minstd": {"a": 16807, "c": 0, "m": 2**31 - 1, "pairs": 30_000},
    }
    return Explorer(_draw_spirals, controls, panels=2, height=4, presets=presets)


def _draw_spirals(left: Axes, right: Axes, a: int, c: int, m: int, method: str, pairs: int) -> str:
    def source() -> generators.LCG:
        rng = generators.LCG(a, c, m, seed=1)
        rng.jump(10)  # from a seed of 1, the first few values are unusually small
        return rng

    x, y = variates.Normal(method=method).sample((pairs, 2), source()).T
    left.plot(*source().random((pairs, 2)).T, **dots(pairs))
    unit_square(left)
    left.set_title("pairs of uniforms")
    right.plot(x, y, **dots(pairs))
    right.set(xlim=(-4.5, 4.5), ylim=(-4.5, 4.5), aspect="equal", title="pairs of normal values")
    right.set(xlabel="first normal value", ylabel="second normal value")
    return (
        f"The first normal value ranges from {x.min():z.2f} to {x.max():z.2f}, and the second from "
        f"{y.min():z.2f} to {y.max():z.2f}. Their standard deviations are {x.std():.2f} and "
        f"{y.std():.2f}."
    )


def trapezoid(base: float = 1.6, top: float = 0.7) -> Explorer:
    """Fit as large a trapezoid as you can under the normal density. Both widths are half-widths.

    Examples
    --------
    >>> trapezoid(base=2.11403, top=0.28973).message
    'The area of the trapezoid is 0.9195. The tails have 0.0345, and the rest has 0.0459.'
    """
    controls = {
        "base": Slider("half-base", 1.25, 3, base, step=0.01),
        "top": Slider("half-top", 0, 1.2, top, step=0.01),
    }
    best_base, best_top = variates.TRAPEZOID
    presets = {"Ahrens and Dieter's": {"base": best_base, "top": best_top}}
    return Explorer(_draw_trapezoid, controls, panels=2, presets=presets)


def _draw_trapezoid(left: Axes, right: Axes, base: float, top: float) -> str:
    x, height = np.linspace(-3.6, 3.6, 1441), _NORMAL.pdf(top)
    bell, roof = _NORMAL.pdf(x), np.interp(np.abs(x), [top, base], [height, 0])
    left.fill_between(x, roof, color=BLUE, linewidth=0, label="trapezoid")
    over = roof > bell + 1e-6  # the published widths are rounded, and overshoot by less than this
    pieces = [
        ("rest", GREEN, (np.abs(x) <= base) & ~over),
        ("tails", ORANGE, np.abs(x) >= base),
        ("too high", RED, over),
    ]
    for name, colour, where in pieces:
        if where.any():
            left.fill_between(x, roof, bell, where, color=colour, linewidth=0)
            right.fill_between(x, 0, bell - roof, where, color=colour, linewidth=0, label=name)
    left.plot(x, bell, label="normal density", **plots.THEORY)
    left.set(xlabel="x", ylabel="density")
    headroom(left, 0.4)
    right.set(xlabel="x", ylabel="density minus trapezoid", title="the other pieces, magnified")
    headroom(right, (bell - roof).max())
    right.set_ylim(bottom=1.1 * min(0, (bell - roof).min()))
    if over.any():
        return (
            "The trapezoid rises above the density (red), so it cannot be a piece of the density."
        )
    inside, tails = height * (base + top), 2 * _NORMAL.cdf(-base)
    return (
        f"The area of the trapezoid is {inside:.4f}. The tails have {tails:.4f}, and the rest has "
        f"{1 - inside - tails:.4f}."
    )


def normal_tails(
    method: str = _TWELVE, generator: str = "pcg64", size: int = 100_000, seed: int = 1
) -> Explorer:
    """Look at both tails of a sample on a log scale, by method and by generator.

    Examples
    --------
    >>> normal_tails("polar", size=1_000_000).message
    'The number of values beyond ±4 is ..., and a normal sample has 63 on average. ...'
    """
    methods = [_TWELVE, "box-muller", "polar", "trapezoid", "rejection", "inversion"]
    controls = {
        "method": Choice("method", methods, method),
        "generator": Choice(
            "generator", ["pcg64", "minstd", "randu16", _SMALL_MULTIPLIER], generator
        ),
        "size": Scale("values", [1000, 10_000, 100_000, 300_000, 1_000_000], size),
        "seed": Seed(seed),
    }
    return Explorer(_draw_normal_tails, controls, panels=2)


def _draw_normal_tails(
    left: Axes, right: Axes, method: str, generator: str, size: int, seed: int
) -> str:
    if generator == _SMALL_MULTIPLIER:
        rng: generators.UniformGenerator = generators.LCG(131, 0, 2**35, seed)
    else:
        rng = generators.named(generator, seed)
    rng.random(10)  # from a small seed, the first few values of an LCG are unusually small
    sampler = variates.TwelveUniforms() if method == _TWELVE else variates.Normal(method=method)
    z = sampler.sample(size, rng)
    for ax, side, name in [(left, -z, "lower tail"), (right, z, "upper tail")]:
        plots.tail(side, lambda x: _NORMAL.cdf(-x), label="normal", title=name, ax=ax)
        beyond = np.linspace(side.max(), 6, 50)  # where the sample should have gone on
        ax.plot(beyond, _NORMAL.cdf(-beyond), **plots.THEORY)
        ax.set(xlim=(1, 5.5), xlabel="distance x from 0", ylabel="fraction beyond x")
    return (
        f"The number of values beyond ±4 is {(np.abs(z) > 4).sum()}, and a normal sample has "
        f"{2 * size * _NORMAL.cdf(-4):.2g} on average. The values range from {z.min():.2f} to "
        f"{z.max():.2f}."
    )

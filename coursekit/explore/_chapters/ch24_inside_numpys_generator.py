"""Explorers of a modern generator: how it mixes its bits, and how it makes a normal value."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from coursekit import generators, plots, variates
from coursekit._drawing.style import BLACK, BLUE, GREY, ORANGE, dots
from coursekit.explore._frame import Choice, Explorer, Scale, Seed, Slider

# For each, its number of bits, and what one row of the picture stands for.
_WATCHED = {
    "PCG64's state": (128, "step"),
    "PCG64's output": (64, "step"),
    "Philox's rounds": (256, "round"),
}
_ROWS = 10


def avalanche(watch: str = "PCG64's state", bit: int = 105, seed: int = 1) -> Explorer:
    """Flip one bit of a state or a counter, and see which bits then differ. Bit 1 is the lowest.

    Examples
    --------
    >>> avalanche(bit=128).message
    'After 10 steps, 1 of the 128 bits differs. The lowest 127 bits never differ.'
    """
    controls = {
        "watch": Choice("watch", list(_WATCHED), watch),
        "bit": Slider("flipped bit", 1, 128, bit),
        "seed": Seed(seed),
    }
    return Explorer(_draw_avalanche, controls, panels=2)


def _history(watch: str, flip: int, seed: int) -> list[int]:
    """Return what is watched, after each step or each round, as one long integer."""
    x, increment = generators.PlainPCG64(seed).state
    if watch == "Philox's rounds":
        # Here x serves as the count. Four outputs come from each count, and the first count is 1.
        state = (*generators.seed_words(seed, 2), 4 * ((x ^ flip) - 1))
        blocks = (generators.Philox(state, rounds).raw(4) for rounds in range(1, _ROWS + 1))
        return [int.from_bytes(block.astype("<u8").tobytes(), "little") for block in blocks]
    generator = generators.PlainPCG64((x ^ flip, increment))
    if watch == "PCG64's output":
        return generator.raw(_ROWS).tolist()
    return [generator.jump(1).state[0] for _ in range(_ROWS)]


def _draw_avalanche(left: Axes, right: Axes, watch: str, bit: int, seed: int) -> str:
    width, turn = _WATCHED[watch]
    pairs = zip(_history(watch, 0, seed), _history(watch, 1 << (bit - 1), seed), strict=True)
    differs = np.array([[(a ^ b) >> j & 1 for j in range(width)] for a, b in pairs])
    colours, extent = ListedColormap(["0.93", BLUE]), (0.5, width + 0.5, _ROWS + 0.5, 0.5)
    left.imshow(
        differs, colours, vmin=0, vmax=1, aspect="auto", extent=extent, interpolation="none"
    )
    left.set(
        xlabel="bit (the lowest is on the right)",
        ylabel=turn,
        title="the bits that differ are blue",
    )
    left.set_xlim(width + 0.5, 0.5)
    right.axhline(0.5, label="two unrelated words", **plots.THEORY)
    right.plot(range(1, _ROWS + 1), differs.mean(axis=1), marker="o", **plots.SIMULATION)
    right.set(xlabel=turn, ylabel="fraction of the bits that differ", ylim=(0, 1))
    right.legend(loc="upper right")
    untouched = int(differs.any(axis=0).argmax())
    count = differs[-1].sum()
    verb = "differs" if count == 1 else "differ"
    caption = f"After {_ROWS} {turn}s, {count} of the {width} bits {verb}."
    return f"{caption} The lowest {untouched} bits never differ." if untouched > 1 else caption


def ziggurat(layers: int = 8, darts: int = 1000, seed: int = 1) -> Explorer:
    """Throw darts at the layers that cover half of the normal curve, and see which are kept.

    Examples
    --------
    >>> ziggurat(layers=256).message
    'In theory, 98.5% of the darts are kept without a test, and 0.7% are rejected. ...'
    """
    controls = {
        "layers": Scale("layers", [2, 4, 8, 16, 32, 64, 256], layers),
        "darts": Scale("darts", [100, 300, 1000, 3000, 10_000], darts),
        "seed": Seed(seed),
    }
    return Explorer(_draw_ziggurat, controls)


def _draw_ziggurat(ax: Axes, layers: int, darts: int, seed: int) -> str:
    widths, rng = variates.ziggurat(layers), np.random.default_rng(seed)
    heights = np.append(0, np.exp(-(widths[1:] ** 2) / 2))
    layer = rng.integers(layers, size=darts)
    x = rng.random(darts) * widths[layer]
    y = heights[layer] + rng.random(darts) * np.diff(heights)[layer]
    quick = x < widths[layer + 1]
    kept = (layer == 0) | (y < np.exp(-(x**2) / 2))
    ax.hlines(heights[1:], 0, widths[:-1], color=GREY, linewidth=0.6 if layers < 100 else 0.2)
    ax.vlines(widths[:-1], heights[:-1], heights[1:], color=GREY, linewidth=0.8)
    for chosen, colour, label in [
        (quick, BLUE, "kept without a test"),
        (~quick & kept, ORANGE, "kept after a test, or sent to the tail"),
        (~kept, BLACK, "rejected"),
    ]:
        ax.plot(x[chosen], y[chosen], label=label, **dots(darts // 3, colour))
    grid = np.linspace(0, 4, 200)
    ax.plot(grid, np.exp(-(grid**2) / 2), **plots.THEORY)
    ax.set(xlabel="x", ylabel="exp(−x²/2)", xlim=(0, 4), ylim=(0, 1.03))
    ax.legend(loc="upper right", markerscale=2)
    waste = 1 - np.sqrt(np.pi / 2) / (layers * widths[0] * heights[1])
    return (
        f"In theory, {np.mean(widths[1:] / widths[:-1]):.1%} of the darts are kept without a test, "
        f"and {waste:.1%} are rejected. The tail begins at x = {widths[1]:.3f}."
    )

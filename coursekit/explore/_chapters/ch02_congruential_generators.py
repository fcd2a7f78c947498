"""Explorers of congruential generators: orbits, periods and bits."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from coursekit import generators, plots
from coursekit._drawing.style import ORANGE
from coursekit.explore._frame import Choice, Explorer, Integer, Scale, Seed, Slider
from coursekit.explore._frame.wording import percent
from coursekit.generators import LCG, UniformGenerator

_BIT_SOURCES: dict[str, Callable[[int], UniformGenerator]] = {
    "8789x + 16384 mod 2^16": partial(LCG, 8789, 16384, 2**16),
    "69069x + 1 mod 2^32": partial(LCG, 69069, 1, 2**32),
    **{name: partial(generators.named, name) for name in ("randu", "minstd", "mt19937")},
}
_FIRST_SOURCE = next(iter(_BIT_SOURCES))


def orbit(a: int = 7, c: int = 7, m: int = 10, seed: int = 7, steps: int = 3) -> Explorer:
    """Follow an LCG around a clock face, one step at a time.

    Examples
    --------
    >>> orbit().message
    'Step 3: (7 × 9 + 7) mod 10 = 0. From this seed the period is 4. The maximum is 10.'
    """
    controls = {
        "a": Integer("multiplier a", a, high=10**6),
        "c": Integer("increment c", c, high=10**6),
        "m": Integer("modulus m", m, low=2, high=1024),
        "seed": Integer("seed", seed),
        "steps": Slider("steps", 0, 64, steps, play=True),
    }
    presets = {
        "full period": {"a": 5, "c": 7, "m": 16, "seed": 1, "steps": 16},
        "a tail": {"a": 2, "c": 1, "m": 24, "seed": 0, "steps": 8},
        "stuck": {"a": 5, "c": 4, "m": 16, "seed": 3, "steps": 8},
        "full, yet useless": {"a": 1, "c": 3, "m": 32, "seed": 0, "steps": 32},
    }
    return Explorer(_draw_orbit, controls, panels=2, presets=presets)


def _draw_orbit(left: Axes, right: Axes, a: int, c: int, m: int, seed: int, steps: int) -> str:
    generator = LCG(a, c, m, seed)
    states = [generator.state, *generator.raw(steps)]
    plots.clock(states, m, title=f"x ← ({a}x + {c}) mod {m}", ax=left)
    right.plot(states, marker="o", markersize=4, linewidth=0.7, **plots.SIMULATION)
    right.set(xlabel="step n", ylabel="state", xlim=(-0.5, max(steps, 8) + 0.5))
    right.set(ylim=(-0.05 * m, m), title=f"{len(set(states))} of {m} states visited")
    right.locator_params(integer=True)

    move = f"({a} × {states[-2]} + {c}) mod {m} = {states[-1]}" if steps else f"x = {states[0]}"
    period = generator.period()
    caption = f"Step {steps}: {move}. From this seed the period is {period}. The maximum is {m}."
    if seed >= m:
        caption += f" The first state is the seed modulo m: {seed} mod {m} = {states[0]}."
    return caption


def periods(m: int = 16, seed: int = 1) -> Explorer:
    """Map the period of every LCG with a given modulus.

    Examples
    --------
    >>> periods(m=16).message
    '32 of the 256 pairs (a, c) have full period. These pairs have a = 1, 5, 9, 13.'
    """
    controls = {"m": Slider("modulus m", 2, 100, m), "seed": Slider("seed", 0, 15, seed)}
    presets = {f"m = {m}": {"m": m} for m in (16, 31, 30, 27, 100)}
    return Explorer(_draw_periods, controls, panels=2, presets=presets)


def _draw_periods(left: Axes, right: Axes, m: int, seed: int) -> str:
    table = generators.period_table(m, seed)
    plots.period_map(table, title=f"periods for m = {m}", ax=left)
    left.set_anchor("W")
    lengths, counts = np.unique(table, return_counts=True)
    right.bar_label(right.bar([str(length) for length in lengths], counts, **plots.SIMULATION))
    right.set(xlabel="period", ylabel="number of pairs (a, c)", ylim=(0, 1.12 * counts.max()))
    right.locator_params(axis="y", integer=True)

    full = [str(a) for a in range(m) if table[a].max() == m]
    count = (table == m).sum()
    have, they_have = ("has", "This pair has") if count == 1 else ("have", "These pairs have")
    return (
        f"{count:,} of the {m * m:,} pairs (a, c) {have} full period. "
        f"{they_have} a = {', '.join(full)}."
    )


def bit_planes(generator: str = _FIRST_SOURCE, outputs: int = 128, seed: int = 1) -> Explorer:
    """See every binary digit of a generator's outputs.

    Examples
    --------
    >>> bit_planes(generator="randu").message
    'These bits repeat, with the period in brackets: bit 1 (1), bit 2 (2), ...'
    """
    controls = {
        "generator": Choice("generator", list(_BIT_SOURCES), generator),
        "outputs": Scale("outputs", [32, 64, 128, 256, 512], outputs),
        "seed": Seed(seed),
    }
    return Explorer(_draw_bit_planes, controls)


def _draw_bit_planes(ax: Axes, generator: str, outputs: int, seed: int) -> str:
    source = _BIT_SOURCES[generator](seed)
    bits = (source.m - 1).bit_length()
    # Look beyond the picture, so that a repeat is not an accident.
    values = source.raw(4 * outputs)
    plots.bit_planes(values[:outputs], bits, title=f"{generator}: 1 in blue, 0 in white", ax=ax)
    repeats = []
    for position in range(1, bits + 1):
        digits = generators.bit(values, position).astype(np.uint8).tobytes()
        period = digits.find(digits[: 2 * outputs], 1)
        if 0 < period <= outputs // 2:
            repeats.append(f"bit {position} ({period})")
            ax.barh(position, period, height=1, left=0.5, fill=False, ec=ORANGE, linewidth=2)
    if not repeats:
        return "No bit repeats within the picture."
    return (
        f"These bits repeat, with the period in brackets: {', '.join(repeats)}. "
        "An orange frame marks one period."
    )


def switch_network(generator: str = _FIRST_SOURCE, bit: int = 1, seed: int = 1) -> Explorer:
    """Route 10,000 packets through two stages of switches, by two bits of each output.

    Examples
    --------
    >>> switch_network().message
    'Bits 1 and 2 choose the route. The busiest switch takes 100.0% ...'
    """
    controls = {
        "generator": Choice("generator", list(_BIT_SOURCES), generator),
        "bit": Slider("first bit used", 1, 15, bit),
        "seed": Seed(seed),
    }
    return Explorer(_draw_switch_network, controls, panels=2)


def _draw_switch_network(left: Axes, right: Axes, generator: str, bit: int, seed: int) -> str:
    values = _BIT_SOURCES[generator](seed).raw(10_000)
    routes = 2 * generators.bit(values, bit) + generators.bit(values, bit + 1)
    plots.switch_network(routes, title="where 10,000 packets go", ax=left)
    right.plot(range(1, 65), routes[:64], marker="o", ms=4, linewidth=0.5, **plots.SIMULATION)
    right.set_yticks(range(4), list("ABCD"))
    right.set(ylim=(3.4, -0.4), xlabel="packet", ylabel="switch", title="the first 64 packets")
    busiest = np.bincount(routes).max() / len(routes)
    again = np.mean(routes[1:] == routes[:-1])
    return (
        f"Bits {bit} and {bit + 1} choose the route. "
        f"The busiest switch takes {percent(busiest, 1)} of the packets, and {percent(again, 1)} "
        "of the packets go to the same switch as the previous packet. With truly random bits, "
        "both numbers would be near 25%."
    )

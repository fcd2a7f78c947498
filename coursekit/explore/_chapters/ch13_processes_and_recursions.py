"""Explorers of arrivals, of the gambler's ruin, of the slotted buffer and of the epidemic."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes

from coursekit import plots, processes, variates
from coursekit._drawing.style import BLUE, GREY, ORANGE, headroom, plain_log
from coursekit._types import Floats
from coursekit.explore._frame import Choice, Explorer, Scale, Seed, Slider
from coursekit.explore._frame.wording import decimals, probability

_PERIODS, _GAMES, _GOAL, _SLOTS = 2000, 200, 40, 20_000


def arrivals(
    streams: int = 3, gaps: str = "exponential", window: float = 3, seed: int = 1
) -> Explorer:
    """Merge independent streams of arrivals, and compare their counts with Poisson counts.

    The merged stream has a rate of one arrival per unit of time.

    Examples
    --------
    >>> arrivals(streams=1, gaps="nearly regular").message
    'The counts have mean 3.0 and variance 0.2. For a Poisson process the two are equal.'
    """
    controls = {
        "streams": Scale("streams merged", [1, 2, 3, 5, 10, 30, 100], streams),
        "gaps": Choice("interarrival times", ["exponential", "nearly regular", "bursty"], gaps),
        "window": Scale("window", [0.5, 1, 3, 10], window),
        "seed": Seed(seed),
    }
    return Explorer(_draw_arrivals, controls, panels=2)


def _draw_arrivals(
    left: Axes, right: Axes, streams: int, gaps: str, window: float, seed: int
) -> str:
    distributions = {
        "exponential": variates.Exponential(1),
        "nearly regular": variates.Uniform(0.8, 1.2),
        "bursty": variates.Weibull(0.6, scale=0.6646),
    }
    horizon = _PERIODS * window
    each = int(1.3 * horizon / streams) + 200
    # About a hundred arrivals of each stream are before time 0, so that they do not start together.
    interarrivals = distributions[gaps].sample((streams, each), seed)
    times: Floats = streams * (interarrivals.cumsum(axis=1) - 100)
    for row, stream in enumerate(times[:5]):
        left.vlines(stream[(stream >= 0) & (stream < 30)], -row - 0.3, -row + 0.3, color=GREY)
    left.vlines(times[(times >= 0) & (times < 30)], 0.8, 1.8, color=BLUE)
    left.set_yticks(
        [1.3, *range(0, -min(streams, 5), -1)],
        ["merged", *(f"stream {number}" for number in range(1, min(streams, 5) + 1))],
    )
    left.set(xlim=(0, 30), ylim=(-4.6, 2), xlabel="time")
    counts = np.histogram(times, _PERIODS, (0, horizon))[0]
    poisson = variates.Poisson(window)
    span = (0, int(poisson.inverse(0.9999)) + 1)
    plots.masses(
        counts, poisson.pmf, span=span, label="Poisson", xlabel="arrivals in a window", ax=right
    )
    return (
        f"The counts have mean {counts.mean():.1f} and variance {counts.var():.1f}. For a Poisson "
        "process the two are equal."
    )


def ruin(fortune: int = 20, p: float = 0.5, seed: int = 1) -> Explorer:
    """Play 200 games up to a goal of 40, and compare the fraction of ruins with the exact curve.

    Examples
    --------
    >>> ruin(p=0.47).message
    '... of 200 games end in ruin, and the exact probability is 0.917. ...'
    """
    controls = {
        "fortune": Slider("initial fortune", 1, _GOAL - 1, fortune),
        "p": Slider("chance to win", 0.4, 0.6, p, step=0.01),
        "seed": Seed(seed),
    }
    return Explorer(_draw_ruin, controls, panels=2)


def _draw_ruin(left: Axes, right: Axes, fortune: int, p: float, seed: int) -> str:
    rng = np.random.default_rng(seed)
    paths = [processes.ruin_path(fortune, _GOAL, p, rng) for _ in range(_GAMES)]
    for path in paths[:8]:
        left.plot(path, color=BLUE if path[-1] else ORANGE, linewidth=0.8)
    left.set(
        xlabel="bets", ylabel="fortune", ylim=(0, _GOAL), title="the first 8 games (orange: ruined)"
    )
    ruins, exact = sum(path[-1] == 0 for path in paths), processes.ruin_theory(fortune, _GOAL, p)
    curve = [processes.ruin_theory(start, _GOAL, p).probability for start in range(_GOAL + 1)]
    right.plot(curve, label="exact", **plots.THEORY)
    right.plot(fortune, ruins / _GAMES, "o", color=BLUE, label=f"{_GAMES} games")
    right.set(xlabel="initial fortune", ylabel="probability of ruin")
    headroom(right, 1)
    mean_bets = np.mean([len(path) - 1 for path in paths])
    return (
        f"{ruins} of {_GAMES} games {'ends' if ruins == 1 else 'end'} in ruin, and the exact "
        f"probability is {probability(exact.probability, 3)}. The games last {mean_bets:.0f} bets "
        f"on average, and the exact mean is {exact.mean_bets:.0f}."
    )


def slotted_buffer(size: int = 8, load: float = 0.9, burst: int = 2, seed: int = 1) -> Explorer:
    """Feed a slotted buffer with bursts of packets, and see how its losses fall with its size.

    Examples
    --------
    >>> slotted_buffer().message
    'In 20,000 slots, the buffer loses ... packets, a fraction of .... The exact fraction is ...'
    """
    controls = {
        "size": Slider("size B", 2, 40, size),
        "load": Slider("load", 0.5, 1.3, load, step=0.05),
        "burst": Scale("packets per burst", [2, 3, 5, 10], burst),
        "seed": Seed(seed),
    }
    return Explorer(_draw_slotted_buffer, controls, panels=2)


@lru_cache(maxsize=16)
def _loss_rates(load: float, burst: int) -> list[float]:
    batch_size = variates.Discrete([0, burst], [burst - load, load])
    return [processes.buffer_theory(batch_size, size).loss_rate for size in range(2, 41)]


def _draw_slotted_buffer(
    left: Axes, right: Axes, size: int, load: float, burst: int, seed: int
) -> str:
    batches = variates.Discrete([0, burst], [burst - load, load]).sample(_SLOTS, seed)
    buffer, exact = processes.slotted_buffer(batches, size), _loss_rates(load, burst)
    losing = np.flatnonzero(buffer.losses[:300])
    left.plot(buffer.content[:300], linewidth=0.9, label="in the buffer", **plots.SIMULATION)
    left.plot(losing, np.full(len(losing), 1.04 * size), "x", color=ORANGE, label="a loss")
    left.set(xlabel="slot", ylabel="packets", xlim=(0, 300))
    headroom(left, 1.05 * size)
    right.semilogy(range(2, 41), exact, label="exact", **plots.THEORY)
    right.plot(size, max(buffer.loss_rate, 1e-7), "o", color=BLUE, label="simulated")
    right.set(xlabel="buffer size B", ylabel="fraction of packets lost", ylim=(1e-6, 2))
    right.legend(loc="lower left")
    plain_log(right.yaxis)
    return (
        f"In {_SLOTS:,} slots, the buffer loses {buffer.losses.sum():,} of {batches.sum():,} "
        f"packets, a fraction of {buffer.loss_rate:.2g}. The exact fraction is "
        f"{exact[size - 2]:.2g}."
    )


def epidemic(dt: float = 10, contagion: float = 1.0, until: int = 100) -> Explorer:
    """Run the epidemic by Euler's method, beside the limit of very small steps.

    Examples
    --------
    >>> epidemic(dt=1).message
    'At time 100 there are 851.7 healthy and 204.2 infected people. As dt shrinks, these numbers
    tend to 852.9 and 206.6.'
    """
    controls = {
        "dt": Scale("time step dt", [0.5, 1, 2, 5, 10, 20, 50, 100], dt),
        "contagion": Slider("contagion", 0, 3, contagion, step=0.25),
        "until": Scale("run until", [100, 200, 400], until),
    }
    return Explorer(_draw_epidemic, controls)


@lru_cache(maxsize=16)
def _limit(contagion: float, until: int) -> processes.Stocks:
    return processes.epidemic(until, 1, "runge-kutta", contagion)


def _draw_epidemic(ax: Axes, dt: float, contagion: float, until: int) -> str:
    run, limit = processes.epidemic(until, dt, contagion=contagion), _limit(contagion, until)
    for name, colour, marker in [("healthy", BLUE, "o"), ("infected", ORANGE, "s")]:
        shape = marker if dt > 1 else ""
        ax.plot(run.times, run[name], color=colour, marker=shape, markersize=4, label=name)
        label = "dt → 0" if name == "infected" else ""
        ax.plot(limit.times, limit[name], label=label, **plots.THEORY)
    ax.set(xlabel="time (years)", ylabel="people", ymargin=0.2)
    ax.legend(loc="upper right", ncols=3, borderaxespad=0)
    return (
        f"At time {until} there are {decimals(run['healthy'][-1], 1)} healthy and "
        f"{decimals(run['infected'][-1], 1)} infected people. As dt shrinks, these numbers tend to "
        f"{decimals(limit['healthy'][-1], 1)} and {decimals(limit['infected'][-1], 1)}."
    )

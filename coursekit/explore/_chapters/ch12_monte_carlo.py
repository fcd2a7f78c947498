"""Explorers of Monte Carlo estimates: a volume, a network, a wall and a rare event."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes

from coursekit import estimation, markov, montecarlo, plots, variates
from coursekit._drawing.style import BLUE, FATE_COLOURS, ORANGE, SKY, dots, headroom, plain_log
from coursekit._types import Keywords
from coursekit.explore._frame import Choice, Explorer, Scale, Seed, Slider
from coursekit.explore._frame.wording import ends, probability, significant

_Place = tuple[int, int]


def _grid(rows: int, columns: int) -> list[tuple[_Place, _Place]]:
    graph = markov.grid_graph(rows, columns)
    return [(a, b) for a in graph for b in graph[a] if a < b]


_RING = [(0, 1), (1, 2), (2, 2), (3, 2), (4, 1), (3, 0), (2, 0), (1, 0)]
# Each node is its own position. The source is the lowest of them, and the target the highest.
_NETWORKS = {
    "bridge (5 links)": [
        ((0, 1), (1, 2)),
        ((0, 1), (1, 0)),
        ((1, 0), (1, 2)),
        ((1, 2), (2, 1)),
        ((1, 0), (2, 1)),
    ],
    "chain (5 links)": _grid(1, 6),
    "ring (8 links)": list(zip(_RING, [*_RING[1:], _RING[0]], strict=True)),
    "grid (17 links)": _grid(3, 4),
    "grid (60 links)": _grid(6, 6),
}


def hit_or_miss(darts: int = 1000, dim: int = 2, seed: int = 1) -> Explorer:
    """Estimate the volume of a ball, and watch its interval shrink.

    Examples
    --------
    >>> hit_or_miss(dim=14).message
    '0 of 1,000 darts hit. The 95% interval for the volume is 0 to 62.7. The exact volume is 0.599.'
    """
    controls = {
        "darts": Scale("darts", [30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000], darts),
        "dim": Slider("dimension", 2, 14, dim),
        "seed": Seed(seed),
    }
    return Explorer(_draw_hit_or_miss, controls, panels=2)


def _draw_hit_or_miss(left: Axes, right: Axes, darts: int, dim: int, seed: int) -> str:
    points = 2 * np.random.default_rng(seed).random((darts, dim)) - 1
    hits, exact = (points**2).sum(axis=1) < 1, montecarlo.ball_volume(dim)
    shown, first_hits = points[:3000, :2], hits[:3000]
    left.plot(*shown[~first_hits].T, **dots(len(shown), ORANGE))
    left.plot(*shown[first_hits].T, **dots(int(first_hits.sum())))
    left.set(xlim=(-1, 1), ylim=(-1, 1), aspect="equal", title="hits are blue")
    left.set(xlabel="first coordinate", ylabel="second coordinate")

    sizes, so_far = np.unique(np.geomspace(10, darts, 50).round().astype(int)), np.cumsum(hits)
    found = [estimation.proportion_interval(so_far[n - 1], n) for n in sizes]
    low, middle, high = 2**dim * np.array([(x.low, x.estimate, x.high) for x in found]).T
    right.fill_between(sizes, low, high, color=SKY, alpha=0.4, linewidth=0, label="95% interval")
    right.semilogx(sizes, middle, **plots.SIMULATION)
    right.axhline(exact, label="exact", **plots.THEORY)
    right.set(xlabel="darts so far", ylabel="volume", xlim=(10, darts))
    headroom(right, max(1.4 * exact, 1.2 * high[-1]))
    plain_log(right.xaxis)
    lowest, highest = ends(low[-1], high[-1])
    return (
        f"{so_far[-1]:,} of {darts:,} darts hit. The 95% interval for the volume is {lowest} to "
        f"{highest}. The exact volume is {exact:.3g}."
    )


def failing_links(
    network: str = "bridge (5 links)", q: float = 0.7, trials: int = 1000, seed: int = 1
) -> Explorer:
    """Let each link work with probability q, and see whether the two ends stay connected.

    Examples
    --------
    >>> failing_links(q=0.9).message
    '... From 1,000 trials, the 95% interval for the reliability is ... The exact value is 0.97848.'
    """
    controls = {
        "network": Choice("network", list(_NETWORKS), network),
        "q": Slider("link works, q", 0.1, 0.95, q, step=0.05),
        "trials": Scale("trials", [30, 100, 1000, 10_000, 100_000], trials),
        "seed": Seed(seed),
    }
    return Explorer(_draw_failing_links, controls, panels=2)


def _problem(network: str, q: float) -> tuple[dict[tuple[_Place, _Place], float], _Place, _Place]:
    nodes = [node for link in _NETWORKS[network] for node in link]
    return dict.fromkeys(_NETWORKS[network], q), min(nodes), max(nodes)


@lru_cache(maxsize=128)
def _exact_reliability(network: str, q: float) -> float:
    return montecarlo.exact_reliability(*_problem(network, q))


def _draw_failing_links(
    left: Axes, right: Axes, network: str, q: float, trials: int, seed: int
) -> str:
    links, source, target = _problem(network, q)
    working = dict(
        zip(links, (np.random.default_rng(seed).random(len(links)) < q).tolist(), strict=True)
    )
    state = {link: float(up) for link, up in working.items()}
    joined = montecarlo.reliability(state, source, target, 1, seed).estimate
    broken = [link for link, up in working.items() if not up]
    title = f"trial 1: {'connected' if joined else 'disconnected'} (dotted: failed)"
    plots.graph(links, [source, target], broken=broken, title=title, ax=left)

    found, exact = (
        montecarlo.reliability(links, source, target, trials, seed),
        "There are too many states to enumerate.",
    )
    right.plot([0, 1], [0, 1], color="0.8", linewidth=1, label="one link")
    if len(links) < 20:
        grid = np.arange(21) / 20
        curve = [_exact_reliability(network, chance) for chance in grid]
        right.plot(grid, curve, label="exact", **plots.THEORY)
        exact = f"The exact value is {probability(_exact_reliability(network, q), 5)}."
    right.vlines(q, found.low, found.high, color=BLUE)
    right.plot(q, found.estimate, "o", color=BLUE, markersize=4, label="simulated")
    right.set(xlabel="probability q that a link works", ylabel="reliability")
    headroom(right, 1)
    fail = "fails" if len(broken) == 1 else "fail"
    return (
        f"In trial 1, {len(broken)} of {len(links)} links {fail}. From {trials:,} trials, the 95% "
        f"interval for the reliability is {probability(found.low, 4)} to "
        f"{probability(found.high, 4)}. {exact}"
    )


def particles(
    thickness: float = 3, absorption: float = 0.1, flights: int = 11, seed: int = 1
) -> Explorer:
    """Draw 60 tracks in a wall, and count the outcomes of 20,000 particles.

    Examples
    --------
    >>> particles().message
    'The 95% interval for the fraction that gets through is .... The exact value is 0.0067...'
    """
    controls = {
        "thickness": Slider("thickness", 0.5, 6, thickness, step=0.5),
        "absorption": Slider("absorption", 0, 0.5, absorption, step=0.05),
        "flights": Scale("flights allowed", [3, 11, 30, 100, 300], flights),
        "seed": Seed(seed),
    }
    return Explorer(_draw_particles, controls, panels=2)


def _draw_particles(
    left: Axes, right: Axes, thickness: float, absorption: float, flights: int, seed: int
) -> str:
    wall: Keywords = {"thickness": thickness, "absorption": absorption, "flights": flights}
    plots.tracks(montecarlo.particle_tracks(60, seed, **wall), thickness, ax=left)
    left.get_legend().remove()  # type: ignore[union-attr]
    found, exact = montecarlo.wall(20_000, seed, **wall), montecarlo.wall_theory(**wall)
    shares = [100 * share.estimate for share in vars(found).values()]
    right.bar_label(right.bar(range(4), shares, color=list(FATE_COLOURS.values())), fmt="%.2f")
    right.set_xticks(range(4), list(FATE_COLOURS))
    right.set(ylabel="% of the particles", xlabel="outcome", ylim=(0, 100))
    return (
        f"The 95% interval for the fraction that gets through is "
        f"{probability(found.through.low, 4)} to {probability(found.through.high, 4)}. The exact "
        f"value is {probability(exact.through, 5)}."
    )


def importance(shift: float = 3, threshold: float = 6, seed: int = 1) -> Explorer:
    """Estimate P(Z > threshold) from 2,000 draws of a shifted normal distribution.

    Examples
    --------
    >>> importance(shift=6).message
    '... of 2,000 draws are above 6. The estimate is ..., and the true value is 9.87e-10. ...'
    """
    controls = {
        "shift": Slider("shift", 0, 12, shift, step=0.5),
        "threshold": Slider("threshold", 2, 7, threshold, step=0.5),
        "seed": Seed(seed),
    }
    return Explorer(_draw_importance, controls, panels=2)


def _draw_importance(left: Axes, right: Axes, shift: float, threshold: float, seed: int) -> str:
    noise, proposal, grid = variates.Normal(), variates.Normal(shift), np.linspace(-4, 16, 400)
    left.plot(grid, noise.pdf(grid), label="true density", **plots.THEORY)
    left.plot(grid, proposal.pdf(grid), label="proposal", **plots.SIMULATION)
    left.fill_between(grid, proposal.pdf(grid), where=grid >= threshold, color=SKY)
    left.axvline(threshold, ymax=0.8, color=ORANGE, label="threshold")
    left.set(xlabel="z", ylabel="density")
    headroom(left, 0.4)

    z, exact = proposal.sample(2000, seed), noise.cdf(-threshold)
    running = np.cumsum((z > threshold) * noise.pdf(z) / proposal.pdf(z)) / np.arange(1, 2001)
    right.plot(running / exact, **plots.SIMULATION)
    right.axhline(1, **plots.THEORY)
    right.set(
        xlabel="draws so far",
        ylabel="estimate ÷ true value",
        ylim=(-0.1, np.clip(1.1 * running[50:].max() / exact, 3, 30)),
    )
    found = montecarlo.importance(lambda x: x > threshold, noise, proposal, 2000, seed)
    hits = (z > threshold).sum()
    above = f"{hits:,} of 2,000 draws {'is' if hits == 1 else 'are'} above {threshold:g}."
    if hits == 0:  # then the draws say nothing about the margin of error, or about the gain
        return f"{above} The estimate is 0, and the true value is {exact:.3g}."
    return (
        f"{above} The estimate is {found.estimate:.3g} ± {found.half_width:.2g}, and the true "
        f"value is {exact:.3g}. The measured gain is {significant(found.gain, 2)}, and the exact "
        f"gain is {significant(_exact_gain(shift, threshold), 2)}."
    )


def _exact_gain(shift: float, threshold: float) -> float:
    """Return the variance of a plain draw, divided by the variance of a weighted draw.

    A run that misses the rare large weights measures a gain that is far too high.
    """
    normal = variates.Normal()
    p = normal.cdf(-threshold)
    mean_square = math.exp(shift**2) * normal.cdf(-threshold - shift)
    return p * (1 - p) / (mean_square - p**2)

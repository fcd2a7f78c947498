"""An explorer of the worker of chapter 21, under other loads and other designs."""

from __future__ import annotations

from functools import cache

import numpy as np
from matplotlib.axes import Axes

from coursekit import data, plots, queues, variates
from coursekit._drawing.style import ORANGE, plain_log
from coursekit._types import Floats
from coursekit.explore._frame import Choice, Explorer, Seed, Slider

_REQUESTS = 20_000
_FAMILIES = ("exponential", "gamma", "lognormal")
_DESIGNS = {"as it is": (1, 1), "twice as fast": (1, 2), "two workers": (2, 1)}  # servers, speed


def worker(
    service: str = "exponential", growth: int = 0, design: str = "as it is", seed: int = 1
) -> Explorer:
    """Simulate the measured worker, with a choice of distribution for its service times.

    Examples
    --------
    >>> worker().message
    'The load is 0.61. ... In the log, the mean is 19.0 ms and 1% take over 139 ms.'
    """
    controls = {
        "service": Choice("service times", [*_FAMILIES, "empirical"], service),
        "growth": Slider("more traffic, %", 0, 60, growth, step=10),
        "design": Choice("worker", list(_DESIGNS), design),
        "seed": Seed(seed),
    }
    return Explorer(_draw_worker, controls, panels=2)


@cache
def _log() -> tuple[float, dict[str, variates.Sampler], Floats]:
    """Return the rate, the service time distributions and the responses, in milliseconds."""
    columns = data.read_columns(data.worker_log(), ["arrival", "start", "finish"])
    arrival, start, finish = (1000 * seconds for seconds in columns)
    distributions = {name: data.fit_family(finish - start, name) for name in _FAMILIES}
    distributions["empirical"] = variates.Empirical(finish - start)
    return 1 / np.diff(arrival).mean(), distributions, finish - arrival


def _draw_worker(left: Axes, right: Axes, service: str, growth: int, design: str, seed: int) -> str:
    (rate, distributions, measured), (servers, speed) = _log(), _DESIGNS[design]
    rate, rng = rate * (1 + growth / 100), np.random.default_rng(seed)
    arrivals = variates.Exponential(rate).sample(_REQUESTS, rng).cumsum()
    modelled = queues.replay(
        arrivals, distributions[service].sample(_REQUESTS, rng) / speed, servers
    ).sojourns
    shares = np.geomspace(5e-4, 1, 60)
    for x, label, style in [
        (measured, "the log", {"color": ORANGE}),
        (modelled, "the model", plots.SIMULATION),
    ]:
        left.plot(x[:2000], linewidth=0.7, **style)
        right.semilogy(np.quantile(x, 1 - shares), shares, label=label, **style)
    left.set(xlabel="request", ylabel="response time, ms")
    right.set(xlabel="response time, ms", ylabel="fraction that take longer")
    plain_log(right.yaxis)
    right.legend(loc="upper right")
    load = rate * distributions[service].mean / servers / speed
    return (
        f"The load is {load:.2f}. In the model, the mean response time is {modelled.mean():.1f} "
        f"ms, and 1% of requests take over {np.quantile(modelled, 0.99):.0f} ms. In the log, the "
        f"mean is {measured.mean():.1f} ms and 1% take over {np.quantile(measured, 0.99):.0f} ms."
    )

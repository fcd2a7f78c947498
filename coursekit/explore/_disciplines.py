"""Explorers of the order of service."""

from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes

from coursekit import plots, queues, variates
from coursekit.explore._controls import Choice, Scale, Seed, Slider
from coursekit.explore._frame import Explorer
from coursekit.plots._style import BLUE, GREY, ORANGE, headroom
from coursekit.queues._disciplines import BY_NAME

_LOAD, _CUSTOMERS = 0.7, 3000
_SERVICES = {
    "very variable": variates.Mixture(
        [variates.Exponential(2), variates.Exponential(2 / 11)], [9, 1]
    ),
    "exponential": variates.Exponential(1),
    "nearly constant": variates.Uniform(0.8, 1.2),
}


def disciplines(
    discipline: str = "fifo", customers: int = 8, servers: int = 1, seed: int = 1
) -> Explorer:
    """Serve the same customers under each discipline. Round robin has a quantum of 1.

    Examples
    --------
    >>> disciplines("lifo").message
    'The mean sojourn is ..., and the longest .... The last customer leaves at ...'
    """
    controls = {
        "discipline": Choice("discipline", list(BY_NAME), discipline),
        "customers": Slider("customers", 3, 20, customers),
        "servers": Slider("servers", 1, 3, servers),
        "seed": Seed(seed),
    }
    return Explorer(_draw_disciplines, controls)


def _draw_disciplines(ax: Axes, discipline: str, customers: int, servers: int, seed: int) -> str:
    gaps, services = variates.Exponential(0.5 * servers), variates.Uniform(0.3, 5)
    quantum = 1 if discipline == "round-robin" else None
    trace = queues.simulate(
        gaps, services, servers, None, discipline, quantum, customers=customers, rng=seed
    )
    plots.timeline(trace, unit="minutes", title=discipline, ax=ax)
    return (
        f"The mean sojourn is {trace.mean_sojourn:.1f}, and the longest "
        f"{trace.sojourns.max():.1f}. The last customer leaves at {trace.horizon:.1f}."
    )


def quantum(quantum: float = 2, service: str = "very variable", seed: int = 1) -> Explorer:
    """Shrink the quantum of round robin from FIFO towards processor sharing, at a load of 0.7.

    Examples
    --------
    >>> quantum(100).message
    'A customer takes 1.0 turns on average. ...'
    """
    controls = {
        "quantum": Scale("quantum", [0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 100], quantum),
        "service": Choice("service", list(_SERVICES), service),
        "seed": Seed(seed),
    }
    return Explorer(_draw_quantum, controls, panels=2)


@lru_cache(maxsize=40)
def _trace(service: str, discipline: str, quantum: float | None, seed: int) -> queues.Trace:
    laws = variates.Exponential(_LOAD), _SERVICES[service]
    return queues.simulate(*laws, 1, None, discipline, quantum, customers=_CUSTOMERS, rng=seed)


def _draw_quantum(left: Axes, right: Axes, quantum: float, service: str, seed: int) -> str:
    traces = {
        "FIFO": _trace(service, "fifo", None, seed),
        "round robin": _trace(service, "round-robin", quantum, seed),
        "sharing": _trace(service, "processor-sharing", None, seed),
    }
    sizes = traces["FIFO"].services
    groups = np.split(np.argsort(sizes), _CUSTOMERS * np.array([2, 4, 6, 8, 9]) // 10)
    for (name, trace), colour, marker in zip(
        traces.items(), (GREY, BLUE, ORANGE), "sod", strict=True
    ):
        means = [(sizes[group].mean(), trace.sojourns[group].mean()) for group in groups]
        left.plot(*np.transpose(means), color=colour, marker=marker, markersize=4, label=name)
    left.set(xlabel="service needed", ylabel="mean sojourn")
    headroom(left, left.get_ylim()[1])
    means_of_all = {name: trace.mean_sojourn for name, trace in traces.items()}
    plots.bars(means_of_all, ylabel="mean sojourn", title=f"quantum {quantum:g}", ax=right)
    return (
        f"A customer takes {np.ceil(sizes / quantum).mean():.1f} turns on average. All three serve "
        f"the same {_CUSTOMERS:,} customers, whose mean service is about 1."
    )

"""Classes with priorities at one server."""

from __future__ import annotations

from collections.abc import Mapping

from coursekit import _checks
from coursekit.queues._model.station import ByClass
from coursekit.variates import SamplerLike, as_sampler


def cobham(
    arrival_rates: Mapping[str, float],
    service: ByClass[SamplerLike],
    priority: Mapping[str, float],
    preempt: bool = False,
) -> dict[str, float]:
    """Return each class's mean wait at one server, with Poisson arrivals and any services.

    A class waits for the work that it finds, stretched by the more urgent work that keeps coming.
    The wait is infinite for a class that, with those before it, loads the server fully; without
    pre-emption, the whole load must be below 1.

    Parameters
    ----------
    arrival_rates : dict
        By class.
    service, priority, preempt
        As for `simulate`. Classes of one priority go in order of arrival.

    References
    ----------
    Cobham (1954), "Priority assignment in waiting line problems", Operations Research 2.

    Examples
    --------
    >>> from coursekit.variates import Exponential
    >>> waits = cobham({"gold": 0.3, "plain": 0.5}, Exponential(1), {"gold": 0, "plain": 1})
    >>> round(7 * waits["gold"], 6), round(7 * waits["plain"], 6)
    (8.0, 40.0)
    """
    if not isinstance(arrival_rates, Mapping):
        raise TypeError("arrival_rates must be a dictionary by class, such as {'gold': 0.3}")
    services = service if isinstance(service, Mapping) else dict.fromkeys(arrival_rates, service)
    for name, given in [
        ("arrival_rates", arrival_rates),
        ("service", services),
        ("priority", priority),
    ]:
        if not (isinstance(given, Mapping) and given and set(given) == set(arrival_rates)):
            raise ValueError(
                f"{name} must be a dictionary with an entry for each class and no other; got "
                f"{_checks.shown(given)}"
            )
    means, loads, residuals = {}, {}, {}
    for kind, rate in arrival_rates.items():
        sampler, rate = as_sampler(services[kind], "service"), _checks.positive("each rate", rate)
        if not isinstance(getattr(sampler, "variance", None), float):
            raise TypeError(f"service must be a sampler, got {_checks.shown(sampler)}")
        means[kind], loads[kind] = sampler.mean, rate * sampler.mean
        residuals[kind] = rate * (sampler.variance + sampler.mean**2) / 2
    if not preempt and (load := sum(loads.values())) >= 1 - 1e-15:
        raise ValueError(f"the load is {load:.4g}, and a queue settles only at a load below 1")

    def mean_wait(kind: str) -> float:
        own = _checks.real("each priority", priority[kind])
        above = sum(loads[other] for other in loads if priority[other] < own)
        through = sum(loads[other] for other in loads if priority[other] <= own)
        if through >= 1 - 1e-15:
            return float("inf")
        found = sum(residuals[x] for x in loads if priority[x] <= own or not preempt)
        interruptions = means[kind] * above / (1 - above) if preempt else 0
        return found / ((1 - above) * (1 - through)) + interruptions

    return {kind: mean_wait(kind) for kind in arrival_rates}
